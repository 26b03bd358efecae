//! Every metric, declared once: its name, its meaning, and how it moves as the queue fills.

use qt_des::Statistic::{self, *};
use qt_des::fleet::FleetStatistic::*;

use self::Dimension::{Number, Rate, Share, Time};
use self::Form::{AtLevel, AtTime, Percentile, Plain, Usual};
use self::Trend::{Busyness, Congestion, Flow, Loss, Promptness};

/// What kind of quantity a metric is.
///
/// ```
/// use qt_model::{Dimension, Metric};
///
/// assert_eq!("wait_p99".parse::<Metric>()?.dimension(), Dimension::Time);
/// assert_eq!("p_wait".parse::<Metric>()?.dimension(), Dimension::Share);
/// # Ok::<(), qt_model::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dimension {
    /// A number of customers, or a ratio.
    Number,
    /// A length of time.
    Time,
    /// So many per unit of time.
    Rate,
    /// A share, from 0 to 1.
    Share,
}

/// How a metric's name goes on, and the statistic that it then stands for.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Form {
    /// The name is all, and every answer has it.
    Usual(Statistic),
    /// The name is all.
    Plain(Statistic),
    /// As in `wait_p99`.
    Percentile(fn(f64) -> Statistic),
    /// As in `service_level(20s)`.
    AtTime(fn(f64) -> Statistic),
    /// As in `p(3)`.
    AtLevel(fn(usize) -> Statistic),
}

/// How a metric moves as the queue fills, which tells a sizing where to look.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Trend {
    /// It grows with the crowd inside, so turning customers away flatters it.
    Congestion,
    /// A share of all arrivals who are served promptly.
    Promptness,
    /// The share who are turned away.
    Loss,
    /// The work that gets through, or the replicas that it goes through.
    Flow,
    /// The share of the servers that this work takes.
    Busyness,
}

#[derive(Debug)]
pub(crate) struct Definition {
    pub name: &'static str,
    pub form: Form,
    pub dimension: Dimension,
    pub trend: Trend,
    /// `{}` stands for the percentile, the time or the level.
    pub meaning: &'static str,
}

/// Where two names stand for one statistic, the first is the standard one.
#[rustfmt::skip]
pub(crate) const METRICS: &[Definition] = &[
    row("in_system",     Usual(InSystem),              Number, Congestion, "mean number present"),
    row("in_queue",      Usual(InQueue),               Number, Congestion, "mean number waiting"),
    row("wait",          Usual(Wait),                  Time,   Congestion, "mean wait"),
    row("response",      Usual(Response),              Time,   Congestion, "mean time from arrival to leaving"),
    row("throughput",    Usual(Throughput),            Rate,   Flow,       "completions per unit of time"),
    row("utilization",   Usual(Utilization),           Share,  Busyness,   "share of servers busy"),
    row("p_no_wait",     Usual(NoWait),                Share,  Promptness, "arrivals who start at once"),
    row("p_wait",        Usual(Waits),                 Share,  Congestion, "arrivals who wait"),
    row("p_block",       Usual(Block),                 Share,  Loss,       "arrivals turned away"),
    row("p_abandon",     Usual(Abandon),               Share,  Congestion, "arrivals who give up"),
    row("in_system_sd",  Plain(InSystemSd),            Number, Congestion, "standard deviation of the number present"),
    row("response_sd",   Plain(ResponseSd),            Time,   Congestion, "standard deviation of the response time"),
    row("slowdown",      Plain(Slowdown),              Number, Congestion, "mean response over mean service"),
    row("stretch",       Plain(Stretch),               Number, Congestion, "mean of response over own service"),
    row("asa",           Plain(Wait),                  Time,   Congestion, "mean wait, of answered and abandoned calls alike"),
    row("occupancy",     Plain(Utilization),           Share,  Busyness,   "share of their time that agents are busy"),
    row("wait_p",        Percentile(WaitQuantile),     Time,   Congestion, "{}% wait no longer"),
    row("response_p",    Percentile(ResponseQuantile), Time,   Congestion, "{}% stay no longer"),
    row("p_wait_over",   AtTime(WaitOver),             Share,  Congestion, "admitted customers who wait over {}"),
    row("service_level", AtTime(ServiceLevel),         Share,  Promptness, "arrivals who start within {}"),
    row("p_at_least",    AtLevel(AtLeast),             Share,  Congestion, "time with {} or more present"),
    row("p",             AtLevel(Exactly),             Share,  Congestion, "time with {} present"),

    row("replicas",      Plain(Fleet(Replicas)),       Number, Flow,       "mean replicas, starting and draining ones included"),
    row("replicas_max",  Plain(Fleet(MostReplicas)),   Number, Flow,       "most replicas at once"),
    row("replica_hours", Plain(Fleet(ReplicaHours)),   Number, Flow,       "replicas times hours"),
    row("p_cold",        Plain(Fleet(Cold)),           Share,  Congestion, "requests that wait for a replica to start"),
    row("p_fail",        Plain(Fleet(Fail)),           Share,  Congestion, "requests with no answer in time"),
    row("goodput",       Plain(Fleet(Goodput)),        Rate,   Flow,       "answers in time per unit of time"),
    row("attempts",      Plain(Fleet(Attempts)),       Number, Congestion, "mean attempts of a request"),
    row("ttft",          Plain(Fleet(Ttft)),           Time,   Congestion, "mean time to the first token"),
    row("tpot",          Plain(Fleet(Tpot)),           Time,   Congestion, "mean time for each later token"),
    row("ttft_p",        Percentile(ttft_quantile),    Time,   Congestion, "{}% have their first token by then"),
    row("tpot_p",        Percentile(tpot_quantile),    Time,   Congestion, "{}% take no longer for each later token"),
];

fn ttft_quantile(share: f64) -> Statistic {
    Fleet(TtftQuantile(share))
}

fn tpot_quantile(share: f64) -> Statistic {
    Fleet(TpotQuantile(share))
}

const fn row(
    name: &'static str,
    form: Form,
    dimension: Dimension,
    trend: Trend,
    meaning: &'static str,
) -> Definition {
    Definition { name, form, dimension, trend, meaning }
}

impl Definition {
    /// The name with this percentile, time or level in it.
    pub fn name_with(&self, argument: &str) -> String {
        let name = self.name;
        match self.form {
            Usual(_) | Plain(_) => name.to_owned(),
            Percentile(_) => format!("{name}{argument}"),
            AtTime(_) | AtLevel(_) => format!("{name}({argument})"),
        }
    }

    pub fn meaning_with(&self, argument: &str) -> String {
        self.meaning.replace("{}", argument)
    }

    /// What stands for its argument in a list of the metrics.
    pub fn placeholder(&self) -> &'static str {
        match self.form {
            Usual(_) | Plain(_) => "",
            Percentile(_) => "99",
            AtTime(_) => "t",
            AtLevel(_) => "n",
        }
    }
}
