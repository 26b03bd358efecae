//! Where the work is done. A floor is told which replica has which attempt, and says when each ends.

mod batches;
mod slots;

pub(super) use self::batches::Batches;
pub(super) use self::slots::Slots;
use super::attempts::Ticket;
use super::work::Work;

/// The insides of all the replicas.
pub(super) trait Floor {
    /// Whether an attempt is in service once it has a slot. If not, [`News::Started`] tells when it is.
    const STARTS_AT_ONCE: bool;

    /// Gives a free slot to an attempt. Replicas are numbered from 0, and an empty one's number may
    /// pass to a new one.
    fn take(&mut self, replica: usize, ticket: Ticket, work: Work, now: f64);

    /// The attempt has left before its end. Any later news of it is ignored.
    fn withdraw(&mut self, replica: usize, ticket: Ticket, now: f64);

    /// When something next happens; infinite if nothing will.
    fn next_time(&self) -> f64;

    /// Lets that happen. It is called again while more is due.
    fn step(&mut self, now: f64) -> Option<News>;
}

/// What has become of an attempt.
#[derive(Debug, Clone, Copy)]
pub(super) enum News {
    Started(Ticket),
    Finished { ticket: Ticket, first_token: Option<f64> },
}
