//! A log as a part of a model.

mod counts;
mod description;
mod fitting;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use qt_trace::{Expect, Log, Options};

use crate::Error;
pub use description::{Drift, Fit, Series, Tail, Traffic};

pub(crate) const LATENCY: &str = "the durations are taken as service times; a logged latency may include queueing, which would then be counted twice";

/// A fit, under the scale and the mean service time that it was made for.
type Remembered = ((f64, Option<f64>), fitting::FittedArrivals);

/// The logs read so far, so that a sweep reads each once.
#[derive(Debug, Clone, Default)]
pub(crate) struct Cache(Arc<Mutex<Vec<Arc<Data>>>>);

#[derive(Debug)]
pub(crate) struct Data {
    pub path: PathBuf,
    options: Options,
    pub log: Log,
    work: f64,
    fits: Mutex<Vec<Remembered>>,
}

impl Cache {
    pub fn read(&self, path: &Path, options: Options) -> Result<Arc<Data>, Error> {
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(data) = known.iter().find(|data| data.path == path && data.options == options) {
            return Ok(data.clone());
        }
        let log = Log::read(crate::spec::open(path)?, &options)
            .map_err(|error| Error::input(format!("{}: {error}", path.display())))?;
        let data = Arc::new(Data {
            path: path.to_owned(),
            options,
            work: log.durations().sum(),
            fits: Mutex::default(),
            log,
        });
        known.truncate(3);
        known.insert(0, data.clone());
        Ok(data)
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Logged {
    pub data: Arc<Data>,
    /// Which of the model's two sides the log stands in for.
    pub arrivals: bool,
    pub service: bool,
    /// How many times faster than they were recorded the arrivals come.
    pub scale: f64,
}

impl Logged {
    pub fn new(data: Arc<Data>, expect: Expect, scale: f64) -> Result<Self, Error> {
        let (arrivals, service) = (
            expect != Expect::Durations && data.log.has_arrivals(),
            expect != Expect::Arrivals && data.log.has_durations(),
        );
        let refuse =
            |problem: &str| Err(Error::input(format!("{}: {problem}", data.path.display())));
        if arrivals && data.log.span() == 0.0 {
            return refuse(
                "there is only one arrival time, so the log has no rate; check --time-column and the filters",
            );
        }
        if service && data.work == 0.0 {
            return refuse("every duration is 0; check --duration-column");
        }
        if scale != 1.0 && !arrivals {
            return refuse(
                "--scale changes the log's arrivals, but they are not used; change the arrival rate instead",
            );
        }
        Ok(Self { data, arrivals, service, scale })
    }

    pub fn rows(&self) -> usize {
        self.data.log.requests().len()
    }

    pub fn mean_gap(&self) -> f64 {
        self.data.log.span() / (self.rows() - 1) as f64 / self.scale
    }

    pub fn mean_duration(&self) -> f64 {
        self.data.work / self.rows() as f64
    }

    pub fn notes(&self) -> Vec<String> {
        let scaled = (self.scale != 1.0).then(|| {
            format!(
                "traffic was scaled by {} by compressing time, so its bursts grow with it",
                crate::rounded(self.scale, 4)
            )
        });
        self.data.log.notes().iter().cloned().chain(scaled).collect()
    }

    pub fn warnings(&self) -> Vec<String> {
        self.data
            .log
            .warnings()
            .iter()
            .map(|warning| format!("{}: {warning}", self.data.path.display()))
            .collect()
    }
}
