use super::*;

fn keda(target: f64) -> Keda {
    let mut hpa = hpa(Signal::Present, target);
    hpa.behavior.is_absent = true;

    Keda { hpa, goes_to_zero: true, polling: 30.0, cooldown: 300.0, activation: 0.0 }
}

#[test]
fn thirty_messages_at_ten_each_take_three_replicas_after_a_poll_and_a_look() {
    let sizes = Bench::from(0).run(&keda(10.0), 200, |second| if second < 40 { 0 } else { 30 });

    assert_eq!(sizes.changes(), [(60, 1), (75, 3)]);
}

#[test]
fn a_target_for_the_whole_fleet_multiplies_the_replicas() {
    let mut keda = keda(5.0);
    keda.hpa.behavior.is_absent = false;
    keda.hpa.behavior.up.limits = vec![pods(100, 15.0)];
    assert_eq!(Bench::from(3).run(&keda, 15, |_| 20).last(), 4);

    keda.hpa.goal.is_per_replica = false;
    assert_eq!(Bench::from(3).run(&keda, 15, |_| 20).last(), 12);
}

#[test]
fn the_activation_overrules_the_target() {
    let keda = Keda { activation: 50.0, ..keda(10.0) };

    assert_eq!(Bench::from(4).run(&keda, 900, |_| 40).changes(), [(300, 0)]);
    assert_eq!(Bench::from(0).run(&keda, 900, |_| 50).changes(), []);
    assert_eq!(Bench::from(0).run(&keda, 900, |_| 51).last(), 6);
}

#[test]
fn the_cool_down_runs_from_the_last_active_poll() {
    let keda = Keda { cooldown: 600.0, ..keda(10.0) };
    let sizes = Bench::from(3).run(&keda, 900, |second| if second < 110 { 30 } else { 0 });

    assert_eq!(sizes.changes(), [(105 + 300, 1), (90 + 600, 0)]);
}

#[test]
fn it_wakes_to_its_least_and_keeps_that_unless_it_goes_to_zero() {
    let mut keda = keda(10.0);
    keda.hpa.min = 3;
    let brief = |second| u32::from(second == 30);
    assert_eq!(Bench::from(0).run(&keda, 900, brief).changes(), [(30, 3), (330, 0)]);

    keda.goes_to_zero = false;
    assert_eq!(Bench::from(3).run(&keda, 900, brief).changes(), []);
}

#[test]
fn a_queue_that_hides_those_in_service_lets_a_busy_fleet_stop() {
    let mut keda = keda(10.0);
    assert_eq!(Bench::from(1).run(&keda, 400, |_| 8).changes(), []);

    keda.hpa.goal.signal = Signal::Waiting;
    assert_eq!(Bench::from(1).run(&keda, 400, |_| 8).changes(), [(300, 0), (330, 1)]);
}
