//! The rows that could not be used.
//!
//! A bad log may have millions, so they are counted by reason, and only the first of each is kept.

use std::fmt::{self, Display, Formatter};

use super::{Quoted, Remarks};

/// Why a row could not be used.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Reason {
    NotARow,
    TooManyCells,
    UnreadableTime,
    UnreadableGap,
    UnreadableDuration,
    NegativeDuration,
    UnreadableWidth,
    UnreadableTokens,
    NoStartBeforeEnd,
    CutShort,
    Placeholder,
    UnknownZone,
}

impl Display for Reason {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::NotARow => "it is not a row of the table",
            Self::TooManyCells => "it has more cells than the header",
            Self::UnreadableTime => "the time cannot be read",
            Self::UnreadableGap => "the gap is not a length of time",
            Self::UnreadableDuration => "the duration cannot be read",
            Self::NegativeDuration => "the duration is negative",
            Self::UnreadableWidth => "the width is not a whole number of servers above 0",
            Self::UnreadableTokens => "its tokens are not a whole number from 0 to 100 million",
            Self::NoStartBeforeEnd => "its service has no start before its end",
            Self::CutShort => "the file stops in the middle of it",
            Self::Placeholder => "a time is a placeholder, for a stage that was never reached",
            Self::UnknownZone => {
                "its zone is not the first row's, and one of them gives no sure offset"
            }
        })
    }
}

/// The rows that share a reason.
#[derive(Debug, Clone)]
pub(crate) struct Rejected {
    reason: Reason,
    rows: u64,
    /// The file of the first, if the log has several.
    first_file: Option<String>,
    first_line: u64,
    first_cell: Quoted,
}

impl Rejected {
    /// A sentence that says the rows met this `fate`, such as "skipped".
    pub(super) fn describe(&self, fate: &str) -> String {
        let Self { reason, rows, first_file, first_line, first_cell } = self;
        let subject = match rows {
            1 => format!("1 row was {fate},"),
            _ => format!("{rows} rows were {fate}, the first"),
        };
        let of_file = first_file.as_ref().map(|file| format!(" of {file}")).unwrap_or_default();

        format!("{subject} at line {first_line}{of_file}: {reason} ({first_cell})")
    }
}

#[derive(Debug, Default)]
pub(crate) struct Rejects {
    /// In the order in which the reasons were first met.
    pub by_reason: Vec<Rejected>,
    /// The file that is being read, if the log has several.
    file: Option<String>,
    /// What else is to be said of the same rows.
    pub remarks: Remarks,
}

impl Rejects {
    #[cold]
    pub fn add(&mut self, reason: Reason, line: u64, cell: &[u8]) {
        if let Some(known) = self.by_reason.iter_mut().find(|known| known.reason == reason) {
            known.rows += 1;
            return;
        }

        self.by_reason.push(Rejected {
            reason,
            rows: 1,
            first_file: self.file.clone(),
            first_line: line,
            first_cell: Quoted::new(cell),
        });
    }

    pub fn enter_file(&mut self, name: Option<&str>) {
        self.file = name.map(str::to_owned);
    }

    pub fn file(&self) -> Option<&str> {
        self.file.as_deref()
    }

    /// Adds those of a later file.
    pub fn absorb(&mut self, later: Self) {
        self.remarks.absorb(later.remarks);
        for rejected in later.by_reason {
            match self.by_reason.iter_mut().find(|known| known.reason == rejected.reason) {
                Some(known) => known.rows += rejected.rows,
                None => self.by_reason.push(rejected),
            }
        }
    }

    pub fn rows(&self) -> u64 {
        self.by_reason.iter().map(|rejected| rejected.rows).sum()
    }
}
