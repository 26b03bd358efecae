#![doc = include_str!("../README.md")]

mod answer;
mod error;
mod json;
mod logged;
mod methods;
mod metric;
mod model;
mod parse;
mod queue;
mod size;
mod spec;
mod sweep;
mod target;
mod units;

pub use answer::{Alternative, Answer, Figure, Level, Method, Part, Sizing, Vary};
pub use error::{Error, ErrorKind};
pub use metric::{Dimension, Metric};
pub use model::Model;
pub use spec::Spec;
pub use sweep::{Point, Sweep};
pub use target::Target;
pub use units::{rate_text, rounded, time_text};
