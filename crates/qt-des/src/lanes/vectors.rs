//! The shapes that the vector code is written in: pairs of vectors, and lists of phases.

use fearless_simd::prelude::*;

use super::{PAIRS, Row};
use crate::random::Uniforms;

/// Two vectors, called halves. Side by side, one runs while the other waits for a result.
pub(super) type Pair<Vector> = [Vector; 2];

/// A [`Pair`] of the expression's values for each half.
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
pub(super) use both;

/// The same number in every lane.
#[inline(always)]
pub(super) fn splat<S: Simd, U: Uniforms<S>>(simd: S, value: f64) -> U::Vector {
    U::Vector::splat(simd, U::number(value))
}

/// The same whole number in every lane.
#[inline(always)]
pub(super) fn splat_count<S: Simd, U: Uniforms<S>>(simd: S, value: f64) -> U::Counts {
    U::Counts::splat(simd, U::count(value))
}

/// The counts of as many pairs of copies as a vector has lanes, from the `first` pair.
#[inline(always)]
pub(super) fn load<S: Simd, U: Uniforms<S>>(simd: S, row: &Row, first: usize) -> Pair<U::Counts> {
    both!(half => U::Counts::from_fn(simd, |lane| U::count(row[half * PAIRS + first + lane])))
}

/// The reverse of [`load`].
#[inline(always)]
pub(super) fn save<S: Simd, U: Uniforms<S>>(pair: Pair<U::Counts>, row: &mut Row, first: usize) {
    write_lanes::<S, U>(&both!(half => U::real(pair[half])), row, first);
}

/// Not inlined, so that a loop which saves every phase is short enough to unroll. If that loop
/// stayed, the counts would be written to memory in every step.
#[inline(never)]
fn write_lanes<S: Simd, U: Uniforms<S>>(pair: &Pair<U::Vector>, row: &mut Row, first: usize) {
    for (half, vector) in pair.iter().enumerate() {
        for (lane, &count) in vector.as_slice().iter().enumerate() {
            row[half * PAIRS + first + lane] = count.into();
        }
    }
}

/// How to store one entry for each phase of one side, the arrivals or the service.
pub(super) trait Side {
    type List<T: Copy>: AsMut<[T]> + AsRef<[T]>;

    /// The items, and `filler` in any room that is left.
    fn list<T: Copy>(items: impl Iterator<Item = T>, filler: T) -> Self::List<T>;
}

/// In an array, so that loops over the phases unroll and the counts stay in registers.
pub(super) struct UpTo<const PHASES: usize>;

/// On the heap, for any number of phases.
pub(super) struct Any;

impl<const PHASES: usize> Side for UpTo<PHASES> {
    type List<T: Copy> = [T; PHASES];

    #[inline(always)]
    fn list<T: Copy>(mut items: impl Iterator<Item = T>, filler: T) -> [T; PHASES] {
        let mut all = [filler; PHASES];
        for place in &mut all {
            *place = items.next().unwrap_or(filler);
        }
        all
    }
}

impl Side for Any {
    type List<T: Copy> = Vec<T>;

    fn list<T: Copy>(items: impl Iterator<Item = T>, _: T) -> Vec<T> {
        items.collect()
    }
}
