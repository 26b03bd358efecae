//! The keys of `[batching]` and `[tokens]`.

use super::key::Syntax::{Count, Quantity, TimeOrLaw};
use super::key::{Key, key, keys};

keys! {
    SLOTS = key("slots", Count, "The most requests in one step; 128 by default.");
    BUDGET = key("budget", Count, "The most tokens in one step; 2048 by default.");
    MEMORY = key("memory", Quantity, "The most tokens of context that a replica holds; no limit by default.");
    STEP = key("step", Quantity, "The time that any step takes.");
    PER_TOKEN = key("per_token", Quantity, "What each of its tokens adds to that.");
    PER_CONTEXT = key("per_context", Quantity, "What each token of its requests' context adds.");
}

/// `[tokens]`
pub(crate) mod tokens {
    use super::*;

    keys! {
        INPUT = key("input", TimeOrLaw, "The tokens of each prompt, or a table with their law.");
        OUTPUT = key("output", TimeOrLaw, "The tokens of each answer, or a table with their law.");
    }
}
