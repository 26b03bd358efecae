//! What is said of a language-model server, and of its fit.

use derive_more::Display;
use qt_des::fleet::batching::fit::Change;

use crate::answer::measured_run::Replayed;
use crate::units::text::{counted, grouped, percent, time_text};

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

    #[display("[batching] gives the times, so [service] is left aside")]
    ServiceUnused,

    #[display("the forecast gives the traffic, so {key} is left aside")]
    ForecastReplaces { key: String },

    #[display(
        "by its columns the log is a language model's run; --duration-column alone fits plain servers to it"
    )]
    TakenForARun,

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

    #[display("the run fits best with {slots} slots; --set batching.slots=N gives the true number")]
    LearntSlots { slots: usize },

    #[display(
        "the run shows no limit of memory, but longer requests may meet one; --set batching.memory=N gives it"
    )]
    NoMemoryShown,

    #[display("the fit takes the measurements of {} rows from the first that has any, and no later ones", grouped(*rows as u64))]
    LongRun { rows: usize },

    #[display(
        "in one run the three costs partly stand in for each other, so trust them most at loads like its own"
    )]
    OfThisLoad,
}

#[derive(Debug, Clone, Display)]
pub(crate) enum BatchingWarning {
    #[display("fleet.slots = {of_fleet} is left aside: a replica has the {own} of batching.slots")]
    TwoSlots { of_fleet: usize, own: usize },

    #[display(
        "by the laws of [tokens], {} of the requests would not fit in batching.memory; they were cut short to fit",
        percent(*share, 2)
    )]
    CutToMemory { share: f64 },

    #[display(
        "in {}, the first at line {line}, the ttft or the latency is missing, or they are out of order; \
         such a row only adds load",
        counted(*rows, "row")
    )]
    HalfMeasured { rows: usize, line: u64 },

    #[display("only {rows} rows were measured, so the costs are rough")]
    FewMeasured { rows: usize },

    #[display(
        "the run fits far better with a limit of memory, so the model has one of {} tokens; \
         --set batching.memory=N gives the true size of the server's KV cache",
        grouped(*tokens)
    )]
    LearntMemory { tokens: u64 },

    #[display(
        "the run fits far better if like traffic went on after its {rows} rows, so that was assumed; \
         for a surer fit keep the later rows in the log, with or without their measurements"
    )]
    WentOn { rows: usize },

    #[display(
        "the fit is poor: one request is typically {} off{}; {}",
        percent(*misfit, 2), and_worst(worst.as_ref()), what_to_try(*advice, *overhead)
    )]
    PoorFit { misfit: f64, worst: Option<Replayed>, advice: Option<Change>, overhead: Option<f64> },
}

fn and_worst(worst: Option<&Replayed>) -> String {
    let Some(Replayed { metric, measured, replayed }) = worst else { return String::new() };

    format!(
        ", and {metric} is {} where {} was measured",
        time_text(*replayed, true),
        time_text(*measured, true)
    )
}

fn what_to_try(advice: Option<Change>, overhead: Option<f64>) -> String {
    let setting = advice.and_then(|change| match change {
        Change::Slots(slots) => Some(format!("slots={slots}")),
        Change::Budget(tokens) => Some(format!("budget={tokens}")),
        Change::Memory(tokens) => Some(format!("memory={tokens}")),
        Change::WentOn(_) => None,
    });
    let better = setting.map(|it| format!("try --set batching.{it}, which fits clearly better"));

    let outside = overhead.map(|time| {
        format!(
            "most ttfts are about {} longer than their replay, which may be an overhead outside the steps \
             (the network, a proxy, tokenising): the model leaves that out, so take it off a target for ttft",
            time_text(time, true)
        )
    });

    match (outside, better) {
        (Some(outside), Some(better)) => format!("{outside}; or else {better}"),
        (Some(only), None) | (None, Some(only)) => only,

        (None, None) => {
            "check batching.slots, budget and memory against the server's settings (add up those of \
             data-parallel engines), the units of the times, that the log has all of one server's traffic, \
             and that its times hold no overhead outside the steps"
                .into()
        }
    }
}
