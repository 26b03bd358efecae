//! What messages speak of: a cell, a list of columns, and what a column is for.

use std::fmt::{self, Display, Formatter};

/// The most letters of a cell that are shown, so that a message stays on a line or two.
const MAX_LETTERS: usize = 40;

/// The most bytes of a cell that are looked at: more than [`MAX_LETTERS`] letters can take.
const MAX_BYTES: usize = 200;

/// A cell for a message: quoted, escaped and short.
#[derive(Debug, Clone)]
pub(crate) struct Quoted {
    text: String,
    is_cut: bool,
}

impl Quoted {
    pub fn new(cell: &[u8]) -> Self {
        let start = String::from_utf8_lossy(&cell[..cell.len().min(MAX_BYTES)]);
        let text: String = start.chars().take(MAX_LETTERS).collect();
        Self { is_cut: text.len() < start.len(), text }
    }
}

impl Display for Quoted {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let ellipsis = if self.is_cut { "…" } else { "" };
        write!(f, "{:?}{ellipsis}", self.text)
    }
}

/// Columns for the user to choose from, one a line.
#[derive(Debug)]
pub(crate) struct ColumnList {
    pub columns: Vec<ListedColumn>,
}

#[derive(Debug)]
pub(crate) struct ListedColumn {
    /// From 1, as a flag would give it.
    pub number: usize,
    pub name: Quoted,
    pub example: Quoted,
}

impl Display for ColumnList {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        for ListedColumn { number, name, example } in &self.columns {
            write!(f, "\n  {number}. {name}, such as {example}")?;
        }
        Ok(())
    }
}

/// What a column is read for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Role {
    Times,
    Gaps,
    Durations,
    Ends,
    Waits,
    Starts,
    HandlingTimes,
    Volumes,
    InputTokens,
    OutputTokens,
    FirstTokens,
    Latencies,
}

impl Role {
    /// What the column holds.
    pub(super) fn noun(self) -> &'static str {
        match self {
            Self::Times => "times",
            Self::Gaps => "gaps",
            Self::Durations => "durations",
            Self::Ends => "ends",
            Self::Waits => "waits",
            Self::Starts => "starts of service",
            Self::HandlingTimes => "handling times",
            Self::Volumes => "volumes",
            Self::InputTokens => "input tokens",
            Self::OutputTokens => "output tokens",
            Self::FirstTokens => "measured times to the first token",
            Self::Latencies => "measured latencies",
        }
    }

    /// The same, where no column is named beside it to make it plain.
    pub(super) fn full_noun(self) -> &'static str {
        if self == Self::Times { "arrival times" } else { self.noun() }
    }

    /// The flags that name the column.
    pub(super) fn column_flags(self) -> &'static str {
        match self {
            Self::Times | Self::Gaps => "--time-column (or --gap-column)",
            Self::Durations | Self::Ends => "--duration-column (or --end-column)",
            Self::Waits | Self::Starts => "--wait-column (or --start-column)",
            Self::HandlingTimes | Self::Latencies => "--duration-column",
            Self::InputTokens => "--input-column",
            Self::OutputTokens => "--output-column",
            Self::FirstTokens => "--ttft-column",
            Self::Volumes => "--volume-column",
        }
    }

    /// The flag that gives the unit of a column of times or of lengths of time.
    pub(super) fn unit_flag(self) -> &'static str {
        if matches!(self, Self::Times | Self::Gaps) { "--time-unit" } else { "--duration-unit" }
    }
}
