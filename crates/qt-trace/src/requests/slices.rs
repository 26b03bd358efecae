//! A log from numbers that the caller already has.
//!
//! A file's bad row is skipped with a warning. A program's bad number is a bug, so it is an error.

use super::timeline;
use crate::limits::{MAX_ROWS, MAX_SECONDS, is_length};
use crate::message::{Problem, Remarks};
use crate::{Error, Log, Request, Rows};

pub(crate) fn from_slices(arrivals: &[f64], durations: &[f64]) -> Result<Log, Error> {
    let rows = row_count(arrivals.len(), durations.len())?;
    check_arrivals(arrivals)?;
    check_durations(durations)?;

    // Adding 0 turns −0 into 0, which would otherwise be sorted apart.
    let request = |row: usize| Request {
        arrival: arrivals.get(row).map_or(0.0, |arrival| arrival + 0.0),
        duration: durations.get(row).copied().unwrap_or(0.0),
    };
    let mut rows = Rows { requests: (0..rows).map(request).collect(), ..Rows::default() };

    let mut remarks = Remarks::default();
    let tick = timeline::put_in_order(&mut rows, false, &mut remarks);
    rows.count_from_first();
    timeline::warn_of_stray_gap(&rows.requests, None, &mut remarks);

    Ok(Log {
        rows,
        tick,
        has_arrivals: !arrivals.is_empty(),
        has_durations: !durations.is_empty(),
        notes: remarks.notes_in_words(),
        warnings: remarks.warnings_in_words(),
        ..Log::default()
    })
}

fn row_count(arrivals: usize, durations: usize) -> Result<usize, Error> {
    if arrivals > 0 && durations > 0 && arrivals != durations {
        return Err(Problem::UnequalSlices { arrivals, durations }.into());
    }
    match arrivals.max(durations) {
        0 => Err(Problem::EmptyLog.into()),
        rows @ ..=MAX_ROWS => Ok(rows),
        _ => Err(Problem::TooManyRows.into()),
    }
}

fn check_arrivals(arrivals: &[f64]) -> Result<(), Error> {
    if let Some(index) = arrivals.iter().position(|arrival| !arrival.is_finite()) {
        return Err(Problem::ArrivalNotFinite { index, value: arrivals[index] }.into());
    }

    let earliest = arrivals.iter().copied().fold(f64::INFINITY, f64::min);
    if let Some(index) = arrivals.iter().position(|arrival| arrival - earliest >= MAX_SECONDS) {
        return Err(Problem::ArrivalTooLate { index, value: arrivals[index], earliest }.into());
    }
    Ok(())
}

fn check_durations(durations: &[f64]) -> Result<(), Error> {
    if let Some(index) = durations.iter().position(|&duration| !is_length(duration)) {
        return Err(Problem::ImpossibleDuration { index, value: durations[index] }.into());
    }
    Ok(())
}
