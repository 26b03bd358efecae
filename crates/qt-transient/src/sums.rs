//! The mean sums of some time and its customers, of which every figure is a ratio.

use crate::fate::limit::Standing;
use crate::fate::quadrature::Fate;
use crate::fate::spent::Spent;
use crate::layer::{CHANCES, Layer};
use crate::queue::{Queue, Regime};
use crate::state::State;
use crate::tails::Tails;

#[derive(Debug, Clone, Default)]
pub(crate) struct Sums {
    // Integrals over time.
    pub time: f64,
    pub present: f64,
    pub busy: f64,
    pub waiting: f64,
    pub on_duty: f64,
    pub completions: f64,
    /// The time with each number present, if it is kept.
    pub levels: Layer,
    /// Bounds on the error of a time, of a count's integral, and of the completions.
    pub time_doubt: f64,
    pub count_doubt: f64,
    pub completion_doubt: f64,

    // Numbers of arrivals. Each is one of the four.
    pub prompt: f64,
    pub joined: f64,
    pub balked: f64,
    pub blocked: f64,
    pub arrival_doubt: f64,

    // Sums over the admitted.
    pub service: f64,
    pub spent: Spent,
    /// For each limit that is wanted.
    pub standings: Vec<Standing>,
    pub tails: Tails,
}

impl Sums {
    pub fn admitted(&self) -> f64 {
        self.prompt + self.joined + self.balked
    }

    pub fn arrivals(&self) -> f64 {
        self.admitted() + self.blocked
    }

    /// Those of a time in which this is the mean state, and of so many who arrive in it.
    pub fn of(state: &State, time: f64, arrivals: f64, regime: &Regime, queue: &Queue) -> Self {
        let mut sums = Self { time, ..Self::default() };
        let service_rate = queue.service_rate(regime);

        for cell in state.cells() {
            let heads = state.heads(cell, queue);
            let share = time * cell.chance;
            let finding = arrivals * cell.chance;

            sums.present += share * heads.present() as f64;
            sums.busy += share * heads.serving as f64;
            sums.waiting += share * (heads.present() - heads.serving) as f64;
            sums.on_duty += share * heads.serving.max(state.servers) as f64;

            let long_busy = cell.chance * heads.serving as f64 * service_rate;
            sums.completions +=
                time * (long_busy + regime.pace * state.haste(cell, queue)).max(0.0);

            if heads.present() >= queue.room() {
                sums.blocked += finding;
            } else if cell.column < state.servers {
                sums.prompt += finding;
            } else {
                sums.balked += finding * queue.balk;
                sums.joined += finding * (1.0 - queue.balk);
            }
        }

        sums.service = sums.admitted() / service_rate;

        sums.time_doubt = state.slack * time;
        sums.count_doubt = sums.time_doubt * (state.highest_level() + 1) as f64;
        sums.completion_doubt = sums.count_doubt * service_rate;
        sums.arrival_doubt = state.slack * arrivals;
        sums
    }

    pub fn keep_levels(&mut self, state: &State) {
        for (excess, layer) in state.layers.iter().enumerate() {
            let planes = vec![layer.planes.get(CHANCES).cloned().unwrap_or_default()];
            self.levels.add(self.time, &Layer { first: layer.first + excess, planes });
        }
    }

    /// `self += weight · other`.
    pub fn add(&mut self, weight: f64, other: &Self) {
        let pairs = [
            (&mut self.time, other.time),
            (&mut self.present, other.present),
            (&mut self.busy, other.busy),
            (&mut self.waiting, other.waiting),
            (&mut self.on_duty, other.on_duty),
            (&mut self.completions, other.completions),
            (&mut self.time_doubt, other.time_doubt),
            (&mut self.count_doubt, other.count_doubt),
            (&mut self.completion_doubt, other.completion_doubt),
            (&mut self.prompt, other.prompt),
            (&mut self.joined, other.joined),
            (&mut self.balked, other.balked),
            (&mut self.blocked, other.blocked),
            (&mut self.arrival_doubt, other.arrival_doubt),
            (&mut self.service, other.service),
        ];
        for (sum, term) in pairs {
            *sum += weight * term;
        }

        self.levels.add(weight, &other.levels);
        self.spent.add(weight, &other.spent);
        self.tails.add(weight, &other.tails);

        self.standings.resize(self.standings.len().max(other.standings.len()), Standing::default());
        for (sum, term) in self.standings.iter_mut().zip(&other.standings) {
            sum.add(weight, term);
        }
    }
}
