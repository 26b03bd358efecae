//! The pass over the rows.

use std::io::Read;

use csv::ByteRecord;

use crate::columns::{Arrivals, Chooser, Durations, Kind, Lengths};
use crate::error::Rejects;
use crate::filter::Condition;
use crate::table::{Table, cell};
use crate::times::{Axis, Form};
use crate::{DateOrder, Error, Expect, Log, Options, Request};

pub(crate) const MAX_ROWS: usize = 200_000_000;

/// No time or duration is longer than this many seconds.
pub(crate) const AGES: f64 = 1e15;

/// The rows under one order of day and month.
#[derive(Clone)]
struct Reading {
    axis: Axis,
    requests: Vec<Request>,
    rejects: Rejects,
    /// The sum of the gaps so far.
    elapsed: f64,
}

pub(crate) fn read(bytes: Box<dyn Read + '_>, options: &Options) -> Result<Log, Error> {
    if let Some(unit) = [options.time_unit, options.duration_unit]
        .into_iter()
        .flatten()
        .find(|unit| !(1e-15..=AGES).contains(unit))
    {
        return Err(Error::Invalid(format!(
            "a unit of {unit} s is not possible: give one above 0, such as 1ms"
        )));
    }
    let named: Vec<&String> = options
        .time_columns
        .iter()
        .chain(
            [&options.gap_column, &options.duration_column, &options.end_column]
                .into_iter()
                .flatten(),
        )
        .collect();
    let (head, mut table) = Table::open(bytes, options, &named)?;
    let mut chooser = Chooser { head: &head, notes: head.notes.clone(), warnings: Vec::new() };
    let (arrivals, durations) = chooser.choose(options)?;
    let Chooser { mut notes, mut warnings, .. } = chooser;
    let conditions = options
        .conditions
        .iter()
        .map(|text| Condition::new(text, &head))
        .collect::<Result<Vec<_>, _>>()?;
    let form = match (arrivals, durations) {
        (Some(Arrivals::Times { form, .. }), Some(_)) => form,
        (_, None) if options.stamped_at_end => {
            return Err(Error::Invalid("a log stamped at completion needs durations".into()));
        }
        (Some(Arrivals::Times { form, .. }), None) => form,
        (_, Some(Durations::Ends(_))) => {
            return Err(Error::Invalid("an end column needs a column of start times".into()));
        }
        _ => Form::Count { mark: crate::number::Mark::POINT, unit: 1.0, epoch: false },
    };
    let start = |order| Reading {
        axis: Axis::new(form, order),
        requests: Vec::new(),
        rejects: Rejects::default(),
        elapsed: 0.0,
    };
    let mut reading = start(options.date_order.unwrap_or(DateOrder::DayFirst));
    // Until a date settles the order of day and month, the rows are read both ways.
    let mut other =
        (options.date_order.is_none() && form == Form::Clock).then(|| start(DateOrder::MonthFirst));
    let (mut filtered, mut malformed) = (0_usize, Rejects::default());
    table.for_each(&head, &mut malformed, |line, record| {
        if !conditions
            .iter()
            .all(|condition| condition.holds(cell(record, condition.column()), &head))
        {
            filtered += 1;
            if let Some(Arrivals::Gaps(gaps)) = arrivals {
                reading.elapsed +=
                    length(record, gaps).filter(|gap| (0.0..AGES).contains(gap)).unwrap_or(0.0);
            }
            return Ok(());
        }
        let dated = reading.add(record, line, arrivals, durations);
        if other.is_some()
            && let Some(mut second) = other.take()
        {
            match (dated, second.add(record, line, arrivals, durations)) {
                (false, true) => reading = second,
                (true, false) => (),
                (true, true) if !second.axis.by_order && !could_be_reordered(record, arrivals) => {}
                _ => other = Some(second),
            }
        }
        if reading.requests.len() > MAX_ROWS {
            return Err(Error::Invalid(format!("the log has more than {MAX_ROWS} rows; split it")));
        }
        Ok(())
    })?;
    let bounded = options.from.is_some() || options.to.is_some();
    if other
        .is_some_and(|other| other.axis.by_order && (bounded || other.requests != reading.requests))
    {
        return Err(Error::Invalid("the dates could be day-first or month-first; say which with --date-order dmy or --date-order mdy".into()));
    }
    let Reading { axis, mut requests, rejects, .. } = reading;
    let skipped = rejects.count() + malformed.count();
    warnings.extend(malformed.messages().into_iter().chain(rejects.messages()));
    if skipped > requests.len() {
        return Err(Error::Invalid(format!(
            "most rows cannot be used; check the columns. {}",
            warnings.join("; ")
        )));
    }
    if axis.midnights != 0 {
        notes.push("the times have no dates, and were taken to run past midnight".into());
    }
    if options.stamped_at_end {
        requests.iter_mut().for_each(|request| request.arrival -= request.duration);
    }
    if !requests.is_sorted_by(|a, b| a.arrival <= b.arrival) {
        requests.sort_by(|a, b| a.arrival.total_cmp(&b.arrival));
        notes.push("the rows were put in order of arrival".into());
    }
    if let (Some(first), Some(last)) = (requests.first(), requests.last()) {
        let ends = (first.arrival, last.arrival);
        let bound = |name, text: &Option<String>, default| {
            text.as_ref().map_or(Ok(default), |text| axis.bound(name, text, ends))
        };
        let (kept, all) = (
            bound("from", &options.from, f64::MIN)?..bound("to", &options.to, f64::MAX)?,
            requests.len(),
        );
        requests.retain(|request| kept.contains(&request.arrival));
        filtered += all - requests.len();
    }
    let Some(first) = requests.first().map(|request| request.arrival) else {
        return Err(Error::Invalid(match filtered {
            0 => "the log has no rows".into(),
            _ => format!(
                "none of the {filtered} rows passes the filters (from, to, where); loosen them"
            ),
        }));
    };
    if filtered > 0 {
        notes.push(format!("the filters left out {filtered} rows"));
    }
    requests.iter_mut().for_each(|request| request.arrival -= first);
    requests.shrink_to_fit();
    let (has_arrivals, has_durations, clock) =
        (arrivals.is_some(), durations.is_some(), axis.clock().map(|clock| clock + first));
    let has_unread_times = options.expect == Expect::Durations
        && (has_arrivals
            || (0..head.names.len()).any(|at| {
                matches!(head.kind(at), Kind::Moment | Kind::Date | Kind::Clock | Kind::Rising)
            }));
    let mut log = Log {
        requests,
        has_arrivals,
        has_durations,
        has_unread_times,
        clock,
        skipped,
        notes,
        warnings,
    };
    log.warnings.extend(stray_times(&log));
    Ok(log)
}

/// A warning if one gap is most of a log, as when a row's clock was not set.
pub(crate) fn stray_times(log: &Log) -> Option<String> {
    let (at, gap) = log.gaps().enumerate().find(|gap| gap.1 > log.span() / 2.0)?;
    let (before, rows) = (at + 1, log.requests.len());
    let shown = |row: usize| {
        let time = log.requests[row].arrival;
        log.clock.map_or(format!("{time:.0} s"), |clock| crate::format_clock(clock + time, true))
    };
    (rows >= 30).then(|| {
        format!(
            "one gap, from {} to {}, is {:.0}% of the log's span, with {before} of the {rows} rows before it; it lowers the mean rate, so keep one side with --from or --to",
            shown(at), shown(before), 100.0 * gap / log.span()
        )
    })
}

/// Whether the row's date starts with one or two digits, as a day or a month does.
fn could_be_reordered(record: &ByteRecord, arrivals: Option<Arrivals>) -> bool {
    let Some(Arrivals::Times { date, column, .. }) = arrivals else { return false };
    let text = cell(record, date.unwrap_or(column));
    let text = &text[text.iter().position(u8::is_ascii_digit).unwrap_or(0)..];
    let count = crate::number::digits(text).1;
    count <= 2 && matches!(text[count..], [b'/' | b'-' | b' ', b'0'..=b'9', ..])
}

#[inline(always)]
fn length(record: &ByteRecord, Lengths { column, mark, unit }: Lengths) -> Option<f64> {
    mark.duration(cell(record, column), unit)
}

impl Reading {
    /// Takes or rejects a row, and says whether its times could be read.
    #[inline(always)]
    fn add(
        &mut self,
        record: &ByteRecord,
        line: u64,
        arrivals: Option<Arrivals>,
        durations: Option<Durations>,
    ) -> bool {
        let mut reject = |reason, column| self.rejects.add(reason, line, cell(record, column));
        let arrival = match arrivals {
            None => 0.0,
            Some(Arrivals::Times { date, column, .. }) => {
                let time =
                    self.axis.read(date.map(|date| cell(record, date)), cell(record, column));
                let Some(time) = time.filter(|time| time.abs() < AGES) else {
                    reject("the time cannot be read", column);
                    return false;
                };
                time
            }
            Some(Arrivals::Gaps(gaps)) => {
                let Some(gap) = length(record, gaps).filter(|gap| (0.0..AGES).contains(gap)) else {
                    reject("the gap is not a length of time", gaps.column);
                    return false;
                };
                self.elapsed += gap;
                self.elapsed
            }
        };
        let (duration, column) = match durations {
            None => (Some(0.0), 0),
            Some(Durations::Lengths(lengths)) => (length(record, lengths), lengths.column),
            Some(Durations::Ends(column)) => {
                (self.axis.until(arrival, cell(record, column)), column)
            }
        };
        match duration {
            Some(duration) if (0.0..AGES).contains(&duration) => {
                self.requests.push(Request { arrival, duration })
            }
            Some(duration) if duration < 0.0 => reject("the duration is negative", column),
            _ => reject("the duration cannot be read", column),
        }
        duration.is_some() || !matches!(durations, Some(Durations::Ends(_)))
    }
}
