//! What an answer says of a planner's words, and of the shifts that cover a schedule.

use std::fmt;

use derive_more::Display;

use crate::units::text::{DAY, MOST_DIGITS, counted, grouped, percent, rounded, time_text};

/// The digits of a share or a cv that the user typed.
const DIGITS: usize = 4;

#[derive(Debug, Clone, Display)]
pub(crate) enum ShiftNote {
    #[display(
        "asa is the mean wait of all calls, and one that is abandoned counts with the time that it \
         waited; a switch's ASA counts only answered calls, so the two differ when many give up"
    )]
    SpeedOfAnswer,

    #[display("the shifts play no part here; qt size covers the schedule with them")]
    OnlyForSizing,

    #[display("the intervals have no times of day, so the shifts take the first to start at 00:00")]
    FromMidnight,

    #[display(
        "the schedule is taken to repeat every {}, so a shift that runs past its end covers its start",
        period_text(*period)
    )]
    WrapsRound { period: f64 },

    #[display("the first hours fall to shifts of the evening before, which count in full")]
    EveningBefore,
}

#[derive(Debug, Clone, Display)]
pub(crate) enum ShiftWarning {
    #[display(
        "this model's times have no unit, so the target's {time} means seconds only if they are in \
         seconds; give units, as in --calls 100/30min --aht 3min"
    )]
    TakenForSeconds { time: String },

    #[display("the shifts play no part: they cover the schedule of qt size --forecast or --window")]
    NothingToCover,

    #[display(
        "with these shifts the log misses {target} at {first}{}{}",
        and_in(*others),
        if *is_ahead { "; the plan ahead aims at a day as a whole" } else { "" }
    )]
    MissedInLog { target: String, first: String, others: usize, is_ahead: bool },
}

/// What a model says, and a reader of its report should know.
#[derive(Debug, Clone, Display)]
pub(crate) enum Assumption {
    #[display(
        "shrinkage is {}: staff are not available for that share of their time",
        percent(*_0, DIGITS)
    )]
    Shrinkage(f64),

    #[display(
        "patience is {} on average ({law}): one who has waited that long gives up",
        time_text(*mean, *timed)
    )]
    Patience { mean: f64, law: &'static str, timed: bool },

    #[display("patience has no end: nobody who waits gives up")]
    EndlessPatience,

    #[display("of those who would have to wait, {} balk: they leave at once", percent(*_0, DIGITS))]
    Balking(f64),

    #[display(
        "the volume is uncertain: all of it is multiplied by one factor of mean 1 and cv {}",
        rounded(*_0, DIGITS)
    )]
    UncertainVolume(f64),
}

/// The cost of a cover, and how near to the least it is.
pub(crate) struct CoverSentence {
    pub people: u64,
    pub cost: f64,
    /// None if the cost is proved to be the least.
    pub bound: Option<f64>,
    /// Whether it covers the plan for a day not yet seen.
    pub is_ahead: bool,
}

impl fmt::Display for CoverSentence {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { people, cost, bound, is_ahead } = *self;
        let shifts = if people == 1 { "shift covers" } else { "shifts cover" };
        let what = if is_ahead { "the plan ahead" } else { "the schedule" };
        write!(formatter, "{} {shifts} {what} at a cost of {}", grouped(people), price(cost))?;

        match bound {
            None => write!(formatter, ", which is proved optimal.")?,
            Some(bound) => write!(
                formatter,
                ". That is not proved optimal, but no cover costs less than {}: a gap of {}.",
                price((100.0 * bound).floor() / 100.0),
                percent(1.0 - bound / cost, 2)
            )?,
        }
        write!(formatter, " The figures shown are this roster's.")
    }
}

/// A cost in full, however large.
fn price(cost: f64) -> String {
    /// From here on a cost's whole digits are all that a reader needs.
    const LARGE: f64 = 1e6;

    if cost < LARGE { rounded(cost, MOST_DIGITS) } else { format!("{cost:.0}") }
}

fn period_text(period: f64) -> String {
    match (period / DAY) as usize {
        1 => "day".into(),
        7 => "week".into(),
        days => counted(days, "day"),
    }
}

fn and_in(others: usize) -> String {
    if others == 0 {
        String::new()
    } else {
        format!(" and in {}", counted(others, "other interval"))
    }
}
