//! The operational laws (Denning and Buzen, 1978), which hold for any measured system.
//!
//! Completions, throughput, number present and response are of whole requests. A request visits the
//! device `Visits` times: once, unless the visits or the demand are given.
//!
//! | law | formula |
//! |---|---|
//! | the definitions | `λ = A/T`, `X = C/T`, `U = B/(c T)`, `S = B/(V C)`, `D = V S` |
//! | the forced flow law | `X_k = V X` |
//! | the utilization law | `U c = X_k S` |
//! | the service demand law | `U c = X D` |
//! | Little's law | `N = X R` |
//! | the interactive response time law | `M = X (R + Z)` |
//! | the bottleneck law | `X_max = c / D` |

mod contradictions;
mod known;
mod laws;
mod quantity;

pub use quantity::Quantity;

use crate::Error;
use known::Known;

/// One use of a law.
///
/// ```
/// use qt_analytic::operational::{Quantity, derive};
///
/// // 50 requests present at 100 a second: each stays half a second.
/// let derivation = derive(&[(Quantity::InSystem, 50.0), (Quantity::Throughput, 100.0)])?;
/// let step = &derivation.steps[0];
/// assert_eq!((step.law, step.formula.as_str(), step.value), ("Little's law", "R = N/X", 0.5));
/// # Ok::<(), qt_analytic::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Step {
    /// What was derived.
    pub quantity: Quantity,
    /// Its value.
    pub value: f64,
    /// The name of the law.
    pub law: &'static str,
    /// The law, solved for the quantity.
    pub formula: String,
}

/// All that follows from some measurements.
///
/// ```
/// use qt_analytic::operational::{Quantity, derive};
///
/// // One server cannot have been busy for 12 seconds out of 10.
/// let derivation = derive(&[(Quantity::BusyTime, 12.0), (Quantity::Time, 10.0)])?;
/// assert_eq!(derivation.steps[0].value, 1.2);
/// assert_eq!(derivation.contradictions.len(), 1);
/// # Ok::<(), qt_analytic::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Derivation {
    /// The steps, in order.
    pub steps: Vec<Step>,
    /// Each way in which the measurements cannot all be right, in a sentence.
    pub contradictions: Vec<String>,
}

/// Derives all that follows from the `given` quantities. Where nothing else gives the throughput or
/// the arrival rate, flow is taken to balance, and the step says so.
pub fn derive(given: &[(Quantity, f64)]) -> Result<Derivation, Error> {
    let mut known = Known::new(given)?;
    while known.take_step() {}

    let contradictions = contradictions::find(&known);
    Ok(Derivation { steps: known.into_steps(), contradictions })
}
