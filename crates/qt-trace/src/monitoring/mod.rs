//! Traffic and latency as monitoring keeps them: series of samples, and not requests.
//!
//! | module | its job |
//! |---|---|
//! | `prometheus`, `grafana` | a saved reply, or an exported table, as series |
//! | `legend` | what Grafana's names and formatted values say |
//! | `series`, `selection` | one series; those that `--where` keeps, and which of them are traffic |
//! | `doubles` | signs that their sum counts requests twice |
//! | `meaning` | whether the values are a rate, a counter or counts |
//! | `steps`, `traffic` | the clock that the series share; their sum in each step, with its gaps |
//! | `buckets`, `histogram` | the series of a histogram; the law of latency that they give |

mod buckets;
mod doubles;
mod grafana;
mod histogram;
mod legend;
mod meaning;
mod message;
mod prometheus;
mod selection;
mod series;
mod steps;
mod traffic;

use std::io::Read;

use self::buckets::Buckets;
use self::grafana::Likeness;
pub use self::histogram::Histogram;
use self::meaning::Guess;
use self::message::{Doubt, Found, Refusal};
use self::selection::{Families, Unknown};
use self::series::Recording;
pub(crate) use self::traffic::Traffic;
use crate::bytes::Contents;
use crate::calendar::Calendar;
use crate::format::Row;
use crate::message::{Problem, Remarks};
use crate::options::Values;
use crate::table::{OwnHeader, Table};
use crate::{Error, Options};

/// A file that was given as a forecast.
pub(crate) enum Opened<'a> {
    Measured(Measured),
    /// A planner's.
    Table(Box<Table<'a>>),
}

/// What monitoring saw.
pub(crate) struct Measured {
    pub traffic: Traffic,
    pub histogram: Option<Histogram>,
}

/// Reads the file if it comes from monitoring. `find_header` is for the headers of other tables.
pub(crate) fn open<'a>(
    bytes: impl Read + 'a,
    options: &Options,
    volume_column: Option<&str>,
    find_header: impl FnOnce(&[Row], &dyn Fn(&Row) -> Vec<String>) -> Option<OwnHeader>,
    remarks: &mut Remarks,
) -> Result<Opened<'a>, Error> {
    let contents = Contents::unpack(Box::new(bytes))?;
    if prometheus::is_reply(&contents.start) {
        if volume_column.is_some() {
            return Err(Refusal::NoColumns { flag: "--volume-column" }.into());
        }
        let recording = prometheus::read(contents, remarks)?;
        return measure(recording, options, volume_column, remarks).map(Opened::Measured);
    }

    let has_marks = grafana::has_marks(&contents.start);
    let find = |rows: &[Row], texts: &dyn Fn(&Row) -> Vec<String>| {
        grafana::header(rows, texts).or_else(|| find_header(rows, texts))
    };
    let table = Table::of(contents, options, &[], find, remarks)?.ok_or(Problem::EmptyFile)?;

    let is_a_log = table.body.layout().is_some_and(|it| !it.defaults.time_columns.is_empty());
    match grafana::likeness(&table.head, options, has_marks) {
        _ if is_a_log => (),
        Likeness::Sure => {
            let recording = grafana::read(table, options, volume_column, remarks)?;
            return measure(recording, options, volume_column, remarks).map(Opened::Measured);
        }
        Likeness::Faint => remarks.warn(Doubt::CountsOrRate.into()),
        Likeness::None => (),
    }
    Ok(Opened::Table(Box::new(table)))
}

fn measure(
    recording: Recording,
    options: &Options,
    volume_column: Option<&str>,
    remarks: &mut Remarks,
) -> Result<Measured, Error> {
    let Recording { series, source } = recording;
    let of_tables = [
        ("--staff-column", &options.staff_column),
        ("--duration-column", &options.duration_column),
    ];
    if let Some((flag, _)) = of_tables.into_iter().find(|(_, column)| column.is_some()) {
        return Err(Refusal::NoColumns { flag }.into());
    }
    if series.iter().all(|series| series.samples.len() < 2) {
        return Err(Refusal::Instant.into());
    }

    let kept = selection::keep(series, &options.conditions, Unknown::Refuse, remarks)?;
    remarks.warnings.extend(doubles::of_replicas(&kept).map(Into::into));

    let Families { buckets, sums, others } = Families::of(kept, remarks)?;
    let buckets = Buckets::of(buckets, source)?;

    let counted = match &buckets {
        Some(buckets) if others.is_empty() => {
            remarks.note(Found::TrafficOfBuckets.into());
            buckets.totals()
        }
        _ => {
            let insists = volume_column.is_some() || options.monitoring.values.is_some();
            let requests = selection::of_requests(others, insists, remarks)?;
            selection::of_one_metric(requests, remarks)?
        }
    };
    let guess = Guess::of(&counted, options.monitoring.values, source);
    let traffic = Traffic::of(&counted, guess, source, &options.monitoring, remarks)?;

    let calendar = Calendar::new(options)?;
    let histogram = |buckets| Histogram::of(&buckets, &sums, source, calendar.as_ref(), options);
    Ok(Measured { traffic, histogram: buckets.map(histogram).transpose()? })
}

impl Histogram {
    /// Reads a Prometheus reply or a Grafana export that holds a histogram's buckets. A condition on a
    /// label that it lacks is taken to be for the traffic.
    pub fn read(bytes: impl Read, options: &Options) -> Result<Self, Error> {
        let mut remarks = Remarks::default();
        let contents = Contents::unpack(Box::new(bytes))?;

        let Recording { series, source } = if prometheus::is_reply(&contents.start) {
            prometheus::read(contents, &mut remarks)?
        } else {
            let table = Table::of(contents, options, &[], grafana::header, &mut remarks)?;
            grafana::read(table.ok_or(Problem::EmptyFile)?, options, None, &mut remarks)?
        };

        let kept = selection::keep(series, &options.conditions, Unknown::Pass, &mut remarks)?;
        let Families { buckets, sums, .. } = Families::of(kept, &mut remarks)?;
        let buckets = Buckets::of(buckets, source)?.ok_or(Refusal::NoBuckets)?;

        let mut histogram = Self::of(&buckets, &sums, source, None, options)?;
        histogram.notes.extend(remarks.notes_in_words());
        histogram.warnings.extend(remarks.warnings_in_words());
        Ok(histogram)
    }
}

/// What a planner's volumes must be multiplied by, where the caller says that they are no counts.
pub(crate) fn factor_of_table(
    options: &Options,
    spacing: Option<f64>,
    remarks: &mut Remarks,
) -> Result<f64, Error> {
    let per = match options.monitoring.values {
        None | Some(Values::Counts) => return Ok(1.0),
        Some(Values::Counter) => return Err(Refusal::CounterWithoutTimes.into()),
        Some(Values::Rate { per }) => per,
    };

    let length = options.monitoring.window.or(spacing).ok_or(Refusal::RateWithoutLength)?;
    remarks.note(Found::RatesOfTable { per }.into());
    Ok(length / per)
}
