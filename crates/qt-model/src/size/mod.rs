//! The least servers or capacity, or the greatest arrival rate, that meets the targets.

mod alternatives;
mod axis;
mod forecast;
mod roster;
mod search;

use crate::methods::{self, Ask};
use crate::metric::Kind;
use crate::model::{Pace, Room};
use crate::units::rounded;
use crate::{Answer, Error, ErrorKind, Figure, Method, Model, Sizing, Target, Vary};
use axis::Axis;
use search::Verdict;

pub(crate) fn size(model: &Model) -> Result<Answer, Error> {
    if model.targets.is_empty() {
        return Err(Error::input(
            "there is nothing to size for; give a target, such as --target 'p_wait<=5%', or size.targets",
        ));
    }
    let model =
        &Model { warnings: [&model.warnings[..], &idle_targets(model)?].concat(), ..model.clone() };
    if model.window.is_some() || model.forecast.is_some() {
        return roster::plan(model);
    }
    let replays = model.can_replay() && matches!(model.solver.method, None | Some(Method::Replay));
    let mut answer = find(&if replays { model.by(Method::Replay) } else { model.fitted()? }, true)?;
    if let Some(sizing) = &mut answer.sizing {
        sizing.alternatives.extend(replays.then(|| alternatives::fitted(model)).flatten());
        sizing.alternatives.push(alternatives::erlang(model));
        if let Some(log) = model.log.as_ref().filter(|_| replays) {
            sizing.explanation =
                alternatives::explain(sizing, log, model.station()?.queue.service_mean());
        }
    }
    Ok(answer)
}

/// Warnings of targets that hold at any size, since the model cannot do what they bound.
fn idle_targets(model: &Model) -> Result<Vec<String>, Error> {
    let station = model.station()?;
    let unlimited = matches!(station.room, Room::Unlimited) && model.vary != Vary::Capacity;
    let warning = |target: &Target| {
        let why = match target.metric.kind {
            Kind::Abandon if station.queue.patience.is_none() => {
                "nobody gives up in this model; give --patience"
            }
            Kind::Block if unlimited => {
                "nobody is turned away in this model; give --capacity or --waiting-room"
            }
            _ => return None,
        };
        Some(format!("{target} decides nothing, since {why}"))
    };
    Ok(model.targets.iter().filter_map(warning).collect())
}

fn listed(targets: &[Target]) -> String {
    targets.iter().map(ToString::to_string).collect::<Vec<_>>().join(" and ")
}

/// How far a target is met. A simulation must meet it with the whole of its interval.
fn margin(answer: &Answer, target: &Target) -> f64 {
    answer.find(target.metric.kind).map_or(f64::MIN, |figure| {
        let noise = figure.error.filter(|_| answer.method == Method::Simulation).unwrap_or(0.0);
        target.margin(figure.value) - noise
    })
}

fn shown(answer: &Answer, target: &Target, timed: bool) -> String {
    let text = answer.find(target.metric.kind).map(|figure| Figure::texts(figure, timed).0);
    format!("{} is {}", target.metric, text.unwrap_or_default())
}

/// The answer at the size sought. Unless `in_full`, only the size itself is to be relied on.
pub(crate) fn find(model: &Model, in_full: bool) -> Result<Answer, Error> {
    let axis = Axis::new(model, 1e-7)?;
    let targets = &model.targets;
    let (helping, opposing): (Vec<&Target>, Vec<&Target>) =
        targets.iter().partition(|target| axis.helps(target));
    let brief = Ask::for_targets(targets);
    let at = |step: i64| match methods::solve(&axis.model_at(axis.value(step))?, &brief) {
        Err(error) if error.kind() == ErrorKind::Unstable => Ok(Err(error)),
        result => result.map(Ok),
    };
    // No finite size makes an endless tail vanish, though its probability may round to 0.
    let tail = |target: &&Target| {
        target.bound == f64::from(!target.at_most)
            && target.metric.dimension() == crate::Dimension::Share
            || target.bound == 0.0 && matches!(target.metric.kind, Kind::Wait | Kind::InQueue)
    };
    let mut last_values = Vec::new();
    let search = axis.search(&helping);
    let found = search.run(|step| {
        let Ok(mut answer) = at(step)? else { return Ok(Verdict { holds: false, exhausted: false, grain: 1 }) };
        if model.solver.pace == Pace::Aside {
            // A figure for comparison is the best guess, not the safe side.
            answer.metrics.iter_mut().for_each(|figure| figure.error = None);
        }
        let values: Vec<f64> = helping.iter().map(|target| answer.value(target.metric.kind)).collect();
        let same = values.iter().zip(&last_values).filter(|(new, old): &(&f64, &f64)| (*new - *old).abs() <= 1e-7 * new.abs()).count() == values.len();
        last_values = values;
        let idle = answer.value(Kind::Waits) + answer.value(Kind::Block) < 1e-12;
        let exhausted = same && (idle || model.vary == Vary::Capacity || axis.station.load.is_some());
        let endless = answer.method != Method::Replay && helping.iter().any(|target| tail(target) && answer.value(target.metric.kind) != target.bound);
        if endless && axis.station.queue.population.is_none() && !is_bounded(axis.station) {
            let target = helping.iter().copied().find(tail).map_or(String::new(), ToString::to_string);
            return Err(Error::no_answer(format!("{target} is out of reach: with random traffic the best values only come near it; allow a little, such as 0.01%")));
        }
        Ok(Verdict { holds: helping.iter().all(|target| margin(&answer, target) >= 0.0), exhausted, grain: axis.resolution(&answer) })
    })?;
    let step = match found {
        Ok(step) => step,
        Err(last) => {
            let answer = at(last)??;
            let missed = helping.iter().filter(|target| margin(&answer, target) < 0.0);
            let each: Vec<String> = missed
                .map(|target| {
                    format!(
                        "{target} is out of reach: at best {}",
                        shown(&answer, target, model.timed)
                    )
                })
                .collect();
            return Err(Error::no_answer(format!(
                "{}, with {}",
                each.join("; "),
                axis.name(axis.value(last))
            )));
        }
    };
    if model.vary == Vary::ArrivalRate && step == search.lowest {
        return Err(Error::no_answer(
            "the targets hold at any arrival rate, since the excess is turned away; add one on p_block or p_abandon",
        ));
    }
    let value = axis.value(step);
    let sized = axis.model_at(value)?;
    let full = Ask { targets: targets.clone(), ..Ask::of(model) }.with(&brief.metrics);
    let mut answer = methods::solve(&sized, if in_full { &full } else { &brief })?;
    if let Some(target) = opposing.iter().find(|target| margin(&answer, target) < 0.0) {
        let others = if helping.is_empty() { "" } else { " beside the other targets" };
        let (best, name) = (shown(&answer, target, model.timed), axis.name(value));
        return Err(Error::no_answer(format!(
            "{target} is out of reach{others}: at best {best}, with {name}"
        )));
    }
    answer.warnings.extend(doubts(&answer, targets, model.vary));
    if answer.method == Method::Simulation {
        answer.notes.push("to allow for noise, a size passed only if its whole 95% interval met the targets; a slightly smaller one may do".into());
    }
    let point = |step: i64| {
        let figures = at(step)
            .ok()?
            .ok()?
            .metrics
            .into_iter()
            .filter(|figure| targets.iter().any(|target| target.metric == figure.metric));
        Some((axis.value(step), figures.collect()))
    };
    let curve = if model.details && in_full {
        axis.around(step).into_iter().filter_map(point).collect()
    } else {
        Vec::new()
    };
    let roster = model
        .shrinkage
        .filter(|_| model.vary == Vary::Servers)
        .map(|shrinkage| roster(value, shrinkage));
    let mut sentence = match model.vary {
        Vary::ArrivalRate => {
            format!("You can take {} and keep {}.", axis.name(value), listed(targets))
        }
        _ => format!("You need {} for {}.", axis.name(value), listed(targets)),
    };
    if let Some((roster, shrinkage)) = roster.zip(model.shrinkage) {
        sentence +=
            &format!(" With {}% shrinkage, roster {roster}.", rounded(100.0 * shrinkage, 4));
    }
    answer.sizing = Some(Sizing {
        roster,
        curve,
        vary: model.vary,
        value,
        targets: targets.clone(),
        alternatives: Vec::new(),
        sentence,
        explanation: None,
    });
    sized.finish(answer)
}

/// The staff who leave this many at work.
pub(crate) fn roster(servers: f64, shrinkage: f64) -> u64 {
    (servers / (1.0 - shrinkage) - 1e-9).ceil() as u64
}

/// Whether there is a most that can ever be present at once.
fn is_bounded(station: &crate::model::Station) -> bool {
    let class = &station.queue.classes[0];
    matches!(station.room, Room::Fixed(..))
        || (class.arrivals.gap().support().0 > 0.0 && class.service.support().1.is_finite())
}

fn doubts(answer: &Answer, targets: &[Target], vary: Vary) -> Vec<String> {
    let mut doubts = Vec::new();
    for (kind, fate) in [(Kind::Block, "are turned away"), (Kind::Abandon, "give up")] {
        if let Some(figure) = answer.find(kind).filter(|figure| {
            figure.value > 0.01 && targets.iter().all(|target| target.metric.kind != kind)
        }) {
            let (share, metric) = (rounded(100.0 * figure.value, 3), &figure.metric);
            doubts.push(format!("{share}% of arrivals {fate}, which makes the waits look better; add a target such as '{metric} <= 1%'"));
        }
    }
    for target in
        targets.iter().filter(|_| vary != Vary::ArrivalRate && answer.method == Method::Closure)
    {
        if answer.find(target.metric.kind).is_some_and(|figure| {
            figure.error.is_some_and(|error| error > target.margin(figure.value))
        }) {
            doubts.push(format!(
                "{target} is met by less than the estimated error; one more is the safe side"
            ));
        }
    }
    doubts
}
