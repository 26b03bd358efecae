//! Language-model servers, which work on all their requests at once.
//!
//! Such a server works in steps. A step gives one token to every request that is being answered, and
//! spends the rest of its budget on prompts, oldest first. So each request slows all the others.
//!
//! | part | its one job |
//! |---|---|
//! | `server` | the settings, and what follows from them alone |
//! | `tokens` | what the requests ask for |
//! | `engine`, `batch`, `stretch` | one server at work: when, on whom, and for how long |
//! | [`fit`] | learns a server from a measured run |

mod batch;
mod engine;
pub mod fit;
mod server;
mod stretch;
mod tokens;

pub(super) use self::engine::{Engine, Progress};
pub use self::server::{Costs, Given, Server};
pub(super) use self::tokens::TokenDraws;
pub use self::tokens::{MOST_TOKENS, TokenSource, Tokens};

/// What makes each replica of a fleet a language-model server.
#[derive(Debug, Clone)]
pub struct Batching {
    /// Its slots must be those of the fleet.
    pub server: Server,
    /// They take the place of the service times.
    pub tokens: TokenSource,
}

impl Batching {
    /// For replicas of this many slots.
    pub(super) fn is_sound(&self, slots: usize) -> bool {
        self.server.slots == slots
            && self.server.is_sound()
            && self.tokens.suits(self.server.memory)
    }
}
