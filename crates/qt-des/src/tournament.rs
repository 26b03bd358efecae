//! The least of many times, where one changes at a time.

/// A winner tree. A change replays one fixed path, with no branch to mispredict.
///
/// A key is a time's bits with its index in place of the last few, so times that agree to a dozen
/// digits may be taken in the order of their indices.
#[derive(Debug)]
pub(crate) struct Tournament {
    keys: Vec<u64>,
    times: Vec<f64>,
}

impl Tournament {
    /// `count` entries, all at `time`.
    pub fn new(count: usize, time: f64) -> Self {
        let leaves = count.next_power_of_two();
        let mut times = vec![f64::INFINITY; leaves];
        times[..count].fill(time);
        let mut keys = vec![0; leaves];
        keys.extend(times.iter().zip(0..).map(|(time, index)| time.to_bits() | index));
        for node in (1..leaves).rev() {
            keys[node] = keys[2 * node].min(keys[2 * node + 1]);
        }
        Self { keys, times }
    }

    /// The index and the time of the least.
    #[inline(always)]
    pub fn least(&self) -> (usize, f64) {
        let index = self.keys[1] as usize & (self.times.len() - 1);
        (index, self.times[index])
    }

    /// `time` must not be negative.
    #[inline(always)]
    pub fn set(&mut self, index: usize, time: f64) {
        let leaves = self.times.len();
        self.times[index] = time;
        let (mut node, mut key) =
            (leaves + index, time.abs().to_bits() & !(leaves as u64 - 1) | index as u64);
        while node > 1 {
            self.keys[node] = key;
            key = key.min(self.keys[node ^ 1]);
            node /= 2;
        }
        self.keys[1] = key;
    }

    pub fn times(&self) -> &[f64] {
        &self.times
    }
}
