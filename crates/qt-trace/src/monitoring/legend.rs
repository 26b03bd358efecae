//! Grafana's way of writing a series' name, and a formatted value.

use std::sync::LazyLock;

use regex::Regex;

use super::series::{BOUND, LEGEND, Labels, NAME};
use crate::cell::{HOUR, MINUTE, Mark, seconds};

/// A name with labels and nothing else. In a query, the braces hold conditions and not labels.
static SELECTOR: LazyLock<Regex> = LazyLock::new(|| pattern(r"^([A-Za-z_:][\w:.]*)?\s*(\{.*\})?$"));
static PAIR: LazyLock<Regex> =
    LazyLock::new(|| pattern(r#"([A-Za-z_][\w.]*)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^,}\s]*))"#));

/// The ends of the names of counters, by Prometheus's conventions.
pub(super) const COUNTER_ENDS: [&str; 4] = ["_total", "_count", "_bucket", "_sum"];

/// What Grafana writes where there is no value, in any case.
const BLANKS: [&str; 14] = [
    "",
    "-",
    "null",
    "undefined",
    "nan",
    "n/a",
    "na",
    "#n/a",
    "no data",
    "inf",
    "+inf",
    "infinity",
    "∞",
    "-∞",
];

/// Those of the unit `short`, and of the units of throughput.
const MULTIPLES: [(&str, f64); 8] = [
    ("Mil", 1e6),
    ("Bil", 1e9),
    ("Tri", 1e12),
    ("K", 1e3),
    ("k", 1e3),
    ("M", 1e6),
    ("B", 1e9),
    ("T", 1e12),
];

/// Those that only a unit made with `si:` has, as in `500 mreq/s`. Micro has two code points.
const SI_PREFIXES: [(char, f64); 4] =
    [('m', 1e-3), ('\u{b5}', 1e-6), ('\u{3bc}', 1e-6), ('G', 1e9)];

/// The units of throughput are one of these, a slash, and a time.
#[rustfmt::skip]
const THINGS: [&str; 22] = [
    "", "req", "reqs", "request", "requests", "r", "ops", "op", "c", "rd", "wr", "io", "evt", "msg",
    "rec", "rows", "p", "calls", "jobs", "queries", "q", "hits",
];

/// What older versions and custom units have instead.
const PER_SECOND: [&str; 9] = ["reqps", "rps", "qps", "tps", "ops", "cps", "wps", "iops", "eps"];
const PER_MINUTE: [&str; 6] = ["reqpm", "rpm", "opm", "cpm", "wpm", "qpm"];

/// A cell of a series.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Shown {
    Blank,
    /// With a multiple such as `K`, or with nothing.
    Number {
        value: f64,
        is_plain: bool,
    },
    PerSecond(f64),
    /// A number of something else, such as `120 ms` or `5%`.
    OtherUnit,
    Text,
}

fn pattern(text: &str) -> Regex {
    Regex::new(text).expect("the pattern is valid")
}

/// The labels that a column's name shows. A number by itself is a bucket's bound if it `may_be_bound`.
pub(super) fn labels(legend: &str, may_be_bound: bool) -> Labels {
    let mut labels = Labels::from([(LEGEND.to_owned(), legend.to_owned())]);
    if may_be_bound && bound(legend).is_some() {
        labels.insert(BOUND.to_owned(), legend.to_owned());
        return labels;
    }

    let parts = SELECTOR.captures(legend);
    let pairs = match &parts {
        Some(parts) => parts.get(2).map_or("", |pairs| pairs.as_str()),
        None if legend.contains('(') => "",
        None => legend,
    };
    for pair in PAIR.captures_iter(pairs) {
        let value = pair.get(2).or(pair.get(3)).map_or("", |value| value.as_str());
        labels.insert(pair[1].to_owned(), value.to_owned());
    }

    let name = parts.and_then(|parts| parts.get(1)).map(|name| name.as_str());
    let is_metric = |name: &&str| COUNTER_ENDS.iter().any(|end| name.ends_with(end));
    let name = name.filter(|name| is_metric(name) || (!pairs.is_empty() && *name != "Value"));
    labels.extend(name.map(|name| (NAME.to_owned(), name.to_owned())));
    labels
}

/// The upper bound of a bucket.
#[derive(Debug, Clone, Copy)]
pub(super) struct Bound {
    pub value: f64,
    /// If so, the value is in seconds.
    pub has_unit: bool,
}

pub(super) fn bound(text: &str) -> Option<Bound> {
    let text = text.trim();
    let plain =
        if text.trim_start_matches('+') == "∞" { Ok(f64::INFINITY) } else { text.parse() };

    let bound = match plain {
        Ok(value) => Bound { value, has_unit: false },
        Err(_) if text.starts_with(|first: char| first.is_ascii_digit()) => {
            Bound { value: seconds(text)?, has_unit: true }
        }
        Err(_) => return None,
    };
    (bound.value >= 0.0).then_some(bound)
}

impl Shown {
    pub fn of(cell: &str, mark: Mark) -> Self {
        if let Some(value) = mark.number(cell.as_bytes()) {
            return Self::Number { value, is_plain: true };
        }

        let (digits, suffix) = split(cell);
        let is_blank = |text: &str| BLANKS.iter().any(|blank| text.eq_ignore_ascii_case(blank));
        let Some(value) = mark.number(digits.as_bytes()) else {
            // A unit is written after `NaN` too.
            let first = cell.split_whitespace().next().unwrap_or_default();
            let is_endless = is_blank(first.trim_start_matches('-'));
            return if is_blank(cell) || is_endless { Self::Blank } else { Self::Text };
        };

        if let Some(per) = time_of_rate(suffix) {
            return Self::PerSecond(value / per);
        }
        for (sign, factor) in MULTIPLES {
            let Some(rest) = suffix.strip_prefix(sign) else { continue };
            let value = value * factor;

            // `5 B` and `5 B/s` are bytes, and `5B req/s` is billions.
            let is_bytes = sign == "B" && !rest.starts_with(char::is_whitespace);
            match time_of_rate(rest.trim_start()) {
                _ if is_bytes => (),
                Some(per) => return Self::PerSecond(value / per),
                None if rest.is_empty() => return Self::Number { value, is_plain: false },
                None => (),
            }
        }
        prefixed_rate(suffix).map_or(Self::OtherUnit, |rate| Self::PerSecond(value * rate))
    }
}

/// What one of a unit such as `mreq/s` is in a second. `m/s` is a speed.
fn prefixed_rate(unit: &str) -> Option<f64> {
    SI_PREFIXES.into_iter().find_map(|(prefix, factor)| {
        let rest = unit.strip_prefix(prefix).filter(|rest| !rest.starts_with('/'))?;
        Some(factor / time_of_rate(rest.trim_start())?)
    })
}

/// A cell's number, and what follows it.
pub(super) fn split(cell: &str) -> (&str, &str) {
    let is_of_number = |letter: char| {
        letter.is_ascii_digit() || letter.is_whitespace() || "+-.,'’".contains(letter)
    };
    let mut end = cell.find(|letter| !is_of_number(letter)).unwrap_or(cell.len());

    if let [b'e' | b'E', b'+' | b'-' | b'0'..=b'9', rest @ ..] = &cell.as_bytes()[end..] {
        end += 2 + rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
    }
    (cell[..end].trim(), cell[end..].trim())
}

/// The seconds in which a unit such as `req/s` counts.
pub(super) fn time_of_rate(unit: &str) -> Option<f64> {
    let unit = unit.to_lowercase();
    let Some((thing, time)) = unit.split_once('/') else {
        let per_minute = PER_MINUTE.contains(&unit.as_str()).then_some(MINUTE as f64);
        return PER_SECOND.contains(&unit.as_str()).then_some(1.0).or(per_minute);
    };

    let per = match time {
        "s" | "sec" | "second" => 1,
        "m" | "min" | "minute" => MINUTE,
        "h" | "hr" | "hour" => HOUR,
        _ => return None,
    };
    THINGS.contains(&thing).then_some(per as f64)
}
