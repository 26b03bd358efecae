#![doc = include_str!("../README.md")]

mod answer;
mod compare;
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

pub use answer::{Alternative, Answer, Figure, Level, Method, Part, Run, Sizing, Vary};
pub use compare::{Compared, Comparison};
pub use error::{Error, ErrorKind};
pub use metric::{Dimension, Metric};
pub use model::Model;
pub use qt_des::{Customer, Fate, Watch};
pub use spec::Spec;
pub use sweep::{Point, Sweep};
pub use target::Target;
pub use units::{rate_text, rounded, time_text};
