//! The command in a planner's words and files.

mod common;

use calamine::{Data, Reader, Xlsx, open_workbook};
use common::{assert_says, json, listing, read, scratch, text};
use tempfile::TempDir;

const SHIFTS: &str = "size configs/planning/shifts.toml";

/// The rows of a sheet of `plan.xlsx`, which has no formula.
fn sheet(folder: &TempDir, name: &str) -> Vec<Vec<Data>> {
    let mut workbook: Xlsx<_> = open_workbook(folder.path().join("plan.xlsx")).unwrap();

    assert!(workbook.worksheet_formula(name).unwrap().is_empty());
    workbook.worksheet_range(name).unwrap().rows().map(<[Data]>::to_vec).collect()
}

#[track_caller]
fn column(rows: &[Vec<Data>], heading: &str) -> Vec<Data> {
    let index = rows[0].iter().position(|cell| cell == heading).unwrap();
    rows[1..].iter().map(|row| row[index].clone()).collect()
}

fn numbers(list: &serde_json::Value, pointer: &str) -> Vec<Data> {
    let number = |item: &serde_json::Value| item.pointer(pointer).unwrap().as_f64().unwrap();
    list.as_array().unwrap().iter().map(number).map(Data::Float).collect()
}

#[test]
fn a_call_centres_flags_set_the_usual_keys() {
    let folder = scratch();
    let in_short = json(&folder, "size --calls 100/30min --aht 3min --target 80/20");
    let in_full =
        "size --arrival-rate 100/30min --service-mean 3min --target 'service_level(20s)>=80%'";

    assert_eq!(in_short["value"], 14);
    assert_eq!(in_short, json(&folder, in_full));
}

#[test]
fn one_key_under_two_names_is_refused() {
    let folder = scratch();

    assert_says(&folder, "solve M/M/1 --calls 1 --arrival-rate 2 --aht 0.1", 2, "--arrival-rate");
    assert_says(&folder, "solve M/M/1 --calls 1 --aht 0.1 --service-mean 0.2", 2, "--service-mean");
}

#[test]
fn a_workbook_has_the_numbers_of_the_json() {
    let folder = &scratch();
    let plan = format!("{SHIFTS} --set 'title=\"=1+1\"' --set 'shift.part.name=\"@part\"'");
    let answer = json(folder, &plan);
    assert_eq!(text(folder, &format!("{plan} -o plan.xlsx")), "");

    let schedule = sheet(folder, "Schedule");
    let level = numbers(&answer["schedule"], "/metrics/service_level(20s)/value");
    assert_eq!(column(&schedule, "service_level(20s)"), level);
    assert_eq!(column(&schedule, "on_duty"), numbers(&answer["schedule"], "/on_duty"));
    assert_eq!(column(&schedule, "interval")[0], "08:00");

    let shifts = sheet(folder, "Shifts");
    assert_eq!(column(&shifts, "count"), numbers(&answer["shifts"], "/count"));
    assert!(column(&shifts, "name").iter().any(|name| name == "@part"));

    let summary = sheet(folder, "Summary");
    let cost = Data::Float(answer["shift_cost"].as_f64().unwrap());
    assert_eq!(summary[1][1], "=1+1");
    assert!(summary.iter().any(|row| row[0] == "shift_cost" && row[1] == cost));
    assert!(summary.iter().any(|row| row[1].to_string().starts_with("shrinkage is 15%")));
}

#[test]
fn every_answer_about_a_queue_can_be_a_workbook() {
    let folder = &scratch();
    let queue = "M/M/1 --calls 1 --aht 0.5";

    for (question, name, heading, first) in [
        (format!("solve {queue} --metric wait"), "Figures", "value", 0.5),
        (format!("solve {queue} --levels"), "Levels", "p", 0.5),
        (format!("solve {queue} --until 2 --every 1"), "Series", "to", 1.0),
        (format!("solve {queue} --set 'sweep.queue.servers=[1,2]'"), "Sweep", "wait", 0.5),
        (format!("compare {queue} --customers 100"), "Methods", "wait_difference", 0.0),
        (format!("compare {queue} --until 2 --every 1"), "Series", "to", 1.0),
        ("size configs/call-centre.toml".into(), "Figures", "value", 14.0),
        ("solve configs/closed-network.toml".into(), "Stations", "visits", 16.0),
    ] {
        text(folder, &format!("{question} -o plan.xlsx"));

        let Data::Float(found) = column(&sheet(folder, name), heading)[0] else {
            panic!("{question}")
        };
        assert!((found - first).abs() < 1e-12, "{question}: {found}");
    }
}

#[test]
fn a_workbook_is_refused_where_it_cannot_be_what_was_meant() {
    let folder = &scratch();

    assert_says(folder, &format!("{SHIFTS} --format csv -o plan.xlsx"), 2, "leave out --format");
    assert_says(folder, "dist exponential --mean 1 -o plan.xlsx", 2, "--format csv");
    assert!(listing(folder).is_empty());
}

#[test]
fn a_report_lists_shrinkage_and_patience_among_its_assumptions() {
    let folder = &scratch();

    for question in ["size configs/call-centre.toml", SHIFTS] {
        text(folder, &format!("{question} --patience 2min --balk 5% --report plan.html"));
        let page = read(folder, "plan.html");
        let (_, assumptions) = page.split_once("<h2>Assumptions</h2>").unwrap();

        for words in ["Shrinkage is", "Patience is 2 min", "5% balk"] {
            assert!(assumptions.contains(words), "{question}: {assumptions}");
        }
    }
}
