//! Tunings, against a search by ordinary answers.

use qt_model::serde_json::{self, Value};
use qt_model::trace::{Log, Options};
use qt_model::{ErrorKind, Spec, Trial, Tuning, TuningShard};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::common::{assert_says, erlang_c, over, spec, value};

const DAY: f64 = 86_400.0;

const HPA: &str = r#"
    fleet = { slots = 2, startup = "40s" }
    autoscaler = { kind = "hpa", target = "50%", max = 12 }
    size.targets = ["wait_p95 <= 20s", "p_wait <= 25%"]

    [tune]
    "autoscaler.target" = { from = 0.3, to = 0.9, step = 0.15 }
    "autoscaler.min" = [1, 2, 3, 5, 13]
"#;

/// Its trials are so short that chance decides which of them meet the target.
const NOISY: &str = r#"
    arrivals.rate = "1/s"
    service.mean = "2s"
    fleet.startup = "1s"
    autoscaler.kind = "on-demand"
    time.until = "5min"
    simulation.replications = 2
    size.targets = ["p_cold <= 6%"]
    tune."autoscaler.keep_alive" = { from = "10s", to = "1min", step = "2s" }
"#;

/// Arrival times and durations, at a rate that swings round `rate` once in a fifth of the span.
fn requests(seed: u64, span: f64, rate: f64, service: f64) -> Vec<(f64, f64)> {
    let mut random = Pcg64Mcg::seed_from_u64(seed);
    let mut exponential = |mean: f64| -mean * (1.0 - random.random::<f64>()).ln();
    let mut rows = Vec::new();
    let mut time = 0.0;

    while time < span {
        rows.push((time, exponential(service)));
        time += exponential(1.0 / (rate * (1.0 + 0.7 * (30.0 * time / span).sin())));
    }
    rows
}

fn with_log(mut spec: Spec, rows: &[(f64, f64)]) -> Spec {
    let lines = String::from_iter(rows.iter().map(|(time, took)| format!("{time},{took}\n")));
    let log = Log::read(format!("arrival,duration\n{lines}").as_bytes(), &Options::default());

    spec.set_log(log.unwrap()).unwrap();
    spec
}

/// The model with this setting in place of its own.
fn set_to(spec: &Spec, trial: &Trial) -> Spec {
    let mut spec = spec.clone();
    for (key, value) in &trial.point {
        spec.set(key, &value.to_string()).unwrap();
    }
    spec
}

fn figure(trial: &Trial, metric: &str) -> f64 {
    trial.figure(metric).unwrap().value
}

/// By way of their text.
fn merged(spec: &Spec, shards: usize) -> Tuning {
    let shard = |number: usize| {
        let found = spec.tune_shard(format!("{number}/{shards}").parse().unwrap(), &()).unwrap();
        let json: Value = serde_json::from_str(&found.to_json().to_string()).unwrap();
        TuningShard::from_json(&json).unwrap()
    };

    let mut all = shard(shards);
    for number in 1..shards {
        assert!(all.check_complete().is_err());
        all.join(shard(number)).unwrap();
    }
    all.check_complete().unwrap();
    all.conclude().unwrap()
}

#[test]
fn the_best_and_the_front_are_those_of_a_search_by_ordinary_answers() {
    let rows = requests(1, 6000.0, 0.4, 10.0);
    let tuning = with_log(over(HPA, "size.split=4000s"), &rows).tune().unwrap();

    let first = Vec::from_iter(rows.iter().copied().filter(|&(time, _)| time < 4000.0));
    let ordinary = with_log(over(HPA, "time.until=4000s output.costs=false"), &first);

    // Cost, and the most that is taken of what a target allows.
    let score = |trial: &Trial| {
        let answer = set_to(&ordinary, trial).model().unwrap().simulate().unwrap();
        let strain = (value(&answer, "wait_p95") / 20.0).max(value(&answer, "p_wait") / 0.25);

        assert!((trial.strain - strain).abs() < 1e-8);
        assert!((figure(trial, "replica_hours") - value(&answer, "replica_hours")).abs() < 1e-8);
        (
            trial.point.clone(),
            (1e7 * value(&answer, "replica_hours")).round(),
            (1e7 * strain).round() / 1e7,
        )
    };
    let all = Vec::from_iter(tuning.trials().map(score));
    assert_eq!(all.len(), 20);
    assert_says(&tuning.warnings, "make no sense: 5 of 25 settings");

    let cheapest =
        all.iter().filter(|it| it.2 <= 1.0).min_by(|one, other| one.1.total_cmp(&other.1));
    assert_eq!(tuning.best.point, cheapest.unwrap().0);
    assert!(tuning.front.contains(&tuning.best) && !tuning.front[0].meets);

    for (place, (point, cost, strain)) in all.iter().enumerate() {
        let is_beaten =
            all.iter().enumerate().any(|(other_place, (_, other_cost, other_strain))| {
                let is_tied = (other_cost, other_strain) == (cost, strain);
                other_cost <= cost && other_strain <= strain && (!is_tied || other_place < place)
            });
        assert_eq!(tuning.front.iter().any(|it| it.point == *point), !is_beaten, "{point:?}");
    }
}

#[test]
fn the_held_out_figures_are_the_last_row_of_a_run_from_the_start() {
    let rows = requests(2, 6000.0, 0.4, 10.0);
    let tuning = with_log(over(HPA, "size.split=4000s"), &rows).tune().unwrap();

    let whole = with_log(over(HPA, "time.every=4000s output.costs=false"), &rows);
    let last_row = |spec: &Spec| spec.model().unwrap().simulate().unwrap().series.pop().unwrap();
    let pairs = [(&tuning.held_out, set_to(&whole, &tuning.best)), (&tuning.given_held_out, whole)];

    for (held_out, spec) in pairs {
        for own in last_row(&spec).metrics {
            let found = figure(held_out.as_ref().unwrap(), own.metric.name());
            assert!((found - own.value).abs() <= 1e-8 * own.value, "{own:?} and {found}");
        }
    }
}

#[test]
fn nothing_of_the_held_out_part_moves_the_choice() {
    let calm = requests(3, 6000.0, 0.4, 10.0);
    let mut stormy = calm.clone();
    stormy.retain(|&(time, _)| time < 4000.0);
    stormy.extend(requests(4, 2000.0, 5.0, 30.0).iter().map(|(time, took)| (4000.0 + time, *took)));

    // The last to come is served first, so any later request could overtake those of the first part.
    let usual_grid = HPA.split("[tune]").next().unwrap().replace("max = 12", "max = 40");
    let model = over(&usual_grid, "size.split=4000s queue.discipline=lcfs");
    let [calm, stormy] = [calm, stormy].map(|rows| with_log(model.clone(), &rows).tune().unwrap());

    assert_eq!(calm.best, stormy.best);
    assert!(calm.trials().eq(stormy.trials()));
    assert_says(&stormy.notes, "the usual settings were tried");
    assert_says(&stormy.warnings, "on the held-out part the best misses");
}

#[test]
fn a_log_of_several_days_is_split_after_whole_ones() {
    let model = spec("size.targets=p_wait<=50% tune.fleet.replicas=[1,2,3]");
    let split = |days: f64| {
        let tuning =
            with_log(model.clone(), &requests(5, days * DAY, 0.002, 100.0)).tune().unwrap();
        tuning.split.unwrap().at / DAY
    };

    assert_eq!([2.0, 3.0, 7.0].map(split), [1.0, 2.0, 5.0]);
    assert!((split(1.0) - 2.0 / 3.0).abs() < 0.02);
}

#[test]
fn a_fixed_fleet_is_that_of_erlang_and_ties_go_to_the_first() {
    let text = r#"
        arrivals.rate = 20
        service.mean = 1
        fleet.slots = 2
        size.targets = ["p_wait <= 5%"]
        tune = { "fleet.replicas" = { from = 8, to = 20 }, "fleet.startup" = [5, 1, 3] }
    "#;
    let tuning = over(text, "").tune().unwrap();
    let least = (11..).find(|replicas| erlang_c(2 * replicas, 20.0) <= 0.05).unwrap();

    assert_eq!(tuning.best.point["fleet.replicas"], least);
    assert_eq!(tuning.best.point["fleet.startup"], 5);
    assert_eq!(tuning.toml, format!("[fleet]\nreplicas = {least}\nstartup = 5\n"));
    assert_eq!((tuning.front.len(), tuning.check), (10, None));

    // A key that changes nothing has no edge to warn of.
    assert_eq!(tuning.warnings.len(), 1);
    assert_says(&tuning.warnings, "diverge: 9 of 39 settings");
}

#[test]
fn settings_with_other_periods_meet_the_same_requests() {
    for span in ["time.until=10min", ""] {
        let words = format!(
            "arrivals.rate=2/s service.mean=1s fleet.slots=50 autoscaler.kind=hpa {span} \
             size.targets=p_wait<=5% output.metrics=response simulation.precision=0.05 \
             tune.autoscaler.period=['1s','1min'] tune.autoscaler.down_window=['0s','20min']"
        );
        let tuning = spec(&words).tune().unwrap();

        // Nobody waits, so the responses are the very service times that were drawn.
        let responses = Vec::from_iter(tuning.trials().map(|it| figure(it, "response")));
        assert!(responses.iter().all(|it| (it - responses[0]).abs() < 1e-9), "{responses:?}");
        assert_ne!(figure(&tuning.check.unwrap(), "response"), responses[0]);
    }
}

#[test]
fn a_setting_that_is_lucky_in_its_trial_falls_on_fresh_seeds() {
    let mut fallen = 0;

    for seed in 1..=8 {
        let model = over(NOISY, &format!("simulation.seed={seed}"));
        let tuning = model.tune().unwrap();

        let mut fresh = set_to(&model, &tuning.best);
        fresh.set("simulation.seed", &(seed + 1).to_string()).unwrap();
        fresh.set("output.costs", "false").unwrap();
        let p_cold = value(&fresh.model().unwrap().simulate().unwrap(), "p_cold");

        assert!(p_cold <= 0.06);
        assert_eq!(figure(tuning.check.as_ref().unwrap(), "p_cold"), p_cold);
        assert_eq!(tuning.front.iter().find(|it| it.meets), Some(&tuning.best));
        assert_eq!(merged(&model, 3).to_json(), tuning.to_json());

        fallen += usize::from(tuning.notes.iter().any(|it| it.contains("by chance")));
    }
    assert!(fallen > 0);
}

#[test]
fn shards_of_a_log_merge_to_the_whole() {
    let model = with_log(over(HPA, ""), &requests(6, 6000.0, 0.4, 10.0));

    assert_eq!(merged(&model, 4).to_json(), model.tune().unwrap().to_json());
}

#[test]
fn each_language_model_server_is_tried_with_its_own_capacity() {
    let text = r#"
        arrivals.rate = "4/s"
        tokens = { input = 200, output = 50 }
        batching = { step = "10ms", per_token = "50us" }
        simulation = { customers = 3000, replications = 2, warmup = 300 }
        size.targets = ["ttft <= 100ms"]
        tune = { "batching.slots" = [1, 16], "fleet.replicas" = [1, 2] }
    "#;
    let tuning = over(text, "").tune().unwrap();
    let ordinary = set_to(&over(text, ""), &tuning.best).model().unwrap().simulate().unwrap();

    // Alone, a request takes over half a second, so two replicas of one slot fall behind.
    assert_eq!(tuning.toml, "[batching]\nslots = 16\n\n[fleet]\nreplicas = 1\n");
    assert_eq!(figure(&tuning.best, "ttft"), value(&ordinary, "ttft"));
    assert_says(&tuning.warnings, "diverge: 2 of 4 settings");
}

#[test]
fn a_best_at_the_edge_of_the_grid_is_warned_of() {
    let warnings = |replicas: &str| {
        let words = "arrivals.rate=2 service.mean=1 size.targets=p_wait<=10% tune.fleet.replicas=";
        spec(&format!("{words}{replicas}")).tune().unwrap().warnings
    };

    assert_says(&warnings("[8,6,7]"), "the lowest fleet.replicas that was tried, 6");
    assert_says(&warnings("[3,4,5]"), "the highest fleet.replicas that was tried, 5");
    assert!(warnings("[4,5,6]").is_empty());
}

#[test]
fn what_cannot_be_tuned_is_refused() {
    let refusals = [
        (
            "tune.fleet.replicas=[3,4]",
            ErrorKind::NoAnswer,
            "nearest is fleet.replicas = 4, where p_wait is 17.39",
        ),
        ("tune.fleet.replicas=[1,2]", ErrorKind::NoAnswer, "no setting has an answer"),
        ("tune.fleet.replicas=['a','b']", ErrorKind::Input, "tune.\"fleet.replicas\": "),
        ("tune.fleet.replica=[4,5]", ErrorKind::Input, "did you mean `replicas`"),
        ("tune.arrivals.rate=[1,2]", ErrorKind::Input, "and not `arrivals.rate`"),
        ("fleet.replicas=4", ErrorKind::Input, "nothing to tune"),
        ("queue.servers=4 tune.client.attempts=[1,2]", ErrorKind::Input, "cost in replicas"),
        ("tune.fleet.replicas=[5] size.split=50%", ErrorKind::Input, "no log is replayed"),
        ("tune.fleet.replicas={from=1,to=30000}", ErrorKind::Input, "the limit is 20,000"),
        ("autoscaler.kind=on-demand time.until=1e8", ErrorKind::Input, "the limit is 1e10"),
    ];

    for (words, kind, said) in refusals {
        let model =
            spec(&format!("arrivals.rate=2 service.mean=1 size.targets=p_wait<=10% {words}"));
        let error = model.tune().unwrap_err();

        assert_eq!(error.kind(), kind, "{error}");
        assert_says(&[error.to_string()], said);
    }
}

#[test]
fn the_work_of_a_forecast_is_that_of_its_volume() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("forecast.csv");
    std::fs::write(&path, "interval,calls,aht\n09:00,4000000000,40\n09:30,6000000000,20\n")
        .unwrap();

    let mut model = spec("autoscaler.kind=hpa size.targets=p_wait<=5% tune.autoscaler.min=[1,2,3]");
    model.set_path("forecast.path", "the test", &path).unwrap();

    // Each request comes and goes, at each of three settings.
    assert_says(&[model.tune().unwrap_err().to_string()], "takes about 6e10 events");
}
