//! Queues with Poisson arrivals and exponential times throughout.

use qt_dist::Law;

use crate::error::{self, Error};
use crate::{BirthDeath, Figures, MAX_LEVELS, Top, WaitingTime};

/// The M/M/c family: M/M/1, M/M/c/N, M/M/∞, finite sources, Engset, and Erlang A, B and C.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Markov {
    arrival_rate: f64,
    service_mean: f64,
    /// `usize::MAX` stands for no limit, here and in `capacity`.
    servers: usize,
    capacity: usize,
    population: Option<usize>,
    patience_rate: f64,
}

impl Markov {
    /// M/M/c: `servers` servers and an unlimited queue.
    pub fn new(arrival_rate: f64, service_mean: f64, servers: usize) -> Result<Self, Error> {
        let servers = error::count("servers", servers)?;
        Ok(Self { servers, ..Self::delay(arrival_rate, service_mean)? })
    }

    /// M/M/∞: a server for everyone. Its utilization is 0.
    pub fn delay(arrival_rate: f64, service_mean: f64) -> Result<Self, Error> {
        Ok(Self {
            arrival_rate: error::positive("the arrival rate", arrival_rate)?,
            service_mean: error::positive("the mean service time", service_mean)?,
            servers: usize::MAX,
            capacity: usize::MAX,
            population: None,
            patience_rate: 0.0,
        })
    }

    /// With room for `capacity` customers in all, those in service included.
    pub fn with_capacity(self, capacity: usize) -> Result<Self, Error> {
        if capacity < self.servers && self.servers != usize::MAX {
            let expected = format!("at least the number of servers, {}", self.servers);
            return Err(Error::range("capacity", capacity as f64, expected));
        }
        Ok(Self { capacity: error::count("capacity", capacity)?, ..self })
    }

    /// With a finite source. The arrival rate is then that of one idle source.
    pub fn with_population(self, population: usize) -> Result<Self, Error> {
        Ok(Self { population: Some(error::count("population", population)?), ..self })
    }

    /// With customers who leave the queue after an exponential time of this mean.
    pub fn with_patience(self, mean: f64) -> Result<Self, Error> {
        Ok(Self { patience_rate: 1.0 / error::positive("the mean patience", mean)?, ..self })
    }

    fn arrivals(&self, level: usize) -> f64 {
        self.arrival_rate * self.population.map_or(1.0, |all| (all - level) as f64)
    }

    fn departures(&self, level: usize) -> f64 {
        let waiting = level.saturating_sub(self.servers);
        (level - waiting) as f64 / self.service_mean + waiting as f64 * self.patience_rate
    }

    /// The law of the number present.
    pub fn levels(&self) -> Result<BirthDeath, Error> {
        let mut limit = self.capacity.min(self.population.unwrap_or(usize::MAX));
        let mut top = Top::Full;
        if limit == usize::MAX && self.servers != usize::MAX && self.patience_rate == 0.0 {
            let offered = self.arrival_rate * self.service_mean;
            Error::check_stable(offered, self.servers)?;
            (limit, top) =
                (self.servers, Top::Geometric(offered / (self.servers as f64 - offered)));
        }
        // The ratio of neighbouring probabilities never rises, so they have one peak.
        let ratio = |level: usize| self.arrivals(level - 1) / self.departures(level);
        let (mut peak, mut beyond) = (0, limit.min(1_000_000_000));
        while peak < beyond {
            let middle = (peak + beyond).div_ceil(2);
            (peak, beyond) =
                if ratio(middle) >= 1.0 { (middle, beyond) } else { (peak, middle - 1) };
        }
        let lowest = peak - reach((1..=peak).rev().map(|level| 1.0 / ratio(level)))?;
        let highest = peak + reach((peak + 1..=limit).map(ratio))?;
        if highest - lowest >= MAX_LEVELS || peak == 1_000_000_000 {
            return Err(Error::TooManyLevels);
        }
        let arrivals = (lowest..=highest).map(|level| self.arrivals(level)).collect();
        let departures: Vec<f64> = (lowest..=highest).map(|level| self.departures(level)).collect();
        BirthDeath::window(
            lowest,
            arrivals,
            &departures,
            if highest < limit { Top::Cut } else { top },
        )
    }

    /// The means and shares.
    pub fn figures(&self) -> Result<Figures, Error> {
        Ok(self.levels()?.figures_with_abandonment(self.servers, self.patience_rate))
    }

    /// The laws of the wait and of the response time, first come first served.
    pub fn waiting_time(&self) -> Result<WaitingTime, Error> {
        let service = Law::exponential(self.service_mean)?;
        self.levels()?.waiting_time(self.servers, &service, self.patience_rate)
    }
}

/// How many of the falling `ratios` can be multiplied before nothing is left of the product.
fn reach(ratios: impl Iterator<Item = f64>) -> Result<usize, Error> {
    let (mut product, mut steps) = (1.0, 0);
    for ratio in ratios {
        (product, steps) = (product * ratio, steps + 1);
        if product < 1e-305 {
            break;
        }
        if steps > MAX_LEVELS {
            return Err(Error::TooManyLevels);
        }
    }
    Ok(steps)
}
