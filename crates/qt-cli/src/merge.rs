//! `qt merge`: the shards of a sweep, joined in the order of their points; or those of a tuning, with
//! the best of them all.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use clap::Args;
use qt_model::TuningShard;
use qt_report::Report;
use qt_report::internal::{SCHEMA, csv, json_line};
use serde_json::Value;

use crate::args::Format;
use crate::failure::Failure;
use crate::output::{Claims, Content, Destination};
use crate::tell;

#[derive(Args)]
pub struct MergeArgs {
    /// What each shard printed with --format json
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// json or csv; for a tuning, also table
    #[arg(long, value_enum, default_value_t = Format::Json, hide_possible_values = true)]
    format: Format,
    /// Write to this file, whole or not at all, instead of standard output
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

/// What all the lines of one sweep have in common.
#[derive(PartialEq)]
struct Identity {
    name: Value,
    points: u64,
}

/// The lines read so far, by the index of their point.
#[derive(Default)]
struct Merged {
    identity: Option<Identity>,
    lines: BTreeMap<u64, Value>,
    /// In place of those, if the shards are a tuning's.
    tuning: Option<TuningShard>,
}

pub fn run(args: &MergeArgs) -> Result<(), Failure> {
    let mut claims = Claims::new(args.files.clone());
    let destination = claims.open_or_stdout(args.output.as_deref(), Content::Text(args.format))?;

    let mut merged = Merged::default();
    for file in &args.files {
        merged.add_file(file)?;
    }
    if let Some(shards) = merged.tuning {
        return conclude(shards, args.format, destination);
    }

    if args.format == Format::Table {
        return Err(Failure::input("a merge is json or csv; give one of those as --format"));
    }
    if let Some(missing) = merged.first_missing() {
        return Err(Failure::input(format!(
            "point {missing} of the sweep is missing; give the files of all the shards"
        )));
    }

    let lines = merged.lines.values();
    let text = if args.format == Format::Csv { csv(lines) } else { lines.map(json_line).collect() };
    destination.deliver(&text)
}

fn conclude(shards: TuningShard, format: Format, destination: Destination) -> Result<(), Failure> {
    shards.check_complete()?;
    let tuning = shards.conclude()?;
    let report = Report::from(&tuning);

    destination.deliver(&match format {
        Format::Table => report.text(),
        Format::Json => json_line(&report.json()),
        Format::Csv => report.csv(),
    })?;
    tell::warnings(report.warnings());
    Ok(())
}

impl Merged {
    fn add_file(&mut self, file: &Path) -> Result<(), Failure> {
        let name = file.display();
        let bytes = std::fs::read(file)
            .map_err(|error| Failure::input(format!("cannot read {name}: {error}")))?;
        let text = String::from_utf8(bytes).map_err(|_| {
            Failure::input(format!(
                "{name} is not text in UTF-8; give what each shard printed with --format json"
            ))
        })?;

        for (number, line) in (1..).zip(text.trim_start_matches('\u{feff}').lines()) {
            if !line.trim().is_empty() {
                self.add_line(line)
                    .map_err(|problem| Failure::input(format!("{name}:{number}: {problem}")))?;
            }
        }
        Ok(())
    }

    fn add_line(&mut self, line: &str) -> Result<(), String> {
        let value: Value = serde_json::from_str(line).unwrap_or_default();
        if value["schema"].as_u64().is_some_and(|schema| schema != SCHEMA) {
            return Err("this line is in a later format; merge it with a later qt".into());
        }

        // A tuning's line that was cut short is no JSON, but the lines before it tell what it was.
        if self.tuning.is_some() || (self.identity.is_none() && TuningShard::is_meant(&value)) {
            return self.add_to_tuning(&value).map_err(|error| error.to_string());
        }
        Ok(self.add_to_sweep(value)?)
    }

    fn add_to_tuning(&mut self, value: &Value) -> Result<(), qt_model::Error> {
        let shard = TuningShard::from_json(value)?;

        match &mut self.tuning {
            Some(earlier) => earlier.join(shard)?,
            None => self.tuning = Some(shard),
        }
        Ok(())
    }

    /// A point that comes twice keeps its first line.
    fn add_to_sweep(&mut self, value: Value) -> Result<(), &'static str> {
        let points = value["points"].as_u64().unwrap_or(0);
        let Some(index) = value["index"].as_u64().filter(|&index| index < points) else {
            return Err(
                "this is not a whole line of a sweep; run that shard again with --format json",
            );
        };

        let identity = Identity { name: value["sweep"].clone(), points };
        if self.identity.as_ref().is_some_and(|first| *first != identity) {
            return Err("this line is from another sweep; \
                        run all the shards with the same command, model and flags");
        }

        self.identity = Some(identity);
        self.lines.entry(index).or_insert(value);
        Ok(())
    }

    fn first_missing(&self) -> Option<u64> {
        let points = self.identity.as_ref().map_or(1, |identity| identity.points);
        (0..points).find(|index| !self.lines.contains_key(index))
    }
}
