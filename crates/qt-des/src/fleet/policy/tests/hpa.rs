use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;

use super::*;

/// It wants one replica for each request present, and forgets at once.
fn shrinking_by(limits: Vec<Limit>, select: Select) -> Hpa {
    let mut hpa = hpa(Signal::Present, 1.0);

    hpa.behavior.down = Rules { window: 0.0, tolerance: 0.1, select, limits };
    hpa
}

#[test]
fn twice_the_target_doubles_the_replicas_and_half_of_it_halves_them_after_five_minutes() {
    let hpa = hpa(Signal::Busy, 0.4);

    assert_eq!(Bench::from(4).run(&hpa, 600, |_| 32).changes(), [(15, 8)]);
    assert_eq!(Bench::from(4).run(&hpa, 600, |_| 8).changes(), [(300, 2)]);
}

#[test]
fn a_ratio_within_the_tolerance_changes_nothing() {
    let mut hpa = hpa(Signal::Present, 100.0);
    let size_at = |hpa: &Hpa, each: u32| Bench::from(20).run(hpa, 315, |_| 20 * each).last();
    assert_eq!([89, 90, 110, 111].map(|each| size_at(&hpa, each)), [18, 20, 20, 23]);

    // With 5% on the way up, a target of 100 is left alone up to 105.
    hpa.behavior.up.tolerance = 0.05;
    assert_eq!([90, 105, 106].map(|each| size_at(&hpa, each)), [20, 20, 22]);
}

#[test]
fn a_utilisation_is_cut_down_to_whole_percent() {
    let bench = Bench { slots: 100, ..Bench::from(10) };
    let size_at = |busy| bench.run(&hpa(Signal::Busy, 0.5), 15, |_| busy).last();

    assert_eq!([559, 560].map(size_at), [10, 12]);
}

#[test]
fn eighty_replicas_go_by_a_tenth_down_to_forty_and_then_by_four() {
    let hpa = shrinking_by(vec![pods(4, 60.0), percent(10, 60.0)], Select::Max);
    let sizes = [72, 64, 57, 51, 45, 40, 36, 32, 28, 24, 20, 16, 12, 10];

    let expected: Vec<_> = (15..).step_by(60).zip(sizes).collect();
    assert_eq!(Bench::from(80).run(&hpa, 1200, |_| 10).changes(), expected);
}

#[test]
fn the_least_change_can_be_chosen_or_none() {
    let limits = vec![percent(10, 60.0), pods(5, 60.0)];
    let changes =
        |select| Bench::from(55).run(&shrinking_by(limits.clone(), select), 200, |_| 1).changes();

    assert_eq!(changes(Select::Min), [(15, 50), (75, 45), (135, 40), (195, 36)]);
    assert_eq!(changes(Select::Disabled), []);
}

#[test]
fn without_a_behavior_it_grows_to_four_and_then_doubles() {
    let mut hpa = hpa(Signal::Present, 1.0);
    assert_eq!(
        Bench::from(1).run(&hpa, 90, |_| 30).changes(),
        [(15, 5), (30, 10), (45, 20), (60, 30)]
    );

    hpa.behavior.is_absent = true;
    assert_eq!(
        Bench::from(1).run(&hpa, 90, |_| 30).changes(),
        [(15, 4), (30, 8), (45, 16), (60, 30)]
    );
}

#[test]
fn only_the_older_rule_keeps_climbing_after_a_spike_has_passed() {
    let mut hpa = hpa(Signal::Present, 1.0);
    let spike = |second| if second <= 15 { 12 } else { 1 };
    assert_eq!(Bench::from(1).run(&hpa, 400, spike).changes(), [(15, 5), (315, 1)]);

    hpa.behavior.is_absent = true;
    assert_eq!(
        Bench::from(1).run(&hpa, 400, spike).changes(),
        [(15, 4), (30, 8), (45, 12), (315, 1)]
    );
}

#[test]
fn a_window_on_the_way_up_lets_a_short_spike_pass() {
    let mut hpa = hpa(Signal::Present, 1.0);
    hpa.behavior.up.window = 60.0;
    let spike_until =
        |end| Bench::from(2).run(&hpa, 300, move |it| if (100..end).contains(&it) { 4 } else { 2 });

    assert_eq!(spike_until(150).changes(), []);
    assert_eq!(spike_until(151).changes(), [(150, 4)]);
}

#[test]
fn a_busy_share_climbs_by_its_ratio_once_in_each_start_and_period() {
    let overloaded = |startup| {
        Bench { startup, ..Bench::from(7) }.run(&hpa(Signal::Busy, 0.7), 140, |_| 10_000).changes()
    };

    assert_eq!(overloaded(0)[..3], [(15, 10), (30, 15), (45, 22)]);
    assert_eq!(overloaded(30), [(15, 10), (60, 15), (105, 22)]);
    assert_eq!(overloaded(31), [(15, 10), (75, 15), (135, 22)]);
}

#[test]
fn a_late_metric_delays_the_step_and_does_not_repeat_it() {
    let mut hpa = hpa(Signal::Busy, 0.4);
    let step = |second| if second < 90 { 16 } else { 32 };

    hpa.goal.delay = 45.0;
    assert_eq!(Bench::from(4).run(&hpa, 400, step).changes(), [(150, 8)]);

    // A quarter of the window has the new load: 50% against 40%.
    hpa.goal = Goal { delay: 0.0, window: 60.0, ..hpa.goal };
    assert_eq!(Bench::from(4).run(&hpa, 105, step).changes(), [(105, 5)]);
}

#[test]
fn a_size_out_of_bounds_is_put_right_at_once() {
    let hpa = Hpa { min: 3, max: 5, ..hpa(Signal::Rate, 1.0) };

    assert_eq!(Bench::from(0).run(&hpa, 0, |_| 0).last(), 3);
    assert_eq!(Bench::from(9).run(&hpa, 0, |_| 0).last(), 5);
    assert_eq!(Bench::from(3).run(&hpa, 60, |_| 50).changes(), [(15, 5)]);
}

#[test]
fn no_load_makes_it_break_a_policy_of_pods() {
    let mut random = Pcg64Dxsm::seed_from_u64(1);

    for _ in 0..50 {
        let (up, down) = (random.random_range(1..6), random.random_range(1..6));
        let period: usize = 15 * random.random_range(1..8);
        let mut hpa = shrinking_by(vec![pods(down, period as f64)], Select::Max);
        hpa.behavior.up.limits = vec![pods(up, period as f64)];

        let loads: Vec<u32> = (0..=40).map(|_| random.random_range(0..60)).collect();
        let sizes = Bench::from(30).run(&hpa, 1200, |second| loads[second / 30]);

        assert!(!sizes.changes().is_empty());
        for (at, size) in sizes.changes() {
            let before = sizes.0[at.saturating_sub(period)];
            let is_up = size > sizes.0[at - 1];
            assert!(if is_up {
                size <= before + up as usize
            } else {
                size + down as usize >= before
            });
        }
    }
}
