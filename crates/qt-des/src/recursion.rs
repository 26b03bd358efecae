//! G/G/c/N, first come first served: each customer takes the server that is free first.

use crate::engine::Run;
use crate::random::{Chance, Seed};
use crate::tally::{Needs, ROUNDING, Stay, Tally};
use crate::tournament::Tournament;
use crate::variates::Variates;
use crate::{Customer, Discipline, Error, Fate, Ledger, System};

/// What this engine cannot do, if anything.
pub(crate) fn covers(system: &System, needs: &Needs) -> Result<(), &'static str> {
    let (servers, station) = (system.plain_servers()?, &system.stations[0]);
    let obstacles = [
        (station.discipline != Discipline::Fcfs, "this discipline"),
        (system.patience.is_some(), "abandonment"),
        (system.population.is_some(), "a finite population"),
        (
            station.speed.is_some() || system.arrival_speed.is_some(),
            "speeds that follow the number present",
        ),
        (needs.levels, "the law of the number present"),
        (
            servers > 4_000_000
                || system
                    .capacity
                    .is_some_and(|capacity| capacity < servers || capacity > 4_000_000),
            "so many places",
        ),
    ];
    obstacles.iter().find(|obstacle| obstacle.0).map_or(Ok(()), |obstacle| Err(obstacle.1))
}

pub(crate) struct Recursion {
    arrivals: Variates,
    services: Variates,
    /// When each server is next free.
    free: Tournament,
    servers: usize,
    /// When the last customers started, one for each place to wait, in a ring whose oldest is `oldest`.
    starts: Vec<f64>,
    oldest: usize,
    limited: bool,
    pauses: bool,
    /// How long the arrival clock has been stopped.
    paused: f64,
    now: f64,
    /// The arrivals of a replay.
    recorded: Option<u64>,
    counts: Ledger,
    tally: [Tally; 1],
}

impl Recursion {
    pub fn new(system: &System, needs: &Needs, seed: Seed) -> Self {
        let servers = system.plain_servers().unwrap_or(1);
        Self {
            arrivals: Variates::arrivals(
                &system.sources[0].arrivals,
                seed.stream(Chance::Arrivals { class: 0 }),
            ),
            services: Variates::new(
                system.stations[0].service(0),
                seed.stream(Chance::Service { station: 0, class: 0 }),
            ),
            free: Tournament::new(servers, 0.0),
            servers,
            starts: vec![0.0; system.capacity.map_or(0, |capacity| capacity - servers)],
            oldest: 0,
            limited: system.capacity.is_some(),
            pauses: system.pauses_when_full,
            paused: 0.0,
            now: 0.0,
            recorded: system.recorded().map(|count| count as u64),
            counts: Ledger::default(),
            tally: [Tally::new(needs)],
        }
    }

    #[inline(always)]
    fn serve(&mut self, customers: u64, mut list: impl FnMut(Customer)) {
        let tally = &mut self.tally[0];
        for number in self.counts.arrivals..self.counts.arrivals + customers {
            let (server, free) = self.free.least();
            // The system is full until the customer a waiting room ahead has started.
            let room = if self.limited {
                self.starts.get(self.oldest).copied().unwrap_or(free)
            } else {
                0.0
            };
            if self.pauses && room > self.now {
                self.paused += room - self.now;
            }
            let (arrival, service) = (self.arrivals.next() + self.paused, self.services.next());
            let slack = arrival * ROUNDING;
            self.now = arrival;
            if room > arrival + slack {
                tally.lost += 1;
                list(Customer {
                    number,
                    class: 0,
                    arrival,
                    start: None,
                    departure: arrival,
                    wait: 0.0,
                    service,
                    fate: Fate::Lost,
                });
                continue;
            }
            let start = if free > arrival + slack { free } else { arrival };
            self.free.set(server, start + service);
            if let Some(oldest) = self.starts.get_mut(self.oldest) {
                *oldest = start;
                self.oldest =
                    if self.oldest + 1 == self.starts.len() { 0 } else { self.oldest + 1 };
            }
            let wait = start - arrival;
            tally.record(Stay { wait, response: wait + service, service, delay: wait, slack });
            list(Customer {
                number,
                class: 0,
                arrival,
                start: Some(start),
                departure: start + service,
                wait,
                service,
                fate: Fate::Served,
            });
        }
    }
}

impl Run for Recursion {
    fn advance(&mut self, customers: u64, list: Option<&mut Vec<Customer>>) -> Result<(), Error> {
        let customers =
            customers.min(self.recorded.map_or(u64::MAX, |count| count - self.counts.arrivals));
        let (before, lost, left) = (self.now, self.tally[0].lost, self.tally[0].left);
        match list {
            Some(list) => self.serve(customers, |customer| list.push(customer)),
            None => self.serve(customers, drop),
        }
        let tally = &mut self.tally[0];
        self.counts.arrivals += customers;
        self.counts.lost += tally.lost - lost;
        self.counts.served += tally.left - left;
        if self.recorded == Some(self.counts.arrivals) {
            self.now = self.free.times()[..self.servers]
                .iter()
                .fold(self.now, |last, &free| last.max(free));
        }
        // Each customer's whole stay is booked on arrival, so the integrals are its sums.
        tally.time += self.now - before;
        (tally.present, tally.waiting, tally.busy) = (tally.response, tally.wait, tally.service);
        tally.servers = self.servers as f64 * tally.time;
        Ok(())
    }

    fn tallies(&mut self) -> &mut [Tally] {
        &mut self.tally
    }

    fn ledger(&self) -> Ledger {
        self.counts
    }
}
