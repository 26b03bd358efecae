//! What a tuning adds to a scenario.

use super::Scenario;
use super::fleet::DraftFleet;
use crate::error::Error;
use crate::remark::Remarks;
use crate::tuning::trial::Point;

/// A tuning, as it was asked.
pub(crate) struct Plan {
    /// The same in all its shards.
    pub name: String,
    /// Its own fleet is left aside.
    pub scenario: Scenario,
    pub cut: Option<Cut>,
    /// The whole grid, in order.
    pub settings: Vec<Setting>,
    /// The model as it stands without them.
    pub given: Setting,
}

pub(crate) struct Setting {
    pub point: Point,
    pub candidate: Result<Candidate, Error>,
}

/// One of the fleets that are tried. It has replicas.
#[derive(Debug, Clone)]
pub(crate) struct Candidate {
    pub fleet: DraftFleet,
    /// What was assumed while it was read.
    pub remarks: Remarks,
}

/// Where the held-out part of a log is to begin.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Cut {
    /// After this share of its time.
    Share(f64),
    /// This long after its first arrival.
    Time(f64),
}

impl Plan {
    /// Those of the grid that make sense.
    pub fn fleets(&self) -> impl Iterator<Item = &DraftFleet> {
        self.settings.iter().flat_map(Setting::fleet)
    }
}

impl Setting {
    pub fn fleet(&self) -> Result<&DraftFleet, Error> {
        self.candidate.as_ref().map(|it| &it.fleet).map_err(Error::clone)
    }
}
