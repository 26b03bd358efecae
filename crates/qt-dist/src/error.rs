//! What a constructor says about a parameter that it refuses, and the checks that say it.

use crate::numeric::brief;

/// A parameter that describes no law.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// One number lies outside the range that would do.
    #[error("{parameter} is {}, but must be {expected}", brief(*.value))]
    #[non_exhaustive]
    OutOfRange {
        /// The parameter's name.
        parameter: &'static str,
        /// The value given.
        value: f64,
        /// The range that would do, in words.
        expected: String,
    },
    /// A list or a matrix is not of the kind required.
    #[error("{parameter} {problem}")]
    #[non_exhaustive]
    Malformed {
        /// The parameter's name.
        parameter: &'static str,
        /// What is wrong with it, and the fix.
        problem: String,
    },
}

impl Error {
    /// The name of the parameter at fault.
    pub fn parameter(&self) -> &'static str {
        match self {
            Self::OutOfRange { parameter, .. } | Self::Malformed { parameter, .. } => parameter,
        }
    }

    pub(crate) fn range(parameter: &'static str, value: f64, expected: impl Into<String>) -> Self {
        Self::OutOfRange { parameter, value, expected: expected.into() }
    }

    pub(crate) fn malformed(parameter: &'static str, problem: impl Into<String>) -> Self {
        Self::Malformed { parameter, problem: problem.into() }
    }
}

/// Times and rates stay within this factor of 1, so that third moments neither overflow nor vanish.
pub(crate) const LARGEST: f64 = 1e60;

/// How far typed probabilities, or a row of rates, may miss their sum: six decimals are enough.
pub(crate) const TYPING_SLACK: f64 = 2e-6;

pub(crate) fn positive(parameter: &'static str, value: f64) -> Result<f64, Error> {
    if (1.0 / LARGEST..=LARGEST).contains(&value) {
        Ok(value)
    } else if value > 0.0 && value.is_finite() {
        Err(Error::range(parameter, value, "between 1e-60 and 1e60: choose another unit"))
    } else {
        Err(Error::range(parameter, value, "a finite number above 0"))
    }
}

pub(crate) fn non_negative(parameter: &'static str, value: f64) -> Result<f64, Error> {
    if value == 0.0 {
        Ok(0.0)
    } else if value > 0.0 && value.is_finite() {
        positive(parameter, value)
    } else {
        Err(Error::range(parameter, value, "a finite number, 0 or more"))
    }
}

/// A coefficient of variation for a law that is not constant.
pub(crate) fn spread(cv: f64) -> Result<f64, Error> {
    if (1e-3..=1e4).contains(&cv) {
        Ok(cv)
    } else {
        Err(Error::range("cv", cv, "between 0.001 and 10000 (a constant is the deterministic law)"))
    }
}

pub(crate) fn probability(parameter: &'static str, value: f64) -> Result<f64, Error> {
    if (0.0..=1.0).contains(&value) {
        Ok(value)
    } else {
        Err(Error::range(parameter, value, "between 0 and 1"))
    }
}

/// `count` probabilities, rescaled to sum to exactly 1.
pub(crate) fn shares(
    parameter: &'static str,
    values: &[f64],
    count: usize,
) -> Result<Vec<f64>, Error> {
    if values.len() != count {
        let problem = format!("has {} entries, but needs {count}", values.len());
        return Err(Error::malformed(parameter, problem));
    }
    let total = values.iter().try_fold(0.0, |sum, &p| Ok(sum + probability(parameter, p)?))?;
    if (total - 1.0_f64).abs() > TYPING_SLACK {
        let problem = format!("adds up to {}, but must add up to 1", brief(total));
        return Err(Error::malformed(parameter, problem));
    }
    Ok(values.iter().map(|p| p / total).collect())
}
