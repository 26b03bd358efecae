//! The Dirichlet rule, equations (14) and (15) of the derivation: a next cumulant that is not 0.
//!
//! Near the edge of what is possible, as when almost every busy server holds a long job, a next
//! cumulant of 0 implies negative probabilities. The rules here are exact for a Dirichlet mixture of
//! independent servers, which keeps inside those edges. They take complex numbers, so that a minute
//! imaginary step gives their derivatives to full precision.

use num_complex::Complex64;

use super::MAX_ORDER;
use super::basis::{Basis, Factors};

/// The imaginary step. Its square is lost beside any real part, and nothing is subtracted.
const STEP: f64 = 1e-60;

/// `1 / x` is taken as `x / (x² + this)`, which stays finite for a phase that holds no servers.
const SOFTENING: f64 = 1e-24;

/// One number for each degree from 0 to `order + 1`.
type ByDegree = [Complex64; MAX_ORDER + 2];

pub(super) struct Dirichlet<'a> {
    pub basis: &'a Basis,
    /// The phase law `x̄` that the first cumulants are measured from.
    pub frame: &'a [f64],
    /// With two phases, whether the first is the slower to complete.
    pub first_is_slow: bool,
}

impl Dirichlet<'_> {
    /// Adds the next cumulant to `moments`, which is `exp(K)`, and takes it from `exp(−K)`.
    pub fn close(&self, cumulants: &[f64], moments: &mut [f64], inverse: &mut [f64]) {
        let mut next = vec![Complex64::ZERO; moments.len()];
        self.next(&self.without_frame(cumulants), &mut next);

        for term in cumulants.len()..moments.len() {
            moments[term] += next[term].re;
            inverse[term] -= next[term].re;
        }
    }

    /// Calls `visit` with each unknown, and the derivative of the next cumulant by it.
    pub fn derivatives(&self, cumulants: &[f64], mut visit: impl FnMut(usize, &[f64])) {
        let mut moved = self.without_frame(cumulants);
        let mut next = vec![Complex64::ZERO; self.basis.full_size()];
        let mut slopes = vec![0.0; self.basis.full_size()];

        for unknown in 1..cumulants.len() {
            moved[unknown].im = STEP;
            self.next(&moved, &mut next);
            moved[unknown].im = 0.0;

            for (slope, term) in slopes.iter_mut().zip(&next) {
                *slope = term.im / STEP;
            }
            visit(unknown, &slopes);
        }
    }

    /// The cumulants with `x̄` added back, so that the first are the phase law `x` itself.
    fn without_frame(&self, cumulants: &[f64]) -> Vec<Complex64> {
        let mut absolute: Vec<Complex64> = cumulants.iter().map(Into::into).collect();
        for (share, frame) in absolute[1..=self.basis.variables].iter_mut().zip(self.frame) {
            *share += frame;
        }
        absolute
    }

    /// Writes the terms of degree `order + 1`.
    fn next(&self, cumulants: &[Complex64], next: &mut [Complex64]) {
        if self.basis.variables == 1 {
            next[cumulants.len()] = self.of_two_phases(cumulants);
        } else {
            self.of_many_phases(cumulants, next);
        }
    }

    /// Equation (14). Given that `q` servers hold slow jobs, the odds that one more does are linear
    /// in `q` under a beta law. Here they are the polynomial through all the known odds.
    fn of_two_phases(&self, cumulants: &[Complex64]) -> Complex64 {
        let order = self.basis.order;

        // `E K` for the slow phase. If that is the second, its share is 1 less the first's.
        let sign =
            |degree: usize| if self.first_is_slow || degree.is_multiple_of(2) { 1.0 } else { -1.0 };
        let mut slow = ByDegree::default();
        for degree in 1..=order {
            slow[degree] = cumulants[degree] * (sign(degree) * degree as f64);
        }
        slow[1] += f64::from(!self.first_is_slow);

        // The moments by equation (12), the last of them under the normal rule. They are the
        // coefficients of `M`, so `moments[q]` is `m_q / q!`, and `sum` is `m_q / (q − 1)!`.
        let mut moments = ByDegree::default();
        let mut odds = ByDegree::default();
        moments[0] = Complex64::ONE;
        for degree in 1..=order + 1 {
            let sum: Complex64 = (1..=degree).map(|part| slow[part] * moments[degree - part]).sum();
            moments[degree] = sum / degree as f64;
            odds[degree - 1] = sum / (moments[degree - 1] - sum);
        }

        // The polynomial's next value is the sum of the last differences of every order.
        let mut next_odds = Complex64::ZERO;
        for last in (0..order).rev() {
            next_odds += odds[last];
            for degree in 0..last {
                odds[degree] = odds[degree + 1] - odds[degree];
            }
        }

        let moment = moments[order] * next_odds / ((next_odds + 1.0) * (order + 1) as f64);
        (moment - moments[order + 1]) * sign(order + 1)
    }

    /// Equation (15): at order `r`, the terms of degree `r + 1` of `Σᵢ (C z)ᵢ (zᵢ − E K) ∂ᵢK / xᵢ`,
    /// over `(r + 1) (1 + (r − 1) ρ)`.
    fn of_many_phases(&self, cumulants: &[Complex64], next: &mut [Complex64]) {
        let Basis { order, variables, .. } = *self.basis;
        let size = cumulants.len();
        let lower_terms = self.basis.counts[order - 1];

        // `∂ᵢK` starts with `xᵢ` and row `i` of `C`. The last phase's is what the others leave of 1.
        let mut room = vec![Complex64::ZERO; 3 * size];
        let (gradient, room) = room.split_at_mut(size);
        let (last_gradient, z_gradient) = room.split_at_mut(size);
        last_gradient[0] = Complex64::ONE;

        let mut correlation = Complex64::ZERO;
        next.fill(Complex64::ZERO);
        for phase in 0..=variables {
            z_gradient.fill(Complex64::ZERO);
            let variance = if phase < variables {
                for (term, raised) in self.basis.raised[..lower_terms].iter().enumerate() {
                    let higher = raised[phase];
                    gradient[term] = cumulants[higher] * self.basis.power(higher, phase);
                    last_gradient[term] -= gradient[term];
                    z_gradient[higher] = gradient[term];
                }
                gradient[1 + phase]
            } else {
                gradient.copy_from_slice(last_gradient);
                -gradient[1..=variables].iter().sum::<Complex64>()
            };

            let inverse_share = gradient[0] / (gradient[0] * gradient[0] + SOFTENING);
            correlation += variance * inverse_share / variables as f64;
            self.add_phase(cumulants, gradient, z_gradient, inverse_share, next);
        }

        let scale = ((correlation * (order - 1) as f64 + 1.0) * (order + 1) as f64).inv();
        for term in &mut next[size..] {
            *term *= scale;
        }
    }

    /// Adds one phase's term of the sum in equation (15), given `∂ᵢK`, `zᵢ ∂ᵢK` and `1 / xᵢ`.
    #[inline(always)]
    fn add_phase(
        &self,
        cumulants: &[Complex64],
        gradient: &[Complex64],
        z_gradient: &[Complex64],
        inverse_share: Complex64,
        next: &mut [Complex64],
    ) {
        let Basis { order, counts, raised, factors, degrees, .. } = self.basis;
        let product = |&Factors { left, right }| cumulants[left] * gradient[right] * degrees[left];

        for term in counts[order - 1]..cumulants.len() {
            let with_cumulants: Complex64 = factors[term].iter().map(product).sum();
            let weight = (z_gradient[term] - with_cumulants) * inverse_share;
            for (&higher, covariance) in raised[term].iter().zip(&gradient[1..]) {
                next[higher] += weight * covariance;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::*;

    /// `from (from + 1) …`, with `count` factors.
    fn rising(from: f64, count: f64) -> f64 {
        (0..count as usize).map(|step| from + step as f64).product()
    }

    /// The cumulants of a Dirichlet law up to the degree `order + 1`, from its known moments.
    fn cumulants(basis: &Basis, weights: &[f64]) -> Vec<f64> {
        let moment = |term: usize| {
            let of_phase = |phase| rising(weights[phase], basis.power(term, phase));
            let product: f64 = (0..basis.variables).map(of_phase).product();
            product / rising(weights.iter().sum(), basis.degrees[term]) / basis.factorials[term]
        };

        let mut cumulants = vec![0.0; basis.full_size()];
        for term in 1..cumulants.len() {
            let part =
                |&Factors { left, right }| basis.degrees[left] * cumulants[left] * moment(right);
            let from_lower: f64 = basis.factors[term].iter().map(part).sum();
            cumulants[term] = moment(term) - from_lower / basis.degrees[term];
        }
        cumulants
    }

    fn assert_exact(weights: &[f64], first_is_slow: bool) {
        for order in 2..=5 {
            let basis = &Basis::new(weights.len() - 1, order);
            let all = cumulants(basis, weights);

            let mut next = vec![0.0; all.len()];
            let mut negated = vec![0.0; all.len()];
            let rule = Dirichlet { basis, frame: &[0.0; 3], first_is_slow };
            rule.close(&all[..basis.size()], &mut next, &mut negated);

            for term in basis.size()..all.len() {
                assert_relative_eq!(next[term], all[term], epsilon = 1e-16, max_relative = 1e-8);
                assert_eq!(negated[term], -next[term]);
            }
        }
    }

    #[test]
    fn both_rules_are_exact_for_a_dirichlet_law() {
        assert_exact(&[0.7, 2.5], true);
        assert_exact(&[0.7, 2.5], false);
        assert_exact(&[0.4, 3.0, 1.1, 0.9], true);
    }
}
