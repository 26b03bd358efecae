//! The quantities of the operational laws, in and out of text.

use qt_analytic::operational::Quantity;
use qt_model::{Dimension, parse_number, parse_rate, parse_time, rate_text, time_text};
use qt_report::internal::{number, percent};

use super::measures::{Measures, Typed};
use crate::failure::Failure;

/// What was measured, checked.
pub struct Measured {
    pub values: Vec<(Quantity, f64)>,
    /// Whether times and rates are in seconds, rather than in a unit that only the user knows.
    pub timed: bool,
}

impl Measured {
    pub fn new(measures: &Measures) -> Result<Self, Failure> {
        let has = |quantity| measures.typed.iter().any(|typed| typed.quantity == quantity);
        let present_are_users = has(Quantity::Think) && !has(Quantity::Users);

        let mut values = Vec::new();
        let mut first_with_unit = None;
        let mut first_without = None;

        for Typed { quantity, text } in &measures.typed {
            let quantity = match quantity {
                Quantity::InSystem if present_are_users => Quantity::Users,
                _ => *quantity,
            };
            let flag = format!("--{} {text}", quantity.name().replace('_', "-"));
            let (value, has_unit) = parse(quantity, text)
                .map_err(|expected| Failure::input(format!("{flag} must be {expected}")))?;

            // Zero is the same in any unit.
            if matches!(dimension(quantity), Dimension::Time | Dimension::Rate) && value != 0.0 {
                let first = if has_unit { &mut first_with_unit } else { &mut first_without };
                first.get_or_insert(flag);
            }
            values.push((quantity, value));
        }

        if let (Some(with), Some(without)) = (&first_with_unit, &first_without) {
            return Err(Failure::input(format!(
                "{with} has a unit but {without} has none; \
                 give every time and rate a unit, or give none"
            )));
        }
        Ok(Self { values, timed: first_with_unit.is_some() })
    }
}

/// A value for people.
pub fn text(quantity: Quantity, value: f64, timed: bool) -> String {
    match dimension(quantity) {
        Dimension::Time => time_text(value, timed),
        Dimension::Rate => rate_text(value, timed),
        Dimension::Share => percent(value),
        _ => number(value),
    }
}

/// The value and whether it has a unit, or else what was expected.
fn parse(quantity: Quantity, text: &str) -> Result<(f64, bool), &'static str> {
    match dimension(quantity) {
        Dimension::Time => parse_time(text).ok_or("a time, such as 0.2 or 200ms"),
        Dimension::Rate => parse_rate(text).ok_or("a rate, such as 3 or 50/s"),
        _ => parse_number(text).map(|value| (value, false)).ok_or("a number"),
    }
}

fn dimension(quantity: Quantity) -> Dimension {
    use Quantity::*;
    match quantity {
        Time | BusyTime | ServiceTime | Demand | Response | Think | Cycle => Dimension::Time,
        ArrivalRate | Throughput | DeviceThroughput | MaxThroughput => Dimension::Rate,
        Utilization => Dimension::Share,
        _ => Dimension::Number,
    }
}
