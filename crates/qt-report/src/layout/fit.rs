//! A log's description. In plain text, it is the comment at the head of the model file.

use qt_model::{Fit, Series, Traffic, rate_text, rate_text_like, rounded, time_text};

use super::measured_run;
use crate::digits::Quantity;
use crate::page::Side::{Left, Right};
use crate::page::{Block, Page, Table};
use crate::unit::Unit;

pub(crate) fn of_fit(fit: &Fit) -> Page {
    if let Some(run) = &fit.run {
        return measured_run::page(fit, run);
    }

    let mut blocks = vec![Block::Lead(sentence(fit)), Block::Table(statistics(fit))];

    if let Some(traffic) = &fit.traffic {
        blocks.extend(dispersion(traffic).map(Block::Text));
        blocks.push(Block::Text(drift(traffic)));
        blocks.extend(rates(traffic).map(Block::Text));
    }
    if let Some(gaps) = &fit.gaps {
        let misfit = fit.traffic.as_ref().and_then(|traffic| traffic.misfit);
        blocks.push(Block::Text(arrivals(gaps, misfit)));
    }
    if let Some(durations) = &fit.durations {
        blocks.push(Block::Text(format!("Service: {}.", durations.fitted)));
    }

    blocks.extend(check(fit).map(Block::Text));

    blocks.push(Block::Basis { trust: None, notes: fit.notes.clone() });
    Page { title: None, blocks }
}

fn sentence(fit: &Fit) -> String {
    let mut text = format!("{} rows", fit.rows);
    let (Some(traffic), Some(gaps)) = (&fit.traffic, &fit.gaps) else { return text + "." };

    let span = time_text(traffic.span, true);
    let rate = rate_text(1.0 / gaps.summary.mean, true);
    text += &format!(" over {span}, at {rate}");

    if let Some(durations) = &fit.durations {
        let busy = rounded(durations.summary.mean / gaps.summary.mean, 3);
        text += &format!("; they keep {busy} servers busy on average");
    }
    text + "."
}

/// A row for each statistic, and a column for the gaps and one for the durations.
fn statistics(fit: &Fit) -> Table {
    let mut header = vec![String::new()];
    let mut columns: Vec<&Series> = Vec::new();
    for (name, series) in [("gaps", &fit.gaps), ("durations", &fit.durations)] {
        if let Some(series) = series {
            header.push(name.to_owned());
            columns.push(series);
        }
    }

    let mut table = Table::headed(&[Left, Right], header);
    let mut add = |name: &str, cell: &dyn Fn(&Series) -> String| {
        let mut row = vec![name.to_owned()];
        row.extend(columns.iter().map(|series| cell(series)));
        table.push(row);
    };

    add("mean", &|series| time_text(series.summary.mean, true));
    add("cv", &|series| rounded(series.summary.cv, 4));
    add("skewness", &|series| rounded(series.summary.skewness, 3));
    add("zeros", &|series| Quantity::share(series.zeros, Unit::PERCENT).alone(2));

    let longest = columns.iter().map(|series| &series.autocorrelation).max_by_key(|all| all.len());
    for &(lag, _) in longest.into_iter().flatten() {
        add(&format!("autocorrelation at lag {lag}"), &|series| autocorrelation(series, lag));
    }

    add("fit's distance (Kolmogorov)", &|series| format!("{:.3}", series.distance));
    table
}

/// Empty if the series is too short for this lag.
fn autocorrelation(series: &Series, lag: usize) -> String {
    match series.autocorrelation.iter().find(|&&(own_lag, _)| own_lag == lag) {
        Some((_, correlation)) => format!("{correlation:.3}"),
        None => String::new(),
    }
}

fn dispersion(traffic: &Traffic) -> Option<String> {
    if traffic.dispersion.is_empty() {
        return None;
    }

    let clause = |&(window, index): &(f64, f64)| {
        format!("{} over {}", rounded(index, 3), time_text(window, true))
    };
    let clauses: Vec<String> = traffic.dispersion.iter().map(clause).collect();
    Some(format!("Dispersion of counts (1 for Poisson arrivals): {}.", clauses.join(", ")))
}

fn drift(traffic: &Traffic) -> String {
    format!(
        "Drift: in stretches of {}, the rate runs from {} to {}.",
        time_text(traffic.drift.window, true),
        rate_text(traffic.drift.min_rate, true),
        rate_text(traffic.drift.max_rate, true)
    )
}

/// The range of the fitted rate beside the log's, unless it is steady.
fn rates(traffic: &Traffic) -> Option<String> {
    let least = |rates: &[f64]| rates.iter().copied().fold(f64::MAX, f64::min);
    let most = |rates: &[f64]| rates.iter().copied().fold(0.0, f64::max);
    let Traffic { rates, fitted_rates, .. } = traffic;

    let text = |rate: f64| rate_text_like(rate, most(rates), true);
    let range = |rates: &[f64]| format!("from {} to {}", text(least(rates)), text(most(rates)));

    (least(fitted_rates) < most(fitted_rates)).then(|| {
        format!(
            "In stretches of {}, the fitted rate runs {}, and the log's, with its bursts, {}.",
            time_text(traffic.span / rates.len() as f64, true),
            range(fitted_rates),
            range(rates)
        )
    })
}

fn check(fit: &Fit) -> Option<String> {
    let check = fit.check.as_ref()?;

    Some(format!(
        "Check: the least servers for {} are {} by this model, and {} by the log's replay. {}",
        check.target,
        check.fitted,
        check.replayed,
        if check.agrees { "They agree." } else { "They differ: trust the replay." }
    ))
}

fn arrivals(gaps: &Series, misfit: Option<f64>) -> String {
    let mut text = format!("Arrivals: {}.", gaps.fitted);
    if let Some(misfit) = misfit {
        text += &format!(
            " It is chosen for how crowded busy moments are, which it has within about {}%, \
             not for single gaps.",
            rounded(100.0 * misfit, 1)
        );
    }
    text
}
