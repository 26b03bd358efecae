//! A study that is killed, or split over shards, ends with the results of one whole run.

use std::path::Path;
use std::process::Command;

const STUDY: &str = "[grid]\nfamily = \"two-moment\"\nservers = [4, 6]\nroom = [2]\nload = [0.7, 1]\narrival_cv = [2, 3]\nservice_cv = [2]\n\
                     [reference]\nreplications = 3\ncompletions = 2e4\n";

/// The table of errors; the times below it differ from run to run.
fn validate(folder: &Path, args: &[&str]) -> Option<String> {
    let output = Command::new(env!("CARGO_BIN_EXE_xtask"))
        .current_dir(folder)
        .args(["validate", "small.toml"])
        .args(args)
        .output()
        .unwrap();
    output.status.success().then(|| {
        String::from_utf8(output.stdout)
            .unwrap()
            .split("| method | answers")
            .next()
            .unwrap()
            .to_owned()
    })
}

#[test]
fn shards_and_resumed_runs_give_the_whole_result() {
    let scratch = tempfile::tempdir().unwrap();
    let folder = scratch.path();
    std::fs::write(folder.join("small.toml"), STUDY).unwrap();
    let whole = validate(folder, &["--results", "whole"]).unwrap();
    assert!(whole.contains("| `in_system` | default | 8 |"));

    let file = folder.join("whole/small.1-of-1.jsonl");
    let text = std::fs::read_to_string(&file).unwrap();
    std::fs::write(&file, &text[..text.len() / 2 + 40]).unwrap();
    assert_eq!(validate(folder, &["--results", "whole", "--merge"]), None);
    assert_eq!(validate(folder, &["--results", "whole"]).as_ref(), Some(&whole));

    let again = validate(folder, &["--results", "again", "--references", "whole"]);
    assert_eq!(again.as_ref(), Some(&whole));
    // The time of a reference is that of its first run.
    let first_time = |name: &str| {
        let text = std::fs::read_to_string(folder.join(name).join("small.1-of-1.jsonl")).unwrap();
        let line = text.lines().rfind(|line| line.contains("\"key\":\"7-")).unwrap();
        serde_json::from_str::<serde_json::Value>(line).unwrap()["reference"]["seconds"].as_f64()
    };
    assert!((first_time("again").unwrap() - first_time("whole").unwrap()).abs() < 1e-12);

    let shards = ["1/3", "2/3", "3/3"];
    let command = [
        "--quote",
        env!("CARGO_BIN_EXE_xtask"),
        "validate",
        "small.toml",
        "--results",
        "split",
        "--shard",
        "{}",
        ":::",
    ];
    match Command::new("parallel").current_dir(folder).args(command).args(shards).output() {
        Ok(output) => assert!(output.status.success(), "{output:?}"),
        Err(_) => shards.iter().for_each(|shard| {
            drop(validate(folder, &["--results", "split", "--shard", shard]).unwrap())
        }),
    }
    assert_eq!(validate(folder, &["--results", "split", "--merge"]), Some(whole));

    std::fs::write(folder.join("small.toml"), format!("{STUDY}[limits]\norder_2_mean_wait = -1\n"))
        .unwrap();
    assert_eq!(validate(folder, &["--results", "split"]), None);
}
