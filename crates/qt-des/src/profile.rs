//! The scales that a run must respect, estimated before it starts.
//!
//! A run cannot always tell from its own figures that it is too short: a queue that has yet to meet
//! its first long job looks calm. So rough scales are worked out from the laws, and set the least
//! warm-up, the least length and the least width of an interval.
//!
//! *Memory* here is how long a system remembers its past, counted in customers.

use std::f64::consts::PI;

use qt_dist::Law;
use qt_dist::numeric::Absorbing;

use crate::error::{Error, require};
use crate::load::{Load, StationLoad};
use crate::{Discipline, Schedule, Servers, Station, System, Times};

/// The rare events taken to come together, for each unit of the greatest cv². A rule of thumb: it
/// sets only the least width of an interval.
const CLUSTER_PER_VARIABILITY: f64 = 5.0;

/// The share of a schedule's period that counts as memory.
const PERIOD_REMEMBERED: f64 = 0.25;

/// The most steps of a schedule for each arrival. Each is an event.
const MOST_STEPS_PER_ARRIVAL: f64 = 1e3;

/// A short log may outlast many steps at no great cost, so it counts as this many arrivals.
const LEAST_REPLAY: f64 = 1e4;

/// The correlation of arrivals is not worked out for more phases than this.
const MOST_PHASES_FOR_MEMORY: usize = 200;

/// Correlation is over when it has fallen by this factor.
const CORRELATION_FALL: f64 = 3.0;

/// A correlation this small is rounding.
const CORRELATION_ROUNDING: f64 = 1e-9;

/// The longest lag, which fits in 32 bits.
const LONGEST_LAG: usize = 1 << 31;

/// What is known of a system before it runs.
#[derive(Debug, Clone)]
pub(crate) struct Profile {
    /// About how many customers arrive while the slowest service, burst or schedule forgets its
    /// past.
    pub memory: f64,
    /// The same for the length of the queue, which wanders slowly near a load of 1.
    pub wandering: f64,
    /// About how many rare events come together.
    pub cluster: f64,
    /// The work of one customer, at all its stations.
    pub service_mean: f64,
    /// At least 1. Outside round robin, each service is one slice.
    pub slices_per_customer: f64,
    /// Nothing is left to chance.
    pub is_determined: bool,
}

impl Profile {
    /// Of a system that has been checked. It fails if the system could not be run to an end.
    pub fn new(system: &System, routing: &Absorbing) -> Result<Self, Error> {
        let load = Load::new(system, routing);
        let is_determined = is_determined(system);
        load.check(system, is_determined)?;

        let mut memory = service_memory(system, &load).max(schedule_memory(system, &load)?);
        for source in &system.sources {
            memory = memory.max(arrival_memory(&source.arrivals) * source.mean_batch());
        }

        let mut wandering = 0.0_f64;
        if !is_held(system) {
            for (station, own) in system.stations.iter().zip(&load.stations) {
                wandering = wandering.max(relaxation(system, station, own, load.rate));
            }
        }

        Ok(Self {
            memory,
            wandering,
            cluster: CLUSTER_PER_VARIABILITY * load.variability,
            service_mean: load.work() / load.rate,
            slices_per_customer: (load.slice_rate / load.rate).max(1.0),
            is_determined,
        })
    }

    /// Of a single queue that need have no long run. Only the scales of rare events are filled in.
    pub fn of_rare_events(system: &System) -> Self {
        let services = &system.stations[0].services;
        let of_sources = system.sources.iter().map(|it| it.variability().max(it.mean_batch()));
        let variability = services.iter().map(Times::variability).chain(of_sources);

        Self {
            memory: 0.0,
            wandering: 0.0,
            cluster: CLUSTER_PER_VARIABILITY * variability.fold(1.0, f64::max),
            service_mean: services.iter().map(Times::mean).fold(0.0, f64::max),
            slices_per_customer: 1.0,
            is_determined: false,
        }
    }
}

pub(crate) fn is_determined(system: &System) -> bool {
    let sources = system.sources.iter().all(|source| {
        source.arrivals.is_determined()
            && is_certain(&source.entries)
            && source.batch.iter().all(is_constant)
    });
    sources && serves_without_chance(system)
}

/// Whether nothing is left to chance once a customer has come.
pub(crate) fn serves_without_chance(system: &System) -> bool {
    let stations = system.stations.iter().all(|station| {
        station.discipline != Discipline::Siro
            && is_certain(&station.routes)
            && station.services.iter().all(Times::is_determined)
    });
    stations && system.patience.iter().all(is_constant) && system.balk.fract() == 0.0
}

fn is_certain(routes: &[(usize, f64)]) -> bool {
    routes.iter().all(|&(_, chance)| chance == 1.0)
}

fn is_constant(law: &Law) -> bool {
    Times::Law(law.clone()).is_determined()
}

/// The customers who arrive while those now in service are replaced.
fn service_memory(system: &System, load: &Load) -> f64 {
    let work = load.work();
    let mut present = system.population.map_or(work, |population| population as f64);
    if let Some(capacity) = system.capacity {
        present = present.min(capacity as f64);
    }

    let lingering_work: f64 = load.stations.iter().map(|station| station.lingering_work).sum();
    let lingering = if work > 0.0 { lingering_work / work } else { 1.0 };

    present * lingering + load.variability
}

/// The number of gaps over which their correlation lasts, to within a factor of two.
fn arrival_memory(arrivals: &Times) -> f64 {
    let Times::Map(map) = arrivals else { return 0.0 };
    if map.is_renewal() || map.phases() > MOST_PHASES_FOR_MEMORY {
        return 0.0;
    }

    let small = map.autocorrelation(1).abs() / CORRELATION_FALL + CORRELATION_ROUNDING;
    let has_faded = |lag| map.autocorrelation(lag).abs() <= small;

    let mut lag = 1;
    while lag < LONGEST_LAG && !has_faded(lag) {
        lag *= 2;
    }
    lag as f64
}

/// The memory of the longest schedule. It fails for one whose steps would swamp the customers.
fn schedule_memory(system: &System, load: &Load) -> Result<f64, Error> {
    let rate = arrival_rate(system, load);
    let speed = system.arrival_schedule.as_ref().map_or(1.0, Schedule::mean);
    let of_servers = system.stations.iter().filter_map(|station| station.servers.schedule());

    let mut longest = 0.0_f64;
    for schedule in of_servers.chain(&system.arrival_schedule) {
        let customers = schedule.period() * rate * speed;
        require!(
            customers * MOST_STEPS_PER_ARRIVAL >= schedule.values().len() as f64,
            "a schedule changes a thousand times between arrivals; lengthen its steps"
        );
        longest = longest.max(customers);
    }

    let is_open = system.population.is_none() && system.recorded().is_none();
    Ok(if is_open { longest * PERIOD_REMEMBERED } else { 0.0 })
}

/// About how many arrive per unit of time, also in a replay or from a finite population.
fn arrival_rate(system: &System, load: &Load) -> f64 {
    match (&system.sources[0].arrivals, system.population) {
        (Times::Recorded(times), _) => {
            let span = times.summary().most + load.work();
            (times.count as f64).max(LEAST_REPLAY) / span
        }
        (think, Some(population)) => population as f64 / (think.mean() + load.work()),
        (_, None) => load.rate,
    }
}

/// Whether something other than the servers holds the length of every queue.
fn is_held(system: &System) -> bool {
    system.patience.is_some()
        || system.population.is_some()
        || system.recorded().is_some()
        || system.arrival_speed.is_some()
        || system.arrival_schedule.is_some()
}

/// The relaxation time, in customers, of a reflected Brownian motion with the queue's drift and
/// variance. It is 0 unless the servers are fixed in number and in speed.
fn relaxation(system: &System, station: &Station, load: &StationLoad, rate: f64) -> f64 {
    let Servers::Fixed(servers) = station.servers else { return 0.0 };
    let variance = load.variance / rate;
    if station.speed.is_some() || variance <= 0.0 {
        return 0.0;
    }

    let drift = 1.0 - servers as f64 / (load.work * system.share_who_join(station));
    let room =
        system.capacity.map_or(f64::INFINITY, |capacity| capacity.saturating_sub(servers) as f64);

    2.0 / (drift * drift / variance + variance * (PI / room).powi(2))
}
