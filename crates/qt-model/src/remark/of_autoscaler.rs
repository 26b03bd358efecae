//! What an answer says of an autoscaler's settings, and of its manifest.

use derive_more::Display;
use qt_des::fleet::policy::Signal;

use crate::units::text::{counted, percent, rounded};
use crate::vocabulary::fleet::signal_text;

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

    #[display(
        "CPU utilisation is taken to be the share of busy slots: a replica with all its slots busy \
         uses just the CPU that it requests"
    )]
    CpuAsBusy,

    #[display("{metric} is taken to measure {}; autoscaler.metric sets that", signal_text(*signal))]
    Taken { metric: String, signal: Signal },

    #[display("a replica has the model's {}, and not the containerConcurrency of {limit}", counted(*slots, "slot"))]
    SlotsOverrule { slots: usize, limit: usize },

    #[display("config-autoscaler lets no service go to zero, so its least is 1")]
    NeverAtZero,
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

    #[display("the manifest has what is not modelled, and was left out: {fields}")]
    LeftOut { fields: String },

    #[display(
        "the manifest also scales on {metrics}, which is not modelled; the real autoscaler takes the most \
         that any metric asks for, so it may run more replicas"
    )]
    OtherMetrics { metrics: String },

    #[display(
        "this autoscaling/v1 manifest has more metrics or a behavior in its annotations, which were left out; \
         `kubectl get hpa.v2.autoscaling -o yaml` prints them as fields"
    )]
    FirstVersion,

    #[display(
        "the service's own autoscaling annotations were left out: Knative reads those under spec.template"
    )]
    OutsideTemplate,

    #[display(
        "this is a service of Cloud Run, whose autoscaler is not Knative's; Knative's is simulated with its settings"
    )]
    CloudRun,
}
