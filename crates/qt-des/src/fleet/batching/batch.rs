//! The requests whose answers are being written: each gains one token in every step.
//!
//! None of them is touched in a step. Each knows the number of its last step, from which its state at
//! any other follows.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::tokens::Tokens;

/// A request at a server, which knows it by a name of type `N`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Sequence<N> {
    pub name: N,
    /// What it has to read before its next token, and has still to write. If it is put back, the
    /// tokens that it has written join its prompt.
    pub tokens: Tokens,
    pub has_started: bool,
    pub first_token: Option<f64>,
}

struct Member<N> {
    /// As it was when it joined.
    sequence: Sequence<N>,
    last_step: u64,
    /// Members are numbered as they join.
    number: u64,
}

pub(super) struct Batch<N> {
    /// Oldest first.
    members: VecDeque<Member<N>>,
    /// Each member's last step and number. Those of members who left early are dropped in their turn.
    ends: BinaryHeap<Reverse<(u64, u64)>>,
    joined: u64,
    steps_done: u64,
    /// The tokens that all the members hold.
    pub context: u64,
}

impl<N: Copy + PartialEq> Batch<N> {
    pub fn new() -> Self {
        Self {
            members: VecDeque::new(),
            ends: BinaryHeap::new(),
            joined: 0,
            steps_done: 0,
            context: 0,
        }
    }

    pub fn size(&self) -> u64 {
        self.members.len() as u64
    }

    /// Takes one whose prompt the last step has read to its end, which gave it a token.
    pub fn join(&mut self, sequence: Sequence<N>) {
        let last_step = self.steps_done + u64::from(sequence.tokens.output) - 1;

        self.joined += 1;
        self.context += u64::from(sequence.tokens.input);
        self.ends.push(Reverse((last_step, self.joined)));
        self.members.push_back(Member { sequence, last_step, number: self.joined });
    }

    pub fn advance(&mut self, steps: u64) {
        self.steps_done += steps;
        self.context += steps * self.size();
    }

    /// None if it is empty.
    pub fn steps_to_next_end(&self) -> Option<u64> {
        self.ends.peek().map(|Reverse((last_step, _))| last_step - self.steps_done)
    }

    /// Takes out one whose answer is complete.
    pub fn take_finished(&mut self) -> Option<Sequence<N>> {
        let &Reverse((_, number)) = self.ends.peek().filter(|it| it.0.0 == self.steps_done)?;

        self.take(self.place_of(number)?)
    }

    pub fn take_newest(&mut self) -> Option<Sequence<N>> {
        self.take(self.members.len().checked_sub(1)?)
    }

    pub fn take_named(&mut self, name: N) -> Option<Sequence<N>> {
        self.take(self.members.iter().position(|member| member.sequence.name == name)?)
    }

    fn take(&mut self, place: usize) -> Option<Sequence<N>> {
        let Member { sequence, last_step, .. } = self.members.remove(place)?;
        let output = (last_step - self.steps_done) as u32;
        let input = sequence.tokens.input + sequence.tokens.output - output;

        // Its latest token has been written, but not read yet.
        self.context -= u64::from(input) - 1;

        while let Some(&Reverse((_, number))) = self.ends.peek()
            && self.place_of(number).is_none()
        {
            self.ends.pop();
        }
        Some(Sequence { tokens: Tokens { input, output }, ..sequence })
    }

    fn place_of(&self, number: u64) -> Option<usize> {
        self.members.binary_search_by_key(&number, |member| member.number).ok()
    }
}
