//! The steps of the jump chain, in either precision.
//!
//! Closures are avoided around vector code: they would not inherit the vector instructions.

use fearless_simd::prelude::*;

use super::table::{ARRIVAL, COMPLETION, Choice, NOTHING, Table};
use super::{COPIES, PAIRS};
use crate::Speed;
use crate::random::{Uniforms, VectorSeed, align_stack};
use crate::tally::Tally;

/// Steps summed in the vectors' own precision before the sums move to double precision.
const BLOCK: u64 = 128;

/// Times are in mean service times.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Sums {
    pub time: f64,
    pub present: f64,
    pub waiting: f64,
    pub arrivals: f64,
    pub lost: f64,
    pub waited: f64,
    pub served: f64,
    pub abandoned: f64,
}

/// A tag is a phase's usual outcome, with the phase's index in this many bits below it.
const INDEX_BITS: u32 = (ARRIVAL as u32).ilog2();

#[derive(Clone, Copy)]
struct Phase<Number, Count> {
    rate: Number,
    index: Count,
    tag: Count,
}

/// One entry for each phase of one side. With an array the loops unroll and the counts stay in registers.
pub(super) trait Side {
    type Of<T: Copy>: AsMut<[T]> + AsRef<[T]> + Clone;

    /// The items, and `filler` in any room that is left.
    fn of<T: Copy>(items: impl Iterator<Item = T>, filler: T) -> Self::Of<T>;
}

pub(super) struct UpTo<const PHASES: usize>;
pub(super) struct Any;

impl<const PHASES: usize> Side for UpTo<PHASES> {
    type Of<T: Copy> = [T; PHASES];

    #[inline(always)]
    fn of<T: Copy>(mut items: impl Iterator<Item = T>, filler: T) -> [T; PHASES] {
        let mut all = [filler; PHASES];
        for place in &mut all {
            *place = items.next().unwrap_or(filler);
        }
        all
    }
}

impl Side for Any {
    type Of<T: Copy> = Vec<T>;

    fn of<T: Copy>(items: impl Iterator<Item = T>, _: T) -> Vec<T> {
        items.collect()
    }
}

/// The expression for each of two vectors. Side by side, one runs while the other waits for a result.
macro_rules! both {
    ($half:ident => $value:expr) => {
        [
            {
                let $half = 0;
                $value
            },
            {
                let $half = 1;
                $value
            },
        ]
    };
}

/// Takes `steps` steps in every copy. `PLAIN` leaves out speeds, pauses, patience and the levels.
#[inline(always)]
pub(super) fn run<S: Simd, U: Uniforms<S>, G: Side, P: Side, const PLAIN: bool>(
    simd: S,
    table: &Table,
    state: &mut [[f64; COPIES]],
    seed: &mut VectorSeed<PAIRS>,
    tally: &mut Tally,
    steps: u64,
) -> Sums {
    let (width, zero, one) = (U::Vector::LEN, splat::<S, U>(simd, 0.0), splat::<S, U>(simd, 1.0));
    align_stack(simd);
    let (arriving, serving) = (0..table.arrival_phases, table.arrival_phases..table.phases.len());
    let tagged = |index: usize| table.phases[index].1.usual * ARRIVAL + index as f64;
    let phase = |rate, index, tag| Phase {
        rate: U::number(rate),
        index: U::count(index),
        tag: U::count(tag),
    };
    let listed = |index: usize| phase(table.phases[index].0, index as f64, tagged(index));
    let filler = phase(0.0, -ARRIVAL, -ARRIVAL * ARRIVAL);
    let (gaps, services) =
        (G::of(arriving.map(listed), filler), P::of(serving.map(listed), filler));
    let others = |choice: &Choice, tag: f64| {
        choice
            .others
            .iter()
            .map(|&(bound, other)| [U::count(tag), U::bound(bound), U::count(other)])
            .collect::<Vec<_>>()
    };
    let branches: Vec<_> = (0..table.phases.len())
        .flat_map(|index| others(&table.phases[index].1, tagged(index)))
        .collect();
    let starts = others(&table.start, 0.0);
    let [servers, capacity, last_index, completion, nothing, usual_start, none] = [
        table.servers,
        table.capacity,
        ARRIVAL - 1.0,
        COMPLETION,
        NOTHING * ARRIVAL,
        table.start.usual,
        0.0,
    ]
    .map(U::count);
    let none = U::Counts::splat(simd, none);
    // Kept for each pair of copies, so that the width of the vectors changes no sum.
    let mut totals = [[0.0; PAIRS]; 8];
    for first in (0..PAIRS).step_by(width) {
        let load = |row: usize| both!(h => U::Counts::from_fn(simd, |lane| U::count(state[row][h * PAIRS + first + lane])));
        let (mut present, mut gap_phase) = (load(0), load(1));
        let mut counts = P::of((2..state.len()).map(load), [none; 2]);
        // For each service phase, its total rate with that of the arrivals and the phases before it.
        let mut bounds = P::of((2..state.len()).map(|_| [zero; 2]), [zero; 2]);
        let mut uniforms = U::load(simd, seed, first);
        for done in (0..steps).step_by(BLOCK as usize) {
            let [mut time, mut area, mut queue_area] = [zero; 3];
            // A true mask is −1, so taking it away counts one.
            let [mut arrivals, mut admitted, mut prompt, mut abandoned] = [none; 4];
            let before = present[0] + present[1];
            for _ in 0..BLOCK.min(steps - done) {
                let (level, mut factors) = (both!(h => U::real(present[h])), [[one; 2]; 2]);
                if !PLAIN {
                    factors[0] = both!(h => arrival_pace::<S, U>(simd, table, level[h]));
                    factors[1] =
                        both!(h => speed_at::<S, U>(simd, table.service_speed.as_ref(), level[h]));
                }
                let Phase { rate, tag, .. } = gaps.as_ref()[0];
                let (mut gap_rate, mut gap_tag) =
                    ([U::Vector::splat(simd, rate); 2], [U::Counts::splat(simd, tag); 2]);
                for &Phase { rate, index, tag } in &gaps.as_ref()[1..] {
                    let here = both!(h => gap_phase[h].simd_eq(index));
                    gap_rate =
                        both!(h => here[h].select(U::Vector::splat(simd, rate), gap_rate[h]));
                    gap_tag = both!(h => here[h].select(U::Counts::splat(simd, tag), gap_tag[h]));
                }
                gap_rate =
                    both!(h => if PLAIN { gap_rate[h] } else { gap_rate[h] * factors[0][h] });
                let mut total = gap_rate;
                for (at, bound) in bounds.as_mut().iter_mut().enumerate() {
                    let (count, rate) =
                        (both!(h => U::real(counts.as_ref()[at][h])), services.as_ref()[at].rate);
                    total = both!(h => if PLAIN { count[h] } else { count[h] * factors[1][h] }.mul_add(rate, total[h]));
                    *bound = total;
                }
                let queue = both!(h => (level[h] - U::number(table.servers)).max(zero));
                let last_bound = total;
                if !PLAIN {
                    total = both!(h => queue[h].mul_add(U::number(table.patience_rate), total[h]));
                }
                // Each draw serves both vectors.
                let draw = uniforms.bits();
                let point =
                    [U::uniform(draw) * total[0], U::uniform(U::other_bits(draw)) * total[1]];
                for h in 0..2 {
                    let span = one / total[h];
                    time += span;
                    area = span.mul_add(level[h], area);
                    queue_area = span.mul_add(queue[h], queue_area);
                    if !PLAIN {
                        let leaves =
                            point[h].simd_ge(last_bound[h]) & total[h].simd_gt(last_bound[h]);
                        present[h] += leaves.to_vector();
                        abandoned -= leaves.to_vector();
                        for lane in 0..if tally.levels.is_empty() { 0 } else { width } {
                            tally.spend(
                                level[h][lane].into() as u32 as usize,
                                table.unit * span[lane].into(),
                            );
                        }
                    }
                }
                // The phase that ends is the first whose bound passes the point.
                let mut ended = [U::Counts::splat(simd, nothing); 2];
                for (at, bound) in bounds.as_ref().iter().enumerate().rev() {
                    let own = U::Counts::splat(simd, services.as_ref()[at].tag);
                    ended = both!(h => point[h].simd_lt(bound[h]).select(own, ended[h]));
                }
                let of_gap = both!(h => point[h].simd_lt(gap_rate[h]));
                ended = both!(h => of_gap[h].select(gap_tag[h], ended[h]));
                let (mut outcome, mut start) =
                    (both!(h => ended[h] >> INDEX_BITS), [U::Counts::splat(simd, usual_start); 2]);
                let draw = uniforms.bits();
                let draw = [draw, U::other_bits(U::other_bits(draw))];
                for &[tag, bound, other] in &branches {
                    let other = U::Counts::splat(simd, other);
                    outcome = both!(h => (ended[h].simd_eq(tag) & draw[h].simd_lt(bound)).select(other, outcome[h]));
                }
                for &[_, bound, other] in &starts {
                    let other = U::Counts::splat(simd, other);
                    start =
                        both!(h => U::other_bits(draw[h]).simd_lt(bound).select(other, start[h]));
                }
                let mut target = outcome;
                for h in 0..2 {
                    let (level, outcome) = (present[h], outcome[h]);
                    let (arrives, completes) =
                        (outcome.simd_gt(last_index), outcome.simd_eq(completion));
                    let enters = arrives & level.simd_lt(capacity);
                    let at_once = enters & level.simd_lt(servers);
                    gap_phase[h] = of_gap[h].select(outcome & last_index, gap_phase[h]);
                    target[h] =
                        (at_once | (completes & level.simd_gt(servers))).select(start[h], outcome);
                    present[h] = level - enters.to_vector() + completes.to_vector();
                    arrivals -= arrives.to_vector();
                    admitted -= enters.to_vector();
                    prompt -= at_once.to_vector();
                }
                for (count, phase) in counts.as_mut().iter_mut().zip(services.as_ref()) {
                    *count = both!(h => count[h] + ended[h].simd_eq(phase.tag).to_vector() - target[h].simd_eq(phase.index).to_vector());
                }
            }
            let (lost, waited) = (U::real(arrivals - admitted), U::real(admitted - prompt));
            let block = [
                time,
                area,
                queue_area,
                U::real(arrivals),
                lost,
                waited,
                U::real(admitted - abandoned + before - present[0] - present[1]),
                U::real(abandoned),
            ];
            for (total, vector) in totals.iter_mut().zip(block) {
                for (total, &lane) in total[first..first + width].iter_mut().zip(vector.as_slice())
                {
                    *total += lane.into();
                }
            }
        }
        uniforms.save(seed, first);
        save::<S, U>(present, &mut state[0], first);
        save::<S, U>(gap_phase, &mut state[1], first);
        for (at, &count) in counts.as_ref().iter().enumerate() {
            if let Some(row) = state.get_mut(2 + at) {
                save::<S, U>(count, row, first);
            }
        }
    }
    let [time, present, waiting, arrivals, lost, waited, served, abandoned] =
        totals.map(|lanes| lanes.iter().sum());
    Sums { time, present, waiting, arrivals, lost, waited, served, abandoned }
}

#[inline(always)]
fn save<S: Simd, U: Uniforms<S>>(pair: [U::Counts; 2], row: &mut [f64; COPIES], first: usize) {
    for h in 0..2 {
        for (lane, &count) in pair[h].as_slice().iter().enumerate() {
            row[h * PAIRS + first + lane] = count.into() as f64;
        }
    }
}

#[inline(always)]
fn splat<S: Simd, U: Uniforms<S>>(simd: S, value: f64) -> U::Vector {
    U::Vector::splat(simd, U::number(value))
}

#[inline(always)]
fn speed_at<S: Simd, U: Uniforms<S>>(
    simd: S,
    speed: Option<&Speed>,
    level: U::Vector,
) -> U::Vector {
    let points = speed.map_or(&[(0, 1.0)][..], Speed::points);
    let mut speed = splat::<S, U>(simd, points[points.len() - 1].1);
    for pair in points.windows(2).rev() {
        let (from, slope) =
            (U::number(pair[0].0 as f64), (pair[1].1 - pair[0].1) / (pair[1].0 - pair[0].0) as f64);
        let along =
            (level - from).max(U::number(0.0)).mul_add(U::number(slope), U::number(pair[0].1));
        speed = level.simd_lt(U::number(pair[1].0 as f64)).select(along, speed);
    }
    speed
}

#[inline(always)]
fn arrival_pace<S: Simd, U: Uniforms<S>>(simd: S, table: &Table, level: U::Vector) -> U::Vector {
    let mut pace = speed_at::<S, U>(simd, table.arrival_speed.as_ref(), level);
    if let Some(sources) = table.population {
        pace *= splat::<S, U>(simd, sources) - level;
    }
    if table.pauses {
        level.simd_lt(U::number(table.capacity)).select(pace, splat::<S, U>(simd, 0.0))
    } else {
        pace
    }
}
