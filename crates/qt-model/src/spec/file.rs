//! The text of a model file, and the other kinds of file that people give in its place.

use std::io::Read;
use std::path::Path;

use crate::edge;
use crate::error::Error;
use crate::error::file::FileProblem;
use crate::limits;
use crate::place::Place;

/// A kind of file, known by its first bytes.
struct Signature {
    bytes: &'static [u8],
    what: &'static str,
}

const SIGNATURES: [Signature; 5] = [
    Signature { bytes: b"PK\x03\x04", what: "a workbook or a zip archive" },
    Signature { bytes: b"\xd0\xcf\x11\xe0", what: "a workbook" },
    Signature { bytes: b"\x1f\x8b", what: "a compressed file" },
    Signature { bytes: b"\x28\xb5\x2f\xfd", what: "a compressed file" },
    Signature { bytes: b"PAR1\x15", what: "a Parquet file" },
];

/// The endings of files that hold data, though some of their lines may look like TOML.
const DATA_ENDINGS: [&str; 6] = ["csv", "tsv", "log", "json", "jsonl", "ndjson"];

/// The text of a file in UTF-8, UTF-16 or a legacy code page.
pub(super) fn read(path: &Path) -> Result<String, Error> {
    let refuse = |problem| Error::new(problem).at(&Place::path(path));

    let mut bytes = Vec::new();
    let mut start = edge::open(path)?.take(limits::MODEL_BYTES + 1);
    if let Err(why) = start.read_to_end(&mut bytes) {
        return Err(refuse(FileProblem::CannotRead { why: why.to_string() }));
    }

    if let Some(known) = SIGNATURES.iter().find(|known| bytes.starts_with(known.bytes)) {
        return Err(refuse(FileProblem::NotAModel { what: known.what }));
    }
    if bytes.len() as u64 > limits::MODEL_BYTES {
        return Err(refuse(FileProblem::TooLarge));
    }
    Ok(qt_trace::decode(&bytes))
}

/// The error for a file that is no TOML: the parser's own, unless the file is not meant to be.
pub(super) fn explain(syntax: Error, path: &Path, text: &str) -> Error {
    let has_data_ending = path
        .extension()
        .is_some_and(|ending| DATA_ENDINGS.iter().any(|known| ending.eq_ignore_ascii_case(known)));
    let is_toml_in_part = text.lines().any(starts_as_toml);
    let has_control_codes = text.contains(|mark: char| mark.is_control() && !mark.is_whitespace());

    // Chance can make a line of any binary file look like TOML, but no editor writes a NUL.
    let what = if text.contains('\0') || (has_control_codes && !is_toml_in_part) {
        "a binary file"
    } else if has_data_ending || !is_toml_in_part {
        "a table, a log or other text"
    } else {
        return syntax;
    };
    Error::new(FileProblem::NotAModel { what }).at(&Place::path(path))
}

/// Whether a line starts as `key =` or `[table` does.
fn starts_as_toml(line: &str) -> bool {
    let is_key = |key: &str| {
        let is_in_key = |mark: char| mark.is_ascii_alphanumeric() || "_-.\"'".contains(mark);
        key.contains(|mark: char| mark.is_ascii_alphabetic()) && key.trim().chars().all(is_in_key)
    };

    let line = line.trim_start_matches('\u{feff}').trim();
    if line.starts_with('[') {
        return line.trim_start_matches('[').split(']').next().is_some_and(is_key);
    }
    line.split_once('=').is_some_and(|(key, _)| is_key(key))
}
