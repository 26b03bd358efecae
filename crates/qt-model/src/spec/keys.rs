//! Every key of the model file: the one list behind the check for unknown keys and the JSON Schema.

use Shape::{Choice, Count, List, Matrix, Quantity, Switch, Table, Tables, Text, Texts};

#[derive(Debug, Clone, Copy)]
pub(crate) enum Shape {
    Text,
    /// One text or a list of them.
    Texts,
    Switch,
    Count,
    /// A number, or text such as `"200ms"`, `"5%"` or `"unlimited"`.
    Quantity,
    List,
    Matrix,
    Any,
    Choice(&'static [&'static str]),
    /// With no keys listed, any will do.
    Table(&'static [Key]),
    Tables(&'static [Key]),
}

/// A name, what its value looks like, and what it means.
pub(crate) type Key = (&'static str, Shape, &'static str);

pub(crate) const LAWS: &[&str] = &[
    "exponential",
    "deterministic",
    "erlang",
    "hyperexponential",
    "coxian",
    "phase-type",
    "map",
    "lognormal",
    "gamma",
    "weibull",
    "pareto",
    "lomax",
    "uniform",
    "discrete",
];

pub(crate) const DISCIPLINES: &[&str] = &[
    "fcfs",
    "lcfs",
    "lcfs-preemptive",
    "siro",
    "spt",
    "srpt",
    "round-robin",
    "ps",
    "priority",
    "priority-preemptive",
];

pub(crate) const METHODS: &[&str] =
    &["auto", "closed-form", "chain", "closure", "fixed-point", "simulation", "replay"];

const SPEED: &[Key] = &[
    ("at", List, "Numbers present, rising."),
    ("factor", List, "The speed at each: linear between, flat outside."),
];

const LENGTH: Key = ("length", List, "The length of every step, or of each. The schedule repeats.");
const PACE: &[Key] = &[LENGTH, ("factor", List, "The factor on the arrival rate in each step.")];
const SHIFTS: &[Key] = &[
    LENGTH,
    ("servers", List, "The servers in each step."),
    (
        "at_end",
        Choice(&["finish", "interrupt"]),
        "What a server whose shift ends does with its customer.",
    ),
];

pub(crate) const LAW: &[Key] = &[
    ("schedule", Table(PACE), "For arrivals: how the rate follows the clock."),
    ("law", Choice(LAWS), "The family. Without it, the moments given choose one."),
    ("mean", Quantity, "The mean time."),
    ("rate", Quantity, "One over the mean."),
    ("load", Quantity, "For arrivals: the offered load on each server."),
    ("cv", Quantity, "The standard deviation over the mean."),
    ("skewness", Quantity, "The third standardised moment."),
    ("phases", Count, "The phases of an Erlang law, or of a three-moment fit."),
    ("start", List, "The chance of starting in each phase."),
    ("generator", Matrix, "The rates between phases; each row sums to 0 or less."),
    ("d0", Matrix, "A MAP's rates with no arrival."),
    ("d1", Matrix, "A MAP's rates with an arrival."),
    ("rates", List, "The rate of each phase."),
    ("probabilities", List, "The chance of each rate or value."),
    ("continue", List, "The chance of going on after each phase but the last."),
    ("values", List, "The times that a discrete law takes."),
    ("min", Quantity, "The least time of a uniform law."),
    ("max", Quantity, "The greatest time of a uniform law."),
    ("unit", Text, "The unit of time of this law's plain numbers, such as \"s\"."),
    ("speed", Table(SPEED), "How the clock's speed follows the number present."),
];

const QUEUE: &[Key] = &[
    ("servers", Quantity, "The number of servers, or \"unlimited\"."),
    (
        "capacity",
        Quantity,
        "The most present, those in service included; \"2c\" follows the servers.",
    ),
    ("waiting_room", Quantity, "The most waiting."),
    (
        "when_full",
        Choice(&["lose", "pause"]),
        "Whether arrivals at a full system are lost, or their clock stops.",
    ),
    ("population", Count, "A finite source; [arrivals] is then one idle source's think time."),
    ("discipline", Choice(DISCIPLINES), "Who is served next."),
    ("quantum", Quantity, "The slice of round robin."),
    ("schedule", Table(SHIFTS), "Servers that follow the clock, in place of `servers`."),
];

const CLASS: &[Key] = &[
    ("name", Text, "What the output calls it."),
    ("arrivals", Table(LAW), "The law of its gaps."),
    ("service", Table(LAW), "The law of its service time."),
];

const STATION: &[Key] = &[
    ("name", Text, "What routes and the output call it."),
    ("servers", Quantity, "Its servers, 1 by default, or \"unlimited\" for a delay."),
    ("discipline", Choice(DISCIPLINES), "Who is served next."),
    ("quantum", Quantity, "The slice of round robin."),
    ("service", Table(LAW), "The law of one visit's service."),
    ("arrivals", Table(LAW), "Arrivals from outside."),
    ("route", Table(&[]), "The stations that follow, each with its chance. The rest leaves."),
    ("visits", Quantity, "The mean visits of one job, in place of routes."),
];

const NETWORK: &[Key] = &[
    ("population", Count, "The users of a closed network."),
    ("think", Shape::Any, "Their mean think time, or a table with its law."),
];

const BIRTH_DEATH: &[Key] = &[
    ("births", List, "The arrival rate with 0, 1, … present."),
    ("deaths", List, "The departure rate with 1, 2, … present."),
    ("servers", Count, "Those beyond this many count as waiting; 1 by default."),
];

const SIMULATION: &[Key] = &[
    ("replications", Count, "Independent runs."),
    ("customers", Quantity, "Customers in each run, after the warm-up."),
    ("precision", Quantity, "The relative half-width to reach, in place of `customers`."),
    ("warmup", Quantity, "Customers to discard first; by default it is detected."),
    ("seed", Count, "The seed of all random numbers."),
    (
        "engine",
        Choice(&["auto", "events", "recursion", "lanes"]),
        "The engine; auto takes the fastest that is able.",
    ),
];

const SOLVER: &[Key] = &[
    ("method", Choice(METHODS), "The method; auto takes the best that applies."),
    ("order", Count, "The order of the closure."),
    ("tolerance", Quantity, "The relative error to reach."),
];

const SIZE: &[Key] = &[
    ("vary", Choice(&["servers", "capacity", "arrival-rate"]), "What to find."),
    (
        "shrinkage",
        Quantity,
        "The share of paid time that staff are not available, such as \"30%\".",
    ),
    ("window", Quantity, "With a log: find the servers for each interval of this length."),
    ("targets", Texts, "Bounds such as \"p_wait <= 5%\"."),
];

const OUTPUT: &[Key] = &[
    ("metrics", Texts, "The metrics to compute."),
    (
        "shape_range",
        Switch,
        "Whether to show how the answer moves with the skewness that two moments leave open.",
    ),
    ("levels", Switch, "Whether to give the law of the number present."),
];

const LOG: &[Key] = &[
    ("path", Text, "The log, relative to this file."),
    ("time_column", Texts, "The column of times, or two: date and time of day."),
    ("gap_column", Text, "A column of gaps between arrivals."),
    ("time_unit", Text, "What 1 stands for where times are plain numbers."),
    ("duration_column", Text, "The column of durations."),
    ("end_column", Text, "A column of end times."),
    ("duration_unit", Text, "What 1 stands for in the durations."),
    ("stamped_at_end", Switch, "Whether the times are those of completion."),
    ("date_order", Choice(&["dmy", "mdy", "ymd"]), "The order of a date such as 03/04/24."),
    ("separator", Text, "The separator of cells, if it is not found by itself."),
    ("sheet", Text, "The sheet of a workbook."),
    DECIMAL,
    ("from", Text, "Keep arrivals from this time on."),
    ("to", Text, "Keep arrivals before this time."),
    ("where", Texts, "Conditions such as \"outcome = AGENT\"."),
    ("scale", Quantity, "Multiply the traffic, by compressing time."),
];

const DECIMAL: Key = (
    "decimal",
    Choice(&["point", "comma"]),
    "The decimal mark, where numbers such as 1,234 leave it open.",
);

const FORECAST: &[Key] = &[
    DECIMAL,
    ("path", Text, "The table of intervals, relative to this file."),
    ("time_column", Texts, "The column of intervals."),
    ("volume_column", Text, "The column of volumes."),
    ("duration_column", Text, "The column of mean handling times."),
    ("duration_unit", Text, "What 1 stands for in it."),
    ("date_order", Choice(&["dmy", "mdy", "ymd"]), "The order of a date such as 03/04/24."),
    ("separator", Text, "The separator of cells, if it is not found by itself."),
    ("sheet", Text, "The sheet of a workbook."),
];

pub(crate) const ROOT: &[Key] = &[
    ("schema", Count, "The version of this format: 1."),
    ("title", Text, "A name for the model."),
    ("queue", Table(QUEUE), "The servers and their queue."),
    ("arrivals", Table(LAW), "The law of the gap between arrivals."),
    ("service", Table(LAW), "The law of the service time."),
    ("patience", Table(LAW), "How long a customer waits before leaving."),
    ("log", Table(LOG), "A request log, in place of [arrivals] and [service]."),
    ("forecast", Table(FORECAST), "Volumes and handling times by interval, for `qt size`."),
    (
        "class",
        Tables(CLASS),
        "Classes, from the highest priority down, in place of [arrivals] and [service].",
    ),
    ("station", Tables(STATION), "The stations of a network, in place of [queue]."),
    ("network", Table(NETWORK), "A closed network's users."),
    ("birth_death", Table(BIRTH_DEATH), "A queue given by its own rates, in place of the others."),
    ("solver", Table(SOLVER), "The choice of method."),
    ("simulation", Table(SIMULATION), "The settings of the simulator."),
    ("size", Table(SIZE), "The question for `qt size`."),
    ("output", Table(OUTPUT), "What to compute."),
    (
        "sweep",
        Table(&[]),
        "Keys with lists of values, or {from, to, step}: every combination is answered.",
    ),
];
