//! A study that is killed, or split over shards, ends with the results of one whole run.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

const XTASK: &str = env!("CARGO_BIN_EXE_xtask");

const STUDY: &str = r#"
[grid]
family = "two-moment"
servers = [4, 6]
room = [2]
load = [0.7, 1]
arrival_cv = [2, 3]
service_cv = [2]

[reference]
replications = 3
completions = 2e4
"#;

/// The table of errors, or the complaint. The times below the table differ from run to run.
fn validate(folder: &Path, arguments: &str) -> Result<String, String> {
    let mut command = Command::new(XTASK);
    command.current_dir(folder).args(["validate", "small.toml"]).args(arguments.split(' '));
    let output = command.output().unwrap();

    if !output.status.success() {
        return Err(String::from_utf8(output.stderr).unwrap());
    }
    let printed = String::from_utf8(output.stdout).unwrap();
    Ok(printed.split("| method | answers").next().unwrap().to_owned())
}

#[track_caller]
fn assert_refused(folder: &Path, arguments: &str, reason: &str) {
    let complaint = validate(folder, arguments).unwrap_err();
    assert!(complaint.contains(reason), "{complaint}");
}

/// A folder with the study, and the table of one whole run, whose results are in `whole`.
fn whole_run() -> (tempfile::TempDir, String) {
    let scratch = tempfile::tempdir().unwrap();
    fs::write(scratch.path().join("small.toml"), STUDY).unwrap();

    let whole = validate(scratch.path(), "--results whole").unwrap();
    assert!(whole.contains("| `in_system` | default | 8 |"));
    (scratch, whole)
}

#[test]
fn a_killed_run_goes_on_to_the_whole_result() {
    let (scratch, whole) = whole_run();
    let folder = scratch.path();

    let file = folder.join("whole/small.1-of-1.jsonl");
    let text = fs::read_to_string(&file).unwrap();
    fs::write(&file, &text[..text.len() / 2 + 40]).unwrap();

    assert_refused(folder, "--results whole --merge", "of its 8 cases");
    assert_eq!(validate(folder, "--results whole"), Ok(whole));
}

#[test]
fn kept_references_are_not_run_again() {
    let (scratch, whole) = whole_run();
    let folder = scratch.path();

    assert_eq!(validate(folder, "--results again --references whole"), Ok(whole));

    let seconds_of_last_reference = |results: &str| {
        let text = fs::read_to_string(folder.join(results).join("small.1-of-1.jsonl")).unwrap();
        let line = text.lines().rfind(|line| line.contains(r#""key":"7-"#)).unwrap();
        serde_json::from_str::<Value>(line).unwrap()["reference"]["seconds"].as_f64().unwrap()
    };
    assert!(
        (seconds_of_last_reference("again") - seconds_of_last_reference("whole")).abs() < 1e-12
    );
}

#[test]
fn shards_merge_into_the_whole_result() {
    let (scratch, whole) = whole_run();
    let folder = scratch.path();
    let shards = ["1/3", "2/3", "3/3"];

    let mut parallel = Command::new("parallel");
    parallel.current_dir(folder).args(["--quote", XTASK, "validate", "small.toml"]);
    parallel.args(["--results", "split", "--shard", "{}", ":::"]).args(shards);
    if let Ok(output) = parallel.output() {
        assert!(output.status.success(), "{output:?}");
    } else {
        for shard in shards {
            validate(folder, &format!("--results split --shard {shard}")).unwrap();
        }
    }

    assert_eq!(validate(folder, "--results split --merge"), Ok(whole));
}

#[test]
fn a_limit_that_is_passed_or_was_never_measured_fails_the_run() {
    let (scratch, _) = whole_run();
    let folder = scratch.path();

    let failures = [
        ("order_2_mean_wait = -1", "past its limit"),
        ("worst_wait_p99 = 1", "measured in no case"),
    ];
    for (limit, reason) in failures {
        fs::write(folder.join("small.toml"), format!("{STUDY}[limits]\n{limit}\n")).unwrap();
        assert_refused(folder, "--results whole", reason);
    }
}
