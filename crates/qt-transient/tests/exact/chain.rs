//! A small queue whose chain is written out with one marked customer in it, and integrated by the
//! classical Runge-Kutta rule. It shares no idea with the solver but the model.

use std::collections::BTreeMap;

use qt_transient::Measure::*;
use qt_transient::{Queue, Service, Steps};

const SERVERS: [usize; 4] = [3, 1, 0, 2];
const RATES: [f64; 4] = [2.5, 1.5, 1.0, 0.5];
const PACES: [f64; 4] = [1.0, 1.0, 1.5, 0.8];
const ROOM: usize = 5;
const IMPATIENCE: f64 = 0.4;
const BALK: f64 = 0.2;

/// Each step of the schedule lasts 1, and the limit on the wait is a half.
const TICKS: usize = 40;
const LIMIT: usize = TICKS / 2;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Mark {
    Nobody,
    InLine,
    Started { has_waited: bool },
}

/// With a mark, the counts are of those who came before it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct State {
    started: usize,
    unstarted: usize,
    mark: Mark,
}

type Law = BTreeMap<State, f64>;

#[derive(Clone, Copy)]
struct Step {
    index: usize,
    interrupts: bool,
}

impl Step {
    fn at(tick: usize, interrupts: bool) -> Self {
        Self { index: tick / TICKS % SERVERS.len(), interrupts }
    }

    fn serving(self, state: State) -> usize {
        if self.interrupts { state.started.min(SERVERS[self.index]) } else { state.started }
    }

    fn serves_the_mark(self, state: State) -> bool {
        matches!(state.mark, Mark::Started { .. })
            && (!self.interrupts || state.started < SERVERS[self.index])
    }

    fn settle(self, mut state: State) -> State {
        while state.unstarted > 0 && state.started < SERVERS[self.index] {
            state.started += 1;
            state.unstarted -= 1;
        }

        let has_room = state.started < SERVERS[self.index];
        if (state.mark == Mark::InLine && has_room)
            || (self.interrupts && !has_room && state.mark > Mark::InLine)
        {
            state.mark = Mark::Started { has_waited: true };
        }
        state
    }

    /// Each move with its rate. None is the mark's leaving.
    fn moves(self, state: State) -> Vec<(Option<State>, f64)> {
        let State { started, unstarted, mark } = state;
        let pace = PACES[self.index];
        let stays = if started < SERVERS[self.index] { 1.0 } else { 1.0 - BALK };
        let comes = mark == Mark::Nobody && started + unstarted < ROOM;
        let only_if = |condition: bool, rate: f64| if condition { rate } else { 0.0 };

        vec![
            (
                Some(State { unstarted: unstarted + 1, ..state }),
                only_if(comes, RATES[self.index] * stays),
            ),
            (
                Some(State { unstarted: unstarted.saturating_sub(1), ..state }),
                unstarted as f64 * IMPATIENCE,
            ),
            (
                Some(State { started: started.saturating_sub(1), ..state }),
                self.serving(state) as f64 * pace,
            ),
            (
                None,
                only_if(mark == Mark::InLine, IMPATIENCE)
                    + only_if(self.serves_the_mark(state), pace),
            ),
        ]
    }

    fn slope(self, law: &Law) -> Law {
        let mut slope = Law::new();
        for (&state, chance) in law {
            for (to, rate) in self.moves(state).into_iter().filter(|&(_, rate)| rate > 0.0) {
                *slope.entry(state).or_default() -= chance * rate;
                if let Some(to) = to {
                    *slope.entry(self.settle(to)).or_default() += chance * rate;
                }
            }
        }
        slope
    }

    fn staffed(self, law: &Law) -> Law {
        let mut staffed = Law::new();
        for (&state, chance) in law {
            *staffed.entry(self.settle(state)).or_default() += chance;
        }
        staffed
    }

    /// The law a tick later, and its integral over the tick. For a linear equation the rule is Taylor's.
    fn tick(self, law: &Law) -> (Law, Law) {
        let length = 1.0 / TICKS as f64;
        let mut term = self.staffed(law);
        let (mut next, mut integral) = (Law::new(), Law::new());

        for order in 1..=5 {
            for (&state, value) in &term {
                *next.entry(state).or_default() += value;
                *integral.entry(state).or_default() += value * length / f64::from(order);
            }
            term = self.slope(&term);
            term.values_mut().for_each(|value| *value *= length / f64::from(order));
        }
        (next, integral)
    }
}

fn total(law: &Law, weight: impl Fn(State) -> f64) -> f64 {
    law.iter().map(|(&state, chance)| chance * weight(state)).sum()
}

fn chance(law: &Law, holds: impl Fn(State) -> bool) -> f64 {
    total(law, |state| f64::from(u8::from(holds(state))))
}

/// Of one who arrives at a tick: the chances of being blocked, of waiting, of giving up and of starting
/// in time; and the mean wait and response, with 0 for the blocked.
fn fate(found: &Law, arrival: usize, interrupts: bool) -> [f64; 6] {
    let step = Step::at(arrival, interrupts);
    let mut law = Law::new();
    let (mut blocked, mut waits, mut gives_up) = (0.0, 0.0, 0.0);

    for (&state, &chance) in &step.staffed(found) {
        if state.started + state.unstarted == ROOM {
            blocked += chance;
        } else if state.started < SERVERS[step.index] {
            law.insert(State { mark: Mark::Started { has_waited: false }, ..state }, chance);
        } else {
            waits += chance;
            gives_up += BALK * chance;
            law.insert(State { mark: Mark::InLine, ..state }, (1.0 - BALK) * chance);
        }
    }

    let (mut in_time, mut wait, mut response) = (0.0, 0.0, 0.0);
    for tick in arrival..arrival + 24 * TICKS {
        let step = Step::at(tick, interrupts);
        let is_prompt = |state: State| state.mark == Mark::Started { has_waited: false };
        let staffed = step.staffed(&law);
        waits += chance(&law, is_prompt) - chance(&staffed, is_prompt);

        if tick == arrival + LIMIT {
            in_time =
                1.0 - blocked - gives_up - chance(&staffed, |state| state.mark == Mark::InLine);
        }

        let integral;
        (law, integral) = step.tick(&law);
        gives_up += IMPATIENCE * chance(&integral, |state| state.mark == Mark::InLine);
        wait += chance(&integral, |state| !step.serves_the_mark(state));
        response += chance(&integral, |_| true);
    }
    [blocked, waits, gives_up, in_time, wait, response]
}

fn queue(interrupts: bool) -> Queue {
    let steps = |values: [f64; 4]| Steps::new(&values.map(|value| (1.0, value))).unwrap();
    let servers = steps(SERVERS.map(|servers| servers as f64));

    let mut queue = Queue::new(steps(RATES), Service::exponential(1.0).unwrap(), servers);
    queue.pace = steps(PACES);
    queue.capacity = Some(ROOM);
    queue.impatience = IMPATIENCE;
    queue.balk = BALK;
    queue.interrupts = interrupts;
    queue
}

#[test]
fn every_instant_is_that_of_the_whole_chain() {
    let of_one = [Block, Waits, Abandon, ServiceLevel(0.5), Wait, Response];

    for interrupts in [false, true] {
        let mut walk =
            queue(interrupts).walk(4, &[&of_one[..], &[InSystem, InQueue]].concat()).unwrap();
        let mut law = Law::from([(State { started: 0, unstarted: 4, mark: Mark::Nobody }, 1.0)]);

        for tick in 0..4 * TICKS {
            let step = Step::at(tick, interrupts);

            // These include an instant of change, and limits that end on one and after one.
            if [10, 30, 40, 72, 100, 150].contains(&tick) {
                walk.skip(tick as f64 / TICKS as f64).unwrap();
                let now = walk.instant().unwrap();
                let assert_near = |measure, truth: f64| {
                    let value = now.get(measure).unwrap().value;
                    assert!(
                        (value - truth).abs() < 1e-5,
                        "{interrupts} {tick} {measure:?}: {value} {truth}"
                    );
                };

                let staffed = step.staffed(&law);
                let present = total(&staffed, |state| (state.started + state.unstarted) as f64);
                assert_near(InSystem, present);
                assert_near(InQueue, present - total(&staffed, |state| step.serving(state) as f64));

                let mut truths = fate(&law, tick, interrupts);
                truths[4] /= 1.0 - truths[0];
                truths[5] /= 1.0 - truths[0];
                for (measure, truth) in of_one.into_iter().zip(truths) {
                    assert_near(measure, truth);
                }
            }
            law = step.tick(&law).0;
        }
    }
}

#[test]
fn a_row_is_the_mean_of_its_instants() {
    const INSTANTS: usize = 200;
    let measures =
        [InSystem, Throughput, Block, Waits, Abandon, ServiceLevel(0.5), ServiceLevel(1.7)];

    for interrupts in [false, true] {
        let mut by_rows = queue(interrupts).walk(4, &measures).unwrap();
        let mut by_instants = by_rows.clone();

        for step in 0..4 {
            let row = by_rows.row(f64::from(step + 1)).unwrap();

            let mut means = [0.0; 7];
            for instant in 0..INSTANTS {
                by_instants
                    .skip(f64::from(step) + (instant as f64 + 0.5) / INSTANTS as f64)
                    .unwrap();
                let now = by_instants.instant().unwrap();
                for (mean, measure) in means.iter_mut().zip(measures) {
                    *mean += now.get(measure).unwrap().value / INSTANTS as f64;
                }
            }

            for (measure, mean) in measures.into_iter().zip(means) {
                let value = row.get(measure).unwrap().value;
                assert!(
                    (value - mean).abs() < 2e-5,
                    "{interrupts} {step} {measure:?}: {value} {mean}"
                );
            }
        }
    }
}
