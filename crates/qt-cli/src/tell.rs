//! Messages on standard error.
//!
//! They quote files and arguments, which may hold anything, so none is printed as it is.

use std::ffi::OsString;
use std::io::{self, Write};

use qt_report::internal::{safe, safe_lines};

pub fn error(message: &str) {
    tell("error", message);
}

pub fn warning(message: &str) {
    tell("warning", message);
}

pub fn warnings(messages: &[String]) {
    for message in messages {
        warning(message);
    }
}

/// Later lines are indented, so that none passes for a message of its own.
fn tell(label: &str, message: &str) {
    let lines: Vec<String> = message.lines().map(|line| safe(line.trim_start())).collect();

    // Nothing can be done about a standard error that is closed.
    let _ = writeln!(io::stderr(), "{label}: {}", lines.join("\n  "));
}

/// Ends the program with the help, the version, or what is wrong with the command line.
pub fn usage_and_exit(error: &clap::Error) -> ! {
    let is_harmless = |argument: OsString| {
        let text = argument.to_string_lossy();
        safe(&text) == text
    };
    if !error.use_stderr() || std::env::args_os().all(is_harmless) {
        error.exit();
    }

    // The parser quotes arguments as they were typed, among its own colours.
    let _ = write!(io::stderr(), "{}", safe_lines(&error.render().to_string()));
    std::process::exit(error.exit_code())
}
