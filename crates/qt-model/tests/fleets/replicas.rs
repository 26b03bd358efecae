//! Fixed fleets behind each balancer, against the theory of each.

use qt_model::{ErrorKind, Method};

use super::checks::{assert_covers, assert_is, on_log, simulated};
use crate::common::{erlang_c, over, size, size_of, solve, spec, value};

#[test]
fn a_fixed_fleet_with_one_queue_is_solved_as_that_queue() {
    let traffic = "arrivals.rate=10 service.mean=1 service.cv=2 queue.waiting_room=6";
    let queue = solve(&spec(&format!("{traffic} queue.servers=12"))).unwrap();
    let fleet = solve(&spec(&format!("{traffic} fleet.replicas=3 fleet.slots=4"))).unwrap();

    assert_eq!(fleet.method, queue.method);
    assert!(queue.metrics.iter().all(|figure| fleet.metrics.contains(figure)));
    assert_eq!(value(&fleet, "replicas"), 3.0);
}

#[test]
fn at_random_each_replica_is_an_erlang_queue_of_its_own() {
    let words =
        "arrivals.rate=15 service.mean=1 fleet.replicas=5 fleet.slots=4 fleet.balance=random";
    let wait = erlang_c(4, 3.0) / (4.0 - 3.0);

    let solved = solve(&spec(words)).unwrap();
    assert!(solved.exact);
    assert_is(&solved, "wait", wait);
    assert_is(&solved, "in_system", 15.0 * (wait + 1.0));

    let simulated = simulated(words, 60_000);
    assert_covers(&simulated, "wait", wait);
    assert_covers(&simulated, "in_system", 15.0 * (wait + 1.0));
}

#[test]
fn replicas_that_follow_one_schedule_vary_together() {
    let text = "arrivals = { rate = 50, schedule = { length = 50, factor = [0.2, 1.5] } }";
    let words = "service.mean=1 fleet.replicas=100 fleet.balance=random time.until=100";
    let answer = solve(&over(
        text,
        &format!("{words} output.metrics=in_system_sd simulation.replications=8"),
    ));

    // The mean alone moves from 11 to well over 200.
    assert!(value(&answer.unwrap(), "in_system_sd") > 100.0);
}

#[test]
fn round_robin_gives_each_replica_erlang_gaps_and_its_own_room() {
    let one = solve(&spec("E4/M/2/5 arrivals.rate=1.8 service.mean=1")).unwrap();
    let fleet = "fleet.replicas=4 fleet.slots=2 fleet.balance=round-robin queue.capacity=5";
    let four = simulated(&format!("{fleet} arrivals.rate=7.2 service.mean=1"), 40_000);

    for metric in ["wait", "p_wait", "p_block", "utilization"] {
        assert_covers(&four, metric, value(&one, metric));
    }
}

/// Vvedenskaya, Dobrushin and Karpelevich (1996), and Mitzenmacher (1996): with many replicas, a share
/// of `load^(2^k − 1)` have `k` or more.
#[test]
fn two_choices_come_near_their_known_limit() {
    let load = 0.8_f64;
    let limit = (1..10).map(|k| load.powi((1 << k) - 1)).sum::<f64>() / load;

    let words = "arrivals.load=0.8 service.mean=1 fleet.replicas=500 fleet.balance=two-choices";
    assert_covers(&simulated(words, 150_000), "response", limit);
}

/// The chain of two queues of which arrivals join the shorter, by repeated steps until it settles.
fn mean_in_two_shortest_queues(rate: f64) -> f64 {
    const MOST: usize = 16;
    let mut law = [[0.0; MOST + 1]; MOST + 1];
    law[0][0] = 1.0;

    for _ in 0..1000 {
        let mut next = [[0.0; MOST + 1]; MOST + 1];
        for (one, other) in (0..=MOST).flat_map(|one| (0..=MOST).map(move |other| (one, other))) {
            let share = law[one][other] / (rate + 2.0);
            let joined = if one <= other { (one + 1, other) } else { (one, other + 1) };

            next[joined.0.min(MOST)][joined.1] += rate * share;
            next[one.saturating_sub(1)][other] += share;
            next[one][other.saturating_sub(1)] += share;
        }
        law = next;
    }

    let of_row = |(one, row): (usize, &[f64; MOST + 1])| -> f64 {
        row.iter().enumerate().map(|(other, share)| (one + other) as f64 * share).sum()
    };
    law.iter().enumerate().map(of_row).sum()
}

#[test]
fn the_least_busy_of_two_follows_its_markov_chain() {
    let words = "arrivals.rate=1.3 service.mean=1 fleet.replicas=2 fleet.balance=least-busy";

    assert_covers(&simulated(words, 50_000), "in_system", mean_in_two_shortest_queues(1.3));
}

#[test]
fn a_balancer_can_leave_a_request_waiting_beside_an_idle_replica() {
    let wait = |balance: &str| {
        let words = format!("fleet.replicas=2 fleet.balance={balance}");
        value(&solve(&on_log(&words, &[0.0, 1.0, 3.0], &[9.0, 1.0, 1.0])).unwrap(), "wait")
    };

    // In turn, the third goes to the first replica, and waits from 3 until 9.
    assert_eq!([wait("shared"), wait("least-busy"), wait("round-robin")], [0.0, 0.0, 2.0]);
}

#[test]
fn every_kind_of_fleet_keeps_littles_law_and_ignores_the_unit_of_time() {
    let kinds = [
        "fleet.replicas=3 fleet.balance=two-choices",
        "fleet.replicas=3 fleet.balance=least-busy queue.capacity=3 queue.discipline=lcfs",
        "autoscaler.kind=on-demand autoscaler.max=4 autoscaler.keep_alive=3T fleet.startup=2T",
        "fleet.replicas=2 client.timeout=2T client.attempts=3 client.backoff=1T client.cancel=true",
        "fleet.replicas=2 fleet.balance=random patience.mean=1T patience.balk=0.2 arrivals.batch=2",
    ];

    for kind in kinds {
        let words =
            format!("{kind} fleet.slots=2 arrivals.mean=0.25T service.mean=1T service.cv=1.5");
        let [slow, fast] = ["s", "ms"].map(|unit| simulated(&words.replace('T', unit), 10_000));

        let sent =
            value(&slow, "in_system") / value(&slow, "response") / (1.0 - value(&slow, "p_block"));
        let attempts = slow.figure("attempts").map_or(1.0, |it| it.value);
        let requests = if kind.contains("batch") { 8.0 } else { 4.0 };
        assert!((sent / attempts / requests - 1.0).abs() < 0.02, "{kind}: {sent}");

        let shares = ["p_no_wait", "p_wait", "p_block"].map(|share| value(&slow, share));
        assert!((shares.iter().sum::<f64>() - 1.0).abs() < 1e-12, "{kind}");

        assert_is(&fast, "wait", value(&slow, "wait") / 1000.0);
        assert_is(&fast, "replicas", value(&slow, "replicas"));
    }
}

#[test]
fn the_least_replicas_are_those_that_erlangs_formula_asks_for() {
    let traffic = "arrivals.rate=50 service.mean=1 fleet.slots=4 size.targets=p_wait<=5%";

    let shared = (13..).find(|&replicas| erlang_c(4 * replicas, 50.0) <= 0.05).unwrap();
    assert_eq!(size_of(&spec(traffic)), shared as f64);

    let apart = (13..).find(|&replicas| erlang_c(4, 50.0 / f64::from(replicas)) <= 0.05).unwrap();
    assert_eq!(size_of(&spec(&format!("{traffic} fleet.balance=random"))), f64::from(apart));
}

#[test]
fn a_log_is_sized_by_its_replay_and_an_impossible_target_is_refused() {
    let words = "fleet.balance=round-robin size.vary=replicas";
    let with = |target: &str| {
        size(&on_log(&format!("{words} size.targets={target}"), &[0.0, 1.0, 3.0], &[9.0, 1.0, 1.0]))
    };

    let answer = with("wait<=0s").unwrap();
    assert_eq!((answer.method, answer.sizing.unwrap().value), (Method::Replay, 3.0));
    assert_eq!(with("response<=1s").unwrap_err().kind(), ErrorKind::NoAnswer);
}

#[test]
fn the_headroom_and_the_greatest_rate_are_those_of_one_server_each() {
    // Behind a random balancer each replica is M/M/1, whose response is 2 at a rate of a half.
    let fleet = "service.mean=1 fleet.balance=random size.targets=response<=2";

    let sizing = size(&spec(&format!("{fleet} arrivals.rate=4.2"))).unwrap().sizing.unwrap();
    assert_eq!(sizing.value, 9.0);
    assert!((sizing.headroom.unwrap() - (4.5 / 4.2 - 1.0)).abs() < 0.003);

    let rate = size_of(&spec(&format!("{fleet} fleet.replicas=9 size.vary=arrival-rate")));
    assert!((4.48..=4.5).contains(&rate), "{rate}");
}

#[test]
fn no_fleet_spares_random_traffic_every_wait() {
    let why = size(&spec("arrivals.rate=5 service.mean=1 fleet.slots=2 size.targets=p_wait<=0"))
        .unwrap_err();

    assert!(why.to_string().contains("only come near it"), "{why}");
}

#[test]
fn settings_that_make_no_sense_are_refused_with_their_key() {
    let faults = [
        ("fleet.replicas=0", "fleet.replicas is 0"),
        ("fleet.slots=2", "the number of replicas is missing"),
        ("fleet.replicas=2 queue.servers=2", "queue.servers does not go with a fleet"),
        ("fleet.replicas=1 fleet.balance=least-busy client.timeout=0", "client.timeout is 0"),
        ("queue.servers=9 client.attempts=0", "client.attempts is 0"),
        ("queue.servers=9 client.cancel=true", "give client.timeout"),
        ("queue.servers=9 output.metrics=p_fail", "p_fail is a figure of a model with [client]"),
        ("fleet.replicas=9 output.metrics=replica_hours", "is of a stretch of time"),
        ("fleet.replicas=2 fleet.slots=2 fleet.balance=round-robin", "takes 3 replicas of 2 slots"),
        ("autoscaler.kind=on-demand autoscaler.max=4", "there are at most 4"),
        ("fleet.replicas=9 fleet.balance=two-choices queue.discipline=ps", "queue.discipline"),
        ("fleet.replicas=9 fleet.balance=two-choices solver.method=chain", "remove --method"),
        ("fleet.replicas=9 fleet.balance=two-choices time.until=1e12", "shorten the run"),
    ];

    for (words, expected) in faults {
        let why = solve(&spec(&format!("arrivals.rate=5 service.mean=1 {words}"))).unwrap_err();
        assert!(why.to_string().contains(expected), "{words}: {why}");
    }
}
