//! What a path leads to.
//!
//! Only an ordinary file may be replaced by a new one. `/dev/stdout` can lead to an ordinary file
//! too, but it means "where the shell pointed me", which after `>>` is that file's end. So links
//! are followed one at a time, to see whether the way passes through one of this process's
//! descriptors.

use std::io;
use std::path::{Path, PathBuf};

/// The most links in a row, as on Linux. More are a circle.
const MOST_LINKS: usize = 40;

#[derive(Debug)]
pub enum Place {
    Stdout,
    Stderr,
    /// Another open descriptor, such as `/dev/fd/3`.
    Descriptor(PathBuf),
    /// A device or a pipe.
    Stream(PathBuf),
    /// An ordinary file, which need not exist yet, by its real name.
    File(PathBuf),
}

impl Place {
    pub fn of(path: &Path) -> io::Result<Self> {
        if path == Path::new("-") {
            return Ok(Self::Stdout);
        }

        // `Path` would read `results/` as a file's name. Opening it gives the right error.
        if path.to_string_lossy().ends_with(std::path::is_separator) {
            return Ok(Self::Stream(path.to_owned()));
        }

        let mut path = path.to_owned();
        for _ in 0..MOST_LINKS {
            // A path such as `..` has no name. Opening it gives the right error.
            let Some(name) = path.file_name() else { return Ok(Self::Stream(path)) };
            let folder = real_folder(&path)?;
            let real = folder.join(name);

            if lists_descriptors(&folder) {
                return Ok(match name.to_str() {
                    Some("1") => Self::Stdout,
                    Some("2") => Self::Stderr,
                    _ => Self::Descriptor(real),
                });
            }

            match real.read_link() {
                Ok(target) => path = folder.join(target),
                Err(_) if real.metadata().is_ok_and(|facts| !facts.is_file()) => {
                    return Ok(Self::Stream(path));
                }
                Err(_) => return Ok(Self::File(real)),
            }
        }
        Err(io::Error::other("its links go round in a circle"))
    }
}

fn real_folder(path: &Path) -> io::Result<PathBuf> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let real = folder.unwrap_or(Path::new(".")).canonicalize();
    real.map_err(|_| io::Error::other("its folder does not exist"))
}

/// Whether a folder's entries are this process's open descriptors.
fn lists_descriptors(folder: &Path) -> bool {
    let own = ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"];
    own.iter().any(|name| Path::new(name).canonicalize().is_ok_and(|real| real == folder))
}
