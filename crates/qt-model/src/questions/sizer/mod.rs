//! The least servers or capacity, or the greatest arrival rate, at which one queue meets its targets.

mod aim;
mod aimed;
mod axis;
mod blocks;
mod demands;
pub(super) mod diffusion;
mod gauge;
mod guess;
mod headroom;
mod limit;
mod probes;
mod range;
mod search;
mod sketch;

use self::aim::Aim;
use self::axis::Axis;
use self::demands::Demands;
use self::probes::Probes;
use self::range::Replayed;
use self::search::{Found, Search};
use crate::answer::figures::Figure;
use crate::answer::sizing::SizeRange;
use crate::error::Error;
use crate::error::question::Unanswerable;
use crate::log::logged::Logged;
use crate::methods::{self, solved::Solved};
use crate::remark::of_replay::NoRange;
use crate::remark::of_size::Headroom;
use crate::request::{Request, Settings};
use crate::scenario::Scenario;
use crate::scenario::queue::DraftQueue;
use crate::system::System;
use crate::vocabulary::vary::{Size, Vary};

pub(super) struct Sizer<'a> {
    axis: Axis<'a>,
    demands: Demands<'a>,
}

/// The step from which the helping targets keep holding.
pub(super) struct Least {
    pub step: i64,
    pub size: Size,
    /// Those that were asked for; or else just good enough for the verdict.
    pub solved: Solved,
    /// Those of the step below, if it has a steady state.
    pub below: Option<Solved>,
    sketch: Option<Solved>,
}

impl<'a> Sizer<'a> {
    /// For the scenario's goal, on this queue and by these settings.
    pub fn new(
        scenario: &'a Scenario,
        queue: &'a DraftQueue,
        settings: Settings,
    ) -> Result<Self, Error> {
        let axis = Axis::new(queue, scenario.goal.vary)?;
        let demands = Demands::new(scenario, &axis, settings);

        Ok(Self { axis, demands })
    }

    /// The size at which all the targets hold, where no figures are wanted with it.
    pub fn size(&self) -> Result<Least, Error> {
        self.find(None)
    }

    /// The same with these figures.
    pub fn size_with(&self, request: &Request) -> Result<Least, Error> {
        self.find(Some(request))
    }

    fn find(&self, request: Option<&Request>) -> Result<Least, Error> {
        let Self { axis, demands } = self;
        let mut probes = Probes::new(axis, demands);

        let step = self.least(&mut probes, request)?;
        let size = self.size_at(step);
        let solved = match (probes.in_full.remove(&step), request) {
            (Some(solved), _) => solved,
            (None, Some(request)) => methods::solve(&self.system_at(step)?, request)?,
            (None, None) => probes.figures(step)?,
        };

        // Further steps would only make these harder.
        if let Some(&missed) = demands.missed(&demands.opposing, &solved).first() {
            return Err(demands.refusal(&[missed], &solved, size, !demands.helping.is_empty()));
        }

        let below = probes.seen(step - 1).cloned();
        Ok(Least { step, size, solved, below, sketch: probes.sketches.remove(&step) })
    }

    fn least(&self, probes: &mut Probes, request: Option<&Request>) -> Result<i64, Error> {
        let Self { axis, demands } = self;
        let mut search = axis.search(&demands.helping);
        self.check_limits(probes, search)?;

        if let Some(step) = aimed::least(probes, search, request) {
            return Ok(step);
        }
        if let Some(guess) = guess::guess(axis, &demands.helping, &demands.verdict) {
            search = axis.near(guess, search);
        }

        match search.run(|step| probes.test(step))? {
            Found::Least(step) if demands.vary == Vary::ArrivalRate && step == search.lowest => {
                Err(Error::new(Unanswerable::AnyRateWillDo))
            }
            Found::Least(step) => Ok(step),
            Found::Nothing { last_tried } => {
                let best = probes.figures(last_tried)?;
                let missed = demands.missed(&demands.helping, &best);
                Err(demands.refusal(&missed, &best, self.size_at(last_tried), false))
            }
        }
    }

    /// Refuses a target that asks for more than a queue gives in which nobody waits.
    fn check_limits(&self, probes: &mut Probes, search: Search) -> Result<(), Error> {
        let Some(limit) = limit::first_broken(&self.axis, &self.demands) else { return Ok(()) };

        // More room leaves more to give up, which only a search can weigh.
        if limit.yields_to_losses && self.demands.vary == Vary::Capacity {
            return Ok(());
        }

        // Further steps lose fewer customers. So if losses do not meet it at the first, none will.
        if limit.yields_to_losses {
            let first = search.first();
            probes.test(first)?;

            let mut targets: Vec<_> = self.demands.verdict.targets.iter().collect();
            targets.retain(|target| target.metric.statistic == limit.statistic);

            let is_met = |solved| self.demands.missed(&targets, solved).is_empty();
            if probes.seen(first).is_some_and(is_met) {
                return Ok(());
            }
        }
        Err(Error::new(Unanswerable::BeyondLimit(limit)))
    }

    /// How much more traffic a size bears.
    pub fn headroom(&self, least: &Least) -> Result<Headroom, Error> {
        let queue = self.queue_at(least.step)?;
        Ok(headroom::of(&queue, &self.demands, &least.solved, least.sketch.clone()))
    }

    /// The share by which an arrival rate may be too high, going by the errors of its figures.
    pub fn doubt_of_rate(&self, least: &Least) -> Option<f64> {
        let Self { axis, demands } = self;
        if demands.vary != Vary::ArrivalRate || least.solved.exact {
            return None;
        }

        let aim = Aim::new(axis, &demands.helping, demands.are_by_erlang())?;
        let steps = aim.doubt(least.step, &least.solved.figures)?;
        Some(-Axis::growth(steps).exp_m1())
    }

    pub fn queue_at(&self, step: i64) -> Result<DraftQueue, Error> {
        self.axis.queue_at(step)
    }

    pub fn system_at(&self, step: i64) -> Result<System, Error> {
        self.axis.system_at(step)
    }

    /// The range around the step at which `log` gave these figures; or else why it has none.
    pub fn range(
        &self,
        step: i64,
        log: &Logged,
        solved: &Solved,
    ) -> Result<Result<SizeRange, NoRange>, Error> {
        let Self { axis, demands } = self;
        let settings = &demands.verdict.settings;
        let size = self.size_at(step);

        Replayed { axis, step, size, targets: &demands.helping, settings }.range(log, solved)
    }

    /// Whether a step is the least because the widest job needs all its servers.
    pub fn is_set_by_width(&self, step: i64) -> bool {
        step > 1 && step == self.axis.fewest_servers() as i64
    }

    /// Values around a step, each with the figures of the targets.
    pub fn curve(&self, step: i64) -> Vec<(f64, Vec<Figure>)> {
        let verdict = &self.demands.verdict;
        let targets = &verdict.targets;
        let point = |step: i64| {
            let mut figures = methods::solve(&self.system_at(step).ok()?, verdict).ok()?.figures;
            figures.retain(|figure| targets.iter().any(|target| target.metric == figure.metric));
            Some((self.axis.value(step), figures))
        };

        self.axis.around(step).into_iter().filter_map(point).collect()
    }

    fn size_at(&self, step: i64) -> Size {
        Size { vary: self.demands.vary, value: self.axis.value(step), timed: self.demands.timed }
    }
}
