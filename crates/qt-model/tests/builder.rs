//! A model built from values is the model that the same keys give.

mod common;

use approx::assert_relative_eq;
use common::{OPEN_NETWORK, PRIORITIES, assert_says, erlang_c, over, solve, spec, value};
use qt_model::dist::{Law, Map};
use qt_model::trace::{Log, Options};
use qt_model::{Builder, Discipline, Method, Model, Spec};

fn exponential(mean: f64) -> Law {
    Law::exponential(mean).unwrap()
}

fn calls() -> Builder {
    Model::builder().arrivals(exponential(0.5)).service(exponential(1.0))
}

#[track_caller]
fn assert_same(built: Builder, written: Spec) {
    let built = built.build().unwrap().solve().unwrap();
    let written = solve(&written).unwrap();

    assert_eq!(built.method, written.method);
    assert_eq!(built.metrics, written.metrics);
    assert_eq!(built.classes, written.classes);
    assert_eq!(built.stations, written.stations);
}

#[track_caller]
fn assert_refused(built: Builder, words: &str) {
    let error = built.build().and_then(|model| model.solve()).unwrap_err();
    assert!(error.to_string().contains(words), "{error}");
}

#[test]
fn a_queue_is_built_as_it_is_written() {
    let written = |words| spec(&format!("arrivals.mean=0.5 service.mean=1 {words}"));
    let short = "{ customers = 2000 }";

    assert_same(calls().servers(3).capacity(7), written("M/M/3/7"));
    assert_same(calls().unlimited_servers(), written("M/M/inf"));
    assert_same(calls().servers(2).population(5), written("M/M/2//5"));
    assert_same(calls().servers(2).patience(exponential(3.0)), written("M/M/2+M patience.mean=3"));
    assert_same(calls().servers(3).method(Method::Chain), written("M/M/3 solver.method=chain"));
    assert_same(
        calls().servers(3).discipline(Discipline::RoundRobin(0.5)).set("simulation", short),
        written("M/M/3/RR queue.quantum=0.5 simulation.customers=2000"),
    );
    assert_same(
        calls().servers(3).discipline(Discipline::RoundRobin(0.5)).discipline(Discipline::Lcfs),
        written("M/M/3/LCFS"),
    );
    assert_same(
        calls().servers(4).set("arrivals.load", "0.9"),
        spec("M/M/4 arrivals.load=0.9 service.mean=1"),
    );
}

#[test]
fn classes_and_networks_are_built_as_they_are_written() {
    let classes = Model::builder()
        .servers(1)
        .discipline(Discipline::Priority)
        .class("gold", exponential(1.0 / 0.3), exponential(1.0))
        .class("standard", exponential(1.0 / 0.2), Law::deterministic(2.0).unwrap());
    assert_eq!(classes.build().unwrap().class_names(), ["gold", "standard"]);
    assert_same(classes, over(PRIORITIES, ""));

    let network = Model::builder()
        .arrivals(exponential(0.25))
        .station("input", 1, exponential(0.05))
        .station("cpu", 1, exponential(0.04))
        .station("printer", 1, exponential(0.03))
        .station("disk", 1, exponential(0.06))
        .route("input", "cpu", 1.0)
        .route("cpu", "printer", 0.5)
        .route("cpu", "disk", 0.5)
        .route("printer", "cpu", 1.0)
        .route("disk", "cpu", 0.6);
    let built = network.build().unwrap().solve().unwrap();
    let written = solve(&over(OPEN_NETWORK, "")).unwrap();
    assert_relative_eq!(
        value(&built, "response"),
        value(&written, "response"),
        max_relative = 1e-12
    );
}

#[test]
fn users_of_one_station_are_a_finite_source() {
    let network =
        Model::builder().station("repair", 2, exponential(1.0)).users(5, exponential(0.5));
    let network = network.build().unwrap().solve().unwrap();
    let queue = calls().servers(2).population(5).build().unwrap().solve().unwrap();

    assert_relative_eq!(value(&network, "wait"), value(&queue, "wait"), max_relative = 1e-9);
}

#[test]
fn a_map_of_one_phase_is_poisson() {
    let poisson = Map::new(&[[-2.0]], &[[2.0]]).unwrap();
    let model = calls().correlated_arrivals(poisson).servers(3).build().unwrap();

    assert_relative_eq!(
        value(&model.solve().unwrap(), "p_wait"),
        erlang_c(3, 2.0),
        epsilon = 1e-12
    );
}

#[test]
fn times_are_seconds_with_a_unit_or_without() {
    let metrics = ["p_wait_over(500ms)", "p_wait_over(0.5)"].map(|name| name.parse().unwrap());
    let answer = metrics
        .into_iter()
        .fold(calls().servers(3), Builder::metric)
        .build()
        .unwrap()
        .solve()
        .unwrap();

    assert!(answer.timed);
    assert_eq!(answer.metrics.len(), 2);
    for figure in answer.metrics {
        assert_relative_eq!(figure.value, erlang_c(3, 2.0) * (-0.5_f64).exp(), epsilon = 1e-9);
    }
}

#[test]
fn a_target_holds_as_its_fields_are() {
    let mut target: qt_model::Target = "p_wait <= 50%".parse().unwrap();
    let size =
        |target| calls().target(target).build().unwrap().size().unwrap().sizing.unwrap().value;
    assert_eq!(size(target.clone()), 3.0);

    // By Erlang C, 1.8% wait with 6 servers and 6% with 5.
    target.bound = 0.02;
    assert_eq!(size(target), 6.0);
}

#[test]
fn a_log_comes_from_two_slices_or_a_reader() {
    // With one server the second waits 2 s and the third 3 s.
    let sliced = Log::from_slices(&[10.0, 11.0, 12.0, 30.0], &[3.0, 2.0, 1.0, 1.0]).unwrap();
    let text = "time,duration\n10,3\n11,2\n12,1\n30,1\n";
    let read = Log::read(text.as_bytes(), &Options::default()).unwrap();

    for log in [sliced, read] {
        let answer = Model::builder().log(log).servers(1).build().unwrap().simulate().unwrap();
        assert_eq!(answer.method, Method::Replay);
        assert_eq!(value(&answer, "wait"), (2.0 + 3.0) / 4.0);
    }
}

#[test]
fn what_a_given_log_does_not_supply_is_said() {
    let log = || Log::from_slices(&[0.0, 1.0, 5.0], &[1.0, 1.0, 1.0]).unwrap();
    let logged = || Model::builder().log(log()).servers(2);

    let own_arrivals = logged().arrivals(exponential(1.0)).build().unwrap().solve().unwrap();
    assert_says(&own_arrivals.warnings, "take the place of the log's own times");

    let only_times = Log::from_slices(&[0.0, 1.0], &[]).unwrap();
    assert_refused(Model::builder().log(only_times).servers(1), "service needs a mean");
    assert_refused(logged().set("log.duration_unit", "ms"), "has been read already");
    assert_refused(calls().log(log()), "the log has nothing to add");
}

#[test]
fn mistakes_are_named_as_in_a_file() {
    assert_refused(calls(), "the number of servers is missing");
    assert_refused(calls().servers(0), "queue.servers is 0, but must be");
    assert_refused(calls().servers(usize::MAX), "but must be a whole number from 1 to");
    assert_refused(calls().servers(4).capacity(3), "queue.capacity is 3, but must be at least");
    assert_refused(
        calls().servers(4).discipline(Discipline::RoundRobin(f64::NAN)),
        "queue.quantum",
    );
    assert_refused(calls().servers(4).method(Method::Kingman), "solver.method is \"kingman\"");
    assert_refused(calls().route("cpu", "disk", 0.5), "station");
    assert_refused(
        Model::builder()
            .arrivals(exponential(1.0))
            .delay("a", exponential(1.0))
            .route("a", "b", 1.0),
        "station.a.route.b names no station",
    );
}

#[test]
fn a_station_may_have_the_name_of_a_key() {
    let network = Model::builder()
        .arrivals(exponential(1.0))
        .delay("door", exponential(1.0))
        .delay("load", exponential(1.0))
        .delay("rate", exponential(1.0))
        .route("door", "load", 0.5)
        .route("door", "rate", 0.25);

    let stations = network.build().unwrap().solve().unwrap().stations;
    let visits: Vec<f64> = stations.iter().map(|station| station.visits.unwrap()).collect();
    assert_eq!(visits, [1.0, 0.5, 0.25]);
}

#[test]
fn users_who_never_think_keep_their_station_busy() {
    let never = Law::discrete(&[0.0], &[1.0]).unwrap();
    let model = Model::builder().station("cpu", 1, exponential(2.0)).users(3, never);

    let answer = model.build().unwrap().solve().unwrap();
    assert_relative_eq!(value(&answer, "response"), 3.0 * 2.0, max_relative = 1e-12);
}

#[test]
fn the_later_call_wins() {
    let written = || spec("M/M/3 arrivals.mean=0.5 service.mean=0.25");

    assert_same(calls().servers(3).set("service.mean", "0.25"), written());
    assert_same(calls().servers(3).set("service.mean", "2").service(exponential(0.25)), written());
}

#[test]
fn a_built_model_can_be_swept() {
    let spec = calls().set("sweep.queue.servers", "[3, 4]").spec().unwrap();
    let results = spec.sweep().unwrap().unwrap().run(&[1], |model| model.solve(), || ());
    let (_, answer) = &results[0];

    assert_relative_eq!(
        value(answer.as_ref().unwrap(), "p_wait"),
        erlang_c(4, 2.0),
        epsilon = 1e-12
    );
}
