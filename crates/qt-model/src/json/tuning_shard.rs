//! A tuning's shard as JSON, and back. Stored shards must keep merging, so a field may only be added.

use std::collections::BTreeMap;

use serde_json::Value;

use super::object::Object;
use super::tuning::{outcome, split, trial};
use crate::answer::figures::Figure;
use crate::error::Error;
use crate::error::of_tuning::TuneProblem;
use crate::target::Target;
use crate::tuning::Split;
use crate::tuning::shard::{Finalist, Frame, TuningShard};
use crate::tuning::trial::{Failure, Outcome, Trial};

impl TuningShard {
    /// The shard as `qt tune --shard` prints it.
    pub fn to_json(&self) -> Value {
        let frame = &self.frame;

        Object::versioned()
            .with("tuning", frame.name.clone())
            .with("points", frame.points)
            .with("title", frame.title.clone())
            .with("time_unit", frame.timed.then_some("s"))
            .with("targets", frame.targets.iter().map(ToString::to_string).collect::<Value>())
            .with("split", frame.split.as_ref().map(split))
            .with("given", frame.given.as_ref().map(trial))
            .with("given_held_out", frame.given_held_out.as_ref().map(trial))
            .with("trials", indexed(&self.outcomes, outcome))
            .with("rejected", indexed(&self.rejected, outcome))
            .with("finalists", indexed(&self.finalists, finalist))
            .with("notes", frame.notes.clone())
            .with("warnings", frame.warnings.clone())
            .into()
    }

    /// Whether some JSON is meant as one.
    pub fn is_meant(json: &Value) -> bool {
        json.get("tuning").is_some()
    }

    /// The shard that printed this.
    pub fn from_json(json: &Value) -> Result<Self, Error> {
        read_shard(json).ok_or(Error::new(TuneProblem::NotAShard))
    }
}

fn indexed<T>(items: &BTreeMap<usize, T>, each: impl Fn(&T) -> Object) -> Value {
    items.iter().map(|(&index, item)| each(item).with("index", index)).collect()
}

fn finalist(finalist: &Finalist) -> Object {
    trial(&finalist.trial)
        .with("check", finalist.check.as_ref().map(trial))
        .with("held_out", finalist.held_out.as_ref().map(trial))
        .with("method", finalist.method.clone())
        .with("exact", finalist.exact)
        .with("system", finalist.system.clone())
        .with("trust", finalist.trust.clone())
        .with("manifest", finalist.manifest.clone())
        .with("notes", finalist.notes.clone())
        .with("warnings", finalist.warnings.clone())
}

// Each of these gives None for a field that is missing, or of another kind.

fn read_shard(json: &Value) -> Option<TuningShard> {
    let frame = read_frame(json)?;
    let outcome = |it: &Value| read_outcome(it, &frame.targets);
    let finalist = |it: &Value| read_finalist(it, &frame.targets);

    Some(TuningShard {
        outcomes: read_indexed(&json["trials"], frame.points, outcome)?,
        rejected: read_indexed(&json["rejected"], frame.points, outcome)?,
        finalists: read_indexed(&json["finalists"], frame.points, finalist)?,
        frame,
    })
}

fn read_frame(json: &Value) -> Option<Frame> {
    let targets = texts(&json["targets"])?;
    let targets: Vec<Target> = targets.iter().map(|it| it.parse().ok()).collect::<Option<_>>()?;
    let trial = |it: &Value| read_trial(it, &targets);

    Some(Frame {
        name: text(&json["tuning"])?,
        points: count(&json["points"])?,
        title: nullable(&json["title"], text)?,
        timed: json["time_unit"].is_string(),
        split: nullable(&json["split"], read_split)?,
        given: nullable(&json["given"], trial)?,
        given_held_out: nullable(&json["given_held_out"], trial)?,
        notes: texts(&json["notes"])?,
        warnings: texts(&json["warnings"])?,
        targets,
    })
}

fn read_split(json: &Value) -> Option<Split> {
    Some(Split {
        at: json["at"].as_f64()?,
        end: json["end"].as_f64()?,
        tuned_requests: count(&json["tuned_requests"])?,
        held_requests: count(&json["held_requests"])?,
    })
}

fn read_finalist(json: &Value, targets: &[Target]) -> Option<Finalist> {
    let trial = |it: &Value| read_trial(it, targets);

    Some(Finalist {
        trial: trial(json)?,
        check: nullable(&json["check"], trial)?,
        held_out: nullable(&json["held_out"], trial)?,
        method: text(&json["method"])?,
        exact: json["exact"].as_bool()?,
        system: text(&json["system"])?,
        trust: text(&json["trust"])?,
        manifest: nullable(&json["manifest"], text)?,
        notes: texts(&json["notes"])?,
        warnings: texts(&json["warnings"])?,
    })
}

fn read_outcome(json: &Value, targets: &[Target]) -> Option<Outcome> {
    let Some(why) = text(&json["error"]) else { return read_trial(json, targets).map(Ok) };
    let point = json["point"].as_object()?.clone();

    Some(Err(Failure { point, has_diverged: json["error_kind"] == "unstable", why }))
}

fn read_trial(json: &Value, targets: &[Target]) -> Option<Trial> {
    let figure = |(name, figure): (&String, &Value)| {
        Some(Figure {
            metric: name.parse().ok()?,
            value: figure["value"].as_f64()?,
            error: nullable(&figure["error"], Value::as_f64)?,
        })
    };

    let metrics = json["metrics"].as_object()?.iter().map(figure).collect::<Option<_>>()?;
    Trial::new(json["point"].as_object()?.clone(), metrics, targets)
}

fn read_indexed<T>(
    list: &Value,
    points: usize,
    read: impl Fn(&Value) -> Option<T>,
) -> Option<BTreeMap<usize, T>> {
    let item = |it: &Value| Some((count(&it["index"]).filter(|&index| index < points)?, read(it)?));

    list.as_array()?.iter().map(item).collect()
}

fn nullable<T>(json: &Value, read: impl Fn(&Value) -> Option<T>) -> Option<Option<T>> {
    if json.is_null() { Some(None) } else { read(json).map(Some) }
}

fn count(json: &Value) -> Option<usize> {
    json.as_u64()?.try_into().ok()
}

fn text(json: &Value) -> Option<String> {
    json.as_str().map(str::to_owned)
}

fn texts(json: &Value) -> Option<Vec<String>> {
    json.as_array()?.iter().map(text).collect()
}
