//! Numbers, times and rates as people read them.

use qt_dist::numeric::brief;

pub(crate) const MINUTE: f64 = 60.0;
pub(crate) const HOUR: f64 = 3600.0;
pub(crate) const DAY: f64 = 86_400.0;

/// The digits of a time or a rate in a sentence.
const DIGITS: usize = 4;

/// The most digits that are ever shown: enough to tell a load of 0.999999 from 1.
pub(crate) const MOST_DIGITS: usize = 7;

/// A number without the rounding of its arithmetic: 0.3, and not 0.30000000000000004. It keeps so many
/// digits after its first.
pub(crate) fn as_typed(number: f64, decimals: usize) -> f64 {
    format!("{number:.decimals$e}").parse().unwrap_or(number)
}

/// A unit of time, or the period of a rate.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Unit {
    pub name: &'static str,
    pub seconds: f64,
    /// The least number that reads well in it: "90 min" is clearer than "1.5 h".
    least: f64,
}

const SECOND: Unit = Unit { name: "s", seconds: 1.0, least: 1.0 };
const PER_HOUR: Unit = Unit { name: "/h", seconds: HOUR, least: 0.5 };

const TIME_UNITS: [Unit; 6] = [
    Unit { name: "d", seconds: DAY, least: 3.0 },
    Unit { name: "h", seconds: HOUR, least: 2.0 },
    Unit { name: "min", seconds: MINUTE, least: 2.0 },
    SECOND,
    Unit { name: "ms", seconds: 1e-3, least: 1.0 },
    Unit { name: "us", seconds: 1e-6, least: 1e-3 },
];

const RATE_UNITS: [Unit; 3] = [
    Unit { name: "/s", seconds: 1.0, least: 0.5 },
    Unit { name: "/min", seconds: MINUTE, least: 0.5 },
    PER_HOUR,
];

impl Unit {
    /// The largest unit that a time is a good few of.
    pub fn of_time(seconds: f64) -> Self {
        let suits = |unit: &Self| seconds.abs() >= unit.seconds * unit.least;
        TIME_UNITS.into_iter().find(suits).unwrap_or(SECOND)
    }

    /// The shortest period in which a rate comes to about 1 or more.
    pub fn of_rate(rate: f64) -> Self {
        let suits = |unit: &Self| rate * unit.seconds >= unit.least;
        RATE_UNITS.into_iter().find(suits).unwrap_or(PER_HOUR)
    }
}

/// A number with at most `digits` significant digits.
pub fn rounded(value: f64, digits: usize) -> String {
    let decimals = digits.clamp(1, MOST_DIGITS) - 1;
    brief(format!("{value:.decimals$e}").parse().unwrap_or(value))
}

/// A share in percent, with its sign.
pub(crate) fn percent(share: f64, digits: usize) -> String {
    format!("{}%", rounded(100.0 * share, digits))
}

/// A time to four digits; in a sensible unit if it is `timed`, that is, in seconds.
pub fn time_text(time: f64, timed: bool) -> String {
    if !timed {
        return rounded(time, DIGITS);
    }

    let unit = Unit::of_time(time);
    format!("{} {}", rounded(time / unit.seconds, DIGITS), unit.name)
}

/// The same for a rate.
pub fn rate_text(rate: f64, timed: bool) -> String {
    rate_text_like(rate, rate, timed)
}

/// A rate in the unit that suits `other`.
pub fn rate_text_like(rate: f64, other: f64, timed: bool) -> String {
    if !timed {
        return rounded(rate, DIGITS);
    }

    let unit = Unit::of_rate(other);
    format!("{}{}", rounded(rate * unit.seconds, DIGITS), unit.name)
}

/// A count with commas between its thousands.
pub(crate) fn grouped(count: u64) -> String {
    if count < 1000 {
        return count.to_string();
    }
    format!("{},{:03}", grouped(count / 1000), count % 1000)
}

/// A count with its noun, as in "1 server" and "2 servers".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    let ending = if count == 1 { "" } else { "s" };
    format!("{count} {noun}{ending}")
}

/// The start of a user's text, for a message.
pub(crate) fn shortened(text: &str) -> String {
    /// Enough to know a value by, and little enough for one line.
    const LETTERS: usize = 60;

    text.chars().take(LETTERS).collect()
}

/// The start of a name from a user's file, with no code in it that a terminal would obey.
pub(crate) fn harmless(name: &str) -> String {
    /// The longest that Kubernetes has of its own.
    const LETTERS: usize = 100;

    name.chars().take(LETTERS).map(|it| if it.is_control() { '?' } else { it }).collect()
}

/// The first few of such names.
pub(crate) fn listed_briefly(names: &[String]) -> String {
    const SHOWN: usize = 8;

    let shown: Vec<String> = names.iter().take(SHOWN).map(|name| harmless(name)).collect();
    match names.len() - shown.len() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}
