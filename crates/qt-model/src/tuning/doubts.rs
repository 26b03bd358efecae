//! Why the best of a tuning may not be what the user wanted.

use serde_json::Value;

use super::trial::{Point, Trial};
use super::{Tuning, settings};
use crate::remark::of_tuning::{TuneNote, TuneWarning};
use crate::units::read::{Measure, parse_number};

/// With fewer values a key is a choice, and every one of them is at an edge.
const LEAST_VALUES_OF_A_RANGE: usize = 3;

/// `points` is the number of settings in the grid.
pub(super) fn add(tuning: &mut Tuning, points: usize) {
    let tried = tuning.outcomes.len();
    let mut warnings = Vec::new();

    warnings.extend((tried < points).then_some(TuneWarning::Partial { tried, points }));
    warnings.extend(held_out_misses(tuning));
    warnings.extend(narrow_margins(tuning));
    warnings.extend(given_is_cheaper(tuning));
    warnings.extend(tuning.best.point.keys().filter_map(|key| at_the_edge(tuning, key)));
    warnings.extend([false, true].into_iter().filter_map(|kind| failures(tuning, kind)));

    let note = narrow_misses(tuning);
    tuning.notes.extend(note.map(|it| it.to_string()));
    tuning.warnings.extend(warnings.iter().map(TuneWarning::to_string));
}

fn held_out_misses(tuning: &Tuning) -> Option<TuneWarning> {
    let held_out = tuning.held_out.as_ref().filter(|it| !it.meets)?;

    Some(TuneWarning::HeldOutMisses { misses: held_out.misses_text(&tuning.targets, tuning.timed) })
}

fn narrow_margins(tuning: &Tuning) -> impl Iterator<Item = TuneWarning> {
    tuning.targets.iter().filter_map(|target| {
        let figure = tuning.check.as_ref()?.figure_of(target)?;
        let (value, error) = figure.texts(tuning.timed);
        let error = if error.is_empty() { "as much again".into() } else { error };

        target.is_within_the_error(figure).then(|| TuneWarning::NarrowMargin {
            target: target.to_string(),
            metric: target.metric.to_string(),
            value,
            error,
        })
    })
}

fn narrow_misses(tuning: &Tuning) -> Option<TuneNote> {
    let is_narrow = |trial: &&Trial| {
        trial.by_cost(&tuning.best).is_lt()
            && trial.misses(&tuning.targets).all(|(target, it)| target.is_within_the_error(it))
    };

    let count = tuning.trials().filter(is_narrow).count();
    (count > 0).then_some(TuneNote::NarrowMisses { count })
}

/// With chance, the model as given may be one of those that fresh seeds turned down.
fn given_is_cheaper(tuning: &Tuning) -> Option<TuneWarning> {
    let given = tuning.given.as_ref()?;
    let was_tried = tuning.trials().any(|trial| trial.point == given.point);

    (given.meets && given.by_cost(&tuning.best).is_lt() && !was_tried)
        .then_some(TuneWarning::GivenIsCheaper)
}

fn failures(tuning: &Tuning, has_diverged: bool) -> Option<TuneWarning> {
    let all = tuning.outcomes.iter().filter_map(|it| it.as_ref().err());
    let alike = Vec::from_iter(all.filter(|it| it.has_diverged == has_diverged));
    let first = alike.first()?;

    let count = alike.len();
    let points = tuning.outcomes.len();
    let point = settings::in_a_line(&first.point);
    let why = first.why.clone();

    Some(match has_diverged {
        true => TuneWarning::Diverged { count, points, point, why },
        false => TuneWarning::Invalid { count, points, point, why },
    })
}

/// A warning, if the best has the lowest or the highest value of a key that matters and could go further.
fn at_the_edge(tuning: &Tuning, key: &str) -> Option<TuneWarning> {
    let best = &tuning.best;
    let own = amount(&best.point[key])?;

    // The settings that differ from the best in this key alone.
    let is_in_line = |point: &Point| {
        point.iter().all(|(name, it)| name == key || best.point.get(name) == Some(it))
    };
    let mut line = Vec::new();
    for outcome in &tuning.outcomes {
        let point = outcome.as_ref().map_or_else(|it| &it.point, |it| &it.point);
        if is_in_line(point) {
            line.push((amount(point.get(key)?)?, outcome));
        }
    }

    line.sort_by(|(one, _), (other, _)| one.total_cmp(other));
    line.dedup_by_key(|(amount, _)| *amount);
    if line.len() < LEAST_VALUES_OF_A_RANGE {
        return None;
    }

    let (is_lowest, (_, neighbour)) = match line[..] {
        [(lowest, _), next, ..] if lowest == own => (true, next),
        [.., next, (highest, _)] if highest == own => (false, next),
        _ => return None,
    };

    // Nothing lies below 0, below one of a thing, or above the whole of a share.
    let are_counts =
        line.iter().all(|(amount, _)| amount.fract() == 0.0) && best.point[key].is_number();
    let is_natural = own == 0.0 || (own == 1.0 && is_lowest == are_counts);
    let is_alike = |it: &Trial| it.by_cost(best).is_eq() && it.by_service(best).is_eq();

    (!is_natural && !neighbour.as_ref().is_ok_and(is_alike)).then(|| TuneWarning::AtTheEdge {
        key: key.to_owned(),
        value: settings::literal(&best.point[key]),
        is_lowest,
    })
}

/// The number, the share or the seconds that a value stands for. A key that has a word among its values,
/// such as `unlimited`, has no edge.
fn amount(value: &Value) -> Option<f64> {
    match value {
        Value::String(text) => parse_number(text).or_else(|| Some(Measure::time(text)?.value)),
        _ => value.as_f64(),
    }
}
