//! A log's requests and their details, kept in step.

use crate::{Detail, Request, Usage};

/// The details are apart from the requests, so that a plain log takes 16 bytes a row.
#[doc(hidden)]
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Rows {
    pub requests: Vec<Request>,
    /// One for each request, or none at all.
    pub details: Vec<Detail>,
    /// The same, for a language model.
    pub usages: Vec<Usage>,
}

impl Rows {
    /// A row's details, or the default ones in a plain log.
    pub fn detail(&self, row: usize) -> Detail {
        self.details.get(row).copied().unwrap_or_default()
    }

    /// Drops the rows that fail a test, and counts them.
    pub fn retain(&mut self, mut keep: impl FnMut(&Request, &Detail) -> bool) -> usize {
        let all = self.requests.len();
        let mut kept = 0;

        for row in 0..all {
            if keep(&self.requests[row], &self.detail(row)) {
                self.requests[kept] = self.requests[row];
                if !self.details.is_empty() {
                    self.details[kept] = self.details[row];
                }
                if !self.usages.is_empty() {
                    self.usages[kept] = self.usages[row];
                }
                kept += 1;
            }
        }

        self.requests.truncate(kept);
        self.details.truncate(kept);
        self.usages.truncate(kept);
        all - kept
    }

    /// Puts the rows in order of arrival, and says whether any moved. Equal times keep their order.
    pub(crate) fn sort(&mut self) -> bool {
        if self.requests.is_sorted_by_key(|request| request.arrival) {
            return false;
        }

        if !self.details.is_empty() || !self.usages.is_empty() {
            let arrival = |row: usize| self.requests[row].arrival;
            let mut order: Vec<usize> = (0..self.requests.len()).collect();
            order.sort_by(|&one, &other| arrival(one).total_cmp(&arrival(other)));

            self.details = in_order(&self.details, &order);
            self.usages = in_order(&self.usages, &order);
        }

        self.requests.sort_by(|one, other| one.arrival.total_cmp(&other.arrival));
        true
    }

    /// Moves sorted rows so that the first arrives at 0, and gives the time that it had.
    pub(crate) fn count_from_first(&mut self) -> f64 {
        let first = self.requests.first().map_or(0.0, |request| request.arrival);
        for request in &mut self.requests {
            request.arrival -= first;
        }
        first
    }
}

/// A list with an item for each row, in a new order; or else an empty one.
fn in_order<T: Copy>(items: &[T], order: &[usize]) -> Vec<T> {
    order.iter().filter_map(|&row| items.get(row).copied()).collect()
}
