//! When each interval starts, where the labels are times.
//!
//! The labels are read under each order of day and month that they could be in. A reading ends at
//! the first label that it cannot read; if none is left, the labels are only names.

use crate::Error;
use crate::axis::{Axis, Form};
use crate::cell::{DAY, DateOrder, HOUR};
use crate::message::Problem;

/// A time of day that goes back by more than this is on the next day. One that goes back by less is
/// out of order, and stays so.
const MAX_STEP_BACK: f64 = (3 * HOUR) as f64;

/// The first byte of an en or an em dash in UTF-8.
const DASH_LEAD_BYTE: u8 = 0xe2;

pub(super) struct Starts {
    readings: Vec<Reading>,
}

/// The starts so far, under one order of day and month.
struct Reading {
    axis: Axis,
    starts: Vec<f64>,
}

impl Starts {
    pub fn new(given: Option<DateOrder>) -> Self {
        let orders = if given.is_some() { given.as_slice() } else { &DateOrder::USUAL };
        let reading = |&order| Reading { axis: Axis::new(Form::Stamps, order), starts: Vec::new() };
        Self { readings: orders.iter().map(reading).collect() }
    }

    pub fn add(&mut self, date: Option<&[u8]>, label: &[u8]) {
        let time = start_of_range(label);
        self.readings.retain_mut(|reading| reading.add(date, time));
    }

    /// A start for each label, or none at all.
    pub fn settle(mut self) -> Result<Vec<f64>, Error> {
        let Some(reading) = self.readings.pop() else { return Ok(Vec::new()) };
        if self.readings.iter().any(|rival| rival.starts != reading.starts) {
            return Err(Problem::AmbiguousDates.into());
        }
        Ok(reading.starts)
    }
}

impl Reading {
    /// Says whether the label could be read.
    fn add(&mut self, date: Option<&[u8]>, time: &[u8]) -> bool {
        let Some(mut start) = self.axis.read(date, time) else { return false };
        if !self.axis.has_dates()
            && let Some(&previous) = self.starts.last()
        {
            // The axis takes the shorter way round the clock, as suits a log. But in a forecast,
            // 08:00 after 17:00 is the next morning.
            start = on_its_day(start, previous);
        }
        self.starts.push(start);
        true
    }
}

/// `09:00-09:30` starts at nine: its end is not an offset from UTC.
fn start_of_range(label: &[u8]) -> &[u8] {
    let starts_with_time = label.iter().take("09:".len()).any(|&byte| byte == b':');
    match label.iter().position(|&byte| byte == b'-' || byte == DASH_LEAD_BYTE) {
        Some(dash) if starts_with_time => label[..dash].trim_ascii(),
        _ => label,
    }
}

/// A time of day, on the day that it has after the `previous` start.
fn on_its_day(time: f64, previous: f64) -> f64 {
    let day = DAY as f64;
    let ahead = (time - previous).rem_euclid(day);
    previous + if ahead >= day - MAX_STEP_BACK { ahead - day } else { ahead }
}
