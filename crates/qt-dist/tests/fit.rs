//! Moment fits give their moments back, with as few phases as theory allows.

use approx::assert_relative_eq;
use qt_dist::{Law, PhaseType, fit};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;

fn assert_moments(law: PhaseType, mean: f64, cv: f64, skewness: f64) {
    let law = Law::from(law);
    assert_relative_eq!(law.mean(), mean, max_relative = 1e-10);
    assert_relative_eq!(law.cv(), cv, max_relative = 1e-8);
    assert_relative_eq!(law.skewness(), skewness, max_relative = 1e-6, epsilon = 1e-6);
}

#[test]
fn three_moments_come_back() {
    let mut rng = Pcg64Dxsm::seed_from_u64(1);
    for _ in 0..500 {
        let cv = 10f64.powf(rng.random_range(-0.7..1.4));
        let skewness = cv - 1.0 / cv + (cv + 1.0 / cv) * 10f64.powf(rng.random_range(-1.0..2.0));
        let Ok(least) = fit::three_moments(3.0, cv, skewness) else {
            panic!("no fit for cv {cv}, skewness {skewness}");
        };

        let phases = least.phases();
        assert_moments(least, 3.0, cv, skewness);

        let larger = fit::three_moments_with_phases(3.0, cv, skewness, phases + 2).unwrap();
        assert_eq!(larger.phases(), phases + 2);
        assert_moments(larger, 3.0, cv, skewness);

        let refusal = fit::three_moments_with_phases(3.0, cv, skewness, phases - 1).unwrap_err();
        assert!(refusal.to_string().contains(&format!("at least {phases}")));
    }
}

#[test]
fn no_acyclic_law_is_smaller_than_the_fit() {
    let mut rng = Pcg64Dxsm::seed_from_u64(2);
    for _ in 0..3000 {
        let phases = rng.random_range(2..8);
        let rates: Vec<f64> =
            (0..phases).map(|_| 10f64.powf(rng.random_range(-0.7..0.7))).collect();
        let go_on: Vec<f64> = (1..phases).map(|_| rng.random::<f64>().powf(0.2)).collect();
        let law = Law::from(PhaseType::coxian(&rates, &go_on).unwrap());

        let fitted = fit::three_moments(law.mean(), law.cv(), law.skewness()).unwrap();
        assert!(fitted.phases() <= phases, "{rates:?} {go_on:?} took {}", fitted.phases());
    }
}

#[test]
fn erlang_moments_give_the_erlang_law() {
    assert_eq!(fit::three_moments(1.0, 1.0, 2.0).unwrap().phases(), 1);
    assert_eq!(fit::three_moments(1.0, 0.5, 1.0).unwrap().phases(), 4);
    assert_moments(fit::three_moments_with_phases(1.0, 1.0, 2.0, 4).unwrap(), 1.0, 1.0, 2.0);
}

#[test]
fn impossible_moments_are_refused_with_the_range() {
    assert!(fit::three_moments(1.0, 2.0, 1.0).unwrap_err().to_string().contains("above 1.5"));
    assert!(fit::three_moments(1.0, 2.0, 1.5001).unwrap_err().to_string().contains("above 1.50"));
}

#[test]
fn a_stand_in_matches_what_it_can() {
    let matched = |law: Law| fit::stand_in(&law, 8).unwrap().moments;
    assert_eq!(matched(Law::lognormal(1.0, 2.0).unwrap()), 3);
    assert_eq!(matched(Law::pareto(1.0, 2.0).unwrap()), 2);
    assert_eq!(matched(Law::deterministic(1.0).unwrap()), 1);
}

#[test]
fn the_cv_of_an_erlang_law_does_not_hide_the_skewness() {
    for phases in (2..60).chain([100, 400, 625]) {
        let cv = 1.0 / f64::from(phases).sqrt();
        for skewness in [3.0 * cv, 3.0, 5.0] {
            assert_moments(fit::three_moments(1.0, cv, skewness).unwrap(), 1.0, cv, skewness);
        }
    }
}
