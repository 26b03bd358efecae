//! What each interval would need as a steady queue by itself.

use std::collections::HashMap;

use qt_des::Simulation;

use super::timeline::{Laws, Load, Timeline};
use crate::error::{Error, Problem};
use crate::questions::sizer::Sizer;
use crate::request::Settings;
use crate::scenario::Scenario;
use crate::scenario::queue::DraftQueue;
use crate::vocabulary::method::{Choice, Method};

/// A question, with the queue and the laws that it is put to.
pub(super) struct Steady<'a> {
    scenario: &'a Scenario,
    queue: DraftQueue,
    laws: &'a Laws,
    settings: Settings,
}

impl<'a> Steady<'a> {
    pub fn new(scenario: &'a Scenario, queue: &DraftQueue, laws: &'a Laws) -> Self {
        let mut settings = scenario.settings.clone();

        // A schedule must not follow the seed, nor the method that gives its figures.
        if follows_time(settings.choice) {
            settings.choice = Choice::Auto;
        }
        settings.simulation.seed = Simulation::default().seed;

        Self { scenario, queue: without_time(queue), laws, settings }
    }

    /// Whether its sizes are by the best method, and so hold as well as any that are found through time.
    pub fn is_best(&self) -> bool {
        self.settings.choice == Choice::Auto
    }

    /// The size of each interval; 0 where nobody arrives.
    pub fn sizes(&self, timeline: &Timeline) -> Result<Vec<usize>, Error> {
        let mut known = HashMap::new();
        let mut sizes = Vec::new();

        for slot in &timeline.slots {
            let Some(load) = slot.load else {
                sizes.push(0);
                continue;
            };

            let key = [load.rate, load.service_mean].map(f64::to_bits);
            let in_interval =
                |why| Error::new(Problem::InInterval { interval: slot.row.label.clone(), why });
            let size = known
                .get(&key)
                .map_or_else(|| self.size(load).map_err(in_interval), |&size| Ok(size))?;

            known.insert(key, size);
            sizes.push(size);
        }
        Ok(sizes)
    }

    fn size(&self, load: Load) -> Result<usize, Error> {
        let queue = self.queue.with_traffic(self.laws.traffic(load)?);
        let least = Sizer::new(self.scenario, &queue, self.settings.clone())?.size()?;
        Ok(least.size.value as usize)
    }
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
