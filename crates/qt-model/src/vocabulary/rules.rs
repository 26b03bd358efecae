//! The small choices of a queue and of a log.

use std::fmt;

use qt_trace::DateOrder;

use super::names::{Names, name};

/// What happens to arrivals while the system is full.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) enum WhenFull {
    #[default]
    Lose,
    /// Their clock stops until there is room.
    Pause,
}

pub(crate) const WHEN_FULL: Names<WhenFull> =
    Names { rows: &[name("lose", WhenFull::Lose), name("pause", WhenFull::Pause)] };

/// What a server whose shift ends does with its customer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) enum ShiftEnd {
    #[default]
    Finish,
    /// The customer goes back to the queue.
    Interrupt,
}

pub(crate) const SHIFT_ENDS: Names<ShiftEnd> =
    Names { rows: &[name("finish", ShiftEnd::Finish), name("interrupt", ShiftEnd::Interrupt)] };

pub(crate) const DATE_ORDERS: Names<DateOrder> = Names {
    rows: &[
        name("dmy", DateOrder::DayFirst),
        name("mdy", DateOrder::MonthFirst),
        name("ymd", DateOrder::YearFirst),
    ],
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum DecimalMark {
    Point,
    Comma,
}

pub(crate) const DECIMAL_MARKS: Names<DecimalMark> =
    Names { rows: &[name("point", DecimalMark::Point), name("comma", DecimalMark::Comma)] };

/// One of the two laws that every queue has.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Arrivals,
    Service,
}

impl Side {
    pub const fn name(self) -> &'static str {
        match self {
            Self::Arrivals => "arrivals",
            Self::Service => "service",
        }
    }
}

impl fmt::Display for Side {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}
