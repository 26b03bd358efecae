//! Before the runs of a fleet: the checks, and all that is the same in every run.

use qt_dist::Law;

use super::long_run::LongRun;
use super::policy::Outline;
use super::{Balance, Client, Fleet, FleetStatistic};
use crate::error::{Error, require};
use crate::needs::Needs;
use crate::onset::Onset;
use crate::profile::{self, Profile};
use crate::span::stage::{at_levels, check, volume};
use crate::{Discipline, Engine, Simulation, Span, Statistic, System, Times, Watch};

/// Each takes memory in every run.
const MOST_REPLICAS: usize = 1_000_000;

/// A backoff is doubled this often at most.
const MOST_ATTEMPTS: u32 = 100;

/// The most events in one run: half a minute's work, or a quarter of an hour's if the runs are counted
/// out.
const MOST_WORK: f64 = 4e8;
const MOST_WORK_ASKED_FOR: f64 = 1e10;

/// Setting a run up costs about as much as this many events.
const WORK_OF_SETTING_UP: f64 = 200.0;

/// A request comes and goes.
const EVENTS_PER_REQUEST: f64 = 2.0;

/// At a language-model server it also starts, and ends some stretches of steps, which are dearer.
const EVENTS_PER_BATCHED_REQUEST: f64 = 20.0;

/// A policy that has started no replica within this many of its periods never will.
const LOOKS_BEFORE_A_RESCUE: f64 = 10.0;

pub(super) struct Stage<'a> {
    pub fleet: &'a Fleet,
    pub system: &'a System,
    pub settings: &'a Simulation,
    /// The long run has one row, which begins after its warm-up.
    pub span: Span,
    pub long_run: Option<LongRun>,
    pub outline: Outline,
    pub profile: Profile,
    pub onset: Onset,
    pub volume: Option<Law>,
    pub needs: Needs,
    /// The statistics that take the time at some numbers present.
    pub of_levels: Vec<Statistic>,
    pub is_determined: bool,
}

impl<'a> Stage<'a> {
    pub fn new(
        fleet: &'a Fleet,
        system: &'a System,
        span: Option<&Span>,
        settings: &'a Simulation,
        watch: &dyn Watch,
    ) -> Result<Self, Error> {
        if let Some(asked) = settings.engine.filter(|&engine| engine != Engine::Events) {
            return Err(Error::WrongEngine { asked, what: "a fleet", able: Engine::Events });
        }
        require!(!watch.wants_customers(), "the requests of a fleet cannot be listed");

        let given = span.cloned().unwrap_or_default();
        check(&given, settings, system)?;
        check_system(system, span)?;
        check_fleet(fleet)?;
        require!(span.is_some() || fleet.shifts.is_none(), "shifts are followed over rows of time");

        let mut stage = Self {
            fleet,
            system,
            settings,
            long_run: None,
            outline: fleet.outline(),
            profile: Profile::of_rare_events(system),
            onset: Onset::stationary(&system.sources[0].arrivals),
            volume: volume(&given)?,
            needs: Needs::default(),
            of_levels: at_levels(settings),
            is_determined: false,
            span: given,
        };

        if span.is_none() {
            let long_run = LongRun::plan(&stage)?;
            stage.span.rows.push(long_run.measured.clone());
            stage.long_run = Some(long_run);
        }
        stage.is_determined = stage.leaves_nothing_to_chance();
        stage.needs = stage.needs();
        stage.check_work()?;
        Ok(stage)
    }

    pub fn end(&self) -> f64 {
        self.span.rows.last().map_or(0.0, |row| row.end)
    }

    /// Of requests, before any schedule.
    pub fn rate(&self) -> f64 {
        let source = &self.system.sources[0];
        source.mean_batch() / source.arrivals.mean()
    }

    /// The events that one request brings, if it is not retried.
    pub fn work_per_request(&self) -> f64 {
        if self.fleet.batching.is_some() { EVENTS_PER_BATCHED_REQUEST } else { EVENTS_PER_REQUEST }
    }

    /// About how many events a run takes. The replicas have no part in it, so that two fleets get the
    /// same runs, and with them the same requests.
    pub fn foreseen_work(&self) -> f64 {
        let end = self.end();
        let schedule = self.system.arrival_schedule.as_ref();

        let requests = match self.system.recorded() {
            Some(count) => count as f64,
            None => self.rate() * schedule.map_or(end, |it| it.area_until(end)),
        };
        let schedules = schedule.into_iter().chain(&self.fleet.shifts);
        let steps =
            schedules.map(|it| it.steps_until(end)).sum::<f64>() + self.span.rows.len() as f64;
        let of_requests = (requests + self.span.start_with as f64) * self.work_per_request();

        WORK_OF_SETTING_UP + of_requests + steps + end / self.outline.period
    }

    /// How long after the span a policy may leave requests without a replica.
    pub fn patience_with_the_policy(&self) -> f64 {
        self.outline.memory + LOOKS_BEFORE_A_RESCUE * self.outline.period
    }

    fn leaves_nothing_to_chance(&self) -> bool {
        let fleet = self.fleet;
        let is_blind = matches!(fleet.balance, Balance::Random | Balance::TwoChoices);
        let is_constant = |law: &Law| Times::Law(law.clone()).is_determined();
        let has_jitter = |it: Client| it.jitter > 0.0 && it.backoff > 0.0 && it.attempts > 1;

        self.system.recorded().is_some()
            && self.volume.is_none()
            && profile::is_determined(self.system)
            && !(is_blind && self.outline.most.max(fleet.replicas) > 1)
            && (fleet.autoscaler.is_none() || fleet.startup.iter().all(is_constant))
            && !fleet.client.is_some_and(has_jitter)
            && fleet.batching.iter().all(|it| it.tokens.is_determined())
    }

    fn needs(&self) -> Needs {
        let mut needs = Needs::default();
        for &statistic in self.settings.statistics.iter().filter(|it| !it.is_of_time()) {
            needs.add(statistic);
        }

        Needs { exact_values: self.is_determined.then(|| self.values_to_keep()), ..needs }
    }

    /// How many of a replay's greatest times hold all the percentiles that are wanted.
    fn values_to_keep(&self) -> usize {
        /// The percentile itself, and one for the rounding of its rank.
        const SPARE: usize = 2;

        let shares = self.settings.statistics.iter().filter_map(|&it| percentile_of(it));
        let attempts = self.fleet.client.map_or(1, |client| client.attempts);
        let most = self.system.recorded().unwrap_or(0) as f64 * f64::from(attempts);

        (((1.0 - shares.fold(1.0, f64::min)) * most).ceil() as usize).saturating_add(SPARE)
    }

    fn check_work(&self) -> Result<(), Error> {
        let is_counted = self.settings.asked.replications.is_some() || self.long_run.is_some();
        let most = if is_counted { MOST_WORK_ASKED_FOR } else { MOST_WORK };
        let work = self.foreseen_work();

        require!(
            work <= most,
            "one run of this fleet takes about {work:.0e} events, and the limit is {most:.0e}; \
             shorten the run, or scale the traffic and the replicas down together"
        );
        Ok(())
    }
}

/// The share of a statistic that is a percentile.
pub(super) fn percentile_of(statistic: Statistic) -> Option<f64> {
    use FleetStatistic::{TpotQuantile, TtftQuantile};

    match statistic {
        Statistic::WaitQuantile(share)
        | Statistic::ResponseQuantile(share)
        | Statistic::Fleet(TtftQuantile(share) | TpotQuantile(share)) => Some(share),
        _ => None,
    }
}

fn check_system(system: &System, span: Option<&Span>) -> Result<(), Error> {
    let station = &system.stations[0];
    let has_speeds = station.speed.is_some() || system.arrival_speed.is_some();

    require!(
        system.sources.len() == 1 && !system.marks.are_any() && system.population.is_none(),
        "a fleet takes one open stream of requests that each hold one slot"
    );
    require!(
        matches!(station.discipline, Discipline::Fcfs | Discipline::Lcfs) && !has_speeds,
        "a fleet serves the first or the last to come, at one speed"
    );
    require!(
        span.map_or(system.recorded().is_none() && system.arrival_schedule.is_none(), |span| {
            span.at.is_none() && !span.rows.is_empty()
        }),
        "a fleet is followed over rows of time; or in the long run, if its traffic is steady"
    );
    Ok(())
}

fn check_fleet(fleet: &Fleet) -> Result<(), Error> {
    let Outline { least, most, period, .. } = fleet.outline();

    require!(
        fleet.slots > 0 && least <= most && most > 0 && most.max(fleet.replicas) <= MOST_REPLICAS,
        "a fleet needs from 1 to {MOST_REPLICAS} replicas, and a slot in each"
    );
    require!(
        fleet.shifts.is_none() || (fleet.replicas == 1 && fleet.autoscaler.is_none()),
        "only the slots of a single replica can follow the clock"
    );
    require!(period > 0.0, "an autoscaler's period is {period}, but must be above 0");

    require!(
        fleet.batching.iter().all(|it| it.is_sound(fleet.slots)),
        "a language-model server needs the fleet's slots, a budget, steps that take some time, \
         and memory for each request"
    );

    let Some(Client { timeout, attempts, backoff, jitter, budget, .. }) = fleet.client else {
        return Ok(());
    };
    require!(
        timeout > 0.0 && (1..=MOST_ATTEMPTS).contains(&attempts),
        "a client needs a timeout above 0, and from 1 to {MOST_ATTEMPTS} attempts"
    );
    require!(
        backoff >= 0.0 && (0.0..=1.0).contains(&jitter) && budget.is_none_or(|share| share >= 0.0),
        "a client needs a backoff and a budget of 0 or more, and a jitter from 0 to 1"
    );
    Ok(())
}
