//! How the rows of a series are named: by their labels, by the clock, or by the time elapsed.

use qt_model::trace::format_clock;
use qt_model::{Answer, Row};

use crate::digits;
use crate::page::Side;
use crate::unit::{DAY, HOUR, MINUTE, Unit};

/// The units of an elapsed time, from the largest.
const UNITS: [Unit; 6] = [
    Unit { suffix: " d", scale: 1.0 / DAY },
    Unit { suffix: " h", scale: 1.0 / HOUR },
    Unit { suffix: " min", scale: 1.0 / MINUTE },
    Unit { suffix: " s", scale: 1.0 },
    Unit { suffix: " ms", scale: 1e3 },
    Unit { suffix: " us", scale: 1e6 },
];

/// A number within this of a whole one is that number.
const ROUNDING: f64 = 1e-6;

/// The digits of the end of a span that was not typed, but is that of a log.
const DIGITS_OF_AN_END: usize = 6;

pub(super) enum RowTimes {
    Labels,
    /// From what the clock reads at time 0. Days are numbered if there are several.
    Clock {
        start: f64,
        has_days: bool,
    },
    Elapsed(Unit),
}

impl RowTimes {
    pub fn of(answer: &Answer) -> Self {
        let rows = &answer.series;
        let starts_are_whole = |scale: f64| rows.iter().all(|row| is_whole(row.from * scale));
        let length = rows.first().map_or(0.0, |first| first.to - first.from);
        let end = rows.last().map_or(0.0, |last| last.to);

        if rows.iter().all(|row| row.label.is_some()) {
            return Self::Labels;
        }
        if let Some(start) = answer.timeline.clock
            && (MINUTE..DAY).contains(&length)
            && starts_are_whole(1.0)
        {
            return Self::Clock { start, has_days: start.rem_euclid(DAY) + end > DAY };
        }
        if !answer.timed {
            return Self::Elapsed(Unit::NONE);
        }

        // The largest unit that the rows are whole in; or else that they are at least one of.
        let mut short_enough =
            UNITS.into_iter().filter(|unit| length * unit.scale >= 1.0 - ROUNDING);
        let whole = short_enough.clone().take(2).find(|unit| is_whole(length * unit.scale));
        Self::Elapsed(whole.or(short_enough.next()).unwrap_or(UNITS[UNITS.len() - 1]))
    }

    pub fn header(&self) -> Vec<String> {
        match self {
            Self::Labels => vec!["interval".into()],
            Self::Clock { .. } | Self::Elapsed(_) => vec!["from".into(), "to".into()],
        }
    }

    pub fn side(&self) -> Side {
        if matches!(self, Self::Labels) { Side::Left } else { Side::Right }
    }

    pub fn cells(&self, row: &Row) -> Vec<String> {
        match *self {
            Self::Labels => Vec::from_iter(row.label.clone()),

            Self::Clock { start, has_days } => {
                let day = ((start.rem_euclid(DAY) + row.from) / DAY).floor() + 1.0;
                let day = if has_days { format!("day {day} ") } else { String::new() };

                let [from, to] = [row.from, row.to].map(|time| format_clock(start + time, false));
                vec![day + &from, to]
            }

            Self::Elapsed(Unit { suffix, scale }) => {
                let text = |time: f64| {
                    let number = qt_model::rounded(time * scale, DIGITS_OF_AN_END);
                    format!("{}{suffix}", number.parse().map_or(number, digits::typed))
                };
                vec![text(row.from), text(row.to)]
            }
        }
    }
}

fn is_whole(number: f64) -> bool {
    (number - number.round()).abs() < ROUNDING
}
