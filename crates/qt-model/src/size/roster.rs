//! The servers for each interval: of a log, or of a forecast.

use qt_des::{Outcome, Schedule, Scope, Servers, System};
use qt_trace::format_clock;

use super::forecast;
use crate::log::Logged;
use crate::methods::{Ask, simulation};
use crate::units::{rounded, time_text};
use crate::{Answer, Error, Interval, Method, Model, Plan, Sizing, Target, Vary};

const DAY: f64 = 86_400.0;
const MAX_INTERVALS: usize = 3000;

/// Recorded or synthetic traffic, and the steps of a schedule to try on it.
pub(super) struct Trial<'a> {
    pub model: &'a Model,
    pub system: System,
    pub steps: Vec<Step>,
    /// How far into the schedule the traffic starts.
    pub offset: f64,
    /// The arrival rate and the mean service in the interval that brings the most work.
    pub busiest: (f64, f64),
}

pub(super) struct Step {
    pub length: f64,
    /// None for a time in which nobody arrives, and the last servers stay on to finish.
    pub interval: Option<Interval>,
}

impl Trial<'_> {
    fn servers(&self) -> Vec<usize> {
        self.steps
            .iter()
            .map(|step| step.interval.as_ref().map_or(0, |interval| interval.servers))
            .collect()
    }

    fn replay(&self, servers: &[usize], ask: &Ask) -> Result<(Answer, Outcome), Error> {
        let (mut system, mut model, mut last) = (self.system.clone(), self.model.clone(), 1);
        let step = |(step, &count): (&Step, &usize)| {
            last = if count > 0 { count } else { last };
            (step.length, if step.interval.is_some() { count } else { last } as f64)
        };
        let steps: Vec<(f64, f64)> = self.steps.iter().zip(servers).map(step).collect();
        system.stations[0].servers =
            Servers::Scheduled(Schedule::new(&steps)?.starting_at(self.offset)?);
        model.simulator.settings.by_step = true;
        simulation::run(&model, &system, ask, true)
    }

    /// Which steps miss a target with these servers.
    fn missed(&self, servers: &[usize]) -> Result<Vec<bool>, Error> {
        let outcome = self.replay(servers, &Ask::for_targets(&self.model.targets))?.1;
        let misses = |at: usize, target: &Target| {
            outcome
                .estimate(Scope::Step(at), target.metric.kind)
                .is_some_and(|figure| target.margin(figure.value) < 0.0)
        };
        let is_busy =
            |step: &Step| step.interval.as_ref().is_some_and(|interval| interval.arrivals > 0.0);
        Ok(self
            .steps
            .iter()
            .enumerate()
            .map(|(at, step)| {
                is_busy(step) && self.model.targets.iter().any(|target| misses(at, target))
            })
            .collect())
    }

    /// Adds servers where a target is missed, until none is. With `haste`, it doubles them.
    fn mend(&self, servers: &mut [usize], haste: bool) -> Result<(), Error> {
        let mut last = 0;
        for round in 0..if haste { 22 } else { 60 } {
            let missed = self.missed(servers)?;
            let Some(first) = missed.iter().position(|&missed| missed) else { return Ok(()) };
            for (count, _) in servers.iter_mut().zip(missed).filter(|entry| entry.1) {
                *count += if haste { *count } else { 1 + *count * (round / 8) / 50 };
            }
            last = first;
        }
        let label = self.steps[last].interval.as_ref().map_or("", |interval| &interval.label);
        Err(Error::no_answer(format!(
            "the targets are out of reach in the interval {label}, with any number of servers"
        )))
    }

    /// Bisects every other step at once, while its neighbours hold numbers that are known to do.
    fn trim(&self, enough: &mut [usize]) -> Result<(), Error> {
        let mut too_few = vec![0; enough.len()];
        for turn in 0.. {
            let open: Vec<usize> =
                (0..enough.len()).filter(|&at| enough[at] > too_few[at] + 1).collect();
            let (tried, mut servers): (Vec<usize>, _) =
                (open.iter().copied().filter(|at| at % 2 == turn % 2).collect(), enough.to_vec());
            if open.is_empty() {
                break;
            }
            tried.iter().for_each(|&at| servers[at] = too_few[at].midpoint(enough[at]));
            let missed = if tried.is_empty() { continue } else { self.missed(&servers)? };
            tried.iter().for_each(|&at| {
                *if missed[at] { &mut too_few[at] } else { &mut enough[at] } = servers[at]
            });
        }
        Ok(())
    }
}

fn of_log<'a>(model: &'a Model, log: &Logged, window: f64) -> Result<(Trial<'a>, bool), Error> {
    let start = log.data.log.clock().filter(|_| log.scale == 1.0);
    let daily = log.span() > DAY && log.scale == 1.0 && (DAY / window).fract() == 0.0;
    let offset =
        start.map_or(0.0, |start| start.rem_euclid(DAY) % if daily { DAY } else { window });
    let count = if daily { DAY / window } else { ((offset + log.span()) / window).floor() + 1.0 };
    if count > MAX_INTERVALS as f64 {
        return Err(Error::input(format!(
            "a window of {} gives more than {MAX_INTERVALS} intervals; lengthen it",
            time_text(window, true)
        )));
    }
    let mut arrivals = vec![0.0; count as usize];
    for request in log.data.log.requests() {
        arrivals[((offset + request.arrival / log.scale) / window) as usize % count as usize] +=
            1.0;
    }
    let mut queue = model.station()?.clone();
    queue.has_servers = true;
    let queue = queue.settled()?;
    let days = if daily { (log.span() / DAY).max(1.0) } else { 1.0 };
    let busiest =
        (arrivals.iter().copied().fold(0.0, f64::max) / days / window, queue.service_mean());
    let step = |(at, &arrivals): (usize, &f64)| {
        let start_at = at as f64 * window;
        let label = format_clock(
            start.map_or(0.0, |start| start - offset) + start_at,
            !daily && log.span() > DAY / 2.0,
        );
        let servers = (1.5 * arrivals / days * queue.service_mean() / window).ceil() as usize;
        Step {
            length: window,
            interval: Some(Interval::new(
                label,
                start_at,
                window,
                arrivals,
                servers.max(usize::from(arrivals > 0.0)),
            )),
        }
    };
    let mut steps: Vec<Step> = arrivals.iter().enumerate().map(step).collect();
    steps.extend((!daily).then_some(Step { length: 1e12, interval: None }));
    Ok((
        Trial { model, system: simulation::system(&queue, Some(log)), steps, offset, busiest },
        daily,
    ))
}

pub(super) fn plan(model: &Model) -> Result<Answer, Error> {
    let station = model.station()?;
    if model.vary != Vary::Servers
        || matches!(station.room, crate::model::Room::Follows { .. })
        || station.queue.has_schedule()
    {
        return Err(Error::input(
            "a schedule varies the servers alone: remove --vary and any schedule, and give a capacity as a number",
        ));
    }
    let (trial, daily) = match (&model.forecast, &model.log, model.window) {
        (Some(forecast), ..) => (forecast::trial(model, forecast)?, false),
        (_, Some(log), Some(window)) if log.arrivals => of_log(model, log, window)?,
        _ => {
            return Err(Error::input(
                "--window needs a log with arrival times (--log), or a forecast (--forecast)",
            ));
        }
    };
    let (mut servers, logged) = (trial.servers(), model.forecast.is_none());
    // This also finds targets that no number of servers can meet.
    let fixed = logged
        .then(|| super::find(&Model { details: false, ..model.by(Method::Replay) }, false))
        .transpose()?
        .and_then(|answer| answer.sizing)
        .map(|sizing| sizing.value as usize);
    if logged {
        trial.mend(&mut servers, true)?;
        trial.trim(&mut servers)?;
    }
    trial.mend(&mut servers, false)?;
    let metrics = model.targets.iter().map(|target| &target.metric);
    let (mut answer, outcome) = trial
        .replay(&servers, &Ask { targets: Vec::new(), ..Ask::of(model) }.with(metrics.clone()))?;
    let mut intervals = Vec::new();
    for (at, mut interval) in
        trial.steps.iter().enumerate().filter_map(|(at, step)| Some((at, step.interval.clone()?)))
    {
        (interval.servers, interval.roster) = (
            servers[at],
            model.shrinkage.map(|shrinkage| super::roster(servers[at] as f64, shrinkage)),
        );
        let mut shown: Vec<&crate::Metric> = metrics.clone().chain(&model.metrics).collect();
        shown.dedup();
        interval.metrics = simulation::figures(
            shown.into_iter().filter(|_| interval.arrivals > 0.0),
            &outcome,
            Scope::Step(at),
        );
        intervals.push(interval);
    }
    let (peak, hours) = (
        servers.iter().copied().max().unwrap_or(1),
        intervals.iter().map(|interval| interval.length / 3600.0).sum::<f64>(),
    );
    let (fixed_servers, server_hours) = (
        fixed.unwrap_or(peak),
        intervals
            .iter()
            .map(|interval| interval.servers as f64 * interval.length / 3600.0)
            .sum::<f64>(),
    );
    let rates = model
        .log
        .as_ref()
        .map(|log| (log.span(), trial.offset, (log.rows() / 20).clamp(1, 240)))
        .filter(|_| !daily)
        .zip(model.log.as_ref());
    let rates = rates.map(|((span, offset, parts), log)| {
        (0..)
            .zip(log.counts(parts))
            .map(|(at, count)| {
                (offset + (f64::from(at) + 0.5) * span / parts as f64, count * parts as f64 / span)
            })
            .collect()
    });
    let mut plan = Plan {
        intervals,
        daily,
        server_hours,
        fixed_servers,
        fixed_server_hours: fixed_servers as f64 * hours,
        rates: rates.unwrap_or_default(),
    };
    let (list, each_day) = (super::listed(&model.targets), if daily { " a day" } else { "" });
    let sentence = format!(
        "This schedule keeps {list} in every interval, with at most {peak} servers and {} server-hours{each_day}.",
        rounded(server_hours, 4)
    );
    let mut explanation =
        format!("A fixed fleet of {peak} takes {}.", rounded(peak as f64 * hours, 4));
    if fixed_servers != peak {
        explanation += &format!(
            " One of {fixed_servers} takes {}, and meets the targets over the whole log, though not in each interval.",
            rounded(plan.fixed_server_hours, 4)
        );
    }
    let erlang = super::alternatives::erlang_at(model, trial.busiest.0, trial.busiest.1)?;
    explanation.extend(
        erlang
            .value
            .map(|value| format!(" Erlang's formula gives {value} for the busiest interval.")),
    );
    if !logged {
        forecast::qualify(&mut answer, &mut plan, model);
    }
    let roster = model.shrinkage.map(|shrinkage| super::roster(peak as f64, shrinkage));
    let (targets, explanation) = (model.targets.clone(), Some(explanation));
    answer.sizing = Some(Sizing {
        vary: Vary::Servers,
        value: peak as f64,
        roster,
        targets,
        alternatives: vec![erlang],
        sentence,
        explanation,
        curve: Vec::new(),
    });
    let mut sized = station.clone();
    (sized.queue.servers, sized.has_servers) = (Some(peak), true);
    let mut answer = Model { details: false, ..model.with_station(sized) }.finish(answer)?;
    answer.system = format!(
        "{} intervals of {}{}, checked as a whole so that backlog carries over",
        plan.intervals.len(),
        time_text(plan.intervals[0].length, true),
        if daily { " by time of day" } else { "" }
    );
    answer.warnings.retain(|warning| !warning.contains("`qt size --window`"));
    Ok(Answer { plan: Some(plan), ..answer })
}
