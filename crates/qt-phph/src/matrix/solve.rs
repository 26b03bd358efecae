//! Linear systems with many right-hand sides, by Gauss-Jordan elimination with row exchanges.

use fearless_simd::{f64x4, prelude::*};

use super::{LANES, ViewMut};

/// An exchange of rows is worth its cost only for a pivot that is this many times larger.
const EXCHANGE_GAIN: f64 = 8.0;

/// The rows of a system, parted at the pivot's.
struct Parted<'a> {
    above: &'a mut [f64],
    own: &'a mut [f64],
    below: &'a mut [f64],
}

/// Turns the `size` rows `[A | B]` into `[· | A⁻¹B]`.
///
/// A singular `A` leaves entries that are not finite.
#[inline(always)]
pub(crate) fn solve<S: Simd>(simd: S, size: usize, system: ViewMut) {
    let stride = system.stride;
    let rows = &mut system.data[..size * stride];

    for pivot in 0..size {
        let (above, rest) = rows.split_at_mut(pivot * stride);
        let (own, below) = rest.split_at_mut(stride);
        exchange_for_larger_pivot(own, below, size - pivot - 1, pivot);

        // Bands are taken from the right, so that the pivot's column changes last.
        let scale = 1.0 / own[pivot];
        let first_column = (pivot + 1) / LANES * LANES;
        let mut end = stride;
        while end > first_column {
            let rows = Parted { above, own, below };
            end = match (end - first_column) / LANES {
                1 => clear_band::<S, 1>(simd, rows, pivot, scale, end),
                2 => clear_band::<S, 2>(simd, rows, pivot, scale, end),
                3 => clear_band::<S, 3>(simd, rows, pivot, scale, end),
                4 => clear_band::<S, 4>(simd, rows, pivot, scale, end),
                5 => clear_band::<S, 5>(simd, rows, pivot, scale, end),
                6 => clear_band::<S, 6>(simd, rows, pivot, scale, end),
                7 => clear_band::<S, 7>(simd, rows, pivot, scale, end),
                8 => clear_band::<S, 8>(simd, rows, pivot, scale, end),
                _ => clear_band::<S, 9>(simd, rows, pivot, scale, end),
            };
        }
    }
}

/// Swaps `own` with the one of the `count` rows below whose pivot is largest, if that is worth it.
#[inline(always)]
fn exchange_for_larger_pivot(own: &mut [f64], below: &mut [f64], count: usize, pivot: usize) {
    let stride = own.len();
    let mut best = None;
    let mut largest = EXCHANGE_GAIN * own[pivot].abs();

    for row in 0..count {
        let entry = below[row * stride + pivot].abs();
        if entry > largest {
            best = Some(row);
            largest = entry;
        }
    }

    if let Some(row) = best {
        own.swap_with_slice(&mut below[row * stride..][..stride]);
    }
}

/// Clears the pivot's column from the `WIDTH` vectors before `end`, and returns where they start.
/// The width is a constant so that the pivot's row can be held in registers.
#[inline(always)]
fn clear_band<S: Simd, const WIDTH: usize>(
    simd: S,
    Parted { above, own, below }: Parted,
    pivot: usize,
    scale: f64,
    end: usize,
) -> usize {
    let stride = own.len();
    let start = end - LANES * WIDTH;

    let own = &mut own[start..][..LANES * WIDTH];
    let mut held = [f64x4::splat(simd, scale); WIDTH];
    for vector in 0..WIDTH {
        held[vector] *= f64x4::from_slice(simd, &own[LANES * vector..][..LANES]);
        held[vector].store_slice(&mut own[LANES * vector..][..LANES]);
    }

    for mut rest in [below, above] {
        while let Some((row, later)) = rest.split_at_mut_checked(stride) {
            let share = f64x4::splat(simd, -row[pivot]);
            let row = &mut row[start..][..LANES * WIDTH];
            for vector in 0..WIDTH {
                let entries = &mut row[LANES * vector..][..LANES];
                held[vector].mul_add(share, f64x4::from_slice(simd, entries)).store_slice(entries);
            }
            rest = later;
        }
    }
    start
}
