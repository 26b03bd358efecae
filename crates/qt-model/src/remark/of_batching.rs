//! What is said of a language-model server, and of its fit.

use derive_more::Display;

use crate::units::text::{counted, grouped, percent};

#[derive(Debug, Clone, Display)]
pub(crate) enum BatchingNote {
    #[display("a step is taken to have at most {slots} requests; batching.slots sets that")]
    UsualSlots { slots: usize },

    #[display("a step is taken to have at most {} tokens; batching.budget sets that", grouped(*budget))]
    UsualBudget { budget: u64 },

    #[display("batching.{key} is not given, and is taken to be 0")]
    NoCost { key: &'static str },

    #[display("the log gives the traffic, so [arrivals] and [tokens] are left aside")]
    LogReplacesLaws,

    #[display("the log gives the tokens, so [tokens] is left aside")]
    LogReplacesTokens,

    #[display("[tokens] gives the tokens, and the log only the times")]
    LogTokensUnused,

    #[display("the tokens of each request are those of a random row of the log")]
    Resampled,

    #[display(
        "a prompt or an answer of 0 tokens, as in {}, is taken to have 1; --where leaves such rows out",
        counted(*rows, "row")
    )]
    NoTokens { rows: usize },
}

#[derive(Debug, Clone, Display)]
pub(crate) enum BatchingWarning {
    #[display(
        "by the laws of [tokens], {} of the requests would not fit in batching.memory; they were cut short to fit",
        percent(*share, 2)
    )]
    CutToMemory { share: f64 },
}
