//! Running `qt` in a scratch copy of the example files.
#![allow(dead_code)]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

pub const QT: &str = env!("CARGO_BIN_EXE_qt");

pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// The files in a folder of the repository that have this extension. There must be some.
pub fn files_in(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(root().join(folder)).unwrap();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|own| own == extension));

    assert!(!paths.is_empty(), "{folder} has no .{extension} file");
    paths
}

/// A folder with nothing in it but `configs`.
pub fn scratch() -> TempDir {
    let folder = tempfile::tempdir().unwrap();

    copy_folder(&root().join("configs"), &folder.path().join("configs"));
    folder
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir(to).unwrap();

    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let copy = to.join(entry.file_name());
        if entry.path().is_dir() {
            copy_folder(&entry.path(), &copy);
        } else {
            fs::copy(entry.path(), copy).unwrap();
        }
    }
}

pub fn read(folder: &TempDir, name: &str) -> String {
    fs::read_to_string(folder.path().join(name)).unwrap()
}

pub fn write(folder: &TempDir, name: &str, content: impl AsRef<[u8]>) {
    fs::write(folder.path().join(name), content).unwrap();
}

/// The names in a scratch folder, but for `configs`, in order.
pub fn listing(folder: &TempDir) -> Vec<String> {
    let entries = fs::read_dir(folder).unwrap();
    let mut names: Vec<String> =
        entries.map(|entry| entry.unwrap().file_name().to_string_lossy().into()).collect();

    names.retain(|name| name != "configs");
    names.sort();
    names
}

/// The arguments are split as a shell would.
pub fn command(folder: &TempDir, arguments: &str) -> Command {
    let mut command = Command::new(QT);
    command.current_dir(folder).args(shlex::split(arguments).unwrap());
    command
}

pub fn qt(folder: &TempDir, arguments: &str) -> Output {
    command(folder, arguments).output().unwrap()
}

/// The output of a command that must succeed.
#[track_caller]
pub fn text(folder: &TempDir, arguments: &str) -> String {
    let output = qt(folder, arguments);
    assert!(output.status.success(), "{arguments}: {output:?}");
    String::from_utf8(output.stdout).unwrap()
}

#[track_caller]
pub fn json(folder: &TempDir, arguments: &str) -> Value {
    serde_json::from_str(&text(folder, &format!("{arguments} --format json"))).unwrap()
}

/// The value of a metric in an answer's JSON.
#[track_caller]
pub fn figure(answer: &Value, metric: &str) -> f64 {
    answer["metrics"][metric]["value"].as_f64().unwrap()
}

/// The command ends with this status, and has these words on standard error.
#[track_caller]
pub fn assert_says(folder: &TempDir, arguments: &str, status: i32, words: &str) {
    let output = qt(folder, arguments);
    let said = String::from_utf8(output.stderr).unwrap();

    assert_eq!(output.status.code(), Some(status), "{arguments}: {said}");
    assert!(said.contains(words), "{arguments}: {said}");
}
