//! What an answer says of an autoscaler's settings, and of its manifest.

use derive_more::Display;

use crate::units::text::{counted, percent, rounded};

const DIGITS: usize = 4;

#[derive(Debug, Clone, Display)]
pub(crate) enum AutoscalerNote {
    #[display("[autoscaler] is taken to have {keys}")]
    Defaults { keys: String },

    #[display("an autoscaler keeps time in seconds, so this model's times are taken as seconds")]
    InSeconds,

    #[display(
        "the queue's length is taken to count requests in service, as Kafka's and SQS's do; \
         autoscaler.metric = \"waiting\" leaves them out"
    )]
    QueueCountsAll,

    #[display(
        "Knative aims at {} of its target of {}; autoscaler.utilization sets that",
        percent(*share, DIGITS), rounded(*total, DIGITS)
    )]
    UsualUtilization { total: f64, share: f64 },
}

#[derive(Debug, Clone, Display)]
pub(crate) enum AutoscalerWarning {
    #[display(
        "this autoscaler never adds a replica: a busy share cannot pass 100%, \
         which is within {} of its target of {}",
        percent(*tolerance, DIGITS), percent(*target, DIGITS)
    )]
    NeverGrows { target: f64, tolerance: f64 },

    #[display(
        "KEDA cannot wake a fleet by its busy share; here any request present does, as a second trigger would"
    )]
    WakesWithoutTrigger,

    #[display(
        "Knative aims at {} requests for each replica, which has {}, so they wait before it adds any; \
         fleet.slots (--slots) gives the number that one serves at once",
        rounded(*aim, DIGITS), counted(*slots, "slot")
    )]
    AimAboveSlots { aim: f64, slots: usize },
}
