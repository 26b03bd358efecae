//! Input that is easily misread: each case gets its right answer, a warning or a refusal.

mod common;

use approx::assert_relative_eq;
use common::{assert_says, figure, json, listing, qt, scratch, text, write};
use serde_json::Value;

const LOG: &str = "--log configs/synthetic-requests.csv";
const QUEUE: &str = "--arrival-rate 0.5 --service-mean 1";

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

    assert_relative_eq!(figure(&json(folder, "solve m.toml --service-mean 0.2"), "response"), 0.25);
    assert_says(folder, "solve m.toml --set service.bogus=1", 2, "unknown key");

    let overloaded = qt(folder, "solve m.toml --service-mean 2 --format json");
    let line: Value = serde_json::from_slice(&overloaded.stdout).unwrap();
    assert_eq!(line["error_kind"], "unstable");
}

#[test]
fn only_the_shards_of_one_sweep_are_merged() {
    let folder = &scratch();
    let solve = "solve configs/one-server.toml --format json";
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
    let solve = "solve D/D/2/2/3 --set arrivals.mean=1 --service-mean 1 --customers 30000";
    assert_relative_eq!(figure(&json(&scratch(), solve), "throughput"), 1.5, max_relative = 1e-3);
}

#[test]
fn a_stand_in_for_a_long_tail_keeps_the_body_of_the_law() {
    let folder = &scratch();
    let model = "--servers 10 --load 0.7 --service-mean 1 --service-cv 0.7 --arrival-cv 2 \
                 --set arrivals.law=lognormal";
    let wait = |command: &str| figure(&json(folder, &format!("{command} {model}")), "wait");

    assert_relative_eq!(wait("solve"), wait("simulate --customers 300000"), max_relative = 0.1);
}

#[test]
fn forecasts_keep_every_row_and_their_order() {
    let folder = &scratch();
    let size = "size --forecast f.csv --target 'service_level(20s)>=80%'";
    let forecast = |labels: &[&str]| {
        let rows: String = labels.iter().map(|label| format!("{label},100,180\n")).collect();
        write(folder, "f.csv", format!("interval,calls,aht\n{rows}"));
    };

    forecast(&["Spring", "Summer", "Grand total"]);
    let answer = json(folder, &format!("{size} --window 30min"));
    assert_eq!(answer["schedule"].as_array().unwrap().len(), 2);
    assert_eq!(answer["alternatives"][0]["method"], "erlang");
    assert_eq!(answer["alternatives"][0]["value"], 14);

    forecast(&["08:00", "09:00", "08:30", "09:30"]);
    assert_says(folder, size, 2, "sort the rows");

    forecast(&["23:00", "23:30", "00:00", "01:00"]);
    assert_says(folder, size, 0, "between \"00:00\" and \"01:00\"");
}

#[test]
fn logs_are_not_misread_in_silence() {
    let folder = &scratch();
    assert_says(folder, &format!("solve {LOG} --servers 20 --load 0.5"), 0, "give --scale");

    // The two ids are the same as floats.
    let id = |minute: u64| 9_007_199_254_740_992 + minute % 2;
    let row = |minute: u64| format!("2024-01-01 10:{minute:02}:00,5,{}\n", id(minute));
    let rows: String = (0..60).map(row).collect();
    let columns = "--time-column time --duration-column took";

    write(folder, "a.csv", format!("time,took,id\n{rows}"));
    let fit = json(folder, &format!("fit a.csv {columns} --where 'id = {}'", id(1)));
    assert_eq!(fit["rows"], 30);
    assert_eq!(fit["model"]["schema"], 1);

    write(folder, "b.csv", format!("time,took,id\n{rows}1999-01-01 00:00:00,5,1\n"));
    let replay = format!("simulate --log b.csv {columns} --servers 1");
    assert_says(folder, &replay, 0, "from 1999-01-01");
}

#[test]
fn what_would_decide_nothing_is_named() {
    let folder = &scratch();
    write(folder, "own.toml", "birth_death = { births = [1, 1, 1], deaths = [1, 1] }");
    let cases = [
        (format!("size {QUEUE} --target 'p_abandon<=2%'"), 0, "give --patience"),
        (format!("size {QUEUE} --target 'p_block<=2%'"), 0, "give --capacity"),
        (format!("solve M/M/1 {QUEUE} --order 2 --discipline spt"), 2, "--order"),
        ("fit configs/synthetic-requests.csv --set title=x".into(), 2, "only the keys of [log]"),
        ("size own.toml --target 'p_block<=10%'".into(), 2, "cannot be sized"),
    ];
    for (arguments, status, words) in cases {
        assert_says(folder, &arguments, status, words);
    }

    let aside = format!("solve M/M/1 {QUEUE} --order 2 --method auto --discipline spt");
    assert_eq!(json(folder, &aside)["method"], "closed-form");
}

#[test]
fn what_would_never_end_is_refused() {
    let folder = &scratch();
    let bursts = "--population 3 --set 'arrivals.schedule={length=1e-9,factor=[1,2]}'";
    let shifts = "--set 'queue.schedule={length=\"1us\",servers=[2,3]}'";
    assert_says(folder, &format!("simulate M/M/1 {QUEUE} {bursts}"), 2, "lengthen");
    assert_says(folder, &format!("simulate {LOG} {shifts}"), 2, "lengthen");

    let stiff = "generator=[[-1e9,1e9],[1e9,-1000000001]]";
    let service = format!("--set 'service={{law=\"phase-type\",start=[1,0],{stiff}}}'");
    for arguments in [
        format!("simulate --servers 3 --load 0.5 {service}"),
        format!("dist phase-type --set 'start=[1,0]' --set '{stiff}' --samples 3"),
    ] {
        assert_says(folder, &arguments, 2, "moves between phases");
    }
}

#[test]
fn a_flag_that_changes_nothing_gets_a_warning() {
    let folder = &scratch();
    let solve = format!("solve M/M/1 {QUEUE}");
    let simulate = format!("simulate M/M/1 {QUEUE} --customers 1000");
    let size = format!("size {QUEUE} --target 'p_wait<=90%'");

    let cases = [
        (format!("{solve} --target 'wait<=1'"), "--target is for `qt size`"),
        (format!("{solve} --seed 2"), "--seed changes nothing"),
        (format!("{solve} --method chain --tolerance 0.1"), "--tolerance is for the closure"),
        (format!("{simulate} --order 2"), "--order is for the closure"),
        (format!("{simulate} --method chain"), "--method chain is for `qt solve`"),
        (format!("{simulate} --method replay"), "--method changes nothing"),
        (format!("simulate {LOG} --servers 20 --warmup 10"), "--warmup changes nothing"),
        (format!("{size} --servers 3"), "--servers changes nothing"),
        (format!("{size} --servers 3 --vary capacity --shrinkage 30%"), "--shrinkage changes"),
        ("solve configs/one-server.toml --customers 9".into(), "--customers changes nothing"),
        ("dist --mean 1 --seed 2".into(), "--seed is for --samples"),
        ("dist --mean 1 --samples 2 --quantile 0.5 --format csv".into(), "just the samples"),
    ];
    for (arguments, words) in cases {
        assert_says(folder, &arguments, 0, words);
    }

    assert!(text(folder, "dist --mean 1 --fit --format csv").contains("fit.generator"));

    // One point that is simulated gives the seed a use.
    let mixed = format!("{solve} --seed 2 --set 'sweep.solver.method=[\"auto\",\"simulation\"]'");
    for arguments in [format!("{solve} --levels"), format!("{mixed} --customers 20000")] {
        let output = qt(folder, &arguments);
        assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    }
}

#[test]
fn a_name_that_promises_another_format_is_refused_before_any_work() {
    let folder = &scratch();

    // The model has no steady state, which only the work would find.
    let simulate = "simulate M/M/1 --load 2 --service-mean 1";
    let cases = [
        ("-o plan.ods", ".xlsx"),
        ("-o PLAN.ODS --format csv", "--format csv"),
        ("-o plan.parquet", "--format csv"),
        ("-o plan.csv.gz --format csv", "gzip"),
        ("-o plan.pdf", "--report"),
        ("-o plan.html", "--report"),
        ("-o plan.png", "--plot"),
        ("--plot plan.png", ".svg"),
        ("--plot plan.csv", ".svg"),
        ("--report plan.pdf", ".html"),
        ("--events rows.xlsx", ".csv"),
        ("--events rows.jsonl", ".csv"),
    ];
    for (flags, fix) in cases {
        assert_says(folder, &format!("{simulate} {flags}"), 2, fix);
    }

    let log = "fit configs/synthetic-requests.csv";
    for command in [log, "dist --mean 1", "operational --time 1 --busy 1", "merge none.jsonl"] {
        assert_says(folder, &format!("{command} -o plan.xls"), 2, "and not xls;");
    }
    assert!(listing(folder).is_empty());

    let solve = format!("solve M/M/1 {QUEUE}");
    assert_says(folder, &format!("{solve} -o a.json"), 0, "--format json");
    assert_says(folder, &format!("{solve} -o a.csv --format json"), 0, "--format csv");
    text(folder, &format!("{solve} -o a.v2 --plot a"));
    assert_eq!(listing(folder), ["a", "a.csv", "a.json", "a.v2"]);
}

#[test]
fn data_in_the_models_place_is_sent_to_its_flag() {
    let folder = &scratch();
    write(folder, "week.xlsx", b"PK\x03\x04\x14\0\x06\0\x08\0\0\0!\0\x1b[31m\xff\xfe");
    write(folder, "week.csv.gz", b"\x1f\x8b\x08\0\0\0\0\0\0\x03\x1b\x07");
    write(folder, "week.jsonl", "{\"time\":1,\"took\":2}\n{\"time\":2,\"took\":1}\n");

    let tables = ["configs/synthetic-requests.csv", "configs/synthetic-forecast.csv"];
    for file in ["week.xlsx", "week.csv.gz", "week.jsonl"].iter().chain(&tables) {
        let output = qt(folder, &format!("size {file} --target 'p_wait<=5%'"));
        let said = String::from_utf8(output.stderr).unwrap();

        assert_eq!(output.status.code(), Some(2), "{said}");
        assert!(said.contains("--log") && said.contains("--forecast"), "{said}");
        assert!(said.is_ascii() && !said.contains("\\u{"), "{said}");
    }
}

#[test]
fn what_is_written_like_kendalls_notation_is_read_as_that() {
    let folder = &scratch();
    let load = "--load 0.5 --service-mean 1";

    // By Pollaczek and Khinchine, the wait at load 1/2 is (1 + cv²) / 2, and here cv² is 1/1000.
    let answer = json(folder, &format!("solve M/E1000/1 {load} --metric wait"));
    assert_relative_eq!(figure(&answer, "wait"), 0.5005, max_relative = 1e-9);

    assert_says(folder, &format!("solve M/Weibull/1 {load}"), 2, "is not a law");
    assert_says(folder, &format!("solve M/M {load}"), 2, "Kendall notation");
    assert_says(folder, "solve configs/missing.toml", 2, "cannot open");
}

#[test]
fn a_planners_slips_are_caught() {
    let folder = &scratch();
    std::fs::write(
        folder.path().join("f.csv"),
        "Interval,Calls,AHT\n09:00,4,4:30:00\n10:00,5,4:10:00\n",
    )
    .unwrap();

    let size = "size --forecast f.csv --target 80/20";
    assert_says(folder, size, 0, "a spreadsheet takes 4:30 for hours");
    assert_says(folder, &format!("{size} --scale +10%"), 2, "110%");
    assert_says(folder, &format!("{size} --period week"), 0, "--period changes nothing");
    assert_says(
        folder,
        "size --calls 100/30min --aht 3:00 --target 80/20 --hold day",
        0,
        "--hold changes nothing",
    );
}
