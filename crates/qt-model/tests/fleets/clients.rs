//! Timeouts and retries.

use qt_model::{Answer, ErrorKind};

use super::checks::{assert_covers, assert_is, on_log, simulated};
use crate::common::{assert_says, over, size, size_of, solve, spec, value};

const SPIKE: &str = r#"
    queue = { servers = 1, capacity = 256 }
    arrivals = { rate = "8/s", schedule = { length = ["20s", "10s", "1h"], factor = [1, 5, 1] } }
    service = { rate = "20/s" }
    client = { timeout = "750ms", attempts = 3 }
    time = { until = "300s", every = "10s" }
    simulation = { replications = 20 }
"#;

fn in_last_row(answer: &Answer, metric: &str) -> f64 {
    answer.series.last().unwrap().figure(metric).unwrap().value
}

#[test]
fn retries_keep_a_server_down_long_after_a_spike() {
    let answer = solve(&over(SPIKE, "")).unwrap();

    assert!(in_last_row(&answer, "p_fail") > 0.99 && in_last_row(&answer, "goodput") < 0.1);
    assert!(in_last_row(&answer, "throughput") > 19.0);
    assert_eq!(answer.recovery.unwrap().to, None);
    assert_says(&answer.warnings, "has not recovered");
}

#[test]
fn each_remedy_lets_it_recover() {
    for remedy in ["client.attempts=1", "client.budget=10%", "queue.capacity=8"] {
        let answer = solve(&over(SPIKE, remedy)).unwrap();
        assert!(in_last_row(&answer, "p_fail") < 0.01, "{remedy}");

        // The 200 that the spike leaves go at 20 − 8 a second, or a little slower.
        let recovery = answer.recovery.unwrap();
        assert!(recovery.from == 20.0 && recovery.to.unwrap() <= 60.0, "{remedy}: {recovery:?}");
    }
}

#[test]
fn one_attempt_fails_as_often_as_the_response_passes_the_timeout() {
    let answer = simulated("M/M/1 arrivals.rate=8 service.rate=20 client.timeout=0.2", 30_000);
    let late = (-(20.0 - 8.0) * 0.2_f64).exp();

    assert_covers(&answer, "p_fail", late);
    assert_covers(&answer, "goodput", 8.0 * (1.0 - late));
    assert_covers(&answer, "throughput", 8.0);
}

#[test]
fn a_client_that_never_retries_leaves_the_queue_as_the_solver_has_it() {
    let queue = "M/M/3/7 arrivals.rate=3.5 service.mean=1 patience.mean=2 patience.balk=10%";
    let solved = solve(&spec(queue)).unwrap();
    let answer = simulated(&format!("{queue} client.attempts=1"), 40_000);

    for metric in ["in_system", "wait", "p_wait", "p_block", "p_abandon", "utilization"] {
        assert_covers(&answer, metric, value(&solved, metric));
    }
    assert_covers(&answer, "p_fail", value(&solved, "p_block") + value(&solved, "p_abandon"));
}

#[test]
fn nor_does_it_change_a_queue_with_shifts() {
    let queue = r#"
        queue = { schedule = { length = 10, servers = [4, 2] }, waiting_room = 3 }
        arrivals = { rate = 0.5 }
        service = { mean = 5 }
        time = { until = 240 }
    "#;
    let solved = solve(&over(queue, "")).unwrap();
    let answer = solve(&over(queue, "client.attempts=1 simulation.replications=1000")).unwrap();

    for metric in ["wait", "p_block", "utilization"] {
        assert_covers(&answer, metric, value(&solved, metric));
    }
}

#[test]
fn requests_that_are_longer_than_the_timeout_are_no_storm() {
    let words = "arrivals.rate=5 service.mean=1 queue.servers=20 client.timeout=0.5 time.until=60";
    let answer = solve(&spec(&format!("{words} simulation.replications=100"))).unwrap();

    assert_covers(&answer, "p_fail", (-0.5_f64).exp());
    assert_eq!(answer.recovery, None);
}

#[test]
fn with_a_server_for_everyone_attempts_fail_independently() {
    let words = "M/M/inf arrivals.rate=2 service.mean=1 client.timeout=1 client.attempts=3";
    let late = (-1.0_f64).exp();
    let attempts = 1.0 + late + late * late;

    let answer = simulated(words, 20_000);
    assert_covers(&answer, "p_fail", late.powi(3));
    assert_covers(&answer, "attempts", attempts);
    assert_covers(&answer, "in_system", 2.0 * attempts);

    // A cancelled attempt is served for at most its timeout.
    let answer = simulated(&format!("{words} client.cancel=true"), 20_000);
    assert_covers(&answer, "in_system", 2.0 * attempts * (1.0 - late));

    // Each retry is paid for by ten requests.
    let answer = simulated(&format!("{words} client.budget=10%"), 20_000);
    assert!((value(&answer, "attempts") - 1.1).abs() < 0.001);
}

#[test]
fn a_backoff_doubles_with_each_attempt() {
    let replay = |attempts: u32| {
        let words = format!(
            "queue.servers=1 queue.capacity=1 client.backoff=1s client.attempts={attempts}"
        );
        solve(&on_log(&words, &[0.0, 1.0], &[6.5, 1.0])).unwrap()
    };

    // The second is refused at 1, 2 and 4, and gets in at 8.
    assert_is(&replay(3), "p_fail", 0.5);
    assert_eq!(value(&replay(9), "p_fail"), 0.0);
    assert_is(&replay(9), "attempts", (1.0 + 4.0) / 2.0);
}

#[test]
fn a_steady_answer_warns_of_a_collapsed_state_only_where_there_is_one() {
    let warnings = |rate: u32| {
        let server = "M/M/1/256 service.rate=20 client.timeout=1.5 client.attempts=3";
        simulated(&format!("{server} arrivals.rate={rate}"), 10_000).warnings
    };

    // Three attempts of each overload the server from 20 / 3 a second on.
    assert_says(&warnings(8), "a second, collapsed state");
    assert!(warnings(5).is_empty());
}

#[test]
fn failures_can_be_a_target() {
    let words = "arrivals.rate=8 service.rate=10 client.timeout=0.3 simulation.customers=20000";

    // Service alone passes the timeout in e⁻³ = 5% of cases. By Erlang's formula, the response does in
    // 8.3% with two servers, and in 5.3% with three.
    assert_eq!(size_of(&spec(&format!("{words} size.targets=p_fail<=6.5%"))), 3.0);
}

#[test]
fn a_storm_with_no_limit_on_its_queue_has_no_steady_state() {
    let words = "M/M/1 arrivals.rate=15 service.rate=20 client.timeout=0.3 client.attempts=3";
    let why = solve(&spec(&format!("{words} simulation.customers=10000"))).unwrap_err();

    assert_eq!(why.kind(), ErrorKind::Unstable);
    assert!(why.to_string().contains("fed by its own retries"));
}

#[test]
fn a_size_warns_of_failures_that_no_target_bounds() {
    let words = "arrivals.rate=8 service.rate=10 client.timeout=0.1 simulation.customers=5000";
    let answer = size(&spec(&format!("{words} size.targets=p_wait<=30%"))).unwrap();

    assert_says(&answer.warnings, "get no answer in time");
}
