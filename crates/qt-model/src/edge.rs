//! The crate's only uses of files and of the clock, each behind its feature.

use std::io::Read;
use std::path::Path;

use crate::error::Error;
use crate::error::file::FileProblem;

/// The path that stands for standard input.
pub(crate) const STANDARD_INPUT: &str = "-";

/// A file, or standard input.
#[cfg(feature = "files")]
pub(crate) fn open(path: &Path) -> Result<Box<dyn Read>, Error> {
    if path == Path::new(STANDARD_INPUT) {
        return Ok(Box::new(std::io::stdin()));
    }

    match std::fs::File::open(path) {
        Ok(file) => Ok(Box::new(file)),
        Err(why) => Err(cannot_open(path, why)),
    }
}

#[cfg(not(feature = "files"))]
pub(crate) fn open(path: &Path) -> Result<Box<dyn Read>, Error> {
    Err(cannot_open(path, "qt-model was built without its feature `files`"))
}

fn cannot_open(path: &Path, why: impl ToString) -> Error {
    Error::new(FileProblem::CannotOpen { path: path.into(), why: why.to_string() })
}

pub(crate) struct Stopwatch {
    #[cfg(feature = "clock")]
    started: std::time::Instant,
}

#[cfg(feature = "clock")]
impl Stopwatch {
    pub fn start() -> Self {
        Self { started: std::time::Instant::now() }
    }

    pub fn seconds(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }
}

#[cfg(not(feature = "clock"))]
impl Stopwatch {
    pub fn start() -> Self {
        Self {}
    }

    pub fn seconds(&self) -> f64 {
        0.0
    }
}
