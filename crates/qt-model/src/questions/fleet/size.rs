//! The least fixed fleet that meets the targets.
//!
//! The search comes down from a size that is enough. From below it could stop at one whose waits look
//! good only because nearly all are turned away.

use qt_des::Statistic;

use super::occasion::Occasion;
use super::storm;
use crate::answer::sizing::Sizing;
use crate::error::question::{Miss, QuestionProblem, Unanswerable};
use crate::error::{Error, ErrorKind};
use crate::limits;
use crate::questions::finding::Finding;
use crate::questions::size::{doubts, sizing};
use crate::remark::note::Note;
use crate::remark::of_fleet::{FleetNote, FleetWarning};
use crate::remark::of_series::SeriesNote;
use crate::remark::of_size::SizeWarning;
use crate::remark::warning::Warning;
use crate::request::Request;
use crate::scenario::Scenario;
use crate::scenario::fleet::DraftFleet;
use crate::scenario::queue::DraftQueue;
use crate::target::Target;
use crate::vocabulary::vary::{Size, Vary};

/// The first size is this many standard deviations of a Poisson count above the mean load.
const DEVIATIONS: f64 = 2.0;

/// A target is out of reach if twice the fleet brings it less than this share nearer, while the fleet
/// is less busy than this.
const LEAST_GAIN: f64 = 0.01;
const NEARLY_IDLE: f64 = 0.25;

/// A size, and how the fleet performs at it.
pub(super) struct Tried {
    pub count: usize,
    pub finding: Finding,
}

/// The least size that is known to be enough.
pub(super) struct Least {
    pub enough: Tried,
    /// The least that has not been ruled out.
    lowest: usize,
    /// The one below that, if it has figures.
    too_few: Option<Tried>,
}

/// The answer to `qt size`.
pub(super) fn find(
    scenario: &Scenario,
    queue: &DraftQueue,
    given: &DraftFleet,
) -> Result<Finding, Error> {
    if queue.has_shifts() {
        return Err(Error::new(QuestionProblem::SizingShifts));
    }

    let goal = &scenario.goal;
    let fleet = given.fixed_at(1);
    let occasion = Occasion::new(scenario, queue, &fleet)?;
    let request = occasion.request(&fleet, &scenario.settings).aiming_at(&goal.targets);

    let search = Search { occasion: &occasion, fleet: &fleet, request: &request };
    let Least { enough, too_few, .. } = search.least()?;
    if let Some(target) = goal.targets.iter().find(|target| !enough.meets(target)) {
        return Err(search.out_of_reach(&enough, target));
    }

    let explanation = too_few.as_ref().and_then(|it| search.explain(it));
    let narrow = search.narrow_margins(&enough, too_few.as_ref());
    let Tried { count, mut finding } = enough;

    let solved = &mut finding.solved;
    doubts::add_losses(solved, goal);
    solved.remarks.warnings.extend(narrow);
    if given.autoscaler().is_some() {
        solved.remarks.note(FleetNote::AutoscalerAside.into());
    }
    if occasion.span.is_some() {
        solved
            .remarks
            .note(Note::OfSeries(SeriesNote::SizedOver { at: scenario.timing.at.is_some() }));
    }

    storm::add(&mut finding, &occasion.with_servers(&fleet, count), &fleet.fixed_at(count))?;
    let sizing = Sizing { explanation, ..sizing(goal, search.size(count)) };
    Ok(Finding { sizing: Some(sizing), ..finding })
}

/// Among fleets like this one, for the targets of the request.
pub(super) struct Search<'a> {
    pub occasion: &'a Occasion<'a>,
    pub fleet: &'a DraftFleet,
    pub request: &'a Request,
}

impl Search<'_> {
    /// The least size that meets all the targets which more replicas help.
    pub fn least(&self) -> Result<Least, Error> {
        let Least { mut enough, mut too_few, mut lowest } = self.enough()?;
        let mut stride = ((enough.count as f64).sqrt() as usize / 2).max(1);

        // Down by ever longer strides until a size misses, and then by halves.
        while enough.count > lowest {
            let count = enough.count.saturating_sub(stride).max(lowest.midpoint(enough.count - 1));
            stride *= 2;

            match self.at(count)? {
                Some(tried) if self.missed(&tried).is_none() => enough = tried,
                tried => {
                    lowest = count + 1;
                    too_few = tried;
                }
            }
        }

        Ok(Least { enough, too_few, lowest })
    }

    /// A size that is large enough.
    fn enough(&self) -> Result<Least, Error> {
        let most = self.most();
        let mut count = self.guess()?.clamp(1, most);
        let mut lowest = 1;
        let mut before: Option<Tried> = None;

        loop {
            let tried = match self.try_at(count) {
                Err(why) if why.kind() == ErrorKind::Unstable && count < most => None,
                tried => Some(tried?),
            };

            if let Some(tried) = tried {
                let Some(target) = self.missed(&tried) else {
                    return Ok(Least { enough: tried, lowest, too_few: before });
                };
                if count == most || before.is_some_and(|it| tried.is_no_better_than(&it, target)) {
                    return Err(self.out_of_reach(&tried, target));
                }
                before = Some(tried);
            } else {
                before = None;
            }
            lowest = count + 1;
            count = (2 * count).min(most);
        }
    }

    fn slots(&self) -> usize {
        self.fleet.replicas.as_ref().map_or(1, |replicas| replicas.slots)
    }

    fn guess(&self) -> Result<usize, Error> {
        let offered = self
            .occasion
            .with_servers(self.fleet, 1)
            .system(&self.fleet.fixed_at(1))?
            .front
            .offered();

        Ok(((offered + DEVIATIONS * offered.sqrt()) / self.slots() as f64).ceil() as usize)
    }

    /// A shared queue has no more slots than it has room.
    fn most(&self) -> usize {
        let limit = if self.fleet.replicas.is_some() { limits::REPLICAS } else { limits::SERVERS };
        let room = self.occasion.queue.room.fixed().filter(|_| self.fleet.shares_a_queue());

        limit.min(room.unwrap_or(limits::SERVERS) / self.slots()).max(1)
    }

    fn try_at(&self, count: usize) -> Result<Tried, Error> {
        let occasion = self.occasion.with_servers(self.fleet, count);

        Ok(Tried { count, finding: occasion.find(&self.fleet.fixed_at(count), self.request)? })
    }

    /// None if that size has no steady state.
    fn at(&self, count: usize) -> Result<Option<Tried>, Error> {
        match self.try_at(count) {
            Err(why) if why.kind() == ErrorKind::Unstable => Ok(None),
            tried => tried.map(Some),
        }
    }

    /// The first target that this size misses, and that more replicas would help.
    fn missed(&self, tried: &Tried) -> Option<&Target> {
        self.request.targets.iter().find(|target| target.asks_for_more() && !tried.meets(target))
    }
}

/// The words.
impl Search<'_> {
    fn size(&self, count: usize) -> Size {
        let vary = if self.fleet.replicas.is_some() { Vary::Replicas } else { Vary::Servers };

        Size { vary, value: count as f64, timed: self.occasion.scenario.timed }
    }

    fn text(&self, tried: &Tried, target: &Target) -> Option<String> {
        let (value, _) =
            tried.finding.solved.find(target.metric.statistic)?.texts(self.occasion.scenario.timed);
        Some(value)
    }

    fn out_of_reach(&self, tried: &Tried, target: &Target) -> Error {
        let miss = Miss {
            target: target.to_string(),
            metric: target.metric.to_string(),
            best: self.text(tried, target).unwrap_or_default(),
            for_the_others: !target.asks_for_more(),
        };
        Error::new(Unanswerable::OutOfReach { misses: vec![miss], size: self.size(tried.count) })
    }

    fn explain(&self, too_few: &Tried) -> Option<String> {
        let target = self.missed(too_few)?;

        Some(format!(
            "With {}, {} is {}.",
            self.size(too_few.count),
            target.metric,
            self.text(too_few, target)?
        ))
    }

    /// Warnings of a size that chance may have decided.
    fn narrow_margins(&self, enough: &Tried, too_few: Option<&Tried>) -> Vec<Warning> {
        let targets = self.request.targets.iter();
        let narrow = targets.clone().filter(|target| enough.is_within_the_error(target));
        let mut warnings =
            Vec::from_iter(narrow.map(|it| Warning::NarrowMargin { target: it.clone() }));

        if let Some(below) = too_few
            && let Some(target) = self.missed(below)
            && targets.filter(|it| !below.meets(it)).all(|it| below.is_within_the_error(it))
        {
            let size = self.size(below.count);
            warnings
                .push(Warning::OfSize(SizeWarning::NarrowMiss { size, target: target.clone() }));
        }
        warnings
    }
}

impl Tried {
    /// A fleet whose backlog ran away in some run meets nothing.
    fn meets(&self, target: &Target) -> bool {
        let solved = &self.finding.solved;
        let has_run_away =
            |it: &Warning| matches!(it, Warning::OfFleet(FleetWarning::Runaways { .. }));

        solved.value(target.metric.statistic).is_some_and(|value| target.margin(value) >= 0.0)
            && !solved.remarks.warnings.iter().any(has_run_away)
    }

    fn is_within_the_error(&self, target: &Target) -> bool {
        self.finding
            .solved
            .find(target.metric.statistic)
            .is_some_and(|it| target.is_within_the_error(it))
    }

    fn is_no_better_than(&self, smaller: &Self, target: &Target) -> bool {
        let miss = |tried: &Self| {
            tried.finding.solved.value(target.metric.statistic).map(|it| -target.margin(it))
        };
        let is_idle =
            self.finding.solved.value(Statistic::Utilization).is_some_and(|it| it < NEARLY_IDLE);

        is_idle
            && miss(self)
                .zip(miss(smaller))
                .is_some_and(|(own, other)| own > (1.0 - LEAST_GAIN) * other)
    }
}
