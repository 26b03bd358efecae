//! What a metric of the user's own measures, as far as its name or its query tells.

use qt_des::fleet::policy::Signal;

/// The words of a name, in the order in which they decide.
const TELLING: [(&[&str], Signal); 4] = [
    (&["rps", "qps", "tps", "rate", "irate", "second", "sec"], Signal::Rate),
    (&["waiting", "ready", "visible", "queued"], Signal::Waiting),
    (&["queue", "lag", "backlog", "undelivered", "pending"], Signal::Present),
    (
        &["concurrency", "concurrent", "inflight", "flight", "inprogress", "progress"],
        Signal::Present,
    ),
];

/// A name with one of these is of something else than all the requests, whatever its other words.
const MISLEADING: [&str; 26] = [
    "seconds",
    "duration",
    "latency",
    "time",
    "age",
    "ms",
    "bytes",
    "tokens",
    "packets",
    "cpu",
    "gpu",
    "memory",
    "error",
    "errors",
    "failed",
    "ratio",
    "percent",
    "utilization",
    "quantile",
    "avg",
    "max",
    "min",
    "increase",
    "not",
    "pod",
    "replicas",
];

/// None where it tells nothing, or where arithmetic may have made anything of it.
pub(super) fn signal(name_or_query: &str) -> Option<Signal> {
    let text = without_labels(name_or_query).to_lowercase();
    if picks_by_outcome(name_or_query) || (text.contains('(') && text.contains(['/', '*'])) {
        return None;
    }

    let words: Vec<&str> = text.split(|letter: char| !letter.is_ascii_alphanumeric()).collect();
    let has_any = |known: &[&str]| words.iter().any(|word| known.contains(word));
    if has_any(&MISLEADING) && !is_a_rate_of_counts(&words) {
        return None;
    }
    TELLING.into_iter().find(|(known, _)| has_any(known)).map(|(_, signal)| signal)
}

/// As in `requests{code=~"5.."}`, which counts only some of them.
fn picks_by_outcome(query: &str) -> bool {
    let labels = query.split('{').skip(1).flat_map(|labels| labels.split(','));
    let mut names = labels.filter_map(|label| Some(label.split_once(['=', '!'])?.0.trim()));

    names.any(|name| name.ends_with("code") || name.ends_with("status"))
}

/// As in `sum(rate(request_duration_seconds_count[1m]))`: a histogram's count is of requests.
fn is_a_rate_of_counts(words: &[&str]) -> bool {
    words.starts_with(&["sum", "rate"]) && words.contains(&"count")
}

/// The range of a PromQL query, such as the `2m` of `rate(requests[2m])`.
pub(super) fn window(query: &str) -> Option<String> {
    let query = without_labels(query);
    let range = query.split_once('[')?.1.split([']', ':']).next()?;

    qt_trace::seconds(range).map(|_| range.to_owned())
}

fn without_labels(query: &str) -> String {
    let mut parts = query.split('{');
    let first = parts.next().into_iter();

    first.chain(parts.filter_map(|part| Some(part.rsplit_once('}')?.1))).collect()
}
