//! Metrics by name, from what a formula or a solver knows.

use std::cell::LazyCell;

use qt_analytic::{BirthDeath, Figures, WaitingTime};

use super::Ask;
use crate::metric::Kind;
use crate::{Error, Figure, Level};

type Later<'a, T> = LazyCell<Result<T, Error>, Box<dyn FnOnce() -> Result<T, Error> + 'a>>;

pub(super) struct Steady<'a> {
    pub figures: Figures,
    levels: Option<&'a BirthDeath>,
    waiting: Later<'a, WaitingTime>,
    service_mean: f64,
    /// Values that a formula gives directly.
    pub known: Vec<(Kind, f64)>,
}

impl<'a> Steady<'a> {
    pub fn new(
        figures: Figures,
        levels: Option<&'a BirthDeath>,
        service_mean: f64,
        waiting: impl FnOnce() -> Result<WaitingTime, Error> + 'a,
    ) -> Self {
        Self {
            figures,
            levels,
            waiting: LazyCell::new(Box::new(waiting)),
            service_mean,
            known: Vec::new(),
        }
    }

    fn levels(&self) -> Result<&BirthDeath, Error> {
        self.levels
            .ok_or_else(|| Error::uncovered("no formula gives the law of the number present here"))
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
