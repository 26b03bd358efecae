//! From the chosen columns of each row to a log of requests.
//!
//! One pass over the rows of each file gathers the requests. They are then sorted, cut to the times
//! that were asked for, and counted from the first arrival.

mod details;
mod files;
mod overlap;
mod pass;
mod reading;
mod slices;
mod tick;
mod timeline;

use crate::axis::Axis;
use crate::calendar::Calendar;
use crate::limits::{MAX_SECONDS, MIN_SECONDS};
use crate::message::{CalendarProblem, Note, Problem, Rejects, Remarks};
use crate::{Error, Log, Options, Rows};
pub(crate) use files::File;
use reading::Reading;
pub(crate) use slices::from_slices;

pub(crate) fn read(files: Vec<File>, options: &Options) -> Result<Log, Error> {
    check_units(options)?;
    let calendar = Calendar::new(options)?;

    let mut remarks = Remarks::default();
    let gathered = files::gather(files, options, &mut remarks)?;
    let shape = gathered.shape;
    let Reading { axis, mut rows, rejects, .. } = gathered.readings.settle(options)?;

    let unusable =
        report_skipped([gathered.malformed, rejects], rows.requests.len(), &mut remarks)?;
    if axis.has_passed_midnight() {
        remarks.note(Note::PastMidnight);
    }

    let all_rows = gathered.unmatched_rows + rows.requests.len() as u64;
    let tick = timeline::put_in_order(&mut rows, shape.stamped_at_end, &mut remarks);
    let out_of_bounds = keep_within_bounds(&mut rows, &axis, options)?;
    let out_of_hours = keep_within_calendar(&mut rows, calendar, &axis, options)?;
    let filtered = gathered.unmatched_rows + out_of_bounds + out_of_hours;
    report_filtered(filtered, rows.requests.len(), &mut remarks)?;

    let first_arrival = rows.count_from_first();
    let clock = axis.clock().map(|clock| clock + first_arrival);
    if calendar.is_none() {
        timeline::warn_of_stray_gap(&rows.requests, clock, &mut remarks);
    }
    rows.requests.shrink_to_fit();

    Ok(Log {
        rows,
        format: shape.format,
        has_arrivals: shape.has_arrivals,
        has_durations: shape.has_durations,
        has_unread_times: gathered.has_unread_times,
        details_read: shape.details,
        classes: gathered.details.classes.names,
        stamped_at_end: shape.stamped_at_end,
        clock,
        tick,
        calendar,
        skipped: unusable + gathered.left_by_format as usize,
        unmatched_share: gathered.unmatched_rows as f64 / all_rows as f64,
        notes: remarks.notes_in_words(),
        warnings: remarks.warnings_in_words(),
    })
}

fn check_units(options: &Options) -> Result<(), Error> {
    for unit in [options.time_unit, options.duration_unit].into_iter().flatten() {
        if !(MIN_SECONDS..=MAX_SECONDS).contains(&unit) {
            return Err(Problem::ImpossibleUnit { unit }.into());
        }
    }
    Ok(())
}

/// Warns of the rows that could not be used, and counts them. They may not outnumber those `used`.
fn report_skipped(
    all_rejects: [Rejects; 2],
    used: usize,
    remarks: &mut Remarks,
) -> Result<usize, Error> {
    let mut skipped = 0;
    for rejects in all_rejects {
        skipped += rejects.rows();
        remarks.warn_of_skipped(rejects);
    }

    match usize::try_from(skipped) {
        Ok(skipped) if skipped <= used => Ok(skipped),
        _ => {
            let warnings = std::mem::take(&mut remarks.warnings);
            Err(Problem::MostRowsUnusable { warnings }.into())
        }
    }
}

/// Drops the sorted rows that arrive before `from`, or at `to` or later, and counts them.
fn keep_within_bounds(rows: &mut Rows, axis: &Axis, options: &Options) -> Result<u64, Error> {
    let Some(span) = timeline::span(&rows.requests).filter(|_| options.is_bounded()) else {
        return Ok(0);
    };
    let bound = |option: &'static str, text: &Option<String>| match text {
        None => Ok(None),
        Some(text) => match axis.bound(text, &span) {
            Ok(time) => Ok(Some(time)),
            Err(fault) => Err(Error::from(Problem::Bound { option, text: text.clone(), fault })),
        },
    };
    let from = bound("from", &options.from)?.unwrap_or(f64::MIN);
    let to = bound("to", &options.to)?.unwrap_or(f64::MAX);

    Ok(rows.retain(|request, _| (from..to).contains(&request.arrival)) as u64)
}

/// Drops the rows that arrive on other days or at other hours, and counts them.
fn keep_within_calendar(
    rows: &mut Rows,
    calendar: Option<Calendar>,
    axis: &Axis,
    options: &Options,
) -> Result<u64, Error> {
    let Some(calendar) = calendar.filter(|_| !rows.requests.is_empty()) else { return Ok(0) };

    let origin = axis.clock().ok_or(CalendarProblem::NoClock)?;
    if options.days.is_some() && !axis.knows_dates() {
        return Err(CalendarProblem::NoDates.into());
    }
    Ok(rows.retain(|request, _| calendar.keeps(origin + request.arrival)) as u64)
}

/// Notes the rows that the filters left out. Some row must have been `kept`.
fn report_filtered(filtered: u64, kept: usize, remarks: &mut Remarks) -> Result<(), Error> {
    match (kept, filtered) {
        (0, 0) => {
            let remarks = [remarks.notes_in_words(), remarks.warnings_in_words()].concat();
            return Err(Problem::NoRequests { remarks }.into());
        }
        (0, rows) => return Err(Problem::AllFiltered { rows }.into()),
        (_, 0) => (),
        (_, rows) => remarks.note(Note::Filtered { rows }),
    }
    Ok(())
}
