//! A queue's rates in the form that the solvers want: no idle phases, and the rest in a good order.

use qt_dist::numeric::{Absorbing, dot, largest, normalise};
use qt_dist::{Map, PhaseType};

use crate::{Error, Queue, WhenFull};

/// An arrival process with `D1 = U V`. An arrival passes through one of a few *channels*, which is
/// all that the next phase depends on. Independent gaps need one channel.
#[derive(Debug, Clone)]
pub(crate) struct Arrivals {
    /// For each phase, the phases that lead to it without an arrival, and at what rate.
    pub inflows: Vec<Vec<(usize, f64)>>,
    /// `U`, by phase and then channel.
    pub to_channel: Vec<f64>,
    /// `V`, by channel and then phase. Each row sums to 1.
    pub from_channel: Vec<f64>,
    /// Each phase's rate of arrivals.
    pub rates: Vec<f64>,
    /// Each phase's rate of any change, `−D0[j][j]`.
    pub leaving: Vec<f64>,
    pub mean_rate: f64,
}

#[derive(Debug, Clone)]
pub(crate) struct Service {
    pub start: Vec<f64>,
    /// Rates between phases, by rows, with a zero diagonal.
    pub moves: Vec<f64>,
    pub exits: Vec<f64>,
    /// The phase law of a server that has long been busy.
    pub equilibrium: Vec<f64>,
    pub mean: f64,
}

#[derive(Debug, Clone)]
pub(crate) struct Rates {
    pub servers: usize,
    pub capacity: usize,
    pub pauses: bool,
    pub patience_rate: f64,
    pub arrival_phases: usize,
    pub channels: usize,
    /// Between arrivals, the arrival phase only rises.
    pub acyclic: bool,
    pub service_phases: usize,
    arrivals: Vec<Arrivals>,
    pub services: Vec<Service>,
    arrival_speeds: Vec<f64>,
    service_speeds: Vec<f64>,
}

/// The entry of a list by level.
#[inline]
pub(crate) fn by_level<T>(list: &[T], level: usize) -> &T {
    &list[level.min(list.len() - 1)]
}

impl Rates {
    pub fn new(queue: &Queue) -> Result<Self, Error> {
        let stop = queue.arrival_speeds.iter().position(|&speed| speed == 0.0);
        let capacity = queue.capacity.min(stop.unwrap_or(usize::MAX));
        let (phases, acyclic) = arrival_order(&queue.arrivals);
        let renewal = queue.arrivals.iter().all(Map::is_renewal);
        let service_phases = service_order(&queue.services);
        let speeds = |all: &[f64]| {
            let mut speeds = all[..all.len().min(capacity.saturating_add(1))].to_vec();
            while speeds.len() > 1 && speeds[speeds.len() - 1] == speeds[speeds.len() - 2] {
                speeds.pop();
            }
            speeds
        };
        let rates = Self {
            servers: queue.servers,
            capacity,
            pauses: queue.when_full == WhenFull::Pause || stop == Some(capacity),
            patience_rate: queue.patience_rate,
            arrival_phases: phases.len(),
            channels: if renewal { 1 } else { phases.len() },
            acyclic,
            service_phases: service_phases.len(),
            arrivals: queue
                .arrivals
                .iter()
                .map(|map| Arrivals::new(map, &phases, renewal))
                .collect(),
            services: queue.services.iter().map(|law| Service::new(law, &service_phases)).collect(),
            arrival_speeds: speeds(&queue.arrival_speeds),
            service_speeds: speeds(&queue.service_speeds),
        };
        if rates.is_endless() {
            let ((arrivals, fast), (service, speed)) =
                (rates.arrivals(usize::MAX), rates.service(usize::MAX));
            let offered = arrivals.mean_rate * fast * service.mean / speed;
            // Rates that come from a fit hold a load of 1 to a few digits less than a number does.
            qt_analytic::Error::check_stable(offered * (1.0 + 1e-12), rates.servers)?;
        }
        Ok(rates)
    }

    /// Nobody is turned away and nobody leaves.
    pub fn is_endless(&self) -> bool {
        self.capacity == usize::MAX && self.patience_rate == 0.0
    }

    /// The level from which no law or speed changes.
    pub fn last_change(&self) -> usize {
        let lists = [
            self.arrivals.len(),
            self.arrival_speeds.len(),
            self.services.len(),
            self.service_speeds.len(),
        ];
        (lists.into_iter().max().unwrap_or(1) - 1).min(self.capacity)
    }

    pub fn has_one_service(&self) -> bool {
        self.services.len() == 1 && self.service_speeds.len() == 1
    }

    /// The arrival process at a level, and its speed.
    #[inline]
    pub fn arrivals(&self, level: usize) -> (&Arrivals, f64) {
        let stopped = self.pauses && level == self.capacity && level != usize::MAX;
        (
            by_level(&self.arrivals, level),
            if stopped { 0.0 } else { *by_level(&self.arrival_speeds, level) },
        )
    }

    /// The service law at a level, and its speed.
    #[inline]
    pub fn service(&self, level: usize) -> (&Service, f64) {
        (by_level(&self.services, level), *by_level(&self.service_speeds, level))
    }

    #[inline]
    pub fn busy(&self, level: usize) -> usize {
        level.min(self.servers)
    }

    #[inline]
    pub fn abandoning(&self, level: usize) -> f64 {
        level.saturating_sub(self.servers) as f64 * self.patience_rate
    }

    /// The rate of departures if service were exponential.
    pub fn plain_departures(&self, level: usize) -> f64 {
        let (service, speed) = self.service(level);
        self.busy(level) as f64 * speed / service.mean + self.abandoning(level)
    }

    /// The same servers under Poisson arrivals at these rates, given from level `lowest` up.
    pub fn with_poisson(&self, lowest: usize, rates: &[f64]) -> Self {
        let one = || vec![1.0];
        let arrivals = vec![Arrivals {
            inflows: vec![Vec::new()],
            to_channel: one(),
            from_channel: one(),
            rates: one(),
            leaving: one(),
            mean_rate: 1.0,
        }];
        let arrival_speeds =
            std::iter::repeat_n(rates[0], lowest).chain(rates.iter().copied()).collect();
        Self {
            arrival_phases: 1,
            channels: 1,
            acyclic: true,
            arrivals,
            arrival_speeds,
            ..self.clone()
        }
    }

    /// Service part of the way from exponential (0) to the real law (1), with the same mean.
    pub fn blended(&self, real: f64) -> Self {
        let mut blend = self.clone();
        for service in &mut blend.services {
            service.moves.iter_mut().for_each(|rate| *rate *= real);
            for phase in 0..self.service_phases {
                service.start[phase] +=
                    (1.0 - real) * (service.equilibrium[phase] - service.start[phase]);
                service.exits[phase] += (1.0 - real) * (1.0 / service.mean - service.exits[phase]);
            }
        }
        blend
    }
}

impl Arrivals {
    fn new(map: &Map, phases: &[usize], renewal: bool) -> Self {
        let (d0, d1) = (pick(&map.d0(), phases), pick(&map.d1(), phases));
        let size = phases.len();
        let rates: Vec<f64> = d1.chunks(size).map(|row| row.iter().sum()).collect();
        let (mut leaving, mut inflows) = (rates.clone(), vec![Vec::new(); size]);
        for (at, &rate) in
            d0.iter().enumerate().filter(|&(at, &rate)| at / size != at % size && rate > 0.0)
        {
            inflows[at % size].push((at / size, rate));
            leaving[at / size] += rate;
        }
        let (to_channel, from_channel) = if renewal {
            let mut next = d1[largest(rates.iter().copied()) * size..][..size].to_vec();
            normalise(&mut next);
            (rates.clone(), next)
        } else {
            (d1, (0..size * size).map(|at| f64::from(at / size == at % size)).collect())
        };
        Self { inflows, to_channel, from_channel, rates, leaving, mean_rate: map.rate() }
    }

    /// `D1[from][to]`.
    pub fn d1(&self, from: usize, to: usize) -> f64 {
        let (size, channels) = (self.rates.len(), self.to_channel.len() / self.rates.len());
        let through = |channel| {
            self.to_channel[from * channels + channel] * self.from_channel[channel * size + to]
        };
        if channels == 1 { through(0) } else { through(to) }
    }
}

impl Service {
    fn new(law: &PhaseType, phases: &[usize]) -> Self {
        let of = |all: &[f64]| phases.iter().map(|&phase| all[phase]).collect::<Vec<f64>>();
        let mut moves = pick(&law.generator(), phases);
        moves.iter_mut().step_by(phases.len() + 1).for_each(|own| *own = 0.0);
        let (exits, equilibrium) = (of(law.exit_rates()), of(&law.equilibrium()));
        Self {
            start: of(law.start()),
            moves,
            mean: 1.0 / dot(&equilibrium, &exits),
            exits,
            equilibrium,
        }
    }

    /// The sub-generator's entry, diagonal included.
    pub fn generator(&self, from: usize, to: usize) -> f64 {
        let row = &self.moves[from * self.exits.len()..][..self.exits.len()];
        if from == to { -self.exits[from] - row.iter().sum::<f64>() } else { row[to] }
    }
}

fn pick(matrix: &[Vec<f64>], phases: &[usize]) -> Vec<f64> {
    phases.iter().flat_map(|&from| phases.iter().map(move |&to| matrix[from][to])).collect()
}

/// The phases that recur, sorted so that moves between arrivals go upwards, and whether they all do.
fn arrival_order(maps: &[Map]) -> (Vec<usize>, bool) {
    let size = maps[0].phases();
    let (mut chain, mut silent) = (Absorbing::new(size), vec![false; size * size]);
    for map in maps {
        let (d0, d1) = (map.d0().concat(), map.d1().concat());
        for at in (0..size * size).filter(|at| at / size != at % size) {
            chain.rates[at] += d0[at] + d1[at];
            silent[at] |= d0[at] > 0.0;
        }
    }
    let mut shares = vec![0.0; size];
    chain.stationary(&mut shares);
    let mut left: Vec<usize> = (0..size).filter(|&phase| shares[phase] > 0.0).collect();
    let mut order = Vec::new();
    while let Some(at) =
        left.iter().position(|&to| left.iter().all(|&from| !silent[from * size + to]))
    {
        order.push(left.remove(at));
    }
    let acyclic = left.is_empty();
    order.append(&mut left);
    (order, acyclic)
}

/// The phases that are entered, the most common last: the closure leaves that one implied.
fn service_order(laws: &[PhaseType]) -> Vec<usize> {
    let size = laws[0].phases();
    let mut shares = vec![0.0; size];
    for law in laws {
        shares.iter_mut().zip(law.equilibrium().iter()).for_each(|(sum, share)| *sum += share);
    }
    // A phase entered under one level's law may lead on under another's.
    let mut order: Vec<usize> =
        (0..size).filter(|&phase| shares[phase] > 0.0 || laws.len() > 1).collect();
    order.sort_by(|&a, &b| shares[a].total_cmp(&shares[b]));
    order
}
