//! The stretch of time that a question is about, where it is not about the long run.

use std::ops::Range;

/// The queue starts at time 0, and is watched in rows.
///
/// A row's waits and shares are of those who arrive in it, however much later they leave, and its
/// counts are averages over it. The figures of the whole are those of all the rows together. The
/// queue runs on between two rows and after the last, as its schedules say.
#[derive(Debug, Clone, Default)]
pub(crate) struct Span {
    /// In order, and without overlap. There is one at least, unless there is an instant.
    pub rows: Vec<Range<f64>>,
    /// An instant whose figures take the place of the whole's: the counts then, and the fate of one
    /// who arrives then. A schedule's step that begins at this instant has begun.
    pub at: Option<f64>,
    /// Those present at time 0. They come in then, in order, and belong to no row. None balks.
    pub start_with: usize,
}

impl Span {
    /// The last time that is looked at.
    pub fn end(&self) -> f64 {
        self.rows.last().map_or(0.0, |row| row.end).max(self.at.unwrap_or(0.0))
    }
}
