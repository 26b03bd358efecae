//! The `[log]` table.

use std::sync::Arc;

use qt_trace::{DateOrder, Expect, Forecast, Options};

use super::Field;
use crate::log::Logged;
use crate::spec::{Node, Place};
use crate::units::Units;
use crate::{Error, Spec};

pub(crate) fn options(table: &Field) -> Result<Options, Error> {
    let (text, texts) = (
        |key| table.optional(key, Field::text),
        |key| table.optional(key, |list| list.each(Field::text)),
    );
    table.one_of(&["duration_column", "end_column"])?;
    table.one_of(&["time_column", "gap_column"])?;
    let mut options = Options::default();
    (options.time_columns, options.conditions) =
        (texts("time_column")?.unwrap_or_default(), texts("where")?.unwrap_or_default());
    (options.gap_column, options.duration_column, options.end_column) =
        (text("gap_column")?, text("duration_column")?, text("end_column")?);
    (options.time_unit, options.duration_unit) =
        (table.optional("time_unit", Field::unit)?, table.optional("duration_unit", Field::unit)?);
    (options.from, options.to, options.sheet) = (text("from")?, text("to")?, text("sheet")?);
    options.stamped_at_end = table.optional("stamped_at_end", Field::switch)?.unwrap_or(false);
    options.date_order = table
        .optional("date_order", |order| order.choice(&["dmy", "mdy", "ymd"]))?
        .map(|order| match order {
            "dmy" => DateOrder::DayFirst,
            "mdy" => DateOrder::MonthFirst,
            _ => DateOrder::YearFirst,
        });
    options.decimal_comma = table
        .optional("decimal", |mark| mark.choice(&["point", "comma"]))?
        .map(|mark| mark == "comma");
    options.separator = table.optional("separator", |field| match field.text()?.as_bytes() {
        b"tab" | b"\\t" => Ok(b'\t'),
        b"space" => Ok(b' '),
        &[byte] => Ok(byte),
        _ => Err(field.must("one ASCII character, \"tab\" or \"space\"")),
    })?;
    Ok(options)
}

pub(crate) fn log(
    spec: &Spec,
    table: &Field,
    units: &Units,
    expect: Expect,
) -> Result<Logged, Error> {
    let path = table
        .get("path")
        .ok_or_else(|| table.refuse("there is no log to read; give --log FILE, or log.path"))?;
    units.note((1.0, true), || "the log".into())?;
    let mut options = options(table)?;
    options.expect = expect;
    let scale = table.optional("scale", |scale| {
        scale.such_that(|scale| (1e-9..=1e9).contains(&scale), "a factor above 0, such as 2")
    })?;
    Logged::new(
        spec.logs.read(&spec.path_of(&path.text()?, &path.node.place), options)?,
        expect,
        scale.unwrap_or(1.0),
    )
}

/// Reads the forecast, if there is one, and gives the laws a mean that each interval will replace.
pub(crate) fn forecast(spec: &mut Spec) -> Result<Option<Arc<Forecast>>, Error> {
    let copy = spec.root.clone();
    let root = Field::alone("", &copy);
    let Some(table) = root.get("forecast") else { return Ok(None) };
    super::check_keys(&copy)?;
    let path = table.need("path")?;
    let path = spec.path_of(&path.text()?, &path.node.place);
    let forecast = Forecast::read(
        crate::spec::open(&path)?,
        &options(&table)?,
        table.optional("volume_column", Field::text)?.as_deref(),
    );
    let forecast =
        forecast.map_err(|error| Error::input(format!("{}: {error}", path.display())))?;
    let has_times = forecast.intervals.iter().any(|interval| interval.handling_time.is_some());
    let sides = [Some("arrivals"), has_times.then_some("service")];
    let means = sides
        .iter()
        .flatten()
        .filter_map(|side| root.get(side))
        .flat_map(|side| ["mean", "rate", "load"].map(|key| side.get(key)));
    let population = root.get("queue").and_then(|queue| queue.get("population"));
    if let Some(other) = means
        .chain(["log", "class", "station", "birth_death"].map(|key| root.get(key)))
        .chain([population])
        .flatten()
        .next()
    {
        return Err(other.refuse(format!(
            "{} contradicts the forecast, which gives the traffic; remove one",
            other.path
        )));
    }
    for side in sides.into_iter().flatten() {
        spec.put(&[side, "mean"], Node::text("1s", &Place::Flag("the forecast".into())))?;
    }
    Ok(Some(Arc::new(forecast)))
}
