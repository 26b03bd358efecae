//! Replicas that start on demand, and the costs beside an autoscaler's.

use super::checks::{assert_covers, assert_is, on_log, simulated};
use crate::common::{erlang_c, solve, spec, value};

const ON_DEMAND: &str = "autoscaler.kind=on-demand output.costs=false";

/// The example of Mahmoudi and Khazaei, "SimFaaS" (2021).
#[test]
fn the_published_function_has_its_instances_and_its_cold_starts() {
    let words =
        "arrivals.rate=0.9/s service.mean=1.991s fleet.startup=0.253s autoscaler.keep_alive=600s";
    let answer = simulated(&format!("{ON_DEMAND} {words}"), 150_000);

    assert!((value(&answer, "replicas") - 7.7).abs() < 0.05);
    assert!((value(&answer, "p_cold") - 0.0014).abs() < 0.0001);
}

#[test]
fn with_no_keep_alive_every_request_has_a_replica_of_its_own() {
    let words = "arrivals.rate=3 service.mean=2 fleet.startup.mean=1 autoscaler.keep_alive=0";
    let answer = simulated(&format!("{ON_DEMAND} {words}"), 20_000);

    // M/G/∞, whose service is the start and the work together.
    assert_covers(&answer, "replicas", 3.0 * (1.0 + 2.0));
    assert_covers(&answer, "wait", 1.0);
    assert_eq!(value(&answer, "p_cold"), 1.0);
}

#[test]
fn replicas_that_start_at_once_are_as_good_as_their_most() {
    let words = "arrivals.rate=3 service.mean=1 autoscaler.max=4 autoscaler.keep_alive=0.5";
    let answer = simulated(&format!("{ON_DEMAND} {words}"), 50_000);
    assert_covers(&answer, "wait", erlang_c(4, 3.0));

    // Erlang's loss formula for 4 servers at 3 erlangs is 27 / 131.
    let answer = simulated(&format!("{ON_DEMAND} {words} queue.waiting_room=0"), 20_000);
    assert_covers(&answer, "p_block", 27.0 / 131.0);
}

#[test]
fn runners_that_serve_one_job_each_are_servers_that_start_for_every_job() {
    let words = "arrivals.rate=1 service.mean=1 fleet.startup.mean=1 autoscaler.max=3";
    let answer = simulated(&format!("{ON_DEMAND} {words} autoscaler.reuse=false"), 30_000);
    let queue = solve(&spec("M/E2/3 arrivals.rate=1 service.mean=2")).unwrap();

    assert_covers(&answer, "response", value(&queue, "response"));
    assert_eq!(value(&answer, "p_cold"), 1.0);
}

#[test]
fn a_log_costs_until_its_work_is_done() {
    for fleet in ["fleet.replicas=2", "fleet.replicas=2 fleet.balance=round-robin"] {
        let answer = solve(&on_log(fleet, &[0.0, 1.0], &[3600.0, 1800.0])).unwrap();

        assert_is(&answer, "replica_hours", 2.0);
        assert_is(&answer, "utilization", 0.75);
        assert_is(&answer, "throughput", 2.0 / 3600.0);
    }
}

#[test]
fn a_request_waits_for_its_own_start_unless_it_may_take_the_first_free_replica() {
    let replay = |more: &str| {
        let words = format!(
            "{ON_DEMAND} fleet.startup=10s autoscaler.keep_alive=30s time.until=100s {more}"
        );
        solve(&on_log(&words, &[0.0, 11.0], &[2.0, 2.0])).unwrap()
    };

    // The first replica lives from 0 to 12 + 30, and the second from 11 to 23 + 30.
    let reserved = replay("");
    assert_is(&reserved, "wait", 10.0);
    assert_is(&reserved, "replica_hours", (42.0 + 42.0) / 3600.0);
    assert_is(&reserved, "replicas_max", 2.0);

    // The second request takes the first replica at 12, and the second replica idles from 21.
    let free = replay("autoscaler.reserve=false");
    assert_is(&free, "wait", (10.0 + 1.0) / 2.0);
    assert_is(&free, "p_cold", 0.5);
    assert_is(&free, "replica_hours", (44.0 + 40.0) / 3600.0);

    // A warm pool of two has a replica for each.
    assert_eq!(value(&replay("autoscaler.spare=2"), "wait"), 0.0);
}

#[test]
fn an_autoscaler_stands_beside_the_least_fixed_fleet_and_hindsight() {
    // Each takes 19 s. For two hours one comes every 10 s, and then every 5 s.
    let calm = (0..720).map(|count| 10.0 * f64::from(count));
    let busy = (0..1440).map(|count| 7200.0 + 5.0 * f64::from(count));
    let arrivals: Vec<f64> = calm.chain(busy).collect();

    let words = "autoscaler.kind=on-demand time.until=4h size.targets=wait<=0.1s";
    let json = solve(&on_log(words, &arrivals, &[19.0; 2160])).unwrap().to_json();

    assert_eq!(json["costs"]["fixed_replicas"], 4);
    assert_eq!(json["costs"]["fixed_replica_hours"], 4.0 * 4.0);
    assert_eq!(json["costs"]["hindsight_replica_hours"], 2.0 * 2.0 + 2.0 * 4.0);
}
