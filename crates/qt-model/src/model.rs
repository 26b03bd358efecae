//! A checked model, and the questions that can be asked of it.

use std::fmt;
use std::sync::Arc;

use qt_des::Watch;

use crate::log::Logged;
use crate::methods::{self, Ask};
use crate::queue::Queue;
use crate::spec::Place;
use crate::{Answer, Comparison, Error, Method, Metric, Target, Vary};

/// A queue or a network, with the settings of its methods. [`Spec::model`](crate::Spec::model) makes one.
#[derive(Debug, Clone)]
pub struct Model {
    pub(crate) title: Option<String>,
    pub(crate) timed: bool,
    pub(crate) subject: Subject,
    pub(crate) shrinkage: Option<f64>,
    pub(crate) window: Option<f64>,
    pub(crate) forecast: Option<Arc<qt_trace::Forecast>>,
    /// If a range of shapes is asked for: the sides that are given by two moments.
    pub(crate) open_shapes: Option<Vec<&'static str>>,
    /// Whether to add what plots need.
    pub(crate) details: bool,
    pub(crate) log: Option<Logged>,
    pub(crate) solver: Solver,
    pub(crate) simulator: Simulator,
    pub(crate) vary: Vary,
    pub(crate) targets: Vec<Target>,
    /// Empty for the usual ones.
    pub(crate) metrics: Vec<Metric>,
    pub(crate) levels: bool,
    pub(crate) notes: Vec<String>,
    pub(crate) warnings: Vec<String>,
}

#[derive(Debug, Clone)]
pub(crate) enum Subject {
    Queue(Box<Station>),
    Network(crate::network::Network),
}

/// A queue whose capacity and arrival rate may follow its servers.
#[derive(Debug, Clone)]
pub(crate) struct Station {
    /// What a log stands in for is exponential here, with the log's mean.
    pub queue: Queue,
    pub room: Room,
    pub load: Option<f64>,
    /// What a sizing is to find may be missing.
    pub has_servers: bool,
    pub has_rate: bool,
    /// It was given by its rates at each level, which no size changes.
    pub has_own_rates: bool,
}

#[derive(Debug, Clone)]
pub(crate) enum Room {
    Unlimited,
    Fixed(usize, Place),
    /// `times × servers + plus`.
    Follows {
        times: f64,
        plus: usize,
    },
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Solver {
    /// None for the best that applies.
    pub method: Option<Method>,
    /// `auto` was named beside an order, which then holds only where the closure applies.
    pub is_auto: bool,
    pub order: Option<usize>,
    pub tolerance: f64,
    pub pace: Pace,
}

/// How long an answer may take.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pace {
    /// It is the answer that was asked for.
    Main,
    /// It is one of several in a comparison: seconds.
    Compared,
    /// It stands beside another, and may be a little rough: a fraction of a second.
    Aside,
}

#[derive(Clone)]
pub(crate) struct Simulator {
    pub settings: qt_des::Simulation,
    /// The model says how long to run.
    pub has_length: bool,
    pub watch: Arc<dyn Watch + Send>,
}

impl fmt::Debug for Simulator {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.settings.fmt(formatter)
    }
}

impl Station {
    /// The queue with its capacity and arrival rate worked out.
    pub fn settled(&self) -> Result<Queue, Error> {
        if !self.has_servers {
            return Err(Error::input(
                "the number of servers is missing; give --servers, or queue.servers, or let `qt size` find it",
            ));
        }
        if !self.has_rate {
            return Err(Error::input(
                "the arrival rate is missing; give --arrival-rate or --load, or let `qt size` find it",
            ));
        }
        let mut queue = self.queue.clone();
        let servers = queue.servers.unwrap_or(1);
        queue.capacity = match &self.room {
            Room::Unlimited => None,
            Room::Follows { times, plus } => {
                Some((times * servers as f64 - 1e-9).ceil() as usize + plus)
            }
            Room::Fixed(capacity, _) if *capacity >= servers => Some(*capacity),
            Room::Fixed(capacity, place) => {
                let fix = "it counts those in service; for places to wait, use waiting_room";
                return Err(Error::input(format!("queue.capacity is {capacity}, but must be at least the {servers} servers: {fix}")).at(place));
            }
        };
        if let Some(load) = self.load {
            let offered = load * queue.mean_servers().unwrap_or(1.0)
                / queue.pace.as_ref().map_or(1.0, qt_des::Schedule::mean);
            let class = &mut queue.classes[0];
            class.arrivals = class.arrivals.with_mean(class.service.mean() / offered)?;
        }
        Ok(queue)
    }
}

impl Model {
    /// How the system performs, by the method that the model names or else the best that applies.
    /// A log is first fitted.
    pub fn solve(&self) -> Result<Answer, Error> {
        crate::shapes::ask(self, Self::solve_once)
    }

    fn solve_once(&self) -> Result<Answer, Error> {
        if self.forecast.is_some() {
            return Err(Error::input(
                "a forecast is for `qt size`, which gives the servers for each of its intervals",
            ));
        }
        let model =
            if self.solver.method == Some(Method::Replay) { self.clone() } else { self.fitted()? };
        model.finish(methods::solve(&model, &Ask::of(self))?)
    }

    /// The same by replicated simulation; with a log, by its replay.
    pub fn simulate(&self) -> Result<Answer, Error> {
        let mut model = self.clone();
        let replays = self.can_replay() && self.solver.method != Some(Method::Simulation);
        model.solver.method = Some(if replays { Method::Replay } else { Method::Simulation });
        model.simulator.has_length = true;
        model.solve()
    }

    /// Every method that applies, beside the simulation or the replay.
    pub fn compare(&self) -> Result<Comparison, Error> {
        crate::compare::compare(self)
    }

    /// The model, with its simulations followed by `watch`.
    #[must_use]
    pub fn watched(mut self, watch: Arc<dyn Watch + Send>) -> Self {
        self.simulator.watch = watch;
        self
    }

    /// The model, whose answers are to have what plots need too: a sizing's curve, and the laws of
    /// the number present and of the wait where the method has them. No figure changes.
    #[must_use]
    pub fn with_details(self) -> Self {
        Self { details: true, ..self }
    }

    /// The model, to be answered by this method.
    pub(crate) fn by(&self, method: Method) -> Self {
        let mut model = self.clone();
        (model.solver.method, model.solver.order, model.solver.is_auto) =
            (Some(method), None, false);
        model
    }

    /// The names of the classes, in order; none where there is just one.
    pub fn class_names(&self) -> Vec<String> {
        self.station()
            .iter()
            .flat_map(|station| &station.queue.classes)
            .map(|class| class.name.clone())
            .filter(|name| !name.is_empty())
            .collect()
    }

    pub(crate) fn station(&self) -> Result<&Station, Error> {
        match &self.subject {
            Subject::Queue(station) => Ok(station),
            Subject::Network(_) => Err(Error::input(
                "this is for a single queue, not a network; to size a station, sweep \"station.NAME.servers\" with `qt solve`",
            )),
        }
    }

    /// The model with another queue.
    pub(crate) fn with_station(&self, station: Station) -> Self {
        Self { subject: Subject::Queue(station.into()), ..self.clone() }
    }

    pub(crate) fn can_replay(&self) -> bool {
        self.log.as_ref().is_some_and(|log| log.arrivals)
    }

    /// The least servers or capacity, or the greatest arrival rate, that meets the targets.
    pub fn size(&self) -> Result<Answer, Error> {
        crate::shapes::ask(self, crate::size::size)
    }

    /// Adds what the model knows to an answer, and leaves only the metrics asked for.
    pub(crate) fn finish(&self, mut answer: Answer) -> Result<Answer, Error> {
        (answer.title, answer.timed) = (self.title.clone(), self.timed);
        answer.system = match &self.subject {
            Subject::Queue(station) => station.settled()?.describe(self.timed),
            Subject::Network(network) => network.describe(self.timed),
        };
        answer.notes.splice(..0, self.notes.iter().cloned());
        answer.warnings.splice(..0, self.warnings.iter().cloned());
        if let Some(log) = &self.log {
            answer.notes.splice(..0, log.notes());
            answer.notes.extend(log.service.then(|| crate::log::LATENCY.to_owned()));
            answer.warnings.splice(
                ..0,
                log.warnings().into_iter().chain(
                    (self.solver.pace != Pace::Aside).then(|| log.drift_warning()).flatten(),
                ),
            );
        }
        answer.picture = self.details.then(|| crate::picture::picture(self, &answer));
        if !self.metrics.is_empty() {
            let targets = answer
                .sizing
                .iter()
                .flat_map(|sizing| &sizing.targets)
                .map(|target| &target.metric);
            let wanted: Vec<&Metric> = self.metrics.iter().chain(targets).collect();
            let parts =
                answer.classes.iter_mut().chain(&mut answer.stations).map(|part| &mut part.metrics);
            for figures in parts.chain([&mut answer.metrics]) {
                figures.retain(|figure| wanted.contains(&&figure.metric));
                figures.sort_by_key(|figure| {
                    wanted.iter().position(|metric| **metric == figure.metric)
                });
            }
        }
        match answer.metrics.iter().find(|figure| !figure.value.is_finite()) {
            Some(figure) => Err(Error::no_answer(format!(
                "{} is infinite, or too large to hold, for this model",
                figure.metric
            ))),
            None => Ok(answer),
        }
    }
}
