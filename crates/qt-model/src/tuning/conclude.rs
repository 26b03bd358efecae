//! From the trials to the best and the front; or to why there is no best.

use std::collections::BTreeMap;

use super::shard::{Frame, TuningShard};
use super::trial::{Failure, Outcome, Trial, ranked};
use super::{Tuning, doubts, settings};
use crate::error::Error;
use crate::error::of_tuning::TuneProblem;
use crate::remark::of_tuning::TuneNote;
use crate::target::listed;

impl TuningShard {
    /// The best of the settings that it holds.
    pub fn conclude(self) -> Result<Tuning, Error> {
        let Self { frame, mut outcomes, mut rejected, mut finalists } = self;

        // A shard may have checked settings that cost more than another's best. One machine would not have.
        let order = Vec::from_iter(ranked(&outcomes).into_iter().map(|(index, _)| index));
        let cheaper = order.iter().take_while(|index| !finalists.contains_key(index));
        let checked = Vec::from_iter(cheaper.filter_map(|index| rejected.remove_entry(index)));

        let count = checked.len();
        outcomes.extend(checked);

        let Some(finalist) = order.iter().find_map(|index| finalists.remove(index)) else {
            return Err(Error::new(no_best(&frame, &outcomes)));
        };
        let front = front(&outcomes, &finalist.trial);

        let of_rejected = (count > 0).then(|| TuneNote::Rejected { count }.to_string());
        let mut tuning = Tuning {
            toml: settings::as_tables(&finalist.trial.point),
            best: finalist.trial,
            front,
            held_out: finalist.held_out,
            check: finalist.check,
            notes: [frame.notes, finalist.notes, Vec::from_iter(of_rejected)].concat(),
            warnings: [frame.warnings, finalist.warnings].concat(),
            title: frame.title,
            timed: frame.timed,
            targets: frame.targets,
            split: frame.split,
            given: frame.given,
            given_held_out: frame.given_held_out,
            system: finalist.system,
            trust: finalist.trust,
            manifest: finalist.manifest,
            method: finalist.method,
            exact: finalist.exact,
            outcomes: outcomes.into_values().collect(),
        };

        doubts::add(&mut tuning, frame.points);
        Ok(tuning)
    }
}

/// Each serves better than all that cost no more. `best` has more figures than its trial, and stands for it.
fn front(outcomes: &BTreeMap<usize, Outcome>, best: &Trial) -> Vec<Trial> {
    let mut front: Vec<Trial> = Vec::new();

    for (_, trial) in ranked(outcomes) {
        if front.last().is_none_or(|last| trial.by_service(last).is_lt()) {
            front.push(if trial.point == best.point { best } else { trial }.clone());
        }
    }
    front
}

fn no_best(frame: &Frame, outcomes: &BTreeMap<usize, Outcome>) -> TuneProblem {
    let trials = ranked(outcomes);
    let failures = Vec::from_iter(outcomes.values().filter_map(|it| it.as_ref().err()));

    if let Some((_, nearest)) = trials.iter().min_by(|(_, one), (_, other)| one.by_service(other)) {
        return TuneProblem::OutOfReach {
            tried: trials.len(),
            failed: failures.len(),
            targets: listed(&frame.targets),
            point: settings::in_a_line(&nearest.point),
            misses: nearest.misses_text(&frame.targets, frame.timed),
        };
    }

    match failures.iter().find(|it| it.has_diverged).or(failures.first()) {
        Some(Failure { point, has_diverged: true, why }) => {
            TuneProblem::AllDiverge { point: settings::in_a_line(point), why: why.clone() }
        }
        Some(Failure { point, why, .. }) => {
            TuneProblem::AllInvalid { point: settings::in_a_line(point), why: why.clone() }
        }
        None => TuneProblem::MissingPoint { index: 0 },
    }
}
