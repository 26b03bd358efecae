//! Opening outputs, so that none harms an input or another output.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use super::place::Place;
use super::staged::Staged;
use super::{Content, Destination};
use crate::failure::Failure;

/// The files that a command reads or writes, by their real names.
pub struct Claims {
    files: Vec<PathBuf>,
}

impl Claims {
    pub fn new(inputs: Vec<PathBuf>) -> Self {
        let real = |input: PathBuf| {
            let input = if input == Path::new("-") { "/dev/stdin".into() } else { input };
            input.canonicalize().ok()
        };
        Self { files: inputs.into_iter().filter_map(real).collect() }
    }

    pub fn open_or_stdout(
        &mut self,
        path: Option<&Path>,
        content: Content,
    ) -> Result<Destination, Failure> {
        Ok(self.open_if_named(path, content)?.unwrap_or(Destination::Stdout))
    }

    pub fn open_if_named(
        &mut self,
        path: Option<&Path>,
        content: Content,
    ) -> Result<Option<Destination>, Failure> {
        let Some(path) = path else { return Ok(None) };
        content.check_name(path)?;

        match self.open(path) {
            Ok(destination) => Ok(Some(destination)),
            Err(error) => Err(Failure::input(format!("cannot write {}: {error}", path.display()))),
        }
    }

    fn open(&mut self, path: &Path) -> io::Result<Destination> {
        // This also finds an input behind a descriptor, as in `-o /dev/stdout >> model.toml`.
        if path != Path::new("-") && path.is_file() {
            self.check_free(&path.canonicalize().unwrap_or_default())?;
        }

        Ok(match Place::of(path)? {
            Place::Stdout => Destination::Stdout,
            Place::Stderr => Destination::Stderr,
            Place::Descriptor(path) => Destination::Stream(open_descriptor(&path)?),
            Place::Stream(path) => Destination::Stream(File::options().write(true).open(path)?),
            Place::File(path) => {
                self.check_free(&path)?;
                self.files.push(path.clone());

                // The error's own text may name a temporary file, which the user never chose.
                let staged = Staged::new(path).map_err(|error| io::Error::from(error.kind()))?;
                Destination::File(staged)
            }
        })
    }

    fn check_free(&self, file: &Path) -> io::Result<()> {
        if self.files.iter().any(|claimed| claimed == file) {
            return Err(io::Error::other(
                "it is an input, or another output, of this command; choose another name",
            ));
        }
        Ok(())
    }
}

/// Linux opens a descriptor's file afresh, at its start and in any mode. So the mode is checked
/// here, and the writing goes to the end.
fn open_descriptor(path: &Path) -> io::Result<File> {
    if path.symlink_metadata()?.permissions().readonly() {
        return Err(io::Error::other("it is open only for reading"));
    }
    File::options().append(true).open(path)
}
