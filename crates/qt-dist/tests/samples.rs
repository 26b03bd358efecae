//! A long sample of a known law or process gives that law or process back.

use approx::assert_relative_eq;
use qt_dist::{Law, Map, fit};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;

fn sample(law: &Law, seed: u64, count: usize) -> Vec<f64> {
    Pcg64Dxsm::seed_from_u64(seed).sample_iter(law).take(count).collect()
}

/// The greatest gap between two distribution functions, at the percentiles of the first.
fn distance(one: &Law, other: &Law) -> f64 {
    (1..100)
        .map(|step| one.quantile(f64::from(step) / 100.0).unwrap())
        .map(|time| (one.cdf(time) - other.cdf(time)).abs())
        .fold(0.0, f64::max)
}

#[test]
fn a_mixture_of_erlang_laws_comes_back_with_its_phases() {
    for (law, phases) in [
        (Law::exponential(3.0).unwrap(), 1),
        (Law::erlang(4, 0.01).unwrap(), 4),
        (fit::two_moments(1e4, 3.0).unwrap(), 2),
    ] {
        let times = sample(&law, 1, 200_000);
        let mean = fit::Summary::new(times.iter().copied()).unwrap().mean;
        let fitted = fit::hyper_erlang(times.iter().copied(), 8).unwrap();

        assert_eq!(fitted.phase_type().unwrap().phases(), phases);
        assert_relative_eq!(fitted.mean(), mean, max_relative = 1e-12);
        assert!(distance(&law, &fitted) < 0.01);
    }
}

#[test]
fn the_fit_of_a_lognormal_keeps_its_mean_and_its_shape() {
    let law = Law::lognormal(0.2, 1.5).unwrap();
    let fitted = fit::hyper_erlang_like(&law, 12).unwrap();
    assert_relative_eq!(fitted.mean(), 0.2, max_relative = 1e-12);
    assert_relative_eq!(fitted.cv(), 1.5, max_relative = 0.03);
    assert!(distance(&law, &fitted) < 0.02);
}

#[test]
fn correlation_is_found_where_it_is_and_only_there() {
    let map = Map::new(&[[-1.05, 0.05], [0.2, -10.2]], &[[1.0, 0.0], [0.0, 10.0]]).unwrap();
    let gaps: Vec<f64> = map.clone().into_gaps(Pcg64Dxsm::seed_from_u64(1)).take(60_000).collect();
    let fitted = fit::arrivals(gaps.iter().copied(), None).unwrap().map;
    assert_relative_eq!(fitted.rate() * gaps.iter().sum::<f64>(), 60_000.0, max_relative = 1e-9);

    for lag in [1, 10] {
        assert_relative_eq!(fitted.autocorrelation(lag), map.autocorrelation(lag), epsilon = 0.03);
    }

    let independent = sample(&fit::two_moments(1.0, 2.0).unwrap(), 2, 20_000);
    assert!(fit::arrivals(independent.iter().copied(), Some(5.0)).unwrap().renewal.is_some());
}

#[test]
fn batches_and_tiny_samples_are_fitted_and_nonsense_is_refused() {
    let batches = sample(&Law::discrete(&[0.0, 10.0], &[0.9, 0.1]).unwrap(), 1, 5000);
    for gaps in [batches, vec![1.0], vec![0.0, 2.0], vec![1.0; 500]] {
        let fitted = fit::arrivals(gaps.iter().copied(), Some(3.0)).unwrap();
        let expected_count = fitted.map.rate() * gaps.iter().sum::<f64>();
        assert_relative_eq!(expected_count, gaps.len() as f64, max_relative = 1e-9);
        assert!(fitted.misfit.is_finite());
    }

    for gaps in [vec![], vec![0.0; 5], vec![1.0, f64::NAN], vec![3.0, -1.0]] {
        assert!(fit::arrivals(gaps.iter().copied(), None).is_err());
        assert!(fit::hyper_erlang(gaps.iter().copied(), 4).is_err());
    }
}
