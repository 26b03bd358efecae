//! The attempts that are in the fleet.
//!
//! An attempt may be named in a line, among the timeouts and on the floor, all at once. When it leaves
//! it is not searched for there: its tickets lapse, and each is dropped when its turn comes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::work::Work;

/// What a client wants, however often it has to ask.
#[derive(Debug, Clone, Copy)]
pub(super) struct Request {
    pub work: Work,
    /// The sheet of the row in which it was first sent; None if it is not measured.
    pub sheet: Option<u32>,
    /// How often it has been sent.
    pub attempts: u32,
}

/// One sending of a request.
#[derive(Debug, Clone, Copy)]
pub(super) struct Attempt {
    pub request: Request,
    /// The sheet of the row in which it was sent.
    pub sheet: Option<u32>,
    pub sent: f64,
    /// Infinite until it is in service.
    pub started: f64,
    /// None while it is in the line before all replicas.
    pub replica: Option<u32>,
    pub has_slot: bool,
    /// It waited for a replica to start.
    pub is_cold: bool,
    /// Its client has not given up on it.
    pub is_awaited: bool,
}

impl Attempt {
    #[inline(always)]
    pub fn new(request: Request, sheet: Option<u32>, now: f64) -> Self {
        Self {
            request,
            sheet,
            sent: now,
            started: f64::INFINITY,
            replica: None,
            has_slot: false,
            is_cold: false,
            is_awaited: true,
        }
    }

    #[inline(always)]
    pub fn has_started(&self) -> bool {
        self.started < f64::INFINITY
    }
}

/// Names an attempt for as long as it is present.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Ticket {
    place: u32,
    /// How many have had that place before.
    turn: u32,
}

struct Place {
    attempt: Attempt,
    turn: u32,
}

#[derive(Default)]
pub(super) struct Attempts {
    places: Vec<Place>,
    free: Vec<u32>,
}

impl Attempts {
    #[inline(always)]
    pub fn add(&mut self, attempt: Attempt) -> Ticket {
        let Some(place) = self.free.pop() else {
            self.places.push(Place { attempt, turn: 0 });
            return Ticket { place: self.places.len() as u32 - 1, turn: 0 };
        };

        let own = &mut self.places[place as usize];
        own.attempt = attempt;
        Ticket { place, turn: own.turn }
    }

    /// None if it has left.
    #[inline(always)]
    pub fn get(&mut self, ticket: Ticket) -> Option<&mut Attempt> {
        let own = &mut self.places[ticket.place as usize];

        (own.turn == ticket.turn).then_some(&mut own.attempt)
    }

    /// Takes it out, unless it has left already.
    #[inline(always)]
    pub fn remove(&mut self, ticket: Ticket) -> Option<Attempt> {
        let attempt = *self.get(ticket)?;

        self.places[ticket.place as usize].turn = ticket.turn.wrapping_add(1);
        self.free.push(ticket.place);
        Some(attempt)
    }
}

/// Tickets by the time at which each is due.
#[derive(Default)]
pub(super) struct Agenda {
    /// The bits of the time, and below them the ticket: one comparison orders two entries.
    entries: BinaryHeap<Reverse<u128>>,
}

impl Agenda {
    #[inline(always)]
    pub fn push(&mut self, time: f64, ticket: Ticket) {
        let name = u64::from(ticket.place) << u32::BITS | u64::from(ticket.turn);

        self.entries.push(Reverse(u128::from(time.to_bits()) << u64::BITS | u128::from(name)));
    }

    #[inline(always)]
    pub fn next_time(&self) -> f64 {
        let time = |&Reverse(entry): &Reverse<u128>| f64::from_bits((entry >> u64::BITS) as u64);

        self.entries.peek().map_or(f64::INFINITY, time)
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<Ticket> {
        let Reverse(entry) = self.entries.pop()?;

        Some(Ticket { place: (entry >> u32::BITS) as u32, turn: entry as u32 })
    }
}
