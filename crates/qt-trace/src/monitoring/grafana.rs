//! A table of times and series, as Grafana's "Download CSV" writes it.
//!
//! It has a column for each series, or else a column `Value` with the labels beside it. A planner's
//! table may look much the same, and is left to its own reader unless something shows that it is not one.

use std::collections::HashMap;

use super::legend::{self, COUNTER_ENDS, Shown};
use super::meaning;
use super::message::{Doubt, Moment, Refusal};
use super::series::{BOUND, LEGEND, Labels, Recording, Sample, Series, Source};
use crate::axis::{Axis, Form};
use crate::cell::{DateOrder, Epoch, HOUR, MINUTE, Mark, MarkGuess, StampReader, words};
use crate::columns::{HANDLING_WORDS, SURE_HANDLING_WORDS, VOLUME_WORDS};
use crate::format::Row;
use crate::limits::{MAX_SAMPLE_TIME, MAX_SAMPLES, MAX_SERIES};
use crate::message::{Problem, Quoted, Remarks};
use crate::table::{Head, OwnHeader, Table};
use crate::{Error, Options};

/// What Grafana calls its column of times, and its only column of values.
const TIME: &str = "time";
const VALUE: &str = "value";

/// Planners seldom have shorter intervals.
const SHORTEST_PLANNED: f64 = (5 * MINUTE) as f64;

/// A spreadsheet gives a time of day a date before this one, in days since 1970.
const FIRST_DAY: i64 = 366;

/// The words of a series that may stand beside the traffic in one panel, and is none.
#[rustfmt::skip]
const OTHER_MEASURES: [&str; 19] = [
    "latency", "duration", "quantile", "p50", "p75", "p90", "p95", "p99", "p999", "median", "cpu",
    "memory", "replicas", "pods", "threshold", "limit", "aht", "staff", "agents",
];

/// How much a table looks like an export.
pub(super) enum Likeness {
    Sure,
    /// It reads as a planner's, but may be one.
    Faint,
    None,
}

/// The columns of an export.
struct Columns {
    time: usize,
    labels: Vec<usize>,
    values: Vec<Column>,
}

struct Column {
    index: usize,
    mark: Mark,
    labels: Labels,
}

/// Whether the file starts as Grafana's do: it quotes every name, and no time.
pub(super) fn has_marks(start: &[u8]) -> bool {
    let mut lines = start.split(|&byte| byte == b'\n').skip_while(|line| line.starts_with(b"sep="));

    lines.next().is_some_and(|header| header.starts_with(b"\"Time\""))
        && lines.next().is_some_and(|row| row.first().is_some_and(u8::is_ascii_digit))
}

/// The row with `Time` above a moment. Its other names may all be numbers, as those of buckets are.
pub(super) fn header(rows: &[Row], texts: &dyn Fn(&Row) -> Vec<String>) -> Option<OwnHeader> {
    let (index, names) = rows.array_windows().enumerate().find_map(|(index, [row, next])| {
        let column =
            (0..row.width()).find(|&it| row.cell(it).eq_ignore_ascii_case(TIME.as_bytes()))?;
        form_of(next.cell(column)).map(|_| (index, texts(row)))
    })?;

    (!names.is_empty()).then_some(OwnHeader { rows: index..index + 1, names })
}

/// How a cell is written, if it is a date with a time or a count from 1970.
fn form_of(cell: &[u8]) -> Option<Form> {
    if let Some(number) = Mark::Point.number(cell) {
        let unit = Epoch::unit_of(number)?;

        // `202405130900` is a date, and as milliseconds would be in 1976.
        let is_recent = (1e9..4e9).contains(&(number * unit));
        let epoch = Epoch::of(number, unit).filter(|&epoch| epoch == Epoch::Unix && is_recent);
        return epoch.map(|_| Form::Counts { mark: Mark::Point, unit, epoch });
    }

    let stamp = StampReader::read_in_any_order(cell)?;
    (stamp.day? > FIRST_DAY && stamp.time.is_some()).then_some(Form::Stamps)
}

fn time_column(head: &Head, options: &Options) -> Option<usize> {
    let has_moments = |&column: &usize| head.cells(column).next().and_then(form_of).is_some();

    match &options.time_columns[..] {
        [] => head.columns().find(has_moments),
        [name] => head.find(name).ok().filter(has_moments),
        _ => None,
    }
}

pub(super) fn likeness(head: &Head, options: &Options, has_marks: bool) -> Likeness {
    let Some(time) = time_column(head, options) else {
        // Its reader will say what is amiss, where a planner's would take its rates for counts.
        let is_query =
            |column| head.name(column).contains(['{', '[']) && is_of_a_series(head.name(column));
        let has_series = head.columns().any(|column| is_query(column) || shows_rate(head, column));
        let is_sure = has_series && options.monitoring.values.is_none();
        return if is_sure { Likeness::Sure } else { Likeness::None };
    };
    let others = || head.columns().filter(move |&column| column != time);
    if others().any(|column| has_units(head, column) || is_of_a_series(head.name(column))) {
        return Likeness::Sure;
    }

    // A series may be called `checkout-service`, so such a word tells only beside volumes.
    let has_any = |words| others().any(|column| head.is_called(column, words));
    let has_volumes = has_any(VOLUME_WORDS);
    let is_planned = options.staff_column.is_some()
        || options.duration_column.is_some()
        || has_any(SURE_HANDLING_WORDS)
        || (has_volumes && has_any(HANDLING_WORDS) && head.width() > 2);
    if is_planned {
        return Likeness::None;
    }

    let is_called_time = head.name(time).eq_ignore_ascii_case(TIME);
    let is_from_1970 = head.cells(time).next().and_then(form_of) != Some(Form::Stamps);
    let is_dense = is_called_time && is_dense(head, time);
    let has_value = others().any(|column| is_value(head.name(column)));

    let is_rate = |column| meaning::rate_in(&head.name(column).to_lowercase()).is_some();
    let is_whole = |column| head.numbers(column).iter().all(|number| number.fract() == 0.0);
    let has_counts =
        others().any(|column| head.is_called(column, VOLUME_WORDS) && is_whole(column));

    let is_sure = options.monitoring.values.is_some()
        || (head.width() > 1 && others().all(is_rate))
        || others().any(|column| is_a_counter(head, column))
        || (is_called_time && is_from_1970)
        || (has_marks && !has_counts)
        || (is_dense && (has_value || !has_volumes));

    match (is_sure, has_marks || is_dense || (is_called_time && has_value)) {
        (true, _) => Likeness::Sure,
        (false, true) => Likeness::Faint,
        (false, false) => Likeness::None,
    }
}

/// The first cells of a column, under whichever decimal mark reads them.
fn shown(head: &Head, column: usize) -> impl Iterator<Item = Shown> {
    head.cells(column).map(|cell| match Shown::of(&head.decode(cell), Mark::Point) {
        Shown::Text => Shown::of(&head.decode(cell), Mark::Comma),
        shown => shown,
    })
}

fn has_units(head: &Head, column: usize) -> bool {
    let has_multiple = |shown| matches!(shown, Shown::Number { is_plain: false, .. });
    shows_rate(head, column) || shown(head, column).any(has_multiple)
}

/// Whether a name is written as only Prometheus's are.
fn is_of_a_series(name: &str) -> bool {
    let is_query = name.contains('[') && (name.contains("rate(") || name.contains("increase("));
    let has_labels = name.contains('{') && name.contains('=') && name.ends_with('}');

    is_query || has_labels || name == BOUND || is_last_bound(name)
}

/// A planner's column may be called `calls_offered_total` too, but does not keep rising.
fn is_a_counter(head: &Head, column: usize) -> bool {
    let name = head.name(column);
    let is_named =
        name.matches('_').count() > 1 && COUNTER_ENDS.iter().any(|end| name.contains(end));

    is_named && meaning::keeps_rising(&head.numbers(column))
}

fn is_last_bound(name: &str) -> bool {
    legend::bound(name).is_some_and(|bound| bound.value.is_infinite())
}

/// `Value`, or `Value #A` where a panel has several queries.
fn is_value(name: &str) -> bool {
    name.split(" #").next().is_some_and(|first| first.eq_ignore_ascii_case(VALUE))
}

/// Whether most rows are one short step apart. Those of a log are close too, but not evenly so.
fn is_dense(head: &Head, time: usize) -> bool {
    let mut axis = Axis::new(Form::Stamps, DateOrder::DayFirst);
    let mut times: Vec<f64> = head.cells(time).filter_map(|cell| axis.read(None, cell)).collect();
    times.dedup();

    let mut steps = Vec::from_iter(times.array_windows().map(|[one, next]| (next - one).abs()));
    steps.sort_by(f64::total_cmp);
    let is_usual = |run: &&[f64]| 2 * run.len() > steps.len();

    steps.chunk_by(f64::eq).find(is_usual).is_some_and(|run| run[0] < SHORTEST_PLANNED)
}

impl Columns {
    fn choose(
        head: &Head,
        options: &Options,
        volume_column: Option<&str>,
        remarks: &mut Remarks,
    ) -> Result<Self, Error> {
        let time = time_column(head, options).ok_or(Refusal::NoTimes)?;
        let named = volume_column.map(|name| head.find(name)).transpose()?;
        let others: Vec<usize> = head.columns().filter(|&column| column != time).collect();

        let is_long = others.iter().any(|&column| is_value(head.name(column)));
        let has_bounds = others.iter().any(|&column| is_last_bound(head.name(column)));
        let has_rates = others.iter().any(|&column| shows_rate(head, column));
        let mut columns = Self { time, labels: Vec::new(), values: Vec::new() };

        for index in others {
            let name = head.name(index);
            let mark = mark_of(head, index, options, remarks);
            let first = head.cells(index).map(|cell| Shown::of(&head.decode(cell), mark));
            let first: Vec<Shown> = first.filter(|&shown| shown != Shown::Blank).collect();
            let are_most = |kind| 2 * first.iter().filter(|&&it| it == kind).count() > first.len();

            let is_label_name =
                name.chars().all(|letter| letter.is_alphanumeric() || letter == '_');
            let is_label = (is_long && is_label_name && !is_value(name)) || are_most(Shown::Text);

            let lacks_unit = has_rates && !first.is_empty() && !shows_rate(head, index);
            let is_other = are_most(Shown::OtherUnit) || lacks_unit || is_other_measure(name);

            if named != Some(index) && is_label {
                columns.labels.push(index);
            } else if named.is_none() && is_other {
                remarks.warn(Doubt::NoTraffic { column: name.to_owned() }.into());
            } else if named.is_none_or(|named| named == index) {
                let mut labels = legend::labels(name, has_bounds);
                labels.retain(|_, _| !is_value(name));
                columns.values.push(Column { index, mark, labels });
            }
        }

        let queries = columns.values.iter().filter(|column| is_value(head.name(column.index)));
        if queries.count() > 1 {
            return Err(Refusal::SeveralQueries.into());
        }
        if columns.values.is_empty() {
            return Err(Refusal::NoValues { columns: head.list(head.columns()) }.into());
        }
        Ok(columns)
    }

    /// The series of a row with such labels, one for each column of values.
    fn series(&self, head: &Head, row: &Row) -> impl Iterator<Item = Series> {
        let mut of_row = Labels::new();
        for &column in &self.labels {
            let name = head.name(column);
            let text = head.decode(row.cell(column));

            if [LEGEND, "metric"].iter().any(|legend| name.eq_ignore_ascii_case(legend)) {
                of_row.extend(legend::labels(&text, false));
            } else {
                of_row.insert(name.to_owned(), text.into_owned());
            }
        }

        self.values.iter().map(move |column| {
            let labels = column.labels.clone().into_iter().chain(of_row.clone()).collect();
            Series { labels, ..Series::default() }
        })
    }
}

fn shows_rate(head: &Head, column: usize) -> bool {
    shown(head, column).any(|it| matches!(it, Shown::PerSecond(_)))
}

fn is_other_measure(name: &str) -> bool {
    let name = name.split('{').next().filter(|_| !name.contains("quantile(")).unwrap_or("quantile");
    let has_word = name
        .split(|letter: char| !letter.is_alphanumeric())
        .any(|word| OTHER_MEASURES.iter().any(|other| word.eq_ignore_ascii_case(other)));
    let is_counted =
        words(name).iter().any(|word| ["count", "bucket", "sum"].contains(&word.as_str()));

    has_word && !is_counted && !name.starts_with('/')
}

/// Grafana writes a point, but for its unit `locale`; a spreadsheet may have saved the file again.
fn mark_of(head: &Head, column: usize, options: &Options, remarks: &mut Remarks) -> Mark {
    let texts: Vec<_> = head.cells(column).map(|cell| head.decode(cell)).collect();
    let numbers = texts.iter().map(|text| legend::split(text).0.as_bytes());
    let has_suffixes = texts.iter().any(|text| !legend::split(text).1.is_empty());

    let is_open = has_suffixes && options.decimal_comma.is_none();
    let guess =
        if is_open { MarkGuess::from_cells(numbers, false) } else { head.guess_mark(column) };
    if guess.is_doubtful && texts.iter().any(|text| text.contains(',')) {
        let column = head.name(column).to_owned();
        remarks.warn(Doubt::Comma { column, is_decimal: guess.mark == Mark::Comma }.into());
    }
    guess.mark
}

pub(super) fn read(
    Table { head, mut body }: Table,
    options: &Options,
    volume_column: Option<&str>,
    remarks: &mut Remarks,
) -> Result<Recording, Error> {
    let columns = Columns::choose(&head, options, volume_column, remarks)?;
    let mut clock = Clock::new(&head, columns.time)?;

    let mut series: Vec<Series> = Vec::new();
    let mut firsts: HashMap<Vec<Vec<u8>>, usize> = HashMap::new();
    let mut samples = 0;
    let mut row = Row::default();

    while body.read_row(&mut row)? {
        let time = clock.read(&row)?;
        let key = columns.labels.iter().map(|&column| row.cell(column).to_vec()).collect();
        let first = *firsts.entry(key).or_insert(series.len());
        if first == series.len() {
            series.extend(columns.series(&head, &row));
        }

        for (column, series) in columns.values.iter().zip(&mut series[first..]) {
            let value = value_of(&head, &row, column, series)?;
            series.samples.push(Sample { time, value });
        }

        samples += columns.values.len();
        if samples > MAX_SAMPLES || series.len() > MAX_SERIES {
            return Err(
                if samples > MAX_SAMPLES { Refusal::Large } else { Refusal::ManySeries }.into()
            );
        }
    }

    remarks.absorb(body.malformed.remarks);
    if let Some(rejected) = body.malformed.by_reason.into_iter().next() {
        return Err(Problem::MalformedForecast { rejected }.into());
    }

    let is_local = clock.is_local;
    for one in &mut series {
        if let Some(at) = is_local.then(|| undo_clock_change(&mut one.samples)).flatten() {
            remarks.warn(Doubt::ClockWentBack { at }.into());
        }
        one.check_times()?;
    }
    Ok(Recording::new(series, Source::Export { is_local })?)
}

fn value_of(head: &Head, row: &Row, column: &Column, series: &mut Series) -> Result<f64, Refusal> {
    let cell = row.cell(column.index);

    match Shown::of(&head.decode(cell), column.mark) {
        Shown::Blank => Ok(f64::NAN),
        Shown::Number { value, .. } => Ok(value),
        Shown::PerSecond(value) => {
            series.has_rate_unit = true;
            Ok(value)
        }
        Shown::OtherUnit | Shown::Text => {
            let column = head.name(column.index).to_owned();
            Err(Refusal::Cell { line: row.line, column, cell: Quoted::new(cell) })
        }
    }
}

/// Reads the column of times.
struct Clock {
    column: usize,
    axis: Axis,
    is_local: bool,
}

impl Clock {
    fn new(head: &Head, column: usize) -> Result<Self, Refusal> {
        let form = head.cells(column).next().and_then(form_of).ok_or(Refusal::NoTimes)?;
        let reading = |order| {
            let mut axis = Axis::new(form, order);
            let times = head.cells(column).map(|cell| Some(axis.read(None, cell)? + axis.clock()?));
            Some((order, times.collect::<Option<Vec<f64>>>()?))
        };

        let orders = head.date_order.map_or(DateOrder::ALL.to_vec(), |order| vec![order]);
        let readings: Vec<_> = orders.iter().copied().filter_map(reading).collect();
        if let [(_, one), (DateOrder::MonthFirst, other), ..] = &readings[..]
            && one != other
        {
            let cell = Quoted::new(head.cells(column).next().unwrap_or_default());
            return Err(Refusal::DateOrder { cell });
        }

        let order = readings.first().map_or(orders[0], |&(order, _)| order);
        Ok(Self { column, axis: Axis::new(form, order), is_local: form == Form::Stamps })
    }

    fn read(&mut self, row: &Row) -> Result<f64, Refusal> {
        let cell = row.cell(self.column);
        let time = self.axis.read(None, cell).zip(self.axis.clock());

        let time = time.map(|(since, origin)| origin + since);
        time.filter(|time| (0.0..MAX_SAMPLE_TIME).contains(time))
            .ok_or_else(|| Refusal::Time { line: row.line, cell: Quoted::new(cell) })
    }
}

/// Local times repeat an hour when summer time ends. Those from then on are put an hour later.
fn undo_clock_change(samples: &mut [Sample]) -> Option<Moment> {
    let goes_back = |[before, last, next]: &[Sample; 3]| {
        let step = last.time - before.time;
        step > 0.0 && next.time <= last.time && next.time + HOUR as f64 - last.time == step
    };
    let first = samples.array_windows().position(goes_back)? + 2;
    let at = Moment(samples[first].time);

    for sample in &mut samples[first..] {
        sample.time += HOUR as f64;
    }
    Some(at)
}
