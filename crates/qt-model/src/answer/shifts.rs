//! The shifts that cover a schedule.

/// The people to put on each shift.
///
/// ```
/// // A request every 10 s for an hour, and then every 5 s. Each takes 19 s.
/// let calm = (0..360).map(|count| 10.0 * f64::from(count));
/// let busy = (0..720).map(|count| 3600.0 + 5.0 * f64::from(count));
/// let arrivals: Vec<f64> = calm.chain(busy).collect();
///
/// let text = r#"
///     size = { window = "1h", targets = "wait <= 0.1s" }
///     shift = [{ name = "long", length = "2h", starts = ["00:00"], cost = 10 }]
/// "#;
/// let mut spec = qt_model::Spec::parse(text, "")?;
/// spec.set_log(qt_model::trace::Log::from_slices(&arrivals, &[19.0; 1080])?)?;
/// let cover = spec.model()?.size()?.plan.unwrap().cover.unwrap();
///
/// assert!(cover.is_optimal);
/// assert_eq!(cover.cost, 10.0 * cover.shifts[0].count as f64);
/// # Ok::<(), qt_model::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Cover {
    /// Those that have people, in the order of their starts.
    pub shifts: Vec<Crew>,
    /// What they cost in all.
    pub cost: f64,
    /// No cover costs less than this.
    pub bound: f64,
    /// Whether it is proved that none is cheaper. The bound is then the cost.
    pub is_optimal: bool,
    /// The cost and the proof, or the gap, in a sentence.
    pub sentence: String,
}

/// The people of a [`Cover`] who start one shift together, and take their breaks together.
///
/// ```
/// # let arrivals: Vec<f64> = (0..720).map(|count| 10.0 * f64::from(count)).collect();
/// # let text = r#"
/// #     size = { window = "1h", targets = "wait <= 0.1s" }
/// #     shift = [{ name = "long", length = "2h", starts = ["00:00"] }]
/// # "#;
/// # let mut spec = qt_model::Spec::parse(text, "")?;
/// # spec.set_log(qt_model::trace::Log::from_slices(&arrivals, &[19.0; 720])?)?;
/// # let cover = spec.model()?.size()?.plan.unwrap().cover.unwrap();
/// let crew = &cover.shifts[0];
///
/// assert_eq!(crew.start, "00:00");
/// assert_eq!(crew.to - crew.from, 7200.0);
/// # Ok::<(), qt_model::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Crew {
    /// The shift's name.
    pub name: String,
    /// When they start, as text that ends in the time of day.
    pub start: String,
    /// The time of day at which they leave.
    pub end: String,
    /// The time of day at which each of their breaks starts.
    pub breaks: Vec<String>,
    /// The seconds from the start of the plan's first interval to their start; below 0 if before it.
    pub from: f64,
    /// The same to their end.
    pub to: f64,
    /// How many they are.
    pub count: u64,
    /// What they cost together.
    pub cost: f64,
}
