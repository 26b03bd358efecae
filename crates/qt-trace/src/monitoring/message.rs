//! What is said of a file from monitoring.

use std::collections::HashSet;
use std::fmt::{self, Display, Formatter};

use super::meaning::{Guess, Reason};
use super::series::Source;
use super::steps::Steps;
use crate::Error;
use crate::cell::{DAY, HOUR, MINUTE, format_clock};
use crate::limits::{
    MAX_BUCKETS, MAX_INTERVALS, MAX_SAMPLES, MAX_SERIES, MAX_STEPS, MAX_WHOLE_BYTES, MEGABYTE,
};
use crate::message::{ColumnList, Note, Quoted, Warning};
use crate::options::{Gaps, Values};

/// The most names that a message lists, and the most letters of one: together a line or two.
const MAX_LISTED: usize = 4;
const MAX_LETTERS: usize = 100;

/// A server's own message is a sentence or two.
const MAX_SERVER_LETTERS: usize = 300;

/// Seconds since 1970.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Moment(pub f64);

/// How often something happened, and when first.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Tally {
    pub count: usize,
    first: Moment,
}

/// Different texts, in the order in which they come.
#[derive(Debug)]
pub(super) struct Listed {
    first: Vec<String>,
    count: usize,
}

/// What gave the unit of a histogram's bounds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum UnitBy {
    Caller,
    File,
    Size,
    /// Prometheus's, which is seconds.
    Custom,
}

impl Display for Moment {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str(&format_clock(self.0, true))
    }
}

impl Tally {
    pub fn add(&mut self, time: f64) {
        if self.count == 0 || time < self.first.0 {
            self.first = Moment(time);
        }
        self.count += 1;
    }

    /// None if it never happened.
    pub fn any(self) -> Option<Self> {
        (self.count > 0).then_some(self)
    }
}

impl Display for Tally {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self.count {
            1 => write!(f, "once, at {}", self.first),
            2 => write!(f, "twice, first at {}", self.first),
            count => write!(f, "{count} times, first at {}", self.first),
        }
    }
}

impl Listed {
    pub fn of(texts: impl Iterator<Item = String>) -> Self {
        let mut seen = HashSet::new();
        let mut different = texts.filter(|text| seen.insert(text.clone()));
        let first: Vec<String> = different.by_ref().take(MAX_LISTED).collect();

        Self { count: first.len() + different.count(), first }
    }

    /// Of texts that are known to differ, and need not all be made.
    pub fn first_of(texts: impl ExactSizeIterator<Item = String>) -> Self {
        Self { count: texts.len(), first: texts.take(MAX_LISTED).collect() }
    }

    pub fn count(&self) -> usize {
        self.count
    }
}

impl Display for Listed {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let quoted: Vec<String> = self.first.iter().map(|text| quoted(text)).collect();
        f.write_str(if quoted.is_empty() { "none".into() } else { quoted.join(", ") }.as_str())?;

        match self.count - self.first.len() {
            0 => Ok(()),
            more => write!(f, " and {more} more"),
        }
    }
}

fn quoted(text: &str) -> String {
    cut(text, MAX_LETTERS)
}

fn cut(text: &str, letters: usize) -> String {
    let start: String = text.chars().take(letters).collect();
    format!("{start:?}{}", if start.len() < text.len() { "…" } else { "" })
}

fn time(seconds: f64) -> String {
    let units = [(DAY as f64, "d"), (HOUR as f64, "h"), (MINUTE as f64, "min"), (1.0, "s")];
    let whole = units.into_iter().find(|(unit, _)| seconds % unit == 0.0);
    let (unit, name) = whole.unwrap_or(if seconds < 1.0 { (1e-3, "ms") } else { (1.0, "s") });

    format!("{} {name}", number(seconds / unit))
}

/// To four digits, or all those before the point.
fn number(value: f64) -> String {
    let places = (3.0 - value.abs().log10().floor()).clamp(0.0, 12.0) as usize;
    let text = format!("{value:.places$}");

    if places == 0 { text } else { text.trim_end_matches('0').trim_end_matches('.').to_owned() }
}

fn meaning(values: Values) -> String {
    match values {
        Values::Rate { per: 1.0 } => "a rate per second".into(),
        Values::Rate { per } => format!("a rate per {}", time(per)),
        Values::Counter => "a counter".into(),
        Values::Counts => "counts in each step".into(),
    }
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Refusal {
    #[error(
        "this is Prometheus's reply to a query that failed: {}; mend the query, and save it again",
        cut(why, MAX_SERVER_LETTERS)
    )]
    Failed { why: String },

    #[error("Prometheus's reply cannot be read: {0}; save it again, whole and unchanged")]
    Json(serde_json::Error),

    #[error("Prometheus's reply has no series; check the query's metric, labels, start and end")]
    NoResult,

    #[error("the reply's result is of type {kind:?}, not series; save a range query of a metric")]
    NoSeriesType { kind: String },

    #[error(
        "the series have one value each, as an instant vector has, and so no traffic through time; \
         save a reply of /api/v1/query_range, or give this one's rate by --arrival-rate"
    )]
    Instant,

    #[error(
        "the reply holds a native histogram, which is not read; query its `_bucket` series, or \
         histogram_count(…) for the traffic, and give percentiles by --service-p50 and --service-p99"
    )]
    NativeHistogram,

    #[error(
        "the series are a summary's quantiles, which are neither traffic nor buckets; query its \
         `_count`, and give them by --service-p50 and --service-p99"
    )]
    Quantiles,

    #[error("a sample's time is {time:e}, but must be in seconds since 1970")]
    FarTime { time: f64 },

    #[error(
        "{flag} is for a planner's table; in a file from monitoring, --where chooses the series"
    )]
    NoColumns { flag: &'static str },

    #[error(
        "no column holds dates with times, or times since 1970, as that of a Grafana export does; \
         export it again, or give --values to read its rows as intervals"
    )]
    NoTimes,

    #[error("no column holds requests or their rate; name one with --volume-column{columns}")]
    NoValues { columns: ColumnList },

    #[error("the table has the values of several queries; name one with --volume-column")]
    SeveralQueries,

    #[error("the date {cell} may have its day or its month first; give --date-order dmy or mdy")]
    DateOrder { cell: Quoted },

    #[error("line {line}: {cell} is not a time like those above it; mend or remove it")]
    Time { line: u64, cell: Quoted },

    #[error(
        "line {line}: {cell} in column {} is no count and no rate; mend it, or export the data unformatted",
        quoted(column)
    )]
    Cell { line: u64, column: String, cell: Quoted },

    #[error(
        "the series {} has two values at {at}; export it with the labels that tell them apart",
        quoted(series)
    )]
    TwoValues { series: String, at: Moment },

    #[error("the pattern in {text:?} is no regular expression")]
    Pattern { text: String },

    #[error("no series has the label {label:?} of --where; their labels are {labels}")]
    NoLabel { label: String, labels: Listed },

    #[error("no series passes --where {condition:?}; that label is {values}")]
    NonePasses { condition: String, values: Listed },

    #[error(
        "the file has several metrics, which are not added up: {names}; keep one with --where '__name__=NAME'"
    )]
    SeveralMetrics { names: Listed },

    #[error(
        "the series {} is named as an amount, such as seconds or bytes, and not as requests; query a \
         count of requests, such as a histogram's `_count`, or give --values if it is one",
        quoted(series)
    )]
    Amount { series: String },

    #[error("the series have too few values that are numbers; the rest are blank, NaN or infinite")]
    NoNumbers,

    #[error("the series {} is {value} at {at}, but traffic cannot be negative", quoted(series))]
    Negative { series: String, value: f64, at: Moment },

    #[error("the traffic at {at} is too large to be requests; check the query and --values")]
    Huge { at: Moment },

    #[error(
        "the window is {}, but the samples are {} apart; give a longer one, or none",
        time(*window),
        time(*step)
    )]
    ShortWindow { window: f64, step: f64 },

    #[error(
        "the file has {count} intervals of {}, but a forecast may have {MAX_INTERVALS}; merge them \
         with a longer --window",
        time(*length)
    )]
    ManyIntervals { count: usize, length: f64 },

    #[error(
        "the samples span {count} steps of {}, but may span {MAX_STEPS}; query a shorter time or a longer step",
        time(*length)
    )]
    ManySteps { count: f64, length: f64 },

    #[error("the file has over {MAX_SERIES} series; sum them in the query")]
    ManySeries,

    #[error(
        "the file has over {} MB, or {MAX_SAMPLES} samples with their gaps; sum the series in the query",
        MAX_WHOLE_BYTES / MEGABYTE
    )]
    Large,

    #[error(
        "--values counter needs a column of dates with times, and none of handling times or staff"
    )]
    CounterWithoutTimes,

    #[error("the table does not show how long an interval is, which a rate needs; give --window")]
    RateWithoutLength,

    #[error(
        "the file has no histogram: no series has the label `le`; query the `_bucket` series, and \
         keep that label, as `sum by (le)` does"
    )]
    NoBuckets,

    #[error("the bucket's bound {} is not a number of 0 or more", quoted(text))]
    Bound { text: String },

    #[error(
        "the histogram lacks its last bucket, le=\"+Inf\", which counts all requests; query all of them"
    )]
    NoLastBucket,

    #[error("the histogram has over {MAX_BUCKETS} buckets")]
    ManyBuckets,

    #[error(
        "the buckets' counts fall as their bounds rise, so they are not of one histogram; sum only \
         over series that have the same bounds"
    )]
    NotCumulative,

    #[error("the histogram counts no request at any time when all its buckets have a value")]
    EmptyHistogram,

    #[error("the histogram {} is not of times; query that of the latency", quoted(name))]
    NoLatency { name: String },
}

#[doc(hidden)]
impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        Self::Invalid(refusal.to_string())
    }
}

#[derive(Debug)]
pub(super) enum Found {
    Traffic { source: Source, guess: Guess, steps: Steps, mean: f64, peak: f64 },
    Kept { kept: usize, all: usize },
    Summed { titles: Listed },
    OnlyTotal { series: String },
    TrafficOfBuckets,
    Resets(Tally),
    EmptyEnds,
    Merged { window: f64 },
    RatesOfTable { per: f64 },
    Histogram { buckets: usize, is_instant: bool, is_counter: bool, unit: f64, unit_by: UnitBy },
    Heatmap,
    NotForLatency { condition: String },
}

impl Display for Found {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Self::Traffic { source, guess, steps, mean, peak } => {
                let (file, zone) = match source {
                    Source::Reply => ("Prometheus reply", " UTC"),
                    Source::Export { is_local: true } => ("Grafana export", ""),
                    Source::Export { is_local: false } => ("Grafana export", " UTC"),
                };
                let why = match guess.reason {
                    Reason::Said => "",
                    Reason::Unit => ", by their unit",
                    Reason::Name => ", by their name (--values overrides that)",
                    Reason::Computed => {
                        ", as rate(…) gives (for increase(…), give --values counts)"
                    }
                    _ => ", by their look (--values overrides that)",
                };
                write!(
                    f,
                    "the values of the {file} were read as {}{why}: {}/s on average and {}/s at most, in {} steps of {} from {}{zone}",
                    meaning(guess.values),
                    number(*mean),
                    number(*peak),
                    steps.count,
                    time(steps.length),
                    Moment(steps.start)
                )
            }
            Self::Kept { kept, all } => write!(f, "--where kept {kept} of the {all} series"),
            Self::Summed { titles } => {
                write!(
                    f,
                    "{} series were summed: {titles}; --where chooses among them",
                    titles.count
                )
            }
            Self::OnlyTotal { series } => {
                write!(
                    f,
                    "the series {} was taken for the sum of the others, and read alone",
                    quoted(series)
                )
            }
            Self::TrafficOfBuckets => {
                f.write_str("the traffic is the count of all the histogram's buckets")
            }
            Self::Resets(tally) => write!(f, "a counter was reset {tally}, and counted on from 0"),
            Self::EmptyEnds => {
                f.write_str("the times with no value at the start or the end were left out")
            }
            Self::Merged { window } => write!(
                f,
                "the steps were merged into intervals of {}, which hides any shorter peak",
                time(*window)
            ),
            Self::RatesOfTable { per } => {
                write!(f, "the volumes were read as {}", meaning(Values::Rate { per: *per }))
            }
            Self::Histogram { buckets, is_instant, is_counter, unit, unit_by } => {
                let counts = match (is_instant, is_counter) {
                    (true, _) => "at one instant",
                    (false, true) => "as counters, by all that they gained",
                    (false, false) => "as rates, summed over time",
                };
                let guess = match unit_by {
                    UnitBy::Custom => {
                        " by Prometheus's custom (--set service.unit=1ms overrides that)"
                    }
                    UnitBy::Caller | UnitBy::File | UnitBy::Size => "",
                };
                write!(
                    f,
                    "the histogram's {buckets} buckets were read {counts}, with bounds in units of {}{guess}",
                    time(*unit)
                )
            }
            Self::Heatmap => {
                f.write_str("each bucket was taken to hold only its own count, as in a heatmap")
            }
            Self::NotForLatency { condition } => {
                write!(f, "--where {condition:?} was not applied to the histogram's series")
            }
        }
    }
}

impl From<Found> for Note {
    fn from(found: Found) -> Self {
        Self::OfFormat(found.to_string())
    }
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Doubt {
    #[error(
        "the values {}, and were taken for {}; if that is wrong, give --values rate, per-minute, counter or counts",
        match guess.reason {
            Reason::Rising | Reason::Ramp => "keep rising",
            _ => "have no unit",
        },
        meaning(guess.values)
    )]
    Meaning { guess: Guess },

    #[error(
        "the volumes were read as counts in each interval; if they are a rate from monitoring, give --values rate"
    )]
    CountsOrRate,

    #[error("Prometheus warned of its reply: {}", cut(text, MAX_SERVER_LETTERS))]
    OfServer { text: String },

    #[error(
        "{} does not look like traffic, and was left out; --volume-column names a column that is",
        quoted(column)
    )]
    NoTraffic { column: String },

    #[error(
        "the series {} is named as an amount, such as seconds or bytes, and was left out with any like it",
        quoted(series)
    )]
    AmountLeftOut { series: String },

    #[error(
        "the series {} is named as an amount, such as seconds or bytes, but was read as requests, as asked",
        quoted(series)
    )]
    AmountAsTraffic { series: String },

    #[error(
        "some series differ only in {label:?}, and were summed; if they are copies from several \
         monitoring servers, requests are counted twice, so keep one with --where {}",
        quoted(&format!("{label}={value}"))
    )]
    Replicas { label: &'static str, value: String },

    #[error(
        "the series {} looks like a total of others, and was added to them; if it is, requests are \
         counted twice, so choose with --where, or a table's column with --volume-column",
        quoted(series)
    )]
    TotalBesideParts { series: String },

    #[error(
        "the series {} is named as an earlier time, and was added to the others; if it is one, requests \
         are counted twice, so choose with --where, or a table's column with --volume-column",
        quoted(series)
    )]
    EarlierTime { series: String },

    #[error(
        "the commas in column {} were read as {}; --decimal says otherwise",
        quoted(column),
        if *is_decimal { "decimal marks" } else { "marks of thousands" }
    )]
    Comma { column: String, is_decimal: bool },

    #[error(
        "the clock goes back an hour to {at}, as when summer time ends; the later times are shown an hour late"
    )]
    ClockWentBack { at: Moment },

    #[error(
        "there are gaps: {} of the {of} steps lack a value, the first at {}. {}",
        holes.count,
        holes.first,
        match gaps {
            Gaps::Line => "They were filled by a straight line; if nobody came then, give --gaps zero",
            Gaps::Zero => "They were taken as no traffic",
        }
    )]
    Holes { holes: Tally, of: usize, gaps: Gaps },

    #[error(
        "a counter has a gap {0}; what it gained meanwhile was spread evenly, which hides any peak"
    )]
    Bridged(Tally),

    #[error(
        "{count} of the {of} series are missing at the start, at the end or for long, and were taken as \
         no traffic then, as suits pods that come and go"
    )]
    Partial { count: usize, of: usize },

    #[error(
        "a counter fell but not to near 0, or leapt back, {0}, as a sum of several does. Those steps were \
         taken as gaps; query sum(rate(…)), or the counters without their sum"
    )]
    SummedCounters(Tally),

    #[error(
        "a counter stands still and then jumps {0}, as when the step is shorter than that of the \
         scrapes; merge the steps with --window"
    )]
    Stalls(Tally),

    #[error(
        "the histogram names no unit, and its bounds are large, so they were taken for milliseconds; \
         if they are seconds, give --set service.unit=1s"
    )]
    Milliseconds,

    #[error(
        "some buckets have no value at {times} of the histogram's times, which were left out of it"
    )]
    Incomplete { times: usize },

    #[error("the histogram's series have different bounds, and only those that all have were used")]
    UnlikeBounds,
}

impl From<Doubt> for Warning {
    fn from(doubt: Doubt) -> Self {
        Self::OfFormat(doubt.to_string())
    }
}
