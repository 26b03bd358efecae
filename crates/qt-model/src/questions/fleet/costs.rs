//! What an autoscaler saves: its cost beside the least fixed fleet, and beside hindsight.
//!
//! Both are held to the user's targets. Without any, they must serve as well as the autoscaler did.

use qt_des::Statistic;
use qt_des::fleet::FleetStatistic::{Fail, ReplicaHours, Replicas, Ttft};

use super::hindsight;
use super::occasion::Occasion;
use super::size::Search;
use crate::answer::costs::Costs;
use crate::answer::figures::Figure;
use crate::error::Error;
use crate::methods::solved::Solved;
use crate::metric::table::Dimension;
use crate::questions::finding::Finding;
use crate::remark::of_fleet::FleetNote;
use crate::request::{Effort, Request, Watcher};
use crate::scenario::fleet::DraftFleet;
use crate::target::{Target, listed};
use crate::units::text::{HOUR, rounded};
use crate::vocabulary::method::Choice;

/// The searches take some twenty runs, so they are made unasked only up to this many requests in each.
const MOST_REQUESTS_UNASKED: u64 = 200_000;

/// A wait below this share of the response time is as good as none, and so is this share of losses.
/// No fixed fleet could match a 0 that chance had given.
const NEGLIGIBLE_WAIT: f64 = 0.001;
const NEGLIGIBLE_LOSS: f64 = 0.001;

/// Of a cost in a sentence.
const DIGITS: usize = 3;

/// Adds the costs, if the fleet has an autoscaler and they are wanted.
pub(super) fn add(finding: &mut Finding, occasion: &Occasion, fleet: &DraftFleet) {
    let scenario = occasion.scenario;
    if fleet.autoscaler().is_none() || !scenario.output.costs {
        return;
    }

    let solved = &finding.solved;
    let is_long = occasion.span.is_some()
        && solved.run.as_ref().is_some_and(|run| run.customers > MOST_REQUESTS_UNASKED);
    if is_long && scenario.goal.targets.is_empty() {
        return finding.solved.remarks.note(FleetNote::CostsUnasked.into());
    }

    match find(solved, occasion, fleet) {
        Ok(costs) => finding.costs = costs,
        Err(why) => finding.solved.remarks.note(FleetNote::NoCosts { why }.into()),
    }
}

/// None if nobody came.
fn find(solved: &Solved, occasion: &Occasion, fleet: &DraftFleet) -> Result<Option<Costs>, Error> {
    let scenario = occasion.scenario;
    let asked = &scenario.goal.targets;
    let mut targets =
        if asked.is_empty() { as_good_as(solved, scenario.timed)? } else { asked.clone() };

    targets.retain(Target::asks_for_more);
    if targets.is_empty() {
        return Ok(None);
    }

    // The figures are of the whole, and one row is the quickest way to them.
    let mut settings = scenario.settings.choosing(Choice::Auto).with_effort(Effort::Aside);
    settings.watcher = Watcher::default();
    let whole = occasion.in_one_row();
    let request = Request { span: whole.span.clone(), ..Request::verdict(settings, &targets) };

    let fixed = fleet.fixed_at(1);
    let fixed_replicas =
        Search { occasion: &whole, fleet: &fixed, request: &request }.least()?.enough.count;
    let length = occasion.span.as_ref().map(|span| span.end());

    Ok(Some(Costs {
        sentence: sentence(solved, asked, &targets),
        targets: targets.iter().map(Target::to_string).collect(),
        fixed_replicas,
        fixed_replica_hours: length.map(|length| fixed_replicas as f64 * length / HOUR),
        hindsight: hindsight::find(occasion, &fixed, fixed_replicas, &request).ok().flatten(),
    }))
}

/// Bounds on the mean wait, or the time to the first token, and on the losses.
fn as_good_as(solved: &Solved, timed: bool) -> Result<Vec<Target>, Error> {
    let wait = solved.find(Statistic::Fleet(Ttft)).or(solved.find(Statistic::Wait));
    let of_queue = [Statistic::Block, Statistic::Abandon].map(|it| solved.find(it));
    let losses = match solved.find(Statistic::Fleet(Fail)) {
        Some(failures) => vec![failures],
        None => of_queue.into_iter().flatten().filter(|it| it.value > 0.0).collect(),
    };

    let mut targets = Vec::new();
    for figure in wait.into_iter().chain(losses) {
        let least = match figure.metric.dimension() {
            Dimension::Time => NEGLIGIBLE_WAIT * solved.value(Statistic::Response).unwrap_or(0.0),
            _ => NEGLIGIBLE_LOSS,
        };
        let (bound, _) =
            Figure { value: figure.value.max(least), error: None, ..figure.clone() }.texts(timed);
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
