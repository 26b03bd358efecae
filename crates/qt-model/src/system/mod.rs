//! One complete thing to solve. It has no holes, and knows no file and no target.

pub(crate) mod autoscaler;
pub(crate) mod batching;
pub(crate) mod fleet;
pub(crate) mod fragment;
pub(crate) mod network;
pub(crate) mod process;
pub(crate) mod queue;
pub(crate) mod rules;
pub(crate) mod span;
pub(crate) mod workload;

use self::fleet::Fleet;
use self::network::Network;
use self::queue::{Queue, Replay};
use self::rules::Servers;

#[derive(Debug, Clone)]
pub(crate) enum System {
    /// A queue whose traffic follows laws.
    Queue(Box<Queue>),
    /// A queue whose traffic was recorded.
    Replay(Box<Replay>),
    Network(Network),
    /// Replicas or clients, around either kind of queue.
    Fleet(Box<Fleet>),
}

impl System {
    /// Gives a single queue other servers. A schedule's time 0 is then that of the run, also in a replay.
    pub fn set_servers(&mut self, servers: Servers) {
        match self {
            Self::Queue(queue) => queue.servers = servers,
            Self::Replay(replay) => replay.servers = servers,
            Self::Network(_) | Self::Fleet(_) => (),
        }
    }

    /// The system in a line.
    pub fn describe(&self, timed: bool) -> String {
        match self {
            Self::Queue(queue) => queue.describe(timed),
            Self::Replay(replay) => replay.describe(timed),
            Self::Network(network) => network.describe(timed),
            Self::Fleet(fleet) => fleet.describe(timed),
        }
    }
}
