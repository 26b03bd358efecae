//! KEDA's scalers: what each counts, and where it has its target.

use qt_des::fleet::policy::Signal::{self, Busy, Present, Rate, Waiting};

use super::guess;
use super::metrics::{Meaning, Metric};
use super::reader::{is_on, need_table, text_at};
use crate::error::Error;
use crate::parse::field::Field;

const METADATA: &str = "metadata";

/// The fields of a scaler's metadata, and the target that it has without.
struct Fields {
    target: &'static str,
    activation: &'static str,
    usual: Option<f64>,
}

/// A scaler of a queue.
struct Queue {
    types: &'static [&'static str],
    signal: Signal,
    fields: Fields,
}

const fn queue(
    types: &'static [&'static str],
    signal: Signal,
    target: &'static str,
    activation: &'static str,
    usual: f64,
) -> Queue {
    Queue { types, signal, fields: Fields { target, activation, usual: Some(usual) } }
}

#[rustfmt::skip]
const QUEUES: [Queue; 11] = [
    queue(&["aws-sqs-queue", "azure-queue"], Present, "queueLength", "activationQueueLength", 5.0),
    queue(&["artemis-queue"], Present, "queueLength", "activationQueueLength", 10.0),
    queue(&["activemq"], Present, "targetQueueSize", "activationTargetQueueSize", 10.0),
    queue(&["azure-servicebus"], Present, "messageCount", "activationMessageCount", 5.0),
    queue(&["azure-eventhub"], Present, "unprocessedEventThreshold", "activationUnprocessedEventThreshold", 64.0),
    queue(&["azure-pipelines"], Present, "targetPipelinesQueueLength", "activationTargetPipelinesQueueLength", 1.0),
    queue(&["kafka", "apache-kafka", "nats-jetstream"], Present, "lagThreshold", "activationLagThreshold", 10.0),
    queue(&["pulsar"], Present, "msgBacklogThreshold", "activationMsgBacklogThreshold", 10.0),
    queue(&["gcp-pubsub"], Present, "value", "activationValue", 10.0),
    queue(&["rabbitmq"], Present, "value", "activationValue", 20.0),
    queue(&["redis", "redis-cluster", "redis-sentinel"], Waiting, "listLength", "activationListLength", 5.0),
];

/// Where the other scalers have a target and an activation, the likeliest first.
const OTHERS: [(&str, &str); 15] = [
    ("threshold", "activationThreshold"),
    ("targetValue", "activationTargetValue"),
    ("targetQueryValue", "activationTargetQueryValue"),
    ("targetMetricValue", "activationTargetMetricValue"),
    ("targetQueueSize", "activationTargetQueueSize"),
    ("queryValue", "activationQueryValue"),
    ("queueDepth", "activationQueueDepth"),
    ("depthThreshold", "activationDepthThreshold"),
    ("lagThreshold", "activationLagThreshold"),
    ("thresholdValue", "activationThresholdValue"),
    ("lagCount", "activationLagCount"),
    ("streamLength", "activationLagCount"),
    ("pendingEntriesCount", "activationLagCount"),
    ("targetWorkflowQueueLength", "activationTargetWorkflowQueueLength"),
    ("value", "activationValue"),
];

pub(super) fn metric<'a>(trigger: &Field<'a>) -> Result<Metric<'a>, Error> {
    let kind = trigger.need_named("type")?.text()?;
    let metadata = trigger.need_named(METADATA)?;
    need_table(&metadata)?;

    let label = format!("the {kind} trigger");
    let metric_type = text_at(trigger, &["metricType"]);
    let foreign = Metric::new(trigger, &label, Meaning::Foreign, &[]);

    if kind == "cpu" {
        let metric_type = metric_type.or_else(|| text_at(&metadata, &["type"]));
        return Ok(match metric_type.as_deref() {
            Some("AverageValue") => Metric { label: "cpu in cores".into(), ..foreign },
            _ => Metric::new(trigger, &label, Meaning::Of(Busy), &[METADATA, "value"]),
        });
    }
    let Some(Fields { target, activation, usual }) = fields(&kind, &metadata) else {
        return Ok(foreign);
    };

    let query = text_at(&metadata, &["query"]).filter(|_| kind == "prometheus");
    let signal = signal(&kind, &metadata).or_else(|| guess::signal(query.as_ref()?));
    let meaning = signal.map_or(Meaning::Unknown, Meaning::Of);

    Ok(Metric {
        usual_target: usual,
        activation: Some(vec![METADATA, activation]),
        usual_activation: if kind == "artemis-queue" { usual.unwrap_or(0.0) } else { 0.0 },
        is_per_replica: metric_type.as_deref() != Some("Value"),
        window: query.as_deref().and_then(guess::window),
        ..Metric::new(trigger, &label, meaning, &[METADATA, target])
    })
}

/// None for a scaler that has no target of requests.
fn fields(kind: &str, metadata: &Field) -> Option<Fields> {
    let has = |name: &&str| metadata.named(name).is_some();

    if let Some(queue) = QUEUES.iter().find(|queue| queue.types.contains(&kind)) {
        // RabbitMQ and Pub/Sub still take the names that their targets once had.
        let older = ["queueLength", "subscriptionSize"].into_iter().find(has);
        let older = older.filter(|_| queue.fields.target == "value" && !has(&"value"));

        return Some(Fields { target: older.unwrap_or(queue.fields.target), ..queue.fields });
    }

    let (target, activation) = OTHERS.into_iter().find(|(target, _)| has(target))?;
    (kind != "memory").then_some(Fields { target, activation, usual: None })
}

/// What a queue's scaler counts, as its own switches have it. None if that is no number of requests.
fn signal(kind: &str, metadata: &Field) -> Option<Signal> {
    let usual = QUEUES.iter().find(|queue| queue.types.contains(&kind))?.signal;
    let text = |name| text_at(metadata, &[name]).unwrap_or_default().to_lowercase();

    match (kind, text("mode").as_str()) {
        ("rabbitmq", "messagerate") => Some(Rate),
        ("rabbitmq", "queuelength" | "") => {
            // Only its HTTP interface tells of messages that a consumer holds.
            let is_http = text("protocol") == "http" || text("host").starts_with("http");
            let counts_held = is_http && is_on(metadata, "excludeUnacknowledged") != Some(true);
            Some(if counts_held { Present } else { Waiting })
        }
        ("gcp-pubsub", "subscriptionsize" | "numundeliveredmessages" | "") => Some(usual),
        ("rabbitmq" | "gcp-pubsub", _) => None,
        ("aws-sqs-queue", _) if is_on(metadata, "scaleOnInFlight") == Some(false) => Some(Waiting),
        ("azure-queue", _) if text("queueLengthStrategy") == "visibleonly" => Some(Waiting),
        _ => Some(usual),
    }
}
