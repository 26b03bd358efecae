//! The sums that a group of runs keeps of a span.

use super::stage::Stage;
use crate::Statistic;
use crate::needs::Needs;
use crate::pool::Ratio;
use crate::tally::Tally;

/// The histograms of up to this many rows are as fine as a long run's. With each doubling of the rows
/// their buckets are twice as wide, so that the memory stays the same.
const ROWS_IN_FINE_BUCKETS: usize = 8;

/// Integrals over time.
#[derive(Debug, Clone, Default)]
pub(crate) struct Occupancy {
    pub time: f64,
    pub present: f64,
    pub present_squares: f64,
    pub waiting: f64,
    pub busy: f64,
    pub servers: f64,
    pub completions: f64,
    /// For each statistic of the levels, the time for which it held.
    at_levels: Vec<f64>,
}

impl Occupancy {
    pub fn new(of_levels: &[Statistic]) -> Self {
        Self { at_levels: vec![0.0; of_levels.len()], ..Self::default() }
    }

    pub fn clear(&mut self) {
        let mut at_levels = std::mem::take(&mut self.at_levels);
        at_levels.fill(0.0);

        *self = Self { at_levels, ..Self::default() };
    }

    pub fn add(&mut self, other: &Self) {
        self.time += other.time;
        self.present += other.present;
        self.present_squares += other.present_squares;
        self.waiting += other.waiting;
        self.busy += other.busy;
        self.servers += other.servers;
        self.completions += other.completions;

        for (own, time) in self.at_levels.iter_mut().zip(&other.at_levels) {
            *own += time;
        }
    }

    pub fn spend_at_level(&mut self, present: usize, time: f64, of_levels: &[Statistic]) {
        for (sum, statistic) in self.at_levels.iter_mut().zip(of_levels) {
            let holds = match *statistic {
                Statistic::AtLeast(level) => present >= level,
                other => other == Statistic::Exactly(present),
            };
            *sum += if holds { time } else { 0.0 };
        }
    }
}

/// The sums of the whole, of one class, or of one row.
#[derive(Debug, Clone)]
pub(crate) struct Sheet {
    /// Only its sums over customers are in use.
    pub customers: Tally,
    pub occupancy: Occupancy,
}

impl Sheet {
    pub fn new(needs: &Needs, of_levels: &[Statistic]) -> Self {
        Self { customers: Tally::new(needs), occupancy: Occupancy::new(of_levels) }
    }

    /// None for a statistic that is not a mean, or that was not kept.
    pub fn mean(&self, statistic: Statistic, of_levels: &[Statistic]) -> Option<Ratio> {
        let own = &self.occupancy;
        let over_time = |sum| Ratio { sum, weight: own.time };

        Some(match statistic {
            Statistic::InSystem => over_time(own.present),
            Statistic::InQueue => over_time(own.waiting),
            Statistic::Throughput => over_time(own.completions),
            Statistic::Utilization => Ratio { sum: own.busy, weight: own.servers },
            Statistic::AtLeast(_) | Statistic::Exactly(_) => {
                over_time(own.at_levels[of_levels.iter().position(|it| *it == statistic)?])
            }
            _ => {
                let weight = self.customers.weight(statistic)?;
                Ratio { sum: weight * self.customers.value(statistic)?, weight }
            }
        })
    }

    /// The mean square of the number present, or else of the response time.
    pub fn mean_square(&self, statistic: Statistic) -> Ratio {
        if statistic == Statistic::InSystem {
            Ratio { sum: self.occupancy.present_squares, weight: self.occupancy.time }
        } else {
            Ratio { sum: self.customers.response_squares, weight: self.customers.admitted as f64 }
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Sheets {
    /// The whole, then the classes, then the rows.
    pub all: Vec<Sheet>,
    /// 0 where there is only one.
    pub classes: usize,
    /// Only its time at each level is in use, if that is kept.
    pub law: Tally,
}

impl Sheets {
    pub(super) fn new(stage: &Stage) -> Self {
        let classes = stage.system.parts();
        let rows = stage.rows().len();

        let of_a_row = Sheet::new(&needs_of_a_row(&stage.needs, rows), &stage.of_levels);

        let mut all = vec![Sheet::new(&stage.needs, &stage.of_levels); 1 + classes];
        all.resize(1 + classes + rows, of_a_row);

        let law = Tally::new(&Needs { levels: stage.span.levels, ..Needs::default() });
        Self { all, classes, law }
    }
}

/// What each of this many rows keeps, where the whole has these `needs`.
pub(crate) fn needs_of_a_row(needs: &Needs, rows: usize) -> Needs {
    let coarseness = rows.div_ceil(ROWS_IN_FINE_BUCKETS).next_power_of_two().ilog2();

    Needs { coarseness, ..needs.clone() }
}
