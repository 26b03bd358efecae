//! Quantiles in bounded memory.
//!
//! The leading bits of a positive float rise with its logarithm, so they name a bucket at no cost,
//! and every bucket has about the same relative width, whatever the unit of time.
//!
//! A replay's quantiles are exact, so it keeps values in place of buckets. A high quantile needs
//! only the greatest of them.

/// The bits of the fraction that go into a bucket's number: 128 buckets for each doubling.
const FRACTION_BITS_KEPT: u32 = 7;
const BITS_DROPPED: u32 = f64::MANTISSA_DIGITS - 1 - FRACTION_BITS_KEPT;

/// The coarsest buckets are a quarter of a doubling.
const MOST_COARSENESS: u32 = FRACTION_BITS_KEPT - 2;

/// Keeps a rank that is a whole number but for rounding from being rounded up to the next.
const RANK_ROUNDING: f64 = 1e-14;

/// A bucket keeps its least and its greatest value, so that a constant time comes back exactly.
#[derive(Debug, Clone, Copy)]
struct Bucket {
    count: u64,
    least: f64,
    most: f64,
}

impl Bucket {
    const EMPTY: Self = Self { count: 0, least: f64::INFINITY, most: 0.0 };

    #[inline(always)]
    fn add(&mut self, value: f64) {
        self.count += 1;
        self.least = if value < self.least { value } else { self.least };
        self.most = if value > self.most { value } else { self.most };
    }

    fn merge(&mut self, other: &Self) {
        self.count += other.count;
        self.least = self.least.min(other.least);
        self.most = self.most.max(other.most);
    }

    /// How many of its values are above this one, if they are evenly spread.
    fn count_above(&self, value: f64) -> f64 {
        if value >= self.most {
            0.0
        } else if value < self.least {
            self.count as f64
        } else {
            1.0 + (self.count as f64 - 2.0) * (self.most - value) / (self.most - self.least)
        }
    }

    /// The value of this rank, from 0, if they are evenly spread. That is typically right to 0.01%.
    fn value_of_rank(&self, rank: u64) -> f64 {
        let gaps = (self.count - 1).max(1);

        self.least + (self.most - self.least) * rank as f64 / gaps as f64
    }
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Histogram {
    /// Values up to this are only counted. It is 0 until a replay has values to spare.
    floor: f64,
    up_to_floor: u64,
    /// The buckets from the lowest in use to the highest.
    buckets: Vec<Bucket>,
    /// The number of the first of them.
    first: usize,
    /// The bits that are dropped beyond the usual ones.
    coarseness: u32,
    /// For a replay: the other values, in place of the buckets.
    values: Option<Vec<f64>>,
    /// How many of the greatest values it must keep.
    kept: usize,
}

impl Histogram {
    /// One whose quantiles are exact, as far as they are among this many greatest values.
    pub fn exact(kept: usize) -> Self {
        Self { values: Some(Vec::new()), kept, ..Self::default() }
    }

    /// One whose buckets are doubled in width this many times, to save memory.
    pub fn coarse(coarseness: u32) -> Self {
        Self { coarseness: coarseness.min(MOST_COARSENESS), ..Self::default() }
    }

    #[inline(always)]
    fn number_of(&self, value: f64) -> usize {
        (value.to_bits() >> (BITS_DROPPED + self.coarseness)) as usize
    }

    #[inline(always)]
    pub fn record(&mut self, value: f64) {
        let number = self.number_of(value);

        if value <= self.floor {
            self.up_to_floor += 1;
        } else if let Some(bucket) = self.buckets.get_mut(number.wrapping_sub(self.first)) {
            bucket.add(value);
        } else {
            self.record_outside(number, value);
        }
    }

    /// Records a value for which there is no bucket yet.
    #[cold]
    fn record_outside(&mut self, number: usize, value: f64) {
        if let Some(values) = &mut self.values {
            values.push(value);

            // Waiting for twice as many makes the cost for each value a constant.
            if values.len() / 2 >= self.kept {
                let descending = |one: &f64, other: &f64| other.total_cmp(one);
                let (_, &mut floor, _) = values.select_nth_unstable_by(self.kept, descending);

                self.floor = floor;
                self.up_to_floor += (values.len() - self.kept) as u64;
                values.truncate(self.kept);
            }
            return;
        }

        self.bucket(number).add(value);
    }

    /// The bucket of this number, which is made if there is none.
    fn bucket(&mut self, number: usize) -> &mut Bucket {
        if self.buckets.is_empty() {
            self.first = number;
        }
        if number < self.first {
            self.buckets.splice(..0, std::iter::repeat_n(Bucket::EMPTY, self.first - number));
            self.first = number;
        } else if number - self.first >= self.buckets.len() {
            self.buckets.resize(number - self.first + 1, Bucket::EMPTY);
        }

        &mut self.buckets[number - self.first]
    }

    /// The number of values recorded.
    pub fn count(&self) -> u64 {
        let above = match &self.values {
            Some(values) => values.len() as u64,
            None => self.buckets.iter().map(|bucket| bucket.count).sum(),
        };
        self.up_to_floor + above
    }

    /// The least value that this share of the values do not exceed.
    pub fn quantile(&self, share: f64) -> f64 {
        let all = self.count() as f64;
        let needed = (share * all * (1.0 - RANK_ROUNDING)).ceil() as u64;
        if needed <= self.up_to_floor {
            return self.floor;
        }

        self.above_floor_of_rank(needed - self.up_to_floor - 1)
    }

    /// The value of this rank, from 0, among those above the floor.
    fn above_floor_of_rank(&self, mut rank: u64) -> f64 {
        if let Some(values) = &self.values {
            let mut values = values.clone();
            let (_, value, _) = values.select_nth_unstable_by(rank as usize, f64::total_cmp);
            return *value;
        }

        for bucket in &self.buckets {
            if rank < bucket.count {
                return bucket.value_of_rank(rank);
            }
            rank -= bucket.count;
        }
        0.0
    }
}

/// Of histograms that have buckets.
impl Histogram {
    /// All the values of some that are equally coarse.
    pub fn merged(parts: &[&Self]) -> Self {
        let mut all = Self::coarse(parts.first().map_or(0, |part| part.coarseness));

        for part in parts {
            all.up_to_floor += part.up_to_floor;
            for (number, bucket) in (part.first..).zip(&part.buckets) {
                all.bucket(number).merge(bucket);
            }
        }
        all
    }

    /// About how many values are above this one.
    pub fn count_above(&self, value: f64) -> f64 {
        let below = self.number_of(value).saturating_sub(self.first);

        self.buckets.iter().skip(below).map(|bucket| bucket.count_above(value)).sum()
    }

    /// How far a quantile near this value may be off, since a bucket's values are not evenly spread:
    /// the bucket's width, times the share by which its count differs from a neighbour's.
    pub fn blur(&self, value: f64) -> f64 {
        let place = self.number_of(value).wrapping_sub(self.first);
        let Some(own) = self.buckets.get(place).filter(|own| own.count > 0) else { return 0.0 };

        let step = |place: usize| {
            self.buckets.get(place).map_or(0, |other| other.count).abs_diff(own.count) as f64
        };
        let unevenness = step(place.wrapping_sub(1)).max(step(place + 1)) / own.count as f64;

        (own.most - own.least) * unevenness.min(1.0)
    }
}
