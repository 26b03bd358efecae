//! The fleets that are plain queues, and so need no simulation.
//!
//! A fixed fleet with one shared queue is one queue with all its slots. And a random split of Poisson
//! traffic is Poisson again, so behind a random balancer each replica is a queue by itself.

use qt_des::Statistic;
use qt_des::fleet::{Balance, FleetStatistic};

use super::solved::Solved;
use crate::answer::figures::{Figure, find};
use crate::error::Error;
use crate::metric::Metric;
use crate::remark::of_fleet::FleetNote;
use crate::request::Request;
use crate::system::System;
use crate::system::fleet::{Fleet, Front};
use crate::system::queue::{Queue, Replay};
use crate::system::rules::Servers;
use crate::units::text::HOUR;
use crate::vocabulary::method::{Choice, Method};

/// A fleet as so many copies of one queue.
pub(super) struct Copies<'a> {
    fleet: &'a Fleet,
    pub system: System,
    count: usize,
}

impl<'a> Copies<'a> {
    /// None if the fleet is no such thing, or if what is asked does not follow from one of them.
    pub fn of(fleet: &'a Fleet, request: &Request) -> Result<Option<Self>, Error> {
        let (system, count) = match &fleet.front {
            Front::Laws(queue) if fleet.is_one_queue() => (System::Queue(queue.clone()), 1),
            Front::Log(replay) if fleet.is_one_queue() => (System::Replay(replay.clone()), 1),

            Front::Laws(queue) if splits(fleet, queue, request) => {
                let mut one = Queue { servers: Servers::Fixed(fleet.slots), ..Queue::clone(queue) };
                let arrivals = &mut one.workload[0].arrivals;

                *arrivals = arrivals.with_mean(arrivals.mean() * fleet.replicas as f64)?;
                (System::Queue(one.into()), fleet.replicas)
            }
            Front::Laws(_) | Front::Log(_) => return Ok(None),
        };
        Ok(Some(Self { fleet, system, count }))
    }

    /// What to ask of the one queue.
    pub fn request(&self, whole: &Request) -> Request {
        let mut request = whole.clone();

        request.metrics.retain(|metric| !metric.is_of_fleets());
        request.named.retain(|metric| !metric.is_of_fleets());
        request.targets.retain(|target| !target.metric.is_of_fleets());
        request
    }

    /// The fleet's figures, from those of the one queue.
    pub fn solved(&self, mut solved: Solved, request: &Request) -> Solved {
        let rows = request.span.as_ref().map_or(&[][..], |span| &span.rows);
        let length = match &self.fleet.front {
            Front::Log(replay) if rows.is_empty() => length_of_replay(replay, &solved),
            Front::Log(_) | Front::Laws(_) => rows.iter().map(|row| row.end - row.start).sum(),
        };

        self.complete(&mut solved.figures, length, request);
        for (figures, row) in solved.rows.iter_mut().zip(rows) {
            self.complete(figures, row.end - row.start, request);
        }

        if self.count > 1 {
            solved.remarks.note(FleetNote::Independent.into());
        }
        solved
    }

    /// `length` is the time that the figures are of.
    fn complete(&self, figures: &mut Vec<Figure>, length: f64, request: &Request) {
        for figure in figures.iter_mut() {
            let factor = match figure.metric.statistic {
                Statistic::InSystem | Statistic::InQueue | Statistic::Throughput => {
                    self.count as f64
                }
                Statistic::InSystemSd => (self.count as f64).sqrt(),
                _ => 1.0,
            };
            figure.value *= factor;
            figure.error = figure.error.map(|error| error * factor);
        }

        for metric in &request.metrics {
            figures.extend(self.own_figure(metric, figures, length));
        }
    }

    /// None for a metric of the queue, or if what it follows from is missing.
    fn own_figure(&self, metric: &Metric, figures: &[Figure], length: f64) -> Option<Figure> {
        use FleetStatistic::*;

        let Statistic::Fleet(statistic) = metric.statistic else { return None };
        let replicas = self.fleet.replicas as f64;
        let exactly = |value| Figure { metric: metric.clone(), value, error: Some(0.0) };

        let sum_of = |parts: &[Statistic]| {
            let parts: Vec<&Figure> =
                parts.iter().map(|&it| find(figures, it)).collect::<Option<_>>()?;
            let error = parts.iter().map(|part| part.error).sum();
            Some(Figure { error, ..exactly(parts.iter().map(|part| part.value).sum()) })
        };

        match statistic {
            Replicas | MostReplicas => Some(exactly(replicas)),
            ReplicaHours => Some(exactly(replicas * length / HOUR)),
            Cold => Some(exactly(0.0)),
            Attempts => Some(exactly(1.0)),
            Fail => sum_of(&[Statistic::Block, Statistic::Abandon]),
            Goodput => sum_of(&[Statistic::Throughput]),
            Ttft | Tpot | TtftQuantile(_) | TpotQuantile(_) => None,
        }
    }
}

/// From its first arrival to its last departure: those who were served, over their rate.
fn length_of_replay(replay: &Replay, solved: &Solved) -> f64 {
    let value = |statistic| solved.value(statistic).unwrap_or(0.0);
    let served =
        replay.workload.rows as f64 * (1.0 - value(Statistic::Block) - value(Statistic::Abandon));
    let throughput = value(Statistic::Throughput);

    if throughput > 0.0 { served / throughput } else { 0.0 }
}

/// Whether the replicas are independent. One who asks for a simulation gets that of the whole fleet.
fn splits(fleet: &Fleet, queue: &Queue, request: &Request) -> bool {
    let rules = &queue.rules;
    let is_poisson = matches!(queue.classes(), [only] if only.arrivals.is_poisson())
        && rules.batch.is_none()
        && rules.population.is_none()
        && rules.volume_cv == 0.0
        && !rules.has_speeds();

    let is_at_levels =
        |it: &Metric| matches!(it.statistic, Statistic::AtLeast(_) | Statistic::Exactly(_));
    // Replicas that all follow one moving mean vary together over time.
    let is_steady = request.span.is_none() && rules.arrival_schedule.is_none();
    let has_spread = request.metrics.iter().any(|it| it.statistic == Statistic::InSystemSd);

    let is_of_the_sum = request.levels
        || (has_spread && !is_steady)
        || request.metrics.iter().any(is_at_levels)
        || request.span.as_ref().is_some_and(|span| span.start_with > 0);

    fleet.is_static()
        && fleet.balance == Balance::Random
        && is_poisson
        && !is_of_the_sum
        && request.settings.choice != Choice::Only(Method::Simulation)
}
