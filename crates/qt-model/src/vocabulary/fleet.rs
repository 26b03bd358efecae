//! The words of a fleet.

use qt_des::fleet::Balance;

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
    OnDemand,
}

pub(crate) const KINDS: Names<Kind> = Names { rows: &[name("on-demand", Kind::OnDemand)] };
