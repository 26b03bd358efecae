//! A tuning: the best settings, how they fare, and the front around them.

use qt_model::{Split, Trial, Tuning, rounded, time_text};

use crate::digits::percent;
use crate::notation::Notation;
use crate::page::Side::{Left, Right};
use crate::page::{Block, Page, Table};
use crate::text::{plain, settings};

/// The rows of the front on each side of the best.
const AROUND_THE_BEST: usize = 6;

/// A smaller saving reads as none.
const LEAST_SAVING: f64 = 5e-4;

/// One column of figures.
struct Column<'a> {
    heading: &'static str,
    trial: &'a Trial,
}

pub(crate) fn of_tuning(tuning: &Tuning) -> Page {
    let mut blocks = vec![
        Block::Lead(lead(tuning)),
        Block::Code(tuning.manifest.as_ref().unwrap_or(&tuning.toml).clone()),
        Block::Text(tuning.system.clone()),
    ];

    blocks.extend(tuning.split.as_ref().map(|split| Block::Text(parts(split))));
    blocks.push(Block::Table(figures(tuning)));
    blocks.extend(front(tuning));
    blocks.push(Block::Basis { trust: Some(tuning.trust.clone()), notes: tuning.notes.clone() });
    Page { title: tuning.title.clone(), blocks }
}

fn lead(tuning: &Tuning) -> String {
    let targets = Vec::from_iter(tuning.targets.iter().map(ToString::to_string)).join(" and ");
    let cost = &tuning.best.cost;
    let unit =
        if cost.metric.name() == "replicas" { "replicas on average" } else { "replica-hours" };

    format!(
        "Of {} tried, the cheapest setting that meets {targets} is {}. It takes {} {unit}{}.",
        tuning.trials().count(),
        settings(&tuning.best.point),
        Notation::of_tuning(tuning).rough(cost),
        beside_the_given(tuning).unwrap_or_default(),
    )
}

fn beside_the_given(tuning: &Tuning) -> Option<String> {
    let given = tuning.given.as_ref().filter(|it| it.cost.value > 0.0)?;
    let rise = tuning.best.cost.value / given.cost.value - 1.0;
    let verdict = if given.meets { "" } else { ", which misses" };

    let change = match rise {
        _ if rise.abs() < LEAST_SAVING => "the same as".into(),
        ..0.0 => format!("{}% less than", rounded(-100.0 * rise, 3)),
        _ => format!("{}% more than", rounded(100.0 * rise, 3)),
    };
    Some(format!(", {change} the model as given{verdict}"))
}

fn parts(split: &Split) -> String {
    format!(
        "Tuned on the log's first {}, with {} requests. The next {}, with {}, is held out.",
        time_text(split.at, true),
        split.tuned_requests,
        time_text(split.end - split.at, true),
        split.held_requests,
    )
}

/// The best and the model as given, on all that each was tried on.
fn figures(tuning: &Tuning) -> Table {
    let notation = Notation::of_tuning(tuning);
    let all = [
        ("best", Some(&tuning.best)),
        ("on fresh seeds", tuning.check.as_ref()),
        ("held out", tuning.held_out.as_ref()),
        ("as given", tuning.given.as_ref()),
        ("as given, held out", tuning.given_held_out.as_ref()),
    ];
    let columns = Vec::from_iter(
        all.into_iter().filter_map(|(heading, it)| Some(Column { heading, trial: it? })),
    );

    let row = |name: &str, cell: &dyn Fn(&Column) -> String| {
        [name.to_owned()].into_iter().chain(columns.iter().map(cell)).collect()
    };
    let mut table = Table::headed(&[Left, Right], row("", &|it| it.heading.to_owned()));

    // The trials have only the figures that matter here, and the best has more.
    let lean = tuning.trials().find(|it| it.point == tuning.best.point).unwrap_or(&tuning.best);
    for figure in &lean.metrics {
        let name = figure.metric.name();
        table.push(row(name, &|it| notation.cell_named(&it.trial.metrics, name)));
    }

    table.push(row("targets", &|it| if it.trial.meets { "met" } else { "missed" }.to_owned()));
    table
}

fn front(tuning: &Tuning) -> [Block; 2] {
    let notation = Notation::of_tuning(tuning);
    let best = &tuning.best;
    let has_several = tuning.targets.len() > 1;

    let place = tuning.front.iter().position(|it| it.point == best.point).unwrap_or(0);
    let first = place.saturating_sub(AROUND_THE_BEST);
    let shown = &tuning.front[first..tuning.front.len().min(place + AROUND_THE_BEST + 1)];

    let mut header = Vec::from_iter(best.point.keys().cloned());
    header.push(best.cost.metric.to_string());
    header.extend(tuning.targets.iter().map(|target| target.metric.to_string()));
    header.extend(has_several.then(|| "strain".into()));

    let sides = [vec![Right; header.len()], vec![Left]].concat();
    let mut table = Table::headed(&sides, header);

    for trial in shown {
        let of_targets = tuning.targets.iter().filter_map(|target| trial.figure_of(target));
        let mut row = Vec::from_iter(trial.point.values().map(plain));

        row.extend([&trial.cost].into_iter().chain(of_targets).map(|it| notation.rough(it)));
        row.extend(has_several.then(|| percent(trial.strain)));
        row.push(verdict(trial, best).into());
        table.push(row);
    }
    [Block::Text(caption(tuning, shown.len())), Block::Table(table)]
}

fn caption(tuning: &Tuning, shown: usize) -> String {
    let mut caption = String::from("The front, on which better service costs more");

    if shown < tuning.front.len() {
        caption += &format!("; --format json has all {} of its settings", tuning.front.len());
    }
    if tuning.targets.len() > 1 {
        caption += ". The strain is the most that a setting takes of what any target allows";
    }
    caption + ":"
}

fn verdict(trial: &Trial, best: &Trial) -> &'static str {
    match trial.meets {
        true if trial.point == best.point => "best",
        true => "meets",
        false => "misses",
    }
}
