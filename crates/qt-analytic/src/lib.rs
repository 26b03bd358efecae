#![doc = include_str!("../README.md")]

mod birth_death;
mod curve;
mod error;
mod figures;
mod markov;
mod stages;
mod waiting;

pub use birth_death::{BirthDeath, MAX_LEVELS, Top};
pub use error::Error;
pub use figures::Figures;
pub use markov::Markov;
pub use waiting::WaitingTime;
