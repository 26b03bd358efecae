//! A log cut into windows, and folded into a day or a week.

use std::collections::BTreeSet;

use qt_trace::format_clock;

use super::summary::Busiest;
use super::trial::{Step, Trial};
use crate::error::Error;
use crate::error::of_ahead::AheadProblem;
use crate::error::question::QuestionProblem;
use crate::limits;
use crate::log::calendar::{WEEK, Weekday, first_weekday};
use crate::log::counts;
use crate::log::logged::Logged;
use crate::scenario::Scenario;
use crate::scenario::queue::DraftQueue;
use crate::system::workload::{Recorded, Workload};
use crate::units::text::DAY;

/// The first guess is this many times the offered load, which is enough in most windows.
const HEADROOM: f64 = 1.5;

/// What the windows stand for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Fold {
    /// Each is one stretch of the log.
    None,
    /// Times of day, for all the days of the log.
    Day,
    /// Times of the week, from the midnight that begins the log's first day, which is this one.
    Week(Weekday),
}

/// A log cut into windows of one length.
pub(super) struct Windows<'a> {
    pub log: &'a Logged,
    pub length: f64,
    pub fold: Fold,
    /// How far into the windows the first request arrives.
    pub offset: f64,
    windows: Vec<Window>,
}

/// The jobs that arrive in one window.
#[derive(Debug, Clone, Copy, Default)]
struct Window {
    arrivals: f64,
    /// The most servers that one of them holds.
    widest: usize,
}

impl Fold {
    /// The days after which a plan repeats; 1 if it does not.
    pub fn days(self) -> usize {
        if matches!(self, Self::Week(_)) { WEEK } else { 1 }
    }
}

impl<'a> Windows<'a> {
    /// Folded into a day, if the log is longer than one and the windows fit it.
    pub fn new(log: &'a Logged, length: f64) -> Result<Self, Error> {
        let daily = log.span() > DAY && !log.is_scaled() && (DAY / length).fract() == 0.0;
        Self::folded(log, length, if daily { Fold::Day } else { Fold::None })
    }

    /// The same windows, folded into a week.
    pub fn by_week(self) -> Result<Self, Error> {
        let Self { log, length, .. } = self;
        if log.is_scaled() {
            return Err(Error::new(AheadProblem::ScaledWeek));
        }
        let first = first_weekday(log).ok_or(Error::new(AheadProblem::NoDates))?;

        let days = ((time_of_day(log) + log.span()) / DAY) as usize + 1;
        if days < WEEK {
            return Err(Error::new(AheadProblem::LessThanAWeek { days }));
        }
        if self.fold == Fold::None {
            return Err(Error::new(AheadProblem::UnevenWindow { window: length }));
        }
        Self::folded(log, length, Fold::Week(first))
    }

    fn folded(log: &'a Logged, length: f64, fold: Fold) -> Result<Self, Error> {
        let is_folded = fold != Fold::None;
        let offset = time_of_day(log) % if is_folded { DAY } else { length };

        let count = if is_folded {
            fold.days() as f64 * DAY / length
        } else {
            ((offset + log.span()) / length).floor() + 1.0
        };
        if count > limits::INTERVALS as f64 {
            return Err(Error::new(QuestionProblem::TooManyIntervals { window: length }));
        }

        let count = count.round() as usize;
        let details = log.data.log.details();
        let mut windows = vec![Window::default(); count];

        for (row, time) in log.arrivals().enumerate() {
            let width = details.get(row).map_or(1, |detail| detail.width as usize);
            let window = &mut windows[((offset + time) / length) as usize % count];

            window.arrivals += 1.0;
            window.widest = window.widest.max(width);
        }
        Ok(Self { log, length, fold, offset, windows })
    }

    /// The windows of one day; or all of them, if they are not folded.
    pub fn in_a_day(&self) -> usize {
        self.windows.len() / self.fold.days()
    }

    /// The arrivals in each window, each time that the log passes through it.
    fn volumes(&self) -> Vec<f64> {
        let Self { log, offset, fold, .. } = *self;
        let days: BTreeSet<usize> =
            log.arrivals().map(|time| ((offset + time) / DAY) as usize).collect();

        let passes = |weekday: usize| match fold {
            Fold::None => 1.0,
            Fold::Day if !log.data.log.has_closed_hours() => (log.span() / DAY).max(1.0),
            Fold::Day => days.len() as f64,
            Fold::Week(_) => days.iter().filter(|&day| day % WEEK == weekday).count().max(1) as f64,
        };

        let mut volumes = Vec::new();
        for (weekday, windows) in self.windows.chunks(self.in_a_day()).enumerate() {
            let passes = passes(weekday);
            volumes.extend(windows.iter().map(|window| window.arrivals / passes));
        }
        volumes
    }

    /// `workload` is the log's.
    pub fn trial<'t>(
        &self,
        scenario: &'t Scenario,
        queue: &'t DraftQueue,
        workload: Recorded,
    ) -> Trial<'t> {
        let mut steps = Vec::new();

        for (index, (window, volume)) in self.windows.iter().zip(self.volumes()).enumerate() {
            let Window { arrivals, widest } = *window;
            let generous = HEADROOM * volume * workload.work_mean() / self.length;

            let first_guess = (generous.ceil() as usize).max(widest);
            steps.push(Step { label: self.label(index), arrivals, first_guess, widest });
        }

        let repeats = self.fold != Fold::None;
        Trial {
            scenario,
            queue,
            workload,
            window: self.length,
            steps,
            repeats,
            offset: self.offset,
        }
    }

    fn label(&self, index: usize) -> String {
        let first_start = self.log.clock().map_or(0.0, |clock| clock - self.offset);
        let needs_dates = self.fold == Fold::None && self.log.span() > DAY / 2.0;
        let time = format_clock(first_start + index as f64 * self.length, needs_dates);

        match self.fold {
            Fold::Week(first) => format!("{} {time}", first.later(index / self.in_a_day())),
            Fold::None | Fold::Day => time,
        }
    }

    /// The weekday of the first window, if they have weekdays.
    pub fn weekday(&self) -> Option<Weekday> {
        first_weekday(self.log).filter(|_| self.fold != Fold::Day)
    }

    /// The seconds to the first window, from a Monday's midnight if they have weekdays.
    pub fn clock(&self) -> Option<f64> {
        self.log.clock()?;

        let midnight = self.weekday().map_or(0.0, Weekday::since_monday);
        Some(midnight + time_of_day(self.log) - self.offset)
    }

    pub fn busiest(&self, service_mean: f64) -> Busiest {
        let most = self.volumes().into_iter().fold(0.0, f64::max);
        Busiest { arrival_rate: most / self.length, service_mean }
    }

    /// The log's rate in finer steps, each at its middle; none if the days are folded, or if the
    /// log has no rate.
    pub fn rates(&self) -> Vec<(f64, f64)> {
        if self.fold != Fold::None || self.log.span() == 0.0 {
            return Vec::new();
        }

        let rates = counts::rates(self.log);
        let parts = rates.len() as f64;
        let middle = |part: usize| self.offset + (part as f64 + 0.5) * self.log.span() / parts;

        rates.into_iter().enumerate().map(|(part, rate)| (middle(part), rate)).collect()
    }
}

/// Of the first arrival; 0 if the log has no clock.
fn time_of_day(log: &Logged) -> f64 {
    log.clock().map_or(0.0, |clock| clock.rem_euclid(DAY))
}
