//! Whether a system is sound and has a steady state, and the scales that a run must respect.

use qt_dist::numeric::Absorbing;

use crate::error::{Error, require};
use crate::{Discipline, Servers, Station, System, Times};

/// What is known of a system before it runs.
#[derive(Debug, Clone)]
pub(crate) struct Profile {
    /// About how many customers arrive while the slowest service, burst or schedule forgets its past.
    pub memory: f64,
    /// The same for the length of the queue, which wanders slowly near a load of 1.
    pub wandering: f64,
    /// About how many rare events come together.
    pub cluster: f64,
    pub service_mean: f64,
    /// The services or slices of one customer, at least 1.
    pub steps: f64,
    /// Nothing is left to chance.
    pub determined: bool,
}

impl Times {
    /// The mean and the squared coefficient of variation, of independent or correlated draws.
    fn moments(&self) -> (f64, f64) {
        match self {
            Self::Law(law) => {
                (law.mean(), if law.mean() > 0.0 { law.cv().powi(2).min(1e4) } else { 0.0 })
            }
            Self::Map(map) => {
                (1.0 / map.rate(), (map.gap().moment(2) * map.rate().powi(2) - 1.0).min(1e4))
            }
            Self::Recorded(recording) => {
                (recording.values().sum::<f64>() / recording.count as f64, 0.0)
            }
        }
    }

    fn check_sampling(&self) -> Result<(), Error> {
        let law = match self {
            Self::Law(law) if law.erlang_branches().is_none() => law.phase_type(),
            Self::Map(map) => Some(map.gap().clone()),
            _ => None,
        };
        law.map_or(Ok(()), |law| law.check_sampling())
            .map_err(|error| Error::Invalid(error.to_string()))
    }

    fn is_determined(&self) -> bool {
        match self {
            Self::Law(law) => law.support().0 == law.support().1,
            other => matches!(other, Self::Recorded(_)),
        }
    }

    /// The number of gaps over which their correlation lasts.
    fn memory(&self) -> f64 {
        let Self::Map(map) = self else { return 0.0 };
        if map.is_renewal() || map.phases() > 200 {
            return 0.0;
        }
        let first = map.autocorrelation(1).abs();
        (0..31)
            .map(|power| 1 << power)
            .find(|&lag| map.autocorrelation(lag).abs() <= first / 3.0 + 1e-9)
            .unwrap_or(1 << 31) as f64
    }
}

fn check_routes(routes: &[(usize, f64)], stations: usize) -> Result<f64, Error> {
    let total: f64 = routes.iter().map(|route| route.1).sum();
    require(routes.iter().all(|route| route.0 < stations), || {
        format!("a route leads beyond the {stations} stations")
    })?;
    require(total <= 1.0 + 1e-9 && routes.iter().all(|route| route.1 >= 0.0), || {
        format!(
            "routes have chances that sum to {total}; each must be 0 or more, and the sum at most 1"
        )
    })?;
    Ok(total)
}

fn check_station(station: &Station, system: &System) -> Result<(), Error> {
    require(!station.services.is_empty(), || "a station needs a service".into())?;
    require(station.speed.as_ref().is_none_or(|speed| !speed.stops()), || {
        "a service speed must be above 0".into()
    })?;
    match &station.servers {
        Servers::Fixed(servers) => require((1..=100_000_000).contains(servers), || {
            format!("servers is {servers}, but must be from 1 to 100000000")
        })?,
        Servers::Scheduled(shifts) => {
            require(shifts.values().iter().all(|count| count.fract() == 0.0), || {
                "scheduled servers must be whole numbers".into()
            })?
        }
        Servers::Unlimited => (),
    }
    for service in &station.services {
        service.check_sampling()?;
        if let Times::Recorded(durations) = service {
            require(Some(durations.count) == system.recorded() && !system.is_network(), || {
                "recorded durations need as many recorded arrivals, at one station".into()
            })?;
            require(durations.values().all(|duration| (0.0..=1e60).contains(&duration)), || {
                "recorded durations must be finite, and 0 or more".into()
            })?;
        }
        if let Discipline::RoundRobin(quantum) = station.discipline {
            let least = service.moments().0 / 1e4;
            require(quantum >= least && quantum > 0.0, || {
                format!(
                    "the quantum is {quantum}, but must be at least {least}; processor sharing is the limit of small ones"
                )
            })?;
        }
    }
    Ok(())
}

pub(crate) fn check(system: &System) -> Result<Profile, Error> {
    let (sources, stations) = (&system.sources, &system.stations);
    require((1..=1000).contains(&sources.len()) && (1..=1000).contains(&stations.len()), || {
        "a system needs from 1 to 1000 sources, and as many stations".into()
    })?;
    require(system.capacity != Some(0), || "the capacity is 0, but must be at least 1".into())?;
    if let Some(population) = system.population {
        require((1..=10_000_000).contains(&population), || {
            format!("the population is {population}, but must be from 1 to 10000000")
        })?;
        require(matches!(&sources[..], [only] if matches!(only.arrivals, Times::Law(_))), || {
            "a finite population needs one source, with a law of think times".into()
        })?;
    }
    system.patience.iter().try_for_each(|law| Times::from(law.clone()).check_sampling())?;
    let mut routing = Absorbing::new(stations.len());
    for (from, station) in stations.iter().enumerate() {
        check_station(station, system)?;
        routing.exits[from] = Some(1.0 - check_routes(&station.routes, stations.len())?)
            .filter(|&exit| exit > 1e-9)
            .unwrap_or(0.0);
        station
            .routes
            .iter()
            .for_each(|&(to, chance)| routing.rates[from * stations.len() + to] += chance);
    }
    require(routing.factor(), || "the routes trap customers for ever; let some leave".into())?;
    // For each station: its work per unit of time, and the same weighted by the time that work lingers.
    let (mut work, mut lingering, mut rate, mut spread) =
        (vec![0.0; stations.len()], vec![0.0; stations.len()], 0.0, 1.0_f64);
    // For each station: the squared cvs of the gaps and of its services, weighted by their rates.
    let (mut steps, mut variances) = (0.0, vec![0.0; stations.len()]);
    for (class, source) in sources.iter().enumerate() {
        check_routes(&source.entries, stations.len())?;
        source.arrivals.check_sampling()?;
        if let Times::Recorded(times) = &source.arrivals {
            let sound = times.values().all(|time| (0.0..=1e60).contains(&time))
                && times.values().is_sorted();
            require(sound && times.count > 0 && sources.len() == 1, || {
                "recorded arrivals must be the only source, at finite times from 0 that never fall"
                    .into()
            })?;
        }
        let (gap, variability) =
            if system.recorded().is_some() { (1.0, 0.0) } else { source.arrivals.moments() };
        require(gap > 0.0 || system.population.is_some(), || {
            "the mean gap between arrivals must be above 0".into()
        })?;
        let own = if system.population.is_some() { 1.0 } else { 1.0 / gap };
        let mut visits = vec![0.0; stations.len()];
        source.entries.iter().for_each(|&(station, chance)| visits[station] += own * chance);
        routing.solve_left(&mut visits);
        (rate, spread) = (rate + own, spread.max(variability));
        let bursts = own * variability;
        for (at, station) in stations.iter().enumerate() {
            let (mean, variability) = station.service(class).moments();
            work[at] += visits[at] * mean;
            steps += visits[at]
                * if let Discipline::RoundRobin(quantum) = station.discipline {
                    1.0 + mean / quantum
                } else {
                    1.0
                };
            lingering[at] += visits[at] * mean * (1.0 + variability);
            variances[at] += bursts + own * variability;
            spread = spread.max(variability);
        }
    }
    let total: f64 = work.iter().sum();
    require(system.population.is_none() || total + sources[0].arrivals.moments().0 > 0.0, || {
        "with no think time and no service, no time would pass".into()
    })?;
    let certain = |routes: &[(usize, f64)]| routes.iter().all(|route| route.1 == 1.0);
    let determined =
        sources.iter().all(|source| source.arrivals.is_determined() && certain(&source.entries))
            && stations.iter().all(|station| {
                station.discipline != Discipline::Siro
                    && certain(&station.routes)
                    && station.services.iter().all(Times::is_determined)
            })
            && system.patience.iter().all(|law| law.support().0 == law.support().1);
    check_load(system, &work, determined)?;
    let present = system
        .population
        .map_or(total, |population| population as f64)
        .min(system.capacity.unwrap_or(usize::MAX) as f64);
    let lingers = if total > 0.0 { lingering.iter().sum::<f64>() / total } else { 1.0 };
    let shifts = stations.iter().filter_map(|station| {
        if let Servers::Scheduled(shifts) = &station.servers { Some(shifts) } else { None }
    });
    let mut memory = sources
        .iter()
        .map(|source| source.arrivals.memory())
        .fold(present * lingers + spread, f64::max);
    let (throughput, is_open) = match (&sources[0].arrivals, system.population) {
        // A short log may outlast many steps at no great cost.
        (Times::Recorded(times), _) => {
            let span = times.values().fold(0.0, f64::max) + total;
            ((times.count as f64).max(1e4) / span, false)
        }
        (think, Some(population)) => (population as f64 / (think.moments().0 + total), false),
        _ => (rate, true),
    };
    for schedule in shifts.chain(&system.arrival_schedule) {
        let customers = schedule.period()
            * throughput
            * system.arrival_schedule.as_ref().map_or(1.0, crate::Schedule::mean);
        require(customers * 1e3 >= schedule.values().len() as f64, || {
            "a schedule changes a thousand times between arrivals; lengthen its steps".into()
        })?;
        memory = memory.max(if is_open { customers / 4.0 } else { 0.0 });
    }
    let wandering = stations
        .iter()
        .zip(work.iter().zip(variances))
        .filter_map(|(station, (&work, variance))| {
            wandering(system, station, work, variance / rate)
        })
        .fold(0.0, f64::max);
    Ok(Profile {
        memory,
        wandering,
        cluster: 5.0 * spread,
        service_mean: total / rate,
        steps: (steps / rate).max(1.0),
        determined,
    })
}

/// The relaxation time, in customers, of a reflected Brownian motion with the queue's drift and
/// `variance` for each customer. There is none where something else holds the queue's length.
fn wandering(system: &System, station: &Station, work: f64, variance: f64) -> Option<f64> {
    let Servers::Fixed(servers) = station.servers else { return None };
    let held = system.patience.is_some()
        || system.population.is_some()
        || system.recorded().is_some()
        || system.arrival_speed.is_some()
        || system.arrival_schedule.is_some()
        || station.speed.is_some();
    let room = system.capacity.map_or(f64::INFINITY, |room| room.saturating_sub(servers) as f64);
    let drift = 1.0 - servers as f64 / work;
    let rate = drift * drift / variance + variance * (std::f64::consts::PI / room).powi(2);
    (!held && variance > 0.0).then_some(2.0 / rate)
}

fn check_load(system: &System, work: &[f64], determined: bool) -> Result<(), Error> {
    let bounded =
        system.capacity.is_some() || system.population.is_some() || system.recorded().is_some();
    if bounded || system.arrival_speed.as_ref().is_some_and(crate::Speed::stops) {
        return Ok(());
    }
    let pace = system.arrival_speed.as_ref().map_or(1.0, |speed| speed.at(usize::MAX))
        * system.arrival_schedule.as_ref().map_or(1.0, crate::Schedule::mean);
    for (at, station) in system.stations.iter().enumerate() {
        let servers = match &station.servers {
            // Under these two everyone starts at once, so nobody ever gives up.
            _ if system.patience.is_some()
                && !matches!(station.discipline, Discipline::Ps | Discipline::LcfsPreemptive) =>
            {
                continue;
            }
            Servers::Unlimited => continue,
            Servers::Fixed(servers) => *servers as f64,
            Servers::Scheduled(shifts) => shifts.mean(),
        };
        let offered =
            work[at] * pace / station.speed.as_ref().map_or(1.0, |speed| speed.at(usize::MAX));
        if offered / servers > if determined { 1.0 + 1e-15 } else { 1.0 - 1e-12 } {
            return Err(Error::Unstable { station: at, offered, servers });
        }
    }
    Ok(())
}
