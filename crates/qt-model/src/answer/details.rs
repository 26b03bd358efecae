//! What an answer has only on request: other shapes, and the laws to plot.

use super::figures::{Figure, Level};

/// The answer with another skewness on one side.
///
/// ```
/// let text = "arrivals.rate = 0.5\nservice = { mean = 1, cv = 2 }\noutput.shape_range = true";
/// let mut spec = qt_model::Spec::parse(text, "")?;
/// spec.set_kendall("M/G/1")?;
/// let answer = spec.model()?.solve()?;
///
/// // The mean wait of M/G/1 depends on two moments alone, whatever the skewness.
/// assert!(answer.shapes.iter().all(|shape| shape.side == "service"));
/// let (least, most) = answer.shape_range(Some("wait")).unwrap();
/// assert!((least - 2.5).abs() < 1e-9 && (most - 2.5).abs() < 1e-9);
/// # Ok::<(), qt_model::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Shape {
    /// `arrivals` or `service`.
    pub side: &'static str,
    /// The skewness of that side.
    pub skewness: f64,
    /// The size, if the question is a sizing.
    pub value: Option<f64>,
    /// The figures; none if this shape has no answer.
    pub metrics: Vec<Figure>,
}

/// The laws behind an answer, as far as its method gives them.
///
/// ```
/// let mut spec = qt_model::Spec::parse("arrivals.rate = 0.5\nservice.mean = 1", "")?;
/// spec.set_kendall("M/M/1")?;
/// let picture = spec.model()?.with_details().solve()?.picture.unwrap();
///
/// // The wait of M/M/1 has an exponential tail.
/// let (time, share) = picture.tail[5];
/// assert!((share - 0.5 * (-0.5 * time).exp()).abs() < 1e-9);
/// # Ok::<(), qt_model::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Picture {
    /// The law of the number present.
    pub levels: Vec<Level>,
    /// Rising times, each with the share of admitted customers who wait longer.
    pub tail: Vec<(f64, f64)>,
}
