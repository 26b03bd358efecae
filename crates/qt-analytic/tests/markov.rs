//! The M/M/c family against published values and against itself.

use approx::assert_relative_eq;
use qt_analytic::{BirthDeath, Error, Markov};

fn queue(rate: f64, mean: f64, servers: usize) -> Markov {
    Markov::new(rate, mean, servers).unwrap()
}

#[test]
fn one_server_has_its_textbook_figures() {
    let light = queue(10.0, 0.009, 1).figures().unwrap();
    assert_relative_eq!(light.in_system, 0.09 / 0.91, max_relative = 1e-13);
    assert_relative_eq!(light.response, 0.009 / 0.91, max_relative = 1e-13);

    let heavy = queue(100.0, 0.009, 1);
    let levels = heavy.levels().unwrap();
    let waits = heavy.waiting_time().unwrap();
    assert_relative_eq!(levels.mean(), 9.0, max_relative = 1e-12);
    assert_relative_eq!(levels.standard_deviation(), 0.9_f64.sqrt() / 0.1, max_relative = 1e-12);
    assert_relative_eq!(levels.at_least(30), 0.9_f64.powi(30), max_relative = 1e-12);
    assert_relative_eq!(waits.response_sd(), 0.09, max_relative = 1e-9);

    let p99 = 0.09 * 100.0_f64.ln();
    assert_relative_eq!(waits.response_quantile(0.99).unwrap(), p99, max_relative = 1e-9);
    assert_relative_eq!(waits.quantile(0.99).unwrap(), 0.09 * 90.0_f64.ln(), max_relative = 1e-10);
    assert_eq!(waits.quantile(0.05).unwrap(), 0.0);
}

#[test]
fn erlang_c_and_b_match_forty_digit_arithmetic() {
    let heavy = queue(143.0, 1.0, 144).figures().unwrap();
    assert_relative_eq!(heavy.p_wait, 0.9012833014, epsilon = 5e-11);

    let large = queue(99_500.0, 1.0, 100_000).figures().unwrap();
    assert_relative_eq!(large.p_wait, 0.0709061994, epsilon = 5e-11);

    let loss = queue(1500.0, 1.0, 1000).with_capacity(1000).unwrap().figures().unwrap();
    assert_relative_eq!(loss.p_block, 0.3346510674, epsilon = 5e-11);

    for (agents, level) in [(14, 0.888350), (13, 0.795595)] {
        let waits = queue(100.0 / 1800.0, 180.0, agents).waiting_time().unwrap();
        assert_relative_eq!(waits.served_within(20.0), level, epsilon = 5e-7);
    }
}

#[test]
fn finite_queues_match_octave_queueing_and_the_exact_chain() {
    let small = queue(3.0, 0.5, 2).with_capacity(5).unwrap().figures().unwrap();
    assert_relative_eq!(small.p_block, 0.0851138, epsilon = 5e-8);
    assert_relative_eq!(small.in_system, 2.00595, epsilon = 5e-6);

    let critical = queue(256.0, 1.0, 256).with_capacity(512).unwrap().figures().unwrap();
    assert_relative_eq!(critical.in_system, 373.950563, epsilon = 5e-7);
    assert_relative_eq!(critical.p_block, 0.003613681466, epsilon = 5e-13);
}

#[test]
fn erlang_a_matches_whitt_2005() {
    let centre = queue(102.0, 1.0, 100).with_capacity(300).unwrap().with_patience(1.0).unwrap();
    let figures = centre.figures().unwrap();
    assert_relative_eq!(figures.p_no_wait, 0.4083, epsilon = 5e-5);
    assert_relative_eq!(figures.p_abandon, 0.0499, epsilon = 5e-5);
    assert_relative_eq!(figures.in_queue, 5.092, epsilon = 5e-4);

    // Patience and service have one rate, so every stay is exponential.
    let waits = centre.waiting_time().unwrap();
    assert_relative_eq!(waits.response_over(1.5), (-1.5_f64).exp(), max_relative = 1e-9);
    assert_relative_eq!(waits.response_sd(), 1.0, max_relative = 1e-9);
    assert_relative_eq!(waits.served_within(1e3), 1.0 - figures.p_abandon, max_relative = 1e-12);
}

#[test]
fn extremes_keep_their_digits() {
    // M/M/1/N: p_block = (1 − ρ) ρ^N / (1 − ρ^(N+1)).
    let rare = queue(0.1, 1.0, 1).with_capacity(200).unwrap().figures().unwrap();
    assert_relative_eq!(rare.p_block, 0.9e-200, epsilon = 0.0, max_relative = 1e-12);

    let swamped = queue(50.0, 1.0, 1).with_capacity(5000).unwrap().figures().unwrap();
    assert_relative_eq!(swamped.p_block, 0.98, max_relative = 1e-13);
    assert_relative_eq!(swamped.in_system, 5000.0 - 1.0 / 49.0, max_relative = 1e-13);

    let huge = queue(1e6, 1.0, 1_000_000).with_capacity(2_000_000).unwrap().figures().unwrap();
    assert_relative_eq!(huge.throughput, 1e6 * huge.utilization, max_relative = 1e-10);
    assert_relative_eq!(huge.p_no_wait + huge.p_wait + huge.p_block, 1.0, epsilon = 1e-10);
}

#[test]
fn the_law_of_the_wait_has_the_mean_of_littles_law() {
    for queue in [
        queue(7.0, 1.0, 8),
        queue(30.0, 1.0, 8).with_capacity(400).unwrap(),
        queue(9.0, 1.0, 8).with_patience(3.0).unwrap(),
        queue(2000.0, 1.0, 1000).with_patience(50.0).unwrap(),
        queue(0.1, 1.0, 3).with_population(40).unwrap().with_capacity(12).unwrap(),
    ] {
        let figures = queue.figures().unwrap();
        let waits = queue.waiting_time().unwrap();
        assert_relative_eq!(waits.mean(), figures.wait, max_relative = 1e-9);

        let admitted_who_wait = figures.p_wait / (1.0 - figures.p_block);
        assert_relative_eq!(waits.over(0.0), admitted_who_wait, max_relative = 1e-10);
    }
}

#[test]
fn a_server_for_everyone_gives_a_poisson_count() {
    let delay = Markov::delay(4.0, 0.5).unwrap();
    assert_relative_eq!(delay.levels().unwrap().probability(3), 0.1804470443, epsilon = 1e-10);
    assert_eq!(delay.figures().unwrap().wait, 0.0);
    assert_relative_eq!(delay.waiting_time().unwrap().response_sd(), 0.5, max_relative = 1e-12);
}

#[test]
fn own_rates_may_have_two_peaks_far_apart() {
    let up: Vec<f64> = (0..=4000).map(|level| if level < 2000 { 0.5 } else { 2.0 }).collect();
    let levels = BirthDeath::new(&up, &[1.0; 4001]).unwrap();
    assert_relative_eq!(levels.probability(0), 0.25, max_relative = 1e-12);
    assert_relative_eq!(levels.probability(4000), 0.25, max_relative = 1e-12);
}

#[test]
fn bad_input_is_refused_with_the_fix() {
    let refusal = queue(10.0, 1.0, 8).figures().unwrap_err().to_string();
    assert!(refusal.contains("no steady state: you need at least 11"), "{refusal}");
    assert!(matches!(queue(0.1 * 3.0, 10.0, 3).figures(), Err(Error::Unstable { .. })));
    assert!(queue(1.0, 1.0, 4).with_capacity(3).is_err());
    assert!(Markov::new(f64::NAN, 1.0, 1).is_err());
    assert!(BirthDeath::new(&[1.0, 1.0], &[0.0, 0.0]).is_err());

    let vast = queue(1.0, 1.0, 1).with_capacity(999_999_999).unwrap();
    assert_eq!(vast.figures(), Err(Error::TooManyLevels));
}
