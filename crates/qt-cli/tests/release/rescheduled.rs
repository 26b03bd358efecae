//! What may differ from the release in a schedule.
//!
//! The release sized a forecast on a noisy simulation, so an interval may now have one server more or
//! fewer. A log's schedule is as it was, but its table has gained the plan ahead.

use serde_json::Value;

use super::compare::{Verdict, differs};
use super::transcript::Outcome;

const OF_A_FORECAST: &str = "qt size --forecast ";
const OF_A_LOG: &str = "qt size --log synthetic-requests.csv --target 'p_wait<=5%' --window 30min";

/// It is still refused, now for having no roster.
const REFUSED_ANEW: &str = "qt solve --forecast synthetic-forecast.csv";

/// The verdict on a command that is held to less than the others, if this is one.
pub fn verdict(released: &Outcome, current: &Outcome) -> Option<Verdict> {
    let command = released.command.as_str();
    let is_of_forecast = command.starts_with(OF_A_FORECAST) && released.status == 0;
    if !is_of_forecast && command != OF_A_LOG && command != REFUSED_ANEW {
        return None;
    }
    if released.status != current.status {
        return Some(differs("the exit status", released.status, current.status));
    }

    let old = released.stdout.as_str();
    let new = current.stdout.as_str();
    let agree = if !is_of_forecast {
        // The figures of the whole are held by the same command's JSON.
        let mut intervals = rows(old).filter(|row| row[0].contains(':'));
        intervals.all(|old| rows(new).any(|new| is_within(&old, &new)))
    } else if command.contains("--format json") {
        has_fields(&serde_json::from_str(old).unwrap(), &serde_json::from_str(new).unwrap(), "")
    } else if command.contains("--format csv") {
        old.lines().next() == new.lines().next() && old.lines().count() == new.lines().count()
    } else {
        rows(old).all(|old| rows(new).any(|new| is_much_the_same(&old, &new)))
    };
    Some(if agree { Ok(()) } else { differs("the schedule", old, new) })
}

/// The words of each row of a table, its header aside.
fn rows(text: &str) -> impl Iterator<Item = Vec<&str>> {
    let rows = text.lines().filter(|line| line.starts_with("  ") && !line.starts_with("   "));
    rows.map(|row| row.split_whitespace().collect::<Vec<_>>()).filter(|row| row[0] != "interval")
}

/// Whether all its words stand in the other row, in their order.
fn is_within(old: &[&str], new: &[&str]) -> bool {
    let mut words = new.iter();
    old.iter().all(|word| words.any(|other| other == word))
}

/// The same figure; or the same interval and arrivals, with servers at most one apart.
fn is_much_the_same(old: &[&str], new: &[&str]) -> bool {
    let servers = |row: &[&str]| row.get(2)?.parse::<u64>().ok();

    match servers(old) {
        Some(count) => {
            old[..2] == new[..2] && servers(new).is_some_and(|new| new.abs_diff(count) <= 1)
        }
        None => old[0] == new[0],
    }
}

/// Whether every field is still there. Those that the simulation had no part in must be as they were.
fn has_fields(old: &Value, new: &Value, name: &str) -> bool {
    const UNCHANGED: [&str; 7] =
        ["interval", "start", "length", "arrivals", "steady_servers", "fixed_servers", "vary"];

    match (old, new) {
        (Value::Object(old), Value::Object(new)) => old
            .iter()
            .all(|(name, old)| new.get(name).is_some_and(|new| has_fields(old, new, name))),
        (Value::Array(old), Value::Array(new)) if name == "schedule" => {
            old.len() == new.len() && old.iter().zip(new).all(|(old, new)| has_fields(old, new, ""))
        }
        (Value::Object(_), _) => false,
        _ if name == "servers" => {
            old.as_u64().zip(new.as_u64()).is_some_and(|(old, new)| old.abs_diff(new) <= 1)
        }
        _ => old == new || !UNCHANGED.contains(&name),
    }
}

#[test]
fn a_schedule_may_move_by_a_server_and_lose_nothing() {
    let agree = |command: &str, released: &str, current: &str| {
        let outcome = |stdout: &str| Outcome {
            command: command.into(),
            stdout: stdout.into(),
            ..Outcome::default()
        };
        verdict(&outcome(released), &outcome(current)).unwrap().is_ok()
    };

    assert!(agree(OF_A_FORECAST, "  08:00  40  6  87%", "  08:00  40  7  92%"));
    assert!(!agree(OF_A_FORECAST, "  08:00  40  6  87%", "  08:00  40  8  92%"));
    assert!(agree(OF_A_LOG, "  08:00  40  6  4%", "  08:00  40  9  6  4%"));
    assert!(!agree(OF_A_LOG, "  08:00  40  6  4%", "  08:00  40  9  7  4%"));

    let as_json = format!("{OF_A_FORECAST}--format json");
    assert!(agree(&as_json, r#"{"seed":1}"#, r#"{"seed":null}"#));
    assert!(!agree(&as_json, r#"{"seed":1}"#, "{}"));
}
