//! The defaults of the real autoscalers, with times in seconds. The manual names their sources.

use qt_des::fleet::policy::Limit;

// Kubernetes.
pub(crate) const HPA_PERIOD: f64 = 15.0;
pub(crate) const BUSY_SHARE: f64 = 0.8;
pub(crate) const TOLERANCE: f64 = 0.1;
pub(crate) const DOWN_WINDOW: f64 = 300.0;
pub(crate) const UP_LIMITS: &[Limit] = &[Limit { value: 4, is_percent: false, period: 15.0 }, ALL];
pub(crate) const DOWN_LIMITS: &[Limit] = &[ALL];
const ALL: Limit = Limit { value: 100, is_percent: true, period: 15.0 };

// KEDA. An HPA has no usual `max`, and takes this one; the length is that of SQS, Redis and Azure.
pub(crate) const MAX: usize = 100;
pub(crate) const POLLING: f64 = 30.0;
pub(crate) const COOLDOWN: f64 = 300.0;
pub(crate) const QUEUE_LENGTH: f64 = 5.0;

// Knative.
pub(crate) const KNATIVE_PERIOD: f64 = 2.0;
pub(crate) const CONCURRENCY: f64 = 100.0;
pub(crate) const RATE: f64 = 200.0;
pub(crate) const UTILIZATION: f64 = 0.7;
pub(crate) const STABLE_WINDOW: f64 = 60.0;
pub(crate) const PANIC_SHARE: f64 = 0.1;
pub(crate) const PANIC: f64 = 2.0;
pub(crate) const UP_RATE: f64 = 1000.0;
pub(crate) const DOWN_RATE: f64 = 2.0;
pub(crate) const GRACE: f64 = 30.0;
