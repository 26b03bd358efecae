//! Conditions on the cells of a row, such as `outcome = AGENT` or `status < 500`.
//!
//! Two numbers are compared by size. Anything else is compared as text, in any case, and can only
//! be the same or different.

use std::cmp::Ordering;

use crate::Error;
use crate::cell::Mark;
use crate::format::Row;
use crate::message::{ConditionFault, Problem};
use crate::table::Head;

/// A whole number of more digits than this, such as an id, may not be exact as an `f64`.
const EXACT_DIGITS: usize = 15;

#[derive(Clone, Copy, PartialEq)]
enum Comparison {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

/// Each sign comes before any that it starts with.
const SIGNS: [(&str, Comparison); 8] = [
    ("==", Comparison::Equal),
    ("!=", Comparison::Unequal),
    ("<>", Comparison::Unequal),
    ("<=", Comparison::AtMost),
    (">=", Comparison::AtLeast),
    ("=", Comparison::Equal),
    ("<", Comparison::Less),
    (">", Comparison::Greater),
];

impl Comparison {
    /// Whether a cell passes that stands in this `order` to the condition's value.
    fn accepts(self, order: Ordering) -> bool {
        match self {
            Self::Equal => order.is_eq(),
            Self::Unequal => order.is_ne(),
            Self::Less => order.is_lt(),
            Self::AtMost => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::AtLeast => order.is_ge(),
        }
    }

    fn needs_numbers(self) -> bool {
        !matches!(self, Self::Equal | Self::Unequal)
    }
}

/// A condition as it was written.
struct Parts<'a> {
    column: &'a str,
    comparison: Comparison,
    value: &'a str,
}

impl<'a> Parts<'a> {
    fn of(text: &'a str) -> Option<Self> {
        let (column, rest) = text.split_at(text.find(['=', '!', '<', '>'])?);
        let (sign, comparison) = SIGNS.into_iter().find(|(sign, _)| rest.starts_with(sign))?;
        let value = rest[sign.len()..].trim().trim_matches(['"', '\'']);
        Some(Self { column: column.trim(), comparison, value })
    }
}

pub(crate) struct Condition {
    pub written: String,
    pub column: usize,
    test: OnText,
}

/// A condition, whatever it is put to.
pub(crate) struct OnText {
    /// The decimal mark of the texts.
    mark: Mark,
    comparison: Comparison,
    /// The value in lower case.
    text: String,
    /// The value, if it is a number.
    number: Option<f64>,
    /// The value, if it is a whole number with more digits than `number` holds.
    long_number: Option<i128>,
}

fn refusal(text: &str, fault: ConditionFault) -> Error {
    Problem::Condition { text: text.to_owned(), fault }.into()
}

impl Condition {
    pub fn new(text: &str, head: &Head) -> Result<Self, Error> {
        let parts = Parts::of(text).ok_or_else(|| refusal(text, ConditionFault::NoComparison))?;
        let column = head.find(parts.column)?;

        let test = OnText { mark: head.guess_mark(column).mark, ..OnText::new(text)? };
        Ok(Self { written: text.to_owned(), column, test })
    }

    pub fn leaves_out_a_value(&self) -> bool {
        self.test.leaves_out_a_value()
    }

    pub fn holds(&self, row: &Row, head: &Head) -> bool {
        let cell = row.cell(self.column);
        self.test.holds_for(cell, || head.decode(cell).to_lowercase())
    }
}

impl OnText {
    pub fn new(text: &str) -> Result<Self, Error> {
        let Some(Parts { comparison, value, .. }) = Parts::of(text) else {
            return Err(refusal(text, ConditionFault::NoComparison));
        };

        let number = Mark::Point.number(value.as_bytes());
        if comparison.needs_numbers() && number.is_none() {
            return Err(refusal(text, ConditionFault::OrdersText));
        }

        Ok(Self {
            mark: Mark::Point,
            comparison,
            text: value.to_lowercase(),
            number,
            long_number: if value.len() > EXACT_DIGITS { value.parse().ok() } else { None },
        })
    }

    /// Whether it is like `outcome != HANG`, where a slip of the hand would keep every row.
    pub fn leaves_out_a_value(&self) -> bool {
        self.comparison == Comparison::Unequal && !self.text.is_empty()
    }

    pub fn holds(&self, text: &str) -> bool {
        self.holds_for(text.as_bytes(), || text.to_lowercase())
    }

    fn holds_for(&self, cell: &[u8], in_lower_case: impl FnOnce() -> String) -> bool {
        if let Some(order) = self.order_as_numbers(cell) {
            return self.comparison.accepts(order);
        }

        let is_same = if cell.is_ascii() {
            cell.eq_ignore_ascii_case(self.text.as_bytes())
        } else {
            in_lower_case() == self.text
        };
        if is_same {
            self.comparison.accepts(Ordering::Equal)
        } else {
            self.comparison == Comparison::Unequal
        }
    }

    /// How the cell stands to the value, if both are numbers.
    fn order_as_numbers(&self, cell: &[u8]) -> Option<Ordering> {
        if let Some(value) = self.long_number
            && let Ok(text) = str::from_utf8(cell)
            && let Ok(own) = text.parse::<i128>()
        {
            return Some(own.cmp(&value));
        }

        let value = self.number?;
        self.mark.number(cell)?.partial_cmp(&value)
    }
}
