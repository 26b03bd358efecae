//! The least servers that meet the targets over a whole span, or at an instant.
//!
//! The search comes down from a size at which few wait. From below it could stop at a size whose
//! waits look good only because nearly all are turned away.

use qt_des::Statistic;

use crate::error::Error;
use crate::error::of_series::SeriesProblem;
use crate::error::question::{QuestionProblem, Unanswerable};
use crate::limits;
use crate::questions::finding::Finding;
use crate::questions::miss::miss;
use crate::remark::note::Note;
use crate::remark::of_series::SeriesNote;
use crate::remark::warning::Warning;
use crate::request::Request;
use crate::scenario::Scenario;
use crate::scenario::queue::DraftQueue;
use crate::system::System;
use crate::target::Target;
use crate::vocabulary::vary::{Size, Vary};

/// The first size is this many standard deviations above the mean load.
const DEVIATIONS: f64 = 3.0;

/// With fewer than this share held up, more servers change nothing.
const NOBODY: f64 = 1e-12;

/// A size, and how the queue performs with it.
pub(in crate::questions) struct Tried {
    pub size: Size,
    pub finding: Finding,
}

/// `solve` gives a queue's figures over the span.
pub(super) fn least(
    scenario: &Scenario,
    queue: &DraftQueue,
    request: &Request,
    solve: &dyn Fn(&DraftQueue) -> Result<Finding, Error>,
) -> Result<Tried, Error> {
    check(scenario, queue)?;
    let search = Search { queue, targets: &request.targets, timed: scenario.timed, solve };

    let enough = search.enough()?;
    let mut least = search.down_from(enough)?;
    if let Some(target) = search.targets.iter().find(|target| !least.meets(target)) {
        return Err(least.out_of_reach(target));
    }

    let solved = &mut least.finding.solved;
    for target in search.targets {
        if solved.find(target.metric.statistic).is_some_and(|it| target.is_within_the_error(it)) {
            solved.remarks.warn(Warning::NarrowMargin { target: target.clone() });
        }
    }
    solved.remarks.note(Note::OfSeries(SeriesNote::SizedOver { at: scenario.timing.at.is_some() }));
    Ok(least)
}

fn check(scenario: &Scenario, queue: &DraftQueue) -> Result<(), Error> {
    let Scenario { goal, timing, .. } = scenario;

    if goal.vary != Vary::Servers || goal.window.is_some() || queue.traffic.follows_servers() {
        Err(Error::new(SeriesProblem::Sizing))
    } else if queue.traffic.has_logged_times() {
        Err(Error::new(SeriesProblem::SizingLog))
    } else if queue.has_shifts() {
        Err(Error::new(QuestionProblem::SizingShifts))
    } else if queue.has_own_rates {
        Err(Error::new(QuestionProblem::SizingOwnRates { vary: goal.vary }))
    } else if timing.until.is_none() && timing.at.is_none() {
        Err(Error::new(SeriesProblem::SizingWithoutEnd))
    } else {
        Ok(())
    }
}

struct Search<'a> {
    queue: &'a DraftQueue,
    targets: &'a [Target],
    timed: bool,
    solve: &'a dyn Fn(&DraftQueue) -> Result<Finding, Error>,
}

impl Search<'_> {
    fn with(&self, servers: usize) -> Result<Tried, Error> {
        let size = Size { vary: Vary::Servers, value: servers as f64, timed: self.timed };

        Ok(Tried { size, finding: (self.solve)(&self.queue.with_servers(servers))? })
    }

    /// The first target that this size misses, and that more servers would help.
    fn missed(&self, tried: &Tried) -> Option<&Target> {
        self.targets.iter().find(|target| target.asks_for_more() && !tried.meets(target))
    }

    /// A size that is large enough.
    fn enough(&self) -> Result<Tried, Error> {
        let most = self.queue.room.fixed().unwrap_or(limits::SERVERS).min(limits::SERVERS);
        let offered = match self.queue.with_servers(1).system()? {
            System::Queue(queue) => queue.offered(),
            System::Replay(_) | System::Network(_) | System::Fleet(_) => 0.0,
        };
        let mut servers = ((offered + DEVIATIONS * offered.sqrt()) as usize).clamp(1, most);

        loop {
            let tried = self.with(servers)?;
            let Some(target) = self.missed(&tried) else { return Ok(tried) };

            if servers == most || tried.holds_up_nobody() {
                return Err(tried.out_of_reach(target));
            }
            servers = (2 * servers).min(most);
        }
    }

    /// Steps down by ever longer strides until a size misses, and then halves the gap.
    fn down_from(&self, mut least: Tried) -> Result<Tried, Error> {
        let mut too_few = 0;
        let mut stride = (least.size.value.sqrt() as usize).max(1);

        while least.size.value as usize > too_few + 1 {
            let enough = least.size.value as usize;
            let servers = enough.saturating_sub(stride).max(too_few.midpoint(enough));
            stride *= 2;

            let tried = self.with(servers)?;
            match self.missed(&tried) {
                Some(_) => too_few = servers,
                None => least = tried,
            }
        }
        Ok(least)
    }
}

impl Tried {
    fn meets(&self, target: &Target) -> bool {
        let value = self.finding.solved.value(target.metric.statistic);
        value.is_some_and(|value| target.margin(value) >= 0.0)
    }

    fn holds_up_nobody(&self) -> bool {
        let is_nil = |statistic| self.finding.solved.value(statistic).is_none_or(|it| it < NOBODY);
        [Statistic::Waits, Statistic::Block, Statistic::InQueue].into_iter().all(is_nil)
    }

    fn out_of_reach(&self, target: &Target) -> Error {
        let miss = miss(target, self.finding.solved.find(target.metric.statistic), self.size.timed);

        Error::new(Unanswerable::OutOfReach { misses: vec![miss], size: self.size })
    }
}
