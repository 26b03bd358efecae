//! What can be wrong with a network.

use miette::Diagnostic;

use crate::units::text::{MOST_DIGITS, rounded};
use crate::vocabulary::names::Suggestion;

#[derive(Debug, Clone, thiserror::Error, Diagnostic)]
pub(crate) enum NetworkProblem {
    #[error("a network needs its [[station]] tables")]
    NoStations,

    #[error("[{table}] is for a single queue, and [[station]] makes a network")]
    #[diagnostic(help(
        "use --set with station.NAME.servers, network.population and the like instead"
    ))]
    TableOfAQueue { table: String },

    #[error("{key} and `visits` contradict each other")]
    #[diagnostic(help("give visits everywhere, with the rate in [arrivals], or routes"))]
    VisitsAndRoutes { key: String },

    #[error("a network is closed, with a population, or open, with arrivals")]
    #[diagnostic(help("remove one"))]
    ClosedAndOpen,

    #[error("the network has no jobs")]
    #[diagnostic(help("give arrivals, or a population under [network]"))]
    NoJobs,

    #[error("{key} names no station")]
    #[diagnostic(help("{suggestion}"))]
    UnknownStation { key: String, suggestion: Suggestion },

    #[error("{key} sums to {}, but must sum to at most 1", rounded(*.total, MOST_DIGITS))]
    #[diagnostic(help("the rest leaves"))]
    RoutesAboveOne { key: String, total: f64 },
}
