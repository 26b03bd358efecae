//! The steps of the jump chain, in either precision.
//!
//! Closures are avoided around vector code: they would not inherit the vector instructions.

use fearless_simd::prelude::*;

use super::COPIES;
use super::table::{ARRIVAL, COMPLETION, Choice, NOTHING, Table};
use crate::Speed;
use crate::random::{Uniforms, VectorSeed};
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

/// A phase's rate, its index, and its usual outcome. That carries the index in its fraction, so that
/// the other outcomes can tell which phase ended.
type Phase<N> = [N; 3];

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

    fn of<T: Copy>(mut items: impl Iterator<Item = T>, filler: T) -> [T; PHASES] {
        std::array::from_fn(|_| items.next().unwrap_or(filler))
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
    seed: &mut VectorSeed,
    tally: &mut Tally,
    steps: u64,
) -> Sums {
    let (width, zero, one) = (U::Vector::LEN, splat::<S, U>(simd, 0.0), splat::<S, U>(simd, 1.0));
    let (arriving, serving) = (0..table.arrival_phases, table.arrival_phases..table.phases.len());
    let tagged = |index: usize| table.phases[index].1.usual + index as f64 / ARRIVAL;
    let phase = |index: usize| [table.phases[index].0, index as f64, tagged(index)].map(U::number);
    let filler = [0.0, ARRIVAL, -ARRIVAL].map(U::number);
    let gaps: G::Of<Phase<U::Number>> = G::of(arriving.map(phase), filler);
    let services: P::Of<Phase<U::Number>> = P::of(serving.map(phase), filler);
    let others = |choice: &Choice, tag: f64| {
        choice
            .others
            .iter()
            .map(|&(bound, other)| [U::number(tag), U::bound(bound), U::number(other)])
            .collect::<Vec<_>>()
    };
    let branches: Vec<_> = (0..table.phases.len())
        .flat_map(|index| others(&table.phases[index].1, tagged(index)))
        .collect();
    let group = |first: usize| {
        let load = |row: usize| both!(h => U::Vector::from_fn(simd, |lane| U::number(state[row][first + h * width + lane])));
        (load(0), load(1), P::of((2..state.len()).map(load), [zero; 2]))
    };
    let mut groups: Vec<_> = (0..COPIES).step_by(2 * width).map(group).collect();
    // For each service phase, its total rate with that of the arrivals and the phases before it.
    let mut bounds = groups[0].2.clone();
    let (starts, mut uniforms, mut sums) =
        (others(&table.start, 0.0), U::load(simd, seed), Sums::default());
    let [servers, capacity, arrival, completion, nothing, usual_start] =
        [table.servers, table.capacity, ARRIVAL, COMPLETION, NOTHING, table.start.usual]
            .map(U::number);
    for done in (0..steps).step_by(BLOCK as usize) {
        let [
            mut time,
            mut area,
            mut queue_area,
            mut arrivals,
            mut admitted,
            mut prompt,
            mut served,
            mut abandoned,
        ] = [zero; 8];
        for _ in 0..BLOCK.min(steps - done) {
            for (present, gap_phase, counts) in &mut groups {
                let (level, mut factors) = (*present, [[one; 2]; 2]);
                if !PLAIN {
                    factors[0] = both!(h => arrival_pace::<S, U>(simd, table, level[h]));
                    factors[1] =
                        both!(h => speed_at::<S, U>(simd, table.service_speed.as_ref(), level[h]));
                }
                let [rate, _, usual] = gaps.as_ref()[0];
                let (mut gap_rate, mut gap_usual) =
                    ([U::Vector::splat(simd, rate); 2], [U::Vector::splat(simd, usual); 2]);
                for &[rate, index, usual] in &gaps.as_ref()[1..] {
                    let here = both!(h => gap_phase[h].simd_eq(index));
                    gap_rate =
                        both!(h => here[h].select(U::Vector::splat(simd, rate), gap_rate[h]));
                    gap_usual =
                        both!(h => here[h].select(U::Vector::splat(simd, usual), gap_usual[h]));
                }
                gap_rate =
                    both!(h => if PLAIN { gap_rate[h] } else { gap_rate[h] * factors[0][h] });
                let mut total = gap_rate;
                for (at, bound) in bounds.as_mut().iter_mut().enumerate() {
                    let (count, rate) = (counts.as_ref()[at], services.as_ref()[at][0]);
                    total = both!(h => if PLAIN { count[h] } else { count[h] * factors[1][h] }.mul_add(rate, total[h]));
                    *bound = total;
                }
                let (last_bound, queue) = (total, both!(h => (level[h] - servers).max(zero)));
                if !PLAIN {
                    total = both!(h => queue[h].mul_add(U::number(table.patience_rate), total[h]));
                }
                let (point, span) =
                    (both!(h => uniforms.next() * total[h]), both!(h => one / total[h]));
                // The phase that ends is the first whose bound passes the point.
                let mut usual = [U::Vector::splat(simd, nothing); 2];
                for (at, bound) in bounds.as_ref().iter().enumerate().rev() {
                    let own = U::Vector::splat(simd, services.as_ref()[at][2]);
                    usual = both!(h => point[h].simd_lt(bound[h]).select(own, usual[h]));
                }
                let of_gap = both!(h => point[h].simd_lt(gap_rate[h]));
                usual = both!(h => of_gap[h].select(gap_usual[h], usual[h]));
                let (mut outcome, mut start) =
                    (both!(h => usual[h].floor()), [U::Vector::splat(simd, usual_start); 2]);
                if !branches.is_empty() {
                    let draw = [uniforms.bits(), uniforms.bits()];
                    for &[tag, bound, other] in &branches {
                        let other = U::Vector::splat(simd, other);
                        outcome = both!(h => (usual[h].simd_eq(tag) & U::is_below(draw[h], bound)).select(other, outcome[h]));
                    }
                }
                if !starts.is_empty() {
                    let draw = [uniforms.bits(), uniforms.bits()];
                    for &[_, bound, other] in &starts {
                        start = both!(h => U::is_below(draw[h], bound).select(U::Vector::splat(simd, other), start[h]));
                    }
                }
                let mut target = outcome;
                for h in 0..2 {
                    let (level, outcome) = (level[h], outcome[h]);
                    let (arrives, completes) =
                        (outcome.simd_ge(arrival), outcome.simd_eq(completion));
                    let enters = arrives & level.simd_lt(capacity);
                    let at_once = enters & level.simd_lt(servers);
                    gap_phase[h] =
                        arrives.select(outcome - arrival, of_gap[h].select(outcome, gap_phase[h]));
                    target[h] =
                        (at_once | (completes & level.simd_gt(servers))).select(start[h], outcome);
                    present[h] = completes.select(level - one, enters.select(level + one, level));
                    arrivals = arrives.select(arrivals + one, arrivals);
                    admitted = enters.select(admitted + one, admitted);
                    prompt = at_once.select(prompt + one, prompt);
                    served = completes.select(served + one, served);
                    (time, area, queue_area) = (
                        time + span[h],
                        span[h].mul_add(level, area),
                        span[h].mul_add(queue[h], queue_area),
                    );
                    if !PLAIN {
                        let leaves =
                            point[h].simd_ge(last_bound[h]) & total[h].simd_gt(last_bound[h]);
                        present[h] = leaves.select(level - one, present[h]);
                        abandoned = leaves.select(abandoned + one, abandoned);
                        for lane in 0..if tally.levels.is_empty() { 0 } else { width } {
                            tally.spend(
                                level[lane].into() as u32 as usize,
                                table.unit * span[h][lane].into(),
                            );
                        }
                    }
                }
                for (count, &[_, index, tag]) in counts.as_mut().iter_mut().zip(services.as_ref()) {
                    let rest = both!(h => usual[h].simd_eq(tag).select(count[h] - one, count[h]));
                    *count = both!(h => target[h].simd_eq(index).select(rest[h] + one, rest[h]));
                }
            }
        }
        sums.time += time.reduce_sum().into();
        sums.present += area.reduce_sum().into();
        sums.waiting += queue_area.reduce_sum().into();
        sums.arrivals += arrivals.reduce_sum().into();
        sums.lost += (arrivals - admitted).reduce_sum().into();
        sums.waited += (admitted - prompt).reduce_sum().into();
        sums.served += served.reduce_sum().into();
        sums.abandoned += abandoned.reduce_sum().into();
    }
    uniforms.save(seed);
    for ((present, gap_phase, counts), first) in groups.iter().zip((0..).step_by(2 * width)) {
        for (row, vector) in
            state.iter_mut().zip([present, gap_phase].into_iter().chain(counts.as_ref()))
        {
            row[first..]
                .iter_mut()
                .zip(vector[0].as_slice().iter().chain(vector[1].as_slice()))
                .for_each(|(count, &lane)| *count = lane.into());
        }
    }
    sums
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
