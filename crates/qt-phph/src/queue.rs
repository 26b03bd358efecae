//! The description of a queue.

use qt_dist::{Map, PhaseType};

use crate::Error;

/// What the arrivals do while the system is full.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum WhenFull {
    /// They go on, and are turned away.
    #[default]
    Lose,
    /// Their clock stops until there is room.
    Pause,
}

/// A first-come-first-served queue with Markovian arrivals and phase-type service.
///
/// A list "by level" has one entry for each number present from 0 up. Its last entry holds for all
/// greater numbers.
#[derive(Debug, Clone)]
pub struct Queue {
    pub(crate) arrivals: Vec<Map>,
    pub(crate) services: Vec<PhaseType>,
    pub(crate) arrival_speeds: Vec<f64>,
    pub(crate) service_speeds: Vec<f64>,
    pub(crate) servers: usize,
    /// `usize::MAX` stands for no limit.
    pub(crate) capacity: usize,
    pub(crate) when_full: WhenFull,
    pub(crate) patience_rate: f64,
}

const MOST: usize = 1_000_000_000;

impl Queue {
    /// An unlimited queue. `arrivals` is a [`Map`], or the [`PhaseType`] law of independent gaps.
    pub fn new(
        arrivals: impl Into<Map>,
        service: PhaseType,
        servers: usize,
    ) -> Result<Self, Error> {
        if !(1..=MOST).contains(&servers) {
            return Err(Error::range("servers", servers as f64, "from 1 to a billion"));
        }
        Ok(Self {
            arrivals: vec![arrivals.into()],
            services: vec![service],
            arrival_speeds: vec![1.0],
            service_speeds: vec![1.0],
            servers,
            capacity: usize::MAX,
            when_full: WhenFull::Lose,
            patience_rate: 0.0,
        })
    }

    /// With room for `capacity` customers in all, those in service included.
    pub fn with_capacity(self, capacity: usize) -> Result<Self, Error> {
        if !(self.servers..=MOST).contains(&capacity) {
            let expected = format!("from the number of servers, {}, to a billion", self.servers);
            return Err(Error::range("capacity", capacity as f64, expected));
        }
        Ok(Self { capacity, ..self })
    }

    /// With this rule for arrivals at a full system.
    #[must_use]
    pub fn when_full(self, when_full: WhenFull) -> Self {
        Self { when_full, ..self }
    }

    /// With customers who leave the queue after an exponential time of this mean.
    pub fn with_patience(self, mean: f64) -> Result<Self, Error> {
        if !(1e-100..=1e100).contains(&mean) {
            return Err(Error::range("the mean patience", mean, "above 0 (from 1e-100 to 1e100)"));
        }
        Ok(Self { patience_rate: 1.0 / mean, ..self })
    }

    /// With the arrival clock running at these speeds, by level. A speed of 0 stops it.
    pub fn with_arrival_speeds(self, speeds: Vec<f64>) -> Result<Self, Error> {
        let open =
            speeds.iter().position(|&speed| speed == 0.0).map_or(speeds.len(), |at| at.max(1));
        check_speeds("an arrival speed", &speeds[..open])?;
        let arrival_speeds = speeds.into_iter().take(open + 1).collect();
        Ok(Self { arrival_speeds, ..self })
    }

    /// With every server working at these speeds, by level.
    pub fn with_service_speeds(self, service_speeds: Vec<f64>) -> Result<Self, Error> {
        check_speeds("a service speed", &service_speeds)?;
        Ok(Self { service_speeds, ..self })
    }

    /// With an arrival process for each level. All have the same phases, and the phase carries over.
    pub fn with_arrivals_by_level(self, arrivals: Vec<Map>) -> Result<Self, Error> {
        check_phases(arrivals.iter().map(Map::phases))?;
        Ok(Self { arrivals, ..self })
    }

    /// With a service law for each level. All have the same phases, and the phases carry over.
    /// A service starts by the law of the number present just after it starts.
    pub fn with_service_by_level(self, services: Vec<PhaseType>) -> Result<Self, Error> {
        check_phases(services.iter().map(PhaseType::phases))?;
        Ok(Self { services, ..self })
    }
}

fn check_speeds(parameter: &'static str, speeds: &[f64]) -> Result<(), Error> {
    if speeds.is_empty() {
        return Err(Error::range("the number of speeds", 0.0, "at least 1"));
    }
    match speeds.iter().find(|speed| !(1e-30..=1e30).contains(*speed)) {
        Some(&speed) => Err(Error::range(parameter, speed, "above 0 (from 1e-30 to 1e30)")),
        None => Ok(()),
    }
}

fn check_phases(mut phases: impl Iterator<Item = usize>) -> Result<(), Error> {
    let first =
        phases.next().ok_or_else(|| Error::range("the number of laws", 0.0, "at least 1"))?;
    match phases.find(|&count| count != first) {
        Some(count) => {
            let expected = format!("the same at every level, {first}");
            Err(Error::range("the number of phases", count as f64, expected))
        }
        None => Ok(()),
    }
}
