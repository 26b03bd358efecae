//! `cargo xtask validate`.

mod errors;
mod figures;
mod known;
mod logs;
mod map;
mod measure;
mod store;
mod study;

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::{Context, Result, bail, ensure};
use qt_model::Shard;

use crate::pages::{self, Section};
use crate::shell;
use measure::Record;
use study::Study;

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
    threads: Option<std::num::NonZeroUsize>,
}

impl Options {
    fn files(&self) -> Result<Vec<PathBuf>> {
        let folder = shell::root().join("configs/validation");
        if self.quick {
            return Ok(["quick.toml", "random.toml", "textbook.toml"]
                .map(|name| folder.join(name))
                .to_vec());
        }
        let mut all = std::fs::read_dir(folder)?
            .map(|entry| Ok(entry?.path()))
            .collect::<Result<Vec<_>>>()?;
        all.sort();
        Ok(if self.studies.is_empty() { all } else { self.studies.clone() })
    }
}

pub fn run(options: &Options) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let folder = options.results.clone().unwrap_or_else(|| {
        if options.quick { scratch.path().into() } else { shell::target().join("validation") }
    });
    std::fs::create_dir_all(&folder)?;
    let (mut sections, mut failures): (Vec<Section>, Vec<String>) =
        (vec![("hardware".into(), pages::hardware() + "\n")], Vec::new());
    for file in options.files()? {
        let name = file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let study: Study = toml::from_str(
            &std::fs::read_to_string(&file)
                .with_context(|| format!("cannot read {}", file.display()))?,
        )
        .with_context(|| file.display().to_string())?;
        let Some(records) = sweep(&name, &study, &folder, options)? else { continue };
        if !records.is_empty() {
            let tables = if study.map {
                map::map(&records)
            } else {
                errors::errors(&records, &study.published) + "\n" + &errors::costs(&records)
            };
            sections.push((name.clone(), tables));
        }
        let headlines = errors::headlines(&records);
        for (limit, &most) in &study.limits {
            let value = headlines.get(limit).with_context(|| {
                format!("{limit} is not a limit; they are {:?}", headlines.keys())
            })?;
            failures
                .extend((*value > most).then(|| {
                    format!("{name}: {limit} is {value:.2e}, past its limit of {most:e}")
                }));
        }
        let known = (!study.known.is_empty()).then(|| known::check(&study.known));
        let logs = options
            .logs
            .as_ref()
            .filter(|_| !study.log.is_empty())
            .map(|folder| logs::check(&study.log, folder));
        if logs.is_none() && !study.log.is_empty() {
            eprintln!("{name}: skipped, since --logs names no folder");
        }
        for checked in known.into_iter().chain(logs) {
            let (table, wrong) = checked?;
            sections.push((name.clone(), table));
            failures.extend(wrong);
        }
    }
    if options.shard.is_none() {
        pages::publish(&sections, options.docs.then_some("validation.md"))?;
        if options.studies.is_empty() && !options.quick {
            figures::draw(&if options.docs { shell::root().join("docs/figures") } else { folder })?;
        }
    }
    ensure!(failures.is_empty(), "accuracy has fallen:\n  {}", failures.join("\n  "));
    Ok(())
}

/// Runs the cases that have no result yet. Returns all the records, unless this is one shard.
fn sweep(
    name: &str,
    study: &Study,
    folder: &Path,
    options: &Options,
) -> Result<Option<Vec<Record>>> {
    let cases = study.cases()?;
    let keys: Vec<String> = cases
        .iter()
        .enumerate()
        .map(|(index, case)| measure::key(index, case, &study.reference))
        .collect();
    let (known, shard) = (store::read(folder, name)?, options.shard.unwrap_or_default());
    let pending: Vec<usize> = (0..cases.len())
        .filter(|&index| shard.has(index) && !known.contains_key(&keys[index]))
        .collect();
    if options.merge && !pending.is_empty() {
        bail!(
            "{name} lacks {} of its {} cases; run the missing shards, or leave out --merge",
            pending.len(),
            cases.len()
        );
    }
    if !pending.is_empty() {
        let earlier = options.references.as_ref().map(|folder| store::read(folder, name));
        let earlier = earlier.transpose()?.unwrap_or_default();
        let (file, next) = (
            store::Appender::new(
                &folder.join(format!("{name}.{}.jsonl", shard.to_string().replace('/', "-of-"))),
            )?,
            AtomicUsize::new(0),
        );
        let work = || -> Result<()> {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
            while let (at, Some(&index)) = {
                let at = next.fetch_add(1, Ordering::Relaxed);
                (at, pending.get(at))
            } {
                let kept = earlier.get(&keys[index]).map(|record| &record.reference);
                let record =
                    pool.install(|| measure::measure(index, &cases[index], &study.reference, kept));
                file.append(&record.with_context(|| {
                    format!("in {name}, this case:\n{}", cases[index].model())
                })?)?;
                if at.is_multiple_of(25) {
                    eprintln!("{name}: {} of {}", at + 1, pending.len());
                }
            }
            Ok(())
        };
        let threads = options.threads.map_or_else(std::thread::available_parallelism, Ok)?.get();
        std::thread::scope(|scope| {
            (0..threads)
                .map(|_| scope.spawn(work))
                .collect::<Vec<_>>()
                .into_iter()
                .try_for_each(|worker| worker.join().unwrap_or_else(|_| bail!("a case panicked")))
        })?;
    }
    let mut records = store::read(folder, name)?;
    Ok(options.shard.is_none().then(|| keys.iter().filter_map(|key| records.remove(key)).collect()))
}
