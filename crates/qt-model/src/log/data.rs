//! A log that has been read, with the fits that have been made to it.

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use qt_dist::Law;
use qt_trace::Log;

use super::fitting::{self, FittedArrivals, Work};
use crate::error::Error;

#[derive(Debug)]
pub(crate) struct Data {
    /// What messages call it.
    pub name: PathBuf,
    pub log: Log,
    pub total_duration: f64,
    /// A fit takes seconds, and each point of a sweep asks for it again.
    fits: Mutex<Fits>,
}

#[derive(Debug, Default)]
struct Fits {
    service: Option<Law>,
    arrivals: Vec<Remembered>,
}

/// A fit of the arrivals, with what it was made for.
#[derive(Debug)]
struct Remembered {
    scale: f64,
    work: Work,
    fit: FittedArrivals,
}

impl Data {
    pub fn new(name: PathBuf, log: Log) -> Self {
        Self { name, total_duration: log.durations().sum(), log, fits: Mutex::default() }
    }

    pub fn fit_service(&self) -> Result<Law, Error> {
        if let Some(known) = &self.fits().service {
            return Ok(known.clone());
        }

        let law = fitting::service(&self.log)?;
        self.fits().service = Some(law.clone());
        Ok(law)
    }

    pub fn fit_arrivals(&self, scale: f64, work: Work) -> Result<FittedArrivals, Error> {
        let is_same = |known: &&Remembered| known.scale == scale && known.work == work;
        if let Some(known) = self.fits().arrivals.iter().find(is_same) {
            return Ok(known.fit.clone());
        }

        let fit = fitting::arrivals(&self.log, scale, work)?;
        self.fits().arrivals.push(Remembered { scale, work, fit: fit.clone() });
        Ok(fit)
    }

    /// Never to be held while fitting: a thread of the pool that waits there may come back here.
    fn fits(&self) -> MutexGuard<'_, Fits> {
        self.fits.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
