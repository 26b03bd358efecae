//! Numbers, times and rates as people type them.

/// Rates in three letters, with the period that each stands for.
const SHORT_RATES: [(&str, &str); 8] = [
    ("rps", "s"),
    ("qps", "s"),
    ("tps", "s"),
    ("rpm", "min"),
    ("qpm", "min"),
    ("tpm", "min"),
    ("rph", "h"),
    ("cph", "h"),
];

/// What a rate may say that it counts. No other word is passed over, since `k` or `MB` would matter.
const COUNTED: [&str; 16] = [
    "calls",
    "call",
    "requests",
    "request",
    "reqs",
    "req",
    "queries",
    "query",
    "jobs",
    "job",
    "customers",
    "customer",
    "arrivals",
    "contacts",
    "chats",
    "ops",
];

/// A time or a rate as it was typed.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Measure {
    /// In seconds, or per second, if it has a unit.
    pub value: f64,
    pub has_unit: bool,
}

impl Measure {
    pub fn plain(value: f64) -> Self {
        Self { value, has_unit: false }
    }

    pub fn with_unit(value: f64) -> Self {
        Self { value, has_unit: true }
    }

    /// A time such as `0.2` or `200ms`.
    pub fn time(text: &str) -> Option<Self> {
        if let Some(value) = parse_number(text)
            && !text.contains('%')
        {
            return Some(Self::plain(value));
        }

        // A unit alone, such as `ms`, is no time.
        if !text.contains(|letter: char| letter.is_ascii_digit()) {
            return None;
        }
        qt_trace::seconds(text).map(Self::with_unit)
    }

    /// A rate such as `3`, `230/s`, `100/30min`, `400rps` or `90 calls per hour`.
    pub fn rate(text: &str) -> Option<Self> {
        if let Some(value) = parse_number(text) {
            return (!text.contains('%')).then_some(Self::plain(value));
        }

        let text = text.trim().to_lowercase();
        let in_short = |(ending, period)| Some((text.strip_suffix(ending)?, period));
        let (count, period) = (text.rsplit_once('/'))
            .or_else(|| text.rsplit_once(" per "))
            .or_else(|| SHORT_RATES.into_iter().find_map(in_short))?;

        let without = |noun: &str| count.trim_end().strip_suffix(noun);
        let count = COUNTED.into_iter().find_map(without).unwrap_or(count);
        let period = qt_trace::seconds(period).filter(|&period| period > 0.0)?;
        let rate = parse_number(count)? / period;

        rate.is_finite().then_some(Self::with_unit(rate))
    }
}

/// A finite number, a fraction such as `1/3`, or a percentage.
pub fn parse_number(text: &str) -> Option<f64> {
    let decimal = |text: &str| text.trim().replace('_', "").parse::<f64>().ok();

    let value = if let Some(percent) = text.trim().strip_suffix('%') {
        decimal(percent)? / 100.0
    } else if let Some((numerator, denominator)) = text.split_once('/') {
        decimal(numerator)? / decimal(denominator)?
    } else {
        decimal(text)?
    };

    value.is_finite().then_some(value)
}

/// A number, and whether it was given with a unit. It is then in seconds, or per second.
pub type Amount = (f64, bool);

/// A time such as `0.2` or `200ms`.
pub fn parse_time(text: &str) -> Option<Amount> {
    Measure::time(text).map(|time| (time.value, time.has_unit))
}

/// A rate such as `3`, `230/s` or `100/30min`.
pub fn parse_rate(text: &str) -> Option<Amount> {
    Measure::rate(text).map(|rate| (rate.value, rate.has_unit))
}
