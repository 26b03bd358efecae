//! Phase-type laws with given moments.

mod stand_in;
mod three_moments;
mod two_moments;

pub use stand_in::{StandIn, stand_in};
pub use three_moments::{three_moments, three_moments_with_phases};
pub use two_moments::two_moments;
