//! The flags that describe one law. Most stand for the keys of a table `[law]`.

use clap::Args;

use crate::args::Takes::{List, Value};
use crate::args::{Flag, FlagTable, Flags, Group};

#[derive(Args)]
#[command(next_help_heading = "Law")]
pub struct LawArgs {
    /// Any law of the model file, poisson or poisson-process. Without it, the moments choose one
    #[arg(value_name = "LAW")]
    name: Option<String>,
    /// The same, as a flag
    #[arg(long, value_name = "LAW", conflicts_with = "name")]
    law: Option<String>,
    #[command(flatten)]
    pub flags: Flags<LawFlags>,
    /// For poisson: the time in which arrivals are counted
    #[arg(long, value_name = "TIME", requires = "rate")]
    pub time: Option<String>,
    /// Any other key of a law, such as 'generator=[[-2,1],[0,-3]]'
    #[arg(long = "set", value_name = "KEY=VALUE")]
    pub settings: Vec<String>,
}

impl LawArgs {
    pub fn name(&self) -> Option<String> {
        self.name.as_ref().or(self.law.as_ref()).map(|name| name.to_lowercase())
    }
}

pub struct LawFlags;

impl FlagTable for LawFlags {
    const GROUPS: &[Group] = &[Group { heading: "Law", flags: LAW }];
}

const LAW: &[Flag] = &[
    Flag::new("mean", "law.mean", Value("TIME")).help("The mean"),
    Flag::new("rate", "law.rate", Value("RATE"))
        .help("One over the mean; for poisson, the rate of arrivals"),
    Flag::new("cv", "law.cv", Value("X")).help("The standard deviation over the mean"),
    Flag::new("skewness", "law.skewness", Value("X")).help("The third standardised moment"),
    Flag::new("phases", "law.phases", Value("N"))
        .help("The phases of an Erlang law, or of a three-moment fit"),
    Flag::new("min", "law.min", Value("TIME")).help("The least value of a uniform law"),
    Flag::new("max", "law.max", Value("TIME")).help("Its greatest"),
    Flag::new("values", "law.values", List).help("The values of a discrete law, between commas"),
    Flag::new("rates", "law.rates", List).help("The rates of a hyperexponential or Coxian law"),
    Flag::new("probabilities", "law.probabilities", List).help("The chance of each value or rate"),
];
