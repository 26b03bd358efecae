//! What a log may say of a request beside its arrival and its duration.

/// The rest of one row of a log.
///
/// ```
/// use qt_trace::{Log, Options};
///
/// let text = "when,queued,talk,outcome\n09:00,12,180,AGENT\n09:01,45,,HANG\n";
/// let mut options = Options::default();
/// options.wait_column = Some("queued".into());
/// options.outcome_column = Some("outcome".into());
/// options.abandoned = vec!["HANG".into()];
///
/// let log = Log::read(text.as_bytes(), &options)?;
/// assert_eq!(log.details()[1].wait, Some(45.0));
/// assert!(log.details()[1].abandoned);
/// # Ok::<(), qt_trace::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Detail {
    /// Seconds from its arrival until it was served or gave up, where the log says.
    pub wait: Option<f64>,
    /// Whether it gave up before it was served.
    pub abandoned: bool,
    /// Who served it, numbered from 0 in the order of the file.
    pub server: Option<u32>,
    /// Its place among [`Log::classes`](crate::Log::classes); 0 in a log with none.
    pub class: u32,
    /// The servers that it held at once.
    pub width: u32,
}

impl Default for Detail {
    fn default() -> Self {
        Self { wait: None, abandoned: false, server: None, class: 0, width: 1 }
    }
}

/// Which of the details were read.
#[doc(hidden)]
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct DetailsRead {
    pub waits: bool,
    pub outcomes: bool,
    pub servers: bool,
    pub classes: bool,
    pub widths: bool,
    pub tokens: bool,
}
