//! The form of a snapshot: each command after `$ `, and then what it printed. Standard error and the
//! exit status follow under marks of their own, unless they are empty and 0.

const PROMPT: &str = "$ ";
const STDERR: &str = "--- stderr\n";
const STATUS: &str = "--- exit status ";

/// What a user sees of one command.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Outcome {
    pub command: String,
    pub stdout: String,
    pub stderr: String,
    pub status: i32,
}

pub fn write(outcomes: &[Outcome]) -> String {
    let mut text = String::new();

    for Outcome { command, stdout, stderr, status } in outcomes {
        text += &format!("{PROMPT}{command}\n{stdout}");
        if !stderr.is_empty() {
            text += &format!("{STDERR}{stderr}");
        }
        if *status != 0 {
            text += &format!("{STATUS}{status}\n");
        }
    }

    assert_eq!(
        read(&text),
        outcomes,
        "an output has a line that reads as a mark, or no last newline"
    );
    text
}

pub fn read(text: &str) -> Vec<Outcome> {
    let mut outcomes: Vec<Outcome> = Vec::new();
    let mut in_stderr = false;

    for line in text.split_inclusive('\n') {
        if let Some(command) = line.strip_prefix(PROMPT) {
            outcomes.push(Outcome { command: command.trim_end().into(), ..Outcome::default() });
            in_stderr = false;
            continue;
        }

        let outcome = outcomes.last_mut().expect("a snapshot starts with a command");
        if let Some(status) = line.strip_prefix(STATUS) {
            outcome.status = status.trim_end().parse().unwrap();
        } else if line == STDERR {
            in_stderr = true;
        } else if in_stderr {
            outcome.stderr += line;
        } else {
            outcome.stdout += line;
        }
    }
    outcomes
}
