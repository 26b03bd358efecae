//! The shape that some like days share: how large the crowd is in each window, and how it swings.
//!
//! Each day is the shape times a level of its own, plus chance. Smoothing takes the chance out of
//! the shape. A window that stands far out of the smooth curve, such as that of a nightly batch or
//! of the opening hour, is no chance, and keeps its own figures.

use super::closed;
use super::diary::{Cell, Day, Diary};
use super::kernel::{Sheet, Smoothed, Weighted, median, robust_deviation};
use super::work::Work;
use crate::units::text::{HOUR, MINUTE};

/// With one day: the least reach for the crowd, and for its swings, which take more to measure.
const LEAST_REACH: f64 = 20.0 * MINUTE;
const LEAST_REACH_OF_SWINGS: f64 = 2.0 * HOUR;

/// With one day, what stands out must last about this long, or else it is taken for a burst.
const SHORTEST_FEATURE: f64 = 30.0 * MINUTE;

/// A window stands out by this many standard deviations. Chance does so in one day of fifty.
const STANDS_OUT: f64 = 3.5;

/// The part of a day that the log lacks counts as an ordinary one, with this weight.
const WEIGHT_OF_UNSEEN: f64 = 0.1;

/// The levels and the shape are found in turn, so many times. Whole days need one.
const ROUNDS: usize = 3;

/// No crowd or level is taken to be less, so that each can be divided by.
const TINY: f64 = 1e-9;

pub(super) struct Shape {
    /// None where it is closed.
    pub windows: Vec<Option<Crowd>>,
    /// Of each of its days.
    pub levels: Vec<Level>,
}

/// The servers that an arrival finds held in one window of a day of level 1, if nobody waits.
#[derive(Debug, Clone, Copy)]
pub(super) struct Crowd {
    pub mean: f64,
    /// Its variance over its mean. It is 1 for Poisson arrivals, and is not taken to be less.
    pub peakedness: f64,
    /// The variance of the error in `mean`, over `mean`.
    pub doubt: f64,
    /// The average over time, over `mean`. Bursts make it less than 1.
    pub evenness: f64,
    pub widest: usize,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Level {
    pub factor: f64,
    /// The share of the day's work that lies within the log.
    pub seen: f64,
}

struct Fitter<'a> {
    diary: &'a Diary,
    days: &'a [&'a Day],
    work: &'a Work,
    levels: Vec<Level>,
    is_single: bool,
}

impl Shape {
    /// There is one day at least.
    pub fn of(diary: &Diary, days: &[&Day], work: &Work) -> Self {
        let mut fitter = Fitter { diary, days, work, levels: levels(days), is_single: false };

        let is_open = closed::open_windows(&fitter.by_window(|cell| cell.arrivals), diary.window);
        let passes = fitter.by_window(|cell| cell.cover);
        let of_open = passes.iter().zip(&is_open).filter(|(_, is_open)| **is_open);
        fitter.is_single = median(of_open.map(|(passes, _)| passes.round())) < Some(2.0);

        let stands_out = fitter.standing_out(&fitter.crowds(&is_open).smooth());
        let is_plain =
            Vec::from_iter(is_open.iter().zip(stands_out).map(|(&open, out)| open && !out));

        let crowds = smooth_but_for(&is_plain, |kept| fitter.crowds(kept));
        let swings = smooth_but_for(&is_plain, |kept| fitter.swings(&crowds.means, kept));

        let crowd = |index: usize| is_open[index].then(|| fitter.crowd(index, &crowds, &swings));
        Self { windows: (0..diary.windows).map(crowd).collect(), levels: fitter.levels }
    }
}

/// Smooths the plain windows. Each of the others keeps its own mean, if it was seen at all.
fn smooth_but_for(is_plain: &[bool], sheet: impl Fn(&[bool]) -> Sheet) -> Smoothed {
    let mut smoothed = sheet(is_plain).smooth();
    let own = sheet(&vec![true; is_plain.len()]).totals();

    for (index, own) in own.into_iter().enumerate().filter(|&(index, _)| !is_plain[index]) {
        if let Some(mean) = own.mean() {
            smoothed.means[index] = mean;
            smoothed.shares[index] = own.weight.recip().min(1.0);
        }
    }
    smoothed
}

fn levels(days: &[&Day]) -> Vec<Level> {
    let mut levels = vec![Level { factor: 1.0, seen: 1.0 }; days.len()];

    for _ in 0..ROUNDS {
        let mut shape = vec![Weighted::default(); days[0].cells.len()];
        for (day, level) in days.iter().zip(&levels) {
            for (total, cell) in shape.iter_mut().zip(&day.cells) {
                *total =
                    total.plus(cell.cover, Weighted { sum: cell.crowd(), weight: level.factor });
            }
        }

        let shape = Vec::from_iter(shape.iter().map(|total| total.mean_or_zero()));
        let whole = shape.iter().sum::<f64>().max(TINY);

        for (day, level) in days.iter().zip(&mut levels) {
            let found: f64 = day.cells.iter().map(|cell| cell.cover * cell.crowd()).sum();
            let usual: f64 = day.cells.iter().zip(&shape).map(|(cell, y)| cell.cover * y).sum();
            let unseen = WEIGHT_OF_UNSEEN * (whole - usual);

            let factor = ((found + unseen) / (usual + unseen)).max(TINY);
            *level = Level { factor, seen: usual / whole };
        }
    }

    // One day is its own shape, and is all that is known of it.
    if let [only] = &mut levels[..] {
        *only = Level { factor: 1.0, seen: 1.0 };
    }
    levels
}

impl Fitter<'_> {
    fn by_window(&self, of_cell: impl Fn(&Cell) -> f64) -> Vec<f64> {
        let total = |index: usize| self.days.iter().map(|day| of_cell(&day.cells[index])).sum();
        (0..self.diary.windows).map(total).collect()
    }

    /// What `seen` makes of each cell of the kept windows, given its day's level and its place.
    fn sheet(
        &self,
        kept: &[bool],
        least_reach: f64,
        seen: impl Fn(&Cell, f64, usize) -> Weighted,
    ) -> Sheet {
        let mut days = Vec::new();

        for (day, level) in self.days.iter().zip(&self.levels) {
            let of_cell = |(index, cell): (usize, &Cell)| {
                let cover = if kept[index] { cell.cover } else { 0.0 };
                Weighted::default().plus(cover, seen(cell, level.factor, index))
            };
            days.push(day.cells.iter().enumerate().map(of_cell).collect());
        }
        Sheet { days, window: self.diary.window, single: self.is_single.then_some(least_reach) }
    }

    fn crowds(&self, kept: &[bool]) -> Sheet {
        self.sheet(kept, LEAST_REACH, |cell, level, _| Weighted {
            sum: cell.crowd(),
            weight: level,
        })
    }

    /// The variance about these means, within each cell and from one to the next, over the mean.
    fn swings(&self, means: &[f64], kept: &[bool]) -> Sheet {
        self.sheet(kept, LEAST_REACH_OF_SWINGS, |cell, level, index| {
            let expected = level * means[index];
            Weighted { sum: cell.scatter() + (cell.crowd() - expected).powi(2), weight: expected }
        })
    }

    /// Whether each window is far above the curve on most days, or far below it on all.
    fn standing_out(&self, smoothed: &Smoothed) -> Vec<bool> {
        // On the scale of twice the root, Poisson counts have a deviation of 1 whatever their size.
        let distances = |index: usize| -> Vec<f64> {
            let root = smoothed.means[index].sqrt();
            self.crowds_near(index).map(|crowd| 2.0 * (crowd.sqrt() - root)).collect()
        };
        let distances = Vec::from_iter((0..self.diary.windows).map(distances));

        let typical = distances.iter().zip(self.by_window(|cell| cell.arrivals));
        let typical = typical.filter(|&(_, arrivals)| arrivals > 0.0);
        let measured = robust_deviation(typical.filter_map(|(near, _)| median(near.clone())));

        let stands_out = |near: &Vec<f64>| {
            let by_chance = self.work.noise(near.len() as f64 * self.diary.window).sqrt();
            let limit = STANDS_OUT * measured.max(by_chance);

            median(near.clone())
                .is_some_and(|typical| typical > limit || near.iter().all(|&each| each < -limit))
        };
        distances.iter().map(stands_out).collect()
    }

    /// The crowds of a window on each day, at level 1; with one day, those around it too.
    fn crowds_near(&self, index: usize) -> impl Iterator<Item = f64> {
        let reach = if self.is_single { SHORTEST_FEATURE / 2.0 / self.diary.window } else { 0.0 };
        let reach = reach as usize;
        let near = index.saturating_sub(reach)..(index + reach + 1).min(self.diary.windows);

        self.days.iter().zip(&self.levels).flat_map(move |(day, level)| {
            let mostly_seen = day.cells[near.clone()].iter().filter(|cell| cell.cover >= 0.5);
            mostly_seen.map(|cell| cell.crowd() / level.factor)
        })
    }

    fn crowd(&self, index: usize, crowds: &Smoothed, swings: &Smoothed) -> Crowd {
        let cells = || self.days.iter().map(|day| &day.cells[index]);
        let load: f64 = cells().map(|cell| cell.load).sum();
        let crowd: f64 = cells().map(Cell::crowd).sum();

        // Long jobs make neighbouring windows alike, which hides their chance from the measured error.
        let share = crowds.shares[index];
        let passes = cells().map(|cell| cell.cover).sum::<f64>().max(1.0);
        let by_chance = self.work.noise(self.diary.window / (share * passes)) / passes;

        Crowd {
            mean: crowds.means[index].max(TINY),
            peakedness: swings.means[index].max(1.0),
            doubt: by_chance.max(crowds.error * share / (1.0 + share)),
            evenness: (load + TINY) / (crowd + TINY),
            widest: cells().map(|cell| cell.widest).max().unwrap_or(0),
        }
    }
}
