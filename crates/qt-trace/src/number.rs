//! Numbers and lengths of time, as people and programs write them.

/// The seconds in a unit of time.
fn unit(name: &str) -> Option<f64> {
    Some(match name.to_lowercase().as_str() {
        "ns" | "nanos" | "nanoseconds" => 1e-9,
        "us" | "µs" | "μs" | "usec" | "micros" | "microseconds" => 1e-6,
        "ms" | "msec" | "millis" | "milliseconds" => 1e-3,
        "s" | "sec" | "secs" | "second" | "seconds" => 1.0,
        "m" | "min" | "mins" | "minute" | "minutes" => 60.0,
        "h" | "hr" | "hour" | "hours" => 3600.0,
        "d" | "day" | "days" => 86400.0,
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
pub fn seconds(text: &str) -> Option<f64> {
    let text = text.trim();
    if let Some(unit) = unit(text) {
        return Some(unit);
    }
    let (sign, mut rest) = text.strip_prefix('-').map_or((1.0, text), |rest| (-1.0, rest));
    let mut total = None;
    while !rest.is_empty() {
        let exponent = |at: usize| rest[at..].starts_with(['e', 'E']);
        let (number, after) = rest
            .split_at(rest.char_indices().find(|&(at, c)| c.is_alphabetic() && !exponent(at))?.0);
        let (name, after) =
            after.split_at(after.find(|c: char| !c.is_alphabetic()).unwrap_or(after.len()));
        let number =
            number.trim().parse::<f64>().ok().filter(|number| number.is_sign_positive())?;
        (total, rest) =
            (Some(total.unwrap_or(0.0) + in_seconds(number, unit(name)?)), after.trim_start());
    }
    total.filter(|total| total.is_finite()).map(|total| sign * total)
}

/// The unit that ends a header, as in `took_ms`, `Latency (s)` or `durationMs`.
pub(crate) fn header_unit(header: &str) -> Option<f64> {
    let name = header.trim_end_matches([')', ']', ' ']);
    let start =
        name.rfind(|c: char| !c.is_alphabetic()).map_or(0, |at| name.ceil_char_boundary(at + 1));
    let camel = name
        .char_indices()
        .rfind(|(_, c)| c.is_uppercase())
        .filter(|&(at, _)| name[..at].ends_with(char::is_lowercase));
    // `min` and single letters may as well mean a minimum or a tag.
    let known = |word: &str| {
        unit(word).filter(|&unit| unit <= 1.0 || word.len() > 3 || name.len() < header.trim().len())
    };
    known(&name[start..]).or_else(|| known(&name[camel?.0..]))
}

/// A number in two parts, so that nanoseconds since 1970 keep every digit.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(crate) struct Split {
    pub whole: i64,
    pub part: f64,
}

impl Split {
    pub fn value(self) -> f64 {
        self.whole as f64 + self.part
    }

    #[inline(always)]
    pub fn since(self, earlier: Self) -> f64 {
        self.whole.saturating_sub(earlier.whole) as f64 + (self.part - earlier.part)
    }
}

/// The decimal mark of a column. The other of `.` and `,` groups thousands.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Mark(u8);

const TENS: [f64; 19] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18,
];

/// The value and the number of the digits that `bytes` starts with, up to 19.
#[inline(always)]
pub(crate) fn digits(bytes: &[u8]) -> (u64, usize) {
    let (mut value, mut count) = (0, 0);
    while count < 19
        && let Some(digit @ 0..=9) = bytes.get(count).map(|byte| byte.wrapping_sub(b'0'))
    {
        (value, count) = (10 * value + u64::from(digit), count + 1);
    }
    (value, count)
}

/// The value of the digits after a decimal mark, and what follows them.
#[inline(always)]
pub(crate) fn fraction(bytes: &[u8]) -> (f64, &[u8]) {
    let (value, count) = digits(&bytes[..bytes.len().min(18)]);
    let more = bytes[count..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    (value as i64 as f64 / TENS[count], &bytes[count + more..])
}

impl Mark {
    pub const POINT: Self = Self(b'.');
    pub const COMMA: Self = Self(b',');

    /// The mark that these cells show. Where all are like `1,234` or `1.234`, it is a comma only if
    /// `comma_is_likely` and they have one, and the second result says whether that is in doubt.
    pub fn of<'a>(cells: impl Iterator<Item = &'a [u8]>, comma_is_likely: bool) -> (Self, bool) {
        let (mut votes, mut commas, mut points) = (0_i32, false, false);
        for cell in cells {
            let Some(at) = cell.iter().rposition(|byte| b".,".contains(byte)) else { continue };
            let (mark, before) = (cell[at], &cell[..at]);
            let grouped =
                digits(&cell[at + 1..]).1 == 3 && (1..=3).contains(&at) && cell[0] != b'0';
            (commas, points) = (commas || mark == b',', points || mark == b'.');
            if before.contains(&mark) || !grouped {
                votes += if (mark == b',') != before.contains(&mark) { 1 } else { -1 };
            }
        }
        let doubt = votes == 0 && (commas || (points && comma_is_likely));
        (Self(if votes > 0 || (doubt && commas && comma_is_likely) { b',' } else { b'.' }), doubt)
    }

    /// The cell with a point for its mark and no grouping. None if its groups are not of three.
    fn plain(self, cell: &[u8]) -> Option<String> {
        let text = String::from_utf8_lossy(cell);
        let groups =
            [if self.0 == b',' { '.' } else { ',' }, '\'', ' ', '\u{a0}', '\u{202f}', '\u{fffd}'];
        let mut plain = String::with_capacity(text.len());
        for (at, letter) in text.char_indices() {
            let after = digits(&text.as_bytes()[at + letter.len_utf8()..]).1;
            if letter == char::from(self.0) {
                plain.push('.');
            } else if !groups.contains(&letter) || (letter.is_whitespace() && after == 0) {
                plain.push(letter);
            } else if after != 3 || plain.contains('.') || plain == "0" {
                return None;
            }
        }
        Some(plain)
    }

    #[inline(always)]
    pub fn number(self, cell: &[u8]) -> Option<f64> {
        let (whole, count) = digits(cell);
        if (1..=15).contains(&cell.len()) && count > 0 {
            let Some((&mark, rest)) = cell[count..].split_first() else {
                return Some(whole as i64 as f64);
            };
            let (part, places) = digits(rest);
            if mark == self.0 && places == rest.len() {
                // Both numbers are exact, so their quotient is correctly rounded.
                return Some(
                    (whole as i64 as f64 * TENS[places] + part as i64 as f64) / TENS[places],
                );
            }
        }
        let direct =
            || str::from_utf8(cell).ok().filter(|_| self == Self::POINT)?.parse::<f64>().ok();
        direct().or_else(|| self.plain(cell)?.parse().ok()).filter(|number| number.is_finite())
    }

    #[inline(always)]
    pub fn split(self, cell: &[u8]) -> Option<Split> {
        let (whole, count) = digits(cell);
        match (i64::try_from(whole), cell[count..].split_first()) {
            (Ok(whole), None) if count > 0 => return Some(Split { whole, part: 0.0 }),
            (Ok(whole), Some((&mark, rest))) if mark == self.0 && count > 0 => {
                if let (part, []) = fraction(rest) {
                    return Some(Split { whole, part });
                }
            }
            _ => (),
        }
        let number = self.number(cell).filter(|number| number.abs() < 9e18)?;
        Some(Split { whole: number as i64, part: number.fract() })
    }

    /// Seconds, from a number of `unit`s, `0:03:09`, `3:09` (minutes), `12ms` or `PT1.5S`.
    #[inline(always)]
    pub fn duration(self, cell: &[u8], unit: f64) -> Option<f64> {
        self.number(cell).map(|number| in_seconds(number, unit)).or_else(|| self.spelled(cell))
    }

    #[cold]
    fn spelled(self, cell: &[u8]) -> Option<f64> {
        let text = self.plain(cell)?;
        if let Some(rest) = text.strip_prefix("PT") {
            return seconds(rest).filter(|_| rest.len() > 1);
        }
        if !text.contains(':') {
            return seconds(&text).filter(|_| text.contains(|c: char| c.is_ascii_digit()));
        }
        let (sign, text) = text.strip_prefix('-').map_or((1.0, text.as_str()), |rest| (-1.0, rest));
        let (days, clock) =
            text.rsplit_once(' ').map_or((Some(0.0), text), |(days, clock)| (seconds(days), clock));
        let field = |field: &str| {
            field.parse::<f64>().ok().filter(|_| field.starts_with(|c: char| c.is_ascii_digit()))
        };
        let fields: Vec<f64> = clock.split(':').map(field).collect::<Option<_>>()?;
        let sound = fields.len() <= 3 && fields[1..].iter().all(|&field| field < 60.0);
        let total = fields.iter().fold(0.0, |total, field| 60.0 * total + field);
        (sound && total.is_finite()).then_some(sign * (days? + total))
    }
}
