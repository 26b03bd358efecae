//! The days of a schedule, as tables and plots name them.

const WEEKDAYS: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];

/// Of the day that is this many after a Monday.
pub(crate) fn weekday(day: i64) -> &'static str {
    WEEKDAYS[day.rem_euclid(7) as usize]
}

/// The date in an interval's label, if it has one: a word of digits in three parts.
pub(crate) fn date_of(label: &str) -> Option<&str> {
    let is_date = |word: &&str| {
        word.starts_with(|first: char| first.is_ascii_digit())
            && !word.contains(':')
            && word.split(['-', '/', '.']).count() == 3
    };
    label.split([' ', 'T']).find(is_date)
}
