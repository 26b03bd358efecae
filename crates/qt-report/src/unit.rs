//! The unit in which a figure is easiest to read.

use qt_model::Dimension;

/// A unit of display.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Unit {
    /// What follows the number.
    pub suffix: &'static str,
    /// What a value in seconds, per second or as a share is multiplied by.
    pub scale: f64,
}

/// A unit, and the least value that is shown in it.
struct Step {
    from: f64,
    suffix: &'static str,
    scale: f64,
}

pub(crate) const MINUTE: f64 = 60.0;
pub(crate) const HOUR: f64 = 3600.0;
pub(crate) const DAY: f64 = 86_400.0;

/// The largest unit that a time is a good few of.
const TIMES: [Step; 6] = [
    Step { from: 3.0 * DAY, suffix: " d", scale: 1.0 / DAY },
    Step { from: 2.0 * HOUR, suffix: " h", scale: 1.0 / HOUR },
    Step { from: 2.0 * MINUTE, suffix: " min", scale: 1.0 / MINUTE },
    Step { from: 1.0, suffix: " s", scale: 1.0 },
    Step { from: 1e-3, suffix: " ms", scale: 1e3 },
    Step { from: 1e-9, suffix: " us", scale: 1e6 },
];

/// The shortest period in which a rate comes to a half or more.
const RATES: [Step; 2] = [
    Step { from: 0.5, suffix: "/s", scale: 1.0 },
    Step { from: 0.5 / MINUTE, suffix: "/min", scale: MINUTE },
];

/// A smaller share needs an exponent, which reads better without a percent sign.
const LEAST_PERCENTAGE: f64 = 1e-6;

impl Unit {
    pub const NONE: Self = Self { suffix: "", scale: 1.0 };
    pub const PERCENT: Self = Self { suffix: "%", scale: 100.0 };
    const SECONDS: Self = Self { suffix: " s", scale: 1.0 };
    const PER_SECOND: Self = Self { suffix: "/s", scale: 1.0 };
    const PER_HOUR: Self = Self { suffix: "/h", scale: HOUR };

    /// The unit for a quantity of about this size. Times and rates have one only if they are
    /// `timed`.
    pub fn fitting(dimension: Dimension, size: f64, timed: bool) -> Self {
        let first_of = |steps: &[Step]| {
            let step = steps.iter().find(|step| size >= step.from)?;
            Some(Self { suffix: step.suffix, scale: step.scale })
        };

        match dimension {
            Dimension::Share if size >= LEAST_PERCENTAGE || size == 0.0 => Self::PERCENT,
            Dimension::Time if timed => first_of(&TIMES).unwrap_or(Self::SECONDS),
            Dimension::Rate if timed && size == 0.0 => Self::PER_SECOND,
            Dimension::Rate if timed => first_of(&RATES).unwrap_or(Self::PER_HOUR),
            _ => Self::NONE,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tables_use_the_units_of_the_models_sentences() {
        for step in -120..120 {
            let size = 1.01 * 10.0_f64.powf(f64::from(step) / 10.0);
            let time = Unit::fitting(Dimension::Time, size, true);
            let rate = Unit::fitting(Dimension::Rate, size, true);

            assert!(qt_model::time_text(size, true).ends_with(time.suffix), "{size}");
            assert!(qt_model::rate_text(size, true).ends_with(rate.suffix), "{size}");
        }
    }
}
