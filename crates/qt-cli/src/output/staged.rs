//! A file that appears whole or not at all.
//!
//! While it is written it has no name, so the system removes it however the program ends, and no
//! signal needs a handler. When it is complete it gets a passing name beside its target, and is at
//! once renamed over that.

use std::fs::File;
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

pub struct Staged {
    nameless: File,
    target: PathBuf,
}

impl Staged {
    pub fn new(target: PathBuf) -> io::Result<Self> {
        Ok(Self { nameless: tempfile::tempfile_in(folder_of(&target))?, target })
    }

    pub fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.nameless.write_all(bytes)
    }

    /// Puts it in the target's place, with the permissions of the file that was there.
    pub fn publish(self) -> io::Result<()> {
        let folder = folder_of(&self.target);
        let names = tempfile::Builder::new();
        let named = names
            .make_in(folder, |name| link(&self.nameless, name))
            .or_else(|_| self.copy_in(folder))?;

        if let Ok(old) = self.target.metadata() {
            std::fs::set_permissions(named.path(), old.permissions())?;
        }
        named.persist(&self.target).map_err(|error| error.error)
    }

    /// For systems that cannot give a nameless file a name.
    fn copy_in(&self, folder: &Path) -> io::Result<tempfile::NamedTempFile<()>> {
        let copy = tempfile::Builder::new().make_in(folder, |name| File::create_new(name))?;
        let (mut file, name) = copy.into_parts();

        let mut nameless = &self.nameless;
        nameless.rewind()?;
        io::copy(&mut nameless, &mut file)?;
        Ok(tempfile::NamedTempFile::from_parts((), name))
    }
}

fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(Path::new("."))
}

#[cfg(target_os = "linux")]
fn link(file: &File, name: &Path) -> io::Result<()> {
    use rustix::fs::{AtFlags, CWD, linkat};
    use std::os::fd::AsRawFd;

    let descriptor = format!("/proc/self/fd/{}", file.as_raw_fd());
    Ok(linkat(CWD, descriptor, CWD, name, AtFlags::SYMLINK_FOLLOW)?)
}

#[cfg(not(target_os = "linux"))]
fn link(_file: &File, _name: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_copy_has_all_that_was_written() {
        let folder = tempfile::tempdir().unwrap();
        let mut staged = Staged::new(folder.path().join("out.txt")).unwrap();
        staged.write_all(b"whole").unwrap();

        let copy = staged.copy_in(folder.path()).unwrap();
        assert_eq!(std::fs::read(copy.path()).unwrap(), b"whole");
    }
}
