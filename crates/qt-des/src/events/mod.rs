//! The general engine. The crate's documentation gives the order of simultaneous events.

mod books;
mod clock;
mod jobs;
mod line;
mod node;
mod sources;

use rand_pcg::Pcg64Dxsm;

use crate::engine::Run;
use crate::random::{Chance, Seed};
use crate::tally::{Needs, ROUNDING, Stay, Tally};
use crate::tournament::Tournament;
use crate::variates::Variates;
use crate::{Customer, Error, Fate, Ledger, Schedule, Servers, System, Times};
use books::Books;
use jobs::{Heap, Jobs};
use node::Node;
use sources::{Routes, Sources};

/// The most customers present at once: about a gigabyte.
const MAX_PRESENT: usize = 5_000_000;

pub(crate) struct Events {
    now: f64,
    jobs: Jobs,
    nodes: Vec<Node>,
    sources: Sources,
    capacity: usize,
    /// Service times by station and then class.
    services: Vec<Vec<Variates>>,
    entries: Vec<Routes>,
    routes: Vec<Routes>,
    patience: Option<Variates>,
    routing: Pcg64Dxsm,
    order: Pcg64Dxsm,
    /// Visits so far, which number them for the disciplines.
    turns: u64,
    /// When each station's next service ends.
    finishes: Tournament,
    deadlines: Heap<u64>,
    /// Each schedule with its step, and its station or else None for the arrivals.
    schedules: Vec<(Schedule, u64, Option<usize>)>,
    shifts: Tournament,
    books: Books,
    list: Option<Vec<Customer>>,
}

impl Events {
    pub fn new(system: &System, needs: &Needs, seed: Seed) -> Self {
        let (classes, stations) = (system.sources.len(), system.stations.iter().enumerate());
        let shifts = stations.clone().filter_map(|(at, station)| {
            if let Servers::Scheduled(shifts) = &station.servers {
                Some((shifts, Some(at)))
            } else {
                None
            }
        });
        let all = shifts.chain(system.arrival_schedule.iter().map(|schedule| (schedule, None)));
        let schedules: Vec<_> =
            all.map(|(schedule, of)| (schedule.clone(), schedule.first_step(), of)).collect();
        let services = |(station, own): (usize, &crate::Station)| {
            (0..own.services.len())
                .map(|class| {
                    Variates::new(
                        own.service(class),
                        seed.stream(Chance::Service { station, class }),
                    )
                })
                .collect()
        };
        let mut events = Self {
            now: 0.0,
            jobs: Jobs::default(),
            nodes: system.stations.iter().map(|station| Node::new(station, classes)).collect(),
            sources: Sources::new(system, seed),
            capacity: system.capacity.unwrap_or(usize::MAX),
            services: stations.map(services).collect(),
            entries: system.sources.iter().map(|source| Routes::new(&source.entries)).collect(),
            routes: system.stations.iter().map(|station| Routes::new(&station.routes)).collect(),
            patience: system
                .patience
                .clone()
                .map(|law| Variates::new(&Times::Law(law), seed.stream(Chance::Patience))),
            routing: seed.stream(Chance::Routing),
            order: seed.stream(Chance::Order),
            turns: 0,
            finishes: Tournament::new(system.stations.len(), f64::INFINITY),
            deadlines: Heap::default(),
            shifts: Tournament::new(schedules.len().max(1), f64::INFINITY),
            schedules,
            books: Books::new(system, needs),
            list: None,
        };
        for (at, (schedule, step, _)) in events.schedules.iter().enumerate() {
            events.shifts.set(at, schedule.step(*step).1);
        }
        (0..events.nodes.len()).for_each(|station| events.settle(station));
        events
    }

    /// Handles the next event. False if there is none.
    #[inline(always)]
    fn step(&mut self) -> bool {
        let ((station, finish), (schedule, shift)) = (self.finishes.least(), self.shifts.least());
        let (deadline, leaver) = self
            .deadlines
            .peek(&self.jobs)
            .map_or((f64::INFINITY, 0), |first| (f64::from_bits(first.0), first.1));
        let arrival = self.sources.next_arrival(self.now, self.jobs.len());
        let earlier = |one: f64, other: f64| if one < other { one } else { other };
        let first = earlier(earlier(finish, shift), earlier(deadline, arrival));
        if first == f64::INFINITY || (self.jobs.len() == 0 && self.sources.is_spent()) {
            return false;
        }
        self.now = if first > self.now { first } else { self.now };
        let instant = self.now * (1.0 + ROUNDING);
        if finish <= instant {
            self.finish(station);
        } else if shift <= instant {
            self.shift(schedule);
        } else if deadline <= instant {
            self.abandon(leaver);
        } else {
            self.arrive();
        }
        true
    }

    /// Brings a station that has changed up to date.
    #[inline(always)]
    fn settle(&mut self, station: usize) {
        let node = &mut self.nodes[station];
        // Nobody starts until a shift that ends at this instant has ended.
        if self.schedules.iter().all(|(schedule, step, of)| {
            *of != Some(station) || schedule.step(*step).1 > self.now * (1.0 + ROUNDING)
        }) {
            node.dispatch(self.now, &mut self.jobs, &mut self.order);
        }
        self.finishes.set(station, node.next_finish(self.now, &self.jobs));
        self.books.observe(station, node, self.now);
    }

    #[inline(always)]
    fn draw_service(&mut self, station: usize, class: usize) -> f64 {
        let services = &mut self.services[station];
        let last = services.len() - 1;
        services[class.min(last)].next()
    }

    #[inline(always)]
    fn arrive(&mut self) {
        let (class, number) = (self.sources.take(), self.books.ledger.arrivals);
        self.books.ledger.arrivals += 1;
        let (full, job) =
            (self.jobs.len() >= self.capacity, self.jobs.add(number, class, self.now));
        self.jobs[job].step = self.books.step;
        match self.entries[class].draw(&mut self.routing) {
            Some(station) if full => {
                // Its times are drawn all the same, so that other designs see the same customers.
                self.jobs[job].earlier.1 = self.draw_service(station, class);
                self.patience.as_mut().map(Variates::next);
                self.depart(job, Fate::Lost);
            }
            Some(station) => self.visit(job, station),
            None => self.depart(job, Fate::Served),
        }
    }

    #[inline(always)]
    fn visit(&mut self, index: u32, station: usize) {
        let service = self.draw_service(station, self.jobs[index].class);
        self.turns += 1;
        let job = &mut self.jobs[index];
        (job.station, job.turn, job.arrived, job.service, job.remaining) =
            (station, self.turns, self.now, service, service);
        self.nodes[station].join(index, self.now, &mut self.jobs);
        self.settle(station);
        if let Some(patience) =
            self.patience.as_mut().map(Variates::next).filter(|_| self.jobs[index].start.is_none())
        {
            self.deadlines.push(
                (self.now + patience).to_bits(),
                self.jobs.ticket(index),
                &self.jobs,
            );
        }
    }

    #[inline(always)]
    fn finish(&mut self, station: usize) {
        let done = self.nodes[station].finish(self.now, &mut self.jobs);
        self.settle(station);
        if let Some(job) = done {
            self.end_visit(job);
            match self.routes[station].draw(&mut self.routing) {
                Some(next) => self.visit(job, next),
                None => self.depart(job, Fate::Served),
            }
        }
    }

    fn abandon(&mut self, job: u32) {
        let station = self.jobs[job].station;
        self.jobs[job].wait = self.now - self.jobs[job].arrived;
        self.nodes[station].leave(job, &mut self.jobs);
        self.settle(station);
        self.end_visit(job);
        self.depart(job, Fate::Abandoned);
    }

    fn shift(&mut self, index: usize) {
        let (schedule, step, of) = &mut self.schedules[index];
        *step += 1;
        let (value, end) = schedule.step(*step);
        self.shifts.set(index, end);
        match *of {
            Some(station) => {
                if station == 0 {
                    self.books.next_step(self.now);
                }
                self.nodes[station].servers = value as usize;
                self.settle(station);
            }
            None => self.sources.pace = value,
        }
    }

    #[inline(always)]
    fn end_visit(&mut self, index: u32) {
        let job = &mut self.jobs[index];
        job.first_start = job.first_start.or(job.start);
        job.earlier = (job.earlier.0 + job.wait, job.earlier.1 + job.service);
        if self.books.network {
            let (delay, slack) =
                (job.start.map_or(f64::INFINITY, |start| start - job.arrived), self.now * ROUNDING);
            self.books.tallies[1 + job.station].record(Stay {
                wait: job.wait,
                response: self.now - job.arrived,
                service: job.service,
                delay,
                slack,
            });
        }
    }

    #[inline(always)]
    fn depart(&mut self, index: u32, fate: Fate) {
        let (job, now) = (&self.jobs[index], self.now);
        let delay = if fate == Fate::Abandoned {
            f64::INFINITY
        } else {
            job.first_start.map_or(0.0, |start| start - job.entered)
        };
        let (wait, service) = job.earlier;
        self.books.leave(
            job.class,
            job.step,
            (fate != Fate::Lost).then_some(Stay {
                wait,
                response: now - job.entered,
                service,
                delay,
                slack: now * ROUNDING,
            }),
        );
        if let Some(list) = &mut self.list {
            list.push(Customer {
                number: job.number,
                class: job.class,
                arrival: job.entered,
                start: job.first_start,
                departure: now,
                wait,
                service,
                fate,
            });
        }
        self.jobs.remove(index);
        self.sources.release(now);
    }
}

impl Run for Events {
    fn advance(&mut self, customers: u64, list: Option<&mut Vec<Customer>>) -> Result<(), Error> {
        let gone = |ledger: &Ledger| ledger.served + ledger.lost + ledger.abandoned;
        let goal = gone(&self.books.ledger).saturating_add(customers);
        self.list = list.is_some().then(Vec::new);
        while gone(&self.books.ledger) < goal && self.step() {
            if self.jobs.len() > MAX_PRESENT {
                return Err(Error::Invalid(format!(
                    "more than {MAX_PRESENT} customers are present at once; lower the load, or give a capacity"
                )));
            }
        }
        self.books.close(self.now);
        list.into_iter().zip(self.list.take()).for_each(|(list, own)| list.extend(own));
        Ok(())
    }

    fn tallies(&mut self) -> &mut [Tally] {
        &mut self.books.tallies
    }

    fn ledger(&self) -> Ledger {
        let present = self.nodes.iter().map(|node| node.present as u64).sum();
        Ledger {
            present,
            little: Some((self.books.area, self.books.times + self.jobs.age(self.now))),
            ..self.books.ledger
        }
    }
}
