//! A network: by product form where it has one, and else by simulation.

use qt_analytic::network::{self, Node};
use qt_des::{Servers, Source, Station, System};

use super::steady::Steady;
use super::{Ask, simulation};
use crate::metric::Kind;
use crate::network::{Network, Stop};
use crate::queue::Discipline;
use crate::{Answer, Bounds, Error, ErrorKind, Method, Model, Part};

pub(super) fn solve(model: &Model, network: &Network, ask: &Ask) -> Result<Answer, Error> {
    let mut answer = match (model.solver.method, product_form(model, network, ask)) {
        (_, Err(error)) if error.kind() == ErrorKind::Unstable => return Err(error),
        (Some(Method::Simulation), _) => simulate(model, network, ask)?,
        (Some(Method::Erlang), _) => {
            Answer { method: Method::Erlang, exact: false, ..separable(network, ask)? }
        }
        (Some(Method::ClosedForm), answer) => answer.map_err(|error| {
            error.reworded(|why| {
                format!("the method closed-form cannot answer: {why}; try --method auto")
            })
        })?,
        (Some(method), _) => {
            return Err(Error::uncovered(format!(
                "the method {method} is for a single queue; try --method auto"
            )));
        }
        (None, Err(why)) if why.kind() == ErrorKind::Uncovered => {
            let mut answer = simulate(model, network, ask)?;
            answer.notes.push(format!("this was simulated, since {why}"));
            answer
        }
        (None, answer) => answer?,
    };
    let bounds = network::Bounds::new(&nodes(network))?;
    let think = network.closed.as_ref().map(|(population, think)| (*population, think.mean()));
    let limits = think
        .map_or((bounds.max_throughput, bounds.min_response), |(population, think)| {
            bounds.closed(population, think)
        });
    answer.bounds = Some(Bounds {
        bottleneck: bounds.bottleneck.map(|at| network.stops[at].name.clone()),
        max_throughput: Some(limits.0).filter(|most| most.is_finite()),
        min_response: limits.1,
        saturation: think
            .map(|(_, think)| bounds.saturation(think))
            .filter(|users| users.is_finite()),
    });
    for (part, stop) in answer.stations.iter_mut().zip(&network.stops) {
        (part.visits, part.demand) = (Some(stop.visits), Some(stop.visits * stop.service.mean()));
        answer.warnings.extend(
            (stop.visits == 0.0).then(|| format!("no job ever reaches station {:?}", stop.name)),
        );
    }
    Ok(answer)
}

fn nodes(network: &Network) -> Vec<Node> {
    network
        .stops
        .iter()
        .map(|stop| Node::new(stop.servers, stop.service.mean(), stop.visits))
        .collect()
}

fn shares_or_preempts(stop: &Stop) -> bool {
    stop.servers.is_some() && matches!(stop.discipline, Discipline::Ps | Discipline::LcfsPreemptive)
}

fn product_form(model: &Model, network: &Network, ask: &Ask) -> Result<Answer, Error> {
    // This also names a saturated station, whatever the laws.
    let answer = separable(network, &Ask { lenient: true, ..ask.clone() });
    let determined = network.sources.iter().all(|source| source.0.gap().cv() == 0.0)
        && network.stops.iter().all(|stop| stop.service.cv() == 0.0);
    let answer = match answer {
        Err(error) if determined && error.kind() == ErrorKind::Unstable => {
            return Err(Error::uncovered("the times are constant"));
        }
        answer => answer?,
    };
    let blind = |stop: &Stop| {
        matches!(
            stop.discipline,
            Discipline::Fcfs | Discipline::Lcfs | Discipline::Siro | Discipline::RoundRobin(_)
        )
    };
    let fits = |stop: &&Stop| {
        stop.servers.is_none()
            || stop.visits == 0.0
            || shares_or_preempts(stop)
            || (blind(stop) && stop.service.is_exponential())
    };
    if let Some(stop) = network.stops.iter().find(|stop| !fits(stop)) {
        return Err(Error::uncovered(format!(
            "the service law or the discipline of station {:?} leaves the network with no product form",
            stop.name
        )));
    }
    if !network.sources.iter().all(|source| source.0.is_poisson()) {
        return Err(Error::uncovered(
            "arrivals that are not Poisson leave the network with no product form",
        ));
    }
    let is_given = |metric: &&crate::Metric| {
        answer
            .stations
            .iter()
            .all(|part| part.metrics.iter().any(|figure| figure.metric == **metric))
    };
    match model.metrics.iter().find(|metric| !is_given(metric)) {
        Some(metric) if !ask.lenient => {
            Err(Error::uncovered(format!("no formula gives {metric} in this network")))
        }
        _ if ask.levels => Err(Error::uncovered(
            "no formula here gives the law of the number present in a network",
        )),
        _ => Ok(answer),
    }
}

/// The figures as if the network had a product form.
fn separable(network: &Network, ask: &Ask) -> Result<Answer, Error> {
    let nodes = nodes(network);
    let solution = match &network.closed {
        Some((population, think)) => network::closed(&nodes, *population, think.mean()),
        None => network::open(&nodes, network.arrival_rate()),
    };
    let solution = solution.map_err(|error| network.named(error))?;
    let figures = |figures, service_mean, has_shares: bool| {
        let mut all = Steady::new(figures, service_mean)
            .figures(&Ask { lenient: true, ..ask.clone() }, Some(0.0))?;
        all.retain(|figure| {
            has_shares || !matches!(figure.metric.kind, Kind::Waits | Kind::NoWait)
        });
        Ok::<_, Error>(all)
    };
    let name = if network.closed.is_some() { "a closed" } else { "an open" };
    let whole = figures(solution.whole, nodes.iter().map(Node::demand).sum(), false)?;
    let mut answer = Answer::new(
        Method::ClosedForm,
        true,
        format!("Exact, by the product form of {name} network."),
        whole,
    );
    for (stop, own) in network.stops.iter().zip(solution.stations) {
        let interrupts =
            shares_or_preempts(stop) || matches!(stop.discipline, Discipline::RoundRobin(_));
        answer
            .stations
            .push(Part::new(&stop.name, figures(own, stop.service.mean(), !interrupts)?));
    }
    Ok(answer)
}

fn simulate(model: &Model, network: &Network, ask: &Ask) -> Result<Answer, Error> {
    let station = |stop: &Stop| {
        let mut station = Station::new(
            stop.servers.map_or(Servers::Unlimited, Servers::Fixed),
            stop.service.clone(),
        );
        (station.discipline, station.routes) = (stop.discipline, stop.routes.clone());
        station
    };
    let source = |arrivals: qt_des::Times, entries: &Vec<(usize, f64)>| {
        let mut source = Source::new(arrivals, 0);
        source.entries.clone_from(entries);
        source
    };
    let mut sources: Vec<Source> =
        network.sources.iter().map(|(process, entries)| source(process.into(), entries)).collect();
    sources.extend(
        network.closed.as_ref().map(|(_, think)| source(think.clone().into(), &network.entries)),
    );
    let mut system = System::new(sources, network.stops.iter().map(station).collect());
    system.population = network.closed.as_ref().map(|closed| closed.0);
    if let Err(error @ qt_des::Error::Unstable { station, .. }) =
        model.simulator.settings.engine_for(&system, &())
    {
        return Err(Error::from(error)
            .reworded(|why| format!("at station {:?}, {why}", network.stops[station].name)));
    }
    let (mut answer, outcome) = simulation::run(model, &system, ask, false)?;
    // One station that every job visits once is the whole.
    let scope = |at| {
        if outcome.estimate(qt_des::Scope::Station(at), Kind::Wait).is_some() {
            qt_des::Scope::Station(at)
        } else {
            qt_des::Scope::Whole
        }
    };
    answer.stations = network
        .stops
        .iter()
        .enumerate()
        .map(|(at, stop)| simulation::part(&stop.name, &answer, &outcome, scope(at)))
        .collect();
    answer.notes.extend(network.by_visits.then(|| "visits fix only the means, so each next station was drawn at random in proportion to them".into()));
    Ok(answer)
}
