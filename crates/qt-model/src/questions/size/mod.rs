//! What size does the queue need?

mod alternatives;
pub(super) mod doubts;
mod stamped;

use super::finding::Finding;
use super::sizer::Sizer;
use super::stand_in::length;
use super::{picture, schedule, series, shapes};
use crate::answer::Answer;
use crate::answer::sizing::Sizing;
use crate::error::Error;
use crate::error::obstacle::Obstacle;
use crate::error::question::QuestionProblem;
use crate::remark::note::Note;
use crate::remark::of_replay::ReplayNote;
use crate::request::Request;
use crate::scenario::queue::DraftQueue;
use crate::scenario::replay::marks;
use crate::scenario::{Goal, Scenario};
use crate::target::listed;
use crate::units::text::percent;
use crate::vocabulary::method::{Choice, Method};
use crate::vocabulary::vary::{Size, Vary};

/// How much is to stand around a size.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Extent {
    /// Its figures, for a range of shapes.
    Figures,
    /// All that the scenario asks for, and what other methods say.
    Whole,
}

pub(crate) fn size(scenario: &Scenario) -> Result<Answer, Error> {
    if scenario.goal.targets.is_empty() {
        return Err(Error::new(QuestionProblem::NoTargets));
    }
    let queue = scenario.subject.queue()?;

    // A plan for a day not yet seen allows for an uncertain volume by itself.
    if scenario.goal.window.is_none() || scenario.forecast.is_some() {
        series::check(scenario)?;
    }

    let mut finding = find(scenario, queue, Extent::Whole)?;
    let idle = doubts::idle_targets(queue, &scenario.goal);
    finding.solved.remarks.warnings.splice(..0, idle);

    let mut answer = finding.into_answer(scenario)?;
    shapes::add(&mut answer, scenario, |queue| find(scenario, &queue, Extent::Figures));
    Ok(answer)
}

fn find(scenario: &Scenario, queue: &DraftQueue, extent: Extent) -> Result<Finding, Error> {
    let settings = scenario.settings.clone();
    let request = match extent {
        Extent::Figures => scenario.output.figures(settings),
        Extent::Whole => scenario.output.request(settings),
    };

    if series::is_asked(scenario) {
        let request = request.aiming_at(&scenario.goal.targets);
        let series::Tried { size, finding } = series::size(scenario, queue, &request)?;
        return Ok(Finding { sizing: Some(sizing(&scenario.goal, size)), ..finding });
    }
    if scenario.goal.window.is_some() || scenario.forecast.is_some() {
        return schedule::plan(scenario, queue, request);
    }

    // A log is sized by its replay, unless another method is asked for.
    let may_replay = matches!(request.settings.choice, Choice::Auto | Choice::Only(Method::Replay));
    let replayed = queue.traffic.replayable().filter(|_| may_replay);
    let is_wide = queue.traffic.replayable().is_some_and(marks::has_wide_jobs);
    if is_wide && !may_replay {
        return Err(Error::new(Obstacle::WideJobs));
    }

    let solved_as = if replayed.is_some() {
        queue.clone()
    } else {
        queue.fitted_for(request.settings.choice)?
    };
    let request =
        Request { settings: length::bounded(&request.settings, scenario, &solved_as), ..request };
    let mut finding = steady(scenario, &solved_as, request, extent)?;

    if extent == Extent::Whole {
        // The other methods all need a rate, and know nothing of widths.
        if !is_wide && replayed.is_none_or(|log| log.span() > 0.0) {
            alternatives::add(&mut finding, scenario, queue, replayed)?;
        }
        stamped::add(&mut finding, scenario, queue);
    }
    Ok(finding)
}

/// One size for all times, with the figures at that size.
fn steady(
    scenario: &Scenario,
    queue: &DraftQueue,
    request: Request,
    extent: Extent,
) -> Result<Finding, Error> {
    let goal = &scenario.goal;
    let sizer = Sizer::new(scenario, queue, request.settings.clone())?;
    let request = request.aiming_at(&goal.targets);
    let least = sizer.size_with(&request)?;

    let sized = sizer.queue_at(least.step)?;
    let system = sizer.system_at(least.step)?;
    let mut solved = least.solved.clone();
    doubts::add(&mut solved, &sizer, &least, goal);

    if sizer.is_set_by_width(least.step) {
        solved.remarks.note(Note::OfReplay(ReplayNote::SizedByWidest(least.step as usize)));
    }

    let mut sizing = sizing(goal, least.size);

    // The greatest rate leaves no room by its nature.
    if extent == Extent::Whole && goal.vary != Vary::ArrivalRate {
        let headroom = sizer.headroom(&least)?;
        sizing.headroom = headroom.share();
        sizing.headroom_sentence = Some(headroom.to_string());
    }

    if let Some(log) = sized.traffic.replayable().filter(|_| extent == Extent::Whole) {
        match sizer.range(least.step, log, &solved)? {
            Ok(range) => sizing.range = Some(range),
            Err(why) => solved.remarks.note(Note::OfReplay(ReplayNote::NoRange(why))),
        }
    }

    let mut picture = None;
    if scenario.output.details && extent == Extent::Whole {
        sizing.curve = sizer.curve(least.step);
        picture = Some(picture::of(&system, &solved, &request.settings));
    }

    let finding = Finding::new(sized.into(), system.describe(scenario.timed), solved);
    Ok(Finding { sizing: Some(sizing), picture, ..finding })
}

pub(super) fn sizing(goal: &Goal, size: Size) -> Sizing {
    let targets = listed(&goal.targets);
    let mut sentence = match goal.vary {
        Vary::Servers | Vary::Replicas | Vary::Capacity => {
            format!("You need {size} for {targets}.")
        }
        Vary::ArrivalRate => format!("You can take {size} and keep {targets}."),
    };

    let roster = goal.roster(size.value).filter(|_| goal.vary == Vary::Servers);
    if let Some((roster, shrinkage)) = roster.zip(goal.shrinkage) {
        sentence += &format!(" With {} shrinkage, roster {roster}.", percent(shrinkage, 4));
    }

    Sizing {
        vary: goal.vary,
        value: size.value,
        headroom: None,
        headroom_sentence: None,
        range: None,
        roster,
        targets: goal.targets.clone(),
        alternatives: Vec::new(),
        sentence,
        explanation: None,
        curve: Vec::new(),
    }
}
