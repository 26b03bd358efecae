//! The servers of a queue, and the rules that hold whatever its size and its traffic.

use qt_des::{Discipline, Schedule, Speed};
use qt_dist::Law;

use super::process::Process;
use crate::vocabulary::rules::{ShiftEnd, WhenFull};

#[derive(Debug, Clone)]
pub(crate) enum Servers {
    Fixed(usize),
    /// Not a whole number, which only Erlang's formulas take.
    Fractional(f64),
    /// One for everyone: a pure delay.
    Unlimited,
    Scheduled {
        shifts: Schedule,
        at_end: ShiftEnd,
    },
}

impl Servers {
    /// The most that are ever on duty; None if there is no limit.
    pub fn most(&self) -> Option<usize> {
        match self {
            Self::Fixed(count) => Some(*count),
            Self::Fractional(count) => Some(count.ceil() as usize),
            Self::Unlimited => None,
            Self::Scheduled { shifts, .. } if shifts.is_ever_unlimited() => None,
            Self::Scheduled { shifts, .. } => {
                Some(shifts.values().iter().copied().fold(0.0, f64::max) as usize)
            }
        }
    }

    /// The mean over time; None if there is no limit.
    pub fn mean(&self) -> Option<f64> {
        match self {
            Self::Fixed(count) => Some(*count as f64),
            Self::Fractional(count) => Some(*count),
            Self::Unlimited => None,
            Self::Scheduled { shifts, .. } => (!shifts.is_ever_unlimited()).then(|| shifts.mean()),
        }
    }

    /// Their number, if it is not whole.
    pub fn fraction(&self) -> Option<f64> {
        if let Self::Fractional(count) = self { Some(*count) } else { None }
    }

    pub fn schedule(&self) -> Option<&Schedule> {
        if let Self::Scheduled { shifts, .. } = self { Some(shifts) } else { None }
    }

    pub fn is_scheduled(&self) -> bool {
        matches!(self, Self::Scheduled { .. })
    }
}

/// The default is the textbook's: first come first served, with endless patience and steady clocks.
#[derive(Debug, Clone, Default)]
pub(crate) struct Rules {
    pub discipline: Discipline,
    pub when_full: WhenFull,
    /// A finite source. The arrivals are then the think times of one idle member.
    pub population: Option<usize>,
    pub patience: Option<Law>,
    /// Of those who would have to wait, the share who leave at once.
    pub balk: f64,
    /// How many come at each arrival, in whole numbers; None if they come one by one.
    pub batch: Option<Law>,
    /// If the arrivals are a stream that stands for batches: those, for the simulator to take.
    pub stream_of: Option<Batched>,
    /// The speed of the arrival clock, by the number present.
    pub arrival_speed: Option<Speed>,
    /// The speed of the servers, by the number present.
    pub service_speed: Option<Speed>,
    /// The factor on the arrival rate, by the time.
    pub arrival_schedule: Option<Schedule>,
    /// The speed of all who are in service, by the time. Only a question with a span has one.
    pub service_schedule: Option<Schedule>,
    /// The cv of one gamma factor of mean 1 on the arrival rate, drawn once for the whole span. Only
    /// a question with a span has one above 0.
    pub volume_cv: f64,
}

/// Arrivals in batches.
#[derive(Debug, Clone)]
pub(crate) struct Batched {
    pub gaps: Process,
    pub sizes: Law,
}

impl Rules {
    pub fn has_speeds(&self) -> bool {
        self.arrival_speed.is_some() || self.service_speed.is_some()
    }

    /// Whether the order of the classes decides who is served.
    pub fn ranks_classes(&self) -> bool {
        matches!(self.discipline, Discipline::Priority | Discipline::PriorityPreemptive)
    }

    /// Whether one who has to wait may give up, at once or later.
    pub fn abandons(&self) -> bool {
        self.patience.is_some() || self.balk > 0.0
    }

    /// The mean number who come at each arrival.
    pub fn mean_batch(&self) -> f64 {
        self.batch.as_ref().map_or(1.0, Law::mean)
    }

    /// The long-run rate of customers, over the rate that the law of the gaps has. A schedule and
    /// batches make them differ.
    pub fn mean_arrival_factor(&self) -> f64 {
        self.arrival_schedule.as_ref().map_or(1.0, Schedule::mean) * self.mean_batch()
    }

    /// The rate at which one who waits gives up.
    pub fn abandonment_rate(&self) -> f64 {
        self.patience.as_ref().map_or(0.0, |patience| 1.0 / patience.mean())
    }

    /// The servers that this traffic would keep busy if nobody waited, at normal speed.
    pub fn offered(&self, arrival_rate: f64, service_mean: f64) -> f64 {
        let erlangs = arrival_rate * service_mean * self.mean_arrival_factor();

        match self.population {
            // A source offers nothing while it is being served.
            Some(sources) => sources as f64 * erlangs / (1.0 + erlangs),
            None => erlangs,
        }
    }
}

/// A speed at each level, up to the last at which it changes.
pub(crate) fn by_level(speed: &Speed) -> Vec<f64> {
    let last = speed.points().last().map_or(0, |&(level, _)| level);
    (0..=last).map(|level| speed.at(level)).collect()
}
