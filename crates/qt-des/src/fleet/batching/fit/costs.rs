//! The costs of a step that best give a run's times, where the server's limits are settled.
//!
//! Each cost is measured in the value with which it alone would give the run's mean latency, so all
//! three are of the order of 1, whatever the model and the GPU. The search is over their square roots,
//! which lets a cost reach 0 and never pass it.

use super::simplex::{Point, descend};
use super::trial::Trial;
use crate::fleet::batching::server::{Costs, Given, Server};

/// The mixes of the three costs from which a search may start: even, led by one, and led by two.
const MIXES: [[f64; 3]; 7] = [
    [1.0, 1.0, 1.0],
    [8.0, 1.0, 1.0],
    [1.0, 8.0, 1.0],
    [1.0, 1.0, 8.0],
    [5.0, 5.0, 1.0],
    [5.0, 1.0, 5.0],
    [1.0, 5.0, 5.0],
];

/// The best of those that are followed down.
const STARTS: usize = 3;

/// A simplex collapses on any small step of a replay's times, so it is set up anew at each of these sizes.
const SIZES: [f64; 3] = [0.2, 0.1, 0.03];
const MOVES: usize = 40;

/// A factor is found to within 1%, from this far either way.
const UNIT_REACH: f64 = 1e15;
const MIX_REACH: f64 = 1e3;
const CLOSE_ENOUGH: f64 = 1.01;

/// In a run that is always full, any cost can stand in for that of the step, and an idle server would
/// then seem to take no time. But every step reads the weights. So below this share of its unit, the
/// step's cost raises the loss, by up to that share of it.
const LOW_STEP: f64 = 0.3;
const PENALTY_OF_NO_STEP: f64 = 0.5;

/// A server, and how far its replay is from the run.
#[derive(Debug, Clone, Copy)]
pub(super) struct Fitted {
    pub server: Server,
    pub loss: f64,
    pub misfit: f64,
}

pub(super) struct Search<'a> {
    trial: &'a Trial,
    /// Its costs are those that were given, and 0 for the others.
    server: Server,
    free: Vec<FreeCost>,
}

struct FreeCost {
    /// Its place among the three.
    index: usize,
    unit: f64,
}

impl<'a> Search<'a> {
    /// For a server with the limits of this one, and the costs that are `given`.
    pub fn new(trial: &'a Trial, server: Server, given: &Given) -> Self {
        let known = [given.step, given.per_token, given.per_context];

        let free_cost = |index: usize| {
            let alone = |share: f64| {
                let mut all = [0.0; 3];
                all[index] = share * trial.mean_latency;
                Server { costs: costs(all), ..server }
            };
            FreeCost { index, unit: trial.mean_latency * matching(trial, UNIT_REACH, alone) }
        };

        Self {
            trial,
            server: Server { costs: costs(known.map(|cost| cost.unwrap_or(0.0))), ..server },
            free: (0..known.len()).filter(|&index| known[index].is_none()).map(free_cost).collect(),
        }
    }

    /// From several starts, and from these costs too.
    pub fn thorough(&self, hint: Option<Costs>) -> Fitted {
        let mixes = MIXES
            .iter()
            .map(|mix| self.scaled(self.free.iter().map(|cost| mix[cost.index].sqrt()).collect()));
        let mut starts: Vec<Point> = mixes.collect();
        starts.sort_by(|one, other| one.value.total_cmp(&other.value));
        starts.truncate(STARTS);
        starts.extend(hint.map(|costs| self.point(self.place_of(costs))));

        let unmoved = self.fitted(&starts[0]);
        starts.into_iter().map(|start| self.follow(start, &SIZES)).fold(unmoved, Fitted::better)
    }

    /// From an even mix alone, and less far: enough to tell whether these limits deserve more.
    pub fn quick(&self) -> Fitted {
        self.follow(self.scaled(vec![1.0; self.free.len()]), &SIZES[..1])
    }

    fn follow(&self, mut point: Point, sizes: &[f64]) -> Fitted {
        for &size in sizes {
            point = descend(|place| self.loss(place), &point.place, size, MOVES);
        }
        self.fitted(&point)
    }

    /// The point in this direction that has the run's mean latency.
    fn scaled(&self, direction: Vec<f64>) -> Point {
        let place = |factor: f64| Vec::from_iter(direction.iter().map(|root| root * factor.sqrt()));

        self.point(place(matching(self.trial, MIX_REACH, |factor| self.server_at(&place(factor)))))
    }

    fn point(&self, place: Vec<f64>) -> Point {
        Point { value: self.loss(&place), place }
    }

    fn fitted(&self, point: &Point) -> Fitted {
        let server = self.server_at(&point.place);

        Fitted { server, loss: point.value, misfit: self.trial.errors(server).misfit() }
    }

    fn loss(&self, place: &[f64]) -> f64 {
        let is_step_free = self.free.first().is_some_and(|cost| cost.index == 0);
        let lack = if is_step_free { (1.0 - place[0].powi(2) / LOW_STEP).max(0.0) } else { 0.0 };

        self.trial.errors(self.server_at(place)).loss() * (1.0 + PENALTY_OF_NO_STEP * lack * lack)
    }

    fn server_at(&self, place: &[f64]) -> Server {
        let mut all = listed(self.server.costs);
        for (cost, root) in self.free.iter().zip(place) {
            all[cost.index] = cost.unit * root * root;
        }
        Server { costs: costs(all), ..self.server }
    }

    fn place_of(&self, costs: Costs) -> Vec<f64> {
        self.free.iter().map(|cost| (listed(costs)[cost.index] / cost.unit).sqrt()).collect()
    }
}

impl Fitted {
    /// Of two that are as good, this one.
    fn better(self, other: Self) -> Self {
        if other.loss < self.loss { other } else { self }
    }
}

/// The factor, within `reach` of 1, at which a server that slows with it has the run's mean latency.
fn matching(trial: &Trial, reach: f64, server: impl Fn(f64) -> Server) -> f64 {
    let mut fast = reach.recip();
    let mut slow = reach;

    while slow > CLOSE_ENOUGH * fast {
        let middle = (fast * slow).sqrt();

        if trial.replayed_latency(server(middle)) < trial.mean_latency {
            fast = middle;
        } else {
            slow = middle;
        }
    }
    fast
}

fn costs([step, per_token, per_context]: [f64; 3]) -> Costs {
    Costs { step, per_token, per_context }
}

fn listed(Costs { step, per_token, per_context }: Costs) -> [f64; 3] {
    [step, per_token, per_context]
}
