//! A long sweep's rows come in order as they are found, and none of their values is lost. A tuning is
//! sharded as a sweep is.

mod common;

use std::io::{BufRead, BufReader};
use std::process::Stdio;
use std::time::{Duration, Instant};

use common::{assert_says, command, json, qt, read, scratch, text, write};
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

const TUNING: &str = r#"
    log.path = "configs/synthetic-requests.csv"
    fleet = { slots = 2, startup = "5s" }
    autoscaler = { kind = "hpa", max = 40 }
    size.targets = ["p_wait <= 20%"]
    tune.autoscaler = { target = ["30%", "50%", "70%"], min = [1, 4, 16, 41] }
"#;

#[test]
fn the_shards_of_a_tuning_merge_to_its_answer_in_every_format() {
    let folder = with_model(TUNING);
    for shard in 1..=3 {
        text(&folder, &format!("tune m.toml --shard {shard}/3 --format json -o {shard}.json"));
    }

    for format in ["table", "csv", "json"] {
        let whole = qt(&folder, &format!("tune m.toml --threads 1 --format {format}"));
        assert!(whole.status.success());
        assert_eq!(
            qt(&folder, &format!("merge 3.json 1.json 2.json 1.json --format {format}")),
            whole
        );
    }

    text(&folder, "tune m.toml --split 50% --shard 3/3 --format json -o other.json");
    write(&folder, "cut.json", &read(&folder, "3.json")[..500]);
    assert_says(&folder, "merge 1.json 2.json", 2, "setting 2 of the tuning is missing");
    assert_says(&folder, "merge 1.json 2.json other.json", 2, "from another tuning");
    assert_says(&folder, "merge 1.json 2.json cut.json", 2, "not a whole shard");
    assert_says(&folder, "tune m.toml --shard 1/3", 2, "give --format json");
}

#[test]
fn a_tuning_has_a_row_for_each_setting_and_other_commands_leave_it_aside() {
    let folder = with_model(TUNING);
    let tuning = json(&folder, "tune m.toml --report r.html --plot p.svg");
    let min = &tuning["best"]["point"]["autoscaler.min"];

    assert!(tuning["manifest"].as_str().unwrap().contains(&format!("minReplicas: {min}\n")));
    assert!(read(&folder, "r.html").contains(&format!("minReplicas: {min}\n")));
    assert!(read(&folder, "p.svg").matches("<circle").count() > 9);

    let sheet = Sheet::new(text(&folder, "tune m.toml --format csv").as_bytes());
    let best = sheet.column("is_best").iter().position(|&cell| cell == "true").unwrap();
    let held_out = &tuning["held_out"]["metrics"]["p_wait"]["value"];
    assert_eq!(sheet.column("error_kind").iter().filter(|&&cell| cell == "input").count(), 3);
    assert_eq!(sheet.column("autoscaler.min")[best], min.to_string());
    assert_eq!(sheet.column("held_out.p_wait")[best], held_out.to_string());

    // A flag fixes a tuned key.
    let fixed = json(&folder, "tune m.toml --set autoscaler.min=16");
    assert_eq!(fixed["trials"].as_array().unwrap().len(), 3);

    assert!(json(&folder, "simulate m.toml --metric p_wait")["metrics"].is_object());
    assert_says(&folder, "simulate m.toml --metric p_wait --split 50%", 0, "is for `qt tune`");
    assert_says(&folder, "tune m.toml --target 'response<=1ms'", 1, "The nearest is");
}
