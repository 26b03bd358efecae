//! The keys of an HPA, and those that KEDA adds.

use qt_des::fleet::policy::{Behavior, Goal, Hpa, Keda, Limit, Rules, Select, Signal};

use super::settings::{ANY_TIME, Bounds, Settings, WINDOWS, is_percentage, is_share, level};
use crate::error::Error;
use crate::error::of_autoscaler::AutoscalerProblem;
use crate::limits;
use crate::parse::field::Field;
use crate::remark::of_autoscaler::{AutoscalerNote, AutoscalerWarning};
use crate::spec::keys::autoscaler::*;
use crate::spec::keys::key::Key;
use crate::system::fragment::usual;
use crate::units::read::Measure;
use crate::units::text::percent;
use crate::vocabulary::fleet::{SELECTS, SIGNALS};

pub(super) const KEYS: &[Key] =
    &[TARGET, METRIC, PERIOD, PER_REPLICA, METRIC_WINDOW, METRIC_DELAY, TOLERANCE, BEHAVIOR];

pub(super) const OF_BEHAVIOR: &[Key] = &[
    UP_WINDOW,
    UP_POLICIES,
    UP_SELECT,
    UP_TOLERANCE,
    DOWN_WINDOW,
    DOWN_POLICIES,
    DOWN_SELECT,
    DOWN_TOLERANCE,
];

pub(super) const OF_KEDA: &[Key] = &[POLLING, COOLDOWN, ACTIVATION, IDLE_AT_ZERO];

/// The keys of one direction, with their defaults.
pub(super) struct Direction {
    pub window: Key,
    pub policies: Key,
    pub select: Key,
    pub tolerance: Key,
    usual_window: f64,
    usual_limits: &'static [Limit],
}

pub(super) const UP: Direction = Direction {
    window: UP_WINDOW,
    policies: UP_POLICIES,
    select: UP_SELECT,
    tolerance: UP_TOLERANCE,
    usual_window: 0.0,
    usual_limits: usual::UP_LIMITS,
};

pub(super) const DOWN: Direction = Direction {
    window: DOWN_WINDOW,
    policies: DOWN_POLICIES,
    select: DOWN_SELECT,
    tolerance: DOWN_TOLERANCE,
    usual_window: usual::DOWN_WINDOW,
    usual_limits: usual::DOWN_LIMITS,
};

pub(super) fn hpa(settings: &mut Settings) -> Result<Hpa, Error> {
    let signal = settings.optional(METRIC, |it| it.choice(&SIGNALS))?.unwrap_or(Signal::Busy);
    let hpa = following(signal, 1, settings)?;

    match settings.get(MIN) {
        Some(min) if hpa.min == 0 && signal == Signal::Busy => {
            Err(min.refuse(AutoscalerProblem::BusyAtZero { key: min.path.clone() }))
        }
        _ => Ok(hpa),
    }
}

pub(super) fn keda(settings: &mut Settings) -> Result<Keda, Error> {
    let signal = match settings.optional(METRIC, |it| it.choice(&SIGNALS))? {
        Some(signal) => signal,
        None if settings.get(TARGET).is_some_and(|it| is_percentage(&it)) => Signal::Busy,
        None => {
            settings.note(AutoscalerNote::QueueCountsAll);
            Signal::Present
        }
    };
    let hpa = following(signal, usize::from(signal == Signal::Busy), settings)?;

    let idles_at_zero = settings.optional(IDLE_AT_ZERO, Field::switch)?.unwrap_or(false);
    let goes_to_zero = hpa.min == 0 || idles_at_zero;
    if goes_to_zero && signal == Signal::Busy {
        settings.warn(AutoscalerWarning::WakesWithoutTrigger);
    }

    let activation = |it: &Field| it.such_that(|value| value >= 0.0, "a number of 0 or more");
    Ok(Keda {
        hpa: Hpa { min: hpa.min.max(1), ..hpa },
        goes_to_zero,
        polling: settings.time(POLLING, limits::AUTOSCALER_PERIODS, usual::POLLING)?,
        cooldown: settings.time(COOLDOWN, ANY_TIME, usual::COOLDOWN)?,
        activation: settings.optional(ACTIVATION, activation)?.unwrap_or(0.0),
    })
}

fn following(signal: Signal, usual_min: usize, settings: &mut Settings) -> Result<Hpa, Error> {
    let goal = goal(signal, settings)?;
    let Bounds { min, max } = settings.bounds(Bounds { min: usual_min, max: usual::MAX })?;
    let period = settings.time(PERIOD, limits::AUTOSCALER_PERIODS, usual::HPA_PERIOD)?;
    let behavior = behavior(settings)?;

    let tolerance = behavior.up.tolerance;
    if signal == Signal::Busy && min < max && goal.target * (1.0 + tolerance) >= 1.0 {
        settings.warn(AutoscalerWarning::NeverGrows { target: goal.target, tolerance });
    }
    Ok(Hpa { min, max, period, goal, behavior })
}

fn goal(signal: Signal, settings: &mut Settings) -> Result<Goal, Error> {
    let target = match (settings.get(TARGET), signal) {
        (Some(target), Signal::Busy) => target.such_that(
            is_share,
            "a share of slots from 1% to 100%, such as \"70%\"; a number of requests needs autoscaler.metric",
        )?,
        (Some(target), _) => level(&target, signal == Signal::Rate)?,
        (None, Signal::Busy) => {
            settings.assume(TARGET, percent(usual::BUSY_SHARE, 2));
            usual::BUSY_SHARE
        }
        (None, Signal::Present | Signal::Waiting) => settings.assume(TARGET, usual::QUEUE_LENGTH),
        (None, Signal::Rate) => return Err(settings.table.refuse(AutoscalerProblem::NoRate)),
    };

    let is_per_replica = settings.optional(PER_REPLICA, Field::switch)?.unwrap_or(true);
    if let Some(field) = settings.table.get(PER_REPLICA)
        && signal == Signal::Busy
        && !is_per_replica
    {
        return Err(field.must("true for a busy share"));
    }

    Ok(Goal {
        signal,
        target,
        is_per_replica: is_per_replica || signal == Signal::Busy,
        window: settings.time(METRIC_WINDOW, WINDOWS, 0.0)?,
        delay: settings.time(METRIC_DELAY, WINDOWS, 0.0)?,
    })
}

fn behavior(settings: &mut Settings) -> Result<Behavior, Error> {
    let tolerance = settings.optional(TOLERANCE, tolerance)?.unwrap_or(usual::TOLERANCE);
    let switch = settings.table.optional(BEHAVIOR, Field::switch)?;
    let own = settings.table.first_of(OF_BEHAVIOR);

    let is_absent = match (switch, own) {
        (Some(false), Some(own)) => {
            return Err(
                own.refuse(AutoscalerProblem::RulesWithoutBehavior { key: own.path.clone() })
            );
        }
        (Some(is_there), _) => !is_there,
        (None, own) => own.is_none() && settings.of_manifest(BEHAVIOR).is_none(),
    };

    let mut rules = |direction: &Direction| {
        let usual = Rules {
            window: direction.usual_window,
            tolerance,
            select: Select::Max,
            limits: direction.usual_limits.to_vec(),
        };
        if is_absent { Ok(usual) } else { rules(direction, usual, settings) }
    };
    Ok(Behavior { is_absent, up: rules(&UP)?, down: rules(&DOWN)? })
}

fn rules(keys: &Direction, usual: Rules, settings: &mut Settings) -> Result<Rules, Error> {
    // The table's tolerance for both directions overrules the manifest's for one.
    let is_overruled = settings.table.has(TOLERANCE) && !settings.table.has(keys.tolerance);
    let own_tolerance = settings.optional(keys.tolerance, tolerance)?.filter(|_| !is_overruled);

    Ok(Rules {
        window: settings.time(keys.window, WINDOWS, usual.window)?,
        tolerance: own_tolerance.unwrap_or(usual.tolerance),
        select: settings.optional(keys.select, |it| it.choice(&SELECTS))?.unwrap_or(usual.select),
        limits: settings.optional(keys.policies, policies)?.unwrap_or(usual.limits),
    })
}

fn tolerance(field: &Field) -> Result<f64, Error> {
    field.such_that(|share| (0.0..=1.0).contains(&share), "a share from 0 to 100%, such as \"10%\"")
}

fn policies(field: &Field) -> Result<Vec<Limit>, Error> {
    if !(1..=limits::POLICIES).contains(&field.node.items().len()) {
        return Err(field.must(&format!("from 1 to {} policies", limits::POLICIES)));
    }

    field.each(|item| {
        item.node.scalar().and_then(|text| policy(&text)).ok_or_else(|| {
            item.must(
                "a whole number or percentage above 0 in a time from 1 s to 30 min, \
                 such as \"4 per 15s\" or \"10% per 1min\"",
            )
        })
    })
}

fn policy(text: &str) -> Option<Limit> {
    let (amount, period) = text.split_once(" per ").or_else(|| text.split_once('/'))?;
    let period = Measure::time(period).map(|it| it.value).or_else(|| qt_trace::seconds(period))?;
    let percentage = amount.trim().strip_suffix('%');
    let value: u32 = percentage.unwrap_or(amount).trim().parse().ok()?;

    let is_percent = percentage.is_some();
    (value > 0 && limits::POLICY_PERIODS.contains(&period)).then_some(Limit {
        value,
        is_percent,
        period,
    })
}
