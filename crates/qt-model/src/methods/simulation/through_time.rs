//! Many runs of one span of time, or a log's replay in rows.

use qt_des::{Engine, Estimate, Estimates, Length, Simulation, SpanOutcome, Statistic};

use super::translate::{self, Wanted};
use crate::answer::figures::{Figure, Level, Part, Run};
use crate::answer::series::ClearingTime;
use crate::error::Error;
use crate::methods::solved::{Clearing, Solved};
use crate::metric::Metric;
use crate::metric::table::Dimension;
use crate::remark::basis::Basis;
use crate::remark::note::Note;
use crate::remark::of_series::{SeriesBasis, SeriesNote, SeriesWarning};
use crate::remark::warning::Warning;
use crate::request::{Effort, PERCENTILES, Request};
use crate::system::queue::{Queue, Replay};
use crate::system::rules::Rules;
use crate::system::span::Span;
use crate::vocabulary::method::Method;

/// The shares of the usual work: for one of the many sizes of a search, and for a figure that only
/// stands beside an answer.
const EFFORT_AMONG_OTHERS: f64 = 0.3;
const EFFORT_ASIDE: f64 = 0.1;

/// With more rows, the histograms of percentiles that nobody asked for would take too much memory.
const MOST_ROWS_WITH_EXTRAS: usize = 1000;

pub(in crate::methods) fn of_queue(
    queue: &Queue,
    span: &Span,
    request: &Request,
) -> Result<Solved, Error> {
    let runs = Runs::make(&translate::queue(queue), &queue.rules, span, request)?;

    let basis = if runs.outcome.is_determined {
        SeriesBasis::WithoutChance
    } else {
        SeriesBasis::Runs { count: runs.outcome.runs }
    };
    let names = queue.classes().iter().map(|class| &class.name);
    let mut solved = runs.solved(Method::Simulation, Basis::OfSeries(basis), names);

    if span.at.is_some() && !queue.classes().iter().all(|class| class.arrivals.is_poisson()) {
        solved.remarks.note(Note::OfSeries(SeriesNote::Unannounced));
    }
    Ok(solved)
}

pub(super) fn of_replay(replay: &Replay, span: &Span, request: &Request) -> Result<Solved, Error> {
    let system = translate::replay(replay, Wanted::EachClass);
    let runs = Runs::make(&system, &replay.rules, span, request)?;

    let run = runs.report();
    let basis = if runs.outcome.is_determined {
        Basis::Replay { requests: run.customers }
    } else {
        Basis::ReplayWithChance { run }
    };
    let names = replay.workload.classes.iter().flat_map(|classes| &classes.names);

    Ok(runs.solved(Method::Replay, basis, names))
}

/// The simulator's runs, and the metrics of its estimates.
pub(super) struct Runs<'a> {
    pub request: &'a Request,
    pub metrics: Vec<Metric>,
    pub outcome: SpanOutcome,
}

impl<'a> Runs<'a> {
    fn make(
        system: &qt_des::System,
        rules: &Rules,
        own: &Span,
        request: &'a Request,
    ) -> Result<Self, Error> {
        let metrics = metrics(request);
        let watch = &*request.settings.watcher.watch;
        let outcome =
            span(own, rules, request).run(&simulation(request, &metrics), system, watch)?;

        Ok(Self { request, metrics, outcome })
    }

    pub fn solved<'n>(
        &self,
        method: Method,
        basis: Basis,
        classes: impl Iterator<Item = &'n String>,
    ) -> Solved {
        let outcome = &self.outcome;
        let part = |(name, own): (&String, &Estimates)| Part::new(name, self.figures(own));
        let time = |it: Estimate| ClearingTime { value: it.value, error: it.half_width };

        let mut solved = Solved::new(method, basis, self.figures(&outcome.whole));
        solved.run = Some(self.report());
        solved.rows = outcome.rows.iter().map(|row| self.figures(row)).collect();
        solved.classes = classes.zip(&outcome.classes).map(part).collect();
        solved.levels = self.levels();
        solved.clearing = outcome
            .clearing
            .map(|it| Clearing { median: it.median.map(time), p95: it.p95.map(time) });

        solved.remarks.warnings = self.warnings();
        if let Some(figure) = self.unbounded(&solved) {
            let metric = figure.metric.to_string();
            solved.remarks.warn(Warning::OfSeries(SeriesWarning::Unbounded { metric }));
        }
        solved
    }

    fn figures(&self, estimates: &Estimates) -> Vec<Figure> {
        let figure = |(metric, estimate): (&Metric, &Option<Estimate>)| {
            let Estimate { value, half_width, .. } = (*estimate)?;
            let is_too_low = self.outcome.was_cut && is_of_stays(metric);

            // No share can be further off than the far end of its range.
            let is_share = metric.dimension() == Dimension::Share;
            let widest = if is_share { value.max(1.0 - value) } else { f64::INFINITY };
            let error = half_width.filter(|_| !is_too_low).map(|own| own.min(widest));

            Some(Figure { metric: metric.clone(), value, error })
        };
        self.metrics.iter().zip(estimates).filter_map(figure).collect()
    }

    /// A figure of the whole that has no interval for want of runs; or one of a row, if it was named.
    fn unbounded<'s>(&self, solved: &'s Solved) -> Option<&'s Figure> {
        if self.outcome.runs == 1 || self.outcome.was_cut {
            return None;
        }

        let named =
            solved.rows.iter().flatten().filter(|it| self.request.named.contains(&it.metric));
        solved.figures.iter().chain(named).find(|figure| figure.error.is_none())
    }

    /// The levels that were seen.
    fn levels(&self) -> Vec<Level> {
        let level = |(present, share): (usize, &Estimate)| Level {
            present,
            probability: share.value,
            error: if self.outcome.is_determined { Some(0.0) } else { share.half_width },
            found: None,
        };

        let levels = self.outcome.levels.iter().enumerate().map(level);
        levels.filter(|level| level.probability > 0.0).collect()
    }

    pub fn report(&self) -> Run {
        Run {
            engine: Engine::Events.to_string(),
            replications: self.outcome.runs,
            customers: self.outcome.customers.round() as u64,
            warm_up: 0,
            seed: self.request.settings.simulation.seed,
        }
    }

    fn warnings(&self) -> Vec<Warning> {
        let simulation = &self.request.settings.simulation;
        let has_span = self.request.span.is_some();
        let has_customers = matches!(simulation.asked.length, Some(Length::Customers(_)));
        let has_warm_up = simulation.warm_up.is_some_and(|count| count > 0);

        let own = [
            (has_span && has_customers, SeriesWarning::CustomersUnused),
            (has_span && has_warm_up, SeriesWarning::WarmUpUnused),
            (self.outcome.was_cut, SeriesWarning::Overtaken),
        ];
        let own = own.into_iter().filter_map(|(holds, it)| holds.then_some(Warning::OfSeries(it)));

        let of_simulator = self.outcome.warnings.iter().map(|&warning| match warning {
            qt_des::Warning::Imprecise => Warning::OfSeries(SeriesWarning::Imprecise),
            other => Warning::OfSimulator(other),
        });
        own.chain(of_simulator).collect()
    }
}

/// Those of the request, and the percentiles that cost little.
pub(super) fn metrics(request: &Request) -> Vec<Metric> {
    let rows = request.span.as_ref().map_or(0, |span| span.rows.len());
    let has_extras = request.extras && rows <= MOST_ROWS_WITH_EXTRAS;
    let extras = if has_extras { Metric::of(PERCENTILES) } else { Vec::new() };

    request.clone().with(&extras).metrics
}

pub(super) fn span(span: &Span, rules: &Rules, request: &Request) -> qt_des::Span {
    qt_des::Span {
        rows: span.rows.clone(),
        at: span.at,
        start_with: span.start_with,
        volume_cv: rules.volume_cv,
        service_schedule: rules.service_schedule.clone(),
        levels: request.levels,
    }
}

pub(super) fn simulation(request: &Request, metrics: &[Metric]) -> Simulation {
    let settings = &request.settings;
    let mut simulation = settings.simulation.clone();

    simulation.statistics = metrics.iter().map(|metric| metric.statistic).collect();
    simulation.precise = request.targets.iter().map(|target| target.metric.statistic).collect();

    if settings.effort == Effort::Aside {
        simulation.effort = EFFORT_ASIDE;
        simulation.asked = qt_des::Asked::default();
        simulation.engine = None;
    } else if !request.targets.is_empty() {
        simulation.effort = EFFORT_AMONG_OTHERS;
    }
    simulation
}

/// Whether it grows without bound with the time that a customer stays.
fn is_of_stays(metric: &Metric) -> bool {
    metric.dimension() == Dimension::Time
        || matches!(metric.statistic, Statistic::Slowdown | Statistic::Stretch)
}
