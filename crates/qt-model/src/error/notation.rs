//! What can be wrong with the small notations: metrics, targets, shards and Kendall's.

use miette::Diagnostic;

use crate::vocabulary::names::Suggestion;

#[derive(Debug, Clone, thiserror::Error, Diagnostic)]
pub(crate) enum NotationProblem {
    #[error("the metric {name:?} is not known")]
    #[diagnostic(help("{suggestion}"))]
    UnknownMetric { name: String, suggestion: Suggestion },

    #[error("the metric {name:?} needs a percentile above 0 and below 100")]
    BadPercentile { name: String },

    #[error("the metric {name:?} needs a time of 0 or more, as in {function}(20s)")]
    BadTime { name: String, function: &'static str },

    #[error("the metric {name:?} needs a whole number, as in {function}(5)")]
    BadLevel { name: String, function: &'static str },

    #[error("the target {text:?} needs <= or >=, as in 'p_wait <= 5%'")]
    #[diagnostic(help("in a shell, put it in quotes"))]
    NoSign { text: String },

    #[error("the target {text:?} has {slip:?}, which is no sign")]
    #[diagnostic(help("write {sign}"))]
    SlipInSign { text: String, slip: &'static str, sign: &'static str },

    #[error("no value can meet the target {text:?}")]
    #[diagnostic(help("move the bound, or include it with <= or >="))]
    NothingBeyond { text: String },

    #[error(
        "the target {text:?} must be a percentage up to 100 and a time, as in 80/20 or 90/1min"
    )]
    BadServiceLevel { text: String },

    #[error("the target {text:?} must end in {expected}")]
    BadBound { text: String, expected: &'static str },

    #[error("a shard is i/n, with i from 1 to n, such as 2/8")]
    BadShard,

    #[error(
        "Kendall notation has from 3 to 6 fields: \
         arrivals/service/servers/capacity/population/discipline"
    )]
    FieldCount,

    #[error("{letter:?} is not a law")]
    #[diagnostic(help("the letters are M, D, G, GI, Ph, Er and Hr, as in E4 or H2"))]
    UnknownLetter { letter: String },

    #[error("{letter} contradicts the log, which has its own {table}")]
    #[diagnostic(help("write G"))]
    LetterAgainstLog { letter: String, table: &'static str },

    #[error("+{letter} needs a mean patience")]
    #[diagnostic(help("give --patience"))]
    NoPatience { letter: String },

    #[error("{letter} needs its phases")]
    #[diagnostic(help("write them, as in E4, or give {cv_flag}"))]
    NoPhases { letter: String, cv_flag: &'static str },

    #[error("{letter} needs more than a mean")]
    #[diagnostic(help("give {cv_flag}, or a law with --set {table}.law=NAME"))]
    OnlyAMean { letter: String, table: &'static str, cv_flag: &'static str },

    #[error("the {count} is only a letter")]
    #[diagnostic(help("write the number, or give --{count}"))]
    OnlyALetter { count: &'static str },

    #[error("{letter} means {meaning}, which contradicts the {table} given ({given})")]
    #[diagnostic(help("write G, or remove the flag or key"))]
    LetterAgainstLaw { letter: String, meaning: String, table: &'static str, given: String },
}
