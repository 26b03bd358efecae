//! Runs all the copies for a number of steps, in either precision.
//!
//! The copies are taken in groups that fill two vectors. A group stays in registers for the whole
//! run, and only its sums come out, once in each block of steps.

use fearless_simd::prelude::*;

use super::step::{Branch, Chain, Copies, Counters, Phase, tag};
use super::table::{self, ARRIVAL, Choice, Table};
use super::vectors::{Side, load, save, splat, splat_count};
use super::{PAIRS, State};
use crate::random::{Uniforms, align_stack};
use crate::tally::Tally;

/// Steps summed in the vectors' own precision before the sums move to double precision.
const BLOCK: u64 = 128;

/// Fills a list of phases up: it has no rate, and an index and a tag that match nothing.
const FILLER_INDEX: f64 = -ARRIVAL;
const FILLER_TAG: f64 = -ARRIVAL * ARRIVAL;

/// What a run adds up. Times are in mean service times.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Sums<Sum> {
    pub time: Sum,
    /// The integrals of the number present and of the number waiting.
    pub present: Sum,
    pub waiting: Sum,
    pub arrivals: Sum,
    pub lost: Sum,
    pub waited: Sum,
    pub served: Sum,
    pub abandoned: Sum,
}

/// Kept for each pair of copies, so that the width of the vectors changes the order of no sum.
type PairSums = Sums<[f64; PAIRS]>;

/// Takes `steps` steps in every copy. `A` stores the arrival phases, and `P` those of the service.
#[inline(always)]
pub(super) fn run<S: Simd, U: Uniforms<S>, A: Side, P: Side, const PLAIN: bool>(
    simd: S,
    table: &Table,
    state: &mut State,
    tally: &mut Tally,
    steps: u64,
) -> Sums<f64> {
    align_stack(simd);

    let arrival_phases = convert_phases::<S, U, A>(&table.arrival_phases);
    let service_phases = convert_phases::<S, U, P>(&table.service_phases);
    let branches: Vec<_> = table
        .phases()
        .flat_map(|phase| convert_branches::<S, U>(&phase.next, tag_of(phase)))
        .collect();
    let start_branches: Vec<_> = convert_branches::<S, U>(&table.start, 0.0).collect();

    let chain = Chain::<S, U, PLAIN> {
        simd,
        table,
        arrival_phases: arrival_phases.as_ref(),
        service_phases: service_phases.as_ref(),
        branches: &branches,
        usual_start: U::count(table.start.usual),
        start_branches: &start_branches,
        servers: U::count(table.servers),
        capacity: U::count(table.capacity),
    };

    let mut sums = PairSums::default();
    for first in (0..PAIRS).step_by(U::Vector::LEN) {
        run_group::<S, U, P, PLAIN>(&chain, state, first, steps, &mut sums, tally);
    }
    sums.total()
}

/// Takes `steps` steps in the group of copies that begins at the `first` pair.
#[inline(always)]
fn run_group<S: Simd, U: Uniforms<S>, P: Side, const PLAIN: bool>(
    chain: &Chain<S, U, PLAIN>,
    state: &mut State,
    first: usize,
    steps: u64,
    sums: &mut PairSums,
    tally: &mut Tally,
) {
    let simd = chain.simd;
    let zeros = [splat::<S, U>(simd, 0.0); 2];
    let nobody = [splat_count::<S, U>(simd, 0.0); 2];

    let rows = state.in_phase.iter();
    let mut in_phase = P::list(rows.clone().map(|row| load::<S, U>(simd, row, first)), nobody);
    let mut bounds = P::list(rows.map(|_| zeros), zeros);
    let mut copies = Copies {
        present: load::<S, U>(simd, &state.present, first),
        arrival_phase: load::<S, U>(simd, &state.arrival_phase, first),
        in_phase: in_phase.as_mut(),
        bounds: bounds.as_mut(),
        uniforms: U::load(simd, &state.seed, first),
    };

    for done in (0..steps).step_by(BLOCK as usize) {
        let mut counters = Counters::new(simd);
        let present_before = copies.present[0] + copies.present[1];

        for _ in 0..BLOCK.min(steps - done) {
            chain.step(&mut copies, &mut counters, tally);
        }

        let growth = copies.present[0] + copies.present[1] - present_before;
        sums.add_block(&counters, growth, first);
    }

    copies.uniforms.save(&mut state.seed, first);
    save::<S, U>(copies.present, &mut state.present, first);
    save::<S, U>(copies.arrival_phase, &mut state.arrival_phase, first);

    // Not a zip: the list's own length is a constant, which lets this loop unroll as well.
    for (phase, &count) in copies.in_phase.iter().enumerate() {
        if let Some(row) = state.in_phase.get_mut(phase) {
            save::<S, U>(count, row, first);
        }
    }
}

impl PairSums {
    /// Adds one block of the group that begins at the `first` pair. The number present rose by
    /// `growth` in it.
    #[inline(always)]
    fn add_block<S: Simd, U: Uniforms<S>>(
        &mut self,
        block: &Counters<S, U>,
        growth: U::Counts,
        first: usize,
    ) {
        let lost = block.arrivals - block.admitted;
        let waited = block.admitted - block.started_at_once;
        let served = block.admitted - block.abandoned - growth;

        add_lanes::<S, U>(&mut self.time, first, block.time);
        add_lanes::<S, U>(&mut self.present, first, block.present);
        add_lanes::<S, U>(&mut self.waiting, first, block.waiting);
        add_lanes::<S, U>(&mut self.arrivals, first, U::real(block.arrivals));
        add_lanes::<S, U>(&mut self.lost, first, U::real(lost));
        add_lanes::<S, U>(&mut self.waited, first, U::real(waited));
        add_lanes::<S, U>(&mut self.served, first, U::real(served));
        add_lanes::<S, U>(&mut self.abandoned, first, U::real(block.abandoned));
    }

    fn total(&self) -> Sums<f64> {
        Sums {
            time: self.time.iter().sum(),
            present: self.present.iter().sum(),
            waiting: self.waiting.iter().sum(),
            arrivals: self.arrivals.iter().sum(),
            lost: self.lost.iter().sum(),
            waited: self.waited.iter().sum(),
            served: self.served.iter().sum(),
            abandoned: self.abandoned.iter().sum(),
        }
    }
}

#[inline(always)]
fn add_lanes<S: Simd, U: Uniforms<S>>(sums: &mut [f64; PAIRS], first: usize, vector: U::Vector) {
    let own = &mut sums[first..first + U::Vector::LEN];

    for (sum, &lane) in own.iter_mut().zip(vector.as_slice()) {
        *sum += lane.into();
    }
}

fn tag_of(phase: &table::Phase) -> f64 {
    tag(phase.next.usual, phase.index as f64)
}

/// One side's phases in the vectors' own types.
#[inline(always)]
fn convert_phases<S: Simd, U: Uniforms<S>, L: Side>(
    phases: &[table::Phase],
) -> L::List<Phase<U::Number, U::Count>> {
    let convert = |rate, index, tag| Phase {
        rate: U::number(rate),
        index: U::count(index),
        tag: U::count(tag),
    };
    let listed = phases.iter().map(|phase| convert(phase.rate, phase.index as f64, tag_of(phase)));

    L::list(listed, convert(0.0, FILLER_INDEX, FILLER_TAG))
}

/// A choice's other outcomes in the vectors' own types.
fn convert_branches<S: Simd, U: Uniforms<S>>(
    choice: &Choice,
    tag: f64,
) -> impl Iterator<Item = Branch<U::Count>> {
    choice.others.iter().map(move |other| Branch {
        tag: U::count(tag),
        bound: U::bound(other.bound),
        outcome: U::count(other.outcome),
    })
}
