//! The simulator, put to a model.

use qt_des::{
    Customer, Engine, Length, Outcome, Recording, Scope, Servers, Source, Station, System, Times,
    Warning, Watch,
};

use super::Ask;
use crate::log::Logged;
use crate::metric::Kind;
use crate::model::Pace;
use crate::queue::{Process, Queue};
use crate::{Answer, Error, Figure, Level, Method, Metric, Model, Part, Run};

/// The precision of a simulation that stands in for a solver, and the worst that passes in silence.
pub(super) const PRECISION: (f64, f64) = (0.005, 0.02);

/// Whether the length of a run is left to us.
pub(super) fn stands_in(model: &Model) -> bool {
    !model.simulator.has_length && model.simulator.settings.replications > 1
}

impl From<&Process> for Times {
    fn from(process: &Process) -> Self {
        match process {
            Process::Gaps(law) => law.clone().into(),
            Process::Map(map) => map.clone().into(),
        }
    }
}

/// The queue as the simulator takes it; with `log`, on the recorded requests.
pub(crate) fn system(queue: &Queue, log: Option<&Logged>) -> System {
    let fixed = queue.servers.map_or(Servers::Unlimited, Servers::Fixed);
    let mut station = Station::new(
        queue.shifts.clone().map_or(fixed, Servers::Scheduled),
        queue.classes[0].service.clone(),
    );
    station.services = queue.classes.iter().map(|class| class.service.clone().into()).collect();
    (station.discipline, station.speed) = (queue.discipline, queue.service_speed.clone());
    station.interrupts_at_shift_end = queue.interrupts_at_shift_end;
    let mut sources: Vec<Source> =
        queue.classes.iter().map(|class| Source::new(&class.arrivals, 0)).collect();
    if let Some(log) = log {
        let (arrivals, durations, scale) = (log.data.clone(), log.data.clone(), log.scale);
        sources[0].arrivals = Times::Recorded(Recording::new(log.rows(), move |row| {
            arrivals.log.requests()[row].arrival / scale
        }));
        if log.service {
            station.services[0] = Times::Recorded(Recording::new(log.rows(), move |row| {
                durations.log.requests()[row].duration
            }));
        }
    }
    let mut system = System::new(sources, vec![station]);
    (system.capacity, system.pauses_when_full, system.population) =
        (queue.capacity, queue.pauses, queue.population);
    (system.patience, system.arrival_speed) = (queue.patience.clone(), queue.arrival_speed.clone());
    system.arrival_schedule = queue.pace.clone();
    system
}

pub(super) fn of_queue(
    model: &Model,
    queue: &Queue,
    ask: &Ask,
    replay: bool,
) -> Result<Answer, Error> {
    if replay && !model.can_replay() {
        return Err(Error::input(
            "a replay needs a log with arrival times; give --log FILE and no [arrivals], or another method",
        ));
    }
    let system = system(queue, model.log.as_ref().filter(|_| replay));
    let (mut answer, outcome) = run(model, &system, ask, replay)?;
    if queue.classes.len() > 1 {
        let part = |(at, class): (usize, &crate::queue::Class)| {
            part(&class.name, &answer, &outcome, Scope::Class(at))
        };
        answer.classes = queue.classes.iter().enumerate().map(part).collect();
    }
    let may_be_brief = |class: &crate::queue::Class| {
        class.service.cdf(1e-9 * class.service.mean()) > 1e-11 && class.service.cdf(0.0) == 0.0
    };
    if !replay
        && queue.counts_as_fcfs()
        && queue.classes.iter().any(may_be_brief)
        && answer.value(Kind::Stretch) > 1.0
    {
        answer.warnings.push("stretch has no finite mean where very short jobs wait, so it grows with the run; use slowdown".into());
    }
    if !replay
        && queue.capacity.is_none()
        && queue.classes.iter().any(|class| class.service.moment(3).is_infinite())
    {
        answer.warnings.push("the service time's tail is so heavy that averages settle very slowly; the intervals are too narrow".into());
    }
    Ok(answer)
}

/// The same figures as the whole has, for one class or station.
pub(super) fn part(name: &str, whole: &Answer, outcome: &Outcome, scope: Scope) -> Part {
    Part::new(name, figures(whole.metrics.iter().map(|figure| &figure.metric), outcome, scope))
}

pub(crate) fn figures<'a>(
    metrics: impl Iterator<Item = &'a Metric>,
    outcome: &Outcome,
    scope: Scope,
) -> Vec<Figure> {
    let figure = |metric: &Metric| {
        outcome.estimate(scope, metric.kind).map(|estimate| Figure {
            metric: metric.clone(),
            value: estimate.value,
            error: estimate.half_width,
        })
    };
    metrics.filter_map(figure).collect()
}

/// The model's own watch, and an end to the run once it is clear whether the targets hold.
struct Judge<'a> {
    inner: &'a dyn Watch,
    ask: &'a Ask,
}

impl Watch for Judge<'_> {
    fn progress(&self, done: u64, planned: u64) {
        self.inner.progress(done, planned);
    }

    fn should_stop(&self) -> bool {
        self.inner.should_stop()
    }

    fn is_satisfied(&self, outcome: &Outcome) -> bool {
        let margins = self.ask.targets.iter().filter_map(|target| {
            let estimate = outcome.estimate(Scope::Whole, target.metric.kind)?;
            Some(target.margin(estimate.value) / estimate.half_width?)
        });
        self.ask.verdict_only && margins.fold(f64::INFINITY, f64::min).abs() > 2.0
    }

    fn wants_customers(&self) -> bool {
        self.inner.wants_customers()
    }

    fn list(&self, replication: usize, customers: &[Customer]) {
        self.inner.list(replication, customers);
    }
}

pub(crate) fn run(
    model: &Model,
    system: &System,
    ask: &Ask,
    replay: bool,
) -> Result<(Answer, Outcome), Error> {
    let (mut settings, judge) =
        (model.simulator.settings.clone(), Judge { inner: &*model.simulator.watch, ask });
    let stands_in = stands_in(model);
    if stands_in {
        (settings.length, settings.effort) = (
            Length::Precision(PRECISION.0),
            if ask.targets.is_empty() && model.solver.pace == Pace::Main { 0.15 } else { 0.05 },
        );
        settings.effort *= if ask.trial { super::TRIAL } else { 1.0 };
    }
    if model.solver.pace == Pace::Aside {
        (settings.length, settings.replications, settings.warm_up, settings.engine) =
            (Length::Customers(250_000), 4, Some(20_000), None);
    }
    settings.precise = ask.targets.iter().map(|target| target.metric.kind).collect();
    settings.statistics = ask
        .metrics
        .iter()
        .map(|metric| metric.kind)
        .chain(ask.levels.then_some(Kind::InSystemSd))
        .collect();
    let mut ask = ask.clone();
    if ask.extras && settings.engine_for(system, &judge)? != Engine::Lanes {
        let extras = [
            Kind::WaitQuantile(0.95),
            Kind::WaitQuantile(0.99),
            Kind::ResponseQuantile(0.95),
            Kind::ResponseQuantile(0.99),
        ];
        settings.statistics.extend(extras);
        ask = ask.with(&extras.map(Metric::of));
    }
    let outcome = settings.run_watched(system, &judge)?;
    let (replications, engine) = (outcome.ledgers().len(), outcome.engine().to_string());
    let run = Run {
        engine,
        replications,
        customers: outcome.customers() / replications as u64,
        warm_up: outcome.warm_up(),
        seed: settings.seed,
    };
    let (customers, exact) = (grouped(run.customers), replay && outcome.is_determined());
    let interval = if replications > 1 { "; ± is a 95% interval" } else { "" };
    let trust = match (replay, outcome.is_determined()) {
        (true, true) => format!(
            "Exact for this log: its {customers} requests were replayed from an empty system."
        ),
        (true, false) => format!(
            "By {replications} replays of the log's {customers} requests, with fresh draws of what it does not record{interval}."
        ),
        (false, true) => format!(
            "By one simulation of {customers} customers, since nothing in the model is random."
        ),
        (false, false) => format!(
            "By simulation ({} engine): {replications} × {customers} customers after a warm-up of {}{interval}.",
            run.engine,
            grouped(run.warm_up)
        ),
    };
    let method = if replay { Method::Replay } else { Method::Simulation };
    let mut answer = Answer {
        run: Some(run),
        ..Answer::new(method, exact, trust, figures(ask.metrics.iter(), &outcome, Scope::Whole))
    };
    let level = |present| {
        let share = outcome
            .estimate(Scope::Whole, Kind::Exactly(present))
            .filter(|share| share.value > 0.0)?;
        Some(Level { present, probability: share.value, error: share.half_width, found: None })
    };
    answer.levels = outcome
        .highest_level()
        .filter(|_| ask.levels)
        .iter()
        .flat_map(|&highest| 0..=highest)
        .filter_map(level)
        .collect();
    let matters = |warning: &&Warning| **warning != Warning::Imprecise || !stands_in;
    answer.warnings = outcome.warnings().iter().filter(matters).map(ToString::to_string).collect();
    let reached = outcome.precision(&settings.precise);
    if stands_in && !replay && reached > PRECISION.1 {
        let percent = crate::rounded(100.0 * reached, 2);
        answer.warnings.push(format!(
            "some figures are only within {percent}%; --precision 0.01 or --customers runs longer"
        ));
    }
    Ok((answer, outcome))
}

/// A count with commas between its thousands.
pub(crate) fn grouped(count: u64) -> String {
    if count < 1000 {
        count.to_string()
    } else {
        format!("{},{:03}", grouped(count / 1000), count % 1000)
    }
}
