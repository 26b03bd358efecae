//! Running the replications side by side, batch by batch, and judging their batch means.

use rayon::prelude::*;

use crate::engine::Run;
use crate::tally::{Needs, Tally};
use crate::{Error, Watch};

/// Customers between two looks at whether to stop.
const CHUNK: u64 = 1 << 18;

pub(crate) struct Replications<'a> {
    pub runs: Vec<Box<dyn Run>>,
    pub watch: &'a dyn Watch,
    /// Customers asked of each replication so far, and in all as far as is known.
    pub done: u64,
    pub planned: u64,
}

/// For each replication, the mean number present in each batch.
pub(crate) type Means = Vec<Vec<f64>>;

/// For each batch, the integral of the number present, and the time.
type Sums = Vec<(f64, f64)>;

impl Replications<'_> {
    /// Runs each replication for `customers` more, in `batches` equal parts.
    pub fn advance(&mut self, customers: u64, batches: u64, listing: bool) -> Result<Means, Error> {
        self.planned = self.planned.max(self.done + customers);
        let mut sums = vec![vec![(0.0, 0.0); batches as usize]; self.runs.len()];
        // Lanes are so fast that waking the threads for each chunk would show.
        let chunk = CHUNK * self.runs[0].copies().min(16);
        let of_batch = |batch: u64| {
            let size = customers * (batch + 1) / batches - customers * batch / batches;
            (0..size.div_ceil(chunk)).map(move |at| (batch as usize, chunk.min(size - at * chunk)))
        };
        let mut pieces = (0..batches).flat_map(of_batch).peekable();
        while pieces.peek().is_some() && !(self.watch.should_stop() && self.done > 0) {
            // The threads meet only after a few pieces, so that one seldom waits for another.
            let (mut round, mut size) = (Vec::new(), 0);
            while let Some(piece) = pieces.next_if(|_| size < 2 * chunk) {
                size += piece.1;
                round.push(piece);
            }
            self.run_round(&round, &mut sums, listing)?;
            self.done += size;
            self.watch.progress(self.done, self.planned);
        }
        let mean = |&(area, time): &(f64, f64)| if time > 0.0 { area / time } else { 0.0 };
        Ok(sums.iter().map(|own| own.iter().map(mean).collect()).collect())
    }

    /// Runs pieces, each a batch and its customers, and adds their area and time to that batch's.
    fn run_round(
        &mut self,
        round: &[(usize, u64)],
        sums: &mut [Sums],
        listing: bool,
    ) -> Result<(), Error> {
        let watch = self.watch;
        let go = |(replication, (run, sums)): (usize, (&mut Box<dyn Run>, &mut Sums))| {
            for &(batch, customers) in round {
                let (area, time, mut list) =
                    (run.tallies()[0].present, run.tallies()[0].time, Vec::new());
                run.advance(customers, listing.then_some(&mut list))?;
                sums[batch].0 += run.tallies()[0].present - area;
                sums[batch].1 += run.tallies()[0].time - time;
                if listing {
                    watch.list(replication, &list);
                }
            }
            Ok(())
        };
        if listing {
            self.runs.iter_mut().zip(sums).enumerate().try_for_each(go)
        } else {
            self.runs.par_iter_mut().zip(sums).enumerate().try_for_each(go)
        }
    }

    /// Forgets what was measured, but not the state.
    pub fn reset(&mut self, needs: &Needs) {
        self.runs.iter_mut().for_each(|run| run.tallies().fill(Tally::new(needs)));
    }

    /// Warms up for `first` customers, doubling up to `most` while the transient reaches into the
    /// second half. Returns the customers used, and whether that was enough.
    pub fn warm_up(&mut self, first: u64, most: u64) -> Result<(u64, bool), Error> {
        const BATCHES: u64 = 16;
        let (mut series, mut used) = (average(&self.advance(first, 2 * BATCHES, false)?), first);
        while 2 * truncation(&series) > series.len() && !self.watch.should_stop() {
            if 2 * used > most {
                return Ok((used, !drifts(&series)));
            }
            series = series.chunks(2).map(|pair| f64::midpoint(pair[0], pair[1])).collect();
            self.planned += used;
            series.extend(average(&self.advance(used, BATCHES, false)?));
            used *= 2;
        }
        Ok((used, true))
    }
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn squares(values: &[f64]) -> f64 {
    let centre = mean(values);
    values.iter().map(|value| (value - centre).powi(2)).sum()
}

/// Each batch's mean over the replications.
fn average(means: &Means) -> Vec<f64> {
    (0..means[0].len())
        .map(|batch| means.iter().map(|own| own[batch]).sum::<f64>() / means.len() as f64)
        .collect()
}

/// White's marginal standard error rule (MSER): how many batches to drop so that the mean of the
/// rest has the least apparent error. The last quarter is always kept.
fn truncation(series: &[f64]) -> usize {
    let error = |dropped: &usize| {
        squares(&series[*dropped..]) / ((series.len() - dropped) as f64).powi(2)
            + 1e-18 * mean(series).powi(2)
    };
    (0..=series.len() * 3 / 4).min_by(|a, b| error(a).total_cmp(&error(b))).unwrap_or(0)
}

/// Whether the last quarter differs from the second by more than the scatter within them explains.
fn drifts(series: &[f64]) -> bool {
    let quarter = series.len() / 4;
    let (early, late) = (&series[quarter..2 * quarter], &series[3 * quarter..]);
    (mean(late) - mean(early)).powi(2) > 4.0 * (squares(early) + squares(late)) / quarter as f64
}

/// The correlation between one batch and the next. Near 0, batches are as good as independent.
pub(crate) fn correlation(means: &Means) -> f64 {
    let centre = mean(&means.concat());
    let pairs = || {
        means.iter().flat_map(|own| own.windows(2)).map(|pair| (pair[0] - centre, pair[1] - centre))
    };
    let spread: f64 = pairs().map(|(a, b)| (a * a + b * b) / 2.0 + 1e-12 * centre * centre).sum();
    if spread > 0.0 { pairs().map(|(a, b)| a * b).sum::<f64>() / spread } else { 0.0 }
}
