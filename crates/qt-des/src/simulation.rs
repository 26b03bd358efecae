//! The settings of a simulation, and the way in.
//!
//! A run has two stages: [`plan`](crate::plan) checks it and sizes it, and [`course`] carries it
//! out.

use crate::plan::Plan;
use crate::{Asked, Engine, Error, Outcome, Statistic, System, Watch, course};

/// How long to measure.
///
/// ```
/// use qt_des::{Length, Simulation, System, dist::Law};
///
/// let system = System::queue(Law::exponential(2.0)?, Law::deterministic(1.0)?, 1);
/// let mut simulation = Simulation::default();
///
/// simulation.length = Length::Customers(1000);
/// assert_eq!(simulation.run(&system)?.customers(), 8 * 1000);
///
/// simulation.length = Length::Precision(0.05);
/// assert!(simulation.run(&system)?.precision(&[]) <= 0.05);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Length {
    /// This many customers in each replication, those turned away included. Lanes run a fixed
    /// number of steps, which comes to about as many.
    Customers(u64),
    /// Until [`Outcome::precision`] is this or less, or about a minute's work is done.
    Precision(f64),
}

/// How to simulate. A replay has no warm-up and runs to its end, once unless it has chance in it.
///
/// ```
/// use qt_des::{Length, Scope, Simulation, Statistic, System, dist::Law};
///
/// let median = Statistic::ResponseQuantile(0.5);
/// let mut simulation = Simulation::default();
/// simulation.length = Length::Customers(50_000);
/// simulation.statistics = vec![median];
///
/// // The response time of this M/M/1 is exponential with mean 2, so its median is 2 ln 2.
/// let system = System::queue(Law::exponential(2.0)?, Law::exponential(1.0)?, 1);
/// let estimate = simulation.run(&system)?.estimate(Scope::Whole, median).unwrap();
/// assert!((estimate.value - 2.0 * 2.0_f64.ln()).abs() < 0.03);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Simulation {
    /// The number of independent runs; 8 by default.
    pub replications: usize,
    /// A million customers by default.
    pub length: Length,
    /// The customers to discard first. By default it is found by the MSER rule.
    pub warm_up: Option<u64>,
    /// The seed of all random numbers.
    pub seed: u64,
    /// By default, the fastest that is able.
    pub engine: Option<Engine>,
    /// The statistics to measure beyond the means and shares, which always are.
    pub statistics: Vec<Statistic>,
    /// The statistics that a precision applies to, beside those of [`Outcome::precision`]. They are
    /// measured whether or not they are in `statistics`.
    pub precise: Vec<Statistic>,
    /// Whether to measure each step of the first station's schedule of servers apart.
    pub by_step: bool,
    /// Scales the limit on the work of a run to a precision; 1 by default.
    pub effort: f64,
    /// Whether a replay may forget the values below the lowest quantile asked for. That saves most
    /// of its memory, and makes any lower quantile of the outcome too high.
    #[doc(hidden)]
    pub forgets_low_values: bool,
    /// For a span of time, which has usual values of its own.
    #[doc(hidden)]
    pub asked: Asked,
}

impl Default for Simulation {
    fn default() -> Self {
        Self {
            replications: 8,
            length: Length::Customers(1_000_000),
            warm_up: None,
            seed: 1,
            engine: None,
            statistics: Vec::new(),
            precise: Vec::new(),
            by_step: false,
            effort: 1.0,
            forgets_low_values: false,
            asked: Asked::default(),
        }
    }
}

impl Simulation {
    /// Simulates a system. With the `threads` feature, the replications run on rayon's threads.
    pub fn run(&self, system: &System) -> Result<Outcome, Error> {
        self.run_watched(system, &())
    }

    /// The same as [`run`](Self::run), followed by `watch`.
    pub fn run_watched(&self, system: &System, watch: &dyn Watch) -> Result<Outcome, Error> {
        let plan = Plan::new(self, system, watch)?;

        course::run(&plan, watch)
    }

    /// The engine that would run.
    pub fn engine_for(&self, system: &System, watch: &dyn Watch) -> Result<Engine, Error> {
        Ok(Plan::new(self, system, watch)?.engine)
    }
}
