//! What a question found, and the answer that is made of it.

use super::assumed::{assumptions, idle_shifts};
use super::on_duty::is_staffed_by_log;
use super::stand_in::fit_notes;
use crate::answer::Answer;
use crate::answer::costs::Costs;
use crate::answer::details::Picture;
use crate::answer::figures::Figure;
use crate::answer::recovery::Recovery;
use crate::answer::series::{Clearing, Row, Timeline};
use crate::answer::sizing::{Plan, Sizing};
use crate::error::Error;
use crate::error::question::Unanswerable;
use crate::log::counts::drift_warning;
use crate::log::doubts;
use crate::methods::solved::Solved;
use crate::metric::Metric;
use crate::remark::Remarks;
use crate::remark::note::Note;
use crate::remark::of_log::{LogBasis, LogWarning};
use crate::remark::of_replay::ReplayNote;
use crate::scenario::traffic::{Arrivals, Service, Traffic};
use crate::scenario::{Scenario, Subject};
use crate::system::System;

pub(super) struct Finding {
    /// The subject as it was solved: fitted, and with its hole filled.
    pub subject: Subject,
    /// The same in a line.
    pub system: String,
    pub solved: Solved,
    /// The rows of a span. Each takes its figures from the same row of `solved`, if that has rows.
    pub series: Vec<Row>,
    /// Its clock. What the user named is filled in with the answer.
    pub timeline: Timeline,
    pub recovery: Option<Recovery>,
    pub costs: Option<Costs>,
    pub sizing: Option<Sizing>,
    pub plan: Option<Plan>,
    pub picture: Option<Picture>,
}

impl Finding {
    pub fn new(subject: Subject, system: String, solved: Solved) -> Self {
        Self {
            subject,
            system,
            solved,
            series: Vec::new(),
            timeline: Timeline::default(),
            recovery: None,
            costs: None,
            sizing: None,
            plan: None,
            picture: None,
        }
    }

    /// The answer, with what the scenario knows, and only the metrics that it asks for.
    pub fn into_answer(mut self, scenario: &Scenario) -> Result<Answer, Error> {
        let remarks = self.remarks(scenario)?;
        for (row, figures) in self.series.iter_mut().zip(std::mem::take(&mut self.solved.rows)) {
            row.metrics = figures;
        }
        self.keep_only(&scenario.output.metrics);

        let trust = self.own_up_to_draws().unwrap_or_else(|| self.solved.basis.to_string());
        self.check_finite()?;

        let clearing = self.clearing(scenario);
        let timeline = self.timeline(scenario);
        let assumptions = assumptions(scenario, &self.subject, self.has_staff());
        let Self { system, solved, series, recovery, costs, sizing, plan, picture, .. } = self;

        Ok(Answer {
            title: scenario.title.clone(),
            system,
            method: solved.method,
            order: solved.order,
            rounds: solved.rounds,
            run: solved.run,
            exact: solved.exact,
            trust,
            timed: scenario.timed,
            metrics: solved.figures,
            at: scenario.timing.at,
            series,
            timeline,
            clearing,
            recovery,
            costs,
            classes: solved.classes,
            stations: solved.stations,
            bounds: solved.bounds,
            levels: solved.levels,
            sizing,
            shapes: Vec::new(),
            picture,
            plan,
            notes: remarks.note_texts(),
            assumptions,
            warnings: remarks.warning_texts(),
        })
    }

    /// Whether shrinkage has a part in it.
    fn has_staff(&self) -> bool {
        self.sizing.as_ref().is_some_and(|sizing| sizing.roster.is_some())
            || self.series.iter().any(|row| row.servers.is_some())
    }

    fn check_finite(&self) -> Result<(), Error> {
        let of_rows = self.series.iter().flat_map(|row| &row.metrics);
        let infinite = self.solved.figures.iter().chain(of_rows).find(|it| !it.value.is_finite());

        infinite.map_or(Ok(()), |figure| {
            Err(Error::new(Unanswerable::Infinite { metric: figure.metric.to_string() }))
        })
    }

    fn timeline(&self, scenario: &Scenario) -> Timeline {
        let asked = &scenario.output.metrics;
        let has_targets =
            self.sizing.is_some() || self.costs.is_some() || scenario.forecast.is_some();
        let targets = if has_targets { scenario.goal.targets.clone() } else { Vec::new() };
        let named = asked.iter().chain(targets.iter().map(|it| &it.metric)).cloned().collect();

        Timeline { named, targets, has_only_named: !asked.is_empty(), ..self.timeline.clone() }
    }

    fn clearing(&self, scenario: &Scenario) -> Option<Clearing> {
        let times = self.solved.clearing?;

        Some(Clearing {
            start_with: scenario.timing.start_with?,
            median: times.median,
            p95: times.p95,
        })
    }

    /// In the order in which they arose: reading the log, reading the model, fitting, solving.
    fn remarks(&self, scenario: &Scenario) -> Result<Remarks, Error> {
        let traffic = self.subject.traffic();
        let arrival_log = traffic.and_then(Traffic::arrivals).and_then(Arrivals::log);
        let service_log = traffic.and_then(Traffic::service).and_then(Service::log);

        let mut remarks = arrival_log.or(service_log).map(|log| log.remarks()).unwrap_or_default();

        // A schedule is the remedy for drift and a series shows it, so neither needs a warning of it.
        if self.plan.is_none() && self.series.is_empty() && !is_staffed_by_log(&self.subject) {
            remarks.warnings.extend(arrival_log.and_then(drift_warning));
        }

        remarks = remarks.then(scenario.remarks.clone());
        remarks.notes.extend(fit_notes(&self.subject)?);
        remarks = remarks.then(self.solved.remarks.clone());

        if is_staffed_by_log(&self.subject) {
            remarks
                .notes
                .retain(|note| !matches!(note, Note::OfReplay(ReplayNote::ShiftsStart(_))));
        }
        if service_log.is_some_and(|log| !log.data.is_service_only) {
            remarks.note(Note::LatencyAsService);
        }
        if self.plan.is_none() {
            remarks = remarks.then(idle_shifts(scenario));
        }
        remarks.warnings.extend(self.absurdities().into_iter().map(Into::into));
        Ok(remarks)
    }

    fn absurdities(&self) -> Vec<LogWarning> {
        let service_log = self.subject.traffic().and_then(Traffic::service).and_then(Service::log);
        let mut absurdities = service_log.map(doubts::of_durations).unwrap_or_default();

        if self.plan.is_none()
            && self.subject.can_replay()
            && let Ok(System::Replay(replay)) = self.subject.system()
        {
            absurdities.extend(doubts::of_load(&replay));
        }
        absurdities
    }

    /// A replay is exact only of what was recorded. If a part of its log was drawn at random, this
    /// takes the claim back, and gives the words to say instead.
    fn own_up_to_draws(&mut self) -> Option<String> {
        let log = self.subject.traffic()?.replayable().filter(|_| self.solved.exact)?;
        let basis = LogBasis::ReplayOfDraws { requests: log.rows(), drawn: log.data.drawn? };

        let Solved { exact, figures, classes, .. } = &mut self.solved;
        *exact = false;
        let of_classes = classes.iter_mut().flat_map(|class| &mut class.metrics);
        let of_rows = self.series.iter_mut().flat_map(|row| &mut row.metrics);

        for figure in of_classes.chain(of_rows).chain(figures) {
            figure.error = None;
        }
        Some(basis.to_string())
    }

    /// Leaves these metrics and those of the targets, in that order; or all, if none is named.
    fn keep_only(&mut self, named: &[Metric]) {
        if named.is_empty() {
            return;
        }

        let targets = self.sizing.iter().flat_map(|sizing| &sizing.targets);
        let wanted: Vec<&Metric> =
            named.iter().chain(targets.map(|target| &target.metric)).collect();
        let rank = |figure: &Figure| wanted.iter().position(|metric| **metric == figure.metric);

        let Solved { figures, classes, stations, .. } = &mut self.solved;
        let of_parts = classes.iter_mut().chain(stations).map(|part| &mut part.metrics);
        let of_rows = self.series.iter_mut().map(|row| &mut row.metrics);

        for figures in of_parts.chain(of_rows).chain([figures]) {
            figures.retain(|figure| rank(figure).is_some());
            figures.sort_by_key(rank);
        }
    }
}
