//! What an answer says of a span of time, row by row.

use derive_more::Display;

use crate::error::Error;
use crate::units::text::time_text;

#[derive(Debug, Clone, Display)]
pub(crate) enum SeriesNote {
    #[display("Nobody arrives, since there is no arrival rate: only the backlog is served.")]
    NoArrivals,

    #[display("It is followed for {}; --until sets another end.", time_text(*until, *timed))]
    Horizon { until: f64, timed: bool },

    #[display(
        "It is followed for one round of its schedule, {}; --until sets another end.",
        time_text(*until, *timed)
    )]
    OneRound { until: f64, timed: bool },

    #[display("No solver stands beside it: {why}.")]
    NothingToCompare { why: Error },

    #[display("The targets hold {}.", if *at { "at that instant" } else { "over the whole span, and may be missed in some rows" })]
    SizedOver { at: bool },
}

#[derive(Debug, Clone, Display)]
pub(crate) enum SeriesWarning {}
