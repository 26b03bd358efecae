//! From the chosen columns of each row to a log of requests.
//!
//! One pass over the rows gathers the requests in the order of the file. They are then sorted, cut
//! to the times that were asked for, and counted from the first arrival.

mod condition;
mod pass;
mod reading;
mod slices;
mod timeline;

use crate::axis::Axis;
use crate::bytes::Source;
use crate::columns::{Chooser, Columns, Kind};
use crate::limits::{MAX_SECONDS, MIN_SECONDS};
use crate::message::{Note, Problem, Rejects, Remarks};
use crate::table::{Head, Table};
use crate::{Error, Expect, Log, Options, Request};
use pass::Pass;
use reading::Reading;
pub(crate) use slices::from_slices;

pub(crate) fn read(source: Source, options: &Options) -> Result<Log, Error> {
    check_units(options)?;

    let mut remarks = Remarks::default();
    let Table { head, mut body } =
        Table::open(source, options, &options.named_columns(), &mut remarks)?;
    let columns = Columns::choose(&mut Chooser { head: &head, remarks: &mut remarks }, options)?;

    let mut pass = Pass::new(&head, columns, options)?;
    body.visit_rows(|row| pass.visit(row))?;
    let unmatched = pass.unmatched_rows;
    let Reading { axis, mut requests, rejects, .. } = pass.into_reading(options)?;

    let skipped = report_skipped([body.malformed, rejects], requests.len(), &mut remarks)?;
    if axis.has_passed_midnight() {
        remarks.note(Note::PastMidnight);
    }

    if options.stamped_at_end {
        timeline::move_to_starts(&mut requests);
    }
    timeline::sort(&mut requests, &mut remarks);
    let out_of_bounds = keep_within_bounds(&mut requests, &axis, options)?;
    report_filtered(unmatched + out_of_bounds, requests.len(), &mut remarks)?;

    let first_arrival = timeline::count_from_first(&mut requests);
    let clock = axis.clock().map(|clock| clock + first_arrival);
    timeline::warn_of_stray_gap(&requests, clock, &mut remarks);
    requests.shrink_to_fit();

    Ok(Log {
        requests,
        has_arrivals: columns.arrivals.is_some(),
        has_durations: columns.durations.is_some(),
        has_unread_times: options.expect == Expect::Durations && has_times(&head, &columns),
        clock,
        skipped,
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

/// Drops the sorted requests that arrive before `from`, or at `to` or later, and counts them.
fn keep_within_bounds(
    requests: &mut Vec<Request>,
    axis: &Axis,
    options: &Options,
) -> Result<u64, Error> {
    let Some(span) = timeline::span(requests) else { return Ok(0) };
    let bound = |option: &'static str, text: &Option<String>| match text {
        None => Ok(None),
        Some(text) => match axis.bound(text, &span) {
            Ok(time) => Ok(Some(time)),
            Err(fault) => Err(Error::from(Problem::Bound { option, text: text.clone(), fault })),
        },
    };
    let from = bound("from", &options.from)?.unwrap_or(f64::MIN);
    let to = bound("to", &options.to)?.unwrap_or(f64::MAX);

    let all = requests.len();
    requests.retain(|request| (from..to).contains(&request.arrival));
    Ok((all - requests.len()) as u64)
}

/// Notes the rows that the filters left out. Some row must have been `kept`.
fn report_filtered(filtered: u64, kept: usize, remarks: &mut Remarks) -> Result<(), Error> {
    match (kept, filtered) {
        (0, 0) => return Err(Problem::EmptyLog.into()),
        (0, rows) => return Err(Problem::AllFiltered { rows }.into()),
        (_, 0) => (),
        (_, rows) => remarks.note(Note::Filtered { rows }),
    }
    Ok(())
}

/// Whether arrivals were read, or some column looks as if they could have been.
fn has_times(head: &Head, columns: &Columns) -> bool {
    columns.arrivals.is_some()
        || head.columns().any(|column| Kind::of(head, column).could_be_times())
}
