//! What a sizing varies, as whole steps along which the queue gets easier.
//!
//! For servers and capacity a step is the value itself. For the arrival rate, each step lowers the
//! rate by a tiny constant factor.

use qt_des::Statistic;

use super::search::{Caution, Search};
use crate::error::Error;
use crate::error::obstacle::Obstacle;
use crate::error::question::QuestionProblem;
use crate::limits;
use crate::methods::solved::Solved;
use crate::metric::Metric;
use crate::metric::table::Trend;
use crate::scenario::queue::DraftQueue;
use crate::scenario::replay;
use crate::system::System;
use crate::system::queue::Replay;
use crate::system::rules::Servers;
use crate::system::workload::{Recorded, Workload};
use crate::target::Target;
use crate::vocabulary::method::Method;
use crate::vocabulary::vary::Vary;

/// The fall in the logarithm of the rate with each step, which gives an exact method seven digits.
const GRAIN: f64 = 1e-7;

/// The shares by which a simulation and an approximate solver can tell two rates apart.
const SIMULATED_RESOLUTION: f64 = 4e-3;
const SOLVED_RESOLUTION: f64 = 1e-5;

/// The load at which the search for a rate begins: busy, but stable.
const FIRST_LOAD: f64 = 0.7;

/// In the logarithm of the rate: how far above and below the first one to look, the first stride, and
/// the longest cautious one.
const RATES_ABOVE: f64 = 10.0;
const RATES_BELOW: f64 = 30.0;
const RATE_STRIDE: f64 = 0.1;
const CAUTIOUS_RATE_STRIDE: f64 = 0.05;

/// A cautious stride takes away at most this share of the servers.
const CAUTIOUS_SHARE: f64 = 0.05;

/// The limits of a search: for servers whose load follows them, and for places to wait.
const MOST_SERVERS_AT_A_LOAD: usize = 100_000;
const MOST_WAITING_PLACES: i64 = 2_000_000;

/// The first stride in capacity is one place for this many servers.
const SERVERS_FOR_A_PLACE: i64 = 16;

/// Near a step that is nearly right, the first stride is this share of the size.
const NEARBY_SHARE: f64 = 0.02;

/// A curve has this many points on each side of the answer, and its reach holds this many strides.
const POINTS_A_SIDE: i64 = 6;
const POINTS_IN_REACH: i64 = 8;

pub(super) struct Axis<'a> {
    pub queue: &'a DraftQueue,
    variable: Variable,
    /// For a log whose servers are sized: its replay on the fewest that can take its widest job. The
    /// other steps share it, so that the rows are summed and checked only once.
    pub replay: Option<Replay>,
}

#[derive(Debug, Clone, Copy)]
enum Variable {
    Servers {
        offered: f64,
    },
    /// The traffic grows with them.
    ServersAtLoad,
    Capacity {
        servers: usize,
    },
    /// `first` is the rate at step 0.
    ArrivalRate {
        first: f64,
    },
}

impl<'a> Axis<'a> {
    pub fn new(queue: &'a DraftQueue, vary: Vary) -> Result<Self, Error> {
        if vary == Vary::Servers && queue.has_shifts() {
            return Err(Error::new(QuestionProblem::SizingShifts));
        }
        if vary != Vary::ArrivalRate && queue.has_own_rates {
            return Err(Error::new(QuestionProblem::SizingOwnRates { vary }));
        }

        let population = queue.rules.population;
        let recorded = recorded(queue)?;
        let has_no_rate = recorded.as_ref().is_some_and(|jobs| jobs.single_batch().is_some());
        let widths = recorded.as_ref().and_then(|jobs| jobs.widths.as_ref());

        let work_mean = match widths {
            Some(widths) => widths.work_mean,
            None => queue.traffic.service_mean()?,
        };

        let variable = match vary {
            Vary::Servers if queue.traffic.follows_servers() => Variable::ServersAtLoad,
            Vary::Servers if has_no_rate => Variable::Servers { offered: 0.0 },
            Vary::ArrivalRate if has_no_rate => return Err(Error::new(Obstacle::NoArrivalRate)),
            Vary::Servers | Vary::Replicas => {
                let offered = queue.rules.offered(queue.traffic.arrival_rate()?, work_mean);
                Variable::Servers { offered }
            }
            Vary::Capacity => Variable::Capacity { servers: queue.servers()?.most().unwrap_or(1) },
            Vary::ArrivalRate => {
                let servers = queue.servers()?.most().or(population).unwrap_or(1) as f64;
                let sources = population.unwrap_or(1) as f64;
                let work = work_mean * queue.rules.mean_batch();
                Variable::ArrivalRate { first: FIRST_LOAD * servers / work / sources }
            }
        };

        let mut replay = None;
        if vary == Vary::Servers && recorded.is_some() {
            let fewest = widths.map_or(1, |widths| widths.widest);
            if let System::Replay(on_fewest) = queue.with_servers(fewest).system()? {
                replay = Some(*on_fewest);
            }
        }
        Ok(Self { queue, variable, replay })
    }

    /// The arrival rates of a queue, with this one at step 0.
    pub fn of_rates(queue: &'a DraftQueue, first: f64) -> Self {
        Self { queue, variable: Variable::ArrivalRate { first }, replay: None }
    }

    /// The logarithm of the rate at a step over that at step 0.
    pub fn growth(step: i64) -> f64 {
        -GRAIN * step as f64
    }

    /// The step that has this growth.
    pub fn grown_by(growth: f64) -> i64 {
        -steps(growth)
    }

    /// What there is to solve at a step.
    pub fn system_at(&self, step: i64) -> Result<System, Error> {
        let Some(replay) = &self.replay else { return self.queue_at(step)?.system() };

        let servers = Servers::Fixed(step as usize);
        let capacity = self.queue.room.capacity(&servers)?;
        Ok(System::Replay(Replay { servers, capacity, ..replay.clone() }.into()))
    }

    /// The steps that change the size at this one by a share of it; at least one.
    pub fn steps_in_share(&self, share: f64, step: i64) -> i64 {
        match self.variable {
            Variable::ArrivalRate { .. } => steps(share).max(1),
            Variable::Servers { .. } | Variable::ServersAtLoad | Variable::Capacity { .. } => {
                ((share * step as f64) as i64).max(1)
            }
        }
    }

    /// The same search, begun with short strides from a step that is nearly right.
    pub fn near(&self, step: i64, search: Search) -> Search {
        Search { anchor: step, stride: self.steps_in_share(NEARBY_SHARE, step), ..search }
    }

    pub fn value(&self, step: i64) -> f64 {
        match self.variable {
            Variable::Servers { .. } | Variable::ServersAtLoad | Variable::Capacity { .. } => {
                step as f64
            }
            Variable::ArrivalRate { first } => first * Self::growth(step).exp(),
        }
    }

    /// The queue with its hole filled.
    pub fn queue_at(&self, step: i64) -> Result<DraftQueue, Error> {
        let queue = self.queue;

        Ok(match self.variable {
            Variable::Servers { .. } | Variable::ServersAtLoad => queue.with_servers(step as usize),
            Variable::Capacity { .. } => queue.with_capacity(step as usize),
            Variable::ArrivalRate { .. } => {
                queue.with_traffic(queue.traffic.at_rate(self.value(step))?)
            }
        })
    }

    /// The steps that a method can tell apart.
    pub fn resolution(&self, solved: &Solved) -> i64 {
        let is_sharp = solved.exact || solved.method == Method::Erlang;

        if is_sharp || !matches!(self.variable, Variable::ArrivalRate { .. }) {
            1
        } else if solved.method == Method::Simulation {
            steps(SIMULATED_RESOLUTION)
        } else {
            steps(SOLVED_RESOLUTION)
        }
    }

    /// Whether a target gets easier to meet along the axis. The others only cap the answer.
    pub fn helps(&self, target: &Target) -> bool {
        self.rises(&target.metric) != target.at_most
    }

    fn rises(&self, metric: &Metric) -> bool {
        let trend = metric.trend();
        let is_of_ease = trend == Trend::Promptness || metric.statistic == Statistic::Exactly(0);

        match self.variable {
            // More room lets in those who were turned away, and they wait.
            Variable::Capacity { .. } => !matches!(trend, Trend::Loss | Trend::Promptness),
            Variable::ArrivalRate { .. } => is_of_ease,
            Variable::Servers { .. } => is_of_ease || trend == Trend::Flow,
            // At a given load, a larger queue loses fewer customers, and so is busier.
            Variable::ServersAtLoad => is_of_ease || matches!(trend, Trend::Flow | Trend::Busyness),
        }
    }

    /// Where to look for the step from which these targets hold.
    pub fn search(&self, targets: &[&Target]) -> Search {
        // Turning customers away makes an overloaded queue look good by most measures.
        let sheds = !self.queue.room.is_unlimited() || self.queue.rules.has_speeds();
        let may_mislead =
            sheds && targets.iter().any(|target| target.metric.trend() == Trend::Congestion);

        let search = self.cautious_search();
        Search { caution: search.caution.filter(|_| may_mislead), ..search }
    }

    fn cautious_search(&self) -> Search {
        match self.variable {
            // The answer lies some roots of the offered load above it: square-root staffing.
            Variable::Servers { offered } => Search {
                anchor: (offered as i64).saturating_add(1),
                stride: (offered * self.fewest_servers() as f64).sqrt().ceil() as i64,
                ..self.search_of_servers(limits::SERVERS)
            },
            Variable::ServersAtLoad => self.search_of_servers(MOST_SERVERS_AT_A_LOAD),
            Variable::Capacity { servers } => Search {
                lowest: servers as i64,
                highest: servers as i64 + MOST_WAITING_PLACES,
                anchor: servers as i64,
                stride: 1 + servers as i64 / SERVERS_FOR_A_PLACE,
                caution: None,
            },
            Variable::ArrivalRate { .. } => Search {
                lowest: -steps(RATES_ABOVE),
                highest: steps(RATES_BELOW),
                anchor: 0,
                stride: steps(RATE_STRIDE),
                caution: Some(Caution { share_of_value: 0.0, steps: steps(CAUTIOUS_RATE_STRIDE) }),
            },
        }
    }

    /// Those that the widest job holds.
    pub fn fewest_servers(&self) -> usize {
        self.replay.as_ref().and_then(|replay| replay.servers.most()).unwrap_or(1)
    }

    fn search_of_servers(&self, most: usize) -> Search {
        Search {
            lowest: self.fewest_servers() as i64,
            highest: self.queue.room.fixed().map_or(most, |capacity| capacity.min(most)) as i64,
            anchor: 1,
            stride: 1,
            caution: Some(Caution { share_of_value: CAUTIOUS_SHARE, steps: 1 }),
        }
    }

    /// Some steps on both sides of one, for a plot.
    pub fn around(&self, step: i64) -> Vec<i64> {
        let Search { lowest, highest, anchor, stride, .. } = self.cautious_search();
        let reach = match self.variable {
            Variable::ArrivalRate { .. } => 2 * stride,
            Variable::Servers { .. } | Variable::ServersAtLoad | Variable::Capacity { .. } => {
                (step - anchor).abs().max(stride).min(step / 2)
            }
        };

        let apart = (reach / POINTS_IN_REACH).max(1);
        let steps = (-POINTS_A_SIDE..=POINTS_A_SIDE).map(|away| step + away * apart);
        steps.filter(|step| (lowest..=highest).contains(step)).collect()
    }
}

/// The jobs of a queue that is replayed.
fn recorded(queue: &DraftQueue) -> Result<Option<Recorded>, Error> {
    let logged = queue.traffic.replayable().zip(queue.traffic.service());
    logged.map(|(log, service)| replay::workload(log, service)).transpose()
}

/// The steps in this change of the logarithm of the rate.
fn steps(logarithm: f64) -> i64 {
    (logarithm / GRAIN) as i64
}
