//! The keys of Knative's autoscaler.

use std::ops::RangeInclusive;

use qt_des::fleet::policy::{Knative, Signal};

use super::settings::{Bounds, Settings, WINDOWS, is_percentage, is_share, level};
use crate::error::Error;
use crate::error::of_autoscaler::AutoscalerProblem;
use crate::limits;
use crate::parse::field::Field;
use crate::remark::of_autoscaler::{AutoscalerNote, AutoscalerWarning};
use crate::spec::keys::autoscaler::*;
use crate::spec::keys::key::Key;
use crate::system::fragment::{Annotated, usual};
use crate::vocabulary::fleet::SIGNALS;

pub(super) const KEYS: &[Key] = &[
    TARGET,
    METRIC,
    PERIOD,
    UTILIZATION,
    STABLE_WINDOW,
    PANIC_WINDOW,
    PANIC_THRESHOLD,
    UP_RATE,
    DOWN_RATE,
    DOWN_WINDOW,
    GRACE,
    RETENTION,
    ACTIVATION_SCALE,
];

/// What Knative takes.
const STABLE_WINDOWS: RangeInclusive<f64> = 6.0..=limits::AUTOSCALER_WINDOW;
const PANIC_THRESHOLDS: RangeInclusive<f64> = 1.1..=10.0;
const LEAST_AIM: f64 = 0.01;

/// What each replica is to have: `utilization` of `total`.
struct Target {
    total: f64,
    utilization: f64,
}

pub(super) fn knative(
    settings: &mut Settings,
    slots: usize,
) -> Result<(Knative, Annotated), Error> {
    let signal = settings.optional(METRIC, signal)?.unwrap_or(Signal::Present);
    let Target { total, utilization } = target(signal, slots as f64, settings)?;
    let aim = (total * utilization).max(LEAST_AIM);
    if signal == Signal::Present && aim > slots as f64 {
        settings.warn(AutoscalerWarning::AimAboveSlots { aim, slots });
    }

    let stable_window = settings.time(STABLE_WINDOW, STABLE_WINDOWS, usual::STABLE_WINDOW)?;
    let annotated = Annotated {
        total,
        utilization,
        hard_limit: settings.deployed.slots.map(|_| slots),
        panic_share: settings.optional(PANIC_WINDOW, share)?.unwrap_or(usual::PANIC_SHARE),
        grace: settings.time(GRACE, WINDOWS, usual::GRACE)?,
        retention: settings.time(RETENTION, WINDOWS, 0.0)?,
    };

    let Bounds { min, max } = settings.bounds(Bounds { min: 0, max: limits::REPLICAS })?;
    let threshold =
        |it: &Field| it.such_that(|it| PANIC_THRESHOLDS.contains(&it), "from 110% to 1000%");
    let rate = |it: &Field| it.such_that(|rate| rate > 1.0, "a factor above 1");

    let knative = Knative {
        min,
        max,
        period: settings.time(PERIOD, limits::AUTOSCALER_PERIODS, usual::KNATIVE_PERIOD)?,
        signal,
        aim,
        stable_window,
        panic_window: (stable_window * annotated.panic_share).round().max(1.0),
        panic_threshold: settings.optional(PANIC_THRESHOLD, threshold)?.unwrap_or(usual::PANIC),
        up_rate: settings.optional(UP_RATE, rate)?.unwrap_or(usual::UP_RATE),
        down_rate: settings.optional(DOWN_RATE, rate)?.unwrap_or(usual::DOWN_RATE),
        down_delay: settings.time(DOWN_WINDOW, WINDOWS, 0.0)?,
        linger: annotated.grace.max(annotated.retention),
        least_active: settings.optional(ACTIVATION_SCALE, |it| it.count(1, max))?.unwrap_or(1),
    };
    Ok((knative, annotated))
}

fn signal(field: &Field) -> Result<Signal, Error> {
    match field.choice(&SIGNALS)? {
        signal @ (Signal::Present | Signal::Rate) => Ok(signal),
        Signal::Busy | Signal::Waiting => Err(field.must("present or rate, for Knative")),
    }
}

fn share(field: &Field) -> Result<f64, Error> {
    field.such_that(is_share, "a share from 1% to 100%")
}

fn target(signal: Signal, slots: f64, settings: &mut Settings) -> Result<Target, Error> {
    if let Some(field) = settings.table.get(TARGET)
        && signal == Signal::Present
        && is_of_slots(&field, settings)
    {
        if let Some(other) = settings.table.get(UTILIZATION) {
            return Err(other.refuse(AutoscalerProblem::TwoShares));
        }
        return Ok(Target { total: slots, utilization: share(&field)? });
    }

    let has_hard_limit = settings.deployed.slots.is_some();
    let is_deployed = settings.deployed.kind.is_some();
    let given = settings.optional(TARGET, |it| level(it, signal == Signal::Rate))?;

    let total = match (signal, given) {
        (Signal::Present, Some(total)) if has_hard_limit => total.min(slots),
        (_, Some(total)) => total,
        (Signal::Rate, None) => settings.assume(TARGET, usual::RATE),
        (_, None) if is_deployed && !has_hard_limit => settings.assume(TARGET, usual::CONCURRENCY),
        (_, None) => slots,
    };

    let utilization = settings.optional(UTILIZATION, share)?.unwrap_or_else(|| {
        settings.note(AutoscalerNote::UsualUtilization { total, share: usual::UTILIZATION });
        usual::UTILIZATION
    });
    Ok(Target { total, utilization })
}

/// A plain 1 is all the slots, unless the model has spoken of a concurrency.
fn is_of_slots(target: &Field, settings: &Settings) -> bool {
    let speaks_of_counts = settings.table.has(METRIC) || settings.of_manifest(TARGET).is_some();
    let is_small = |number: f64| number < 1.0 || (number == 1.0 && !speaks_of_counts);

    is_percentage(target) || target.number().is_ok_and(is_small)
}
