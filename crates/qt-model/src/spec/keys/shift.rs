//! The keys of `[[shift]]`.

use super::key::Syntax::{Count, ListOr, Quantity, Tables, Text};
use super::key::{Key, key, keys};
use super::queue::class;

keys! {
    NAME = class::NAME;
    LENGTH = key("length", Quantity, "How long it lasts, with its breaks; it may pass midnight.");
    STARTS = key("starts", ListOr(range::KEYS), "The times of day at which it may start, such as \"06:00\".");
    BREAKS = key("breaks", Tables(pause::KEYS), "When its people are not at work.");
    COST = key("cost", Quantity, "Of one person for one shift; by default its hours.");
    MOST = key("most", Count, "The most people who may start it on one day.");
    DAYS = key("days", Text, "The weekdays on which it may start, such as \"mon-fri\".");
}

/// `shift.breaks`
pub(crate) mod pause {
    use super::*;

    keys! {
        AFTER = key("after", ListOr(range::KEYS), "How long after the start; of several, qt chooses for each person.");
        LENGTH = key("length", Quantity, "How long the break lasts.");
    }
}

/// `shift.starts` and `shift.breaks.after`
pub(crate) mod range {
    use super::*;

    keys! {
        FROM = key("from", Quantity, "The first.");
        TO = key("to", Quantity, "The last.");
        STEP = key("step", Quantity, "The time from one to the next.");
    }
}
