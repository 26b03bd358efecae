//! The phase-type law that the solvers take in place of one that is not.

use qt_dist::{Law, PhaseType, fit};

use crate::error::Error;
use crate::error::obstacle::Obstacle;
use crate::remark::warning::{Moments, Warning};

/// A three-moment fit that is further than this from its law may put a wait off by a fifth or more.
const FAR: f64 = 0.06;

/// Two laws are compared at the points that cut the true one into this many equal shares.
const SHARES: u32 = 20;

/// A mixture keeps its law's cv if it comes within this share of it.
const SAME_CV: f64 = 0.01;

/// How like its law a surrogate must be.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Likeness {
    ThreeMoments,
    Any,
}

/// The most phases that one side of a queue can afford.
#[derive(Debug, Clone, Copy)]
pub(super) struct Allowance {
    times: &'static str,
    by_moments: usize,
    by_em: usize,
}

/// The solvers' cost is linear in the phases of the gaps, and grows fast with those of the service.
pub(super) const GAPS: Allowance = Allowance { times: "gaps", by_moments: 24, by_em: 8 };
pub(super) const SERVICE: Allowance = Allowance { times: "service", by_moments: 10, by_em: 4 };

pub(super) struct InPhases {
    pub law: PhaseType,
    /// That it is a surrogate, if it is.
    pub warning: Option<Warning>,
}

struct Candidate {
    law: PhaseType,
    kept: Moments,
    distance: f64,
}

/// The law itself if it is phase-type, and else the nearest surrogate.
pub(super) fn in_phases(
    law: &Law,
    allowance: Allowance,
    likeness: Likeness,
) -> Result<InPhases, Error> {
    if let Some(own) = law.phase_type() {
        return Ok(InPhases { law: own, warning: None });
    }

    let family = law.name();
    let times = allowance.times;

    let mut best = by_moments(law, allowance.by_moments)?;
    if likeness == Likeness::ThreeMoments && best.kept != Moments::Three {
        return Err(Error::new(Obstacle::NoSurrogate { family, times }));
    }

    // A long tail takes all three moments for itself, and leaves the body unlike the law's.
    let has_long_tail = law.cv() > 1.0 && law.atoms().is_none();
    if has_long_tail
        && best.distance > FAR
        && let Some(mixture) = by_em(law, allowance.by_em)?
        && mixture.distance < best.distance
    {
        best = mixture;
    }

    let Candidate { law, kept, distance } = best;
    let warning = Warning::Surrogate { phases: law.phases(), kept, family, times, distance };
    Ok(InPhases { law, warning: Some(warning) })
}

fn by_moments(law: &Law, phases: usize) -> Result<Candidate, Error> {
    let fitted = fit::stand_in(law, phases)?;
    let kept = match fitted.moments {
        ..=1 => Moments::One,
        2 => Moments::Two,
        3.. => Moments::Three,
    };

    let distance = distance(law, &fitted.law.clone().into());
    Ok(Candidate { law: fitted.law, kept, distance })
}

fn by_em(law: &Law, phases: usize) -> Result<Option<Candidate>, Error> {
    let mixture = fit::hyper_erlang_like(law, phases)?;
    let keeps_cv = (mixture.cv() / law.cv() - 1.0).abs() < SAME_CV;
    let kept = if keeps_cv { Moments::Two } else { Moments::One };

    let distance = distance(law, &mixture);
    Ok(mixture.phase_type().map(|law| Candidate { law, kept, distance }))
}

/// The greatest difference between the two distribution functions.
fn distance(law: &Law, other: &Law) -> f64 {
    let times = (1..SHARES).filter_map(|cut| law.quantile(f64::from(cut) / f64::from(SHARES)).ok());
    times.map(|time| (law.cdf(time) - other.cdf(time)).abs()).fold(0.0, f64::max)
}
