//! The study's figures, drawn by `qt` itself.

use std::path::Path;
use std::process::Command;

use anyhow::Result;

use crate::shell;

struct Plot {
    /// The file's name, without `.svg`.
    name: &'static str,
    /// What draws it, from the folder of model files.
    arguments: &'static str,
    /// For a model that has no file to give one.
    title: Option<&'static str>,
}

const PLOTS: [Plot; 6] = [
    Plot {
        name: "levels-load-0.8",
        arguments: "compare --servers 32 --capacity 64 --arrival-cv 2 --service-mean 1 \
                    --service-cv 2 --levels --customers 2e7 --load 0.8",
        title: Some("Load 0.8"),
    },
    Plot {
        name: "levels-load-1",
        arguments: "compare --servers 32 --capacity 64 --arrival-cv 2 --service-mean 1 \
                    --service-cv 2 --levels --customers 2e7 --load 1",
        title: Some("Load 1"),
    },
    Plot {
        name: "slowing-servers",
        arguments: "compare slowing-servers.toml --levels --customers 2e7",
        title: None,
    },
    Plot {
        name: "sizing-servers",
        arguments: "solve sizing-servers.toml --metric p_no_wait \
                    --set sweep.queue.servers={from=10,to=300,step=10}",
        title: None,
    },
    Plot {
        name: "sizing-capacity",
        arguments: "solve sizing-capacity.toml --metric p_block \
                    --set sweep.queue.capacity={from=260,to=900,step=20}",
        title: None,
    },
    Plot {
        name: "schedule",
        arguments: "size --log synthetic-requests.csv --target p_wait<=5% --window 30min",
        title: None,
    },
];

pub fn draw(folder: &Path) -> Result<()> {
    let qt = shell::build_qt()?;
    std::fs::create_dir_all(folder)?;

    for Plot { name, arguments, title } in PLOTS {
        let mut command = Command::new(&qt);
        command.current_dir(shell::root().join("configs")).args(arguments.split(' '));
        if let Some(title) = title {
            command.arg("--set").arg(format!("title={title}"));
        }

        let file = std::path::absolute(folder.join(format!("{name}.svg")))?;
        shell::output(command.arg("--plot").arg(file))?;
    }
    Ok(())
}
