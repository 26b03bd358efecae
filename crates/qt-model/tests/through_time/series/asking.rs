//! The keys of `[time]`: the rows that they give, and what they are refused with.

use qt_model::trace::Log;
use qt_model::{Answer, Method, Model};

use crate::common::{OPEN_NETWORK, assert_says, over, size, solve, spec, value};

const QUEUE: &str = "M/M/2 arrivals.rate=1 service.mean=1 simulation.replications=50";

fn solved(words: &str) -> Answer {
    solve(&spec(&format!("{QUEUE} {words}"))).unwrap()
}

fn ends(answer: &Answer) -> Vec<f64> {
    answer.series.iter().map(|row| row.to).collect()
}

#[test]
fn rows_are_cut_as_asked_or_else_into_round_lengths() {
    assert_eq!(ends(&solved("time.until=0.35 time.every=0.1")), [0.1, 0.2, 0.3, 0.35]);
    assert_eq!(ends(&solved("time.until=0.3 time.every=0.1")), [0.1, 0.2, 0.3]);
    assert_eq!(ends(&solved("time.until=2 time.every=5")), [2.0]);
    assert_eq!(ends(&solved("time.at=2 time.every=1")), [1.0, 2.0]);
    assert_eq!(ends(&solved("time.until=50"))[..2], [5.0, 10.0]);
    assert!(solved("time.at=0").series.is_empty());

    let day = solved("arrivals.rate=1/h service.mean=1h time.until=1d");
    assert_eq!(day.series.len(), 24);

    let morning = solved("arrivals.rate=1/h service.mean=1h time.until=08:30 time.every=8h");
    assert_eq!(ends(&morning), [8.0 * 3600.0, 8.5 * 3600.0]);

    let round = solved("arrivals.schedule.length=2 arrivals.schedule.factor=[1,2] time.every=1");
    assert_eq!(ends(&round), [1.0, 2.0, 3.0, 4.0]);
}

#[test]
fn json_has_the_rows_with_only_the_metrics_that_were_named() {
    let json = solved("time.until=2 time.every=1 output.metrics=['p_wait']").to_json();
    let row = json["series"][1].as_object().unwrap();

    assert_eq!(Vec::from_iter(row.keys()), ["from", "to", "metrics"]);
    assert_eq!(Vec::from_iter(row["metrics"].as_object().unwrap().keys()), ["p_wait"]);
}

/// The line of 98 drains at 2 − 1 in each unit of time, or at 2 with no arrivals.
#[test]
fn a_backlog_is_followed_until_it_has_cleared() {
    for (arrivals, mean) in [("arrivals.rate=1", 98.0), ("arrivals.rate=0", 49.0)] {
        let answer = solved(&format!("{arrivals} time.start_with=100 simulation.replications=400"));
        let clearing = answer.clearing.unwrap();
        let end = answer.series.last().unwrap().to;

        assert!((clearing.median.unwrap().value / mean - 1.0).abs() < 0.05);
        assert!((1.0..2.0).contains(&(end / clearing.p95.unwrap().value)));
        assert_says(&answer.notes, "--until sets another end");
    }
}

#[test]
fn what_cannot_be_heeded_is_refused_with_its_fix() {
    let cases = [
        ("time.volume_cv=0.1", "give --until"),
        ("time.volume_cv=2 time.until=1", "from 0 to 1"),
        ("time.every=1", "give --until"),
        ("time.until=1e6 time.every=1", "lengthen --every"),
        ("time.until=0", "above 0"),
        ("time.until=1h", "unit"),
        ("time.start_with=9 queue.capacity=5", "raise the capacity"),
        ("time.start_with=9 arrivals.rate=3", "add servers"),
        ("time.start_with=1e9", "from 0 to 1000000"),
        ("time.start_with=9 arrivals.rate=0 output.metrics=['wait']", "nobody does"),
        ("time.until=1 queue.servers=2.5", "whole number"),
    ];
    for (words, fix) in cases {
        let keys = format!("queue.servers=2 arrivals.rate=1 service.mean=1 {words}");
        let message = solve(&spec(&keys)).unwrap_err().to_string();
        assert!(message.contains(fix), "{words}: {message}");
    }

    let network = solve(&over(OPEN_NETWORK, "time.until=5")).unwrap_err();
    assert!(network.to_string().contains("not a network"));

    let long_run = size(&spec(&format!("{QUEUE} size.targets=p_wait<=5% time.volume_cv=0.1")));
    assert!(long_run.unwrap_err().to_string().contains("give --until"));
}

/// With c servers, a backlog of 20 jobs of length 1 has `20 − 3c` present at time 3.5.
#[test]
fn a_size_may_be_for_an_instant() {
    let answer = size(&spec(
        "service.mean=1 service.cv=0 time.start_with=20 time.at=3.5 size.targets=in_system<=6 \
         solver.method=simulation simulation.replications=20",
    ))
    .unwrap();

    assert_eq!(answer.sizing.as_ref().unwrap().value, 5.0);
    assert_eq!(value(&answer, "in_system"), 5.0);
}

/// One server takes the three at 0, 2 and 5, until 3, 6 and 7.
#[test]
fn a_log_is_replayed_in_rows() {
    let log = Log::from_slices(&[0.0, 2.0, 5.0], &[3.0, 3.0, 1.0]).unwrap();
    let builder =
        Model::builder().log(log).servers(1).set("time.every", "2").set("time.until", "8");

    let answer = builder.build().unwrap().solve().unwrap();
    let each = |name| Vec::from_iter(answer.series.iter().map(|row| Some(row.figure(name)?.value)));

    assert!(answer.exact && answer.method == Method::Replay);
    assert_eq!(each("wait_p99"), [Some(0.0), Some(1.0), Some(1.0), None]);
    assert_eq!(each("in_system"), [1.0, 1.5, 1.5, 0.5].map(Some));
    assert_eq!(each("throughput"), [0.0, 0.5, 0.0, 1.0].map(Some));
}

#[test]
fn a_comparison_has_the_solver_over_the_simulations_own_rows() {
    let model = spec(&format!("{QUEUE} time.start_with=10")).model().unwrap();
    let comparison = model.compare().unwrap();
    let [simulation, solver] = comparison.methods() else { panic!("not two methods") };

    assert_eq!(solver.answer.method, Method::Transient);
    assert_eq!(ends(&solver.answer), ends(&simulation.answer));
}
