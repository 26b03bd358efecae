//! The figures that can be asked for, by name.

pub(crate) mod table;

use std::fmt;
use std::str::FromStr;

use qt_des::Statistic;
use qt_des::fleet::FleetStatistic::{TpotQuantile, TtftQuantile};

use self::table::{Definition, Dimension, Form, METRICS, Trend};
use crate::error::Error;
use crate::error::notation::NotationProblem;
use crate::units::read::Measure;
use crate::units::text::{MOST_DIGITS, rounded, time_text};
use crate::vocabulary::names::Suggestion;

/// The highest percentile, as a share: one customer in a billion lies beyond it.
pub(crate) const HIGHEST_SHARE: f64 = 0.999_999_999;

/// A figure of a queue, under the name that it was asked for by.
///
/// ```
/// let metric: qt_model::Metric = "service_level(20s)".parse()?;
///
/// assert_eq!(metric.meaning(), "arrivals who start within 20 s");
/// # Ok::<(), qt_model::Error>(())
/// ```
#[derive(Clone)]
pub struct Metric {
    name: String,
    definition: &'static Definition,
    argument: Argument,
    pub(crate) statistic: Statistic,
}

/// The number in a metric's name.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Argument {
    None,
    Share(f64),
    Time(Measure),
    Level(usize),
}

impl Metric {
    /// The ten metrics that every method gives.
    pub(crate) fn usual() -> Vec<Self> {
        let usual = METRICS.iter().filter(|definition| matches!(definition.form, Form::Usual(_)));
        usual.filter_map(|definition| Self::new(definition, Argument::None)).collect()
    }

    /// The metrics of these statistics, under their standard names.
    pub(crate) fn of(statistics: impl IntoIterator<Item = Statistic>) -> Vec<Self> {
        let metric = |statistic| {
            let argument = Argument::of(statistic);
            let mut all = METRICS.iter().filter_map(|definition| Self::new(definition, argument));
            all.find(|metric| metric.statistic == statistic)
        };
        statistics.into_iter().filter_map(metric).collect()
    }

    /// None if the definition takes another kind of argument.
    fn new(definition: &'static Definition, argument: Argument) -> Option<Self> {
        let statistic = match (definition.form, argument) {
            (Form::Usual(statistic) | Form::Plain(statistic), Argument::None) => statistic,
            (Form::Percentile(statistic), Argument::Share(share)) => statistic(share),
            (Form::AtTime(statistic), Argument::Time(time)) => statistic(time.value),
            (Form::AtLevel(statistic), Argument::Level(level)) => statistic(level),
            _ => return None,
        };

        let name = definition.name_with(&argument.to_string());
        Some(Self { name, definition, argument, statistic })
    }

    /// The name, as it was typed.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What it measures, in a few words.
    pub fn meaning(&self) -> String {
        let argument = match self.time() {
            Some(time) => time_text(time.value, time.has_unit),
            None => self.argument.to_string(),
        };
        self.definition.meaning_with(&argument)
    }

    /// What kind of quantity it is.
    pub fn dimension(&self) -> Dimension {
        self.definition.dimension
    }

    /// Whether it is the mean wait under the name that call centres keep for answered calls.
    pub(crate) fn is_speed_of_answer(&self) -> bool {
        self.definition.name == "asa"
    }

    /// Whether only a fleet, or a queue with clients, has it.
    pub(crate) fn is_of_fleets(&self) -> bool {
        matches!(self.statistic, Statistic::Fleet(_))
    }

    pub(crate) fn trend(&self) -> Trend {
        self.definition.trend
    }

    /// The time in its name, if it has one.
    pub(crate) fn time(&self) -> Option<Measure> {
        if let Argument::Time(time) = self.argument { Some(time) } else { None }
    }
}

impl Argument {
    fn of(statistic: Statistic) -> Self {
        use Statistic::*;

        match statistic {
            WaitQuantile(share) | ResponseQuantile(share) => Self::Share(share),
            Fleet(TtftQuantile(share) | TpotQuantile(share)) => Self::Share(share),
            WaitOver(time) | ServiceLevel(time) => Self::Time(Measure::plain(time)),
            AtLeast(level) | Exactly(level) => Self::Level(level),
            _ => Self::None,
        }
    }

    /// The argument in `name`; None if the name is another metric's.
    fn read(name: &str, definition: &Definition) -> Option<Result<Self, NotationProblem>> {
        let function = definition.name;
        let rest = name.strip_prefix(function)?;
        let in_brackets = || rest.strip_prefix('(')?.strip_suffix(')');

        Some(match definition.form {
            Form::Usual(_) | Form::Plain(_) => rest.is_empty().then_some(Ok(Self::None))?,
            Form::Percentile(_) => match rest.parse::<f64>().ok()? / 100.0 {
                share if share > 0.0 && share <= HIGHEST_SHARE => Ok(Self::Share(share)),
                _ => Err(NotationProblem::BadPercentile { name: name.into() }),
            },
            Form::AtTime(_) => match Measure::time(in_brackets()?) {
                Some(time) if time.value >= 0.0 => Ok(Self::Time(time)),
                _ => Err(NotationProblem::BadTime { name: name.into(), function }),
            },
            Form::AtLevel(_) => match in_brackets()?.trim().parse::<u32>() {
                Ok(level) => Ok(Self::Level(level as usize)),
                Err(_) => Err(NotationProblem::BadLevel { name: name.into(), function }),
            },
        })
    }
}

impl fmt::Display for Argument {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::None => Ok(()),
            Self::Share(share) => formatter.write_str(&rounded(100.0 * share, MOST_DIGITS)),
            Self::Time(time) => write!(formatter, "{}", time.value),
            Self::Level(level) => write!(formatter, "{level}"),
        }
    }
}

impl FromStr for Metric {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let name = text.trim();

        for definition in METRICS {
            if let Some(argument) = Argument::read(name, definition)
                && let Some(metric) = Self::new(definition, argument.map_err(Error::new)?)
            {
                return Ok(Self { name: name.to_owned(), ..metric });
            }
        }

        let listed = |definition: &Definition| definition.name_with(definition.placeholder());
        let known: Vec<String> = METRICS.iter().map(listed).collect();
        let suggestion = Suggestion::new(name, known.iter().map(String::as_str));

        Err(Error::new(NotationProblem::UnknownMetric { name: name.into(), suggestion }))
    }
}

impl PartialEq for Metric {
    fn eq(&self, other: &Self) -> bool {
        self.statistic == other.statistic && self.name == other.name
    }
}

impl fmt::Debug for Metric {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Metric").field(&self.name).finish()
    }
}

impl fmt::Display for Metric {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.name)
    }
}
