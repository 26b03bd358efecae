//! The keys of `[time]`.

use super::key::Syntax::{Count, Quantity};
use super::key::{Key, key, keys};

keys! {
    UNTIL = key("until", Quantity, "Follow the queue from time 0 to this time, such as \"8h\" or \"17:30\".");
    EVERY = key("every", Quantity, "The length of each row of the series; by default a round one.");
    AT = key("at", Quantity, "Give the figures of this instant, and of one who arrives then.");
    START_WITH = key("start_with", Count, "The number present at time 0, those in service included.");
    VOLUME_CV = key("volume_cv", Quantity, "The cv of one gamma factor on the whole span's volume, from 0 to 1.");
}
