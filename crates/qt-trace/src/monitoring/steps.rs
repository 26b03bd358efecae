//! The steps of equal length that the series of a file share.

use std::ops::Range;

use super::message::Refusal;
use super::series::Sample;
use crate::limits::MAX_STEPS;

/// Prometheus keeps its times in milliseconds.
const TICKS: f64 = 1e3;

/// A share of a step that is only rounding.
const ROUNDING: f64 = 1e-4;

#[derive(Debug, Clone, Copy)]
pub(super) struct Steps {
    /// In seconds since 1970.
    pub start: f64,
    pub length: f64,
    pub count: usize,
}

/// The time between samples: the least, if all others are multiples of it, as in a range query. The
/// times of scrapes wobble, and then it is the median.
pub(super) fn usual_step<'a>(series: impl Iterator<Item = &'a [Sample]>) -> Option<f64> {
    let pairs = series.flat_map(<[Sample]>::array_windows);
    let ticks = pairs.map(|[one, next]| ((next.time - one.time) * TICKS).round() as u64);
    let mut ticks: Vec<u64> = ticks.filter(|&ticks| ticks > 0).collect();

    let least = *ticks.iter().min()?;
    let middle = (ticks.len() - 1) / 2;
    let median = *ticks.select_nth_unstable(middle).1;

    // A stray sample a moment after another would pass the first test too.
    let is_common = 10 * ticks.iter().filter(|&&it| it == least).count() >= ticks.len();
    let is_regular = is_common && ticks.iter().all(|ticks| ticks % least == 0);
    Some(if is_regular { least } else { median } as f64 / TICKS)
}

impl Steps {
    pub fn over(time: Range<f64>, length: f64) -> Result<Self, Refusal> {
        let count = ((time.end - time.start) / length).round().max(1.0);
        if count > MAX_STEPS as f64 {
            return Err(Refusal::ManySteps { count, length });
        }
        Ok(Self { start: time.start, length, count: count as usize })
    }

    pub fn start_of(&self, step: usize) -> f64 {
        self.start + step as f64 * self.length
    }

    pub fn end(&self) -> f64 {
        self.start_of(self.count)
    }

    /// The steps that a time overlaps, each with the share of it that does.
    pub fn overlaps(&self, time: Range<f64>) -> impl Iterator<Item = (usize, f64)> + use<> {
        let place = |time: f64| {
            let place = (time - self.start) / self.length;
            let place =
                if (place - place.round()).abs() < ROUNDING { place.round() } else { place };
            place.clamp(0.0, self.count as f64)
        };
        let from = place(time.start);
        let to = place(time.end);

        let share = move |step: usize| (step, to.min(step as f64 + 1.0) - from.max(step as f64));
        (from as usize..to.ceil() as usize).map(share)
    }
}
