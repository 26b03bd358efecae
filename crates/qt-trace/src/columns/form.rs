//! How a column of times is written: as stamps, or as counts of a unit from some day.

use std::ops::Range;

use super::{Chooser, Kind, kind};
use crate::axis::Form;
use crate::cell::{DAY, Epoch, words};
use crate::message::{Note, Role, Warning};
use crate::table::Head;

/// Numbers that are stamps such as `20240513090000`, from the year 1970 to 2099.
const PACKED_STAMPS: Range<f64> = 1.97e13..2.1e13;

/// Words that mark numbers near 45,000 as a spreadsheet's days.
const SERIAL_WORDS: [&str; 6] = ["date", "datetime", "datum", "serial", "excel", "oadate"];

/// A time of day, as a share of a day, takes this many decimals or more.
const SERIAL_PLACES: usize = 5;

/// With this many, it can be seen to fall on whole milliseconds, to within [`SERIAL_ROUNDING`].
const EXACT_SERIAL_PLACES: usize = 9;
const SERIAL_ROUNDING: f64 = 0.05;

/// Whole numbers that are this far apart on average may count something shorter than seconds. Each
/// unit is suggested from where it puts the rows 10 ms apart.
const FINE_UNITS: [(f64, &str); 3] =
    [(1e7, "1ns for nanoseconds"), (1e4, "1us for microseconds"), (10.0, "1ms for milliseconds")];

impl Chooser<'_> {
    /// As stamps, unless most of the column's cells are plain numbers.
    pub(super) fn form(&mut self, column: usize, unit: Option<f64>) -> Form {
        let Some(median) = median_count(self.head, column, unit) else { return Form::Stamps };

        let unit = unit.unwrap_or_else(|| self.guess_time_unit(column, median));
        Form::Counts { mark: self.mark(column), unit, epoch: Epoch::of(median, unit) }
    }

    fn guess_time_unit(&mut self, column: usize, median: f64) -> f64 {
        if let Some(unit) = self.unit_in_name(Role::Times, column) {
            return unit;
        }

        let day = DAY as f64;
        let could_be_days = Epoch::of(median, day).is_some();
        let in_days = (could_be_days && looks_like_days(self.head, column)).then_some(day);
        let name = self.name(column);

        if let Some(unit) = Epoch::unit_of(median).or(in_days)
            && let Some(epoch) = Epoch::of(median, unit)
        {
            if !self.head.is_explained(column) {
                self.remarks.note(Note::Counted { column: name, unit, epoch });
            }
            return unit;
        }

        let of_days = could_be_days.then_some("1d for a spreadsheet's dates");
        let hint = fine_unit(&self.head.numbers(column)).or(of_days);
        self.remarks.warn(Warning::TimesTakenAsSeconds { column: name, hint });
        1.0
    }
}

/// The words for a unit below a second, if the times look like counts of one.
fn fine_unit(times: &[f64]) -> Option<&'static str> {
    if times.len() < 2 || times.iter().any(|time| time.fract() != 0.0) {
        return None;
    }

    let first = times.iter().copied().reduce(f64::min)?;
    let last = times.iter().copied().reduce(f64::max)?;
    let gap = (last - first) / (times.len() - 1) as f64;
    FINE_UNITS.into_iter().find(|&(least, _)| gap >= least).map(|(_, words)| words)
}

/// The median of a column's first cells, unless they are stamps.
pub(super) fn median_count(head: &Head, column: usize, unit: Option<f64>) -> Option<f64> {
    let mut numbers = head.numbers(column);
    if 2 * numbers.len() <= head.cells(column).count() {
        return None;
    }
    numbers.sort_by(f64::total_cmp);
    let median = numbers[numbers.len() / 2];

    // Six digits are too often a count to be taken for a date with no time.
    let is_packed = || match Kind::of(head, column) {
        Kind::Date => median > 1e6,
        _ => PACKED_STAMPS.contains(&median) || kind::are_packed_stamps(head, column),
    };
    let has_unit = unit.is_some() || head.unit(column).is_some();
    (has_unit || !is_packed()).then_some(median)
}

/// Whether numbers near 45,000 are days, and not the seconds since midnight or since a restart.
fn looks_like_days(head: &Head, column: usize) -> bool {
    if words(head.name(column)).iter().any(|word| SERIAL_WORDS.contains(&word.as_str())) {
        return true;
    }

    let places = |cell: &[u8]| cell.iter().rev().position(|byte| b".,".contains(byte));
    let most_places = head.cells(column).filter_map(places).max().unwrap_or(0);
    let numbers = head.numbers(column);

    let is_on_millisecond = |number: &f64| {
        let milliseconds = number.fract() * 1e3 * DAY as f64;
        (milliseconds - milliseconds.round()).abs() < SERIAL_ROUNDING
    };
    let are_exact = most_places >= EXACT_SERIAL_PLACES && numbers.iter().all(is_on_millisecond);

    // As seconds, all of these rows would have come within one.
    let are_close = numbers.iter().all(|number| (number - numbers[0]).abs() < 1.0);
    are_exact || (most_places >= SERIAL_PLACES && are_close)
}
