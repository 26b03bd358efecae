//! Networks and the operational laws, against the textbooks.

use approx::assert_relative_eq;
use qt_analytic::Markov;
use qt_analytic::network::{Bounds, Node, Solution, closed, open, visits};
use qt_analytic::operational::{Quantity, Quantity::*, derive};

/// Stations of one server each.
fn single(services: &[f64], visits: &[f64]) -> Vec<Node> {
    services
        .iter()
        .zip(visits)
        .map(|(&service_mean, &visits)| Node::new(Some(1), service_mean, visits))
        .collect()
}

fn present(solution: &Solution) -> Vec<f64> {
    solution.stations.iter().map(|station| station.in_system).collect()
}

#[test]
fn jain_1991_page_577() {
    let nodes = single(&[0.125, 0.3, 0.2], &[16.0, 10.0, 5.0]);
    let solution = closed(&nodes, 20, 4.0).unwrap();
    assert_relative_eq!(&present(&solution)[..], &[1.991, 16.177, 0.5][..], epsilon = 5e-4);

    let bounds = Bounds::new(&nodes).unwrap();
    assert_eq!((bounds.bottleneck, bounds.closed(20, 4.0)), (Some(1), (1.0 / 3.0, 56.0)));
}

#[test]
fn bolch_example_8_3() {
    let solution = closed(&single(&[0.02, 0.2, 0.4, 0.6], &[1.0, 0.4, 0.2, 0.1]), 6, 0.0).unwrap();
    assert_relative_eq!(solution.whole.throughput, 9.920, epsilon = 5e-4);
    assert_relative_eq!(&present(&solution)[..], &[0.244, 2.261, 2.261, 1.234][..], epsilon = 5e-4);
}

#[test]
fn bolch_example_7_4() {
    let routes = [vec![(1, 0.5), (2, 0.5)], vec![(0, 1.0)], vec![(0, 0.6)], vec![(0, 1.0)]];
    let nodes = single(&[0.04, 0.03, 0.06, 0.05], &visits(&[0.0, 0.0, 0.0, 1.0], &routes).unwrap());
    let solution = open(&nodes, 4.0).unwrap();
    assert_relative_eq!(&present(&solution)[..], &[4.0, 0.429, 1.5, 0.25][..], epsilon = 5e-4);

    let overloaded = open(&nodes, 5.0).unwrap_err();
    assert!(overloaded.to_string().starts_with("at station 0, no steady state"));

    let trapped = visits(&[1.0, 0.0], &[vec![(1, 0.5)], vec![(1, 1.0)]]).unwrap_err();
    assert!(trapped.to_string().starts_with("at station 1, jobs are trapped"));
}

#[test]
fn thousands_of_users_at_many_servers_are_a_finite_source() {
    let pool = Node::new(Some(200), 0.5, 2.0);
    let source = Markov::new(1.0 / 24.0, 1.0, 200).unwrap().with_population(5000).unwrap();
    let exact = source.figures().unwrap();

    // A station with nearly a server for everyone is as good as thinking.
    let solution = closed(&[pool, Node::new(Some(1500), 4.0, 1.0)], 5000, 20.0).unwrap();
    assert_relative_eq!(solution.stations[0].in_queue, exact.in_queue, max_relative = 1e-10);

    let thinking = 20.0 * solution.whole.throughput;
    assert_relative_eq!(solution.whole.in_system + thinking, 5000.0, max_relative = 1e-11);

    let saturated = closed(&[pool], 3000, 0.0).unwrap();
    assert_relative_eq!(saturated.whole.response, 15.0, max_relative = 1e-12);
}

fn derived(given: &[(Quantity, f64)], wanted: Quantity) -> f64 {
    let derivation = derive(given).unwrap();
    assert_eq!(derivation.contradictions, [""; 0]);
    derivation.steps.iter().find(|step| step.quantity == wanted).unwrap().value
}

#[test]
fn the_operational_laws_give_the_worked_examples() {
    let link = [(ArrivalRate, 3.0), (ServiceTime, 1500.0 * 8.0 / 56e3)];
    assert_relative_eq!(derived(&link, Utilization), 0.643, epsilon = 5e-4);

    for (rate, service, busy, most) in [(50.0, 5e-3, 0.25, 200.0), (100.0, 1e-3, 0.1, 1000.0)] {
        let given = [(Throughput, rate), (ServiceTime, service)];
        assert_eq!((derived(&given, Utilization), derived(&given, MaxThroughput)), (busy, most));
    }
    assert_eq!(derived(&[(Throughput, 100.0), (InSystem, 50.0)], Response), 0.5);

    let counted = [(Time, 60.0), (Completions, 120.0), (BusyTime, 30.0), (Visits, 5.0)];
    assert_eq!(derived(&counted, ServiceTime), 0.05);

    let interactive =
        [(Users, 25.0), (Think, 18.0), (Visits, 20.0), (ServiceTime, 0.025), (Utilization, 0.5)];
    assert_eq!(derived(&interactive, Response), 7.0);
}

#[test]
fn measurements_that_contradict_are_pointed_out() {
    let found = |given: &[(Quantity, f64)]| derive(given).unwrap().contradictions.concat();

    let too_busy = found(&[(Throughput, 50.0), (ServiceTime, 0.005), (Utilization, 0.5)]);
    assert!(too_busy.contains("utilization law"));
    assert!(found(&[(Time, 10.0), (BusyTime, 12.0)]).contains("the utilization is 1.2"));

    let too_slow = found(&[(Users, 10.0), (Think, 20.0), (Throughput, 1.0)]);
    assert!(too_slow.contains("the think time is 20"));

    // A cycle of 10 may miss R + Z by the rounding of measurements, and by no more.
    let with_think =
        |think| found(&[(Users, 10.0), (Throughput, 1.0), (Response, 4.0), (Think, think)]);
    assert_eq!(with_think(6.01), "");
    assert!(with_think(6.1).contains("R + Z is 10.1"));
}
