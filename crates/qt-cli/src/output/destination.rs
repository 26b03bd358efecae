//! An open output.

use std::fs::File;
use std::io::{self, Write};

use super::staged::Staged;
use crate::failure::Failure;

pub enum Destination {
    Stdout,
    Stderr,
    /// For the text of a result that goes into a workbook instead.
    Nowhere,
    /// A device, a pipe or a descriptor, which gets the text as it comes.
    Stream(File),
    /// A file, which appears whole, by [`Destination::finish`], or not at all.
    File(Staged),
}

/// Whether anyone still reads an output. A reader such as `head` leaves once it has enough, which
/// is no error.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Audience {
    Reading,
    Gone,
}

impl Destination {
    /// Writes all that there is to write.
    pub fn deliver(mut self, text: &str) -> Result<(), Failure> {
        self.write(text.as_bytes())?;
        self.finish()
    }

    /// Writes a workbook, if it could be made.
    pub fn deliver_workbook(mut self, workbook: io::Result<Vec<u8>>) -> Result<(), Failure> {
        self.write(&workbook.map_err(|error| unwritable(&error))?)?;
        self.finish()
    }

    /// Writes a part, and holds none of it back.
    pub fn write(&mut self, bytes: &[u8]) -> Result<Audience, Failure> {
        let written = match self {
            Self::Stdout => io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()),
            Self::Stderr => io::stderr().write_all(bytes),
            Self::Nowhere => Ok(()),
            Self::Stream(file) => file.write_all(bytes),
            Self::File(staged) => staged.write_all(bytes),
        };

        match written {
            Ok(()) => Ok(Audience::Reading),
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(Audience::Gone),
            Err(error) => Err(unwritable(&error)),
        }
    }

    /// Puts a file in its place.
    pub fn finish(self) -> Result<(), Failure> {
        match self {
            Self::File(staged) => staged.publish().map_err(|error| unwritable(&error)),
            _ => Ok(()),
        }
    }
}

fn unwritable(error: &io::Error) -> Failure {
    Failure::input(format!("cannot write the output: {error}"))
}
