//! The exact chain against a plain one that follows each server, and against closed forms.

mod common;

use std::collections::HashMap;

use approx::assert_relative_eq;
use common::{closure_at, exact, random_law, two_moments};
use qt_dist::numeric::Absorbing;
use qt_dist::{Law, Map, PhaseType};
use qt_phph::{Budget, Chain, Error, Queue, WhenFull};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct State {
    level: usize,
    arrival_phase: usize,
    /// The phase of each busy server.
    busy: Vec<usize>,
}

struct Move {
    to: State,
    rate: f64,
}

/// A small queue, with its laws at each level, solved with no cleverness.
struct Plain {
    arrivals: Vec<Map>,
    services: Vec<PhaseType>,
    /// Whether the laws differ between levels.
    by_level: bool,
    servers: usize,
    when_full: WhenFull,
    patience_rate: f64,
}

impl Plain {
    /// By turns: independent gaps, correlated ones, and laws that depend on the level.
    fn random(rng: &mut Pcg64Dxsm, case: usize) -> Self {
        let servers = rng.random_range(1..=3);
        let levels = servers + rng.random_range(1..=5);
        let gaps = random_law(rng, 1.0 / servers as f64, 10.0);
        let mut services = vec![random_law(rng, 1.0, 10.0); levels];
        let mut arrivals = vec![Map::from(gaps); levels];

        let by_level = case % 3 == 2;
        if by_level {
            for (process, service) in arrivals.iter_mut().zip(&mut services) {
                *process = random_map(rng);
                *service = two_moments(rng.random_range(0.5..2.0), rng.random_range(1.1..2.0));
            }
        } else if case % 3 == 1 {
            arrivals.fill(random_map(rng));
        }

        let when_full = if rng.random_bool(0.4) { WhenFull::Pause } else { WhenFull::Lose };
        let patience_rate = [0.0, 0.7][case % 2];
        Self { arrivals, services, by_level, servers, when_full, patience_rate }
    }

    fn capacity(&self) -> usize {
        self.arrivals.len() - 1
    }

    fn queue(&self) -> Result<Queue, Error> {
        let mut queue =
            Queue::new(self.arrivals[0].clone(), self.services[0].clone(), self.servers)?
                .with_capacity(self.capacity())?
                .when_full(self.when_full);

        if self.by_level {
            queue = queue.with_arrivals_by_level(self.arrivals.clone())?;
            queue = queue.with_service_by_level(self.services.clone())?;
        }
        if self.patience_rate > 0.0 {
            queue = queue.with_patience(1.0 / self.patience_rate)?;
        }
        Ok(queue)
    }

    /// Adds a move, and starts a service if the move leaves a server free for a customer.
    fn add(&self, moves: &mut Vec<Move>, to: State, rate: f64) {
        if to.busy.len() == to.level.min(self.servers) {
            return moves.push(Move { to, rate });
        }

        for (first_phase, chance) in self.services[to.level].start().iter().enumerate() {
            let mut to = to.clone();
            to.busy.push(first_phase);
            moves.push(Move { to, rate: rate * chance });
        }
    }

    fn moves(&self, from: &State) -> Vec<Move> {
        let State { level, arrival_phase, .. } = *from;
        let process = &self.arrivals[level];
        let service = &self.services[level];
        let mut moves = Vec::new();

        if level < self.capacity() || self.when_full == WhenFull::Lose {
            for next in 0..process.phases() {
                let changed = State { arrival_phase: next, ..from.clone() };
                let arrived = State { level: self.capacity().min(level + 1), ..changed.clone() };
                self.add(&mut moves, changed, process.d0()[arrival_phase][next]);
                self.add(&mut moves, arrived, process.d1()[arrival_phase][next]);
            }
        }

        if level > self.servers {
            let rate = (level - self.servers) as f64 * self.patience_rate;
            self.add(&mut moves, State { level: level - 1, ..from.clone() }, rate);
        }

        for (server, &phase) in from.busy.iter().enumerate() {
            let mut completed = State { level: level - 1, ..from.clone() };
            completed.busy.remove(server);
            self.add(&mut moves, completed, service.exit_rates()[phase]);

            for (next, &rate) in service.generator()[phase].iter().enumerate() {
                let mut moved = from.clone();
                moved.busy[server] = next;
                self.add(&mut moves, moved, rate);
            }
        }

        // This drops the diagonals too.
        moves.retain(|step| step.rate > 0.0);
        moves
    }

    /// The probability of each level.
    fn probabilities(&self) -> Vec<f64> {
        let mut states = vec![State::default()];
        let mut numbers = HashMap::from([(State::default(), 0)]);
        let mut moves_by_state = Vec::new();
        while let Some(state) = states.get(moves_by_state.len()) {
            let moves = self.moves(state);
            for Move { to, .. } in &moves {
                if !numbers.contains_key(to) {
                    numbers.insert(to.clone(), states.len());
                    states.push(to.clone());
                }
            }
            moves_by_state.push(moves);
        }

        let mut chain = Absorbing::new(states.len());
        for (from, moves) in moves_by_state.iter().enumerate() {
            for Move { to, rate } in moves {
                chain.rates[from * states.len() + numbers[to]] += rate;
            }
        }
        let mut law = vec![0.0; states.len()];
        chain.stationary(&mut law);

        let mut levels = vec![0.0; self.arrivals.len()];
        for (state, chance) in states.iter().zip(law) {
            levels[state.level] += chance;
        }
        levels
    }
}

fn random_map(rng: &mut Pcg64Dxsm) -> Map {
    let mut rate = || rng.random_range(0.05..2.0);
    let d1 = [vec![rate(), rate() / 9.0], vec![rate() / 9.0, 3.0 * rate()]];
    let up = rate();
    let down = rate();

    let d0 = [vec![-up - d1[0][0] - d1[0][1], up], vec![down, -down - d1[1][0] - d1[1][1]]];
    Map::new(&d0, &d1).unwrap()
}

#[test]
fn the_chain_and_the_full_closure_match_a_chain_of_named_servers() {
    let rng = &mut Pcg64Dxsm::seed_from_u64(1);

    for case in 0..120 {
        let plain = Plain::random(rng, case);
        let queue = plain.queue().unwrap();
        let chain = exact(&queue);
        let estimate = closure_at(3, &queue);
        assert!(estimate.is_exact(), "case {case}");

        let closure = estimate.solution();
        for (level, expected) in plain.probabilities().into_iter().enumerate() {
            assert_relative_eq!(chain.levels().probability(level), expected, max_relative = 1e-11);
            assert_relative_eq!(closure.levels().probability(level), expected, max_relative = 1e-7);
        }
    }
}

#[test]
fn one_server_obeys_pollaczek_and_khinchine_up_to_full_load() {
    for load in [0.01, 0.5, 0.99, 0.999_99] {
        let queue = Queue::new(two_moments(1.0 / load, 1.0), two_moments(1.0, 3.0), 1).unwrap();
        let wait = exact(&queue).figures().wait;
        assert_relative_eq!(wait, load * 10.0 / 2.0 / (1.0 - load), max_relative = 1e-9);
    }
}

#[test]
fn with_no_waiting_room_blocking_is_erlangs_whatever_the_service() {
    for (servers, offered) in [(20, 15.0), (60, 5.0), (40, 400.0)] {
        let mut erlang = 1.0;
        for count in 1..=servers {
            erlang = offered * erlang / (count as f64 + offered * erlang);
        }

        let gaps = two_moments(1.0 / offered, 1.0);
        let queue = Queue::new(gaps, two_moments(1.0, 4.0), servers).unwrap();
        let p_block = exact(&queue.with_capacity(servers).unwrap()).figures().p_block;
        assert_relative_eq!(p_block, erlang, epsilon = 0.0, max_relative = 1e-10);
    }
}

#[test]
fn the_wait_of_one_server_has_its_phase_type_law() {
    let service = two_moments(1.0, 2.0);
    let load = 0.8;

    // In M/Ph/1 a positive wait is phase-type: it starts in equilibrium, and restarts with chance ρ.
    let start = service.equilibrium();
    let mut generator = service.generator();
    for (row, exit) in generator.iter_mut().zip(service.exit_rates()) {
        for (rate, share) in row.iter_mut().zip(&start) {
            *rate += load * exit * share;
        }
    }
    let positive = Law::from(PhaseType::new(&start, &generator).unwrap());

    let queue = Queue::new(two_moments(1.0 / load, 1.0), service, 1).unwrap();
    let wait = exact(&queue).waiting_time().unwrap();
    for time in [0.0, 0.01, 1.0, 10.0, 100.0] {
        assert_relative_eq!(wait.over(time), load * positive.survival(time), max_relative = 1e-7);
    }
    assert!(wait.over(1e9) < 1e-12 && wait.over(1e100) == 0.0);
}

#[test]
fn a_chain_too_large_is_refused() {
    let queue = |servers| {
        let gaps = two_moments(1.0 / servers as f64, 2.0);
        let unlimited = Queue::new(gaps, two_moments(1.0, 0.5), servers).unwrap();
        unlimited.with_capacity(2 * servers).unwrap()
    };
    assert!(matches!(Chain::default().solve(&queue(1000)), Err(Error::OverBudget { .. })));

    let small = Chain::default().with_budget(Budget::new(1e12, 1e6)).solve(&queue(8));
    assert!(small.unwrap_err().to_string().contains("MB of memory"));
}
