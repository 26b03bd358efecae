//! Compares output for people, line by line and word by word.
//!
//! The widths of columns may change, and so may the digits shown: a number must agree within the
//! coarser of its two roundings, and the errors printed after it. Every other word stays.

use super::compare::{Verdict, differs};
use super::tolerance::{agree, errors_agree};

/// The digits that the release shows of a figure with no error, at the least. It drops trailing
/// zeros, so its `0.5` stands for `0.5000`.
const LEAST_DIGITS: i32 = 4;

const TIME_UNITS: [&str; 6] = ["us", "ms", "s", "min", "h", "d"];

pub fn compare(released: &str, current: &str) -> Verdict {
    let released = lines(released);
    let current = lines(current);

    for (old, new) in released.iter().zip(&current) {
        if !lines_agree(&tokens(old), &tokens(new)) {
            return differs("a line", old.join(" "), new.join(" "));
        }
    }
    if released.len() != current.len() {
        return differs("the count of lines", released.len(), current.len());
    }
    Ok(())
}

/// The words of each line, but for the timings that end the rows of `qt compare`.
fn lines(text: &str) -> Vec<Vec<&str>> {
    let mut lines = Vec::new();
    let mut in_comparison = false;

    for line in text.lines() {
        let mut words: Vec<&str> = line.split_whitespace().collect();
        match words[..] {
            ["method", .., "time"] => in_comparison = true,
            [] => in_comparison = false,
            [.., _, unit] if in_comparison && TIME_UNITS.contains(&unit) => {
                words.truncate(words.len() - 2)
            }
            _ => (),
        }
        lines.push(words);
    }
    lines
}

enum Token<'a> {
    Word(&'a str),
    Figure(Figure<'a>),
}

/// Such as `56.98 ms ± 0.02 ms`.
struct Figure<'a> {
    number: Number<'a>,
    error: Option<Number<'a>>,
}

#[derive(Clone, Copy)]
struct Number<'a> {
    value: f64,
    /// What 1 in its last digit stands for.
    step: f64,
    /// Brackets and quotes before it.
    before: &'a str,
    /// The rest of its word, such as `%` or `/min;`.
    after: &'a str,
    /// A unit of time, as the next word.
    unit: Option<&'a str>,
}

fn tokens<'a>(mut words: &[&'a str]) -> Vec<Token<'a>> {
    let mut tokens = Vec::new();

    while let [word, rest @ ..] = words {
        let Some(number) = take_number(&mut words) else {
            tokens.push(Token::Word(word));
            words = rest;
            continue;
        };

        let mut error = None;
        if let Some(mut rest) = words.strip_prefix(&["±"]) {
            error = take_number(&mut rest);
            if error.is_some() {
                words = rest;
            }
        }
        tokens.push(Token::Figure(Figure { number, error }));
    }
    tokens
}

/// Takes a number and its unit off the front, if the words start with one.
fn take_number<'a>(words: &mut &[&'a str]) -> Option<Number<'a>> {
    let word = *words.first()?;
    let bare = word.trim_start_matches(['(', '[', '"']);
    let is_finite = |text: &str| text.parse().is_ok_and(f64::is_finite);
    let digits = (1..=bare.len())
        .rev()
        .filter_map(|end| bare.get(..end))
        .find(|text| !text.ends_with('.') && is_finite(text))?;

    let unit = words.get(1).copied().filter(|unit| TIME_UNITS.contains(unit));
    *words = &words[1 + usize::from(unit.is_some())..];

    Some(Number {
        value: digits.parse().ok()?,
        step: last_place(digits),
        before: &word[..word.len() - bare.len()],
        after: &bare[digits.len()..],
        unit,
    })
}

/// What 1 in the last digit stands for. The zeros that end a long whole number may be rounding.
fn last_place(digits: &str) -> f64 {
    let (mantissa, exponent) = digits.split_once('e').unwrap_or((digits, "0"));
    let place = match mantissa.split_once('.') {
        Some((_, decimals)) => -(decimals.len() as i32),
        None => {
            let significant = (mantissa.trim_end_matches('0').len() as i32).max(LEAST_DIGITS);
            (mantissa.len() as i32 - significant).max(0)
        }
    };
    10_f64.powi(place + exponent.parse::<i32>().unwrap_or(0))
}

fn lines_agree(released: &[Token], current: &[Token]) -> bool {
    let tokens_agree = |pair| match pair {
        (&Token::Word(old), &Token::Word(new)) => old == new,
        (Token::Figure(old), Token::Figure(new)) => figures_agree(old, new),
        _ => false,
    };
    released.len() == current.len() && released.iter().zip(current).all(tokens_agree)
}

fn figures_agree(released: &Figure, current: &Figure) -> bool {
    let old = released.number;
    let new = current.number;
    if old.before != new.before || old.after != new.after || old.unit != new.unit {
        return false;
    }

    let old_error = released.error.map_or(0.0, |error| error.value);
    let new_error = current.error.map_or(0.0, |error| error.value);
    let step = released.rounding().max(current.shown_rounding());

    // An error below the last digit shown may be rounded up to it, or left out.
    errors_agree(old_error, new_error, old.value, step)
        && agree(old.value, new.value, step / 2.0 + old_error + new_error)
}

impl Figure<'_> {
    /// The step to which the release rounded this figure.
    fn rounding(&self) -> f64 {
        let Number { value, step, .. } = self.number;
        if self.error.is_some() {
            return step;
        }
        let first_place = value.abs().log10().floor();
        step.min(10_f64.powf(first_place + 1.0 - f64::from(LEAST_DIGITS)))
    }

    /// The step to which any version may have rounded it. A bare 0 is no rounding of anything else.
    fn shown_rounding(&self) -> f64 {
        if self.number.value == 0.0 { 0.0 } else { self.number.step }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const COMPARISON: &str = "method  wait  time\nchain  2 s  30 us\n\nIt takes 5 s\n";

    #[test]
    fn widths_and_digits_may_change() {
        let pairs = [
            ("  wait   56.9818 ms  mean wait", "wait 56.98 ms mean wait"),
            ("95.0014%  ± 0.0009%  start", "95.00%  start"),
            ("95.0014%  ± 0.0001%", "95.001% ± 0.001%"),
            ("1.50 s ± 0.11 s", "1.6 s ± 0.1 s"),
            ("1.23456e-7", "1.235e-7"),
            ("123456", "123500"),
            ("0.5", "0.5000"),
            ("(skewness 8.9612).", "(skewness 8.96)."),
            (COMPARISON, &COMPARISON.replace("30 us", "1.2 ms")),
        ];
        for (released, current) in pairs {
            assert_eq!(compare(released, current), Ok(()), "{released}");
        }
    }

    #[test]
    fn any_other_change_is_found() {
        let pairs = [
            ("You need 14 servers", "You need 15 servers"),
            ("You need 24 servers", "You need 20 servers"),
            ("You need 14 servers", "You want 14 servers"),
            ("You need 14 servers", "You need 14"),
            ("56.9818 ms", "56.99 ms"),
            ("56.9818 ms", "56.98 s"),
            ("56.9818%", "56.98"),
            ("56.9818", "NaN"),
            ("-3.2%", "+3.2%"),
            ("0.5", "0.54"),
            ("0%", "0.3%"),
            ("0.3%", "0%"),
            ("1.23456e-7", "1.235e-6"),
            ("1.50 ± 0.11", "1.80 ± 0.11"),
            ("1.50 ± 0.11", "1.50"),
            ("1.50 ± 0.11", "3 ± 2"),
            ("wait_p99", "wait_p95"),
            ("09:00", "09:30"),
            ("a\nb", "a"),
            ("a", "a\nb"),
            ("a", ""),
            (COMPARISON, &COMPARISON.replace("2 s", "3 s")),
            (COMPARISON, &COMPARISON.replace("5 s", "6 s")),
        ];
        for (released, current) in pairs {
            assert!(compare(released, current).is_err(), "{released} as {current}");
        }
    }
}
