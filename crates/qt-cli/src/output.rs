//! Standard output, standard error and files.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::failure::Failure;

/// Text with the characters that could steer a terminal spelled out.
pub fn safe(text: &str) -> String {
    let steers = |c: char| {
        c.is_control()
            || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{2028}' | '\u{2029}')
    };
    text.chars()
        .map(|c| if steers(c) { c.escape_default().to_string() } else { c.to_string() })
        .collect()
}

/// Prints a message on standard error. Later lines are indented, so that none passes for a message.
pub fn tell(label: &str, message: &str) {
    let lines: Vec<String> = message.lines().map(|line| safe(line.trim_start())).collect();
    // Nothing can be done about a standard error that is closed.
    let _ = writeln!(io::stderr(), "{label}: {}", lines.join("\n  "));
}

/// The warnings of a sweep, each once, with the first point that it came from.
pub fn by_point<'a>(warnings: impl Iterator<Item = (String, &'a String)>) -> Vec<String> {
    let (mut seen, mut unshown) = (Vec::<(&String, String, usize)>::new(), 0);
    for (point, warning) in warnings {
        match seen.iter().position(|entry| entry.0 == warning) {
            Some(at) => seen[at].2 += 1,
            None if seen.len() < 20 => seen.push((warning, point, 0)),
            None => unshown += 1,
        }
    }
    let line = |(warning, point, others): (&String, String, usize)| {
        format!(
            "at {point}{}: {warning}",
            if others > 0 { format!(" and {others} more") } else { String::new() }
        )
    };
    seen.into_iter()
        .map(line)
        .chain(
            (unshown > 0)
                .then(|| format!("{unshown} more warnings are in the output of --format json")),
        )
        .collect()
}

/// Where output goes. A file appears whole, by [`Destination::finish`], or not at all.
pub enum Destination {
    Standard,
    /// A device or a pipe, which cannot be replaced.
    Stream(File),
    File(NamedTempFile, PathBuf),
}

/// The path with its links followed, whether or not the file exists yet.
fn resolved(path: &Path) -> Option<PathBuf> {
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    path.canonicalize().ok().or_else(|| Some(folder.canonicalize().ok()?.join(path.file_name()?)))
}

impl Destination {
    /// Refuses a path that is `taken` by an input or another output, and then takes it.
    pub fn new(path: Option<&Path>, taken: &mut Vec<PathBuf>) -> Result<Self, Failure> {
        let Some(path) = path.filter(|path| *path != Path::new("-")) else {
            return Ok(Self::Standard);
        };
        let refuse =
            |problem: String| Failure::input(format!("cannot write {}: {problem}", path.display()));
        if path.metadata().is_ok_and(|facts| !facts.is_file()) {
            return File::options()
                .write(true)
                .open(path)
                .map(Self::Stream)
                .map_err(|error| refuse(error.to_string()));
        }
        let target = resolved(path).ok_or_else(|| refuse("its folder does not exist".into()))?;
        let real = |other: &PathBuf| {
            resolved(if other == Path::new("-") { Path::new("/dev/stdin") } else { other })
        };
        if taken.iter().any(|other| real(other).as_ref() == Some(&target)) {
            return Err(refuse(
                "it is an input, or another output, of this command; choose another name".into(),
            ));
        }
        taken.push(target.clone());
        let create = |path: &Path| File::create_new(path);
        let file = tempfile::Builder::new()
            .make_in(target.parent().unwrap_or(Path::new(".")), create)
            .map_err(|error| refuse(error.kind().to_string()))?;
        Ok(Self::File(file, target))
    }

    pub fn write(mut self, text: &str) -> Result<(), Failure> {
        let result = self.write_all(text.as_bytes());
        self.finish(result)
    }

    /// Puts the file in place if `written` is a success. A closed pipe counts as one.
    pub fn finish(mut self, written: io::Result<()>) -> Result<(), Failure> {
        let result = written.and_then(|()| self.flush()).and_then(|()| match self {
            Self::File(file, target) => {
                if let Ok(old) = target.metadata() {
                    file.as_file().set_permissions(old.permissions())?;
                }
                file.persist(target).map(drop).map_err(|error| error.error)
            }
            _ => Ok(()),
        });
        match result {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(Failure::input(format!("cannot write the output: {error}")))
            }
            _ => Ok(()),
        }
    }
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Standard => io::stdout().write(bytes),
            Self::Stream(file) => file.write(bytes),
            Self::File(file, _) => file.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        if matches!(self, Self::Standard) { io::stdout().flush() } else { Ok(()) }
    }
}
