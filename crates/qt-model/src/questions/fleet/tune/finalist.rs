//! Following up a setting that met the targets in its trial: on fresh seeds, and on the rest of the log.

use super::bench::Bench;
use crate::error::Error;
use crate::questions::finding::Finding;
use crate::questions::fleet::storm;
use crate::questions::size::doubts;
use crate::remark::of_fleet::FleetWarning;
use crate::remark::of_tuning::{TuneNote, TuneWarning};
use crate::remark::warning::Warning;
use crate::request::Settings;
use crate::scenario::tune::Setting;
use crate::system::autoscaler::Autoscaler;
use crate::tuning::shard::Finalist;
use crate::tuning::trial::Trial;

pub(super) enum Followed {
    Stands(Box<Finalist>),
    /// It misses a target on fresh seeds, with these figures.
    Falls(Box<Trial>),
}

pub(super) fn follow(bench: &Bench, setting: &Setting, trial: &Trial) -> Result<Followed, Error> {
    let scenario = bench.scenario;
    let fleet = setting.fleet()?;
    let occasion = &*bench.tuned(fleet)?;
    let find =
        |settings: &Settings| occasion.find(fleet, &bench.request(occasion, fleet, settings));

    let mut finding = find(&bench.effort.settings)?;
    let full = in_full(trial, bench.judge(setting, &finding.solved)?);
    let mut notes = Vec::new();
    let mut check = None;

    if let Some(run) = finding.solved.run.as_ref().filter(|_| !finding.solved.exact) {
        let mut fresh = scenario.settings.clone();
        fresh.simulation.seed = run.seed.wrapping_add(1);

        let runs = run.replications;
        notes.push(
            TuneNote::SharedRuns { runs, seed: run.seed, fresh: fresh.simulation.seed }.to_string(),
        );

        finding = find(&fresh)?;
        let checked = bench.judge(setting, &finding.solved)?;
        if !checked.meets {
            return Ok(Followed::Falls(bench.lean(checked).into()));
        }
        check = Some(checked);
    }

    add_remarks(&mut finding, bench, setting)?;
    let mut answer = finding.into_answer(scenario)?;

    let held_out = bench.hold_out(setting).transpose().unwrap_or_else(|why| {
        answer.warnings.push(TuneWarning::HeldOutFails { why: why.to_string() }.to_string());
        None
    });

    Ok(Followed::Stands(Box::new(Finalist {
        trial: full,
        check,
        held_out,
        method: answer.method.name().to_owned(),
        exact: answer.exact,
        system: answer.system,
        trust: answer.trust,
        manifest: fleet.autoscaler().and_then(Autoscaler::manifest),
        notes: [notes, answer.notes].concat(),
        warnings: answer.warnings,
    })))
}

/// The trial with the other figures of its second run. Its own are the ones by which it was chosen.
fn in_full(trial: &Trial, again: Trial) -> Trial {
    let mut metrics = again.metrics;

    for figure in &mut metrics {
        if let Some(own) = trial.figure(figure.metric.name()) {
            figure.clone_from(own);
        }
    }
    Trial { metrics, ..trial.clone() }
}

/// What an ordinary answer would say of this fleet, and of the whole log.
fn add_remarks(finding: &mut Finding, bench: &Bench, setting: &Setting) -> Result<(), Error> {
    let candidate = setting.candidate.clone()?;
    let occasion = &*bench.tuned(&candidate.fleet)?;

    // One row cannot show how a fleet begins, nor the course of a storm.
    let is_of_the_start =
        |it: &Warning| matches!(it, Warning::OfFleet(FleetWarning::StartsTooSmall { .. }));
    finding.solved.remarks.warnings.retain(|it| !is_of_the_start(it));
    if occasion.span.is_none() {
        storm::add(finding, occasion, &candidate.fleet)?;
    }
    doubts::add_losses(&mut finding.solved, &bench.scenario.goal);

    if bench.scenario.subject.can_replay() {
        finding.subject = bench.scenario.subject.clone();
    }
    finding.solved.remarks = candidate.remarks.then(finding.solved.remarks.clone());
    Ok(())
}
