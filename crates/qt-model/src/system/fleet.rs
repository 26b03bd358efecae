//! A fleet with every value settled, as the methods take it.

use qt_des::fleet::{Balance, Client, Room};
use qt_dist::Law;

use super::autoscaler::Autoscaler;
use super::batching::Batching;
use super::queue::{Queue, Replay};
use super::rules::{Rules, Servers};
use crate::units::text::{counted, percent, time_text};
use crate::vocabulary::fleet::BALANCES;

#[derive(Debug, Clone)]
pub(crate) struct Fleet {
    /// Its traffic and its rules. The servers are all its slots, or unlimited under an autoscaler, and
    /// the capacity is that of one of its queues at the start.
    pub front: Front,
    /// Whether the user spoke of replicas. If not, it is a queue that has clients.
    pub has_replicas: bool,
    /// At time 0.
    pub replicas: usize,
    pub slots: usize,
    pub balance: Balance,
    pub startup: Option<Law>,
    pub room: Option<Room>,
    pub autoscaler: Option<Autoscaler>,
    pub client: Option<Client>,
    pub batching: Option<Batching>,
}

#[derive(Debug, Clone)]
pub(crate) enum Front {
    Laws(Box<Queue>),
    Log(Box<Replay>),
}

impl Front {
    pub fn rules(&self) -> &Rules {
        match self {
            Self::Laws(queue) => &queue.rules,
            Self::Log(replay) => &replay.rules,
        }
    }

    pub fn servers(&self) -> &Servers {
        match self {
            Self::Laws(queue) => &queue.servers,
            Self::Log(replay) => &replay.servers,
        }
    }

    pub fn capacity(&self) -> Option<usize> {
        match self {
            Self::Laws(queue) => queue.capacity,
            Self::Log(replay) => replay.capacity,
        }
    }

    /// The slots that the traffic would keep busy if nobody waited.
    pub fn offered(&self) -> f64 {
        match self {
            Self::Laws(queue) => queue.offered(),
            Self::Log(replay) => replay.offered(),
        }
    }
}

impl Fleet {
    /// Whether its replicas never change, and serve each request once in its own service time.
    pub fn is_static(&self) -> bool {
        self.autoscaler.is_none() && self.client.is_none() && self.batching.is_none()
    }

    /// Whether it is one queue with so many servers, and no more.
    pub fn is_one_queue(&self) -> bool {
        self.is_static() && (self.balance == Balance::Shared || self.replicas == 1)
    }

    /// The most replicas that it may have.
    pub fn most_replicas(&self) -> usize {
        self.autoscaler.as_ref().map_or(self.replicas, |it| it.outline().most)
    }

    /// The fleet in a line.
    pub fn describe(&self, timed: bool) -> String {
        let work = self.batching.as_ref().map(Batching::describe_tokens);

        let mut parts = match (&self.front, self.has_replicas) {
            (Front::Laws(queue), false) => vec![queue.describe(timed)],
            (Front::Log(replay), false) => vec![replay.describe(timed)],
            (Front::Laws(queue), true) => {
                [self.describe_replicas(timed), queue.describe_traffic(work, timed)].concat()
            }
            (Front::Log(replay), true) => {
                [self.describe_replicas(timed), replay.describe_traffic(work, timed)].concat()
            }
        };

        parts.extend(self.client.iter().flat_map(|client| describe_client(client, timed)));
        parts.join(", ")
    }

    /// The same where the traffic has words of its own, as a forecast does.
    pub fn describe_around(&self, traffic: &str, timed: bool) -> String {
        let mut parts = match &self.front {
            Front::Laws(queue) if !self.has_replicas => queue.describe_size(),
            Front::Laws(_) | Front::Log(_) => self.describe_replicas(timed),
        };

        parts.push(traffic.into());
        parts.extend(self.batching.as_ref().map(Batching::describe_tokens));
        parts.extend(self.client.iter().flat_map(|client| describe_client(client, timed)));
        parts.join(", ")
    }

    fn describe_replicas(&self, timed: bool) -> Vec<String> {
        let slots = counted(self.slots, "slot");
        let mut parts = vec![match &self.autoscaler {
            Some(it) => {
                format!("{} replicas of {slots} {}", it.describe_range(), it.describe(timed))
            }
            None => format!("{} of {slots}", counted(self.replicas, "replica")),
        }];

        parts.extend(self.batching.iter().flat_map(|it| it.describe_server(timed)));

        let startup = self.startup.as_ref().filter(|_| self.autoscaler.is_some());
        parts.extend(startup.map(|law| format!("start-up {}", time_text(law.mean(), timed))));

        parts.push(match self.balance {
            Balance::Shared => "one queue".into(),
            other => format!("a queue each by {}", BALANCES.name_of(&other).unwrap_or_default()),
        });
        parts.extend(self.room.map(|Room { per_slot, fixed }| match per_slot {
            0.0 => format!("room for {fixed}"),
            1.0 => format!("{} to wait", counted(fixed, "place")),
            _ if fixed == 0 => format!("room for {per_slot} times the slots"),
            _ => format!("room for {per_slot} times the slots and {fixed} more"),
        }));
        parts
    }
}

fn describe_client(client: &Client, timed: bool) -> Vec<String> {
    let mut parts = Vec::new();

    if client.timeout.is_finite() {
        parts.push(format!("timeout {}", time_text(client.timeout, timed)));
    }
    parts.push(counted(client.attempts as usize, "attempt"));

    if client.backoff > 0.0 {
        let jitter = if client.jitter > 0.0 { " with jitter" } else { "" };
        parts.push(format!("backoff {}{jitter}", time_text(client.backoff, timed)));
    }
    parts.extend(client.budget.map(|share| format!("retry budget {}", percent(share, 3))));
    parts.extend(client.cancels.then(|| "late work is cancelled".into()));
    parts
}
