//! One machine's share of a sweep.

use std::fmt;
use std::str::FromStr;

use crate::error::Error;
use crate::error::notation::NotationProblem;

/// One of several equal shares of a sweep, written `i/n` with `i` from 1. The default is the whole.
///
/// ```
/// let shard: qt_model::Shard = "2/3".parse()?;
/// let points: Vec<usize> = (0..8).filter(|&index| shard.has(index)).collect();
///
/// assert_eq!(points, [1, 4, 7]);
/// # Ok::<(), qt_model::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shard {
    number: usize,
    count: usize,
}

impl Shard {
    /// Whether a point belongs to it. Neighbours go to different shards, which evens out their cost.
    pub fn has(self, index: usize) -> bool {
        index % self.count == self.number - 1
    }

    fn read(text: &str) -> Option<Self> {
        let (number, count) = text.split_once('/')?;
        let shard = Self { number: number.parse().ok()?, count: count.parse().ok()? };

        (1..=shard.count).contains(&shard.number).then_some(shard)
    }
}

impl Default for Shard {
    fn default() -> Self {
        Self { number: 1, count: 1 }
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::read(text).ok_or_else(|| Error::new(NotationProblem::BadShard))
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}/{}", self.number, self.count)
    }
}
