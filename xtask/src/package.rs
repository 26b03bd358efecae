//! `cargo xtask package`: builds every crate's package, and uses them from outside the checkout.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::shell::{self, output};

const LIBRARIES: [&str; 6] =
    ["qt-dist", "qt-analytic", "qt-phph", "qt-des", "qt-trace", "qt-model"];
const VERSION: &str = env!("CARGO_PKG_VERSION");

pub fn run() -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let outside = scratch.path();
    // A fresh folder, so that no stale copy of a sibling is used. The builds below are the check.
    output(
        shell::cargo()
            .args([
                "package",
                "--workspace",
                "--exclude",
                "xtask",
                "--allow-dirty",
                "--no-verify",
                "--target-dir",
            ])
            .arg(outside.join("packed")),
    )?;
    let unpacked = |name: &str| outside.join(format!("{name}-{VERSION}"));
    for name in LIBRARIES.iter().chain(&["qt-cli"]) {
        output(
            Command::new("tar")
                .current_dir(outside)
                .arg("xzf")
                .arg(format!("packed/package/{name}-{VERSION}.crate")),
        )?;
    }
    // Unpacked packages stand in for the registry. Every build here shares its dependencies.
    let cargo = |folder: &Path, patched: bool| {
        let mut cargo = shell::cargo();
        cargo
            .current_dir(folder)
            .env("CARGO_TARGET_DIR", outside.join("target"))
            .env("CARGO_PROFILE_DEV_OPT_LEVEL", "0")
            .env("CARGO_PROFILE_DEV_DEBUG", "false");
        for name in LIBRARIES.iter().filter(|_| patched) {
            cargo.arg("--config").arg(format!("patch.crates-io.{name}.path={:?}", unpacked(name)));
        }
        cargo
    };
    output(
        cargo(outside, true)
            .args(["install", "--debug", "--root", "from-packages", "--path"])
            .arg(unpacked("qt-cli")),
    )?;
    main_job(&outside.join("from-packages"))?;
    println!("qt installs from its packages, and runs");
    for name in LIBRARIES {
        let (project, readme) = (
            outside.join(format!("uses-{name}")),
            fs::read_to_string(unpacked(name).join("README.md"))?,
        );
        let example = readme
            .split_once("```rust\n")
            .and_then(|rest| rest.1.split_once("```"))
            .with_context(|| format!("{name}'s README has no example"))?
            .0;
        fs::create_dir_all(project.join("src"))?;
        fs::write(
            project.join("Cargo.toml"),
            format!(
                "[package]\nname = \"example\"\nedition = \"2024\"\n[dependencies]\n{name} = \"{VERSION}\"\n[workspace]\n"
            ),
        )?;
        fs::write(
            project.join("src/main.rs"),
            format!(
                "fn main() -> Result<(), impl std::fmt::Debug> {{\n{}}}\n",
                example.replace("\n# ", "\n")
            ),
        )?;
        output(cargo(&project, true).arg("run"))?;
        println!("{name}'s README example runs with that crate alone");
    }
    output(cargo(outside, false).args([
        "install",
        "--debug",
        "--root",
        "from-git",
        "--git",
        &format!("file://{}", shell::root().display()),
        "qt-cli",
    ]))?;
    main_job(&outside.join("from-git"))?;
    println!("qt installs from the last commit by its git URL, and runs");
    Ok(())
}

fn main_job(root: &Path) -> Result<()> {
    let qt = |args: &[&str]| output(Command::new(root.join("bin/qt")).current_dir(root).args(args));
    fs::write(root.join("cloud.toml"), qt(&["example", "cloud"])?)?;
    let answer: serde_json::Value =
        serde_json::from_str(&qt(&["solve", "cloud.toml", "--format", "json"])?)?;
    // By the exact chain, the mean wait is 52.64 ms.
    ensure!(
        answer["metrics"]["wait"]["value"]
            .as_f64()
            .is_some_and(|wait| (wait / 0.05264 - 1.0).abs() < 1e-3),
        "the installed qt answered {answer}"
    );
    Ok(())
}
