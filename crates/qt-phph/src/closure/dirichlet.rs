//! The cumulant that closes the equations where a normal law will not do.
//!
//! Near the edge of what is possible, as when almost every busy server holds a long job, a next
//! cumulant of 0 implies negative probabilities. The rules here are exact for a Dirichlet mixture of
//! independent servers, which keeps inside those edges. They take complex numbers, so that a minute
//! imaginary step gives their derivatives to full precision.

use num_complex::Complex64;

use super::MAX_ORDER;
use super::basis::Basis;

const STEP: f64 = 1e-60;

pub(super) struct Dirichlet<'a> {
    pub basis: &'a Basis,
    /// The phase law that the first cumulants are measured from.
    pub frame: &'a [f64],
    /// With two phases, whether the first is the slower to complete.
    pub first_is_slow: bool,
}

impl Dirichlet<'_> {
    /// Adds the next cumulant to `exp(K)`, and takes it from `exp(−K)`.
    pub fn close(&self, cumulants: &[f64], plus: &mut [f64], minus: &mut [f64]) {
        let mut next = vec![Complex64::ZERO; plus.len()];
        self.next(&self.absolute(cumulants), &mut next);
        for term in cumulants.len()..plus.len() {
            plus[term] += next[term].re;
            minus[term] -= next[term].re;
        }
    }

    /// Calls `visit` with each unknown, and the derivative of the next cumulant by it.
    pub fn derivatives(&self, cumulants: &[f64], mut visit: impl FnMut(usize, &[f64])) {
        let (mut moved, full) = (self.absolute(cumulants), self.basis.monomials.len());
        let (mut next, mut slopes) = (vec![Complex64::ZERO; full], vec![0.0; full]);
        for unknown in 1..cumulants.len() {
            moved[unknown].im = STEP;
            self.next(&moved, &mut next);
            moved[unknown].im = 0.0;
            slopes.iter_mut().zip(&next).for_each(|(slope, next)| *slope = next.im / STEP);
            visit(unknown, &slopes);
        }
    }

    fn absolute(&self, cumulants: &[f64]) -> Vec<Complex64> {
        let mut absolute: Vec<Complex64> = cumulants.iter().map(Into::into).collect();
        let shares = absolute[1..=self.basis.variables].iter_mut().zip(self.frame);
        shares.for_each(|(share, frame)| *share += frame);
        absolute
    }

    fn next(&self, cumulants: &[Complex64], next: &mut [Complex64]) {
        if self.basis.variables == 1 {
            next[cumulants.len()] = self.of_two_phases(cumulants);
        } else {
            self.of_many_phases(cumulants, next);
        }
    }

    /// Given that `q` servers hold slow jobs, the odds that one more does are linear in `q` under a
    /// beta law. Here they are the polynomial through all the known odds.
    fn of_two_phases(&self, cumulants: &[Complex64]) -> Complex64 {
        let order = self.basis.order;
        let sign =
            |degree: usize| if self.first_is_slow || degree.is_multiple_of(2) { 1.0 } else { -1.0 };
        let [mut slow, mut moments, mut odds] = [[Complex64::ZERO; MAX_ORDER + 2]; 3];
        for degree in 1..=order {
            slow[degree] = cumulants[degree] * (sign(degree) * degree as f64);
        }
        slow[1] += f64::from(!self.first_is_slow);
        moments[0] = Complex64::ONE;
        for degree in 1..=order + 1 {
            let sum: Complex64 = (1..=degree).map(|at| slow[at] * moments[degree - at]).sum();
            moments[degree] = sum / degree as f64;
            odds[degree - 1] = sum / (moments[degree - 1] - sum);
        }
        let mut further = Complex64::ZERO;
        for known in (0..order).rev() {
            further += odds[known];
            (0..known).for_each(|at| odds[at] = odds[at + 1] - odds[at]);
        }
        let moment = moments[order] * further / ((further + 1.0) * (order + 1) as f64);
        (moment - moments[order + 1]) * sign(order + 1)
    }

    /// At order `r`, with shares `x`, covariance `C` and `ρ` the mean of `Cᵢᵢ / xᵢ`, the terms of
    /// degree `r + 1` of `Σᵢ (C z)ᵢ (zᵢ − E K) ∂ᵢK / xᵢ`, over `(r + 1) (1 + (r − 1) ρ)`.
    fn of_many_phases(&self, cumulants: &[Complex64], next: &mut [Complex64]) {
        let Basis { order, variables, counts, raised, factors, degrees, .. } = self.basis;
        let (size, below) = (cumulants.len(), counts[order - 1]);
        let mut room = vec![Complex64::ZERO; 3 * size];
        let (gradient, room) = room.split_at_mut(size);
        let (rest, product) = room.split_at_mut(size);
        // The last phase's gradient is what the others leave of 1.
        rest[0] = Complex64::ONE;
        let mut link = Complex64::ZERO;
        next.fill(Complex64::ZERO);
        for phase in 0..=*variables {
            product.fill(Complex64::ZERO);
            let variance = if phase < *variables {
                for (term, raised) in raised[..below].iter().enumerate() {
                    gradient[term] =
                        cumulants[raised[phase]] * self.basis.power(raised[phase], phase);
                    rest[term] -= gradient[term];
                    product[raised[phase]] = gradient[term];
                }
                gradient[1 + phase]
            } else {
                gradient.copy_from_slice(rest);
                -gradient[1..=*variables].iter().sum::<Complex64>()
            };
            let rarity = gradient[0] / (gradient[0] * gradient[0] + 1e-24);
            link += variance * rarity / *variables as f64;
            for term in below..size {
                let each = |&(left, right): &(usize, usize)| {
                    cumulants[left] * gradient[right] * degrees[left]
                };
                let weight =
                    (product[term] - factors[term].iter().map(each).sum::<Complex64>()) * rarity;
                for (&higher, covariance) in raised[term].iter().zip(&gradient[1..]) {
                    next[higher] += weight * covariance;
                }
            }
        }
        let scale = ((link * (order - 1) as f64 + 1.0) * (order + 1) as f64).inv();
        next[size..].iter_mut().for_each(|term| *term *= scale);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The cumulants of a Dirichlet law up to the degree `order + 1`, from its known moments.
    fn cumulants(basis: &Basis, weights: &[f64]) -> Vec<f64> {
        let rising =
            |from: f64, count: f64| (0..count as usize).map(|at| from + at as f64).product::<f64>();
        let moment = |term: usize| {
            let each = (0..basis.variables).map(|at| rising(weights[at], basis.power(term, at)));
            each.product::<f64>()
                / rising(weights.iter().sum(), basis.degrees[term])
                / basis.factorials[term]
        };
        let mut cumulants = vec![0.0; basis.monomials.len()];
        for term in 1..cumulants.len() {
            let each = |&(left, right): &(usize, usize)| {
                basis.degrees[left] * cumulants[left] * moment(right)
            };
            cumulants[term] = moment(term)
                - basis.factors[term].iter().map(each).sum::<f64>() / basis.degrees[term];
        }
        cumulants
    }

    #[test]
    fn both_rules_are_exact_for_a_dirichlet_law() {
        for (weights, first_is_slow) in
            [(&[0.7, 2.5][..], true), (&[0.7, 2.5], false), (&[0.4, 3.0, 1.1, 0.9], true)]
        {
            for order in 2..=5 {
                let basis = &Basis::new(weights.len() - 1, order);
                let all = cumulants(basis, weights);
                let (mut plus, mut minus) = (vec![0.0; all.len()], vec![0.0; all.len()]);
                Dirichlet { basis, frame: &[0.0; 3], first_is_slow }.close(
                    &all[..basis.size()],
                    &mut plus,
                    &mut minus,
                );
                for term in basis.size()..all.len() {
                    approx::assert_relative_eq!(
                        plus[term],
                        all[term],
                        epsilon = 1e-16,
                        max_relative = 1e-8
                    );
                }
            }
        }
    }
}
