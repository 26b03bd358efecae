//! Phase-type laws and Markovian arrival processes for given moments, laws and samples.

mod arrivals;
mod crowding;
mod hidden;
mod mixture;
mod sample;
mod stand_in;
mod three_moments;
mod two_moments;

pub use arrivals::{ArrivalFit, arrivals, requests};
pub use mixture::{hyper_erlang, hyper_erlang_like};
pub use sample::Summary;
pub use stand_in::{StandIn, stand_in};
pub use three_moments::{three_moments, three_moments_with_phases};
pub use two_moments::two_moments;
