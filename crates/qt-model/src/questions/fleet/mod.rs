//! The questions, put to a fleet or to a queue that has clients.
//!
//! | part | its one job |
//! |---|---|
//! | `occasion` | settles the traffic and the rows, and tries any fleet on them |
//! | `size`, `growth` | search among fixed fleets, and among multiples of the traffic |
//! | `costs`, `hindsight` | set other fleets beside an autoscaler |
//! | `measured` | hands a plain fleet on traffic from monitoring to the questions of a forecast |
//! | `storm` | says what retries do |

mod costs;
mod growth;
mod hindsight;
mod measured;
mod occasion;
mod size;
mod storm;
pub(crate) mod tune;

use qt_des::Statistic;
use qt_des::fleet::FleetStatistic;

use self::measured::Measured;
use self::occasion::Occasion;
use super::finding::Finding;
use super::{compare as of_queue, shapes};
use crate::answer::Answer;
use crate::comparison::Comparison;
use crate::edge::Stopwatch;
use crate::error::Error;
use crate::error::of_fleet::FleetProblem;
use crate::error::question::QuestionProblem;
use crate::methods;
use crate::metric::Metric;
use crate::remark::of_fleet::FleetNote;
use crate::request::Settings;
use crate::scenario::Scenario;
use crate::scenario::fleet::DraftFleet;
use crate::scenario::queue::DraftQueue;
use crate::vocabulary::method::{Choice, Method};
use crate::vocabulary::vary::Vary;

/// By a solver where the fleet is a plain queue, and else by simulation. A log is replayed.
pub(crate) fn solve(scenario: &Scenario, fleet: &DraftFleet) -> Result<Answer, Error> {
    perform(scenario, fleet, &scenario.settings)
}

pub(crate) fn simulate(scenario: &Scenario, fleet: &DraftFleet) -> Result<Answer, Error> {
    let method = if scenario.subject.can_replay() { Method::Replay } else { Method::Simulation };

    perform(scenario, fleet, &Settings { has_length: true, ..scenario.settings.only(method) })
}

/// The simulation, and beside it whatever else can answer.
pub(crate) fn compare(scenario: &Scenario, fleet: &DraftFleet) -> Result<Comparison, Error> {
    if let Some(plain) = as_a_queue(scenario, fleet)? {
        return of_queue::compare(&plain);
    }

    let stopwatch = Stopwatch::start();
    let mut reference = of_queue::row(simulate(scenario, fleet)?, &stopwatch);

    let stopwatch = Stopwatch::start();
    let occasion = Occasion::new(scenario, scenario.subject.queue()?, fleet)?;
    let settings = scenario.settings.choosing(Choice::Auto);
    let is_plain = methods::is_plain(&occasion.system(fleet)?, &occasion.request(fleet, &settings));
    let has_solver = is_plain && !scenario.subject.can_replay();
    let solved = has_solver.then(|| perform(scenario, fleet, &settings));

    let others = Vec::from_iter(solved.transpose()?.map(|it| of_queue::row(it, &stopwatch)));
    if others.is_empty() {
        reference.answer.notes.push(FleetNote::NothingToCompare.to_string());
    }
    Ok(Comparison::new(reference, others))
}

/// The least fixed fleet, or the greatest arrival rate, that meets the targets.
pub(crate) fn size(scenario: &Scenario, fleet: &DraftFleet) -> Result<Answer, Error> {
    let goal = &scenario.goal;
    if goal.targets.is_empty() {
        return Err(Error::new(QuestionProblem::NoTargets));
    }
    if goal.window.is_some() && scenario.forecast.is_none() || !goal.shifts.is_empty() {
        return Err(Error::new(FleetProblem::Schedule));
    }
    if goal.targets.iter().any(|it| it.metric.statistic == Statistic::Fleet(FleetStatistic::Cold)) {
        return Err(Error::new(FleetProblem::OfAnAutoscaler { what: "p_cold" }));
    }
    if goal.vary == Vary::ArrivalRate && fleet.autoscaler().is_some() {
        return Err(Error::new(FleetProblem::OfAnAutoscaler {
            what: "the rate that this fleet takes",
        }));
    }
    if matches!(goal.vary, Vary::Servers | Vary::Replicas) {
        return answer(scenario, |queue| size::find(scenario, queue, fleet));
    }

    match (as_a_queue(scenario, fleet)?, goal.vary) {
        (Some(plain), _) => super::size::size(&plain),
        (None, Vary::ArrivalRate) => {
            answer(scenario, |queue| growth::greatest_rate(scenario, queue, fleet))
        }
        (None, _) => Err(Error::new(FleetProblem::Sizing)),
    }
}

fn perform(scenario: &Scenario, fleet: &DraftFleet, settings: &Settings) -> Result<Answer, Error> {
    answer(scenario, |queue| {
        if let Some(measured) =
            Measured::new(scenario, queue, fleet, settings, &scenario.goal.targets)
        {
            return measured.perform();
        }

        let occasion = Occasion::new(scenario, queue, fleet)?;
        let of_targets = scenario.goal.targets.iter().map(|target| &target.metric);
        let request = occasion
            .request(fleet, settings)
            .with(of_targets.filter(|_| fleet.autoscaler().is_some()));
        let mut finding = occasion.find(fleet, &request)?;

        storm::add(&mut finding, &occasion, fleet)?;
        costs::add(&mut finding, &occasion, fleet);
        Ok(finding)
    })
}

/// What `find` makes of the scenario's queue, with the range over its shapes if that is asked for.
fn answer(
    scenario: &Scenario,
    find: impl Fn(&DraftQueue) -> Result<Finding, Error> + Sync + Send,
) -> Result<Answer, Error> {
    let mut answer = find(scenario.subject.queue()?)?.into_answer(scenario)?;

    shapes::add(&mut answer, scenario, |queue| find(&queue));
    Ok(answer)
}

/// The scenario with servers in place of its fleet, if that is one queue and no figure of its own is
/// asked for.
fn as_a_queue(scenario: &Scenario, fleet: &DraftFleet) -> Result<Option<Scenario>, Error> {
    let of_targets = scenario.goal.targets.iter().map(|target| &target.metric);
    let mut asked = scenario.output.metrics.iter().chain(of_targets);
    let is_own = asked.any(Metric::is_of_fleets);

    let Some(replicas) = fleet.replicas.as_ref().filter(|_| fleet.is_one_queue() && !is_own) else {
        return Ok(None);
    };
    let count = replicas.count.ok_or(Error::new(FleetProblem::NoReplicas))?;
    let queue = scenario.subject.queue()?.with_servers(replicas.servers(count)?);

    Ok(Some(Scenario { subject: queue.into(), fleet: None, ..scenario.clone() }))
}
