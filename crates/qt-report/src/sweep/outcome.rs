//! What came of one point of a sweep.

use qt_model::{Answer, Error, ErrorKind, Point};
use serde_json::{Value, json};

use crate::data::SCHEMA;
use crate::reply::Reply;
use crate::text;

/// What is the same in all the shards of one sweep, and tells them from those of another.
#[derive(Debug, Clone)]
pub struct Identity {
    /// The question and a fingerprint of the model.
    pub name: String,
    /// The points of the whole sweep.
    pub points: usize,
}

/// A point, with its reply or the reason that it has none.
#[derive(Debug, Clone)]
pub struct Outcome {
    /// Where in the sweep.
    pub point: Point,
    /// What the question gave there.
    pub result: Result<Reply, Error>,
}

impl Outcome {
    /// The point in words, such as `queue.servers = 8`.
    pub fn point_text(&self) -> String {
        text::settings(&self.point.values)
    }

    /// The answer that stands for its reply, if it has one.
    pub fn main_answer(&self) -> Option<&Answer> {
        self.result.as_ref().ok().map(Reply::main_answer)
    }

    /// Its line in the sweep's JSON.
    pub fn to_json(&self, identity: &Identity) -> Value {
        let mut line = json!({
            "schema": SCHEMA,
            "sweep": identity.name,
            "index": self.point.index,
            "points": identity.points,
            "point": self.point.values,
        });

        let result = match &self.result {
            Ok(reply) => reply.report().json(),
            Err(error) => json!({ "error": error.to_string(), "error_kind": kind_name(error) }),
        };
        if let (Value::Object(fields), Value::Object(more)) = (&mut line, result) {
            fields.extend(more);
        }
        line
    }
}

fn kind_name(error: &Error) -> &'static str {
    match error.kind() {
        ErrorKind::Unstable => "unstable",
        ErrorKind::Uncovered => "uncovered",
        ErrorKind::NoAnswer => "no-answer",
        _ => "input",
    }
}
