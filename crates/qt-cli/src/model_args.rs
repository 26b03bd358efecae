//! The flags that stand for keys of the model file.

use std::path::PathBuf;

use clap::builder::ArgAction;
use clap::{Arg, ArgMatches, Args, Command, FromArgMatches};
use qt_model::Spec;

use crate::failure::Failure;
use Takes::{Switch, Text, Texts, Value};

#[derive(Clone, Copy)]
enum Takes {
    /// A number or a word, by this name in the help.
    Value(&'static str),
    /// Text that is never read as a number.
    Text(&'static str),
    /// The same, any number of times.
    Texts(&'static str),
    Switch,
}

/// The flag, its key, what it takes, and its help.
type Flag = (&'static str, &'static str, Takes, &'static str);

const QUEUE: &[Flag] = &[
    ("servers", "queue.servers", Value("N"), "The number of servers, or `unlimited`"),
    (
        "capacity",
        "queue.capacity",
        Value("N"),
        "The most present, those in service included; `2c` follows the servers",
    ),
    ("waiting-room", "queue.waiting_room", Value("N"), "The most waiting"),
    (
        "population",
        "queue.population",
        Value("N"),
        "A finite source; the arrival rate is then that of one idle source",
    ),
    (
        "discipline",
        "queue.discipline",
        Value("NAME"),
        "fcfs, lcfs, lcfs-preemptive, siro, spt, srpt, round-robin, ps, priority, priority-preemptive",
    ),
    ("quantum", "queue.quantum", Value("TIME"), "The slice of round robin"),
    ("arrival-rate", "arrivals.rate", Value("RATE"), "Such as 3, 230/s or 100/30min"),
    ("load", "arrivals.load", Value("X"), "The offered load on each server, instead of a rate"),
    (
        "arrival-cv",
        "arrivals.cv",
        Value("X"),
        "The gaps' standard deviation over their mean [default: 1]",
    ),
    ("service-mean", "service.mean", Value("TIME"), "Such as 0.5, 200ms or 3min"),
    ("service-rate", "service.rate", Value("RATE"), "One server's rate, instead of the mean"),
    (
        "service-cv",
        "service.cv",
        Value("X"),
        "The service time's standard deviation over its mean [default: 1]",
    ),
    (
        "patience",
        "patience.mean",
        Value("TIME"),
        "The mean time that a customer waits before leaving",
    ),
];

const QUESTION: &[Flag] = &[
    (
        "metric",
        "output.metrics",
        Texts("NAME"),
        "Compute just this, such as wait_p99 or 'service_level(20s)'; may be repeated",
    ),
    (
        "levels",
        "output.levels",
        Switch,
        "Add the law of the number present, and of what an arrival finds",
    ),
    (
        "shape-range",
        "output.shape_range",
        Switch,
        "Show how the answer moves with the skewness that a mean and a cv leave open",
    ),
    ("target", "size.targets", Texts("BOUND"), "For sizing, such as 'p_wait<=5%'; may be repeated"),
    (
        "vary",
        "size.vary",
        Value("WHAT"),
        "What sizing finds: servers, capacity or arrival-rate [default: servers]",
    ),
    (
        "window",
        "size.window",
        Value("TIME"),
        "With a log: find the servers for each interval of this length",
    ),
    (
        "forecast",
        "forecast.path",
        Text("FILE"),
        "Find the servers for each row of a table of interval, volume and mean handling time",
    ),
    (
        "volume-column",
        "forecast.volume_column",
        Text("NAME"),
        "The forecast's column of volumes; the log's flags name its others",
    ),
    (
        "shrinkage",
        "size.shrinkage",
        Value("SHARE"),
        "Add the staff to roster, if this share of their time is lost",
    ),
];

const LOG: &[Flag] = &[
    (
        "log",
        "log.path",
        Text("FILE"),
        "A request log: CSV, JSON Lines or xlsx, perhaps gzipped; - for standard input",
    ),
    (
        "time-column",
        "log.time_column",
        Texts("NAME"),
        "The column of arrival times; twice for a date and a time of day",
    ),
    ("gap-column", "log.gap_column", Text("NAME"), "A column of gaps between arrivals, instead"),
    (
        "time-unit",
        "log.time_unit",
        Text("TIME"),
        "What 1 stands for where times are plain numbers, such as 1ms",
    ),
    ("duration-column", "log.duration_column", Text("NAME"), "The column of durations"),
    ("end-column", "log.end_column", Text("NAME"), "A column of end times, instead"),
    (
        "duration-unit",
        "log.duration_unit",
        Text("TIME"),
        "What 1 stands for in the durations [default: 1s]",
    ),
    ("stamped-at-end", "log.stamped_at_end", Switch, "The times are those of completion"),
    ("date-order", "log.date_order", Text("ORDER"), "dmy, mdy or ymd, for dates such as 03/04/24"),
    (
        "separator",
        "log.separator",
        Text("CHAR"),
        "The separator of cells, if it is not found by itself",
    ),
    (
        "decimal",
        "log.decimal",
        Text("MARK"),
        "point or comma, where numbers such as 1,234 leave it open",
    ),
    ("sheet", "log.sheet", Text("NAME"), "The sheet of a workbook"),
    ("from", "log.from", Text("TIME"), "Keep arrivals from this time on"),
    ("to", "log.to", Text("TIME"), "Keep arrivals before this time"),
    (
        "where",
        "log.where",
        Texts("TEST"),
        "Keep rows where, say, 'outcome = AGENT'; may be repeated",
    ),
    ("scale", "log.scale", Value("X"), "Multiply the traffic, by compressing time"),
];

const METHOD: &[Flag] = &[
    (
        "method",
        "solver.method",
        Value("NAME"),
        "auto, closed-form, chain, closure, fixed-point, simulation or replay",
    ),
    (
        "order",
        "solver.order",
        Value("N"),
        "The order of the closure [default: raised until the tolerance is met]",
    ),
    ("tolerance", "solver.tolerance", Value("X"), "The relative error to reach [default: 0.001]"),
    (
        "engine",
        "simulation.engine",
        Value("NAME"),
        "The simulator's engine: auto, events, recursion or lanes",
    ),
    ("replications", "simulation.replications", Value("N"), "Independent runs [default: 8]"),
    (
        "customers",
        "simulation.customers",
        Value("N"),
        "Customers in each run, after the warm-up [default: 1000000]",
    ),
    (
        "precision",
        "simulation.precision",
        Value("X"),
        "Run until the relative half-width is this, instead",
    ),
    ("warmup", "simulation.warmup", Value("N"), "Customers to discard first [default: detected]"),
    ("seed", "simulation.seed", Value("N"), "The seed of all random numbers [default: 1]"),
];

const GROUPS: [(&str, &[Flag]); 4] =
    [("Queue", QUEUE), ("Question", QUESTION), ("Log", LOG), ("Method", METHOD)];

/// A model from any mix of a file, Kendall notation and flags. With `LOG_ONLY`, just a log.
pub struct ModelArgs<const LOG_ONLY: bool = false> {
    sources: Vec<String>,
    flags: Vec<(Flag, Vec<String>)>,
    settings: Vec<String>,
}

impl<const LOG_ONLY: bool> ModelArgs<LOG_ONLY> {
    fn groups() -> impl Iterator<Item = (&'static str, &'static [Flag])> {
        if LOG_ONLY { vec![("Queue", &QUEUE[..1]), ("Log", LOG)] } else { GROUPS.to_vec() }
            .into_iter()
    }

    /// The value of a flag, if it was given.
    pub fn value(&self, name: &str) -> Option<&str> {
        Some(self.flags.iter().find(|flag| flag.0.0 == name)?.1.last()?)
    }

    /// The model's keys, and the files that they came from.
    pub fn spec(&self) -> Result<(Spec, Vec<PathBuf>), Failure> {
        let (mut spec, mut inputs) = (Spec::default(), Vec::new());
        let is_notation = |source: &&String| {
            !LOG_ONLY && Spec::is_kendall(source) && !std::path::Path::new(source).is_file()
        };
        let (notations, files): (Vec<_>, Vec<_>) = self.sources.iter().partition(is_notation);
        for source in files {
            if !inputs.is_empty() {
                return Err(Failure::input(format!("{source:?} is a second file; give one")));
            }
            if LOG_ONLY && !source.ends_with(".toml") {
                spec.set_from("log.path", "the log", &[source], true)?;
            } else {
                spec = Spec::read(source)?;
            }
            inputs.push(PathBuf::from(source));
        }
        if let [_, second, ..] = notations[..] {
            return Err(Failure::input(format!(
                "{second:?} is a second Kendall notation; give one"
            )));
        }
        notations.iter().try_for_each(|notation| spec.set_kendall(notation))?;
        for ((flag, key, takes, _), values) in &self.flags {
            let values: Vec<&str> = values.iter().map(String::as_str).collect();
            let forecasts = self.flags.iter().any(|flag| flag.0.0 == "forecast") && *flag != "log";
            let key = if forecasts { key.replace("log.", "forecast.") } else { (*key).to_owned() };
            spec.set_from(
                &key,
                &format!("--{flag}"),
                &values,
                matches!(takes, Text(_) | Texts(_)),
            )?;
        }
        for setting in &self.settings {
            let unfit = || {
                Failure::input(format!(
                    "--set {setting:?} needs the form key=value, as in --set queue.servers=8"
                ))
            };
            let (key, value) = setting.split_once('=').ok_or_else(unfit)?;
            let key = key.trim();
            if LOG_ONLY && !key.starts_with("log.") && key != "queue.servers" {
                return Err(Failure::input(format!(
                    "--set {key}: a fit reads only the keys of [log], and queue.servers; add others to the model that it writes"
                )));
            }
            spec.set(key, value.trim())?;
        }
        inputs.extend(spec.data_paths());
        Ok((spec, inputs))
    }
}

impl<const LOG_ONLY: bool> Args for ModelArgs<LOG_ONLY> {
    fn augment_args(mut command: Command) -> Command {
        let (name, help) = if LOG_ONLY {
            ("FILE", "The log, or a TOML file with a [log] table")
        } else {
            ("MODEL", "A TOML file, Kendall notation such as M/M/2/5, or both. Flags win over them")
        };
        command = command.arg(
            Arg::new("model").value_name(name).num_args(0..=2).action(ArgAction::Append).help(help),
        );
        let help = if LOG_ONLY {
            "Set any key of the [log] table, such as log.sheet=May; may be repeated"
        } else {
            "Set any key of the model file, such as queue.discipline=ps; may be repeated"
        };
        command = command.arg(
            Arg::new("set")
                .long("set")
                .value_name("KEY=VALUE")
                .action(ArgAction::Append)
                .help(help),
        );
        for (heading, flags) in Self::groups() {
            for &(flag, _, takes, help) in flags {
                let arg = Arg::new(flag).long(flag).help(help).help_heading(heading);
                command = command.arg(match takes {
                    Value(name) => {
                        arg.value_name(name).allow_hyphen_values(true).overrides_with(flag)
                    }
                    Text(name) => arg.value_name(name).overrides_with(flag),
                    Texts(name) => arg.value_name(name).action(ArgAction::Append),
                    Switch => arg.num_args(0).default_missing_value("true").action(ArgAction::Set),
                });
            }
        }
        command
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<const LOG_ONLY: bool> FromArgMatches for ModelArgs<LOG_ONLY> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let values = |id: &str| {
            matches.get_many::<String>(id).into_iter().flatten().cloned().collect::<Vec<_>>()
        };
        let flags = Self::groups().flat_map(|group| group.1).map(|flag| (*flag, values(flag.0)));
        Ok(Self {
            sources: values("model"),
            flags: flags.filter(|flag| !flag.1.is_empty()).collect(),
            settings: values("set"),
        })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|fresh| *self = fresh)
    }
}
