//! The documents of a YAML or JSON file, as trees.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use serde_json::Value as Json;

use super::tree::{Entry, Node, Value};
use crate::edge;
use crate::error::Error;
use crate::error::file::FileProblem;
use crate::error::of_autoscaler::AutoscalerProblem;
use crate::limits;
use crate::place::Place;

/// The files read so far: a sweep reads each once, as standard input must be. Its clones share them.
#[derive(Debug, Clone, Default)]
pub(crate) struct Files {
    read: Arc<Mutex<Vec<ReadFile>>>,
}

#[derive(Debug)]
struct ReadFile {
    path: PathBuf,
    documents: Result<Arc<[Node]>, Error>,
}

impl Files {
    pub fn documents(&self, path: &Path) -> Result<Arc<[Node]>, Error> {
        /// A sweep over more files than this reads some again.
        const KEPT: usize = 8;

        let mut read = self.read.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(file) = read.iter().find(|file| file.path == path) {
            return file.documents.clone();
        }

        let documents = documents(path);
        read.insert(0, ReadFile { path: path.to_owned(), documents: documents.clone() });
        read.truncate(KEPT);
        documents
    }
}

fn documents(path: &Path) -> Result<Arc<[Node]>, Error> {
    let place = Place::path(path);

    let mut bytes = Vec::new();
    if let Err(why) = edge::open(path)?.take(limits::MANIFEST_BYTES + 1).read_to_end(&mut bytes) {
        return Err(Error::new(FileProblem::CannotRead { why: why.to_string() }).at(&place));
    }

    let documents = parse(&bytes).map_err(|problem| Error::new(problem).at(&place))?;
    Ok(documents.into_iter().filter_map(|document| tree(document, &place)).collect())
}

fn parse(bytes: &[u8]) -> Result<Vec<Json>, AutoscalerProblem> {
    if bytes.len() as u64 > limits::MANIFEST_BYTES {
        return Err(AutoscalerProblem::TooLarge);
    }

    let text = qt_trace::decode(bytes);
    if text.contains('\0') {
        return Err(AutoscalerProblem::NotYaml { why: "it is a binary file".into() });
    }

    // What aliases repeat counts towards the budget too.
    let options = serde_saphyr::options! {
        budget: serde_saphyr::budget! {
            max_nodes: limits::MANIFEST_VALUES,
            max_total_scalar_bytes: 2 * limits::MANIFEST_BYTES as usize,
            max_documents: limits::MANIFEST_VALUES,
        },
        alias_limits: serde_saphyr::alias_limits! {
            max_total_replayed_events: limits::MANIFEST_VALUES,
        },
        strict_booleans: true,
        non_finite_float_policy: serde_saphyr::NonFiniteFloatPolicy::AsString,
        with_snippet: false,
    };
    serde_saphyr::from_multiple_with_options(&text, options).map_err(|error| explain(&error, &text))
}

fn explain(error: &serde_saphyr::Error, text: &str) -> AutoscalerProblem {
    /// The parser's message may quote the file.
    const LETTERS: usize = 200;
    const ADVICE_TO_PROGRAMMERS: &str = ", set DuplicateKeyPolicy in Options if acceptable";

    let cause = error.original_error();
    let is_bomb = matches!(cause, serde_saphyr::Error::AliasReplayLimitExceeded { .. });

    if is_bomb || cause.budget_breach().is_some() {
        AutoscalerProblem::TooLarge
    } else if text.lines().any(is_templated) {
        AutoscalerProblem::Template
    } else {
        let message = error.to_string().replace(ADVICE_TO_PROGRAMMERS, "");
        let why = message.chars().filter(|it| !it.is_control()).take(LETTERS).collect();
        AutoscalerProblem::NotYaml { why }
    }
}

/// Whether braces stand where a key or a value begins. Inside text they may be anybody's.
fn is_templated(line: &str) -> bool {
    let line = line.trim_start_matches([' ', '-']);

    line.starts_with("{{")
        || line.split_once(": ").is_some_and(|(_, value)| value.starts_with("{{"))
}

/// None for a null, which Kubernetes takes as a field that is not there.
fn tree(json: Json, place: &Place) -> Option<Node> {
    let entry = |(key, json)| Some(Entry { key, node: tree(json, place)? });

    let value = match json {
        Json::Null => return None,
        Json::Bool(switch) => Value::Switch(switch),
        Json::Number(number) => match number.as_i64() {
            Some(whole) => Value::Integer(whole),
            None => Value::Number(number.as_f64()?),
        },
        Json::String(text) => Value::Text(text),
        Json::Array(items) => {
            Value::List(items.into_iter().filter_map(|it| tree(it, place)).collect())
        }
        Json::Object(entries) => Value::Table(entries.into_iter().filter_map(entry).collect()),
    };
    Some(Node::new(value, place))
}
