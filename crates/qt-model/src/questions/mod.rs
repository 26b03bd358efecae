//! The questions. Each fills a scenario's hole, calls [`solve`](crate::methods::solve), and looks.
//!
//! None knows how a method works. All end in a [`Finding`](finding::Finding), which becomes the answer.

mod aside;
mod assumed;
pub(crate) mod compare;
mod finding;
pub(crate) mod fit;
pub(crate) mod fit_batching;
pub(crate) mod fleet;
mod miss;
mod observed;
pub(crate) mod on_duty;
mod picture;
mod schedule;
mod series;
mod shapes;
pub(crate) mod size;
mod sizer;
pub(crate) mod solve;
mod stand_in;
pub(crate) mod tails;
