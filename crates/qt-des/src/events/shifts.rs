//! The schedules of a system, and the step that each has reached.
//!
//! A shift is a step of a station's schedule. The arrivals' schedule is followed in the same way.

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
    /// The speed of all who are in service at the first station.
    Service,
}

/// A schedule, and the step that it has reached.
pub(super) struct Cursor {
    pub target: Target,
    /// The step that holds now.
    pub step: Step,
    /// Its number, counted on through all the rounds.
    number: u64,
    schedule: Schedule,
}

impl Cursor {
    fn first(schedule: &Schedule, target: Target) -> Self {
        let number = schedule.first_step();

        Self { target, step: schedule.step(number), number, schedule: schedule.clone() }
    }
}

/// The stations' schedules in order, then that of the arrivals, and then that of the service.
pub(super) struct Shifts {
    all: Vec<Cursor>,
}

impl Shifts {
    pub fn new(system: &System, of_service: Option<&Schedule>) -> Self {
        let mut all = Vec::new();

        for (index, station) in system.stations.iter().enumerate() {
            if let Some(schedule) = station.servers.schedule() {
                all.push(Cursor::first(schedule, Target::Servers { station: index }));
            }
        }
        if let Some(schedule) = &system.arrival_schedule {
            all.push(Cursor::first(schedule, Target::Arrivals));
        }
        all.extend(of_service.map(|schedule| Cursor::first(schedule, Target::Service)));

        Self { all }
    }

    /// The present speed of the service, if it has a schedule.
    pub fn service_speed(&self) -> Option<f64> {
        self.all.last().filter(|last| last.target == Target::Service).map(|last| last.step.value)
    }

    /// When each schedule's present step ends.
    pub fn ends(&self) -> impl ExactSizeIterator<Item = f64> {
        self.all.iter().map(|cursor| cursor.step.end)
    }

    /// Moves a schedule to its next step.
    pub fn advance(&mut self, schedule: usize) -> &Cursor {
        let cursor = &mut self.all[schedule];

        cursor.number += 1;
        cursor.step = cursor.schedule.step(cursor.number);
        cursor
    }

    /// Whether a station's shift ends at this instant.
    #[inline(always)]
    pub fn is_due(&self, station: usize, now: f64) -> bool {
        let target = Target::Servers { station };

        self.all
            .iter()
            .any(|cursor| cursor.target == target && cursor.step.end <= end_of_instant(now))
    }
}
