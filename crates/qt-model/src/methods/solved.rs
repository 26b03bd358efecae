//! What a method gives back.

use qt_des::Statistic;

use crate::answer::figures::{Bounds, Figure, Level, Part, Run, find};
use crate::answer::series::ClearingTime;
use crate::metric::Metric;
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
    /// For each row of a span. A row in which nobody can arrive has only its averages over time.
    pub rows: Vec<Vec<Figure>>,
    /// Of a span that starts with some waiting.
    pub clearing: Option<Clearing>,
    pub bounds: Option<Bounds>,
    pub levels: Vec<Level>,
    pub remarks: Remarks,
}

/// The time until nobody waits, for the first time. Each is None if it lies beyond the span's end.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Clearing {
    pub median: Option<ClearingTime>,
    pub p95: Option<ClearingTime>,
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
            rows: Vec::new(),
            clearing: None,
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

    pub fn has_errors(&self) -> bool {
        self.figures.iter().all(|figure| figure.error.is_some())
    }

    /// Gives each figure and each level an error.
    pub fn set_errors(
        &mut self,
        of_figure: impl Fn(&Metric) -> Option<f64>,
        of_level: impl Fn(usize) -> Option<f64>,
    ) {
        for figure in &mut self.figures {
            figure.error = of_figure(&figure.metric);
        }
        for level in &mut self.levels {
            level.error = of_level(level.present);
        }
    }

    /// Takes errors from a better solution: the distance from that, and its own error.
    pub fn measure_against(&mut self, better: &Self) {
        for figure in &mut self.figures {
            let other = better.find(figure.metric.statistic);
            figure.error =
                other.and_then(|other| Some((figure.value - other.value).abs() + other.error?));
        }

        for level in &mut self.levels {
            let place = better.levels.binary_search_by_key(&level.present, |other| other.present);
            level.error = match place.map(|place| &better.levels[place]) {
                Ok(other) => {
                    other.error.map(|error| (level.probability - other.probability).abs() + error)
                }
                Err(_) => Some(level.probability),
            };
        }
    }

    /// The same figures as those of Erlang's formula, which is exact for another system.
    pub fn by_erlang(self) -> Self {
        Self { method: Method::Erlang, exact: false, ..self }
    }
}
