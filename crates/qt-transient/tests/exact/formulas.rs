//! Closed forms and published values.

use qt_dist::PhaseType;
use qt_transient::Measure::*;
use qt_transient::{Error, Measure, Queue, Row, Service, Steps};

fn constant(value: f64) -> Steps {
    Steps::constant(value).unwrap()
}

fn even(length: f64, values: &[f64]) -> Steps {
    Steps::new(&values.iter().map(|&value| (length, value)).collect::<Vec<_>>()).unwrap()
}

fn markov(rate: f64, servers: f64) -> Queue {
    Queue::new(constant(rate), Service::exponential(1.0).unwrap(), constant(servers))
}

/// The figure is within its own error of the truth, and that error is at most `sharp`.
#[track_caller]
fn assert_within(row: &Row, measure: Measure, truth: f64, sharp: f64) {
    let estimate = row.get(measure).unwrap();
    let rounding = 1e-12 * truth;

    assert!(
        (estimate.value - truth).abs() <= estimate.error + rounding,
        "{estimate:?} is not {truth}"
    );
    assert!(estimate.error <= sharp, "{measure:?}: {estimate:?}");
}

fn erlang_c(load: f64, servers: usize) -> f64 {
    let loss = (1..=servers).fold(1.0, |loss, count| load * loss / (count as f64 + load * loss));
    loss / (1.0 - load / servers as f64 * (1.0 - loss))
}

#[test]
fn with_patience_like_service_the_number_present_is_poisson_whatever_the_servers() {
    let step = std::f64::consts::TAU / 400.0;
    let rate = |index: usize| 100.0 + 20.0 * ((index as f64 + 0.5) * step).sin();
    let rates: Vec<f64> = (0..400).map(rate).collect();

    let service = Service::exponential(1.0).unwrap();
    let mut queue = Queue::new(even(step, &rates), service, even(1.3, &[90.0, 120.0, 40.0]));
    queue.impatience = 1.0;
    let mut walk = queue.walk(0, &[InSystem, InSystemSd]).unwrap();

    let mut mean = 0.0;
    for index in 0..1200 {
        mean = rate(index) + (mean - rate(index)) * (-step).exp();
        if index < 1000 || index % 50 != 0 {
            continue;
        }

        let time = (index + 1) as f64 * step;
        walk.skip(time).unwrap();
        let now = walk.instant().unwrap();
        assert_within(&now, InSystem, mean, 1e-5);
        assert_within(&now, InSystemSd, mean.sqrt(), 1e-4);
        assert!((mean - 100.0 - 10.0 * (time.sin() - time.cos())).abs() < 1e-3);
    }
}

#[test]
fn a_steady_queue_settles_to_erlang_c() {
    for (load, servers) in [(0.5, 1), (10.0, 14), (250.0, 261)] {
        let measures =
            [Waits, Wait, ServiceLevel(0.1), WaitQuantile(0.99), Utilization, Throughput];
        let mut walk = markov(load, servers as f64).walk(0, &measures).unwrap();
        walk.skip(1e7).unwrap();

        let waits = erlang_c(load, servers);
        let spare = servers as f64 - load;
        for row in [walk.instant().unwrap(), walk.row(1e7 + 5.0).unwrap()] {
            assert_within(&row, Waits, waits, 1e-8);
            assert_within(&row, Wait, waits / spare, 1e-4);
            assert_within(&row, ServiceLevel(0.1), 1.0 - waits * (-0.1 * spare).exp(), 1e-8);
            assert_within(
                &row,
                WaitQuantile(0.99),
                (100.0 * waits).ln() / spare,
                1e-3 / spare * 4.0,
            );
            assert_within(&row, Utilization, load / servers as f64, 1e-6);
            assert_within(&row, Throughput, load, 1e-5);
        }
    }
}

#[test]
fn the_response_of_one_server_is_exponential() {
    for load in [0.2, 0.9] {
        let mut walk = markov(load, 1.0).walk(0, &[ResponseQuantile(0.95), ResponseSd]).unwrap();
        walk.skip(1e6).unwrap();

        let mean = 1.0 / (1.0 - load);
        let now = walk.instant().unwrap();
        assert_within(&now, ResponseQuantile(0.95), mean * 20.0_f64.ln(), 3e-3 * mean);
        assert_within(&now, ResponseSd, mean, 1e-3 * mean);
    }
}

#[test]
fn with_one_server_the_closure_drops_nothing() {
    let erlang = PhaseType::coxian(&[3.0, 3.0, 3.0], &[1.0, 1.0]).unwrap();
    let mixed = PhaseType::new(&[0.9, 0.1], &[[-2.0, 0.0], [0.0, -1.0 / 5.5]]).unwrap();

    for law in [erlang, mixed] {
        let queue = Queue::new(constant(0.7), Service::in_phases(&law).unwrap(), constant(1.0));
        let mut walk = queue.walk(0, &[Wait]).unwrap();
        walk.skip(1e6).unwrap();

        // Pollaczek and Khinchine.
        let truth = 0.7 * law.moment(2) / (2.0 * 0.3);
        let wait = walk.instant().unwrap().get(Wait).unwrap().value;
        assert!((wait / truth - 1.0).abs() < 1e-4, "{wait} is not {truth}");
    }
}

#[test]
fn those_who_wait_for_the_doors_to_open_wait_evenly() {
    let servers = Steps::new(&[(8.0, 0.0), (16.0, 1e10)]).unwrap();
    let queue = Queue::new(constant(3.0), Service::exponential(1.0).unwrap(), servers);
    let measures = [Wait, WaitOver(2.0), WaitQuantile(0.9), Utilization];

    let closed = queue.walk(0, &measures).unwrap().row(8.0).unwrap();
    assert_within(&closed, Wait, 4.0, 1e-8);
    assert_within(&closed, WaitOver(2.0), 0.75, 1e-8);
    assert_within(&closed, WaitQuantile(0.9), 7.2, 0.05);
    assert_within(&closed, Utilization, 0.0, 0.0);
}

#[test]
fn a_backlog_with_no_arrivals_clears_in_an_erlang_time() {
    // Two wait behind four servers, so two completions at a rate of 4 clear them.
    let clearing = markov(0.0, 4.0).walk(6, &[]).unwrap().clearing(10.0).unwrap();

    for share in [0.5, 0.95] {
        let ticks = 4.0 * clearing.time(share).unwrap().value;
        assert!(((1.0 + ticks) * (-ticks).exp() - (1.0 - share)).abs() < 1e-5);
    }
    for until in [0.0, 0.1] {
        assert_eq!(markov(0.0, 4.0).walk(6, &[]).unwrap().clearing(until).unwrap().time(0.5), None);
    }
}

/// The day is the time-varying example of Université de Montréal's ContactCenters library. The figures
/// are those of 200,000 simulated days, to their last digit.
#[test]
fn the_published_day_of_a_call_centre() {
    let agents = [4.0, 6.0, 8.0, 8.0, 8.0, 7.0, 8.0, 8.0, 6.0, 6.0, 4.0, 4.0, 4.0];
    let calls = [100, 150, 150, 180, 200, 150, 150, 150, 120, 100, 80, 70, 60];
    let rates = calls.map(|calls| f64::from(calls) / 3600.0);

    let service = Service::exponential(100.0).unwrap();
    let mut queue = Queue::new(even(3600.0, &rates), service, even(3600.0, &agents));
    queue.volume_cv = 0.1_f64.sqrt();
    queue.balk = 0.1;
    queue.impatience = 1e-3;

    let measures = [Wait, WaitOver(20.0), ServiceLevel(20.0), Abandon];
    let day = queue.walk(0, &measures).unwrap().row(13.0 * 3600.0).unwrap();

    let figures = measures.map(|measure| day.get(measure).unwrap().value);
    let truths = [(12.5, 0.1), (0.145, 0.001), (0.827, 0.001), (0.0365, 0.0002)];
    for (figure, (truth, noise)) in figures.into_iter().zip(truths) {
        assert!((figure - truth).abs() < noise, "{figures:?}");
    }
}

#[test]
fn what_has_no_answer_is_refused() {
    let mut stranded = markov(1.0, 0.0).walk(0, &[Wait]).unwrap();
    assert_eq!(stranded.row(1.0).unwrap_err(), Error::Stranded);

    let mut walk = markov(1e6, 1.0).walk(0, &[Waits]).unwrap();
    walk.allow(1e6);
    assert_eq!(walk.row(1e6).unwrap_err(), Error::TooLarge);

    assert!(matches!(markov(1.0, 1.5).walk(0, &[]), Err(Error::Invalid(_))));
    assert!(matches!(markov(1.0, 1.0).walk(0, &[WaitQuantile(1.0)]), Err(Error::Invalid(_))));
    assert!(matches!(walk.skip(f64::NAN), Err(Error::Invalid(_))));
}

#[test]
fn a_few_who_come_behind_a_long_line_wait_for_all_of_it() {
    // The one server has 50 to get through, and cannot run out of work by time 4.
    let erlang = PhaseType::coxian(&[2.0, 2.0], &[1.0]).unwrap();

    for service in [Service::exponential(1.0), Service::in_phases(&erlang)] {
        let queue = Queue::new(constant(1e-20), service.unwrap(), constant(1.0));
        let row = queue.walk(50, &[Wait]).unwrap().row(4.0).unwrap();

        assert!((row.get(Wait).unwrap().value - 48.0).abs() < 1e-3, "{:?}", row.get(Wait));
    }
}

#[test]
fn a_percentile_at_a_jump_says_how_blurred_it_is() {
    let servers = Steps::new(&[(8.0, 3.0), (16.0, 0.0)]).unwrap();
    let queue = Queue::new(constant(0.1), Service::exponential(0.05).unwrap(), servers);
    let mut walk = queue.walk(0, &[WaitQuantile(0.5)]).unwrap();
    walk.skip(8.0).unwrap();

    assert_within(&walk.instant().unwrap(), WaitQuantile(0.5), 16.0, 1.0);
}
