//! Polynomials in the service phases but the last, cut off at a degree.

use std::collections::HashMap;

/// The monomials up to degree `order + 1`, by rising degree.
#[derive(Debug)]
pub(crate) struct Basis {
    pub order: usize,
    pub variables: usize,
    /// Each monomial's variables, sorted, with repeats.
    pub monomials: Vec<Vec<usize>>,
    /// `counts[q]` monomials have degree `q` or less.
    pub counts: Vec<usize>,
    /// `raised[m][i]` is monomial `m`, of degree `order` or less, times variable `i`.
    pub raised: Vec<Vec<usize>>,
    /// For each monomial, the pairs whose product it is. The first pair is (itself, 1).
    pub factors: Vec<Vec<(usize, usize)>>,
    pub degrees: Vec<f64>,
    /// The product of the factorials of each monomial's powers.
    pub factorials: Vec<f64>,
}

/// The number of monomials of this degree or less.
pub(crate) fn count(variables: usize, degree: usize) -> f64 {
    (1..=degree).fold(1.0, |count, step| count * (variables + step) as f64 / step as f64)
}

impl Basis {
    pub fn new(variables: usize, order: usize) -> Self {
        let (mut monomials, mut counts) = (vec![Vec::<usize>::new()], vec![1]);
        let mut from = 0;
        for _ in 0..=order {
            for parent in std::mem::replace(&mut from, monomials.len())..monomials.len() {
                for variable in monomials[parent].last().copied().unwrap_or(0)..variables {
                    monomials.push([&monomials[parent][..], &[variable]].concat());
                }
            }
            counts.push(monomials.len());
        }
        let places: HashMap<&[usize], usize> =
            monomials.iter().map(Vec::as_slice).zip(0..).collect();
        let product = |left: &[usize], right: &[usize]| {
            let mut all = [left, right].concat();
            all.sort_unstable();
            places[all.as_slice()]
        };
        let raise =
            |monomial: &Vec<usize>| (0..variables).map(|at| product(monomial, &[at])).collect();
        let raised = monomials[..counts[order]].iter().map(raise).collect();
        let mut factors = vec![Vec::new(); monomials.len()];
        for (right, second) in monomials.iter().enumerate() {
            for (left, first) in monomials[..counts[order + 1 - second.len()]].iter().enumerate() {
                factors[product(first, second)].push((left, right));
            }
        }
        let degrees = monomials.iter().map(|monomial| monomial.len() as f64).collect();
        let factorial = |monomial: &Vec<usize>| {
            monomial.chunk_by(|a, b| a == b).flat_map(|run| 1..=run.len()).product::<usize>() as f64
        };
        let factorials = monomials.iter().map(factorial).collect();
        Self { order, variables, monomials, counts, raised, factors, degrees, factorials }
    }

    /// The number of unknowns of a state, `P`.
    #[inline]
    pub fn size(&self) -> usize {
        self.counts[self.order]
    }

    /// The power of `variable` in a monomial.
    pub fn power(&self, monomial: usize, variable: usize) -> f64 {
        self.monomials[monomial].iter().filter(|&&other| other == variable).count() as f64
    }

    /// `exp(K)` and `exp(−K)` to degree `order + 1`, for `K` with no constant term.
    #[inline]
    pub fn exponentials(&self, cumulants: &[f64], plus: &mut [f64], minus: &mut [f64]) {
        (plus[0], minus[0]) = (1.0, 1.0);
        for (target, factors) in self.factors.iter().enumerate().skip(1) {
            let (mut up, mut down) = (0.0, 0.0);
            for &(left, right) in
                &factors[usize::from(target >= cumulants.len())..factors.len() - 1]
            {
                let term = self.degrees[left] * cumulants[left];
                up += term * plus[right];
                down -= term * minus[right];
            }
            let share = 1.0 / self.degrees[target];
            (plus[target], minus[target]) = (up * share, down * share);
        }
    }

    /// As much of `left · right` as `product` has room for.
    #[inline]
    pub fn multiply(&self, left: &[f64], right: &[f64], product: &mut [f64]) {
        for (entry, factors) in product.iter_mut().zip(&self.factors) {
            *entry = factors.iter().map(|&(first, second)| left[first] * right[second]).sum();
        }
    }
}
