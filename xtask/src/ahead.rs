//! How a plan ahead does on real days that it has not seen.
//!
//! Each run of days in a log is given to qt as a log by itself. Both of its schedules are then
//! replayed by the simulator: on the days that follow, and on all the other days.

use std::fs::File;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use qt_des::{Schedule, Scope, Servers, Simulation, Statistic, System};
use qt_model::{Interval, Plan, Spec};
use qt_trace::{Log, Request};

const DAY: f64 = 86_400.0;

/// The days that follow a run: a working week.
const NEXT_DAYS: usize = 5;

#[derive(clap::Args)]
pub struct Options {
    /// A log of many days, with dates
    log: PathBuf,
    /// How many days each plan is made from
    #[arg(long, default_values_t = [1, 10])]
    learn: Vec<usize>,
    /// The length of each interval
    #[arg(long, default_value = "30min")]
    window: String,
    /// The greatest share who may wait
    #[arg(long, default_value_t = 0.05)]
    p_wait: f64,

    /// As in qt
    #[arg(long)]
    time_column: Vec<String>,
    /// As in qt
    #[arg(long)]
    duration_column: Option<String>,
    /// As in qt
    #[arg(long = "where")]
    conditions: Vec<String>,
    /// As in qt
    #[arg(long)]
    days: Option<String>,
    /// As in qt
    #[arg(long)]
    from: Option<String>,
}

/// Its requests, each at its time of day.
type Day = Vec<Request>;

const COLUMNS: [&str; 4] =
    ["next days, %", "other days, %", "hindsight on the next, %", "hours over hindsight's"];

pub fn run(options: &Options) -> Result<()> {
    let days = days(options)?;
    println!("| days | plans | {} |", COLUMNS.join(" | "));
    println!("|---|---|{}", "---|".repeat(COLUMNS.len()));

    for &learn in &options.learn {
        ensure!(learn > 0, "--learn must be 1 or more");
        ensure!(learn + NEXT_DAYS <= days.len(), "{} days are too few for {learn}", days.len());

        let firsts = 0..=days.len() - learn - NEXT_DAYS;
        let trials = firsts.map(|first| trial(&days, first, learn, options));
        let trials = trials.collect::<Result<Vec<_>>>()?;

        let cell = |column: usize| {
            let values = trials.iter().map(|trial| trial[column]);
            let mean = values.clone().sum::<f64>() / trials.len() as f64;
            format!("{mean:.2} ({:.2})", values.fold(0.0, f64::max))
        };
        let cells = Vec::from_iter((0..COLUMNS.len()).map(cell));
        println!("| {learn} | {} | {} |", trials.len(), cells.join(" | "));
    }

    println!("\nEach is the mean over the plans, with the worst in brackets.");
    Ok(())
}

fn days(options: &Options) -> Result<Vec<Day>> {
    let mut reading = qt_trace::Options::default();
    reading.time_columns = options.time_column.clone();
    reading.duration_column = options.duration_column.clone();
    reading.conditions = options.conditions.clone();
    reading.days = options.days.clone();
    reading.from = options.from.clone();

    let file = File::open(&options.log).with_context(|| options.log.display().to_string())?;
    let log = Log::read(file, &reading)?;
    let clock = log.clock().context("the log has no clock")?;

    let date = |request: &Request| (clock + request.arrival).div_euclid(DAY);
    let mut days = Vec::new();

    for day in log.requests().chunk_by(|one, next| date(one) == date(next)) {
        let mut day = day.to_vec();
        for request in &mut day {
            request.arrival = (clock + request.arrival).rem_euclid(DAY);
        }
        days.push(day);
    }
    Ok(days)
}

/// A value for each of the [`COLUMNS`].
fn trial(days: &[Day], first: usize, learn: usize, options: &Options) -> Result<[f64; 4]> {
    let (before, rest) = days.split_at(first);
    let (seen, after) = rest.split_at(learn);

    let plan = plan(seen, options)?;
    let hours = plan.ahead.as_ref().context("there is no plan ahead")?.server_hours;
    let ahead = schedule(&plan, |interval| interval.ahead.unwrap_or(0))?;
    let hindsight = schedule(&plan, |interval| interval.servers)?;

    Ok([
        percent_waiting(&after[..NEXT_DAYS], &ahead)?,
        percent_waiting(&[before, after].concat(), &ahead)?,
        percent_waiting(&after[..NEXT_DAYS], &hindsight)?,
        hours / plan.server_hours,
    ])
}

/// The arrivals and the durations of days that follow each other.
fn in_turn(days: &[Day]) -> impl Iterator<Item = (f64, f64)> {
    days.iter().enumerate().flat_map(|(place, day)| {
        day.iter().map(move |request| (place as f64 * DAY + request.arrival, request.duration))
    })
}

fn plan(days: &[Day], options: &Options) -> Result<Plan> {
    /// Any midnight, in seconds since 1970, gives the rows a clock.
    const MIDNIGHT: f64 = 20_000.0 * DAY;

    let mut text = String::from("time,duration\n");
    for (time, duration) in in_turn(days) {
        text += &format!("{},{duration}\n", MIDNIGHT + time);
    }

    let mut spec = Spec::parse("", "")?;
    spec.set("size.window", &options.window)?;
    spec.set("size.targets", &format!("p_wait <= {}", options.p_wait))?;
    spec.set_log(Log::read(text.as_bytes(), &qt_trace::Options::default())?)?;
    spec.model()?.size()?.plan.context("there is no plan")
}

/// A whole day. The rows of a single day begin and end with its arrivals, and beyond them the
/// nearest row holds.
fn schedule(plan: &Plan, servers: fn(&Interval) -> usize) -> Result<Schedule> {
    let length = plan.intervals[0].length;
    let first = (plan.clock.unwrap_or(0.0).rem_euclid(DAY) / length).round() as usize;

    let step = |index: usize| {
        let row = index.saturating_sub(first).min(plan.intervals.len() - 1);
        (length, servers(&plan.intervals[row]) as f64)
    };
    Ok(Schedule::new(&Vec::from_iter((0..(DAY / length) as usize).map(step)))?)
}

fn percent_waiting(days: &[Day], schedule: &Schedule) -> Result<f64> {
    let (arrivals, durations): (Vec<f64>, Vec<f64>) = in_turn(days).unzip();
    let mut system = System::queue(arrivals, durations, 1);
    system.stations[0].servers = Servers::Scheduled(schedule.clone());

    let outcome = Simulation::default().run(&system)?;
    let share = outcome.estimate(Scope::Whole, Statistic::Waits).context("nobody came")?;
    Ok(100.0 * share.value)
}
