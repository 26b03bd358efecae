//! The counts of a log's arrivals in windows of time.

use super::{Drift, Logged};
use crate::units::{rate_text, time_text};

/// The variance of counts over their mean; 1 for Poisson arrivals.
fn dispersion(counts: impl Iterator<Item = f64>, windows: f64) -> f64 {
    let (sum, squares) =
        counts.fold((0.0, 0.0), |(sum, squares), count| (sum + count, squares + count * count));
    if sum > 0.0 {
        ((squares - sum * sum / windows) / (windows - 1.0) / (sum / windows)).max(0.0)
    } else {
        0.0
    }
}

impl Logged {
    pub fn span(&self) -> f64 {
        self.data.log.span() / self.scale
    }

    /// The arrivals in each of `windows` equal parts of the log.
    pub fn counts(&self, windows: usize) -> Vec<f64> {
        let mut counts = vec![0.0; windows];
        for request in self.data.log.requests() {
            counts[((request.arrival / self.data.log.span() * windows as f64) as usize)
                .min(windows - 1)] += 1.0;
        }
        counts
    }

    /// The index of dispersion in windows of this length, if the log holds ten of them.
    pub fn dispersion(&self, window: f64) -> Option<f64> {
        let (windows, index) =
            ((self.span() / window).floor(), |arrival: f64| (arrival / self.scale / window) as u64);
        let runs = self.data.log.requests().chunk_by(|a, b| index(a.arrival) == index(b.arrival));
        (10.0..1e15).contains(&windows).then(|| {
            dispersion(
                runs.filter(|run| index(run[0].arrival) < windows as u64)
                    .map(|run| run.len() as f64),
                windows,
            )
        })
    }

    pub fn drift(&self) -> Drift {
        // Hours show a daily pattern, however many days there are.
        let stretches =
            (self.span() / 3600.0_f64.max(100.0 * self.mean_gap())).clamp(8.0, 1e5) as usize;
        let (counts, length) = (self.counts(stretches), self.span() / stretches as f64);
        Drift {
            window: length,
            min_rate: counts.iter().fold(f64::MAX, |least, &count| least.min(count)) / length,
            max_rate: counts.iter().fold(0.0, |most: f64, &count| most.max(count)) / length,
        }
    }

    /// A warning, if the rate moves by much, and by more than its short bursts explain.
    pub fn drift_warning(&self) -> Option<String> {
        let Drift { window: length, min_rate: least, max_rate: most } =
            self.arrivals.then(|| self.drift())?;
        let stretches = (self.span() / length).round();
        let slow = dispersion(self.counts(stretches as usize).into_iter(), stretches);
        let is_large = slow / (length / self.mean_gap()) > 0.01 && most > 1.5 * least && slow > 5.0;
        (is_large && slow > 3.0 * self.dispersion(length / 16.0)?).then(|| {
            format!(
                "the arrival rate changes too much for one steady state: from {} to {} in stretches of {}; `qt size --window` gives a schedule, and --from and --to pick a steady part",
                rate_text(least, true), rate_text(most, true), time_text(length, true)
            )
        })
    }
}
