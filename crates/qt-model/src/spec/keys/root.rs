//! The keys at the top of the file.

use super::key::Syntax::{Count, Law, Open, Table, Tables, Text};
use super::key::{Key, Role, key, keys};
use super::{autoscaler, batching, fleet, log, network, question, queue, shift, time};

keys! {
    SCHEMA = key("schema", Count, "The version of this format: 1.");
    TITLE = key("title", Text, "A name for the model.");
    QUEUE = key("queue", Table(queue::KEYS), "The servers and their queue.");
    ARRIVALS = key("arrivals", Law(Role::Arrivals), "The law of the gap between arrivals.");
    SERVICE = key("service", Law(Role::Service), "The law of the service time.");
    PATIENCE = key("patience", Law(Role::Patience), "How long a customer waits before leaving.");
    LOG = key("log", Table(log::KEYS), "A request log, in place of [arrivals] and [service].");
    FORECAST = key(
        "forecast",
        Table(log::forecast::KEYS),
        "Volumes and handling times by interval.",
    );
    CLASS = key(
        "class",
        Tables(queue::class::KEYS),
        "Classes, from the highest priority down, in place of [arrivals] and [service].",
    );
    STATION = key(
        "station",
        Tables(network::station::KEYS),
        "The stations of a network, in place of [queue].",
    );
    NETWORK = key("network", Table(network::KEYS), "A closed network's users.");
    BIRTH_DEATH = key(
        "birth_death",
        Table(queue::birth_death::KEYS),
        "A queue given by its own rates, in place of the others.",
    );
    FLEET = key("fleet", Table(fleet::KEYS), "Replicas, in place of `queue.servers`.");
    AUTOSCALER = key("autoscaler", Table(autoscaler::KEYS), "What starts and stops the replicas.");
    CLIENT = key("client", Table(fleet::client::KEYS), "Timeouts and retries.");
    BATCHING = key(
        "batching",
        Table(batching::KEYS),
        "Each replica is a language-model server; in place of [service].",
    );
    TOKENS = key(
        "tokens",
        Table(batching::tokens::KEYS),
        "The lengths of a language model's requests, where no log gives them.",
    );
    TIME = key("time", Table(time::KEYS), "The span of time to follow, in place of the long run.");
    SOLVER = key("solver", Table(question::solver::KEYS), "The choice of method.");
    SIMULATION = key("simulation", Table(question::simulation::KEYS), "The settings of the simulator.");
    SIZE = key("size", Table(question::size::KEYS), "The question for `qt size` and `qt tune`.");
    SHIFT = key("shift", Tables(shift::KEYS), "The shifts that may cover a schedule.");
    OUTPUT = key("output", Table(question::output::KEYS), "What to compute.");
    SWEEP = key(
        "sweep",
        Open,
        "Keys with lists of values, or {from, to, step}: every combination is answered.",
    );
    TUNE = key(
        "tune",
        Open,
        "What `qt tune` may change, written as a sweep: keys of the fleet, its autoscaler, its clients or its batching.",
    );
}

/// The tables that name a file by their `path`.
pub(crate) const DATA: [Key; 2] = [LOG, FORECAST];

/// The tables that give lists of values to other keys.
pub(crate) const GRIDS: [Key; 2] = [SWEEP, TUNE];
