//! The small choices of a queue and of a log.

use std::fmt;

use qt_trace::{DateOrder, Gaps, LogFormat, Values};

use super::names::{Name, Names, name};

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

pub(crate) const MEANINGS: Names<Values> = Names {
    rows: &[
        Name { name: "rate", aliases: &["per-second"], value: Values::Rate { per: 1.0 } },
        name("per-minute", Values::Rate { per: 60.0 }),
        name("counter", Values::Counter),
        Name { name: "counts", aliases: &["count"], value: Values::Counts },
    ],
};

pub(crate) const FILLINGS: Names<Gaps> =
    Names { rows: &[name("line", Gaps::Line), name("zero", Gaps::Zero)] };

pub(crate) const LOG_FORMATS: Names<LogFormat> = Names {
    rows: &[
        log_format(LogFormat::Table),
        log_format(LogFormat::Nginx),
        log_format(LogFormat::Apache),
        log_format(LogFormat::Haproxy),
        log_format(LogFormat::Iis),
        log_format(LogFormat::Envoy),
        log_format(LogFormat::Alb),
        log_format(LogFormat::Caddy),
        log_format(LogFormat::Ltsv),
        log_format(LogFormat::Jmeter),
        log_format(LogFormat::Sacct),
        log_format(LogFormat::Swf),
        log_format(LogFormat::Jaeger),
        log_format(LogFormat::Otlp),
        log_format(LogFormat::GithubJobs),
        log_format(LogFormat::Parquet),
        log_format(LogFormat::Vllm),
    ],
};

const fn log_format(format: LogFormat) -> Name<LogFormat> {
    name(format.name(), format)
}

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

/// What a long log's intervals are folded into.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) enum Period {
    #[default]
    Day,
    Week,
}

pub(crate) const PERIODS: Names<Period> =
    Names { rows: &[name("day", Period::Day), name("week", Period::Week)] };

/// Over what the targets of a schedule must hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) enum Hold {
    #[default]
    Interval,
    Day,
}

pub(crate) const HOLDS: Names<Hold> =
    Names { rows: &[name("interval", Hold::Interval), name("day", Hold::Day)] };
