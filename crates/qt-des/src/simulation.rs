//! The settings of a simulation, and its course: warm up, measure, and go on until it is precise.

use crate::check::{Profile, check};
use crate::engine::{self, Run};
use crate::error::{Error, require};
use crate::events::Events;
use crate::lanes::{COPIES, Lanes};
use crate::random::Seed;
use crate::recursion::Recursion;
use crate::replications::{Replications, correlation};
use crate::tally::Needs;
use crate::{Customer, Engine, Outcome, Statistic, System, Warning};

/// How long to measure.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Length {
    /// This many customers in each replication, those turned away included. Lanes run a fixed number
    /// of steps, which comes to about as many.
    Customers(u64),
    /// Until [`Outcome::precision`] is this or less, or about a minute's work is done.
    Precision(f64),
}

/// Follows a run, and may end it. Every method has a default that does nothing.
pub trait Watch: Sync {
    /// Called now and then with the customers of one replication so far, and those planned.
    fn progress(&self, _done: u64, _planned: u64) {}

    /// Whether to stop as soon as possible, with the figures so far.
    fn should_stop(&self) -> bool {
        false
    }

    /// Whether a run to a precision has shown enough already.
    fn is_satisfied(&self, _outcome: &Outcome) -> bool {
        false
    }

    /// Whether [`list`](Self::list) is to be called. The replications then run on one thread.
    fn wants_customers(&self) -> bool {
        false
    }

    /// Called with some of a replication's measured customers, until all have been given.
    fn list(&self, _replication: usize, _customers: &[Customer]) {}
}

impl Watch for () {}

/// How to simulate. A replay has no warm-up and runs to its end, once unless it has chance in it.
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
    /// Those of them that a precision applies to, beside the usual ones.
    pub precise: Vec<Statistic>,
    /// Whether to measure each step of the first station's schedule of servers apart.
    pub by_step: bool,
    /// Scales the limit on the work of a run to a precision; 1 by default.
    pub effort: f64,
}

impl Default for Simulation {
    fn default() -> Self {
        let length = Length::Customers(1_000_000);
        Self {
            replications: 8,
            length,
            warm_up: None,
            seed: 1,
            engine: None,
            statistics: Vec::new(),
            precise: Vec::new(),
            by_step: false,
            effort: 1.0,
        }
    }
}

const MOST_CUSTOMERS: u64 = 1_000_000_000_000;

impl Simulation {
    /// Simulates on rayon's threads.
    pub fn run(&self, system: &System) -> Result<Outcome, Error> {
        self.run_watched(system, &())
    }

    /// The engine that would run.
    pub fn engine_for(&self, system: &System, watch: &dyn Watch) -> Result<Engine, Error> {
        Ok(self.prepare(system, watch)?.2)
    }

    /// The same as [`run`](Self::run), followed by `watch`.
    pub fn run_watched(&self, system: &System, watch: &dyn Watch) -> Result<Outcome, Error> {
        let (profile, needs, engine) = self.prepare(system, watch)?;
        let start = |replication| -> Result<Box<dyn Run>, Error> {
            let seed = Seed { seed: self.seed, replication };
            Ok(match engine {
                Engine::Events => Box::new(Events::new(system, &needs, seed)),
                Engine::Recursion => Box::new(Recursion::new(system, &needs, seed)),
                Engine::Lanes => Box::new(Lanes::new(system, &needs, seed)?),
            })
        };
        let runs = (0..if profile.determined { 1 } else { self.replications })
            .map(start)
            .collect::<Result<_, _>>()?;
        let mut customers =
            system.recorded().map_or(self.first_length(&profile), |count| count as u64);
        let mut all = Replications { runs, watch, done: 0, planned: customers };
        let (system, listing) = (system.clone(), watch.wants_customers());
        let mut outcome = Outcome {
            engine,
            warm_up: 0,
            warnings: Vec::new(),
            ledgers: Vec::new(),
            tallies: Vec::new(),
            system,
            profile,
        };
        if !needs.replay {
            self.warm(&mut all, &mut outcome, customers)?;
        }
        let (mut measured, mut correlated) = (0, 0.0);
        if !watch.should_stop() {
            all.reset(&needs);
        }
        loop {
            let means =
                all.advance(customers, if needs.replay { 1 } else { 16.min(customers) }, listing)?;
            (measured, correlated) = (
                measured + customers,
                if watch.should_stop() { correlated } else { correlation(&means) },
            );
            outcome.tallies = all.runs.iter_mut().map(|run| run.tallies().to_vec()).collect();
            let Length::Precision(wanted) = self.length else { break };
            let (reached, room) =
                (outcome.precision(&self.precise), self.limit(&outcome).saturating_sub(measured));
            if needs.replay
                || watch.should_stop()
                || (correlated < 0.5 && (reached <= wanted || watch.is_satisfied(&outcome)))
            {
                break;
            }
            if room == 0 {
                outcome.warnings.extend((reached > wanted).then_some(Warning::Imprecise));
                break;
            }
            // Aiming beyond the need keeps the run from ending just when its interval happens to be narrow.
            customers = ((measured as f64
                * (1.5 * (reached / wanted).powi(2) - 1.0).clamp(1.0, 5.0))
                as u64)
                .min(room);
        }
        let short = correlated > 0.6 || (measured as f64) < 20.0 * outcome.profile.memory.max(10.0);
        let chance = !outcome.profile.determined;
        let doubts = [
            (short && chance && !needs.replay, Warning::TooShort),
            (self.replications == 1 && chance, Warning::OneReplication),
            (watch.should_stop(), Warning::Interrupted),
        ];
        outcome.warnings.extend(doubts.into_iter().filter(|doubt| doubt.0).map(|doubt| doubt.1));
        outcome.ledgers = all.runs.iter().map(|run| run.ledger()).collect();
        Ok(outcome)
    }

    fn first_length(&self, profile: &Profile) -> u64 {
        match self.length {
            Length::Customers(customers) => customers,
            Length::Precision(_) => (100.0 * profile.memory).clamp(5e4, 5e6) as u64,
        }
    }

    /// The most customers for each replication of a run to a precision.
    fn limit(&self, outcome: &Outcome) -> u64 {
        let all = match outcome.engine {
            Engine::Events => 4e8 / outcome.profile.steps,
            Engine::Recursion => 2e9,
            Engine::Lanes => 1e10,
        };
        (all * self.effort / self.replications as f64) as u64
    }

    fn first_warm_up(&self, profile: &Profile) -> u64 {
        let longest = (4 * self.first_length(profile)).max(1_000_000) as f64;
        // MSER cannot be left to find a slow climb, which has pauses that look like its end.
        let settled = (12.0 * profile.memory).max(5.0 * profile.wandering);
        self.warm_up.unwrap_or(settled.clamp(2048.0, longest) as u64)
    }

    fn warm(
        &self,
        all: &mut Replications,
        outcome: &mut Outcome,
        customers: u64,
    ) -> Result<(), Error> {
        let (copies, mut first) = (all.runs[0].copies(), self.first_warm_up(&outcome.profile));
        if self.warm_up.is_none() {
            first = first.max((customers / copies / 100).min(1_000_000));
        }
        all.planned += first * copies;
        if self.warm_up.is_some() {
            outcome.warm_up = first;
            return all.advance(first * copies, 1, false).map(drop);
        }
        let most = if let Length::Precision(_) = self.length {
            self.limit(outcome) / 8
        } else {
            2 * customers
        };
        let (used, enough) = all.warm_up(first * copies, most.max(4 * first * copies))?;
        outcome.warm_up = used / copies;
        outcome.warnings.extend((!enough).then_some(Warning::StillWarming));
        Ok(())
    }

    fn prepare(
        &self,
        system: &System,
        watch: &dyn Watch,
    ) -> Result<(Profile, Needs, Engine), Error> {
        require((1..=1000).contains(&self.replications), || {
            format!("replications is {}, but must be from 1 to 1000", self.replications)
        })?;
        require(self.warm_up <= Some(MOST_CUSTOMERS) && self.effort > 0.0, || {
            "the warm-up must be at most 1e12 customers, and the effort above 0".into()
        })?;
        match self.length {
            Length::Customers(count) => require((1..=MOST_CUSTOMERS).contains(&count), || {
                format!("customers is {count}, but must be from 1 to 1e12")
            })?,
            Length::Precision(share) => {
                require(share > 0.0 && share < 1.0 && self.replications > 1, || {
                    format!(
                        "a precision of {share} must be between 0 and 1, and needs two or more replications"
                    )
                })?
            }
        }
        let profile = check(system)?;
        let mut needs = Needs {
            customers: watch.wants_customers(),
            replay: system.recorded().is_some(),
            by_step: self.by_step,
            ..Needs::default()
        };
        for &statistic in self.statistics.iter().chain(&self.precise) {
            needs.customers |= statistic.is_of_customers();
            needs.levels |= statistic.is_of_levels();
            match statistic {
                Statistic::WaitQuantile(_) => needs.waits = true,
                Statistic::ResponseQuantile(_) => needs.responses = true,
                Statistic::Stretch => needs.stretch = true,
                Statistic::WaitOver(limit) | Statistic::ServiceLevel(limit)
                    if !needs.limits.contains(&limit) =>
                {
                    needs.limits.push(limit)
                }
                _ => (),
            }
        }
        let places = system
            .capacity
            .unwrap_or(0)
            .min(4_000_000)
            .max(system.population.unwrap_or(0))
            .max(system.plain_servers().unwrap_or(0));
        require(places * self.replications <= 64_000_000, || {
            format!(
                "{} replications of {places} places would not fit in memory; run fewer",
                self.replications
            )
        })?;
        let brief = matches!(self.length, Length::Customers(count) if self.first_warm_up(&profile) * COPIES as u64 > 6 * count);
        let engine = engine::choose(system, &needs, self.engine, brief)?;
        Ok((profile, needs, engine))
    }
}
