//! How many digits of a number to show.
//!
//! A table shows the digits that a figure's error supports, and at most five. It takes more only
//! where rounding would tell a lie: that a share is 100%, or that a figure is on the other side of
//! its target. A digit's *place* is its power of ten: in 52.64, the 5 has place 1 and the 4 has
//! place -2.

use crate::unit::Unit;

/// The most significant digits shown, which bounds what a reader must take in.
const MOST: i32 = 5;

/// The digits of a figure whose error is unknown, or not shown.
const ROUGH: i32 = 4;

/// The digits of a float that survive arithmetic. Values that agree to these count as equal.
const SURE: i32 = 12;

/// The share of a value that lies beyond its `SURE` digits.
const NOISE: f64 = 1e-12;

/// An error below this share of the value lies well beyond the last digit, and is left out.
const NEGLIGIBLE: f64 = 1e-6;

/// An error keeps two digits if it starts below this, since one would misstate it by too much.
const TWO_DIGITS_BELOW: f64 = 2.5;

/// The digits that may be added so that a whole interval is seen to meet its target.
const EXTRA_FOR_INTERVAL: i32 = 2;

/// A share above this would be a row of nines, and is shown as "more than" it.
const NEARLY_ALL: f64 = 0.999_999_9;

/// Numbers in this range are written without an exponent.
const POSITIONAL: std::ops::Range<f64> = 1e-4..1e9;

/// Down to this place, a value and its error are written with the same number of decimals.
const FINEST_DECIMAL: i32 = -8;

/// Powers of ten below this cannot be held as floats, so no error is rounded to them.
const TINIEST_ERROR: f64 = 1e-290;

/// A bound that a figure is shown beside.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Bound {
    pub limit: f64,
    pub at_most: bool,
}

/// A number, with all that decides its digits.
#[derive(Debug, Clone)]
pub(crate) struct Quantity {
    pub value: f64,
    /// The absolute error: 0 if the value is exact, None if nobody knows.
    pub error: Option<f64>,
    pub unit: Unit,
    pub is_share: bool,
    pub bounds: Vec<Bound>,
}

/// A quantity as text. Both parts carry the unit.
#[derive(Debug, Clone)]
pub(crate) struct Reading {
    pub value: String,
    pub error: Option<String>,
}

/// A value and its error in the unit of display, rounded to one place.
#[derive(Debug, Clone, Copy)]
struct Rounded {
    value: f64,
    error: f64,
    place: i32,
}

impl Bound {
    /// Whether everything within `error` of `value` meets it.
    fn holds(self, value: f64, error: f64) -> bool {
        let margin = if self.at_most { self.limit - value } else { value - self.limit };
        margin - error >= -NOISE * self.limit
    }
}

impl Quantity {
    /// An exact number with no unit and no target.
    pub fn exact(value: f64) -> Self {
        Self { value, error: Some(0.0), unit: Unit::NONE, is_share: false, bounds: Vec::new() }
    }

    /// An exact share, from 0 to 1.
    pub fn share(value: f64, unit: Unit) -> Self {
        Self { unit, is_share: true, ..Self::exact(value) }
    }

    pub fn reading(&self) -> Reading {
        let Unit { suffix, scale } = self.unit;
        let brief = |number: f64| format!("{}{suffix}", written(significant(number * scale, 2)));
        let least_error = (NEGLIGIBLE * self.value.abs()).max(TINIEST_ERROR);
        let error = self.error.filter(|&error| error > least_error && error.is_finite());

        if self.is_share && self.value > NEARLY_ALL && self.value < 1.0 - NOISE {
            let value = format!("> {}{suffix}", typed(NEARLY_ALL * scale));
            return Reading { value, error: error.map(brief) };
        }

        let Some(error) = error else {
            let digits = if self.error.is_some() { MOST } else { ROUGH };
            return Reading { value: self.alone(digits), error: None };
        };
        if self.value == 0.0 {
            return Reading { value: format!("< {}", brief(error)), error: None };
        }

        let rounded = self.rounded_with(error);
        let show = |number: f64| format!("{}{suffix}", written_to(number, rounded.place));
        Reading { value: show(rounded.value), error: Some(show(rounded.error)) }
    }

    /// The value without its error, to this many digits unless it needs more to be truthful.
    pub fn alone(&self, digits: i32) -> String {
        let value = self.value * self.unit.scale;
        let sure = significant(value, SURE);
        let is_count = sure.fract() == 0.0 && POSITIONAL.contains(&sure.abs());
        let fewest = if is_count { SURE } else { digits };

        let mut candidates = (fewest..SURE).map(|digits| significant(value, digits));
        let shown = candidates.find(|&shown| self.is_truthful(shown)).unwrap_or(sure);
        format!("{}{}", written(shown), self.unit.suffix)
    }

    /// The value and this error, to the same place.
    fn rounded_with(&self, error: f64) -> Rounded {
        let value = self.value * self.unit.scale;
        let shown_error = error * self.unit.scale;
        let first = first_place(significant(value, MOST));

        // The last place shown is that of the error's first digit, or its second if that is small.
        let supported = first_place(shown_error / TWO_DIGITS_BELOW);
        let usual = supported.max(first + 1 - MOST);

        let finer = |extra: i32| Rounded::new(value, shown_error, usual - extra);
        let keeps_interval = |rounded: &Rounded| {
            let mut met = self.bounds.iter().filter(|bound| bound.holds(self.value, error));
            let scale = self.unit.scale;
            met.all(|bound| bound.holds(rounded.value / scale, rounded.error / scale))
        };
        let truthful = |rounded: &Rounded| self.is_truthful(rounded.value);

        // The fewest digits that keep the whole interval on its side of the targets; failing that,
        // the fewest that keep the value there.
        let best = (0..=EXTRA_FOR_INTERVAL).map(finer).filter(truthful).find(keeps_interval);
        best.or_else(|| (0..SURE).map(finer).find(truthful)).unwrap_or(finer(0))
    }

    /// Whether a rounded value, in the unit of display, says of 100% and of the targets what the
    /// true one does.
    fn is_truthful(&self, shown: f64) -> bool {
        let shown = shown / self.unit.scale;
        let is_all = |share: f64| share >= 1.0 - NOISE;
        let agrees = |bound: &Bound| bound.holds(shown, 0.0) == bound.holds(self.value, 0.0);

        let overstates = self.is_share && is_all(shown) && !is_all(self.value);
        !overstates && self.bounds.iter().all(agrees)
    }
}

impl Rounded {
    /// The error is rounded up, so that it never claims more than is known.
    fn new(value: f64, error: f64, place: i32) -> Self {
        let step = 10.0_f64.powi(place);
        let error_steps = (error / step * (1.0 - NOISE)).ceil();
        Self {
            value: significant((value / step).round() * step, SURE),
            error: significant(error_steps * step, SURE),
            place,
        }
    }
}

impl std::fmt::Display for Reading {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match &self.error {
            Some(error) => write!(formatter, "{} ± {error}", self.value),
            None => formatter.write_str(&self.value),
        }
    }
}

fn first_place(value: f64) -> i32 {
    value.abs().log10().floor() as i32
}

/// The nearest number with this many significant digits.
fn significant(value: f64, digits: i32) -> f64 {
    let decimals = (digits - 1) as usize;
    format!("{value:.decimals$e}").parse().unwrap_or(value)
}

/// The shortest text that reads back as this value.
fn written(value: f64) -> String {
    if value == 0.0 || POSITIONAL.contains(&value.abs()) {
        format!("{value}")
    } else {
        format!("{value:e}")
    }
}

/// A rounded value, with the zeros that show its last place.
fn written_to(value: f64, place: i32) -> String {
    if (FINEST_DECIMAL..0).contains(&place) {
        format!("{value:.*}", place.unsigned_abs() as usize)
    } else {
        written(value)
    }
}

/// An exact number to five digits; a whole number in full.
pub fn number(value: f64) -> String {
    Quantity::exact(value).alone(MOST)
}

/// An exact probability to five digits, which is 1 only if it is certain.
pub fn probability(value: f64) -> String {
    Quantity::share(value, Unit::NONE).reading().value
}

/// An exact share as a percentage to five digits, which is 100% only if it is all.
pub fn percent(share: f64) -> String {
    Quantity::share(share, Unit::PERCENT).reading().value
}

/// A number with every digit that a user can have typed, and without the noise of arithmetic.
pub fn typed(value: f64) -> String {
    written(significant(value, SURE))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn share(value: f64, error: f64, bounds: &[Bound]) -> String {
        let exact = Quantity::share(value, Unit::PERCENT);
        Quantity { error: Some(error), bounds: bounds.to_vec(), ..exact }.reading().to_string()
    }

    #[test]
    fn digits_follow_the_error_up_to_five() {
        let cases = [
            (242.0652, Some(0.0), "242.07"),
            (242.0652, None, "242.1"),
            (242.0652, Some(1e-9), "242.07"),
            (242.0652, Some(0.0014), "242.07 ± 0.01"),
            (242.0652, Some(0.14), "242.07 ± 0.14"),
            (242.0652, Some(0.31), "242.1 ± 0.4"),
            (242.0652, Some(41.0), "240 ± 50"),
            (9.99996, Some(0.00002), "10.000 ± 0.001"),
            (5.4512e-12, Some(5.5e-14), "5.45e-12 ± 6e-14"),
            (1.234_567e-310, Some(1e-312), "1.2346e-310"),
            (0.0, Some(0.00312), "< 0.0031"),
        ];
        for (value, error, text) in cases {
            assert_eq!(Quantity { error, ..Quantity::exact(value) }.reading().to_string(), text);
        }
    }

    #[test]
    fn only_all_is_100_percent() {
        assert_eq!(percent(0.999_996), "99.9996%");
        assert_eq!(percent(1.0 - 1e-10), "> 99.99999%");
        assert_eq!(percent(1.0 - 1e-16), "100%");
        assert_eq!(probability(0.999_996), "0.999996");
        assert_eq!(share(0.9996, 0.003, &[]), "99.96% ± 0.30%");
    }

    #[test]
    fn a_count_keeps_every_digit() {
        assert_eq!(number(12_345_678.0), "12345678");
        assert_eq!(number(123_456.7), "123460");
    }

    #[test]
    fn a_figure_stays_on_its_side_of_a_target() {
        let at_most = |limit| [Bound { limit, at_most: true }];

        assert_eq!(share(0.050_000_3, 0.0, &at_most(0.05)), "5.00003%");
        assert_eq!(share(0.049_999_97, 0.0, &at_most(0.05)), "5%");
        assert_eq!(share(0.033_336_6, 0.0, &at_most(0.033_336_7)), "3.33366%");
        assert_eq!(share(0.0466, 0.0032, &[]), "4.7% ± 0.4%");
        assert_eq!(share(0.0466, 0.0032, &at_most(0.05)), "4.66% ± 0.32%");
    }
}
