//! The steady figures of many intervals.
//!
//! With the same servers and handling time, each figure is a smooth curve over the rate. Both ends of a
//! stretch of it are solved, and its middle. If the ends foretell the middle, all else is interpolated,
//! with that miss as its error. If not, each half is treated in the same way.

use std::collections::VecDeque;

use super::super::timeline::Setting;
use super::lag::Staffed;
use crate::answer::figures::{Figure, find};
use crate::error::{Error, ErrorKind};
use crate::methods;
use crate::metric::table::Dimension;
use crate::request::Request;
use crate::vocabulary::method::Method;

/// The steady queues by a formula, and by a solver, that take some seconds. Each number of servers
/// gets its three beyond those, unless there would be more than the last figure times as many.
const QUEUES_BY_FORMULA: usize = 30_000;
const QUEUES_BY_SOLVER: usize = 200;
const MOST_OVERRUN: usize = 4;

/// A figure is foretold if it is off by this share of itself, or by this share of a request or a service.
const RELATIVE: f64 = 1e-3;
const ABSOLUTE: f64 = 1e-6;

pub(super) struct Steadies {
    /// For every interval; empty for those that were not asked for.
    pub rows: Vec<Vec<Figure>>,
    /// The roughest that was used.
    pub method: Method,
}

struct Solver<'a> {
    setting: Setting<'a>,
    request: &'a Request,
    found: Steadies,
    queues: usize,
}

/// How one figure goes between two rates.
#[derive(Clone, Copy)]
enum Shape {
    Straight,
    Exponential,
}

/// The shape that best foretold a figure, and by how much it missed.
struct Fit {
    shape: Shape,
    miss: f64,
}

impl Steadies {
    /// None if they would take a simulation, or too many solutions.
    pub fn of(
        setting: Setting,
        intervals: &[Staffed],
        request: &Request,
    ) -> Result<Option<Self>, Error> {
        let mut order = intervals.to_vec();
        order.sort_by(|one, other| {
            one.servers.cmp(&other.servers).then(one.load.order(&other.load))
        });
        let is_alike = |one: &Staffed, next: &Staffed| {
            one.servers == next.servers && one.load.service_mean == next.load.service_mean
        };

        let rows = vec![Vec::new(); setting.timeline.slots.len()];
        let method = if intervals.is_empty() { Method::Transient } else { Method::ClosedForm };
        let mut solver = Solver { setting, request, found: Self { rows, method }, queues: 0 };

        match solver.run(order.chunk_by(is_alike).collect()) {
            Err(why) if why.kind() == ErrorKind::Uncovered => Ok(None),
            outcome => Ok(outcome?.then_some(solver.found)),
        }
    }
}

impl Solver<'_> {
    /// Says whether it came to an end.
    fn run(&mut self, mut curves: VecDeque<&[Staffed]>) -> Result<bool, Error> {
        let fewest: usize = curves.iter().map(|curve| curve.len().min(3)).sum();

        while let Some(curve) = curves.pop_front() {
            let last = curve.len() - 1;
            let rate = curve[0].load.rate.midpoint(curve[last].load.rate);
            let above = curve.partition_point(|it| it.load.rate < rate);
            let middle = above.max(1).min(last.saturating_sub(1));

            for place in [0, middle, last] {
                self.solve(&curve[place])?;
                let is_dear = self.found.method != Method::ClosedForm
                    && fewest > MOST_OVERRUN * QUEUES_BY_SOLVER;
                if is_dear || self.found.method == Method::Simulation {
                    return Ok(false);
                }
            }
            if curve.len() <= 3 {
                continue;
            }

            let halves = [&curve[..=middle], &curve[middle..]];
            let fits = self.fits([&curve[0], &curve[middle], &curve[last]]);
            if self.queues < self.queues_allowed() && !self.is_foretold(&curve[middle], &fits) {
                curves.extend(halves);
                continue;
            }
            for half in halves {
                self.interpolate(half, &fits);
            }
        }
        Ok(true)
    }

    fn queues_allowed(&self) -> usize {
        if self.found.method == Method::ClosedForm { QUEUES_BY_FORMULA } else { QUEUES_BY_SOLVER }
    }

    fn solve(&mut self, interval: &Staffed) -> Result<(), Error> {
        if !self.found.rows[interval.slot].is_empty() {
            return Ok(());
        }

        let Setting { queue, laws, .. } = self.setting;
        let queue = queue.with_traffic(laws.traffic(interval.load)?).with_servers(interval.servers);
        let solved = methods::solve(&queue.system()?, self.request)?;

        let asked = self.request.metrics.iter();
        let figures =
            asked.filter_map(|metric| solved.figures.iter().find(|it| it.metric == *metric));
        self.found.rows[interval.slot] = figures.cloned().collect();
        self.queues += 1;
        if solved.method != Method::ClosedForm {
            self.found.method = solved.method;
        }
        Ok(())
    }

    /// For each figure of the middle one.
    fn fits(&self, [low, middle, high]: [&Staffed; 3]) -> Vec<Fit> {
        let way = way(low, middle, high);
        let fit = |figure: &Figure| {
            let [from, to] = [low, high].map(|end| self.like(figure, end).value);
            let miss =
                |shape: Shape| Fit { shape, miss: (shape.at(from, to, way) - figure.value).abs() };

            let [straight, bent] = [Shape::Straight, Shape::Exponential].map(miss);
            if bent.miss < straight.miss { bent } else { straight }
        };
        self.found.rows[middle.slot].iter().map(fit).collect()
    }

    fn is_foretold(&self, middle: &Staffed, fits: &[Fit]) -> bool {
        self.found.rows[middle.slot].iter().zip(fits).all(|(figure, fit)| {
            let is_time = figure.metric.dimension() == Dimension::Time;
            let unit = if is_time { middle.load.service_mean } else { 1.0 };

            fit.miss
                <= RELATIVE * figure.value.abs() + ABSOLUTE * unit + figure.error.unwrap_or(0.0)
        })
    }

    /// Fills in those between the two ends.
    fn interpolate(&mut self, curve: &[Staffed], fits: &[Fit]) {
        let [low, between @ .., high] = curve else { return };

        for interval in between {
            let way = way(low, interval, high);
            let figure = |(from, fit): (&Figure, &Fit)| {
                let to = self.like(from, high);
                let error = from.error.zip(to.error).map(|(from, to)| from + way * (to - from));

                // No value lies outside those of its ends.
                let miss = fit.miss.min((to.value - from.value).abs());
                let value = fit.shape.at(from.value, to.value, way);
                Figure { metric: from.metric.clone(), value, error: error.map(|own| own + miss) }
            };
            self.found.rows[interval.slot] =
                self.found.rows[low.slot].iter().zip(fits).map(figure).collect();
        }
    }

    /// The same figure of another interval.
    fn like<'a>(&'a self, figure: &'a Figure, other: &Staffed) -> &'a Figure {
        find(&self.found.rows[other.slot], figure.metric.statistic).unwrap_or(figure)
    }
}

/// How far a rate is from a lower one to a higher, as a share.
fn way(low: &Staffed, own: &Staffed, high: &Staffed) -> f64 {
    let width = high.load.rate - low.load.rate;
    if width > 0.0 { (own.load.rate - low.load.rate) / width } else { 0.0 }
}

impl Shape {
    fn at(self, from: f64, to: f64, way: f64) -> f64 {
        match self {
            Self::Exponential if from > 0.0 && to > 0.0 => {
                (from.ln() + way * (to.ln() - from.ln())).exp()
            }
            Self::Exponential | Self::Straight => from + way * (to - from),
        }
    }
}
