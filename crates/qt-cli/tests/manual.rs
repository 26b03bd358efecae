//! Every `console` block of the README and the docs is run, and its output compared.
//!
//! A last line of `...` stands for the rest. `QT_UPDATE_DOCS=1 cargo test` rewrites the outputs.

mod common;

use common::{qt, root, scratch};

fn rerun(block: &str, folder: &tempfile::TempDir) -> String {
    let mut fresh = String::new();
    for entry in format!("\n{block}").split("\n$ ").skip(1) {
        let (command, shown) = entry.split_once('\n').unwrap_or((entry, ""));
        let arguments = command
            .strip_prefix("qt ")
            .or(command.strip_prefix("cargo run --release -- "))
            .expect("only qt is run");
        let output = qt(folder, arguments);
        let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(
            output.status.success(),
            !printed.starts_with("error: "),
            "{command}\n{printed}"
        );
        let kept = shown.trim_end().strip_suffix("...").map(|before| before.lines().count());
        fresh += &format!("$ {command}\n");
        fresh.extend(
            printed
                .lines()
                .take(kept.unwrap_or(usize::MAX))
                .chain(kept.map(|_| "..."))
                .map(|line| format!("{line}\n")),
        );
    }
    fresh
}

#[test]
fn the_manual_shows_what_qt_prints() {
    let docs = std::fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    for page in docs
        .filter(|path| path.extension().is_some_and(|kind| kind == "md"))
        .chain([root().join("README.md")])
    {
        let (text, folder) = (std::fs::read_to_string(&page).unwrap(), scratch());
        let mut pieces: Vec<String> = text.split("```console\n").map(String::from).collect();
        for piece in &mut pieces[1..] {
            let (block, rest) = piece.split_once("```").unwrap();
            let fresh = rerun(block, &folder);
            assert!(
                fresh == block || std::env::var_os("QT_UPDATE_DOCS").is_some(),
                "{} shows\n{block}\nbut qt prints\n{fresh}",
                page.display()
            );
            *piece = format!("{fresh}```{rest}");
        }
        if pieces.join("```console\n") != text {
            std::fs::write(&page, pieces.join("```console\n")).unwrap();
        }
    }
}

#[test]
fn the_examples_in_the_help_run() {
    let folder = scratch();
    let write = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    write("model.toml", "queue.servers = 4\narrivals.load = 0.5\nservice.mean = 1\n");
    write(
        "requests.csv",
        &(0..300).fold("time,took,status\n".to_owned(), |log, row| {
            log + &format!(
                "2026-01-05 09:{:02}:{:02},{},ok\n",
                row / 6,
                row * row % 60,
                1 + row % 7
            )
        }),
    );
    for command in ["solve", "size", "simulate", "compare", "fit", "dist", "operational"] {
        let help = String::from_utf8(qt(&folder, &format!("{command} --help")).stdout).unwrap();
        let examples: Vec<&str> =
            help.lines().filter_map(|line| line.strip_prefix("  qt ")).collect();
        assert!(examples.len() >= 2, "{command}");
        for example in examples {
            assert!(qt(&folder, example).status.success(), "{example}");
        }
    }
}

#[test]
fn the_packaged_examples_are_those_in_configs() {
    let folder = scratch();
    for path in std::fs::read_dir(root().join("configs"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|kind| kind == "toml"))
    {
        assert_eq!(
            qt(&folder, &format!("example {}", path.file_stem().unwrap().display())).stdout,
            std::fs::read(&path).unwrap(),
            "{path:?}"
        );
    }
}
