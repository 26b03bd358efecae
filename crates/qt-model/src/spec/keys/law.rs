//! The keys of a law, and its families.

use qt_dist::Law;

use super::key::Role::{self, Arrivals, Patience, Service, Stream};
use super::key::Syntax::{self, Count, CountOr, List, Matrix, Open, Quantity, Table, Text};
use super::key::{Key, Rivalry, key, keys};
use crate::vocabulary::names::{Name, Names, name};

/// The tables whose times may depend on each other.
const CORRELATED: &[Role] = &[Arrivals, Stream];

keys! {
    SCHEDULE = key("schedule", Table(factors::KEYS), "For arrivals: how the rate follows the clock.")
        .only_for(&[Arrivals]);
    FAMILY = key("law", Syntax::Family, "The family. Without it, the moments given choose one.");
    MEAN = key("mean", Quantity, "The mean time.").rival(Rivalry::Mean);
    RATE = key("rate", Quantity, "One over the mean.").rival(Rivalry::Mean);
    LOAD = key("load", Quantity, "For arrivals: the offered load on each server.")
        .rival(Rivalry::Mean)
        .only_for(&[Arrivals]);
    CV = key("cv", Quantity, "The standard deviation over the mean.");
    PERCENTILES = key("percentiles", Open, "Times by their percentile, such as { p50 = \"80ms\", p99 = \"900ms\" }.");
    BOUNDS = key("bounds", List, "The upper bound of each bucket of a histogram; the last may be \"inf\".");
    COUNTS = key("counts", List, "The times at or below each bound: cumulative, as in Prometheus.");
    HISTOGRAM = key("histogram", Text, "A file of a latency histogram from Prometheus or Grafana, relative to this file.")
        .only_for(&[Service]);
    SKEWNESS = key("skewness", Quantity, "The third standardised moment.");
    PHASES = key("phases", Count, "The phases of an Erlang law, or of a three-moment fit.");
    START = key("start", List, "The chance of starting in each phase.");
    GENERATOR = key("generator", Matrix, "The rates between phases; each row sums to 0 or less.");
    D0 = key("d0", Matrix, "A MAP's rates with no arrival.").only_for(CORRELATED);
    D1 = key("d1", Matrix, "A MAP's rates with an arrival.").only_for(CORRELATED);
    RATES = key("rates", List, "The rate of each phase.");
    PROBABILITIES = key("probabilities", List, "The chance of each rate or value.");
    CONTINUE = key("continue", List, "The chance of going on after each phase but the last.");
    VALUES = key("values", List, "The times that a discrete law takes.");
    MIN = key("min", Quantity, "The least time of a uniform, triangular or truncated normal law.");
    MAX = key("max", Quantity, "The greatest time of such a law.");
    MODE = key("mode", Quantity, "The likeliest time of a triangular law.");
    SD = key("sd", Quantity, "Of a normal law before its cut; the `mean` is then that before the cut too.");
    UNIT = key("unit", Text, "The unit of time of this law's plain numbers, such as \"s\".");
    SPEED = key("speed", Table(speed::KEYS), "How the clock's speed follows the number present.")
        .only_for(&[Arrivals, Service]);
    BATCH = key("batch", CountOr(batch::KEYS), "How many come at each arrival, or a discrete law of that.")
        .only_for(&[Arrivals]);
    BALK = key("balk", Quantity, "Of those who would have to wait, the share who leave at once.")
        .only_for(&[Patience]);
}

/// The keys that say how a queue runs its clock, and nothing of the law.
pub(crate) const OF_THE_CLOCK: [Key; 2] = [SPEED, SCHEDULE];

/// The keys that say how a queue's customers come and go, and nothing of the law.
pub(crate) const OF_THE_CUSTOMERS: [Key; 2] = [BATCH, BALK];

/// Whether a key that stands in a law's table is a rule of the queue.
pub(crate) fn is_a_rule(name: &str) -> bool {
    OF_THE_CLOCK.iter().chain(&OF_THE_CUSTOMERS).any(|key| key.name == name)
}

/// `arrivals.batch`
pub(crate) mod batch {
    use super::*;

    keys! {
        FAMILY = key("law", Text, "\"discrete\", which may be left out.");
        VALUES = key("values", List, "The sizes that a batch may have.");
        PROBABILITIES = key("probabilities", List, "The chance of each size.");
    }
}

/// `arrivals.schedule`
pub(crate) mod factors {
    use super::*;

    keys! {
        LENGTH = key("length", List, "The length of every step, or of each. The schedule repeats.");
        FACTOR = key("factor", List, "The factor on the arrival rate in each step.");
        START = key(
            "start",
            Quantity,
            "When the first step begins, such as \"07:00\". Time 0 is the midnight before a log.",
        );
    }
}

/// `arrivals.speed` and `service.speed`
pub(crate) mod speed {
    use super::*;

    keys! {
        AT = key("at", List, "Numbers present, rising.");
        FACTOR = key("factor", List, "The speed at each: linear between, flat outside.");
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Family {
    Exponential,
    Deterministic,
    Erlang,
    Hyperexponential,
    Coxian,
    PhaseType,
    Map,
    Lognormal,
    Gamma,
    Weibull,
    Pareto,
    Lomax,
    Uniform,
    Discrete,
    Triangular,
    Normal,
    Histogram,
}

pub(crate) const FAMILIES: Names<Family> = Names {
    rows: &[
        name("exponential", Family::Exponential),
        name("deterministic", Family::Deterministic),
        name("erlang", Family::Erlang),
        name("hyperexponential", Family::Hyperexponential),
        name("coxian", Family::Coxian),
        name("phase-type", Family::PhaseType),
        name("map", Family::Map),
        name("lognormal", Family::Lognormal),
        name("gamma", Family::Gamma),
        name("weibull", Family::Weibull),
        name("pareto", Family::Pareto),
        name("lomax", Family::Lomax),
        name("uniform", Family::Uniform),
        name("discrete", Family::Discrete),
        name("triangular", Family::Triangular),
        Name { name: "truncated-normal", aliases: &["normal"], value: Family::Normal },
        name("histogram", Family::Histogram),
    ],
};

/// The keys that describe a law.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Parameters {
    /// These give its shape, and a mean gives its scale.
    BesideMean(&'static [Key]),
    /// These give its mean too.
    InFull(&'static [Key]),
}

impl Parameters {
    pub fn keys(self) -> &'static [Key] {
        match self {
            Self::BesideMean(keys) | Self::InFull(keys) => keys,
        }
    }
}

/// Makes a law of a mean and a cv.
pub(crate) type ByCv = fn(f64, f64) -> Result<Law, qt_dist::Error>;

/// The keys of a normal law before its cut, beside its mean.
pub(crate) const BEFORE_THE_CUT: [Key; 3] = [SD, MIN, MAX];

impl Family {
    pub fn parameters(self) -> Parameters {
        use Parameters::{BesideMean, InFull};

        match self {
            Self::Exponential | Self::Deterministic => BesideMean(&[]),
            Self::Erlang => BesideMean(&[PHASES]),
            Self::Lognormal
            | Self::Gamma
            | Self::Weibull
            | Self::Pareto
            | Self::Lomax
            | Self::Normal => BesideMean(&[CV]),
            Self::Hyperexponential => InFull(&[RATES, PROBABILITIES]),
            Self::Coxian => InFull(&[RATES, CONTINUE]),
            Self::PhaseType => InFull(&[START, GENERATOR]),
            Self::Map => InFull(&[D0, D1]),
            Self::Uniform => InFull(&[MIN, MAX]),
            Self::Discrete => InFull(&[VALUES, PROBABILITIES]),
            Self::Triangular => InFull(&[MIN, MODE, MAX]),
            Self::Histogram => InFull(&[BOUNDS, COUNTS]),
        }
    }

    /// How a mean and a cv give a law of the family, if they do.
    pub fn by_cv(self) -> Option<ByCv> {
        Some(match self {
            Self::Lognormal => Law::lognormal,
            Self::Gamma => Law::gamma,
            Self::Weibull => Law::weibull,
            Self::Pareto => Law::pareto,
            Self::Lomax => Law::lomax,
            Self::Uniform => Law::uniform_with_cv,
            Self::Triangular => Law::triangular_with_cv,
            Self::Normal => Law::truncated_normal_with_cv,
            _ => return None,
        })
    }

    pub fn takes_percentiles(self) -> bool {
        self.by_cv().is_some() || matches!(self.parameters(), Parameters::BesideMean(_))
    }

    pub fn name(self) -> &'static str {
        FAMILIES.name_of(&self).unwrap_or_default()
    }

    pub fn serves(self, role: Role) -> bool {
        self.parameters().keys().iter().all(|key| key.serves(role))
    }
}
