//! One run of the simulator, and the figures that it measured.

use qt_des::{Engine, Outcome, Scope, Simulation, Statistic, System};

use super::length::{self, Depth, Judge};
use super::unseen;
use crate::answer::figures::{Figure, Level, Part, Run};
use crate::error::Error;
use crate::methods::solved::Solved;
use crate::metric::Metric;
use crate::remark::basis::Basis;
use crate::remark::warning::Warning;
use crate::request::{PERCENTILES, Request};
use crate::vocabulary::method::Method;

/// The widest relative half-width that passes in silence, where the length was left to us.
const TOLERATED: f64 = 0.02;

pub(super) struct Measured<'a> {
    request: &'a Request,
    simulation: Simulation,
    metrics: Vec<Metric>,
    outcome: Outcome,
}

impl<'a> Measured<'a> {
    pub fn run(system: &System, request: &'a Request, depth: Depth) -> Result<Self, Error> {
        let judge = Judge { request };
        let mut simulation = length::simulation(request, depth);
        let mut metrics = request.metrics.clone();

        if request.extras && simulation.engine_for(system, &judge)? != Engine::Lanes {
            simulation.statistics.extend(PERCENTILES);
            metrics = request.clone().with(&Metric::of(PERCENTILES)).metrics;
        }

        let outcome = simulation.run_watched(system, &judge)?;
        Ok(Self { request, simulation, metrics, outcome })
    }

    /// The run as a simulation of laws.
    pub fn as_simulation(&self) -> Solved {
        let run = self.report();
        let basis = if self.outcome.is_determined() {
            Basis::SimulationWithoutChance { customers: run.customers }
        } else {
            Basis::Simulation { run }
        };
        let mut solved = self.solved(Method::Simulation, basis);

        let reached = self.outcome.precision(&self.simulation.precise);
        if self.request.settings.runs_until_precise() && reached > TOLERATED {
            solved.remarks.warn(Warning::Imprecise { reached });
        }
        if !self.outcome.is_determined() {
            let doubts = unseen::warnings(&solved.figures, self.request, &self.report());
            solved.remarks.warnings.extend(doubts.into_iter().map(Warning::OfRules));
        }
        solved
    }

    /// The run as the replay of a recording.
    pub fn as_replay(&self) -> Solved {
        let run = self.report();
        let basis = if self.outcome.is_determined() {
            Basis::Replay { requests: run.customers }
        } else {
            Basis::ReplayWithChance { run }
        };
        self.solved(Method::Replay, basis)
    }

    /// The same figures as the whole has, for one class or station.
    pub fn part(&self, name: &str, whole: &Solved, scope: Scope) -> Part {
        let metrics = whole.figures.iter().map(|figure| &figure.metric);
        Part::new(name, self.figures(metrics, scope))
    }

    /// Whether this part was measured apart from the whole.
    pub fn has(&self, scope: Scope) -> bool {
        self.outcome.estimate(scope, Statistic::Wait).is_some()
    }

    pub fn figures<'m>(
        &self,
        metrics: impl IntoIterator<Item = &'m Metric>,
        scope: Scope,
    ) -> Vec<Figure> {
        let figure = |metric: &Metric| {
            let estimate = self.outcome.estimate(scope, metric.statistic)?;
            Some(Figure {
                metric: metric.clone(),
                value: estimate.value,
                error: estimate.half_width,
            })
        };
        metrics.into_iter().filter_map(figure).collect()
    }

    fn solved(&self, method: Method, basis: Basis) -> Solved {
        let mut solved = Solved::new(method, basis, self.figures(&self.metrics, Scope::Whole));
        solved.run = Some(self.report());

        if self.request.levels {
            solved.levels = self.levels();
        }

        // The user did not ask for our precision, and so is not told that a run fell short of it.
        let is_our_precision = self.request.settings.runs_until_precise();
        for warning in self.outcome.warnings() {
            if !(is_our_precision && *warning == qt_des::Warning::Imprecise) {
                solved.remarks.warn(Warning::OfSimulator(*warning));
            }
        }
        solved
    }

    fn report(&self) -> Run {
        let replications = self.outcome.ledgers().len();

        Run {
            engine: self.outcome.engine().to_string(),
            replications,
            customers: self.outcome.customers() / replications as u64,
            warm_up: self.outcome.warm_up(),
            seed: self.simulation.seed,
        }
    }

    /// The levels that were seen.
    fn levels(&self) -> Vec<Level> {
        let Some(highest) = self.outcome.highest_level() else { return Vec::new() };

        let level = |present| {
            let share = self.outcome.estimate(Scope::Whole, Statistic::Exactly(present))?;
            Some(Level { present, probability: share.value, error: share.half_width, found: None })
        };
        (0..=highest).filter_map(level).filter(|level| level.probability > 0.0).collect()
    }
}
