//! The autoscalers of Kubernetes, KEDA and Knative, from their keys to their figures.

use qt_model::{Answer, ErrorKind};

use super::checks::{assert_covers, assert_is, on_log, simulated};
use crate::common::{assert_says, erlang_c, solve, spec, value};

/// So many requests come at once, and each takes this long.
fn burst(words: &str, count: usize, duration: f64) -> Answer {
    let arrivals: Vec<f64> = (0..count).map(|number| number as f64 * 1e-9).collect();
    let words = format!("output.costs=false {words}");

    solve(&on_log(&words, &arrivals, &vec![duration; count])).unwrap()
}

fn of_autoscaler(words: &str) -> String {
    words.split(' ').map(|word| format!("autoscaler.{word} ")).collect()
}

fn replica_seconds(answer: &Answer) -> f64 {
    (3600.0 * value(answer, "replica_hours")).round()
}

#[test]
fn an_autoscaler_with_no_room_to_move_is_a_plain_queue() {
    for kind in ["hpa", "keda", "knative"] {
        let bounds = format!("autoscaler.kind={kind} autoscaler.min=2 autoscaler.max=2");
        let words = "arrivals.rate=3/s service.mean=1s fleet.slots=2 output.costs=false";

        assert_covers(&simulated(&format!("{bounds} {words}"), 30_000), "wait", erlang_c(4, 3.0));
    }
}

#[test]
fn steady_traffic_gets_the_replicas_that_its_target_asks_for() {
    let steady = "arrivals.rate=41/s arrivals.law=deterministic service.mean=1s service.law=deterministic \
                  fleet.slots=10 output.costs=false simulation.replications=2";
    let replicas = |words: &str| value(&simulated(&format!("{steady} {words}"), 5000), "replicas");

    for (words, needed) in [
        ("kind=hpa tolerance=0 target=50%", 9.0),
        ("kind=hpa tolerance=0 target=0.5", 9.0),
        ("kind=hpa tolerance=0 metric=rate target=360/min", 7.0),
        ("kind=keda tolerance=0 target=3.8", 11.0),
        ("kind=knative target=50%", 9.0),
        ("kind=knative", 6.0),
        ("kind=knative target=8", 8.0),
        ("kind=knative target=8 utilization=100%", 6.0),
    ] {
        let replicas = replicas(&of_autoscaler(words));
        assert!((replicas - needed).abs() < 1e-6, "{words}: {replicas}");
    }
}

#[test]
fn an_hpa_climbs_by_its_ratio_and_the_waits_follow() {
    let words = "autoscaler.kind=hpa autoscaler.target=50% fleet.startup=30s time.until=200s";
    let answer = burst(words, 8, 1000.0);

    // It orders 1, 2 and 4 more at 15, 60 and 105 s, and another 8 at 150 s.
    assert_is(&answer, "wait", (45.0 + 2.0 * 90.0 + 4.0 * 135.0) / 8.0);
    assert_eq!(replica_seconds(&answer), 200.0 + 185.0 + 2.0 * 140.0 + 4.0 * 95.0 + 8.0 * 50.0);
}

#[test]
fn keda_wakes_at_its_next_poll_and_sleeps_after_its_cool_down() {
    let words = "autoscaler.kind=keda autoscaler.cooldown=2min fleet.startup=5s time.until=10min";
    let answer = burst(words, 1, 10.0);

    assert_is(&answer, "wait", 30.0 + 5.0);
    assert_is(&answer, "p_cold", 1.0);
    assert_eq!(replica_seconds(&answer), 120.0);
}

#[test]
fn knative_wakes_at_once_and_sleeps_after_a_window_and_its_grace() {
    let words = "autoscaler.kind=knative fleet.slots=10 fleet.startup=4s time.until=10min";
    let answer = burst(words, 1, 6.0);

    assert_is(&answer, "wait", 4.0);
    assert_eq!(replica_seconds(&answer), 4.0 + 6.0 + 60.0 + 30.0);
}

#[test]
fn requests_below_the_activation_are_not_left_waiting_in_silence() {
    let answer = burst("autoscaler.kind=keda autoscaler.activation=5 time.until=1min", 2, 1.0);

    assert_says(&answer.warnings, "started no replica");
}

#[test]
fn what_was_assumed_is_stated() {
    let said = |words: &str| {
        let traffic = "arrivals.rate=1 service.mean=1 time.until=60 simulation.replications=2";
        let answer = solve(&spec(&format!("{traffic} output.costs=false {words}"))).unwrap();
        [answer.notes, answer.warnings].concat()
    };

    assert_says(&said("autoscaler.kind=hpa"), "target = 80%, min = 1, max = 100");
    assert_says(&said("autoscaler.kind=hpa"), "taken as seconds");
    assert_says(&said("autoscaler.kind=hpa autoscaler.target=95%"), "never adds a replica");
    assert_says(&said("autoscaler.kind=keda"), "count requests in service");
    assert_says(&said("autoscaler.kind=knative autoscaler.target=10"), "70% of its target of 10");
    assert_says(&said("autoscaler.kind=knative autoscaler.target=10"), "has 1 slot");
}

#[test]
fn settings_that_make_no_sense_are_refused_by_name() {
    for (words, said) in [
        ("min=1", "kind is missing"),
        ("kind=hpa min=5 max=4", "autoscaler.min is 5, and autoscaler.max is 4"),
        ("kind=hpa min=0", "never wake"),
        ("kind=hpa period=0", "autoscaler.period is 0"),
        ("kind=hpa period=15", "has a unit"),
        ("kind=hpa target=0", "autoscaler.target is 0"),
        ("kind=hpa target=70", "such as \"70%\""),
        ("kind=hpa metric=present target=70%", "a number of requests"),
        ("kind=hpa metric=rate", "autoscaler.target is missing"),
        ("kind=hpa cooldown=1min", "is for keda"),
        ("kind=hpa up_policies=fast", "4 per 15s"),
        ("kind=hpa up_policies=[]", "from 1 to 100 policies"),
        ("kind=hpa down_window=2h", "autoscaler.down_window"),
        ("kind=hpa behavior=false down_window=1min", "behavior is false"),
        ("kind=hpa tolerance=-1", "autoscaler.tolerance"),
        ("kind=hpa name=web", "there is none"),
        ("kind=keda polling=0s", "autoscaler.polling"),
        ("kind=keda target=0", "autoscaler.target is 0"),
        ("kind=keda target=nan", "autoscaler.target"),
        ("kind=knative target=0", "autoscaler.target is 0"),
        ("kind=knative target=70% utilization=50%", "share of slots already"),
        ("kind=knative metric=waiting", "present or rate"),
        ("kind=knative down_rate=1", "above 1"),
        ("kind=on-demand target=70%", "is for hpa or keda or knative"),
    ] {
        let keys = of_autoscaler(words);
        let model = spec(&format!("arrivals.rate=1/s service.mean=1s {keys}")).model();
        let error = model.expect_err(words);

        assert_eq!(error.kind(), ErrorKind::Input);
        assert!(error.to_string().contains(said), "{words}: {error}");
    }
}
