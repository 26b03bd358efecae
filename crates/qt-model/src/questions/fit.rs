//! What is in a log, and which model describes it?

use std::ops::Range;

use qt_dist::Law;
use qt_dist::fit::traffic::Rate;

use super::{aside, stand_in};
use crate::answer::fit::{Check, Fit, Series, Traffic};
use crate::error::Error;
use crate::log::fitting::{Durations, FittedArrivals, Work};
use crate::log::logged::Logged;
use crate::log::{counts, doubts, series};
use crate::remark::Remarks;
use crate::remark::note::{LawShape, Note};
use crate::remark::of_fit::{FitNote, FitWarning, Unmodelled};
use crate::remark::warning::Warning;
use crate::scenario::Scenario;
use crate::scenario::queue::DraftQueue;
use crate::vocabulary::vary::Vary;
use crate::write;

/// The target on which the model is held against the replay.
const CHECKED_TARGET: &str = "p_wait <= 5%";

/// Gaps on a changing clock have no one law, so this many are drawn to show it.
const DRAWN_GAPS: usize = 100_000;

/// Fewer rows than this show no law's shape.
const ENOUGH_ROWS: usize = 200;

/// The model's servers, where none are given, have at most this load.
const FIRST_LOAD: f64 = 0.7;

/// Dispersion is measured in windows of these powers of ten times about the mean gap.
const DECADES: Range<i32> = -1..12;

/// A log's two sides, each with what was fitted to it.
#[derive(Default)]
pub(super) struct Description {
    arrivals: Option<FittedArrivals>,
    pub service: Option<Law>,
    pub gaps: Option<Series>,
    pub durations: Option<Series>,
    pub traffic: Option<Traffic>,
    pub check: Option<Check>,
}

/// `servers` are those to write into the model.
pub(crate) fn fit(logged: &Logged, servers: Option<usize>) -> Result<Fit, Error> {
    let Description { arrivals, service, gaps, durations, traffic, check } = describe(logged)?;
    let remarks = remarks(logged, arrivals.as_ref(), check.as_ref());

    Ok(Fit {
        format: logged.data.log.format(),
        rows: logged.rows(),
        skipped: logged.data.log.skipped(),
        gaps,
        durations,
        traffic,
        model: model_file(logged, servers, arrivals.as_ref(), service.as_ref()),
        check,
        run: None,
        notes: remarks.note_texts(),
        warnings: remarks.warning_texts(),
    })
}

fn describe(logged: &Logged) -> Result<Description, Error> {
    let log = &logged.data.log;
    let durations = if log.has_durations() { Durations::Logged } else { Durations::Unknown };
    let work = Work { durations, rate: Rate::Free };

    let arrivals = log.has_arrivals().then(|| logged.fit_arrivals(work)).transpose()?;
    let service = match arrivals.as_ref().and_then(|fit| fit.cut.as_ref()) {
        Some(cut) => Some(cut.law.clone()),
        None => log.has_durations().then(|| logged.data.fit_service()).transpose()?,
    };

    Ok(Description {
        check: check(logged)?,
        gaps: arrivals.as_ref().map(|fit| gaps(logged, fit)).transpose()?,
        durations: service.as_ref().map(|law| describe_durations(logged, law)).transpose()?,
        traffic: arrivals.as_ref().map(|fit| traffic(logged, fit)),
        arrivals,
        service,
    })
}

/// As much as can be said of a language model's run. Where half its rows or more have a latency, it is
/// described by those, as a plain log is. Otherwise its arrivals are those of all the rows.
pub(super) fn describe_run(logged: &Logged, latencies: Option<&Logged>) -> Description {
    let of_most = latencies.filter(|it| 2 * it.rows() >= logged.rows());
    if let Some(whole) = of_most.and_then(|it| describe(it).ok()) {
        return whole;
    }

    let service = latencies.and_then(|it| it.data.fit_service().ok());
    let durations =
        latencies.zip(service.as_ref()).and_then(|(it, law)| describe_durations(it, law).ok());

    Description { service, durations, check: None, ..describe(logged).unwrap_or_default() }
}

/// The model file goes on to be used without the log, so this is its one chance of a check.
fn check(logged: &Logged) -> Result<Option<Check>, Error> {
    let log = &logged.data.log;
    if !(log.has_arrivals() && log.has_durations()) {
        return Ok(None);
    }

    let queue = DraftQueue::of_log(logged);
    let scenario = Scenario::sizing(queue.clone(), CHECKED_TARGET.parse()?);
    let fitted = aside::fitted(&scenario, &queue).and_then(|fitted| fitted.value);
    let replayed = aside::replayed(&scenario, &queue).value;

    Ok(fitted.zip(replayed).map(|(fitted, replayed)| Check {
        target: CHECKED_TARGET.into(),
        fitted,
        replayed,
        agrees: aside::agrees(Vary::Servers, fitted, replayed),
    }))
}

fn gaps(logged: &Logged, fit: &FittedArrivals) -> Result<Series, Error> {
    let gaps = logged.data.log.gaps().map(|gap| gap / logged.scale);
    let words = fit.shape().on(fit.rate_shape());
    if fit.profile().is_none() {
        let law = fit.process().gap();
        return series::describe(gaps, |time| law.survival(time), words);
    }

    let model = fit.traffic.within(DRAWN_GAPS);
    let arrivals = model.arrivals(model.whole_rounds(DRAWN_GAPS), 0);
    let mut drawn: Vec<f64> = arrivals.array_windows().map(|[first, next]| next - first).collect();
    drawn.sort_unstable_by(f64::total_cmp);

    let below = |time: f64| drawn.partition_point(|&gap| gap <= time);
    series::describe(gaps, |time| 1.0 - below(time) as f64 / drawn.len() as f64, words)
}

fn describe_durations(logged: &Logged, law: &Law) -> Result<Series, Error> {
    let words = LawShape::of(law).to_string();
    series::describe(logged.data.log.durations(), |time| law.survival(time), words)
}

fn traffic(logged: &Logged, fit: &FittedArrivals) -> Traffic {
    let gap_decade = logged.mean_gap().log10().round();
    let dispersion = |decade: i32| {
        let window = 10.0_f64.powf(gap_decade + f64::from(decade));
        Some((window, counts::dispersion(logged, window)?))
    };

    let rates = counts::rates(logged);

    Traffic {
        span: logged.span(),
        clock: logged.clock(),
        fitted_rates: fitted_rates(fit, logged.span(), rates.len()),
        rates,
        dispersion: DECADES.filter_map(dispersion).collect(),
        drift: counts::drift(logged),
        misfit: fit.traffic.misfit,
    }
}

/// The model's mean rate in each of some equal `parts` of the `span`.
fn fitted_rates(fit: &FittedArrivals, span: f64, parts: usize) -> Vec<f64> {
    let Some(profile) = fit.profile() else { return vec![fit.rate(); parts] };

    let length = span / parts as f64;
    let reading = |part: usize| profile.reading(part as f64 * length);
    (0..parts).map(|part| fit.rate() * (reading(part + 1) - reading(part)) / length).collect()
}

fn remarks(logged: &Logged, arrivals: Option<&FittedArrivals>, check: Option<&Check>) -> Remarks {
    let log = &logged.data.log;
    let mut remarks = logged.remarks();

    match arrivals {
        Some(fit) => remarks.notes.extend(fit.departures().into_iter().map(Note::OfFit)),
        None => remarks.note(Note::OfFit(FitNote::ReadAsDurations)),
    }
    if arrivals.is_some_and(|fit| fit.profile().is_none()) {
        let drift = counts::large_drift(logged);
        remarks.warnings.extend(drift.map(|drift| Warning::Drifting { drift }));
    }

    let of_rows = stand_in::blind_spot_in_rows(logged);
    remarks.warnings.extend(of_rows.map(|what| Warning::OfFit(FitWarning::Ignores { what })));
    if let Some(check) = check.filter(|check| !check.agrees && of_rows != Some(Unmodelled::Widths))
    {
        remarks.warn(Warning::OfFit(FitWarning::FailsCheck { check: check.clone() }));
    }

    if logged.rows() < ENOUGH_ROWS {
        remarks.warn(Warning::OfFit(FitWarning::FewRows { rows: logged.rows() }));
    }
    if log.has_durations() {
        remarks.warnings.extend(doubts::of_durations(logged).into_iter().map(Into::into));
    }
    if log.has_durations() && !logged.data.is_service_only {
        remarks.warn(Warning::LatencyAsService);
    }
    remarks
}

fn model_file(
    logged: &Logged,
    servers: Option<usize>,
    arrivals: Option<&FittedArrivals>,
    service: Option<&Law>,
) -> String {
    let mut parts = vec!["schema = 1\n".to_owned()];

    if let Some(servers) = servers {
        parts.push(format!("[queue]\nservers = {servers}\n"));
    } else if let Some((fit, law)) = arrivals.zip(service) {
        let guess = first_guess(logged, fit, law);
        parts.push(format!(
            "[queue]\nservers = {guess}   \
             # a first guess, at load {FIRST_LOAD} or less; `qt size` finds the number\n"
        ));
    }

    if let Some(fit) = arrivals {
        parts.push(format!("[arrivals]\n{}", write::process_keys(&fit.process())));
    }
    if let Some(profile) = arrivals.and_then(FittedArrivals::profile) {
        let from_midnight = profile.is_cycle && logged.clock().is_some();
        let start =
            if from_midnight { "the midnight before the first row" } else { "the first row" };
        parts.push(format!(
            "[arrivals.schedule]   # from {start}\n{}",
            write::schedule_keys(profile)
        ));
    }
    if let Some(law) = service {
        parts.push(format!("[service]\n{}", write::law_keys(law)));
    }
    if let Some(law) = &logged.data.patience {
        parts.push(format!("[patience]\n{}", write::law_keys(law)));
    }
    parts.join("\n")
}

fn first_guess(logged: &Logged, fit: &FittedArrivals, service: &Law) -> f64 {
    let offered = fit.rate() * service.mean();
    let peak = fit.profile().map_or(1.0, |profile| profile.peak());

    // A peak that is shorter than a service holds no more servers than it has requests.
    let at_peak = (peak * offered).min(logged.rows() as f64);
    (offered.max(at_peak) / FIRST_LOAD).ceil()
}
