//! All that is said of the results of vLLM's benchmark.

use crate::Error;

pub(super) const TAKEN: &str =
    "each request of the benchmark is a line, with the times that its client measured";

/// Why the results cannot be read, and the fix.
#[derive(Debug, thiserror::Error)]
pub(super) enum BenchRefusal {
    #[error(
        "these results of vLLM's benchmark do not list the tokens and times of its requests; \
         run `vllm bench serve` with --save-result --save-detailed"
    )]
    NotDetailed,

    #[error(
        "the file has more than one run of vLLM's benchmark, as --append-result writes; \
         give one of its lines, as `tail -n 1` does"
    )]
    SeveralRuns,

    #[error("{list} has {length} entries, but input_lens has {requests}; save the results again")]
    Uneven { list: &'static str, length: usize, requests: usize },

    #[error(
        "these results of vLLM's benchmark have neither start_times nor a request_rate above 0; \
         run it with a later vLLM"
    )]
    NoTimes,
}

#[doc(hidden)]
impl From<BenchRefusal> for Error {
    #[cold]
    fn from(refusal: BenchRefusal) -> Self {
        Self::Invalid(refusal.to_string())
    }
}

#[derive(Debug, thiserror::Error)]
pub(super) enum BenchFinding {
    #[error(
        "{requests} of the benchmark's requests failed and were left out, \
         with any work that the server did for them"
    )]
    Failed { requests: usize },

    #[error("the results have no start_times; at a request_rate of inf, all were sent at once")]
    AllAtOnce,

    #[error(
        "the results have no start_times; with a max_concurrency of {clients}, \
         each request was taken to be sent as an earlier one ended"
    )]
    InTurn { clients: usize },

    #[error(
        "the results have no start_times, so the requests were spaced evenly at their request_rate of \
         {rate}/s, which hides their bursts; a later vLLM writes the times, and --request-rate inf needs none"
    )]
    EvenlySpaced { rate: f64 },
}

impl BenchFinding {
    pub fn is_doubt(&self) -> bool {
        matches!(self, Self::Failed { .. } | Self::EvenlySpaced { .. })
    }
}
