//! One queue with every value settled, as the methods take it.

use std::ops::Range;

use qt_des::Discipline;
use qt_dist::Law;

use super::process::Process;
use super::rules::{Rules, Servers, by_level};
use super::workload::{Class, Recorded, Workload};
use crate::error::Error;
use crate::error::obstacle::Obstacle;
use crate::units::text::{MOST_DIGITS, counted, rate_text, rounded, time_text};
use crate::vocabulary::discipline;

/// Here every digit of a load matters, so a description shows them all.
const CRITICAL_LOADS: Range<f64> = 0.99..1.01;

/// Servers and their waiting room. The workload is one class or more, unless it was recorded.
#[derive(Debug, Clone)]
pub(crate) struct Queue<W = Vec<Class>> {
    pub servers: Servers,
    /// The most present, those in service included; None for no limit.
    pub capacity: Option<usize>,
    pub rules: Rules,
    pub workload: W,
}

pub(crate) type Replay = Queue<Recorded>;

impl<W: Workload> Queue<W> {
    /// Of batches, if they come in batches.
    pub fn arrival_rate(&self) -> f64 {
        self.workload.arrival_rate()
    }

    pub fn service_mean(&self) -> f64 {
        self.workload.service_mean()
    }

    pub fn has_schedule(&self) -> bool {
        self.servers.is_scheduled() || self.rules.arrival_schedule.is_some()
    }

    /// The queue that Erlang's formulas take this one for: the same means, but Poisson arrivals one
    /// by one and exponential times, in one class served in order. The same share balks.
    pub fn as_erlang_saw_it(&self) -> Result<Queue, Error> {
        if self.workload.single_batch().is_some() {
            return Err(Error::new(Obstacle::NoArrivalRate));
        }
        if self.workload.widths().is_some() {
            return Err(Error::new(Obstacle::WideJobs));
        }

        let mean_gap = 1.0 / self.arrival_rate() / self.rules.mean_arrival_factor();
        let arrivals = Process::poisson(mean_gap)?;
        let service = Law::exponential(self.service_mean())?;
        let patience = self.rules.patience.as_ref().map(|law| Law::exponential(law.mean()));

        let rules = Rules {
            discipline: Discipline::Fcfs,
            patience: patience.transpose()?,
            arrival_schedule: None,
            batch: None,
            ..self.rules.clone()
        };
        Ok(Queue {
            servers: self.servers.clone(),
            capacity: self.capacity,
            rules,
            workload: vec![Class::unnamed(arrivals, service)],
        })
    }

    /// The queue in a line.
    pub fn describe(&self, timed: bool) -> String {
        [self.describe_size(), self.describe_traffic(None, timed)].concat().join(", ")
    }

    /// The parts of that line that give the servers and the room.
    pub fn describe_size(&self) -> Vec<String> {
        vec![self.describe_servers(), self.describe_room()]
    }

    /// The others. `work` stands in place of the service.
    pub fn describe_traffic(&self, work: Option<String>, timed: bool) -> Vec<String> {
        let rules = &self.rules;
        let mut parts = Vec::new();

        if rules.discipline != Discipline::Fcfs {
            parts.extend(discipline::in_words(rules.discipline).map(String::from));
        }

        parts.push(self.describe_arrivals(timed));
        if rules.arrival_schedule.is_some() && self.has_arrivals() {
            parts.push("times a schedule".into());
        }
        if rules.volume_cv > 0.0 {
            parts.push(format!("volume cv {}", rounded(rules.volume_cv, 3)));
        }
        parts.extend(rules.batch.as_ref().map(describe_batch));
        let service = || format!("mean service {}", time_text(self.service_mean(), timed));
        parts.push(work.unwrap_or_else(service));
        if let Some(widths) = self.workload.widths() {
            parts.push(format!("jobs that hold up to {} servers", widths.widest));
        }

        if let Some(load) = self.load().filter(|_| self.has_arrivals()) {
            let digits = if CRITICAL_LOADS.contains(&load) { MOST_DIGITS } else { 3 };
            parts.push(format!("load {}", rounded(load, digits)));
        }
        if rules.has_speeds() {
            parts.push("at speeds that follow the number present".into());
        }
        if let Some(patience) = &rules.patience {
            parts.push(format!("mean patience {}", time_text(patience.mean(), timed)));
        }
        if rules.balk > 0.0 {
            parts.push(format!("{}% balk", rounded(100.0 * rules.balk, MOST_DIGITS)));
        }
        parts
    }

    fn describe_servers(&self) -> String {
        if let Some(count) = self.servers.fraction() {
            return format!("{count} servers");
        }

        match self.servers.most() {
            Some(most) if self.servers.is_scheduled() => {
                format!("up to {most} servers on a schedule")
            }
            Some(count) => counted(count, "server"),
            None if self.servers.is_scheduled() => {
                "servers on a schedule, at times unlimited".into()
            }
            None => "a server for everyone".into(),
        }
    }

    fn describe_room(&self) -> String {
        match (self.capacity, self.servers.fraction()) {
            (Some(capacity), Some(servers)) => {
                format!("{} to wait", counted(capacity - servers.ceil() as usize, "place"))
            }
            (Some(capacity), None) => format!("room for {capacity}"),
            (None, _) => "no limit on the queue".into(),
        }
    }

    fn has_arrivals(&self) -> bool {
        /// A schedule needs a step above 0, so one of no arrivals has it after all time.
        const NEVER: f64 = 1e-40;

        self.rules.mean_arrival_factor() > NEVER
    }

    fn describe_arrivals(&self, timed: bool) -> String {
        if !self.has_arrivals() {
            return "no arrivals".into();
        }
        if let Some(rows) = self.workload.single_batch() {
            return format!("{} at one time", counted(rows, "arrival"));
        }

        match self.rules.population {
            Some(sources) => {
                let think = time_text(1.0 / self.arrival_rate(), timed);
                format!("{sources} sources that think for {think}")
            }
            None => format!("arrival rate {}", rate_text(self.arrival_rate(), timed)),
        }
    }

    /// The servers that the traffic would keep busy if nobody waited.
    pub fn offered(&self) -> f64 {
        self.rules.offered(self.arrival_rate(), self.workload.work_mean())
    }

    /// The offered load on each server, where that has a meaning.
    pub fn load(&self) -> Option<f64> {
        if self.rules.population.is_some() || self.workload.single_batch().is_some() {
            return None;
        }

        Some(self.offered() / self.servers.mean()?)
    }
}

fn describe_batch(sizes: &Law) -> String {
    let mean = rounded(sizes.mean(), MOST_DIGITS);
    let spread = if sizes.variance() > 0.0 { " on average" } else { "" };

    format!("in batches of {mean}{spread}")
}

impl Queue {
    pub fn classes(&self) -> &[Class] {
        &self.workload
    }

    /// The class of the highest priority; for most methods, the only one.
    pub fn first_class(&self) -> &Class {
        &self.workload[0]
    }

    /// The speed of the arrival clock at each level, the number of idle sources included.
    pub fn arrival_speeds(&self) -> Option<Vec<f64>> {
        let speed = self.rules.arrival_speed.as_ref();
        let Some(sources) = self.rules.population else { return speed.map(by_level) };

        let highest = sources.min(self.capacity.unwrap_or(sources));
        let at = |level: usize| {
            let idle = (sources - level) as f64;
            idle * speed.map_or(1.0, |speed| speed.at(level))
        };
        Some((0..=highest).map(at).collect())
    }

    /// Whether the order of service leaves the number present as under first come first served.
    pub fn counts_as_fcfs(&self) -> bool {
        let is_blind = matches!(self.rules.discipline, Discipline::Lcfs | Discipline::Siro);
        self.classes().len() == 1 && (self.keeps_order() || is_blind)
    }

    /// Whether customers start in the order in which they came, and are never interrupted.
    pub fn keeps_order(&self) -> bool {
        let discipline = self.rules.discipline;

        discipline == Discipline::Fcfs
            || matches!(self.servers, Servers::Unlimited)
            || (self.rules.ranks_classes() && self.classes().len() == 1)
    }
}
