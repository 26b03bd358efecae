//! What an answer says beside its figures.
//!
//! Each remark is a variant that carries its numbers, with its words beside it. They become strings
//! only when the answer is handed over.

pub(crate) mod basis;
pub(crate) mod note;
pub(crate) mod of_ahead;
pub(crate) mod of_autoscaler;
pub(crate) mod of_batching;
pub(crate) mod of_fit;
pub(crate) mod of_fleet;
pub(crate) mod of_forecast;
pub(crate) mod of_law;
pub(crate) mod of_log;
pub(crate) mod of_replay;
pub(crate) mod of_rules;
pub(crate) mod of_series;
pub(crate) mod of_shifts;
pub(crate) mod of_size;
pub(crate) mod of_tail;
pub(crate) mod of_tuning;
pub(crate) mod warning;

use self::note::Note;
use self::of_autoscaler::{AutoscalerNote, AutoscalerWarning};
use self::of_batching::{BatchingNote, BatchingWarning};
use self::of_fleet::{FleetNote, FleetWarning};
use self::of_log::{LogNote, LogWarning};
use self::warning::Warning;

#[derive(Debug, Clone, Default)]
pub(crate) struct Remarks {
    pub notes: Vec<Note>,
    pub warnings: Vec<Warning>,
}

impl Remarks {
    pub fn note(&mut self, note: Note) {
        self.notes.push(note);
    }

    pub fn warn(&mut self, warning: Warning) {
        self.warnings.push(warning);
    }

    /// These remarks, and then the later ones.
    pub fn then(mut self, later: Self) -> Self {
        self.notes.extend(later.notes);
        self.warnings.extend(later.warnings);
        self
    }

    pub fn note_texts(&self) -> Vec<String> {
        self.notes.iter().map(Note::to_string).collect()
    }

    pub fn warning_texts(&self) -> Vec<String> {
        self.warnings.iter().map(Warning::to_string).collect()
    }
}

impl From<LogNote> for Note {
    fn from(note: LogNote) -> Self {
        Self::OfTraffic(note)
    }
}

impl From<LogWarning> for Warning {
    fn from(warning: LogWarning) -> Self {
        Self::OfTraffic(warning)
    }
}

impl From<AutoscalerNote> for Note {
    fn from(note: AutoscalerNote) -> Self {
        Self::OfAutoscaler(note)
    }
}

impl From<AutoscalerWarning> for Warning {
    fn from(warning: AutoscalerWarning) -> Self {
        Self::OfAutoscaler(warning)
    }
}

impl From<BatchingNote> for Note {
    fn from(note: BatchingNote) -> Self {
        Self::OfBatching(note)
    }
}

impl From<BatchingWarning> for Warning {
    fn from(warning: BatchingWarning) -> Self {
        Self::OfBatching(warning)
    }
}

impl From<FleetNote> for Note {
    fn from(note: FleetNote) -> Self {
        Self::OfFleet(note)
    }
}

impl From<FleetWarning> for Warning {
    fn from(warning: FleetWarning) -> Self {
        Self::OfFleet(warning)
    }
}
