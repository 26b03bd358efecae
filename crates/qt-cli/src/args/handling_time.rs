//! `--aht`, as planners write it.

use qt_model::{parse_number, parse_rate};

/// A smaller plain number may as well be minutes, and is left for the model to refuse.
const SURELY_SECONDS: f64 = 30.0;

/// `4:30` or `0:04:30` as a time with units. So is a plain `270`, where all else has units.
pub fn with_units(text: &str, others_have_units: bool) -> String {
    let fields: Vec<&str> = text.trim().split(':').collect();
    let is_of_a_clock =
        |field: &&str| field.len() == 2 && field.parse::<u8>().is_ok_and(|it| it < 60);
    let is_stopwatch = fields[0].parse::<u32>().is_ok() && fields[1..].iter().all(is_of_a_clock);
    let is_seconds = parse_number(text).is_some_and(|number| number >= SURELY_SECONDS);

    match fields[..] {
        [minutes, seconds] if is_stopwatch => format!("{minutes}min{seconds}s"),
        [hours, minutes, seconds] if is_stopwatch => format!("{hours}h{minutes}min{seconds}s"),
        [seconds] if is_seconds && others_have_units => format!("{seconds}s"),
        _ => text.to_owned(),
    }
}

pub fn has_unit(rate: &str) -> bool {
    parse_rate(rate).is_some_and(|(_, has_unit)| has_unit)
}

#[test]
fn a_stopwatch_and_plain_seconds_gain_their_units() {
    let seconds = |text, others| qt_model::parse_time(&with_units(text, others));

    for text in ["4:30", "0:04:30", "270", "4.5min"] {
        assert_eq!(seconds(text, true), Some((270.0, true)), "{text}");
    }
    assert_eq!(seconds("270", false), Some((270.0, false)));
    assert_eq!(seconds("4.5", true), Some((4.5, false)));
    assert_eq!(seconds("4:75", true), None);
}
