//! The keys of `[fleet]` and `[client]`.

use super::key::Syntax::{Choice, Count, Quantity, Switch, TimeOrLaw};
use super::key::{Key, key, keys};
use crate::vocabulary::fleet::BALANCES;

keys! {
    REPLICAS = key("replicas", Count, "The number of replicas; with an autoscaler, at the start.");
    SLOTS = key("slots", Count, "The requests that one replica serves at once; 1 by default.");
    BALANCE = key("balance", Choice(&BALANCES), "One shared queue, or how a request finds a replica's own.");
    STARTUP = key("startup", TimeOrLaw, "How long a new replica takes to be ready, or a table with its law.");
}

/// `[client]`
pub(crate) mod client {
    use super::*;

    keys! {
        TIMEOUT = key("timeout", Quantity, "How long a client waits for the answer to one attempt.");
        ATTEMPTS = key("attempts", Count, "How often it sends a request, in all; 1 by default.");
        BACKOFF = key("backoff", Quantity, "Its pause before the first retry, which doubles with each.");
        JITTER = key("jitter", Quantity, "Each pause is cut by a random share, up to this; true is 100%.");
        BUDGET = key("budget", Quantity, "The most retries as a share of the requests, such as \"10%\".");
        CANCEL = key("cancel", Switch, "Whether the server drops an attempt whose client has left.");
    }
}
