//! The least fixed fleet that meets the targets.
//!
//! The search comes down from a size that is enough. From below it could stop at one whose waits look
//! good only because nearly all are turned away.

use qt_des::{Schedule, Statistic};

use super::measured::Measured;
use super::occasion::{Occasion, meets};
use super::{growth, storm};
use crate::answer::sizing::Sizing;
use crate::error::of_fleet::FleetProblem;
use crate::error::question::{Miss, QuestionProblem, Unanswerable};
use crate::error::{Error, ErrorKind};
use crate::limits;
use crate::metric::table::Dimension;
use crate::questions::finding::Finding;
use crate::questions::miss::miss;
use crate::questions::size::{doubts, sizing};
use crate::remark::note::Note;
use crate::remark::of_fleet::FleetNote;
use crate::remark::of_series::SeriesNote;
use crate::remark::of_size::{Headroom, SizeWarning};
use crate::remark::warning::Warning;
use crate::request::Request;
use crate::scenario::Scenario;
use crate::scenario::fleet::DraftFleet;
use crate::scenario::queue::DraftQueue;
use crate::scenario::traffic::Arrivals;
use crate::target::Target;
use crate::vocabulary::method::Method;
use crate::vocabulary::vary::{Size, Vary};

/// The first size is this many standard deviations of a Poisson count above the mean load.
const DEVIATIONS: f64 = 2.0;

/// On the way up, each stride is this many times the last, until they double the fleet.
const STRIDE_GROWTH: usize = 4;

/// A target is out of reach if twice the fleet brings it less than this share nearer, while the fleet
/// is less busy than this, and fewer wait.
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
    if let Some(measured) =
        Measured::new(scenario, queue, &fleet, &scenario.settings, &goal.targets)
    {
        let mut finding = measured.size()?;
        finding
            .solved
            .remarks
            .notes
            .extend(given.autoscaler().map(|_| FleetNote::AutoscalerAside.into()));
        return Ok(finding);
    }

    let intervals = scenario.forecast.iter().flat_map(|forecast| &forecast.intervals);
    let requests: f64 = intervals.map(|interval| interval.volume).sum();
    if requests > limits::REQUESTS_TO_SIZE_ON && !fleet.is_one_queue() {
        return Err(Error::new(FleetProblem::TooLongToSize { requests: requests as u64 }));
    }

    let occasion = Occasion::new(scenario, queue, &fleet)?;
    let request = occasion.request(&fleet, &scenario.settings).aiming_at(&goal.targets);

    let search = Search { occasion: &occasion, fleet: &fleet, request: &request };
    let Least { enough, too_few, .. } = search.least()?;
    if let Some(target) = goal.targets.iter().find(|target| !enough.meets(target)) {
        return Err(search.out_of_reach(&enough, target));
    }

    if let Some(target) =
        too_few.as_ref().and_then(|it| search.missed(it)).filter(|it| search.is_endless(it))
    {
        return Err(Error::new(Unanswerable::EndlessTail { target: target.to_string() }));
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

    let sizing = Sizing { explanation, ..sizing(goal, search.size(count)) };
    let occasion = occasion.with_servers(&fleet, count);
    let fleet = fleet.fixed_at(count);
    storm::add(&mut finding, &occasion, &fleet)?;

    // The noise of a simulation would hide the headroom, and a load that follows the servers has none.
    let has_rate = occasion.queue.traffic.arrival_rate().is_ok_and(f64::is_finite);
    let is_clear = finding.solved.method != Method::Simulation && has_rate;
    let headroom = is_clear.then(|| growth::headroom(&occasion, &fleet, &request));

    let sizing = Sizing {
        headroom: headroom.and_then(Headroom::share),
        headroom_sentence: headroom.map(|it| it.to_string()),
        ..sizing
    };
    Ok(Finding { sizing: Some(sizing), ..finding })
}

/// The replicas that are most often enough for traffic that keeps this many slots busy.
pub(super) fn ample(offered: f64, slots: usize) -> usize {
    (((offered + DEVIATIONS * offered.sqrt()) / slots as f64).ceil() as usize).max(1)
}

/// The first step of a search from this size. Sizes that differ by less often fare much alike.
fn first_stride(count: usize) -> usize {
    (count.isqrt() / 2).max(1)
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
        let mut stride = first_stride(enough.count);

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
        let mut count = self.guess()?.min(most);
        let mut stride = first_stride(count);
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
            count = (count + stride.min(count)).min(most);
            stride = (STRIDE_GROWTH * stride).min(most);
        }
    }

    fn slots(&self) -> usize {
        self.fleet.replicas.as_ref().map_or(1, |replicas| replicas.slots)
    }

    /// For the busiest step of a schedule.
    fn guess(&self) -> Result<usize, Error> {
        let front =
            self.occasion.with_servers(self.fleet, 1).system(&self.fleet.fixed_at(1))?.front;
        let peak = |factors: &Schedule| {
            factors.values().iter().copied().fold(0.0, f64::max) / factors.mean()
        };
        let peak = front.rules().arrival_schedule.as_ref().map_or(1.0, peak);

        Ok(ample(peak * front.offered(), self.slots()))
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

    /// Whether a target allows nothing at all of what random traffic always brings now and then. A size
    /// would meet it only for want of digits, or of luck.
    fn is_endless(&self, target: &Target) -> bool {
        let is_percentile = matches!(target.metric.statistic, Statistic::WaitQuantile(_));
        let is_all = target.metric.dimension() == Dimension::Share && target.bound == 1.0;
        let allows_nothing = if target.at_most { target.bound == 0.0 } else { is_all };

        let traffic = &self.occasion.queue.traffic;
        let has_short_gaps = traffic
            .arrivals()
            .and_then(Arrivals::given)
            .is_some_and(|it| it.gap().support().0 == 0.0);
        allows_nothing && !is_percentile && has_short_gaps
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

    fn miss(&self, tried: &Tried, target: &Target) -> Miss {
        miss(
            target,
            tried.finding.solved.find(target.metric.statistic),
            self.occasion.scenario.timed,
        )
    }

    fn out_of_reach(&self, tried: &Tried, target: &Target) -> Error {
        let misses = vec![self.miss(tried, target)];

        Error::new(Unanswerable::OutOfReach { misses, size: self.size(tried.count) })
    }

    fn explain(&self, too_few: &Tried) -> Option<String> {
        let Miss { metric, best, .. } = self.miss(too_few, self.missed(too_few)?);

        Some(format!("With {}, {metric} is {best}.", self.size(too_few.count)))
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
    fn meets(&self, target: &Target) -> bool {
        meets(&self.finding.solved, target)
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
        let value = |statistic| self.finding.solved.value(statistic);

        // A language-model server with few requests is busy all the same, and its next one waits.
        let is_idle = value(Statistic::Utilization).is_some_and(|it| it < NEARLY_IDLE)
            && value(Statistic::Waits).is_none_or(|it| it < NEARLY_IDLE);

        is_idle
            && self.count >= 2 * smaller.count
            && miss(self)
                .zip(miss(smaller))
                .is_some_and(|(own, other)| own > (1.0 - LEAST_GAIN) * other)
    }
}
