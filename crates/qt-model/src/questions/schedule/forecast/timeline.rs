//! A forecast's intervals on one clock, and the queue that they make.
//!
//! Volumes become a schedule of arrivals. Handling times become a speed of service by the clock, so a
//! call that runs on into the next interval goes on at that interval's pace. Between two open
//! intervals nobody arrives, and the last servers stay to finish.

use std::cmp::Ordering;
use std::ops::Range;

use qt_des::Schedule;
use qt_dist::Law;
use qt_trace::Forecast;

use crate::error::Error;
use crate::error::log::LogProblem;
use crate::error::of_forecast::ForecastProblem;
use crate::limits;
use crate::remark::Remarks;
use crate::remark::note::Note;
use crate::remark::of_forecast::{ForecastNote, ForecastWarning};
use crate::remark::warning::Warning;
use crate::scenario::queue::DraftQueue;
use crate::scenario::traffic::{Service, Traffic};
use crate::system::process::Process;
use crate::system::queue::Queue;
use crate::system::rules::{Rules, Servers};
use crate::system::workload::Class;
use crate::units::text::{DAY, HOUR, MINUTE};
use crate::vocabulary::rules::ShiftEnd;

/// Times within this many seconds of each other are the same, and so are lengths within this share.
const SAME_TIME: f64 = 1e-6;
const SAME_LENGTH: f64 = 1e-9;

/// A schedule repeats, so one that must not ends in a step of this many seconds.
const FOR_EVER: f64 = 1e12;

/// A pause between two rows that is this long may be a missing row. A longer one is a night.
const SUSPECT_PAUSES: Range<f64> = SAME_TIME..4.0 * HOUR;

/// The shapes that each interval scales to its own volume and handling time.
#[derive(Clone)]
pub(in crate::questions) struct Laws {
    pub(super) arrivals: Process,
    /// Its own mean holds if the forecast has no handling times.
    pub(super) service: Law,
}

/// The steady traffic of one interval.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Load {
    pub rate: f64,
    pub service_mean: f64,
}

pub(super) struct Slot<'a> {
    pub row: &'a qt_trace::Interval,
    pub time: Range<f64>,
    /// None if nobody arrives.
    pub load: Option<Load>,
}

pub(super) struct Timeline<'a> {
    pub forecast: &'a Forecast,
    pub slots: Vec<Slot<'a>>,
    /// Of each interval.
    pub length: f64,
    /// That of the first open interval, of which the schedules give multiples.
    unit: Load,
}

/// A forecast, with the queue that it is put to.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    pub timeline: &'a Timeline<'a>,
    pub queue: &'a DraftQueue,
    pub laws: &'a Laws,
}

impl Laws {
    pub fn new(arrivals: &Process, service: &Service) -> Result<Self, Error> {
        let service = match service {
            Service::Hole { shape } => shape.clone(),
            Service::Known(_) | Service::Logged(_) => service.law()?,
        };
        Ok(Self { arrivals: arrivals.clone(), service })
    }

    pub(super) fn traffic(&self, load: Load) -> Result<Traffic, Error> {
        let Class { arrivals, service, .. } = self.class(load)?;
        Ok(Traffic::known(arrivals, service))
    }

    /// How much more a line varies than with Poisson arrivals and exponential service.
    pub(super) fn variability(&self) -> f64 {
        self.arrivals.gap().cv().powi(2).midpoint(self.service.cv().powi(2))
    }

    fn class(&self, load: Load) -> Result<Class, Error> {
        let arrivals = self.arrivals.with_mean(1.0 / load.rate)?;
        let service = self.service.scaled(load.service_mean / self.service.mean())?;
        Ok(Class::unnamed(arrivals, service))
    }
}

impl Load {
    /// The servers that it keeps busy if nobody waits.
    pub fn erlangs(self) -> f64 {
        self.rate * self.service_mean
    }

    /// By the handling time, and then by the rate.
    pub fn order(&self, other: &Self) -> Ordering {
        self.service_mean.total_cmp(&other.service_mean).then(self.rate.total_cmp(&other.rate))
    }
}

impl<'a> Timeline<'a> {
    pub fn new(forecast: &'a Forecast, window: Option<f64>, laws: &Laws) -> Result<Self, Error> {
        let length = interval_length(forecast, window).map_err(Error::new)?;
        let mut slots: Vec<Slot> = Vec::new();

        for row in &forecast.intervals {
            let end = slots.last().map_or(0.0, |slot| slot.time.end);
            let start = row.start.filter(|&start| start > end + SAME_TIME).unwrap_or(end);

            let service_mean = row.handling_time.unwrap_or(laws.service.mean());
            let load = Load { rate: row.volume / length, service_mean };
            if load.erlangs() > limits::SERVERS as f64 {
                let interval = row.label.clone();
                return Err(Error::new(ForecastProblem::HugeLoad {
                    interval,
                    load: load.erlangs(),
                }));
            }
            slots.push(Slot {
                row,
                time: start..start + length,
                load: (row.volume > 0.0).then_some(load),
            });
        }

        let unit = slots.iter().find_map(|slot| slot.load);
        let unit = unit.ok_or_else(|| Error::new(ForecastProblem::NoVolume))?;
        Ok(Self { forecast, slots, length, unit })
    }

    /// Some of its intervals, of which the first then starts at time 0.
    pub fn part(&self, places: Range<usize>) -> Self {
        let start = self.slots[places.start].time.start;
        let moved = |slot: &Slot<'a>| Slot {
            time: slot.time.start - start..slot.time.end - start,
            ..*slot
        };

        Self { slots: self.slots[places].iter().map(moved).collect(), ..*self }
    }

    /// Of the intervals in which some arrive.
    pub fn loads(&self) -> impl Iterator<Item = Load> {
        self.slots.iter().filter_map(|slot| slot.load)
    }

    /// The number of the day on which an interval starts. With no clock, days count from the first.
    pub fn day_of(&self, slot: &Slot) -> i64 {
        (self.forecast.clock.unwrap_or(0.0) + slot.time.start + SAME_TIME).div_euclid(DAY) as i64
    }

    /// Whether traffic is under way as the forecast begins: at a midnight, or as it was measured.
    pub fn begins_in_full_swing(&self) -> bool {
        let is_midnight = self.forecast.clock.is_some_and(|clock| clock % DAY == 0.0);
        (is_midnight || self.forecast.is_measured) && self.slots[0].load.is_some()
    }

    /// The queue through the whole forecast.
    pub fn queue(&self, draft: &DraftQueue, laws: &Laws, servers: Servers) -> Result<Queue, Error> {
        let mut arrivals = Steps::default();
        let mut speeds = Steps::default();
        let mut speed = 1.0;

        for slot in &self.slots {
            let Some(load) = slot.load else { continue };
            arrivals.hold(0.0, slot.time.start);
            arrivals.hold(load.rate / self.unit.rate, slot.time.end);

            speeds.hold(speed, slot.time.start);
            speed = self.unit.service_mean / load.service_mean;
            speeds.hold(speed, slot.time.end);
        }

        let has_speeds = speeds.steps.len() > 1;
        let rules = Rules {
            arrival_schedule: Some(arrivals.ending_in(0.0)?),
            service_schedule: has_speeds.then(|| speeds.ending_in(speed)).transpose()?,
            ..draft.rules.clone()
        };
        let capacity = draft.room.capacity(&servers)?;
        Ok(Queue { servers, capacity, rules, workload: vec![laws.class(self.unit)?] })
    }

    /// The servers that this staff in each interval makes. A fraction is one more server, in the
    /// middle of its interval.
    pub fn servers(&self, staff: &[f64]) -> Result<Servers, Error> {
        let mut steps = Steps::default();
        let mut staying = 0.0;

        for (slot, &count) in self.in_use(staff) {
            let Range { start, end } = slot.time;
            let without_the_extra = (1.0 - count.fract()) * self.length / 2.0;

            steps.hold(staying, start);
            if count.fract() > 0.0 {
                steps.hold(count.floor(), start + without_the_extra);
                steps.hold(count.ceil(), end - without_the_extra);
            }
            steps.hold(count.floor(), end);
            staying = count.floor().max(count.ceil().min(1.0));
        }

        let last = staff.iter().rfind(|&&count| count > 0.0);
        let last = last.ok_or_else(|| Error::new(ForecastProblem::EmptyRoster))?;
        let shifts = steps.ending_in(last.floor().max(1.0))?;
        Ok(Servers::Scheduled { shifts, at_end: ShiftEnd::Finish })
    }

    /// The intervals that have arrivals or staff, each with its staff.
    pub fn in_use<'b>(&self, staff: &'b [f64]) -> impl Iterator<Item = (&Slot<'a>, &'b f64)> {
        self.slots.iter().zip(staff).filter(|&(slot, &count)| slot.is_in_use(count))
    }

    /// What the reader said, and what looks like a missing row.
    pub fn remarks(&self) -> Remarks {
        let notes = self.forecast.notes.iter().cloned().map(Note::Read).collect();
        let doubts = self.forecast.warnings.iter().cloned().map(Warning::OfForecast);

        let mut remarks =
            Remarks { notes, warnings: self.first_hole().into_iter().chain(doubts).collect() };
        self.state_handling_times(&mut remarks);
        remarks
    }

    /// Their unit is often a guess, so the answer shows what came of it.
    fn state_handling_times(&self, remarks: &mut Remarks) {
        let times = || self.loads().map(|load| load.service_mean);
        let longest = times().fold(0.0, f64::max);
        let shortest = times().fold(longest, f64::min);
        remarks.note(Note::OfSchedule(ForecastNote::HandlingTimes { shortest, longest }));

        let is_read = self.slots.iter().any(|slot| slot.row.handling_time.is_some());
        if is_read && shortest >= HOUR && times().all(|time| time.round() % MINUTE == 0.0) {
            remarks.warn(Warning::OfSchedule(ForecastWarning::HoursForMinutes { shortest }));
        }
    }

    fn first_hole(&self) -> Option<Warning> {
        let is_hole = |[before, after]: &&[Slot; 2]| {
            SUSPECT_PAUSES.contains(&(after.time.start - before.time.end))
                && !after.row.follows_closing
        };
        let [before, after] = self.slots.array_windows().find(is_hole)?;

        Some(Warning::HoleInForecast {
            length: self.length,
            before: before.row.label.clone(),
            after: after.row.label.clone(),
        })
    }
}

impl Slot<'_> {
    /// Whether it starts as another ends.
    pub fn follows(&self, earlier: &Self) -> bool {
        self.time.start - earlier.time.end <= SAME_TIME
    }

    pub fn is_in_use(&self, staff: f64) -> bool {
        self.load.is_some() || staff > 0.0
    }
}

/// A schedule in the making: the end and the value of each step.
#[derive(Default)]
struct Steps {
    steps: Vec<Step>,
}

struct Step {
    end: f64,
    value: f64,
}

impl Steps {
    /// This value from the end of the last step until a time, if that is later.
    fn hold(&mut self, value: f64, end: f64) {
        match self.steps.last_mut() {
            Some(last) if end <= last.end => (),
            Some(last) if last.value == value => last.end = end,
            None if end <= 0.0 => (),
            _ => self.steps.push(Step { end, value }),
        }
    }

    fn ending_in(self, value: f64) -> Result<Schedule, Error> {
        let mut steps = Vec::new();
        let mut start = 0.0;

        for step in self.steps {
            steps.push((step.end - start, step.value));
            start = step.end;
        }
        steps.push((FOR_EVER, value));
        Ok(Schedule::new(&steps)?)
    }
}

/// The window, or else the least time from one start to the next.
fn interval_length(forecast: &Forecast, window: Option<f64>) -> Result<f64, LogProblem> {
    for [earlier, later] in forecast.intervals.array_windows() {
        if earlier.start.zip(later.start).is_some_and(|(start, next)| next <= start) {
            let earlier = earlier.label.clone();
            return Err(LogProblem::UnsortedForecast { earlier, later: later.label.clone() });
        }
    }

    if let Some((window, apart)) = window.zip(forecast.spacing)
        && window > apart * (1.0 + SAME_LENGTH)
    {
        return Err(LogProblem::WindowTooLong { window, apart });
    }
    window.or(forecast.spacing).ok_or(LogProblem::NoIntervalLength)
}
