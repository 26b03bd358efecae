//! The figures of one walk through a span.

use qt_des::Statistic;
use qt_transient::{Estimate, Measure, Row, Walk};

use super::translate;
use crate::answer::figures::{Figure, Level, find};
use crate::answer::series::ClearingTime;
use crate::error::Error;
use crate::methods::solved::Clearing;
use crate::metric::Metric;
use crate::metric::table::Dimension;
use crate::request::{Effort, Request};
use crate::system::queue::Queue;
use crate::system::span::Span;

/// The updates of a number that one walk may take: about 10 s, and a tenth of that where the answer
/// is only an aside. Each row adds what a half-hour of a thousand servers needs.
const BUDGET: f64 = 2e10;
const BUDGET_ASIDE: f64 = 2e9;
const BUDGET_OF_ROW: f64 = 1e8;

/// A backlog is followed once for the counts, and again for the waits and for its clearing.
const SHARE_FOR_BACKLOG: f64 = 0.1;

/// Up to so many rows times servers, the best tables of waits take a tenth of a second. A round of a
/// schedule counts as the second figure.
const CHEAP_TABLES: usize = 1500;
const ROWS_OF_A_ROUND: usize = 24;

/// A walk that is only to be compared with another drops chances up to this.
const NEGLIGIBLE_BESIDE: f64 = 1e-6;

/// What a request asks of the solver.
#[derive(Clone)]
pub(super) struct Questions {
    of_whole: Vec<Asked>,
    of_rows: Vec<Asked>,
    levels: bool,
    /// Whether a crowd must have its mean wait.
    needs_wait: bool,
    /// Whether the user asked for any figure from the tables of waits, or the best ones are cheap.
    needs_tables: bool,
    pub is_for_comparison: bool,
    budget: f64,
}

#[derive(Clone)]
struct Asked {
    metric: Metric,
    measure: Measure,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Survey {
    pub whole: Seen,
    pub rows: Vec<Seen>,
    pub levels: Vec<Level>,
    pub clearing: Option<Clearing>,
}

/// Of one row, or of the whole.
#[derive(Debug, Clone, Default)]
pub(super) struct Seen {
    pub figures: Vec<Figure>,
    /// Of each customer, on average.
    pub interruptions: f64,
    pub crowd: Crowd,
}

/// The figures by which the errors of all the others are scaled.
#[derive(Debug, Clone, Default)]
pub(super) struct Crowd {
    pub in_system: f64,
    pub in_queue: f64,
    pub p_wait: f64,
    /// 0 unless a figure needs it.
    pub wait: f64,
}

impl Questions {
    pub fn new(queue: &Queue, request: &Request) -> Result<Self, Error> {
        let asked = |metrics: &[Metric]| -> Result<Vec<Asked>, Error> {
            let each = metrics.iter().map(|metric| {
                Ok(Asked { metric: metric.clone(), measure: translate::measure(metric)? })
            });
            each.filter(|asked| asked.is_ok() || !request.is_lenient()).collect()
        };

        let of_rows = if request.by_step.is_empty() { &request.metrics } else { &request.by_step };
        let targeted = request.targets.iter().map(|target| &target.metric);
        let is_approximate = !queue.first_class().service.is_exponential();
        let rows = request.span.as_ref().map_or(ROWS_OF_A_ROUND, |span| span.rows.len());
        let are_cheap = queue.servers.most().is_some_and(|most| rows * most <= CHEAP_TABLES);
        let is_aside = request.settings.effort == Effort::Aside;

        Ok(Self {
            of_whole: asked(&request.metrics)?,
            of_rows: asked(of_rows)?,
            levels: request.levels,
            needs_wait: is_approximate && request.metrics.iter().chain(of_rows).any(is_of_times),
            needs_tables: are_cheap
                || targeted.chain(&request.named).chain(&request.by_step).any(is_from_tables),
            is_for_comparison: false,
            budget: if is_aside { BUDGET_ASIDE } else { BUDGET },
        })
    }

    pub fn for_comparison(&self) -> Self {
        Self { is_for_comparison: true, ..self.clone() }
    }

    pub fn walk(&self, queue: &qt_transient::Queue, span: &Span) -> Result<Walk, Error> {
        let asked = self.of_whole.iter().chain(&self.of_rows);
        let mut measures: Vec<Measure> = asked.map(|asked| asked.measure).collect();
        measures.extend([
            Measure::Interruptions,
            Measure::InSystem,
            Measure::InQueue,
            Measure::Waits,
        ]);
        measures.extend(self.needs_wait.then_some(Measure::Wait));
        measures.extend(self.levels.then_some(Measure::InSystemSd));

        let mut walk = queue.walk(span.start_with, &measures)?;
        walk.allow(self.budget + BUDGET_OF_ROW * span.rows.len() as f64);
        if !self.needs_tables {
            walk.sketch_tables();
        }
        if self.is_for_comparison {
            walk.loosen(NEGLIGIBLE_BESIDE);
        }
        Ok(walk)
    }
}

fn is_of_times(metric: &Metric) -> bool {
    metric.dimension() == Dimension::Time || metric.statistic == Statistic::Slowdown
}

fn is_from_tables(metric: &Metric) -> bool {
    use Statistic::*;

    matches!(metric.statistic, WaitQuantile(_) | ResponseQuantile(_) | ResponseSd)
}

impl Survey {
    pub fn of_span(
        queue: &qt_transient::Queue,
        span: &Span,
        questions: &Questions,
    ) -> Result<Self, Error> {
        if cost_of_backlog(queue, span) > SHARE_FOR_BACKLOG * questions.budget {
            return Err(qt_transient::Error::TooLarge.into());
        }

        let start = questions.walk(queue, span)?;
        let mut walk = start.clone();
        let mut rows = Vec::new();
        let mut whole: Option<Row> = None;

        for time in &span.rows {
            walk.skip(time.start.max(walk.now()))?;
            let row = walk.row(time.end)?;

            rows.push(Seen::of(&row, &questions.of_rows));
            match &mut whole {
                Some(whole) => whole.add(&row),
                None => whole = Some(row),
            }
        }

        if let Some(instant) = span.at {
            let mut walk = start.clone();
            walk.skip(instant)?;
            whole = Some(walk.instant()?);
        }

        let has_backlog = span.start_with as f64 > queue.servers.value(0.0);
        let clearing = has_backlog.then(|| clearing(&start, span.end())).transpose()?;

        let survey = whole.map(|whole| Self::of_whole(&whole, questions)).unwrap_or_default();
        Ok(Self { rows, clearing, ..survey })
    }

    pub fn of_whole(row: &Row, questions: &Questions) -> Self {
        let level = |present| {
            let Estimate { value, error, .. } = row.get(Measure::Exactly(present))?;
            Some(Level { present, probability: value, error: Some(error), found: None })
        };
        let levels = row.levels().filter(|_| questions.levels).filter_map(level).collect();

        Self { whole: Seen::of(row, &questions.of_whole), levels, ..Self::default() }
    }

    pub fn is_interrupted(&self) -> bool {
        self.rows.iter().chain([&self.whole]).any(|seen| seen.interruptions > 0.0)
    }

    /// Whether any figure is of such a statistic.
    pub fn has(&self, is_such: impl Fn(Statistic) -> bool) -> bool {
        let mut figures = self.rows.iter().chain([&self.whole]).flat_map(|seen| &seen.figures);
        figures.any(|figure| is_such(figure.metric.statistic))
    }
}

impl Seen {
    fn of(row: &Row, asked: &[Asked]) -> Self {
        let figure =
            |asked: &Asked| Some(translate::figure(&asked.metric, row.get(asked.measure)?));

        let value = |measure| row.get(measure).map(|estimate| estimate.value);
        let in_queue = value(Measure::InQueue).unwrap_or(0.0);

        // Where nobody comes, a line that is seldom there stands for a wait that is rare.
        let crowd = Crowd {
            in_system: value(Measure::InSystem).unwrap_or(0.0),
            in_queue,
            p_wait: value(Measure::Waits).unwrap_or(in_queue.min(1.0)),
            wait: value(Measure::Wait).unwrap_or(0.0),
        };

        Self {
            figures: asked.iter().filter_map(figure).collect(),
            interruptions: value(Measure::Interruptions).unwrap_or(0.0),
            crowd,
        }
    }

    pub fn find(&self, statistic: Statistic) -> Option<&Figure> {
        find(&self.figures, statistic)
    }
}

/// About how many updates it takes to follow the line of the start until it has gone. After `k` ticks its
/// length has some `15 √k` likely values.
fn cost_of_backlog(queue: &qt_transient::Queue, span: &Span) -> f64 {
    const STATES: f64 = 10.0;

    let servers = queue.servers.value(0.0);
    let waiting = (span.start_with as f64 - servers).max(0.0);
    let joining = queue.arrivals.value(0.0) * (1.0 - queue.balk);
    let leaving = servers / queue.service.mean() + waiting * queue.impatience;

    let lasts = if leaving > joining { span.end().min(waiting / (leaving - joining)) } else { 0.0 };
    STATES * (lasts * (joining + leaving)).powf(1.5)
}

fn clearing(start: &Walk, until: f64) -> Result<Clearing, Error> {
    let law = start.clearing(until)?;
    let time =
        |share| law.time(share).map(|it| ClearingTime { value: it.value, error: Some(it.error) });

    Ok(Clearing { median: time(0.5), p95: time(0.95) })
}
