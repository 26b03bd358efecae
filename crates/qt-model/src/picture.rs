//! What plots need beyond the figures that were asked for.

use crate::methods::{self, Ask};
use crate::metric::Kind;
use crate::model::Pace;
use crate::{Answer, Level, Metric, Model};

/// The laws behind an answer, as far as its method gives them.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Picture {
    /// The law of the number present.
    pub levels: Vec<Level>,
    /// Rising times, each with the share of admitted customers who wait longer.
    pub tail: Vec<(f64, f64)>,
}

/// Solves again, so that the answer's own figures stay as they are.
pub(crate) fn picture(model: &Model, answer: &Answer) -> Picture {
    let mut again = model.by(answer.method);
    again.solver.order = answer.order;
    again.solver.pace = if answer.run.is_some() { Pace::Aside } else { again.solver.pace };
    again.simulator.watch = std::sync::Arc::new(());
    let (wait, waiting) = (answer.value(Kind::Wait), answer.value(Kind::Waits));
    let times: Vec<f64> = (0..=20)
        .map(|step| 0.3 * f64::from(step) * wait / waiting)
        .filter(|time| time.is_finite() && wait > 0.0)
        .collect();
    let metrics = times.iter().map(|&time| Metric::of(Kind::WaitOver(time))).collect();
    let ask = Ask {
        metrics,
        extras: false,
        levels: answer.levels.is_empty(),
        lenient: true,
        ..Ask::of(model)
    };
    let more = methods::solve(&again, &ask)
        .or_else(|_| methods::solve(&again, &Ask { levels: false, ..ask }))
        .ok();
    let point = |&time: &f64| Some((time, more.as_ref()?.find(Kind::WaitOver(time))?.value));
    let tail = times.iter().filter_map(point).collect();
    Picture {
        tail,
        levels: more
            .map(|more| more.levels)
            .filter(|_| answer.levels.is_empty())
            .unwrap_or_else(|| answer.levels.clone()),
    }
}
