//! A forecast's schedule with its figures, as an answer gives it.

use qt_trace::Forecast;

use super::check::{check, missed};
use super::misses::{self, Outcome};
use super::staffing::{self, Staffing};
use super::steady;
use super::timeline::{Laws, Timeline};
use crate::answer::sizing::{Interval, Plan};
use crate::error::Error;
use crate::error::of_forecast::ForecastProblem;
use crate::methods::solved::Solved;
use crate::metric::Metric;
use crate::questions::finding::Finding;
use crate::questions::schedule::summary::{Busiest, DIGITS, Summary};
use crate::remark::Remarks;
use crate::remark::note::Note;
use crate::remark::of_forecast::ForecastNote;
use crate::request::{PERCENTILES, Request};
use crate::scenario::Scenario;
use crate::scenario::queue::DraftQueue;
use crate::target::listed;
use crate::units::text::rounded;
use crate::vocabulary::rules::Hold;

/// The percentiles of the whole come unasked up to this many requests. Beyond it their time tells.
const MOST_VOLUME_WITH_PERCENTILES: f64 = 2e7;

pub(in crate::questions::schedule) fn plan(
    scenario: &Scenario,
    queue: &DraftQueue,
    request: Request,
    forecast: &Forecast,
    laws: &Laws,
) -> Result<Finding, Error> {
    if scenario.timing.start_with.is_some_and(|present| present > 0) {
        return Err(Error::new(ForecastProblem::SizingFromBacklog));
    }
    let timeline = Timeline::new(forecast, scenario.goal.window, laws)?;
    let staffing = staffing::find(scenario, queue, laws, &timeline)?;

    let staff: Vec<f64> = staffing.servers.iter().map(|&count| count as f64).collect();
    let request = Request { by_step: shown(scenario), ..request.aiming_at(&scenario.goal.targets) };
    let mut solved = check(scenario, queue, &staff, with_percentiles(request, &timeline))?;

    let missed = missed(scenario, queue, &solved)?;
    let is_kept = missed.is_empty();
    let worst = worst(scenario, &timeline, &solved);
    let doubts = Remarks { notes: notes(&timeline, &staffing), warnings: missed };
    solved.remarks = timeline.remarks().then(doubts).then(solved.remarks);

    let intervals = intervals(scenario, &timeline, &staffing, &mut solved);
    let mut summary = Summary::of(intervals, solved);
    summary.plan.clock = forecast.clock;
    summary.plan.has_weekdays = forecast.has_weekdays;

    let sentence = sentence(scenario, &summary.plan, is_kept) + &worst;
    let mut finding =
        summary.finding(scenario, &steady::without_time(queue), busiest(&timeline))?;
    finding.subject = queue.clone().into();
    if let Some(sizing) = &mut finding.sizing {
        sizing.sentence = sentence;
    }
    Ok(finding)
}

/// The metrics that a plan gives for each interval.
fn shown(scenario: &Scenario) -> Vec<Metric> {
    let of_targets = scenario.goal.targets.iter().map(|target| &target.metric);
    let mut shown = Vec::new();

    for metric in of_targets.chain(&scenario.output.metrics) {
        if !shown.contains(metric) {
            shown.push(metric.clone());
        }
    }
    shown
}

/// Takes the rows out of `solved`.
fn intervals(
    scenario: &Scenario,
    timeline: &Timeline,
    staffing: &Staffing,
    solved: &mut Solved,
) -> Vec<Interval> {
    let shown = shown(scenario);
    let mut intervals = Vec::new();

    for (index, figures) in std::mem::take(&mut solved.rows).into_iter().enumerate() {
        let slot = &timeline.slots[index];
        let servers = staffing.servers[index];
        let figure =
            |metric: &Metric| figures.iter().find(|figure| figure.metric == *metric).cloned();

        intervals.push(Interval {
            label: slot.row.label.clone(),
            start: slot.time.start,
            length: timeline.length,
            arrivals: slot.row.volume,
            servers,
            ahead: None,
            on_duty: None,
            steady_servers: Some(staffing.steady[index]),
            roster: scenario.goal.roster(servers as f64),
            ahead_roster: None,
            metrics: shown.iter().filter_map(figure).collect(),
        });
    }
    intervals
}

/// Where targets hold over days, a sentence on the worst interval for each.
fn worst(scenario: &Scenario, timeline: &Timeline, solved: &Solved) -> String {
    let sentence = |target| {
        let worst = Outcome::of(target, timeline, &solved.rows).worst()?;
        let value = misses::shown(worst.figure);
        Some(format!(" At its worst, at {:?}, {} is {value}.", worst.label, worst.figure.metric))
    };

    let targets = scenario.goal.targets.iter().filter(|_| scenario.goal.hold == Hold::Day);
    targets.filter_map(sentence).collect()
}

fn notes(timeline: &Timeline, staffing: &Staffing) -> Vec<Note> {
    let warm = (timeline.begins_in_full_swing() && !staffing.is_settled)
        .then_some(ForecastNote::StaffedWarm { at_midnight: !timeline.forecast.is_measured });
    let staff = timeline.slots[0].row.staff.map(|_| ForecastNote::StaffUnused);

    staffing.notes.iter().cloned().chain(warm).chain(staff).map(Note::OfSchedule).collect()
}

/// Adds the usual percentiles of the whole, unless metrics were named or the forecast is huge.
fn with_percentiles(request: Request, timeline: &Timeline) -> Request {
    let volume: f64 = timeline.slots.iter().map(|slot| slot.row.volume).sum();

    let are_wanted = request.extras && volume <= MOST_VOLUME_WITH_PERCENTILES;
    request.with(Metric::of(PERCENTILES).iter().filter(|_| are_wanted))
}

fn sentence(scenario: &Scenario, plan: &Plan, is_kept: bool) -> String {
    format!(
        "This schedule {} {} {}, with at most {} servers and {} server-hours.",
        if is_kept { "keeps" } else { "aims at" },
        listed(&scenario.goal.targets),
        if scenario.goal.hold == Hold::Day { "over each day" } else { "in every interval" },
        plan.fixed_servers,
        rounded(plan.server_hours, DIGITS)
    )
}

fn busiest(timeline: &Timeline) -> Option<Busiest> {
    let most = timeline.loads().max_by(|one, other| one.erlangs().total_cmp(&other.erlangs()))?;

    Some(Busiest { arrival_rate: most.rate, service_mean: most.service_mean })
}
