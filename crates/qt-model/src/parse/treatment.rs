//! What the rest of a model asks to have done to its log.

use qt_des::Simulation;
use qt_trace::Expect;

use super::context::Context;
use super::field::Field;
use super::law::{self, NO_FLAGS};
use super::patience;
use super::settings::settings;
use crate::error::Error;
use crate::error::log::LogProblem;
use crate::limits;
use crate::log::data::Data;
use crate::log::prepare::{Treatment, tick_to_spread};
use crate::spec::keys::question::size;
use crate::spec::keys::{log, queue, root};

pub(super) fn treatment(top: &Field, data: &Data, expect: Expect) -> Result<Treatment, Error> {
    let table = top.table(root::LOG);
    let exact_times = table.optional(log::EXACT_TIMES, Field::switch)?.unwrap_or(false);
    let served_by = table.optional(log::SERVED_BY, |count| count.count(1, limits::SERVERS))?;

    if served_by.is_some() && expect == Expect::Arrivals {
        return Err(table.need(log::SERVED_BY)?.refuse(LogProblem::NoLatencies));
    }

    let spreads = !exact_times && expect != Expect::Durations;
    let follows_clock =
        top.table(root::SIZE).has(size::WINDOW) || top.table(root::QUEUE).has(queue::SCHEDULE);

    // A fault in another table is for that table's own reader to report.
    let simulation = settings(top).map_or_else(|_| Simulation::default(), |all| all.simulation);

    // Latencies overstate the service, which cannot be more than all the servers had time for.
    let mean_gap = data.log.span() / data.log.requests().len() as f64;
    let most_service = served_by.map_or(f64::INFINITY, |servers| servers as f64 * mean_gap);
    let service_mean = service_mean(top, data, expect).map(|mean| mean.min(most_service));

    Ok(Treatment {
        spread: tick_to_spread(&data.log, service_mean).filter(|_| spreads),
        served_by,
        keeps_clock: follows_clock,
        has_patience: patience::has_law(top),
        seed: simulation.seed,
    })
}

fn service_mean(top: &Field, data: &Data, expect: Expect) -> Option<f64> {
    /// A language model's requests hold each other up for as long as it takes to read a prompt.
    const OF_A_PROMPT: f64 = 0.1;

    if data.log.details_read().tokens {
        return Some(OF_A_PROMPT);
    }
    if expect == Expect::Arrivals {
        let law = law::service(&top.table(root::SERVICE), NO_FLAGS, &mut Context::new(true));
        return law.ok().map(|law| law.mean());
    }

    let rows = data.log.requests().len();
    data.log.has_durations().then(|| data.total_duration / rows as f64)
}
