//! Replicas that are language-model servers: the attempts on one of them share its steps.

use super::{Floor, News};
use crate::fleet::attempts::Ticket;
use crate::fleet::batching::{Engine, Progress, Server};
use crate::fleet::work::Work;
use crate::tournament::Tournament;

pub(in crate::fleet) struct Batches {
    server: Server,
    /// By the number of the replica.
    engines: Vec<Engine<Ticket>>,
    /// When each next needs attention: at once, if it has news.
    due: Tournament,
}

impl Batches {
    pub fn new(server: Server) -> Self {
        Self { server, engines: vec![Engine::new(server)], due: Tournament::new(1, f64::INFINITY) }
    }

    #[cold]
    fn grow_to(&mut self, replicas: usize, now: f64) {
        let count = replicas.next_power_of_two();
        self.engines.resize_with(count, || Engine::new(self.server));
        self.due = Tournament::new(count, f64::INFINITY);

        for replica in 0..count {
            self.reschedule(replica, now);
        }
    }

    fn reschedule(&mut self, replica: usize, now: f64) {
        let engine = &self.engines[replica];

        self.due.set(replica, if engine.news.is_empty() { engine.next_time() } else { now });
    }
}

impl Floor for Batches {
    const STARTS_AT_ONCE: bool = false;

    fn take(&mut self, replica: usize, ticket: Ticket, work: Work, now: f64) {
        if replica >= self.engines.len() {
            self.grow_to(replica + 1, now);
        }

        self.engines[replica].take(ticket, work.tokens, now);
        self.reschedule(replica, now);
    }

    fn withdraw(&mut self, replica: usize, ticket: Ticket, now: f64) {
        self.engines[replica].withdraw(ticket, now);
        self.reschedule(replica, now);
    }

    fn next_time(&self) -> f64 {
        self.due.least().time
    }

    fn step(&mut self, now: f64) -> Option<News> {
        let replica = self.due.least().index;
        let engine = &mut self.engines[replica];
        if engine.news.is_empty() {
            engine.advance(now);
        }

        let progress = engine.news.pop_front();
        self.reschedule(replica, now);

        Some(match progress? {
            Progress::Started(ticket) => News::Started(ticket),
            Progress::Finished { name, first_token } => {
                News::Finished { ticket: name, first_token: Some(first_token) }
            }
        })
    }
}
