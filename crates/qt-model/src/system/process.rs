//! How arrivals come.

use qt_dist::{Law, Map};

use crate::error::Error;

#[derive(Debug, Clone)]
pub(crate) enum Process {
    /// Independent gaps.
    Gaps(Law),
    /// A Markovian arrival process, whose gaps may be correlated.
    Map(Box<Map>),
}

impl Process {
    pub fn poisson(mean_gap: f64) -> Result<Self, Error> {
        Ok(Self::Gaps(Law::exponential(mean_gap)?))
    }

    /// The law of one gap.
    pub fn gap(&self) -> Law {
        match self {
            Self::Gaps(law) => law.clone(),
            Self::Map(map) => map.gap().clone().into(),
        }
    }

    /// The mean gap.
    pub fn mean(&self) -> f64 {
        match self {
            Self::Gaps(law) => law.mean(),
            Self::Map(map) => 1.0 / map.rate(),
        }
    }

    pub fn rate(&self) -> f64 {
        1.0 / self.mean()
    }

    /// The same shape, on another scale of time.
    pub fn with_mean(&self, mean: f64) -> Result<Self, Error> {
        let factor = mean / self.mean();

        Ok(match self {
            Self::Gaps(law) => Self::Gaps(law.scaled(factor)?),
            Self::Map(map) => Self::Map(map.scaled(factor)?.into()),
        })
    }

    /// Whether the gaps are independent.
    pub fn is_renewal(&self) -> bool {
        match self {
            Self::Gaps(_) => true,
            Self::Map(map) => map.is_renewal(),
        }
    }

    pub fn is_poisson(&self) -> bool {
        self.is_renewal() && self.gap().is_exponential()
    }
}

impl From<&Process> for qt_des::Times {
    fn from(process: &Process) -> Self {
        match process {
            Process::Gaps(law) => law.clone().into(),
            Process::Map(map) => Map::clone(map).into(),
        }
    }
}
