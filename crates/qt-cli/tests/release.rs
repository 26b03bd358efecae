//! What users of the release see, held against this build.
//!
//! `release/cases.txt` lists commands, and `release/snapshots/` has what the release printed for
//! them. They run on `release/fixtures/`: the release's own model files and a sweep's shards, which
//! every later version must open. So neither folder follows the code.
//!
//! | variable | effect |
//! |---|---|
//! | `QT_BINARY=path/to/qt` | tests that binary, in place of this build's |
//! | `QT_RECORD_FROM=path/to/qt` | first writes the snapshots anew from that release |

mod release {
    pub mod amended;
    pub mod cases;
    pub mod compare;
    pub mod corrected;
    pub mod data;
    pub mod names;
    pub mod rescheduled;
    pub mod table;
    pub mod tolerance;
    pub mod transcript;
}

use std::path::{Path, PathBuf};

use release::cases::{self, Section};
use release::{compare, transcript};

fn folder(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/release").join(name)
}

fn sections() -> Vec<Section> {
    cases::parse(include_str!("release/cases.txt"))
}

/// The binary that a variable names. Cargo runs tests in their package's folder, so a relative path
/// is taken from the root of the workspace.
fn binary_named_by(variable: &str) -> Option<PathBuf> {
    let path = std::env::var_os(variable)?;
    Some(Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path))
}

/// A paragraph for each case of the section that departs from its snapshot.
fn departures(section: &Section) -> Vec<String> {
    let fixtures = folder("fixtures");
    let snapshot = folder("snapshots").join(format!("{}.txt", section.name));

    if let Some(release) = binary_named_by("QT_RECORD_FROM") {
        let outcomes = section.run(&release, &fixtures);
        std::fs::write(&snapshot, transcript::write(&outcomes)).unwrap();
    }

    let binary = binary_named_by("QT_BINARY").unwrap_or(env!("CARGO_BIN_EXE_qt").into());
    let released = transcript::read(&std::fs::read_to_string(&snapshot).unwrap());
    let current = section.run(&binary, &fixtures);
    assert!(!current.is_empty(), "[{}] has no cases", section.name);
    assert_eq!(
        released.len(),
        current.len(),
        "[{}] has other cases than its snapshot",
        section.name
    );

    let mut departures = Vec::new();
    for (released, current) in released.iter().zip(&current) {
        if let Err(difference) = compare::outcomes(released, current) {
            departures.push(format!("[{}] {}\n  {difference}", section.name, current.command));
        }
    }
    departures
}

#[test]
fn every_case_prints_what_the_release_printed() {
    let sections = sections();

    let departures: Vec<String> = std::thread::scope(|scope| {
        let runs: Vec<_> =
            sections.iter().map(|section| scope.spawn(|| departures(section))).collect();
        runs.into_iter().flat_map(|run| run.join().unwrap()).collect()
    });

    let count = departures.len();
    assert!(count == 0, "{count} cases depart from the release:\n\n{}", departures.join("\n\n"));
}

#[test]
fn every_fixture_and_every_snapshot_is_in_use() {
    let cases = include_str!("release/cases.txt");
    let names_in = |name: &str| -> Vec<String> {
        let entries = std::fs::read_dir(folder(name)).unwrap();
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
    };

    let fixtures = names_in("fixtures");
    assert!(!fixtures.is_empty());
    for fixture in fixtures {
        assert!(cases.contains(&fixture), "no case reads {fixture}");
    }

    for snapshot in names_in("snapshots") {
        let heading = format!("[{}]", snapshot.trim_end_matches(".txt"));
        assert!(cases.contains(&heading), "no section of cases writes {snapshot}");
    }
}
