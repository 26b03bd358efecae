//! What stands around a queue to make it a fleet. The number of its replicas may be a hole.

use qt_des::Statistic;
use qt_des::fleet::{self, Balance, Client, FleetStatistic};
use qt_dist::Law;

use super::queue::{DraftQueue, Room};
use crate::error::Error;
use crate::error::of_fleet::FleetProblem;
use crate::limits;
use crate::metric::Metric;
use crate::system::System;
use crate::system::autoscaler::Autoscaler;
use crate::system::batching::{self, Batching};
use crate::system::fleet::{Fleet, Front};
use crate::system::rules::Servers;
use crate::vocabulary::rules::ShiftEnd;

#[derive(Debug, Clone)]
pub(crate) struct DraftFleet {
    /// None where the queue has servers of its own, and only clients stand around it.
    pub replicas: Option<Replicas>,
    pub client: Option<Client>,
    /// With it, the queue's service time is only [`Batching::nominal_service`].
    pub batching: Option<Batching>,
}

#[derive(Debug, Clone)]
pub(crate) struct Replicas {
    /// None is a hole, unless there is an autoscaler: that then starts at its least.
    pub count: Option<usize>,
    pub slots: usize,
    pub balance: Balance,
    pub startup: Option<Law>,
    pub autoscaler: Option<Autoscaler>,
}

impl DraftFleet {
    pub fn autoscaler(&self) -> Option<&Autoscaler> {
        self.replicas.as_ref()?.autoscaler.as_ref()
    }

    /// The same with this many replicas for good, if it has replicas.
    pub fn fixed_at(&self, count: usize) -> Self {
        let fixed = |own: Replicas| Replicas { count: Some(count), autoscaler: None, ..own };

        Self { replicas: self.replicas.clone().map(fixed), ..self.clone() }
    }

    pub fn shares_a_queue(&self) -> bool {
        self.replicas.as_ref().is_none_or(|replicas| replicas.balance == Balance::Shared)
    }

    /// Whether it is one queue with so many servers, whatever the number of its replicas.
    pub fn is_one_queue(&self) -> bool {
        let is_plain = |it: &Replicas| it.balance == Balance::Shared && it.autoscaler.is_none();

        self.client.is_none()
            && self.batching.is_none()
            && self.replicas.as_ref().is_some_and(is_plain)
    }

    /// The metrics that its answers have unasked, beside those of any queue. `has_length` tells whether
    /// they are of a stretch of time, rather than of the long run.
    pub fn usual_metrics(&self, has_length: bool) -> Vec<Metric> {
        use FleetStatistic::*;

        let mut statistics = Vec::new();
        if self.batching.is_some() {
            statistics.extend(batching::USUAL_STATISTICS);
        }
        if let Some(replicas) = &self.replicas {
            statistics.extend([Replicas, MostReplicas]);
            statistics.extend(has_length.then_some(ReplicaHours));
            statistics.extend(replicas.autoscaler.is_some().then_some(Cold));
        }
        if self.client.is_some() {
            statistics.extend([Fail, Goodput, Attempts]);
        }
        Metric::of(statistics.into_iter().map(Statistic::Fleet))
    }

    /// What there is to solve, around this queue; or else the hole that is left.
    pub fn system(&self, queue: &DraftQueue) -> Result<Fleet, Error> {
        let (own, front) = match &self.replicas {
            Some(own) => (own.clone(), own.front(queue)?),
            None => {
                let front = front(queue)?;
                (Replicas::standing_for(front.servers())?, front)
            }
        };

        // A queue's own capacity follows the most servers that it ever has.
        let of_queue = front.capacity().map(|fixed| fleet::Room { per_slot: 0.0, fixed });
        let room = if self.replicas.is_some() { room(&queue.room) } else { of_queue };

        Ok(Fleet {
            front,
            has_replicas: self.replicas.is_some(),
            replicas: own.at_the_start()?,
            slots: own.slots,
            balance: own.balance,
            startup: own.startup,
            room,
            autoscaler: own.autoscaler,
            client: self.client,
            batching: self.batching.clone(),
        })
    }
}

impl Replicas {
    /// The slots of this many.
    pub fn servers(&self, replicas: usize) -> Result<usize, Error> {
        let servers = replicas.checked_mul(self.slots).filter(|&all| all <= limits::SERVERS);

        servers.ok_or(Error::new(FleetProblem::TooManySlots { replicas, slots: self.slots }))
    }

    fn at_the_start(&self) -> Result<usize, Error> {
        let least = self.autoscaler.as_ref().map(|it| it.outline().least);

        self.count.or(least).ok_or(Error::new(FleetProblem::NoReplicas))
    }

    /// One replica with all of a queue's servers.
    fn standing_for(servers: &Servers) -> Result<Self, Error> {
        match servers {
            Servers::Fractional(_) => return Err(uncovered("a fraction of a server")),
            Servers::Scheduled { shifts, at_end }
                if *at_end != ShiftEnd::Finish || shifts.is_ever_unlimited() =>
            {
                return Err(uncovered("shifts that interrupt their customers, or have no limit"));
            }
            Servers::Fixed(_) | Servers::Unlimited | Servers::Scheduled { .. } => (),
        }

        Ok(Self {
            count: Some(1),
            slots: servers.most().unwrap_or(usize::MAX),
            balance: Balance::Shared,
            startup: None,
            autoscaler: None,
        })
    }

    /// The queue with the servers and the capacity that [`Fleet::front`] has.
    fn front(&self, queue: &DraftQueue) -> Result<Front, Error> {
        if self.autoscaler.is_some() {
            let unlimited = DraftQueue {
                servers: Some(Servers::Unlimited),
                room: Room::Unlimited,
                ..queue.clone()
            };
            return front(&unlimited);
        }

        let servers = self.servers(self.at_the_start()?)?;
        let of_one_queue = if self.balance == Balance::Shared { servers } else { self.slots };
        let capacity = queue.room.capacity(&Servers::Fixed(of_one_queue))?;

        let mut front =
            front(&DraftQueue { room: Room::Unlimited, ..queue.with_servers(servers) })?;
        match &mut front {
            Front::Laws(queue) => queue.capacity = capacity,
            Front::Log(replay) => replay.capacity = capacity,
        }
        Ok(front)
    }
}

fn front(queue: &DraftQueue) -> Result<Front, Error> {
    match queue.system()? {
        System::Queue(queue) => Ok(Front::Laws(queue)),
        System::Replay(replay) => Ok(Front::Log(replay)),
        System::Network(_) | System::Fleet(_) => Err(uncovered("a network")),
    }
}

fn room(room: &Room) -> Option<fleet::Room> {
    match *room {
        Room::Unlimited => None,
        Room::Fixed { capacity, .. } => Some(fleet::Room { per_slot: 0.0, fixed: capacity }),
        Room::Follows { times, plus } => Some(fleet::Room { per_slot: times, fixed: plus }),
    }
}

fn uncovered(what: &'static str) -> Error {
    Error::new(FleetProblem::Uncovered { what })
}
