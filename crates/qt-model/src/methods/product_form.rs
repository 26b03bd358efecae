//! The formulas for networks: the product form, and the bounds that hold whatever the laws.

use qt_analytic::Figures;
use qt_analytic::network::{self as formulas, Node};
use qt_des::Discipline;

use super::solved::Solved;
use super::steady::{Steady, without_waiting_shares};
use crate::answer::figures::{Bounds, Figure, Part};
use crate::error::obstacle::Obstacle;
use crate::error::{Error, ErrorKind};
use crate::metric::Metric;
use crate::remark::basis::Basis;
use crate::remark::warning::Warning;
use crate::request::Request;
use crate::system::network::{Jobs, Network, Station, Stream, name_station, total_rate};
use crate::vocabulary::method::Method;

pub(super) fn solve(network: &Network, request: &Request) -> Result<Solved, Error> {
    let solved = match assumed(network, request) {
        // With constant times, a station can keep up with a load of exactly 1.
        Err(why) if why.kind() == ErrorKind::Unstable && has_constant_times(network) => {
            return Err(Error::new(Obstacle::ConstantTimes));
        }
        result => result?,
    };

    check_product_form(network).map_err(Error::new)?;
    check_metrics(&solved, request).map_err(Error::new)?;

    Ok(solved)
}

/// The figures as if the network had a product form.
pub(super) fn assumed(network: &Network, request: &Request) -> Result<Solved, Error> {
    let nodes = nodes(network);
    let (solution, basis) = match &network.jobs {
        Jobs::Open(streams) => (formulas::open(&nodes, total_rate(streams)), Basis::OpenNetwork),
        Jobs::Closed(users) => {
            (formulas::closed(&nodes, users.population, users.think.mean()), Basis::ClosedNetwork)
        }
    };
    let solution = solution.map_err(|error| name_station(error, &network.stations))?;

    // The product form says who finds a server free, but not who is held up later.
    let demand = nodes.iter().map(Node::demand).sum();
    let whole = without_waiting_shares(figures(solution.whole, demand, request));
    let mut solved = Solved::new(Method::ClosedForm, basis, whole);

    for (station, own) in network.stations.iter().zip(solution.stations) {
        let all = figures(own, station.service.mean(), request);
        let known = if interrupts(station) { without_waiting_shares(all) } else { all };
        solved.stations.push(Part::new(&station.name, known));
    }
    Ok(solved)
}

/// Adds what follows from the demands alone to the figures of any method.
pub(super) fn add_demands(solved: &mut Solved, network: &Network) -> Result<(), Error> {
    solved.bounds = Some(bounds(network)?);

    let stations = network.stations.iter().zip(&network.visits);
    for (part, (station, &visits)) in solved.stations.iter_mut().zip(stations) {
        part.visits = Some(visits);
        part.demand = Some(visits * station.service.mean());

        if visits == 0.0 {
            solved.remarks.warn(Warning::Unvisited { station: station.name.clone() });
        }
    }
    Ok(())
}

fn bounds(network: &Network) -> Result<Bounds, Error> {
    let bounds = formulas::Bounds::new(&nodes(network))?;

    let mut max_throughput = bounds.max_throughput;
    let mut min_response = bounds.min_response;
    let mut saturation = None;

    if let Jobs::Closed(users) = &network.jobs {
        (max_throughput, min_response) = bounds.closed(users.population, users.think.mean());
        saturation = Some(bounds.saturation(users.think.mean()));
    }

    Ok(Bounds {
        bottleneck: bounds.bottleneck.map(|station| network.stations[station].name.clone()),
        max_throughput: Some(max_throughput).filter(|most| most.is_finite()),
        min_response,
        saturation: saturation.filter(|users| users.is_finite()),
    })
}

fn nodes(network: &Network) -> Vec<Node> {
    let node = |(station, &visits): (&Station, &f64)| {
        Node::new(station.servers.most(), station.service.mean(), visits)
    };
    network.stations.iter().zip(&network.visits).map(node).collect()
}

fn figures(figures: Figures, service_mean: f64, request: &Request) -> Vec<Figure> {
    Steady::new(figures, service_mean).available(&request.metrics, Some(0.0))
}

fn streams(network: &Network) -> &[Stream] {
    match &network.jobs {
        Jobs::Open(streams) => streams,
        Jobs::Closed(_) => &[],
    }
}

fn has_constant_times(network: &Network) -> bool {
    streams(network).iter().all(|stream| stream.arrivals.gap().cv() == 0.0)
        && network.stations.iter().all(|station| station.service.cv() == 0.0)
}

/// Whether the station shares or pre-empts so that only its mean service time matters.
fn is_symmetric(station: &Station) -> bool {
    station.servers.most().is_some()
        && matches!(station.discipline, Discipline::Ps | Discipline::LcfsPreemptive)
}

fn interrupts(station: &Station) -> bool {
    is_symmetric(station) || matches!(station.discipline, Discipline::RoundRobin(_))
}

fn keeps_product_form(station: &Station) -> bool {
    let is_blind = matches!(
        station.discipline,
        Discipline::Fcfs | Discipline::Lcfs | Discipline::Siro | Discipline::RoundRobin(_)
    );

    station.servers.most().is_none()
        || is_symmetric(station)
        || (is_blind && station.service.is_exponential())
}

fn check_product_form(network: &Network) -> Result<(), Obstacle> {
    for (station, &visits) in network.stations.iter().zip(&network.visits) {
        if visits != 0.0 && !keeps_product_form(station) {
            return Err(Obstacle::StationWithoutProductForm { station: station.name.clone() });
        }
    }

    if !streams(network).iter().all(|stream| stream.arrivals.is_poisson()) {
        return Err(Obstacle::ArrivalsWithoutProductForm);
    }
    Ok(())
}

/// Refuses a request that names a metric which some station lacks.
fn check_metrics(solved: &Solved, request: &Request) -> Result<(), Obstacle> {
    let is_given = |metric: &Metric| {
        let has_it = |part: &Part| part.metrics.iter().any(|figure| figure.metric == *metric);
        solved.stations.iter().all(has_it)
    };

    if !request.is_lenient()
        && let Some(metric) = request.named.iter().find(|metric| !is_given(metric))
    {
        return Err(Obstacle::MetricOfNetwork { metric: metric.to_string() });
    }
    if request.levels {
        return Err(Obstacle::LevelsOfNetwork);
    }
    Ok(())
}
