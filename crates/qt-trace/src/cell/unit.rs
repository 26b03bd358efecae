//! Units of time: by name, in a header, and from the size of a time since 1970.

use std::ops::Range;

pub(super) const MINUTE: i64 = 60;
pub(crate) const HOUR: i64 = 60 * MINUTE;
pub(crate) const DAY: i64 = 24 * HOUR;

/// The seconds since 1970 that a log's time may have: from 1973 to 2286. The range is narrower than
/// a factor of 1000, so only one unit puts a number in it.
const PLAUSIBLE_EPOCH: Range<f64> = 1e8..1e10;

/// The seconds in a unit of time.
fn named_unit(name: &str) -> Option<f64> {
    Some(match name.to_lowercase().as_str() {
        "ns" | "nanos" | "nanoseconds" => 1e-9,
        "us" | "µs" | "μs" | "usec" | "micros" | "microseconds" => 1e-6,
        "ms" | "msec" | "millis" | "milliseconds" => 1e-3,
        "s" | "sec" | "secs" | "second" | "seconds" => 1.0,
        "m" | "min" | "mins" | "minute" | "minutes" => MINUTE as f64,
        "h" | "hr" | "hour" | "hours" => HOUR as f64,
        "d" | "day" | "days" => DAY as f64,
        _ => return None,
    })
}

/// `number` units in seconds. Dividing gives `30ms` as the nearest number to 0.03.
#[inline(always)]
pub(crate) fn in_seconds(number: f64, unit: f64) -> f64 {
    match unit {
        1e-3 => number / 1e3,
        1e-6 => number / 1e6,
        1e-9 => number / 1e9,
        _ => number * unit,
    }
}

/// The seconds in a time with units, such as `30ms`, `1.5 h` or `1min30s`. A unit alone is 1 of it.
///
/// ```
/// assert_eq!(qt_trace::seconds("1min30s"), Some(90.0));
/// assert_eq!(qt_trace::seconds("ms"), Some(0.001));
/// assert_eq!(qt_trace::seconds("30"), None);
/// ```
pub fn seconds(text: &str) -> Option<f64> {
    let mut rest = text.trim();
    if let Some(unit) = named_unit(rest) {
        return Some(unit);
    }

    let sign = take_sign(&mut rest);
    let mut total = take_term(&mut rest)?;
    while !rest.is_empty() {
        total += take_term(&mut rest)?;
    }
    total.is_finite().then_some(sign * total)
}

/// −1 for a minus sign, or else 1.
pub(super) fn take_sign(rest: &mut &str) -> f64 {
    let Some(unsigned) = rest.strip_prefix('-') else { return 1.0 };
    *rest = unsigned;
    -1.0
}

/// The seconds in one number and its unit.
fn take_term(rest: &mut &str) -> Option<f64> {
    // An `e` belongs to the number, as its exponent.
    let starts_unit = |letter: char| letter.is_alphabetic() && !matches!(letter, 'e' | 'E');
    let (number, after_number) = rest.split_at(rest.find(starts_unit)?);
    let after_unit = after_number.trim_start_matches(char::is_alphabetic);
    let unit = after_number.strip_suffix(after_unit)?;
    *rest = after_unit.trim_start();

    let number = number.trim().parse::<f64>().ok().filter(|number| number.is_sign_positive())?;
    Some(in_seconds(number, named_unit(unit)?))
}

/// The unit that ends a header, as in `took_ms`, `Latency (s)` or `durationMs`.
pub(crate) fn header_unit(header: &str) -> Option<f64> {
    let name = header.trim_end_matches([')', ']', ' ']);
    let is_bracketed = name.len() < header.trim().len();

    // Outside brackets, `min` and single letters may as well mean a minimum or a tag.
    let sure_unit = |word: &str| {
        named_unit(word).filter(|&unit| is_bracketed || unit <= 1.0 || word.len() > "min".len())
    };
    let last_word = name.rsplit(|letter: char| !letter.is_alphabetic()).next()?;
    sure_unit(last_word).or_else(|| sure_unit(last_camel_case_word(name)?))
}

/// The `Ms` of `durationMs`.
fn last_camel_case_word(name: &str) -> Option<&str> {
    let (before, word) = name.split_at(name.rfind(char::is_uppercase)?);
    before.ends_with(char::is_lowercase).then_some(word)
}

/// The unit in which a number is plausible as a time since 1970.
pub(crate) fn epoch_unit(number: f64) -> Option<f64> {
    [1.0, 1e-3, 1e-6, 1e-9].into_iter().find(|unit| PLAUSIBLE_EPOCH.contains(&(number * unit)))
}
