//! Progress bars. They show only where standard error is a terminal.

use indicatif::{ProgressBar, ProgressStyle};

/// For the points of a sweep.
pub fn points(count: usize) -> ProgressBar {
    bar(count as u64, "{bar:40} {pos}/{len} points, {eta} left")
}

/// For the trials of a tuning, which says how many it has once its model is read.
pub fn trials() -> ProgressBar {
    bar(0, "{bar:40} {pos}/{len} settings, {eta} left{msg}")
}

/// For a simulation, which says how long it is as it goes.
pub fn customers() -> ProgressBar {
    bar(0, "{bar:40} {percent}% simulated, {eta} left")
}

fn bar(length: u64, template: &str) -> ProgressBar {
    let style =
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(length).with_style(style)
}
