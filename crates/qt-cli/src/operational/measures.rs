//! The flags of `qt operational`: one for each quantity that can be measured, declared once.

use clap::{Arg, ArgMatches, Args, Command, FromArgMatches};
use qt_analytic::operational::Quantity;

/// A quantity's flag.
struct Measure {
    quantity: Quantity,
    name: &'static str,
    /// Another name, which the help shows.
    synonym: Option<&'static str>,
    /// A name that is taken, but not shown.
    alias: Option<&'static str>,
    value_name: &'static str,
    help: &'static str,
}

const MEASURES: &[Measure] = &[
    Measure::new(Quantity::Time, "time", "TIME")
        .help("T: how long the system was observed")
        .synonym("observed-time"),
    Measure::new(Quantity::Arrivals, "arrivals", "N").help("A: the arrivals in that time"),
    Measure::new(Quantity::Completions, "completions", "N").help("C: the completions in that time"),
    Measure::new(Quantity::BusyTime, "busy-time", "TIME")
        .help("B: how long the device was busy")
        .synonym("busy"),
    Measure::new(Quantity::ArrivalRate, "arrival-rate", "RATE")
        .help("λ: arrivals per unit of time"),
    Measure::new(Quantity::Throughput, "throughput", "RATE")
        .help("X: requests completed per unit of time"),
    Measure::new(Quantity::DeviceThroughput, "device-throughput", "RATE")
        .help("Xk: visits that the device completes per unit of time"),
    Measure::new(Quantity::ServiceTime, "service-time", "TIME")
        .help("S: the service of one visit")
        .synonym("service-mean")
        .alias("service"),
    Measure::new(Quantity::Visits, "visits", "X")
        .help("V: the visits of one request to the device [default: 1]"),
    Measure::new(Quantity::Demand, "demand", "TIME").help("D: the service of one request"),
    Measure::new(Quantity::Servers, "servers", "N").help("c: the device's servers [default: 1]"),
    Measure::new(Quantity::Utilization, "utilization", "SHARE")
        .help("U: the share of its servers that are busy"),
    Measure::new(Quantity::InSystem, "in-system", "X")
        .help("N: the mean number present; with --think and no --users, all the users"),
    Measure::new(Quantity::Response, "response", "TIME")
        .help("R: the mean response time")
        .alias("response-time"),
    Measure::new(Quantity::Think, "think", "TIME")
        .help("Z: the mean think time")
        .alias("think-time"),
    Measure::new(Quantity::Users, "users", "N")
        .help("M: the users, thinking or waiting")
        .synonym("population"),
];

/// A quantity on the command line, as it was typed.
pub struct Typed {
    pub quantity: Quantity,
    pub text: String,
}

/// The quantities that were given, in the order of the help.
pub struct Measures {
    pub typed: Vec<Typed>,
}

impl Measure {
    const fn new(quantity: Quantity, name: &'static str, value_name: &'static str) -> Self {
        Self { quantity, name, synonym: None, alias: None, value_name, help: "" }
    }

    const fn help(self, help: &'static str) -> Self {
        Self { help, ..self }
    }

    const fn synonym(self, name: &'static str) -> Self {
        Self { synonym: Some(name), ..self }
    }

    const fn alias(self, name: &'static str) -> Self {
        Self { alias: Some(name), ..self }
    }

    fn arg(&self) -> Arg {
        let arg = Arg::new(self.name).long(self.name).value_name(self.value_name).help(self.help);
        arg.visible_aliases(self.synonym).aliases(self.alias)
    }
}

impl Args for Measures {
    fn augment_args(command: Command) -> Command {
        command.args(MEASURES.iter().map(Measure::arg))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Measures {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = |measure: &Measure| {
            let text = matches.get_one::<String>(measure.name)?.clone();
            Some(Typed { quantity: measure.quantity, text })
        };
        Ok(Self { typed: MEASURES.iter().filter_map(given).collect() })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}
