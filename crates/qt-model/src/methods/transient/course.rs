//! A queue that is solved one row at a time, while its servers are chosen.
//!
//! A row's customers may wait into the next rows, so its figures are final only once those have their
//! servers. A course keeps the rows for which that still matters.

use std::cell::OnceCell;
use std::ops::Range;
use std::rc::Rc;

use qt_transient::{Measure, Row, Stage, Steps, Walk};

use super::services::Services;
use super::translate;
use crate::answer::figures::Figure;
use crate::error::Error;
use crate::metric::Metric;
use crate::system::queue::Queue;
use crate::vocabulary::rules::ShiftEnd;

/// The updates of a number that one row may take: a few seconds.
const BUDGET_OF_ROW: f64 = 1e10;

/// Dropping chances up to this moves a figure in its seventh digit, and saves a third of the time.
const NEGLIGIBLE: f64 = 1e-10;

/// The time for which the last servers stay.
const FOR_EVER: f64 = 1e50;

/// The queue from an empty start to the end of some row.
#[derive(Clone)]
pub(crate) struct Course {
    walk: Walk,
    /// The last row, and those before it that it may still move. None is skipped in between.
    open: Vec<Open>,
}

#[derive(Clone)]
struct Open {
    start: f64,
    servers: usize,
    stage: Rc<Stage>,
    /// Under the servers of this course.
    row: OnceCell<Rc<Row>>,
}

/// What befalls those who arrive in some rows.
#[derive(Debug, Clone, Default)]
pub(crate) struct Sums {
    row: Option<Rc<Row>>,
}

impl Course {
    /// The queue's own servers are set aside. An error of the method's says that the solver does not
    /// cover the queue or a metric.
    pub fn begin(queue: &Queue, at_end: ShiftEnd, metrics: &[Metric]) -> Result<Self, Error> {
        translate::check(queue)?;
        let measures: Vec<Measure> =
            metrics.iter().map(translate::measure).collect::<Result<_, _>>()?;

        let mut queue = translate::queue(queue, Services::of(queue)?.best)?;
        queue.servers = Steps::constant(0.0)?;
        queue.interrupts = at_end == ShiftEnd::Interrupt;

        let mut walk = queue.walk(0, &measures)?;
        walk.loosen(NEGLIGIBLE);
        Ok(Self { walk, open: Vec::new() })
    }

    /// One row further, with these servers from its start. Until then the last ones stay.
    pub fn through(&self, row: Range<f64>, servers: usize) -> Result<Self, Error> {
        let mut walk = self.walk.clone();
        let start = row.start.max(walk.now());
        let mut open = self.still_open_at(start)?;

        if self.open.last().is_none_or(|last| last.servers != servers) {
            for earlier in &mut open {
                earlier.row = OnceCell::new();
            }
        }

        walk.allow(BUDGET_OF_ROW);
        walk.skip(start)?;
        walk.staff(staffing(&open, start, servers)?);
        let stage = Rc::new(walk.stage(row.end)?);

        open.push(Open { start, servers, stage, row: OnceCell::new() });
        Ok(Self { walk, open })
    }

    /// Of the row that is `back` before the last, if the last servers stay for ever. None if there is
    /// no such row, or if all its customers had left the line before the last row began.
    pub fn sums(&self, back: usize) -> Result<Option<Sums>, Error> {
        let Some(open) = self.open.iter().rev().nth(back) else { return Ok(None) };

        Ok(Some(Sums { row: Some(self.row_of(open)?.clone()) }))
    }

    fn row_of<'a>(&self, open: &'a Open) -> Result<&'a Rc<Row>, Error> {
        if let Some(row) = open.row.get() {
            return Ok(row);
        }

        let row = self.walk.row_of(&open.stage)?;
        Ok(open.row.get_or_init(|| Rc::new(row)))
    }

    /// From the first row that servers who come at this time can still move.
    fn still_open_at(&self, time: f64) -> Result<Vec<Open>, Error> {
        for (index, open) in self.open.iter().enumerate() {
            if self.row_of(open)?.horizon() > time {
                return Ok(self.open[index..].to_vec());
            }
        }
        Ok(Vec::new())
    }
}

/// The servers of the open rows, the first of them from time 0, and then these for ever.
fn staffing(open: &[Open], start: f64, servers: usize) -> Result<Steps, Error> {
    let ends = open.iter().skip(1).map(|next| next.start).chain([start]);
    let mut steps = Vec::new();
    let mut from = 0.0;

    for (row, end) in open.iter().zip(ends) {
        steps.push((end - from, row.servers as f64));
        from = end;
    }

    steps.push((FOR_EVER, servers as f64));
    Ok(Steps::new(&steps)?)
}

impl Sums {
    pub fn add(&mut self, other: &Self) {
        match (&mut self.row, &other.row) {
            (Some(own), Some(other)) => Rc::make_mut(own).add(other),
            (None, other) => self.row = other.clone(),
            (Some(_), None) => (),
        }
    }

    /// None if nobody arrives. Its error is only the numerical one.
    pub fn figure(&self, metric: &Metric) -> Option<Figure> {
        let estimate = self.row.as_ref()?.get(translate::measure(metric).ok()?)?;

        Some(translate::figure(metric, estimate))
    }
}
