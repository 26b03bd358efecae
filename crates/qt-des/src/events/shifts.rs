//! The schedules of a system, and the step that each has reached.

use crate::instant::end_of_instant;
use crate::schedule::Step;
use crate::{Schedule, System};

/// What a schedule sets.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Target {
    /// The number of servers of a station.
    Servers { station: usize },
    /// The speed of the arrival clock.
    Arrivals,
}

/// A schedule on its way.
pub(super) struct Shift {
    pub target: Target,
    /// The step that holds now.
    pub step: Step,
    /// Its number, counted on through all the rounds.
    number: u64,
    schedule: Schedule,
}

impl Shift {
    fn first(schedule: &Schedule, target: Target) -> Self {
        let number = schedule.first_step();

        Self { target, step: schedule.step(number), number, schedule: schedule.clone() }
    }
}

/// The stations' schedules in order, and then that of the arrivals.
pub(super) struct Shifts {
    all: Vec<Shift>,
}

impl Shifts {
    pub fn new(system: &System) -> Self {
        let mut all = Vec::new();

        for (index, station) in system.stations.iter().enumerate() {
            if let Some(schedule) = station.servers.schedule() {
                all.push(Shift::first(schedule, Target::Servers { station: index }));
            }
        }
        if let Some(schedule) = &system.arrival_schedule {
            all.push(Shift::first(schedule, Target::Arrivals));
        }

        Self { all }
    }

    /// When each schedule's present step ends.
    pub fn ends(&self) -> impl ExactSizeIterator<Item = f64> {
        self.all.iter().map(|shift| shift.step.end)
    }

    /// Moves a schedule to its next step.
    pub fn advance(&mut self, schedule: usize) -> &Shift {
        let shift = &mut self.all[schedule];

        shift.number += 1;
        shift.step = shift.schedule.step(shift.number);
        shift
    }

    /// Whether a station's shift ends at this instant.
    #[inline(always)]
    pub fn is_due(&self, station: usize, now: f64) -> bool {
        let target = Target::Servers { station };

        self.all.iter().any(|shift| shift.target == target && shift.step.end <= end_of_instant(now))
    }
}
