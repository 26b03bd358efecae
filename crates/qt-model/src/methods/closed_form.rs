//! Which formula fits a queue, if any does.

use qt_analytic::{
    BirthDeath, ConstantService, Figures, GeneralArrivals, Markov, Order, SingleServer, Top,
    approximate,
};
use qt_dist::Law;

use super::Ask;
use super::steady::Steady;
use crate::metric::Kind;
use crate::queue::{Discipline, Queue, by_level};
use crate::{Answer, Error, Figure, Method, Metric, Part};

pub(super) fn solve(queue: &Queue, ask: &Ask) -> Result<Answer, Error> {
    let (class, servers) = (&queue.classes[0], queue.servers);
    let (poisson, exponential) = (
        queue.classes.iter().all(|class| class.arrivals.is_poisson()),
        class.service.is_exponential(),
    );
    let steady_pace = queue.arrival_speed.is_none()
        && queue.service_speed.is_none()
        && !(queue.pauses && queue.capacity.is_some());
    let open = steady_pace
        && queue.capacity.is_none()
        && queue.population.is_none()
        && (queue.patience.is_none() || servers.is_none());
    let (rate, mean) = (queue.arrival_rate(), class.service.mean());
    let patient_or_forgetful = queue.patience.iter().all(Law::is_exponential);
    // With no line, only the means of service and of thinking matter.
    let no_line = servers.is_none()
        || servers == queue.capacity
        || queue.population.is_some_and(|all| Some(all) <= servers);
    // That fails if both keep to fixed values, since the sources may then fall into step.
    let in_step = class.service.atoms().is_some() && class.arrivals.gap().atoms().is_some();
    let any_thinking = !in_step
        && queue.population.is_some_and(|all| {
            steady_pace && (no_line || queue.capacity.is_none_or(|room| room >= all))
        });
    let blind = queue.counts_as_fcfs() || (no_line && queue.classes.len() == 1);
    let markov =
        blind && (poisson || any_thinking) && (no_line || (exponential && patient_or_forgetful));
    let (name, steady, classes) = match () {
        () if queue.has_schedule() => return Err(Error::uncovered("there is a schedule")),
        () if markov && steady_pace => (markov_name(queue), markovian(queue)?, Vec::new()),
        () if markov && exponential && poisson => {
            ("a birth-death process", birth_death(queue)?, Vec::new())
        }
        () if open
            && poisson
            && servers == Some(1)
            && queue.classes.iter().all(|class| class.service.variance().is_finite()) =>
        {
            single_server(queue)?
        }
        () if open && blind && servers.is_none() => (
            "G/G/∞",
            Steady::new(Figures::lossless(rate, mean, usize::MAX, 0.0, 0.0), mean)
                .with_no_wait(&class.service),
            Vec::new(),
        ),
        () if open && blind && exponential && class.arrivals.is_renewal() => {
            let model = GeneralArrivals::new(&class.arrivals.gap(), mean, servers.unwrap_or(1))?;
            let (steady, other) = (Steady::new(model.figures(), mean), model.clone());
            (
                "GI/M/c",
                steady
                    .with_levels(move || other.levels())
                    .with_waiting(move || Ok(model.waiting_time())),
                Vec::new(),
            )
        }
        () if open && blind && poisson && class.service.cv() == 0.0 => {
            let model = ConstantService::new(rate, mean, servers.unwrap_or(1))?;
            let (steady, other) = (Steady::new(model.figures(), mean), model.clone());
            (
                "M/D/c",
                steady
                    .with_levels(move || other.levels())
                    .with_waiting(move || Ok(model.waiting_time())),
                Vec::new(),
            )
        }
        () => return Err(Error::uncovered("no formula fits this queue")),
    };
    let steady = if queue.keeps_order() || no_line {
        steady
    } else {
        steady.without_waiting("the law of the wait is known only for first come first served")
    };
    let steady = if queue.service_speed.is_some() {
        steady.without_waiting(
            "the law of the wait is not known where speed follows the number present",
        )
    } else {
        steady
    };
    let cheap = |kind: &Kind| {
        (markov && queue.patience.is_none() || *kind == Kind::Slowdown || steady.knows(*kind))
            && steady.value(*kind).is_ok_and(f64::is_finite)
    };
    let extras: Vec<Metric> = [Kind::InSystemSd, Kind::ResponseSd, Kind::Slowdown]
        .into_iter()
        .filter(|kind| ask.extras && cheap(kind))
        .map(Metric::of)
        .collect();
    let ask = ask.clone().with(&extras);
    let mut answer = Answer::new(
        Method::ClosedForm,
        true,
        format!("Exact, by the closed form of {name}."),
        steady.figures(&ask, Some(0.0))?,
    );
    answer.levels = steady.list_levels(&ask, |_| Some(0.0))?;
    for (class, figures) in queue.classes.iter().zip(classes) {
        let lenient = Ask { lenient: true, ..ask.clone() };
        answer.classes.push(Part::new(
            &class.name,
            Steady::new(figures, class.service.mean()).figures(&lenient, Some(0.0))?,
        ));
    }
    Ok(answer)
}

fn markov_name(queue: &Queue) -> &'static str {
    match (queue.servers, queue.capacity, queue.population, &queue.patience) {
        (None, None, None, _) => "M/G/∞",
        (servers, capacity @ Some(_), Some(_), _) if servers == capacity => "Engset",
        (_, _, Some(_), _) => "a finite source, M/M/c/N/K",
        (servers, capacity @ Some(_), ..) if servers.is_none() || servers == capacity => {
            "M/G/c/c (Erlang B)"
        }
        (.., Some(_)) => "M/M/c+M (Erlang A)",
        (_, Some(_), ..) => "M/M/c/N",
        (Some(1), ..) => "M/M/1",
        _ => "M/M/c (Erlang C)",
    }
}

fn patience_rate(queue: &Queue) -> f64 {
    queue.patience.as_ref().map_or(0.0, |law| 1.0 / law.mean())
}

fn from_levels(queue: &Queue, levels: BirthDeath) -> Steady<'static> {
    let (servers, service, leaving) = (
        queue.servers.unwrap_or(usize::MAX),
        queue.classes[0].service.clone(),
        patience_rate(queue),
    );
    let (steady, copy) = (
        Steady::new(levels.figures_with_abandonment(servers, leaving), service.mean()),
        levels.clone(),
    );
    let steady = steady.with_levels(move || Ok(copy));
    if steady.figures.p_wait == 0.0 {
        return steady.with_no_wait(&service);
    }
    steady.with_waiting(move || levels.waiting_time(servers, &service, leaving))
}

fn markovian(queue: &Queue) -> Result<Steady<'static>, Error> {
    let (rate, mean) = (queue.arrival_rate(), queue.service_mean());
    let mut markov = queue
        .servers
        .map_or_else(|| Markov::delay(rate, mean), |servers| Markov::new(rate, mean, servers))?;
    markov = queue.capacity.map_or(Ok(markov), |capacity| markov.with_capacity(capacity))?;
    markov =
        queue.population.map_or(Ok(markov), |population| markov.with_population(population))?;
    markov = queue.patience.as_ref().map_or(Ok(markov), |law| markov.with_patience(law.mean()))?;
    let mut steady = from_levels(queue, markov.levels()?);
    if let (Some(1), None, None, None) =
        (queue.servers, queue.capacity, queue.population, &queue.patience)
    {
        steady.known = single_server(queue)?.1.known;
    }
    Ok(steady)
}

/// Rates that follow the number present, or arrivals that pause.
fn birth_death(queue: &Queue) -> Result<Steady<'static>, Error> {
    let too_long = || Error::uncovered("the number present has too wide a range");
    let (servers, rate, mean) =
        (queue.servers.unwrap_or(usize::MAX), queue.arrival_rate(), queue.service_mean());
    (queue.population <= Some(qt_analytic::MAX_LEVELS)).then_some(()).ok_or_else(too_long)?;
    let (paces, speeds) = (
        queue.arrival_speeds().unwrap_or(vec![1.0]),
        queue.service_speed.as_ref().map_or(vec![1.0], by_level),
    );
    let at = |list: &[f64], level: usize| list[level.min(list.len() - 1)];
    let end = queue.capacity.into_iter().chain(paces.iter().position(|&pace| pace == 0.0)).min();
    let highest = end.unwrap_or(servers.max(paces.len()).max(speeds.len()));
    (highest <= qt_analytic::MAX_LEVELS && (end.is_some() || queue.patience.is_none()))
        .then_some(())
        .ok_or_else(too_long)?;
    let departures = |level: usize| {
        level.min(servers) as f64 * at(&speeds, level) / mean
            + level.saturating_sub(servers) as f64 * patience_rate(queue)
    };
    let arrivals = |level: usize| {
        if queue.pauses && Some(level) == queue.capacity { 0.0 } else { rate * at(&paces, level) }
    };
    let top = if end.is_some() {
        Top::Full
    } else {
        qt_analytic::Error::check_stable(
            arrivals(highest) / departures(highest) * servers as f64,
            servers,
        )?;
        Top::Geometric(arrivals(highest) / (departures(highest) - arrivals(highest)))
    };
    Ok(from_levels(
        queue,
        BirthDeath::window(
            0,
            (0..=highest).map(arrivals).collect(),
            &(0..=highest).map(departures).collect::<Vec<_>>(),
            top,
        )?,
    ))
}

fn single_server(queue: &Queue) -> Result<(&'static str, Steady<'static>, Vec<Figures>), Error> {
    let order = match queue.discipline {
        Discipline::Fcfs => Order::Fcfs,
        Discipline::Lcfs => Order::Lcfs,
        Discipline::LcfsPreemptive => Order::LcfsPreemptive,
        Discipline::Siro => Order::Siro,
        Discipline::Spt => Order::Spt,
        Discipline::Ps => Order::Ps,
        Discipline::Priority => Order::Priority,
        Discipline::PriorityPreemptive => Order::PriorityPreemptive,
        _ => return Err(Error::uncovered("no formula here covers this discipline")),
    };
    let model = SingleServer::with_classes(
        queue
            .classes
            .iter()
            .map(|class| (1.0 / class.arrivals.mean(), class.service.clone()))
            .collect(),
        order,
    )?;
    let mut steady = Steady::new(model.figures(), queue.service_mean());
    let stretch = matches!(order, Order::Ps | Order::LcfsPreemptive)
        .then(|| 1.0 / (1.0 - steady.figures.utilization));
    let known = [
        (Kind::InSystemSd, model.in_system_sd().ok()),
        (Kind::ResponseSd, model.response_sd().ok()),
        (Kind::Stretch, stretch),
    ];
    steady.known = known.into_iter().filter_map(|(kind, value)| Some((kind, value?))).collect();
    let (classes, other) =
        (if queue.classes.len() > 1 { model.class_figures() } else { Vec::new() }, model.clone());
    Ok((
        "M/G/1",
        steady.with_levels(move || other.levels()).with_waiting(move || model.waiting_time()),
        classes,
    ))
}

/// The means by a rule of thumb, for a comparison.
pub(super) fn rule_of_thumb(queue: &Queue, ask: &Ask, method: Method) -> Result<Answer, Error> {
    let simple = queue.counts_as_fcfs()
        && queue.capacity.is_none()
        && queue.population.is_none()
        && queue.patience.is_none();
    let steady_pace =
        queue.arrival_speed.is_none() && queue.service_speed.is_none() && !queue.has_schedule();
    let servers = queue
        .servers
        .filter(|_| simple && steady_pace)
        .ok_or_else(|| Error::uncovered("it is for a plain unlimited queue"))?;
    let rule =
        if method == Method::Kingman { approximate::kingman } else { approximate::allen_cunneen };
    let (class, rate) = (&queue.classes[0], queue.arrival_rate());
    let wait =
        rule(rate, class.service.mean(), servers, class.arrivals.gap().cv(), class.service.cv())?;
    let steady = Steady::new(
        Figures::lossless(rate, class.service.mean(), servers, wait, 0.0),
        class.service.mean(),
    );
    let mut figures: Vec<Figure> = steady.figures(ask, None)?;
    figures.retain(|figure| !matches!(figure.metric.kind, Kind::Waits | Kind::NoWait));
    Ok(Answer::new(method, false, "A rule of thumb from two moments.", figures))
}
