//! The acyclic three-moment fit of Bobbio, Horváth and Telek (2005).
//!
//! Whatever three moments an acyclic law of `n` phases can have, one of two forms has too. Both
//! are `X = B·Y + Z`, where `B` is 1 with some chance and else 0: either `Y` is Erlang with `n − 1`
//! phases and `Z` exponential, or the other way round. Given the mean of `Z`, the moments of `B·Y`
//! follow, and they belong to an Erlang law with an atom at 0 only at the roots of a quartic.

use super::polynomial::{evaluate, roots_between, turning_points};
use super::two_moments::erlang_phases;
use crate::error::{self, Error};
use crate::numeric::brief;
use crate::{MAX_PHASES, PhaseType};

/// The greatest skewness that may be asked for.
const MAX_SKEWNESS: f64 = 1e12;

/// A skewness this near to an Erlang law's, `2 cv`, is that law's.
const ERLANG_SKEWNESS_SLACK: f64 = 1e-9;

/// How far a form's skewness may miss the one asked for, as a share of 1 plus its size.
const SKEWNESS_TOLERANCE: f64 = 1e-7;

/// A chance may exceed 1 by this much through rounding.
const CHANCE_SLACK: f64 = 1e-12;

/// The halvings in the search for the last skewness that fits, which only a message needs.
const EDGE_HALVINGS: usize = 40;

/// The acyclic phase-type law with the fewest phases that has these three moments.
///
/// Every law of a positive time has `skewness > cv − 1/cv`. Near that bound, and with a small `cv`,
/// the number of phases grows without limit.
pub fn three_moments(mean: f64, cv: f64, skewness: f64) -> Result<PhaseType, Error> {
    let moments = Moments::new(mean, cv, skewness)?;
    let form = moments.smallest_form(MAX_PHASES).ok_or_else(|| moments.refusal(MAX_PHASES))?;
    form.build(mean, form.phases())
}

/// An acyclic phase-type law of exactly `phases` phases with these three moments.
///
/// Where only fewer phases can be put to use, as for an Erlang law's own moments, the others are
/// never entered.
pub fn three_moments_with_phases(
    mean: f64,
    cv: f64,
    skewness: f64,
    phases: usize,
) -> Result<PhaseType, Error> {
    if !(1..=MAX_PHASES).contains(&phases) {
        return Err(Error::range("phases", phases as f64, format!("from 1 to {MAX_PHASES}")));
    }

    let moments = Moments::new(mean, cv, skewness)?;
    let form = moments.form(phases).or_else(|| moments.smallest_form(phases));
    form.ok_or_else(|| moments.refusal(phases))?.build(mean, phases)
}

/// The moments to match, at mean 1.
#[derive(Clone, Copy)]
pub(super) struct Moments {
    cv: f64,
    skewness: f64,
}

/// `B·Y + Z` at mean 1.
pub(super) struct Form {
    /// The chance that `B` is 1.
    chance: f64,
    /// `Y`.
    optional: Erlang,
    /// `Z`.
    certain: Erlang,
}

struct Erlang {
    phases: usize,
    rate: f64,
}

impl Moments {
    pub(super) fn new(mean: f64, cv: f64, skewness: f64) -> Result<Self, Error> {
        error::positive("mean", mean)?;
        error::cv(cv)?;

        let least = cv - 1.0 / cv;
        if !(skewness > least && skewness <= MAX_SKEWNESS) {
            let expected = format!(
                "above {} (and at most 1e12): no law of a time with cv {} has less",
                brief(least),
                brief(cv)
            );
            return Err(Error::range("skewness", skewness, expected));
        }
        Ok(Self { cv, skewness })
    }

    /// The form with the fewest phases, if that is at most `most_phases`.
    pub(super) fn smallest_form(self, most_phases: usize) -> Option<Form> {
        if let Some(phases) = erlang_phases(self.cv)
            && phases <= most_phases
            && (self.skewness - 2.0 * self.cv).abs() < ERLANG_SKEWNESS_SLACK
        {
            return Some(Form {
                chance: 0.0,
                optional: Erlang { phases: 0, rate: 1.0 },
                certain: Erlang { phases, rate: phases as f64 },
            });
        }

        // No law of `n` phases has a cv below `1/√n`.
        let fewest = self.cv.powi(-2) as usize;
        (fewest..=most_phases).find_map(|phases| self.form(phases))
    }

    /// One of the two forms with exactly this many phases.
    fn form(self, phases: usize) -> Option<Form> {
        if phases < 2 {
            return None;
        }
        Split::new(self, phases - 1, 1).solve().or_else(|| Split::new(self, 1, phases - 1).solve())
    }

    /// Says what would let at most `most_phases` phases fit.
    fn refusal(self, most_phases: usize) -> Error {
        if let Some(form) = self.smallest_form(MAX_PHASES) {
            let expected = format!("at least {} for these three moments", form.phases());
            return Error::range("phases", most_phases as f64, expected);
        }

        let least_cv = (MAX_PHASES as f64).powf(-0.5);
        if self.cv <= least_cv {
            let expected = format!("above {} to fit in {MAX_PHASES} phases", brief(least_cv));
            return Error::range("cv", self.cv, expected);
        }

        let edge = self.nearest_skewness_that_fits();
        let side = if self.skewness < edge { "above" } else { "below" };
        let expected = format!("{side} {} to fit in {MAX_PHASES} phases at this cv", brief(edge));
        Error::range("skewness", self.skewness, expected)
    }

    /// By bisection between the gamma law's skewness, which can always be met, and the one asked
    /// for.
    fn nearest_skewness_that_fits(self) -> f64 {
        let mut fits = 2.0 * self.cv;
        let mut fails = self.skewness;

        for _ in 0..EDGE_HALVINGS {
            let skewness = f64::midpoint(fits, fails);
            match (Self { skewness, ..self }).form(MAX_PHASES) {
                Some(_) => fits = skewness,
                None => fails = skewness,
            }
        }
        fits
    }
}

/// The equation for the mean of `Z`, once the phases are split between `Y` and `Z`.
///
/// If `Y` has `y` phases, the raw moments of `B·Y` satisfy `(y + 1) m₃ m₁ = (y + 2) m₂²`.
struct Split {
    wanted: Moments,
    optional_phases: usize,
    certain_phases: usize,
    /// `m₁`, `m₂` and `m₃`, as polynomials in the mean of `Z`.
    moments: [[f64; 4]; 3],
}

impl Split {
    fn new(wanted: Moments, optional_phases: usize, certain_phases: usize) -> Self {
        // The raw moments of `X`, and the squared cv of `Z`.
        let second = 1.0 + wanted.cv.powi(2);
        let third = wanted.skewness * wanted.cv.powi(3) + 3.0 * second - 2.0;
        let k = 1.0 / certain_phases as f64;

        let moments = [
            [1.0, -1.0, 0.0, 0.0],
            [second, -2.0, 1.0 - k, 0.0],
            [third, -3.0 * second, 3.0 * (1.0 - k), -(1.0 - k) * (1.0 - 2.0 * k)],
        ];
        Self { wanted, optional_phases, certain_phases, moments }
    }

    /// The form with the longest `Z`, if there is any.
    fn solve(&self) -> Option<Form> {
        // Multiplied out, the quartic loses most of its digits where `Z` is nearly all of `X`. So
        // that form only says where it turns.
        let turns = turning_points(&self.quartic());
        let roots = roots_between(|mean| self.residual(mean), turns);
        roots.into_iter().rev().find_map(|mean| self.form_at(mean))
    }

    fn moments_at(&self, certain_mean: f64) -> [f64; 3] {
        self.moments.map(|polynomial| evaluate(&polynomial, certain_mean))
    }

    /// `(y + 1) m₃ m₁ − (y + 2) m₂²`.
    fn residual(&self, certain_mean: f64) -> f64 {
        let y = self.optional_phases as f64;
        let [first, second, third] = self.moments_at(certain_mean);
        (y + 1.0) * third * first - (y + 2.0) * second * second
    }

    /// The coefficients of the residual.
    fn quartic(&self) -> [f64; 5] {
        let y = self.optional_phases as f64;
        let [first, second, third] = self.moments;

        let mut quartic = [0.0; 5];
        for i in 0..4 {
            for j in (0..4).filter(|j| i + j < 5) {
                quartic[i + j] +=
                    (y + 1.0) * third[i] * first[j] - (y + 2.0) * second[i] * second[j];
            }
        }
        quartic
    }

    /// The form at a root of the residual, if it is a law and has the moments.
    fn form_at(&self, certain_mean: f64) -> Option<Form> {
        let y = self.optional_phases as f64;
        let [first, second, third] = self.moments_at(certain_mean);
        let rate = (y + 1.0) * first / second;
        let chance = first * rate / y;
        let is_law = second > 0.0 && chance > 0.0 && chance <= 1.0 + CHANCE_SLACK;

        // Where `Z` alone has the right cv, rounding makes a root that ignores the skewness.
        let miss = (second * (y + 2.0) / rate - third).abs() / self.wanted.cv.powi(3);
        let has_skewness = miss <= SKEWNESS_TOLERANCE * (1.0 + self.wanted.skewness.abs());

        let certain_rate = self.certain_phases as f64 / certain_mean;
        (is_law && has_skewness).then_some(Form {
            chance: chance.min(1.0),
            optional: Erlang { phases: self.optional_phases, rate },
            certain: Erlang { phases: self.certain_phases, rate: certain_rate },
        })
    }
}

impl Form {
    pub(super) fn phases(&self) -> usize {
        self.optional.phases + self.certain.phases
    }

    /// The law with this `mean`, as `size` phases in a row: any spare ones, then `Y`, then `Z`.
    pub(super) fn build(&self, mean: f64, size: usize) -> Result<PhaseType, Error> {
        let first_optional = size - self.phases();
        let first_certain = size - self.certain.phases;

        let mut rates = vec![self.optional.rate / mean; size];
        rates[first_certain..].fill(self.certain.rate / mean);

        let mut start = vec![0.0; size];
        start[first_optional] += self.chance;
        start[first_certain] += 1.0 - self.chance;

        PhaseType::coxian(&rates, &vec![1.0; size - 1])?.with_start(start)
    }
}
