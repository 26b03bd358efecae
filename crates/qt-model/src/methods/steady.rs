//! Metrics by name, from what a formula or a solver knows.

use std::cell::LazyCell;

use qt_analytic::{BirthDeath, Figures, WaitingTime};

use super::Ask;
use crate::metric::Kind;
use crate::{Error, Figure, Level};

type Make<'a, T> = Box<dyn FnOnce() -> Result<T, qt_analytic::Error> + 'a>;
type Later<'a, T> = LazyCell<Result<T, qt_analytic::Error>, Make<'a, T>>;

/// The means and shares, with laws that are worked out only if a metric needs them.
pub(super) struct Steady<'a> {
    pub figures: Figures,
    levels: Later<'a, BirthDeath>,
    waiting: Later<'a, WaitingTime>,
    service_mean: f64,
    /// Values that a formula gives directly.
    pub known: Vec<(Kind, f64)>,
}

fn never<'a, T>(why: &'static str) -> Later<'a, T> {
    LazyCell::new(Box::new(move || Err(qt_analytic::Error::Unsupported(why))))
}

impl<'a> Steady<'a> {
    pub fn new(figures: Figures, service_mean: f64) -> Self {
        let (levels, waiting) = (
            never("no formula gives the law of the number present"),
            never("no formula gives the law of the wait"),
        );
        Self { figures, levels, waiting, service_mean, known: Vec::new() }
    }

    pub fn with_levels(
        self,
        levels: impl FnOnce() -> Result<BirthDeath, qt_analytic::Error> + 'a,
    ) -> Self {
        Self { levels: LazyCell::new(Box::new(levels)), ..self }
    }

    pub fn with_waiting(
        self,
        waiting: impl FnOnce() -> Result<WaitingTime, qt_analytic::Error> + 'a,
    ) -> Self {
        Self { waiting: LazyCell::new(Box::new(waiting)), ..self }
    }

    pub fn without_waiting(self, why: &'static str) -> Self {
        Self { waiting: never(why), ..self }
    }

    /// Nobody waits, so the response time is the service time.
    pub fn with_no_wait(self, service: &qt_dist::Law) -> Self {
        let service = service.clone();
        self.with_waiting(move || Ok(WaitingTime::new(|_| 0.0, service.mean(), 1e-12, service)))
    }

    pub fn knows(&self, kind: Kind) -> bool {
        self.known.iter().any(|known| known.0 == kind)
    }

    fn levels(&self) -> Result<&BirthDeath, Error> {
        Ok((*self.levels).as_ref().map_err(Clone::clone)?)
    }

    pub fn value(&self, kind: Kind) -> Result<f64, Error> {
        if let Some(known) = self.known.iter().find(|known| known.0 == kind) {
            return Ok(known.1);
        }
        let (figures, waiting) = (&self.figures, || (*self.waiting).as_ref().map_err(Clone::clone));
        Ok(match kind {
            Kind::InSystem => figures.in_system,
            Kind::InQueue => figures.in_queue,
            Kind::Wait => figures.wait,
            Kind::Response => figures.response,
            Kind::Throughput => figures.throughput,
            Kind::Utilization => figures.utilization,
            Kind::NoWait => figures.p_no_wait,
            Kind::Waits => figures.p_wait,
            Kind::Block => figures.p_block,
            Kind::Abandon => figures.p_abandon,
            Kind::Slowdown => figures.response / self.service_mean,
            Kind::InSystemSd => self.levels()?.standard_deviation(),
            Kind::AtLeast(level) => self.levels()?.at_least(level),
            Kind::Exactly(level) => self.levels()?.probability(level),
            Kind::ResponseSd => waiting()?.response_sd(),
            Kind::WaitQuantile(p) => waiting()?.quantile(p)?,
            Kind::ResponseQuantile(p) => waiting()?.response_quantile(p)?,
            Kind::WaitOver(time) => waiting()?.over(time),
            Kind::ServiceLevel(time) => {
                waiting()?.served_within(time) * (figures.p_no_wait + figures.p_wait).min(1.0)
            }
            _ => {
                return Err(Error::uncovered("stretch is measured on single customers"));
            }
        })
    }

    /// The figures asked for, all with this error.
    pub fn figures(&self, ask: &Ask, error: Option<f64>) -> Result<Vec<Figure>, Error> {
        let each = ask.metrics.iter().map(|metric| {
            Ok(Figure { metric: metric.clone(), value: self.value(metric.kind)?, error })
        });
        each.filter(|figure| figure.is_ok() || !ask.lenient).collect()
    }

    /// The levels, if they are asked for, as far as they hold any probability to speak of.
    pub fn list_levels(
        &self,
        ask: &Ask,
        error: impl Fn(usize) -> Option<f64>,
    ) -> Result<Vec<Level>, Error> {
        if !ask.levels {
            return Ok(Vec::new());
        }
        let law = self.levels()?;
        let (lowest, highest) = law.levels().into_inner();
        let level = |present| Level {
            present,
            probability: law.probability(present),
            error: error(present),
            found: Some(law.found(present)),
        };
        let tail =
            (highest + 1..highest + 1_000_000).take_while(|&present| law.at_least(present) > 1e-12);
        let mut levels: Vec<Level> = (lowest..=highest).chain(tail).map(level).collect();
        if levels.len() > 200 {
            levels.retain(|level| level.probability > 1e-16);
        }
        Ok(levels)
    }
}
