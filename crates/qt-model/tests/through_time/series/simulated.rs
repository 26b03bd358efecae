//! The simulator through time, against values that are known without it.

use qt_model::{Answer, Figure};

use crate::common::{assert_says, over, spec};

fn simulated(words: &str) -> Answer {
    with("", words)
}

fn with(text: &str, words: &str) -> Answer {
    over(text, words).model().unwrap().simulate().unwrap()
}

/// Twice a 95% half-width is about four standard errors. The interval must also be worth having.
#[track_caller]
fn assert_near(figure: Option<&Figure>, truth: f64, widest: f64) {
    let Figure { metric, value, error, .. } = figure.unwrap();
    let error = error.unwrap();

    assert!(
        (value - truth).abs() <= 2.0 * error + 1e-9,
        "{metric}: {value} ± {error}, not {truth}"
    );
    assert!(error <= widest, "{metric}: ± {error}");
}

/// With patience like service, all who are present leave at rate 1, whatever the servers. So their
/// number is Poisson, and its mean follows `m' = rate − m`.
#[test]
fn with_patience_like_service_the_number_present_is_poisson() {
    let text = "
        queue.schedule = { length = 1, servers = [3, 12, 5] }
        arrivals = { rate = 10, schedule = { length = 1, factor = [1, 2, 0.5] } }
        service.mean = 1
        patience.mean = 1
        output.metrics = ['in_system', 'in_system_sd', 'p(9)']
        simulation.replications = 4000";
    let answer = with(text, "time.until=3 time.every=1 time.at=1.5");

    let mut mean = 0.0;
    for (row, rate) in answer.series.iter().zip([10.0, 20.0, 5.0]) {
        let fall = 1.0 - (-1.0_f64).exp();
        assert_near(row.figure("in_system"), rate + (mean - rate) * fall, 0.15);
        mean += (rate - mean) * fall;
    }

    let mean = 20.0 + (10.0 * (1.0 - (-1.0_f64).exp()) - 20.0) * (-0.5_f64).exp();
    assert_near(answer.figure("in_system"), mean, 0.15);
    assert_near(answer.figure("in_system_sd"), mean.sqrt(), 0.12);
    assert_near(answer.figure("p(9)"), (-mean).exp() * mean.powi(9) / 362_880.0, 0.015);
}

/// The day that is published with the ContactCenters library, against a run of 200,000 days.
#[test]
fn the_contact_centers_day_has_its_known_figures() {
    let text = "
        [queue.schedule]
        length = ['1h', '1h', '1h', '1h', '1h', '1h', '1h', '1h', '1h', '1h', '1h', '1h', '99h']
        servers = [4, 6, 8, 8, 8, 7, 8, 8, 6, 6, 4, 4, 4]
        [arrivals]
        rate = '1/h'
        schedule.length = '1h'
        schedule.factor = [100, 150, 150, 180, 200, 150, 150, 150, 120, 100, 80, 70, 60]
        [output]
        metrics = ['wait', 'p_wait_over(20s)', 'service_level(20s)', 'p_abandon']";
    let answer = with(
        text,
        "service.mean=100s patience.mean=1000s patience.balk=10% time.until=13h \
         time.volume_cv=0.316228 simulation.replications=2000",
    );

    assert_near(answer.figure("wait"), 12.5, 2.0);
    assert_near(answer.figure("p_wait_over(20s)"), 0.145, 0.015);
    assert_near(answer.figure("service_level(20s)"), 0.827, 0.015);
    assert_near(answer.figure("p_abandon"), 0.0365, 0.004);
}

/// One line, with both rates 1, is busy at time t with chance (1 − e^(−2t)) / 2.
#[test]
fn a_chain_of_two_states_is_met_in_a_row_and_at_an_instant() {
    let model = "M/M/1/1 arrivals.rate=1 service.mean=1 simulation.replications=8000";
    let busy = |time: f64| (1.0 - (-2.0 * time).exp()) / 2.0;

    let instant = simulated(&format!("{model} time.at=0.5"));
    assert_near(instant.figure("p_block"), busy(0.5), 0.015);
    assert_near(instant.figure("utilization"), busy(0.5), 0.015);
    assert_near(instant.figure("throughput"), busy(0.5), 0.15);

    let row = simulated(&format!("{model} time.until=1 time.every=1"));
    assert_near(row.figure("p_block"), 0.5 - busy(1.0) / 2.0, 0.015);
    assert_near(row.series[0].figure("throughput"), 0.5 - busy(1.0) / 2.0, 0.015);
    assert_near(row.figure("response_p95"), 20.0_f64.ln(), 0.2);
}

/// With unlimited servers, `m(t) = rate × E[min(service, t)]` for any arrivals that are stationary.
#[test]
fn arrivals_are_under_way_at_time_0() {
    let map =
        "arrivals = { law = 'map', d0 = [[-10.1, 0.1], [0.1, -0.1]], d1 = [[10, 0], [0, 0]] }";
    let cases = [
        (map, ""),
        ("", "arrivals.rate=5 arrivals.cv=3"),
        ("", "arrivals.rate=5 arrivals.cv=2 arrivals.law=lognormal"),
        ("", "arrivals.rate=5 arrivals.cv=0"),
        ("", "arrivals.rate=2.5 arrivals.cv=0.5 arrivals.batch=2"),
    ];

    for (text, arrivals) in cases {
        let rest = "queue.servers=unlimited service.mean=1 service.cv=0 time.at=0.3";
        let answer = with(text, &format!("{arrivals} {rest} simulation.replications=3000"));
        assert_near(answer.figure("in_system"), 1.5, 0.15);
    }
}

/// Given the factor x, the number in service at time 1 is Poisson with mean 4x. One who arrives sees
/// the factor `x²/E[x]`, and an empty system with chance `(1 + 4cv²)^(−1/cv² − 1)`.
#[test]
fn one_who_arrives_is_more_often_in_a_busy_day() {
    let answer = simulated(
        "M/D/1 arrivals.rate=4 service.mean=2 time.at=1 time.volume_cv=1 \
         output.metrics=['p_no_wait','p(0)'] simulation.replications=8000",
    );

    assert_near(answer.figure("p(0)"), 1.0 / 5.0, 0.012);
    assert_near(answer.figure("p_no_wait"), 1.0 / 25.0, 0.006);
}

#[test]
fn a_backlog_with_no_chance_is_served_as_on_paper() {
    let answer =
        simulated("queue.servers=2 service.mean=3 service.cv=0 time.start_with=5 time.every=3");
    let each = |name| {
        Vec::from_iter(answer.series.iter().take(4).map(|it| it.figure(name).unwrap().value))
    };

    assert_eq!(each("in_system"), [5.0, 3.0, 1.0, 0.0]);
    assert_eq!(each("utilization"), [1.0, 1.0, 0.5, 0.0]);
    assert_eq!(answer.clearing.unwrap().p95.unwrap().value, 6.0);
    assert!(answer.figure("wait").is_none());
}

/// The one who waits starts when the first of two services ends: an exponential time of rate 2.
#[test]
fn a_backlog_neither_balks_nor_belongs_to_a_row() {
    let answer = simulated(
        "queue.servers=2 service.mean=1 patience.balk=100% arrivals.rate=1 time.start_with=3 \
         time.until=4 simulation.replications=4000",
    );
    let clearing = answer.clearing.unwrap();

    for (time, beyond) in [(clearing.median, 0.5_f64), (clearing.p95, 0.05)] {
        let time = time.unwrap();
        assert!((time.value + beyond.ln() / 2.0).abs() <= 2.0 * time.error.unwrap());
        assert!(time.error.unwrap() < 0.1 * time.value);
    }
    assert_eq!(answer.figure("wait").unwrap().value, 0.0);
}

/// Nobody is on duty until time 10, so one who comes at t waits 10 − t, long after the span has ended.
#[test]
fn a_rows_customers_are_followed_until_they_leave() {
    let answer = simulated(
        "queue.schedule.length=10 queue.schedule.servers=[0,1000] arrivals.rate=5 service.mean=1 \
         time.until=4 time.every=2 simulation.replications=1000",
    );

    assert_near(answer.series[0].figure("wait"), 9.0, 0.02);
    assert_near(answer.series[1].figure("wait"), 7.0, 0.02);
    assert_near(answer.figure("wait_p95"), 9.8, 0.1);
    assert_near(answer.figure("in_queue"), 10.0, 0.3);
}

/// Long after the start, the figures are the textbook's.
#[test]
fn late_figures_are_those_of_the_long_run() {
    let late = "time.at=40 simulation.replications=4000";

    // Three machines, with both rates 1: an arrival sees two of them, and none down with chance 1/5.
    let machines = simulated(&format!("M/M/1/3/3 arrivals.rate=1 service.mean=1 {late}"));
    assert_near(machines.figure("p_no_wait"), 0.2, 0.03);

    let shared =
        simulated(&format!("M/D/1 queue.discipline=ps arrivals.rate=0.5 service.mean=1 {late}"));
    assert_near(shared.figure("response"), 2.0, 0.08);

    // Cobham's formula.
    let classes = with(crate::common::PRIORITIES, "time.at=200 simulation.replications=2000");
    let gold = classes.classes[0].metrics.iter().find(|it| it.metric.name() == "wait");
    assert_near(gold, 1.0, 0.1);
}

#[test]
fn customers_who_are_overtaken_for_ever_end_in_a_warning() {
    let answer = simulated(
        "M/M/1 queue.discipline=lcfs arrivals.rate=3 service.mean=1 time.until=5 simulation.replications=2",
    );

    assert_says(&answer.warnings, "waits are too low");
    assert_eq!(answer.figure("wait").unwrap().error, None);
}

/// The response time with unlimited servers is the service time itself.
#[test]
fn intervals_hold_for_means_percentiles_and_rare_events() {
    const SEEDS: u64 = 60;
    let truths = [
        ("response", 1.0),
        ("response_sd", 1.0),
        ("response_p95", 20.0_f64.ln()),
        ("p_at_least(1)", 0.864_664_716_763_387_3),
    ];
    let mut misses = 0;

    for seed in 0..SEEDS {
        let answer = simulated(&format!(
            "queue.servers=unlimited arrivals.rate=2 service.mean=1 time.at=12 simulation.seed={seed} \
             simulation.replications=300 output.metrics=['response','response_sd','response_p95','p_at_least(1)','p_at_least(10)']"
        ));

        // Ten or more are present with a chance of 4.65e-5, and so are seldom seen.
        for (name, truth) in truths.into_iter().chain([("p_at_least(10)", 4.65e-5)]) {
            let figure = answer.figure(name).unwrap();
            misses +=
                u64::from(figure.error.is_some_and(|error| (figure.value - truth).abs() > error));
        }
    }

    // At most 5% of 300 are expected, with a standard deviation of 3.8.
    assert!(misses <= 26, "{misses} intervals missed");
}

/// Hardly any run has a wait, so a few hundred see none, or too few for their scatter to tell.
#[test]
fn the_interval_of_a_wait_holds_where_few_wait() {
    let model =
        "M/M/14 arrivals.rate=5 service.mean=1 time.until=4 output.metrics=['wait','slowdown']";
    let exact = spec(model).model().unwrap().solve().unwrap();

    for seed in 0..20 {
        let answer = simulated(&format!("{model} simulation={{replications=400,seed={seed}}}"));
        for truth in &exact.metrics {
            let figure = answer.figure(truth.metric.name()).unwrap();
            assert!((figure.value - truth.value).abs() <= figure.error.unwrap(), "seed {seed}");
        }
    }
}

#[test]
fn a_precision_is_reached_and_other_lengths_are_not_taken_in_silence() {
    let model = "M/M/2 arrivals.rate=1.5 service.mean=1 time.until=50";

    let precise = simulated(&format!("{model} simulation.precision=0.05"));
    let wait = precise.figure("wait").unwrap();
    assert!(wait.error.unwrap() <= 0.05 * wait.value);

    let brief = simulated(&format!("{model} simulation={{replications=4,customers=9,warmup=9}}"));
    assert_eq!(brief.run.unwrap().replications, 4);
    assert_says(&brief.warnings, "--customers");
    assert_says(&brief.warnings, "--warmup");

    let endless = spec(&format!("{model} time.until=1e12")).model().unwrap().simulate();
    assert!(endless.unwrap_err().to_string().contains("shorten the span"));
}
