//! Times of day: `9:05`, `09:05:30.25` or `090530`, with AM or PM and an offset from UTC.

use super::digits::{Digits, take_fraction};
use super::number::Split;
use super::unit::{DAY, HOUR, MINUTE};

pub(super) struct TimeOfDay {
    pub since_midnight: Split,
    /// Seconds ahead of UTC.
    pub offset: Option<i64>,
}

/// What a clock shows.
struct Face {
    hour: i64,
    minute: i64,
    second: i64,
}

/// What the words after the seconds say.
struct Suffix {
    /// The hour on a clock of 24.
    hour: i64,
    offset: Option<i64>,
}

impl TimeOfDay {
    /// Reads all of `rest`.
    #[inline(always)]
    pub fn read(mut rest: &[u8]) -> Option<Self> {
        let Face { hour, minute, second } = take_face(&mut rest)?;

        let mut fraction = 0.0;
        if let [b'.' | b',', places @ ..] = rest {
            rest = places;
            fraction = take_fraction(&mut rest);
        }

        let Suffix { hour, offset } = match rest {
            b"" => Suffix { hour, offset: None },
            b"Z" => Suffix { hour, offset: Some(0) },
            _ => read_suffix(rest, hour)?,
        };

        // A leap second is the 60th, and a day may end at 24:00.
        let whole = HOUR * hour + MINUTE * minute + second;
        let is_possible = minute < 60 && second <= 60 && whole <= DAY;
        is_possible.then_some(Self { since_midnight: Split { whole, fraction }, offset })
    }
}

#[inline(always)]
fn take_face(rest: &mut &[u8]) -> Option<Face> {
    let (face, after) = match **rest {
        [h, hh, b':', m, mm, b':', s, ss, ref after @ ..] => {
            (face([h, hh], [m, mm], [s, ss]), after)
        }
        [hh, b':', m, mm, b':', s, ss, ref after @ ..] => {
            (face([b'0', hh], [m, mm], [s, ss]), after)
        }
        [h, hh, b':', m, mm, ref after @ ..] => (face([h, hh], [m, mm], *b"00"), after),
        [hh, b':', m, mm, ref after @ ..] => (face([b'0', hh], [m, mm], *b"00"), after),
        [h, hh, m, mm, s, ss, ref after @ ..] => (face([h, hh], [m, mm], [s, ss]), after),
        _ => return None,
    };
    *rest = after;
    face
}

#[inline(always)]
fn face(hour: [u8; 2], minute: [u8; 2], second: [u8; 2]) -> Option<Face> {
    Some(Face { hour: two_digits(hour)?, minute: two_digits(minute)?, second: two_digits(second)? })
}

#[inline(always)]
fn two_digits([tens, units]: [u8; 2]) -> Option<i64> {
    let tens = tens.wrapping_sub(b'0');
    let units = units.wrapping_sub(b'0');
    (tens < 10 && units < 10).then(|| i64::from(10 * tens + units))
}

fn read_suffix(mut rest: &[u8], mut hour: i64) -> Option<Suffix> {
    // Some programs put a no-break space before AM or PM.
    take_word(&mut rest, &["\u{202f}", "\u{a0}"]);
    rest = rest.trim_ascii_start();

    for (words, hours_before) in [(["am", "a.m."], 0), (["pm", "p.m."], 12)] {
        if take_word(&mut rest, &words) {
            if hour > 12 {
                return None;
            }
            hour = hour % 12 + hours_before;
        }
    }

    let names_utc = take_word(&mut rest, &["z", "utc", "gmt"]);
    let offset = match rest {
        [] => names_utc.then_some(0),
        [b'+', size @ ..] => Some(read_offset(size)?),
        [b'-', size @ ..] => Some(-read_offset(size)?),
        _ => return None,
    };
    Some(Suffix { hour, offset })
}

/// One of `words`, in any case, and the blanks after it. Says whether there was one.
fn take_word(rest: &mut &[u8], words: &[&str]) -> bool {
    for word in words {
        if let Some((start, after)) = rest.split_at_checked(word.len())
            && start.eq_ignore_ascii_case(word.as_bytes())
        {
            *rest = after.trim_ascii_start();
            return true;
        }
    }
    false
}

/// The seconds in `2`, `02`, `0230` or `02:30`.
fn read_offset(text: &[u8]) -> Option<i64> {
    let digits = Digits::leading(text);
    let mut rest = &text[digits.count..];
    let mut hours = digits.value;
    let mut minutes = 0;

    match (digits.count, rest) {
        (4, _) => {
            hours = digits.value / 100;
            minutes = digits.value % 100;
        }
        (1 | 2, [b':', after @ ..]) if Digits::leading(after).count == 2 => {
            minutes = Digits::leading(after).value;
            rest = &after[2..];
        }
        (1 | 2, _) => (),
        _ => return None,
    }

    // The name of a zone may follow its offset.
    let is_possible = hours < 24 && minutes < 60 && matches!(rest, [] | [b' ' | b'[', ..]);
    is_possible.then_some(HOUR * hours as i64 + MINUTE * minutes as i64)
}
