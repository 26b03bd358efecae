//! One queue with every value settled, as the methods take it.

pub(crate) use qt_des::{Discipline, Schedule, Speed};
use qt_dist::{Law, Map};

use crate::Error;
use crate::units::{rate_text, rounded, time_text};

pub(crate) const MAX_SERVERS: usize = 100_000_000;

#[derive(Debug, Clone)]
pub(crate) enum Process {
    /// Independent gaps.
    Gaps(Law),
    Map(Map),
}

impl Process {
    /// The law of one gap.
    pub fn gap(&self) -> Law {
        match self {
            Self::Gaps(law) => law.clone(),
            Self::Map(map) => map.gap().clone().into(),
        }
    }

    pub fn mean(&self) -> f64 {
        match self {
            Self::Gaps(law) => law.mean(),
            Self::Map(map) => 1.0 / map.rate(),
        }
    }

    pub fn with_mean(&self, mean: f64) -> Result<Self, Error> {
        Ok(match self {
            Self::Gaps(law) => Self::Gaps(law.scaled(mean / self.mean())?),
            Self::Map(map) => Self::Map(map.scaled(mean / self.mean())?),
        })
    }

    pub fn is_renewal(&self) -> bool {
        !matches!(self, Self::Map(map) if !map.is_renewal())
    }

    pub fn is_poisson(&self) -> bool {
        self.is_renewal() && self.gap().is_exponential()
    }
}

/// A speed at each level up to the last at which it changes.
pub(crate) fn by_level(speed: &Speed) -> Vec<f64> {
    (0..=speed.points().last().map_or(0, |last| last.0)).map(|level| speed.at(level)).collect()
}
/// The model file's name for a discipline that books call otherwise.
pub(crate) fn usual_name(name: &str) -> Option<&'static str> {
    Some(match name.to_lowercase().replace(['-', '_', ' '], "").as_str() {
        "fcfs" | "fifo" => "fcfs",
        "lcfs" | "lifo" => "lcfs",
        "lcfspreemptive" | "lcfspr" | "lifopr" | "plcfs" => "lcfs-preemptive",
        "siro" | "ros" | "rss" | "random" | "rand" => "siro",
        "spt" | "sjf" | "sjn" => "spt",
        "srpt" | "srt" | "srtf" => "srpt",
        "roundrobin" | "rr" => "round-robin",
        "ps" | "processorsharing" => "ps",
        "priority" | "prio" | "pq" | "hol" | "nprp" | "pnpn" => "priority",
        "prioritypreemptive" | "priopr" | "prp" | "pprio" => "priority-preemptive",
        _ => return None,
    })
}

fn in_words(discipline: Discipline) -> &'static str {
    match discipline {
        Discipline::Lcfs => "last come first served",
        Discipline::LcfsPreemptive => "last come first served with pre-emption",
        Discipline::Siro => "random order",
        Discipline::Spt => "shortest job first",
        Discipline::Srpt => "shortest remaining time first",
        Discipline::RoundRobin(_) => "round robin",
        Discipline::Ps => "processor sharing",
        Discipline::Priority => "priorities",
        Discipline::PriorityPreemptive => "priorities with pre-emption",
        _ => "first come first served",
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Class {
    pub name: String,
    pub arrivals: Process,
    pub service: Law,
}

#[derive(Debug, Clone)]
pub(crate) struct Queue {
    /// None stands for no limit, here and in `capacity`.
    pub servers: Option<usize>,
    pub capacity: Option<usize>,
    pub pauses: bool,
    pub population: Option<usize>,
    pub discipline: Discipline,
    pub classes: Vec<Class>,
    pub patience: Option<Law>,
    pub arrival_speed: Option<Speed>,
    pub service_speed: Option<Speed>,
    /// Where the servers follow a schedule, `servers` is its greatest value.
    pub shifts: Option<Schedule>,
    pub interrupts_at_shift_end: bool,
    /// The factor on the arrival rate, by the time.
    pub pace: Option<Schedule>,
}

impl Queue {
    /// One class, first come first served, with no limits.
    pub fn plain(class: Class, servers: usize) -> Self {
        Self {
            servers: Some(servers),
            capacity: None,
            pauses: false,
            population: None,
            discipline: Discipline::Fcfs,
            classes: vec![class],
            patience: None,
            arrival_speed: None,
            service_speed: None,
            shifts: None,
            interrupts_at_shift_end: false,
            pace: None,
        }
    }
    /// Of one idle source, if the population is finite.
    pub fn arrival_rate(&self) -> f64 {
        self.classes.iter().map(|class| 1.0 / class.arrivals.mean()).sum()
    }

    pub fn service_mean(&self) -> f64 {
        self.classes.iter().map(|class| class.service.mean() / class.arrivals.mean()).sum::<f64>()
            / self.arrival_rate()
    }

    /// The servers that would be busy if nobody waited, at normal speed.
    pub fn offered(&self) -> f64 {
        let each = self.arrival_rate()
            * self.service_mean()
            * self.pace.as_ref().map_or(1.0, Schedule::mean);
        self.population.map_or(each, |sources| sources as f64 * each / (1.0 + each))
    }

    pub fn mean_servers(&self) -> Option<f64> {
        self.shifts.as_ref().map(Schedule::mean).or(self.servers.map(|servers| servers as f64))
    }

    pub fn has_schedule(&self) -> bool {
        self.shifts.is_some() || self.pace.is_some()
    }

    /// The speed of the arrival clock at each level, the number of idle sources included.
    pub fn arrival_speeds(&self) -> Option<Vec<f64>> {
        let Some(sources) = self.population else {
            return self.arrival_speed.as_ref().map(by_level);
        };
        let speed = |level: usize| {
            (sources - level) as f64
                * self.arrival_speed.as_ref().map_or(1.0, |speed| speed.at(level))
        };
        Some((0..=sources.min(self.capacity.unwrap_or(sources))).map(speed).collect())
    }

    /// Whether the order of service leaves the number present as under first come first served.
    pub fn counts_as_fcfs(&self) -> bool {
        self.classes.len() == 1
            && (self.keeps_order()
                || matches!(self.discipline, Discipline::Lcfs | Discipline::Siro))
    }

    /// Whether customers start in the order in which they came, and are never interrupted.
    pub fn keeps_order(&self) -> bool {
        let by_rank =
            matches!(self.discipline, Discipline::Priority | Discipline::PriorityPreemptive);
        self.discipline == Discipline::Fcfs
            || self.servers.is_none()
            || (by_rank && self.classes.len() == 1)
    }

    /// The same means with Poisson arrivals and exponential times, in one class served in order.
    pub fn erlang(&self) -> Result<Self, Error> {
        let arrivals = Process::Gaps(Law::exponential(
            1.0 / self.arrival_rate() / self.pace.as_ref().map_or(1.0, Schedule::mean),
        )?);
        let class = Class {
            name: String::new(),
            arrivals,
            service: Law::exponential(self.service_mean())?,
        };
        let patience =
            self.patience.as_ref().map(|law| Law::exponential(law.mean())).transpose()?;
        Ok(Self {
            classes: vec![class],
            patience,
            discipline: Discipline::Fcfs,
            pace: None,
            ..self.clone()
        })
    }

    /// The queue in a line.
    pub fn describe(&self, timed: bool) -> String {
        let mut parts = vec![match self.servers {
            Some(most) if self.shifts.is_some() => format!("up to {most} servers on a schedule"),
            Some(1) => "1 server".into(),
            Some(servers) => format!("{servers} servers"),
            None => "a server for everyone".into(),
        }];
        parts.push(
            self.capacity
                .map_or("no limit on the queue".into(), |capacity| format!("room for {capacity}")),
        );
        parts.extend(
            (self.discipline != Discipline::Fcfs).then(|| in_words(self.discipline).into()),
        );
        parts.push(match self.population {
            Some(sources) => format!(
                "{sources} sources that think for {}",
                time_text(1.0 / self.arrival_rate(), timed)
            ),
            None => format!("arrival rate {}", rate_text(self.arrival_rate(), timed)),
        });
        parts.extend(self.pace.as_ref().map(|_| "times a schedule".into()));
        parts.push(format!("mean service {}", time_text(self.service_mean(), timed)));
        let load = self
            .mean_servers()
            .filter(|_| self.population.is_none())
            .map(|servers| self.offered() / servers);
        parts.extend(load.map(|load| {
            format!("load {}", rounded(load, if (0.99..1.01).contains(&load) { 7 } else { 3 }))
        }));
        parts.extend(
            (self.arrival_speed.is_some() || self.service_speed.is_some())
                .then(|| "at speeds that follow the number present".into()),
        );
        parts.extend(
            self.patience
                .as_ref()
                .map(|law| format!("mean patience {}", time_text(law.mean(), timed))),
        );
        parts.join(", ")
    }
}
