//! The logarithm of eight numbers at once, which turns uniforms into exponentials.
//!
//! Write x = m · 2^e, with m within a factor of √2 of 1. Then ln x = e ln 2 + ln m, and with
//! r = (m − 1) / (m + 1), ln m = 2 (r + r³/3 + r⁵/5 + …). Since |r| < 0.172, ten terms are enough.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2};

use fearless_simd::{f64x8, prelude::*, u64x8};

const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
const FRACTION_MASK: u64 = (1 << FRACTION_BITS) - 1;
const EXPONENT_BIAS: f64 = 1023.0;

/// The bits of the least m.
const LEAST_MANTISSA: u64 = FRAC_1_SQRT_2.to_bits();

/// A small integer put in the fraction of this float is added to it.
const WHOLE: f64 = (1_u64 << FRACTION_BITS) as f64;

/// The natural logarithm of positive normal numbers, to within a few units in the last place.
#[inline(always)]
pub(crate) fn ln<S: Simd>(simd: S, x: f64x8<S>) -> f64x8<S> {
    // After this sum the exponent's bits step up at √2, and not at 2.
    let bits = x.bitcast::<u64x8<S>>() + (1.0_f64.to_bits() - LEAST_MANTISSA);
    let biased = ((bits >> FRACTION_BITS) | WHOLE.to_bits()).bitcast::<f64x8<S>>();
    let exponent = biased - (WHOLE + EXPONENT_BIAS);
    let mantissa = ((bits & FRACTION_MASK) + LEAST_MANTISSA).bitcast::<f64x8<S>>();

    let ratio = (mantissa - 1.0) / (mantissa + 1.0);
    let square = ratio * ratio;

    let mut series = f64x8::splat(simd, 2.0 / 19.0);
    for power in [17.0, 15.0, 13.0, 11.0, 9.0, 7.0, 5.0, 3.0, 1.0] {
        series = series.mul_add(square, 2.0 / power);
    }

    exponent.mul_add(LN_2, series * ratio)
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn the_vector_logarithm_matches_the_scalar_one() {
        let mut rng = rand_pcg::Pcg64Dxsm::seed_from_u64(1);

        for _ in 0..2000 {
            let numbers = [1, 1, 2, 2, 4, 4, 8, 8].map(|power| rng.random::<f64>().powi(power));
            let logs =
                dispatch!(Level::new(), simd => *ln(simd, f64x8::from_slice(simd, &numbers)));

            for (number, log) in numbers.iter().zip(logs) {
                approx::assert_relative_eq!(log, number.ln(), epsilon = 0.0, max_relative = 2e-15);
            }
        }
    }
}
