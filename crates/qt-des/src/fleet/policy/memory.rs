//! What an autoscaler that looks at regular times remembers. Each costs a few steps a look, however
//! long its window is.

use std::collections::VecDeque;

use crate::instant::end_of_instant;

/// The times of regular looks.
pub(super) struct Beat {
    first: f64,
    period: f64,
    count: f64,
    pub next: f64,
}

/// What was seen at the latest regular looks.
pub(super) struct Past<T> {
    kept: usize,
    /// The latest first.
    values: VecDeque<T>,
}

/// A stretch of the past. Its ends are so many looks ago, and may lie between two.
#[derive(Debug, Clone, Copy)]
pub(super) struct Window {
    pub start: f64,
    pub end: f64,
    period: f64,
}

/// The greatest value of a recent time.
pub(super) struct Peak<T> {
    length: f64,
    /// Those that may yet be the greatest, which is the first.
    rivals: VecDeque<Rival<T>>,
}

struct Rival<T> {
    value: T,
    expires: f64,
}

impl Beat {
    pub fn new(first: f64, period: f64) -> Self {
        Self { first, period, count: 0.0, next: first }
    }

    /// Whether a look is due. If so, the next is planned.
    pub fn strikes(&mut self, now: f64) -> bool {
        let is_due = self.next <= end_of_instant(now);
        if is_due {
            self.count += 1.0;
            self.next = self.first + self.count * self.period;
        }
        is_due
    }
}

impl Window {
    /// Of this length, and ending so long ago.
    pub fn new(length: f64, delay: f64, period: f64) -> Self {
        Self { start: (length + delay) / period, end: delay / period, period }
    }
}

impl<T: Copy + Default> Past<T> {
    pub fn reaching(window: Window) -> Self {
        Self { kept: (window.start.ceil() as usize).saturating_add(1), values: VecDeque::new() }
    }

    pub fn record(&mut self, value: T) {
        if self.values.len() == self.kept {
            self.values.pop_back();
        }
        self.values.push_front(value);
    }

    /// None if that was before the first look.
    pub fn ago(&self, looks: usize) -> Option<T> {
        self.values.get(looks).copied()
    }

    /// The same, or else the oldest.
    pub fn at_most_ago(&self, looks: usize) -> T {
        self.ago(looks).or(self.values.back().copied()).unwrap_or_default()
    }
}

impl Past<f64> {
    /// The mean of the quantity whose sums these are, over as much of the window as has passed. None if
    /// nothing of it has.
    pub fn mean(&self, window: Window) -> Option<f64> {
        let start = window.start.min(self.values.len() as f64 - 1.0);
        let length = (start - window.end) * window.period;

        (length > 0.0).then(|| (self.between(window.end) - self.between(start)) / length)
    }

    fn between(&self, looks: f64) -> f64 {
        let whole = looks as u32;
        let part = looks - f64::from(whole);
        let later = self.at_most_ago(whole as usize);

        if part == 0.0 {
            return later;
        }
        later + part * (self.at_most_ago(whole as usize + 1) - later)
    }
}

impl<T: Copy + Ord> Peak<T> {
    pub fn over(length: f64) -> Self {
        Self { length, rivals: VecDeque::new() }
    }

    /// The greatest, once this value is among them. One that is as old as the window has left it, since
    /// a real loop always runs a little late.
    pub fn with(&mut self, value: T, now: f64) -> T {
        while self.rivals.back().is_some_and(|it| it.value <= value) {
            self.rivals.pop_back();
        }
        while self.rivals.front().is_some_and(|it| it.expires <= end_of_instant(now)) {
            self.rivals.pop_front();
        }

        let greatest = self.rivals.front().map_or(value, |it| it.value);
        self.rivals.push_back(Rival { value, expires: now + self.length });
        greatest
    }
}
