//! A forecast: the servers that it needs, and how a given roster fares on it.
//!
//! `timeline` makes one queue of its intervals. `staffing` chooses their servers, from the sizes of
//! `steady` and the floors of `needs`, by `forward` and then perhaps `daily`, and `plan` makes the
//! answer. `roster` takes them as given. Either way the figures come from `check`, which follows that queue
//! through time. A large forecast of short services goes to `settled` for both.

mod check;
mod daily;
mod forward;
mod misses;
mod needs;
mod plan;
mod roster;
mod search;
mod settled;
mod staffing;
mod steady;
mod timeline;
mod whole;

pub(super) use self::check::{check, missed};
pub(super) use self::plan::plan;
pub(in crate::questions) use self::roster::perform;
pub(super) use self::timeline::Laws;
pub(in crate::questions) use self::whole::{Whole, whole};
