//! The best cover so far, made better a window at a time.
//!
//! Branch and bound settles a day at once, but not a week of days that night shifts tie together:
//! its tree is the product of theirs. So the choices of a day or two are searched while all others
//! stay as they are, and the window then moves on.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::branch::{self, Searched};
use super::program::{Program, Sum, by_choice, union};

/// With more choices than this for each need, as where breaks may move, a sweep takes only a sample
/// of the unused ones: this many for each need.
const MOST_CHOICES_A_NEED: usize = 5;
const SAMPLED_A_NEED: usize = 1;

/// However little work is left for it, a window gets enough to find a cover of its own.
const LEAST_WORK: u64 = 300_000;

pub(super) struct Roster<'a> {
    program: &'a Program,
    /// Of a missing person.
    price: Option<f64>,
    needs_of: Vec<Vec<usize>>,
    caps_of: Vec<Vec<usize>>,
    /// The choices that the first cover had people on.
    was_used: Vec<bool>,
    pub counts: Vec<u64>,
    /// All that its searches have done.
    pub work: u64,
}

impl<'a> Roster<'a> {
    pub fn new(program: &'a Program, price: Option<f64>, counts: Vec<u64>) -> Self {
        let needs_of = by_choice(&program.needs, counts.len());
        let caps_of = by_choice(&program.caps, counts.len());

        let was_used = counts.iter().map(|&count| count > 0).collect();

        Self { program, price, needs_of, caps_of, was_used, counts, work: 0 }
    }

    /// With the price of those who are missing.
    pub fn cost(&self) -> f64 {
        self.charge(self.program, &self.counts)
    }

    fn charge(&self, program: &Program, counts: &[u64]) -> f64 {
        match program.shortfall(counts) {
            0 => program.cost(counts),
            missing => program.cost(counts) + missing as f64 * self.price.unwrap_or(f64::INFINITY),
        }
    }

    /// Takes off those whom no need would miss. A search leaves them on where they cost nothing.
    pub fn trim(&mut self) {
        for choice in 0..self.counts.len() {
            if self.counts[choice] == 0 {
                continue;
            }

            let needs = self.needs_of[choice].iter().map(|&need| &self.program.needs[need]);
            let spare = needs.map(|need| need.of(&self.counts).saturating_sub(need.people));
            self.counts[choice] -= spare.fold(self.counts[choice], u64::min);
        }
    }

    /// Searches each window of so many choices. They overlap by half, and the last wraps round.
    pub fn sweep(&mut self, width: usize, most_work: u64) {
        let choices = self.counts.len();
        let width = width.min(choices);
        let firsts = (0..choices).step_by(width.div_ceil(2));
        let share = (most_work / firsts.len() as u64).max(LEAST_WORK);

        for first in firsts {
            let mut free: Vec<usize> =
                (first..first + width).map(|index| index % choices).collect();
            free.sort_unstable();

            if self.is_crowded() {
                self.thin(&mut free);
            }
            if !free.is_empty() {
                self.improve(&free, share);
            }
        }
    }

    pub fn is_crowded(&self) -> bool {
        self.counts.len() > MOST_CHOICES_A_NEED * self.program.needs.len()
    }

    /// Keeps the choices that have had people, and a sample of the others that is new each time.
    fn thin(&self, free: &mut Vec<usize>) {
        let share = (SAMPLED_A_NEED * self.program.needs.len()) as f64 / self.counts.len() as f64;
        let mut random = Pcg64::seed_from_u64(self.work);

        free.retain(|&choice| {
            self.was_used[choice] || self.counts[choice] > 0 || random.random_bool(share)
        });
    }

    /// Searches over these choices, which are sorted. None if the library fails, which loses nothing
    /// but what it might have found.
    pub fn improve(&mut self, free: &[usize], most_work: u64) -> Option<Searched> {
        let window = self.window(free);
        let most = branch::most_of_use(&window);
        let known: Vec<u64> =
            free.iter().zip(most).map(|(&choice, most)| self.counts[choice].min(most)).collect();

        let searched = branch::search(&window, self.price, &known, most_work).ok()?;
        self.work += searched.work;

        let is_better = |found: &&Vec<u64>| {
            window.caps.iter().all(|cap| cap.of(found) <= cap.people)
                && self.charge(&window, found) <= self.charge(&window, &known)
        };
        let best = searched.counts.as_ref().filter(is_better).unwrap_or(&known);

        for (&choice, &count) in free.iter().zip(best) {
            self.counts[choice] = count;
        }
        Some(searched)
    }

    /// What is left for these choices to do, with the people of all others in place.
    fn window(&self, free: &[usize]) -> Program {
        let left = |sum: &Sum| {
            let fixed = sum.choices.iter().filter(|choice| free.binary_search(choice).is_err());
            let in_place: u64 = fixed.map(|&choice| self.counts[choice]).sum();
            sum.among(free, sum.people.saturating_sub(in_place))
        };
        let touched = |sums: &[Sum], sums_of: &[Vec<usize>]| -> Vec<Sum> {
            let indices = union(free.iter().map(|&choice| &sums_of[choice]));
            indices.into_iter().map(|index| left(&sums[index])).collect()
        };

        let mut needs = touched(&self.program.needs, &self.needs_of);
        needs.retain(|need| need.people > 0);

        Program {
            costs: free.iter().map(|&choice| self.program.costs[choice]).collect(),
            needs,
            caps: touched(&self.program.caps, &self.caps_of),
        }
    }
}
