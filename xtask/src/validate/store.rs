//! Results as JSON Lines: appended as they come, and read back from every shard's file.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::Write;
use std::path::Path;
use std::sync::Mutex;

use anyhow::{Context, Result, anyhow};

use super::measure::Record;

/// The records of a study, by key. A line that a killed run left torn is passed over.
pub fn read(folder: &Path, study: &str) -> Result<HashMap<String, Record>> {
    let mut records = HashMap::new();
    for entry in
        fs::read_dir(folder).with_context(|| format!("cannot read {}", folder.display()))?
    {
        let path = entry?.path();
        if path
            .file_name()
            .and_then(|name| name.to_str()?.strip_suffix(".jsonl")?.rsplit_once('.'))
            .is_some_and(|name| name.0 == study)
        {
            let text = fs::read(&path)?;
            let whole = text
                .split(|&byte| byte == b'\n')
                .filter_map(|line| serde_json::from_slice::<Record>(line).ok());
            records.extend(whole.map(|record| (record.key.clone(), record)));
        }
    }
    Ok(records)
}

pub struct Appender(Mutex<File>);

impl Appender {
    pub fn new(path: &Path) -> Result<Self> {
        let mut file = File::options().create(true).append(true).open(path)?;
        if fs::read(path)?.last().is_some_and(|&byte| byte != b'\n') {
            file.write_all(b"\n")?;
        }
        Ok(Self(Mutex::new(file)))
    }

    pub fn append(&self, record: &Record) -> Result<()> {
        let line = serde_json::to_string(record)? + "\n";
        Ok(self.0.lock().map_err(|_| anyhow!("another case failed"))?.write_all(line.as_bytes())?)
    }
}
