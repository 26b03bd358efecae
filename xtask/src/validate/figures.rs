//! The study's figures, drawn by `qt` itself.

use std::path::Path;
use std::process::Command;

use anyhow::Result;

use crate::shell;

const LEVELS: &str = "compare --servers 32 --capacity 64 --arrival-cv 2 --service-mean 1 --service-cv 2 --levels --customers 2e7";

/// Each file, and the arguments that draw it from the folder of model files.
const FIGURES: [(&str, &str, &str); 6] = [
    ("levels-load-0.8", LEVELS, "--load 0.8 --set title=Load_0.8"),
    ("levels-load-1", LEVELS, "--load 1 --set title=Load_1"),
    ("slowing-servers", "compare slowing-servers.toml", "--levels --customers 2e7"),
    (
        "sizing-servers",
        "solve sizing-servers.toml",
        "--metric p_no_wait --set sweep.queue.servers={from=10,to=300,step=10}",
    ),
    (
        "sizing-capacity",
        "solve sizing-capacity.toml",
        "--metric p_block --set sweep.queue.capacity={from=260,to=900,step=20}",
    ),
    ("schedule", "size --log synthetic-requests.csv", "--target p_wait<=5% --window 30min"),
];

pub fn draw(folder: &Path) -> Result<()> {
    let qt = shell::build_qt()?;
    std::fs::create_dir_all(folder)?;
    for (name, model, more) in FIGURES {
        let words =
            model.split(' ').chain(more.split(' ')).map(|word| word.replace("Load_", "Load "));
        let path = std::path::absolute(folder.join(format!("{name}.svg")))?;
        shell::output(
            Command::new(&qt)
                .current_dir(shell::root().join("configs"))
                .args(words)
                .arg("--plot")
                .arg(path),
        )?;
    }
    Ok(())
}
