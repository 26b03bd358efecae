//! `cargo xtask validate`: how far each method is from the truth.
//!
//! A study's file ([`study`]) stands for many cases ([`cases`]). Each is solved by every method and by
//! a reference ([`measure`], [`runner`]), and the record is stored ([`store`]). The misses ([`misses`])
//! then make tables ([`errors`], [`costs`], [`map`]) and are held to the study's [`limits`].
//! The study of [`any_law`] and that [`through_time`] have tables and limits of their own.
//!
//! A new study needs no code: it is a TOML file in configs/validation, whose keys are the fields of
//! [`Study`]. For `--docs` to show it, docs/validation.md needs the marks of a [`Section`] with the
//! file's name. It runs in continuous integration if it is among the [`QUICK_STUDIES`].

mod any_law;
mod cases;
mod costs;
mod errors;
mod figures;
mod known;
mod limits;
mod logs;
mod map;
mod measure;
mod misses;
mod record;
mod runner;
mod statistics;
mod store;
mod study;
mod through_time;

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use qt_model::Shard;

use crate::pages::{self, Section};
use crate::shell;
use record::Record;
use study::Study;

/// The studies of `--quick`.
const QUICK_STUDIES: [&str; 3] = ["quick.toml", "random.toml", "textbook.toml"];

#[derive(clap::Args)]
pub struct Options {
    /// Study files [default: all in configs/validation, and the figures]
    studies: Vec<PathBuf>,
    /// Only the quick studies, afresh; for continuous integration
    #[arg(long, conflicts_with_all = ["studies", "docs"])]
    quick: bool,
    /// Where results are appended. A run goes on from what it finds there [default: target/validation]
    #[arg(long, value_name = "FOLDER")]
    results: Option<PathBuf>,
    /// Solve afresh, but take each case's reference from the results of an earlier run
    #[arg(long, value_name = "FOLDER")]
    references: Option<PathBuf>,
    /// Run only every n-th case, from the i-th, and report nothing
    #[arg(long, value_name = "i/n", conflicts_with_all = ["merge", "docs"])]
    shard: Option<Shard>,
    /// Run nothing: report on the results of all shards, which must be complete
    #[arg(long)]
    merge: bool,
    /// The folder of the real logs
    #[arg(long, value_name = "FOLDER")]
    logs: Option<PathBuf>,
    /// Write the tables and figures into docs
    #[arg(long)]
    docs: bool,
    /// Cases to run at once [default: all cores]
    #[arg(long)]
    threads: Option<NonZeroUsize>,
}

impl Options {
    fn files(&self) -> Result<Vec<PathBuf>> {
        let folder = shell::root().join("configs/validation");
        if self.quick {
            return Ok(QUICK_STUDIES.map(|name| folder.join(name)).to_vec());
        }
        if !self.studies.is_empty() {
            return Ok(self.studies.clone());
        }

        let mut all = Vec::new();
        for entry in std::fs::read_dir(folder)? {
            all.push(entry?.path());
        }
        all.retain(|path| path.extension().is_some_and(|extension| extension == "toml"));
        all.sort();
        Ok(all)
    }

    fn results_folder(&self, scratch: &Path) -> PathBuf {
        match &self.results {
            Some(folder) => folder.clone(),
            None if self.quick => scratch.into(),
            None => shell::target().join("validation"),
        }
    }
}

/// A table, and what in it is off.
struct Checked {
    table: String,
    failures: Vec<String>,
}

pub fn run(options: &Options) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let folder = options.results_folder(scratch.path());
    std::fs::create_dir_all(&folder)?;

    // A mistake in the last file should show before the first one's half hour.
    let studies: Vec<Study> =
        options.files()?.iter().map(|file| Study::read(file)).collect::<Result<_>>()?;
    for study in &studies {
        runner::complete(study, &folder, options)?;
    }
    if options.shard.is_some() {
        return Ok(());
    }

    let mut sections = Vec::new();
    let mut failures = Vec::new();
    for study in &studies {
        let parts = check(study, &folder, options).with_context(|| format!("in {}", study.name))?;
        if parts.is_empty() {
            continue;
        }

        // The page has one place for each study, which all its parts share.
        let tables: Vec<&str> = parts.iter().map(|part| part.table.as_str()).collect();
        sections.push(Section::new(&study.name, tables.join("\n")));
        failures.extend(parts.into_iter().flat_map(|part| part.failures));
    }
    ensure!(!sections.is_empty(), "nothing was checked");

    sections.insert(0, Section::new("hardware", pages::hardware() + "\n"));
    pages::publish(&sections, options.docs.then_some("validation.md"))?;
    if options.studies.is_empty() && !options.quick {
        figures::draw(&if options.docs { shell::root().join("docs/figures") } else { folder })?;
    }

    ensure!(failures.is_empty(), "accuracy has fallen:\n  {}", failures.join("\n  "));
    Ok(())
}

/// Checks each part that a study has: its cases, its known values and its logs.
fn check(study: &Study, folder: &Path, options: &Options) -> Result<Vec<Checked>> {
    let mut parts = Vec::new();

    let records = runner::records(study, folder)?;
    if let Some(any_law) = &study.any_law {
        parts.push(any_law.check(&records)?);
    } else if !records.is_empty() {
        parts.push(Checked {
            table: tables(study, &records),
            failures: limits::failures(study, &records),
        });
    }

    if let Some(through_time) = &study.through_time {
        parts.push(through_time.check()?);
    }
    if !study.known.is_empty() {
        parts.push(known::check(&study.known)?);
    }

    match &options.logs {
        _ if study.log.is_empty() => (),
        Some(folder) => parts.push(logs::check(&study.log, folder)?),
        None => eprintln!("{}: skipped, since --logs names no folder", study.name),
    }
    Ok(parts)
}

fn tables(study: &Study, records: &[Record]) -> String {
    if study.map {
        return map::tables(records);
    }
    errors::table(records, &study.published)
        + "\n"
        + &costs::report(records, study.reference.precision)
}
