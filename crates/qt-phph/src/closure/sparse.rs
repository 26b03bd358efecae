//! A linear map of polynomials, held as its few entries that are not 0.

use fearless_simd::Simd;

use crate::matrix::{View, ViewMut, add_row};

/// The map adds `weight` times the coefficient of monomial `from` to that of monomial `to`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Entry {
    pub to: usize,
    pub from: usize,
    pub weight: f64,
}

#[derive(Debug, Default)]
pub(super) struct Sparse {
    pub entries: Vec<Entry>,
}

impl Sparse {
    pub fn push(&mut self, to: usize, from: usize, weight: f64) {
        if weight != 0.0 {
            self.entries.push(Entry { to, from, weight });
        }
    }

    /// Adds `scale` times the image of a polynomial to `sum`.
    #[inline]
    pub fn add(&self, scale: f64, polynomial: &[f64], sum: &mut [f64]) {
        for &Entry { to, from, weight } in &self.entries {
            sum[to] += scale * weight * polynomial[from];
        }
    }

    /// The same for each column of `rows`.
    #[inline(always)]
    pub fn add_rows<S: Simd>(&self, simd: S, scale: f64, rows: View, sum: ViewMut) {
        for &Entry { to, from, weight } in &self.entries {
            let row = &rows.data[from * rows.stride..][..rows.stride];
            add_row(simd, scale * weight, row, &mut sum.data[to * sum.stride..]);
        }
    }

    /// Adds `scale` times the map's own matrix.
    #[inline(always)]
    pub fn add_matrix(&self, scale: f64, sum: ViewMut) {
        for &Entry { to, from, weight } in &self.entries {
            sum.data[to * sum.stride + from] += scale * weight;
        }
    }
}
