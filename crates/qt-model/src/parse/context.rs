//! What is gathered while the tables are read: whether times have units, and what was assumed.

use super::field::Field;
use crate::error::Error;
use crate::error::key::KeyProblem;
use crate::limits;
use crate::remark::Remarks;
use crate::units::read::Measure;

pub(super) struct Context {
    units: Units,
    pub remarks: Remarks,
}

/// Times and rates must all carry units, or none may.
enum Units {
    Unseen,
    /// As the first value has it, which messages call by this name.
    Like {
        first: String,
        has_unit: bool,
    },
    /// Any may, since plain numbers are known to be seconds.
    Seconds,
}

/// Whether a value stands alone, or in a matrix, where units are given in another way.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Standing {
    Alone,
    InMatrix,
}

impl Context {
    pub fn new(in_seconds: bool) -> Self {
        let units = if in_seconds { Units::Seconds } else { Units::Unseen };
        Self { units, remarks: Remarks::default() }
    }

    /// For one more table of a model whose times are known to have units, or to have none.
    pub fn like(timed: bool) -> Self {
        let units = Units::Like { first: "the rest of the model".into(), has_unit: timed };
        Self { units, remarks: Remarks::default() }
    }

    /// Whether times are in seconds.
    pub fn timed(&self) -> bool {
        matches!(self.units, Units::Seconds | Units::Like { has_unit: true, .. })
    }

    /// Notes a log or a forecast, whose times are in seconds.
    pub fn admit_data(&mut self, name: &str) -> Result<(), Error> {
        self.agree(true, || name.to_owned(), Standing::Alone).map_err(Error::new)
    }

    /// The value of a field's time or rate, if it agrees with the others in having a unit or none.
    pub fn admit(&mut self, field: &Field, measure: Measure) -> Result<f64, Error> {
        self.admit_as(field, measure, Standing::Alone)
    }

    pub fn admit_as(
        &mut self,
        field: &Field,
        measure: Measure,
        standing: Standing,
    ) -> Result<f64, Error> {
        // Zero is the same in any unit.
        if measure.value != 0.0 {
            let name = || format!("{} = {}", field.path, field.node.shown());
            self.agree(measure.has_unit, name, standing)
                .map_err(|problem| field.refuse(problem))?;
        }
        Ok(measure.value)
    }

    /// A time above 0.
    pub fn duration(&mut self, field: &Field) -> Result<f64, Error> {
        let time = self.admit(field, field.time()?)?;
        within_limits(field, time)
    }

    /// A time of 0 or more.
    pub fn pause(&mut self, field: &Field) -> Result<f64, Error> {
        if field.time()?.value == 0.0 { Ok(0.0) } else { self.duration(field) }
    }

    fn agree(
        &mut self,
        has_unit: bool,
        name: impl FnOnce() -> String,
        standing: Standing,
    ) -> Result<(), KeyProblem> {
        match &self.units {
            Units::Unseen => self.units = Units::Like { first: name(), has_unit },

            Units::Like { first, has_unit: usual } if *usual != has_unit => {
                let in_matrix = standing == Standing::InMatrix;
                return Err(if has_unit {
                    KeyProblem::MixedUnits { with: name(), without: first.clone(), in_matrix }
                } else {
                    KeyProblem::MixedUnits { with: first.clone(), without: name(), in_matrix }
                });
            }
            Units::Like { .. } | Units::Seconds => (),
        }
        Ok(())
    }
}

/// The time that a field gives, unless it is too short or too long to compute with.
pub(super) fn within_limits(field: &Field, time: f64) -> Result<f64, Error> {
    if !limits::TIMES.contains(&time) {
        return Err(field.must("above 0 (from 1e-60 to 1e60)"));
    }
    Ok(time)
}
