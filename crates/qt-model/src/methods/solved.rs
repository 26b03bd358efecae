//! What a method gives back.

use qt_des::Statistic;

use crate::answer::figures::{Bounds, Figure, Level, Part, Run, find};
use crate::remark::Remarks;
use crate::remark::basis::Basis;
use crate::vocabulary::method::Method;

/// The figures of one system by one method. [`Answer`](crate::Answer) explains the fields.
#[derive(Debug, Clone)]
pub(crate) struct Solved {
    pub method: Method,
    pub basis: Basis,
    pub exact: bool,
    pub order: Option<usize>,
    pub rounds: Option<usize>,
    pub run: Option<Run>,
    pub figures: Vec<Figure>,
    pub classes: Vec<Part>,
    pub stations: Vec<Part>,
    /// For each step of a schedule of servers, the figures of those who arrive in it.
    pub steps: Vec<Vec<Figure>>,
    pub bounds: Option<Bounds>,
    pub levels: Vec<Level>,
    pub remarks: Remarks,
}

impl Solved {
    pub fn new(method: Method, basis: Basis, figures: Vec<Figure>) -> Self {
        Self {
            method,
            exact: basis.is_exact(),
            basis,
            order: None,
            rounds: None,
            run: None,
            figures,
            classes: Vec::new(),
            stations: Vec::new(),
            steps: Vec::new(),
            bounds: None,
            levels: Vec::new(),
            remarks: Remarks::default(),
        }
    }

    pub fn find(&self, statistic: Statistic) -> Option<&Figure> {
        find(&self.figures, statistic)
    }

    pub fn value(&self, statistic: Statistic) -> Option<f64> {
        self.find(statistic).map(|figure| figure.value)
    }

    /// The same figures as those of Erlang's formula, which is exact for another system.
    pub fn by_erlang(self) -> Self {
        Self { method: Method::Erlang, exact: false, ..self }
    }
}
