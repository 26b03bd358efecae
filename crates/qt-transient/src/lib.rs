#![doc = include_str!("../README.md")]

// What is solved.
mod error;
mod queue;
mod service;
mod steps;
mod volume;

// The law of the queue, and how it moves through time. Read `state` first.
mod budget;
mod chain;
mod layer;
mod poisson;
mod state;

// What befalls a customer, who is followed with the same chain.
mod curve;
mod fate;
mod table;

// From those to figures.
mod clearing;
mod measure;
mod passage;
mod percentile;
mod reading;
mod row;
mod sums;
mod tails;
mod walk;

pub use error::Error;
pub use measure::{Estimate, Measure};
pub use queue::Queue;
pub use row::Row;
pub use service::Service;
pub use steps::Steps;
pub use walk::Walk;

// For qt-model, and outside the promise of a stable interface.
#[doc(hidden)]
pub use {clearing::Clearing, walk::Stage};
