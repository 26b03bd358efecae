//! A planner's table of intervals, volumes and handling times.

use std::io::Read;

use csv::ByteRecord;

use crate::columns::{Chooser, Kind};
use crate::error::{Rejects, quote};
use crate::table::{Head, Table, cell};
use crate::times::{Axis, Form};
use crate::{DateOrder, Error, Options};

const DAY: f64 = 86_400.0;

/// One row of a forecast.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Interval {
    /// The interval as the table writes it.
    pub label: String,
    /// Seconds after the start of the first interval, if the labels are times.
    pub start: Option<f64>,
    /// The arrivals expected in it.
    pub volume: f64,
    /// Their mean duration in seconds, if the table has one.
    pub handling_time: Option<f64>,
}

/// The traffic expected in each interval of a day or a week.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Forecast {
    /// The intervals, in the order of the table.
    pub intervals: Vec<Interval>,
    /// What was found or decided while reading.
    pub notes: Vec<String>,
    /// Guesses that may be wrong.
    pub warnings: Vec<String>,
}

impl Forecast {
    /// Reads a table in any format that a log may have. The options' time and duration columns name
    /// the interval and the handling time. A row that cannot be used is an error: it would be a hole
    /// in the plan. A row of totals is left out.
    pub fn read(
        bytes: impl Read,
        options: &Options,
        volume_column: Option<&str>,
    ) -> Result<Self, Error> {
        let (head, mut table) = Table::open(Box::new(bytes), options, &[])?;
        let mut chooser = Chooser { head: &head, notes: head.notes.clone(), warnings: Vec::new() };
        let (times, volume, handling) = columns(&mut chooser, options, volume_column)?;
        let (mark, handling) = (
            chooser.mark(volume),
            handling.map(|at| chooser.lengths(at, options.duration_unit, "--duration-unit")),
        );
        let orders = options
            .date_order
            .map_or(vec![DateOrder::DayFirst, DateOrder::MonthFirst], |order| vec![order]);
        let mut readings: Vec<_> = orders
            .into_iter()
            .map(|order| (Axis::new(Form::Clock, order), Some(Vec::new())))
            .collect();
        let (mut record, mut rejects, mut intervals) =
            (ByteRecord::new(), Rejects::default(), Vec::new());
        while let Some(line) = table.next(&mut record, &head, &mut rejects)? {
            let label = times
                .iter()
                .map(|&at| head.decode(cell(&record, at)))
                .collect::<Vec<_>>()
                .join(" ");
            let is_total = |word: &str| ["total", "totals", "subtotal", "sum"].contains(&word);
            if label.to_lowercase().split(|c: char| !c.is_alphabetic()).any(is_total) {
                chooser.notes.push(format!("line {line} is a total, and was left out"));
                continue;
            }
            let refuse = |what: &str, at, least: &str| {
                Error::Invalid(format!(
                    "line {line}: the {what} is {}, but must be a number {least}",
                    quote(cell(&record, at))
                ))
            };
            let count =
                mark.number(cell(&record, volume)).filter(|count| (0.0..1e15).contains(count));
            let count = count.ok_or_else(|| refuse("volume", volume, "of 0 or more"))?;
            let handling_time = handling.filter(|_| count > 0.0).map(|lengths| {
                let time = lengths.mark.duration(cell(&record, lengths.column), lengths.unit);
                time.filter(|time| (1e-15..1e15).contains(time))
                    .ok_or_else(|| refuse("handling time", lengths.column, "above 0"))
            });
            // `09:00-09:30` starts at nine: its end is not an offset from UTC.
            let last = cell(&record, times[times.len() - 1]);
            let end = last
                .iter()
                .position(|&byte| byte == b':')
                .filter(|&at| at <= 2)
                .and_then(|_| last.iter().position(|byte| b"-\xe2".contains(byte)));
            for (axis, starts) in &mut readings {
                let start = axis.read(
                    times.get(1).map(|_| cell(&record, times[0])),
                    last[..end.unwrap_or(last.len())].trim_ascii(),
                );
                *starts = starts.take().zip(start).map(|(mut starts, start): (Vec<f64>, f64)| {
                    let dated = axis.has_dates();
                    starts.push(if dated { start } else { on_its_day(start, &starts) });
                    starts
                });
            }
            intervals.push(Interval {
                label,
                start: None,
                volume: count,
                handling_time: handling_time.transpose()?,
            });
            if intervals.len() > 100_000 {
                return Err(Error::Invalid(
                    "the forecast has more than 100000 intervals; split it".into(),
                ));
            }
        }
        if let Some(message) = rejects.messages().first() {
            return Err(Error::Invalid(format!(
                "{}; mend it",
                message.replace("skipped", "found malformed")
            )));
        }
        let readings: Vec<Vec<f64>> =
            readings.into_iter().filter_map(|reading| reading.1).collect();
        if readings.len() == 2 && readings[0] != readings[1] {
            return Err(Error::Invalid("the dates could be day-first or month-first; say which with --date-order dmy or --date-order mdy".into()));
        }
        intervals
            .iter_mut()
            .zip(readings.into_iter().take(1).flatten())
            .for_each(|(interval, start)| interval.start = Some(start));
        Ok(Self { intervals, notes: chooser.notes, warnings: chooser.warnings })
    }
}

/// A time of day, on the day that it has after the `earlier` rows. One that goes back by hours is on
/// the next day. One that goes back by less is out of order, and stays so.
fn on_its_day(time: f64, earlier: &[f64]) -> f64 {
    let Some(last) = earlier.last() else { return time };
    let ahead = (time - last).rem_euclid(DAY);
    last + if ahead >= DAY - 3.0 * 3600.0 { ahead - DAY } else { ahead }
}

/// The columns of the interval, the volume and the handling time: as named, or by their usual names.
fn columns(
    chooser: &mut Chooser,
    options: &Options,
    volume: Option<&str>,
) -> Result<(Vec<usize>, usize, Option<usize>), Error> {
    let head: &Head = chooser.head;
    let mut times = options
        .time_columns
        .iter()
        .take(2)
        .map(|name| head.find(name))
        .collect::<Result<Vec<_>, _>>()?;
    if times.is_empty() {
        let dated =
            head.names.len() > 2 && head.kind(0) == Kind::Date && head.kind(1) == Kind::Clock;
        let named = (0..head.names.len())
            .find(|&at| head.is_called(at, &["interval", "period", "start", "slot"]));
        times = if dated { vec![0, 1] } else { vec![named.unwrap_or(0)] };
    }
    let mut free: Vec<usize> = (0..head.names.len())
        .filter(|at| !times.contains(at) && head.kind(*at) != Kind::Other)
        .collect();
    let mut pick = |given: Option<&str>, words: &[&str], what: &str, flag: &str, lone: bool| {
        let called: Vec<usize> =
            free.iter().copied().filter(|&at| head.is_called(at, words)).collect();
        let column = match (given, &called[..], &free[..]) {
            (Some(name), ..) => Some(head.find(name)?),
            (None, &[only], _) => Some(only),
            (None, [], &[only]) if lone => Some(only),
            (None, [], [] | [_]) if !lone => None,
            _ => return Err(chooser.unsure(what, flag, &free)),
        };
        chooser.found(what, column.filter(|_| given.is_none()).as_slice());
        free.retain(|at| Some(*at) != column);
        Ok(column)
    };
    let words = ["aht", "handl", "duration", "service", "talk"];
    let handling = pick(
        options.duration_column.as_deref(),
        &words,
        "handling times",
        "--duration-column",
        false,
    )?;
    let words = ["volume", "calls", "count", "contacts", "arrivals", "requests", "offered"];
    let volume = pick(volume, &words, "volumes", "--volume-column", true)?;
    Ok((times, volume.unwrap_or(0), handling))
}
