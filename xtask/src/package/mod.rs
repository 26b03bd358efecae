//! `cargo xtask package`: builds every crate's package, and uses them from outside the checkout.
//!
//! Inside the workspace a crate can lean on files that its package leaves out. So the packages are
//! unpacked in a scratch folder, where they stand in for the registry.

mod contents;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use crate::shell::{self, output};

const COMMAND_PACKAGE: &str = "qt-cli";

/// The mean wait of `cloud.toml` in seconds, by the exact chain.
const CLOUD_WAIT: f64 = 0.05264;
/// The relative error that `qt solve` aims for by default.
const TOLERANCE: f64 = 1e-3;

/// What `cargo metadata` says of the workspace.
#[derive(Deserialize)]
struct Workspace {
    packages: Vec<Package>,
}

#[derive(Deserialize)]
struct Package {
    name: String,
    version: String,
    /// The registries that it may go to; None for any.
    publish: Option<Vec<String>>,
    targets: Vec<Target>,
}

#[derive(Deserialize)]
struct Target {
    kind: Vec<String>,
}

impl Package {
    fn is_published(&self) -> bool {
        self.publish.as_ref().is_none_or(|registries| !registries.is_empty())
    }

    fn is_library(&self) -> bool {
        self.targets
            .iter()
            .flat_map(|target| &target.kind)
            .any(|kind| kind == "lib" || kind == "rlib")
    }

    /// The name of its archive, and of the folder in that.
    fn stem(&self) -> String {
        format!("{}-{}", self.name, self.version)
    }
}

pub fn run() -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let registry = Registry::unpack(published_packages()?, scratch.path())?;

    registry.check_contents()?;
    println!("each package has its licence and its repository, and names no file outside itself");

    registry.install_from_packages()?;
    println!("qt installs from its packages, and runs");

    for library in registry.libraries() {
        registry.run_readme_example(library)?;
        println!("{}'s README example runs with that crate alone", library.name);
    }

    registry.install_from_git()?;
    println!("qt installs from the last commit by its git URL, and runs");
    Ok(())
}

fn published_packages() -> Result<Vec<Package>> {
    let metadata = output(shell::cargo().args(["metadata", "--no-deps", "--format-version", "1"]))?;
    let Workspace { mut packages } = serde_json::from_str(&metadata)?;

    packages.retain(Package::is_published);
    ensure!(packages.iter().any(Package::is_library), "the workspace publishes no library");
    Ok(packages)
}

/// The unpacked packages, in a folder outside the checkout.
struct Registry<'a> {
    packages: Vec<Package>,
    folder: &'a Path,
}

impl<'a> Registry<'a> {
    fn unpack(packages: Vec<Package>, folder: &'a Path) -> Result<Self> {
        // A fresh folder, so that no stale copy of a sibling is used. The later builds are the check.
        let packed = folder.join("packed");
        let mut cargo = shell::cargo();
        cargo.args(["package", "--allow-dirty", "--no-verify", "--target-dir"]).arg(&packed);
        for package in &packages {
            cargo.args(["--package", &package.name]);
        }
        output(&mut cargo)?;

        for package in &packages {
            let archive = packed.join(format!("package/{}.crate", package.stem()));
            output(Command::new("tar").current_dir(folder).arg("xzf").arg(archive))?;
        }
        Ok(Self { packages, folder })
    }

    fn libraries(&self) -> impl Iterator<Item = &Package> {
        self.packages.iter().filter(|package| package.is_library())
    }

    fn folder_of(&self, package: &Package) -> PathBuf {
        self.folder.join(package.stem())
    }

    fn check_contents(&self) -> Result<()> {
        let licence = shell::read(&shell::root().join("LICENSE"))?;

        let mut faults = Vec::new();
        for package in &self.packages {
            for fault in contents::faults(&self.folder_of(package), &licence)? {
                faults.push(format!("{}: {fault}", package.name));
            }
        }

        ensure!(
            faults.is_empty(),
            "the packages are not fit to publish:\n  {}",
            faults.join("\n  ")
        );
        Ok(())
    }

    /// A quick, unoptimised cargo. All its builds share their dependencies.
    fn cargo(&self) -> Command {
        let mut cargo = shell::cargo();
        cargo
            .current_dir(self.folder)
            .env("CARGO_TARGET_DIR", self.folder.join("target"))
            .env("CARGO_PROFILE_DEV_OPT_LEVEL", "0")
            .env("CARGO_PROFILE_DEV_DEBUG", "false");
        cargo
    }

    /// The same, which takes the libraries from their unpacked packages.
    fn patched_cargo(&self) -> Command {
        let mut cargo = self.cargo();
        for library in self.libraries() {
            let path = self.folder_of(library);
            cargo.arg("--config").arg(format!("patch.crates-io.{}.path={path:?}", library.name));
        }
        cargo
    }

    fn install_from_packages(&self) -> Result<()> {
        let command = self.packages.iter().find(|package| package.name == COMMAND_PACKAGE);
        let command = command.with_context(|| format!("{COMMAND_PACKAGE} is not published"))?;
        let root = self.folder.join("from-packages");

        let mut cargo = self.patched_cargo();
        cargo.args(["install", "--debug", "--root"]).arg(&root);
        output(cargo.arg("--path").arg(self.folder_of(command)))?;

        check_installed(&root)
    }

    fn install_from_git(&self) -> Result<()> {
        let url = format!("file://{}", shell::root().display());
        let root = self.folder.join("from-git");

        let mut cargo = self.cargo();
        cargo.args(["install", "--debug", "--root"]).arg(&root);
        output(cargo.args(["--git", &url, COMMAND_PACKAGE]))?;

        check_installed(&root)
    }

    /// Runs the first example of a library's README, in a project that depends on nothing else.
    fn run_readme_example(&self, library: &Package) -> Result<()> {
        let Package { name, version, .. } = library;
        let readme = shell::read(&self.folder_of(library).join("README.md"))?;
        let example =
            first_example(&readme).with_context(|| format!("{name}'s README has no example"))?;

        let manifest = format!(
            "[package]\nname = \"example\"\nedition = \"2024\"\n\
             [dependencies]\n{name} = \"{version}\"\n\
             [workspace]\n"
        );
        let program = format!("fn main() -> Result<(), impl std::fmt::Debug> {{\n{example}}}\n");

        let project = self.folder.join(format!("uses-{name}"));
        fs::create_dir_all(project.join("src"))?;
        fs::write(project.join("Cargo.toml"), manifest)?;
        fs::write(project.join("src/main.rs"), program)?;

        output(self.patched_cargo().current_dir(project).arg("run"))?;
        Ok(())
    }
}

/// The first block of Rust, with the lines that rustdoc hides.
fn first_example(readme: &str) -> Option<String> {
    let (_, rest) = readme.split_once("```rust\n")?;
    let (example, _) = rest.split_once("```")?;
    Some(example.replace("\n# ", "\n"))
}

/// Has the `qt` installed under `root` solve its own example.
fn check_installed(root: &Path) -> Result<()> {
    let qt = |args: &[&str]| output(Command::new(root.join("bin/qt")).current_dir(root).args(args));

    fs::write(root.join("cloud.toml"), qt(&["example", "cloud"])?)?;
    let answer = qt(&["solve", "cloud.toml", "--format", "json"])?;
    let answer: serde_json::Value = serde_json::from_str(&answer)?;

    let wait = answer["metrics"]["wait"]["value"].as_f64();
    let is_right = wait.is_some_and(|wait| (wait / CLOUD_WAIT - 1.0).abs() < TOLERANCE);
    ensure!(is_right, "the installed qt answered {answer}");
    Ok(())
}
