//! The laws that take a log's place.

use qt_dist::Law;
use qt_dist::fit::{self, Summary};
use qt_trace::Log;

use crate::error::Error;
use crate::remark::note::{ArrivalShape, LawShape};
use crate::system::process::Process;

/// Below this cv a phase-type law would need more than a dozen phases.
const STEADY_CV: f64 = 0.3;

/// Below this cv, which is the least of a gamma law, times are taken as constant.
const CONSTANT_CV: f64 = 1e-3;

/// Five phases keep the closure quick. A low cv gets the 1 / cv² that it needs, and two to spare.
const SERVICE_PHASES: usize = 5;
const SPARE_PHASES: usize = 2;

/// What is known of the work that arrivals bring. It sets the time scales that their fit must match.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Work {
    /// The log's own durations.
    Logged,
    Mean(f64),
    Unknown,
}

#[derive(Debug, Clone)]
pub(crate) struct FittedArrivals {
    pub process: Process,
    pub shape: ArrivalShape,
    /// The typical relative error in how crowded its busy moments are.
    pub misfit: Option<f64>,
}

pub(super) fn service(log: &Log) -> Result<Law, Error> {
    let summary = Summary::new(log.durations())?;
    if summary.cv < STEADY_CV {
        return steady(&summary);
    }

    let phases = (summary.cv.powi(-2) as usize + SPARE_PHASES).max(SERVICE_PHASES);
    Ok(fit::hyper_erlang(log.durations(), phases)?)
}

/// `scale` is how many times faster than they were recorded the arrivals are to come.
pub(super) fn arrivals(log: &Log, scale: f64, work: Work) -> Result<FittedArrivals, Error> {
    let gaps = log.gaps().map(move |gap| gap / scale);

    let summary = Summary::new(gaps.clone())?;
    if summary.cv < STEADY_CV {
        return Ok(independent(steady(&summary)?, None));
    }

    let fit = match work {
        Work::Logged => fit::requests(gaps, log.durations())?,
        Work::Mean(mean) => fit::arrivals(gaps, Some(mean))?,
        Work::Unknown => fit::arrivals(gaps, None)?,
    };

    Ok(match fit.renewal {
        Some(law) => independent(law, Some(fit.misfit)),
        None => FittedArrivals {
            process: Process::Map(fit.map.into()),
            shape: ArrivalShape::Markovian { states: fit.states },
            misfit: Some(fit.misfit),
        },
    })
}

/// A law for times that hardly vary.
fn steady(summary: &Summary) -> Result<Law, Error> {
    if summary.cv < CONSTANT_CV {
        return Ok(Law::deterministic(summary.mean)?);
    }
    Ok(Law::gamma(summary.mean, summary.cv)?)
}

fn independent(gaps: Law, misfit: Option<f64>) -> FittedArrivals {
    let shape = ArrivalShape::Independent(LawShape::of(&gaps));
    FittedArrivals { process: Process::Gaps(gaps), shape, misfit }
}
