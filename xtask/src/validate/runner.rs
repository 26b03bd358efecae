//! Runs the cases of a study that have no record yet, several at once.

use std::collections::HashMap;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use anyhow::{Context, Result, anyhow, ensure};

use super::cases::Case;
use super::record::Record;
use super::study::Study;
use super::{Options, measure, store};

/// The cases between two lines of progress.
const PROGRESS_STEP: usize = 25;

/// Sees to it that `folder` has a record of each case of this shard.
pub fn complete(study: &Study, folder: &Path, options: &Options) -> Result<()> {
    let name = &study.name;
    let shard = options.shard.unwrap_or_default();
    let cases = study.cases()?;

    let done = store::read(folder, name)?;
    let is_done = |index| done.contains_key(&measure::key(index, &cases[index], &study.reference));
    let pending: Vec<usize> =
        (0..cases.len()).filter(|&index| shard.has(index) && !is_done(index)).collect();

    // A record's key knows the case, but not the code that solved it.
    let reused = (0..cases.len()).filter(|&index| shard.has(index)).count() - pending.len();
    if reused > 0 && !options.merge {
        eprintln!(
            "{name}: {reused} cases are taken from {}; to measure changed code, \
             name a fresh folder with --results",
            folder.display()
        );
    }

    if pending.is_empty() {
        return Ok(());
    }
    ensure!(
        !options.merge,
        "{name} lacks {} of its {} cases; run the missing shards, or leave out --merge",
        pending.len(),
        cases.len()
    );

    let earlier = match &options.references {
        Some(folder) => store::read(folder, name)?,
        None => HashMap::new(),
    };
    let results = store::Appender::new(folder, name, shard)?;
    let threads = options.threads.map_or_else(thread::available_parallelism, Ok)?;

    Work { study, cases, pending, taken: AtomicUsize::new(0), earlier, results }.run(threads.get())
}

/// The record of every case, in the study's order.
pub fn records(study: &Study, folder: &Path) -> Result<Vec<Record>> {
    let mut stored = store::read(folder, &study.name)?;
    let mut records = Vec::new();

    for (index, case) in study.cases()?.iter().enumerate() {
        let record = stored.remove(&measure::key(index, case, &study.reference));
        // JSON has no NaN, so a record with one is stored but cannot be read.
        let unread = || format!("this case has no record that can be read:\n{}", case.model());
        records.push(record.with_context(unread)?);
    }
    Ok(records)
}

/// What the workers share.
struct Work<'a> {
    study: &'a Study,
    cases: Vec<Case>,
    /// The indices of the cases to run.
    pending: Vec<usize>,
    /// How many of those a worker has taken.
    taken: AtomicUsize,
    /// The records of an earlier run, whose references are kept.
    earlier: HashMap<String, Record>,
    results: store::Appender,
}

impl Work<'_> {
    fn run(&self, threads: usize) -> Result<()> {
        thread::scope(|scope| {
            let workers: Vec<_> = (0..threads).map(|_| scope.spawn(|| self.take_cases())).collect();
            for worker in workers {
                worker.join().map_err(|_| anyhow!("a case panicked"))??;
            }
            Ok(())
        })
    }

    fn take_cases(&self) -> Result<()> {
        let Study { name, reference, .. } = self.study;
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;

        loop {
            let turn = self.taken.fetch_add(1, Ordering::Relaxed);
            let Some(&index) = self.pending.get(turn) else { return Ok(()) };
            let case = &self.cases[index];

            let earlier = self.earlier.get(&measure::key(index, case, reference));
            let kept = earlier.map(|record| &record.reference);
            let record = pool
                .install(|| measure::measure(index, case, reference, kept))
                .with_context(|| format!("in {name}, this case:\n{}", case.model()))?;
            self.results.append(&record)?;

            if turn.is_multiple_of(PROGRESS_STEP) {
                eprintln!("{name}: {} of {}", turn + 1, self.pending.len());
            }
        }
    }
}
