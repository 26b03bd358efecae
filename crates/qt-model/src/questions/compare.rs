//! How far off is each method? Every one that applies, beside the simulation or the replay.

use super::stand_in::{fit_notes, length};
use super::{observed, series, solve};
use crate::answer::Answer;
use crate::comparison::{Compared, Comparison};
use crate::edge::Stopwatch;
use crate::error::{Error, ErrorKind};
use crate::remark::of_fit::FitNote;
use crate::remark::of_series::SeriesNote;
use crate::remark::warning::Warning;
use crate::request::{Effort, Purpose, Request, Settings};
use crate::scenario::replay::marks;
use crate::scenario::{Scenario, Subject};
use crate::vocabulary::method::{Choice, Method};

pub(crate) fn compare(scenario: &Scenario) -> Result<Comparison, Error> {
    let settings = scenario.settings.clone().with_effort(Effort::Compared);
    let replays = scenario.subject.can_replay();
    let method = reference_method(&scenario.subject);

    let stopwatch = Stopwatch::start();
    let mut reference = row(solve::by(scenario, &settings.only(method))?, &stopwatch);

    let mut others = if scenario.timing.is_long_run() && scenario.forecast.is_none() {
        in_the_long_run(&mut reference.answer, scenario, &settings)?
    } else {
        through_time(&mut reference.answer, scenario, &settings)
    };
    others.retain(|other| other.fitted || other.answer.method != method);
    others.retain(|other| !other.answer.metrics.is_empty() || other.answer.run.is_some());

    // Noise would blur the range, so a solver gives it. A fit would bias it, so a log is replayed.
    let choice = if replays { Choice::Only(Method::Replay) } else { Choice::Auto };
    solve::add_shapes(&mut reference.answer, scenario, &settings.choosing(choice).at_order(None));

    Ok(Comparison::new(reference, others))
}

fn in_the_long_run(
    reference: &mut Answer,
    scenario: &Scenario,
    settings: &Settings,
) -> Result<Vec<Compared>, Error> {
    let stopwatch = Stopwatch::start();
    let observed = observed::beside(reference, scenario);
    let mut others = Vec::from_iter(observed.map(|answer| row(answer, &stopwatch)));

    if laws_can_describe(&scenario.subject) {
        others.extend(Race { scenario, settings }.against(reference)?);
    }
    Ok(others)
}

/// One solver follows a queue through time. The `reference` is told why, if it cannot.
fn through_time(reference: &mut Answer, scenario: &Scenario, settings: &Settings) -> Vec<Compared> {
    let same_span = series::ending_as(reference, scenario);
    let stopwatch = Stopwatch::start();

    match solve::by(&same_span, &settings.only(Method::Transient)) {
        Ok(answer) => vec![row(answer, &stopwatch)],
        Err(why) => {
            reference.notes.push(SeriesNote::NothingToCompare { why }.to_string());
            Vec::new()
        }
    }
}

/// A fraction of a server cannot be simulated, so its formula is the reference.
fn reference_method(subject: &Subject) -> Method {
    let servers = subject.queue().and_then(|queue| queue.servers());

    if subject.can_replay() {
        Method::Replay
    } else if servers.is_ok_and(|servers| servers.fraction().is_some()) {
        Method::ClosedForm
    } else {
        Method::Simulation
    }
}

/// Laws know nothing of a row's width, or of shifts that follow a log's own clock.
fn laws_can_describe(subject: &Subject) -> bool {
    let Ok(queue) = subject.queue() else { return true };
    let Some(log) = queue.traffic.replayable() else { return true };

    !marks::has_wide_jobs(log) && !queue.has_shifts()
}

struct Race<'a> {
    scenario: &'a Scenario,
    settings: &'a Settings,
}

impl Race<'_> {
    /// Every method that applies. The `reference` is told why any that might have does not.
    fn against(&self, reference: &mut Answer) -> Result<Vec<Compared>, Error> {
        let replays = self.scenario.subject.can_replay();
        let mut rows = Vec::new();

        match self.scenario.subject.fitted() {
            Ok(fitted) if replays => {
                // The solvers need a steady rate, but the simulator can follow the clock.
                let best = Subject::from(self.scenario.subject.queue()?.fitted_for(Choice::Auto)?);
                rows = self.on_the_fit(&fitted, &best);
                rows.extend(self.rules_of_thumb(&fitted));

                // What was assumed for any method belongs with the comparison.
                reference.notes.extend(fit_notes(&best)?.iter().map(ToString::to_string));
                if best.traffic().and_then(|it| it.fit()?.profile()).is_some() {
                    reference.notes.push(FitNote::SteadyForSolvers.to_string());
                }
            }
            Ok(subject) => {
                rows = self.solvers(&subject);
                rows.extend(self.rules_of_thumb(&subject));
            }
            Err(why) => reference.warnings.push(Warning::NoFit { why }.to_string()),
        }

        match self.run(&self.scenario.subject, Method::Erlang, None) {
            Ok(erlang) => rows.push(erlang),
            // A replay ends, however heavy its load. The other methods are of the long run.
            Err(why) if replays && why.kind() == ErrorKind::Unstable => {
                reference.warnings.push(Warning::OnlyReplayed { why }.to_string());
            }
            Err(_) => (),
        }
        Ok(rows)
    }

    /// The formula and the solvers that apply. The closure also runs at order 1, its cheapest.
    fn solvers(&self, subject: &Subject) -> Vec<Compared> {
        let run = |method, order| self.run(subject, method, order).ok();

        let closure = run(Method::Closure, self.settings.order);
        let is_first_order = closure.as_ref().is_some_and(|row| row.answer.order == Some(1));
        let first_order = if is_first_order { None } else { run(Method::Closure, Some(1)) };

        let exact = [run(Method::ClosedForm, None), run(Method::Chain, None)];
        let approximate = [closure, first_order, run(Method::FixedPoint, None)];

        // With no schedule, its long run is what the others give far sooner.
        let has_schedule =
            subject.queue().is_ok_and(|it| it.has_shifts() || it.rules.arrival_schedule.is_some());
        let transient = has_schedule.then(|| run(Method::Transient, None));

        exact.into_iter().chain(approximate).chain(transient).flatten().collect()
    }

    /// The solvers and the simulator, on the model that stands for a log.
    fn on_the_fit(&self, fitted: &Subject, best: &Subject) -> Vec<Compared> {
        let mut rows = self.solvers(fitted);
        if let Ok(queue) = best.queue() {
            let settings = &length::bounded(self.settings, self.scenario, queue);
            rows.extend(Race { settings, ..*self }.run(best, Method::Simulation, None));
        }

        for row in &mut rows {
            row.label = format!("fit: {}", row.label);
            row.fitted = true;
        }
        rows
    }

    fn rules_of_thumb(&self, subject: &Subject) -> Vec<Compared> {
        let rules = [Method::AllenCunneen, Method::Kingman];
        rules.into_iter().filter_map(|rule| self.run(subject, rule, None).ok()).collect()
    }

    /// What one method can give of the figures and the levels; or else why it does not apply.
    fn run(
        &self,
        subject: &Subject,
        method: Method,
        order: Option<usize>,
    ) -> Result<Compared, Error> {
        let output = &self.scenario.output;
        let settings = self.settings.only(method).at_order(order);

        let ask = |request: Request| {
            let request = Request { purpose: Purpose::WhatItCan, extras: false, ..request };
            solve::answer(self.scenario, subject.clone(), &request)
        };

        let stopwatch = Stopwatch::start();
        let mut answer = ask(output.request(settings.clone()));
        if answer.is_err() && output.levels {
            answer = ask(output.figures(settings));
        }

        Ok(row(answer?, &stopwatch))
    }
}

pub(super) fn row(answer: Answer, stopwatch: &Stopwatch) -> Compared {
    let label = match answer.order {
        Some(order) => format!("{}, order {order}", answer.method),
        None => answer.method.to_string(),
    };
    Compared { label, fitted: false, seconds: stopwatch.seconds(), answer }
}
