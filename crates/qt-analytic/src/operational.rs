//! The operational laws (Denning and Buzen, 1978), which hold for any measured system.
//!
//! Completions, throughput, number present and response are of whole requests. A request visits the
//! device `Visits` times: once, unless the visits or the demand are given.

use qt_dist::numeric::brief;

use crate::error::{self, Error};
use Quantity::*;

/// Something that can be measured or derived.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantity {
    /// `T`: how long the system was observed.
    Time,
    /// `A`: the arrivals in that time.
    Arrivals,
    /// `C`: the completions in that time.
    Completions,
    /// `B`: how long the device was busy, summed over its servers.
    BusyTime,
    /// `λ`.
    ArrivalRate,
    /// `X`: requests completed per unit of time.
    Throughput,
    /// `X_k`: visits completed per unit of time.
    DeviceThroughput,
    /// `S`: the service of one visit.
    ServiceTime,
    /// `V`: the visits of one request.
    Visits,
    /// `D`: the service of one request.
    Demand,
    /// `c`: the device's servers; 1 unless given.
    Servers,
    /// `U`: the share of its servers that are busy.
    Utilization,
    /// `N`: the mean number of requests present.
    InSystem,
    /// `R`: the mean response time.
    Response,
    /// `Z`: the mean time that a user thinks between requests.
    Think,
    /// `M`: the users, thinking or waiting.
    Users,
    /// `R + Z`.
    Cycle,
    /// The throughput that would saturate the device.
    MaxThroughput,
}

/// One use of a law.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Step {
    /// What was derived.
    pub quantity: Quantity,
    /// Its value.
    pub value: f64,
    /// The name of the law.
    pub law: &'static str,
    /// The law, solved for the quantity.
    pub formula: String,
}

/// All that follows from some measurements.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Derivation {
    /// The steps, in order.
    pub steps: Vec<Step>,
    /// Each way in which the measurements cannot all be right, in a sentence.
    pub contradictions: Vec<String>,
}

/// Measurements are rounded, so two that agree to this share do not contradict each other.
const SLACK: f64 = 0.005;

/// A name, and two products of quantities that are equal.
type Law = (&'static str, &'static [Quantity], &'static [Quantity]);

const LAWS: [Law; 11] = [
    ("the definition of the arrival rate", &[Arrivals], &[ArrivalRate, Time]),
    ("the definition of throughput", &[Completions], &[Throughput, Time]),
    ("the definition of utilization", &[BusyTime], &[Utilization, Time, Servers]),
    ("the definition of service time", &[BusyTime], &[ServiceTime, Completions, Visits]),
    ("the forced flow law", &[DeviceThroughput], &[Visits, Throughput]),
    ("the definition of demand", &[Demand], &[Visits, ServiceTime]),
    ("the utilization law", &[Utilization, Servers], &[DeviceThroughput, ServiceTime]),
    ("the service demand law", &[Utilization, Servers], &[Throughput, Demand]),
    ("Little's law", &[InSystem], &[Throughput, Response]),
    ("the interactive response time law", &[Users], &[Throughput, Cycle]),
    ("the bottleneck law", &[Servers], &[MaxThroughput, Demand]),
];

struct Known {
    values: [Option<f64>; MaxThroughput as usize + 1],
    /// Quantities that are 1 because they were not given. Formulas leave them out.
    silent: Vec<Quantity>,
    derivation: Derivation,
}

/// Derives all that follows from the `given` quantities. Where nothing else gives the throughput or
/// the arrival rate, flow is taken to balance, and the step says so.
pub fn derive(given: &[(Quantity, f64)]) -> Result<Derivation, Error> {
    let mut known =
        Known { values: Default::default(), silent: Vec::new(), derivation: Derivation::default() };
    for &(quantity, value) in given {
        let may_vanish =
            matches!(quantity, Think | BusyTime | Utilization | InSystem | Arrivals | Completions);
        known.values[quantity as usize] = Some(if may_vanish {
            error::non_negative(quantity.name(), value)?
        } else {
            error::positive(quantity.name(), value)?
        });
    }
    let one_visit =
        [Visits, Demand, DeviceThroughput].iter().all(|&quantity| known.get(quantity).is_none());
    known.silent = [(Servers, known.get(Servers).is_none()), (Visits, one_visit)]
        .iter()
        .filter(|entry| entry.1)
        .map(|entry| entry.0)
        .collect();
    known.silent.iter().for_each(|&quantity| known.values[quantity as usize] = Some(1.0));
    while LAWS.iter().any(|law| known.apply(law)) || known.add_up() || known.balance() {}
    known.check();
    known
        .derivation
        .steps
        .retain(|step| !(one_visit && matches!(step.quantity, Demand | DeviceThroughput)));
    Ok(known.derivation)
}

impl Quantity {
    /// Its name, as a word.
    pub fn name(self) -> &'static str {
        self.names().0
    }

    /// Its usual symbol.
    pub fn symbol(self) -> &'static str {
        self.names().1
    }

    fn names(self) -> (&'static str, &'static str) {
        match self {
            Time => ("time", "T"),
            Arrivals => ("arrivals", "A"),
            Completions => ("completions", "C"),
            BusyTime => ("busy_time", "B"),
            ArrivalRate => ("arrival_rate", "λ"),
            Throughput => ("throughput", "X"),
            DeviceThroughput => ("device_throughput", "Xk"),
            ServiceTime => ("service_time", "S"),
            Visits => ("visits", "V"),
            Demand => ("demand", "D"),
            Servers => ("servers", "c"),
            Utilization => ("utilization", "U"),
            InSystem => ("in_system", "N"),
            Response => ("response", "R"),
            Think => ("think", "Z"),
            Users => ("users", "M"),
            Cycle => ("cycle", "(R+Z)"),
            MaxThroughput => ("max_throughput", "Xmax"),
        }
    }
}

impl Known {
    fn get(&self, quantity: Quantity) -> Option<f64> {
        self.values[quantity as usize]
    }

    fn set(&mut self, quantity: Quantity, value: f64, law: &'static str, formula: &str) -> bool {
        if value.is_finite() {
            self.values[quantity as usize] = Some(value);
            self.derivation.steps.push(Step {
                quantity,
                value,
                law,
                formula: format!("{} = {formula}", quantity.symbol()),
            });
        }
        value.is_finite()
    }

    /// The product of the quantities but `without`, if all are known, and as a formula.
    fn product(&self, side: &[Quantity], without: Option<Quantity>) -> Option<(f64, String)> {
        let others = side.iter().filter(|&&quantity| Some(quantity) != without);
        let symbol = |&quantity: &Quantity| match quantity {
            Demand if self.silent.contains(&Visits) => ServiceTime.symbol(),
            DeviceThroughput if self.silent.contains(&Visits) => Throughput.symbol(),
            _ => quantity.symbol(),
        };
        let symbols: Vec<&str> =
            others.clone().filter(|quantity| !self.silent.contains(quantity)).map(symbol).collect();
        Some((
            others.map(|&quantity| self.get(quantity)).product::<Option<f64>>()?,
            if symbols.is_empty() { "1".into() } else { symbols.join("·") },
        ))
    }

    fn apply(&mut self, &(law, left, right): &Law) -> bool {
        for (own, other) in [(left, right), (right, left)] {
            if let Some(&unknown) = own.iter().find(|&&quantity| self.get(quantity).is_none())
                && let (Some((above, top)), Some((below, bottom))) =
                    (self.product(other, None), self.product(own, Some(unknown)))
            {
                let bottom = if bottom == "1" {
                    String::new()
                } else if bottom.contains('·') {
                    format!("/({bottom})")
                } else {
                    format!("/{bottom}")
                };
                return self.set(unknown, above / below, law, &(top + &bottom));
            }
        }
        false
    }

    fn add_up(&mut self) -> bool {
        let law = "the interactive response time law";
        match [Cycle, Response, Think].map(|quantity| self.get(quantity)) {
            [None, Some(response), Some(think)] => self.set(Cycle, response + think, law, "R + Z"),
            [Some(cycle), None, Some(think)] => self.set(Response, cycle - think, law, "M/X − Z"),
            [Some(cycle), Some(response), None] => {
                self.set(Think, cycle - response, law, "M/X − R")
            }
            _ => match [Throughput, Users, InSystem, Think].map(|quantity| self.get(quantity)) {
                [None, Some(users), Some(present), Some(think)] => self.set(
                    Throughput,
                    (users - present) / think,
                    "Little's law, for those who think",
                    "(M − N)/Z",
                ),
                _ => false,
            },
        }
    }

    fn balance(&mut self) -> bool {
        match (self.get(ArrivalRate), self.get(Throughput)) {
            (Some(rate), None) => self.set(Throughput, rate, "flow balance, which is assumed", "λ"),
            (None, Some(rate)) if self.get(Arrivals).is_some() => {
                self.set(ArrivalRate, rate, "flow balance, which is assumed", "X")
            }
            _ => false,
        }
    }

    fn check(&mut self) {
        let mut found = Vec::new();
        for &(law, left, right) in &LAWS {
            if let (Some((one, left)), Some((other, right))) =
                (self.product(left, None), self.product(right, None))
                && (one - other).abs() > SLACK * one.abs().max(other.abs())
                && found.is_empty()
            {
                found.push(format!(
                    "by {law} {left} = {right}, but {left} is {} and {right} is {}",
                    brief(one),
                    brief(other)
                ));
            }
        }
        let [cycle, response, think, demand, busy, users, present] =
            [Cycle, Response, Think, Demand, Utilization, Users, InSystem]
                .map(|quantity| self.get(quantity));
        let sum = response.zip(think).map(|(response, think)| response + think);
        let serving = busy.zip(self.get(Servers)).map(|(busy, servers)| busy * servers);
        let limits = [
            (
                busy,
                Some(1.0),
                "the utilization",
                "a device is never busy more than all the time; a share in percent takes its sign, as in 50%",
            ),
            (demand, response, "the service", "that is the whole response time"),
            (think, cycle, "the think time", "that is a user's whole cycle, M/X"),
            (response, cycle, "the response time", "that is a user's whole cycle, M/X"),
            (sum, cycle, "R + Z", "that is M/X"),
            (cycle, sum, "M/X", "that is R + Z"),
            (present, users, "the number present", "that is all the users"),
            (serving, present, "the number in service", "that is the number present"),
        ];
        for (value, most, what, why) in limits {
            if let Some((value, most)) = value.zip(most).filter(|(value, most)| {
                *value
                    > most
                        + 1e-9 * most.abs()
                        + if what.contains(['+', '/']) { SLACK * most } else { 0.0 }
            }) {
                found.push(format!(
                    "{what} is {}, but can be at most {}: {why}",
                    brief(value),
                    brief(most)
                ));
            }
        }
        self.derivation.contradictions = found;
    }
}
