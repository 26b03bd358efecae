//! The measurements of a run: of the whole system, of its classes or stations, and of its steps.
//!
//! A customer's times are booked when it leaves. A time average is booked whenever the state
//! changes, as the old state times the span for which it held.

use std::hint::cold_path;

use super::features::Features;
use super::jobs::{Job, Totals, Visit};
use super::keeper::Keeper;
use super::station::{Headcount, StationState};
use crate::instant::rounding_at;
use crate::needs::Needs;
use crate::tally::{Stay, Tally, WHOLE, tally_of_part};
use crate::{Customer, Fate, Ledger, System};

/// What holds from one change to the next.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct State {
    pub present: usize,
    /// Under processor sharing a job is partly waiting and partly served.
    pub waiting: f64,
    /// These two are 0 where servers are unlimited.
    pub busy: f64,
    pub servers: f64,
}

impl State {
    /// The state of some or all of the jobs at a station.
    #[inline(always)]
    pub fn of<F: Features>(headcount: Headcount, station: &StationState<F>) -> Self {
        let present = headcount.present;
        let share = station.share();
        let waiting = real(present) - share * real(headcount.serving);
        let busy = share * (headcount.held as i64 as f64);

        match station.servers_on_duty() {
            Some(servers) => Self { present, waiting, busy, servers: real(servers) },
            None => Self { present, waiting, busy: 0.0, servers: 0.0 },
        }
    }

    /// The state of a network after one station's has gone from `old` to `new`. A station's figures
    /// are whole numbers, so rounding keeps errors from building up.
    #[inline(always)]
    fn with_change(self, old: Self, new: Self) -> Self {
        Self {
            present: self.present + new.present - old.present,
            waiting: (self.waiting + new.waiting - old.waiting).round(),
            busy: (self.busy + new.busy - old.busy).round(),
            servers: (self.servers + new.servers - old.servers).round(),
        }
    }

    /// Adds a span of time in this state to a tally.
    #[inline(always)]
    fn book(&self, span: f64, tally: &mut Tally) {
        tally.time += span;
        tally.present += span * real(self.present);
        tally.waiting += span * self.waiting;
        tally.busy += span * self.busy;
        tally.servers += span * self.servers;

        if tally.keeps_levels() {
            tally.spend(self.present, span);
        }
    }
}

/// A count as a float. From a signed integer that is one instruction, and from an unsigned several.
#[inline(always)]
fn real(count: usize) -> f64 {
    count as i64 as f64
}

/// A state that has yet to be booked from `since` on.
#[derive(Debug, Clone, Copy, Default)]
struct Spell {
    state: State,
    since: f64,
}

pub(super) struct Books<F: Features> {
    /// The whole, then its parts, then the steps of the first station's schedule if those are kept.
    tallies: F::Each<Tally>,
    /// For the whole and for each part. The present step shares that of the whole.
    spells: F::Each<Spell>,
    /// The parts are stations. If not they are classes, or there are none.
    is_network: bool,
    /// The tally of the present step.
    step_tally: Option<u32>,
    /// The rest is from the very start, warm-up and all.
    ledger: Ledger,
    departures: u64,
    /// The integral of the number present.
    area: f64,
    /// The sum of the response times of those who have left.
    responses: f64,
    /// Those who have left, while a list is wanted.
    list: Option<Vec<Customer>>,
}

impl<F: Features> Books<F> {
    pub fn new(system: &System, needs: &Needs) -> Self {
        let scopes = 1 + system.parts();
        let schedule = system.stations[0].servers.schedule().filter(|_| needs.by_step);
        let steps = schedule.map_or(0, |schedule| schedule.values().len());

        Self {
            tallies: F::each(vec![Tally::new(needs); scopes + steps]),
            spells: F::each(vec![Spell::default(); scopes]),
            is_network: system.is_network(),
            step_tally: schedule.map(|schedule| scopes as u32 + schedule.first_step() as u32),
            ledger: Ledger::default(),
            departures: 0,
            area: 0.0,
            responses: 0.0,
            list: None,
        }
    }

    pub fn tallies(&mut self) -> &mut [Tally] {
        self.tallies.as_mut()
    }

    /// The ledger, given the number still `present` and how long they have been so in all.
    pub fn ledger(&self, present: u64, total_age: f64) -> Ledger {
        Ledger { present, little: Some((self.area, self.responses + total_age)), ..self.ledger }
    }

    /// All who have left, whatever their fate.
    #[inline(always)]
    pub fn departures(&self) -> u64 {
        self.departures
    }

    /// Lists those who leave from now until [`take_list`](Self::take_list).
    pub fn start_list(&mut self) {
        self.list = Some(Vec::new());
    }

    pub fn take_list(&mut self) -> Vec<Customer> {
        self.list.take().unwrap_or_default()
    }
}

/// Time averages.
impl<F: Features> Books<F> {
    /// Books everything up to `now`.
    pub fn close(&mut self, now: f64) {
        for scope in 0..self.spells.as_ref().len() {
            self.change(scope, now, self.spells[scope].state);
        }
    }

    #[inline(always)]
    fn is_network(&self) -> bool {
        F::NETWORKS && self.is_network
    }

    /// The classes that are tallied apart, if it is no network.
    #[inline(always)]
    fn classes(&self) -> usize {
        self.spells.as_ref().len() - 1
    }

    /// Books the spell that ends now, and begins one in a new state.
    #[inline(always)]
    fn change(&mut self, scope: usize, now: f64, state: State) {
        let ended = std::mem::replace(&mut self.spells[scope], Spell { state, since: now });
        let span = now - ended.since;
        ended.state.book(span, &mut self.tallies[scope]);

        if scope == WHOLE {
            self.area += span * real(ended.state.present);

            if F::SCHEDULES
                && let Some(step) = self.step_tally
            {
                ended.state.book(span, &mut self.tallies[step as usize]);
            }
        }
    }
}

impl<F: Features> Keeper<F> for Books<F> {
    #[inline(always)]
    fn step_tally(&self) -> Option<u32> {
        self.step_tally.filter(|_| F::SCHEDULES)
    }

    #[inline(always)]
    fn observe(&mut self, index: usize, station: &StationState<F>, now: f64) {
        let new = State::of(station.headcount(), station);

        if self.is_network() {
            let own = tally_of_part(index);
            let whole = self.spells[WHOLE].state.with_change(self.spells[own].state, new);

            self.change(own, now, new);
            self.change(WHOLE, now, whole);
            return;
        }

        self.change(WHOLE, now, new);
        for class in 0..self.classes() {
            self.change(tally_of_part(class), now, State::of(station.headcount_of(class), station));
        }
    }

    fn next_step(&mut self, now: f64) {
        self.close(now);

        if let Some(tally) = &mut self.step_tally {
            let first = self.spells.as_ref().len() as u32;
            let last = self.tallies.as_ref().len() as u32 - 1;
            *tally = if *tally == last { first } else { *tally + 1 };
        }
    }

    #[inline(always)]
    fn count_arrival(&mut self) -> u64 {
        let number = self.ledger.arrivals;

        self.ledger.arrivals += 1;
        number
    }

    /// Books a visit that ends now to its station, if stations are tallied apart.
    #[inline(always)]
    fn record_visit(&mut self, visit: &Visit, now: f64) {
        if !self.is_network() {
            return;
        }

        self.tallies[tally_of_part(visit.station)].record(Stay {
            wait: visit.wait,
            response: now - visit.arrived,
            service: visit.service,
            delay: visit.start.map_or(f64::INFINITY, |start| start - visit.arrived),
            slack: rounding_at(now),
        });
    }

    /// Books a customer who leaves the system now: to the whole, to its class and to its step.
    #[inline(always)]
    fn record_departure(&mut self, job: &Job, fate: Fate, now: f64) {
        let stay = whole_stay::<F>(job, fate, now);

        self.tallies[WHOLE].record_as(fate, stay);
        if !self.is_network() && self.classes() > 0 {
            self.tallies[tally_of_part(job.class)].record_as(fate, stay);
        }
        if F::SCHEDULES
            && let Some(step) = job.step_tally
        {
            self.tallies[step as usize].record_as(fate, stay);
        }

        self.responses += stay.response;
        self.departures += 1;
        match fate {
            Fate::Served => self.ledger.served += 1,
            Fate::Lost => self.ledger.lost += 1,
            Fate::Abandoned => self.ledger.abandoned += 1,
        }

        if let Some(list) = &mut self.list {
            cold_path();
            list.push(customer::<F>(job, fate, now));
        }
    }
}

/// The time in the system of a job that leaves now.
#[inline(always)]
pub(super) fn whole_stay<F: Features>(job: &Job, fate: Fate, now: f64) -> Stay {
    let Totals { first_start, wait, service } = job.final_totals::<F>();
    let delay = if fate == Fate::Abandoned {
        f64::INFINITY
    } else {
        first_start.map_or(0.0, |start| start - job.entered)
    };

    Stay { wait, response: now - job.entered, service, delay, slack: rounding_at(now) }
}

/// A job that leaves now, as a list shows it.
pub(super) fn customer<F: Features>(job: &Job, fate: Fate, now: f64) -> Customer {
    let Totals { first_start, wait, service } = job.final_totals::<F>();

    Customer {
        number: job.number,
        class: job.class,
        arrival: job.entered,
        start: first_start,
        departure: now,
        wait,
        // A recording may hold −0.
        service: service.abs(),
        fate,
    }
}
