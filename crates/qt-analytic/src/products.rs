//! Running products of millions of ratios.
//!
//! Powers of two are counted apart from the digits, so nothing overflows, and no digit is lost as
//! it would be in a sum of logarithms.

/// The product's digits are kept between 1 and `2^STRIDE_BITS`.
const STRIDE_BITS: i32 = 64;

/// A product this many strides below the largest is 0 as a double.
const VANISHING_STRIDES: i32 = 20;

/// Successive products that share a power of two.
struct Run {
    /// The index of the first.
    start: usize,
    /// How many strides their true values stand above their digits.
    strides: i32,
}

/// The running products of `ratios`, from 1, scaled so that the largest is near 1.
pub(crate) fn running_products(ratios: impl ExactSizeIterator<Item = f64>) -> Vec<f64> {
    let stride = 2.0_f64.powi(STRIDE_BITS);

    // With room for the leading 1, and for a tail that the caller adds.
    let mut products = Vec::with_capacity(ratios.len() + 2);
    products.push(1.0);
    let mut runs = vec![Run { start: 0, strides: 0 }];

    let mut digits = 1.0;
    let mut strides = 0;
    for ratio in ratios {
        digits *= ratio;

        let strides_before = strides;
        while digits > stride {
            digits /= stride;
            strides += 1;
        }
        while digits > 0.0 && digits < 1.0 {
            digits *= stride;
            strides -= 1;
        }

        if strides != strides_before {
            runs.push(Run { start: products.len(), strides });
        }
        products.push(digits);
    }

    bring_to_one_scale(&mut products, &runs);
    products
}

/// Gives every run the power of two of the greatest.
fn bring_to_one_scale(products: &mut [f64], runs: &[Run]) {
    let greatest = runs.iter().map(|run| run.strides).max().unwrap_or(0);

    let mut end = products.len();
    for run in runs.iter().rev() {
        // The factor comes in two halves, since it may underflow where the product does not.
        let strides = (run.strides - greatest).max(-VANISHING_STRIDES);
        let half = 2.0_f64.powi(strides * STRIDE_BITS / 2);

        for product in &mut products[run.start..end] {
            *product = *product * half * half;
        }
        end = run.start;
    }
}
