//! Every method that applies, beside the simulation.

use std::time::Instant;

use serde_json::{Value, json};

use crate::json::{figures, object};
use crate::methods::{self, Ask};
use crate::{Answer, Error, Figure, Method, Model};

/// Answers to one question by several methods.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    methods: Vec<Compared>,
}

/// One method's answer.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Compared {
    /// The method, in a few words.
    pub label: String,
    /// It answered for a model fitted to the log, and not for the log itself.
    pub fitted: bool,
    /// Its figures.
    pub answer: Answer,
    /// The seconds that it took.
    pub seconds: f64,
}

pub(crate) fn compare(model: &Model) -> Result<Comparison, Error> {
    let timed = |answer: &dyn Fn() -> Result<Answer, Error>| {
        let start = Instant::now();
        let answer = answer()?;
        let label = answer
            .order
            .map_or(answer.method.to_string(), |order| format!("{}, order {order}", answer.method));
        Ok::<_, Error>(Compared {
            label,
            fitted: false,
            seconds: start.elapsed().as_secs_f64(),
            answer,
        })
    };
    let mut free = model.clone();
    (free.open_shapes, free.solver.is_auto) = (None, false);
    (free.solver.method, free.solver.pace) = (None, crate::model::Pace::Compared);
    let mut simulated = free.clone();
    simulated.solver.method =
        Some(if model.can_replay() { Method::Replay } else { Method::Simulation });
    let mut methods = vec![timed(&|| simulated.solve())?];
    let (fitted, ask) = (
        free.fitted().ok(),
        Ask { lenient: true, extras: false, levels: model.levels, ..Ask::of(model) },
    );
    let by = |base: &Model, method: Method, order: Option<usize>| {
        let mut model = base.clone();
        (model.solver.method, model.solver.order) = (Some(method), order);
        timed(&|| {
            model.finish(
                methods::solve(&model, &ask)
                    .or_else(|_| methods::solve(&model, &Ask { levels: false, ..ask.clone() }))?,
            )
        })
        .ok()
    };
    if let Some(fitted) = &fitted {
        let solvers = [
            (Method::ClosedForm, None),
            (Method::Chain, None),
            (Method::Closure, model.solver.order),
            (Method::Closure, Some(1)),
            (Method::FixedPoint, None),
        ];
        for (method, order) in solvers {
            methods.extend(
                by(fitted, method, order)
                    .filter(|new| methods.iter().all(|old| old.label != new.label)),
            );
        }
        if model.can_replay() {
            methods.extend(by(fitted, Method::Simulation, None));
            for method in &mut methods[1..] {
                (method.label, method.fitted) = (format!("fit: {}", method.label), true);
            }
        }
        methods.extend(
            [Method::AllenCunneen, Method::Kingman]
                .into_iter()
                .filter_map(|method| by(fitted, method, None)),
        );
    }
    methods.extend(by(&free, Method::Erlang, None));
    methods.retain(|method| !method.answer.metrics.is_empty() || method.answer.run.is_some());
    // What was assumed for any method belongs with the comparison.
    for note in fitted.iter().flat_map(|fitted| &fitted.notes) {
        if !methods[0].answer.notes.contains(note) {
            methods[0].answer.notes.push(note.clone());
        }
    }
    Ok(Comparison { methods })
}

impl Comparison {
    /// The simulation or the replay first, and then the methods that are measured against it.
    pub fn methods(&self) -> &[Compared] {
        &self.methods
    }
    /// The simulation or the replay.
    pub fn reference(&self) -> &Answer {
        &self.methods[0].answer
    }

    /// How far a figure is from the reference's, as a share of that; and whether the reference's own
    /// interval covers the gap. None where the reference has no such figure, or has 0.
    pub fn difference(&self, figure: &Figure) -> Option<(f64, bool)> {
        let reference = self
            .reference()
            .figure(figure.metric.name())
            .filter(|reference| reference.value != 0.0)?;
        Some((
            figure.value / reference.value - 1.0,
            (figure.value - reference.value).abs() <= reference.error.unwrap_or(0.0),
        ))
    }

    /// The reference's answer, with `methods`: each has its `seconds`, and each of its metrics a `difference`.
    pub fn to_json(&self) -> Value {
        let entry = |Compared { answer, seconds, fitted, .. }: &Compared| {
            let mut metrics = figures(&answer.metrics);
            for figure in &answer.metrics {
                metrics[figure.metric.name()]["difference"] =
                    json!(self.difference(figure).map(|difference| difference.0));
            }
            object([
                ("method", Some(json!(answer.method.to_string()))),
                ("order", answer.order.map(Value::from)),
                ("rounds", answer.rounds.map(Value::from)),
                ("exact", Some(json!(answer.exact))),
                ("fitted", Some(json!(fitted))),
                ("seconds", Some(json!(seconds))),
                ("metrics", Some(metrics)),
                ("warnings", Some(json!(answer.warnings))),
            ])
        };
        let mut whole = self.reference().to_json();
        whole["methods"] = self.methods.iter().map(entry).collect();
        whole
    }
}
