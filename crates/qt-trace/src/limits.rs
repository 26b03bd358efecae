//! The most that is read. Input beyond a limit is refused, before it can exhaust the memory.

/// The rows of a log, at 16 bytes each. On a 32-bit machine no vector may reach 2 GB, and one that
/// is growing needs three times its size.
pub(crate) const MAX_ROWS: usize = if usize::BITS > 32 { 200_000_000 } else { 30_000_000 };

/// The classes of a log, each of which gets a row of figures.
pub(crate) const MAX_CLASSES: usize = 100;

/// The servers that a log may name. A column with more holds the ids of requests.
pub(crate) const MAX_SERVERS: usize = 100_000;

/// The servers that one row may hold at once.
pub(crate) const MAX_WIDTH: u32 = 10_000_000;

/// The intervals of a forecast: nearly three years of quarter hours.
pub(crate) const MAX_INTERVALS: usize = 100_000;

/// Every volume and staff is below this, so that a load made from it stays finite.
pub(crate) const MAX_VOLUME: f64 = 1e15;

/// The series of a file from monitoring, and their samples, at 16 bytes each.
pub(crate) const MAX_SERIES: usize = 100_000;
pub(crate) const MAX_SAMPLES: usize = 20_000_000;

/// Their steps, before any are merged: a year of 15 s.
pub(crate) const MAX_STEPS: usize = 2_200_000;

/// The seconds from 1970 to any sample. A later one is in milliseconds.
pub(crate) const MAX_SAMPLE_TIME: f64 = 1e10;

/// The buckets of a histogram, of which a law may have no more.
pub(crate) const MAX_BUCKETS: usize = 1000;

/// The bytes of one line. A file with longer lines is not a log.
pub(crate) const MAX_LINE_BYTES: usize = 4 * MEGABYTE;

/// The bytes of what is held in memory whole: a workbook, a page of Parquet, or the names in traces.
pub(crate) const MAX_WHOLE_BYTES: usize = 256 * MEGABYTE;

pub(crate) const MEGABYTE: usize = 1 << 20;

/// Every time and duration is shorter than this, 30 million years, so their sums stay finite.
pub(crate) const MAX_SECONDS: f64 = 1e15;

/// The shortest unit or handling time, so that dividing by one gives a finite number.
pub(crate) const MIN_SECONDS: f64 = 1e-15;

/// Whether a duration or a gap could be this many seconds.
#[inline(always)]
pub(crate) fn is_length(seconds: f64) -> bool {
    (0.0..MAX_SECONDS).contains(&seconds)
}

/// Of one prompt or one answer: ten times the longest context that a model offers.
pub(crate) const MAX_TOKENS: f64 = 1e8;
