//! The traffic through a queue: by laws, or as it was recorded.

use qt_des::{Recording, Times};
use qt_dist::Law;

use super::process::Process;
use crate::remark::of_replay::ReplayNote;

/// What is known of any traffic.
pub(crate) trait Workload {
    /// Of one idle source, if the population is finite.
    fn arrival_rate(&self) -> f64;

    fn service_mean(&self) -> f64;

    /// None if each job holds one server.
    fn widths(&self) -> Option<&Widths> {
        None
    }

    /// The mean server-time of a job.
    fn work_mean(&self) -> f64 {
        self.widths().map_or(self.service_mean(), |widths| widths.work_mean)
    }

    /// How many arrive, if they all do so at one time, and so have no rate.
    fn single_batch(&self) -> Option<usize> {
        None
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Class {
    /// Empty for the only class of a model that names none.
    pub name: String,
    pub arrivals: Process,
    pub service: Law,
}

impl Class {
    pub fn unnamed(arrivals: Process, service: Law) -> Self {
        Self { name: String::new(), arrivals, service }
    }
}

impl Workload for Vec<Class> {
    fn arrival_rate(&self) -> f64 {
        self.iter().map(|class| class.arrivals.rate()).sum()
    }

    fn service_mean(&self) -> f64 {
        let offered: f64 =
            self.iter().map(|class| class.service.mean() / class.arrivals.mean()).sum();
        offered / self.arrival_rate()
    }
}

/// Arrivals at known times, with their own durations or else a law.
#[derive(Debug, Clone)]
pub(crate) struct Recorded {
    pub arrivals: Times,
    pub service: Times,
    pub rows: usize,
    /// 0 if all arrive at one time.
    pub arrival_rate: f64,
    pub service_mean: f64,
    pub widths: Option<Widths>,
    pub classes: Option<Classes>,
    /// What was assumed in putting them to the queue.
    pub notes: Vec<ReplayNote>,
}

/// The servers that each recorded job holds at once.
#[derive(Debug, Clone)]
pub(crate) struct Widths {
    pub of_each: Recording,
    pub widest: usize,
    /// The first row that is as wide.
    pub widest_row: usize,
    /// The mean of width times service.
    pub work_mean: f64,
}

/// The class of each recorded job, as its place among the names.
#[derive(Debug, Clone)]
pub(crate) struct Classes {
    /// From the highest priority down. Each has some rows.
    pub names: Vec<String>,
    pub of_each: Recording,
}

impl Recorded {
    /// Jobs of one class that each hold one server. `span` is the time in which they arrive.
    pub fn plain(arrivals: Vec<f64>, durations: Vec<f64>, span: f64) -> Self {
        Self {
            rows: arrivals.len(),
            arrival_rate: arrivals.len() as f64 / span,
            service_mean: durations.iter().sum::<f64>() / durations.len().max(1) as f64,
            arrivals: arrivals.into(),
            service: durations.into(),
            widths: None,
            classes: None,
            notes: Vec::new(),
        }
    }
}

impl Workload for Recorded {
    fn arrival_rate(&self) -> f64 {
        self.arrival_rate
    }

    fn service_mean(&self) -> f64 {
        self.service_mean
    }

    fn widths(&self) -> Option<&Widths> {
        self.widths.as_ref()
    }

    fn single_batch(&self) -> Option<usize> {
        (self.arrival_rate == 0.0).then_some(self.rows)
    }
}
