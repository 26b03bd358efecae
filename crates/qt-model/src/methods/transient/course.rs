//! A queue that is solved one row at a time, while its servers are chosen.

use std::ops::Range;

use crate::answer::figures::Figure;
use crate::error::Error;
use crate::error::obstacle::Obstacle;
use crate::metric::Metric;
use crate::system::queue::Queue;
use crate::system::rules::Servers;
use crate::vocabulary::rules::ShiftEnd;

/// The queue from an empty start to the end of some row. A clone shares all that is large.
#[derive(Clone)]
pub(crate) struct Course {}

/// What befalls those who arrive in some rows.
#[derive(Debug, Clone, Default)]
pub(crate) struct Sums {}

impl Course {
    /// The queue's own [`Servers`] are set aside, but for telling about how many there will be at
    /// most. An error of the method's says that the solver does not cover the queue or a metric.
    pub fn begin(_: &Queue, _: ShiftEnd, _: &[Metric]) -> Result<Self, Error> {
        Err(Error::new(Obstacle::Schedule))
    }

    /// One row further, with these servers from its start. Until then the last ones stay.
    pub fn through(&self, _row: Range<f64>, _servers: usize) -> Result<Self, Error> {
        Err(Error::new(Obstacle::Schedule))
    }

    /// Of the row that is `back` before the last, if the last servers stay for ever. None if there is
    /// no such row, or if all its customers had left the line before the last row began.
    pub fn sums(&self, _back: usize) -> Result<Option<Sums>, Error> {
        Err(Error::new(Obstacle::Schedule))
    }
}

impl Sums {
    pub fn add(&mut self, _other: &Self) {}

    /// None if nobody arrives. Its error is only the numerical one.
    pub fn figure(&self, _: &Metric) -> Option<Figure> {
        None
    }
}
