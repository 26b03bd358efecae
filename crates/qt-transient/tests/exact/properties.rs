//! What must hold for any queue, on seeded ones.

use qt_dist::PhaseType;
use qt_transient::Measure::*;
use qt_transient::{Measure, Queue, Row, Service, Steps};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;

const STEPS: usize = 4;

/// A day of [`STEPS`] units and a long night, with every time multiplied by `unit`.
fn queue(seed: u64, unit: f64, is_exponential: bool) -> Queue {
    let mut rng = Pcg64Dxsm::seed_from_u64(seed);
    let size = rng.random_range(1.0..25.0_f64);
    let mean = rng.random_range(0.1..1.0) * unit;

    let mut rates = Vec::new();
    let mut servers = Vec::new();
    for _ in 0..STEPS {
        rates.push((unit, size * rng.random_range(0.3..1.3) / mean));
        servers.push((unit, (size * rng.random_range(0.0..1.5)).floor()));
    }
    rates.push((1e9 * unit, 0.0));
    servers.push((1e9 * unit, size.ceil()));

    let law = PhaseType::coxian(&[2.0, rng.random_range(0.4..3.0)], &[0.5]).unwrap();
    let law = law.scaled(mean / law.mean()).unwrap();
    let service =
        if is_exponential { Service::exponential(mean) } else { Service::in_phases(&law) };

    let steps = |steps: &[(f64, f64)]| Steps::new(steps).unwrap();
    let mut queue = Queue::new(steps(&rates), service.unwrap(), steps(&servers));
    queue.capacity = rng.random_bool(0.3).then_some(2 * size as usize + 2);
    queue.impatience = if rng.random_bool(0.5) { rng.random_range(0.1..3.0) / mean } else { 0.0 };
    queue.balk = if rng.random_bool(0.3) { 0.2 } else { 0.0 };
    queue.interrupts = rng.random_bool(0.3);
    queue
}

fn value(row: &Row, measure: Measure) -> f64 {
    row.get(measure).unwrap().value
}

#[test]
fn a_day_keeps_its_books() {
    const END: f64 = 1000.0;
    let measures = [InSystem, Throughput, Response, NoWait, Waits, Block, Abandon, AtLeast(0)];

    for seed in 0..40 {
        let is_exponential = seed % 2 == 0;
        let queue = queue(seed, 1.0, is_exponential);
        let day = queue.walk(0, &measures).unwrap().row(END).unwrap();
        let of = |measure| value(&day, measure);

        let arrivals: f64 = (0..STEPS).map(|step| queue.arrivals.value(step as f64)).sum();
        let admitted = arrivals * (1.0 - of(Block));
        let served = admitted - arrivals * of(Abandon);

        assert!((of(NoWait) + of(Waits) + of(Block) - 1.0).abs() < 1e-12, "{seed}");
        assert!((of(AtLeast(0)) - 1.0).abs() < 1e-7, "{seed}");

        // An interrupted customer loses its memory, and so a little of its work.
        let tolerance = match (is_exponential, queue.interrupts) {
            (true, _) => 1e-7,
            (false, false) => 1e-3,
            (false, true) => 0.1,
        };
        let by_little = END * of(InSystem) / admitted;
        assert!((by_little / of(Response) - 1.0).abs() < tolerance, "{seed} {by_little}");
        assert!((END * of(Throughput) / served - 1.0).abs() < tolerance.min(1e-3), "{seed}");
    }
}

#[test]
fn the_unit_of_time_changes_nothing() {
    for seed in 40..52 {
        let figures = |unit: f64| {
            let measures = [Waits, ServiceLevel(0.3 * unit), Wait, ResponseQuantile(0.9)];
            let mut walk = queue(seed, unit, seed % 2 == 0).walk(3, &measures).unwrap();
            walk.skip(unit).unwrap();

            let row = walk.row(2.5 * unit).unwrap();
            let [waits, in_time, wait, response] = measures.map(|measure| value(&row, measure));
            [waits, in_time, wait / unit, response / unit]
        };

        for (one, other) in figures(1.0).into_iter().zip(figures(3.7e-5)) {
            assert!((one - other).abs() < 1e-5 * one.max(1.0), "{seed}: {one} {other}");
        }
    }
}

#[test]
fn a_percentile_is_where_the_tail_crosses_its_share() {
    let mut crossings = 0;

    for seed in 60..90 {
        let mut queue = queue(seed, 1.0, true);
        queue.interrupts = false;
        let second_row = |measures: &[Measure]| {
            let mut walk = queue.walk(0, measures).unwrap();
            walk.skip(1.0).unwrap();
            walk.row(2.0).unwrap()
        };

        let percentile = second_row(&[WaitQuantile(0.9)]).get(WaitQuantile(0.9)).unwrap();
        if percentile.value == 0.0 {
            continue;
        }
        crossings += 1;

        let early = WaitOver((percentile.value - percentile.error).max(0.0));
        let late = WaitOver(percentile.value + percentile.error);
        let row = second_row(&[early, late]);
        assert!(value(&row, early) >= 0.1 && value(&row, late) <= 0.1, "{seed}: {percentile:?}");
        assert!(percentile.error < 0.02 * percentile.value, "{seed}: {percentile:?}");
    }
    assert!(crossings > 15);
}

#[test]
fn a_sketch_stays_near_the_best_tables_even_before_closing_time() {
    let measures = [WaitQuantile(0.95), WaitQuantile(0.99)];
    let steps = |values: [f64; 3]| Steps::new(&values.map(|value| (160.0, value))).unwrap();

    for servers in [[14.0, 12.0, 13.0], [14.0, 12.0, 0.0]] {
        let queue =
            Queue::new(steps([11.0, 9.0, 0.5]), Service::exponential(1.0).unwrap(), steps(servers));
        let mut best = queue.walk(0, &measures).unwrap();
        let mut sketch = best.clone();
        sketch.sketch_tables();

        let best = best.row(480.0).unwrap();
        let sketch = sketch.row(480.0).unwrap();
        for measure in measures {
            let own = sketch.get(measure).unwrap();
            assert!((own.value - value(&best, measure)).abs() <= own.error, "{servers:?} {own:?}");
            assert!(own.error < 0.05 * own.value, "{servers:?} {own:?}");
        }
    }
}
