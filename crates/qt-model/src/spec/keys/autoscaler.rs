//! The keys of `[autoscaler]`.

use super::key::Syntax::{Choice, Count, Quantity, Switch};
use super::key::{Key, key, keys};
use crate::vocabulary::fleet::KINDS;

keys! {
    KIND = key("kind", Choice(&KINDS), "Which autoscaler it is.");
    MIN = key("min", Count, "The fewest replicas.");
    MAX = key("max", Count, "The most replicas.");
    KEEP_ALIVE = key("keep_alive", Quantity, "On demand: an idle replica stops after this; 10 min by default.");
    SPARE = key("spare", Count, "On demand: the warm pool, of replicas beyond those in use.");
    RESERVE = key(
        "reserve",
        Switch,
        "On demand: whether a request waits for the replica that it starts, even if another comes free; true by default.",
    );
}
