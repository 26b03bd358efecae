//! The 95% interval of a figure, from its values in the replications.
//!
//! Replications are independent, so Student's interval applies to their mean. It needs their values
//! to be about normal, which fails in two ways that are allowed for here: a figure that rests on
//! few episodes is skewed, and an event that was never seen shows no scatter at all.

use statrs::distribution::{ContinuousCDF, StudentsT};

use crate::profile::Profile;
use crate::{Scope, Servers, Statistic, System};

/// A 95% interval leaves 2.5% on each side.
const UPPER_QUANTILE: f64 = 0.975;

/// The rule of three: if none was seen, fewer than three are expected, with 95% confidence.
pub(crate) const UNSEEN_CLUSTERS: f64 = 3.0;

/// Student's half-width for the `mean` of these values, widened for skew. None for a single value.
pub(crate) fn from_scatter(values: &[f64], mean: f64, statistic: Statistic) -> Option<f64> {
    let student = Student::new(values.len())?;
    let count = values.len() as f64;

    let variance = values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (count - 1.0);
    Some(student.half_width(variance / count, mean, statistic))
}

/// Student's law for some number of independent values.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Student {
    upper_point: f64,
}

impl Student {
    /// None for fewer than two.
    pub fn new(count: usize) -> Option<Self> {
        let law = StudentsT::new(0.0, 1.0, count as f64 - 1.0).ok()?;

        Some(Self { upper_point: law.inverse_cdf(UPPER_QUANTILE) })
    }

    /// The half-width of a `mean` that has this variance, widened for skew.
    pub fn half_width(self, variance: f64, mean: f64, statistic: Statistic) -> f64 {
        let half_width = self.upper_point * variance.sqrt();

        // A figure that rests on few episodes most often comes out low. It is widened by its own
        // relative size, up to double. For the chance of no wait, the episodes are the waits.
        let size = if statistic == Statistic::NoWait { 1.0 - mean } else { mean };
        half_width * (1.0 + (half_width / size).min(1.0))
    }
}

/// The share of customers that a few clusters of rare events, had they come, would have been.
pub(crate) fn unseen_share(profile: &Profile, customers: u64) -> f64 {
    (UNSEEN_CLUSTERS * profile.cluster / customers as f64).min(1.0)
}

/// What a rare event in every customer would add to a statistic; 0 if it cannot happen.
pub(crate) fn rare_weight(
    system: &System,
    profile: &Profile,
    scope: Scope,
    statistic: Statistic,
    value: f64,
) -> f64 {
    use Statistic::*;

    let most = most_present(system);
    let can_wait = can_wait(system, scope);
    let can_block = can_block(system);

    match statistic {
        Block => f64::from(can_block),
        Abandon => f64::from(can_wait && system.abandons()),
        Waits | WaitOver(_) => f64::from(can_wait),
        NoWait | ServiceLevel(_) => f64::from(can_wait || can_block),
        AtLeast(level) => f64::from((1..=most).contains(&level)),
        Exactly(level) => f64::from(level <= most),
        InQueue if value == 0.0 => f64::from(can_wait) * profile.cluster,
        Wait if value == 0.0 => f64::from(can_wait) * profile.service_mean,
        _ => 0.0,
    }
}

fn most_present(system: &System) -> usize {
    let capacity = system.capacity.unwrap_or(usize::MAX);

    capacity.min(system.population.unwrap_or(usize::MAX))
}

fn can_wait(system: &System, scope: Scope) -> bool {
    let stations = match scope {
        Scope::Station(station) => &system.stations[station..=station],
        Scope::Whole | Scope::Class(_) | Scope::Step(_) => &system.stations[..],
    };

    stations.iter().any(|station| match station.servers {
        Servers::Fixed(servers) => servers < most_present(system),
        Servers::Scheduled(_) => true,
        Servers::Unlimited => false,
    })
}

fn can_block(system: &System) -> bool {
    let Some(capacity) = system.capacity else { return false };

    !system.pauses_when_full && system.population.is_none_or(|population| population > capacity)
}
