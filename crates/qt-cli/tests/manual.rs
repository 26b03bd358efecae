//! Every `console` block of the README and the docs is run, and its output compared.
//!
//! A last line of `...` stands for the rest. `QT_UPDATE_DOCS=1 cargo test` rewrites the outputs.

mod common;

use std::fs;
use std::path::Path;

use common::{files_in, qt, root, scratch, text, write};
use tempfile::TempDir;

const FENCE: &str = "```console\n";

/// One command with what it prints, cut where the manual cuts it.
fn rerun_command(command: &str, shown: &str, folder: &TempDir) -> String {
    let arguments = command.strip_prefix("qt ").or(command.strip_prefix("cargo run --release -- "));
    let output = qt(folder, arguments.expect("only qt is run"));
    let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert_eq!(output.status.success(), !printed.starts_with("error: "), "{command}\n{printed}");

    let mut lines: Vec<&str> = printed.lines().collect();
    if command.starts_with("qt compare") {
        cut_times(&mut lines);
    }
    if let Some(kept) = shown.trim_end().strip_suffix("...") {
        lines.truncate(kept.lines().count());
        lines.push("...");
    }
    lines.iter().fold(format!("$ {command}\n"), |fresh, line| fresh + line + "\n")
}

/// Removes the last column of a comparison's table, which differs from run to run.
fn cut_times(lines: &mut [&str]) {
    let from_header = lines.iter_mut().skip_while(|line| !line.ends_with("  time"));

    for line in from_header.take_while(|line| !line.is_empty()) {
        let (others, _time) = line.rsplit_once("  ").unwrap();
        *line = others.trim_end();
    }
}

fn rerun_block(block: &str, folder: &TempDir) -> String {
    let mut fresh = String::new();
    for entry in format!("\n{block}").split("\n$ ").skip(1) {
        let (command, shown) = entry.split_once('\n').unwrap_or((entry, ""));
        fresh += &rerun_command(command, shown, folder);
    }
    fresh
}

/// Gives the number of the page's blocks.
fn check_page(page: &Path) -> usize {
    let may_update = std::env::var_os("QT_UPDATE_DOCS").is_some();
    let text = fs::read_to_string(page).unwrap();
    let folder = scratch();

    let mut pieces: Vec<String> = text.split(FENCE).map(String::from).collect();
    for piece in &mut pieces[1..] {
        let (block, rest) = piece.split_once("```").unwrap();
        let fresh = rerun_block(block, &folder);

        let name = page.display();
        assert!(fresh == block || may_update, "{name} shows\n{block}\nbut qt prints\n{fresh}");
        *piece = format!("{fresh}```{rest}");
    }

    if pieces.join(FENCE) != text {
        fs::write(page, pieces.join(FENCE)).unwrap();
    }
    pieces.len() - 1
}

#[test]
fn the_manual_shows_what_qt_prints() {
    let mut pages = files_in("docs", "md");
    pages.push(root().join("README.md"));

    let blocks: usize = pages.iter().map(|page| check_page(page)).sum();
    assert!(blocks > 0);
}

#[test]
fn the_reference_of_keys_is_made_from_their_tables() {
    let page = root().join("docs/keys.md");
    if std::env::var_os("QT_UPDATE_DOCS").is_some() {
        fs::write(&page, qt_model::reference()).unwrap();
    }
    let shown = fs::read_to_string(&page).unwrap();
    assert_eq!(shown, qt_model::reference());

    let keys = keys_in(&qt_model::schema());
    assert!(keys.len() > 100);
    for key in keys {
        assert!(shown.contains(&format!("`{key}` |")) || shown.contains(&format!(".{key}` |")));
    }
}

/// The name of every key in a JSON Schema, at any depth.
fn keys_in(schema: &serde_json::Value) -> Vec<String> {
    let mut keys = Vec::new();

    for (name, inner) in schema["properties"].as_object().into_iter().flatten() {
        keys.push(name.clone());
        keys.extend(keys_in(inner));
    }
    keys
}

#[test]
fn the_examples_in_the_help_run() {
    let folder = scratch();
    write(&folder, "model.toml", "queue.servers = 4\narrivals.load = 0.5\nservice.mean = 1\n");

    let mut log = String::from("time,took,status\n");
    for row in 0..300 {
        log += &format!("2026-01-05 09:{:02}:{:02},{},ok\n", row / 6, row * row % 60, 1 + row % 7);
    }
    write(&folder, "requests.csv", log);

    for command in ["solve", "size", "simulate", "compare", "tune", "fit", "dist", "operational"] {
        let help = text(&folder, &format!("{command} --help"));
        let examples: Vec<&str> =
            help.lines().filter_map(|line| line.strip_prefix("  qt ")).collect();

        assert!(examples.len() >= 2, "{command}");
        for example in examples {
            text(&folder, example);
        }
    }
}

#[test]
fn the_packaged_examples_are_those_in_configs() {
    let folder = scratch();
    for path in files_in("configs", "toml") {
        let name = path.file_stem().unwrap().display();
        assert_eq!(text(&folder, &format!("example {name}")), fs::read_to_string(&path).unwrap());
    }
}
