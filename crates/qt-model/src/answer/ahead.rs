//! What a schedule from a log says of days not yet seen.

use super::figures::Figure;

/// The plan for a day that the log does not have. Its servers are in
/// [`Interval::ahead`](crate::Interval::ahead).
///
/// ```
/// // For three days a request comes every 100 s, and takes 250 s.
/// let arrivals: Vec<f64> = (0..3 * 864).map(|count| 100.0 * f64::from(count)).collect();
///
/// let mut spec = qt_model::Spec::parse("size = { window = '6h', targets = 'p_wait <= 5%' }", "")?;
/// spec.set_log(qt_model::trace::Log::from_slices(&arrivals, &[250.0; 3 * 864])?)?;
/// let plan = spec.model()?.size()?.plan.unwrap();
///
/// // Three servers did, but another day may be busier.
/// let ahead = plan.ahead.unwrap();
/// assert_eq!(plan.server_hours, 3.0 * 24.0);
/// assert!(ahead.server_hours > plan.server_hours);
///
/// // Each day was also replayed on a plan made from the other two.
/// let left_out = ahead.left_out.unwrap();
/// assert_eq!((left_out.days, left_out.metrics[0].value), (3, 0.0));
/// assert_eq!(left_out.worst.unwrap().day, "day 1");
/// # Ok::<(), qt_model::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Ahead {
    /// The sum of its servers times the hours.
    pub server_hours: f64,
    /// The cv of a day's volume that it allows for: given, measured or assumed.
    pub volume_cv: f64,
    /// None if the log has no day to spare.
    pub left_out: Option<LeftOut>,
}

/// Days of the log, each replayed on a plan that was made without it; see [`Ahead`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct LeftOut {
    /// How many.
    pub days: usize,
    /// The figures of the targets, over all those days.
    pub metrics: Vec<Figure>,
    /// The same for hindsight schedules made without them; empty for a very long log.
    pub hindsight: Vec<Figure>,
    /// None for one day, under priorities, or if the targets are all averages over time.
    pub worst: Option<WorstDay>,
}

/// The day on which the plan did worst by its first target; see [`Ahead`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct WorstDay {
    /// Its date, or its number if the log has no dates.
    pub day: String,
    /// The figures of those who arrived on it.
    pub metrics: Vec<Figure>,
}
