#![doc = include_str!("../README.md")]

pub mod approximate;
mod birth_death;
mod closed_network;
mod constant_service;
mod curve;
pub mod erlang;
mod error;
mod figures;
mod general_arrivals;
mod markov;
mod measure;
pub mod network;
pub mod operational;
mod renewal_equation;
mod single_server;
mod stages;
mod waiting;
mod wide;

pub use birth_death::{BirthDeath, MAX_LEVELS};
// For the sibling crates, and outside the promise of a stable interface.
#[doc(hidden)]
pub use birth_death::Top;
pub use constant_service::ConstantService;
pub use error::Error;
pub use figures::Figures;
pub use general_arrivals::GeneralArrivals;
pub use markov::Markov;
/// The laws that the general queues take.
pub use qt_dist as dist;
pub use single_server::{Order, SingleServer};
pub use waiting::WaitingTime;
