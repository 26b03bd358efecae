//! The figures of one walk through a span.

use qt_transient::{Estimate, Measure, Row, Walk};

use super::translate;
use crate::answer::figures::{Figure, Level};
use crate::error::Error;
use crate::methods::solved::{Clearing, Estimated};
use crate::metric::Metric;
use crate::request::{Effort, Request};
use crate::system::span::Span;

/// The updates of a number that one walk may take: about 20 s, and a twentieth of that where the answer
/// is only an aside. Each row adds what a half-hour of a thousand servers needs.
const BUDGET: f64 = 4e10;
const BUDGET_ASIDE: f64 = 2e9;
const BUDGET_OF_ROW: f64 = 1e8;

/// What a request asks of the solver.
pub(super) struct Questions {
    of_whole: Vec<Asked>,
    of_rows: Vec<Asked>,
    levels: bool,
    budget: f64,
}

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
}

impl Questions {
    pub fn new(request: &Request) -> Result<Self, Error> {
        let asked = |metrics: &[Metric]| -> Result<Vec<Asked>, Error> {
            let each = metrics.iter().map(|metric| {
                Ok(Asked { metric: metric.clone(), measure: translate::measure(metric)? })
            });
            each.filter(|asked| asked.is_ok() || !request.is_lenient()).collect()
        };

        let of_rows = if request.by_step.is_empty() { &request.metrics } else { &request.by_step };
        let is_aside = request.settings.effort == Effort::Aside;

        Ok(Self {
            of_whole: asked(&request.metrics)?,
            of_rows: asked(of_rows)?,
            levels: request.levels,
            budget: if is_aside { BUDGET_ASIDE } else { BUDGET },
        })
    }

    pub fn walk(&self, queue: &qt_transient::Queue, span: &Span) -> Result<Walk, Error> {
        let asked = self.of_whole.iter().chain(&self.of_rows);
        let mut measures: Vec<Measure> = asked.map(|asked| asked.measure).collect();
        measures.push(Measure::Interruptions);
        measures.extend(self.levels.then_some(Measure::InSystemSd));

        let mut walk = queue.walk(span.start_with, &measures)?;
        walk.allow(self.budget + BUDGET_OF_ROW * span.rows.len() as f64);
        Ok(walk)
    }
}

impl Survey {
    pub fn of_span(
        queue: &qt_transient::Queue,
        span: &Span,
        questions: &Questions,
    ) -> Result<Self, Error> {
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
    pub fn has(&self, is_such: impl Fn(qt_des::Statistic) -> bool) -> bool {
        let mut figures = self.rows.iter().chain([&self.whole]).flat_map(|seen| &seen.figures);
        figures.any(|figure| is_such(figure.metric.statistic))
    }
}

impl Seen {
    fn of(row: &Row, asked: &[Asked]) -> Self {
        let figure =
            |asked: &Asked| Some(translate::figure(&asked.metric, row.get(asked.measure)?));

        Self {
            figures: asked.iter().filter_map(figure).collect(),
            interruptions: row.get(Measure::Interruptions).unwrap_or_default().value,
        }
    }
}

fn clearing(start: &Walk, until: f64) -> Result<Clearing, Error> {
    let law = start.clearing(until)?;
    let time =
        |share| law.time(share).map(|it| Estimated { value: it.value, error: Some(it.error) });

    Ok(Clearing { median: time(0.5), p95: time(0.95) })
}
