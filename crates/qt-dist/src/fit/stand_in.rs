//! A phase-type law to take the place of one that is not.

use super::three_moments::Moments;
use super::two_moments::two_moments;
use crate::error::{self, Error};
use crate::{Law, MAX_PHASES, PhaseType};

/// A phase-type law that shares the first moments of another law.
///
/// ```
/// use qt_dist::{Law, fit};
///
/// // A constant has no phase-type match. The steadiest law of four phases is Erlang, with cv 1/2.
/// let stand_in = fit::stand_in(&Law::deterministic(1.0)?, 4)?;
/// assert_eq!(stand_in.moments, 1);
/// assert_eq!(Law::from(stand_in.law).cv(), 0.5);
/// # Ok::<(), qt_dist::Error>(())
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct StandIn {
    /// The phase-type law.
    pub law: PhaseType,
    /// How many moments it matches: 3, 2, or only the mean.
    pub moments: u8,
}

/// The phase-type law of at most `phases` phases that matches as many moments of `law` as it can.
pub fn stand_in(law: &Law, phases: usize) -> Result<StandIn, Error> {
    let mean = error::positive("mean", law.mean())?;
    let cv = law.cv();

    if let Ok(moments) = Moments::new(mean, cv, law.skewness())
        && let Some(form) = moments.smallest_form(phases.min(MAX_PHASES))
    {
        return Ok(StandIn { law: form.build(mean, form.phases())?, moments: 3 });
    }

    if let Ok(usual) = two_moments(mean, cv)
        && let Some(law) = usual.phase_type()
        && law.phases() <= phases
    {
        return Ok(StandIn { law, moments: 2 });
    }

    // The Erlang law whose cv comes nearest.
    let erlang_phases = if cv < 1.0 { phases } else { phases.min(1) };
    match Law::erlang(erlang_phases, mean)?.phase_type() {
        Some(law) => Ok(StandIn { law, moments: 1 }),
        None => Err(Error::range("phases", phases as f64, format!("at most {MAX_PHASES}"))),
    }
}
