//! What a sizing varies, as whole numbers along which the queue gets easier.

use super::search::Search;
use crate::metric::Kind;
use crate::model::{Room, Station};
use crate::queue::MAX_SERVERS;
use crate::spec::Place;
use crate::units::rate_text;
use crate::{Answer, Error, Method, Model, Target, Vary};

pub(super) struct Axis<'a> {
    model: &'a Model,
    pub station: &'a Station,
    /// For the arrival rate: its value at 0, and the fall of its logarithm with each step.
    rate: f64,
    grain: f64,
}

impl<'a> Axis<'a> {
    pub fn new(model: &'a Model, grain: f64) -> Result<Self, Error> {
        let station = model.station()?;
        if model.vary == Vary::Servers && station.queue.shifts.is_some() {
            return Err(Error::input(
                "the servers follow queue.schedule, so they cannot be sized; remove it, or vary something else",
            ));
        }
        if station.has_own_rates && model.vary != Vary::ArrivalRate {
            return Err(Error::input(format!(
                "[birth_death] gives the rates at every level, so its {} cannot be sized; describe the queue with [queue], [arrivals] and [service]",
                model.vary
            )));
        }
        let mut rate = 0.0;
        if model.vary != Vary::Servers {
            let mut station = station.clone();
            station.room = Room::Unlimited;
            station.has_rate |= model.vary == Vary::ArrivalRate;
            let queue = station.settled()?;
            let sources = queue.population.unwrap_or(1) as f64;
            rate = 0.7 * queue.servers.or(queue.population).unwrap_or(1) as f64
                / queue.service_mean()
                / sources;
        }
        Ok(Self { model, station, rate, grain })
    }

    pub fn value(&self, step: i64) -> f64 {
        if self.model.vary == Vary::ArrivalRate {
            self.rate * (-self.grain * step as f64).exp()
        } else {
            step as f64
        }
    }

    /// The steps that a method can tell apart.
    pub fn resolution(&self, answer: &Answer) -> i64 {
        match answer.method {
            _ if self.model.vary != Vary::ArrivalRate || answer.exact => 1,
            Method::Simulation => (4e-3 / self.grain) as i64,
            _ => (1e-5 / self.grain) as i64,
        }
    }

    /// Some steps on both sides of one, for a plot.
    pub fn around(&self, step: i64) -> Vec<i64> {
        let search = self.search(&[]);
        let reach = if self.model.vary == Vary::ArrivalRate {
            2 * search.stride
        } else {
            (step - search.anchor).abs().max(search.stride).min(step / 2)
        };
        (-6..=6)
            .map(|away| step + away * (reach / 8).max(1))
            .filter(|step| (search.lowest..=search.highest).contains(step))
            .collect()
    }

    /// The value in words.
    pub fn name(&self, value: f64) -> String {
        match self.model.vary {
            Vary::Servers => format!("{value} server{}", if value == 1.0 { "" } else { "s" }),
            Vary::Capacity => format!("a capacity of {value}"),
            Vary::ArrivalRate => {
                format!("an arrival rate of {}", rate_text(value, self.model.timed))
            }
        }
    }

    pub fn model_at(&self, value: f64) -> Result<Model, Error> {
        let (mut model, mut station) = (self.model.clone(), self.station.clone());
        match model.vary {
            Vary::Servers => {
                (station.queue.servers, station.has_servers) = (Some(value as usize), true)
            }
            Vary::Capacity => station.room = Room::Fixed(value as usize, Place::Nowhere),
            Vary::ArrivalRate => {
                let factor = value / station.queue.arrival_rate();
                for class in &mut station.queue.classes {
                    class.arrivals = class.arrivals.with_mean(class.arrivals.mean() / factor)?;
                }
                model.log.iter_mut().filter(|log| log.arrivals).for_each(|log| log.scale *= factor);
                (station.load, station.has_rate) = (None, true);
            }
        }
        Ok(model.with_station(station))
    }

    /// Whether a target gets easier to meet along the axis. The others only cap the answer.
    pub fn helps(&self, target: &Target) -> bool {
        use Kind::*;
        let rises = match (self.model.vary, target.metric.kind) {
            (Vary::Capacity, kind) => !matches!(kind, Block | NoWait | ServiceLevel(_)),
            (Vary::Servers, Utilization) => self.station.load.is_some(),
            (Vary::Servers, Throughput) | (_, NoWait | ServiceLevel(_) | Exactly(0)) => true,
            _ => false,
        };
        rises != target.at_most
    }

    pub fn search(&self, targets: &[&Target]) -> Search {
        let (station, queue) = (self.station, &self.station.queue);
        // Turning customers away makes an overloaded queue look good by most measures.
        let sheds = !matches!(station.room, Room::Unlimited)
            || queue.arrival_speed.is_some()
            || queue.service_speed.is_some();
        let steady = |target: &&Target| {
            matches!(
                target.metric.kind,
                Kind::Block
                    | Kind::NoWait
                    | Kind::Utilization
                    | Kind::Throughput
                    | Kind::ServiceLevel(_)
            )
        };
        let careful = sheds && !targets.iter().all(steady);
        let servers = queue.servers.unwrap_or(1) as i64;
        match self.model.vary {
            Vary::Servers => {
                let (offered, most) = if station.load.is_some() {
                    (0.0, 100_000)
                } else {
                    (queue.offered(), MAX_SERVERS)
                };
                let highest = if let Room::Fixed(capacity, _) = station.room {
                    capacity.min(most)
                } else {
                    most
                };
                let (anchor, stride) =
                    ((offered as i64).saturating_add(1), offered.sqrt().ceil() as i64);
                Search {
                    lowest: 1,
                    highest: highest as i64,
                    anchor,
                    stride,
                    careful: careful.then_some((0.05, 1)),
                }
            }
            Vary::Capacity => Search {
                lowest: servers,
                highest: servers + 2_000_000,
                anchor: servers,
                stride: 1 + servers / 16,
                careful: None,
            },
            Vary::ArrivalRate => {
                let steps = |logarithm: f64| (logarithm / self.grain) as i64;
                Search {
                    lowest: -steps(10.0),
                    highest: steps(30.0),
                    anchor: 0,
                    stride: steps(0.1),
                    careful: careful.then_some((0.0, steps(0.05))),
                }
            }
        }
    }
}
