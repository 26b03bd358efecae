//! The general engine: it jumps from one event to the next, and follows every customer.
//!
//! Nothing changes between two events, so the whole run is one loop: ask the calendar what comes
//! next, move the time there, and handle it.
//!
//! | part | its one job |
//! |---|---|
//! | [`calendar`] | says which event is next |
//! | [`handlers`] | carries out each kind of event, by calling on the parts below |
//! | [`arrivals`] | times the arrivals |
//! | [`routes`] | picks the station that a customer goes to |
//! | [`demands`] | draws service times and patience |
//! | [`shifts`] | follows the schedules |
//! | [`station`] | starts, interrupts and ends services |
//! | [`line`](mod@line) | orders those who wait |
//! | [`jobs`] | stores the customers present |
//! | [`books`] | measures a long run, as the [`keeper`] that the engine reports to |
//! | [`span_run`], [`span_books`] | drive and measure one run through a span of time |
//! | [`features`] | lets the compiler leave out what a plain queue lacks |
//!
//! # Simultaneous events
//!
//! Times that differ only by rounding are one instant. Within an instant:
//!
//! 1. Services and round-robin slices end. Each freed server takes its next customer, and then the
//!    customer who is done goes on to its next station, or leaves.
//! 2. Schedules move on: the number of servers changes, and the arrival rate.
//! 3. Waiting customers start at a station whose shift has changed. Nobody started there in
//!    step 1, so nobody slips in on a server that is about to go.
//! 4. Customers whose patience has run out leave. One who balks has a patience of 0.
//! 5. Customers arrive, one at a time, also those of a batch. Each starts at once if it can.
//!
//! The list is read again from the top after every event, so a service of length 0 ends before the
//! next arrival. Where times are exactly equal, the first station and the first class go first.
//! `tests/simultaneous.rs` has a case for each rule.
//!
//! # Adding a kind of event
//!
//! Give it a variant of [`Event`], a place in the list above and in [`Calendar::next`], and a
//! handler. Whatever changes a station must then call [`Events::settle`]. A new source of chance
//! takes a [`Chance`] of its own, so that the draws of the others stay as they are.
//!
//! Every job in [`Jobs`] counts as present: against the capacity, for the speed of the arrivals,
//! and in deciding that a replay is over. The books and the ledger count those at the stations. So
//! between events each job must be at a station, and a customer who is to come back later must be
//! kept elsewhere. [`is_plain`] must rule out a system that has the new feature. The list in `lib.rs`
//! has what it needs outside this engine.

mod arrivals;
mod books;
mod calendar;
pub(crate) mod clock;
pub(crate) mod demands;
mod features;
mod handlers;
mod heap;
mod jobs;
mod keeper;
mod line;
mod routes;
mod shifts;
mod span_books;
mod span_run;
mod station;

use fearless_simd::{Level, dispatch};
use rand_pcg::Pcg64Dxsm;

use crate::engine::Run;
use crate::error::require;
use crate::marks::MarkReader;
use crate::needs::Needs;
use crate::random::{Chance, Seed};
use crate::tally::Tally;
use crate::{Customer, Error, Ledger, System};
use arrivals::{Arrivals, Opening};
use books::Books;
use calendar::{Calendar, Due, Event};
use demands::Demands;
use features::{Everything, Features, Plain, is_plain};
use jobs::Jobs;
use keeper::Keeper;
use routes::Router;
use shifts::Shifts;
pub(crate) use span_run::run_span;
use station::StationState;

/// The most customers present at once in one replication, whose jobs then take about a gigabyte.
const MOST_PRESENT: usize = 5_000_000;

/// One replication, of a system that has at most the features `F`.
struct Events<F: Features, Kept = Books<F>> {
    now: f64,
    calendar: Calendar<F>,
    arrivals: Arrivals<F>,
    marks: MarkReader,
    router: Router,
    demands: Demands<F>,
    shifts: Shifts,
    stations: F::Each<StationState<F>>,
    jobs: Jobs,
    books: Kept,
    /// The most present in the whole system.
    capacity: usize,
    /// Picks the next customer under service in random order.
    order_rng: Pcg64Dxsm,
    /// The visits to stations so far.
    visits: u64,
}

/// A long run, empty at time 0.
pub(crate) fn start(system: &System, needs: &Needs, seed: Seed) -> Box<dyn Run> {
    if is_plain(system) {
        Box::new(Events::<Plain>::new(system, needs, seed))
    } else {
        Box::new(Events::<Everything>::new(system, needs, seed))
    }
}

impl<F: Features> Events<F> {
    fn new(system: &System, needs: &Needs, seed: Seed) -> Self {
        let mut rng = seed.stream(Chance::Opening);
        let arrivals = Arrivals::new(system, seed, &Opening::FRESH, &mut rng);

        Self::assemble(system, seed, arrivals, Shifts::new(system, None), Books::new(system, needs))
    }

    /// Handles events until this many have left in all, or nothing more will happen.
    #[inline(always)]
    fn run_until(&mut self, departures: u64) -> Result<(), Error> {
        while self.books.departures() < departures && self.handle_next_event() {
            check_crowd(self.jobs.len())?;
        }
        Ok(())
    }

    /// False if there is none.
    #[inline(always)]
    fn handle_next_event(&mut self) -> bool {
        // A schedule would go on for ever, so a replay ends with its last customer.
        if F::SCHEDULES && self.jobs.len() == 0 && self.arrivals.is_spent() {
            return false;
        }
        let Some(due) = self.next_due() else { return false };

        self.handle(due);
        true
    }
}

impl<F: Features, Kept: Keeper<F>> Events<F, Kept> {
    fn assemble(
        system: &System,
        seed: Seed,
        arrivals: Arrivals<F>,
        shifts: Shifts,
        books: Kept,
    ) -> Self {
        let classes = system.classes();
        let stations = system.stations.iter().map(|station| StationState::new(station, classes));

        let mut events = Self {
            now: 0.0,
            calendar: Calendar::new(system.stations.len(), shifts.ends()),
            arrivals,
            marks: MarkReader::new(&system.marks),
            router: Router::new(system, seed),
            demands: Demands::new(system, seed),
            shifts,
            stations: F::each(stations.collect()),
            jobs: Jobs::default(),
            books,
            capacity: system.capacity.unwrap_or(usize::MAX),
            order_rng: seed.stream(Chance::Order),
            visits: 0,
        };

        if let Some(speed) = events.shifts.service_speed() {
            events.stations[0].set_scheduled_speed(speed);
        }
        for station in 0..system.stations.len() {
            events.settle(station);
        }
        events
    }

    /// The next event; None if nothing will ever happen.
    #[inline(always)]
    fn next_due(&mut self) -> Option<Due> {
        let arrival = self.arrivals.next_time(self.now, self.jobs.len());

        self.calendar.next(self.now, arrival, &self.jobs)
    }

    #[inline(always)]
    fn handle(&mut self, due: Due) {
        self.now = due.time;

        match due.event {
            Event::Finish { station } => self.finish(station),
            Event::Shift { schedule } => self.shift(schedule),
            Event::Abandon { job } => self.abandon(job),
            Event::Arrive => self.arrive(),
        }
    }
}

#[inline(always)]
fn check_crowd(present: usize) -> Result<(), Error> {
    require!(
        present <= MOST_PRESENT,
        "more than {MOST_PRESENT} customers are present at once; lower the load, or give a capacity"
    );
    Ok(())
}

impl<F: Features> Run for Events<F> {
    fn advance(&mut self, customers: u64, list: Option<&mut Vec<Customer>>) -> Result<(), Error> {
        let goal = self.books.departures().saturating_add(customers);
        if list.is_some() {
            self.books.start_list();
        }

        if F::ANY {
            self.run_until(goal)?;
        } else {
            // This loop is small enough to compile for each kind of processor, and newer ones need
            // fewer instructions for the same arithmetic.
            dispatch!(Level::new(), _ => self.run_until(goal))?;
        }

        self.books.close(self.now);
        if let Some(list) = list {
            list.extend(self.books.take_list());
        }
        Ok(())
    }

    fn tallies(&mut self) -> &mut [Tally] {
        self.books.tallies()
    }

    fn ledger(&self) -> Ledger {
        // Counted at the stations, so that a job that went astray would show in the ledger.
        let stations = self.stations.as_ref().iter();
        let present = stations.map(|station| station.headcount().present as u64).sum();

        self.books.ledger(present, self.jobs.total_age(self.now))
    }
}
