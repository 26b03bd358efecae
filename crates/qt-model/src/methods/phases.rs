//! The solvers of the Ph/Ph/c/N queue, put to a model.

use std::cell::RefCell;

use qt_dist::{Law, PhaseType};
use qt_phph::{Budget, Chain, Closure, Estimate, FixedPoint, Solution, WhenFull};

use super::steady::Steady;
use super::{Ask, stand_in};
use crate::metric::Kind;
use crate::model::{Pace, Solver};
use crate::queue::{Process, Queue};
use crate::units::rounded;
use crate::{Answer, Dimension, Error, Method, Target};

/// About 15 ms.
pub(super) const CHEAP: Budget = Budget::new(1.5e8, 2e8);
pub(super) const SECONDS: Budget = Budget::new(8e10, 2e9);
/// For a method that was asked for by name: a few minutes.
pub(super) const PATIENT: Budget = Budget::new(2e12, 4e9);
/// For each order of the closure, while the order is being raised.
const RAISING: Budget = Budget::new(2e10, 2e9);

pub(super) struct Phases<'a> {
    model: &'a Queue,
    queue: qt_phph::Queue,
    /// What was replaced by a stand-in.
    stand_ins: Vec<String>,
}

impl<'a> Phases<'a> {
    /// Unless `forced`, a stand-in must match three moments.
    pub fn new(model: &'a Queue, forced: bool) -> Result<Self, Error> {
        let class = &model.classes[0];
        let servers = model.servers.or(model.capacity).or(model.population);
        let obstacles = [
            (model.classes.len() > 1, "there are several classes"),
            (!model.counts_as_fcfs(), "the discipline is not first come first served"),
            (model.has_schedule(), "there is a schedule"),
            (servers.is_none(), "the servers are unlimited"),
            (
                model.patience.as_ref().is_some_and(|law| !law.is_exponential()),
                "the patience is not exponential",
            ),
            (
                model.population.is_some() && !class.arrivals.is_poisson(),
                "the think times are not exponential",
            ),
            (model.population > Some(qt_analytic::MAX_LEVELS), "the population is too large"),
        ];
        if let Some(obstacle) = obstacles.iter().find(|obstacle| obstacle.0) {
            return Err(Error::uncovered(obstacle.1));
        }
        let mut stand_ins = Vec::new();
        let mut phase_type = |law: &Law, side| -> Result<PhaseType, Error> {
            let (law, warning) = stand_in::phase_type(law, side, forced)?;
            stand_ins.extend(warning);
            Ok(law)
        };
        let arrivals = match &class.arrivals {
            Process::Gaps(law) => phase_type(law, stand_in::GAPS)?.into(),
            Process::Map(map) => map.clone(),
        };
        let mut queue = qt_phph::Queue::new(
            arrivals,
            phase_type(&class.service, stand_in::SERVICE)?,
            servers.unwrap_or(1),
        )?;
        queue = queue.when_full(if model.pauses { WhenFull::Pause } else { WhenFull::Lose });
        if let Some(capacity) = model.capacity {
            queue = queue.with_capacity(capacity)?;
        }
        if let Some(patience) = &model.patience {
            queue = queue.with_patience(patience.mean())?;
        }
        if let Some(speeds) = model.arrival_speeds() {
            queue = queue.with_arrival_speeds(speeds)?;
        }
        if let Some(speed) = &model.service_speed {
            queue = queue.with_service_speeds(crate::queue::by_level(speed))?;
        }
        Ok(Self { model, queue, stand_ins })
    }

    fn why_no_waiting_time(&self) -> Option<&'static str> {
        let model = self.model;
        let obstacles = [
            (!model.keeps_order(), "the law of the wait is known only for first come first served"),
            (
                model.service_speed.is_some(),
                "the law of the wait is not known where speed follows the number present",
            ),
            (
                model.patience.is_some() && !model.classes[0].service.is_exponential(),
                "the law of the wait with abandonment is known only for exponential service",
            ),
        ];
        obstacles.iter().find(|obstacle| obstacle.0).map(|obstacle| obstacle.1)
    }

    /// Refuses metrics that no solver gives, before any time is spent.
    pub fn covering(self, ask: &Ask) -> Result<Self, Error> {
        for metric in &ask.metrics {
            match (metric.kind, self.why_no_waiting_time()) {
                (Kind::Stretch, _) => {
                    return Err(Error::uncovered("stretch is measured on single customers"));
                }
                (kind, Some(why)) if kind.is_of_customers() => return Err(Error::uncovered(why)),
                _ => (),
            }
        }
        Ok(self)
    }

    fn steady<'s>(&self, solution: &'s Solution) -> Steady<'s> {
        let waiting = || {
            solution.waiting_time().map_err(|error| match error {
                qt_phph::Error::Queue(error) => error,
                _ => {
                    qt_analytic::Error::Unsupported("the solvers do not give the law of this wait")
                }
            })
        };
        let mut steady = Steady::new(*solution.figures(), self.model.service_mean())
            .with_levels(|| Ok(solution.levels().clone()));
        steady = match self.why_no_waiting_time() {
            Some(why) => steady.without_waiting(why),
            None => steady.with_waiting(waiting),
        };
        if self.model.servers.is_none() {
            steady.figures.utilization = 0.0;
        }
        steady
    }

    /// The answer of a method whose errors are all 0, or all unknown.
    fn answer(
        &self,
        solution: &Solution,
        ask: &Ask,
        method: Method,
        exact: bool,
        trust: String,
    ) -> Result<Answer, Error> {
        let (steady, exact) = (self.steady(solution), exact && self.stand_ins.is_empty());
        let mut answer =
            Answer::new(method, exact, trust, steady.figures(ask, exact.then_some(0.0))?);
        answer.levels = steady.list_levels(ask, |_| exact.then_some(0.0))?;
        answer.warnings.clone_from(&self.stand_ins);
        Ok(answer)
    }

    fn exactly(&self, how: &str) -> String {
        if self.stand_ins.is_empty() {
            format!("Exact, by {how}.")
        } else {
            format!("Approximate: a stand-in law, solved exactly by {how}.")
        }
    }

    pub fn chain(&self, ask: &Ask, budget: Budget) -> Result<Answer, Error> {
        let solution = Chain::default().with_budget(budget).solve(&self.queue)?;
        self.answer(&solution, ask, Method::Chain, true, self.exactly("the Markov chain"))
    }

    pub fn fixed_point(&self, ask: &Ask) -> Result<Answer, Error> {
        let mut rounds = 0;
        let solution =
            FixedPoint::default().solve_reporting(&self.queue, |round| rounds = round.number)?;
        let trust = format!(
            "Approximate, by the fixed point in {rounds} rounds. It has no error estimate, and may be off by several percent."
        );
        Ok(Answer {
            rounds: Some(rounds),
            ..self.answer(&solution, ask, Method::FixedPoint, false, trust)?
        })
    }

    /// The answer, and whether it is good enough.
    pub fn closure(&self, ask: &Ask, solver: Solver) -> Result<(Answer, bool), Error> {
        let closure = match solver.order {
            Some(order) => Closure::default().with_order(order)?,
            None => Closure::default().with_budget(if solver.pace == Pace::Aside {
                CHEAP
            } else {
                RAISING
            }),
        };
        // The values of the targets at each order. Percentiles are too dear to find twice.
        let (values, wanted) = (RefCell::new(Vec::new()), &ask.targets);
        let accept = |estimate: &Estimate| {
            let mut values = values.borrow_mut();
            for solution in
                estimate.lower_orders().iter().chain([estimate.solution()]).skip(values.len())
            {
                let steady = self.steady(solution);
                values.push(
                    wanted
                        .iter()
                        .map(|target| steady.value(target.metric.kind).unwrap_or(f64::NAN))
                        .collect::<Vec<_>>(),
                );
            }
            let [.., below, own] = &values[..] else { return estimate.is_exact() };
            let each = || {
                wanted
                    .iter()
                    .zip(own.iter().zip(below))
                    .map(|(target, (&own, below))| (target, own, (own - below).abs()))
            };
            let clear = |(target, value, error): (&Target, f64, f64)| {
                target.margin(value).abs() > 4.0 * error
            };
            let precise = |(target, value, error): (&Target, f64, f64)| {
                error <= solver.tolerance * value.max(target.bound)
            };
            estimate.is_exact()
                || (ask.verdict_only && each().all(clear) && estimate.is_within(0.25))
                || (estimate.is_within(solver.tolerance) && each().all(precise))
        };
        let estimate = closure.solve_until(&self.queue, accept)?;
        let (order, good) = (estimate.order(), accept(&estimate));
        let trust = match order {
            _ if estimate.is_exact() => self.exactly("the moment closure, which drops nothing here"),
            1 => "Approximate, by the moment closure at order 1. It has no error estimate, and may be far off.".into(),
            _ => format!("Approximate, by the moment closure at order {order}; ± is its estimated error."),
        };
        let mut answer =
            self.answer(estimate.solution(), ask, Method::Closure, estimate.is_exact(), trust)?;
        answer.order = Some(order);
        if !estimate.is_exact() {
            self.add_errors(&mut answer, &estimate);
        }
        if estimate.shortfall().is_some() || (!good && solver.order.is_none()) {
            let why = estimate.shortfall().map_or("it is the highest".into(), |why| match why {
                qt_phph::Error::NoConvergence(_) => why.to_string(),
                _ => format!("for order {}, {why}", order + 1),
            });
            let missed = if good {
                String::new()
            } else {
                format!(", and misses its tolerance of {}%", rounded(100.0 * solver.tolerance, 3))
            };
            answer.warnings.push(format!("the closure stopped at order {order} ({why}){missed}; `qt simulate` gives an independent answer"));
        }
        Ok((answer, good))
    }

    fn add_errors(&self, answer: &mut Answer, estimate: &Estimate) {
        let lower: Vec<_> = estimate
            .lower_orders()
            .iter()
            .map(|solution| (solution, self.steady(solution)))
            .collect();
        for figure in &mut answer.metrics {
            let kind = figure.metric.kind;
            let impossible = match kind {
                Kind::Block => self.model.capacity.is_none() || self.model.pauses,
                Kind::Abandon => self.model.patience.is_none(),
                Kind::WaitQuantile(_) => figure.value == 0.0,
                Kind::Waits | Kind::Wait | Kind::InQueue => {
                    self.model.capacity == self.model.servers
                }
                _ => false,
            };
            // The levels that the solver leaves out, or solves roughly, hold up to this much.
            let unit = if figure.metric.dimension() == Dimension::Time {
                self.model.service_mean()
            } else {
                1.0
            };
            let floor =
                if impossible { 0.0 } else { (1e-13 + 10.0 * estimate.rough_tail()) * unit };
            let value = |solution: &Solution| match lower
                .iter()
                .find(|lower| std::ptr::eq(lower.0, solution))
            {
                Some((_, steady)) => steady.value(kind).unwrap_or(0.0),
                None => figure.value,
            };
            figure.error = estimate.error(value).map(|error| error + floor);
        }
        for level in &mut answer.levels {
            level.error = estimate
                .error(|solution| solution.levels().probability(level.present))
                .map(|error| error + 1e-15 + estimate.rough_tail());
        }
    }
}
