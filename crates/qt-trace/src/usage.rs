//! What a log of a language model says of a request, and the usual names of its columns.

use crate::cell::{header_unit, words};

/// The tokens of one row, and what was measured of it.
#[doc(hidden)]
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Usage {
    /// The line of its file, from 1; in a benchmark's results, the number of the request.
    pub line: u64,
    pub input: u32,
    pub output: u32,
    /// Seconds from its arrival to its first token.
    pub ttft: Option<f64>,
    /// Seconds from its arrival to its last token.
    pub latency: Option<f64>,
}

/// Whether a log is read for its tokens.
#[doc(hidden)]
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum TokenUse {
    #[default]
    Unread,
    /// It must have them.
    Counts,
    /// It must have measured times too.
    Measured,
    /// As `Measured` if it has all those columns, and else as `Unread`.
    IfMeasured,
}

/// One of the columns of a [`Usage`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Part {
    Input,
    Output,
    Ttft,
    Latency,
}

const INPUTS: [&str; 6] = ["input", "prompt", "context", "request", "prefill", "in"];
const OUTPUTS: [&str; 7] =
    ["output", "completion", "generated", "generation", "response", "decode", "out"];

const TOKENS: [&str; 3] = ["tokens", "token", "toks"];
const LENGTHS: [&str; 3] = ["length", "len", "lens"];

/// Words that change nothing. Any other does, as in `cached_input_tokens` and `max_output_tokens`.
const FILLERS: [&str; 9] = ["num", "number", "n", "of", "count", "total", "usage", "gen", "ai"];

/// Whole names, without their units and the marks between their words. Digits are such marks.
#[rustfmt::skip]
const TTFTS: [&str; 6] = [
    "ttft", "timetofirsttoken", "firsttokenlatency", "firsttokentime", "firsttoken", "ttftlatency",
];
#[rustfmt::skip]
const LATENCIES: [&str; 14] = [
    "latency", "ee", "eel", "eelatency", "eetime", "endtoendlatency", "requestlatency",
    "requesteetime", "totallatency", "totaltime", "responsetime", "requesttime", "duration", "elapsed",
];

impl Part {
    pub const ALL: [Self; 4] = [Self::Input, Self::Output, Self::Ttft, Self::Latency];

    /// Whether that is a usual name for it. Of a key such as `usage.prompt_tokens`, the last part counts.
    pub fn is_called(self, name: &str) -> bool {
        let name = name.rsplit('.').next().unwrap_or(name);

        match self {
            Self::Input => {
                name.eq_ignore_ascii_case("isl")
                    || name.eq_ignore_ascii_case("prompt_eval_count")
                    || counts_tokens(name, &INPUTS)
            }
            Self::Output => {
                name.eq_ignore_ascii_case("osl")
                    || name.eq_ignore_ascii_case("eval_count")
                    || counts_tokens(name, &OUTPUTS)
            }
            Self::Ttft => TTFTS.contains(&without_unit(name).as_str()),
            Self::Latency => LATENCIES.contains(&without_unit(name).as_str()),
        }
    }
}

fn counts_tokens(name: &str, sides: &[&str]) -> bool {
    let mut words = words(name);
    words.retain(|word| !FILLERS.contains(&word.as_str()));

    // A `request_length` is of bytes, in the logs of web servers.
    let is_pair = |side: &str, what: &str| {
        let may_be_bytes = matches!(side, "request" | "response");
        sides.contains(&side)
            && (TOKENS.contains(&what) || LENGTHS.contains(&what) && !may_be_bytes)
    };

    match &words[..] {
        [one, other] => is_pair(one, other) || is_pair(other, one),
        [glued] => sides.iter().any(|side| glued.strip_prefix(side) == Some("tokens")),
        _ => false,
    }
}

fn without_unit(name: &str) -> String {
    let mut words = words(name);
    if header_unit(name).is_some() && words.len() > 1 {
        words.pop();
    }
    words.concat()
}
