//! Estimates and intervals from the replications.

use statrs::distribution::{ContinuousCDF, StudentsT};

use crate::check::Profile;
use crate::tally::Tally;
use crate::{Engine, Ledger, Servers, Statistic, System};

/// Which part of a system a figure is of.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scope {
    /// The whole, from entering to leaving.
    Whole,
    /// One of several classes at a single queue.
    Class(usize),
    /// One station of a network, visit by visit.
    Station(usize),
    /// One step of the servers' schedule: its time, and those who arrived in it. See
    /// [`Simulation::by_step`](crate::Simulation::by_step).
    Step(usize),
}

/// A figure with its 95% interval.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The mean over the replications.
    pub value: f64,
    /// Student's half-width; None after one replication that was left to chance. It is widened by
    /// its own relative size, up to double, to allow for skew. And it is never less
    /// than what a few clusters of rare events would add, so an event never seen gets a bound.
    pub half_width: Option<f64>,
}

/// A reason to doubt an outcome.
#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Warning {
    /// The queue was still drifting when the warm-up had to end.
    #[error(
        "the queue was still drifting at the end of the warm-up, so the figures may be biased; simulate more customers"
    )]
    StillWarming,
    /// The system forgets its past too slowly for a run of this length.
    #[error(
        "the run is short for how slowly this queue forgets its past, so the intervals may be too narrow; simulate more customers"
    )]
    TooShort,
    /// The precision asked for was not reached.
    #[error(
        "the precision asked for was not reached within the limit on work; ask for less, or give a number of customers"
    )]
    Imprecise,
    /// There was one replication.
    #[error(
        "one replication gives no interval, since intervals come from the spread between replications; run two or more"
    )]
    OneReplication,
    /// The run was stopped early.
    #[error("the run was interrupted; these are the figures so far")]
    Interrupted,
}

/// The result of a simulation.
#[derive(Debug, Clone)]
pub struct Outcome {
    pub(crate) engine: Engine,
    pub(crate) warm_up: u64,
    pub(crate) warnings: Vec<Warning>,
    pub(crate) ledgers: Vec<Ledger>,
    /// By replication, and then by scope.
    pub(crate) tallies: Vec<Vec<Tally>>,
    pub(crate) system: System,
    pub(crate) profile: Profile,
}

impl Outcome {
    /// The engine that ran.
    pub fn engine(&self) -> Engine {
        self.engine
    }

    /// The customers that each copy of the system served before measuring began.
    pub fn warm_up(&self) -> u64 {
        self.warm_up
    }

    /// The customers measured, in all replications together.
    pub fn customers(&self) -> u64 {
        self.tallies.iter().map(|tallies| tallies[0].arrivals()).sum()
    }

    /// Where the arrivals of each replication went.
    pub fn ledgers(&self) -> &[Ledger] {
        &self.ledgers
    }

    /// Reasons to doubt the estimates.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Whether nothing was left to chance, so that every run gives the same.
    pub fn is_determined(&self) -> bool {
        self.profile.determined
    }

    /// The greatest number present, if its law was kept.
    pub fn highest_level(&self) -> Option<usize> {
        self.tallies.iter().map(|tallies| tallies[0].levels.len()).max()?.checked_sub(1)
    }

    /// None if the system has no such part, or the statistic was not among those asked for.
    pub fn estimate(&self, scope: Scope, statistic: Statistic) -> Option<Estimate> {
        let (parts, network) = (self.system.parts(), self.system.is_network());
        let index = match scope {
            Scope::Class(class) if !network && class < parts => 1 + class,
            Scope::Station(station) if network && station < parts => 1 + station,
            Scope::Step(step) => step.checked_add(1 + parts)?,
            Scope::Whole => 0,
            _ => return None,
        };
        if let Statistic::WaitQuantile(p) | Statistic::ResponseQuantile(p) = statistic {
            (0.0..=1.0).contains(&p).then_some(())?;
        }
        let mut tallies: Vec<&Tally> =
            self.tallies.iter().map(|tallies| tallies.get(index)).collect::<Option<_>>()?;
        // A replication in which a rare class never came says nothing of its customers.
        let by_time = statistic.is_of_levels()
            || matches!(
                statistic,
                Statistic::InSystem
                    | Statistic::InQueue
                    | Statistic::Throughput
                    | Statistic::Utilization
            );
        if !by_time && tallies.iter().any(|tally| tally.arrivals() > 0) {
            tallies.retain(|tally| tally.arrivals() > 0);
        }
        let values: Vec<f64> =
            tallies.iter().map(|tally| tally.value(statistic)).collect::<Option<_>>()?;
        let (count, customers) =
            (values.len() as f64, tallies.iter().map(|tally| tally.arrivals()).sum::<u64>() as f64);
        let value = values.iter().sum::<f64>() / count;
        if self.profile.determined {
            return Some(Estimate { value, half_width: Some(0.0) });
        }
        let half_width =
            StudentsT::new(0.0, 1.0, count - 1.0).ok().filter(|_| customers > 0.0).map(|student| {
                let variance =
                    values.iter().map(|own| (own - value).powi(2)).sum::<f64>() / (count - 1.0);
                let rare = (3.0 * self.profile.cluster / customers).min(1.0)
                    * self.rare_weight(scope, statistic, value);
                let half = student.inverse_cdf(0.975) * (variance / count).sqrt();
                // A figure that rests on few episodes is skewed, and most often comes out low.
                let size = if statistic == Statistic::NoWait { 1.0 - value } else { value };
                (half * (1.0 + (half / size).min(1.0))).max(rare)
            });
        Some(Estimate { value, half_width })
    }

    /// What one rare event in every customer would add to a statistic; 0 if it cannot happen.
    fn rare_weight(&self, scope: Scope, statistic: Statistic, value: f64) -> f64 {
        use Statistic::*;
        let system = &self.system;
        let most =
            system.capacity.unwrap_or(usize::MAX).min(system.population.unwrap_or(usize::MAX));
        let stations = if let Scope::Station(at) = scope {
            &system.stations[at..=at]
        } else {
            &system.stations[..]
        };
        let waits = stations.iter().any(|station| match station.servers {
            Servers::Fixed(servers) => servers < most,
            ref other => *other != Servers::Unlimited,
        });
        let blocks = !system.pauses_when_full
            && system
                .capacity
                .is_some_and(|capacity| system.population.is_none_or(|all| all > capacity));
        match statistic {
            Block => f64::from(blocks),
            Abandon => f64::from(waits && system.patience.is_some()),
            Waits | WaitOver(_) => f64::from(waits),
            NoWait | ServiceLevel(_) => f64::from(waits || blocks),
            AtLeast(level) => f64::from((1..=most).contains(&level)),
            Exactly(level) => f64::from(level <= most),
            InQueue if value == 0.0 => f64::from(waits) * self.profile.cluster,
            Wait if value == 0.0 => f64::from(waits) * self.profile.service_mean,
            _ => 0.0,
        }
    }

    /// The largest relative half-width: of the number present, of the wait and the chance of waiting
    /// if that is above 1e-3, of blocking if above 1e-4, and of `also`.
    pub fn precision(&self, also: &[Statistic]) -> f64 {
        let above = |statistic, floor| {
            self.estimate(Scope::Whole, statistic).is_some_and(|estimate| estimate.value > floor)
        };
        let waits = above(Statistic::Waits, 1e-3);
        let usual = [
            (Statistic::InSystem, true),
            (Statistic::Wait, waits),
            (Statistic::Waits, waits),
            (Statistic::Block, above(Statistic::Block, 1e-4)),
        ];
        let all = usual.iter().filter(|entry| entry.1).map(|entry| &entry.0).chain(also);
        let estimates = all
            .filter_map(|&statistic| self.estimate(Scope::Whole, statistic))
            .filter(|estimate| estimate.value > 0.0);
        estimates
            .map(|estimate| estimate.half_width.map_or(f64::INFINITY, |half| half / estimate.value))
            .fold(0.0, f64::max)
    }
}
