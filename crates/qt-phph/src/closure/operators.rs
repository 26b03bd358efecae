//! What the events of service do to the moments of the servers' phases.
//!
//! `M(z) = Σ y_q(z, …, z) / q!` holds the joint phase laws `y_q` of `q` distinct busy servers. The
//! last phase's `z` is 0, and `M` is divided by `exp(x̄·z)` for a fixed law `x̄` near the true one, so
//! that small cumulants keep their digits. `E` multiplies each term by its degree.

use fearless_simd::Simd;
use qt_dist::numeric::dot;

use super::basis::Basis;
use super::dirichlet::Dirichlet;
use crate::matrix::{Matrix, View, ViewMut, add_row};
use crate::rates::Service;

/// A linear map of polynomials, as (to, from, weight).
#[derive(Debug, Default)]
pub(super) struct Sparse(Vec<(usize, usize, f64)>);

impl Sparse {
    fn push(&mut self, to: usize, from: usize, weight: f64) {
        if weight != 0.0 {
            self.0.push((to, from, weight));
        }
    }

    #[inline]
    pub fn add(&self, scale: f64, polynomial: &[f64], sum: &mut [f64]) {
        for &(to, from, weight) in &self.0 {
            sum[to] += scale * weight * polynomial[from];
        }
    }

    /// The same for each of `width` columns.
    #[inline(always)]
    pub fn add_rows<S: Simd>(&self, simd: S, scale: f64, width: usize, rows: View, sum: ViewMut) {
        for &(to, from, weight) in &self.0 {
            add_row(
                simd,
                scale * weight,
                &rows.0[from * rows.1..][..width],
                &mut sum.0[to * sum.1..],
            );
        }
    }

    /// Adds the map's own matrix.
    #[inline(always)]
    pub fn add_matrix(&self, scale: f64, sum: ViewMut) {
        for &(to, from, weight) in &self.0 {
            sum.0[to * sum.1 + from] += scale * weight;
        }
    }
}

#[derive(Debug)]
pub(super) struct Operators {
    /// `s·∇`: one more server completes. It needs the moments of degree `order + 1`.
    pub complete: Sparse,
    /// `(S z)·∇`: one of the `q` servers changes phase, or completes.
    pub progress: Sparse,
    /// `E + x̄·z`: the `q` servers themselves are not among the others.
    pub others: Sparse,
    /// `(σ − x̄)·z − E`: a fresh service takes the place of one of the `q`.
    pub restart: Sparse,
    /// `complete` on the degrees up to `order`.
    known: Matrix,
    /// The rest of its derivative, as (place in the matrix, term of `exp(−K)`, weight).
    closed: Vec<(usize, usize, f64)>,
    /// One server's completion rate under `x̄`, and how each variable moves it.
    base_rate: f64,
    slopes: Vec<f64>,
}

impl Operators {
    pub fn new(basis: &Basis, service: &Service, frame: &[f64]) -> Self {
        let (last, size) = (basis.variables, basis.size());
        let slopes: Vec<f64> =
            service.exits[..last].iter().map(|exit| exit - service.exits[last]).collect();
        let base_rate = dot(frame, &service.exits);
        let generator: Vec<Vec<f64>> = (0..=last)
            .map(|to| (0..=last).map(|from| service.generator(from, to)).collect())
            .collect();
        let [mut complete, mut progress, mut others, mut restart]: [Sparse; 4] = Default::default();
        for (monomial, raised) in basis.raised.iter().enumerate() {
            complete.push(monomial, monomial, base_rate);
            others.push(monomial, monomial, basis.degrees[monomial]);
            restart.push(monomial, monomial, -basis.degrees[monomial]);
            for (phase, &higher) in raised.iter().enumerate() {
                complete.push(monomial, higher, slopes[phase] * basis.power(higher, phase));
                if higher < size {
                    let into = &generator[phase];
                    others.push(higher, monomial, frame[phase]);
                    restart.push(higher, monomial, service.start[phase] - frame[phase]);
                    progress.push(higher, monomial, dot(frame, into));
                    for (from, &source) in raised.iter().enumerate() {
                        progress.push(
                            higher,
                            source,
                            (into[from] - into[last]) * basis.power(source, from),
                        );
                    }
                }
            }
        }
        // With the next cumulant held at 0, a change `δM` moves the next moment by `−[exp(−K) δM]`.
        let (mut known, mut closed) = (Matrix::new(size, size), Vec::new());
        for &(to, from, weight) in &complete.0 {
            if from < size {
                known[to][from] += weight;
            } else {
                let pairs = basis.factors[from].iter().filter(|pair| pair.1 < size);
                closed.extend(
                    pairs.map(|&(term, column)| (to * known.stride + column, term, -weight)),
                );
            }
        }
        Self { complete, progress, others, restart, known, closed, base_rate, slopes }
    }

    /// One busy server's rate of completion.
    #[inline]
    pub fn completion_rate(&self, cumulants: &[f64]) -> f64 {
        self.base_rate + dot(&self.slopes, &cumulants[1..])
    }

    /// Writes the derivative of `complete` at the state whose `exp(−K)` is `inverse`.
    #[inline(always)]
    pub fn linearise(&self, inverse: &[f64], derivative: &mut [f64]) {
        derivative[..self.known.data.len()].copy_from_slice(&self.known.data);
        for &(place, term, weight) in &self.closed {
            derivative[place] += weight * inverse[term];
        }
    }

    /// Adds what a next cumulant that follows the others brings to that derivative.
    #[inline(never)]
    pub fn linearise_next(
        &self,
        dirichlet: &Dirichlet,
        cumulants: &[f64],
        inverse: &[f64],
        derivative: ViewMut,
    ) {
        let (basis, mut rows) = (dirichlet.basis, vec![0.0; cumulants.len()]);
        dirichlet.derivatives(cumulants, |unknown, slopes| {
            rows.fill(0.0);
            self.complete.add(1.0, slopes, &mut rows);
            for (row, weight) in rows.iter().enumerate().skip(basis.counts[basis.order - 1]) {
                for &(term, column) in &basis.factors[unknown] {
                    derivative.0[row * derivative.1 + column] += weight * inverse[term];
                }
            }
        });
    }
}
