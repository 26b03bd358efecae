//! Weighted means, and medians.

/// A value times its weight, and the weight.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Weighted {
    pub sum: f64,
    pub weight: f64,
}

impl Weighted {
    pub fn plus(self, factor: f64, other: Self) -> Self {
        Self { sum: self.sum + factor * other.sum, weight: self.weight + factor * other.weight }
    }

    pub fn mean(self) -> Option<f64> {
        (self.weight > 0.0).then(|| self.sum / self.weight)
    }

    pub fn mean_or_zero(self) -> f64 {
        self.mean().unwrap_or(0.0)
    }
}

/// The lower one, if there are two. None of nothing.
pub(super) fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let mut values = Vec::from_iter(values);
    let middle = values.len().checked_sub(1)? / 2;

    Some(*values.select_nth_unstable_by(middle, f64::total_cmp).1)
}

/// The standard deviation of normal errors, from the median of their sizes, which outliers leave be.
pub(super) fn robust_deviation(errors: impl IntoIterator<Item = f64>) -> f64 {
    /// Half of all normal errors are smaller than this many deviations.
    const QUARTILE: f64 = 0.6745;

    median(errors.into_iter().map(f64::abs)).unwrap_or(0.0) / QUARTILE
}
