//! When each interval starts, where the labels are times.
//!
//! The labels are read under each order of day, month and year that they could be in. A reading
//! ends at the first label that it cannot read; if none is left, the labels are only names.

use super::label::Label;
use super::words::time_of_day;
use crate::Error;
use crate::axis::{Axis, Form, Outcome, allow_day_first, year_is_first};
use crate::calendar::WEEKDAY_OF_1970;
use crate::cell::{DAY, DateOrder, HOUR, StampReader};
use crate::message::{Note, Quoted, Remarks, Warning};

/// A time of day that goes back by more than this is on the next day. One that goes back by less is
/// out of order, and stays so.
const MAX_STEP_BACK: f64 = (3 * HOUR) as f64;

/// This many dates that follow each other day by day under one order are not the firsts of months.
const TELLING_DAYS: usize = 3;

/// When the intervals start.
#[derive(Default)]
pub(super) struct Times {
    /// Seconds after the origin, for each interval or for none.
    pub starts: Vec<f64>,
    /// On a log's clock, which counts from 1970 if it knows the weekday, and else from a midnight.
    pub origin: Option<f64>,
    pub has_weekdays: bool,
    pub has_dates: bool,
    pub are_to_be_sorted: bool,
}

/// The starts of labels that have dates, or no days. Two dates settle their order only if they
/// are not `plain_to_see`, and so could not well be refused.
pub(super) fn times(
    labels: &[Label],
    order: Option<DateOrder>,
    plain_to_see: bool,
    remarks: &mut Remarks,
) -> Result<Times, Error> {
    let mut starts = Starts::new(order);
    let mut above = "";
    for label in labels {
        starts.add(label, label.day == above);
        above = &label.day;
    }

    starts.heed_weekdays(labels, remarks);
    let has_times =
        labels.iter().all(|label| label.day.is_empty() || time_of_day(&label.start).is_some());
    if has_times {
        starts.heed_closeness(if plain_to_see { TELLING_DAYS } else { 2 }, remarks);
    }
    starts.settle(remarks)
}

struct Starts {
    /// In the order of [`DateOrder::ALL`].
    readings: Vec<Reading>,
    /// For the label that ended the last reading.
    warning: Option<Warning>,
    /// Some label is a time, so the others were likely meant to be.
    has_times: bool,
    was_order_open: bool,
}

/// The starts so far, under one order of day and month.
struct Reading {
    axis: Axis,
    starts: Vec<f64>,
}

impl Starts {
    fn new(given: Option<DateOrder>) -> Self {
        let orders = if given.is_some() { given.as_slice() } else { &DateOrder::ALL };
        let reading = |&order| Reading { axis: Axis::new(Form::Stamps, order), starts: Vec::new() };
        Self {
            readings: orders.iter().map(reading).collect(),
            warning: None,
            has_times: false,
            was_order_open: given.is_none(),
        }
    }

    fn add(&mut self, label: &Label, is_same_day: bool) {
        let date = Some(label.day.as_bytes()).filter(|day| !day.is_empty());
        let time = label.start.as_bytes();
        self.readings.retain_mut(|reading| reading.add(date, time, is_same_day));
        self.has_times = self.has_times || StampReader::read_in_any_order(time).is_some();

        if self.readings.is_empty() && self.warning.is_none() {
            let text = Quoted::new(label.text.as_bytes());
            self.warning = Some(Warning::UnreadableLabel { line: label.line, label: text });
        }
    }

    /// Leaves only the readings under which the dates fall on the weekdays beside them.
    fn heed_weekdays(&mut self, labels: &[Label], remarks: &mut Remarks) {
        self.keep_if_telling(remarks, |reading| {
            let mut days = labels.iter().zip(reading.days());
            let falls_on =
                |weekday: usize, day: i64| (day + WEEKDAY_OF_1970).rem_euclid(7) == weekday as i64;
            days.all(|(label, day)| label.weekday.is_some_and(|weekday| falls_on(weekday, day)))
        });
    }

    /// Leaves only the readings under which so many days, with several intervals each, lie close.
    fn heed_closeness(&mut self, fewest_days: usize, remarks: &mut Remarks) {
        self.keep_if_telling(remarks, |reading| {
            let mut days: Vec<i64> = reading.days().collect();
            days.dedup();

            let is_close = |&[day, next]: &[i64; 2]| (1..=7).contains(&(next - day));
            (fewest_days..reading.starts.len()).contains(&days.len())
                && days.array_windows().all(is_close)
        });
    }

    /// Leaves the readings that fit, if some do and others do not.
    fn keep_if_telling(&mut self, remarks: &mut Remarks, fits: impl Fn(&Reading) -> bool) {
        let fitting = self.readings.iter().filter(|reading| fits(reading)).count();

        if (1..self.readings.len()).contains(&fitting) {
            self.readings.retain(fits);
            remarks.note(Note::DateOrder(self.readings[0].axis.order()));
        }
    }

    fn settle(mut self, remarks: &mut Remarks) -> Result<Times, Error> {
        remarks.warnings.extend(self.warning.take().filter(|_| self.has_times));
        let is_last_resort =
            |reading: &Reading| self.was_order_open && reading.axis.order() == DateOrder::YearFirst;
        if self.readings.first().is_some_and(is_last_resort) {
            remarks.note(Note::DateOrder(DateOrder::YearFirst));
        }
        self.place_year(remarks)?;

        if let [day_first, month_first] = &self.readings[..] {
            let outcomes = [day_first.outcome(), month_first.outcome()];
            if day_first.starts != month_first.starts {
                allow_day_first(outcomes, day_first.axis.doubts(), true, remarks)?;
            }
        }

        let Some(Reading { axis, starts }) = self.readings.first() else {
            return Ok(Times::default());
        };
        let origin = axis.clock();

        // One date such as 03/04/2024 gives the same starts under each order, but no sure weekday.
        let is_sure = axis.doubts().custom.is_some()
            || self.readings.iter().all(|other| other.axis.clock() == origin);
        let has_weekdays = axis.has_dates() && is_sure;
        Ok(Times {
            starts: starts.clone(),
            origin,
            has_weekdays,
            has_dates: has_weekdays,
            are_to_be_sorted: false,
        })
    }

    /// Leaves only the readings with the year first, or only those with it last.
    fn place_year(&mut self, remarks: &mut Remarks) -> Result<(), Error> {
        let has_rivals = self.readings.len() > 1;
        let is_year_first = |last: &mut Reading| last.axis.order() == DateOrder::YearFirst;
        let Some(first) = self.readings.pop_if(|last| has_rivals && is_year_first(last)) else {
            return Ok(());
        };

        let doubts = first.axis.doubts();
        let outcomes = self.readings.iter().map(Reading::outcome);
        let Some(last) = outcomes.min_by(|one, other| one.span.total_cmp(&other.span)) else {
            return Ok(());
        };
        if !doubts.year {
            // It has then only repeated the reading with the day first.
            return Ok(());
        }

        let matters = self.readings.iter().any(|reading| reading.starts != first.starts);
        if year_is_first(first.outcome(), last, doubts)? {
            self.readings = vec![first];
        }
        if matters {
            remarks.note(Note::DateOrder(self.readings[0].axis.order()));
        }
        Ok(())
    }
}

impl Reading {
    fn outcome(&self) -> Outcome {
        Outcome::of(self.starts.iter().copied())
    }

    /// The day since 1970 of each start; nothing if there are no dates.
    fn days(&self) -> impl Iterator<Item = i64> {
        let origin = self.axis.clock().filter(|_| self.axis.has_dates());
        self.starts
            .iter()
            .filter_map(move |start| Some((origin? + start).div_euclid(DAY as f64) as i64))
    }

    /// Says whether the label could be read.
    fn add(&mut self, date: Option<&[u8]>, time: &[u8], is_same_day: bool) -> bool {
        let Some(start) = self.axis.read(date, time) else { return false };

        self.starts.push(match self.starts.last() {
            // The axis takes the shorter way round the clock, as suits a log. But in a forecast,
            // 08:00 after 17:00 is the next morning.
            Some(&previous) if !self.axis.has_dates() => on_its_day(start, previous),
            Some(&previous) if date.is_some() && is_same_day => past_midnight(start, previous),
            _ => start,
        });
        true
    }
}

/// A day's intervals may run on through midnight, as a night shift's do, if they leave no long gap.
pub(super) fn past_midnight(start: f64, previous: f64) -> f64 {
    let on_next_day = start + DAY as f64;
    if (0.0..=MAX_STEP_BACK).contains(&(on_next_day - previous)) { on_next_day } else { start }
}

/// A time of day, on the day that it has after the `previous` start.
fn on_its_day(time: f64, previous: f64) -> f64 {
    let day = DAY as f64;
    let ahead = (time - previous).rem_euclid(day);
    previous + if ahead >= day - MAX_STEP_BACK { ahead - day } else { ahead }
}
