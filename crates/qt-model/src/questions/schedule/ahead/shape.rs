//! The shape that some like days share: how large the crowd is in each window, and how it swings.
//!
//! Each day is the shape times a level of its own, plus chance. Smoothing takes the chance out of
//! the shape. A window that stands far out of the smooth curve, such as that of a nightly batch or
//! of the opening hour, is no chance, and keeps its own figures.

use super::closed::{self, State};
use super::diary::{Cell, Day, Diary};
use super::kernel::{Sheet, Single, Smoothed};
use super::levels::{Level, TINY, levels};
use super::means::{Weighted, median, robust_deviation};
use super::work::Work;
use crate::units::text::{HOUR, MINUTE};

/// With one day: the least reach for the crowd, and for its swings, which take more to measure.
const LEAST_REACH: f64 = 20.0 * MINUTE;
const LEAST_REACH_OF_SWINGS: f64 = 2.0 * HOUR;

/// With one day, what stands out must last about this long, or else it is taken for a burst.
const SHORTEST_FEATURE: f64 = 30.0 * MINUTE;

/// A window stands out by this many standard deviations. Chance does so in one day of fifty.
const STANDS_OUT: f64 = 3.5;

/// The median of what arrivals find strays about this many times as far as the mean load does.
const NOISE_OF_A_MEDIAN: f64 = 1.5;

pub(super) struct Shape {
    /// None where it is closed.
    pub windows: Vec<Option<Crowd>>,
    /// Of each of its days.
    pub levels: Vec<Level>,
    /// The standard error of the swings, as a share of them.
    pub error_of_swings: f64,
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

/// What a window has to do with the smooth curve.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Role {
    Plain,
    /// It keeps its own figures.
    Apart,
    /// It takes the curve's, and adds nothing to it.
    Unseen,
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
        let fitter = Fitter { diary, days, work, levels: levels(days), is_single: is_single(days) };

        let arrivals = fitter.by_window(|cell| cell.arrivals);
        let states = closed::states(&arrivals, diary.window, fitter.is_single);
        let roles = fitter.roles(&states);

        let crowds = smooth_by(&roles, |kept| fitter.crowds(kept));
        let swings = smooth_by(&roles, |kept| fitter.swings(&crowds.means, kept));

        let crowd = |index: usize| {
            (states[index] != State::Closed).then(|| fitter.crowd(index, &crowds, &swings))
        };
        let windows = (0..diary.windows).map(crowd).collect();
        let is_plain = Vec::from_iter(roles.iter().map(|&role| role == Role::Plain));
        let error_of_swings = fitter.swings(&crowds.means, &is_plain).relative_error();

        Self { windows, levels: fitter.levels, error_of_swings }
    }
}

/// Whether most arrivals come at times of day that the log passes through just once.
fn is_single(days: &[&Day]) -> bool {
    let mut passes = Weighted::default();

    for index in 0..days[0].cells.len() {
        let cells = || days.iter().map(|day| &day.cells[index]);
        let own = Weighted { sum: cells().map(|cell| cell.cover).sum(), weight: 1.0 };
        passes = passes.plus(cells().map(|cell| cell.arrivals).sum(), own);
    }
    passes.mean_or_zero().round() < 2.0
}

fn smooth_by(roles: &[Role], sheet: impl Fn(&[bool]) -> Sheet) -> Smoothed {
    let having = |wanted: Role| sheet(&Vec::from_iter(roles.iter().map(|&role| role == wanted)));
    let mut smoothed = having(Role::Plain).smooth();

    for (index, own) in having(Role::Apart).totals().into_iter().enumerate() {
        if let Some(mean) = own.mean() {
            smoothed.means[index] = mean;
            smoothed.shares[index] = own.weight.recip().min(1.0);
        }
    }
    smoothed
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

        let single = self.is_single.then_some(Single { least_reach, memory: self.work.memory });
        Sheet { days, window: self.diary.window, single }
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

    /// A window stands out if it is far above the curve on most days, or far below it on all. But a
    /// dip on a single day may have been a fault, and is not counted on.
    fn roles(&self, states: &[State]) -> Vec<Role> {
        let is_open = Vec::from_iter(states.iter().map(|&state| state == State::Open));
        let smoothed = self.crowds(&is_open).smooth();

        // On the scale of twice the root, Poisson counts have a deviation of 1 whatever their size.
        let distances = |index: usize| -> Vec<f64> {
            let root = smoothed.means[index].sqrt();
            self.crowds_near(index).map(|crowd| 2.0 * (crowd.sqrt() - root)).collect()
        };
        let distances = Vec::from_iter((0..self.diary.windows).map(distances));

        let typical = distances.iter().zip(self.by_window(|cell| cell.arrivals));
        let typical = typical.filter(|&(_, arrivals)| arrivals > 0.0);
        let measured = robust_deviation(typical.filter_map(|(near, _)| median(near.clone())));

        let role = |(near, is_open): (&Vec<f64>, bool)| {
            let Some(typical) = median(near.clone()).filter(|_| is_open) else {
                return if is_open { Role::Plain } else { Role::Unseen };
            };
            let by_chance = self.work.noise(near.len() as f64 * self.diary.window).sqrt();
            let of_median = if near.len() > 2 { NOISE_OF_A_MEDIAN } else { 1.0 };
            let limit = STANDS_OUT * measured.max(of_median * by_chance);

            match near.iter().all(|&each| each < -limit) {
                true if self.is_single => Role::Unseen,
                true => Role::Apart,
                false if typical > limit => Role::Apart,
                false => Role::Plain,
            }
        };
        distances.iter().zip(is_open).map(role).collect()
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

        let mean = crowds.means[index].max(TINY);
        let measured = crowds.error * share / (1.0 + share);

        Crowd {
            mean,
            peakedness: swings.means[index].max(1.0),
            doubt: by_chance.max(measured) + crowds.blurs[index].powi(2) / mean,
            evenness: (load + TINY) / (crowd + TINY),
            widest: cells().map(|cell| cell.widest).max().unwrap_or(0),
        }
    }
}
