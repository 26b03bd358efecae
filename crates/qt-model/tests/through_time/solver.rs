//! The solver through time, from the model file to the answer.

use qt_model::{Answer, Error, ErrorKind, Method, Spec};

const DAY: &str = "
    queue.schedule = { length = 2, servers = [8, 12, 9, 6] }
    arrivals = { rate = 1, schedule = { length = 2, factor = [6, 11, 9, 3] } }
    service.mean = 1
";
const SPAN: [(&str, &str); 2] = [("time.until", "8"), ("time.every", "2")];

fn spec(text: &str, keys: &[(&str, &str)]) -> Spec {
    let mut spec = Spec::parse(text, "").unwrap();
    for (key, value) in keys {
        spec.set(key, value).unwrap();
    }
    spec
}

fn solve(text: &str, keys: &[(&str, &str)]) -> Result<Answer, Error> {
    spec(text, keys).model()?.solve()
}

/// Every figure of the whole and of each row is within its ± and two of the simulation's half-widths.
fn assert_agrees_with_simulation(keys: &[(&str, &str)]) {
    let keys = [keys, &[("solver.method", "transient")]].concat();
    let solved = solve(DAY, &keys).unwrap();

    let length =
        if solved.series.is_empty() { "simulation.customers" } else { "simulation.replications" };
    let keys = [&keys[..], &[("solver.method", "simulation"), (length, "20000")]].concat();
    let simulated = solve(DAY, &keys).unwrap();

    let all = |answer: &Answer| {
        let of_rows = answer.series.iter().flat_map(|row| row.metrics.clone());
        answer.metrics.iter().cloned().chain(of_rows).collect::<Vec<_>>()
    };
    assert_eq!(all(&solved).len(), all(&simulated).len());

    for (own, truth) in all(&solved).into_iter().zip(all(&simulated)) {
        let allowed = own.error.unwrap() + 2.0 * truth.error.unwrap();
        assert!((own.value - truth.value).abs() <= allowed, "{keys:?}: {own:?} and {truth:?}");
    }
}

#[test]
fn every_metric_agrees_with_the_simulator() {
    let metrics = "['in_system', 'in_queue', 'in_system_sd', 'wait', 'response', 'response_sd', 'slowdown', \
        'throughput', 'utilization', 'p_no_wait', 'p_wait', 'p_block', 'p_abandon', 'wait_p90', \
        'response_p90', 'p_wait_over(0.3)', 'service_level(0.3)', 'p_at_least(9)', 'p(7)']";
    let rules: [&[(&str, &str)]; 4] = [
        &[("patience", "{ mean = 2, balk = 0.1 }"), ("time.start_with", "11")],
        &[("queue.capacity", "14"), ("time.volume_cv", "0.2")],
        &[("service.law", "lognormal"), ("service.cv", "2")],
        &[("service.law", "gamma"), ("service.cv", "0.4"), ("patience.mean", "1")],
    ];

    for rules in rules {
        assert_agrees_with_simulation(&[&SPAN[..], rules, &[("output.metrics", metrics)]].concat());
    }
}

#[test]
fn the_hardest_laws_are_within_their_errors() {
    let metrics = ("output.metrics", "['wait', 'p_wait', 'throughput', 'in_system']");
    let rules: [&[(&str, &str)]; 3] = [
        &[("service.cv", "4")],
        &[("service.law", "gamma"), ("service.cv", "0.15"), ("time.start_with", "30")],
        &[("service.cv", "2"), ("time.start_with", "200"), ("arrivals.rate", "0.02")],
    ];

    for rules in rules {
        assert_agrees_with_simulation(&[&SPAN[..], rules, &[metrics]].concat());
    }
}

#[test]
fn interruptions_count_as_waits() {
    let metrics =
        "['wait', 'p_wait', 'in_queue', 'response', 'service_level(0.3)', 'p_wait_over(0.3)']";
    let keys = [("queue.schedule.at_end", "interrupt"), ("output.metrics", metrics)];

    assert_agrees_with_simulation(&[&SPAN[..], &keys].concat());
    assert!(
        !solve(DAY, &[&SPAN[..], &keys, &[("solver.method", "transient")]].concat()).unwrap().exact
    );
    assert!(solve(DAY, &[&SPAN[..], &keys[..1]].concat()).unwrap().exact);
}

#[test]
fn the_long_run_of_a_schedule_is_solved() {
    let answer = solve(DAY, &[]).unwrap();
    let value = |name| answer.figure(name).unwrap().value;

    assert_eq!(answer.method, Method::Transient);
    assert!(answer.exact);
    assert!((value("throughput") - 29.0 / 4.0).abs() < 1e-7);
    assert!((value("in_system") - value("throughput") * value("response")).abs() < 1e-6);
    assert!(value("wait_p99") > value("wait_p95"));

    assert_agrees_with_simulation(&[]);
    assert_agrees_with_simulation(&[("arrivals.schedule.length", "3"), ("service.cv", "1.5")]);
}

#[test]
fn a_schedule_that_changes_nothing_gives_erlangs_figures() {
    let steady = "queue.servers = 14\narrivals.rate = 10\nservice.mean = 1\npatience.mean = 3";
    let erlang = solve(steady, &[]).unwrap();

    for length in ["1e-3", "1", "1e4"] {
        let schedule = format!("{{ length = {length}, factor = [1, 1] }}");
        let answer = solve(steady, &[("arrivals.schedule", &schedule)]).unwrap();

        for name in ["wait", "p_wait", "p_abandon", "in_system"] {
            let ratio = answer.figure(name).unwrap().value / erlang.figure(name).unwrap().value;
            assert!((ratio - 1.0).abs() < 1e-5, "{length} {name} {ratio}");
        }
    }
}

#[test]
fn what_the_solver_would_ignore_is_simulated() {
    let beyond = [
        ("arrivals.cv", "2"),
        ("arrivals.batch", "2"),
        ("patience", "{ mean = 1, cv = 0.3 }"),
        ("queue.discipline", "lcfs"),
        ("service.speed", "{ at = [0, 10], factor = [1, 2] }"),
        ("output.metrics", "stretch"),
    ];

    for key in beyond {
        let keys = [SPAN[0], key, ("simulation.replications", "20")];
        assert_eq!(solve(DAY, &keys).unwrap().method, Method::Simulation, "{key:?}");

        let by_name = solve(DAY, &[&keys[..], &[("solver.method", "transient")]].concat());
        assert_eq!(by_name.unwrap_err().kind(), ErrorKind::Uncovered, "{key:?}");
    }
}

#[test]
fn a_backlog_of_equal_jobs_is_simulated() {
    let keys = [SPAN[0], ("service.cv", "0"), ("simulation.replications", "20")];
    assert_eq!(solve(DAY, &keys).unwrap().method, Method::Transient);

    let with_backlog = [&keys[..], &[("time.start_with", "30")]].concat();
    assert_eq!(solve(DAY, &with_backlog).unwrap().method, Method::Simulation);
}

#[test]
fn an_overloaded_schedule_has_a_day_but_no_long_run() {
    let overloaded = ("arrivals.rate", "3");

    assert_eq!(solve(DAY, &[overloaded]).unwrap_err().kind(), ErrorKind::Unstable);
    assert!(solve(DAY, &[overloaded, SPAN[0]]).unwrap().exact);
}
