//! The keys of `[autoscaler]`.

use super::key::Syntax::{Choice, Count, Quantity, Switch, Text, Texts};
use super::key::{Key, key, keys};
use crate::vocabulary::fleet::{KINDS, SELECTS, SIGNALS};

keys! {
    KIND = key("kind", Choice(&KINDS), "Which autoscaler it is; a manifest says so itself.");
    MANIFEST = key("manifest", Text, "A file with an HPA, a ScaledObject or a Knative Service. The other keys overrule it.");
    NAME = key("name", Text, "Which one to read, of a manifest that holds several.");
    MIN = key("min", Count, "The fewest replicas.");
    MAX = key("max", Count, "The most replicas.");
    TARGET = key("target", Quantity, "The share of slots to keep busy, or else what each replica is to have of the metric.");
    METRIC = key("metric", Choice(&SIGNALS), "What it follows: slots in use, requests present, those that wait, or requests a second.");
    PERIOD = key("period", Quantity, "The time between two looks; 15 s by default, and 2 s for Knative.");
    PER_REPLICA = key("per_replica", Switch, "HPA and KEDA: false if the target is for the whole fleet, as one of type Value is.");
    METRIC_WINDOW = key("metric_window", Quantity, "HPA and KEDA: the metric is a mean over this long. A busy share or a rate takes a period at least.");
    METRIC_DELAY = key("metric_delay", Quantity, "HPA and KEDA: how old the metric is when it is read; 0 by default.");
    TOLERANCE = key("tolerance", Quantity, "HPA and KEDA: a metric this near its target changes nothing; 10% by default.");
    BEHAVIOR = key("behavior", Switch, "HPA and KEDA: false for the older rule of a manifest without `behavior`. It is true once an `up_` or `down_` key is given.");
    UP_WINDOW = key("up_window", Quantity, "HPA and KEDA: the stabilisation window for more replicas; 0 by default.");
    DOWN_WINDOW = key("down_window", Quantity, "The stabilisation window for fewer; 5 min by default. For Knative, the scale-down delay; 0 by default.");
    UP_POLICIES = key("up_policies", Texts, "HPA and KEDA: the most to add; `4 per 15s` and `100% per 15s` by default.");
    DOWN_POLICIES = key("down_policies", Texts, "HPA and KEDA: the most to remove; `100% per 15s` by default.");
    UP_SELECT = key("up_select", Choice(&SELECTS), "HPA and KEDA: which policy holds on the way up; that of the greatest change by default.");
    DOWN_SELECT = key("down_select", Choice(&SELECTS), "HPA and KEDA: the same on the way down.");
    UP_TOLERANCE = key("up_tolerance", Quantity, "HPA and KEDA: the tolerance above the target alone.");
    DOWN_TOLERANCE = key("down_tolerance", Quantity, "HPA and KEDA: the tolerance below it alone.");
    POLLING = key("polling", Quantity, "KEDA: the time between two polls, which wake a fleet of none; 30 s by default.");
    COOLDOWN = key("cooldown", Quantity, "KEDA: all replicas stop once the trigger has been quiet this long; 5 min by default.");
    ACTIVATION = key("activation", Quantity, "KEDA: the trigger is quiet up to this value; 0 by default.");
    IDLE_AT_ZERO = key("idle_at_zero", Switch, "KEDA: a quiet fleet goes to zero though `min` is above it, as with `idleReplicaCount: 0`.");
    UTILIZATION = key("utilization", Quantity, "Knative: it aims at this share of a target that is a number; 70% by default.");
    STABLE_WINDOW = key("stable_window", Quantity, "Knative: the length of its long mean; 60 s by default.");
    PANIC_WINDOW = key("panic_window", Quantity, "Knative: that of its short mean, as a share of the long one; 10% by default.");
    PANIC_THRESHOLD = key("panic_threshold", Quantity, "Knative: it panics when the short mean asks for this many times the ready replicas; 200% by default.");
    UP_RATE = key("up_rate", Quantity, "Knative: the greatest factor up from the ready replicas; 1000 by default.");
    DOWN_RATE = key("down_rate", Quantity, "Knative: the greatest factor down; 2 by default.");
    GRACE = key("grace", Quantity, "Knative: the grace period before the last replica stops; 30 s by default.");
    RETENTION = key("retention", Quantity, "Knative: the last replica is kept at least this long once none is wanted; 0 by default.");
    ACTIVATION_SCALE = key("activation_scale", Count, "Knative: the fewest replicas while there is any traffic; 1 by default.");
    KEEP_ALIVE = key("keep_alive", Quantity, "On demand: an idle replica stops after this; 10 min by default.");
    SPARE = key("spare", Count, "On demand: the warm pool, of replicas beyond those in use.");
    REUSE = key("reuse", Switch, "On demand: whether a replica serves more than one request; true by default.");
    RESERVE = key(
        "reserve",
        Switch,
        "On demand: whether a request waits for the replica that it starts, even if another comes free; true by default.",
    );
}
