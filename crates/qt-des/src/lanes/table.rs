//! A queue as the lanes see it: the phases of both sides, with what may follow each.
//!
//! The phases share one numbering, those of the arrivals first. What follows the end of a phase is
//! its *outcome*, a whole number, so that it fits in the same vectors as the counts: the index of
//! the next phase, that index plus [`ARRIVAL`], or [`COMPLETION`].

use qt_dist::numeric::{dot, largest};
use qt_dist::{Map, PhaseType};
use rand::{Rng, RngExt};

use crate::engine::Obstacle;
use crate::{Speed, System, Times};

/// No phase ends: a waiting customer gives up instead.
pub(super) const NOTHING: f64 = -1.0;

/// A service is done.
pub(super) const COMPLETION: f64 = -2.0;

/// Added to the next arrival phase when a customer arrives. It is a power of two above any index,
/// since each side has at most 1000 phases.
pub(super) const ARRIVAL: f64 = 2048.0;

/// A branch is drawn from 32 bits, to within 1e-10. Rarer ones than this take double precision.
const RARE_BRANCH: f64 = 1e-4;

/// One server in the slowest phase must stand out of the rounding of the total rate. A smaller
/// share of it than this takes double precision.
const SMALL_RATE: f64 = 1e-5;

/// A speed above 0 and outside this range takes double precision.
const MODEST_SPEEDS: std::ops::Range<f64> = 0.01..100.0;

/// The work of a step that does not depend on the phases, counted in phases.
const STEP_OVERHEAD: usize = 4;

const NOT_PHASE_TYPE: Obstacle = "laws that are not phase-type";

/// An outcome, with a weight in proportion to its chance.
#[derive(Debug, Clone, Copy)]
struct Weighted {
    weight: f64,
    outcome: f64,
}

/// An outcome that is taken if a uniform is below its bound.
#[derive(Debug, Clone, Copy)]
pub(super) struct Other {
    pub bound: f64,
    pub outcome: f64,
}

/// A draw among outcomes.
#[derive(Debug, Clone)]
pub(super) struct Choice {
    /// The likeliest, which holds unless another is taken.
    pub usual: f64,
    /// Their bounds fall, and the last that is taken wins.
    pub others: Vec<Other>,
    /// The chance of the least likely.
    rarest: f64,
}

impl Choice {
    fn new(outcomes: impl Iterator<Item = Weighted>) -> Self {
        let mut possible: Vec<Weighted> = outcomes.filter(|one| one.weight > 0.0).collect();
        let total: f64 = possible.iter().map(|one| one.weight).sum();
        let usual = possible.remove(largest(possible.iter().map(|one| one.weight))).outcome;

        let mut others = Vec::new();
        let mut bound = 0.0;
        let mut rarest = 1.0_f64;
        for one in possible.iter().rev() {
            let chance = one.weight / total;
            rarest = rarest.min(chance);
            bound += chance;
            others.push(Other { bound, outcome: one.outcome });
        }
        others.reverse();

        Self { usual, others, rarest }
    }
}

#[derive(Debug, Clone)]
pub(super) struct Phase {
    pub index: usize,
    /// Per mean service time.
    pub rate: f64,
    pub next: Choice,
}

#[derive(Debug, Clone)]
pub(super) struct Table {
    pub arrival_phases: Vec<Phase>,
    pub service_phases: Vec<Phase>,
    /// The phase in which a service begins.
    pub start: Choice,
    /// The law of the arrival phase at a random time.
    first_phase: Vec<f64>,

    pub servers: f64,
    pub capacity: f64,
    pub pauses_when_full: bool,
    pub population: Option<f64>,
    /// Per mean service time; 0 if nobody gives up.
    pub patience_rate: f64,
    pub arrival_speed: Option<Speed>,
    pub service_speed: Option<Speed>,

    /// The mean service time.
    pub unit: f64,
    /// About how many steps a customer takes.
    pub steps: f64,
    /// Single precision would be too coarse.
    pub needs_doubles: bool,
}

impl Table {
    pub fn new(system: &System) -> Result<Self, Obstacle> {
        let map = arrival_process(system)?;
        let service = service_law(system)?;
        if system.patience.as_ref().is_some_and(|law| !law.is_exponential()) {
            return Err("patience that is not exponential");
        }
        if system.population.is_some() && map.phases() > 1 {
            return Err("think times that are not exponential");
        }

        let unit = service.mean();
        let mut table = Self {
            arrival_phases: arrival_phases(&map, unit),
            service_phases: service_phases(&service, unit, map.phases()),
            start: Choice::new(numbered(service.start(), map.phases())),
            first_phase: map.gap().equilibrium(),
            servers: system.plain_servers()? as f64,
            capacity: system.capacity.map_or(f64::INFINITY, |capacity| capacity as f64),
            pauses_when_full: system.pauses_when_full,
            population: system.population.map(|members| members as f64),
            patience_rate: system.patience.as_ref().map_or(0.0, |law| unit / law.mean()),
            arrival_speed: system.arrival_speed.clone(),
            service_speed: system.stations[0].speed.clone(),
            unit,
            steps: 0.0,
            needs_doubles: false,
        };

        let arrival_rate = map.rate() * unit;
        let service_steps = dot(&service.equilibrium(), &rates(&table.service_phases));
        table.steps = table.steps_per_customer(arrival_rate, service_steps);
        table.needs_doubles = table.has_rare_branch()
            || table.has_extreme_speed()
            || table.has_small_rate(arrival_rate, service_steps);

        Ok(table)
    }

    /// All the phases, in the order of their indices.
    pub fn phases(&self) -> impl Iterator<Item = &Phase> {
        self.arrival_phases.iter().chain(&self.service_phases)
    }

    /// The work of one step, in phases. Another outcome to look at counts as half a phase.
    pub fn size(&self) -> usize {
        self.phases().map(|phase| 1 + phase.next.others.len() / 2).sum::<usize>() + STEP_OVERHEAD
    }

    /// Whether no rate follows the number present, but for the servers that are busy.
    pub fn is_plain(&self) -> bool {
        !self.pauses_when_full
            && self.population.is_none()
            && self.patience_rate == 0.0
            && self.arrival_speed.is_none()
            && self.service_speed.is_none()
    }

    /// Draws the arrival phase at a random time.
    pub fn draw_first_phase(&self, rng: &mut impl Rng) -> usize {
        let mut left: f64 = rng.random();

        for (phase, chance) in self.first_phase.iter().enumerate() {
            left -= chance;
            if left < 0.0 {
                return phase;
            }
        }

        // Rounding left the chances short of 1.
        largest(self.first_phase.iter().copied())
    }

    /// The servers that would be busy if there were no limit. The rate is per mean service time;
    /// with a finite population, that of one member who is thinking.
    fn offered_load(&self, arrival_rate: f64) -> f64 {
        match self.population {
            Some(members) => members * arrival_rate / (1.0 + arrival_rate),
            None => arrival_rate,
        }
    }

    /// The phases of a gap, then those of a service for the share who get one, and one step for
    /// each of the rest if they give up.
    fn steps_per_customer(&self, arrival_rate: f64, service_steps: f64) -> f64 {
        let arrival_steps = dot(&self.first_phase, &rates(&self.arrival_phases)) / arrival_rate;

        let served = if self.population.is_some() || self.pauses_when_full {
            1.0
        } else {
            (self.servers / self.offered_load(arrival_rate)).min(1.0)
        };
        let abandoning = if self.patience_rate > 0.0 { 1.0 - served } else { 0.0 };

        arrival_steps + served * service_steps + abandoning
    }

    fn has_rare_branch(&self) -> bool {
        let mut choices = self.phases().map(|phase| &phase.next).chain([&self.start]);

        choices.any(|choice| choice.rarest < RARE_BRANCH)
    }

    fn has_extreme_speed(&self) -> bool {
        let speeds = self.arrival_speed.iter().chain(&self.service_speed);

        speeds
            .flat_map(Speed::points)
            .any(|(_, speed)| *speed > 0.0 && !MODEST_SPEEDS.contains(speed))
    }

    fn has_small_rate(&self, arrival_rate: f64, service_steps: f64) -> bool {
        let offered = self.offered_load(arrival_rate);
        let fastest_arrival =
            self.arrival_phases.iter().map(|phase| phase.rate).fold(0.0, f64::max);
        let total =
            fastest_arrival * offered / arrival_rate + offered.min(self.servers) * service_steps;

        let mut slowest = self.phases().map(|phase| phase.rate).fold(f64::MAX, f64::min);
        if self.patience_rate > 0.0 {
            slowest = slowest.min(self.patience_rate);
        }

        slowest < SMALL_RATE * total
    }
}

fn arrival_process(system: &System) -> Result<Map, Obstacle> {
    match &system.sources[0].arrivals {
        Times::Law(law) => Ok(law.phase_type().ok_or(NOT_PHASE_TYPE)?.into()),
        Times::Map(map) => Ok(map.clone()),
        Times::Recorded(_) => Err("a recording"),
    }
}

fn service_law(system: &System) -> Result<PhaseType, Obstacle> {
    match system.stations[0].service(0) {
        Times::Law(law) => law.phase_type().ok_or(NOT_PHASE_TYPE),
        Times::Map(_) | Times::Recorded(_) => Err(NOT_PHASE_TYPE),
    }
}

/// An arrival phase leads to another, silently (by the matrix D0) or with an arrival (by D1).
fn arrival_phases(map: &Map, unit: f64) -> Vec<Phase> {
    let mut phases = Vec::new();

    for (index, (silent, arriving)) in map.d0().iter().zip(map.d1()).enumerate() {
        let outcomes = (0..map.phases()).flat_map(|next| {
            [
                Weighted { weight: silent[next], outcome: next as f64 },
                Weighted { weight: arriving[next], outcome: next as f64 + ARRIVAL },
            ]
        });
        phases.push(Phase { index, rate: -silent[index] * unit, next: Choice::new(outcomes) });
    }

    phases
}

/// A service phase leads to another, or completes the service. Their indices begin at `first`.
fn service_phases(service: &PhaseType, unit: f64, first: usize) -> Vec<Phase> {
    let mut phases = Vec::new();

    for (own, row) in service.generator().iter().enumerate() {
        let completion = Weighted { weight: service.exit_rates()[own], outcome: COMPLETION };
        let next = Choice::new(numbered(row, first).chain([completion]));
        phases.push(Phase { index: first + own, rate: -row[own] * unit, next });
    }

    phases
}

/// Weights as outcomes that lead to the phases from `first` on.
fn numbered(weights: &[f64], first: usize) -> impl Iterator<Item = Weighted> {
    weights.iter().zip(first..).map(|(&weight, phase)| Weighted { weight, outcome: phase as f64 })
}

fn rates(phases: &[Phase]) -> Vec<f64> {
    phases.iter().map(|phase| phase.rate).collect()
}
