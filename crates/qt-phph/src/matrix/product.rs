//! The product of two matrices, in tiles that are small enough to be summed in registers.

use fearless_simd::{f64x4, prelude::*};

use super::{LANES, View, ViewMut};

/// A tile is this many rows by this many vectors. Its twelve sums, three vectors of the right factor
/// and one entry of the left fill the sixteen registers of AVX2.
const TILE_ROWS: usize = 4;
const TILE_VECTORS: usize = 3;

/// The vectors in a band of the right factor, which stays in the cache while every row passes over it.
const BAND_VECTORS: usize = 48;

/// The sizes in a product: `rows × inner` times `inner × width`.
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    pub rows: usize,
    pub inner: usize,
    pub width: usize,
}

/// `sum += left · right`. The width is rounded up to whole vectors.
#[inline(always)]
pub(crate) fn multiply_add<S: Simd>(simd: S, shape: Shape, left: View, right: View, sum: ViewMut) {
    let Shape { rows, inner, width } = shape;
    let vectors = width.div_ceil(LANES);

    for band in (0..vectors).step_by(BAND_VECTORS) {
        for row in (0..rows).step_by(TILE_ROWS) {
            let left = View { data: &left.data[row * left.stride..], ..left };

            for vector in (band..vectors.min(band + BAND_VECTORS)).step_by(TILE_VECTORS) {
                let column = LANES * vector;
                let right = View { data: &right.data[column..], ..right };
                let sum = ViewMut { data: &mut sum.data[row * sum.stride + column..], ..sum };

                match vectors - vector {
                    1 => tile::<S, 1>(simd, rows - row, inner, left, right, sum),
                    2 => tile::<S, 2>(simd, rows - row, inner, left, right, sum),
                    _ => tile::<S, TILE_VECTORS>(simd, rows - row, inner, left, right, sum),
                }
            }
        }
    }
}

/// Adds one tile of the product: the first few of `rows`, by `WIDTH` vectors.
#[inline(always)]
#[expect(clippy::needless_range_loop, reason = "fixed indices keep the sums in registers")]
fn tile<S: Simd, const WIDTH: usize>(
    simd: S,
    rows: usize,
    inner: usize,
    left: View,
    right: View,
    sum: ViewMut,
) {
    // A tile that is short of rows repeats its last, so that the inner loop has no branch.
    let left_row = |row: usize| &left.data[row.min(rows - 1) * left.stride..][..inner];
    let left_rows: [&[f64]; TILE_ROWS] = [left_row(0), left_row(1), left_row(2), left_row(3)];
    let zero = f64x4::splat(simd, 0.0);
    let mut sums = [[zero; WIDTH]; TILE_ROWS];

    for step in 0..inner {
        let right_row = &right.data[step * right.stride..][..LANES * WIDTH];
        let mut vectors = [zero; WIDTH];
        for column in 0..WIDTH {
            vectors[column] = f64x4::from_slice(simd, &right_row[LANES * column..][..LANES]);
        }

        for row in 0..TILE_ROWS {
            let scale = f64x4::splat(simd, left_rows[row][step]);
            for column in 0..WIDTH {
                sums[row][column] = vectors[column].mul_add(scale, sums[row][column]);
            }
        }
    }

    for row in 0..TILE_ROWS {
        if row < rows {
            let target = &mut sum.data[row * sum.stride..][..LANES * WIDTH];
            for column in 0..WIDTH {
                let target = &mut target[LANES * column..][..LANES];
                (f64x4::from_slice(simd, target) + sums[row][column]).store_slice(target);
            }
        }
    }
}
