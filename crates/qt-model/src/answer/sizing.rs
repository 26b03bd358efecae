//! What a sizing adds to an answer.

use super::ahead::Ahead;
use super::figures::Figure;
use super::shifts::Cover;
use crate::remark::of_size::LITTLE_HEADROOM;
use crate::target::Target;
use crate::vocabulary::method::Method;
use crate::vocabulary::vary::Vary;

/// The result of a sizing.
///
/// ```
/// let text = r#"
///     arrivals = { rate = "100/30min" }
///     service = { mean = "3min" }
///     size = { targets = "service_level(20s) >= 80%", shrinkage = "30%" }
/// "#;
/// let sizing = qt_model::Spec::parse(text, "")?.model()?.size()?.sizing.unwrap();
///
/// // Erlang C asks for 14 agents, who are 70% of 20.
/// assert_eq!(sizing.value, 14.0);
/// assert_eq!(sizing.roster, Some(20));
///
/// // They would still do with 108 calls in place of 100.
/// assert_eq!((100.0 * sizing.headroom.unwrap()).floor(), 8.0);
/// # Ok::<(), qt_model::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Sizing {
    /// What was changed.
    pub vary: Vary,
    /// The value from which the targets keep holding.
    pub value: f64,
    /// The share by which the traffic may grow before that value misses a target, to about two digits.
    /// None for a plan or an arrival rate, if it has no end, or if a simulation's noise hides it.
    pub headroom: Option<f64>,
    /// The headroom in a sentence, or why there is none. None for a plan or an arrival rate.
    pub headroom_sentence: Option<String>,
    /// For the replay of a log that is long enough: how far the value is left open by chance.
    pub range: Option<SizeRange>,
    /// The staff to roster, where a shrinkage was given.
    pub roster: Option<u64>,
    /// What had to hold.
    pub targets: Vec<Target>,
    /// What other methods say.
    pub alternatives: Vec<Alternative>,
    /// The answer in a sentence.
    pub sentence: String,
    /// Why the alternatives differ, if they do.
    pub explanation: Option<String>,
    /// Values around the answer, each with the figures of the targets; see
    /// [`Model::with_details`](crate::Model::with_details).
    pub curve: Vec<(f64, Vec<Figure>)>,
}

impl Sizing {
    /// Whether the headroom is small enough to stand out on a page.
    #[doc(hidden)]
    pub fn is_tight(&self) -> bool {
        self.headroom.is_some_and(|share| share < LITTLE_HEADROOM)
    }
}

/// The sizes that a log's traffic may need in the long run, by resampling its days or other blocks.
///
/// ```
/// // A request of 5 s comes every 10 minutes for a week. On the first day another follows each.
/// let week = (0..7 * 144).map(|count| 600.0 * f64::from(count));
/// let others = week.clone().take(144).map(|time| time + 0.123);
/// let arrivals: Vec<f64> = week.chain(others).collect();
///
/// let mut spec = qt_model::Spec::parse("size.targets = 'p_wait <= 5%'", "")?;
/// spec.set_log(qt_model::trace::Log::from_slices(&arrivals, &[5.0; 8 * 144])?)?;
/// let range = spec.model()?.size()?.sizing.unwrap().range.unwrap();
///
/// // This week needs 2 servers. Such days may be rare, or there may be worse.
/// assert_eq!((range.low, range.high), (Some(1.0), Some(3.0)));
/// assert_eq!(range.blocks, 7);
/// # Ok::<(), qt_model::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SizeRange {
    /// The least value; None if the range is open on that side.
    pub low: Option<f64>,
    /// The greatest; None if no value meets the targets in enough of the samples.
    pub high: Option<f64>,
    /// About how often such a range holds the long run's value.
    pub confidence: f64,
    /// How many blocks were resampled.
    pub blocks: usize,
    /// The seconds of each.
    pub block_length: f64,
    /// The range in a sentence.
    pub sentence: String,
}

/// Another method's size.
///
/// ```
/// let text = r#"
///     arrivals = { rate = "100/30min" }
///     service = { mean = "3min" }
///     size = { targets = "service_level(20s) >= 80%", shrinkage = "30%" }
/// "#;
/// let sizing = qt_model::Spec::parse(text, "")?.model()?.size()?.sizing.unwrap();
///
/// // This traffic is what Erlang's formula assumes, so the two agree.
/// let erlang = &sizing.alternatives[0];
/// assert_eq!(erlang.method, qt_model::Method::Erlang);
/// assert_eq!(erlang.value, Some(sizing.value));
/// # Ok::<(), qt_model::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Alternative {
    /// The method.
    pub method: Method,
    /// Its size; None if it finds none.
    pub value: Option<f64>,
    /// What it assumes, in a few words.
    pub label: String,
}

/// The servers for each interval of a log or a forecast.
///
/// ```
/// // A request every 10 s for an hour, and then every 5 s. Each takes 19 s.
/// let calm = (0..360).map(|count| 10.0 * f64::from(count));
/// let busy = (0..720).map(|count| 3600.0 + 5.0 * f64::from(count));
/// let arrivals: Vec<f64> = calm.chain(busy).collect();
///
/// let mut spec = qt_model::Spec::parse("size = { window = '1h', targets = 'wait <= 0.1s' }", "")?;
/// spec.set_log(qt_model::trace::Log::from_slices(&arrivals, &[19.0; 1080])?)?;
/// let plan = spec.model()?.size()?.plan.unwrap();
///
/// assert_eq!(plan.server_hours, 2.0 + 4.0);
/// assert_eq!(plan.fixed_server_hours, 4.0 + 4.0);
/// # Ok::<(), qt_model::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// The intervals, in order.
    pub intervals: Vec<Interval>,
    /// They are times of day, or of the week, which stand for all the days of the log.
    pub daily: bool,
    /// The sum of the servers times the hours.
    pub server_hours: f64,
    /// The least fixed fleet that meets the targets over a whole log; for a forecast, the peak.
    pub fixed_servers: usize,
    /// Its server-hours over the same intervals.
    pub fixed_server_hours: f64,
    /// The log's rate in finer steps, as (seconds into the plan, rate); empty for a daily plan or a forecast.
    pub rates: Vec<(f64, f64)>,
    /// For a log: the plan for a day not yet seen.
    pub ahead: Option<Ahead>,
    /// The shifts that cover it, if any were offered.
    pub cover: Option<Cover>,
    /// The seconds from a Monday's midnight to the start of the first interval; from any midnight if
    /// the weekday is unknown; None if the time of day is too.
    #[doc(hidden)]
    pub clock: Option<f64>,
    /// Whether the weekday is known.
    #[doc(hidden)]
    pub has_weekdays: bool,
}

/// One interval of a [`Plan`].
///
/// ```
/// # // A request every 10 s for an hour, and then every 5 s. Each takes 19 s.
/// # let calm = (0..360).map(|count| 10.0 * f64::from(count));
/// # let busy = (0..720).map(|count| 3600.0 + 5.0 * f64::from(count));
/// # let arrivals: Vec<f64> = calm.chain(busy).collect();
/// # let mut spec = qt_model::Spec::parse("size = { window = '1h', targets = 'wait <= 0.1s' }", "")?;
/// # spec.set_log(qt_model::trace::Log::from_slices(&arrivals, &[19.0; 1080])?)?;
/// # let plan = spec.model()?.size()?.plan.unwrap();
/// // In the second hour of a log, 720 requests of 19 s keep 3.8 servers busy.
/// let second = &plan.intervals[1];
///
/// assert_eq!(second.start, 3600.0);
/// assert_eq!(second.arrivals, 720.0);
/// assert_eq!(second.servers, 4);
/// # Ok::<(), qt_model::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Interval {
    /// When it starts, as text.
    pub label: String,
    /// The seconds from the start of the first interval.
    pub start: f64,
    /// Its length in seconds.
    pub length: f64,
    /// The arrivals in it, over all days.
    pub arrivals: f64,
    /// The servers that it needs.
    pub servers: usize,
    /// For a log: the servers to plan for it on a day not yet seen.
    pub ahead: Option<usize>,
    /// The servers that the shifts put at work in it.
    pub on_duty: Option<usize>,
    /// For a forecast: what it would need as a steady queue by itself.
    pub steady_servers: Option<usize>,
    /// The staff to roster, where a shrinkage was given.
    pub roster: Option<u64>,
    /// The same for the servers [`ahead`](Self::ahead).
    pub ahead_roster: Option<u64>,
    /// The figures of those who arrive in it.
    pub metrics: Vec<Figure>,
}
