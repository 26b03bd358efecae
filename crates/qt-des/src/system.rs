//! What is simulated.

use std::fmt;
use std::sync::Arc;

use qt_dist::{Law, Map};

use crate::{Schedule, Speed};

/// Where gaps or service times come from.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Times {
    /// Independent draws.
    Law(Law),
    /// The correlated gaps of a Markovian arrival process.
    Map(Map),
    /// For a source, the rising times of its arrivals. For a service, the duration of each of them.
    Recorded(Recording),
}

impl From<Law> for Times {
    fn from(law: Law) -> Self {
        Self::Law(law)
    }
}

impl From<Map> for Times {
    fn from(map: Map) -> Self {
        Self::Map(map)
    }
}

impl From<Vec<f64>> for Times {
    fn from(values: Vec<f64>) -> Self {
        Self::Recorded(Recording::new(values.len(), move |index| values[index]))
    }
}

/// Numbers that are read from where they already are, so that a long log is not copied.
#[derive(Clone)]
pub struct Recording {
    pub(crate) count: usize,
    pub(crate) get: Arc<dyn Fn(usize) -> f64 + Send + Sync>,
}

impl Recording {
    /// `get` gives the number at each index below `count`.
    pub fn new(count: usize, get: impl Fn(usize) -> f64 + Send + Sync + 'static) -> Self {
        Self { count, get: Arc::new(get) }
    }

    pub(crate) fn values(&self) -> impl Iterator<Item = f64> {
        (0..self.count).map(&*self.get)
    }
}

impl fmt::Debug for Recording {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Recording of {}", self.count)
    }
}

/// How many servers a station has.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Servers {
    /// Always this many.
    Fixed(usize),
    /// One for everyone: a pure delay.
    Unlimited,
    /// As many as the schedule says, which may be none for a while.
    Scheduled(Schedule),
}

/// Who is served next.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub enum Discipline {
    /// First come first served.
    #[default]
    Fcfs,
    /// Last come first served.
    Lcfs,
    /// The same, where an arrival interrupts the oldest customer in service.
    LcfsPreemptive,
    /// At random.
    Siro,
    /// The shortest service first.
    Spt,
    /// The shortest remaining service first, with pre-emption.
    Srpt,
    /// In turn, for this much work each.
    RoundRobin(f64),
    /// All at once, sharing the servers equally; nobody gets more than one.
    Ps,
    /// The first class first, and in order within a class.
    Priority,
    /// The same, with pre-emption.
    PriorityPreemptive,
}

impl Discipline {
    pub(crate) fn preempts(self) -> bool {
        matches!(self, Self::LcfsPreemptive | Self::Srpt | Self::PriorityPreemptive)
    }
}

/// Servers and their queue.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Station {
    /// How many servers it has.
    pub servers: Servers,
    /// Who is served next.
    pub discipline: Discipline,
    /// The service times of each class. The last entry holds for all later classes.
    pub services: Vec<Times>,
    /// The servers' speed, by the number present at this station.
    pub speed: Option<Speed>,
    /// Whether a server whose shift ends puts its customer back in the queue, rather than finishing.
    /// Under a pre-emptive discipline it always does.
    pub interrupts_at_shift_end: bool,
    /// The stations that customers go on to, each with its chance. The rest leave.
    pub routes: Vec<(usize, f64)>,
}

impl Station {
    /// First come first served, after which customers leave.
    pub fn new(servers: Servers, service: impl Into<Times>) -> Self {
        let services = vec![service.into()];
        Self {
            servers,
            discipline: Discipline::Fcfs,
            services,
            speed: None,
            interrupts_at_shift_end: false,
            routes: Vec::new(),
        }
    }

    pub(crate) fn service(&self, class: usize) -> &Times {
        &self.services[class.min(self.services.len() - 1)]
    }
}

/// A stream of arrivals. Its index among the sources is its class.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Source {
    /// The gaps between arrivals; with a finite population, one idle member's think times.
    pub arrivals: Times,
    /// The stations that an arrival may enter, each with its chance. The rest leave at once.
    pub entries: Vec<(usize, f64)>,
}

impl Source {
    /// Arrivals that all enter one station.
    pub fn new(arrivals: impl Into<Times>, station: usize) -> Self {
        Self { arrivals: arrivals.into(), entries: vec![(station, 1.0)] }
    }
}

/// A queue or a network. It is checked when it is run.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct System {
    /// The classes, from the highest priority down.
    pub sources: Vec<Source>,
    /// The stations.
    pub stations: Vec<Station>,
    /// The most present in the whole system.
    pub capacity: Option<usize>,
    /// Whether the arrival clock stops while the system is full, rather than arrivals being lost.
    pub pauses_when_full: bool,
    /// A finite population, which needs exactly one source. One who is turned away thinks again.
    pub population: Option<usize>,
    /// How long a customer waits to start at a station before leaving the system.
    pub patience: Option<Law>,
    /// The speed of the arrival clock, by the number present in the whole system.
    pub arrival_speed: Option<Speed>,
    /// The speed of the arrival clock, by the time.
    pub arrival_schedule: Option<Schedule>,
}

impl System {
    /// A network with no limits, where everyone is patient.
    pub fn new(sources: Vec<Source>, stations: Vec<Station>) -> Self {
        Self {
            sources,
            stations,
            capacity: None,
            pauses_when_full: false,
            population: None,
            patience: None,
            arrival_speed: None,
            arrival_schedule: None,
        }
    }

    /// G/G/c: one unlimited queue, first come first served.
    pub fn queue(arrivals: impl Into<Times>, service: impl Into<Times>, servers: usize) -> Self {
        Self::new(
            vec![Source::new(arrivals, 0)],
            vec![Station::new(Servers::Fixed(servers), service)],
        )
    }

    /// The number of recorded arrivals, if this is a replay.
    pub(crate) fn recorded(&self) -> Option<usize> {
        if let Times::Recorded(recording) = &self.sources[0].arrivals {
            Some(recording.count)
        } else {
            None
        }
    }

    /// Whether some customer may visit other than one station once.
    pub(crate) fn is_network(&self) -> bool {
        !matches!(&self.stations[..], [only] if only.routes.is_empty())
            || self.sources.iter().any(|source| source.entries != [(0, 1.0)])
    }

    /// How many stations or classes are tallied apart from the whole.
    pub(crate) fn parts(&self) -> usize {
        match self.sources.len() {
            _ if self.is_network() => self.stations.len(),
            1 => 0,
            classes => classes,
        }
    }

    /// The servers, if this is one class at one station with a fixed number; or else what it is.
    pub(crate) fn plain_servers(&self) -> Result<usize, &'static str> {
        match self.stations[0].servers {
            _ if self.is_network() => Err("a network"),
            _ if self.sources.len() > 1 => Err("several classes"),
            Servers::Fixed(servers) if self.arrival_schedule.is_none() => Ok(servers),
            Servers::Unlimited => Err("unlimited servers"),
            _ => Err("a schedule"),
        }
    }
}
