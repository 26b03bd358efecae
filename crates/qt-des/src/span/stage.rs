//! Before the runs of a span: the checks, and all that is the same in every run.

use std::ops::Range;

use qt_dist::Law;

use super::Span;
use crate::error::{Error, require};
use crate::needs::Needs;
use crate::onset::{Lottery, Onset};
use crate::profile::{self, Profile};
use crate::schedule::LONGEST_TIME;
use crate::{Discipline, Engine, Servers, Simulation, Statistic, System, Watch};

/// The most figures in all rows together. Each group of runs keeps sums for every one.
const MOST_FIGURES: usize = 1_000_000;

/// The most events in one run: some seconds' work, or some minutes' if the runs are counted out.
const MOST_WORK: f64 = 1e8;
const MOST_WORK_ASKED_FOR: f64 = 1e10;

/// Setting a run up costs about as much as this many events.
const WORK_OF_SETTING_UP: f64 = 100.0;

/// A factor with a smaller cv than this is 1, as far as any run can tell.
const LEAST_VOLUME_CV: f64 = 1e-6;

/// What a run measures.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Look {
    Rows,
    Instant(f64),
}

pub(crate) struct Stage<'a> {
    pub span: &'a Span,
    pub look: Look,
    pub settings: &'a Simulation,
    pub system: &'a System,
    pub onsets: Vec<Onset>,
    /// Draws the class of a customer who does not come from the sources.
    pub classes: Lottery,
    pub volume: Option<Law>,
    pub needs: Needs,
    /// The statistics that take the time at some numbers present.
    pub of_levels: Vec<Statistic>,
    /// Whether the watch is given the customers.
    pub lists: bool,
    /// Whether a later arrival can delay an earlier one.
    pub has_overtaking: bool,
    pub is_determined: bool,
    pub profile: Profile,
}

pub(crate) fn check(span: &Span, settings: &Simulation, system: &System) -> Result<(), Error> {
    crate::check::check(system)?;
    require!(!system.is_network(), "a span of time needs a single queue");

    if let Some(asked) = settings.engine.filter(|&engine| engine != Engine::Events) {
        return Err(Error::WrongEngine { asked, what: "a span of time", able: Engine::Events });
    }

    let edges = span.rows.iter().flat_map(|row| [row.start, row.end]);
    let is_a_time = |time| (0.0..=LONGEST_TIME).contains(&time);
    require!(
        edges.clone().is_sorted() && edges.chain(span.at).all(is_a_time),
        "the rows of a span must be in order, at finite times from 0"
    );
    require!(
        span.rows.len() * settings.statistics.len() <= MOST_FIGURES,
        "a span has at most {MOST_FIGURES} figures in all; ask for fewer rows or metrics"
    );

    let room = system.capacity.into_iter().chain(system.population).min();
    require!(room.is_none_or(|room| span.start_with <= room), "there is no room for the backlog");
    require!(
        system.recorded().is_none() || (span.start_with == 0 && span.at.is_none()),
        "recorded arrivals take neither a backlog nor an instant"
    );
    Ok(())
}

impl<'a> Stage<'a> {
    pub(super) fn new(
        span: &'a Span,
        look: Look,
        settings: &'a Simulation,
        system: &'a System,
        watch: &dyn Watch,
    ) -> Result<Self, Error> {
        let shares =
            system.sources.iter().map(|source| source.arrivals.mean().recip().min(f64::MAX));

        let mut stage = Self {
            span,
            look,
            settings,
            system,
            onsets: system.sources.iter().map(|it| Onset::stationary(&it.arrivals)).collect(),
            classes: Lottery::new(shares),
            volume: volume(span)?,
            needs: Needs::default(),
            of_levels: at_levels(settings),
            lists: watch.wants_customers() && (look == Look::Rows || span.rows.is_empty()),
            has_overtaking: has_overtaking(system),
            is_determined: false,
            profile: Profile::of_rare_events(system),
        };

        stage.is_determined = stage.leaves_nothing_to_chance();
        stage.needs = stage.needs();
        stage.check_work()?;
        Ok(stage)
    }

    pub fn rows(&self) -> &'a [Range<f64>] {
        if self.look == Look::Rows { &self.span.rows } else { &[] }
    }

    pub fn end(&self) -> f64 {
        match self.look {
            Look::Rows => self.rows().last().map_or(0.0, |row| row.end),
            Look::Instant(at) => at,
        }
    }

    /// About how many events a run takes. The servers have no part in it, so that two rosters get the
    /// same runs, and with them the same customers.
    pub(super) fn foreseen_work(&self) -> f64 {
        let system = self.system;
        let station = &system.stations[0];

        let slices = match station.discipline {
            Discipline::RoundRobin(quantum) => 1.0 + self.profile.service_mean / quantum,
            _ => 1.0,
        };
        let customers = self.arrivals_until(self.end()) + self.span.start_with as f64;
        let members = system.population.unwrap_or(0) as f64;

        let schedules = [
            station.servers.schedule(),
            system.arrival_schedule.as_ref(),
            self.span.service_schedule.as_ref(),
        ];
        let steps: f64 = schedules.into_iter().flatten().map(|it| it.steps_until(self.end())).sum();

        WORK_OF_SETTING_UP + customers * (1.0 + slices) + members + steps + self.rows().len() as f64
    }

    /// About how many arrive by this time.
    pub(super) fn arrivals_until(&self, time: f64) -> f64 {
        let system = self.system;
        if let Some(count) = system.recorded() {
            return count as f64;
        }

        let rate = match system.population {
            Some(members) => {
                members as f64 / (system.sources[0].arrivals.mean() + self.profile.service_mean)
            }
            None => system.sources.iter().map(|it| it.mean_batch() / it.arrivals.mean()).sum(),
        };
        let speed = system.arrival_speed.as_ref().map_or(1.0, |speed| speed.fastest());

        rate * speed * system.arrival_schedule.as_ref().map_or(time, |it| it.area_until(time))
    }

    /// Even constant gaps begin at a random point, so it takes a recording, or no arrivals at all.
    fn leaves_nothing_to_chance(&self) -> bool {
        let system = self.system;
        if system.recorded().is_some() {
            return self.volume.is_none() && profile::is_determined(system);
        }

        self.look == Look::Rows
            && self.arrivals_until(self.end()) == 0.0
            && system.sources.len() == 1
            && profile::serves_without_chance(system)
    }

    fn needs(&self) -> Needs {
        let mut needs = Needs::default();
        for &statistic in self.settings.statistics.iter().filter(|it| !it.is_of_time()) {
            needs.add(statistic);
        }

        Needs { exact_values: self.is_determined.then_some(usize::MAX), ..needs }
    }

    fn check_work(&self) -> Result<(), Error> {
        let is_counted = self.settings.asked.replications.is_some() || self.is_determined;
        let most = if is_counted { MOST_WORK_ASKED_FOR } else { MOST_WORK };
        let work = self.foreseen_work();

        require!(
            work <= most,
            "one run of this span takes about {work:.0e} events, and the limit is {most:.0e}; \
             shorten the span"
        );
        Ok(())
    }
}

/// The law of the factor on a run's arrivals, if they are uncertain.
pub(crate) fn volume(span: &Span) -> Result<Option<Law>, Error> {
    let law = (span.volume_cv > LEAST_VOLUME_CV).then(|| Law::gamma(1.0, span.volume_cv));

    law.transpose().map_err(|error| Error::Invalid(error.to_string()))
}

/// The statistics that take the time at some numbers present.
pub(crate) fn at_levels(settings: &Simulation) -> Vec<Statistic> {
    let is_at_levels = |it: &Statistic| matches!(it, Statistic::AtLeast(_) | Statistic::Exactly(_));

    settings.statistics.iter().copied().filter(is_at_levels).collect()
}

fn has_overtaking(system: &System) -> bool {
    let station = &system.stations[0];
    let keeps_order =
        station.discipline == Discipline::Fcfs || station.servers == Servers::Unlimited;

    !keeps_order || station.speed.is_some()
}
