//! The laws that take a log's place.

use qt_dist::Law;
use qt_dist::fit::{self, Summary};

use super::Logged;
use crate::queue::Process;
use crate::units::rounded;
use crate::{Error, Model};

/// Below this cv a phase-type law would need more than a dozen phases.
const STEADY: f64 = 0.3;

#[derive(Debug, Clone)]
pub(crate) struct FittedArrivals {
    pub process: Process,
    /// What it is, in a few words.
    pub words: String,
    pub misfit: Option<f64>,
}

/// A law for times that hardly vary.
fn steady(summary: &Summary) -> Result<Option<Law>, Error> {
    let law = || {
        if summary.cv < 1e-3 {
            Law::deterministic(summary.mean)
        } else {
            Law::gamma(summary.mean, summary.cv)
        }
    };
    Ok((summary.cv < STEADY).then(law).transpose()?)
}

pub(crate) fn in_words(law: &Law) -> String {
    match law.phase_type().filter(|_| law.erlang_branches().is_some()) {
        _ if law.is_exponential() => "an exponential law".into(),
        Some(own) => format!("a mixture of Erlang laws with {} phases", own.phases()),
        None => format!("a {} law", law.name()),
    }
}

impl Logged {
    pub fn fit_service(&self) -> Result<Law, Error> {
        let summary = Summary::new(self.data.log.durations())?;
        // Five phases keep the closure quick.
        let fit = || {
            Ok(fit::hyper_erlang(
                self.data.log.durations(),
                (summary.cv.powi(-2) as usize + 2).max(5),
            )?)
        };
        steady(&summary)?.map_or_else(fit, Ok)
    }

    /// `service_mean` is needed only where the log's durations are not used.
    pub fn fit_arrivals(&self, service_mean: Option<f64>) -> Result<FittedArrivals, Error> {
        let key = (self.scale, service_mean.filter(|_| !self.service));
        // The lock is not held while fitting: that runs on rayon, whose threads may come back here.
        if let Some(known) = self
            .data
            .fits
            .lock()
            .ok()
            .and_then(|fits| Some(fits.iter().find(|fit| fit.0 == key)?.1.clone()))
        {
            return Ok(known);
        }
        let (log, scale) = (&self.data.log, self.scale);
        let gaps = log.gaps().map(move |gap| gap / scale);
        let independent = |law: Law, misfit| FittedArrivals {
            words: format!("independent gaps from {}", in_words(&law)),
            process: Process::Gaps(law),
            misfit,
        };
        let fitted = match steady(&Summary::new(gaps.clone())?)? {
            Some(law) => independent(law, None),
            None => {
                let fit = if self.service {
                    fit::requests(gaps, log.durations())?
                } else {
                    fit::arrivals(gaps, key.1)?
                };
                let words = format!("a Markovian arrival process with {} states", fit.states);
                let correlated = FittedArrivals {
                    process: Process::Map(fit.map),
                    words,
                    misfit: Some(fit.misfit),
                };
                fit.renewal.map_or(correlated, |law| independent(law, Some(fit.misfit)))
            }
        };
        self.data.fits.lock().iter_mut().for_each(|fits| fits.push((key, fitted.clone())));
        Ok(fitted)
    }
}

impl Model {
    /// The model with laws fitted to its log.
    pub(crate) fn fitted(&self) -> Result<Self, Error> {
        let Some(log) = &self.log else { return Ok(self.clone()) };
        let (mut station, mut notes) = (self.station()?.clone(), Vec::new());
        let class = &mut station.queue.classes[0];
        if log.arrivals {
            let fit = log.fit_arrivals(Some(class.service.mean()))?;
            let misfit = fit.misfit.map(|misfit| {
                format!(
                    ", whose busy moments are within about {}% of the log's",
                    rounded(100.0 * misfit, 1)
                )
            });
            notes.push(format!(
                "the log's arrivals were fitted by {}{}",
                fit.words,
                misfit.unwrap_or_default()
            ));
            class.arrivals = fit.process;
        }
        if log.service {
            class.service = log.fit_service()?;
            notes.push(format!("the log's durations were fitted by {}", in_words(&class.service)));
        }
        let mut model = self.with_station(station);
        model.notes.extend(notes);
        Ok(model)
    }
}
