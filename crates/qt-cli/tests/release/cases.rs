//! Reads the list of cases, and runs them. The head of `cases.txt` describes its lines.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};

use super::names;
use super::transcript::Outcome;

/// Commands that run in order in one folder, and share one snapshot.
pub struct Section {
    pub name: String,
    commands: Vec<String>,
}

pub fn parse(text: &str) -> Vec<Section> {
    let mut sections: Vec<Section> = Vec::new();

    for line in text.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        if let Some(name) = line.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
            sections.push(Section { name: name.into(), commands: Vec::new() });
            continue;
        }

        let commands = &mut sections.last_mut().expect("a case stands in a section").commands;
        match line.strip_suffix(" *") {
            Some(command) => {
                let formats = ["", " --format json", " --format csv"];
                commands.extend(formats.map(|format| format!("{command}{format}")));
            }
            None => commands.push(line.into()),
        }
    }
    sections
}

impl Section {
    /// Runs the commands in a scratch copy of the fixtures.
    pub fn run(&self, binary: &Path, fixtures: &Path) -> Vec<Outcome> {
        let scratch = tempfile::tempdir().unwrap();
        let folder = scratch.path();
        for entry in fs::read_dir(fixtures).unwrap().map(Result::unwrap) {
            fs::copy(entry.path(), folder.join(entry.file_name())).unwrap();
        }

        let mut outcomes = Vec::new();
        for command in &self.commands {
            let words = shlex::split(command).expect("quotes are closed");
            let words: Vec<&str> = words.iter().map(String::as_str).collect();

            match words[..] {
                ["write", file, ref lines @ ..] => {
                    fs::write(folder.join(file), lines.join("\n") + "\n").unwrap();
                }
                ["cat", file] => outcomes.push(cat(command, &folder.join(file))),
                ["qt", ref arguments @ ..] => outcomes.push(qt(command, binary, arguments, folder)),
                _ => panic!("{command:?} is not qt, write or cat"),
            }
        }
        outcomes
    }
}

fn cat(command: &str, file: &Path) -> Outcome {
    let text = fs::read_to_string(file);
    Outcome {
        command: command.into(),
        status: i32::from(text.is_err()),
        stdout: text.unwrap_or_default(),
        stderr: String::new(),
    }
}

fn qt(command: &str, binary: &Path, arguments: &[&str], folder: &Path) -> Outcome {
    let (arguments, stdin) = match arguments {
        [arguments @ .., "<", file] => (arguments, File::open(folder.join(file)).unwrap().into()),
        _ => (arguments, Stdio::null()),
    };

    let output = Command::new(binary)
        .args(arguments)
        .current_dir(folder)
        .env("NO_COLOR", "1")
        .stdin(stdin)
        .output()
        .unwrap_or_else(|error| panic!("cannot run {}: {error}", binary.display()));
    let stdout = String::from_utf8(output.stdout).unwrap();

    Outcome {
        command: command.into(),
        status: output.status.code().expect("no signal ends qt"),
        stdout: names::listed(command, &stdout).unwrap_or(stdout),
        stderr: String::from_utf8(output.stderr).unwrap(),
    }
}
