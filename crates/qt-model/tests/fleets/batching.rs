//! Language-model servers, and their fit. Every log here is synthetic.

use std::fmt::Write;

use approx::assert_relative_eq;
use qt_model::{Answer, ErrorKind, Fit, Spec};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use tempfile::NamedTempFile;

use super::stepwise::{Answered, Request, Server};
use crate::common::{assert_says, over, size, solve, spec, value};

const METRICS: [&str; 6] = ["ttft", "ttft_p99", "tpot", "tpot_p99", "response", "response_p99"];

const SMALL: Server = Server { slots: 8, budget: 256, memory: None, costs: [0.01, 1e-4, 1e-6] };

/// A log in a file of its own.
struct Log {
    file: NamedTempFile,
}

impl Log {
    fn new(text: &str) -> Self {
        let file = NamedTempFile::new().unwrap();
        std::fs::write(&file, text).unwrap();
        Self { file }
    }

    /// The first rows have these measurements, and the rest none.
    fn measured(requests: &[Request], answers: &[Option<Answered>]) -> Self {
        let mut text = "arrival,input_tokens,output_tokens,ttft,latency\n".to_owned();

        for (index, Request { arrival, input, output }) in requests.iter().enumerate() {
            let answer = answers.get(index).copied().flatten();
            let times = answer.map_or(",".into(), |it| format!("{},{}", it.ttft, it.latency));
            writeln!(text, "{arrival},{input},{output},{times}").unwrap();
        }
        Self::new(&text)
    }

    fn of(requests: &[Request]) -> Self {
        Self::measured(requests, &[])
    }

    fn over(&self, model: &str, words: &str) -> Spec {
        let mut spec = over(model, words);
        spec.set_paths("log.path", "--log", &[self.file.path()]).unwrap();
        spec
    }

    fn replay(&self, model: &str, words: &str) -> Answer {
        let mut spec = self.over(model, words);
        spec.set_from(
            "output.metrics",
            "--metric",
            &[&METRICS[..], &["wait", "p_fail"]].concat(),
            true,
        )
        .unwrap();
        solve(&spec).unwrap()
    }

    fn fit(&self, words: &str) -> Fit {
        self.over("", words).fit().unwrap()
    }
}

/// Poisson arrivals from time 0, whose lengths are uniform up to these.
fn traffic(
    random: &mut Pcg64Mcg,
    count: usize,
    rate: f64,
    [input, output]: [u64; 2],
) -> Vec<Request> {
    let mut time = 0.0;
    let mut request = || {
        let arrival = time;
        time -= (1.0 - random.random::<f64>()).ln() / rate;

        Request {
            arrival,
            input: random.random_range(1..=input),
            output: random.random_range(1..=output),
        }
    };
    (0..count).map(|_| request()).collect()
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// Those of [`METRICS`].
fn figures(requests: &[Request], answers: &[Option<Answered>]) -> Vec<f64> {
    let answered =
        || requests.iter().zip(answers).filter_map(|(request, &it)| Some((request, it?)));
    let tpots = answered()
        .filter(|(request, _)| request.output > 1)
        .map(|(request, it)| (it.latency - it.ttft) / (request.output - 1) as f64);

    let both = |mut times: Vec<f64>| {
        times.sort_by(f64::total_cmp);
        [mean(&times), times[(0.99 * times.len() as f64).ceil() as usize - 1]]
    };
    let ttfts = answered().map(|(_, it)| it.ttft).collect();
    let latencies = answered().map(|(_, it)| it.latency).collect();
    [ttfts, tpots.collect(), latencies].into_iter().flat_map(both).collect()
}

#[track_caller]
fn assert_figures(answer: &Answer, expected: &[f64]) {
    for (metric, &expected) in METRICS.iter().zip(expected) {
        assert_relative_eq!(value(answer, metric), expected, max_relative = 1e-8);
    }
}

/// Each of its limits binds in some draws, and none in others.
fn any_server(random: &mut Pcg64Mcg) -> Server {
    Server {
        slots: random.random_range(1..=24),
        budget: [5, 40, 300, 5000][random.random_range(0..4)],
        memory: random.random_bool(0.6).then(|| random.random_range(180..=900)),
        costs: [0.02, 4e-4, 2e-5].map(|most| most * random.random_range(0.01..1.0)),
    }
}

#[test]
fn a_lone_request_takes_the_sum_of_its_steps() {
    // Steps of 256, 44, 1 and 1 tokens, which end with contexts of 256, 300, 301 and 302.
    let answer = Log::new("time,isl,osl\n0,300,3\n60,300,3\n").replay("", &SMALL.keys());
    let ttft = 2.0 * 0.01 + 300.0 * 1e-4 + 556.0 * 1e-6;
    let tpot = 0.01 + 1e-4 + 301.5 * 1e-6;

    assert_figures(&answer, &[ttft, ttft, tpot, tpot, ttft + 2.0 * tpot]);
    assert!(answer.trust.contains("a real server follows only roughly"));
    assert!(!answer.system.contains("service"), "{}", answer.system);
}

#[test]
fn a_replay_agrees_with_one_that_takes_each_step() {
    let mut random = Pcg64Mcg::seed_from_u64(1);
    let mut put_back = 0;

    for case in 0..150 {
        let server = any_server(&mut random);
        let rate = random.random_range(0.5..30.0);
        let mut requests = traffic(&mut random, 45, rate, [120, 60]);

        // In some logs, many come at one time.
        for request in requests.iter_mut().filter(|_| case % 3 == 0) {
            request.arrival = request.arrival.floor();
        }

        let expected = server.replay(&requests);
        let answer = Log::of(&requests).replay("", &server.keys());
        assert_figures(&answer, &figures(&requests, &expected.answers));

        let waits: Vec<f64> = expected.answers.iter().map(|it| it.unwrap().wait).collect();
        assert_relative_eq!(value(&answer, "wait"), mean(&waits), epsilon = 1e-9);
        put_back += expected.put_back;
    }
    assert!(put_back > 300, "{put_back}");
}

#[test]
fn a_cancelled_request_leaves_when_its_step_ends() {
    let mut random = Pcg64Mcg::seed_from_u64(2);
    let mut failures = Vec::new();

    for _ in 0..80 {
        let server = any_server(&mut random);
        let requests = traffic(&mut random, 45, 8.0, [120, 60]);

        let latencies = server.replay(&requests).answers.into_iter().map(|it| it.unwrap().latency);
        let timeout = 0.7 * mean(&Vec::from_iter(latencies));
        let expected = server.replay_with(&requests, timeout, || 1.0).answers;
        let failed = expected.iter().filter(|it| it.is_none()).count() as f64 / 45.0;

        let words = format!("{} client.timeout={timeout}s client.cancel=true", server.keys());
        let answer = Log::of(&requests).replay("", &words);
        assert_relative_eq!(value(&answer, "p_fail"), failed, epsilon = 1e-12);
        assert_figures(&answer, &figures(&requests, &expected)[..4]);
        failures.push(failed);
    }
    assert!(mean(&failures) > 0.3);
}

#[test]
fn replicas_that_take_turns_each_replay_their_share() {
    let requests = traffic(&mut Pcg64Mcg::seed_from_u64(3), 150, 30.0, [400, 80]);
    let server = Server { memory: Some(1200), ..SMALL };

    let shares = (0..5).map(|first| Vec::from_iter(requests[first..].iter().copied().step_by(5)));
    let answers: Vec<_> = shares.clone().flat_map(|share| server.replay(&share).answers).collect();

    let words = format!("{} fleet.replicas=5 fleet.balance=round-robin", server.keys());
    let expected = figures(&Vec::from_iter(shares.flatten()), &answers);
    assert_figures(&Log::of(&requests).replay("", &words), &expected);
}

#[test]
fn with_one_slot_it_is_a_queue_of_pollaczek_and_khinchine() {
    // Each request takes 50 steps of 10 ms, so this is M/D/1 at load 1/2.
    let words = "batching.slots=1 batching.step=10ms tokens.input=100 tokens.output=50 \
                 arrivals.rate=1/s simulation.customers=20000";
    let answer = solve(&spec(words)).unwrap();

    let ttft = answer.figure("ttft").unwrap();
    assert!((ttft.value - 0.26).abs() < 2.0 * ttft.error.unwrap(), "{ttft:?}");
    assert!(ttft.error.unwrap() < 0.01);
    assert_relative_eq!(value(&answer, "tpot"), 0.01, max_relative = 1e-6);

    let why = solve(&spec(&format!("{words} arrivals.rate=5/s"))).unwrap_err();
    assert_eq!(why.kind(), ErrorKind::Unstable);
    assert!(
        why.to_string().contains("at most 2/s") && why.to_string().contains("3 replicas"),
        "{why}"
    );
}

#[test]
fn every_balancer_and_autoscaler_answers_each_request() {
    // It lasts five minutes, since KEDA looks only twice in one.
    let log = Log::of(&traffic(&mut Pcg64Mcg::seed_from_u64(4), 1800, 6.0, [400, 200]));
    let server = Server { memory: Some(1500), ..SMALL }.keys();
    let alone = value(&log.replay("", &server), "response");

    let balancers = ["shared", "round-robin", "random", "least-busy", "two-choices"]
        .map(|name| format!("fleet.replicas=3 fleet.balance={name}"));
    let autoscalers = ["hpa", "keda", "knative", "on-demand"].map(|kind| {
        let target = match kind {
            "hpa" | "knative" => "autoscaler.target=50%",
            "keda" => "autoscaler.target=2",
            _ => "",
        };
        format!("autoscaler.kind={kind} autoscaler.max=6 fleet.startup=2s {target}")
    });

    for fleet in balancers.iter().chain(&autoscalers) {
        let answer = log.replay("", &format!("{server} {fleet}"));

        assert_eq!(value(&answer, "p_fail"), 0.0, "{fleet}");
        assert!(value(&answer, "response") < alone / 2.0, "{fleet}");
    }
}

#[test]
fn a_sizing_finds_the_least_replicas_that_meet_both_targets() {
    let log = Log::of(&traffic(&mut Pcg64Mcg::seed_from_u64(5), 500, 40.0, [600, 100]));
    let server = Server { slots: 64, ..SMALL }.keys();
    let meets = |replicas: &usize| {
        let answer = log.replay("", &format!("{server} fleet.replicas={replicas}"));
        value(&answer, "ttft_p99") <= 0.4 && value(&answer, "tpot") <= 0.018
    };

    let found = size(&log.over("size.targets = ['ttft_p99<=400ms', 'tpot<=18ms']", &server));
    let least = (1..30).find(meets).unwrap();
    assert!(least > 2);
    assert_eq!(found.unwrap().sizing.unwrap().value, least as f64);
}

#[test]
fn tokens_are_found_by_their_usual_names() {
    let expected = Log::new("time,isl,osl\n0,300,3\n0.01,20,9\n").replay("", &SMALL.keys());
    let rows = |header: &str| format!("{header}\n0,300,3\n0.01,20,9\n");

    for text in [
        rows("TIMESTAMP,ContextTokens,GeneratedTokens"),
        rows("timestamp,input_length,output_length"),
        "Timestamp,Model,Request tokens,Response tokens,Total tokens\n0,a,300,3,303\n0.01,a,20,9,29\n".into(),
        r#"{"arrival": 0.01, "max_output_tokens": 99, "usage": {"prompt_tokens": 20, "completion_tokens": 9}}
           {"arrival": 0, "max_output_tokens": 99, "usage": {"prompt_tokens": 300, "completion_tokens": 3}}"#
            .into(),
    ] {
        let answer = Log::new(&text).replay("", &format!("{} log.time_unit=s", SMALL.keys()));

        assert_figures(&answer, &METRICS.map(|metric| value(&expected, metric)));
        assert_says(&answer.notes, "output tokens are from column");
    }

    let named = format!("{} log.input_column=q log.output_column=a", SMALL.keys());
    let answer = Log::new(&rows("time,q,a")).replay("", &named);
    assert_eq!(value(&answer, "ttft"), value(&expected, "ttft"));
}

#[test]
fn odd_rows_are_stated() {
    let log = Log::new("time,isl,osl\n0,300,0\n1,5,5\n2,-4,5\n3,7,7\n");
    let answer = log.replay("", &SMALL.keys());

    assert_says(&answer.notes, "0 tokens, as in 1 row");
    assert_says(&answer.warnings, "at line 4: its tokens are not a whole number");

    let grouped = Log::new("time;isl;osl\n0;2.358;5\n1;1.000;5\n2;242;5\n");
    assert!(grouped.replay("", &SMALL.keys()).system.contains("tokens 1200 in"));
}

#[test]
fn settings_that_make_no_sense_are_refused() {
    let log = Log::new("time,isl,osl\n0,10,3\n1,300,30\n2,900,1\n");
    let laws = "arrivals.rate=1/s tokens.input=500 tokens.output=9";
    let with = |words: &str| format!("{} {words}", SMALL.keys());

    for (spec, words) in [
        (log.over("", &with("batching.memory=320")), "line 3 has 300 tokens in its prompt and 30"),
        (log.over("", &with("service.mean=1s")), "[service] does not go with [batching]"),
        (log.over("", &with("batching.budget=0")), "batching.budget is"),
        (log.over("", "batching.slots=4"), "the time of a step is missing"),
        (log.over("", "queue.servers=2 log.input_column=isl"), "the model has no [batching]"),
        (spec(&with("arrivals.rate=1/s")), "the tokens of the requests are missing"),
        (spec(&with(&format!("{laws} batching.memory=400"))), "has 500 tokens in its prompt"),
        (spec(&with("arrivals.rate=1/s tokens.input.mean=2s tokens.output=9")), "plain numbers"),
    ] {
        let why = spec.model().unwrap_err().to_string();
        assert!(why.contains(words), "{why}");
    }
}

/// An overload of some seconds, in which each step is up to a fifth off its costs.
struct Run {
    requests: Vec<Request>,
    answers: Vec<Option<Answered>>,
}

impl Run {
    const ROWS: usize = 240;

    fn of(server: &Server, seed: u64) -> Self {
        let mut random = Pcg64Mcg::seed_from_u64(seed);
        let requests = traffic(&mut random, Self::ROWS, 12.0, [1200, 400]);
        let replay = server.replay_with(&requests, f64::INFINITY, || random.random_range(0.8..1.2));

        assert_eq!(replay.put_back > 0, server.memory.is_some());
        Self { requests, answers: replay.answers }
    }

    fn first_third(&self) -> Log {
        Log::measured(&self.requests, &self.answers[..Self::ROWS / 3])
    }

    /// Within 7% in each mean, and 10% in each percentile.
    #[track_caller]
    fn assert_foreseen_by(&self, fit: &Fit) {
        let answer = Log::of(&self.requests).replay(&fit.model, "");

        for (metric, measured) in METRICS.iter().zip(figures(&self.requests, &self.answers)) {
            let most = if metric.ends_with("p99") { 0.1 } else { 0.07 };
            let error = value(&answer, metric) / measured - 1.0;
            assert!(error.abs() < most, "{metric} is {error} off with\n{}", fit.model);
        }
    }
}

const BY_SLOTS: Server =
    Server { slots: 32, budget: 1024, memory: None, costs: [9e-3, 6e-5, 2e-7] };
const BY_MEMORY: Server = Server { slots: 256, memory: Some(16_000), ..BY_SLOTS };

#[test]
fn a_fit_to_the_first_third_foresees_the_whole_run() {
    let slow_steps = Server { costs: [0.04, 2e-5, 0.0], ..BY_SLOTS };
    let slow_tokens = Server { costs: [2e-3, 2e-4, 5e-7], ..BY_MEMORY };

    for (server, seed) in [BY_SLOTS, BY_MEMORY, slow_steps, slow_tokens].iter().zip(10..) {
        let run = Run::of(server, seed);
        let fit = run.first_third().fit(&server.limits());

        run.assert_foreseen_by(&fit);
        assert_eq!(fit.warnings, [""; 0]);
    }
}

#[test]
fn a_fit_finds_the_costs_of_a_run_without_noise_and_keeps_those_given() {
    let requests = traffic(&mut Pcg64Mcg::seed_from_u64(6), 80, 6.0, [1200, 400]);
    let log = Log::measured(&requests, &BY_SLOTS.replay(&requests).answers);
    let cost = |fit: &Fit, key: &str| {
        qt_model::trace::seconds(fit.to_json()["model"]["batching"][key].as_str().unwrap()).unwrap()
    };

    let free = log.fit(&BY_SLOTS.limits());
    for (key, truth) in ["step", "per_token", "per_context"].into_iter().zip(BY_SLOTS.costs) {
        assert_relative_eq!(cost(&free, key), truth, max_relative = 0.05);
    }

    let held = log.fit(&format!("{} batching.step=8.12345ms", BY_SLOTS.limits()));
    assert_relative_eq!(cost(&held, "step"), 8.12345e-3, max_relative = 1e-12);

    // The model needs no log.
    assert!(value(&solve(&over(&free.model, "simulation.customers=2000")).unwrap(), "tpot") > 9e-3);
}

#[test]
fn a_fit_learns_the_limit_that_a_run_shows() {
    let run = Run::of(&BY_SLOTS, 20);
    let fit = run.first_third().fit("batching.budget=1024");
    assert_says(&fit.notes, "fits best with 32 slots");
    run.assert_foreseen_by(&fit);

    let run = Run::of(&BY_MEMORY, 21);
    let fit = run.first_third().fit("batching.budget=1024 batching.slots=256");
    assert_says(&fit.warnings, "a limit of memory");
    run.assert_foreseen_by(&fit);
}

#[test]
fn a_wrong_number_of_slots_is_kept_and_warned_of() {
    let log = Run::of(&BY_SLOTS, 22).first_third();

    for slots in [16, 64] {
        let fit = log.fit(&format!("batching.budget=1024 batching.slots={slots}"));

        assert_eq!(fit.to_json()["model"]["batching"]["slots"], slots);
        assert_says(&fit.warnings, "try --set batching.slots=32");
    }
}

#[test]
fn a_run_that_was_cut_short_is_seen_to_go_on() {
    let server = Server { slots: 256, costs: [0.02, 6e-5, 4e-7], ..BY_SLOTS };
    let run = Run::of(&server, 23);
    let start = Log::measured(&run.requests[..Run::ROWS / 3], &run.answers);

    assert_says(&start.fit(&server.limits()).warnings, "like traffic went on");
}

#[test]
fn the_servers_own_slots_hold_over_the_fleets() {
    let text = r#"
        fleet = { replicas = 2, slots = 8 }
        batching = { slots = 128, step = "12ms" }
    "#;
    let log = Log::new("time,isl,osl\n0,10,3\n1,300,30\n");

    let answer = log.replay(text, "");
    assert!(answer.system.starts_with("2 replicas of 128 slots"));
    assert_says(&answer.warnings, "fleet.slots = 8 is left aside");
    assert!(log.replay(text, "fleet.slots=4").system.starts_with("2 replicas of 4 slots"));
}

#[test]
fn a_size_at_which_few_wait_for_a_step_is_found() {
    // Each keeps a replica at work for 9.8 s, and one comes each second. With nine, every tenth waits.
    let rows: String = (0..60).map(|second| format!("{second}.0137,10,950\n")).collect();
    let log = Log::new(&format!("time,isl,osl\n{rows}"));
    let words =
        "batching.slots=128 batching.step=10.3ms size.targets=p_wait<=5% log.exact_times=true";

    assert_eq!(size(&log.over("", words)).unwrap().sizing.unwrap().value, 10.0);
}

#[test]
fn a_run_is_described_as_its_latencies_are_in_a_plain_log() {
    let run = Run::of(&BY_SLOTS, 24);
    let mut answers = run.answers[..40].to_vec();
    answers[0] = None;
    let log = Log::measured(&run.requests[..40], &answers);

    let fit = log.fit("");
    let json = fit.to_json();
    let plain = log.fit("log.duration_column=latency").to_json();
    for field in ["span", "rate", "gaps", "durations", "dispersion", "drift", "check", "misfit"] {
        assert!(plain.get(field).is_some(), "{field}");
        assert_eq!(json.get(field), plain.get(field), "{field}");
    }
    assert_eq!(json["model"]["service"], plain["model"]["service"]);
    assert_says(&fit.notes, "--duration-column");

    let answer = log.replay(&fit.model, "");
    assert!(value(&answer, "tpot") > 9e-3);
    assert_says(&answer.notes, "[service] is left aside");
    assert!(log.over(&fit.model, "service.mean=1s").model().is_err());

    assert!(log.fit("log.scale=2").to_json()["model"]["service"].is_object());
}

#[test]
fn a_run_with_few_measurements_or_one_arrival_time_is_described_in_part() {
    let header = "arrival,input_tokens,output_tokens,ttft,latency\n";
    let fit = |rows: &str| Log::new(&format!("{header}{rows}")).fit(&SMALL.limits());

    let few =
        fit("0,9,5,0.1,1\n1.5,9,5,0.1,2\n2,9,5,0.1,3\n3,9,5,,\n4,9,5,,\n5,9,5,,\n6.5,9,5,,\n");
    assert_eq!(few.traffic.unwrap().span, 6.5);
    assert_eq!(few.durations.unwrap().summary.mean, 2.0);
    assert!(!few.model.contains("[service]"));

    let at_once = fit("0,9,5,0.1,1\n0,9,5,0.1,2\n0,9,5,0.1,3\n");
    assert_eq!(at_once.durations.unwrap().summary.mean, 2.0);
}

#[test]
fn a_forecast_that_a_flag_names_replaces_the_files_rate() {
    let model = r#"
        batching = { slots = 8, step = "10ms" }
        tokens = { input = 100, output = 10 }
        arrivals = { rate = "1000/s" }
    "#;
    let forecast = Log::new("start,volume\n09:00,120\n09:01,120\n");
    let with = |words: &str| {
        let mut spec = over(model, words);
        spec.set_path("forecast.path", "--forecast", forecast.file.path()).unwrap();
        solve(&spec)
    };

    let answer = with("").unwrap();
    assert!(value(&answer, "ttft") < 0.05);
    assert_says(&answer.notes, "arrivals.rate is left aside");

    let why = with("arrivals.rate=1/s").unwrap_err().to_string();
    assert!(why.contains("contradicts the forecast"), "{why}");
}

#[test]
fn a_run_that_cannot_be_fitted_names_the_fix() {
    let rows = "0,9,5,100,1\n1,9,5,120,2\n2,9,5,90,3\n";
    let summary = r#"{"num_prompts": 3, "request_rate": 6.0, "burstiness": 1.0, "duration": 9.5}"#;

    for (text, words) in [
        (format!("time,isl,osl,ttft,latency\n{rows}"), "ttft exceeds the latency in 3 rows"),
        (summary.into(), "--save-detailed"),
    ] {
        let why = Log::new(&text).over("", "").fit().unwrap_err().to_string();
        assert!(why.contains(words), "{why}");
    }
    assert!(Log::new(&format!("time,isl,osl,ttft_ms,latency_s\n{rows}")).fit("").run.is_some());
}

#[test]
fn a_poor_fit_names_a_better_budget_or_an_overhead() {
    let requests = traffic(&mut Pcg64Mcg::seed_from_u64(7), 50, 3.0, [1200, 100]);

    let small = Server { budget: 256, ..BY_SLOTS };
    let fit = Log::measured(&requests, &small.replay(&requests).answers).fit("batching.slots=32");
    assert_says(&fit.warnings, "try --set batching.budget=256");

    let quick = Server { costs: [4e-3, 1e-5, 2e-8], ..BY_SLOTS };
    let mut answers = quick.replay(&requests).answers;
    for answer in answers.iter_mut().flatten() {
        answer.ttft += 0.05;
        answer.latency += 0.05;
    }
    let fit = Log::measured(&requests, &answers).fit(&quick.limits());
    assert_says(&fit.warnings, "may be an overhead outside the steps");
}
