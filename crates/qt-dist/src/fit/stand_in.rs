//! A phase-type law to take the place of one that is not.

use super::three_moments::Moments;
use super::two_moments::two_moments;
use crate::error::{self, Error};
use crate::{Law, MAX_PHASES, PhaseType};

/// A phase-type law that shares the first moments of another law.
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
    let (mean, cv) = (error::positive("mean", law.mean())?, law.cv());
    let moments = Moments::new(mean, cv, law.skewness()).ok();
    if let Some(form) = moments.and_then(|moments| moments.smallest(phases.min(MAX_PHASES))) {
        return Ok(StandIn { law: form.build(mean, 0)?, moments: 3 });
    }
    let two = two_moments(mean, cv).ok().and_then(|law| law.phase_type());
    if let Some(law) = two.filter(|law| law.phases() <= phases) {
        return Ok(StandIn { law, moments: 2 });
    }
    let steadiest = Law::erlang(if cv < 1.0 { phases } else { phases.min(1) }, mean)?.phase_type();
    let refusal = || Error::range("phases", phases as f64, format!("at most {MAX_PHASES}"));
    Ok(StandIn { law: steadiest.ok_or_else(refusal)?, moments: 1 })
}
