//! What each interval would need as a steady queue by itself.
//!
//! A formula or a solver sizes each load. A simulation takes seconds for one, and its noise would
//! ripple through the schedule, so it sizes a lattice of loads, and those between are interpolated.

use std::collections::HashMap;

use qt_des::Simulation;

use super::needs::SETTLING_ROWS;
use super::timeline::{Laws, Load, Timeline};
use crate::error::{Error, Problem};
use crate::questions::sizer::Sizer;
use crate::request::Settings;
use crate::scenario::Scenario;
use crate::scenario::queue::DraftQueue;
use crate::vocabulary::method::{Choice, Method};

/// The ratio of neighbouring loads, and of neighbouring handling times, on the lattice. Over it a size
/// strays from a straight line by about a fiftieth of its spare servers.
const LATTICE_RATIO: f64 = 2.0;

/// A question, with the queue and the laws that it is put to.
pub(super) struct Steady<'a> {
    scenario: &'a Scenario,
    queue: DraftQueue,
    laws: &'a Laws,
    settings: Settings,
    /// By the bits of the rate and of the handling time.
    known: HashMap<[u64; 2], usize>,
    /// The first load that took a simulation, through which the lattice runs.
    anchor: Option<Load>,
    has_solved: bool,
}

/// One end of the stretch of the lattice on which a value lies.
struct Corner {
    /// Over the anchor's value.
    factor: f64,
    weight: f64,
}

impl<'a> Steady<'a> {
    pub fn new(scenario: &'a Scenario, queue: &DraftQueue, laws: &'a Laws) -> Self {
        let mut settings = scenario.settings.clone();

        // A schedule must not follow the seed, nor the method that gives its figures.
        if follows_time(settings.choice) {
            settings.choice = Choice::Auto;
        }
        settings.simulation.seed = Simulation::default().seed;

        let queue = without_time(queue);
        Self {
            scenario,
            queue,
            laws,
            settings,
            known: HashMap::new(),
            anchor: None,
            has_solved: false,
        }
    }

    /// Whether its sizes are by the best method, and so hold as well as any that are found through time.
    pub fn is_best(&self) -> bool {
        self.settings.choice == Choice::Auto
    }

    /// Whether some size has taken a simulation.
    pub fn has_simulated(&self) -> bool {
        self.anchor.is_some()
    }

    /// Whether some size has taken more than a formula.
    pub fn has_solved(&self) -> bool {
        self.has_solved
    }

    /// For each interval; 0 where nobody arrives.
    pub fn sizes(&mut self, timeline: &Timeline) -> Result<Vec<usize>, Error> {
        let mut servers = Vec::new();

        for run in timeline.slots.chunk_by(|one, next| one.load == next.load) {
            for (repeats, slot) in run.iter().enumerate() {
                let size = slot.load.map_or(Ok(0), |load| self.of_load(load, repeats));
                servers.push(size.map_err(|why| {
                    Error::new(Problem::InInterval { interval: slot.row.label.clone(), why })
                })?);
            }
        }
        Ok(servers)
    }

    /// A load that lasts is worth a simulation of its own.
    pub fn of_load(&mut self, load: Load, repeats: usize) -> Result<usize, Error> {
        match self.anchor {
            Some(anchor) if repeats < SETTLING_ROWS && !self.known.contains_key(&key(load)) => {
                // A corner may be out of reach where the load itself is not.
                self.interpolated(load, anchor).or_else(|_| self.size(load))
            }
            _ => self.size(load),
        }
    }

    fn size(&mut self, load: Load) -> Result<usize, Error> {
        if let Some(&size) = self.known.get(&key(load)) {
            return Ok(size);
        }

        let queue = self.queue.with_traffic(self.laws.traffic(load)?);
        let least = Sizer::new(self.scenario, &queue, self.settings.clone())?.size()?;
        self.has_solved |= least.solved.method != Method::ClosedForm;
        if least.solved.method == Method::Simulation {
            self.anchor.get_or_insert(load);
        }

        let size = least.size.value as usize;
        self.known.insert(key(load), size);
        Ok(size)
    }

    fn interpolated(&mut self, load: Load, anchor: Load) -> Result<usize, Error> {
        let mut size = 0.0;

        for length in corners(load.service_mean / anchor.service_mean) {
            for work in corners(load.erlangs() / anchor.erlangs()) {
                let rate = anchor.rate * work.factor / length.factor;
                let corner = Load { rate, service_mean: anchor.service_mean * length.factor };
                size += length.weight * work.weight * self.size(corner)? as f64;
            }
        }
        Ok(size.round() as usize)
    }
}

fn key(load: Load) -> [u64; 2] {
    [load.rate, load.service_mean].map(f64::to_bits)
}

/// The points of the lattice on either side of this multiple of the anchor, unless it lies on one.
fn corners(factor: f64) -> impl Iterator<Item = Corner> {
    let below = LATTICE_RATIO.powi(factor.log(LATTICE_RATIO).floor() as i32);
    let weight = (factor / below - 1.0) / (LATTICE_RATIO - 1.0);

    let lower = Corner { factor: below, weight: 1.0 - weight };
    let upper = Corner { factor: below * LATTICE_RATIO, weight };
    [lower, upper].into_iter().filter(|corner| corner.weight > 0.0)
}

/// Whether this names a method that follows a queue through time.
pub(super) fn follows_time(choice: Choice) -> bool {
    matches!(choice, Choice::Only(Method::Simulation | Method::Transient))
}

/// A steady queue has no day whose volume could be uncertain.
pub(super) fn without_time(queue: &DraftQueue) -> DraftQueue {
    let mut queue = queue.clone();
    queue.rules.volume_cv = 0.0;
    queue
}
