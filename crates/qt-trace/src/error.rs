//! Why a file could not be read.

/// A file that cannot be read as it was asked. The message names the fix.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The bytes could not be read.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// The contents and the options do not make a log.
    #[error("{0}")]
    Invalid(String),
}

/// A cell for a message: quoted, escaped and short.
pub(crate) fn quote(cell: &[u8]) -> String {
    let text = String::from_utf8_lossy(&cell[..cell.len().min(200)]);
    let short: String = text.chars().take(40).collect();
    format!("{short:?}{}", if short.len() < text.len() { "…" } else { "" })
}

/// The rows that could not be used, by reason.
#[derive(Debug, Clone, Default)]
pub(crate) struct Rejects(Vec<(&'static str, usize, u64, String)>);

impl Rejects {
    #[cold]
    pub fn add(&mut self, reason: &'static str, line: u64, cell: &[u8]) {
        match self.0.iter_mut().find(|entry| entry.0 == reason) {
            Some(entry) => entry.1 += 1,
            None => self.0.push((reason, 1, line, quote(cell))),
        }
    }

    pub fn count(&self) -> usize {
        self.0.iter().map(|entry| entry.1).sum()
    }

    pub fn messages(&self) -> Vec<String> {
        let message = |(reason, count, line, cell): &(&str, usize, u64, String)| match count {
            1 => format!("1 row was skipped, at line {line}: {reason} ({cell})"),
            _ => format!("{count} rows were skipped, the first at line {line}: {reason} ({cell})"),
        };
        self.0.iter().map(message).collect()
    }
}
