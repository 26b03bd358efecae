//! What a column's name says that it holds.
//!
//! Names are compared word by word. A word of a list that ends in `*` stands for any that starts so.

use crate::cell::{header_unit, words};

type List = &'static [&'static str];

#[rustfmt::skip]
const ENDS: List = &[
    "end", "ended", "ending", "ends", "endtime*", "enddate*", "ende", "finish*", "complet*", "done",
    "stop*", "dropoff*", "drop", "close", "closed", "resolved", "exit", "depart*", "hangup",
    "disconnect*", "left", "checkout", "responded", "discharge*", "terminated", "fin", "out",
];
#[rustfmt::skip]
const STARTS: List = &[
    "start*", "begin*", "began", "pickup*", "pick", "picked", "answer*", "dequeue*", "served",
    "connected", "début", "debut", "inicio",
];
#[rustfmt::skip]
const ARRIVALS: List = &[
    "arriv*", "submit*", "submission", "created", "creation", "create", "receiv*", "recv",
    "enqueue*", "queued", "request", "requested", "opened", "offered", "entry", "entered",
    "checkin", "admit*", "ankunft", "eingang",
];

/// A name that has only these words is that of a time, and says no more.
#[rustfmt::skip]
const PLAIN_TIMES: List = &[
    "time", "timestamp", "stamp", "ts", "t", "date", "datetime", "when", "at", "of", "day", "clock",
    "utc", "local", "call", "event", "log", "epoch", "unix", "zeit", "uhrzeit", "datum", "heure",
    "hora", "fecha",
];

const CALENDAR: List = &["date", "datum", "day", "weekday", "week", "month"];

/// Words that leave no doubt that numbers are some kind of time.
const TIMES: List = &["time*", "date*", "ts", "at", "epoch", "zeit", "temps", "tiempo"];

#[rustfmt::skip]
const SERVICES: List = &[
    "service", "servicetime", "ser", "svc", "talk*", "handle", "handling", "handletime", "aht",
    "processing*", "exec*", "runtime", "billsec", "gesprächs*",
];

/// These mean service only beside a word for time: `run_time`, but not `run`.
const TIMED_SERVICES: List = &["run", "running", "work", "busy", "process", "serve", "serving"];

#[rustfmt::skip]
const STAYS: List = &[
    "duration*", "dur", "elapsed*", "latenc*", "took", "taken", "timetaken", "responsetime*", "rt",
    "rtt", "reqtime", "walltime", "dauer", "durée", "duree", "duración", "duracion", "durata",
];
const TIMED_STAYS: List = &["response", "resp", "request", "total", "wall", "turnaround"];

const WAITS: List = &["wait*", "queue*", "queuing", "q", "qtime", "pending", "asa", "warte*"];

/// A part of a request's time, or a time that was only planned.
#[rustfmt::skip]
const PARTS: List = &[
    "hold*", "ring*", "wrap*", "acw", "ivr", "vru", "delay*", "idle", "connect", "connection",
    "dns", "tls", "ssl", "ttfb", "ttft", "first", "cpu", "db", "sql", "gc", "lock", "timeout",
    "limit", "timelimit", "estimate*", "expected", "planned", "scheduled", "requested", "target",
    "sla", "max", "avg", "average", "mean",
];

/// Numbers that are no time at all.
#[rustfmt::skip]
const OTHERS: List = &[
    "id", "uid", "pid", "tid", "uuid", "no", "nr", "num", "number", "index", "idx", "seq*", "row",
    "status*", "code", "rc", "bytes*", "byte", "size", "kb", "mb", "count", "port", "priority",
    "level", "version", "retries", "attempt*", "tokens", "price", "amount", "fare", "cost", "zip",
    "phone", "year", "rate", "percent", "pct", "score", "rating", "content", "distance", "unnamed",
    "userid", "jobid", "requestid", "callid", "responsecode", "httpstatus",
];

/// Anywhere in the name of a forecast's column, these say that it holds handling times, or volumes.
pub(crate) const HANDLING_WORDS: List = &["aht", "handl", "duration", "service", "talk"];
pub(crate) const SURE_HANDLING_WORDS: List = &["aht", "handl"];
pub(crate) const VOLUME_WORDS: List =
    &["volume", "calls", "count", "contacts", "arrivals", "requests", "offered"];

/// The moment in a request's life that a column of times is named after.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Stage {
    Arrival,
    Start,
    End,
    /// `time` or `timestamp`.
    Plain,
    Unknown,
}

/// What a column of numbers or lengths of time is named as.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Sense {
    Service,
    /// The request's whole time, which may include a wait.
    Stay,
    /// Some time, by a word or a unit.
    Timed,
    Wait,
    Part,
    /// An id, a status, a size or the like.
    NoTime,
    Unknown,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Name {
    pub stage: Stage,
    pub sense: Sense,
    /// It names a part of the calendar, as `date` and `month` do.
    pub is_calendar: bool,
    is_answer: bool,
}

impl Name {
    /// A `response_time` is the end of a request only where it `has_moments`.
    pub fn of(header: &str, has_moments: bool) -> Self {
        let words = words(header);
        let is_response = has_moments && has(&words, &["response", "reply"]);

        Self {
            stage: if is_response { Stage::End } else { stage(&words) },
            sense: sense(&words, header_unit(header).is_some()),
            is_calendar: words.last().is_some_and(|last| is_in(last, CALENDAR)),
            is_answer: has(&words, &["answer*", "connected"]),
        }
    }

    /// Whether cells such as `00:06:51` are lengths of time under this name, and not times of day.
    pub fn is_of_lengths(self) -> bool {
        let is_length =
            matches!(self.sense, Sense::Service | Sense::Stay | Sense::Wait | Sense::Part);
        is_length && self.stage == Stage::Unknown
    }
}

/// Beside the time at which a call was answered, its start is its arrival.
pub(super) fn rename_start_before_answer(names: &mut [Name], times: &[usize]) {
    let at = |stage| times.iter().copied().filter(|&column| names[column].stage == stage).collect();
    let [arrivals, starts]: [Vec<usize>; 2] = [Stage::Arrival, Stage::Start].map(at);

    if let ([], &[one, other]) = (&arrivals[..], &starts[..])
        && names[one].is_answer != names[other].is_answer
    {
        let arrival = if names[one].is_answer { other } else { one };
        names[arrival].stage = Stage::Arrival;
    }
}

fn stage(words: &[String]) -> Stage {
    let is_plain = |word: &String| is_in(word, PLAIN_TIMES) || header_unit(word).is_some();

    let is_way_in = has(words, &["in"]) && words.len() == 2 && has(words, &["time", "check"]);

    // `time_to_answer` and `request_duration` are lengths.
    if has(words, &["to", "until", "since", "speed"]) || has(words, STAYS) {
        Stage::Unknown
    } else if has(words, ENDS) {
        Stage::End
    } else if has(words, STARTS) {
        Stage::Start
    } else if has(words, ARRIVALS) || is_way_in {
        Stage::Arrival
    } else if has(words, PLAIN_TIMES) && words.iter().all(is_plain) {
        Stage::Plain
    } else {
        Stage::Unknown
    }
}

fn sense(words: &[String], has_unit: bool) -> Sense {
    let is_timed = has_unit || has(words, TIMES) || has(words, STAYS);
    let is_service_length = has(words, &["length"]) && has(words, SERVICES);
    let ends_as_other = words.last().is_some_and(|last| is_in(last, OTHERS));
    let is_call_length = has(words, &["length"]) && has(words, &["call", "session"]);

    if ends_as_other || (has(words, OTHERS) && !is_timed) {
        Sense::NoTime
    } else if has(words, WAITS) || (has(words, &["answer"]) && has(words, &["to", "speed"])) {
        if is_timed || !has(words, &["queue", "q"]) { Sense::Wait } else { Sense::NoTime }
    } else if has(words, PARTS) {
        Sense::Part
    } else if (has(words, SERVICES) && (is_timed || is_service_length || words.len() == 1))
        || (has(words, TIMED_SERVICES) && is_timed)
    {
        Sense::Service
    } else if has(words, STAYS) || is_call_length || (has(words, TIMED_STAYS) && is_timed) {
        Sense::Stay
    } else if is_timed {
        Sense::Timed
    } else {
        Sense::Unknown
    }
}

fn has(words: &[String], list: List) -> bool {
    words.iter().any(|word| is_in(word, list))
}

fn is_in(word: &str, list: List) -> bool {
    list.iter().any(|entry| match entry.strip_suffix('*') {
        Some(stem) => word.starts_with(stem),
        None => word == *entry,
    })
}
