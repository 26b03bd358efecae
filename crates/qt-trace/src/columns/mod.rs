//! From a table's head to the columns that a log is read from.
//!
//! It takes three steps. `kind` says what each column's first cells could be, and `names` what its
//! name says. `search` gives each role to the column that was named for it, or to the one that
//! fits. `chooser` and `form` then settle how each of those is read: its decimal mark and its unit.

mod chooser;
mod details;
mod form;
mod kind;
mod names;
mod search;
mod tokens;

use crate::axis::Form;
use crate::cell::{MINUTE, Mark};
use crate::format::Row;
use crate::message::{Note, Problem, Remarks, Role, Warning};
use crate::{Error, Options};
pub(crate) use chooser::Chooser;
pub(crate) use details::{DetailColumns, Waits, Widths};
pub(crate) use kind::{Kind, habits};
pub(crate) use names::{HANDLING_WORDS, SURE_HANDLING_WORDS, VOLUME_WORDS};
use search::Picked;
pub(crate) use tokens::TokenColumns;

/// Where each part of a request is in a row, and how it is written.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Columns {
    pub arrivals: Option<Arrivals>,
    pub durations: Option<Durations>,
    pub details: DetailColumns,
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Arrivals {
    Times(Times),
    Gaps(Lengths),
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Durations {
    Lengths(Lengths),
    /// A column of end times, written as the arrival times are.
    Ends {
        column: usize,
        date_column: Option<usize>,
    },
}

/// A column of times, perhaps with their dates in another.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Times {
    pub column: usize,
    pub date_column: Option<usize>,
    pub form: Form,
}

/// A column of lengths of time.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Lengths {
    pub column: usize,
    mark: Mark,
    /// The seconds that a plain 1 stands for.
    unit: f64,
    /// `3:09` is hours and minutes.
    starts_with_hours: bool,
}

impl Lengths {
    #[inline(always)]
    pub fn seconds(self, row: &Row) -> Option<f64> {
        let cell = row.cell(self.column);
        let seconds = self.mark.duration(cell, self.unit)?;

        let is_in_minutes =
            self.starts_with_hours && cell.iter().filter(|&&byte| byte == b':').count() == 1;
        Some(if is_in_minutes { MINUTE as f64 * seconds } else { seconds })
    }
}

impl Columns {
    /// `wait_unit` is that of the log's format, if it has one.
    pub fn choose(
        chooser: &mut Chooser,
        options: &Options,
        wait_unit: Option<f64>,
    ) -> Result<Self, Error> {
        let mut details = DetailColumns::choose(chooser, options, wait_unit)?;
        let picked = search::pick(chooser, options, &details)?;
        details.waits = details.waits.or(picked.start.map(|column| Waits::Starts { column }));

        let arrivals = arrivals(&picked, chooser, options.time_unit)?;
        if details.tokens.is_some_and(|it| it.is_measured()) {
            trust_seconds(chooser.remarks);
        }

        let durations = match details.tokens {
            // A language model's latencies are no service times, but do lead back to the arrivals.
            Some(it) => it.latency.filter(|_| options.stamped_at_end).map(Durations::Lengths),
            None => durations(&picked, chooser, options.duration_unit)?,
        };
        Ok(Self { arrivals, durations, details })
    }

    /// The column of arrival times, unless the log has gaps or nothing in its place.
    pub fn times(&self) -> Option<Times> {
        match self.arrivals {
            Some(Arrivals::Times(times)) => Some(times),
            Some(Arrivals::Gaps(_)) | None => None,
        }
    }

    pub fn form(&self) -> Form {
        self.times().map_or(Form::SECONDS, |times| times.form)
    }

    /// The columns whose cells become numbers.
    pub fn used(&self) -> Vec<usize> {
        let arrivals = self.arrivals.map(|arrivals| match arrivals {
            Arrivals::Times(times) => [Some(times.column), times.date_column],
            Arrivals::Gaps(gaps) => [Some(gaps.column), None],
        });
        let durations = self.durations.map(|durations| match durations {
            Durations::Lengths(lengths) => [Some(lengths.column), None],
            Durations::Ends { column, date_column } => [Some(column), date_column],
        });
        let of_tokens = self.details.tokens.iter().flat_map(TokenColumns::taken);

        [arrivals, durations].into_iter().flatten().flatten().flatten().chain(of_tokens).collect()
    }

    pub fn has_ends(&self) -> bool {
        matches!(self.durations, Some(Durations::Ends { .. }))
    }
}

/// A measured run would not fit if its times were in another unit, so that guess needs only a note.
fn trust_seconds(remarks: &mut Remarks) {
    for warning in std::mem::take(&mut remarks.warnings) {
        match warning {
            Warning::TimesTakenAsSeconds { column, .. } => {
                remarks.note(Note::TakenAsSeconds { role: Role::Times, column });
            }
            other => remarks.warn(other),
        }
    }
}

fn arrivals(
    picked: &Picked,
    chooser: &mut Chooser,
    unit: Option<f64>,
) -> Result<Option<Arrivals>, Error> {
    let arrivals = match (picked.times.as_slice(), picked.gap) {
        ([], None) => return Ok(None),
        ([], Some(column)) => Arrivals::Gaps(chooser.lengths(Role::Gaps, column, unit)),
        (&[column], None) => {
            Arrivals::Times(Times { column, date_column: None, form: chooser.form(column, unit) })
        }
        (&[mut date, mut time], None) => {
            if Kind::of(chooser.head, date) == Kind::TimeOfDay {
                std::mem::swap(&mut date, &mut time);
            }
            Arrivals::Times(Times { column: time, date_column: Some(date), form: Form::Stamps })
        }
        _ => return Err(Problem::TooManyTimeColumns.into()),
    };
    Ok(Some(arrivals))
}

fn durations(
    picked: &Picked,
    chooser: &mut Chooser,
    unit: Option<f64>,
) -> Result<Option<Durations>, Error> {
    let durations = match (picked.duration, picked.end) {
        (None, None) => return Ok(None),
        (Some(column), None) => Durations::Lengths(chooser.lengths(Role::Durations, column, unit)),
        (None, Some(column)) => Durations::Ends { column, date_column: picked.end_date },
        (Some(_), Some(_)) => return Err(Problem::DurationsAndEnds.into()),
    };
    Ok(Some(durations))
}
