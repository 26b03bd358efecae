//! A model that has been checked and put in base units.
//!
//! It knows no text and no method. What a question is to find is an explicit hole in it: a question
//! fills the hole, and takes the [`System`] that results.

pub(crate) mod fleet;
pub(crate) mod queue;
pub(crate) mod replay;
pub(crate) mod run_table;
pub(crate) mod shift;
pub(crate) mod timing;
pub(crate) mod traffic;
pub(crate) mod tune;

use std::sync::Arc;

use qt_trace::Forecast;

use self::fleet::DraftFleet;
use self::queue::DraftQueue;
use self::shift::Shift;
use self::timing::Timing;
use self::traffic::Traffic;
use crate::error::Error;
use crate::error::question::QuestionProblem;
use crate::metric::Metric;
use crate::remark::Remarks;
use crate::request::{Purpose, Request, Settings};
use crate::system::System;
use crate::system::network::Network;
use crate::target::Target;
use crate::vocabulary::method::Choice;
use crate::vocabulary::rules::{Hold, Period, Side};
use crate::vocabulary::vary::Vary;

#[derive(Debug, Clone)]
pub(crate) struct Scenario {
    pub title: Option<String>,
    /// Whether times are in seconds, rather than in a unit that only the user knows.
    pub timed: bool,
    pub subject: Subject,
    /// What stands around the subject's queue. Only the questions of a fleet are put to such a scenario.
    pub fleet: Option<DraftFleet>,
    /// It fills the subject's holes anew in each interval.
    pub forecast: Option<Arc<Forecast>>,
    pub timing: Timing,
    /// `time.volume_cv`, if it was given. The queue has it among its rules.
    pub volume_cv: Option<f64>,
    pub settings: Settings,
    pub goal: Goal,
    pub output: Output,
    /// What was assumed while the model was read.
    pub remarks: Remarks,
}

#[derive(Debug, Clone)]
pub(crate) enum Subject {
    Queue(Box<DraftQueue>),
    Network(Network),
}

/// The table `[size]`.
#[derive(Debug, Clone)]
pub(crate) struct Goal {
    pub vary: Vary,
    pub targets: Vec<Target>,
    /// The length of each interval of a schedule.
    pub window: Option<f64>,
    /// The share of paid time that staff are not available.
    pub shrinkage: Option<f64>,
    pub period: Period,
    pub hold: Hold,
    /// Those that are to cover a schedule.
    pub shifts: Vec<Shift>,
}

/// The table `[output]`.
#[derive(Debug, Clone)]
pub(crate) struct Output {
    /// Empty for the usual ones.
    pub metrics: Vec<Metric>,
    pub levels: bool,
    /// If a range of shapes is asked for: the sides that are given by two moments.
    pub open_shapes: Option<Vec<Side>>,
    /// Whether to add what plots need.
    pub details: bool,
    /// Whether to set other fleets beside an autoscaler, which takes many more runs; None if they are few.
    pub costs: Option<bool>,
}

impl Scenario {
    /// The question of the least servers for one target, where no user asked it.
    pub fn sizing(queue: DraftQueue, target: Target) -> Self {
        Self {
            title: None,
            timed: true,
            subject: queue.into(),
            fleet: None,
            forecast: None,
            timing: Timing::default(),
            volume_cv: None,
            settings: Settings::aside(Choice::Auto),
            goal: Goal {
                vary: Vary::Servers,
                targets: vec![target],
                window: None,
                shrinkage: None,
                period: Period::default(),
                hold: Hold::default(),
                shifts: Vec::new(),
            },
            output: Output {
                metrics: Vec::new(),
                levels: false,
                open_shapes: None,
                details: false,
                costs: None,
            },
            remarks: Remarks::default(),
        }
    }
}

impl Subject {
    pub fn queue(&self) -> Result<&DraftQueue, Error> {
        match self {
            Self::Queue(queue) => Ok(queue),
            Self::Network(_) => Err(Error::new(QuestionProblem::NotASingleQueue)),
        }
    }

    /// The traffic of a single queue.
    pub fn traffic(&self) -> Option<&Traffic> {
        match self {
            Self::Queue(queue) => Some(&queue.traffic),
            Self::Network(_) => None,
        }
    }

    pub fn can_replay(&self) -> bool {
        self.traffic().is_some_and(|traffic| traffic.replayable().is_some())
    }

    /// The same, with steady laws fitted to its log.
    pub fn fitted(&self) -> Result<Self, Error> {
        match self {
            Self::Queue(queue) => Ok(queue.fitted()?.into()),
            Self::Network(_) => Ok(self.clone()),
        }
    }

    /// What there is to solve; or else the hole that is left.
    pub fn system(&self) -> Result<System, Error> {
        match self {
            Self::Queue(queue) => queue.system(),
            Self::Network(network) => Ok(System::Network(network.clone())),
        }
    }
}

impl From<DraftQueue> for Subject {
    fn from(queue: DraftQueue) -> Self {
        Self::Queue(Box::new(queue))
    }
}

impl Goal {
    /// The staff who leave this many at work, if there is shrinkage.
    pub fn roster(&self, servers: f64) -> Option<u64> {
        /// So that 14 / (1 − 0.3) is 20, and not 21.
        const ROUNDING: f64 = 1e-9;

        Some((servers / (1.0 - self.shrinkage?) - ROUNDING).ceil() as u64)
    }
}

impl Output {
    /// What to ask of a method for this output.
    pub fn request(&self, settings: Settings) -> Request {
        Request { levels: self.levels, ..self.figures(settings) }
    }

    /// The same for its figures alone.
    pub fn figures(&self, settings: Settings) -> Request {
        let request = Request::new(settings, Purpose::Figures, Metric::usual()).with(&self.metrics);
        Request { named: self.metrics.clone(), extras: self.metrics.is_empty(), ..request }
    }
}
