//! The logs read so far, so that a sweep reads each once.

use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use qt_trace::{Log, Options};

use super::data::Data;
use crate::edge;
use crate::error::Error;
use crate::place::Place;

/// A log may take gigabytes, so a sweep over many keeps only the latest few.
const KEPT: usize = 4;

/// Its clones share what it holds.
#[derive(Debug, Clone, Default)]
pub(crate) struct Cache {
    /// The latest first.
    entries: Arc<Mutex<Vec<Entry>>>,
}

#[derive(Debug)]
struct Entry {
    options: Options,
    data: Arc<Data>,
}

impl Cache {
    pub fn read(&self, path: &Path, options: Options) -> Result<Arc<Data>, Error> {
        let mut entries = self.entries.lock().unwrap_or_else(PoisonError::into_inner);

        let is_same = |entry: &&Entry| entry.data.name == path && entry.options == options;
        if let Some(entry) = entries.iter().find(is_same) {
            return Ok(entry.data.clone());
        }

        let log = Log::read(edge::open(path)?, &options)
            .map_err(|error| Error::from(error).at(&Place::path(path)))?;
        let data = Arc::new(Data::new(path.to_owned(), log));

        entries.insert(0, Entry { options, data: data.clone() });
        entries.truncate(KEPT);
        Ok(data)
    }
}
