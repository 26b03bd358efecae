//! The servers' side of a fleet: attempts move from lines to slots, and replicas come and go.
//!
//! There is a line before all the replicas, and one at each. A shared queue uses the first and a
//! balancer the others, but what comes while no replica is ready always waits in front.

use std::collections::VecDeque;

use rand::RngExt;
use rand_pcg::Pcg64Dxsm;

use super::attempts::{Attempt, Attempts, Ticket};
use super::balancer::Balancer;
use super::floor::Floor;
use super::policy::{Census, Manner, Outline};
use super::replicas::{Phase, Replicas};
use super::stage::Stage;
use super::{Balance, Fleet};
use crate::Discipline;
use crate::random::{Chance, Seed};

pub(super) struct Site<'a, F> {
    fleet: &'a Fleet,
    outline: Outline,
    takes_newest_first: bool,
    pub floor: F,
    pub attempts: Attempts,
    pub replicas: Replicas,
    pub census: Census,
    balancer: Balancer,
    front: VecDeque<Ticket>,
    startups: Pcg64Dxsm,
}

impl<'a, F: Floor> Site<'a, F> {
    pub fn new(stage: &'a Stage, floor: F, seed: Seed) -> Self {
        let fleet = stage.fleet;
        let mut site = Self {
            fleet,
            outline: stage.outline,
            takes_newest_first: stage.system.stations[0].discipline == Discipline::Lcfs,
            floor,
            attempts: Attempts::default(),
            replicas: Replicas::new(fleet, stage.outline.manner),
            census: Census::default(),
            balancer: Balancer::new(fleet.balance, seed),
            front: VecDeque::new(),
            startups: seed.stream(Chance::Startups),
        };

        for _ in 0..fleet.replicas {
            site.order(0.0);
            site.open_next(0.0);
        }
        site
    }

    /// Lets an attempt in. None if it is refused.
    #[inline(always)]
    pub fn admit(&mut self, attempt: Attempt, now: f64) -> Option<Ticket> {
        let picked = self.balancer.pick(&self.replicas);
        if !self.has_room(picked) {
            return None;
        }

        let ticket = self.attempts.add(Attempt { is_cold: self.census.ready == 0, ..attempt });
        self.census.present += 1;

        match picked.or_else(|| self.replicas.unclaimed()) {
            Some(replica) => self.send_to(replica, ticket, now),
            None => self.front.push_back(ticket),
        }
        Some(ticket)
    }

    /// The floor has begun on an attempt that had a slot.
    pub fn note_start(&mut self, ticket: Ticket, now: f64) {
        if let Some(attempt) = self.attempts.get(ticket).filter(|it| !it.has_started()) {
            attempt.started = now;
            self.census.in_service += 1;
        }
    }

    /// Takes an attempt out before its end, unless it has left.
    pub fn withdraw(&mut self, ticket: Ticket, now: f64) -> Option<Attempt> {
        let attempt = self.attempts.get(ticket)?;

        if let Some(replica) = attempt.replica.filter(|_| attempt.has_slot) {
            self.floor.withdraw(replica as usize, ticket, now);
        }
        self.release(ticket, now)
    }

    /// Lets an attempt go, unless it has left, and gives its slot to the next.
    #[inline(always)]
    pub fn release(&mut self, ticket: Ticket, now: f64) -> Option<Attempt> {
        let attempt = self.attempts.remove(ticket)?;
        self.census.present -= 1;
        self.census.in_service -= u32::from(attempt.has_started());

        if let Some(replica) = attempt.replica.map(|it| it as usize) {
            let own = self.replicas.get_mut(replica);
            own.load -= 1;
            own.taken -= usize::from(attempt.has_slot);
            self.census.leaving -= u32::from(attempt.has_slot && own.phase == Phase::Draining);

            let is_spent = matches!(self.outline.manner, Manner::OnDemand { reuses: false, .. });
            if is_spent && attempt.has_slot && own.phase == Phase::Ready {
                self.drain(replica);
            }
            self.settle(replica, now);
        }
        Some(attempt)
    }

    #[inline(always)]
    fn has_room(&self, picked: Option<usize>) -> bool {
        let Some(room) = self.fleet.room else { return true };
        let Census { present, leaving, ready, .. } = self.census;
        let slots = self.replicas.slots;

        let is_on_demand = matches!(self.outline.manner, Manner::OnDemand { .. });
        let replicas = if is_on_demand { self.outline.most } else { ready as usize };

        match (self.fleet.balance, picked) {
            (Balance::Shared, _) => {
                room.admits((present - leaving) as usize, replicas.saturating_mul(slots))
            }
            (_, Some(replica)) => room.admits(self.replicas.get(replica).load, slots),
            (_, None) => room.admits((present - leaving) as usize, slots),
        }
    }

    #[inline(always)]
    fn send_to(&mut self, replica: usize, ticket: Ticket, now: f64) {
        let slots = self.replicas.slots;
        let own = self.replicas.get_mut(replica);
        own.load += 1;

        if own.taken < slots && own.phase == Phase::Ready {
            self.give_slot(replica, ticket, now);
        } else if let Some(attempt) = self.attempts.get(ticket) {
            attempt.replica = Some(replica as u32);
            attempt.is_cold |= own.phase == Phase::Starting;
            own.line.push_back(ticket);
        }
        self.replicas.rank(replica, now);
    }

    #[inline(always)]
    fn give_slot(&mut self, replica: usize, ticket: Ticket, now: f64) {
        let Some(attempt) = self.attempts.get(ticket) else { return };
        attempt.replica = Some(replica as u32);
        attempt.has_slot = true;

        if F::STARTS_AT_ONCE {
            attempt.started = now;
            self.census.in_service += 1;
        }
        self.floor.take(replica, ticket, attempt.request.work, now);

        let own = self.replicas.get_mut(replica);
        own.taken += 1;
        self.census.leaving += u32::from(own.phase == Phase::Draining);
    }

    /// After a replica has lost an attempt or changed its phase.
    #[inline(always)]
    fn settle(&mut self, replica: usize, now: f64) {
        if self.census.present > self.census.in_service {
            while self.fill_slot(replica, now).is_some() {}
        }

        let own = self.replicas.get(replica);
        if own.phase == Phase::Draining && own.load == 0 {
            self.replicas.remove(replica);
            self.census.draining -= 1;
        }
        self.replicas.rank(replica, now);
    }

    /// Gives a free slot to the next who waits, if there are both. Those in front came sooner than any
    /// in a replica's own line, unless that was reserved for them.
    #[inline(always)]
    fn fill_slot(&mut self, replica: usize, now: f64) -> Option<Ticket> {
        let slots = self.replicas.slots;
        let own = self.replicas.get_mut(replica);
        if own.taken >= slots || own.phase == Phase::Starting {
            return None;
        }

        let is_reserved = self.fleet.balance == Balance::Shared && own.load > own.taken;
        let mut next = |line| next_in(line, &mut self.attempts, self.takes_newest_first);

        let may_take_more = own.phase == Phase::Ready && !is_reserved;
        let from_front = may_take_more.then(|| next(&mut self.front)).flatten();
        own.load += usize::from(from_front.is_some());

        let ticket = from_front.or_else(|| next(&mut own.line))?;
        self.give_slot(replica, ticket, now);
        Some(ticket)
    }
}

/// Replicas coming and going.
impl<F: Floor> Site<'_, F> {
    /// Orders or stops replicas, until this many are ready or starting.
    pub fn resize(&mut self, wanted: usize, now: f64) {
        while self.census.size() < wanted {
            let startup = self.fleet.startup.as_ref().map_or(0.0, |law| self.startups.sample(law));
            let replica = self.order(now + startup);

            if self.outline.manner.reserves() {
                self.reserve(replica, now);
            }
        }

        while self.census.size() > wanted {
            if self.replicas.call_off() {
                self.census.starting -= 1;
                continue;
            }
            let Some(replica) = self.replicas.least_needed() else { break };

            self.drain(replica);
            self.settle(replica, now);
        }
    }

    /// The next of the starting replicas is ready. Those whom it takes at once have waited for it.
    pub fn open_next(&mut self, now: f64) {
        let Some(replica) = self.replicas.open_next() else { return };
        self.census.starting -= 1;
        self.census.ready += 1;

        while let Some(ticket) = self.fill_slot(replica, now) {
            if let Some(attempt) = self.attempts.get(ticket) {
                attempt.is_cold = true;
            }
        }
        self.replicas.rank(replica, now);
    }

    /// Gives the only replica another number of slots. Those in service beyond them finish.
    pub fn set_slots(&mut self, slots: usize, now: f64) {
        self.replicas.slots = slots;
        self.settle(0, now);
    }

    /// It must then be [settled](Self::settle).
    fn drain(&mut self, replica: usize) {
        self.replicas.drain(replica);

        self.census.ready -= 1;
        self.census.draining += 1;
        self.census.leaving += self.replicas.get(replica).taken as u32;
    }

    fn order(&mut self, ready_at: f64) -> usize {
        self.census.starting += 1;
        self.replicas.order(ready_at)
    }

    /// Promises the slots of a starting replica to those who wait in front.
    fn reserve(&mut self, replica: usize, now: f64) {
        while self.replicas.get(replica).load < self.replicas.slots
            && let Some(ticket) =
                next_in(&mut self.front, &mut self.attempts, self.takes_newest_first)
        {
            self.send_to(replica, ticket, now);
        }
    }
}

/// Takes the next out of a line, passing over those who have left.
#[inline(always)]
fn next_in(
    line: &mut VecDeque<Ticket>,
    attempts: &mut Attempts,
    takes_newest_first: bool,
) -> Option<Ticket> {
    loop {
        let ticket = if takes_newest_first { line.pop_back() } else { line.pop_front() }?;
        if attempts.get(ticket).is_some() {
            return Some(ticket);
        }
    }
}
