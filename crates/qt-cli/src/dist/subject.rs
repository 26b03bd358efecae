//! The law that `qt dist` is asked about: of a time, or of a count.

use clap::Args;
use qt_dist::{Law, PhaseType, Poisson};
use qt_model::{Spec, parse_number, parse_rate, parse_time};
use rand::RngExt;
use rand_pcg::Pcg64Dxsm;

use crate::failure::Failure;

#[derive(Args)]
#[command(next_help_heading = "Law")]
pub struct LawArgs {
    /// Any law of the model file, poisson or poisson-process. Without it, the moments choose one
    #[arg(value_name = "LAW")]
    name: Option<String>,
    /// The same, as a flag
    #[arg(long, value_name = "LAW", conflicts_with = "name")]
    law: Option<String>,
    /// The mean
    #[arg(long, value_name = "TIME")]
    mean: Option<String>,
    /// One over the mean; for poisson, the rate of arrivals
    #[arg(long, value_name = "RATE")]
    rate: Option<String>,
    /// For poisson: the time in which arrivals are counted
    #[arg(long, value_name = "TIME", requires = "rate")]
    time: Option<String>,
    /// The standard deviation over the mean
    #[arg(long, value_name = "X")]
    cv: Option<String>,
    /// The third standardised moment
    #[arg(long, value_name = "X")]
    skewness: Option<String>,
    /// The phases of an Erlang law, or of a three-moment fit
    #[arg(long, value_name = "N")]
    phases: Option<String>,
    /// The least value of a uniform law
    #[arg(long, value_name = "TIME")]
    min: Option<String>,
    /// Its greatest
    #[arg(long, value_name = "TIME")]
    max: Option<String>,
    /// The values of a discrete law, between commas
    #[arg(long, value_delimiter = ',', value_name = "LIST")]
    values: Vec<String>,
    /// The rates of a hyperexponential or Coxian law
    #[arg(long, value_delimiter = ',', value_name = "LIST")]
    rates: Vec<String>,
    /// The chance of each value or rate
    #[arg(long, value_delimiter = ',', value_name = "LIST")]
    probabilities: Vec<String>,
    /// Any other key of a law, such as 'generator=[[-2,1],[0,-3]]'
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
}

enum Kind {
    Time(Law),
    Count(Poisson, f64),
}

pub struct Subject {
    kind: Kind,
    pub name: String,
    pub timed: bool,
    /// Its samples are the gaps of a Poisson process.
    pub is_process: bool,
    pub assumed: Option<String>,
}

impl LawArgs {
    pub fn subject(&self) -> Result<Subject, Failure> {
        let name = self.name.as_ref().or(self.law.as_ref()).map(|name| name.to_lowercase());
        let singles = [
            ("mean", &self.mean),
            ("rate", &self.rate),
            ("cv", &self.cv),
            ("skewness", &self.skewness),
            ("phases", &self.phases),
            ("min", &self.min),
            ("max", &self.max),
        ];
        let lists = [
            ("values", &self.values),
            ("rates", &self.rates),
            ("probabilities", &self.probabilities),
        ];
        let all = singles
            .into_iter()
            .map(|(key, value)| (key, value.as_slice()))
            .chain(lists.map(|(key, values)| (key, values.as_slice())));
        let given: Vec<_> = all.filter(|flag| !flag.1.is_empty()).collect();
        if name.as_deref() == Some("poisson") {
            return self.count(given.len() + self.set.len());
        }
        if self.time.is_some() {
            return Err(Failure::input("--time is for poisson"));
        }
        let (mut spec, is_process) = (Spec::default(), name.as_deref() == Some("poisson-process"));
        if let Some(name) = &name {
            spec.set_from(
                "law.law",
                "the law",
                &[if is_process { "exponential" } else { name }],
                true,
            )?;
        }
        for (key, values) in given {
            spec.set_from(
                &format!("law.{key}"),
                &format!("--{key}"),
                &values.iter().map(String::as_str).collect::<Vec<_>>(),
                false,
            )?;
        }
        for setting in &self.set {
            let (key, value) = setting.split_once('=').ok_or_else(|| {
                Failure::input(format!("--set {setting:?} needs the form key=value"))
            })?;
            spec.set_from(
                &format!("law.{}", key.trim()),
                &format!("--set {key}"),
                &[value.trim()],
                false,
            )?;
        }
        let table = spec.law("law").map_err(Failure::from).map_err(|failure| Failure {
            message: failure.message.replace("the law: law.law is", "the law is"),
            ..failure
        })?;
        let name =
            if is_process { "gaps of a Poisson process" } else { table.law.name() }.to_owned();
        Ok(Subject {
            kind: Kind::Time(table.law),
            name,
            timed: table.timed,
            is_process,
            assumed: table.assumed,
        })
    }

    fn count(&self, flags: usize) -> Result<Subject, Failure> {
        let mean = match (&self.mean, &self.rate, &self.time) {
            _ if flags != 1 => None,
            (Some(mean), ..) => parse_number(mean),
            (_, Some(rate), time) => parse_rate(rate)
                .zip(time.as_deref().map_or(Some((1.0, false)), parse_time))
                .filter(|(a, b)| a.1 == b.1 && b.0 > 0.0)
                .map(|(a, b)| a.0 * b.0),
            _ => None,
        };
        let mean = mean.ok_or_else(|| Failure::input("poisson needs just --mean N; or --rate and --time, both with units or both without"))?;
        Ok(Subject {
            kind: Kind::Count(Poisson::new(mean).map_err(Failure::input)?, mean),
            name: "poisson".into(),
            timed: false,
            is_process: false,
            assumed: None,
        })
    }
}

impl Subject {
    /// A value of the variable, as typed after `flag`.
    pub fn value(&self, flag: &str, text: &str) -> Result<f64, Failure> {
        match parse_time(text) {
            _ if ["inf", "∞"].contains(&text) => Ok(f64::INFINITY),
            Some((value, has_unit)) if has_unit == self.timed || value == 0.0 => Ok(value),
            _ => Err(Failure::input(format!(
                "{flag} {text} must be {}",
                if self.timed {
                    "a time with a unit, as the law has"
                } else {
                    "a plain number, as the law has no unit"
                }
            ))),
        }
    }

    /// The mean, the variance and the skewness.
    pub fn moments(&self) -> [f64; 3] {
        match &self.kind {
            Kind::Time(law) => [law.mean(), law.variance(), law.skewness()],
            Kind::Count(_, mean) => [*mean, *mean, mean.powf(-0.5)],
        }
    }

    pub fn between(&self, low: f64, high: f64) -> f64 {
        match &self.kind {
            Kind::Time(law) => law.between(low, high),
            Kind::Count(count, _) => count.between(low, high),
        }
    }

    pub fn quantile(&self, p: f64) -> Result<f64, Failure> {
        match &self.kind {
            Kind::Time(law) => law.quantile(p),
            Kind::Count(count, _) => count.quantile(p).map(|count| count as f64),
        }
        .map_err(Failure::input)
    }

    /// Refuses a law whose samples would take too long.
    pub fn check_sampling(&self) -> Result<(), Failure> {
        let Kind::Time(law) = &self.kind else { return Ok(()) };
        law.phase_type().map_or(Ok(()), |law| law.check_sampling()).map_err(Failure::input)
    }

    pub fn sample(&self, rng: &mut Pcg64Dxsm) -> f64 {
        match &self.kind {
            Kind::Time(law) => rng.sample(law),
            Kind::Count(count, _) => rng.sample(count) as f64,
        }
    }

    /// A phase-type law, and how near it is.
    pub fn fit(&self) -> Result<(PhaseType, String), Failure> {
        let Kind::Time(law) = &self.kind else {
            return Err(Failure::input("--fit is for a law of times, not of counts"));
        };
        if let Some(own) = law.phase_type() {
            return Ok((own, "the law is phase-type, so the fit is exact".into()));
        }
        if law.cv() > 0.3 {
            let mixture = qt_dist::fit::hyper_erlang_like(law, 12).map_err(Failure::input)?;
            let note = format!(
                "the fit is an approximation, by EM; it keeps the mean, and has cv {}",
                qt_model::rounded(mixture.cv(), 4)
            );
            return mixture
                .phase_type()
                .map(|own| (own, note))
                .ok_or_else(|| Failure::input("the law has no phase-type fit"));
        }
        let stand_in = qt_dist::fit::stand_in(law, 30).map_err(Failure::input)?;
        let matched = ["the mean only", "the mean and the cv", "the mean, the cv and the skewness"]
            [usize::from(stand_in.moments) - 1];
        Ok((stand_in.law, format!("the fit is an approximation that matches {matched}")))
    }
}
