//! What an unpacked package must hold, and must not need.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::shell;

/// What is wrong with the package in this folder. It must carry this `licence`.
pub fn faults(package: &Path, licence: &str) -> Result<Vec<String>> {
    let mut faults = Vec::new();

    if !fs::read_to_string(package.join("LICENSE")).is_ok_and(|own| own == licence) {
        faults
            .push("its LICENSE is missing, or is not the workspace's; link to that one".to_owned());
    }

    let manifest: toml::Value = toml::from_str(&shell::read(&package.join("Cargo.toml"))?)?;
    if manifest.get("package").and_then(|table| table.get("repository")).is_none() {
        faults.push("it names no repository; add `repository.workspace = true`".to_owned());
    }

    for path in sources(package)? {
        let file = path.strip_prefix(package)?;
        let depth = file.components().count() - 1;
        for (line, number) in shell::read(&path)?.lines().zip(1..) {
            if reaches_outside(line, depth) {
                faults
                    .push(format!("{}:{number} names a path outside the package", file.display()));
            }
        }
    }
    Ok(faults)
}

/// The Rust files under a folder.
fn sources(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();

    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            files.extend(sources(&path)?);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            files.push(path);
        }
    }

    files.sort();
    Ok(files)
}

/// Whether a line of a file, `depth` folders down in its package, has a path that climbs out of it.
fn reaches_outside(line: &str, depth: usize) -> bool {
    let names_top = line.contains("CARGO_MANIFEST_DIR");
    if names_top && line.contains(".parent()") {
        return true;
    }

    // The compiler starts from the file, and a running test from the top of its package.
    let is_compiled_in = ["include_str!", "include_bytes!", "include!", "#[path"]
        .iter()
        .any(|word| line.contains(word));
    let start = if is_compiled_in && !names_top { depth } else { 0 };

    let mut strings = line.split('"').skip(1).step_by(2);
    strings.any(|path| climbs_out(path, start))
}

fn climbs_out(path: &str, mut depth: usize) -> bool {
    for part in path.split('/') {
        match part {
            ".." if depth == 0 => return true,
            ".." => depth -= 1,
            "" | "." => (),
            // A gap in a format string, such as `{}`, may be the package's own folder.
            _ if part.starts_with('{') => (),
            _ => depth += 1,
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_paths_that_leave_the_package_are_found() {
        let inside = [
            r#"#![doc = include_str!("../README.md")]"#,
            r#"read("tests/models/../cloud.toml")"#,
            r#"for i in 0..3 { parse("1..2", "230/s") }"#,
        ];
        let outside = [
            r#"include_str!("../../README.md")"#,
            r#"read("../cloud.toml")"#,
            r#"read(format!("{}/../cloud.toml", env!("CARGO_MANIFEST_DIR")))"#,
            r#"include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/../cloud.toml"))"#,
            r#"Path::new(env!("CARGO_MANIFEST_DIR")).parent()"#,
        ];

        for line in inside {
            assert!(!reaches_outside(line, 1), "{line}");
        }
        for line in outside {
            assert!(reaches_outside(line, 1), "{line}");
        }
    }

    #[test]
    fn each_fault_is_named_until_it_is_mended() {
        let scratch = tempfile::tempdir().unwrap();
        let package = scratch.path();
        let write = |file: &str, text: &str| fs::write(package.join(file), text).unwrap();

        fs::create_dir(package.join("tests")).unwrap();
        write("Cargo.toml", "[package]\n");
        // What a checkout without symbolic links has.
        write("LICENSE", "../../LICENSE");
        write("tests/answers.rs", "\nread(\"../configs\");\n");

        let found = faults(package, "MIT").unwrap();
        assert_eq!(found.len(), 3, "{found:?}");
        assert!(found[2].starts_with("tests/answers.rs:2 "));

        write("Cargo.toml", "[package]\nrepository = \"https://qt.example\"\n");
        write("LICENSE", "MIT");
        write("tests/answers.rs", "read(\"tests/configs\");\n");
        assert_eq!(faults(package, "MIT").unwrap(), Vec::<String>::new());
    }
}
