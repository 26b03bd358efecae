//! The settings of each kind of autoscaler.

use std::sync::Arc;

use qt_des::fleet::policy::{self, OnDemand, Outline, Timetable};

use crate::limits;
use crate::units::text::time_text;

#[derive(Debug, Clone)]
pub(crate) enum Autoscaler {
    OnDemand(OnDemand),
    /// It stands for a schedule of servers.
    Timetable(Timetable),
}

impl Autoscaler {
    /// As the simulator takes it.
    pub fn for_the_simulator(&self) -> Arc<dyn policy::Autoscaler> {
        match self {
            Self::OnDemand(settings) => Arc::new(*settings),
            Self::Timetable(settings) => Arc::new(settings.clone()),
        }
    }

    pub fn outline(&self) -> Outline {
        self.for_the_simulator().outline()
    }

    /// How it sets the replicas, in words that follow "1 to 10 replicas".
    pub fn describe(&self, timed: bool) -> String {
        match self {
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
