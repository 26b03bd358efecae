//! What only the simulator's own interface can show of a span of time.

use qt_des::dist::Law;
use qt_des::{Schedule, Simulation, Span, SpanOutcome, Statistic, System};

fn run(span: &Span, system: &System, statistic: Statistic) -> SpanOutcome {
    let mut simulation = Simulation::default();
    simulation.statistics = vec![statistic];
    simulation.asked.replications = Some(100);

    span.run(&simulation, system, &()).unwrap()
}

/// A job of 3 gets 2 done by time 1, none until time 2, and the last at half speed by time 4.
#[test]
fn all_in_service_follow_the_speed_of_their_schedule() {
    let speeds = Schedule::new(&[(1.0, 2.0), (1.0, 0.0), (9.0, 0.5)]).unwrap();
    let rows = vec![0.0..1.0, 3.0..5.0];
    let span = Span { rows, service_schedule: Some(speeds), ..Span::default() };
    let system = System::queue(vec![0.0], vec![3.0], 1);

    let response = run(&span, &system, Statistic::Response).whole[0].unwrap();
    assert_eq!(response.value, 4.0);

    // The time between the rows is not measured.
    let present = run(&span, &system, Statistic::InSystem).whole[0].unwrap();
    assert_eq!(present.value, 2.0 / 3.0);
}

#[test]
fn a_seed_gives_the_same_figures_on_any_number_of_threads() {
    let span = Span { rows: vec![0.0..9.0, 9.0..20.0], volume_cv: 0.3, ..Span::default() };
    let system =
        System::queue(Law::exponential(1.0).unwrap(), Law::lognormal(1.5, 2.0).unwrap(), 2);

    let rows_on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| run(&span, &system, Statistic::WaitQuantile(0.9)).rows)
    };
    assert_eq!(rows_on(1), rows_on(3));
}
