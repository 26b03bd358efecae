//! One step of the jump chain, in two vectors of copies.
//!
//! Lay the rates of all that can happen end to end: the arrival phase, each service phase times the
//! servers in it, and patience times those who wait. A uniform point on that line says which ends.
//!
//! ```text
//! 0 ── arrival phase ──┬── service phase 1 ──┬── … ──┬── patience ── total
//!                   arrival               bounds[0]  last bound
//! ```
//!
//! Lanes cannot branch, so every case is worked out and a mask selects. As a number a true mask is
//! −1: taking it away counts one up, and adding it counts one down.

use fearless_simd::prelude::*;

use super::speeds::{arrival_factor, speed_at};
use super::table::{ARRIVAL, COMPLETION, NOTHING, Table};
use super::vectors::{Pair, both, splat, splat_count};
use crate::random::Uniforms;
use crate::tally::Tally;

/// The bits that a phase's index takes, at the low end of a tag or of an arrival's outcome.
const INDEX_BITS: u32 = (ARRIVAL as u32).ilog2();

/// A phase's tag: its usual outcome, with its index below that. So picking the phase that ends
/// picks its usual outcome as well.
pub(super) fn tag(usual: f64, index: f64) -> f64 {
    usual * ARRIVAL + index
}

/// A phase, in the vectors' own types.
#[derive(Clone, Copy)]
pub(super) struct Phase<Number, Count> {
    pub rate: Number,
    pub index: Count,
    pub tag: Count,
}

/// An outcome other than the usual one, which is taken if random bits are below the bound.
#[derive(Clone, Copy)]
pub(super) struct Branch<Count> {
    /// The phase that it may follow.
    pub tag: Count,
    pub bound: Count,
    pub outcome: Count,
}

/// The rules of the chain. `PLAIN` leaves out speeds, pauses, patience and the levels.
pub(super) struct Chain<'a, S: Simd, U: Uniforms<S>, const PLAIN: bool> {
    pub simd: S,
    pub table: &'a Table,
    pub arrival_phases: &'a [Phase<U::Number, U::Count>],
    pub service_phases: &'a [Phase<U::Number, U::Count>],
    pub branches: &'a [Branch<U::Count>],
    /// The phase in which a service begins.
    pub usual_start: U::Count,
    pub start_branches: &'a [Branch<U::Count>],
    pub servers: U::Count,
    pub capacity: U::Count,
}

/// The copies that are being run.
pub(super) struct Copies<'a, S: Simd, U: Uniforms<S>> {
    pub present: Pair<U::Counts>,
    pub arrival_phase: Pair<U::Counts>,
    /// For each service phase, the servers in it.
    pub in_phase: &'a mut [Pair<U::Counts>],
    /// For each service phase, where its part of the line ends. Each step works them out afresh.
    pub bounds: &'a mut [Pair<U::Vector>],
    pub uniforms: U,
}

/// What a block of steps adds up, both halves together.
pub(super) struct Counters<S: Simd, U: Uniforms<S>> {
    pub time: U::Vector,
    /// The integrals of the number present and of the number waiting.
    pub present: U::Vector,
    pub waiting: U::Vector,
    pub arrivals: U::Counts,
    pub admitted: U::Counts,
    pub started_at_once: U::Counts,
    pub abandoned: U::Counts,
}

/// The line of rates in one step, and the state that it was drawn for.
struct Rates<S: Simd, U: Uniforms<S>> {
    level: Pair<U::Vector>,
    waiting: Pair<U::Vector>,
    /// The tag of the present arrival phase, and its rate.
    arrival_tag: Pair<U::Counts>,
    arrival: Pair<U::Vector>,
    /// Where the last service phase's part ends, and that of patience begins.
    last_bound: Pair<U::Vector>,
    total: Pair<U::Vector>,
}

/// What happens in one step.
struct Jump<S: Simd, U: Uniforms<S>> {
    /// The tag of the phase that ends.
    ended: Pair<U::Counts>,
    is_of_arrivals: Pair<U::Mask>,
    outcome: Pair<U::Counts>,
    /// The phase in which a service would begin.
    start: Pair<U::Counts>,
}

impl<S: Simd, U: Uniforms<S>> Counters<S, U> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        let zero = splat::<S, U>(simd, 0.0);
        let none = splat_count::<S, U>(simd, 0.0);

        Self {
            time: zero,
            present: zero,
            waiting: zero,
            arrivals: none,
            admitted: none,
            started_at_once: none,
            abandoned: none,
        }
    }
}

impl<S: Simd, U: Uniforms<S>, const PLAIN: bool> Chain<'_, S, U, PLAIN> {
    #[inline(always)]
    pub fn step(
        &self,
        copies: &mut Copies<S, U>,
        counters: &mut Counters<S, U>,
        tally: &mut Tally,
    ) {
        let rates = self.rates(copies);

        // Each draw serves both halves.
        let bits = copies.uniforms.bits();
        let bits = [bits, U::other_bits(bits)];
        let point = both!(half => U::uniform(bits[half]) * rates.total[half]);

        self.pass_time(&rates, counters, tally);
        if !PLAIN {
            Self::abandon(&rates, point, copies, counters);
        }

        let jump = self.choose_jump(&rates, point, copies);
        self.make_jump(&jump, copies, counters);
    }

    /// Lays out the line of rates.
    #[inline(always)]
    fn rates(&self, copies: &mut Copies<S, U>) -> Rates<S, U> {
        let Self { simd, table, .. } = *self;
        let level = both!(half => U::real(copies.present[half]));
        let (mut arrival, arrival_tag) = self.arrival_rate_and_tag(copies.arrival_phase);

        let mut speed = [splat::<S, U>(simd, 1.0); 2];
        if !PLAIN {
            arrival =
                both!(half => arrival[half] * arrival_factor::<S, U>(simd, table, level[half]));
            speed =
                both!(half => speed_at::<S, U>(simd, table.service_speed.as_ref(), level[half]));
        }

        let mut total = arrival;
        let phases = self.service_phases.iter().zip(&*copies.in_phase);
        for ((phase, count), bound) in phases.zip(&mut *copies.bounds) {
            let mut servers = both!(half => U::real(count[half]));
            if !PLAIN {
                servers = both!(half => servers[half] * speed[half]);
            }

            total = both!(half => servers[half].mul_add(phase.rate, total[half]));
            *bound = total;
        }

        let last_bound = total;
        let zero = splat::<S, U>(simd, 0.0);
        let waiting = both!(half => (level[half] - U::number(table.servers)).max(zero));
        if !PLAIN {
            let patience_rate = U::number(table.patience_rate);
            total = both!(half => waiting[half].mul_add(patience_rate, total[half]));
        }

        Rates { level, waiting, arrival_tag, arrival, last_bound, total }
    }

    /// Looks up each copy's arrival phase.
    #[inline(always)]
    fn arrival_rate_and_tag(&self, index: Pair<U::Counts>) -> (Pair<U::Vector>, Pair<U::Counts>) {
        let first = self.arrival_phases[0];
        let mut rate = [U::Vector::splat(self.simd, first.rate); 2];
        let mut tag = [U::Counts::splat(self.simd, first.tag); 2];

        for phase in &self.arrival_phases[1..] {
            let own_rate = U::Vector::splat(self.simd, phase.rate);
            let own_tag = U::Counts::splat(self.simd, phase.tag);
            let is_here = both!(half => index[half].simd_eq(phase.index));

            rate = both!(half => is_here[half].select(own_rate, rate[half]));
            tag = both!(half => is_here[half].select(own_tag, tag[half]));
        }

        (rate, tag)
    }

    /// Books the mean time until the jump.
    #[inline(always)]
    fn pass_time(&self, rates: &Rates<S, U>, counters: &mut Counters<S, U>, tally: &mut Tally) {
        for half in 0..2 {
            let level = rates.level[half];
            let span = splat::<S, U>(self.simd, 1.0) / rates.total[half];

            counters.time += span;
            counters.present = span.mul_add(level, counters.present);
            counters.waiting = span.mul_add(rates.waiting[half], counters.waiting);

            if !PLAIN && tally.keeps_levels() {
                for lane in 0..U::Vector::LEN {
                    // By way of `u32`, which is the faster conversion.
                    let level = level[lane].into() as u32 as usize;
                    tally.spend(level, self.table.unit * span[lane].into());
                }
            }
        }
    }

    /// A waiting customer gives up where the point lies beyond all the phases.
    #[inline(always)]
    fn abandon(
        rates: &Rates<S, U>,
        point: Pair<U::Vector>,
        copies: &mut Copies<S, U>,
        counters: &mut Counters<S, U>,
    ) {
        for (half, present) in copies.present.iter_mut().enumerate() {
            let last_bound = rates.last_bound[half];
            let leaves = point[half].simd_ge(last_bound) & rates.total[half].simd_gt(last_bound);

            *present += leaves.to_vector();
            counters.abandoned -= leaves.to_vector();
        }
    }

    /// Finds the phase that ends, and draws what follows it.
    #[inline(always)]
    fn choose_jump(
        &self,
        rates: &Rates<S, U>,
        point: Pair<U::Vector>,
        copies: &mut Copies<S, U>,
    ) -> Jump<S, U> {
        // The phase that ends is the first whose bound passes the point.
        let mut ended = [splat_count::<S, U>(self.simd, tag(NOTHING, 0.0)); 2];
        for (phase, bound) in self.service_phases.iter().zip(&*copies.bounds).rev() {
            let own = U::Counts::splat(self.simd, phase.tag);
            ended = both!(half => point[half].simd_lt(bound[half]).select(own, ended[half]));
        }
        let is_of_arrivals = both!(half => point[half].simd_lt(rates.arrival[half]));
        ended = both!(half => is_of_arrivals[half].select(rates.arrival_tag[half], ended[half]));

        // One draw makes four: an outcome and a start for each half.
        let bits = copies.uniforms.bits();
        let bits = [bits, U::other_bits(U::other_bits(bits))];

        let mut outcome = both!(half => ended[half] >> INDEX_BITS);
        for branch in self.branches {
            let other = U::Counts::splat(self.simd, branch.outcome);
            let is_taken =
                both!(half => ended[half].simd_eq(branch.tag) & bits[half].simd_lt(branch.bound));
            outcome = both!(half => is_taken[half].select(other, outcome[half]));
        }

        let mut start = [U::Counts::splat(self.simd, self.usual_start); 2];
        for branch in self.start_branches {
            let other = U::Counts::splat(self.simd, branch.outcome);
            let is_taken = both!(half => U::other_bits(bits[half]).simd_lt(branch.bound));
            start = both!(half => is_taken[half].select(other, start[half]));
        }

        Jump { ended, is_of_arrivals, outcome, start }
    }

    /// Changes the state, and counts the customers.
    #[inline(always)]
    fn make_jump(
        &self,
        jump: &Jump<S, U>,
        copies: &mut Copies<S, U>,
        counters: &mut Counters<S, U>,
    ) {
        let index_mask = U::count(ARRIVAL - 1.0);

        // The service phase that gains a server, if it is one.
        let mut entered = jump.outcome;

        for (half, entered) in entered.iter_mut().enumerate() {
            let level = copies.present[half];
            let outcome = jump.outcome[half];

            let arrives = outcome.simd_gt(index_mask);
            let completes = outcome.simd_eq(U::count(COMPLETION));
            let is_admitted = arrives & level.simd_lt(self.capacity);
            let starts_at_once = is_admitted & level.simd_lt(self.servers);
            let starts_from_line = completes & level.simd_gt(self.servers);

            let arrival_phase = &mut copies.arrival_phase[half];
            *arrival_phase = jump.is_of_arrivals[half].select(outcome & index_mask, *arrival_phase);
            *entered = (starts_at_once | starts_from_line).select(jump.start[half], outcome);
            copies.present[half] = level - is_admitted.to_vector() + completes.to_vector();

            counters.arrivals -= arrives.to_vector();
            counters.admitted -= is_admitted.to_vector();
            counters.started_at_once -= starts_at_once.to_vector();
        }

        for (count, phase) in copies.in_phase.iter_mut().zip(self.service_phases) {
            let loses = both!(half => jump.ended[half].simd_eq(phase.tag));
            let gains = both!(half => entered[half].simd_eq(phase.index));
            *count = both!(half => count[half] + loses[half].to_vector() - gains[half].to_vector());
        }
    }
}
