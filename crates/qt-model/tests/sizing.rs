//! Sizes and schedules, against Erlang's formulas, published values and traffic that can be counted.

mod common;

use approx::assert_relative_eq;
use common::{assert_says, erlang_c, over, size, size_of, solve, spec, value};
use qt_model::trace::Log;
use qt_model::{ErrorKind, Method, Spec};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;

const SERVERS_OF_THE_STUDY: &str = r#"
    queue.capacity = "2c"
    arrivals.load = 0.8
    service = { mean = 1, cv = 2 }
    size.targets = "p_no_wait >= 95%"
    sweep."arrivals.cv" = [0.5, 1, 3]
"#;

const CAPACITY_OF_THE_STUDY: &str = r#"
    queue.servers = 256
    arrivals.load = 1
    service = { mean = 1, cv = 2 }
    size = { vary = "capacity", targets = "p_block <= 1%" }
    sweep."arrivals.cv" = [0.5, 1, 3]
"#;

fn aiming(words: &str, targets: &str) -> Spec {
    let mut spec = spec(words);
    spec.set("size.targets", targets).unwrap();
    spec
}

fn least_by_erlang_c(erlangs: f64, p_wait: f64) -> usize {
    (erlangs as usize + 1..).find(|&servers| erlang_c(servers, erlangs) <= p_wait).unwrap()
}

#[test]
fn the_least_servers_are_those_of_erlang_c() {
    let mut rng = Pcg64Dxsm::seed_from_u64(1);

    for _ in 0..100 {
        let erlangs = 10.0_f64.powf(rng.random_range(-1.0..3.0));
        let p_wait = rng.random_range(0.001..0.9);
        let spec = aiming(
            &format!("arrivals.rate={erlangs} service.mean=1"),
            &format!("p_wait<={p_wait}"),
        );

        assert_eq!(size_of(&spec), least_by_erlang_c(erlangs, p_wait) as f64, "{erlangs} {p_wait}");
    }
}

#[test]
fn a_size_is_the_least_from_which_the_targets_keep_holding() {
    // One server also keeps p_wait below 5%, by turning nearly everyone away.
    let words = "arrivals.rate=200 service.mean=1 queue.capacity=2c";
    assert!(value(&solve(&spec(&format!("{words} queue.servers=1"))).unwrap(), "p_wait") < 0.05);

    assert_eq!(size_of(&aiming(words, "p_wait <= 5%")), 226.0);
}

#[test]
fn the_capacity_and_the_rate_can_be_sized() {
    // M/M/1/N at load 1/2 turns away 1 / (2^(N + 1) − 1): 1.6% at 5, and 0.8% at 6.
    let room = aiming("M/M/1 arrivals.rate=0.5 service.mean=1 size.vary=capacity", "p_block <= 1%");
    assert_eq!(size_of(&room), 6.0);

    let lines = aiming("M/M/15/15 service.mean=1 size.vary=arrival-rate", "p_block <= 1%");
    assert_relative_eq!(size_of(&lines), 8.108, epsilon = 5e-4);

    // M/M/1 waits ρ / (1 − ρ).
    let one = aiming("M/M/1 service.mean=1 size.vary=arrival-rate", "wait <= 3");
    assert_relative_eq!(size_of(&one), 0.75, max_relative = 1e-6);
}

#[test]
fn a_simulated_size_allows_for_its_noise() {
    // By Erlang C, 17.4% wait with 14 servers and 10.2% with 15.
    let spec = aiming("arrivals.rate=10 service.mean=1 solver.method=simulation", "p_wait <= 14%");
    let answer = size(&spec).unwrap();
    assert_eq!(answer.sizing.unwrap().value, 15.0);
    assert_says(&answer.notes, "its whole 95% interval");

    // A bound inside the interval of 15 servers is not met by them.
    let short =
        "arrivals.rate=10 service.mean=1 solver.method=simulation simulation.customers=2000";
    let at_15 = solve(&common::spec(&format!("{short} queue.servers=15"))).unwrap();
    let figure = at_15.figure("p_wait").unwrap();
    let inside = figure.value + figure.error.unwrap() / 2.0;
    assert_eq!(size_of(&aiming(short, &format!("p_wait <= {inside}"))), 16.0);
}

#[test]
fn a_target_out_of_reach_is_refused_with_the_best_there_is() {
    let cases = [
        ("M/M/4 arrivals.rate=8 size.vary=capacity", "p_block <= 1%", "at best p_block is 50%"),
        ("arrivals.rate=8", "response <= 0.9", "at best response is 1,"),
        ("arrivals.rate=8", "p_wait <= 0", "only come near it"),
        ("arrivals.rate=8", "p_no_wait >= 100%", "only come near it"),
        ("arrivals.rate=8", "wait <= 0", "only come near it"),
        ("arrivals.rate=8", "['p_wait <= 1%', 'utilization >= 90%']", "beside the other targets"),
        ("M/M/2/3 size.vary=arrival-rate", "wait <= 10", "hold at any arrival rate"),
    ];

    for (words, targets, why) in cases {
        let error = size(&aiming(&format!("{words} service.mean=1"), targets)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::NoAnswer);
        assert!(error.to_string().contains(why), "{error}");
    }
}

#[test]
fn nobody_need_wait_where_only_so_many_can_be_present() {
    let sources = "arrivals.mean=2 service.mean=1 queue.population=7";

    assert_eq!(size_of(&aiming(sources, "p_wait <= 0")), 7.0);
}

#[test]
fn erlangs_formula_has_no_size_at_which_nobody_waits() {
    let answer = size(&aiming("D/D/c arrivals.mean=1 service.mean=2.5", "p_wait <= 0")).unwrap();
    let sizing = answer.sizing.unwrap();

    assert_eq!(sizing.value, 3.0);
    assert_eq!(sizing.alternatives[0].value, None);
}

#[cfg(feature = "files")]
#[test]
fn a_forecast_whose_handling_times_cannot_be_read_says_so() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "interval,calls,aht\n09:00,100,n/a\n09:30,400,n/a\n").unwrap();

    let mut spec = aiming("", "p_wait <= 20%");
    spec.set_path("forecast.path", "--forecast", file.path()).unwrap();
    let message = size(&spec).unwrap_err().to_string();

    assert!(message.contains("\"aht\"") && message.contains("--service-mean"), "{message}");
}

#[test]
fn a_size_warns_of_what_flatters_it() {
    let impatient = "arrivals.rate=10 service.mean=1 patience.mean=0.1";
    assert_says(&size(&aiming(impatient, "wait <= 0.02")).unwrap().warnings, "of arrivals give up");

    let bounded = size(&aiming(impatient, "p_abandon <= 5%")).unwrap();
    assert_eq!(bounded.warnings, [""; 0]);

    let idle = size(&aiming("arrivals.rate=10 service.mean=1", "p_block <= 1%")).unwrap();
    assert_says(&idle.warnings, "decides nothing");
}

#[test]
fn the_studys_sizings_come_out() {
    let studies = [
        (SERVERS_OF_THE_STUDY, [51.0, 71.0, 259.0]),
        (CAPACITY_OF_THE_STUDY, [378.0, 417.0, 803.0]),
    ];

    for (text, expected) in studies {
        let sweep = over(text, "").sweep().unwrap().unwrap();
        assert_eq!([0, 1, 2].map(|point| size_of(&sweep.spec(point).unwrap())), expected);
    }
}

#[test]
fn a_size_moves_with_the_shape() {
    let answer =
        size(&over(SERVERS_OF_THE_STUDY, "arrivals.cv=3 output.shape_range=true")).unwrap();
    let of_arrivals = answer.shapes.iter().filter(|shape| shape.side == "arrivals");
    let sizes: Vec<f64> = of_arrivals.map(|shape| shape.value.unwrap()).collect();

    assert_eq!([sizes[0], sizes[2], sizes[3]], [286.0, 144.0, 106.0]);
}

#[test]
fn each_window_of_a_log_gets_just_the_servers_that_its_bursts_need() {
    // Each hour has bursts of its own size, whose requests come a millisecond apart and take 10 s.
    let bursts: [u32; 7] = [3, 17, 1, 40, 0, 8, 2];
    let mut arrivals = Vec::new();
    for (hour, &burst) in (0..).zip(&bursts) {
        for minute in [0, 20, 40] {
            let start = f64::from(3600 * hour + 60 * minute);
            arrivals.extend((0..burst).map(|request| start + 1e-3 * f64::from(request)));
        }
    }

    let mut spec = aiming("size.window=1h size.shrinkage=50%", "p_wait <= 0");
    spec.set_log(Log::from_slices(&arrivals, &vec![10.0; arrivals.len()]).unwrap()).unwrap();
    let answer = size(&spec).unwrap();
    let plan = answer.plan.unwrap();

    assert_eq!(plan.intervals.len(), bursts.len());
    for (interval, burst) in plan.intervals.iter().zip(bursts) {
        assert_eq!(interval.servers, burst as usize);
        assert_eq!(interval.arrivals, f64::from(3 * burst));
        assert_eq!(interval.roster, Some(u64::from(2 * burst)));
        assert_eq!(interval.metrics.is_empty(), burst == 0);
    }
    assert_eq!(plan.server_hours, 71.0);
    assert_eq!((plan.fixed_servers, plan.fixed_server_hours), (40, 280.0));
    assert_eq!(answer.method, Method::Replay);
}

#[cfg(feature = "files")]
#[test]
fn a_forecast_is_sized_by_erlang_c_and_topped_up_for_backlog() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let rows = "interval,calls,aht\n09:00,100,180\n09:30,400,240\n10:00,40,120\n10:30,0,\n";
    std::fs::write(&file, rows).unwrap();

    let mut spec = aiming("", "p_wait <= 20%");
    spec.set_path("forecast.path", "--forecast", file.path()).unwrap();
    let intervals = size(&spec).unwrap().plan.unwrap().intervals;

    for (interval, work) in intervals.iter().zip([100.0 * 180.0, 400.0 * 240.0, 40.0 * 120.0]) {
        assert_eq!(interval.steady_servers, Some(least_by_erlang_c(work / 1800.0, 0.2)));
        assert!(interval.metrics[0].value <= 0.2);
    }

    // The rush of 09:30 is still being served after 10:00.
    assert_eq!(Some(intervals[0].servers), intervals[0].steady_servers);
    assert!(Some(intervals[2].servers) > intervals[2].steady_servers);
    assert_eq!(intervals[3].servers, 0);

    assert!(solve(&spec).unwrap_err().to_string().contains("no roster to check"));
}

#[test]
fn a_fitted_log_gives_back_the_wait_of_the_queue_that_made_it() {
    let map = qt_dist::Map::new(&[[-1.2, 0.2], [0.8, -8.8]], &[[1.0, 0.0], [0.0, 8.0]]).unwrap();
    let service = qt_dist::fit::two_moments(1.0, 1.5).unwrap();

    let mut rng = Pcg64Dxsm::seed_from_u64(1);
    let gaps = map.clone().into_gaps(Pcg64Dxsm::seed_from_u64(2)).take(400_000);
    let rows: String = gaps.map(|gap| format!("{gap},{}\n", rng.sample(&service))).collect();
    let log = Log::read(format!("gap,took\n{rows}").as_bytes(), &Default::default()).unwrap();

    let mut logged = spec("queue.servers=4");
    logged.set_log(log).unwrap();
    let fitted = solve(&Spec::parse(&logged.fit().unwrap().model, "fitted").unwrap()).unwrap();

    let queue = qt_phph::Queue::new(map, service.phase_type().unwrap(), 4).unwrap();
    let exact = qt_phph::Chain::default().solve(&queue).unwrap();
    assert_relative_eq!(value(&fitted, "wait"), exact.figures().wait, max_relative = 0.05);
}

#[test]
fn the_curve_around_a_size_is_erlang_c() {
    let model = aiming("arrivals.rate=40 service.mean=1", "p_wait <= 10%").model().unwrap();
    let sizing = model.with_details().size().unwrap().sizing.unwrap();

    assert!(sizing.curve.iter().any(|&(servers, _)| servers < sizing.value));
    assert!(sizing.curve.iter().any(|&(servers, _)| servers > sizing.value));
    for (servers, figures) in sizing.curve {
        assert_eq!(figures.len(), 1);
        assert_relative_eq!(figures[0].value, erlang_c(servers as usize, 40.0), epsilon = 1e-10);
    }
}

#[test]
fn a_search_ends_once_going_on_changes_nothing() {
    let last_tried = |words: &str, target: &str| -> usize {
        let message = size(&aiming(words, target)).unwrap_err().to_string();
        let (_, size) = message.rsplit_once(", with ").unwrap();
        size.split(' ').find_map(|word| word.parse().ok()).unwrap()
    };

    // Fewer than 1e-12 wait from 37 servers on, whatever the unit of time.
    for words in ["arrivals.rate=8e-6 service.mean=1e6", "arrivals.rate=8e6 service.mean=1e-6"] {
        assert!((37..200).contains(&last_tried(words, "in_system_sd <= 1")), "{words}");
    }

    // At load 2, each further place halves what is left to gain.
    let overloaded = "M/M/4 arrivals.rate=8 service.mean=1 size.vary=capacity";
    assert!((20..200).contains(&last_tried(overloaded, "p_block <= 1%")));
}

#[test]
fn a_search_passes_over_no_fault_but_overload() {
    let spec =
        aiming("M/M/c/LCFS arrivals.rate=8 service.mean=1 solver.method=chain", "wait_p99 <= 1");

    assert_eq!(size(&spec).unwrap_err().kind(), ErrorKind::Uncovered);
}

#[test]
fn nobody_need_wait_only_if_both_gaps_and_service_are_bounded() {
    let bounded = "arrivals.law=uniform arrivals.min=1 arrivals.max=2 simulation.customers=2000";
    let size_with = |words: &str| size(&aiming(words, "wait <= 0")).map(|answer| answer.sizing);

    // No job outlasts three gaps, and some outlast two.
    let short_jobs = format!("{bounded} service.law=uniform service.min=0 service.max=2.9");
    let never = aiming(&short_jobs, "wait_p99.99 <= 0");
    assert_eq!(size_of(&never), 3.0);

    for words in
        [format!("{bounded} service.mean=1"), "M/D/c arrivals.rate=1 service.mean=1".into()]
    {
        assert!(
            size_with(&words).unwrap_err().to_string().contains("only come near it"),
            "{words}"
        );
    }
}

#[test]
fn the_last_servers_stay_to_clear_the_backlog() {
    // Six jobs of 100 s come just before the second hour ends. Three servers start them within 100 s.
    let arrivals = [0.0, 7190.0, 7190.0, 7190.0, 7190.0, 7190.0, 7190.0];
    let mut spec = aiming("size.window=1h", "wait_p99.9 <= 101s");
    spec.set_log(Log::from_slices(&arrivals, &[100.0; 7]).unwrap()).unwrap();

    // A schedule is a replay, whatever method the model names.
    spec.set("solver.method", "chain").unwrap();

    let intervals = size(&spec).unwrap().plan.unwrap().intervals;
    assert_eq!([intervals[0].servers, intervals[1].servers], [1, 3]);
}
