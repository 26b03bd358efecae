//! The table of the flags that describe a model.

use qt_model::Vary;

use super::Takes::{File, Files, Switch, Text, Texts, Value};
use super::{Flag, FlagTable, Group, UsedBy};

/// The flags of the commands that put a question to a model.
pub struct ModelFlags;

impl FlagTable for ModelFlags {
    const GROUPS: &[Group] = &[
        Group { heading: "Queue", flags: QUEUE },
        Group { heading: "Fleet", flags: FLEET },
        Group { heading: "Question", flags: QUESTION },
        Group { heading: "Time", flags: TIME },
        Group { heading: "Log", flags: LOG },
        Group { heading: "Method", flags: METHOD },
    ];
}

/// The flags of `qt fit`.
pub struct LogFlags;

impl FlagTable for LogFlags {
    const GROUPS: &[Group] =
        &[Group { heading: "Queue", flags: &[SERVERS] }, Group { heading: "Log", flags: LOG }];
}

const SERVERS: Flag = Flag::new("servers", "queue.servers", Value("N"))
    .help("The number of servers, or `unlimited`")
    .used_by(UsedBy::ModelUnlessSized(Vary::Servers));

const QUEUE: &[Flag] = &[
    SERVERS,
    Flag::new("capacity", "queue.capacity", Value("N"))
        .help("The most present, those in service included; `2c` follows the servers")
        .used_by(UsedBy::ModelUnlessSized(Vary::Capacity)),
    Flag::new("waiting-room", "queue.waiting_room", Value("N"))
        .help("The most waiting")
        .used_by(UsedBy::ModelUnlessSized(Vary::Capacity)),
    Flag::new("population", "queue.population", Value("N"))
        .help("A finite source; the arrival rate is then that of one idle source"),
    Flag::new("discipline", "queue.discipline", Value("NAME")).help(
        "fcfs, lcfs, lcfs-preemptive, siro, spt, srpt, round-robin, ps, \
         priority, priority-preemptive",
    ),
    Flag::new("quantum", "queue.quantum", Value("TIME")).help("The slice of round robin"),
    Flag::new("arrival-rate", "arrivals.rate", Value("RATE"))
        .help("Such as 3, 230/s, 400rps or 100/30min"),
    Flag::new("calls", "arrivals.rate", Value("RATE")).help("The same, in a call centre's word"),
    Flag::new("load", "arrivals.load", Value("X"))
        .help("The offered load on each server, instead of a rate"),
    Flag::new("arrival-cv", "arrivals.cv", Value("X"))
        .help("The gaps' standard deviation over their mean [default: 1]"),
    Flag::new("batch", "arrivals.batch", Value("N"))
        .help("How many come at each arrival; the rate is then that of batches"),
    Flag::new("service-mean", "service.mean", Value("TIME")).help("Such as 0.5, 200ms or 3min"),
    Flag::new("aht", "service.mean", Value("TIME"))
        .help("The same, also as 4:30; beside units, a plain number from 30 up is seconds"),
    Flag::new("service-rate", "service.rate", Value("RATE"))
        .help("One server's rate, instead of the mean"),
    Flag::new("service-cv", "service.cv", Value("X"))
        .help("The service time's standard deviation over its mean [default: 1]"),
    Flag::new("service-p50", "service.percentiles.p50", Value("TIME")).help(
        "The median service time. Two percentiles, or one and the mean, give a lognormal law",
    ),
    Flag::new("service-p90", "service.percentiles.p90", Value("TIME")).help("Its 90th percentile"),
    Flag::new("service-p95", "service.percentiles.p95", Value("TIME")).help("Its 95th"),
    Flag::new("service-p99", "service.percentiles.p99", Value("TIME"))
        .help("Its 99th; any other is set as in --set service.percentiles.p99.9=2s"),
    Flag::new("service-histogram", "service.histogram", File)
        .help("A latency histogram that gives its law, as saved from Prometheus or Grafana"),
    Flag::new("service-law", "service.law", Text("NAME"))
        .help("Its family, such as lognormal, gamma, weibull or deterministic"),
    Flag::new("patience", "patience.mean", Value("TIME"))
        .help("The mean time that a customer waits before leaving"),
    Flag::new("balk", "patience.balk", Value("SHARE"))
        .help("Of those who would have to wait, the share who leave at once"),
];

const FLEET: &[Flag] = &[
    Flag::new("replicas", "fleet.replicas", Value("N"))
        .help("Replicas in place of servers; with an autoscaler, those at the start")
        .used_by(UsedBy::ModelUnlessSized(Vary::Replicas)),
    Flag::new("slots", "fleet.slots", Value("N"))
        .help("The requests that one replica serves at once [default: 1]"),
    Flag::new("balance", "fleet.balance", Value("NAME"))
        .help("shared, round-robin, random, least-busy or two-choices [default: shared]"),
    Flag::new("startup", "fleet.startup", Value("TIME"))
        .help("How long a new replica takes to be ready"),
    Flag::new("manifest", "autoscaler.manifest", File)
        .help("The autoscaler as deployed: an HPA, a KEDA ScaledObject or a Knative Service"),
];

const QUESTION: &[Flag] = &[
    Flag::new("metric", "output.metrics", Texts("NAME"))
        .help("Compute just this, such as wait_p99 or 'service_level(20s)'; may be repeated"),
    Flag::new("levels", "output.levels", Switch)
        .help("Add the law of the number present, and of what an arrival finds"),
    Flag::new("shape-range", "output.shape_range", Switch)
        .help("Show how the answer moves with the skewness that a mean and a cv leave open"),
    Flag::new("target", "size.targets", Texts("BOUND"))
        .help("For sizing, such as 'p_wait<=5%', or 80/20 for 80% within 20 s; may be repeated")
        .used_by(UsedBy::Sizing),
    Flag::new("vary", "size.vary", Value("WHAT"))
        .help("What sizing finds: servers, replicas, capacity or arrival-rate [default: servers]")
        .used_by(UsedBy::Sizing),
    Flag::new("split", "size.split", Value("WHEN"))
        .help("`qt tune` holds a log out from here on, such as 70% or 5d [default: two thirds, in whole days]")
        .used_by(UsedBy::Tuning),
    Flag::new("window", "size.window", Value("TIME"))
        .help("With a log: find the servers for each interval of this length")
        .used_by(UsedBy::Sizing),
    Flag::new("period", "size.period", Value("WHAT"))
        .help("What --window folds a long log into: day or week [default: day]")
        .used_by(UsedBy::LogSchedule),
    Flag::new("forecast", "forecast.path", File)
        .help("A table of interval, volume and mean handling time, or traffic as saved from Prometheus or Grafana, to staff or to check"),
    Flag::new("values", "forecast.values", Text("WHAT"))
        .help("What its values are: rate (a second), per-minute, counter or counts [default: guessed]"),
    Flag::new("gaps", "forecast.gaps", Text("HOW"))
        .help("What stands in where monitoring has no value: line or zero [default: line]"),
    Flag::new("hold", "size.hold", Value("WHAT"))
        .help("A forecast's targets hold in each interval, or over each day [default: interval]")
        .used_by(UsedBy::ForecastSchedule),
    Flag::new("staff-column", "forecast.staff_column", Text("NAME"))
        .help("The forecast's column of servers, to check a roster with `qt solve`"),
    Flag::new("volume-column", "forecast.volume_column", Text("NAME"))
        .help("The forecast's column of volumes; the log's flags name its others"),
    Flag::new("shrinkage", "size.shrinkage", Value("SHARE"))
        .help("Add the staff to roster, if this share of their time is lost")
        .used_by(UsedBy::ServerSizing),
];

const TIME: &[Flag] = &[
    Flag::new("until", "time.until", Value("TIME"))
        .help("Follow the queue from time 0 to this time, in place of the long run"),
    Flag::new("every", "time.every", Value("TIME")).help("Give a row for each such length of time"),
    Flag::new("at", "time.at", Value("TIME"))
        .help("Give the figures of this instant, and of one who arrives then"),
    Flag::new("start-with", "time.start_with", Value("N"))
        .help("The number present at time 0 [default: 0]"),
    Flag::new("volume-cv", "time.volume_cv", Value("X"))
        .help("How uncertain the whole volume is: its standard deviation over its mean"),
];

const LOG: &[Flag] = &[
    Flag::new("log", "log.path", Files).help(
        "A server's own log or any table, perhaps compressed; - for standard input; \
         may be repeated for rotated files",
    ),
    Flag::new("log-format", "log.format", Text("NAME")).help(
        "If it is not found by itself: table, nginx, apache, haproxy, iis, envoy, alb, caddy, \
         ltsv, jmeter, sacct, swf, jaeger, otlp, github-jobs, parquet or vllm",
    ),
    Flag::new("log-pattern", "log.pattern", Text("REGEX")).help(
        "For any other text: a line's pattern, as in '^(?<time>\\S+) took (?<duration>\\S+)'",
    ),
    Flag::new("time-column", "log.time_column", Texts("NAME"))
        .help("The column of arrival times; twice for a date and a time of day"),
    Flag::new("gap-column", "log.gap_column", Text("NAME"))
        .help("A column of gaps between arrivals, instead"),
    Flag::new("time-unit", "log.time_unit", Text("TIME"))
        .help("What 1 stands for where times are plain numbers, such as 1ms"),
    Flag::new("duration-column", "log.duration_column", Text("NAME"))
        .help("The column of durations"),
    Flag::new("end-column", "log.end_column", Text("NAME")).help("A column of end times, instead"),
    Flag::new("duration-unit", "log.duration_unit", Text("TIME"))
        .help("What 1 stands for in the durations [default: 1s]"),
    Flag::new("stamped-at-end", "log.stamped_at_end", Switch)
        .help("The times are those of completion"),
    Flag::new("exact-times", "log.exact_times", Switch)
        .help("Do not spread coarse stamps inside their tick"),
    Flag::new("served-by", "log.served_by", Value("N"))
        .help("The durations are latencies, measured behind N servers: take the waiting out"),
    Flag::new("wait-column", "log.wait_column", Text("NAME")).help("The column of observed waits"),
    Flag::new("start-column", "log.start_column", Text("NAME"))
        .help("A column of the times at which service began, instead"),
    Flag::new("outcome-column", "log.outcome_column", Text("NAME"))
        .help("The column that says which rows gave up"),
    Flag::new("abandoned", "log.abandoned", Texts("VALUE"))
        .help("Its value in those rows; may be repeated"),
    Flag::new("server-column", "log.server_column", Text("NAME"))
        .help("Who served each row: gives the number on duty, and the pause between two jobs"),
    Flag::new("class-column", "log.class_column", Text("NAME"))
        .help("Give each value of this column its own figures"),
    Flag::new("width-column", "log.width_column", Text("NAME"))
        .help("How many servers each row holds at once"),
    Flag::new("input-column", "log.input_column", Text("NAME"))
        .help("For a language model: the column of the tokens in each prompt"),
    Flag::new("output-column", "log.output_column", Text("NAME"))
        .help("The column of the tokens in each answer"),
    Flag::new("ttft-column", "log.ttft_column", Text("NAME")).help(
        "The column of measured times to the first token; --duration-column names the latencies",
    ),
    Flag::new("date-order", "log.date_order", Text("ORDER"))
        .help("dmy, mdy or ymd, for dates such as 03/04/24"),
    Flag::new("separator", "log.separator", Text("CHAR"))
        .help("The separator of cells, if it is not found by itself"),
    Flag::new("decimal", "log.decimal", Text("MARK"))
        .help("point or comma, where numbers such as 1,234 leave it open"),
    Flag::new("sheet", "log.sheet", Text("NAME")).help("The sheet of a workbook"),
    Flag::new("from", "log.from", Text("TIME")).help("Keep arrivals from this time on"),
    Flag::new("to", "log.to", Text("TIME")).help("Keep arrivals before this time"),
    Flag::new("days", "log.days", Text("DAYS")).help("Keep these weekdays, such as sun-thu"),
    Flag::new("hours", "log.hours", Text("HOURS"))
        .help("Keep these times of day, such as 07:00-24:00"),
    Flag::new("where", "log.where", Texts("TEST"))
        .help("Keep rows where, say, 'outcome = AGENT'; may be repeated"),
    Flag::new("scale", "log.scale", Value("X")).help("Multiply the traffic, by compressing time"),
];

const METHOD: &[Flag] = &[
    Flag::new("method", "solver.method", Value("NAME"))
        .help("auto, closed-form, chain, closure, fixed-point, transient, simulation or replay")
        .used_by(UsedBy::Method),
    Flag::new("order", "solver.order", Value("N"))
        .help("The order of the closure [default: raised until the tolerance is met]")
        .used_by(UsedBy::Closure),
    Flag::new("tolerance", "solver.tolerance", Value("X"))
        .help("The relative error to reach [default: 0.001]")
        .used_by(UsedBy::Closure),
    Flag::new("engine", "simulation.engine", Value("NAME"))
        .help("The simulator's engine: auto, events, recursion or lanes")
        .used_by(UsedBy::Simulator),
    Flag::new("replications", "simulation.replications", Value("N"))
        .help("Independent runs [default: 8]")
        .used_by(UsedBy::Simulator),
    Flag::new("customers", "simulation.customers", Value("N"))
        .help("Customers in each run, after the warm-up [default: 1000000]")
        .used_by(UsedBy::RunLength),
    Flag::new("precision", "simulation.precision", Value("X"))
        .help("Run until the relative half-width is this, instead")
        .used_by(UsedBy::RunLength),
    Flag::new("warmup", "simulation.warmup", Value("N"))
        .help("Customers to discard first [default: detected]")
        .used_by(UsedBy::RunLength),
    Flag::new("seed", "simulation.seed", Value("N"))
        .help("The seed of all random numbers [default: 1]")
        .used_by(UsedBy::Simulator),
];
