//! How fast an HPA may follow its metric: the `behavior` of its manifest, or the older rule.

use std::cmp::Reverse;
use std::collections::VecDeque;

use super::memory::Peak;
use crate::instant::end_of_instant;

/// By the older rule a fleet may double at a look, or grow to this many.
const OLDER_LEAST_LIMIT: usize = 4;

/// The rules of both directions.
#[derive(Debug, Clone, PartialEq)]
pub struct Behavior {
    /// Whether there is none in the manifest. Then only the tolerances and the window down count.
    pub is_absent: bool,
    /// For more replicas.
    pub up: Rules,
    /// For fewer.
    pub down: Rules,
}

/// The rules of one direction.
#[derive(Debug, Clone, PartialEq)]
pub struct Rules {
    /// It moves only as far as all the proposals of this long agree.
    pub window: f64,
    /// A metric within this share of its target changes nothing.
    pub tolerance: f64,
    /// Which of the limits holds.
    pub select: Select,
    /// What a manifest calls policies.
    pub limits: Vec<Limit>,
}

/// A choice among limits.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Select {
    /// That which allows the greatest change.
    Max,
    /// The least.
    Min,
    /// No change is allowed.
    Disabled,
}

/// The greatest change within a time.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Limit {
    /// Replicas, or a percentage of those that there were when the time began.
    pub value: u32,
    /// Which of the two.
    pub is_percent: bool,
    /// The time.
    pub period: f64,
}

/// What a behavior remembers.
pub(super) struct Brake<'a> {
    behavior: &'a Behavior,
    highest: Peak<usize>,
    lowest: Peak<Reverse<usize>>,
    longest_period: f64,
    /// The oldest first.
    changes: VecDeque<Change>,
    /// All that it has added, less all that it has removed.
    net: f64,
}

struct Change {
    time: f64,
    net_before: f64,
}

impl Behavior {
    /// How long it remembers.
    pub(super) fn memory(&self) -> f64 {
        self.up.window.max(self.down.window).max(self.longest_period())
    }

    fn longest_period(&self) -> f64 {
        self.up.limits.iter().chain(&self.down.limits).map(|it| it.period).fold(0.0, f64::max)
    }
}

impl<'a> Brake<'a> {
    pub fn new(behavior: &'a Behavior) -> Self {
        Self {
            behavior,
            highest: Peak::over(behavior.down.window),
            lowest: Peak::over(behavior.up.window),
            longest_period: behavior.longest_period(),
            changes: VecDeque::new(),
            net: 0.0,
        }
    }

    /// How far towards a proposal it may go.
    pub fn allow(&mut self, proposal: usize, size: usize, now: f64) -> usize {
        let highest = self.highest.with(proposal, now);
        if self.behavior.is_absent {
            return highest.min((2 * size).max(OLDER_LEAST_LIMIT));
        }

        let Reverse(lowest) = self.lowest.with(Reverse(proposal), now);
        if lowest > size {
            lowest.min(size.saturating_add(self.room(Direction::Up, size, now)))
        } else if highest < size {
            highest.max(size.saturating_sub(self.room(Direction::Down, size, now)))
        } else {
            size
        }
    }

    pub fn note_change(&mut self, from: usize, to: usize, now: f64) {
        while self.changes.front().is_some_and(|it| it.time + self.longest_period < now) {
            self.changes.pop_front();
        }

        self.changes.push_back(Change { time: now, net_before: self.net });
        self.net += to as f64 - from as f64;
    }

    /// The replicas that may be added, or removed. The arithmetic is the controller's, roundings and all.
    fn room(&self, direction: Direction, size: usize, now: f64) -> usize {
        let size = size as f64;
        let rules = match direction {
            Direction::Up => &self.behavior.up,
            Direction::Down => &self.behavior.down,
        };

        let rooms = rules.limits.iter().map(|limit| {
            let before = size - self.change_within(limit.period, now);
            let value = f64::from(limit.value);

            let room = match (direction, limit.is_percent) {
                (Direction::Up, true) => (before * (1.0 + value / 100.0)).ceil() - size,
                (Direction::Up, false) => before + value - size,
                (Direction::Down, true) => size - (before * (1.0 - value / 100.0)).trunc(),
                (Direction::Down, false) => size - (before - value),
            };
            room.max(0.0) as usize
        });

        match rules.select {
            Select::Max => rooms.max().unwrap_or(0),
            Select::Min => rooms.min().unwrap_or(0),
            Select::Disabled => 0,
        }
    }

    fn change_within(&self, period: f64, now: f64) -> f64 {
        let first = self.changes.partition_point(|it| it.time + period <= end_of_instant(now));

        self.changes.get(first).map_or(0.0, |it| self.net - it.net_before)
    }
}

#[derive(Clone, Copy)]
enum Direction {
    Up,
    Down,
}
