//! Times and rates, with units or without, in and out of text.

use std::cell::RefCell;

use qt_dist::numeric::brief;

use crate::Error;

/// Keeps watch that times and rates all carry units, or that none does.
#[derive(Debug, Default)]
pub(crate) struct Units {
    /// The first value seen: whether it has a unit, and its name.
    first: RefCell<Option<(bool, String)>>,
}

/// A number, and whether it was given with a unit. It is then in seconds, or per second.
pub type Amount = (f64, bool);

impl Units {
    pub fn note(
        &self,
        (value, has_unit): Amount,
        name: impl FnOnce() -> String,
    ) -> Result<f64, Error> {
        match &mut *self.first.borrow_mut() {
            // Zero is the same in any unit.
            _ if value == 0.0 => (),
            Some((timed, other)) if *timed != has_unit => {
                let (with, without) =
                    if has_unit { (name(), other.clone()) } else { (other.clone(), name()) };
                return Err(Error::input(format!(
                    "{with} has a unit but {without} has none; give every time and rate a unit, such as \"200ms\" or \"5/s\", or give none"
                )));
            }
            first => drop(first.get_or_insert_with(|| (has_unit, name()))),
        }
        Ok(value)
    }

    pub fn timed(&self) -> bool {
        self.first.borrow().as_ref().is_some_and(|first| first.0)
    }
}

/// A finite number, a fraction such as `1/3`, or a percentage.
pub fn parse_number(text: &str) -> Option<f64> {
    let plain = |text: &str| text.trim().replace('_', "").parse::<f64>().ok();
    let value = match (text.trim().strip_suffix('%'), text.split_once('/')) {
        (Some(percent), _) => plain(percent)? / 100.0,
        (_, Some((above, below))) => plain(above)? / plain(below)?,
        _ => plain(text)?,
    };
    value.is_finite().then_some(value)
}

/// A time such as `0.2` or `200ms`.
pub fn parse_time(text: &str) -> Option<Amount> {
    let with_unit =
        || qt_trace::seconds(text).filter(|_| text.contains(|c: char| c.is_ascii_digit()));
    parse_number(text)
        .filter(|_| !text.contains('%'))
        .map(|value| (value, false))
        .or_else(|| Some((with_unit()?, true)))
}

/// A rate such as `3`, `230/s` or `100/30min`.
pub fn parse_rate(text: &str) -> Option<Amount> {
    if let Some(value) = parse_number(text) {
        return (!text.contains('%')).then_some((value, false));
    }
    let (count, period) = text.rsplit_once('/')?;
    Some((parse_number(count)? / qt_trace::seconds(period).filter(|&period| period > 0.0)?, true))
        .filter(|rate| rate.0.is_finite())
}

/// A number with at most `digits` significant digits.
pub fn rounded(value: f64, digits: usize) -> String {
    brief(format!("{value:.*e}", digits.clamp(1, 7) - 1).parse().unwrap_or(value))
}

/// The largest unit that `seconds` is a good few of, and its length.
pub(crate) fn time_unit(seconds: f64) -> (&'static str, f64) {
    let units = [
        ("d", 86400.0, 3.0),
        ("h", 3600.0, 2.0),
        ("min", 60.0, 2.0),
        ("s", 1.0, 1.0),
        ("ms", 1e-3, 1.0),
        ("us", 1e-6, 1e-3),
    ];
    units
        .into_iter()
        .find(|unit| seconds.abs() >= unit.1 * unit.2)
        .map_or(("s", 1.0), |unit| (unit.0, unit.1))
}

/// The shortest period in which `rate` comes to about 1 or more, and its length.
pub(crate) fn rate_unit(rate: f64) -> (&'static str, f64) {
    [("/s", 1.0), ("/min", 60.0), ("/h", 3600.0)]
        .into_iter()
        .find(|unit| rate * unit.1 >= 0.5)
        .unwrap_or(("/h", 3600.0))
}

/// A time to four digits; in a sensible unit if it is `timed`, that is, in seconds.
pub fn time_text(time: f64, timed: bool) -> String {
    let (name, length) = time_unit(time);
    if timed { format!("{} {name}", rounded(time / length, 4)) } else { rounded(time, 4) }
}

/// The same for a rate.
pub fn rate_text(rate: f64, timed: bool) -> String {
    rate_text_like(rate, rate, timed)
}

/// A rate in the unit that suits `other`.
pub fn rate_text_like(rate: f64, other: f64, timed: bool) -> String {
    let (name, length) = rate_unit(other);
    if timed { format!("{}{name}", rounded(rate * length, 4)) } else { rounded(rate, 4) }
}
