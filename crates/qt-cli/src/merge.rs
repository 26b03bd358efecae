//! `qt merge`: the shards of a sweep, as one run would have printed them.

use std::collections::BTreeMap;
use std::path::PathBuf;

use clap::Args;
use serde_json::Value;

use crate::args::Format;
use crate::failure::Failure;
use crate::output::Destination;
use crate::render;

#[derive(Args)]
pub struct MergeArgs {
    /// What each shard printed with --format json
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// json or csv
    #[arg(long, value_enum, default_value_t = Format::Json, hide_possible_values = true)]
    format: Format,
    /// Write to this file, whole or not at all, instead of standard output
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub fn run(args: &MergeArgs) -> Result<(), Failure> {
    let destination = Destination::new(args.output.as_deref(), &mut args.files.clone())?;
    let (mut lines, mut sweep) = (BTreeMap::<u64, Value>::new(), None);
    for file in &args.files {
        let text = std::fs::read_to_string(file)
            .map_err(|error| Failure::input(format!("cannot read {}: {error}", file.display())))?;
        for (line, number) in text
            .trim_start_matches('\u{feff}')
            .lines()
            .zip(1..)
            .filter(|line| !line.0.trim().is_empty())
        {
            let refuse =
                |problem: &str| Failure::input(format!("{}:{number}: {problem}", file.display()));
            let value: Value = serde_json::from_str(line).unwrap_or_default();
            if value["schema"].as_u64().is_some_and(|schema| schema != 1) {
                return Err(refuse("this line is in a later format; merge it with a later qt"));
            }
            let place = value["index"]
                .as_u64()
                .zip(value["points"].as_u64())
                .filter(|(index, points)| index < points);
            let (index, points) = place.ok_or_else(|| {
                refuse(
                    "this is not a whole line of a sweep; run that shard again with --format json",
                )
            })?;
            let own = (points, value["sweep"].clone());
            if *sweep.get_or_insert_with(|| own.clone()) != own {
                return Err(refuse(
                    "this line is from another sweep; run all the shards with the same command, model and flags",
                ));
            }
            lines.entry(index).or_insert(value);
        }
    }
    if let Some(missing) =
        (0..sweep.map_or(1, |sweep| sweep.0)).find(|index| !lines.contains_key(index))
    {
        return Err(Failure::input(format!(
            "point {missing} of the sweep is missing; give the files of all the shards"
        )));
    }
    destination.write(&match args.format {
        Format::Json => lines.values().map(render::json).collect(),
        Format::Csv => render::csv(&lines.values().flat_map(render::records).collect::<Vec<_>>()),
        Format::Table => {
            return Err(Failure::input("a merge is json or csv; give one of those as --format"));
        }
    })
}
