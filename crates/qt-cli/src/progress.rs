//! Progress bars. They show only where standard error is a terminal.

use indicatif::{ProgressBar, ProgressStyle};

fn bar(length: u64, template: &str) -> ProgressBar {
    ProgressBar::new(length).with_style(
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()),
    )
}

pub fn points(count: usize) -> ProgressBar {
    bar(count as u64, "{bar:40} {pos}/{len} points, {eta} left")
}

pub fn customers() -> ProgressBar {
    bar(0, "{bar:40} {percent}% simulated, {eta} left")
}
