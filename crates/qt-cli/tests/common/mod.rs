//! Running `qt` in a scratch copy of the example files.
#![allow(dead_code)]

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use tempfile::TempDir;

pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

pub fn scratch() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("configs")).unwrap();
    for entry in std::fs::read_dir(root().join("configs"))
        .unwrap()
        .map(Result::unwrap)
        .filter(|entry| entry.path().is_file())
    {
        std::fs::copy(entry.path(), folder.path().join("configs").join(entry.file_name())).unwrap();
    }
    folder
}

/// The arguments are split as a shell would.
pub fn qt(folder: &TempDir, arguments: &str) -> Output {
    Command::new(env!("CARGO_BIN_EXE_qt"))
        .current_dir(folder)
        .args(shlex::split(arguments).unwrap())
        .output()
        .unwrap()
}

/// The output of a command that must succeed.
pub fn text(folder: &TempDir, arguments: &str) -> String {
    let output = qt(folder, arguments);
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

pub fn json(folder: &TempDir, arguments: &str) -> serde_json::Value {
    serde_json::from_str(&text(folder, &format!("{arguments} --format json"))).unwrap()
}
