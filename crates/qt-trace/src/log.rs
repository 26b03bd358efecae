//! A log that has been read.

use std::io::Read;

use crate::calendar::Calendar;
use crate::requests::{self, File};
use crate::{Detail, DetailsRead, Error, LogFormat, Options, Rows, Usage};

/// One row of a log.
///
/// ```
/// let log = qt_trace::Log::from_slices(&[100.0, 102.0], &[1.5, 0.25])?;
/// let second = log.requests()[1];
/// assert_eq!(second.arrival, 2.0);
/// assert_eq!(second.duration, 0.25);
/// # Ok::<(), qt_trace::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Request {
    /// Seconds after the first arrival; 0 in a log with no times.
    pub arrival: f64,
    /// Seconds of service; 0 in a log with no durations.
    pub duration: f64,
}

/// Requests in order of arrival. Those with equal times keep the order of the file.
///
/// ```
/// use qt_trace::{Log, Options};
///
/// let text = "when,took_ms\n09:00:00,1500\n09:00:30,-1\n09:01:00,250\n";
/// let log = Log::read(text.as_bytes(), &Options::default())?;
/// assert_eq!(log.clock(), Some(9.0 * 3600.0));
/// assert_eq!(log.span(), 60.0);
/// assert_eq!(log.durations().sum::<f64>(), 1.75);
///
/// assert_eq!(log.skipped(), 1);
/// assert!(log.warnings()[0].contains("line 3: the duration is negative"));
/// # Ok::<(), qt_trace::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Log {
    pub(crate) rows: Rows,
    pub(crate) format: LogFormat,
    pub(crate) has_arrivals: bool,
    pub(crate) has_durations: bool,
    pub(crate) has_unread_times: bool,
    pub(crate) details_read: DetailsRead,
    pub(crate) classes: Vec<String>,
    pub(crate) stamped_at_end: bool,
    pub(crate) clock: Option<f64>,
    pub(crate) tick: Option<f64>,
    pub(crate) calendar: Option<Calendar>,
    pub(crate) skipped: usize,
    pub(crate) unmatched_share: f64,
    pub(crate) notes: Vec<String>,
    pub(crate) warnings: Vec<String>,
}

impl Log {
    /// Reads a whole log. Its format is told from its first bytes.
    pub fn read(bytes: impl Read, options: &Options) -> Result<Self, Error> {
        Self::read_all([("", bytes)], options)
    }

    /// Reads the rotated files of one log, in any order. Each comes with its name, for messages.
    ///
    /// ```
    /// use qt_trace::{Log, Options};
    ///
    /// let today = "when,took\n2024-05-02 00:00:10,1\n".as_bytes();
    /// let yesterday = "when,took\n2024-05-01 23:59:50,2\n".as_bytes();
    ///
    /// let log = Log::read_all([("log", today), ("log.1", yesterday)], &Options::default())?;
    /// assert_eq!(log.durations().collect::<Vec<_>>(), [2.0, 1.0]);
    /// assert_eq!(log.span(), 20.0);
    /// # Ok::<(), qt_trace::Error>(())
    /// ```
    pub fn read_all(
        files: impl IntoIterator<Item = (impl Into<String>, impl Read)>,
        options: &Options,
    ) -> Result<Self, Error> {
        let files = files.into_iter();
        let files = files.map(|(name, bytes)| File { name: name.into(), source: Box::new(bytes) });

        requests::read(files.collect(), options)
    }

    /// A log from arrival times and durations, in seconds.
    ///
    /// Either slice may be empty, for a log of only the other. Otherwise they have the same length.
    /// The arrivals may be in any order and from any origin: they are sorted, and counted from the
    /// first. A value that is not finite, a negative duration, and a duration or a span of 10¹⁵
    /// seconds or more are errors that name the index and the value.
    ///
    /// ```
    /// let log = qt_trace::Log::from_slices(&[107.0, 100.0, 102.0], &[0.5, 1.5, 0.25])?;
    /// assert_eq!(log.gaps().collect::<Vec<_>>(), [2.0, 5.0]);
    /// assert_eq!(log.durations().collect::<Vec<_>>(), [1.5, 0.25, 0.5]);
    /// # Ok::<(), qt_trace::Error>(())
    /// ```
    pub fn from_slices(arrivals: &[f64], durations: &[f64]) -> Result<Self, Error> {
        requests::from_slices(arrivals, durations)
    }

    /// Every request that was kept.
    pub fn requests(&self) -> &[Request] {
        &self.rows.requests
    }

    /// The details of each request; none if no column of them was read.
    pub fn details(&self) -> &[Detail] {
        &self.rows.details
    }

    /// The values of the class column, in the order in which the file has them.
    pub fn classes(&self) -> &[String] {
        &self.classes
    }

    /// The format that it was read as.
    pub fn format(&self) -> LogFormat {
        self.format
    }

    /// Whether the log says when requests arrived.
    pub fn has_arrivals(&self) -> bool {
        self.has_arrivals
    }

    /// Whether the log seems to have times, though only its durations were asked for.
    pub fn has_unread_times(&self) -> bool {
        self.has_unread_times
    }

    /// Whether the log says how long requests took.
    pub fn has_durations(&self) -> bool {
        self.has_durations
    }

    /// The seconds between one arrival and the next.
    pub fn gaps(&self) -> impl Iterator<Item = f64> + Clone {
        self.rows.requests.windows(2).map(|pair| pair[1].arrival - pair[0].arrival)
    }

    /// The seconds that each request took.
    pub fn durations(&self) -> impl Iterator<Item = f64> + Clone {
        self.rows.requests.iter().map(|request| request.duration)
    }

    /// The seconds from the first arrival to the last.
    pub fn span(&self) -> f64 {
        self.rows.requests.last().map_or(0.0, |request| request.arrival)
    }

    /// The first arrival on the log's own clock, in seconds from a midnight: that which began 1970,
    /// if the log has dates. None where times are plain numbers.
    pub fn clock(&self) -> Option<f64> {
        self.clock
    }

    /// How many rows could not be used.
    pub fn skipped(&self) -> usize {
        self.skipped
    }

    /// What was found or decided while reading: columns, units, rows filtered out.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The rows that could not be used, and guesses that may be wrong.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

/// For qt-model, which makes a log ready for a queue.
#[doc(hidden)]
impl Log {
    pub fn details_read(&self) -> DetailsRead {
        self.details_read
    }

    /// The tokens of each request; none if the log was not read for them.
    pub fn usages(&self) -> &[Usage] {
        &self.rows.usages
    }

    /// The seconds that the stamps are rounded to, if requests share them for that reason.
    pub fn coarse_tick(&self) -> Option<f64> {
        self.tick
    }

    /// The share of all the rows that failed a condition.
    pub fn unmatched_share(&self) -> f64 {
        self.unmatched_share
    }

    /// Whether the stamps were those of completion.
    pub fn was_stamped_at_end(&self) -> bool {
        self.stamped_at_end
    }

    /// Lets the rows be changed, and then puts them in order and counts them from the first again.
    pub fn edit<T>(&mut self, change: impl FnOnce(&mut Rows) -> T) -> T {
        let result = change(&mut self.rows);

        self.rows.sort();
        let first_arrival = self.rows.count_from_first();
        self.clock = self.clock.map(|clock| clock + first_arrival);
        result
    }

    /// The rows of a language model's log that have a latency, as a plain log with that duration.
    pub fn of_latencies(&self) -> Self {
        let timed = |(request, usage): (&Request, &Usage)| {
            Some(Request { duration: usage.latency?, ..*request })
        };
        let requests = self.requests().iter().zip(self.usages()).filter_map(timed).collect();

        let mut plain =
            Self { has_durations: true, details_read: DetailsRead::default(), ..self.clone() };
        plain.edit(|rows| *rows = Rows { requests, ..Rows::default() });
        plain
    }

    /// Whether some days or hours within the log were left out.
    pub fn has_closed_hours(&self) -> bool {
        /// The seconds that rounding may lose.
        const ROUNDING: f64 = 1e-3;

        let Some((calendar, clock)) = self.calendar.zip(self.clock) else { return false };
        calendar.kept_between(clock, clock + self.span()) < self.span() - ROUNDING
    }

    /// Cuts out the days and hours that were left out, so that the kept ones follow each other.
    /// The log is then on no clock.
    pub fn cut_out_closed_hours(&mut self) {
        let Some((calendar, clock)) = self.calendar.take().zip(self.clock) else { return };

        self.edit(|rows| {
            for request in &mut rows.requests {
                request.arrival = calendar.kept_between(clock, clock + request.arrival);
            }
        });
        self.clock = None;
    }
}
