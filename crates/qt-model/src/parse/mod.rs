//! From keys and values to a checked model.

mod birth_death;
mod field;
pub(crate) mod law;
pub(crate) mod log;
mod network;
mod queue;

use std::sync::LazyLock;

use crate::log::Logged;
use crate::model::{Model, Simulator, Solver, Subject};
use crate::spec::Node;
use crate::spec::keys::METHODS;
use crate::units::Units;
use crate::{Dimension, Error, Method, Metric, Spec, Target, Vary};
pub(crate) use field::{Field, check_keys, check_law};

/// What is gathered while the tables are read.
struct Context<'a> {
    spec: &'a Spec,
    root: Field<'a>,
    units: &'a Units,
    notes: Vec<String>,
    warnings: Vec<String>,
    log: Option<Logged>,
}

pub(crate) fn model(spec: &Spec) -> Result<Model, Error> {
    let (root, units) = (Field::alone("", &spec.root), Units::default());
    check_keys(&spec.root)?;
    let mut context = Context {
        spec,
        root: root.clone(),
        units: &units,
        notes: Vec::new(),
        warnings: Vec::new(),
        log: None,
    };
    let subject = match root.get("birth_death") {
        _ if root.get("station").or(root.get("network")).is_some() => {
            Subject::Network(context.network()?)
        }
        Some(table) => Subject::Queue(context.birth_death(&table)?.into()),
        None => Subject::Queue(context.station()?.into()),
    };
    let (size, output) = (context.table("size"), context.table("output"));
    let vary = match size
        .optional("vary", |vary| vary.choice(&["servers", "capacity", "arrival-rate"]))?
    {
        Some("capacity") => Vary::Capacity,
        Some("arrival-rate") => Vary::ArrivalRate,
        _ => Vary::Servers,
    };
    let targets = size
        .optional("targets", |list| list.each(|field| target(field, &units)))?
        .unwrap_or_default();
    let mut metrics: Vec<Metric> = Vec::new();
    for field in output.get("metrics").iter().flat_map(Field::items) {
        let metric: Metric = field.parsed()?;
        metric.time().map(|time| field.noted(&units, time)).transpose()?;
        if !metrics.contains(&metric) {
            metrics.push(metric);
        }
        if metrics.len() > 2000 {
            return Err(
                field.refuse("at most 2000 metrics can be asked for; --levels gives every p(n)")
            );
        }
    }
    let window = size.optional("window", |window| window.time(&units))?;
    let is_open = |side: &&str| {
        root.get(side).is_some_and(|law| {
            law.get("law").or(law.get("skewness")).is_none()
                && law.get("cv").is_some_and(|cv| cv.number().is_ok_and(|cv| cv > 0.0))
        })
    };
    let open_shapes = output
        .optional("shape_range", Field::switch)?
        .filter(|&wanted| wanted)
        .map(|_| ["arrivals", "service"].into_iter().filter(is_open).collect());
    Ok(Model {
        open_shapes,
        window,
        forecast: None,
        details: false,
        title: root.optional("title", Field::text)?,
        timed: units.timed(),
        subject,
        shrinkage: size.optional("shrinkage", |share| {
            share.such_that(
                |share| (0.0..0.99).contains(&share),
                "a share from 0 to below 99%, such as \"30%\"",
            )
        })?,
        solver: solver(&context.table("solver"))?,
        simulator: simulator(&context.table("simulation"))?,
        vary,
        targets,
        metrics,
        levels: output.optional("levels", Field::switch)?.unwrap_or(false),
        log: context.log,
        notes: context.notes,
        warnings: context.warnings,
    })
}

impl<'a> Context<'a> {
    /// A table at the top of the file; an empty one if it is missing.
    fn table(&self, key: &str) -> Field<'a> {
        static EMPTY: LazyLock<Node> = LazyLock::new(Node::default);
        self.root.get(key).unwrap_or_else(|| Field::alone(key, &EMPTY))
    }
}

fn target(field: &Field, units: &Units) -> Result<Target, Error> {
    let target: Target = field.parsed()?;
    target.metric.time().map(|time| field.noted(units, time)).transpose()?;
    if matches!(target.metric.dimension(), Dimension::Time | Dimension::Rate) {
        field.noted(units, (target.bound, target.timed))?;
    }
    Ok(target)
}

fn solver(table: &Field) -> Result<Solver, Error> {
    let order = table.optional("order", |order| order.count(1, qt_phph::MAX_ORDER))?;
    let named = table.optional("method", |method| method.choice(METHODS))?;
    let method = match named {
        Some("closed-form") => Some(Method::ClosedForm),
        Some("chain") => Some(Method::Chain),
        Some("closure") => Some(Method::Closure),
        Some("fixed-point") => Some(Method::FixedPoint),
        Some("simulation") => Some(Method::Simulation),
        Some("replay") => Some(Method::Replay),
        _ => order.map(|_| Method::Closure),
    };
    if let (Some(order), Some(chosen)) =
        (table.get("order"), table.get("method").filter(|_| method != Some(Method::Closure)))
        && (order.node.place.is_flag() || !chosen.node.place.is_flag())
    {
        return Err(order.refuse(format!(
            "solver.order is for the closure, but solver.method is {}; remove one",
            chosen.node.shown()
        )));
    }
    let in_range = |tolerance: f64| tolerance > 0.0 && tolerance < 1.0;
    let tolerance = table.optional("tolerance", |field| {
        field.such_that(in_range, "above 0 and below 1, such as 0.001")
    })?;
    Ok(Solver {
        method,
        is_auto: named == Some("auto") && order.is_some(),
        order,
        tolerance: tolerance.unwrap_or(1e-3),
        pace: crate::model::Pace::Main,
    })
}

fn simulator(table: &Field) -> Result<Simulator, Error> {
    use qt_des::{Engine, Length};
    let (mut settings, most) = (qt_des::Simulation::default(), 1_000_000_000_000);
    let length = table.one_of(&["customers", "precision"])?;
    match &length {
        Some(("customers", field)) => {
            settings.length = Length::Customers(field.count(1, most)? as u64)
        }
        Some((_, field)) => {
            settings.length = Length::Precision(field.such_that(
                |share| share > 0.0 && share < 1.0,
                "above 0 and below 1, such as 0.01",
            )?)
        }
        None => (),
    }
    settings.replications = table
        .optional("replications", |count| count.count(1, 1000))?
        .unwrap_or(settings.replications);
    let given = table.get("warmup").filter(|field| field.node.scalar().as_deref() != Some("auto"));
    settings.warm_up =
        given.map(|count| count.count(0, most)).transpose()?.map(|count| count as u64);
    let seed = |seed: &Field| {
        seed.text()?.parse::<u64>().map_err(|_| seed.must("a whole number, 0 or more"))
    };
    settings.seed = table.optional("seed", seed)?.unwrap_or(settings.seed);
    settings.engine = match table
        .optional("engine", |engine| engine.choice(&["auto", "events", "recursion", "lanes"]))?
    {
        Some("events") => Some(Engine::Events),
        Some("recursion") => Some(Engine::Recursion),
        Some("lanes") => Some(Engine::Lanes),
        _ => None,
    };
    Ok(Simulator { settings, has_length: length.is_some(), watch: std::sync::Arc::new(()) })
}
