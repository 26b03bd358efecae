//! A language model's measured run, beside its replay on the server that was fitted to it.

/// Times are in seconds.
#[doc(hidden)]
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct MeasuredRun {
    /// The rows whose measurements were used.
    pub rows: usize,
    /// The time of a step, in words.
    pub step: String,
    /// The typical relative error of one request's ttft or tpot.
    pub misfit: f64,
    /// Of those rows.
    pub figures: Vec<Replayed>,
}

/// One figure, on the real server and on the fitted one.
#[doc(hidden)]
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Replayed {
    pub metric: String,
    pub measured: f64,
    pub replayed: f64,
}
