//! What can be wrong with a language-model server, or with its requests.

use miette::Diagnostic;

use crate::units::text::{counted, grouped, rate_text, rounded, time_text};

#[derive(Debug, Clone, thiserror::Error, Diagnostic)]
pub(crate) enum BatchingProblem {
    #[error("{key} does not go with [batching], where a request's time follows from its tokens")]
    #[diagnostic(help("remove one of them"))]
    Beside { key: String },

    #[error(
        "a forecast's handling times do not go with [batching], where times follow from tokens"
    )]
    #[diagnostic(help("remove that column, or [batching]"))]
    HandlingTimes,

    #[error("{key} is for a language-model server, and the model has no [batching]")]
    #[diagnostic(help(
        "add that table, which `qt fit` writes from a measured run; `qt example model-server` shows one"
    ))]
    WithoutBatching { key: String },

    #[error("the time of a step is missing, or 0")]
    #[diagnostic(help(
        "give batching.step, per_token and per_context; `qt fit` learns them from a measured run"
    ))]
    NoCosts,

    #[error("the tokens of the requests are missing")]
    #[diagnostic(help("give a log of them (--log), or tokens.input and tokens.output"))]
    NoTokens,

    #[error("a log that a program has read has no tokens")]
    #[diagnostic(help("give its path in its place"))]
    UnreadTokens,

    #[error(
        "the request at line {line} has {} tokens in its prompt and {} in its answer, but batching.memory holds {}{}",
        grouped((*.input).into()), grouped((*.output).into()), grouped(*.memory), and_others(*.others)
    )]
    #[diagnostic(help(
        "give a memory of {} or more, or leave such rows out with --where", grouped(*largest)
    ))]
    RowTooLarge { line: u64, input: u32, output: u32, memory: u64, others: usize, largest: u64 },

    #[error(
        "the mean request has {} tokens in its prompt and {} in its answer, but batching.memory holds {}",
        rounded(*.input, 7), rounded(*.output, 7), grouped(*.memory)
    )]
    #[diagnostic(help("give more memory, or fewer tokens"))]
    MeanTooLarge { input: f64, output: f64, memory: u64 },

    #[error(
        "no steady state: requests come at {}, and a replica answers at most {} of them, so {} cannot keep up",
        rate_text(*.rate, *.timed), rate_text(*.most_each, *.timed), counted(*.replicas, "replica")
    )]
    #[diagnostic(help(
        "take {} or more, or give --until TIME to watch the backlog grow",
        counted((*rate / *most_each) as usize + 1, "replica")
    ))]
    Overloaded { rate: f64, most_each: f64, replicas: usize, timed: bool },

    #[error(
        "the ttft exceeds the latency in {}: at line {line} it is {}, and the latency {}",
        counted(*.rows, "row"), time_text(*.ttft, true), time_text(*.latency, true)
    )]
    #[diagnostic(help(
        "if their units differ, put each in its column's name, as in ttft_ms and latency_s; \
         --ttft-column and --duration-column name other columns"
    ))]
    TtftPastLatency { rows: usize, line: u64, ttft: f64, latency: f64 },

    #[error(
        "a fit needs {least} rows that have both a ttft above 0 and a latency, and the log has {rows}"
    )]
    #[diagnostic(help("measure more requests, best under a load that rises until some wait"))]
    FewMeasured { rows: usize, least: usize },

    #[error("a run's times were measured at its own speed, so it cannot be fitted at another")]
    #[diagnostic(help(
        "remove log.scale (--scale) here, and give it to `qt size` or `qt simulate`"
    ))]
    ScaledRun,
}

fn and_others(count: usize) -> String {
    match count {
        0 => String::new(),
        1 => "; 1 later request is too large as well".into(),
        _ => format!("; {} later requests are too large as well", grouped(count as u64)),
    }
}
