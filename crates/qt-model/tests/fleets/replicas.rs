//! Fixed fleets behind each balancer, against the theory of each.

use crate::common::{solve, spec};

#[test]
fn a_fixed_fleet_with_one_queue_is_solved_as_that_queue() {
    let traffic = "arrivals.rate=10 service.mean=1 service.cv=2 queue.waiting_room=6";
    let queue = solve(&spec(&format!("{traffic} queue.servers=12"))).unwrap();
    let fleet = solve(&spec(&format!("{traffic} fleet.replicas=3 fleet.slots=4"))).unwrap();

    assert_eq!(fleet.method, queue.method);
    assert!(queue.metrics.iter().all(|figure| fleet.metrics.contains(figure)));
    assert_eq!(fleet.figure("replicas").unwrap().value, 3.0);
}
