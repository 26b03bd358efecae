//! The result of a simulation: each figure is the mean of its values in the replications.

use crate::plan::Plan;
use crate::profile::Profile;
use crate::tally::{Tally, WHOLE, tally_of_part};
use crate::{Engine, Ledger, Statistic, System, Warning, interval};

/// A precision applies to waiting and to blocking only where their chances are above these. The
/// rarer an event, the longer the run that a relative precision takes.
const LEAST_CHANCE_OF_WAITING: f64 = 1e-3;
const LEAST_CHANCE_OF_BLOCKING: f64 = 1e-4;

/// Which part of a system a figure is of.
///
/// ```
/// use qt_des::{Scope, Servers, Simulation, Source, Station, Statistic, System, dist::Law};
///
/// // One customer passes two stations in a row.
/// let mut first = Station::new(Servers::Fixed(1), Law::deterministic(2.0)?);
/// first.routes = vec![(1, 1.0)];
/// let second = Station::new(Servers::Fixed(1), Law::deterministic(3.0)?);
/// let system = System::new(vec![Source::new(vec![0.0], 0)], vec![first, second]);
///
/// let outcome = Simulation::default().run(&system)?;
/// let response = |scope| outcome.estimate(scope, Statistic::Response).map(|it| it.value);
/// assert_eq!(response(Scope::Station(1)), Some(3.0));
/// assert_eq!(response(Scope::Whole), Some(5.0));
/// assert_eq!(response(Scope::Class(1)), None);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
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
///
/// ```
/// use qt_des::{Scope, Simulation, Statistic, System, dist::Law};
///
/// // M/M/1 at load ρ = 0.5 holds ρ / (1 − ρ) = 1 customer.
/// let system = System::queue(Law::exponential(2.0)?, Law::exponential(1.0)?, 1);
/// let outcome = Simulation::default().run(&system)?;
///
/// let present = outcome.estimate(Scope::Whole, Statistic::InSystem).unwrap();
/// let half_width = present.half_width.unwrap();
/// assert!(half_width < 0.01 && (present.value - 1.0).abs() < 3.0 * half_width);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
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

/// The result of a simulation.
///
/// ```
/// use qt_des::{Scope, Simulation, Statistic, System};
///
/// // Three come together to one server, and wait 0, 1 and 2.
/// let system = System::queue(vec![0.0; 3], vec![1.0; 3], 1);
/// let outcome = Simulation::default().run(&system)?;
///
/// assert!(outcome.is_determined());
/// assert_eq!(outcome.customers(), 3);
/// assert_eq!(outcome.estimate(Scope::Whole, Statistic::Wait).unwrap().value, 1.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Outcome {
    engine: Engine,
    pub(crate) warm_up: u64,
    pub(crate) warnings: Vec<Warning>,
    pub(crate) ledgers: Vec<Ledger>,
    /// By replication, and then by scope.
    pub(crate) tallies: Vec<Vec<Tally>>,
    system: System,
    profile: Profile,
}

impl Outcome {
    /// Before anything has run.
    pub(crate) fn empty(plan: &Plan) -> Self {
        Self {
            engine: plan.engine,
            warm_up: 0,
            warnings: Vec::new(),
            ledgers: Vec::new(),
            tallies: Vec::new(),
            system: plan.system.clone(),
            profile: plan.profile.clone(),
        }
    }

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
        self.tallies.iter().map(|tallies| tallies[WHOLE].arrivals()).sum()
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
        self.profile.is_determined
    }

    /// The greatest number present, if its law was kept.
    pub fn highest_level(&self) -> Option<usize> {
        let levels = self.tallies.iter().map(|tallies| tallies[WHOLE].levels.len()).max()?;

        levels.checked_sub(1)
    }

    /// None if the system has no such part, or the statistic was not among those asked for.
    pub fn estimate(&self, scope: Scope, statistic: Statistic) -> Option<Estimate> {
        if let Statistic::WaitQuantile(share) | Statistic::ResponseQuantile(share) = statistic
            && !(0.0..=1.0).contains(&share)
        {
            return None;
        }

        // A replication in which a rare class never came says nothing of its customers.
        let mut tallies = self.tallies_of(scope)?;
        let customers: u64 = tallies.iter().map(|tally| tally.arrivals()).sum();
        if customers > 0 && !statistic.is_of_time() {
            tallies.retain(|tally| tally.arrivals() > 0);
        }

        let values: Vec<f64> =
            tallies.iter().map(|tally| tally.value(statistic)).collect::<Option<_>>()?;
        let value = values.iter().sum::<f64>() / values.len() as f64;

        let half_width = if self.profile.is_determined {
            Some(0.0)
        } else if customers == 0 {
            None
        } else {
            let least = interval::unseen_share(&self.profile, customers)
                * interval::rare_weight(&self.system, &self.profile, scope, statistic, value);
            interval::from_scatter(&values, value, statistic).map(|own| own.max(least))
        };
        Some(Estimate { value, half_width })
    }

    /// The largest relative half-width: of the number present, of the wait and the chance of
    /// waiting if that is above 1e-3, of blocking if above 1e-4, and of `also`.
    pub fn precision(&self, also: &[Statistic]) -> f64 {
        precision(|statistic| self.estimate(Scope::Whole, statistic), also)
    }

    /// Each replication's tally of a scope. None if there is no such scope.
    fn tallies_of(&self, scope: Scope) -> Option<Vec<&Tally>> {
        let parts = self.system.parts();
        let is_network = self.system.is_network();

        let index = match scope {
            Scope::Whole => WHOLE,
            Scope::Class(class) if !is_network && class < parts => tally_of_part(class),
            Scope::Station(station) if is_network && station < parts => tally_of_part(station),
            Scope::Class(_) | Scope::Station(_) => return None,
            Scope::Step(step) => tally_of_part(parts).checked_add(step)?,
        };

        self.tallies.iter().map(|tallies| tallies.get(index)).collect()
    }
}

/// [`Outcome::precision`], where `whole` gives the estimates.
pub(crate) fn precision(whole: impl Fn(Statistic) -> Option<Estimate>, also: &[Statistic]) -> f64 {
    let value = |statistic| whole(statistic).map_or(0.0, |estimate| estimate.value);

    let mut statistics = vec![Statistic::InSystem];
    if value(Statistic::Waits) > LEAST_CHANCE_OF_WAITING {
        statistics.extend([Statistic::Wait, Statistic::Waits]);
    }
    if value(Statistic::Block) > LEAST_CHANCE_OF_BLOCKING {
        statistics.push(Statistic::Block);
    }
    statistics.extend(also);

    let mut largest = 0.0_f64;
    for estimate in statistics.into_iter().filter_map(whole) {
        if estimate.value > 0.0 {
            let half_width = estimate.half_width.unwrap_or(f64::INFINITY);
            largest = largest.max(half_width / estimate.value);
        }
    }
    largest
}
