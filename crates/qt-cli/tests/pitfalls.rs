//! Input that is easily misread: each case gets its right answer, a warning or a refusal.

mod common;

use common::{json, qt, scratch, text};
use tempfile::TempDir;

const LOG: &str = "--log configs/synthetic-requests.csv";

fn write(folder: &TempDir, name: &str, text: &str) {
    std::fs::write(folder.path().join(name), text).unwrap();
}

#[track_caller]
fn assert_says(folder: &TempDir, arguments: &str, status: i32, words: &str) {
    let output = qt(folder, arguments);
    let said = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.code() == Some(status) && said.contains(words), "{arguments}: {said}");
}

#[test]
fn swept_logs_lie_beside_their_model_and_are_never_replaced() {
    let folder = &scratch();
    let model = "queue.servers = 20\n[sweep]\n\"log.path\" = [\"synthetic-requests.csv\"]\n";
    write(folder, "configs/swept.toml", model);
    assert_eq!(json(folder, "simulate configs/swept.toml")["method"], "replay");
    let over = "simulate configs/swept.toml -o configs/synthetic-requests.csv";
    assert_says(folder, over, 2, "it is an input");
}

#[test]
fn a_flag_wins_inside_a_swept_table() {
    let folder = &scratch();
    write(folder, "m.toml", "queue.servers = 1\narrivals.rate = 1\nsweep.service = [{ rate = 2 }]");
    let line = json(folder, "solve m.toml --service-mean 0.2");
    approx::assert_relative_eq!(line["metrics"]["response"]["value"].as_f64().unwrap(), 0.25);
    assert_says(folder, "solve m.toml --set service.bogus=1", 2, "unknown key");
    assert_eq!(
        serde_json::from_slice::<serde_json::Value>(
            &qt(folder, "solve m.toml --service-mean 2 --format json").stdout
        )
        .unwrap()["error_kind"],
        "unstable"
    );
}

#[test]
fn only_the_shards_of_one_sweep_are_merged() {
    let (folder, solve) = (&scratch(), "solve configs/one-server.toml --format json");
    text(folder, &format!("{solve} --shard 1/2 -o 1.jsonl"));
    text(folder, &format!("{solve} --shard 2/2 --arrival-rate 1 -o 2.jsonl"));
    assert_says(folder, "merge 1.jsonl 2.jsonl", 2, "another sweep");
    write(folder, "3.jsonl", r#"{"schema":2,"index":0,"points":1}"#);
    assert_says(folder, "merge 3.jsonl", 2, "later qt");
    write(folder, "m.toml", "schema = 2\nnovel = 1\nsweep.queue.servers = [1]");
    assert_says(folder, "solve m.toml", 2, "later qt");
}

#[test]
fn sources_with_constant_times_fall_into_step() {
    let answer = json(
        &scratch(),
        "solve D/D/2/2/3 --set arrivals.mean=1 --service-mean 1 --customers 30000",
    );
    let throughput = answer["metrics"]["throughput"]["value"].as_f64().unwrap();
    approx::assert_relative_eq!(throughput, 1.5, max_relative = 1e-3);
}

#[test]
fn a_stand_in_for_a_long_tail_keeps_the_body_of_the_law() {
    let folder = &scratch();
    let model = "--servers 10 --load 0.7 --service-mean 1 --service-cv 0.7 --arrival-cv 2 --set arrivals.law=lognormal";
    let wait = |command: &str| {
        json(folder, &format!("{command} {model}"))["metrics"]["wait"]["value"].as_f64().unwrap()
    };
    approx::assert_relative_eq!(
        wait("solve"),
        wait("simulate --customers 300000"),
        max_relative = 0.1
    );
}

#[test]
fn forecasts_keep_every_row_and_their_order() {
    let (folder, size) = (&scratch(), "size --forecast f.csv --target 'service_level(20s)>=80%'");
    let forecast = |labels: &[&str]| {
        let rows: String = labels.iter().map(|label| format!("{label},100,180\n")).collect();
        write(folder, "f.csv", &format!("interval,calls,aht\n{rows}"));
    };
    forecast(&["Spring", "Summer", "Grand total"]);
    let answer = json(folder, &format!("{size} --window 30min"));
    assert_eq!(answer["schedule"].as_array().unwrap().len(), 2);
    let erlang = &answer["alternatives"][0];
    assert_eq!((&erlang["method"], &erlang["value"]), (&"erlang".into(), &14.into()));
    forecast(&["08:00", "09:00", "08:30", "09:30"]);
    assert_says(folder, size, 2, "sort the rows");
    forecast(&["23:00", "23:30", "00:00", "01:00"]);
    assert_says(folder, size, 0, "between \"00:00\" and \"01:00\"");
}

#[test]
fn logs_are_not_misread_in_silence() {
    let folder = &scratch();
    assert_says(folder, &format!("solve {LOG} --servers 20 --load 0.5"), 0, "give --scale");
    let row = |at: u64| format!("2024-01-01 10:{at:02}:00,5,{}\n", 9_007_199_254_740_992 + at % 2);
    let rows: String = (0..60).map(row).collect();
    write(folder, "a.csv", &format!("time,took,id\n{rows}"));
    let fit = json(
        folder,
        "fit a.csv --time-column time --duration-column took --where 'id = 9007199254740993'",
    );
    assert_eq!((&fit["rows"], &fit["model"]["schema"]), (&30.into(), &1.into()));
    write(folder, "b.csv", &format!("time,took,id\n{rows}1999-01-01 00:00:00,5,1\n"));
    assert_says(
        folder,
        "simulate --log b.csv --time-column time --duration-column took --servers 1",
        0,
        "from 1999-01-01",
    );
}

#[test]
fn what_would_change_nothing_or_never_end_is_named() {
    let folder = &scratch();
    write(folder, "own.toml", "birth_death = { births = [1, 1, 1], deaths = [1, 1] }");
    let (queue, stiff) = ("--arrival-rate 0.5 --service-mean 1", "[[-1e9,1e9],[1e9,-1000000001]]");
    let cases = [
        (format!("size {queue} --target 'p_abandon<=2%'"), 0, "give --patience"),
        (format!("size {queue} --target 'p_block<=2%'"), 0, "give --capacity"),
        (format!("solve M/M/1 {queue} --target 'wait<=1'"), 0, "is for `qt size`"),
        (format!("solve M/M/1 {queue} --plot a.png"), 2, ".svg"),
        (format!("solve M/M/1 {queue} -o a.json"), 0, "--format json"),
        (format!("solve M/M/1 {queue} --order 2 --discipline spt"), 2, "--order"),
        ("fit configs/synthetic-requests.csv --set title=x".into(), 2, "only the keys of [log]"),
        ("size own.toml --target 'p_block<=10%'".into(), 2, "cannot be sized"),
        (
            format!(
                "simulate M/M/1 {queue} --population 3 --set 'arrivals.schedule={{length=1e-9,factor=[1,2]}}'"
            ),
            2,
            "lengthen",
        ),
        (
            format!("simulate {LOG} --set 'queue.schedule={{length=\"1us\",servers=[2,3]}}'"),
            2,
            "lengthen",
        ),
        (
            format!(
                "simulate --servers 3 --load 0.5 --set 'service={{law=\"phase-type\",start=[1,0],generator={stiff}}}'"
            ),
            2,
            "moves between phases",
        ),
        (
            format!("dist phase-type --set 'start=[1,0]' --set 'generator={stiff}' --samples 3"),
            2,
            "moves between phases",
        ),
    ];
    for (arguments, status, words) in cases {
        assert_says(folder, &arguments, status, words);
    }
    let aside = format!("solve M/M/1 {queue} --order 2 --method auto --discipline spt");
    assert_eq!(json(folder, &aside)["method"], "closed-form");
}
