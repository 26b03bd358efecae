use super::*;

fn knative(aim: f64) -> Knative {
    Knative {
        min: 0,
        max: 1000,
        period: 2.0,
        signal: Signal::Present,
        aim,
        stable_window: 60.0,
        panic_window: 6.0,
        panic_threshold: 2.0,
        up_rate: 1000.0,
        down_rate: 2.0,
        down_delay: 0.0,
        linger: 30.0,
        least_active: 1,
    }
}

fn step(at: usize, before: u32, after: u32) -> impl Fn(usize) -> u32 {
    move |second| if second < at { before } else { after }
}

#[test]
fn fifty_requests_at_a_target_of_ten_take_five_replicas() {
    for signal in [Signal::Present, Signal::Rate] {
        assert_eq!(Bench::from(1).run(&Knative { signal, ..knative(10.0) }, 300, |_| 50).last(), 5);
    }
}

#[test]
fn a_second_replica_comes_past_seven_requests_at_seventy_percent_of_ten() {
    let size_at = |load| Bench::from(1).run(&knative(10.0 * 0.7), 300, |_| load).last();

    assert_eq!([7, 8].map(size_at), [1, 2]);
}

#[test]
fn a_small_step_is_followed_over_the_stable_window_and_a_large_one_in_panic() {
    let after = |load| Bench::from(4).run(&knative(10.0), 300, step(100, 40, load)).changes();

    assert_eq!(after(70), [(102, 5), (122, 6), (142, 7)]);
    assert_eq!(after(160), [(102, 8), (104, 12), (106, 16)]);
}

#[test]
fn no_replica_goes_until_a_window_after_the_panic_and_then_half_at_a_time() {
    let spike = |second| if (100..102).contains(&second) { 460 } else { 10 };
    let sizes = Bench::from(1).run(&knative(10.0), 300, spike);

    assert_eq!(sizes.changes(), [(102, 16), (162, 8), (164, 4), (166, 2), (168, 1)]);
}

#[test]
fn the_rate_up_is_of_the_ready_replicas() {
    let knative = Knative { up_rate: 2.0, ..knative(10.0) };
    let sizes = Bench { startup: 10, ..Bench::from(1) }.run(&knative, 60, |_| 80);

    assert_eq!(sizes.changes(), [(2, 2), (12, 4), (22, 8)]);
}

#[test]
fn it_wakes_at_once_and_stops_after_a_quiet_window_and_its_grace() {
    let twice = |second| u32::from([101, 501].contains(&second));
    let sizes = Bench::from(0).run(&knative(10.0), 700, twice);

    // Its looks are 2 s apart, and the window of the second after the request ends 62 s after that.
    assert_eq!(sizes.changes(), [(101, 1), (101 + 62 + 30, 0), (501, 1), (501 + 62 + 30, 0)]);
}

#[test]
fn the_last_replica_is_not_stopped_while_it_starts() {
    let bench = Bench { startup: 200, ..Bench::from(0) };
    let sizes = bench.run(&knative(10.0), 500, |second| u32::from(second == 10));

    assert_eq!(sizes.changes(), [(10, 1), (10 + 200 + 60 + 30, 0)]);
}

#[test]
fn a_delay_moves_every_step_down_by_its_length() {
    let changes = |down_delay| {
        let knative = Knative { min: 1, down_rate: 10.0, down_delay, ..knative(10.0) };
        Bench::from(5).run(&knative, 1200, step(100, 50, 10)).changes()
    };

    // The window holds the looks of 900 s, the present one among them.
    let delayed: Vec<_> = changes(0.0).into_iter().map(|(at, size)| (at + 898, size)).collect();
    assert_eq!(delayed.len(), 4);
    assert_eq!(changes(900.0), delayed);
}

#[test]
fn any_traffic_has_the_activation_scale() {
    let knative = Knative { least_active: 5, ..knative(10.0) };
    let sizes = Bench::from(0).run(&knative, 300, step(10, 0, 1));

    assert_eq!(sizes.changes(), [(10, 5)]);
}
