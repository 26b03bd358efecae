#![doc = include_str!("../README.md")]

// One way through: Spec → Scenario → System → method → Answer. A group imports only from those above
// it, and a test holds the files to having no circle of imports.

// Words, numbers and faults.
mod edge;
mod error;
mod limits;
mod metric;
mod place;
mod target;
mod units;
mod vocabulary;

// What comes back.
mod answer;
mod comparison;
mod json;
mod remark;
mod tuning;

// One complete thing to solve, and the ways to solve it.
mod methods;
mod request;
mod system;
mod write;
mod write_batching;

// A checked model with holes, and the questions that fill them.
mod log;
mod questions;
mod scenario;

// What was written, and its reading.
mod parse;
mod spec;

// The front doors.
mod builder;
mod model;
mod shard;
mod sweep;
mod tune;

pub use answer::Answer;
pub use answer::ahead::{Ahead, LeftOut, WorstDay};
pub use answer::details::{Picture, Shape};
pub use answer::figures::{Bounds, Figure, Level, Part, Run};
pub use answer::fit::{Drift, Fit, Series, Tail, Traffic};
#[doc(hidden)]
pub use answer::measured_run::{MeasuredRun, Replayed};
pub use answer::recovery::Recovery;
pub use answer::series::{Clearing, ClearingTime, Row};
pub use answer::shifts::{Cover, Crew};
pub use answer::sizing::{Alternative, Interval, Plan, SizeRange, Sizing};
pub use builder::Builder;
pub use comparison::{Compared, Comparison};
pub use error::{Error, ErrorKind};
pub use metric::Metric;
pub use metric::table::Dimension;
pub use model::Model;
pub use qt_des::{Customer, Discipline, Fate, Watch};
/// The laws that models and fits are made of.
pub use qt_dist as dist;
/// The logs that a model can be given.
pub use qt_trace as trace;
/// The version of the crate that the `to_json` methods use.
pub use serde_json;
pub use shard::Shard;
pub use spec::Spec;
pub use spec::schema::schema;
pub use sweep::{Point, Sweep};
pub use target::Target;
pub use tuning::Tuning;
pub use tuning::trial::Trial;
pub use vocabulary::method::Method;
pub use vocabulary::vary::Vary;

// For the command and the manual, and outside the promise of a stable interface.
#[doc(hidden)]
pub use {
    answer::costs::{Costs, Hindsight},
    answer::series::Timeline,
    parse::alone::{LawTable, check_family},
    spec::reference::reference,
    tuning::Split,
    tuning::shard::TuningShard,
    units::read::{Amount, parse_number, parse_rate, parse_time},
    units::text::{rate_text, rate_text_like, rounded, time_text},
    write::phase_type_keys,
};
