//! A table such as `[service]`, as a law or an arrival process.

use qt_dist::{Law, MAX_PHASES, Map, PhaseType, fit};

use super::Field;
use crate::Error;
use crate::queue::{Process, Speed};
use crate::spec::keys::LAWS;
use crate::units::{Amount, Units, rounded};

pub(crate) struct Parsed {
    /// With a `load`, its mean is still to be set.
    pub process: Process,
    pub load: Option<f64>,
    /// The shape that was assumed for a law given by two moments.
    pub assumed: Option<String>,
}

struct Reader<'a> {
    table: &'a Field<'a>,
    units: &'a Units,
    unit: Option<f64>,
}

/// Whether the table says anything about the law itself.
pub(crate) fn describes_a_law(table: &Field) -> bool {
    table.node.entries().iter().any(|entry| !["speed", "schedule"].contains(&entry.0.as_str()))
}

/// `flags` are those that would give the mean.
pub(crate) fn process(table: &Field, units: &Units, flags: &str) -> Result<Parsed, Error> {
    let reader = Reader { table, units, unit: table.optional("unit", Field::unit)? };
    let name = table.optional("law", |law| law.choice(LAWS))?;
    let size = table.one_of(&["mean", "rate", "load"])?;
    let (mean, load) = match &size {
        Some(("mean", field)) => (Some(reader.time(field)?), None),
        Some(("rate", field)) => (Some(1.0 / reader.rate(field)?), None),
        Some((_, field)) => (Some(1.0), Some(field.positive()?)),
        None => (None, None),
    };
    if let Some((_, field)) =
        size.as_ref().filter(|_| mean.is_some_and(|mean| !(1e-60..=1e60).contains(&mean)))
    {
        return Err(field.must("above 0 (from 1e-60 to 1e60)"));
    }
    let keys: &[&str] = match name {
        None => &["cv", "skewness", "phases"],
        Some("exponential" | "deterministic") => &[],
        Some("erlang") => &["phases"],
        Some("hyperexponential") => &["rates", "probabilities"],
        Some("coxian") => &["rates", "continue"],
        Some("phase-type") => &["start", "generator"],
        Some("map") => &["d0", "d1"],
        Some("uniform") => &["min", "max"],
        Some("discrete") => &["values", "probabilities"],
        Some(_) => &["cv"],
    };
    let by_mean = name.is_none() || keys.len() < 2;
    let common = ["law", "mean", "rate", "load", "unit", "speed", "schedule"];
    let stray = table.node.entries().iter().find(|entry| {
        !keys.contains(&entry.0.as_str()) && !common.contains(&entry.0.as_str()) && entry.0 != "cv"
    });
    if let Some((key, node)) = stray {
        let fix = name.map_or("needs a `law`, such as law = \"phase-type\"".into(), |name| {
            format!("does not go with law = {name:?}; remove one")
        });
        return Err(Field::alone("", node).refuse(format!("{} {fix}", table.key(key))));
    }
    let missing = || table.refuse(format!("{} needs a mean or a rate{flags}", table.path));
    let mut process = reader.build(name, if by_mean { mean.ok_or_else(missing)? } else { 1.0 })?;
    if let (false, Some(mean), Some((_, field))) = (by_mean, mean, &size) {
        // A flag or a load rescales a law that is given in full. Beside it in a file, a mean must agree.
        let flagged = field.node.place.is_flag() && !table.need(keys[0])?.node.place.is_flag();
        if load.is_none() && !flagged && (process.mean() / mean - 1.0).abs() > 1e-5 {
            let own = rounded(process.mean(), 6);
            return Err(field.refuse(format!(
                "{} contradicts {}, by which the mean is {own}; remove it",
                field.path,
                keys.join(" and ")
            )));
        }
        process = process.with_mean(mean)?;
    }
    if let Some(cv) = table.get("cv").filter(|_| !keys.contains(&"cv"))
        && (cv.number()? - process.gap().cv()).abs() > 1e-5
    {
        let (name, own) = (name.unwrap_or_default(), rounded(process.gap().cv(), 6));
        return Err(cv.refuse(format!(
            "{} is {}, which contradicts law = {name:?}, whose cv is {own}; remove one",
            cv.path,
            cv.node.shown()
        )));
    }
    let gap = process.gap();
    if gap.mean() == 0.0 {
        return Err(table.refuse(format!("{} has a mean of 0, but it must be above 0", table.path)));
    }
    let assumed = (name.is_none()
        && table.get("skewness").is_none()
        && gap.cv() > 0.0
        && !gap.is_exponential())
    .then(|| {
        let shape = if gap.cv() > 1.0 {
            "two exponential branches with balanced means"
        } else {
            "a mixture of Erlang laws"
        };
        format!(
            "{} with cv {} taken as {shape} (skewness {})",
            table.path,
            rounded(gap.cv(), 4),
            rounded(gap.skewness(), 3)
        )
    });
    Ok(Parsed { process, load, assumed })
}

/// A law of independent times, with the shape assumed for it.
pub(crate) fn law(
    table: &Field,
    units: &Units,
    flags: &str,
) -> Result<(Law, Option<String>), Error> {
    if let Some(load) = table.get("load") {
        return Err(
            load.refuse(format!("{} is for [arrivals] only; give a mean or a rate", load.path))
        );
    }
    match process(table, units, flags)? {
        Parsed { process: Process::Gaps(law), assumed, .. } => Ok((law, assumed)),
        _ => Err(table.need("law")?.must("another law: \"map\" is for arrivals only")),
    }
}

/// A speed of 0 is allowed only if the clock `may_stop`.
pub(crate) fn speed(table: &Field, may_stop: bool) -> Result<Speed, Error> {
    let (at, factor) = (table.need("at")?, table.need("factor")?);
    let levels = at.each(|level| level.count(0, qt_analytic::MAX_LEVELS))?;
    let factors = factor.each(|factor| {
        if may_stop && factor.number()? == 0.0 { Ok(0.0) } else { factor.positive() }
    })?;
    if levels.is_empty() || !levels.is_sorted_by(|a, b| a < b) {
        return Err(at.must("a list of rising numbers"));
    }
    if factors.len() != levels.len() || factors[0] == 0.0 {
        return Err(factor.must(&format!("as long as `at` ({}), and start above 0", levels.len())));
    }
    Ok(Speed::new(levels.into_iter().zip(factors).collect())?)
}

impl Reader<'_> {
    /// An amount in the table's own unit, if it has none itself.
    fn amount(&self, field: &Field, (value, has_unit): Amount, power: i32) -> Result<f64, Error> {
        match self.unit {
            Some(unit) if !has_unit => field.noted(self.units, (value * unit.powi(power), true)),
            _ => field.noted(self.units, (value, has_unit)),
        }
    }

    fn time(&self, field: &Field) -> Result<f64, Error> {
        self.amount(field, field.time_amount()?, 1)
    }

    fn rate(&self, field: &Field) -> Result<f64, Error> {
        self.amount(field, field.rate_amount()?, -1)
    }

    fn matrix(&self, key: &str) -> Result<Vec<Vec<f64>>, Error> {
        let rows = self.table.need(key)?.each(|row| row.each(|rate| self.rate(rate)));
        rows.map_err(|error| {
            error.reworded(|text| {
                text.replace("or give none", "or give none; a matrix takes unit = \"s\" beside it")
            })
        })
    }

    fn build(&self, name: Option<&str>, mean: f64) -> Result<Process, Error> {
        let table = self.table;
        let (number, numbers) =
            (|key| table.need(key)?.number(), |key| table.need(key)?.each(Field::number));
        let (rates, phases) = (
            || table.need("rates")?.each(|rate| self.rate(rate)),
            || table.need("phases")?.count(1, MAX_PHASES),
        );
        let has = |key| table.get(key).is_some();
        let located = |error: qt_dist::Error| {
            let field = table.get(error.parameter()).unwrap_or_else(|| table.clone());
            field.refuse(format!("in {}, {error}", table.path))
        };
        let law = match name {
            None if has("phases") && !has("skewness") => {
                return Err(table.need("phases")?.refuse(format!(
                    "{} needs law = \"erlang\", or a cv and a skewness",
                    table.key("phases")
                )));
            }
            None if has("phases") => {
                fit::three_moments_with_phases(mean, number("cv")?, number("skewness")?, phases()?)
                    .map(Law::from)
            }
            None if has("skewness") => {
                fit::three_moments(mean, number("cv")?, number("skewness")?).map(Law::from)
            }
            None if has("cv") => fit::two_moments(mean, number("cv")?),
            None | Some("exponential") => Law::exponential(mean),
            Some("deterministic") => Law::deterministic(mean),
            Some("erlang") => Law::erlang(phases()?, mean),
            Some("lognormal") => Law::lognormal(mean, number("cv")?),
            Some("gamma") => Law::gamma(mean, number("cv")?),
            Some("weibull") => Law::weibull(mean, number("cv")?),
            Some("pareto") => Law::pareto(mean, number("cv")?),
            Some("lomax") => Law::lomax(mean, number("cv")?),
            Some("uniform") => {
                Law::uniform(self.time(&table.need("min")?)?, self.time(&table.need("max")?)?)
            }
            Some("discrete") => Law::discrete(
                &table.need("values")?.each(|value| self.time(value))?,
                &numbers("probabilities")?,
            ),
            Some("hyperexponential") => {
                Law::hyperexponential(&rates()?, &numbers("probabilities")?)
            }
            Some("coxian") => PhaseType::coxian(&rates()?, &numbers("continue")?).map(Law::from),
            Some("phase-type") => {
                PhaseType::new(&numbers("start")?, &self.matrix("generator")?).map(Law::from)
            }
            Some(_) => {
                return Map::new(&self.matrix("d0")?, &self.matrix("d1")?)
                    .map(Process::Map)
                    .map_err(located);
            }
        };
        law.map(Process::Gaps).map_err(located)
    }
}
