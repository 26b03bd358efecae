//! How far an interval's queue lags behind its steady state.

use qt_des::Statistic;

use super::super::timeline::{Load, Setting};
use crate::answer::figures::Figure;
use crate::error::Error;
use crate::metric::table::Dimension;
use crate::system::rules::Servers;

/// The number present lags by one memory. A rare wait lags by more, since the line must first build up
/// or clear: by up to 2.4 of them, beside the solver through time.
const MEMORIES_OF_LAG: f64 = 3.0;

/// An interval with arrivals, and its servers.
#[derive(Debug, Clone, Copy)]
pub(super) struct Staffed {
    /// Its place among all the intervals.
    pub slot: usize,
    pub load: Load,
    pub servers: usize,
    /// The time in which its queue forgets its start, by a factor of e; infinite if the line only grows.
    pub memory: f64,
}

/// What comes of having fewer servers than are busy.
#[derive(Default)]
pub(super) struct Shedding {
    /// The time for which nobody starts.
    pause: f64,
    /// That, and the time to clear the line that it leaves.
    pub lasts: f64,
}

impl Staffed {
    pub fn all(setting: Setting, staff: &[f64]) -> Result<Vec<Self>, Error> {
        let mut all = Vec::new();

        for (slot, (interval, &count)) in setting.timeline.slots.iter().zip(staff).enumerate() {
            let Some(load) = interval.load else { continue };
            let servers = count as usize;
            all.push(Self { slot, load, servers, memory: memory(setting, load, servers)? });
        }
        Ok(all)
    }

    /// The requests in a second that its servers can finish beyond those that come.
    pub fn spare_rate(&self) -> f64 {
        self.servers as f64 / self.load.service_mean - self.load.rate
    }
}

/// The relaxation time of M/M/c, which patience or a limit on the line cuts short.
fn memory(setting: Setting, load: Load, servers: usize) -> Result<f64, Error> {
    if servers == 0 {
        return Ok(f64::INFINITY);
    }
    let rules = &setting.queue.rules;
    let service = load.service_mean * setting.laws.variability();

    let slack = (servers as f64).sqrt() - (load.erlangs() * (1.0 - rules.balk)).sqrt();
    let of_line = service / slack.max(0.0).powi(2);
    let of_patience = rules.patience.as_ref().map_or(f64::INFINITY, |law| law.mean());

    // A line crosses its room by chance, or sooner by its drift.
    let of_room = setting.queue.room.capacity(&Servers::Fixed(servers))?.map(|capacity| {
        let room = capacity.saturating_sub(servers) as f64;
        let drift = (servers as f64 - load.erlangs()).abs() / load.service_mean;
        (service * room * room / servers as f64).min(room / drift)
    });

    Ok(of_line.min(of_patience).min(of_room.unwrap_or(f64::INFINITY)).max(service))
}

impl Shedding {
    pub fn of(busy: f64, load: Load, servers: f64) -> Self {
        if busy <= servers {
            return Self::default();
        }

        let pause = load.service_mean * (busy / servers).ln();
        let spare = servers - load.erlangs();
        Self { pause, lasts: if spare > 0.0 { pause * servers / spare } else { pause } }
    }

    /// The most that it adds to a figure of an interval.
    fn effect(&self, figure: &Figure, load: Load, length: f64) -> f64 {
        let share = (self.lasts / length).min(1.0);

        match (figure.metric.statistic, figure.metric.dimension()) {
            (Statistic::WaitQuantile(_) | Statistic::ResponseQuantile(_), _) => self.pause,
            (_, Dimension::Share) => share,
            (_, Dimension::Time) => share * self.pause,
            (_, Dimension::Number) => share * self.pause * load.rate,
            (_, Dimension::Rate) => 0.0,
        }
    }
}

/// Adds to each figure's error what the intervals before it may leave behind.
pub(super) fn widen(rows: &mut [Vec<Figure>], intervals: &[Staffed], length: f64) {
    // Each figure as the queue would have it at the end of the last interval.
    let mut carried: Vec<f64> = Vec::new();
    let mut busy = 0.0;

    for &Staffed { slot, load, servers, memory } in intervals {
        let figures = &mut rows[slot];
        if carried.len() != figures.len() {
            carried = figures.iter().map(|figure| figure.value).collect();
        }

        let memory = MEMORIES_OF_LAG * memory;
        let left = (-length / memory).exp();
        let mean_left = (1.0 - left) * memory / length;
        let shedding = Shedding::of(busy, load, servers as f64);

        for (figure, carried) in figures.iter_mut().zip(&mut carried) {
            let distance = *carried - figure.value;
            let lag = mean_left * distance.abs() + shedding.effect(figure, load, length);

            figure.error = figure.error.map(|own| own + lag);
            *carried = figure.value + left * distance;
        }
        busy = load.erlangs().min(servers as f64);
    }
}
