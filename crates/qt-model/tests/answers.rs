//! The choice of method, sizing, and each formula beside the simulator.

use approx::assert_relative_eq;
use qt_model::{Answer, ErrorKind, Method, Spec};

/// Kendall notation, and then `key=value` words.
fn spec(words: &str) -> Spec {
    let mut spec = Spec::default();
    for word in words.split_whitespace() {
        match word.split_once('=') {
            Some((key, value)) => spec.set(key, value).unwrap(),
            None => spec.set_kendall(word).unwrap(),
        }
    }
    spec
}

fn file(name: &str) -> Spec {
    Spec::read(format!("{}/../../configs/{name}.toml", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn size(spec: &Spec) -> f64 {
    spec.model().unwrap().size().unwrap().sizing.unwrap().value
}

#[track_caller]
fn assert_simulates_alike(mut spec: Spec, method: Method) {
    let solved = spec.model().unwrap().solve().unwrap();
    assert_eq!(solved.method, method, "{}", solved.system);
    spec.set("simulation.customers", "60000").unwrap();
    spec.set("simulation.replications", "16").unwrap();
    let simulated = spec.model().unwrap().simulate().unwrap();
    let all = |answer: &Answer| {
        [answer.metrics.clone()]
            .into_iter()
            .chain(answer.classes.iter().chain(&answer.stations).map(|part| part.metrics.clone()))
            .collect::<Vec<_>>()
    };
    for (exact, noisy) in all(&solved).iter().zip(all(&simulated)) {
        for (exact, noisy) in exact.iter().filter_map(|exact| {
            Some((exact, noisy.iter().find(|noisy| noisy.metric == exact.metric)?))
        }) {
            let allowed = 2.5 * noisy.error.unwrap() + exact.error.unwrap() + 1e-4 * exact.value;
            assert!(
                (exact.value - noisy.value).abs() <= allowed,
                "{}: {exact:?} against {noisy:?}",
                solved.system
            );
        }
    }
}

#[test]
fn every_formula_agrees_with_the_simulator() {
    let percentiles = "output.metrics=['wait','p_wait','wait_p90','response_p90','service_level(0.5)','response_sd']";
    let one = "M/G/1 arrivals.rate=0.7 service.mean=1 service.law=weibull service.cv=0.6";
    let mut cases: Vec<String> = ["lcfs", "lcfs-preemptive", "siro", "spt", "ps"]
        .iter()
        .map(|order| format!("{one} queue.discipline={order}"))
        .collect();
    let others = [
        "M/M/3/7 arrivals.rate=3 service.mean=1",
        "M/M/4/9+M arrivals.rate=5 service.mean=1 patience.mean=2",
        "M/M/2/6/10 arrivals.mean=4 service.mean=1",
        "M/G/5/5 arrivals.rate=4 service.mean=1 service.cv=2",
        "M/D/inf arrivals.rate=4 service.mean=1",
        "D/M/4 arrivals.rate=3.2 service.mean=1",
        "M/D/3 arrivals.rate=2.4 service.mean=1",
        "M/M/2/4 arrivals.rate=3 service.mean=1 queue.when_full=pause",
    ];
    cases.extend(
        others
            .iter()
            .chain([&one])
            .flat_map(|case| [case.to_string(), format!("{case} {percentiles}")]),
    );
    cases.push("G/G/3/3/8 arrivals.mean=2 arrivals.cv=0.5 service.mean=1 service.cv=2".into());
    cases.push("birth_death.births=[3,2,1] birth_death.deaths=[1,4,2]".into());
    cases.iter().for_each(|case| assert_simulates_alike(spec(case), Method::ClosedForm));
    let mut preemptive = file("priorities");
    preemptive.set("queue.discipline", "priority-preemptive").unwrap();
    [file("priorities"), preemptive, file("open-network"), file("closed-network")]
        .into_iter()
        .for_each(|spec| assert_simulates_alike(spec, Method::ClosedForm));
}

#[test]
fn the_solvers_agree_with_the_simulator_on_percentiles() {
    let metrics = "output.metrics=['wait_p90','response_p99','p_wait_over(0.2)','p_at_least(12)']";
    assert_simulates_alike(
        spec(&format!(
            "G/G/10/25 arrivals.load=0.9 arrivals.cv=2 service.mean=1 service.cv=2 {metrics}"
        )),
        Method::Chain,
    );
    assert_simulates_alike(
        spec(&format!("G/E4/30/50 arrivals.load=0.95 arrivals.cv=2 service.mean=1 {metrics}")),
        Method::Closure,
    );
    assert_simulates_alike(file("slowing-servers"), Method::Chain);
}

#[test]
fn auto_climbs_the_ladder_and_says_what_it_assumed() {
    let solve = |words: &str| {
        spec(&format!("service.mean=1 simulation.customers=20000 {words}"))
            .model()
            .unwrap()
            .solve()
            .unwrap()
    };
    assert_eq!(
        solve("G/G/100/200 arrivals.load=0.5 arrivals.cv=10 service.cv=10").method,
        Method::Chain
    );
    for words in [
        "G/D/4 arrivals.cv=2",
        "M/M/4///srpt",
        "M/M/4+D patience.mean=1",
        "M/G/4+M patience.mean=1 service.cv=2 output.metrics=wait_p99",
    ] {
        let answer = solve(&format!("{words} arrivals.load=0.7"));
        assert!(
            answer.method == Method::Simulation
                && answer.notes.iter().any(|note| note.contains("simulated, since")),
            "{words}"
        );
    }
    let stand_in = solve("M/G/4 arrivals.load=0.7 service.law=lognormal service.cv=2");
    assert!(!stand_in.exact && stand_in.warnings[0].contains("does not cover"));
    let mut network = file("open-network");
    [("station.cpu.service.cv", "2"), ("simulation.customers", "20000")]
        .iter()
        .for_each(|(key, value)| network.set(key, value).unwrap());
    assert_eq!(network.model().unwrap().solve().unwrap().method, Method::Simulation);
}

#[test]
fn sizes_are_the_least_from_which_the_targets_keep_holding() {
    let with = |words: &str, target: &str| {
        let mut spec = spec(words);
        spec.set("size.targets", target).unwrap();
        spec
    };
    assert_eq!(
        size(&with("arrivals.rate=200 service.mean=1 queue.capacity=2c", "p_wait <= 5%")),
        226.0
    );
    assert_relative_eq!(
        size(&with("M/M/15/15 service.mean=1 size.vary=arrival-rate", "p_block <= 1%")),
        8.108,
        epsilon = 5e-4
    );
    // By Erlang C, 17.4% wait with 14 servers and 10.2% with 15.
    assert_eq!(
        size(&with("arrivals.rate=10 service.mean=1 solver.method=simulation", "p_wait <= 14%")),
        15.0
    );
    for (words, target) in [
        ("M/M/4 arrivals.rate=8 size.vary=capacity", "p_block <= 1%"),
        ("arrivals.rate=8", "response <= 0.9"),
        ("arrivals.rate=8", "p_wait <= 0"),
    ] {
        assert_eq!(
            with(&format!("{words} service.mean=1"), target)
                .model()
                .unwrap()
                .size()
                .unwrap_err()
                .kind(),
            ErrorKind::NoAnswer
        );
    }
}

#[test]
fn the_studys_sizings_come_out_and_move_with_the_shape() {
    for (name, expected) in
        [("sizing-servers", [51.0, 71.0, 259.0]), ("sizing-capacity", [378.0, 417.0, 803.0])]
    {
        let sweep = file(name).sweep().unwrap().unwrap();
        assert_eq!([0, 1, 2].map(|point| size(&sweep.spec(point).unwrap())), expected);
    }
    let mut bursty = file("sizing-servers");
    [("arrivals.cv", "3"), ("output.shape_range", "true")]
        .iter()
        .for_each(|(key, value)| bursty.set(key, value).unwrap());
    let answer = bursty.model().unwrap().size().unwrap();
    let arrivals: Vec<f64> = answer
        .shapes
        .iter()
        .filter(|shape| shape.side == "arrivals")
        .filter_map(|shape| shape.value)
        .collect();
    assert_eq!([arrivals[0], arrivals[2], arrivals[3]], [286.0, 144.0, 106.0]);
}

#[test]
fn a_fitted_log_gives_back_the_wait_of_the_queue_that_made_it() {
    use rand::{RngExt, SeedableRng};
    let (map, service) = (
        qt_dist::Map::new(&[[-1.2, 0.2], [0.8, -8.8]], &[[1.0, 0.0], [0.0, 8.0]]).unwrap(),
        qt_dist::fit::two_moments(1.0, 1.5).unwrap(),
    );
    let (mut rng, log) =
        (rand_pcg::Pcg64Dxsm::seed_from_u64(1), tempfile::NamedTempFile::new().unwrap());
    let rows = map
        .clone()
        .into_gaps(rand_pcg::Pcg64Dxsm::seed_from_u64(2))
        .take(400_000)
        .map(|gap| format!("{gap},{}\n", rng.sample(&service)));
    std::fs::write(&log, "gap,took\n".to_owned() + &rows.collect::<String>()).unwrap();
    let mut logged = spec("queue.servers=4");
    logged.set_from("log.path", "the log", &[&log.path().to_string_lossy()], true).unwrap();
    let fitted = Spec::parse(&logged.fit().unwrap().model, "fitted")
        .unwrap()
        .model()
        .unwrap()
        .solve()
        .unwrap();
    let exact = qt_phph::Chain::default()
        .solve(&qt_phph::Queue::new(map, service.phase_type().unwrap(), 4).unwrap())
        .unwrap();
    assert_relative_eq!(
        fitted.figure("wait").unwrap().value,
        exact.figures().wait,
        max_relative = 0.05
    );
}
