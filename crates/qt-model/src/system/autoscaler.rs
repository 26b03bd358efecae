//! The settings of each kind of autoscaler.

use std::sync::Arc;

use qt_des::fleet::policy::{self, Goal, Hpa, Keda, Knative, OnDemand, Outline, Signal, Timetable};

use super::fragment::{self, Annotated, Origin};
use crate::limits;
use crate::units::text::{percent, rounded, time_text};

/// Of a target, in a description.
const DIGITS: usize = 4;

#[derive(Debug, Clone)]
pub(crate) enum Autoscaler {
    Hpa(Hpa, Arc<Origin>),
    Keda(Keda, Arc<Origin>),
    Knative(Knative, Annotated, Arc<Origin>),
    OnDemand(OnDemand),
    /// A schedule of replicas, as hindsight has it.
    Timetable(Timetable),
}

impl Autoscaler {
    /// As the simulator takes it.
    pub fn for_the_simulator(&self) -> Arc<dyn policy::Autoscaler> {
        match self {
            Self::Hpa(settings, _) => Arc::new(settings.clone()),
            Self::Keda(settings, _) => Arc::new(settings.clone()),
            Self::Knative(settings, ..) => Arc::new(*settings),
            Self::OnDemand(settings) => Arc::new(*settings),
            Self::Timetable(settings) => Arc::new(settings.clone()),
        }
    }

    pub fn outline(&self) -> Outline {
        self.for_the_simulator().outline()
    }

    /// The settings as a part of a manifest, in YAML. None for a kind that has no manifest.
    pub fn manifest(&self) -> Option<String> {
        match self {
            Self::Hpa(settings, origin) => Some(fragment::hpa(settings, origin)),
            Self::Keda(settings, origin) => Some(fragment::keda(settings, origin)),
            Self::Knative(settings, annotated, origin) => {
                Some(fragment::knative(settings, annotated, origin))
            }
            Self::OnDemand(_) | Self::Timetable(_) => None,
        }
    }

    /// How it sets the replicas, in words that follow "1 to 10 replicas".
    pub fn describe(&self, timed: bool) -> String {
        match self {
            Self::Hpa(settings, _) => format!("by an HPA at {}", describe_goal(&settings.goal)),
            Self::Keda(settings, _) => format!("by KEDA at {}", describe_goal(&settings.hpa.goal)),
            Self::Knative(settings, ..) => {
                format!("by Knative at {} each", describe_level(settings.signal, settings.aim))
            }
            Self::OnDemand(settings) if settings.keep_alive.is_infinite() => "on demand".into(),
            Self::OnDemand(settings) => {
                format!("on demand, kept alive for {}", time_text(settings.keep_alive, timed))
            }
            Self::Timetable(_) => "on a schedule".into(),
        }
    }

    /// Its bounds, in words that come before "replicas".
    pub fn describe_range(&self) -> String {
        match self.outline() {
            Outline { least, most: limits::REPLICAS, .. } => format!("{least} or more"),
            Outline { least, most, .. } => format!("{least} to {most}"),
        }
    }
}

fn describe_goal(goal: &Goal) -> String {
    let level = describe_level(goal.signal, goal.target);

    match goal.signal {
        Signal::Busy => level,
        _ if goal.is_per_replica => format!("{level} each"),
        _ => format!("{level} in all"),
    }
}

fn describe_level(signal: Signal, level: f64) -> String {
    match signal {
        Signal::Busy => format!("{} busy", percent(level, DIGITS)),
        Signal::Present => format!("{} present", rounded(level, DIGITS)),
        Signal::Waiting => format!("{} waiting", rounded(level, DIGITS)),
        Signal::Rate => format!("{}/s", rounded(level, DIGITS)),
    }
}
