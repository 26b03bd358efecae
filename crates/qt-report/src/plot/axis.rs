//! The unit of an axis.

use qt_model::{Dimension, Metric};

/// A unit of time, and the least that an axis must reach to be marked in it.
struct TimeUnit {
    name: &'static str,
    seconds: f64,
    least_reach: f64,
}

const TIME_UNITS: [TimeUnit; 4] = [
    TimeUnit { name: "h", seconds: 3600.0, least_reach: 3.0 },
    TimeUnit { name: "min", seconds: 60.0, least_reach: 5.0 },
    TimeUnit { name: "s", seconds: 1.0, least_reach: 2.0 },
    TimeUnit { name: "ms", seconds: 1e-3, least_reach: 0.0 },
];

pub(super) struct Axis {
    pub label: String,
    /// What a value is multiplied by, to be in the axis's unit.
    pub scale: f64,
}

impl Axis {
    /// For times up to `most`, which are in seconds if they are `timed`.
    pub fn of_time(name: &str, most: f64, timed: bool) -> Self {
        match TIME_UNITS.iter().find(|unit| timed && most >= unit.seconds * unit.least_reach) {
            Some(unit) => {
                Self { label: format!("{name} ({})", unit.name), scale: 1.0 / unit.seconds }
            }
            None => Self { label: format!("{name} (model's time unit)"), scale: 1.0 },
        }
    }

    /// For values of a metric up to `most`.
    pub fn of_metric(metric: &Metric, most: f64, timed: bool) -> Self {
        match metric.dimension() {
            Dimension::Time => Self::of_time(metric.name(), most, timed),
            Dimension::Share => Self { label: format!("{metric} (%)"), scale: 100.0 },
            Dimension::Rate if timed => Self { label: format!("{metric} (per s)"), scale: 1.0 },
            _ => Self { label: metric.to_string(), scale: 1.0 },
        }
    }
}
