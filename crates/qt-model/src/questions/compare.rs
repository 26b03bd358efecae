//! How far off is each method? Every one that applies, beside the simulation or the replay.

use super::finding::fit_notes;
use super::solve;
use crate::answer::Answer;
use crate::comparison::{Compared, Comparison};
use crate::edge::Stopwatch;
use crate::error::Error;
use crate::request::{Effort, Purpose, Request, Settings};
use crate::scenario::{Scenario, Subject};
use crate::vocabulary::method::{Choice, Method};

pub(crate) fn compare(scenario: &Scenario) -> Result<Comparison, Error> {
    let settings = scenario.settings.clone().with_effort(Effort::Compared);
    let replays = scenario.subject.can_replay();
    let method = if replays { Method::Replay } else { Method::Simulation };

    let stopwatch = Stopwatch::start();
    let mut reference = row(solve::by(scenario, &settings.only(method))?, &stopwatch);

    let race = Race { scenario, settings: &settings };
    let mut others = Vec::new();

    // A log that cannot be fitted still has its replay and Erlang's formula.
    if let Ok(fitted) = scenario.subject.fitted() {
        others = race.solvers(&fitted);

        if replays {
            others.extend(race.run(&fitted, Method::Simulation, None));
            for other in &mut others {
                other.label = format!("fit: {}", other.label);
                other.fitted = true;
            }

            // What was assumed for any method belongs with the comparison.
            reference.answer.notes.extend(fit_notes(&fitted)?.iter().map(ToString::to_string));
        }

        others.extend(race.run(&fitted, Method::AllenCunneen, None));
        others.extend(race.run(&fitted, Method::Kingman, None));
    }

    others.extend(race.run(&scenario.subject, Method::Erlang, None));
    others.retain(|other| !other.answer.metrics.is_empty() || other.answer.run.is_some());

    // Noise would blur the range, so a solver gives it. A fit would bias it, so a log is replayed.
    let choice = if replays { Choice::Only(Method::Replay) } else { Choice::Auto };
    solve::add_shapes(&mut reference.answer, scenario, &settings.choosing(choice).at_order(None));

    Ok(Comparison::new(reference, others))
}

struct Race<'a> {
    scenario: &'a Scenario,
    settings: &'a Settings,
}

impl Race<'_> {
    /// The formula and the solvers that apply. The closure also runs at order 1, its cheapest.
    fn solvers(&self, subject: &Subject) -> Vec<Compared> {
        let closure = self.run(subject, Method::Closure, self.settings.order);
        let is_first_order = closure.as_ref().is_some_and(|row| row.answer.order == Some(1));
        let first_order =
            if is_first_order { None } else { self.run(subject, Method::Closure, Some(1)) };

        let rows = [
            self.run(subject, Method::ClosedForm, None),
            self.run(subject, Method::Chain, None),
            closure,
            first_order,
            self.run(subject, Method::FixedPoint, None),
        ];
        rows.into_iter().flatten().collect()
    }

    /// What one method can give of the figures and the levels; None if it does not apply.
    fn run(&self, subject: &Subject, method: Method, order: Option<usize>) -> Option<Compared> {
        let output = &self.scenario.output;
        let settings = self.settings.only(method).at_order(order);

        let ask = |request: Request| {
            let request = Request { purpose: Purpose::WhatItCan, extras: false, ..request };
            solve::answer(self.scenario, subject.clone(), &request).ok()
        };

        let stopwatch = Stopwatch::start();
        let mut answer = ask(output.request(settings.clone()));
        if answer.is_none() && output.levels {
            answer = ask(output.figures(settings));
        }

        Some(row(answer?, &stopwatch))
    }
}

fn row(answer: Answer, stopwatch: &Stopwatch) -> Compared {
    let label = match answer.order {
        Some(order) => format!("{}, order {order}", answer.method),
        None => answer.method.to_string(),
    };
    Compared { label, fitted: false, seconds: stopwatch.seconds(), answer }
}
