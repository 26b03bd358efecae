//! Where a schedule lies among the days, and so where each shift may be placed.
//!
//! Times here are whole microseconds from the midnight before the first interval, or from Monday's
//! where weekdays are known, so that a shift and an interval that end together do so exactly.

use std::ops::Range;

use qt_trace::format_clock;

use crate::answer::sizing::{Interval, Plan};
use crate::error::Error;
use crate::error::of_shifts::ShiftProblem;
use crate::limits;
use crate::scenario::shift::Shift;
use crate::vocabulary::weekday::Weekday;

pub(super) type Time = i64;

const SECOND: Time = 1_000_000;
pub(super) const DAY: Time = 86_400 * SECOND;
const WEEK: Time = 7 * DAY;

/// The seconds from 1970 to its first Monday.
const A_MONDAY: f64 = 4.0 * 86_400.0;

/// The seconds by which a reading of a clock from 1970 may have been rounded.
const SLACK: f64 = 1e-3;

/// What a schedule stands for.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Occasion {
    /// Any day or week of its kind, so its last night runs into its first morning.
    Typical,
    /// The same for a day, whatever weekday it was learnt from.
    AnyDay,
    /// One stretch of time, which has this reading of a log's clock in its first interval, if known.
    Once { clock: Option<f64> },
}

pub(super) struct Calendar {
    /// The start of the first interval.
    origin: Time,
    /// The end of the last.
    end: Time,
    /// After this the schedule begins again.
    pub period: Option<Time>,
    has_weekdays: bool,
    /// The seconds from 1970 to time 0.
    date: Option<f64>,
}

/// One shift at one time, with one way to take its breaks.
#[derive(Debug, Clone, Copy)]
pub(super) struct Placement<'a> {
    pub shift: &'a Shift,
    /// The place of the shift in the model.
    pub kind: usize,
    /// The day whose `most` it counts towards.
    pub day: i64,
    pub start: Time,
    pub breaks: &'a [Range<f64>],
}

/// The seconds from the start of the first interval to the end of the last.
pub(crate) fn span(plan: &Plan) -> f64 {
    plan.intervals.iter().map(|each| each.start + each.length).fold(0.0, f64::max)
}

pub(super) fn time(seconds: f64) -> Time {
    (seconds * SECOND as f64).round() as Time
}

pub(super) fn seconds(time: Time) -> f64 {
    time as f64 / SECOND as f64
}

pub(super) fn time_of_day(time: Time) -> String {
    format_clock(seconds(time.rem_euclid(DAY)), false)
}

impl Calendar {
    pub fn new(plan: &Plan, occasion: Occasion) -> Result<Self, Error> {
        let span = span(plan);
        if span / seconds(DAY) > limits::SHIFT_DAYS {
            return Err(Error::new(ShiftProblem::TooManyInAll));
        }

        let has_weekdays = plan.has_weekdays && !matches!(occasion, Occasion::AnyDay);
        let turn = if has_weekdays { WEEK } else { DAY };
        let origin = time(plan.clock.unwrap_or(0.0)).rem_euclid(turn);
        let whole_turns = ((time(span) + turn - 1) / turn).max(1) * turn;

        // The reading is a little after the origin, and has the same time of day and weekday.
        let midnight = |clock: f64| {
            let days = ((clock - seconds(origin) + SLACK) / seconds(DAY)).floor();
            Some(days * seconds(DAY)).filter(|&date| is_a_date(date))
        };
        let (period, date) = match occasion {
            Occasion::Typical | Occasion::AnyDay => (Some(whole_turns), None),
            Occasion::Once { clock } => (None, clock.filter(|_| plan.clock.is_some())),
        };

        let end = origin + time(span);
        Ok(Self { origin, end, period, has_weekdays, date: date.and_then(midnight) })
    }

    pub fn days(&self) -> f64 {
        (self.end - self.origin) as f64 / DAY as f64
    }

    pub fn span_of(&self, interval: &Interval) -> Range<Time> {
        self.origin + time(interval.start)..self.origin + time(interval.start + interval.length)
    }

    /// The seconds from the start of the first interval.
    pub fn elapsed(&self, time: Time) -> f64 {
        seconds(time - self.origin)
    }

    /// Every shift that may be worked, in the order of their starts.
    pub fn placements<'a>(&self, shifts: &'a [Shift]) -> Result<Vec<Placement<'a>>, Error> {
        if let Some(shift) = shifts.iter().find(|shift| shift.days.is_some() && !self.has_weekdays)
        {
            return Err(Error::new(ShiftProblem::NoWeekdays { name: shift.name.clone() }));
        }
        let mut placements = Vec::new();

        for day in self.days_to_start_on() {
            let weekday = day.rem_euclid(7) as usize;

            for (kind, shift) in shifts.iter().enumerate() {
                if shift.most == Some(0) || shift.days.is_some_and(|days| !days[weekday]) {
                    continue;
                }
                for &start in &shift.starts {
                    let start = self.in_its_turn(day * DAY + time(start), time(shift.length));
                    let place = |breaks: &'a Vec<_>| Placement { shift, kind, day, start, breaks };
                    placements.extend(shift.ways.iter().map(place));
                }
            }

            if placements.len() > limits::SHIFT_CHOICES {
                return Err(Error::new(ShiftProblem::TooManyInAll));
            }
        }

        placements.sort_by_key(|placement| placement.start);
        Ok(placements)
    }

    /// In a schedule that repeats, a shift that is over before it begins is that of the next turn.
    fn in_its_turn(&self, start: Time, length: Time) -> Time {
        start + self.period.filter(|_| start + length <= self.origin).unwrap_or(0)
    }

    /// Whether a shift at these elapsed seconds reaches into the turn before or after its own.
    pub fn wraps(&self, shift: Range<f64>) -> bool {
        self.period.is_some_and(|period| {
            time(shift.end) > period || self.origin + time(shift.start) + period < self.end
        })
    }

    /// Whether these elapsed seconds fall before the first interval's day.
    pub fn is_of_the_eve(&self, elapsed: f64) -> bool {
        (self.origin + time(elapsed)).div_euclid(DAY) < self.origin.div_euclid(DAY)
    }

    fn days_to_start_on(&self) -> Range<i64> {
        let first = self.origin.div_euclid(DAY);

        match self.period {
            Some(period) => first..first + period / DAY,
            // The first hours may fall to a shift of the evening before.
            None => first - 1..self.end.div_euclid(DAY) + 1,
        }
    }

    /// A time, with as much of its day as tells it from the others.
    pub fn label(&self, time: Time) -> String {
        if let Some(date) = self.date {
            return format_clock(date + seconds(time), true);
        }

        let clock = time_of_day(time);
        let day = time.div_euclid(DAY);
        let length = self.period.unwrap_or(self.end - self.origin / DAY * DAY);
        let weekday = Weekday::at(A_MONDAY + seconds(time));

        match self.has_weekdays {
            true if length <= WEEK => format!("{weekday} {clock}"),
            true => format!("week {} {weekday} {clock}", day.div_euclid(7) + 1),
            false if length <= DAY && (day == 0 || self.period.is_some()) => clock,
            false => format!("day {} {clock}", day + 1),
        }
    }
}

fn is_a_date(clock: f64) -> bool {
    format_clock(clock, true) != format_clock(clock, false)
}

impl Placement<'_> {
    pub fn end(&self) -> Time {
        self.start + time(self.shift.length)
    }

    /// The stretches in which its people are at work.
    pub fn stints(&self) -> Vec<Range<Time>> {
        let mut stints = Vec::new();
        let mut from = self.start;

        for pause in self.breaks {
            stints.push(from..self.start + time(pause.start));
            from = self.start + time(pause.end);
        }
        stints.push(from..self.end());

        stints.retain(|stint| !stint.is_empty());
        stints
    }
}
