//! One queue with every value settled, as the methods take it.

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

/// Speeds at rising numbers present: linear between them, and flat outside.
#[derive(Debug, Clone)]
pub(crate) struct Speed(pub Vec<(usize, f64)>);

impl Speed {
    pub fn at(&self, level: usize) -> f64 {
        let after = self.0.partition_point(|point| point.0 <= level);
        let (below, above) = (self.0[after.max(1) - 1], self.0[after.min(self.0.len() - 1)]);
        if below.0 == above.0 {
            below.1
        } else {
            below.1 + (above.1 - below.1) * ((level - below.0) as f64 / (above.0 - below.0) as f64)
        }
    }

    pub fn last_level(&self) -> usize {
        self.0[self.0.len() - 1].0
    }

    pub fn by_level(&self) -> Vec<f64> {
        (0..=self.last_level()).map(|level| self.at(level)).collect()
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Discipline {
    Fcfs,
    Lcfs,
    LcfsPreemptive,
    Siro,
    Spt,
    Srpt,
    RoundRobin(f64),
    Ps,
    Priority,
    PriorityPreemptive,
}

impl Discipline {
    /// The model file's name for a discipline that books call otherwise.
    pub fn usual_name(name: &str) -> Option<&'static str> {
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

    fn words(self) -> &'static str {
        match self {
            Self::Fcfs => "first come first served",
            Self::Lcfs => "last come first served",
            Self::LcfsPreemptive => "last come first served with pre-emption",
            Self::Siro => "random order",
            Self::Spt => "shortest job first",
            Self::Srpt => "shortest remaining time first",
            Self::RoundRobin(_) => "round robin",
            Self::Ps => "processor sharing",
            Self::Priority => "priorities",
            Self::PriorityPreemptive => "priorities with pre-emption",
        }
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
}

impl Queue {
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
        let each = self.arrival_rate() * self.service_mean();
        self.population.map_or(each, |sources| sources as f64 * each / (1.0 + each))
    }

    /// The speed of the arrival clock at each level, the number of idle sources included.
    pub fn arrival_speeds(&self) -> Option<Vec<f64>> {
        let Some(sources) = self.population else {
            return self.arrival_speed.as_ref().map(Speed::by_level);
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
        let arrivals = Process::Gaps(Law::exponential(1.0 / self.arrival_rate())?);
        let class = Class {
            name: String::new(),
            arrivals,
            service: Law::exponential(self.service_mean())?,
        };
        let patience =
            self.patience.as_ref().map(|law| Law::exponential(law.mean())).transpose()?;
        Ok(Self { classes: vec![class], patience, discipline: Discipline::Fcfs, ..self.clone() })
    }

    /// The queue in a line.
    pub fn describe(&self, timed: bool) -> String {
        let mut parts = vec![match self.servers {
            Some(1) => "1 server".into(),
            Some(servers) => format!("{servers} servers"),
            None => "a server for everyone".into(),
        }];
        parts.push(
            self.capacity
                .map_or("no limit on the queue".into(), |capacity| format!("room for {capacity}")),
        );
        parts.extend((self.discipline != Discipline::Fcfs).then(|| self.discipline.words().into()));
        parts.push(match self.population {
            Some(sources) => format!(
                "{sources} sources that think for {}",
                time_text(1.0 / self.arrival_rate(), timed)
            ),
            None => format!("arrival rate {}", rate_text(self.arrival_rate(), timed)),
        });
        parts.push(format!("mean service {}", time_text(self.service_mean(), timed)));
        let load = self
            .servers
            .filter(|_| self.population.is_none())
            .map(|servers| self.offered() / servers as f64);
        parts.extend(load.map(|load| {
            format!("load {}", rounded(load, if (0.99..1.01).contains(&load) { 7 } else { 3 }))
        }));
        parts.extend(
            self.patience
                .as_ref()
                .map(|law| format!("mean patience {}", time_text(law.mean(), timed))),
        );
        parts.join(", ")
    }
}
