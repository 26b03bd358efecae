//! What can be measured. Some figures are averages over time, and the rest over customers.

use crate::fleet::FleetStatistic;

/// A figure of a queue. Waits and response times are of admitted customers, and one who abandons
/// counts with the time spent.
///
/// ```
/// use qt_des::{Scope, Simulation, Statistic, System};
///
/// // Four come together to one server, and wait 0, 1, 2 and 3.
/// let system = System::queue(vec![0.0; 4], vec![1.0; 4], 1);
/// let mut simulation = Simulation::default();
/// simulation.statistics = vec![Statistic::WaitOver(2.0)];
///
/// let outcome = simulation.run(&system)?;
/// let value = |statistic| outcome.estimate(Scope::Whole, statistic).map(|it| it.value);
/// assert_eq!(value(Statistic::Waits), Some(0.75));
/// assert_eq!(value(Statistic::WaitOver(2.0)), Some(0.25));
/// assert_eq!(value(Statistic::WaitQuantile(0.5)), None); // It was not asked for.
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Statistic {
    /// The mean number present.
    InSystem,
    /// The mean number present and not in service.
    InQueue,
    /// The standard deviation of the number present.
    InSystemSd,
    /// The mean time spent not in service.
    Wait,
    /// The mean time from arrival to leaving.
    Response,
    /// The standard deviation of that time.
    ResponseSd,
    /// Mean response over mean service.
    Slowdown,
    /// The mean of response over own service, among those served for a time above 0.
    Stretch,
    /// Completions per unit of time.
    Throughput,
    /// The share of server time that is busy; 0 where servers are unlimited.
    Utilization,
    /// The share of all arrivals who never wait.
    NoWait,
    /// The share of all arrivals who are admitted and wait.
    Waits,
    /// The share of all arrivals who are turned away.
    Block,
    /// The share of all arrivals who give up.
    Abandon,
    /// The least wait that this share do not exceed.
    WaitQuantile(f64),
    /// The same for the response time.
    ResponseQuantile(f64),
    /// The share of admitted customers who wait longer than this.
    WaitOver(f64),
    /// The share of all arrivals whose service starts within this time.
    ServiceLevel(f64),
    /// The share of time with this many or more present.
    AtLeast(usize),
    /// The share of time with this many present.
    Exactly(usize),
    /// One that only a fleet has.
    #[doc(hidden)]
    Fleet(FleetStatistic),
}

impl Statistic {
    /// Whether it takes the times of single customers.
    #[doc(hidden)]
    pub fn is_of_customers(self) -> bool {
        use Statistic::*;

        matches!(
            self,
            ResponseSd
                | Stretch
                | WaitQuantile(_)
                | ResponseQuantile(_)
                | WaitOver(_)
                | ServiceLevel(_)
        )
    }

    /// Whether it takes the law of the number present.
    #[doc(hidden)]
    pub fn is_of_levels(self) -> bool {
        matches!(self, Self::InSystemSd | Self::AtLeast(_) | Self::Exactly(_))
    }

    /// Whether it is an average over time, which has a value even if nobody came.
    pub(crate) fn is_of_time(self) -> bool {
        use Statistic::*;

        self.is_of_levels() || matches!(self, InSystem | InQueue | Throughput | Utilization)
    }
}
