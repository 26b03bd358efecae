//! When each interval starts, where its day has a name and no date: `Tuesday`, or `Day 2`.

use std::collections::{HashMap, HashSet};

use super::label::Label;
use super::message::{Found, Refusal};
use super::starts::{Times, past_midnight};
use super::words::time_of_day;
use crate::calendar::WEEKDAY_OF_1970;
use crate::cell::DAY;
use crate::message::{Quoted, Remarks};

/// A weekday is the next of its name. Any other day follows the one before it.
pub(super) fn times(labels: &[Label], remarks: &mut Remarks) -> Result<Times, Refusal> {
    let has_weekdays = labels.iter().all(|label| label.weekday.is_some());
    let is_by_time = is_sorted_by_time(labels);

    let mut numbers: HashMap<&str, i64> = HashMap::new();
    let mut latest = 0;
    let mut starts: Vec<f64> = Vec::new();

    for (index, label) in labels.iter().enumerate() {
        let refusal =
            || Refusal::NotATime { line: label.line, label: Quoted::new(label.text.as_bytes()) };
        let time = time_of_day(&label.start).ok_or_else(refusal)?;
        let above = labels[..index].last();
        let is_same_day = above.is_some_and(|above| above.day == label.day);

        let is_known = is_same_day || (is_by_time && numbers.contains_key(label.day.as_str()));
        if !is_known {
            let earliest = latest + i64::from(above.is_some());
            let weekday =
                label.weekday.filter(|_| has_weekdays).map(|day| day as i64 - WEEKDAY_OF_1970);
            latest = earliest + weekday.map_or(0, |day| (day - earliest).rem_euclid(7));
            numbers.insert(&label.day, latest);
        }

        let start = (numbers[label.day.as_str()] * DAY) as f64 + time;
        starts.push(match starts.last() {
            Some(&previous) if is_same_day => past_midnight(start, previous),
            _ => start,
        });
    }

    let is_shuffled = has_weekdays && fold_into_one_week(&mut starts, labels, &numbers, is_by_time);
    if !has_weekdays && numbers.len() > 1 {
        remarks.note(Found::ConsecutiveDays.into());
    }
    Ok(Times {
        starts,
        origin: Some(0.0),
        has_weekdays,
        has_dates: false,
        are_to_be_sorted: is_by_time || is_shuffled,
    })
}

/// Whether the rows go through all the days at one time, and then through all at the next.
fn is_sorted_by_time(labels: &[Label]) -> bool {
    let mut seen = HashSet::new();
    let are_different = labels.iter().all(|label| seen.insert(&label.text));

    let days: HashSet<&str> = labels.iter().map(|label| label.day.as_str()).collect();

    // A week from Monday noon to Monday noon has one run more than it has days.
    are_different && runs(labels) > days.len() + 1
}

/// How often a day begins.
fn runs(labels: &[Label]) -> usize {
    labels.chunk_by(|above, below| above.day == below.day).count()
}

/// Weekdays that each come once are of one week, in whatever order they stand. If their `numbers`
/// spread over more, this brings them into one, from Monday, and says so.
fn fold_into_one_week(
    starts: &mut [f64],
    labels: &[Label],
    numbers: &HashMap<&str, i64>,
    is_by_time: bool,
) -> bool {
    let weekdays: HashSet<_> = labels.iter().map(|label| label.weekday).collect();
    let come_once = weekdays.len() == if is_by_time { numbers.len() } else { runs(labels) };

    let spread = numbers.values().max().zip(numbers.values().min());
    if !come_once || spread.is_none_or(|(last, first)| last - first < 7) {
        return false;
    }

    for (start, label) in starts.iter_mut().zip(labels) {
        let weeks = (numbers[label.day.as_str()] + WEEKDAY_OF_1970).div_euclid(7);
        *start -= (7 * weeks * DAY) as f64;
    }
    true
}
