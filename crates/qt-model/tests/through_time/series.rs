//! A span of time: how it is asked for, and its simulation.

mod asking;
mod simulated;
