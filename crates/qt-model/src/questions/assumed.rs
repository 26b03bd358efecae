//! What a model takes for granted, for a reader who sees the answer and not the model.

use crate::remark::Remarks;
use crate::remark::note::Note;
use crate::remark::of_shifts::{Assumption, ShiftNote, ShiftWarning};
use crate::remark::warning::Warning;
use crate::scenario::{Scenario, Subject};

/// `has_staff` tells whether the answer has people in it, to whom shrinkage applies.
pub(super) fn assumptions(scenario: &Scenario, subject: &Subject, has_staff: bool) -> Vec<String> {
    let mut all = Vec::new();
    all.extend(scenario.goal.shrinkage.filter(|_| has_staff).map(Assumption::Shrinkage));

    if let Ok(queue) = subject.queue() {
        let rules = &queue.rules;
        let timed = scenario.timed;
        let is_of_a_log = subject
            .traffic()
            .is_some_and(|traffic| traffic.service().is_some_and(|it| it.log().is_some()));

        match &rules.patience {
            Some(law) => {
                all.push(Assumption::Patience { mean: law.mean(), law: law.name(), timed })
            }
            // A log may have a patience of its own, of which its notes speak.
            None if rules.balk == 0.0 && !is_of_a_log => all.push(Assumption::EndlessPatience),
            None => (),
        }
        all.extend((rules.balk > 0.0).then_some(Assumption::Balking(rules.balk)));
    }

    all.extend(scenario.volume_cv.filter(|&cv| cv > 0.0).map(Assumption::UncertainVolume));
    all.iter().map(Assumption::to_string).collect()
}

/// What to say of a model's shifts in an answer that has no schedule for them to cover.
pub(super) fn idle_shifts(scenario: &Scenario) -> Remarks {
    let mut remarks = Remarks::default();

    match (&scenario.goal.shifts[..], scenario.forecast.is_some() || scenario.goal.window.is_some())
    {
        ([], _) => (),
        (_, true) => remarks.note(Note::OfShifts(ShiftNote::OnlyForSizing)),
        (_, false) => remarks.warn(Warning::OfShifts(ShiftWarning::NothingToCover)),
    }
    remarks
}
