//! What a run's batch means say of it: when its start is forgotten, and whether it is long enough.
//!
//! A run is cut into batches of equal length, and each gives the mean number present. In a run that
//! has settled, and whose batches are long, these scatter about one value and are independent.

/// For each replication, the mean number present in each batch.
pub(crate) type Means = Vec<Vec<f64>>;

/// These shares of the squared mean are added to two measures of scatter, so that a series which is
/// constant but for rounding shows no transient and no correlation.
const ERROR_FLOOR: f64 = 1e-18;
const VARIANCE_FLOOR: f64 = 1e-12;

/// Two stretches differ if the squared gap between their means is above this many times the sum of
/// their variances: two standard deviations.
const DRIFT_IN_VARIANCES: f64 = 4.0;

/// Each batch's mean over the replications.
pub(crate) fn average(means: &Means) -> Vec<f64> {
    let over_replications =
        |batch: usize| means.iter().map(|own| own[batch]).sum::<f64>() / means.len() as f64;

    (0..means[0].len()).map(over_replications).collect()
}

/// The same series in batches twice as long.
pub(crate) fn merge_pairs(series: &[f64]) -> Vec<f64> {
    series.chunks(2).map(|pair| f64::midpoint(pair[0], pair[1])).collect()
}

/// The batches in the transient, by White's marginal standard error rule (MSER): how many to drop
/// so that the mean of the rest has the least apparent error. The last quarter is always kept.
pub(crate) fn transient(series: &[f64]) -> usize {
    let floor = ERROR_FLOOR * mean(series).powi(2);
    let error = |dropped: usize| {
        let kept = &series[dropped..];
        squared_deviations(kept) / (kept.len() as f64).powi(2) + floor
    };

    let most = series.len() * 3 / 4;
    (0..=most).min_by(|&one, &other| error(one).total_cmp(&error(other))).unwrap_or(0)
}

/// Whether the last quarter differs from the second by more than the scatter within them explains.
pub(crate) fn drifts(series: &[f64]) -> bool {
    let quarter = series.len() / 4;
    let early = &series[quarter..2 * quarter];
    let late = &series[3 * quarter..];

    let scatter = squared_deviations(early) + squared_deviations(late);
    (mean(late) - mean(early)).powi(2) > DRIFT_IN_VARIANCES * scatter / quarter as f64
}

/// The correlation between one batch and the next. Near 0, batches are as good as independent.
pub(crate) fn correlation(means: &Means) -> f64 {
    let centre = mean(&means.concat());
    let floor = VARIANCE_FLOOR * centre * centre;

    let mut covariance = 0.0;
    let mut variance = 0.0;
    for [one, next] in means.iter().flat_map(|own| own.array_windows()) {
        let one = one - centre;
        let next = next - centre;

        covariance += one * next;
        variance += (one * one + next * next) / 2.0 + floor;
    }

    if variance > 0.0 { covariance / variance } else { 0.0 }
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn squared_deviations(values: &[f64]) -> f64 {
    let centre = mean(values);

    values.iter().map(|value| (value - centre).powi(2)).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_transient_ends_where_a_climb_does() {
        let series: Vec<f64> = (0..32).map(|batch| f64::from(batch.min(10))).collect();

        assert_eq!(transient(&series), 10);
        assert_eq!(transient(&[3.0; 32]), 0);
    }

    #[test]
    fn a_climb_drifts_and_a_zigzag_does_not() {
        let climb: Vec<f64> = (0..32).map(f64::from).collect();
        let zigzag = [1.0, 3.0].repeat(16);

        assert!(drifts(&climb));
        assert!(!drifts(&zigzag));
        assert!(correlation(&vec![climb]) > 0.99);
        assert!(correlation(&vec![zigzag]) < -0.99);
    }
}
