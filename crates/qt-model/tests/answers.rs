//! The choice of method, and each formula and solver beside the simulator.

mod common;

use approx::assert_relative_eq;
use common::{CLOSED_NETWORK, OPEN_NETWORK, PRIORITIES, assert_says, over, solve, spec, value};
use qt_model::{Answer, ErrorKind, Figure, Method, Spec};

const ONE_SERVER: &str =
    "M/G/1 arrivals.rate=0.7 service.mean=1 service.law=weibull service.cv=0.6";

fn figures_of_each_part(answer: &Answer) -> Vec<&[Figure]> {
    let parts = answer.classes.iter().chain(&answer.stations).map(|part| &part.metrics[..]);
    [&answer.metrics[..]].into_iter().chain(parts).collect()
}

/// Simulates every figure that the method gives, of the whole and of each part.
#[track_caller]
fn assert_simulates_alike(mut spec: Spec, method: Method) {
    let solved = solve(&spec).unwrap();
    assert_eq!(solved.method, method, "{}", solved.system);

    let parts = figures_of_each_part(&solved);
    let names: Vec<&str> = parts.iter().copied().flatten().map(|each| each.metric.name()).collect();
    spec.set("output.metrics", &format!("{names:?}")).unwrap();
    spec.set("simulation", "{ customers = 60000, replications = 16 }").unwrap();

    let simulated = spec.model().unwrap().simulate().unwrap();
    let simulated_parts = figures_of_each_part(&simulated);
    assert_eq!(parts.len(), simulated_parts.len());

    for (figures, simulated) in parts.into_iter().zip(simulated_parts) {
        assert!(figures.len() >= 4, "{}: {figures:?}", solved.system);

        for exact in figures {
            let noisy = simulated.iter().find(|noisy| noisy.metric == exact.metric);
            let noisy = noisy.unwrap_or_else(|| panic!("{}: no {}", solved.system, exact.metric));

            let allowed = 2.5 * noisy.error.unwrap() + exact.error.unwrap() + 1e-4 * exact.value;
            let gap = (exact.value - noisy.value).abs();
            assert!(gap <= allowed, "{}: {exact:?} against {noisy:?}", solved.system);
        }
    }
}

#[test]
fn every_formula_agrees_with_the_simulator() {
    let percentiles = "output.metrics=\
        ['wait','p_wait','wait_p90','response_p90','service_level(0.5)','response_sd']";
    let queues = [
        ONE_SERVER,
        "M/M/3/7 arrivals.rate=3 service.mean=1",
        "M/M/4/9+M arrivals.rate=5 service.mean=1 patience.mean=2",
        "M/M/2/6/10 arrivals.mean=4 service.mean=1",
        "M/G/5/5 arrivals.rate=4 service.mean=1 service.cv=2",
        "M/D/inf arrivals.rate=4 service.mean=1",
        "D/M/4 arrivals.rate=3.2 service.mean=1",
        "M/D/3 arrivals.rate=2.4 service.mean=1",
        "M/M/2/4 arrivals.rate=3 service.mean=1 queue.when_full=pause",
    ];
    for queue in queues {
        assert_simulates_alike(spec(queue), Method::ClosedForm);
        assert_simulates_alike(spec(&format!("{queue} {percentiles}")), Method::ClosedForm);
    }

    let engset = "G/G/3/3/8 arrivals.mean=2 arrivals.cv=0.5 service.mean=1 service.cv=2";
    let own_rates = "birth_death.births=[3,2,1] birth_death.deaths=[1,4,2]";
    assert_simulates_alike(spec(engset), Method::ClosedForm);
    assert_simulates_alike(spec(own_rates), Method::ClosedForm);
}

#[test]
fn the_formulas_of_disciplines_classes_and_networks_agree_with_it_too() {
    for order in ["lcfs", "lcfs-preemptive", "siro", "spt", "ps"] {
        let queue = spec(&format!("{ONE_SERVER} queue.discipline={order}"));
        assert_simulates_alike(queue, Method::ClosedForm);
    }

    for text in [PRIORITIES, OPEN_NETWORK, CLOSED_NETWORK] {
        assert_simulates_alike(over(text, ""), Method::ClosedForm);
    }
    let preemptive = over(PRIORITIES, "queue.discipline=priority-preemptive");
    assert_simulates_alike(preemptive, Method::ClosedForm);
}

#[test]
fn the_solvers_agree_with_the_simulator_on_percentiles() {
    let metrics = "output.metrics=['wait_p90','response_p99','p_wait_over(0.2)','p_at_least(12)']";
    let small = "G/G/10/25 arrivals.load=0.9 arrivals.cv=2 service.mean=1 service.cv=2";
    let large = "G/E4/30/50 arrivals.load=0.95 arrivals.cv=2 service.mean=1";
    let slowing = "G/G/32/64 arrivals.load=0.8 arrivals.cv=3 service.mean=1 service.cv=3 \
                   service.speed.at=[32,64] service.speed.factor=[1.0,0.7]";

    assert_simulates_alike(spec(&format!("{small} {metrics}")), Method::Chain);
    assert_simulates_alike(spec(&format!("{large} {metrics}")), Method::Closure);
    assert_simulates_alike(spec(slowing), Method::Chain);
}

fn briefly(words: &str) -> Answer {
    solve(&spec(&format!("service.mean=1 simulation.customers=20000 {words}"))).unwrap()
}

#[test]
fn auto_takes_the_chain_where_the_closure_misses_its_tolerance() {
    let answer = briefly("G/G/100/200 arrivals.load=0.5 arrivals.cv=10 service.cv=10");

    assert_eq!(answer.method, Method::Chain);
    assert!(answer.exact);
}

#[test]
fn auto_says_why_it_simulates() {
    let cases = [
        (
            "G/G/4 arrivals.cv=2 service.law=pareto service.cv=30",
            "a few phases cannot stand in for the pareto service",
        ),
        ("M/M/4///srpt", "the discipline is not first come first served"),
        (
            "M/G/4/9+D patience.mean=1 service.cv=2 queue.when_full=pause",
            "the patience is not exponential, and the rates depend on the number present",
        ),
        ("M/G/4 service.cv=2 output.metrics=stretch", "stretch is measured on single customers"),
    ];

    for (words, why) in cases {
        let answer = briefly(&format!("{words} arrivals.load=0.7"));
        assert_eq!(answer.method, Method::Simulation, "{words}");
        assert_says(&answer.notes, &format!("this was simulated, since {why}"));
    }

    let network = over(OPEN_NETWORK, "station.cpu.service.cv=2 simulation.customers=20000");
    assert_says(
        &solve(&network).unwrap().notes,
        "station \"cpu\" leaves the network with no product",
    );
}

#[test]
fn auto_keeps_a_rough_closure_that_a_simulation_cannot_better() {
    // No order meets this tolerance, and the chain is too large.
    let words = "G/E4/24/36 arrivals.load=0.9 arrivals.cv=2 solver.tolerance=1e-14";
    let answer = briefly(words);

    assert_eq!(answer.method, Method::Closure);
    assert_says(&answer.warnings, "misses its tolerance");
    assert_says(&answer.notes, "a simulation agreed with these figures");
}

#[test]
fn a_surrogate_law_is_owned_up_to() {
    let answer = briefly("M/G/4 arrivals.load=0.7 service.law=lognormal service.cv=2");

    assert!(!answer.exact);
    assert!(answer.trust.contains("standing in for the lognormal service"), "{}", answer.trust);
    assert!(answer.figure("wait").unwrap().error > Some(0.0));
}

#[test]
fn an_order_beside_auto_holds_only_where_the_closure_applies() {
    let order = "solver.order=2 solver.method=auto";

    let queue = briefly(&format!("G/G/8 arrivals.load=0.7 arrivals.cv=2 service.cv=2 {order}"));
    assert_eq!((queue.method, queue.order), (Method::Closure, Some(2)));

    for text in [PRIORITIES, CLOSED_NETWORK] {
        let answer = solve(&over(text, order)).unwrap();
        assert_eq!(answer.metrics, solve(&over(text, "")).unwrap().metrics);
        assert_says(&answer.notes, "solver.order is for the closure");
    }
}

#[test]
fn the_advice_of_a_method_that_cannot_answer_leads_to_an_answer() {
    for text in [PRIORITIES, CLOSED_NETWORK] {
        for named in ["solver.order=2", "solver.method=chain", "solver.method=fixed-point"] {
            let error = solve(&over(text, named)).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Uncovered);
            assert!(error.to_string().contains("try --method auto"), "{error}");

            assert!(solve(&over(text, &format!("{named} solver.method=auto"))).unwrap().exact);
        }
    }
}

#[test]
fn a_comparison_gives_each_methods_own_figure() {
    let words = "M/G/1 arrivals.rate=0.5 service.mean=1 service.cv=2 simulation.customers=50000";
    let comparison = spec(words).model().unwrap().compare().unwrap();
    let wait_by = |method: Method| {
        let row = comparison.methods().iter().find(|row| row.answer.method == method);
        value(&row.unwrap().answer, "wait")
    };

    // Pollaczek and Khinchine give 2.5, as do the rules of thumb for Poisson arrivals. M/M/1 has 1.
    for method in [Method::ClosedForm, Method::Chain, Method::Kingman, Method::AllenCunneen] {
        assert_relative_eq!(wait_by(method), 2.5, max_relative = 1e-9);
    }
    assert_relative_eq!(wait_by(Method::Erlang), 1.0, max_relative = 1e-9);

    let simulated = comparison.reference().figure("wait").unwrap();
    assert!((simulated.value - 2.5).abs() < 2.5 * simulated.error.unwrap());

    let erlang = comparison.methods().last().unwrap().answer.figure("wait").unwrap();
    let (difference, is_noise) = comparison.difference(erlang).unwrap();
    assert_relative_eq!(difference, 1.0 / simulated.value - 1.0, max_relative = 1e-9);
    assert!(!is_noise);
}

#[test]
fn a_comparison_has_the_same_range_of_shapes_as_a_solve() {
    let spec = spec(
        "G/M/3 arrivals.load=0.8 arrivals.cv=2 service.mean=1 \
         output.shape_range=true simulation.customers=5000",
    );
    let comparison = spec.model().unwrap().compare().unwrap();

    assert_eq!(comparison.reference().shapes.len(), 4);
    assert_eq!(comparison.reference().shapes, solve(&spec).unwrap().shapes);
    assert!(comparison.to_json()["shape_range"]["metrics"]["wait"]["max"].is_number());
}

#[test]
fn rescaling_time_scales_the_times_and_leaves_the_rest() {
    for queue in ["M/M/3/9", "M/E3/3/9", "E2/E3/20/40", "D/M/3", "M/D/3"] {
        let with_mean =
            |mean| solve(&spec(&format!("{queue} arrivals.load=0.8 service.mean={mean}")));
        let plain = with_mean("1").unwrap();
        let slow = with_mean("1min").unwrap();

        assert_relative_eq!(
            value(&slow, "wait"),
            60.0 * value(&plain, "wait"),
            max_relative = 1e-6
        );
        assert_relative_eq!(value(&slow, "p_wait"), value(&plain, "p_wait"), max_relative = 1e-6);
        assert!(slow.timed && !plain.timed);
    }
}

#[test]
fn a_comparison_takes_a_logs_shapes_from_its_replay_and_has_none_of_a_network() {
    let words = "output.shape_range=true simulation.customers=2000";
    let arrivals: Vec<f64> = (0..300).map(|count| f64::from(count * count % 997)).collect();

    let mut logged = spec(&format!("queue.servers=2 service.mean=3s service.cv=2 {words}"));
    logged.set_log(qt_model::trace::Log::from_slices(&arrivals, &[]).unwrap()).unwrap();
    let model = logged.model().unwrap();
    let shapes = model.simulate().unwrap().shapes;
    assert_eq!(shapes.len(), 4);
    assert_eq!(model.compare().unwrap().reference().shapes, shapes);

    let network = "arrivals = { rate = 1, cv = 2 }\nstation = [{ name = 'a', service.mean = 0.5 }]";
    let comparison = over(network, words).model().unwrap().compare().unwrap();
    assert_says(&comparison.reference().warnings, "no range of shapes for a network");
}

#[test]
fn every_listed_metric_has_a_formula_that_agrees_with_the_simulator() {
    let reference = qt_model::reference();
    let (_, table) = reference.split_once("## Metrics").unwrap();
    let listed = table.lines().filter_map(|row| row.strip_prefix("| `")?.split('`').next());

    // Those of a fleet come last, and have their own tests.
    let listed = listed.take_while(|&name| name != "replicas");
    let mut names: Vec<String> =
        listed.map(|name| name.replace("(t)", "(0.5)").replace("(n)", "(2)")).collect();
    assert!(names.len() >= 20);

    // The mean stretch is finite only where short jobs do not wait for long ones.
    let shared = "M/D/1/PS arrivals.rate=0.6 service.mean=1 \
                  output.metrics=['stretch','wait','response','slowdown']";
    assert_simulates_alike(spec(shared), Method::ClosedForm);

    names.retain(|name| name != "stretch");
    let mut queue = spec("M/M/2 arrivals.rate=1.4 service.mean=1");
    queue.set("output.metrics", &format!("{names:?}")).unwrap();
    assert_simulates_alike(queue, Method::ClosedForm);
}

#[test]
fn a_comparison_says_why_an_overloaded_log_has_only_its_replay() {
    // Three erlangs, on two servers.
    let arrivals: Vec<f64> = (0..100).map(f64::from).collect();
    let mut logged = spec("queue.servers=2");
    logged.set_log(qt_model::trace::Log::from_slices(&arrivals, &[3.0; 100]).unwrap()).unwrap();

    let comparison = logged.model().unwrap().compare().unwrap();
    assert_eq!(comparison.methods().len(), 1);
    assert_says(&comparison.reference().warnings, "you need at least 4 servers for 3 erlangs");
}

#[test]
fn auto_stops_at_a_closure_that_meets_its_tolerance() {
    // The chain would take this queue in under a second, but not in 15 ms.
    let words = "G/G/100/200 arrivals.load=0.9 arrivals.cv=2 service.cv=2";
    let closed = briefly(words);
    let exact = briefly(&format!("{words} solver.method=chain"));

    assert_eq!(closed.method, Method::Closure);
    assert_relative_eq!(value(&closed, "wait"), value(&exact, "wait"), max_relative = 1e-3);
}
