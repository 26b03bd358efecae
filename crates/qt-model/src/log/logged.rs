//! A log as a model uses it: at its own speed, or at another.

use std::sync::Arc;

use qt_des::{Recording, Times};

use super::data::Data;
use super::fitting::{FittedArrivals, Work};
use super::prepare::{Treatment, prepare};
use crate::error::Error;
use crate::error::log::LogProblem;
use crate::place::Place;
use crate::remark::Remarks;
use crate::remark::note::Note;
use crate::remark::of_log::{LogNote, Period};
use crate::remark::warning::Warning;

/// Cheap to clone.
#[derive(Debug, Clone)]
pub(crate) struct Logged {
    /// As it was read, and what was done to it to give `data`.
    pub source: Arc<Data>,
    pub treatment: Treatment,
    pub data: Arc<Data>,
    /// How many times faster than they were recorded the arrivals come.
    pub scale: f64,
}

impl Logged {
    pub fn faster_by(&self, factor: f64) -> Self {
        Self { scale: self.scale * factor, ..self.clone() }
    }

    /// The same with its stamps as they stand; None if they were not spread.
    pub fn as_stamped(&self) -> Option<Self> {
        self.data.tick_spread?;

        let treatment = Treatment { spread: None, ..self.treatment };
        let data = prepare(&self.source, treatment).ok()?;
        Some(Self { treatment, data, ..self.clone() })
    }

    /// The same without the rows that arrive at this time or later.
    pub fn before(&self, time: f64) -> Self {
        let mut log = self.data.log.clone();
        log.edit(|rows| rows.retain(|request, _| request.arrival / self.scale < time));

        let data = Data { drawn: self.data.drawn, ..Data::new(self.data.name.clone(), log) };
        Self { data: Arc::new(data), ..self.clone() }
    }

    pub fn is_scaled(&self) -> bool {
        self.scale != 1.0
    }

    pub fn rows(&self) -> usize {
        self.data.log.requests().len()
    }

    /// From the first arrival to the last.
    pub fn span(&self) -> f64 {
        self.data.log.span() / self.scale
    }

    /// When the last request would end, if none had to wait.
    pub fn end_of_work(&self) -> f64 {
        let requests = self.data.log.requests().iter();

        requests.map(|request| request.arrival / self.scale + request.duration).fold(0.0, f64::max)
    }

    /// The first arrival on the log's own clock, which scaled traffic no longer follows.
    pub fn clock(&self) -> Option<f64> {
        self.data.log.clock().filter(|_| !self.is_scaled())
    }

    pub fn mean_gap(&self) -> f64 {
        self.data.log.span() / (self.rows() - 1) as f64 / self.scale
    }

    pub fn mean_duration(&self) -> f64 {
        self.data.total_duration / self.rows() as f64
    }

    /// The time of each arrival, from the first.
    pub fn arrivals(&self) -> impl Iterator<Item = f64> {
        self.data.log.requests().iter().map(|request| request.arrival / self.scale)
    }

    /// The same for the simulator, which reads them where they are.
    pub fn recorded_arrivals(&self) -> Times {
        let Self { data, scale, .. } = self.clone();
        let arrival = move |row: usize| data.log.requests()[row].arrival / scale;

        Times::Recorded(Recording::new(self.rows(), arrival))
    }

    pub fn recorded_durations(&self) -> Times {
        let data = self.data.clone();
        let duration = move |row: usize| data.log.requests()[row].duration;

        Times::Recorded(Recording::new(self.rows(), duration))
    }

    pub fn fit_arrivals(&self, work: Work) -> Result<FittedArrivals, Error> {
        if self.span() == 0.0 {
            return Err(Error::new(LogProblem::OneArrivalTime).at(&Place::path(&self.data.name)));
        }
        self.data.fits.arrivals(&self.data.log, self.scale, work)
    }

    /// What the reader found and doubts, what was done to the rows, and the scale.
    pub fn remarks(&self) -> Remarks {
        let Data { name, log, .. } = &*self.data;
        let mut remarks = Remarks::default();

        for found in log.notes() {
            remarks.note(Note::Read(found.clone()));
        }
        for doubt in log.warnings() {
            remarks.warn(Warning::OfLog { name: name.clone(), doubt: doubt.clone() });
        }

        remarks = remarks.then(self.data.remarks.clone());
        remarks.note(self.used().into());
        if log.has_closed_hours() {
            remarks.note(LogNote::HoursIdle.into());
        }
        if self.is_scaled() {
            remarks.note(Note::Scaled { scale: self.scale });
        }
        remarks
    }

    /// How many rows were used, and when the first and the last arrived by the log's own clock.
    fn used(&self) -> LogNote {
        let read = &self.source.log;
        let times = Period { clock: read.clock(), span: read.span() };

        LogNote::Used { count: self.rows(), times: read.has_arrivals().then_some(times) }
    }
}
