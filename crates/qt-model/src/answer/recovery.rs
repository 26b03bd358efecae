//! Whether failures that rose come down again.

/// The longest stretch of a series in which many more requests fail than in its best row.
///
/// ```
/// let text = r#"
///     queue = { servers = 1, capacity = 256 }
///     arrivals = { rate = "8/s", schedule = { length = ["20s", "10s", "1h"], factor = [1, 5, 1] } }
///     service = { rate = "20/s" }
///     client = { timeout = "750ms", attempts = 3 }
///     time = { until = "200s", every = "10s" }
///     simulation = { replications = 20 }
/// "#;
/// let recovery = qt_model::Spec::parse(text, "")?.model()?.solve()?.recovery.unwrap();
///
/// // The spike is over after 10 s, but its retries keep the server down.
/// assert_eq!((recovery.from, recovery.to), (20.0, None));
/// # Ok::<(), qt_model::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Recovery {
    /// When its first row begins.
    pub from: f64,
    /// When its last row ends; None if the system has not recovered by the end of the series.
    pub to: Option<f64>,
    /// The same in a sentence.
    pub sentence: String,
}
