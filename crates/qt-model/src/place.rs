//! Where a value was written.

use std::path::Path;
use std::sync::Arc;

/// The most of a line that a message shows.
const SHOWN_LETTERS: usize = 100;

/// The text of a model file.
#[derive(Debug)]
pub(crate) struct File {
    pub name: String,
    pub text: String,
}

#[derive(Debug, Clone, Default)]
pub(crate) enum Place {
    #[default]
    Nowhere,
    /// So many bytes into a model file.
    Line { file: Arc<File>, offset: usize },
    /// A flag, or another source that wins over the file.
    Flag(Arc<str>),
    /// A file as a whole.
    Path(Arc<Path>),
}

impl Place {
    pub fn flag(name: &str) -> Self {
        Self::Flag(name.into())
    }

    pub fn path(path: &Path) -> Self {
        Self::Path(path.into())
    }

    pub fn is_flag(&self) -> bool {
        matches!(self, Self::Flag(_))
    }

    /// Whether what was written here wins over what was written at `other`.
    pub fn overrules(&self, other: &Self) -> bool {
        self.is_flag() && !other.is_flag()
    }

    /// A message with its place before it, and the line in question below.
    pub fn frame(&self, message: &str) -> String {
        match self {
            Self::Nowhere => message.to_owned(),
            Self::Flag(flag) => format!("{flag}: {message}"),
            Self::Path(path) => format!("{}: {message}", path.display()),
            Self::Line { file, offset } => file.frame(*offset, message),
        }
    }
}

impl File {
    fn frame(&self, offset: usize, message: &str) -> String {
        let before = &self.text[..self.text.floor_char_boundary(offset)];
        let line_start = before.rfind('\n').map_or(0, |end| end + 1);
        let line = before.matches('\n').count() + 1;
        let column = before[line_start..].chars().count() + 1;

        let text = self.text[line_start..].lines().next().unwrap_or_default();
        let shown: String = text.chars().take(SHOWN_LETTERS).collect();

        format!("{}:{line}:{column}: {message}\n  {line} | {shown}", self.name)
    }
}
