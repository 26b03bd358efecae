//! A log from numbers that the caller already has.

use crate::read::{AGES, MAX_ROWS, stray_times};
use crate::{Error, Log, Request};

pub(crate) fn log(arrivals: &[f64], durations: &[f64]) -> Result<Log, Error> {
    let rows = row_count(arrivals, durations)?;
    let first = first_arrival(arrivals)?;
    check_durations(durations)?;

    let request = |row: usize| Request {
        arrival: arrivals.get(row).copied().unwrap_or(0.0) + 0.0,
        duration: durations.get(row).copied().unwrap_or(0.0),
    };
    let mut log = Log {
        requests: (0..rows).map(request).collect(),
        has_arrivals: !arrivals.is_empty(),
        has_durations: !durations.is_empty(),
        ..Log::default()
    };

    if !arrivals.is_sorted() {
        log.requests.sort_by(|a, b| a.arrival.total_cmp(&b.arrival));
        log.notes.push("the rows were put in order of arrival".into());
    }
    for request in &mut log.requests {
        request.arrival -= first;
    }
    log.warnings.extend(stray_times(&log));
    Ok(log)
}

fn row_count(arrivals: &[f64], durations: &[f64]) -> Result<usize, Error> {
    let rows = arrivals.len().max(durations.len());
    if rows == 0 {
        return Err(Error::Invalid("the log has no rows".into()));
    }
    if !arrivals.is_empty() && !durations.is_empty() && arrivals.len() != durations.len() {
        return Err(Error::Invalid(format!(
            "there are {} arrivals and {} durations; give as many of each, or leave one empty",
            arrivals.len(),
            durations.len()
        )));
    }
    if rows > MAX_ROWS {
        return Err(Error::Invalid(format!("the log has more than {MAX_ROWS} rows; split it")));
    }
    Ok(rows)
}

/// The earliest arrival, or 0 if there is none.
fn first_arrival(arrivals: &[f64]) -> Result<f64, Error> {
    if let Some(index) = arrivals.iter().position(|arrival| !arrival.is_finite()) {
        return Err(Error::Invalid(format!(
            "arrivals[{index}] is {:?}, but must be a finite number of seconds",
            arrivals[index]
        )));
    }

    let first = arrivals.iter().copied().reduce(f64::min).unwrap_or(0.0);
    if let Some(index) = arrivals.iter().position(|arrival| arrival - first >= AGES) {
        return Err(Error::Invalid(format!(
            "arrivals[{index}] is {:?}, but must be less than {AGES:e} s after the earliest, \
             {first:?}; give the times in seconds",
            arrivals[index]
        )));
    }
    Ok(first)
}

fn check_durations(durations: &[f64]) -> Result<(), Error> {
    match durations.iter().position(|duration| !(0.0..AGES).contains(duration)) {
        None => Ok(()),
        Some(index) => Err(Error::Invalid(format!(
            "durations[{index}] is {:?}, but must be a number of seconds from 0 to below {AGES:e}",
            durations[index]
        ))),
    }
}
