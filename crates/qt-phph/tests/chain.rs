//! The exact chain against a plain one that follows each server, and against closed forms.

mod common;

use std::collections::HashMap;

use approx::assert_relative_eq;
use common::{random_law, two_moments};
use qt_dist::numeric::Absorbing;
use qt_dist::{Law, Map, PhaseType};
use qt_phph::{Budget, Chain, Closure, Error, Queue, WhenFull};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;

/// The level, the arrival phase and the phase of each busy server.
type State = (usize, usize, Vec<usize>);

struct Plain {
    arrivals: Vec<Map>,
    services: Vec<PhaseType>,
    servers: usize,
    pauses: bool,
    patience_rate: f64,
}

impl Plain {
    fn moves(&self, (level, phase, busy): &State) -> Vec<(State, f64)> {
        let (level, capacity, mut moves) = (*level, self.arrivals.len() - 1, Vec::new());
        let mut go = |to: usize, phase: usize, busy: &[usize], rate: f64| {
            if busy.len() == to.min(self.servers) {
                return moves.push(((to, phase, busy.to_vec()), rate));
            }
            for (first, chance) in self.services[to].start().iter().enumerate() {
                moves.push(((to, phase, [busy, &[first]].concat()), rate * chance));
            }
        };
        for next in (0..self.arrivals[0].phases()).filter(|_| level < capacity || !self.pauses) {
            go(level, next, busy, self.arrivals[level].d0()[*phase][next]);
            go((level + 1).min(capacity), next, busy, self.arrivals[level].d1()[*phase][next]);
        }
        if level > self.servers {
            go(level - 1, *phase, busy, (level - self.servers) as f64 * self.patience_rate);
        }
        for server in 0..busy.len() {
            let mut others = busy.clone();
            let own = others.remove(server);
            go(level - 1, *phase, &others, self.services[level].exit_rates()[own]);
            for (next, &rate) in self.services[level].generator()[own].iter().enumerate() {
                go(
                    level,
                    *phase,
                    &[&others[..], &[next]].concat(),
                    if next == own { 0.0 } else { rate },
                );
            }
        }
        moves.retain(|(_, rate)| *rate > 0.0);
        moves
    }

    fn probabilities(&self) -> Vec<f64> {
        let mut states: Vec<State> = vec![(0, 0, Vec::new())];
        let (mut numbers, mut links) = (HashMap::from([(states[0].clone(), 0)]), Vec::new());
        let mut from = 0;
        while from < states.len() {
            for (state, rate) in self.moves(&states[from].clone()) {
                let to = *numbers.entry(state.clone()).or_insert_with(|| {
                    states.push(state);
                    states.len() - 1
                });
                links.push((from, to, rate));
            }
            from += 1;
        }
        let (mut chain, mut law) = (Absorbing::new(from), vec![0.0; from]);
        links.into_iter().for_each(|(row, column, rate)| chain.rates[row * from + column] += rate);
        chain.stationary(&mut law);
        let mut levels = vec![0.0; self.arrivals.len()];
        states.iter().zip(law).for_each(|(state, chance)| levels[state.0] += chance);
        levels
    }
}

fn random_map(rng: &mut Pcg64Dxsm) -> Map {
    let mut rate = || rng.random_range(0.05..2.0);
    let d1 = [vec![rate(), rate() / 9.0], vec![rate() / 9.0, 3.0 * rate()]];
    let (up, down) = (rate(), rate());
    Map::new(&[vec![-up - d1[0][0] - d1[0][1], up], vec![down, -down - d1[1][0] - d1[1][1]]], &d1)
        .unwrap()
}

#[test]
fn the_chain_and_the_full_closure_match_a_chain_of_named_servers() {
    let rng = &mut Pcg64Dxsm::seed_from_u64(1);
    for case in 0..120 {
        let servers = rng.random_range(1..=3);
        let levels = servers + rng.random_range(1..=5);
        let (gaps, service) =
            (random_law(rng, 1.0 / servers as f64, 10.0), random_law(rng, 1.0, 10.0));
        let (arrivals, services): (Vec<Map>, Vec<PhaseType>) = match case % 3 {
            0 => (vec![gaps.into(); levels], vec![service; levels]),
            1 => (vec![random_map(rng); levels], vec![service; levels]),
            _ => (0..levels)
                .map(|_| {
                    (
                        random_map(rng),
                        two_moments(rng.random_range(0.5..2.0), rng.random_range(1.1..2.0)),
                    )
                })
                .unzip(),
        };
        let (pauses, patience_rate) = (rng.random_bool(0.4), if case % 2 == 0 { 0.0 } else { 0.7 });
        let mut queue = Queue::new(arrivals[0].clone(), services[0].clone(), servers).unwrap();
        queue = queue.with_capacity(levels - 1).unwrap().when_full(if pauses {
            WhenFull::Pause
        } else {
            WhenFull::Lose
        });
        if case % 3 == 2 {
            queue = queue
                .with_arrivals_by_level(arrivals.clone())
                .unwrap()
                .with_service_by_level(services.clone())
                .unwrap();
        }
        if patience_rate > 0.0 {
            queue = queue.with_patience(1.0 / patience_rate).unwrap();
        }
        let expected = Plain { arrivals, services, servers, pauses, patience_rate }.probabilities();
        let (chain, closure) = (
            Chain::default().solve(&queue).unwrap(),
            Closure::default().with_order(3).unwrap().solve(&queue).unwrap(),
        );
        assert!(closure.is_exact(), "case {case}");
        for (level, expected) in expected.into_iter().enumerate() {
            assert_relative_eq!(chain.levels().probability(level), expected, max_relative = 1e-11);
            assert_relative_eq!(
                closure.solution().levels().probability(level),
                expected,
                max_relative = 1e-7
            );
        }
    }
}

#[test]
fn one_server_obeys_pollaczek_and_khinchine_up_to_full_load() {
    for load in [0.01, 0.5, 0.99, 0.999_99] {
        let queue = Queue::new(two_moments(1.0 / load, 1.0), two_moments(1.0, 3.0), 1).unwrap();
        let wait = Chain::default().solve(&queue).unwrap().figures().wait;
        assert_relative_eq!(wait, load * 10.0 / 2.0 / (1.0 - load), max_relative = 1e-9);
    }
}

#[test]
fn with_no_waiting_room_blocking_is_erlangs_whatever_the_service() {
    for (servers, offered) in [(20, 15.0), (60, 5.0), (40, 400.0)] {
        let queue =
            Queue::new(two_moments(1.0 / offered, 1.0), two_moments(1.0, 4.0), servers).unwrap();
        let erlang = (1..=servers)
            .fold(1.0, |block, count| offered * block / (count as f64 + offered * block));
        let solution = Chain::default().solve(&queue.with_capacity(servers).unwrap()).unwrap();
        assert_relative_eq!(
            solution.figures().p_block,
            erlang,
            epsilon = 0.0,
            max_relative = 1e-10
        );
    }
}

#[test]
fn the_wait_of_one_server_has_its_phase_type_law() {
    // In M/Ph/1 a positive wait is phase-type: it starts in equilibrium, and restarts with chance ρ.
    let (service, load) = (two_moments(1.0, 2.0), 0.8);
    let (start, mut generator) = (service.equilibrium(), service.generator());
    for (row, exit) in generator.iter_mut().zip(service.exit_rates().iter()) {
        row.iter_mut().zip(start.iter()).for_each(|(rate, share)| *rate += load * exit * share);
    }
    let positive = Law::from(PhaseType::new(&start, &generator).unwrap());
    let queue = Queue::new(two_moments(1.0 / load, 1.0), service, 1).unwrap();
    let wait = Chain::default().solve(&queue).unwrap().waiting_time().unwrap();
    for time in [0.0, 0.01, 1.0, 10.0, 100.0] {
        assert_relative_eq!(wait.over(time), load * positive.survival(time), max_relative = 1e-7);
    }
    assert!(wait.over(1e9) < 1e-12 && wait.over(1e100) == 0.0);
}

#[test]
fn a_chain_too_large_is_refused() {
    let queue = |servers| {
        Queue::new(two_moments(1.0 / servers as f64, 2.0), two_moments(1.0, 0.5), servers)
            .unwrap()
            .with_capacity(2 * servers)
            .unwrap()
    };
    assert!(matches!(Chain::default().solve(&queue(1000)), Err(Error::OverBudget { .. })));
    let small = Chain::default().with_budget(Budget::new(1e12, 1e6)).solve(&queue(8));
    assert!(small.unwrap_err().to_string().contains("MB of memory"));
}
