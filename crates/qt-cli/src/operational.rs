//! `qt operational`.

use clap::Args;
use qt_analytic::operational::{Quantity, Step, derive};
use qt_model::{parse_number, parse_rate, parse_time, rate_text, rounded, time_text};
use serde_json::{Map, Value, json};

use crate::args::{Format, OutputArgs};
use crate::failure::Failure;
use crate::output::Destination;
use crate::render;

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct OperationalArgs {
    /// T: how long the system was observed
    #[arg(long, visible_alias = "observed-time", value_name = "TIME")]
    time: Option<String>,
    /// A: the arrivals in that time
    #[arg(long, value_name = "N")]
    arrivals: Option<String>,
    /// C: the completions in that time
    #[arg(long, value_name = "N")]
    completions: Option<String>,
    /// B: how long the device was busy
    #[arg(long, visible_alias = "busy", value_name = "TIME")]
    busy_time: Option<String>,
    /// λ: arrivals per unit of time
    #[arg(long, value_name = "RATE")]
    arrival_rate: Option<String>,
    /// X: requests completed per unit of time
    #[arg(long, value_name = "RATE")]
    throughput: Option<String>,
    /// Xk: visits that the device completes per unit of time
    #[arg(long, value_name = "RATE")]
    device_throughput: Option<String>,
    /// S: the service of one visit
    #[arg(long, visible_alias = "service-mean", alias = "service", value_name = "TIME")]
    service_time: Option<String>,
    /// V: the visits of one request to the device [default: 1]
    #[arg(long, value_name = "X")]
    visits: Option<String>,
    /// D: the service of one request
    #[arg(long, value_name = "TIME")]
    demand: Option<String>,
    /// c: the device's servers [default: 1]
    #[arg(long, value_name = "N")]
    servers: Option<String>,
    /// U: the share of its servers that are busy
    #[arg(long, value_name = "SHARE")]
    utilization: Option<String>,
    /// N: the mean number present; with --think and no --users, all the users
    #[arg(long, value_name = "X")]
    in_system: Option<String>,
    /// R: the mean response time
    #[arg(long, alias = "response-time", value_name = "TIME")]
    response: Option<String>,
    /// Z: the mean think time
    #[arg(long, alias = "think-time", value_name = "TIME")]
    think: Option<String>,
    /// M: the users, thinking or waiting
    #[arg(long, visible_alias = "population", value_name = "N")]
    users: Option<String>,
    #[command(flatten)]
    output: OutputArgs,
}

fn is_time(quantity: Quantity) -> bool {
    use Quantity::*;
    matches!(quantity, Time | BusyTime | ServiceTime | Demand | Response | Think | Cycle)
}

fn is_rate(quantity: Quantity) -> bool {
    use Quantity::*;
    matches!(quantity, ArrivalRate | Throughput | DeviceThroughput | MaxThroughput)
}

impl OperationalArgs {
    /// The quantities, and whether they are in seconds.
    fn given(&self) -> Result<(Vec<(Quantity, f64)>, bool), Failure> {
        use Quantity::*;
        let present = if self.think.is_some() && self.users.is_none() { Users } else { InSystem };
        let flags = [
            (Time, &self.time),
            (Arrivals, &self.arrivals),
            (Completions, &self.completions),
            (BusyTime, &self.busy_time),
            (ArrivalRate, &self.arrival_rate),
            (Throughput, &self.throughput),
            (DeviceThroughput, &self.device_throughput),
            (ServiceTime, &self.service_time),
            (Visits, &self.visits),
            (Demand, &self.demand),
            (Servers, &self.servers),
            (Utilization, &self.utilization),
            (present, &self.in_system),
            (Response, &self.response),
            (Think, &self.think),
            (Users, &self.users),
        ];
        let (mut given, mut units) = (Vec::new(), Vec::new());
        for (quantity, text) in
            flags.into_iter().filter_map(|(quantity, text)| Some((quantity, text.as_deref()?)))
        {
            let (amount, expected) = match (is_time(quantity), is_rate(quantity)) {
                (true, _) => (parse_time(text), "a time, such as 0.2 or 200ms"),
                (_, true) => (parse_rate(text), "a rate, such as 3 or 50/s"),
                _ => (parse_number(text).map(|number| (number, false)), "a number"),
            };
            let flag = format!("--{} {text}", quantity.name().replace('_', "-"));
            let (value, has_unit) =
                amount.ok_or_else(|| Failure::input(format!("{flag} must be {expected}")))?;
            units.extend(
                ((is_time(quantity) || is_rate(quantity)) && value != 0.0)
                    .then_some((has_unit, flag)),
            );
            given.push((quantity, value));
        }
        let first = |timed: bool| units.iter().find(|unit| unit.0 == timed).map(|unit| &unit.1);
        match (first(true), first(false)) {
            (Some(with), Some(without)) => Err(Failure::input(format!(
                "{with} has a unit but {without} has none; give every time and rate a unit, or give none"
            ))),
            (with, _) => Ok((given, with.is_some())),
        }
    }
}

pub fn run(args: &OperationalArgs) -> Result<(), Failure> {
    let (given, timed) = args.given()?;
    let derivation = derive(&given).map_err(Failure::input)?;
    if !derivation.contradictions.is_empty() {
        return Err(Failure::input(format!(
            "the measurements contradict the laws of queues:\n{}",
            derivation.contradictions.join("\n")
        )));
    }
    if derivation.steps.is_empty() {
        return Err(Failure::input(
            "nothing follows from that; give two quantities that a law links, such as --throughput 50/s --service-time 5ms",
        ));
    }
    let text = |quantity: Quantity, value: f64| match (is_time(quantity), is_rate(quantity)) {
        (true, _) => time_text(value, timed),
        (_, true) => rate_text(value, timed),
        _ if quantity == Quantity::Utilization => format!("{}%", rounded(100.0 * value, 4)),
        _ => rounded(value, 6),
    };
    let measured = given
        .iter()
        .map(|&(quantity, value)| (quantity, value, quantity.symbol().to_owned(), "given"));
    let rows: Vec<_> = measured
        .chain(derivation.steps.iter().map(|Step { quantity, value, law, formula, .. }| {
            (*quantity, *value, formula.clone(), *law)
        }))
        .collect();
    let entry = |(quantity, value, formula, law): &(Quantity, f64, String, &str)| json!({ "quantity": quantity.name(), "value": value, "formula": formula, "law": law });
    let values: Map<String, Value> =
        rows.iter().map(|row| (row.0.name().to_owned(), json!(row.1))).collect();
    let mut whole = json!({ "schema": 1, "quantities": values, "steps": rows[given.len()..].iter().map(entry).collect::<Value>(), "warnings": [] });
    if timed {
        whole["time_unit"] = json!("s");
    }
    Destination::new(args.output.output.as_deref(), &mut Vec::new())?.write(&match args
        .output
        .format
    {
        Format::Table => render::grid(
            rows.iter().map(|row| {
                vec![row.0.name().into(), text(row.0, row.1), row.2.clone(), row.3.into()]
            }),
            "lrl",
        ),
        Format::Json => render::json(&whole),
        Format::Csv => {
            let unit = |mut row: Value| {
                row["time_unit"] = whole["time_unit"].clone();
                render::records(&row)
            };
            render::csv(&rows.iter().map(entry).flat_map(unit).collect::<Vec<_>>())
        }
    })
}
