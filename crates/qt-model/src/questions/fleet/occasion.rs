//! The traffic and the rows of time on which fleets are tried.

use std::borrow::Cow;

use qt_des::Statistic;
use qt_des::fleet::FleetStatistic;

use crate::answer::figures::find;
use crate::answer::series::{Row, Timeline};
use crate::error::of_fleet::FleetProblem;
use crate::error::{Error, ErrorKind};
use crate::methods::{self, solved::Solved};
use crate::questions::finding::Finding;
use crate::questions::schedule::forecast;
use crate::questions::series;
use crate::remark::Remarks;
use crate::remark::note::Note;
use crate::remark::of_fleet::{FleetNote, FleetWarning};
use crate::remark::of_series::SeriesNote;
use crate::remark::warning::Warning;
use crate::request::{Request, Settings};
use crate::scenario::Scenario;
use crate::scenario::fleet::DraftFleet;
use crate::scenario::queue::DraftQueue;
use crate::scenario::timing::Timing;
use crate::scenario::traffic::Service;
use crate::system::System;
use crate::system::fleet::Fleet;
use crate::system::span::Span;
use crate::target::Target;
use crate::units::text::{DAY, HOUR, time_text};

#[derive(Clone)]
pub(super) struct Occasion<'a> {
    pub scenario: &'a Scenario,
    /// Only its servers may still be missing.
    pub queue: DraftQueue,
    /// None for the long run, or for a whole log that a plain queue replays.
    pub span: Option<Span>,
    rows: Vec<Row>,
    timeline: Timeline,
    /// What to call the traffic, if its laws do not tell.
    words: Option<String>,
    remarks: Remarks,
}

impl<'a> Occasion<'a> {
    /// The kind of `fleet` decides only whether a log or a schedule is followed in rows unasked.
    pub fn new(
        scenario: &'a Scenario,
        queue: &DraftQueue,
        fleet: &DraftFleet,
    ) -> Result<Self, Error> {
        series::check(scenario)?;
        if fleet.autoscaler().is_some() && queue.traffic.follows_servers() {
            return Err(Error::new(FleetProblem::LoadOfAutoscaler));
        }

        if scenario.forecast.is_some() {
            let forecast::Whole { queue, rows, timeline, words, remarks } =
                forecast::whole(scenario, queue)?;
            let span = Some(series::span(&rows, scenario));
            return Ok(Self { scenario, queue, span, rows, timeline, words: Some(words), remarks });
        }

        let mut remarks = Remarks::default();
        let until = end(scenario, queue, fleet, &mut remarks)?;
        let rows =
            until.map(|until| rows(until, scenario, queue, fleet)).transpose()?.unwrap_or_default();
        let has_span = until.is_some() || scenario.timing.at.is_some();

        Ok(Self {
            scenario,
            queue: queue.clone(),
            span: has_span.then(|| series::span(&rows, scenario)),
            rows,
            timeline: Timeline { clock: series::clock(scenario, queue), ..Timeline::default() },
            words: None,
            remarks,
        })
    }

    /// The same with no figures of single rows.
    pub fn in_one_row(&self) -> Self {
        let rows = Vec::from_iter(self.rows.last().map(|last| Row::new(&(0.0..last.to))));
        let span = self.span.as_ref().map(|_| series::span(&rows, self.scenario));

        Self { span, rows, ..self.clone() }
    }

    /// The same with so many times the traffic. A log is compressed, and so ends sooner.
    pub fn faster_by(&self, factor: f64, fleet: &DraftFleet) -> Result<Self, Error> {
        let traffic = &self.queue.traffic;
        let queue = self.queue.with_traffic(traffic.at_rate(factor * traffic.arrival_rate()?)?);

        match traffic.replayable() {
            Some(_) => Ok(Self::new(self.scenario, &queue, fleet)?.in_one_row()),
            None => Ok(Self { queue, ..self.clone() }),
        }
    }

    /// The same with this many servers, if the fleet has no replicas to take their place.
    pub fn with_servers(&self, fleet: &DraftFleet, count: usize) -> Cow<'_, Self> {
        match fleet.replicas {
            Some(_) => Cow::Borrowed(self),
            None => Cow::Owned(Self { queue: self.queue.with_servers(count), ..self.clone() }),
        }
    }

    /// What the scenario asks of this fleet.
    pub fn request(&self, fleet: &DraftFleet, settings: &Settings) -> Request {
        let request = self.scenario.output.request(settings.clone());

        Request { span: self.span.clone(), ..request.with(&fleet.usual_metrics(self.has_length())) }
    }

    /// The fleet around this traffic. In the long run it begins with the replicas that the load needs,
    /// unless it is told otherwise.
    pub fn system(&self, fleet: &DraftFleet) -> Result<Fleet, Error> {
        let mut system = fleet.system(&self.queue)?;

        if starts_unbidden(fleet) && self.span.is_none() {
            let needed = (system.front.offered() / system.slots as f64).ceil() as usize;
            system.replicas = needed.clamp(system.replicas, system.most_replicas());
        }
        Ok(system)
    }

    /// The figures of a fleet.
    pub fn solve(&self, fleet: &Fleet, request: &Request) -> Result<Solved, Error> {
        let hours = Statistic::Fleet(FleetStatistic::ReplicaHours);
        if !self.has_length() && request.metrics.iter().any(|metric| metric.statistic == hours) {
            return Err(Error::new(FleetProblem::HoursOfTheLongRun));
        }

        let solved = methods::solve(&System::Fleet(fleet.clone().into()), request)
            .map_err(|why| self.in_its_own_words(why, fleet))?;

        let of_targets = request.targets.iter().map(|target| &target.metric);
        match request.named.iter().chain(of_targets).find(|it| solved.find(it.statistic).is_none())
        {
            Some(metric) => {
                Err(Error::new(FleetProblem::NothingMeasured { metric: metric.to_string() }))
            }
            None => Ok(solved),
        }
    }

    /// The same with all that an answer says of them.
    pub fn find(&self, fleet: &DraftFleet, request: &Request) -> Result<Finding, Error> {
        let system = self.system(fleet)?;
        let mut solved = self.solve(&system, request)?;

        let mut remarks = self.remarks.clone();
        if starts_unbidden(fleet) && self.span.is_some() {
            let replicas = system.replicas;
            match needed_at_first(&solved).filter(|&needed| needed > 2 * replicas.max(1)) {
                Some(needed) => {
                    remarks.warn(FleetWarning::StartsTooSmall { replicas, needed }.into())
                }
                None => remarks.note(FleetNote::StartsAtLeast { replicas }.into()),
            }
        }
        if fleet.client.is_some_and(|client| client.attempts > 1) {
            remarks.note(FleetNote::OfAttempts.into());
        }
        solved.remarks = remarks.then(solved.remarks);

        let finding = Finding::new(self.queue.clone().into(), self.describe(&system), solved);
        Ok(Finding { series: self.rows.clone(), timeline: self.timeline.clone(), ..finding })
    }

    /// A fleet on this traffic, in a line.
    pub fn describe(&self, fleet: &Fleet) -> String {
        match &self.words {
            Some(traffic) => fleet.describe_around(traffic, self.scenario.timed),
            None => fleet.describe(self.scenario.timed),
        }
    }

    /// Whether it is a stretch of time, rather than the long run or an instant.
    fn has_length(&self) -> bool {
        !self.rows.is_empty() || self.queue.traffic.replayable().is_some()
    }

    /// The methods speak of servers, and know no unit of time.
    fn in_its_own_words(&self, why: Error, fleet: &Fleet) -> Error {
        if let Some(&qt_des::Error::Diverged { millions, time }) = why.of_simulator() {
            let after = time_text(time, self.scenario.timed);
            return Error::new(FleetProblem::Diverged { millions, after });
        }

        let offered = fleet.front.offered();
        let replicas = fleet.most_replicas();
        let is_overloaded = offered >= replicas as f64 * fleet.slots as f64;

        if why.kind() == ErrorKind::Unstable && fleet.has_replicas && is_overloaded {
            if let Some(batching) = &fleet.batching {
                return batching.overloaded(offered, replicas, self.scenario.timed);
            }

            let is_autoscaled = fleet.autoscaler.is_some();
            return Error::new(FleetProblem::Overloaded {
                offered,
                slots: fleet.slots,
                replicas,
                is_autoscaled,
            });
        }
        why
    }
}

/// A fleet whose backlog ran away in some run meets nothing.
pub(super) fn meets(solved: &Solved, target: &Target) -> bool {
    let has_run_away = |it: &Warning| matches!(it, Warning::OfFleet(FleetWarning::Runaways { .. }));

    solved.value(target.metric.statistic).is_some_and(|value| target.margin(value) >= 0.0)
        && !solved.remarks.warnings.iter().any(has_run_away)
}

/// Whether an autoscaler has not been told with how many replicas to begin.
fn starts_unbidden(fleet: &DraftFleet) -> bool {
    fleet.replicas.as_ref().is_some_and(|it| it.count.is_none() && it.autoscaler.is_some())
}

/// The replicas that were busy in the first row, if that has the longest waits of all.
fn needed_at_first(solved: &Solved) -> Option<usize> {
    let value = |row: &[_], statistic| find(row, statistic).map(|figure| figure.value);
    let (first, later) = solved.rows.split_first().filter(|(_, later)| !later.is_empty())?;

    let wait = value(first, Statistic::Wait)?;
    let is_worst =
        later.iter().filter_map(|row| value(row, Statistic::Wait)).all(|other| other < wait);
    let busy = value(first, Statistic::Utilization)?
        * value(first, Statistic::Fleet(FleetStatistic::Replicas))?;

    (is_worst && wait > 0.0).then_some(busy.ceil() as usize)
}

/// An autoscaler follows the hours of the day, which the usual rows of a long span would hide.
fn rows(
    until: f64,
    scenario: &Scenario,
    queue: &DraftQueue,
    fleet: &DraftFleet,
) -> Result<Vec<Row>, Error> {
    /// A month of hours.
    const MOST_FINE_ROWS: f64 = 31.0 * 24.0;

    let is_long = scenario.timed && until > DAY && fleet.autoscaler().is_some();
    let fine = is_long.then(|| series::round_length(HOUR.max(until / MOST_FINE_ROWS), true));
    let timing = Timing { every: scenario.timing.every.or(fine), ..scenario.timing };

    let mut rows = series::cut(until, &Scenario { timing, ..scenario.clone() }, queue)?;

    // A log's last requests may end just after a row does, which is worth no row of its own.
    if let Some(log) = queue.traffic.replayable().filter(|_| timing.until.is_none())
        && let [.., before, last] = &mut rows[..]
        && last.from > log.span()
    {
        before.to = last.to;
        rows.pop();
    }
    Ok(rows)
}

/// Where the rows end; None if there are none.
fn end(
    scenario: &Scenario,
    queue: &DraftQueue,
    fleet: &DraftFleet,
    remarks: &mut Remarks,
) -> Result<Option<f64>, Error> {
    let timing = scenario.timing;
    if timing.until.is_some()
        || timing.at.is_some()
        || (timing.is_long_run() && fleet.is_one_queue())
    {
        return Ok(timing.until);
    }
    if let Some(log) = queue.traffic.replayable() {
        // Replicas are paid for until the work is done. The waits differ from fleet to fleet, and are left out.
        let has_durations = queue.traffic.service().and_then(Service::log).is_some();
        let end_of_work = if has_durations { series::just_after(log.end_of_work()) } else { 0.0 };
        return Ok(Some(end_of_work.max(series::end_of_log(log))));
    }

    match series::one_round(queue).filter(|_| timing.start_with.is_none()) {
        Some(until) => {
            remarks.note(Note::OfSeries(SeriesNote::OneRound { until, timed: scenario.timed }));
            Ok(Some(until))
        }
        None if timing.is_long_run() => Ok(None),
        None => Err(Error::new(FleetProblem::NoEnd)),
    }
}
