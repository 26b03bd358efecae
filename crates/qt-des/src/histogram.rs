//! Quantiles in bounded memory.

/// 128 buckets for each doubling.
const SHIFT: u32 = 45;

#[derive(Debug, Clone, Copy)]
struct Bucket {
    count: u64,
    least: f64,
    most: f64,
}

const EMPTY: Bucket = Bucket { count: 0, least: f64::INFINITY, most: 0.0 };

/// Each bucket keeps its least and its greatest value, so that a constant time comes back exactly.
/// Between them values are taken as evenly spread, which is typically right to 0.01%.
#[derive(Debug, Clone, Default)]
pub(crate) struct Histogram {
    zeros: u64,
    first: usize,
    buckets: Vec<Bucket>,
    /// For a replay: every value above 0, in place of the buckets.
    values: Option<Vec<f64>>,
}

impl Histogram {
    pub fn new(exact: bool) -> Self {
        Self { values: exact.then(Vec::new), ..Self::default() }
    }

    #[inline(always)]
    pub fn record(&mut self, value: f64) {
        let place = (value.to_bits() >> SHIFT) as usize;
        if value <= 0.0 {
            self.zeros += 1;
        } else if let Some(bucket) = self.buckets.get_mut(place.wrapping_sub(self.first)) {
            bucket.count += 1;
            bucket.least = if value < bucket.least { value } else { bucket.least };
            bucket.most = if value > bucket.most { value } else { bucket.most };
        } else {
            self.record_outside(place, value);
        }
    }

    #[cold]
    fn record_outside(&mut self, place: usize, value: f64) {
        if let Some(values) = &mut self.values {
            return values.push(value);
        }
        if self.buckets.is_empty() {
            self.first = place;
        }
        let lower = self.first.saturating_sub(place);
        self.buckets.splice(..0, std::iter::repeat_n(EMPTY, lower));
        self.first -= lower;
        self.buckets.resize(self.buckets.len().max(place - self.first + 1), EMPTY);
        self.buckets[place - self.first] = Bucket { count: 1, least: value, most: value };
    }

    /// The least value that a share `p` of the values do not exceed.
    pub fn quantile(&self, p: f64) -> f64 {
        let above = self.values.as_ref().map_or_else(
            || self.buckets.iter().map(|bucket| bucket.count).sum(),
            |values| values.len() as u64,
        );
        let Some(mut rank) = ((p * (self.zeros + above) as f64 * (1.0 - 1e-14)).ceil() as u64)
            .checked_sub(self.zeros + 1)
        else {
            return 0.0;
        };
        if let Some(values) = &self.values {
            return *values.clone().select_nth_unstable_by(rank as usize, f64::total_cmp).1;
        }
        for bucket in &self.buckets {
            if rank < bucket.count {
                return bucket.least
                    + (bucket.most - bucket.least) * rank as f64
                        / (bucket.count - 1).max(1) as f64;
            }
            rank -= bucket.count;
        }
        0.0
    }
}
