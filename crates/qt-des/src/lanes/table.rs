//! The phases of both sides in one list, with what may follow each.

use qt_dist::numeric::{dot, largest};
use qt_dist::{Map, PhaseType};
use rand::{Rng, RngExt};

use crate::{Speed, System, Times};

/// Outcomes are whole numbers, so that they fit in the same vectors as the counts. A phase is its index.
pub(super) const NOTHING: f64 = -1.0;
pub(super) const COMPLETION: f64 = -2.0;
/// Added to the next arrival phase when a customer arrives.
pub(super) const ARRIVAL: f64 = 2048.0;

/// A branch is drawn from 32 bits, to within 1e-10. Rarer ones than this take double precision.
const RARE: f64 = 1e-4;

/// The likeliest outcome, and the others: each is taken if a uniform is below its bound, the last such winning.
#[derive(Debug, Clone)]
pub(super) struct Choice {
    pub usual: f64,
    pub others: Vec<(f64, f64)>,
}

#[derive(Debug, Clone)]
pub(super) struct Table {
    /// Each phase's rate per mean service time, and what ends it. The arrival phases come first.
    pub phases: Vec<(f64, Choice)>,
    pub arrival_phases: usize,
    pub start: Choice,
    pub servers: f64,
    pub capacity: f64,
    pub pauses: bool,
    pub population: Option<f64>,
    pub patience_rate: f64,
    pub arrival_speed: Option<Speed>,
    pub service_speed: Option<Speed>,
    /// The mean service time.
    pub unit: f64,
    /// About how many steps a customer takes.
    pub steps: f64,
    pub precise: bool,
    /// The law of the arrival phase at a random time.
    first: Vec<f64>,
}

impl Choice {
    fn new(weights: impl Iterator<Item = (f64, f64)>, rarest: &mut f64) -> Self {
        let mut others: Vec<(f64, f64)> = weights.filter(|weight| weight.0 > 0.0).collect();
        let total: f64 = others.iter().map(|weight| weight.0).sum();
        let (usual, mut bound) =
            (others.remove(largest(others.iter().map(|weight| weight.0))).1, 0.0);
        for (weight, _) in others.iter_mut().rev() {
            *rarest = rarest.min(*weight / total);
            bound += *weight / total;
            *weight = bound;
        }
        Self { usual, others }
    }
}

impl Table {
    pub fn new(system: &System) -> Result<Self, &'static str> {
        let (station, unfit) = (&system.stations[0], "laws that are not phase-type");
        let map: Map = match &system.sources[0].arrivals {
            Times::Law(law) => law.phase_type().ok_or(unfit)?.into(),
            Times::Map(map) => map.clone(),
            Times::Recorded(_) => return Err("a recording"),
        };
        let Times::Law(law) = station.service(0) else { return Err(unfit) };
        let service: PhaseType = law.phase_type().ok_or(unfit)?;
        if system.patience.as_ref().is_some_and(|law| !law.is_exponential()) {
            return Err("patience that is not exponential");
        }
        if system.population.is_some() && map.phases() > 1 {
            return Err("think times that are not exponential");
        }
        let (unit, offset, mut rarest) = (service.mean(), map.phases(), 1.0_f64);
        let mut phases = Vec::new();
        for (own, (silent, arriving)) in map.d0().iter().zip(map.d1()).enumerate() {
            let outcomes = (0..offset).flat_map(|next| {
                [(silent[next], next as f64), (arriving[next], next as f64 + ARRIVAL)]
            });
            phases.push((-silent[own] * unit, Choice::new(outcomes, &mut rarest)));
        }
        let numbered = |weights: Vec<f64>| {
            weights.into_iter().zip(offset..).map(|(weight, phase)| (weight, phase as f64))
        };
        for (own, row) in service.generator().into_iter().enumerate() {
            phases.push((
                -row[own] * unit,
                Choice::new(
                    numbered(row).chain([(service.exit_rates()[own], COMPLETION)]),
                    &mut rarest,
                ),
            ));
        }
        let start = Choice::new(numbered(service.start().to_vec()), &mut rarest);
        let (servers, first, rate) =
            (system.plain_servers()? as f64, map.gap().equilibrium(), map.rate() * unit);
        let rates: Vec<f64> = phases.iter().map(|phase| phase.0).collect();
        let offered =
            system.population.map_or(rate, |sources| sources as f64 * rate / (1.0 + rate));
        let served = if system.population.is_some() || system.pauses_when_full {
            1.0
        } else {
            (servers / offered).min(1.0)
        };
        let (arrival_steps, service_steps) =
            (dot(&first, &rates) / rate, dot(&service.equilibrium(), &rates[offset..]));
        let patience_rate = system.patience.as_ref().map_or(0.0, |law| unit / law.mean());
        let fastest =
            rates[..offset].iter().fold(0.0, |most: f64, &rate| most.max(rate)) * offered / rate;
        let slowest = rates
            .iter()
            .fold(f64::MAX, |least, &rate| least.min(rate))
            .min(if patience_rate > 0.0 { patience_rate } else { f64::MAX });
        let varies = [&system.arrival_speed, &station.speed]
            .into_iter()
            .flatten()
            .flat_map(Speed::points)
            .any(|point| point.1 > 0.0 && !(0.01..100.0).contains(&point.1));
        Ok(Self {
            phases,
            arrival_phases: offset,
            start,
            servers,
            capacity: system.capacity.map_or(f64::INFINITY, |capacity| capacity as f64),
            pauses: system.pauses_when_full,
            population: system.population.map(|sources| sources as f64),
            patience_rate,
            arrival_speed: system.arrival_speed.clone(),
            service_speed: station.speed.clone(),
            unit,
            steps: arrival_steps
                + served * service_steps
                + if patience_rate > 0.0 { 1.0 - served } else { 0.0 },
            // One server in the slowest phase must stand out of the rounding of the total rate.
            precise: rarest < RARE
                || varies
                || slowest < 1e-5 * (fastest + offered.min(servers) * service_steps),
            first,
        })
    }

    /// Phases and outcomes to look at in each step.
    pub fn size(&self) -> usize {
        self.phases.iter().map(|phase| 1 + phase.1.others.len() / 2).sum::<usize>() + 4
    }

    pub fn is_plain(&self) -> bool {
        !self.pauses
            && self.population.is_none()
            && self.patience_rate == 0.0
            && self.arrival_speed.is_none()
            && self.service_speed.is_none()
    }

    pub fn first_phase(&self, rng: &mut impl Rng) -> usize {
        let mut left: f64 = rng.random();
        let passes = |share: &f64| {
            left -= share;
            left < 0.0
        };
        self.first.iter().position(passes).unwrap_or_else(|| largest(self.first.iter().copied()))
    }
}
