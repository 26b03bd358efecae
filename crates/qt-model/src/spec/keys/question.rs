//! The keys that say what to ask, and how to answer.

use super::key::Syntax::{Choice, Count, Quantity, Switch, Texts};
use super::key::{Key, Rivalry, key, keys};
use crate::vocabulary::method::{ENGINES, METHODS};
use crate::vocabulary::rules::{HOLDS, PERIODS};
use crate::vocabulary::vary::VARIABLES;

pub(crate) mod solver {
    use super::*;

    keys! {
        METHOD = key("method", Choice(&METHODS), "The method; auto takes the best that applies.");
        ORDER = key("order", Count, "The order of the closure.");
        TOLERANCE = key("tolerance", Quantity, "The relative error to reach.");
    }
}

pub(crate) mod simulation {
    use super::*;

    keys! {
        REPLICATIONS = key("replications", Count, "Independent runs.");
        CUSTOMERS = key("customers", Quantity, "Customers in each run, after the warm-up.")
            .rival(Rivalry::Length);
        PRECISION =
            key("precision", Quantity, "The relative half-width to reach, in place of `customers`.")
                .rival(Rivalry::Length);
        WARMUP = key("warmup", Quantity, "Customers to discard first; by default it is detected.");
        SEED = key("seed", Count, "The seed of all random numbers.");
        ENGINE = key("engine", Choice(&ENGINES), "The engine; auto takes the fastest that is able.");
    }
}

pub(crate) mod size {
    use super::*;

    keys! {
        VARY = key("vary", Choice(&VARIABLES), "What to find.");
        SHRINKAGE = key(
            "shrinkage",
            Quantity,
            "The share of paid time that staff are not available, such as \"30%\".",
        );
        WINDOW =
            key("window", Quantity, "With a log: find the servers for each interval of this length.");
        PERIOD = key("period", Choice(&PERIODS), "What `window` folds a long log into.");
        HOLD = key("hold", Choice(&HOLDS), "Over what a forecast's targets must hold.");
        TARGETS = key("targets", Texts, "Bounds such as \"p_wait <= 5%\", or \"80/20\" for 80% within 20 s.");
        SPLIT = key(
            "split",
            Quantity,
            "`qt tune` holds a log out from here on: a share of its time, such as \"70%\", or a time, such as \"5d\".",
        );
    }
}

pub(crate) mod output {
    use super::*;

    keys! {
        METRICS = key("metrics", Texts, "The metrics to compute.");
        SHAPE_RANGE = key(
            "shape_range",
            Switch,
            "Whether to show how the answer moves with the skewness that two moments leave open.",
        );
        COSTS = key(
            "costs",
            Switch,
            "Whether to set a fixed fleet and hindsight beside an autoscaler; by default, where that is quick.",
        );
        LEVELS = key("levels", Switch, "Whether to give the law of the number present.");
    }
}
