//! What an answer says of a planner's words, and of the shifts that cover a schedule.

use derive_more::Display;

#[derive(Debug, Clone, Display)]
pub(crate) enum ShiftNote {
    #[display(
        "asa is the mean wait of all calls, and one that is abandoned counts with the time that it \
         waited; a switch's ASA counts only answered calls, so the two differ when many give up"
    )]
    SpeedOfAnswer,
}

#[derive(Debug, Clone, Display)]
pub(crate) enum ShiftWarning {
    #[display(
        "this model's times have no unit, so the target's {time} means seconds only if they are in \
         seconds; give units, as in --calls 100/30min --aht 3min"
    )]
    TakenForSeconds { time: String },
}
