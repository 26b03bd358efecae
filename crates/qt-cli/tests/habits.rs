//! What programs and people rely on: formats, exit statuses, files, and text that stays text.

mod common;

use std::process::{Command, Stdio};

use common::{json, qt, scratch, text};
use serde_json::Value;
use tempfile::TempDir;

const QT: &str = env!("CARGO_BIN_EXE_qt");

fn read(folder: &TempDir, name: &str) -> String {
    std::fs::read_to_string(folder.path().join(name)).unwrap()
}

#[test]
fn json_has_its_promised_fields_and_a_metric_changes_no_value() {
    let folder = scratch();
    let (all, one) = (
        json(&folder, "solve configs/cloud.toml"),
        json(&folder, "solve configs/cloud.toml --metric wait --metric wait_p99.9"),
    );
    assert_eq!(
        (&all["schema"], &all["method"], &all["exact"], &all["time_unit"]),
        (&1.into(), &"closure".into(), &false.into(), &"s".into())
    );
    assert_eq!(
        (&all["metrics"]["wait"], one["metrics"].as_object().unwrap().len()),
        (&one["metrics"]["wait"], 2)
    );
    assert!(
        json(&folder, "solve configs/cloud.toml --method fixed-point")["metrics"]["wait"]["error"]
            .is_null()
    );
    let sized = json(&folder, "size --log configs/synthetic-requests.csv --target 'p_wait<=5%'");
    assert_eq!(
        (&sized["method"], &sized["vary"], &sized["alternatives"][1]["method"]),
        (&"replay".into(), &"servers".into(), &"erlang".into())
    );
    let [replay, fitted] =
        [&sized["value"], &sized["alternatives"][0]["value"]].map(|value| value.as_f64().unwrap());
    assert!((fitted / replay - 1.0).abs() <= 0.15);
    let one_less = json(
        &folder,
        &format!("simulate --log configs/synthetic-requests.csv --servers {}", replay - 1.0),
    );
    assert!(one_less["metrics"]["p_wait"]["value"].as_f64().unwrap() > 0.05);
    assert!(json(&folder, "fit configs/synthetic-requests.csv")["gaps"]["cv"].is_number());
}

#[test]
fn a_schedule_holds_in_every_interval_and_folds_days_together() {
    let folder = scratch();
    // For three days: one request a minute all night, six by day, each of 100 seconds.
    let times = (0..3 * 8640)
        .map(|tick| 10 * tick)
        .filter(|time| (8..20).contains(&(time / 3600 % 24)) || time % 60 == 0);
    std::fs::write(
        folder.path().join("days.csv"),
        times.map(|time| format!("{},100\n", 1_767_225_600 + time)).collect::<String>(),
    )
    .unwrap();
    let plan = json(&folder, "size --log days.csv --target 'p_wait<=0.1%' --window 4h");
    let servers: Vec<_> = plan["schedule"]
        .as_array()
        .unwrap()
        .iter()
        .map(|interval| interval["servers"].as_u64().unwrap())
        .collect();
    // At 20:00 the day's last nine requests are still in service.
    assert_eq!((servers, &plan["fixed_servers"]), (vec![2, 2, 10, 10, 10, 10], &10.into()));
    let forecast = json(
        &folder,
        "size --forecast configs/synthetic-forecast.csv --target 'service_level(20s)>=80%'",
    );
    assert_eq!(forecast["schedule"][1]["servers"], 14);
    assert!(forecast["schedule"].as_array().unwrap().iter().all(|interval| {
        interval["metrics"]["service_level(20s)"]["value"].as_f64().unwrap() >= 0.8
    }));
}

#[test]
fn exit_statuses_tell_wrong_input_from_no_answer() {
    let folder = scratch();
    let cases = [
        ("solve M/M/8 --arrival-rate 10 --service-mean 1", 2),
        ("solve missing.toml", 2),
        ("solve configs/cloud.toml --servers 1e12", 2),
        ("solve configs/cloud.toml --method chain --service-cv 0.5", 2),
        ("solve configs/cloud.toml --set 'sweep.queue.servers={from=1,to=1e9}'", 2),
        ("simulate configs/cloud.toml --engine lanes --metric wait_p99", 2),
        ("operational --time 10 --busy-time 12", 2),
        ("size configs/cloud.toml --target 'response<=1ms'", 1),
    ];
    for (arguments, status) in cases {
        let output = qt(&folder, arguments);
        assert!(
            output.status.code() == Some(status)
                && output.stdout.is_empty()
                && output.stderr.starts_with(b"error: "),
            "{arguments}: {output:?}"
        );
    }
}

#[test]
fn outputs_never_replace_an_input_or_appear_in_part() {
    let folder = scratch();
    let before = read(&folder, "configs/cloud.toml");
    assert_eq!(
        qt(&folder, "solve configs/cloud.toml --report configs/../configs/cloud.toml")
            .status
            .code(),
        Some(2)
    );
    assert_eq!(
        qt(&folder, "simulate configs/cloud.toml --servers 600 --events rows.csv -o out.txt")
            .status
            .code(),
        Some(2)
    );
    assert_eq!(
        (read(&folder, "configs/cloud.toml"), std::fs::read_dir(&folder).unwrap().count()),
        (before, 1)
    );
    text(
        &folder,
        "simulate configs/priorities.toml --customers 500 --replications 2 --events rows.csv",
    );
    assert_eq!(read(&folder, "rows.csv").lines().count(), 1001);
}

#[test]
fn users_text_stays_text() {
    let folder = scratch();
    let title = r#"--set 'title="=1+1<script>&\u001b[31m"'"#;
    let table = text(
        &folder,
        &format!(
            "compare configs/priorities.toml {title} --customers 2000 --report r.html --plot p.svg"
        ),
    );
    assert!(
        [table, read(&folder, "r.html"), read(&folder, "p.svg")]
            .iter()
            .all(|text| text.contains("script") && !text.contains('\u{1b}'))
    );
    assert!(
        !read(&folder, "r.html").contains("<script") && !read(&folder, "p.svg").contains("<script")
    );
    assert!(
        text(&folder, &format!("solve configs/priorities.toml {title} --format csv"))
            .contains("\n'=1+1")
    );
}

#[test]
fn model_files_open_as_editors_save_them() {
    let folder = scratch();
    let saved =
        format!("\u{feff}{}", read(&folder, "configs/priorities.toml").replace('\n', "\r\n"));
    for bytes in [
        saved.clone().into_bytes(),
        saved.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        saved.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ] {
        std::fs::write(folder.path().join("saved.toml"), bytes).unwrap();
        assert_eq!(
            text(&folder, "solve saved.toml"),
            text(&folder, "solve configs/priorities.toml")
        );
    }
    assert!(serde_json::from_str::<Value>(&text(&folder, "schema")).unwrap()["properties"]["queue"]["properties"]["servers"].is_object());
}

#[test]
fn shards_merge_into_the_whole_sweep() {
    let folder = scratch();
    let sweep = "simulate configs/one-server.toml --customers 3000 --format json";
    let command = [
        &["--quote", QT],
        &sweep.split(' ').collect::<Vec<_>>()[..],
        &["--shard", "{}/3", "-o", "{}.jsonl", ":::", "1", "2", "3"],
    ]
    .concat();
    match Command::new("parallel").current_dir(&folder).args(command).output() {
        Ok(output) => assert!(output.status.success(), "{output:?}"),
        Err(_) => (1..=3).for_each(|shard| {
            drop(text(&folder, &format!("{sweep} --shard {shard}/3 -o {shard}.jsonl")))
        }),
    }
    assert_eq!(text(&folder, "merge 3.jsonl 1.jsonl 2.jsonl 1.jsonl"), text(&folder, sweep));
    assert_eq!(qt(&folder, "merge 1.jsonl 2.jsonl").status.code(), Some(2));
}

#[test]
fn a_closed_pipe_is_no_error() {
    let mut child = Command::new(QT)
        .args(["dist", "--mean", "1", "--samples", "200000"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}
