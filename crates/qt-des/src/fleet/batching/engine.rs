//! One language-model server at work.
//!
//! Before each step, the newest requests are put back in the line until the others have room to grow.
//! Then requests are admitted in order, while there is budget left, a slot, and memory for the whole
//! prompt. Only the last of those can be left with a part of its prompt unread.

use std::collections::VecDeque;

use super::batch::{Batch, Sequence};
use super::server::Server;
use super::stretch::Stretch;
use super::tokens::Tokens;
use crate::instant::{end_of_instant, rounding_at};

/// What has become of a request.
#[derive(Debug, Clone, Copy)]
pub(in crate::fleet) enum Progress<N> {
    Started(N),
    Finished { name: N, first_token: f64 },
}

pub(in crate::fleet) struct Engine<N> {
    server: Server,
    line: VecDeque<Sequence<N>>,
    batch: Batch<N>,
    /// Those whose prompts are being read, oldest first.
    reading: VecDeque<Sequence<N>>,
    /// The tokens of all those prompts, and how many of them were read before the present stretch.
    prompts: u64,
    read: u64,
    /// Those who leave when the present step ends.
    withdrawn: Vec<N>,
    /// None while it is idle.
    stretch: Option<Stretch>,
    /// For its owner to take.
    pub news: VecDeque<Progress<N>>,
}

impl<N: Copy + PartialEq> Engine<N> {
    pub fn new(server: Server) -> Self {
        Self {
            server,
            line: VecDeque::new(),
            batch: Batch::new(),
            reading: VecDeque::new(),
            prompts: 0,
            read: 0,
            withdrawn: Vec::new(),
            stretch: None,
            news: VecDeque::new(),
        }
    }

    /// When [`advance`](Self::advance) is due; infinite while it is idle.
    pub fn next_time(&self) -> f64 {
        self.stretch.map_or(f64::INFINITY, |stretch| stretch.end(&self.server.costs))
    }

    /// The server must be able to hold the request. One who comes as a step begins is in time for it.
    pub fn take(&mut self, name: N, tokens: Tokens, now: f64) {
        self.line.push_back(Sequence { name, tokens, has_started: false, first_token: None });

        if self.stretch.is_none_or(|stretch| now <= end_of_instant(stretch.start)) {
            self.plan(now);
        } else if self.line.len() == 1 {
            self.stop_after_this_step(now);
        }
    }

    /// The step that is under way is not made shorter by this.
    pub fn withdraw(&mut self, name: N, now: f64) {
        match self.line.iter().position(|sequence| sequence.name == name) {
            Some(place) => drop(self.line.remove(place)),
            None => self.withdrawn.push(name),
        }
        self.stop_after_this_step(now);
    }

    /// Ends the present stretch, and begins the next.
    pub fn advance(&mut self, now: f64) {
        let Some(Stretch { steps, tokens, .. }) = self.stretch else { return };

        self.read += steps * (tokens - self.batch.size());
        self.batch.advance(steps);
        self.give_first_tokens(now);

        while let Some(Sequence { name, first_token, .. }) = self.batch.take_finished() {
            let first_token = first_token.unwrap_or(now);
            self.news.push_back(Progress::Finished { name, first_token });
        }

        while let Some(name) = self.withdrawn.pop() {
            if self.reading.back().is_some_and(|sequence| sequence.name == name) {
                self.stop_reading();
            } else {
                self.batch.take_named(name);
            }
        }

        self.make_room();
        self.plan(now);
    }

    fn give_first_tokens(&mut self, now: f64) {
        while let Some(&sequence) = self.reading.front()
            && let prompt = u64::from(sequence.tokens.input)
            && prompt <= self.read
        {
            self.reading.pop_front();
            self.prompts -= prompt;
            self.read -= prompt;

            self.batch
                .join(Sequence { first_token: sequence.first_token.or(Some(now)), ..sequence });
        }
    }

    /// Between two steps at most one prompt is being read. This takes it out, and what was read is lost.
    fn stop_reading(&mut self) -> Option<Sequence<N>> {
        self.prompts = 0;
        self.read = 0;
        self.reading.pop_back()
    }

    fn make_room(&mut self) {
        while self.spare_memory().is_none()
            && let Some(newest) = self.stop_reading().or_else(|| self.batch.take_newest())
        {
            self.line.push_front(newest);
        }
    }

    /// What will be free after the next step; None if that is less than nothing.
    fn spare_memory(&self) -> Option<u64> {
        let held = self.batch.context + self.batch.size() + self.prompts;

        self.server.memory.unwrap_or(u64::MAX).checked_sub(held)
    }

    /// The tokens that the next step would have if it had no budget.
    fn tokens_wanted(&self) -> u64 {
        self.batch.size() + self.prompts - self.read
    }

    fn admit(&mut self) {
        while let Some(&next) = self.line.front()
            && self.tokens_wanted() < self.server.budget
            && self.batch.size() as usize + self.reading.len() < self.server.slots
            && self.spare_memory() >= Some(next.tokens.input.into())
        {
            if !next.has_started {
                self.news.push_back(Progress::Started(next.name));
            }

            self.line.pop_front();
            self.prompts += u64::from(next.tokens.input);
            self.reading.push_back(Sequence { has_started: true, ..next });
        }
    }

    /// Fills the step that begins now, and finds how many more will be like it.
    fn plan(&mut self, now: f64) {
        self.admit();

        let writing = self.batch.size();
        let tokens = self.tokens_wanted().min(self.server.budget);

        let until_a_prompt_ends = self.reading.front().map(|first| {
            let unread = u64::from(first.tokens.input) - self.read;
            (unread / (tokens - writing)).max(1)
        });
        let until_memory_is_full =
            self.spare_memory().and_then(|spare| Some(spare.checked_div(writing)? + 1));
        let until_one_leaves = (!self.withdrawn.is_empty()).then_some(1);

        let ends = [
            self.batch.steps_to_next_end(),
            until_a_prompt_ends,
            until_memory_is_full,
            until_one_leaves,
        ];
        let context = self.batch.context + self.read;

        self.stretch = (ends.into_iter().flatten().min()).map(|steps| Stretch {
            start: now,
            steps,
            tokens,
            context,
        });
    }

    fn stop_after_this_step(&mut self, now: f64) {
        if let Some(stretch) = &mut self.stretch {
            stretch.cut_at(now - rounding_at(now), &self.server.costs);
        }
    }
}
