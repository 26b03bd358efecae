//! The tallies of the whole system, and of its classes or its stations.

use super::node::Node;
use crate::tally::{Needs, Stay, Tally};
use crate::{Ledger, Servers, System};

/// What holds from one change to the next.
#[derive(Debug, Clone, Copy, Default)]
struct State {
    present: usize,
    waiting: f64,
    busy: f64,
    servers: f64,
}

impl State {
    #[inline(always)]
    fn book(&self, span: f64, tally: &mut Tally) {
        tally.time += span;
        tally.present += span * self.present as i64 as f64;
        tally.waiting += span * self.waiting;
        tally.busy += span * self.busy;
        tally.servers += span * self.servers;
        if !tally.levels.is_empty() {
            tally.spend(self.present, span);
        }
    }
}

pub(super) struct Books {
    pub tallies: Vec<Tally>,
    /// For each tally, its state and the time up to which that has been booked.
    states: Vec<(State, f64)>,
    pub network: bool,
    /// The tally of the schedule's present step, if those are kept. They follow all the others.
    pub step: Option<u32>,
    pub ledger: Ledger,
    /// From the very start: the integral of the number present, and the times of those who left.
    pub area: f64,
    pub times: f64,
}

impl Books {
    pub fn new(system: &System, needs: &Needs) -> Self {
        let count = 1 + system.parts();
        let (steps, step) = match &system.stations[0].servers {
            Servers::Scheduled(shifts) if needs.by_step => {
                (shifts.values().len(), Some(count as u32 + shifts.first_step() as u32))
            }
            _ => (0, None),
        };
        let (tallies, states) =
            (vec![Tally::new(needs); count + steps], vec![Default::default(); count]);
        Self {
            tallies,
            states,
            network: system.is_network(),
            step,
            ledger: Ledger::default(),
            area: 0.0,
            times: 0.0,
        }
    }

    #[inline(always)]
    fn change(&mut self, index: usize, now: f64, new: State) {
        let (old, since) = std::mem::replace(&mut self.states[index], (new, now));
        old.book(now - since, &mut self.tallies[index]);
        if index == 0 {
            self.area += (now - since) * old.present as i64 as f64;
            if let Some(step) = self.step {
                old.book(now - since, &mut self.tallies[step as usize]);
            }
        }
    }

    /// The first station's schedule moves on.
    pub fn next_step(&mut self, now: f64) {
        self.close(now);
        self.step = self.step.map(|step| {
            if step as usize + 1 == self.tallies.len() {
                self.states.len() as u32
            } else {
                step + 1
            }
        });
    }

    /// Books everything up to `now`.
    pub fn close(&mut self, now: f64) {
        (0..self.states.len()).for_each(|index| self.change(index, now, self.states[index].0));
    }

    /// Notes the state of a station that has changed.
    #[inline(always)]
    pub fn observe(&mut self, station: usize, node: &Node, now: f64) {
        let (share, counted) = (node.share(), f64::from(node.servers != usize::MAX));
        // A server that finishes a job after its shift still counts as one.
        let servers = counted
            * if share < 1.0 { node.servers } else { node.servers.max(node.serving) } as u32 as f64;
        let state = |(present, serving): (usize, usize)| {
            let busy = share * serving as i64 as f64;
            State { present, waiting: present as i64 as f64 - busy, busy: counted * busy, servers }
        };
        let new = state((node.present, node.serving));
        if self.network {
            let (old, mut whole) = (self.states[1 + station].0, self.states[0].0);
            whole.present = whole.present + new.present - old.present;
            whole.waiting = (whole.waiting + new.waiting - old.waiting).round();
            whole.busy = (whole.busy + new.busy - old.busy).round();
            whole.servers = (whole.servers + new.servers - old.servers).round();
            self.change(1 + station, now, new);
            return self.change(0, now, whole);
        }
        self.change(0, now, new);
        for class in 1..self.states.len() {
            self.change(class, now, state(node.by_class[class - 1]));
        }
    }

    /// Books a customer who has left the system; None if it was turned away.
    #[inline(always)]
    pub fn leave(&mut self, class: usize, step: Option<u32>, stay: Option<Stay>) {
        let mut book = |index: usize| match stay {
            Some(stay) => self.tallies[index].record(stay),
            None => self.tallies[index].lost += 1,
        };
        book(0);
        if !self.network && self.states.len() > 1 {
            book(1 + class);
        }
        if let Some(step) = step {
            book(step as usize);
        }
        self.times += stay.map_or(0.0, |stay| stay.response);
        match stay {
            Some(stay) if stay.delay.is_finite() => self.ledger.served += 1,
            Some(_) => self.ledger.abandoned += 1,
            None => self.ledger.lost += 1,
        }
    }
}
