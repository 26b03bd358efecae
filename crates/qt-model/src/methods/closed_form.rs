//! The queues that have a formula.

use qt_analytic::Markov;

use super::Ask;
use super::steady::Steady;
use crate::metric::Kind;
use crate::queue::Queue;
use crate::{Answer, Error, Method, Metric};

pub(super) fn solve(queue: &Queue, ask: &Ask) -> Result<Answer, Error> {
    let class = &queue.classes[0];
    let plain = queue.arrival_speed.is_none()
        && queue.service_speed.is_none()
        && !queue.pauses
        && !queue.has_schedule();
    if !(plain
        && queue.keeps_order()
        && queue.classes.len() == 1
        && class.arrivals.is_poisson()
        && class.service.is_exponential()
        && queue.patience.iter().all(|law| law.is_exponential()))
    {
        return Err(Error::uncovered("no formula fits this queue"));
    }
    let (rate, mean) = (queue.arrival_rate(), class.service.mean());
    let mut markov = queue
        .servers
        .map_or_else(|| Markov::delay(rate, mean), |servers| Markov::new(rate, mean, servers))?;
    markov = queue.capacity.map_or(Ok(markov), |capacity| markov.with_capacity(capacity))?;
    markov =
        queue.population.map_or(Ok(markov), |population| markov.with_population(population))?;
    markov = queue.patience.as_ref().map_or(Ok(markov), |law| markov.with_patience(law.mean()))?;
    let levels = markov.levels()?;
    let steady = Steady::new(markov.figures()?, Some(&levels), mean, || Ok(markov.waiting_time()?));
    let extras = [Kind::InSystemSd, Kind::ResponseSd, Kind::Slowdown].map(Metric::of);
    let ask = ask.clone().with(extras.iter().filter(|_| ask.extras));
    let mut answer = Answer::new(
        Method::ClosedForm,
        true,
        "Exact, by a closed form.",
        steady.figures(&ask, Some(0.0))?,
    );
    answer.levels = steady.list_levels(&ask, |_| Some(0.0))?;
    Ok(answer)
}
