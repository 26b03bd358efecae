//! The phases of the servers that a customer who must wait finds, as a generating function.

use std::sync::Arc;

use num_complex::Complex64;
use qt_dist::numeric::dot;

use crate::closure::{Basis, Cumulants};
use crate::levels::Levels;
use crate::rates::Rates;

/// One entry of `found` for each level of the window at which all servers are busy.
#[derive(Debug)]
pub(crate) enum Busy {
    /// Each arrangement of the servers over the phases, and the chance of finding it.
    Counts { counts: Vec<u32>, found: Vec<Vec<f64>> },
    /// The cumulants in each arrival phase, with the share of arrivals as their constant term.
    Cumulants { basis: Arc<Basis>, frame: Vec<f64>, found: Vec<Vec<f64>> },
}

impl Busy {
    pub fn from_cumulants(rates: &Rates, cumulants: &Cumulants, levels: &Levels) -> Self {
        let (size, phases, window) =
            (cumulants.basis.size(), rates.arrival_phases, cumulants.window);
        let at = |level: usize| {
            let (first, arrivals) =
                ((level - window.lowest) * phases, &rates.arrivals(level).0.rates);
            let (total, mut states) = (dot(&levels.shares[first..], arrivals), Vec::new());
            for (state, rate) in (first..).zip(arrivals) {
                let share = levels.shares[state] * rate / total;
                if share > 1e-14 {
                    states.push(share);
                    states.extend(&cumulants.values[state * size..][1..size]);
                }
            }
            states
        };
        let found = (rates.servers.max(window.lowest)..=window.highest).map(at).collect();
        Self::Cumulants { basis: cumulants.basis.clone(), frame: cumulants.frame.clone(), found }
    }

    /// The monomials in `each`, a value for each phase, that [`Self::product`] sums.
    pub fn monomials(&self, each: &[Complex64]) -> Vec<Complex64> {
        match self {
            Self::Counts { counts, .. } => {
                let product = |counts: &[u32]| {
                    counts.iter().zip(each).map(|(&count, value)| value.powu(count)).product()
                };
                counts.chunks(each.len()).map(product).collect()
            }
            Self::Cumulants { basis, frame, .. } => {
                let last = each[basis.variables];
                let product = |variables: &Vec<usize>| {
                    variables.iter().map(|&phase| each[phase] - last).product()
                };
                let mut terms: Vec<Complex64> =
                    basis.monomials[..basis.size()].iter().map(product).collect();
                terms[0] = frame.iter().zip(each).map(|(share, value)| value * share).sum();
                terms
            }
        }
    }

    /// The mean, at the level `found[index]`, of the product over all servers of their phase's value.
    pub fn product(&self, index: usize, servers: usize, monomials: &[Complex64]) -> Complex64 {
        let sum = |weights: &[f64], terms: &[Complex64]| -> Complex64 {
            weights.iter().zip(terms).map(|(weight, term)| term * weight).sum()
        };
        match self {
            Self::Counts { found, .. } => sum(&found[index], monomials),
            Self::Cumulants { basis, found, .. } => {
                let state = |values: &[f64]| {
                    let mut parts = [Complex64::ZERO; crate::MAX_ORDER];
                    for (part, ends) in
                        parts.iter_mut().zip(basis.counts[..=basis.order].windows(2))
                    {
                        *part = sum(&values[ends[0]..ends[1]], &monomials[ends[0]..]);
                    }
                    parts[0] += monomials[0];
                    joint_moment(&mut parts[..basis.order], servers) * values[0]
                };
                found[index].chunks(basis.size()).map(state).sum()
            }
        }
    }
}

/// `c! [u^c] exp(Σ parts[q − 1] u^q)` for `c` servers.
fn joint_moment(parts: &mut [Complex64], servers: usize) -> Complex64 {
    // Both recurrences look back over the last few terms, the newest first.
    let mut terms = [Complex64::ZERO; crate::MAX_ORDER];
    terms[0] = Complex64::ONE;
    let advance = |terms: &mut [Complex64; crate::MAX_ORDER], next| {
        terms.copy_within(..crate::MAX_ORDER - 1, 1);
        terms[0] = next;
    };
    if servers <= 24 {
        for done in 0..servers {
            let (mut next, mut ways) = (Complex64::ZERO, 1.0);
            for (back, part) in parts.iter().enumerate() {
                next += part * terms[back] * ((back + 1) as f64 * ways);
                ways *= done as f64 - back as f64;
            }
            advance(&mut terms, next);
        }
        return terms[0];
    }
    // Independent servers give `mean^c`. The links between them multiply it by a short series.
    let (mean, independent) = (parts[0], parts[0].powu(servers as u32));
    if independent.norm_sqr() < 1e-60 {
        return Complex64::ZERO;
    }
    let (inverse, mut power) = (mean.inv(), Complex64::ONE);
    for part in parts.iter_mut() {
        power *= inverse;
        *part *= power;
    }
    let (mut sum, mut quiet) = (independent, 0);
    terms[0] = independent;
    for linked in 1..=servers {
        let (mut next, mut ways) = (Complex64::ZERO, (servers - linked + 1) as f64);
        for (back, part) in parts.iter().enumerate().skip(1) {
            ways *= (servers - linked + 1 + back) as f64;
            next += part * terms[back] * ((back + 1) as f64 * ways / linked as f64);
        }
        advance(&mut terms, next);
        sum += next;
        quiet = if next.norm_sqr()
            < 1e-24
                * sum
                    .norm_sqr()
                    .max(f64::from(linked > 4 && next.norm_sqr() <= terms[2].norm_sqr()))
        {
            quiet + 1
        } else {
            0
        };
        if quiet >= parts.len() {
            break;
        }
    }
    sum
}
