#![doc = include_str!("../README.md")]

mod check;
mod engine;
mod error;
mod events;
mod histogram;
mod lanes;
mod outcome;
mod random;
mod recursion;
mod replications;
mod schedule;
mod simulation;
mod statistic;
mod system;
mod tally;
mod tournament;
mod variates;

pub use engine::{Customer, Engine, Fate};
pub use error::Error;
pub use outcome::{Estimate, Outcome, Scope, Warning};
/// The laws that a [`System`] is made of.
pub use qt_dist as dist;
pub use schedule::{Schedule, Speed};
pub use simulation::{Length, Simulation, Watch};
pub use statistic::Statistic;
pub use system::{Discipline, Recording, Servers, Source, Station, System, Times};
pub use tally::Ledger;
