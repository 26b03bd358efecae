#![doc = include_str!("../README.md")]

// `simulation` is the way in. `plan` checks a system and picks an engine, `course` decides how long
// to run, and `replications` runs the engine, whose tallies become an `Outcome`.
//
// A new feature of a `System`, such as breakdowns, touches these. The compiler points to none of them.
//
//   check      refuses values out of range: the engines check nothing
//   engine     `recursion::covers` and `lanes::cost` must each name it as an obstacle. They accept
//              what they do not know of, so a faster engine would be chosen and would ignore it.
//              What `covers` accepts, both `recursion` and `marked` must carry out
//   events     carries it out; its comment says how to add an event, and `is_plain` must know of it
//   load       decides whether there is a steady state
//   profile    `is_determined` must know of any new chance, or one replication is run and called
//              exact
//   span       `stage` estimates the work of a run, and knows who can be overtaken
//   interval   says which rare events can happen at all
//   fleet      has a loop of its own: `stage` must refuse the feature, or `run` carry it out

// What is simulated, and whether it can be.
mod check;
mod error;
mod load;
mod marks;
mod profile;
mod schedule;
mod speed;
mod system;
mod times;

// The course of a simulation.
mod batch_means;
mod course;
mod plan;
mod replications;
mod resampling;
mod runs;
mod simulation;
mod span;
mod watch;

// The engines, and what they are built from.
mod engine;
mod events;
mod instant;
mod lanes;
mod marked;
mod onset;
mod random;
mod recursion;
mod tournament;
mod variates;

// What is measured.
mod customer;
mod histogram;
mod interval;
mod needs;
mod outcome;
mod pool;
mod statistic;
mod tally;

pub use customer::{Customer, Fate, Ledger};
pub use engine::Engine;
pub use error::{Error, Warning};
pub use outcome::{Estimate, Outcome, Scope};
/// The laws that a [`System`] is made of.
pub use qt_dist as dist;
pub use schedule::Schedule;
pub use simulation::{Length, Simulation};
pub use speed::Speed;
pub use statistic::Statistic;
pub use system::{Discipline, Servers, Source, Station, System};
pub use times::{Recording, Times};
pub use watch::Watch;

// For qt-model, and outside the promise of a stable interface.
#[doc(hidden)]
pub mod fleet;

#[doc(hidden)]
pub use {
    marks::{Marks, RecordedClasses},
    resampling::{Bound, Passes, Resampling},
    span::{Asked, Clearing, Estimates, Span, SpanOutcome},
};
