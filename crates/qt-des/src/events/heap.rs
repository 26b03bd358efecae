//! A binary heap of tickets, the least key on top.
//!
//! The children of entry `i` are entries `2i + 1` and `2i + 2`. Void tickets are dropped when they
//! reach the top, or all at once when the heap has grown.

use super::jobs::{JobId, Jobs, Ticket, next_sweep};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Entry<Key> {
    pub key: Key,
    ticket: Ticket,
}

impl<Key> Entry<Key> {
    #[inline(always)]
    pub fn job(&self) -> JobId {
        self.ticket.job
    }
}

#[derive(Debug, Default)]
pub(super) struct Heap<Key> {
    entries: Vec<Entry<Key>>,
    /// The length at which void tickets are next swept out.
    sweep_length: usize,
}

impl<Key: Ord + Copy> Heap<Key> {
    #[inline(always)]
    pub fn push(&mut self, key: Key, ticket: Ticket, jobs: &Jobs) {
        if self.entries.len() >= self.sweep_length {
            self.sweep(jobs);
        }

        let entry = Entry { key, ticket };
        self.entries.push(entry);
        self.raise(self.entries.len() - 1, entry);
    }

    /// The valid entry with the least key.
    #[inline(always)]
    pub fn peek(&mut self, jobs: &Jobs) -> Option<Entry<Key>> {
        loop {
            let &top = self.entries.first()?;
            if jobs.is_valid(top.ticket) {
                return Some(top);
            }
            self.pop();
        }
    }

    /// The jobs of the valid entries, in no order.
    pub fn jobs(&self, jobs: &Jobs) -> impl Iterator<Item = JobId> {
        self.entries.iter().filter(|entry| jobs.is_valid(entry.ticket)).map(Entry::job)
    }

    /// Drops all void tickets. A sorted list is a heap.
    #[cold]
    fn sweep(&mut self, jobs: &Jobs) {
        self.entries.retain(|entry| jobs.is_valid(entry.ticket));
        self.entries.sort_unstable();
        self.sweep_length = next_sweep(self.entries.len());
    }

    /// Puts an entry in the hole, or as far above it as its key belongs.
    #[inline(always)]
    fn raise(&mut self, mut hole: usize, entry: Entry<Key>) {
        while hole > 0 {
            let parent = (hole - 1) / 2;
            if entry.key >= self.entries[parent].key {
                break;
            }

            self.entries[hole] = self.entries[parent];
            hole = parent;
        }

        self.entries[hole] = entry;
    }

    /// Drops the top. Its hole sinks to the bottom with no branch on the keys, and the last entry
    /// rises from there.
    #[inline(always)]
    fn pop(&mut self) {
        let Some(last) = self.entries.pop() else { return };
        if self.entries.is_empty() {
            return;
        }

        let mut hole = 0;
        while let Some([left, right]) = self.entries.get(2 * hole + 1..2 * hole + 3) {
            let lesser_child = 2 * hole + 1 + usize::from(right.key < left.key);
            self.entries[hole] = self.entries[lesser_child];
            hole = lesser_child;
        }

        let only_child = 2 * hole + 1;
        if let Some(&entry) = self.entries.get(only_child) {
            self.entries[hole] = entry;
            hole = only_child;
        }

        self.raise(hole, last);
    }
}
