//! The ladder that `auto` climbs, from the cheapest exact method to simulation.
//!
//! 1. A closed form.
//! 2. The exact chain, if it is cheap.
//! 3. The moment closure, on stand-ins if a law has no phases or too many.
//! 4. The exact chain and the closure again, if they take seconds.
//! 5. Simulation; unless it shows that a solver's figures were the better ones after all.
//!
//! The climb ends at the first rung whose errors [suffice](super::precision). A queue with a schedule,
//! or a question about a span of time, has [a shorter ladder](through_time).

mod solvers;
mod through_time;

use self::solvers::{Rung, Solvers, climb};
use super::precision::MAIN_FIGURES;
use super::simulation::{self, Depth};
use super::solved::Solved;
use super::{closed_form, phases};
use crate::answer::figures::Figure;
use crate::error::{Error, ErrorKind};
use crate::metric::Metric;
use crate::remark::note::Note;
use crate::request::{Effort, Purpose, Request};
use crate::system::network::Network;
use crate::system::queue::Queue;
use crate::system::span::Span;

/// Figures agree if they are within this many half-widths, since four of them must all do so.
const AGREEMENT: f64 = 2.0;

pub(super) fn of_queue(queue: &Queue, request: &Request) -> Result<Solved, Error> {
    if let Rung::Reached(solved) = climb(closed_form::solve(queue, request))? {
        return Ok(solved);
    }

    if queue.has_schedule() {
        return match through_time::by_solver(queue, request)? {
            Rung::Reached(solved) => Ok(solved),
            Rung::Declined(why) => simulate_instead(queue, request, why, None),
        };
    }

    if let Rung::Declined(why) = climb(phases::check(queue, request))? {
        return simulate_instead(queue, request, why, None);
    }

    // A solver is judged by the main figures, whether or not they were asked for.
    let judged = request.clone().with(&Metric::of(MAIN_FIGURES));
    let mut solvers = Solvers::new(queue, &judged);

    let mut solved = match solvers.climb()? {
        Some(solved) => solved,
        None => simulate_instead(queue, request, solvers.why, solvers.rough)?,
    };
    let is_added =
        |metric: &Metric| judged.metrics.contains(metric) && !request.metrics.contains(metric);
    solved.figures.retain(|figure| !is_added(&figure.metric));
    Ok(solved)
}

pub(super) fn over_span(queue: &Queue, span: &Span, request: &Request) -> Result<Solved, Error> {
    match through_time::by_solver(queue, request)? {
        Rung::Reached(solved) => Ok(solved),
        Rung::Declined(why) => {
            Ok(since(why, simulation::through_time::of_queue(queue, span, request)?))
        }
    }
}

/// The product form, if the network has one; else simulation.
pub(super) fn of_network(
    network: &Network,
    request: &Request,
    by_formula: Result<Solved, Error>,
) -> Result<Solved, Error> {
    match by_formula {
        Err(why) if why.kind() == ErrorKind::Uncovered => {
            Ok(since(why, simulation::of_network(network, request)?))
        }
        result => result,
    }
}

/// The simulation; or the `rough` figures of the closure, if they agree with it and are sharper.
fn simulate_instead(
    queue: &Queue,
    request: &Request,
    why: Error,
    rough: Option<Solved>,
) -> Result<Solved, Error> {
    let settings = &request.settings;

    // A size beside an answer has a faster way than a simulation at each step.
    if settings.effort == Effort::Aside && request.purpose == Purpose::Verdict {
        return Err(why);
    }
    let may_cut_short = settings.runs_until_precise()
        && settings.effort != Effort::Aside
        && !settings.watcher.watch.wants_customers();

    if let Some(rough) = &rough
        && may_cut_short
    {
        let trial = simulation::of_queue(queue, request, Depth::Trial)?;
        if is_sharper(rough, &trial, Depth::Trial) {
            return Ok(confirmed(rough.clone()));
        }
    }

    let simulated = simulation::of_queue(queue, request, Depth::Full)?;
    match rough {
        Some(rough) if is_sharper(&rough, &simulated, Depth::Full) => Ok(confirmed(rough)),
        Some(_) | None => Ok(since(why, simulated)),
    }
}

fn confirmed(mut rough: Solved) -> Solved {
    rough.remarks.note(Note::ConfirmedBySimulation);
    rough
}

fn since(why: Error, mut simulated: Solved) -> Solved {
    simulated.remarks.note(Note::Simulated { why });
    simulated
}

/// Whether a solver's main figures agree with a simulation's, and have smaller errors than the
/// simulation would have at its full length.
fn is_sharper(rough: &Solved, simulated: &Solved, depth: Depth) -> bool {
    let wins = |solved: &Figure, measured: &Figure| {
        let error = solved.error.unwrap_or(f64::INFINITY);
        let noise = measured.error.unwrap_or(0.0);

        // Noise falls with the root of the length, and a run ends once it is precise.
        let at_full_length = depth.share().sqrt() * noise;
        let least_noise = at_full_length.max(simulation::PRECISION * measured.value).min(noise);

        error <= least_noise && (solved.value - measured.value).abs() <= error + AGREEMENT * noise
    };

    MAIN_FIGURES
        .into_iter()
        .filter_map(|statistic| rough.find(statistic).zip(simulated.find(statistic)))
        .all(|(solved, measured)| wins(solved, measured))
}

#[cfg(test)]
mod tests {
    use qt_des::Statistic;

    use super::*;
    use crate::error::obstacle::Obstacle;
    use crate::error::queue::QueueProblem;
    use crate::remark::basis::Basis;
    use crate::vocabulary::method::Method;

    fn wait(value: f64, error: f64) -> Solved {
        let figure = |metric| Figure { metric, value, error: Some(error) };
        let figures = Metric::of([Statistic::Wait]).into_iter().map(figure).collect();

        Solved::new(Method::Closure, Basis::Closure { order: 2 }, figures)
    }

    #[test]
    fn a_solver_wins_if_it_agrees_and_has_the_smaller_error() {
        let simulated = wait(100.0, 4.0);

        // They agree within the solver's error and two half-widths, which is 11.
        assert!(is_sharper(&wait(110.9, 3.0), &simulated, Depth::Full));
        assert!(!is_sharper(&wait(111.1, 3.0), &simulated, Depth::Full));
        assert!(!is_sharper(&wait(100.0, 4.1), &simulated, Depth::Full));
    }

    #[test]
    fn a_trial_counts_as_the_full_run_would() {
        // Sixteen times the length has a quarter of the noise.
        assert!(is_sharper(&wait(100.0, 0.9), &wait(100.0, 4.0), Depth::Trial));
        assert!(!is_sharper(&wait(100.0, 1.1), &wait(100.0, 4.0), Depth::Trial));

        // But no run goes on below 0.5%.
        assert!(is_sharper(&wait(100.0, 0.45), &wait(100.0, 0.8), Depth::Trial));
        assert!(!is_sharper(&wait(100.0, 0.55), &wait(100.0, 0.8), Depth::Trial));
    }

    #[test]
    fn only_a_methods_own_fault_leads_on_to_the_next() {
        assert!(matches!(climb::<()>(Err(Error::new(Obstacle::NoFormula))), Ok(Rung::Declined(_))));
        assert!(climb::<()>(Err(Error::new(QueueProblem::NoRate))).is_err());
    }
}
