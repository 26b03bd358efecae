//! The columns of a language model's log: its tokens, and the times that were measured.

use super::{Chooser, Lengths};
use crate::cell::Mark;
use crate::format::Row;
use crate::limits::{MAX_TOKENS, is_length};
use crate::message::{Reason, Role};
use crate::table::{Head, is_missing};
use crate::usage::Part;
use crate::{Error, Options, TokenUse, Usage};

#[derive(Debug, Clone, Copy)]
pub(crate) struct TokenColumns {
    input: Counts,
    output: Counts,
    ttft: Option<Lengths>,
    pub latency: Option<Lengths>,
}

#[derive(Debug, Clone, Copy)]
struct Counts {
    column: usize,
    mark: Mark,
}

/// A cell that spoils its row.
pub(crate) struct Fault {
    pub reason: Reason,
    pub column: usize,
}

impl TokenColumns {
    /// None if the log is not read for its tokens. Its column of durations is that of the latencies.
    pub fn choose(chooser: &mut Chooser, options: &Options) -> Result<Option<Self>, Error> {
        let head = chooser.head;
        let is_there = |&part: &Part| !usual(head, part).is_empty();

        let is_measured = match options.tokens {
            TokenUse::Counts => false,
            TokenUse::Measured => true,
            TokenUse::IfMeasured if Part::ALL.iter().all(is_there) => true,
            TokenUse::IfMeasured | TokenUse::Unread => return Ok(None),
        };

        let mut counts = |part| {
            let column = find(chooser, options, part)?;
            Ok::<_, Error>(Counts { column, mark: mark_of_counts(chooser, column) })
        };
        let input = counts(Part::Input)?;
        let output = counts(Part::Output)?;

        let mut lengths = |part| {
            let column = find(chooser, options, part)?;
            Ok::<_, Error>(chooser.lengths(role(part), column, options.duration_unit))
        };
        let ttft = is_measured.then(|| lengths(Part::Ttft)).transpose()?;
        let latency = (is_measured || options.stamped_at_end).then(|| lengths(Part::Latency));

        Ok(Some(Self { input, output, ttft, latency: latency.transpose()? }))
    }

    pub fn is_measured(&self) -> bool {
        self.ttft.is_some()
    }

    pub fn taken(&self) -> impl Iterator<Item = usize> {
        let measured = [self.ttft, self.latency].into_iter().flatten().map(|it| it.column);

        [self.input.column, self.output.column].into_iter().chain(measured)
    }

    pub fn read(&self, row: &Row) -> Result<Usage, Fault> {
        Ok(Usage {
            line: row.line,
            input: self.input.read(row)?,
            output: self.output.read(row)?,
            ttft: measurement(self.ttft, row),
            latency: measurement(self.latency, row),
        })
    }

    /// A measurement that is neither empty nor a time. Its row is kept without it.
    pub fn spoilt_measurement(&self, row: &Row) -> Option<usize> {
        let is_spoilt = |&it: &Lengths| {
            !is_missing(row.cell(it.column)) && measurement(Some(it), row).is_none()
        };

        [self.ttft, self.latency].into_iter().flatten().find(is_spoilt).map(|it| it.column)
    }
}

impl Counts {
    fn read(self, row: &Row) -> Result<u32, Fault> {
        let is_count = |count: &f64| count.fract() == 0.0 && (0.0..=MAX_TOKENS).contains(count);

        match self.mark.number(row.cell(self.column)).filter(is_count) {
            Some(count) => Ok(count as u32),
            None => Err(Fault { reason: Reason::UnreadableTokens, column: self.column }),
        }
    }
}

/// Counts are whole, so a `2.358` among them shows that its point parts the thousands.
fn mark_of_counts(chooser: &mut Chooser, column: usize) -> Mark {
    let head = chooser.head;
    let gives_fractions = |mark: Mark| {
        head.cells(column).filter_map(|cell| mark.number(cell)).any(|count| count.fract() != 0.0)
    };

    match [Mark::Point, Mark::Comma].map(gives_fractions) {
        [true, false] if head.cells(column).all(|it| Mark::Comma.number(it).is_some()) => {
            Mark::Comma
        }
        [false, true] if head.cells(column).all(|it| Mark::Point.number(it).is_some()) => {
            Mark::Point
        }
        _ => chooser.mark(column),
    }
}

fn measurement(lengths: Option<Lengths>, row: &Row) -> Option<f64> {
    lengths?.seconds(row).filter(|&seconds| is_length(seconds))
}

/// The column that was named for a part, or else the one with a usual name.
fn find(chooser: &mut Chooser, options: &Options, part: Part) -> Result<usize, Error> {
    let named = match part {
        Part::Input => &options.input_column,
        Part::Output => &options.output_column,
        Part::Ttft => &options.ttft_column,
        Part::Latency => &options.duration_column,
    };
    if let Some(name) = named {
        return chooser.head.find(name);
    }

    match usual(chooser.head, part)[..] {
        [only] => {
            chooser.note_found(role(part), &[only]);
            Ok(only)
        }
        ref others => Err(chooser.cannot_choose(role(part), others)),
    }
}

fn usual(head: &Head, part: Part) -> Vec<usize> {
    head.columns().filter(|&column| part.is_called(head.name(column))).collect()
}

fn role(part: Part) -> Role {
    match part {
        Part::Input => Role::InputTokens,
        Part::Output => Role::OutputTokens,
        Part::Ttft => Role::FirstTokens,
        Part::Latency => Role::Latencies,
    }
}
