#![doc = include_str!("../README.md")]

mod answer;
mod compare;
mod error;
mod json;
mod log;
mod methods;
mod metric;
mod model;
mod network;
mod parse;
mod picture;
mod queue;
mod shapes;
mod size;
mod spec;
mod sweep;
mod target;
mod units;
mod write;

pub use answer::{
    Alternative, Answer, Bounds, Figure, Interval, Level, Method, Part, Plan, Run, Sizing, Vary,
};
pub use compare::{Compared, Comparison};
pub use error::{Error, ErrorKind};
pub use log::{Drift, Fit, Series, Tail, Traffic};
pub use metric::{Dimension, Metric};
pub use model::Model;
pub use picture::Picture;
pub use qt_des::{Customer, Fate, Watch};
/// The laws that fits are made of.
pub use qt_dist as dist;
/// The version of the crate that the `to_json` methods use.
pub use serde_json;
pub use shapes::Shape;
pub use spec::{Spec, schema};
pub use sweep::{Point, Shard, Sweep};
pub use target::Target;
// For the command, and outside the promise of a stable interface.
#[doc(hidden)]
pub use units::{
    Amount, parse_number, parse_rate, parse_time, rate_text, rate_text_like, rounded, time_text,
};
#[doc(hidden)]
pub use write::{LawTable, phase_type_keys};
