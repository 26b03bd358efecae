//! A tuning as JSON.

use serde_json::Value;

use super::figures::figures;
use super::object::{Object, list};
use crate::tuning::trial::{Failure, Outcome, Trial};
use crate::tuning::{Split, Tuning};

impl Tuning {
    /// The tuning as `qt tune --format json` prints it.
    pub fn to_json(&self) -> Value {
        let given =
            |given: &Trial| trial(given).maybe("held_out", self.given_held_out.as_ref().map(score));

        let in_the_list = |own: &Outcome| match own {
            Ok(Trial { point, .. }) => outcome(own)
                .with("on_front", self.front.iter().any(|it| it.point == *point))
                .with("is_best", self.best.point == *point),
            Err(_) => outcome(own),
        };

        Object::versioned()
            .maybe("title", self.title.clone())
            .with("method", self.method.clone())
            .with("exact", self.exact)
            .maybe("time_unit", self.timed.then_some("s"))
            .with("targets", self.targets.iter().map(ToString::to_string).collect::<Value>())
            .with("cost", self.best.cost.metric.name())
            .with("best", trial(&self.best))
            .with("manifest", self.manifest.clone())
            .with("toml", self.toml.clone())
            .maybe("split", self.split.as_ref().map(split))
            .maybe("held_out", self.held_out.as_ref().map(score))
            .maybe("check", self.check.as_ref().map(score))
            .maybe("given", self.given.as_ref().map(given))
            .with("front", list(&self.front, trial))
            .with("trials", list(&self.outcomes, in_the_list))
            .with("notes", self.notes.clone())
            .with("warnings", self.warnings.clone())
            .into()
    }
}

pub(super) fn outcome(outcome: &Outcome) -> Object {
    match outcome {
        Ok(own) => trial(own),
        Err(Failure { point, has_diverged, why }) => Object::default()
            .with("point", point.clone())
            .with("metrics", Object::default())
            .with("meets", false)
            .with("error", why.clone())
            .with("error_kind", if *has_diverged { "unstable" } else { "input" }),
    }
}

pub(super) fn trial(trial: &Trial) -> Object {
    with_score(Object::default().with("point", trial.point.clone()), trial)
}

fn score(trial: &Trial) -> Object {
    with_score(Object::default(), trial)
}

fn with_score(object: Object, trial: &Trial) -> Object {
    object
        .with("metrics", figures(&trial.metrics))
        .with("meets", trial.meets)
        .with("strain", trial.strain)
}

pub(super) fn split(split: &Split) -> Object {
    Object::default()
        .with("at", split.at)
        .with("end", split.end)
        .with("tuned_requests", split.tuned_requests)
        .with("held_requests", split.held_requests)
}
