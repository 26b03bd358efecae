//! Plans for a day not yet seen. Each is learnt from some synthetic days, and replayed on others by
//! a recursion that is written here.

use std::f64::consts::TAU;

use qt_model::trace::{Log, Options};
use qt_model::{Answer, Error, Plan};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;

use crate::common::{assert_says, erlang_c, over, size};

const HOUR: f64 = 3600.0;
const DAY: f64 = 24.0 * HOUR;

/// The midnight that began Monday, 8 January 2024.
const MONDAY: f64 = 19_730.0 * DAY;

#[derive(Clone, Copy)]
struct Job {
    time: f64,
    duration: f64,
}

/// Poisson arrivals with exponential durations, at `rate(day, hour)` an hour, which holds for the hour.
fn days(count: usize, mean: f64, seed: u64, rate: impl Fn(usize, f64) -> f64) -> Vec<Job> {
    let mut random = Pcg64Dxsm::seed_from_u64(seed);
    let mut exponential = move || -(1.0 - random.random::<f64>()).ln();
    let mut jobs = Vec::new();

    for hour in 0..24 * count {
        let rate = rate(hour / 24, (hour % 24) as f64);
        let mut part = exponential() / rate;

        while part < 1.0 {
            jobs.push(Job { time: (hour as f64 + part) * HOUR, duration: mean * exponential() });
            part += exponential() / rate;
        }
    }
    jobs
}

/// It has a mean of 1.
fn swell(hour: f64) -> f64 {
    1.0 + 0.7 * (TAU * (hour - 8.0) / 24.0).sin()
}

/// `start` is the clock at time 0.
fn ask_from(start: f64, jobs: &[Job], words: &str) -> Result<Answer, Error> {
    let row = |job: &Job| format!("{:.3},{:.3}\n", start + job.time, job.duration);
    let text = format!("time,duration\n{}", jobs.iter().map(row).collect::<String>());

    let mut spec = over("size = { window = '1h', targets = 'p_wait <= 5%' }", words);
    spec.set_log(Log::read(text.as_bytes(), &Options::default()).unwrap())?;
    size(&spec)
}

fn ask(jobs: &[Job], words: &str) -> Answer {
    ask_from(MONDAY, jobs, words).unwrap()
}

fn plan(jobs: &[Job], words: &str) -> Plan {
    ask(jobs, words).plan.unwrap()
}

fn ahead(plan: &Plan) -> Vec<usize> {
    plan.intervals.iter().map(|interval| interval.ahead.unwrap()).collect()
}

fn hindsight(plan: &Plan) -> Vec<usize> {
    plan.intervals.iter().map(|interval| interval.servers).collect()
}

/// First come first served, on servers for each hour that repeat. A job that has begun is finished.
fn waits(jobs: &[Job], servers: &[usize]) -> Vec<f64> {
    let mut ends: Vec<f64> = Vec::new();
    let mut start: f64 = 0.0;
    let mut waits = Vec::new();

    for job in jobs {
        start = start.max(job.time);
        loop {
            ends.retain(|&end| end > start);
            let hour = (start / HOUR).floor();
            if ends.len() < servers[hour as usize % servers.len()] {
                break;
            }
            start = ends.iter().copied().fold((hour + 1.0) * HOUR, f64::min);
        }

        ends.push(start + job.duration);
        waits.push(start - job.time);
    }
    waits
}

fn share_over(limit: f64, waits: &[f64]) -> f64 {
    waits.iter().filter(|&&wait| wait > limit).count() as f64 / waits.len() as f64
}

fn p_wait(jobs: &[Job], servers: &[usize]) -> f64 {
    share_over(0.0, &waits(jobs, servers))
}

#[test]
fn a_plan_from_one_day_holds_on_new_days_where_hindsight_does_not() {
    for (rate, mean) in [(60.0, 200.0), (12.0, 900.0), (30.0, 3.0 * HOUR)] {
        let traffic = |count, seed| days(count, mean, seed, |_, hour| rate * (0.3 + swell(hour)));
        let new_days = traffic(20, 0);

        let plans = Vec::from_iter((1..=6).map(|seed| plan(&traffic(1, seed), "")));
        let mean_by = |servers: fn(&Plan) -> Vec<usize>| {
            plans.iter().map(|plan| p_wait(&new_days, &servers(plan))).sum::<f64>() / 6.0
        };

        assert!(mean_by(ahead) < 0.05, "{rate}: {}", mean_by(ahead));
        assert!(mean_by(hindsight) > 0.05, "{rate}: {}", mean_by(hindsight));
    }
}

#[test]
fn many_steady_days_get_erlangs_number_in_every_hour() {
    let servers = ahead(&plan(&days(14, 600.0, 1, |_, _| 39.0), "time.volume_cv=0"));

    // The load is 6.5.
    assert!(erlang_c(11, 6.5) > 0.07 && erlang_c(12, 6.5) < 0.04);
    assert!(servers.iter().all(|count| (12..=13).contains(count)), "{servers:?}");
}

#[test]
fn each_kind_of_target_lands_under_its_bound_but_not_far() {
    let traffic = |count, seed| days(count, 300.0, seed, |_, hour| 60.0 * swell(hour));
    let (seen, new_days) = (traffic(5, 1), traffic(30, 2));
    let servers = |target: &str| ahead(&plan(&seen, &format!("size.targets={target}")));
    let waits = |target: &str| waits(&new_days, &servers(target));

    let work: f64 = new_days.iter().map(|job| job.duration).sum();
    let hours = 30 * servers("utilization<=50%").iter().sum::<usize>();

    let used = [
        share_over(20.0, &waits("service_level(20s)>=80%")) / 0.2,
        share_over(60.0, &waits("wait_p95<=60s")) / 0.05,
        waits("wait<=15s").iter().sum::<f64>() / new_days.len() as f64 / 15.0,
        work / HOUR / hours as f64 / 0.5,
    ];
    assert!(used.iter().all(|used| (0.25..1.0).contains(used)), "{used:?}");
}

#[test]
fn a_large_load_is_staffed_for_the_volume_that_the_user_doubts() {
    let day = days(1, 3000.0, 1, |_, _| 600.0);
    let answer = ask(&day, "time.volume_cv=0.2");
    assert_says(&answer.notes, "a cv of 20% in a day's volume, as given");

    // This day and the new one each stray by 0.198 in the logarithm. Weighted by arrivals, 5% of new
    // days pass 500 × exp(0.078 + 1.645 × 0.280) = 857. The queue's own noise adds a little.
    let mean = answer.plan.unwrap().ahead.unwrap().server_hours / 24.0;
    assert!((850.0..910.0).contains(&mean), "{mean}");
    assert_says(&ask(&day, "").notes, "a cv of 10% in a day's volume, which is assumed");
}

#[test]
fn a_nightly_batch_is_staffed_in_its_own_hour_alone() {
    for count in [1, 4] {
        let mut jobs = days(count, 100.0, 1, |_, _| 40.0);
        for (day, place) in (0..count).flat_map(|day| (0..150).map(move |place| (day, place))) {
            let time = day as f64 * DAY + 2.1 * HOUR + f64::from(place) / 100.0;
            jobs.push(Job { time, duration: 100.0 });
        }
        jobs.sort_by(|one, other| one.time.total_cmp(&other.time));

        let mut servers = ahead(&plan(&jobs, ""));
        assert!(servers.remove(2) >= 140, "{count}");
        assert!(servers.iter().all(|&servers| servers <= 7), "{servers:?}");
    }
}

#[test]
fn closed_hours_get_nobody_but_an_outage_on_the_only_day_is_staffed() {
    let is_open = |hour: f64| (9.0..17.0).contains(&hour) && hour != 12.0;
    let traffic = |count| days(count, 300.0, 1, |_, hour| if is_open(hour) { 100.0 } else { 0.0 });

    let staffed = Vec::from_iter(ahead(&plan(&traffic(3), "")).iter().map(|&count| count > 0));
    assert_eq!(staffed, Vec::from_iter((0..24).map(|hour| is_open(f64::from(hour)))));

    // The rows of one day begin at 09:00.
    assert!(ahead(&plan(&traffic(1), ""))[3] >= 12);
}

#[test]
fn growth_is_carried_into_the_next_days() {
    let jobs = days(17, 900.0, 1, |day, _| 40.0 * 1.05_f64.powi(day as i32));
    let (seen, next) = jobs.split_at(jobs.partition_point(|job| job.time < 12.0 * DAY));

    let answer = ask(seen, "");
    assert_says(&answer.notes, "the volume grows by");
    assert!(p_wait(next, &ahead(&answer.plan.unwrap())) < 0.05);
}

#[test]
fn weekdays_that_differ_get_a_warning_and_a_plan_each() {
    let rate = |day: usize, hour| if day % 7 < 5 { 30.0 * swell(hour) } else { 6.0 };
    let jobs = days(15, 400.0, 1, rate);
    assert_says(&ask(&jobs, "").warnings, "--period week");

    // The log begins on a Wednesday.
    let jobs = &jobs[jobs.partition_point(|job| job.time < 2.0 * DAY)..];
    let answer = ask(jobs, "size.period=week");
    assert!(answer.warnings.is_empty(), "{:?}", answer.warnings);

    let plan = answer.plan.unwrap();
    assert_eq!((plan.intervals.len(), plan.intervals[33].label.as_str()), (168, "Thu 09:00"));

    let mut servers = ahead(&plan);
    servers.rotate_right(2 * 24);
    assert!(servers[5 * 24 + 14] * 2 < servers[14]);
    assert!(p_wait(&days(42, 400.0, 2, rate), &servers) < 0.05);
}

#[test]
fn like_weekdays_get_no_warning_though_their_volumes_vary() {
    for seed in 0..6 {
        let mut random = Pcg64Dxsm::seed_from_u64(seed);
        let levels = Vec::from_iter((0..21).map(|_| random.random_range(0.8..1.2)));

        let count = [7, 21][seed as usize % 2];
        let jobs = days(count, 300.0, seed, |day, hour| 10.0 * levels[day] * swell(hour));
        assert!(ask(&jobs, "").warnings.is_empty(), "{seed}");
    }
}

#[test]
fn a_week_is_refused_without_dates_or_days_or_even_windows() {
    let jobs = days(8, 300.0, 1, |_, _| 2.0);
    let refusal = |start: f64, jobs: &[Job], words: &str| {
        ask_from(start, jobs, &format!("size.period=week {words}")).unwrap_err().to_string()
    };

    assert!(refusal(0.0, &jobs, "").contains("needs dates"));
    assert!(refusal(MONDAY, &jobs[..60], "").contains("needs a week"));
    assert!(refusal(MONDAY, &jobs, "size.window=7h").contains("do not divide a day"));
}

#[test]
fn a_day_that_is_left_out_is_judged_by_a_plan_that_never_saw_it() {
    let jobs = days(5, 300.0, 1, |day, _| if day == 3 { 100.0 } else { 40.0 });
    let plan = plan(&jobs, "size.shrinkage=50%");
    assert!(plan.intervals.iter().all(|row| row.ahead_roster == row.ahead.map(|n| 2 * n as u64)));

    let left_out = plan.ahead.unwrap().left_out.unwrap();
    let worst = left_out.worst.unwrap();
    assert_eq!((left_out.days, worst.day.as_str()), (5, "2024-01-11"));

    // Its load of 8.3 meets the 8 or so servers that suit the other days.
    assert!(worst.metrics[0].value > 0.5);
    assert!(left_out.hindsight[0].value > left_out.metrics[0].value);
}

#[test]
fn the_plan_ignores_the_seed_and_says_why_there_is_none() {
    let jobs = days(2, 300.0, 1, |_, hour| 30.0 * swell(hour));
    let with_seed =
        |seed| ahead(&plan(&jobs, &format!("patience.mean=60s simulation.seed={seed}")));
    assert_eq!(with_seed(1), with_seed(2));

    let answer = ask(&jobs, "size.targets=p_wait<=0");
    assert_says(&answer.notes, "cannot aim at p_wait <= 0");
    assert!(answer.plan.unwrap().ahead.is_none());
}
