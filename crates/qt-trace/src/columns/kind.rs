//! What a column could be, by its first cells. Most of them decide, so a few may be damaged.

use std::ops::Range;

use crate::cell::{DateOrder, Stamp, StampReader, epoch_unit};
use crate::table::Head;

/// The days since 1970 of a date that is written as digits alone: up to the year 2106.
const RECENT_DAYS: Range<i64> = 0..50_000;

/// Times since 1970 lie within this share of each other, which is years. Sizes and ids need not.
const EPOCH_SPREAD: f64 = 0.1;

/// A column of times rises at least this often for each fall: a log may be a little out of order.
const RISES_PER_FALL: usize = 10;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    /// A date with its time of day, or a time since 1970.
    Moment,
    Date,
    /// A time of day, or a duration written like one.
    TimeOfDay,
    /// Plain numbers that seldom fall.
    Rising,
    /// 1, 2, 3, …
    Counter,
    /// Any other numbers or lengths of time.
    Length,
    /// None of these: text, no values at all, or half or more of the cells unreadable.
    Other,
}

impl Kind {
    pub fn of(head: &Head, column: usize) -> Self {
        let cells = head.cells(column).count();
        let is_most = |count: usize| 2 * count > cells;
        let stamps = stamps(head, column);
        let numbers = head.numbers(column);

        // Digits alone are a date only if they all are, and of our own age.
        let could_be_numbers = is_most(numbers.len());
        let are_all_dates = stamps.len() >= numbers.len() && stamps.iter().all(is_recent);
        if is_most(stamps.len()) && (!could_be_numbers || are_all_dates) {
            return Self::of_stamps(&stamps);
        }

        if is_most(count_times_since_1970(&numbers)) {
            return Self::Moment;
        }
        if could_be_numbers && counts_up(&numbers) {
            return Self::Counter;
        }
        if could_be_numbers && rises(&numbers) {
            return Self::Rising;
        }

        let mark = head.guess_mark(column).mark;
        let lengths = head.cells(column).filter_map(|cell| mark.duration(cell, 1.0)).count();
        if is_most(lengths) { Self::Length } else { Self::Other }
    }

    fn of_stamps(stamps: &[Stamp]) -> Self {
        let undated = stamps.iter().filter(|stamp| stamp.day.is_none()).count();
        if 2 * undated > stamps.len() {
            Self::TimeOfDay
        } else if stamps.iter().any(|stamp| stamp.day.is_some() && stamp.time.is_some()) {
            Self::Moment
        } else {
            Self::Date
        }
    }

    /// Whether such a column could say when requests arrived.
    pub fn could_be_times(self) -> bool {
        matches!(self, Self::Moment | Self::Date | Self::TimeOfDay | Self::Rising)
    }
}

/// The cells that are stamps, with day and month in either order.
fn stamps(head: &Head, column: usize) -> Vec<Stamp> {
    let mut readers = DateOrder::USUAL.map(StampReader::new);
    let read = |cell| readers.iter_mut().find_map(|reader| reader.read(cell));
    head.cells(column).filter_map(read).collect()
}

fn is_recent(stamp: &Stamp) -> bool {
    stamp.day.is_some_and(|day| RECENT_DAYS.contains(&day))
}

fn count_times_since_1970(numbers: &[f64]) -> usize {
    let Some(middle) = numbers.get(numbers.len() / 2) else { return 0 };
    let is_time =
        |number: f64| epoch_unit(number).is_some() && (number / middle - 1.0).abs() < EPOCH_SPREAD;
    numbers.iter().filter(|&&number| is_time(number)).count()
}

fn steps(numbers: &[f64]) -> impl Iterator<Item = f64> {
    numbers.windows(2).map(|pair| pair[1] - pair[0])
}

/// One step of 1 may be chance, so it takes two.
fn counts_up(numbers: &[f64]) -> bool {
    numbers.len() > 2 && steps(numbers).all(|step| step == 1.0)
}

fn rises(numbers: &[f64]) -> bool {
    let rises = steps(numbers).filter(|&step| step > 0.0).count();
    let falls = steps(numbers).filter(|&step| step < 0.0).count();
    rises > 0 && rises >= RISES_PER_FALL * falls
}
