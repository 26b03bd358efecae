//! The replicas: each starts, is ready, drains, and is gone.

use std::collections::VecDeque;

use super::attempts::Ticket;
use super::policy::Manner;
use super::ranking::Ranking;
use super::{Balance, Fleet};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Phase {
    Starting,
    Ready,
    /// It takes nothing new, and is gone once it is empty.
    Draining,
    Gone,
}

pub(super) struct Replica {
    pub phase: Phase,
    /// The slots that are taken.
    pub taken: usize,
    /// Those, and the attempts in its line.
    pub load: usize,
    pub line: VecDeque<Ticket>,
    /// Less for a newer one.
    age: f64,
    ready_at: f64,
    /// Its place among the ready ones.
    place: usize,
}

/// Which ready replica is the favourite.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Favour {
    None,
    LeastBusy,
    LeastBusyWithRoom,
    NewestWithRoom,
}

pub(super) struct Replicas {
    /// Of each. After a change, all must be [ranked](Self::rank) again.
    pub slots: usize,
    all: Vec<Replica>,
    /// Numbers to use again.
    gone: Vec<usize>,
    /// The newest is last, unless the policy packs.
    ready: Vec<usize>,
    /// The next to be ready is first.
    starting: VecDeque<usize>,
    orders: f64,
    favour: Favour,
    favourites: Ranking,
    /// By the time since which each is idle. Only for a policy that packs.
    idle: Option<Ranking>,
    /// The starting ones with a slot that nobody waits for, by when each is ready. Only if slots are reserved.
    unclaimed: Option<Ranking>,
}

impl Replicas {
    /// There are none yet.
    pub fn new(fleet: &Fleet, manner: Manner) -> Self {
        let packs = manner != Manner::Spreads;
        let favour = match fleet.balance {
            Balance::Shared if packs => Favour::NewestWithRoom,
            Balance::Shared => Favour::LeastBusyWithRoom,
            Balance::LeastBusy => Favour::LeastBusy,
            Balance::RoundRobin | Balance::Random | Balance::TwoChoices => Favour::None,
        };

        Self {
            slots: fleet.slots,
            all: Vec::new(),
            gone: Vec::new(),
            ready: Vec::new(),
            starting: VecDeque::new(),
            orders: 0.0,
            favour,
            favourites: Ranking::new(),
            idle: packs.then(Ranking::new),
            unclaimed: manner.reserves().then(Ranking::new),
        }
    }

    #[inline(always)]
    pub fn get(&self, replica: usize) -> &Replica {
        &self.all[replica]
    }

    /// After a change of its load, it must be [ranked](Self::rank) again.
    #[inline(always)]
    pub fn get_mut(&mut self, replica: usize) -> &mut Replica {
        &mut self.all[replica]
    }

    #[inline(always)]
    pub fn ready(&self) -> &[usize] {
        &self.ready
    }

    #[inline(always)]
    pub fn favourite(&self) -> Option<usize> {
        Some(self.favourites.first()?.replica)
    }

    /// Since when the longest idle one has been so.
    pub fn idle_since(&self) -> Option<f64> {
        Some(self.idle.as_ref()?.first()?.key)
    }

    #[inline(always)]
    pub fn next_ready_at(&self) -> f64 {
        self.starting.front().map_or(f64::INFINITY, |&first| self.all[first].ready_at)
    }

    /// The first to be ready of those that are starting and have a slot to reserve.
    pub fn unclaimed(&self) -> Option<usize> {
        Some(self.unclaimed.as_ref()?.first()?.replica)
    }

    #[inline(always)]
    pub fn rank(&mut self, replica: usize, now: f64) {
        let own = &self.all[replica];
        let is_ready = own.phase == Phase::Ready;
        let has_room = is_ready && own.load < self.slots;
        let key_if = |holds: bool, key: f64| if holds { key } else { f64::INFINITY };
        let load = own.load as u32;

        match self.favour {
            Favour::None => (),
            Favour::LeastBusy => self.favourites.set(replica, key_if(is_ready, load.into())),
            Favour::LeastBusyWithRoom => {
                self.favourites.set(replica, key_if(has_room, load.into()))
            }
            Favour::NewestWithRoom => self.favourites.set(replica, key_if(has_room, own.age)),
        }
        if let Some(idle) = &mut self.idle {
            idle.set(replica, key_if(is_ready && load == 0, now));
        }
        if let Some(unclaimed) = self.unclaimed.as_mut().filter(|_| own.phase == Phase::Starting) {
            unclaimed.set(replica, key_if(own.load < self.slots, own.ready_at));
        }
    }
}

/// From one phase to the next.
impl Replicas {
    /// Orders one that will be ready at this time.
    pub fn order(&mut self, ready_at: f64) -> usize {
        self.orders += 1.0;
        let new = Replica {
            phase: Phase::Starting,
            taken: 0,
            load: 0,
            line: VecDeque::new(),
            age: self.orders.recip(),
            ready_at,
            place: 0,
        };

        let replica = self.gone.pop().unwrap_or(self.all.len());
        match self.all.get_mut(replica) {
            Some(old) => *old = new,
            None => self.all.push(new),
        }

        let place = self.starting.partition_point(|&other| self.all[other].ready_at <= ready_at);
        self.starting.insert(place, replica);
        self.rank(replica, ready_at);
        replica
    }

    /// Makes the next one ready.
    pub fn open_next(&mut self) -> Option<usize> {
        let replica = self.starting.pop_front()?;
        self.end_start(replica);

        self.all[replica].phase = Phase::Ready;
        self.all[replica].place = self.ready.len();
        self.ready.push(replica);
        Some(replica)
    }

    /// Calls off the start that would end last, unless an attempt or an idle replica speaks against it.
    pub fn call_off(&mut self) -> bool {
        let Some(&replica) = self.starting.back() else { return false };
        if self.all[replica].load > 0 || self.idle_since().is_some() {
            return false;
        }

        self.starting.pop_back();
        self.end_start(replica);
        self.remove(replica);
        true
    }

    fn end_start(&mut self, replica: usize) {
        if let Some(unclaimed) = &mut self.unclaimed {
            unclaimed.set(replica, f64::INFINITY);
        }
    }

    /// The ready one that is the first to go: the longest idle where that is known, and else the newest.
    pub fn least_needed(&self) -> Option<usize> {
        let idle = self.idle.as_ref().and_then(Ranking::first).map(|first| first.replica);

        idle.or(self.ready.last().copied())
    }

    /// Tells a ready one to stop.
    pub fn drain(&mut self, replica: usize) {
        let place = self.all[replica].place;
        self.ready.swap_remove(place);
        if let Some(&moved) = self.ready.get(place) {
            self.all[moved].place = place;
        }

        self.all[replica].phase = Phase::Draining;
    }

    /// It must be empty, and not ready.
    pub fn remove(&mut self, replica: usize) {
        self.all[replica].phase = Phase::Gone;
        self.gone.push(replica);
    }
}
