//! Dense kernels on rows padded to a multiple of four, for the vector unit found at run time.

use std::ops::{Deref, DerefMut, Index, IndexMut};

use fearless_simd::{f64x4, prelude::*};

pub(crate) const fn padded(width: usize) -> usize {
    width.next_multiple_of(4)
}

/// A matrix by rows. Indexing gives a row, with its padding.
#[derive(Debug)]
pub(crate) struct Matrix {
    pub data: Aligned,
    pub stride: usize,
}

/// Numbers that start on a cache line, so that no vector of four straddles two lines.
#[derive(Debug)]
pub(crate) struct Aligned {
    numbers: Vec<f64>,
    start: usize,
}

impl Aligned {
    fn zeros(count: usize) -> Self {
        let mut numbers = vec![0.0; count + 7];
        let start = numbers.as_ptr().addr().wrapping_neg() % 64 / 8;
        numbers.truncate(start + count);
        Self { numbers, start }
    }
}

impl Deref for Aligned {
    type Target = [f64];

    #[inline(always)]
    fn deref(&self) -> &[f64] {
        &self.numbers[self.start..]
    }
}

impl DerefMut for Aligned {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [f64] {
        &mut self.numbers[self.start..]
    }
}

/// Rows that begin at the start of a slice, this far apart.
pub(crate) type View<'a> = (&'a [f64], usize);
pub(crate) type ViewMut<'a> = (&'a mut [f64], usize);

impl Matrix {
    pub fn new(rows: usize, width: usize) -> Self {
        Self { data: Aligned::zeros(rows * padded(width)), stride: padded(width) }
    }

    #[inline(always)]
    pub fn view(&self, row: usize, column: usize) -> View<'_> {
        (&self.data[row * self.stride + column..], self.stride)
    }

    #[inline(always)]
    pub fn view_mut(&mut self, row: usize, column: usize) -> ViewMut<'_> {
        (&mut self.data[row * self.stride + column..], self.stride)
    }
}

impl Index<usize> for Matrix {
    type Output = [f64];

    #[inline(always)]
    fn index(&self, row: usize) -> &[f64] {
        &self.data[row * self.stride..][..self.stride]
    }
}

impl IndexMut<usize> for Matrix {
    #[inline(always)]
    fn index_mut(&mut self, row: usize) -> &mut [f64] {
        &mut self.data[row * self.stride..][..self.stride]
    }
}

/// `sum += scale · row`, as far as the shorter goes.
#[inline(always)]
pub(crate) fn add_row<S: Simd>(simd: S, scale: f64, row: &[f64], sum: &mut [f64]) {
    let scale = f64x4::splat(simd, scale);
    for (sum, row) in sum.as_chunks_mut::<4>().0.iter_mut().zip(row.as_chunks::<4>().0) {
        f64x4::from_slice(simd, row).mul_add(scale, f64x4::from_slice(simd, sum)).store_slice(sum);
    }
}

/// `sum += left · right`, for `[rows, inner, width]`. The width is rounded up to a multiple of four.
#[inline(always)]
pub(crate) fn multiply_add<S: Simd>(
    simd: S,
    shape: [usize; 3],
    left: View,
    right: View,
    sum: ViewMut,
) {
    let [rows, inner, width] = shape;
    let vectors = width.div_ceil(4);
    // A band of `right` stays in the cache while every row passes over it.
    for band in (0..vectors).step_by(48) {
        for row in (0..rows).step_by(4) {
            let left = (&left.0[row * left.1..], left.1);
            for vector in (band..vectors.min(band + 48)).step_by(3) {
                let right = (&right.0[4 * vector..], right.1);
                let sum = (&mut sum.0[row * sum.1 + 4 * vector..], sum.1);
                match vectors - vector {
                    1 => tile::<S, 1>(simd, rows - row, inner, left, right, sum),
                    2 => tile::<S, 2>(simd, rows - row, inner, left, right, sum),
                    _ => tile::<S, 3>(simd, rows - row, inner, left, right, sum),
                }
            }
        }
    }
}

/// Up to four rows by `WIDTH` vectors of a product, summed in registers.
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
    let line = |row: usize| &left.0[row.min(rows - 1) * left.1..][..inner];
    let lines = [line(0), line(1), line(2), line(3)];
    let zero = f64x4::splat(simd, 0.0);
    let mut sums = [[zero; WIDTH]; 4];
    for step in 0..inner {
        let across = &right.0[step * right.1..][..4 * WIDTH];
        let mut vectors = [zero; WIDTH];
        for column in 0..WIDTH {
            vectors[column] = f64x4::from_slice(simd, &across[4 * column..][..4]);
        }
        for row in 0..4 {
            let scale = f64x4::splat(simd, lines[row][step]);
            for column in 0..WIDTH {
                sums[row][column] = vectors[column].mul_add(scale, sums[row][column]);
            }
        }
    }
    for row in 0..4 {
        if row < rows {
            let target = &mut sum.0[row * sum.1..][..4 * WIDTH];
            for column in 0..WIDTH {
                let target = &mut target[4 * column..][..4];
                (f64x4::from_slice(simd, target) + sums[row][column]).store_slice(target);
            }
        }
    }
}

/// Gauss-Jordan elimination with row exchanges: turns the rows `[A | B]` into `[· | A⁻¹B]`.
///
/// A singular `A` leaves entries that are not finite.
#[inline(always)]
pub(crate) fn solve<S: Simd>(simd: S, size: usize, (rows, stride): ViewMut) {
    let rows = &mut rows[..size * stride];
    for pivot in 0..size {
        let (above, rest) = rows.split_at_mut(pivot * stride);
        let (own, below) = rest.split_at_mut(stride);
        // An exchange is worth its cost only for a much larger pivot.
        let (mut best, mut largest) = (None, 8.0 * own[pivot].abs());
        for row in 0..size - pivot - 1 {
            let entry = below[row * stride + pivot].abs();
            if entry > largest {
                (best, largest) = (Some(row), entry);
            }
        }
        if let Some(row) = best {
            own.swap_with_slice(&mut below[row * stride..][..stride]);
        }
        // Bands are taken from the right, so that the pivot's column changes last.
        let (scale, from) = (1.0 / own[pivot], (pivot + 1) / 4 * 4);
        let mut end = stride;
        while end > from {
            let rows = (&mut *above, &mut *own, &mut *below);
            end = match (end - from) / 4 {
                1 => band::<S, 1>(simd, rows, pivot, scale, end),
                2 => band::<S, 2>(simd, rows, pivot, scale, end),
                3 => band::<S, 3>(simd, rows, pivot, scale, end),
                4 => band::<S, 4>(simd, rows, pivot, scale, end),
                5 => band::<S, 5>(simd, rows, pivot, scale, end),
                6 => band::<S, 6>(simd, rows, pivot, scale, end),
                7 => band::<S, 7>(simd, rows, pivot, scale, end),
                8 => band::<S, 8>(simd, rows, pivot, scale, end),
                _ => band::<S, 9>(simd, rows, pivot, scale, end),
            };
        }
    }
}

/// Clears the pivot's column from the `WIDTH` vectors before `end`, and returns where they start.
#[inline(always)]
fn band<S: Simd, const WIDTH: usize>(
    simd: S,
    (above, own, below): (&mut [f64], &mut [f64], &mut [f64]),
    pivot: usize,
    scale: f64,
    end: usize,
) -> usize {
    let (stride, start) = (own.len(), end - 4 * WIDTH);
    let (mut held, own) = ([f64x4::splat(simd, scale); WIDTH], &mut own[start..][..4 * WIDTH]);
    for at in 0..WIDTH {
        held[at] *= f64x4::from_slice(simd, &own[4 * at..][..4]);
        held[at].store_slice(&mut own[4 * at..][..4]);
    }
    for mut rest in [below, above] {
        while let Some((row, later)) = rest.split_at_mut_checked(stride) {
            let (share, row) = (f64x4::splat(simd, -row[pivot]), &mut row[start..][..4 * WIDTH]);
            for at in 0..WIDTH {
                let entries = &mut row[4 * at..][..4];
                held[at].mul_add(share, f64x4::from_slice(simd, entries)).store_slice(entries);
            }
            rest = later;
        }
    }
    start
}
