//! A binary heap of tickets, the least key on top.
//!
//! The children of entry `i` are entries `2i + 1` and `2i + 2`. Void tickets are dropped when they
//! reach the top, or all at once when the heap has grown.
//!
//! Its entries move just as a textbook's do. That decides which of two equal keys comes first, so
//! seeded figures depend on it. But how far an entry moves is a matter of chance, and a branch that
//! the processor guesses wrong costs as much as three levels. So a [`Hole`] moves without branches.

use std::cell::Cell;
use std::hint::select_unpredictable;

use super::jobs::{JobId, Jobs, Ticket, next_sweep};

/// The levels that a new entry rises without a branch. Most rise no further.
const BLIND_LEVELS: usize = 2;

/// The levels at the top of a large heap that are passed with no loop, and no check of an index.
const UNROLLED_LEVELS: usize = 5;

#[derive(Debug, Clone, Copy)]
pub(super) struct Entry<Key> {
    pub key: Key,
    ticket: Ticket,
}

impl<Key> Entry<Key> {
    #[inline(always)]
    pub fn job(&self) -> JobId {
        self.ticket.job()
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
        let mut index = self.entries.len();
        self.entries.push(entry);

        let entries = Cell::from_mut(&mut self.entries[..]).as_slice_of_cells();
        let mut hole = Hole(&entries[index]);

        if index >= 2 << BLIND_LEVELS {
            for _ in 0..BLIND_LEVELS {
                index = parent(index);
                hole.move_if(key < entries[index].get().key, &entries[index]);
            }
        }
        while index > 0 && key < entries[parent(index)].get().key {
            index = parent(index);
            hole.move_if(true, &entries[index]);
        }
        hole.fill(entry);
    }

    /// The valid entry with the least key.
    #[inline(always)]
    pub fn peek(&mut self, jobs: &Jobs) -> Option<Entry<Key>> {
        self.peek_among(0, jobs)
    }

    /// The same where at least this many are `valid`. If that is all of them, none is checked.
    #[inline(always)]
    pub fn peek_among(&mut self, valid: usize, jobs: &Jobs) -> Option<Entry<Key>> {
        while self.entries.len() > valid && !jobs.is_valid(self.entries[0].ticket) {
            self.pop();
        }
        self.top()
    }

    /// What the last peek gave, if nothing has changed since.
    #[inline(always)]
    pub fn top(&self) -> Option<Entry<Key>> {
        self.entries.first().copied()
    }

    /// The jobs of the valid entries, in no order.
    pub fn jobs(&self, jobs: &Jobs) -> impl Iterator<Item = JobId> {
        self.entries.iter().filter(|entry| jobs.is_valid(entry.ticket)).map(Entry::job)
    }

    /// Drops all void tickets. A sorted list is a heap.
    #[cold]
    fn sweep(&mut self, jobs: &Jobs) {
        self.entries.retain(|entry| jobs.is_valid(entry.ticket));
        self.entries.sort_unstable_by_key(|entry| (entry.key, entry.job()));
        self.sweep_length = next_sweep(self.entries.len());
    }

    /// Drops the top. Its hole follows the lesser children down, until the last entry belongs in it.
    #[inline(always)]
    fn pop(&mut self) {
        let entries = Cell::from_mut(&mut self.entries[..]).as_slice_of_cells();
        let (Some(top), Some(last)) = (entries.first(), entries.last()) else { return };
        let last = last.get();

        let mut hole = Hole(top);
        let mut left = 1;

        if let Some(upper) = entries.first_chunk::<{ 2 << UNROLLED_LEVELS }>() {
            for _ in 0..UNROLLED_LEVELS {
                left = hole.sink(upper, left, last.key);
            }
        }
        while left < entries.len() - 1 {
            left = hole.sink(entries, left, last.key);
        }

        hole.fill(last);
        self.entries.pop();
    }
}

#[inline(always)]
fn parent(index: usize) -> usize {
    (index - 1) / 2
}

/// A place whose entry has been taken out. The keys along a path are in order, so a walk may go on
/// past the hole's proper place: once the hole has stayed behind, it moves no more.
struct Hole<'a, Key>(&'a Cell<Entry<Key>>);

impl<'a, Key: Ord + Copy> Hole<'a, Key> {
    #[inline(always)]
    fn fill(&self, entry: Entry<Key>) {
        let Self(place) = self;
        place.set(entry);
    }

    /// Changes places with another entry, or does not. That entry is copied either way, since what
    /// lies in a hole does not matter.
    #[inline(always)]
    fn move_if(&mut self, moves: bool, other: &'a Cell<Entry<Key>>) {
        let Self(place) = self;

        place.set(other.get());
        *place = select_unpredictable(moves, other, *place);
    }

    /// Moves to the lesser of the entry at `index` and its sibling, unless `key` goes before that.
    /// Returns the index of the lesser's left child.
    #[inline(always)]
    fn sink(&mut self, entries: &'a [Cell<Entry<Key>>], index: usize, key: Key) -> usize {
        let left = &entries[index];
        let right = &entries[index + 1];
        let is_right = right.get().key < left.get().key;
        let lesser_key = select_unpredictable(is_right, right.get().key, left.get().key);

        self.move_if(lesser_key <= key, select_unpredictable(is_right, right, left));
        select_unpredictable(is_right, 2 * index + 3, 2 * index + 1)
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_pcg::Pcg64Dxsm;

    use super::*;

    type Textbook = Vec<(u64, Ticket)>;

    fn textbook_push(heap: &mut Textbook, entry: (u64, Ticket)) {
        let key = |heap: &Textbook, index: usize| heap[index].0;
        let mut index = heap.len();
        heap.push(entry);

        while index > 0 && key(heap, index) < key(heap, (index - 1) / 2) {
            heap.swap(index, (index - 1) / 2);
            index = (index - 1) / 2;
        }
    }

    /// Of equal keys, a child goes before its parent and the left child before the right.
    fn textbook_pop(heap: &mut Textbook) {
        heap.swap_remove(0);

        let mut index = 0;
        loop {
            let family = [2 * index + 1, 2 * index + 2, index].into_iter();
            let least = family.filter(|&own| own < heap.len()).min_by_key(|&own| heap[own].0);
            let Some(child) = least.filter(|&least| least != index) else { return };

            heap.swap(index, child);
            index = child;
        }
    }

    #[test]
    fn entries_move_as_in_a_textbook_even_where_keys_are_equal() {
        let mut rng = Pcg64Dxsm::seed_from_u64(1);
        let mut heap = Heap { entries: Vec::new(), sweep_length: usize::MAX };
        let mut textbook = Textbook::new();
        let mut ticket = Ticket::default();

        for chance_of_push in [0.5, 0.7, 0.5, 0.2, 0.5] {
            for _ in 0..800 {
                if textbook.is_empty() || rng.random_bool(chance_of_push) {
                    let key = rng.random_range(0..12);
                    ticket = ticket.next();

                    heap.push(key, ticket, &Jobs::default());
                    textbook_push(&mut textbook, (key, ticket));
                } else {
                    heap.pop();
                    textbook_pop(&mut textbook);
                }

                let entries = heap.entries.iter().map(|entry| (entry.key, entry.ticket));
                assert_eq!(entries.collect::<Textbook>(), textbook);
            }
        }
    }
}
