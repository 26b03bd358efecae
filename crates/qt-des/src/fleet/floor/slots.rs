//! Slots that do not slow each other down: each attempt takes its own service time.

use super::{Floor, News};
use crate::fleet::attempts::{Agenda, Ticket};
use crate::fleet::work::Work;

#[derive(Default)]
pub(in crate::fleet) struct Slots {
    ends: Agenda,
}

impl Floor for Slots {
    const STARTS_AT_ONCE: bool = true;

    #[inline(always)]
    fn take(&mut self, _: usize, ticket: Ticket, work: Work, now: f64) {
        self.ends.push(now + work.time, ticket);
    }

    fn withdraw(&mut self, _: usize, _: Ticket, _: f64) {}

    #[inline(always)]
    fn next_time(&self) -> f64 {
        self.ends.next_time()
    }

    #[inline(always)]
    fn step(&mut self, _: f64) -> Option<News> {
        self.ends.pop().map(|ticket| News::Finished { ticket, first_token: None })
    }
}
