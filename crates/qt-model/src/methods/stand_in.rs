//! The phase-type law that the solvers take in place of one that is not.

use qt_dist::{Law, PhaseType, fit};

use crate::Error;
use crate::units::rounded;

/// A three-moment fit that is further than this from its law may put a wait off by a fifth or more.
const FAR: f64 = 0.06;

/// Which law of the queue it is, and the most phases of a fit by moments and of one by EM.
pub(super) struct Side(&'static str, usize, usize);

pub(super) const GAPS: Side = Side("gaps", 24, 8);
pub(super) const SERVICE: Side = Side("service", 10, 4);

/// The greatest difference between the two distribution functions, at the law's twentieths.
fn distance(law: &Law, other: &Law) -> f64 {
    let times = (1..20).filter_map(|step| law.quantile(f64::from(step) / 20.0).ok());
    times.map(|time| (law.cdf(time) - other.cdf(time)).abs()).fold(0.0, f64::max)
}

/// The law itself, or a stand-in with a warning. Unless `forced`, three moments must be within reach.
pub(super) fn phase_type(
    law: &Law,
    Side(side, by_moments, by_em): Side,
    forced: bool,
) -> Result<(PhaseType, Option<String>), Error> {
    if let Some(own) = law.phase_type() {
        return Ok((own, None));
    }
    let (stand_in, name) = (fit::stand_in(law, by_moments)?, law.name());
    if stand_in.moments < 3 && !forced {
        return Err(Error::uncovered(format!(
            "a few phases cannot stand in for the {name} {side}"
        )));
    }
    let matched =
        ["mean", "mean and cv", "mean, cv and skewness"][usize::from(stand_in.moments) - 1];
    let mut best = (distance(law, &stand_in.law.clone().into()), stand_in.law, matched);
    // A long tail takes all three moments for itself, and leaves the body unlike the law's.
    if best.0 > FAR && law.cv() > 1.0 && law.atoms().is_none() {
        let mixture = fit::hyper_erlang_like(law, by_em)?;
        let (own, same_cv) =
            (distance(law, &mixture), (mixture.cv() / law.cv() - 1.0).abs() < 0.01);
        if let Some(mixture) = mixture.phase_type().filter(|_| own < best.0) {
            best = (own, mixture, if same_cv { "mean and cv" } else { "mean" });
        }
    }
    let (distance, law, matched) = best;
    let warning = format!(
        "a phase-type stand-in with {} phases and the same {matched} took the place of the {name} {side}, from which its distribution function differs by up to {}%; the stated error does not cover that, and `qt compare` measures it",
        law.phases(),
        rounded(100.0 * distance, 2)
    );
    Ok((law, Some(warning)))
}
