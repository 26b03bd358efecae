//! Holds one command's outcome against the release's, by the rule that suits its form.

use super::transcript::Outcome;
use super::{amended, corrected, data, names, table};

/// Lists of what is allowed, as the release's messages had them and with what has been added since.
const LONGER_LISTS: [(&str, &str); 2] = [
    ("servers, capacity, arrival-rate", "servers, capacity, arrival-rate, replicas"),
    ("the keys of [log], and", "the keys of [log] and [batching], and"),
];

/// The first difference that matters, in words.
pub type Verdict = Result<(), String>;

pub fn differs(
    place: &str,
    released: impl std::fmt::Debug,
    current: impl std::fmt::Debug,
) -> Verdict {
    Err(format!("{place}\n    release: {released:?}\n    current: {current:?}"))
}

pub fn outcomes(released: &Outcome, current: &Outcome) -> Verdict {
    if released.command != current.command {
        return differs("the snapshot is of another command", &released.command, &current.command);
    }
    if let Some(verdict) = corrected::verdict(released, current)
        .or_else(|| super::rescheduled::verdict(released, current))
    {
        return verdict;
    }

    let mut released = released.clone();
    let mut current = current.clone();
    corrected::set_aside(&mut released, &mut current);
    if released.status == 0 && amended::reads_data(&released.command) {
        amended::set_aside(&mut released, &mut current)?;
    }

    if !messages_agree(&released.stderr, &current.stderr) {
        return differs("standard error", &released.stderr, &current.stderr);
    }
    if released.status != current.status {
        return differs("the exit status", released.status, current.status);
    }
    stdout(&released.command, &released.stdout, &current.stdout)
}

/// A target that is out of reach quotes its best figure, with the digits that a table would show.
fn messages_agree(released: &str, current: &str) -> bool {
    released == current
        || LONGER_LISTS.iter().any(|(old, new)| released.replace(old, new) == current)
        || (released.contains(": at best ") && table::compare(released, current).is_ok())
}

fn stdout(command: &str, released: &str, current: &str) -> Verdict {
    let is_csv = command.contains("--format csv")
        || command.starts_with("cat ") && command.ends_with(".csv");

    if released == current {
        Ok(())
    } else if names::is_list(command) {
        names::compare(released, current)
    } else if released.is_empty() || command.starts_with("qt example") {
        differs("standard output", released, current)
    } else if released.starts_with('{') {
        data::compare_json(released, current)
    } else if is_csv {
        data::compare_csv(released, current)
    } else {
        table::compare(released, current)
    }
}

#[test]
fn a_change_of_status_message_or_output_is_a_departure() {
    let released = Outcome {
        command: "qt solve".into(),
        stdout: String::new(),
        stderr: "error: you need 11 servers\n".into(),
        status: 2,
    };
    assert_eq!(outcomes(&released, &released), Ok(()));

    let changed = [
        Outcome { status: 1, ..released.clone() },
        Outcome { stderr: "error: you need 11 servers.\n".into(), ..released.clone() },
        Outcome { stdout: "\n".into(), ..released.clone() },
        Outcome { command: "qt size".into(), ..released.clone() },
    ];
    for current in changed {
        assert!(outcomes(&released, &current).is_err(), "{current:?}");
    }
}

#[test]
fn only_tables_and_the_figures_quoted_from_them_may_be_rounded() {
    assert!(messages_agree("out of reach: at best 12.1657 s", "out of reach: at best 12.17 s"));
    assert!(!messages_agree("out of reach: at best 12.1657 s", "out of reach: at best 12.2657 s"));
    assert!(!messages_agree("the rate is 12.1657", "the rate is 12.17"));

    assert_eq!(stdout("qt solve", "wait\n0.123456\n", "wait\n0.1235\n"), Ok(()));

    for command in ["qt solve --format csv", "cat events.csv", "qt example cloud"] {
        assert!(stdout(command, "wait\n0.123456\n", "wait\n0.1235\n").is_err(), "{command}");
    }
    assert!(stdout("qt merge a b", r#"{"wait": 0.123456 }"#, r#"{"wait": 0.1235 }"#).is_err());
}
