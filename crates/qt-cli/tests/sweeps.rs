//! A long sweep's rows come in order as they are found, and none of their values is lost.

mod common;

use std::io::{BufRead, BufReader};
use std::process::Stdio;
use std::time::{Duration, Instant};

use common::{command, qt, read, scratch, text, write};
use serde_json::Value;
use tempfile::TempDir;

/// M/M/1 at the loads 0.001, 0.002, … 1.1. The last 101 points have no steady state.
const LOADS: &str = "queue.servers = 1\nservice.mean = 1\n\
                     sweep.arrivals.rate = { from = 0.001, to = 1.1, step = 0.001 }";

struct Sheet {
    header: Vec<String>,
    rows: Vec<csv::StringRecord>,
}

impl Sheet {
    fn new(bytes: &[u8]) -> Self {
        let mut reader = csv::Reader::from_reader(bytes);
        let header = reader.headers().unwrap().iter().map(String::from).collect();
        Self { header, rows: reader.records().map(Result::unwrap).collect() }
    }

    fn column(&self, name: &str) -> Vec<&str> {
        let place = self.header.iter().position(|own| own == name).expect(name);
        self.rows.iter().map(|row| &row[place]).collect()
    }
}

fn with_model(model: &str) -> TempDir {
    let folder = scratch();
    write(&folder, "m.toml", model);
    folder
}

#[test]
fn the_first_rows_come_at_once_and_a_closed_pipe_ends_the_sweep() {
    // To its end, this would simulate 10^11 customers.
    let folder = with_model(
        "queue.servers = 1\narrivals.rate = 0.5\nservice.mean = 1\n\
         simulation = { customers = 250000, replications = 4 }\noutput.metrics = [\"wait\"]\n\
         sweep.simulation.seed = { from = 1, to = 100000 }",
    );

    for format in ["table", "csv", "json"] {
        let mut sweep = command(&folder, &format!("simulate m.toml --format {format}"));
        let mut child = sweep.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let reader = BufReader::new(child.stdout.take().unwrap());
        let head = std::thread::spawn(|| reader.lines().take(3).count());

        let start = Instant::now();
        while child.try_wait().unwrap().is_none() {
            if start.elapsed() > Duration::from_secs(60) {
                child.kill().unwrap();
            }
            std::thread::sleep(Duration::from_millis(10));
        }

        let output = child.wait_with_output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{format}: {output:?}");
        assert_eq!(head.join().unwrap(), 3);
    }
}

#[test]
fn a_long_csv_has_all_that_a_merge_has() {
    let folder = &with_model(LOADS);
    qt(folder, "solve m.toml --format json --threads 5 -o all.jsonl");
    let indices = read(folder, "all.jsonl");
    let indices = indices.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    assert!(indices.map(|line| line["index"].as_u64().unwrap()).eq(0..1100));

    let output = qt(folder, "solve m.toml --format csv");
    assert!(output.stderr.starts_with(b"error: 101 of 1100 points have no answer"), "{output:?}");

    let streamed = Sheet::new(&output.stdout);
    let merged = Sheet::new(text(folder, "merge all.jsonl --format csv").as_bytes());
    assert_eq!(merged.column("error_kind")[1099], "unstable");
    for name in &merged.header {
        assert_eq!(streamed.column(name), merged.column(name), "{name}");
    }
}

#[test]
fn a_long_table_keeps_its_columns() {
    let output = qt(&with_model(LOADS), "solve m.toml --metric wait");
    let table = String::from_utf8(output.stdout).unwrap();
    let lines: Vec<&str> = table.lines().collect();
    let cells = |line: usize| lines[line].split_whitespace().collect::<Vec<_>>();

    // The wait is load / (1 - load).
    assert_eq!(cells(0), ["arrivals.rate", "wait", "method"]);
    assert_eq!(cells(400), ["0.4", "0.66667", "closed-form"]);
    assert_eq!(cells(1100), ["1.1", "no", "steady", "state"]);
    assert_eq!(lines[1101..], ["", "Every figure is exact."]);
    assert!(lines[..1000].iter().all(|line| line.len() == lines[0].len()));
}

#[test]
fn a_metric_that_comes_after_the_header_is_not_lost() {
    let folder = &with_model(
        "queue.servers = 1\nservice.mean = 1\n[sweep]\n\
         \"output.metrics\" = [[\"wait\"], [\"p(0)\"]]\n\
         \"arrivals.rate\" = { from = 0.001, to = 0.75, step = 0.001 }",
    );

    let output = qt(folder, "solve m.toml --format csv");
    assert!(String::from_utf8(output.stderr).unwrap().contains("in the column `other`"));

    // At the last point, the server is idle a quarter of the time.
    let sheet = Sheet::new(&output.stdout);
    let other: Value = serde_json::from_str(sheet.column("other")[1499]).unwrap();
    approx::assert_relative_eq!(other["p(0)"].as_f64().unwrap(), 0.25, max_relative = 1e-9);
    assert_eq!(text(folder, "solve m.toml").matches("time with 0 present").count(), 750);
}

#[test]
fn a_sweep_of_any_kind_has_a_plot() {
    let folder = &scratch();
    let queue = "M/M/1 --service-mean 1 --plot p.svg";
    let cases = [
        (format!("solve {queue} --set 'sweep.arrivals.rate=[0.5]'"), "The times"),
        (
            format!("compare {queue} --customers 1000 --set 'sweep.arrivals.rate=[0.2,0.5]'"),
            "in_system against arrivals.rate",
        ),
        ("solve configs/one-server.toml --plot p.svg".into(), "wait by service"),
    ];

    for (arguments, title) in cases {
        text(folder, &arguments);
        assert!(read(folder, "p.svg").contains(title), "{arguments}");
    }
}

#[test]
fn a_table_says_when_it_leaves_notes_out() {
    // Each cv has a note of its own.
    let has_more = |last: u32| {
        let cvs = format!("--set 'sweep.service.cv={{from=2,to={last}}}'");
        let table = text(&scratch(), &format!("solve M/G/1 --load 0.5 --service-mean 1 {cvs}"));
        table.contains("more notes are in the output of --format json")
    };

    assert!(!has_more(5));
    assert!(has_more(20));
}
