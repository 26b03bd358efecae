//! A result as a workbook.
//!
//! Like CSV, its tables are made from the result's JSON. Unlike CSV it has room for all of them, a
//! sheet each, and for the sentences that say what they mean.

mod sheet;
mod summary;

use std::io;

use qt_model::Answer;
use rust_xlsxwriter::{DocProperties, ExcelDateTime, Workbook, XlsxError};
use serde_json::Value;

use self::sheet::{Cell, Sheet};
pub(crate) use self::summary::Words;
use crate::data::{Columns, Record, records};

/// The lists that get a sheet. The first of them that a result has is the one that opens.
const LISTS: [(&str, &str); 6] = [
    ("schedule", "Schedule"),
    ("shifts", "Shifts"),
    ("series", "Series"),
    ("levels", "Levels"),
    ("classes", "Classes"),
    ("stations", "Stations"),
];

/// An error is beyond any digit shown if it is below this share of its figure, or of the smallest
/// figure that is told from 0.
const NEGLIGIBLE: f64 = 1e-5;
const SMALLEST: f64 = 1e-3;

/// Every workbook claims this year of birth, so that one answer always makes the same bytes.
const YEAR: u16 = 2000;

/// The sheets of an answer.
pub(crate) fn of_answer(answer: &Answer, words: &Words) -> io::Result<Vec<u8>> {
    let mut json = answer.to_json();
    let mut sheets = Vec::new();

    for (list, name) in LISTS {
        if let Some(Value::Array(items)) = json.as_object_mut().and_then(|it| it.shift_remove(list))
        {
            let rows: Vec<Record> = items.iter().flat_map(records).collect();
            sheets.push(table(name, &rows, answer.timed));
        }
    }

    let has_rows = answer.plan.is_some() || !answer.series.is_empty();
    sheets.insert(if has_rows { sheets.len() } else { 0 }, figures(answer));

    json["metrics"].take();
    sheets.push(summary::sheet(words, &records(&json)));
    write(&sheets)
}

/// The rows that a comparison has in CSV, and those of each method's series.
pub(crate) fn of_comparison(json: &Value, words: &Words) -> io::Result<Vec<u8>> {
    let timed = json["time_unit"].is_string();
    let mut sheets = vec![table("Methods", &records(json), timed)];
    let mut rows = Vec::new();

    for method in json["methods"].as_array().into_iter().flatten() {
        for row in method["series"].as_array().into_iter().flatten().flat_map(records) {
            let name = ("method".to_owned(), method["method"].clone());
            rows.push([name].into_iter().chain(row).collect());
        }
    }
    if !rows.is_empty() {
        sheets.push(table("Series", &rows, timed));
    }

    sheets.push(summary::sheet(words, &[]));
    write(&sheets)
}

/// The front of a tuning, and the rows that it has in CSV.
pub(crate) fn of_tuning(json: &Value, words: &Words) -> io::Result<Vec<u8>> {
    let timed = json["time_unit"].is_string();
    let trials = records(json);

    let mut front = trials.clone();
    front.retain(|row| row.get("on_front").is_some_and(|it| *it == true));
    let cost =
        |row: &Record| json["cost"].as_str().and_then(|it| row.get(it)?.as_f64()).unwrap_or(0.0);
    front.sort_by(|one, other| cost(one).total_cmp(&cost(other)));

    write(&[
        table("Front", &front, timed),
        table("Trials", &trials, timed),
        summary::sheet(words, &[]),
    ])
}

/// A result that CSV gives in one row.
pub(crate) fn of_fields(json: &Value, words: &Words) -> io::Result<Vec<u8>> {
    write(&[summary::sheet(words, &records(json))])
}

/// The rows that the points of a sweep have in CSV.
pub fn sweep_xlsx<'a>(
    points: impl IntoIterator<Item = &'a Value>,
    warnings: &[String],
) -> io::Result<Vec<u8>> {
    let rows: Vec<Record> = points.into_iter().flat_map(records).collect();
    let timed = rows.iter().any(|row| row.contains_key("time_unit"));
    let mut sheets = vec![table("Sweep", &rows, timed)];

    if !warnings.is_empty() {
        sheets.push(summary::sheet(&Words { warnings, ..Words::default() }, &[]));
    }
    write(&sheets)
}

fn table(name: &'static str, rows: &[Record], timed: bool) -> Sheet {
    let columns = Columns::of(rows);
    let mut sheet = Sheet::new(name);

    // An exact answer would have a column of zeros beside each figure.
    let says_something = |column: &&String| {
        let Some(metric) = column.strip_suffix("_error") else { return true };
        rows.iter().any(|row| row.get(*column).is_some_and(|it| matters(it, row.get(metric))))
    };

    for column in columns.names().iter().filter(says_something) {
        let values: Vec<&Value> =
            rows.iter().map(|row| row.get(column).unwrap_or(&Value::Null)).collect();
        sheet.add_column(column, Cell::alike(column, &values, timed));
    }
    sheet
}

/// Whether an error is unknown, or shows in the digits of its figure.
fn matters(error: &Value, figure: Option<&Value>) -> bool {
    let size = figure.and_then(Value::as_f64).unwrap_or(0.0).abs();
    error.as_f64().is_none_or(|error| error > NEGLIGIBLE * size.max(SMALLEST))
}

/// The size, if there is one, and the figures of the whole, one a row.
fn figures(answer: &Answer) -> Sheet {
    let mut sheet = Sheet::headed("Figures", &["metric", "value", "error", "meaning"]);

    if let Some(sizing) = answer.sizing.as_ref().filter(|_| answer.plan.is_none()) {
        let name = sizing.vary.to_string();
        let value = Cell::alike(&name, &[&sizing.value.into()], answer.timed);
        let meaning = [Cell::Empty, Cell::text(&sizing.sentence)];
        sheet.push([Cell::text(&name)].into_iter().chain(value).chain(meaning));
    }

    for figure in &answer.metrics {
        let name = figure.metric.name();
        let numbers =
            Cell::alike(name, &[&figure.value.into(), &figure.error.into()], answer.timed);
        let meaning = Cell::text(&figure.metric.meaning());
        sheet.push([Cell::text(name)].into_iter().chain(numbers).chain([meaning]));
    }
    sheet
}

fn write(sheets: &[Sheet]) -> io::Result<Vec<u8>> {
    let bytes = || -> Result<Vec<u8>, XlsxError> {
        let mut workbook = Workbook::new();
        let birth = ExcelDateTime::from_ymd(YEAR, 1, 1)?;
        workbook.set_properties(&DocProperties::new().set_creation_datetime(&birth));

        for sheet in sheets {
            sheet.write(workbook.add_worksheet())?;
        }
        workbook.save_to_buffer()
    };

    bytes().map_err(|error| match error {
        XlsxError::RowColumnLimitError => {
            io::Error::other("it has more rows or columns than a sheet holds; give --format csv")
        }
        other => io::Error::other(other.to_string()),
    })
}
