//! A log's description, for people. It is the comment at the head of the model file.

use qt_model::{Fit, Series, rate_text, rounded, time_text};

use super::page::{Block, Page};

fn sentence(fit: &Fit) -> String {
    let mut text = format!("{} rows", fit.rows);
    if let Some((traffic, gaps)) = fit.traffic.as_ref().zip(fit.gaps.as_ref()) {
        text += &format!(
            " over {}, at {}",
            time_text(traffic.span, true),
            rate_text(1.0 / gaps.summary.mean, true)
        );
        text.extend(fit.durations.as_ref().map(|durations| {
            format!(
                "; they keep {} servers busy on average",
                rounded(durations.summary.mean / gaps.summary.mean, 3)
            )
        }));
    }
    text + "."
}

fn sides(fit: &Fit) -> impl Iterator<Item = (&'static str, &Series)> {
    [("gaps", &fit.gaps), ("durations", &fit.durations)]
        .into_iter()
        .filter_map(|(name, series)| Some((name, series.as_ref()?)))
}

/// The header and a row for each statistic.
fn rows(fit: &Fit) -> Vec<Vec<String>> {
    let row = |name: &str, cell: &dyn Fn(&Series) -> String| {
        [name.to_owned()].into_iter().chain(sides(fit).map(|side| cell(side.1))).collect::<Vec<_>>()
    };
    let mut rows = vec![
        [""].into_iter().chain(sides(fit).map(|side| side.0)).map(String::from).collect(),
        row("mean", &|series| time_text(series.summary.mean, true)),
        row("cv", &|series| rounded(series.summary.cv, 4)),
        row("skewness", &|series| rounded(series.summary.skewness, 3)),
        row("zeros", &|series| format!("{}%", rounded(100.0 * series.zeros, 2))),
    ];
    for (at, (lag, _)) in sides(fit)
        .map(|side| &side.1.autocorrelation)
        .max_by_key(|lags| lags.len())
        .into_iter()
        .flatten()
        .enumerate()
    {
        rows.push(row(&format!("autocorrelation at lag {lag}"), &|series| {
            series.autocorrelation.get(at).map(|own| format!("{:.3}", own.1)).unwrap_or_default()
        }));
    }
    rows.push(row("fit's distance (Kolmogorov)", &|series| format!("{:.3}", series.distance)));
    rows
}

/// What the counts show, and what was fitted.
fn findings(fit: &Fit) -> Vec<String> {
    let mut lines = Vec::new();
    if let Some(traffic) = &fit.traffic {
        let each: Vec<String> = traffic
            .dispersion
            .iter()
            .map(|(window, index)| {
                format!("{} over {}", rounded(*index, 3), time_text(*window, true))
            })
            .collect();
        lines.extend((!each.is_empty()).then(|| {
            format!("Dispersion of counts (1 for Poisson arrivals): {}.", each.join(", "))
        }));
        let qt_model::Drift { window: stretch, min_rate: least, max_rate: most, .. } =
            traffic.drift;
        lines.push(format!(
            "Drift: in stretches of {}, the rate runs from {} to {}.",
            time_text(stretch, true),
            rate_text(least, true),
            rate_text(most, true)
        ));
    }
    lines.extend(fit.gaps.as_ref().map(|gaps| {
        let misfit = fit.traffic.as_ref().and_then(|traffic| traffic.misfit);
        let misfit = misfit.map(|misfit| format!(" It is chosen for how crowded busy moments are, which it has within about {}%, not for single gaps.", rounded(100.0 * misfit, 1)));
        format!("Arrivals: {}.{}", gaps.fitted, misfit.unwrap_or_default())
    }));
    lines.extend(fit.durations.as_ref().map(|durations| format!("Service: {}.", durations.fitted)));
    lines
}

pub fn page(fit: &Fit) -> Page {
    let opening = [Block::Lead(sentence(fit)), Block::Table(rows(fit), "lr".into(), true)];
    Page {
        title: None,
        blocks: opening
            .into_iter()
            .chain(findings(fit).into_iter().map(Block::Text))
            .chain([Block::Basis(None, fit.notes.clone())])
            .collect(),
    }
}
