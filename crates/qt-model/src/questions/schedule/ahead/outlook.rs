//! What some days say of a new one, and the servers that it needs.
//!
//! The formula behind [`Gauge`] is only a picture of a queue. So it is first held to the days that
//! were seen: they are replayed on the servers that it would give them, and the swings of the crowd
//! are scaled until the target just holds. That one number takes up whatever the picture lacks.

use qt_dist::numeric::try_first_where;

use super::diary::Day;
use super::gauge::{Gauge, Need, Rounding};
use super::levels::Level;
use super::shape::{Crowd, Shape};
use super::stage::Stage;
use super::volume::{Height, Seen, Volume};
use super::weekdays::Weekdays;
use super::work::Work;
use crate::error::Error;
use crate::questions::schedule::trial::Trial;
use crate::questions::schedule::windows::Fold;
use crate::remark::of_ahead::NoPlan;
use crate::request::Request;
use crate::target::Target;
use crate::units::text::{DAY, HOUR};

/// The scales that are tried: eight to each doubling, from 1/8 up to 8,000 or so.
const SCALES: usize = 127;
const SCALES_IN_A_DOUBLING: f64 = 8.0;
const LEAST_SCALE: f64 = 0.125;

/// A short replay may have been lucky or unlucky. One that asks for more than the picture is half
/// believed once it has this many rows, and one that asks for less once it has so many busy hours.
const ROWS_TO_HALF_BELIEVE: f64 = 500.0;
const HOURS_TO_HALF_BELIEVE: f64 = 100.0;

/// Swings beyond this many times Poisson's come from bursts.
const BURSTY: f64 = 2.0;

/// The most relative variance of a load. Beyond it, a lognormal law would be mostly tail.
const MOST_DOUBT: f64 = 1.0;

pub(super) struct Outlook<'a> {
    stage: &'a Stage<'a>,
    shapes: Vec<Shape>,
    /// For each of the plan's days, which shape it has; None if no such day was seen.
    shape_of: Vec<Option<usize>>,
    pub volume: Volume,
    aims: Vec<Aim>,
    /// The fewest servers in an open window.
    fewest: usize,
}

/// One target, with the scale on the swings at which the days that were seen just meet it.
struct Aim {
    gauge: Gauge,
    scale: f64,
}

/// A day that was seen, as its shape times its level.
struct Fitted<'a> {
    day: &'a Day,
    shape: usize,
    level: Level,
}

impl<'a> Outlook<'a> {
    pub fn of(stage: &'a Stage, days: &[&Day]) -> Result<Self, NoPlan> {
        let diary = stage.diary;
        let work = Work::of(diary, days);
        let shape_of = shapes_of_kinds(stage, days);

        let mut shapes = Vec::new();
        let mut fitted = Vec::new();
        for shape in 0..=shape_of.iter().flatten().copied().max().unwrap_or(0) {
            let alike = days.iter().filter(|day| shape_of[diary.kind(day)] == Some(shape));
            let alike = Vec::from_iter(alike.copied());

            shapes.push(Shape::of(diary, &alike, &work));
            let levels = alike.into_iter().zip(&shapes[shape].levels);
            fitted.extend(levels.map(|(day, &level)| Fitted { day, shape, level }));
        }
        fitted.sort_by_key(|fitted| fitted.day.number);

        let seen = Vec::from_iter(fitted.iter().map(|fitted| fitted.seen(stage, &work)));
        let volume = Volume::of(&seen, stage.scenario.volume_cv);

        let mut outlook =
            Self { stage, shapes, shape_of, volume, aims: Vec::new(), fewest: work.wide };
        outlook.aims = outlook.aims(&fitted, &work)?;
        Ok(outlook)
    }

    fn aims(&self, fitted: &[Fitted], work: &Work) -> Result<Vec<Aim>, NoPlan> {
        let Stage { diary, queue, scenario, .. } = self.stage;
        let trial = self.stage.in_turn(&Vec::from_iter(fitted.iter().map(|fitted| fitted.day)));
        let mut aims = Vec::new();

        for target in &scenario.goal.targets {
            let gauge = Gauge::new(target, queue, work, diary.day_length());
            let gauge = gauge.ok_or_else(|| NoPlan::Target(target.to_string()))?;

            let scale = self.scale(&gauge, target, &trial, fitted).map_err(NoPlan::failed)?;
            let scale = scale.ok_or_else(|| NoPlan::OutOfReach(target.to_string()))?;
            aims.push(Aim { gauge, scale: scale.powf(belief(scale, &trial)) });
        }
        Ok(aims)
    }

    /// The least scale at which the replay meets the target; None if there is none.
    fn scale(
        &self,
        gauge: &Gauge,
        target: &Target,
        trial: &Trial,
        fitted: &[Fitted],
    ) -> Result<Option<f64>, Error> {
        if gauge.is_of_work() {
            return Ok(Some(1.0));
        }
        let scale_at = |step: usize| LEAST_SCALE * (step as f64 / SCALES_IN_A_DOUBLING).exp2();

        let is_met = |step: usize| {
            let mut servers = Vec::new();
            for &Fitted { shape, level, .. } in fitted {
                let need = |crowd: &Crowd| Need {
                    load: level.factor * crowd.mean,
                    doubt: 0.0,
                    peakedness: scale_at(step) * crowd.peakedness,
                };
                servers.extend(self.staff(gauge, shape, Rounding::Nearest, need));
            }

            let request = Request::verdict(self.stage.settings(), std::slice::from_ref(target));
            let value = trial.replay(&servers, request)?.value(target.metric.statistic);
            Ok::<_, Error>(value.is_some_and(|value| target.margin(value) >= 0.0))
        };

        let step = try_first_where(0..SCALES, is_met)?;
        Ok((step < SCALES).then(|| scale_at(step)))
    }

    /// The servers for each window of a new day of this kind, at this date; None if none was seen.
    pub fn servers(&self, kind: usize, date: f64) -> Option<Vec<usize>> {
        let shape = self.shape_of[kind]?;
        let height = self.volume.ahead(kind, shape, date);
        let mut servers = vec![0; self.stage.diary.windows];

        for aim in &self.aims {
            let need = |crowd: &Crowd| self.need(aim, &self.shapes[shape], crowd, height);
            let needed = self.staff(&aim.gauge, shape, Rounding::Up, need);

            for (most, needed) in servers.iter_mut().zip(needed) {
                *most = needed.max(*most);
            }
        }
        Some(servers)
    }

    fn need(&self, aim: &Aim, shape: &Shape, crowd: &Crowd, height: Height) -> Need {
        let replayed = aim.scale * crowd.peakedness;

        // A few bursts say little of how large the next will be.
        let bursts = (replayed - BURSTY).max(0.0) * shape.error_of_swings;

        let doubt = (crowd.doubt / crowd.mean).min(MOST_DOUBT).ln_1p();
        let share = if aim.gauge.is_of_work() { crowd.evenness } else { 1.0 };

        Need {
            load: share * crowd.mean * (height.mean - doubt / 2.0).exp(),
            doubt: doubt + height.variance,
            peakedness: replayed + bursts,
        }
    }

    fn staff(
        &self,
        gauge: &Gauge,
        shape: usize,
        rounding: Rounding,
        need: impl Fn(&Crowd) -> Need,
    ) -> Vec<usize> {
        let windows = &self.shapes[shape].windows;

        // Those who are left at closing time would wait all night, so the fewest stay on for them.
        let must_clear = gauge.is_a_mean_of_waits() && self.stage.queue.rules.patience.is_none();
        let follows_open =
            |index: usize| windows[(index + windows.len() - 1) % windows.len()].is_some();

        let servers = |(index, crowd): (usize, &Option<Crowd>)| match crowd {
            Some(crowd) => gauge.least(need(crowd), rounding).max(crowd.widest).max(self.fewest),
            None if must_clear && follows_open(index) => self.fewest,
            None => 0,
        };
        windows.iter().enumerate().map(servers).collect()
    }
}

impl Fitted<'_> {
    fn seen(&self, stage: &Stage, work: &Work) -> Seen {
        let Self { day, shape, level } = *self;
        let load: f64 =
            day.cells.iter().map(|cell| cell.load).sum::<f64>() * stage.diary.window / DAY;

        Seen {
            date: day.number as f64,
            kind: stage.diary.kind(day),
            shape,
            height: level.factor.ln(),
            weight: level.seen,
            noise: (work.noise(DAY) / load).min(MOST_DOUBT),
        }
    }
}

/// How far to believe the replay that found this scale, from 0 to 1.
fn belief(scale: f64, trial: &Trial) -> f64 {
    if scale > 1.0 {
        let rows = trial.workload.rows as f64;
        return rows / (rows + ROWS_TO_HALF_BELIEVE);
    }

    let busy = trial.steps.iter().filter(|step| step.arrivals > 0.0).count();
    let hours = busy as f64 * trial.window.min(HOUR) / HOUR;
    hours / (hours + HOURS_TO_HALF_BELIEVE)
}

/// Weekdays of one pattern share a shape. One that was seen only in part takes the commonest.
fn shapes_of_kinds(stage: &Stage, days: &[&Day]) -> Vec<Option<usize>> {
    let diary = stage.diary;
    let is_weekly = matches!(diary.fold, Fold::Week(_));
    let groups = if is_weekly { Weekdays::of(days).groups() } else { Vec::new() };

    let shape = |kind: usize| {
        let is_seen = days.iter().any(|day| diary.kind(day) == kind);
        is_seen.then(|| groups.iter().position(|group| group.contains(&kind)).unwrap_or(0))
    };
    (0..diary.fold.days()).map(shape).collect()
}
