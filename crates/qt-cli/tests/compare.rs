//! The numbers of `qt compare`, against formulas worked out here.

mod common;

use std::collections::HashMap;

use approx::assert_relative_eq;
use common::{figure, json, scratch, text, write};
use serde_json::Value;

/// One server at load 1/2, with a service cv of 2.
const SKEWED: &str = "compare M/G/1 --load 0.5 --service-mean 1 --service-cv 2 --customers 100000";

fn row<'a>(comparison: &'a Value, method: &str) -> &'a Value {
    let rows = comparison["methods"].as_array().unwrap();
    rows.iter().find(|row| row["method"] == method).unwrap_or_else(|| panic!("no {method}"))
}

/// The simulation is within three half-widths of the truth, and those are narrow enough to tell.
#[track_caller]
fn assert_simulated(comparison: &Value, metric: &str, truth: f64) {
    let simulation = row(comparison, "simulation");
    let half_width = simulation["metrics"][metric]["error"].as_f64().unwrap();

    assert!(half_width < 0.05 * truth, "{simulation}");
    assert!((figure(simulation, metric) - truth).abs() <= 3.0 * half_width, "{simulation}");
}

#[test]
fn with_poisson_traffic_the_methods_give_erlangs_formula() {
    let compare = "compare M/M/2 --load 0.7 --service-mean 1 --customers 100000";
    let comparison = json(&scratch(), compare);

    // Erlang C for two servers.
    let load: f64 = 0.7;
    let p_wait = 2.0 * load.powi(2) / (1.0 + load);
    let wait = p_wait / (2.0 * (1.0 - load));

    for method in ["closed-form", "chain", "erlang"] {
        let row = row(&comparison, method);
        assert_relative_eq!(figure(row, "p_wait"), p_wait, max_relative = 1e-6);
        assert_relative_eq!(figure(row, "wait"), wait, max_relative = 1e-6);
    }
    let rule_of_thumb = figure(row(&comparison, "allen-cunneen"), "wait");
    assert_relative_eq!(rule_of_thumb, wait, max_relative = 1e-9);

    assert_simulated(&comparison, "p_wait", p_wait);
    assert_simulated(&comparison, "wait", wait);
}

#[test]
fn erlangs_formula_misses_the_variance_of_service() {
    let comparison = json(&scratch(), SKEWED);

    // By Pollaczek and Khinchine, the wait is that of M/M/1, which is 1, times (1 + cv²) / 2.
    let waits = [("closed-form", 2.5), ("kingman", 2.5), ("allen-cunneen", 2.5), ("erlang", 1.0)];
    assert_simulated(&comparison, "wait", 2.5);

    let simulated = figure(&comparison, "wait");
    for (method, wait) in waits {
        let row = row(&comparison, method);
        let difference = row["metrics"]["wait"]["difference"].as_f64().unwrap();

        assert_relative_eq!(figure(row, "wait"), wait, max_relative = 1e-9);
        assert_relative_eq!(difference, wait / simulated - 1.0, epsilon = 1e-9);
    }
}

#[test]
fn the_table_gives_each_difference_from_a_replay() {
    // Two requests of 1 s come together every 4 s. One of the two waits 1 s, so the mean wait is
    // 1/2.
    let rows: String = (0..200).map(|request| format!("{},1\n", request / 2 * 4)).collect();
    let folder = &scratch();
    write(folder, "pairs.csv", format!("time,duration\n{rows}"));

    let compare = "compare --log pairs.csv --servers 1 --metric wait --customers 2000";
    let table = text(folder, compare);
    let cells = |method: &str| -> Vec<&str> {
        let line = table.lines().find(|line| line.trim_start().starts_with(method));
        line.unwrap().split_whitespace().collect()
    };

    // The log has 199 gaps in 396 s. For M/M/1 the wait is then 199/197 s, which is 102% more.
    assert_eq!(cells("replay")[..3], ["replay", "500", "ms"]);
    assert_eq!(cells("erlang")[..4], ["erlang", "1.01", "s", "+102%"]);
}

#[test]
fn levels_are_shown_when_asked_for() {
    // A server with no waiting room, which is offered one erlang, is busy half of the time.
    let compare = "compare M/D/1/1 --load 1 --service-mean 1 --customers 100000 --levels";
    let table = text(&scratch(), compare);

    let busy = table.lines().find_map(|line| line.strip_prefix("  1  ")).unwrap();
    let share: f64 = busy.split_whitespace().next().unwrap().parse().unwrap();
    assert_relative_eq!(share, 0.5, max_relative = 0.01);

    common::assert_says(&scratch(), &format!("{compare} --format csv"), 0, "has just the levels");
}

#[test]
fn a_range_of_shapes_is_shown_when_asked_for() {
    let folder = &scratch();
    let compare = "compare --servers 2 --load 0.5 --service-mean 1 --service-cv 2 --metric wait \
                   --customers 2000 --replications 2 --shape-range";
    let table = text(folder, &format!("{compare} --report r.html"));

    assert_eq!(table.lines().filter(|line| line.starts_with("  service ")).count(), 4, "{table}");
    assert!(common::read(folder, "r.html").contains("leave the shape open"));

    // The range is the simulation's, which is the first row.
    let range = &json(folder, compare)["shape_range"]["metrics"]["wait"];
    let sheet = text(folder, &format!("{compare} --format csv"));
    let mut reader = csv::Reader::from_reader(sheet.as_bytes());
    let first: HashMap<String, String> = reader.deserialize().next().unwrap().unwrap();
    for end in ["min", "max"] {
        assert_eq!(first[&format!("shape_range.wait_{end}")], range[end].to_string());
    }
}
