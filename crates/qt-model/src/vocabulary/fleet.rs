//! The words of a fleet.

use qt_des::fleet::Balance;
use qt_des::fleet::policy::{Select, Signal};

use super::names::{Name, Names, name};

pub(crate) const BALANCES: Names<Balance> = Names {
    rows: &[
        name("shared", Balance::Shared),
        name("round-robin", Balance::RoundRobin),
        name("random", Balance::Random),
        Name { name: "least-busy", aliases: &["least-conn", "jsq"], value: Balance::LeastBusy },
        Name { name: "two-choices", aliases: &["power-of-two", "p2c"], value: Balance::TwoChoices },
    ],
};

/// A kind of autoscaler.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Hpa,
    Keda,
    Knative,
    OnDemand,
}

pub(crate) const KINDS: Names<Kind> = Names {
    rows: &[
        Name { name: "hpa", aliases: &["horizontal-pod-autoscaler"], value: Kind::Hpa },
        Name { name: "keda", aliases: &["scaled-object"], value: Kind::Keda },
        Name { name: "knative", aliases: &["kpa"], value: Kind::Knative },
        name("on-demand", Kind::OnDemand),
    ],
};

pub(crate) const SIGNALS: Names<Signal> = Names {
    rows: &[
        Name { name: "busy", aliases: &["cpu"], value: Signal::Busy },
        Name { name: "present", aliases: &["concurrency"], value: Signal::Present },
        name("waiting", Signal::Waiting),
        Name { name: "rate", aliases: &["rps"], value: Signal::Rate },
    ],
};

pub(crate) const SELECTS: Names<Select> = Names {
    rows: &[name("max", Select::Max), name("min", Select::Min), name("disabled", Select::Disabled)],
};

impl Kind {
    pub fn name(self) -> &'static str {
        KINDS.name_of(&self).unwrap_or_default()
    }
}

/// What an autoscaler follows, in words.
pub(crate) fn signal_text(signal: Signal) -> &'static str {
    match signal {
        Signal::Busy => "the share of slots that are busy",
        Signal::Present => "the requests that wait or are in service",
        Signal::Waiting => "the requests that wait, without those in service",
        Signal::Rate => "the requests that come in a second",
    }
}
