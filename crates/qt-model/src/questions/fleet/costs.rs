//! What an autoscaler saves: its cost beside the least fixed fleet, and beside hindsight.
//!
//! Both are held to the user's targets. Without any, they must serve as well as the autoscaler did.

use std::ops::RangeInclusive;

use qt_des::Statistic;
use qt_des::fleet::FleetStatistic::{Fail, ReplicaHours, Replicas, Ttft};

use super::hindsight;
use super::measured::Measured;
use super::occasion::Occasion;
use super::size::Search;
use crate::answer::costs::{Costs, Hindsight};
use crate::answer::figures::Figure;
use crate::error::Error;
use crate::methods::solved::Solved;
use crate::metric::table::Dimension;
use crate::questions::finding::Finding;
use crate::remark::of_fleet::FleetNote;
use crate::request::{Effort, Request, Settings};
use crate::scenario::fleet::DraftFleet;
use crate::target::{Target, listed};
use crate::units::text::{HOUR, rounded};
use crate::vocabulary::method::{Choice, Method};

/// The searches take some twenty runs. So they are made only up to this many requests in each, or this
/// many if there are targets, unless they are asked for.
const MOST_REQUESTS: u64 = 200_000;
const MOST_REQUESTS_WITH_TARGETS: u64 = 10_000_000;

/// The solver through time is quick with up to this many requests.
const MOST_REQUESTS_TO_SOLVE: u64 = 20_000;

/// A simulated trial has about this many requests in all its runs, which are within these.
const REQUESTS_OF_A_TRIAL: u64 = 400_000;
const RUNS_OF_A_TRIAL: RangeInclusive<u64> = 2..=200;

/// A wait below this share of the response time is as good as none, and so is this share of losses.
/// No fixed fleet could match a 0 that chance had given.
const NEGLIGIBLE_WAIT: f64 = 0.001;
const NEGLIGIBLE_LOSS: f64 = 0.001;

/// Of a cost in a sentence.
const DIGITS: usize = 3;

/// Adds the costs, if the fleet has an autoscaler and they are wanted.
pub(super) fn add(finding: &mut Finding, occasion: &Occasion, fleet: &DraftFleet) {
    let scenario = occasion.scenario;
    if fleet.autoscaler().is_none() || scenario.output.costs == Some(false) {
        return;
    }

    let solved = &finding.solved;
    let most =
        if scenario.goal.targets.is_empty() { MOST_REQUESTS } else { MOST_REQUESTS_WITH_TARGETS };
    let is_long = occasion.span.is_some() && requests(solved) > most;
    let fixed = fleet.fixed_at(1);
    let is_quick = measured(occasion, &fixed, &scenario.goal.targets).is_some();

    if scenario.output.costs.is_none() && is_long && !is_quick {
        return finding.solved.remarks.note(FleetNote::CostsUnasked.into());
    }

    match find(solved, occasion, &fixed) {
        Ok(costs) => finding.costs = costs,
        Err(why) => finding.solved.remarks.note(FleetNote::NoCosts { why }.into()),
    }
}

/// Among fleets like this `fixed` one. None if nobody came.
fn find(solved: &Solved, occasion: &Occasion, fixed: &DraftFleet) -> Result<Option<Costs>, Error> {
    let scenario = occasion.scenario;
    let asked = &scenario.goal.targets;
    let mut targets =
        if asked.is_empty() { as_good_as(solved, scenario.timed)? } else { asked.clone() };

    targets.retain(Target::asks_for_more);
    if targets.is_empty() {
        return Ok(None);
    }

    let (fixed_replicas, hindsight) = match measured(occasion, fixed, &targets) {
        Some(measured) => measured.least()?,
        None => by_trials(occasion, fixed, &targets, requests(solved))?,
    };
    let length = occasion.span.as_ref().map(|span| span.end());

    Ok(Some(Costs {
        sentence: sentence(solved, asked, &targets),
        targets: targets.iter().map(Target::to_string).collect(),
        fixed_replicas,
        fixed_replica_hours: length.map(|length| fixed_replicas as f64 * length / HOUR),
        hindsight,
    }))
}

fn measured<'a>(
    occasion: &Occasion<'a>,
    fixed: &'a DraftFleet,
    targets: &[Target],
) -> Option<Measured<'a>> {
    let scenario = occasion.scenario;

    Measured::new(
        scenario,
        scenario.subject.queue().ok()?,
        fixed,
        &Settings::aside(Choice::Auto),
        targets,
    )
}

/// The least fixed fleet and the hindsight schedule, on traffic with this many requests in a run.
fn by_trials(
    occasion: &Occasion,
    fixed: &DraftFleet,
    targets: &[Target],
    requests: u64,
) -> Result<(usize, Option<Hindsight>), Error> {
    // The figures are of the whole, and one row is the quickest way to them.
    let whole = occasion.in_one_row();
    let request = Request::verdict(settings(occasion, requests), targets);
    let request = Request { span: whole.span.clone(), ..request };

    let replicas =
        Search { occasion: &whole, fleet: fixed, request: &request }.least()?.enough.count;
    Ok((replicas, hindsight::find(occasion, fixed, replicas, &request).ok().flatten()))
}

/// Those of one run.
fn requests(solved: &Solved) -> u64 {
    solved.run.as_ref().map_or(0, |run| run.customers)
}

/// For a trial that nobody follows, of traffic with this many requests in a run.
fn settings(occasion: &Occasion, requests: u64) -> Settings {
    let mut settings = Settings::aside(Choice::Auto);
    settings.simulation.seed = occasion.scenario.settings.simulation.seed;
    if occasion.span.is_none() {
        return settings;
    }

    let runs = (REQUESTS_OF_A_TRIAL / requests.max(1))
        .clamp(*RUNS_OF_A_TRIAL.start(), *RUNS_OF_A_TRIAL.end());
    settings.simulation.asked.replications = Some(runs as usize);
    settings.effort = Effort::Compared;

    let is_of_laws = occasion.queue.traffic.replayable().is_none();
    if is_of_laws && requests > MOST_REQUESTS_TO_SOLVE {
        settings.only(Method::Simulation)
    } else {
        settings
    }
}

/// Bounds on the mean wait, or the time to the first token, and on the losses. They lie at the far end
/// of each interval, so that noise does not make a fixed fleet look worse than the autoscaler.
fn as_good_as(solved: &Solved, timed: bool) -> Result<Vec<Target>, Error> {
    let wait = solved.find(Statistic::Fleet(Ttft)).or(solved.find(Statistic::Wait));
    let of_queue = [Statistic::Block, Statistic::Abandon].map(|it| solved.find(it));
    let losses = match solved.find(Statistic::Fleet(Fail)) {
        Some(failures) => vec![failures],
        None => of_queue.into_iter().flatten().filter(|it| it.value > 0.0).collect(),
    };

    let mut targets = Vec::new();
    for figure in wait.into_iter().chain(losses) {
        let worst = figure.value + figure.error.unwrap_or(0.0);
        let least = match figure.metric.dimension() {
            Dimension::Time => NEGLIGIBLE_WAIT * solved.value(Statistic::Response).unwrap_or(0.0),
            _ => NEGLIGIBLE_LOSS,
        };
        let (bound, _) =
            Figure { value: worst.max(least), error: None, ..figure.clone() }.texts(timed);
        targets.push(format!("{} <= {bound}", figure.metric).parse()?);
    }
    Ok(targets)
}

fn sentence(solved: &Solved, asked: &[Target], targets: &[Target]) -> String {
    let figure =
        |statistic| solved.value(Statistic::Fleet(statistic)).map(|it| rounded(it, DIGITS));
    let cost = match figure(ReplicaHours) {
        Some(hours) => format!("takes {hours} replica-hours"),
        None => format!("runs {} replicas on average", figure(Replicas).unwrap_or_default()),
    };

    let is_missed =
        |it: &&Target| solved.value(it.metric.statistic).is_none_or(|own| it.margin(own) < 0.0);
    let missed: Vec<Target> = asked.iter().filter(is_missed).cloned().collect();

    match (asked, &missed[..]) {
        ([], _) => format!("The autoscaler {cost}, and gives {}.", listed(targets)),
        (_, []) => format!("The autoscaler {cost}, and meets {}.", listed(asked)),
        _ => format!("The autoscaler {cost}, and misses {}.", listed(&missed)),
    }
}
