//! Which intervals miss a target.

use super::timeline::Timeline;
use crate::answer::figures::{Figure, find};
use crate::remark::of_forecast::{ForecastWarning, Labels};
use crate::target::Target;

/// One target, and its figure in each interval that has arrivals.
pub(super) struct Outcome<'a> {
    target: &'a Target,
    rows: Vec<Judged<'a>>,
}

#[derive(Clone, Copy)]
pub(super) struct Judged<'a> {
    pub label: &'a str,
    pub figure: &'a Figure,
}

impl<'a> Outcome<'a> {
    /// From the figures of every interval.
    pub fn of(target: &'a Target, timeline: &Timeline<'a>, figures: &'a [Vec<Figure>]) -> Self {
        let open = timeline.slots.iter().zip(figures).filter(|(slot, _)| slot.load.is_some());
        let rows = open.filter_map(|(slot, figures)| {
            Some(Judged { label: &slot.row.label, figure: find(figures, target.metric.statistic)? })
        });
        Self { target, rows: rows.collect() }
    }

    /// The first of the intervals that are worst off.
    pub fn worst(&self) -> Option<Judged<'a>> {
        let margin = |row: &Judged| self.target.margin(row.figure.value);
        self.rows.iter().copied().min_by(|one, other| margin(one).total_cmp(&margin(other)))
    }

    /// Names the intervals that miss by more than their errors.
    pub fn missed(&self) -> Option<ForecastWarning> {
        let missed = self.labels(|figure| is_missed(self.target, figure))?;
        let worst = self.worst()?;

        Some(ForecastWarning::Missed {
            target: self.target.to_string(),
            missed,
            of: self.rows.len(),
            worst: worst.label.to_owned(),
            value: shown(worst.figure),
        })
    }

    /// Names those whose errors reach across the bound.
    pub fn too_close(&self) -> Option<ForecastWarning> {
        let close = self.labels(|figure| self.target.is_within_the_error(figure))?;
        Some(ForecastWarning::TooClose { target: self.target.to_string(), close })
    }

    fn labels(&self, is_so: impl Fn(&Figure) -> bool) -> Option<Labels> {
        Labels::of(self.rows.iter().filter(|row| is_so(row.figure)).map(|row| row.label))
    }
}

/// Says so if the figures of the whole miss a target by more than their error.
pub(super) fn overall(target: &Target, figures: &[Figure]) -> Option<ForecastWarning> {
    let figure = find(figures, target.metric.statistic).filter(|it| is_missed(target, it))?;
    Some(ForecastWarning::MissedOverall { target: target.to_string(), value: shown(figure) })
}

fn is_missed(target: &Target, figure: &Figure) -> bool {
    target.margin(figure.value) < 0.0 && !target.is_within_the_error(figure)
}

/// A figure in a sentence. A forecast's times are in seconds.
pub(super) fn shown(figure: &Figure) -> String {
    match figure.texts(true) {
        (value, error) if error.is_empty() => value,
        (value, error) => format!("{value} ± {error}"),
    }
}
