//! Results as JSON Lines: appended as they come, and read back from every shard's file.
//!
//! Shard 2/3 of the study `trust` writes `trust.2-of-3.jsonl`.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::Write;
use std::path::Path;
use std::sync::Mutex;

use anyhow::{Context, Result, anyhow};
use qt_model::Shard;

use super::record::Record;

/// The records of a study, by key. A line that a killed run left torn is passed over.
pub fn read(folder: &Path, study: &str) -> Result<HashMap<String, Record>> {
    let entries =
        fs::read_dir(folder).with_context(|| format!("cannot read {}", folder.display()))?;
    let mut records = HashMap::new();

    for entry in entries {
        let path = entry?.path();
        if study_of(&path) != Some(study) {
            continue;
        }

        for line in fs::read(&path)?.split(|&byte| byte == b'\n') {
            if let Ok(record) = serde_json::from_slice::<Record>(line) {
                records.insert(record.key.clone(), record);
            }
        }
    }
    Ok(records)
}

fn study_of(file: &Path) -> Option<&str> {
    let stem = file.file_name()?.to_str()?.strip_suffix(".jsonl")?;
    let (study, _shard) = stem.rsplit_once('.')?;
    Some(study)
}

/// One shard's file, to which several threads add whole lines.
pub struct Appender {
    file: Mutex<File>,
}

impl Appender {
    pub fn new(folder: &Path, study: &str, shard: Shard) -> Result<Self> {
        let shard = shard.to_string().replace('/', "-of-");
        let path = folder.join(format!("{study}.{shard}.jsonl"));
        let mut file = File::options().create(true).append(true).open(&path)?;

        let ends_torn = fs::read(&path)?.last().is_some_and(|&byte| byte != b'\n');
        if ends_torn {
            file.write_all(b"\n")?;
        }
        Ok(Self { file: Mutex::new(file) })
    }

    pub fn append(&self, record: &Record) -> Result<()> {
        let line = serde_json::to_string(record)? + "\n";
        let mut file = self.file.lock().map_err(|_| anyhow!("another case failed"))?;
        Ok(file.write_all(line.as_bytes())?)
    }
}
