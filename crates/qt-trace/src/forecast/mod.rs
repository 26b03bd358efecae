//! A planner's table of intervals, volumes and handling times.
//!
//! It is opened as a log is, but no row may be skipped. `sheet` holds its rows, and `grid` lays
//! them out as one for each interval if `heading` finds days across the top. `label` and `columns`
//! choose the columns, `intervals` reads them, and `starts` and `named_days` put them on the clock.

mod columns;
mod grid;
mod heading;
mod intervals;
mod label;
mod message;
mod mixed;
mod named_days;
mod sheet;
mod starts;
mod words;

use std::io::Read;

use self::grid::Grid;
use self::intervals::Reader;
use self::message::{Found, Refusal};
use self::sheet::Sheet;
use self::starts::Times;
use crate::calendar::{Calendar, WEEKDAY_OF_1970};
use crate::cell::{DAY, format_clock};
use crate::message::{Problem, Remarks, Warning};
use crate::monitoring::{self, Histogram, Measured, Opened, Traffic};
use crate::options::Gaps;
use crate::table::Table;
use crate::{Error, Options};

/// One row of a forecast.
///
/// ```
/// use qt_trace::{Forecast, Options};
///
/// let text = "Interval,Calls,AHT\n09:00-09:30,100,3:00\n09:30-10:00,120,2:30\n";
/// let forecast = Forecast::read(text.as_bytes(), &Options::default(), None)?;
///
/// let second = &forecast.intervals[1];
/// assert_eq!(second.label, "09:30-10:00");
/// assert_eq!(second.start, Some(1800.0));
/// assert_eq!(second.volume, 120.0);
/// assert_eq!(second.handling_time, Some(150.0));
/// # Ok::<(), qt_trace::Error>(())
/// ```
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
    /// The servers, if a column of them was named.
    #[doc(hidden)]
    pub staff: Option<f64>,
    /// The interval before it was left out by the days or the hours.
    #[doc(hidden)]
    pub follows_closing: bool,
}

/// The traffic expected in each interval of a day or a week.
///
/// ```
/// use qt_trace::{Forecast, Options};
///
/// let text = "Interval,Calls\n09:00,100\n09:30,120\nTotal,220\n";
/// let forecast = Forecast::read(text.as_bytes(), &Options::default(), None)?;
///
/// let calls: f64 = forecast.intervals.iter().map(|interval| interval.volume).sum();
/// assert_eq!(calls, 220.0);
/// # Ok::<(), qt_trace::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Forecast {
    /// The intervals, day by day, and otherwise in the order of the table.
    pub intervals: Vec<Interval>,
    /// What was found or decided while reading.
    pub notes: Vec<String>,
    /// Columns that were left out, and guesses that may be wrong.
    pub warnings: Vec<String>,
    /// The seconds from a Monday's midnight to the first start; from any midnight if the weekday is
    /// unknown; None if the time of day is too.
    #[doc(hidden)]
    pub clock: Option<f64>,
    #[doc(hidden)]
    pub has_weekdays: bool,
    /// The seconds from 1970 to the first start, if the intervals have dates.
    #[doc(hidden)]
    pub date: Option<f64>,
    /// The least time from one start to the next, before any was left out by the days or the hours.
    #[doc(hidden)]
    pub spacing: Option<f64>,
    /// Whether it comes from monitoring, and so begins with traffic under way.
    #[doc(hidden)]
    pub is_measured: bool,
    /// The latency, if such a file holds that too.
    #[doc(hidden)]
    pub histogram: Option<Histogram>,
}

impl Forecast {
    /// Reads a table in any format that a log may have. The options' time and duration columns name
    /// the interval and the handling time. A row that cannot be used is an error: it would be a
    /// hole in the plan. Totals are left out, and a volume that is empty, `-` or `closed` is 0.
    ///
    /// The table has a row for each interval; or weekdays or dates across the top, and a row for
    /// each time of day; or the reverse.
    ///
    /// A saved reply of Prometheus's `query_range` and Grafana's CSV export are read too. Their series
    /// are summed, `conditions` are on their labels, and a value that is missing is filled in.
    ///
    /// `conditions` keep one queue of several, and `days` and `hours` the intervals that start in
    /// them. Of the other options, only those on how the table is written apply: `duration_unit`,
    /// `date_order`, `separator`, `decimal_comma`, `sheet`, `format` and `pattern`. Any other gets a
    /// warning.
    pub fn read(
        bytes: impl Read,
        options: &Options,
        volume_column: Option<&str>,
    ) -> Result<Self, Error> {
        let calendar = Calendar::new(options)?;
        let mut remarks = Remarks::default();
        let opened = monitoring::open(bytes, options, volume_column, heading::find, &mut remarks)?;
        warn_of_unused_options(options, &opened, &mut remarks);

        let (mut forecast, times) = match opened {
            Opened::Measured(measured) => Self::of_monitoring(measured, &mut remarks),
            Opened::Table(table) => Self::of_table(*table, options, volume_column, &mut remarks)?,
        };
        if let Some(calendar) = calendar {
            forecast.keep(&calendar, &times, options, &mut remarks)?;
        }
        forecast.count_from_first(&times);

        Ok(Self {
            notes: remarks.notes_in_words(),
            warnings: remarks.warnings_in_words(),
            ..forecast
        })
    }

    fn of_table(
        table: Table,
        options: &Options,
        volume_column: Option<&str>,
        remarks: &mut Remarks,
    ) -> Result<(Self, Times), Error> {
        let layout = table.body.layout().unwrap_or_default();
        if !layout.defaults.time_columns.is_empty() && volume_column.is_none() {
            return Err(Problem::LogAsForecast { format: layout.format }.into());
        }

        let mut sheet = Sheet::read(table, options, remarks)?;
        let mut across = None;
        if let Some(grid) = Grid::of(&sheet, volume_column) {
            across = Some(grid.unfold(&mut sheet, remarks)?);
        }

        let reader = Reader::new(sheet, options, volume_column, across, remarks)?;
        let (rows, times) = reader.read(options, remarks)?;
        let mut forecast = Self::of(rows, &times, remarks);

        let factor = monitoring::factor_of_table(options, forecast.spacing, remarks)?;
        for interval in &mut forecast.intervals {
            interval.volume *= factor;
        }
        Ok((forecast, times))
    }

    fn of_monitoring(measured: Measured, remarks: &mut Remarks) -> (Self, Times) {
        let Measured { traffic: Traffic { start, length, volumes }, histogram } = measured;
        let times = Times {
            starts: (0..volumes.len()).map(|step| step as f64 * length).collect(),
            origin: Some(start),
            has_weekdays: true,
            has_dates: true,
            are_to_be_sorted: false,
        };

        let entry = |(volume, since): (f64, &f64)| intervals::Entry {
            label: format_clock(start + since, true),
            volume,
            handling_time: None,
            staff: None,
        };
        let rows = volumes.into_iter().zip(&times.starts).map(entry).collect();

        let forecast = Self::of(rows, &times, remarks);
        (Self { spacing: Some(length), is_measured: true, histogram, ..forecast }, times)
    }

    /// Its starts count from the origin of the `times`.
    fn of(rows: Vec<intervals::Entry>, times: &Times, remarks: &mut Remarks) -> Self {
        let interval = |entry: intervals::Entry| Interval {
            label: entry.label,
            start: None,
            volume: entry.volume,
            handling_time: entry.handling_time,
            staff: entry.staff,
            follows_closing: false,
        };
        let mut intervals: Vec<Interval> = rows.into_iter().map(interval).collect();

        for (interval, &start) in intervals.iter_mut().zip(&times.starts) {
            interval.start = Some(start);
        }
        if times.are_to_be_sorted {
            intervals.sort_by(|one, other| {
                one.start.unwrap_or(0.0).total_cmp(&other.start.unwrap_or(0.0))
            });
            remarks.note(Found::SortedByDay.into());
        }

        let steps =
            intervals.array_windows().filter_map(|[one, next]| Some(next.start? - one.start?));
        let spacing = steps.filter(|&step| step > 0.0).reduce(f64::min);

        let has_weekdays = times.has_weekdays;
        Self {
            intervals,
            notes: Vec::new(),
            warnings: Vec::new(),
            clock: None,
            date: None,
            has_weekdays,
            spacing,
            is_measured: false,
            histogram: None,
        }
    }

    /// Leaves the intervals that start on the calendar's days and in its hours.
    fn keep(
        &mut self,
        calendar: &Calendar,
        times: &Times,
        options: &Options,
        remarks: &mut Remarks,
    ) -> Result<(), Refusal> {
        let origin = times.origin.ok_or(Refusal::NoClock)?;
        if options.days.is_some() && !times.has_weekdays {
            return Err(Refusal::NoWeekdays);
        }

        let before = self.intervals.len();
        let mut was_left_out = false;
        self.intervals.retain_mut(|interval| {
            interval.follows_closing = was_left_out;
            was_left_out = !calendar.keeps(origin + interval.start.unwrap_or(0.0));
            !was_left_out
        });

        match before - self.intervals.len() {
            0 => (),
            intervals if intervals == before => return Err(Refusal::NoneInCalendar { intervals }),
            intervals => remarks.note(Found::OutOfCalendar { intervals }.into()),
        }
        Ok(())
    }

    /// Sets the clock to the first start, and counts the others from it.
    fn count_from_first(&mut self, times: &Times) {
        let Some(first) = self.intervals.first().and_then(|interval| interval.start) else {
            return;
        };
        for interval in &mut self.intervals {
            interval.start = interval.start.map(|start| start - first);
        }

        self.date = times.origin.filter(|_| times.has_dates).map(|origin| origin + first);

        let (monday, period) = if self.has_weekdays { (-WEEKDAY_OF_1970, 7) } else { (0, 1) };
        let since_monday = |origin: f64| origin + first - (monday * DAY) as f64;
        self.clock =
            times.origin.map(|origin| since_monday(origin).rem_euclid((period * DAY) as f64));
    }
}

fn warn_of_unused_options(options: &Options, opened: &Opened, remarks: &mut Remarks) {
    let given = [
        ("--gaps", options.monitoring.gaps != Gaps::Line && matches!(opened, Opened::Table(_))),
        ("--gap-column", options.gap_column.is_some()),
        ("--time-unit", options.time_unit.is_some()),
        ("--end-column", options.end_column.is_some()),
        ("--stamped-at-end", options.stamped_at_end),
        ("--from", options.from.is_some()),
        ("--to", options.to.is_some()),
        ("--wait-column", options.wait_column.is_some()),
        ("--start-column", options.start_column.is_some()),
        ("--outcome-column", options.outcome_column.is_some()),
        ("--abandoned", !options.abandoned.is_empty()),
        ("--server-column", options.server_column.is_some()),
        ("--class-column", options.class_column.is_some()),
        ("--width-column", options.width_column.is_some()),
    ];

    let flags: Vec<&str> =
        given.into_iter().filter_map(|(flag, is_given)| is_given.then_some(flag)).collect();
    if !flags.is_empty() {
        remarks.warn(Warning::NotForForecasts { flags });
    }
}
