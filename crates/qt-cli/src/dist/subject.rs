//! The law that `qt dist` is asked about: of a time, or of a count.

use qt_dist::{Law, PhaseType, Poisson, fit};
use qt_model::{Spec, parse_number, parse_rate, parse_time, rounded};
use rand::RngExt;
use rand_pcg::Pcg64Dxsm;

use super::law_args::LawArgs;
use crate::failure::Failure;

/// The phases of a fit by EM, and the least cv that so few can follow.
const MIXTURE_PHASES: usize = 12;
const LEAST_MIXTURE_CV: f64 = 0.3;

/// The most phases of a fit by moments, which a steadier law gets.
const MOMENT_PHASES: usize = 30;

pub struct Subject {
    kind: Kind,
    pub name: String,
    /// Its times are in seconds.
    pub timed: bool,
    /// Its samples are the gaps of a Poisson process.
    pub is_process: bool,
    /// The shape that was chosen, where only moments were given.
    pub assumed: Option<String>,
}

enum Kind {
    Time(Law),
    Count { law: Poisson, mean: f64 },
}

pub struct Moments {
    pub mean: f64,
    pub variance: f64,
    pub skewness: f64,
}

/// A phase-type law that stands for the subject.
pub struct Fitted {
    pub law: PhaseType,
    /// How near it is.
    pub note: String,
}

impl Subject {
    pub fn new(args: &LawArgs) -> Result<Self, Failure> {
        match args.name().as_deref() {
            Some("poisson") => Self::of_counts(args),
            Some("poisson-process") => {
                let gaps = Self::of_times(Some("exponential"), args)?;
                Ok(Self { name: "gaps of a Poisson process".into(), is_process: true, ..gaps })
            }
            name => Self::of_times(name, args),
        }
    }

    fn of_times(name: Option<&str>, args: &LawArgs) -> Result<Self, Failure> {
        if args.time.is_some() {
            return Err(Failure::input("--time is for poisson"));
        }

        let table = law_keys(name, args)?.law("law")?;
        Ok(Self {
            name: table.law.name().to_owned(),
            kind: Kind::Time(table.law),
            timed: table.timed,
            is_process: false,
            assumed: table.assumed,
        })
    }

    fn of_counts(args: &LawArgs) -> Result<Self, Failure> {
        let Some(mean) = mean_count(args) else {
            return Err(Failure::input(
                "poisson needs just --mean N; or --rate and --time, \
                 both with units or both without",
            ));
        };

        Ok(Self {
            kind: Kind::Count { law: Poisson::new(mean).map_err(Failure::input)?, mean },
            name: "poisson".into(),
            timed: false,
            is_process: false,
            assumed: None,
        })
    }

    pub fn is_count(&self) -> bool {
        matches!(self.kind, Kind::Count { .. })
    }

    /// A value of the variable, as typed after `flag`.
    pub fn value(&self, flag: &str, text: &str) -> Result<f64, Failure> {
        if ["inf", "∞"].contains(&text) {
            return Ok(f64::INFINITY);
        }
        if let Some((value, has_unit)) = parse_time(text)
            && (has_unit == self.timed || value == 0.0)
        {
            return Ok(value);
        }

        let expected = if self.timed {
            "a time with a unit, as the law has"
        } else {
            "a plain number, as the law has no unit"
        };
        Err(Failure::input(format!("{flag} {text} must be {expected}")))
    }

    pub fn moments(&self) -> Moments {
        match self.kind {
            Kind::Time(ref law) => {
                Moments { mean: law.mean(), variance: law.variance(), skewness: law.skewness() }
            }
            Kind::Count { mean, .. } => Moments { mean, variance: mean, skewness: mean.powf(-0.5) },
        }
    }

    pub fn between(&self, low: f64, high: f64) -> f64 {
        match &self.kind {
            Kind::Time(law) => law.between(low, high),
            Kind::Count { law, .. } => law.between(low, high),
        }
    }

    pub fn quantile(&self, share: f64) -> Result<f64, Failure> {
        let quantile = match &self.kind {
            Kind::Time(law) => law.quantile(share),
            Kind::Count { law, .. } => law.quantile(share).map(|count| count as f64),
        };
        quantile.map_err(Failure::input)
    }

    /// Refuses a law whose samples would take too long.
    pub fn check_sampling(&self) -> Result<(), Failure> {
        if let Kind::Time(law) = &self.kind
            && let Some(phases) = law.phase_type()
        {
            phases.check_sampling().map_err(Failure::input)?;
        }
        Ok(())
    }

    pub fn sample(&self, rng: &mut Pcg64Dxsm) -> f64 {
        match &self.kind {
            Kind::Time(law) => rng.sample(law),
            Kind::Count { law, .. } => rng.sample(law) as f64,
        }
    }

    pub fn fit(&self) -> Result<Fitted, Failure> {
        let Kind::Time(law) = &self.kind else {
            return Err(Failure::input("--fit is for a law of times, not of counts"));
        };

        if let Some(law) = law.phase_type() {
            Ok(Fitted { law, note: "the law is phase-type, so the fit is exact".into() })
        } else if law.cv() > LEAST_MIXTURE_CV {
            fit_by_em(law)
        } else {
            fit_by_moments(law)
        }
    }
}

/// The flags as the keys of a table `[law]`.
fn law_keys(name: Option<&str>, args: &LawArgs) -> Result<Spec, Failure> {
    let mut spec = Spec::default();
    if let Some(name) = name {
        qt_model::check_family(name)?;
        spec.set_from("law.law", "the law", &[name], true)?;
    }
    for given in &args.flags.given {
        given.set(given.flag.key, &mut spec)?;
    }

    for setting in &args.settings {
        let Some((key, value)) = setting.split_once('=') else {
            return Err(Failure::input(format!("--set {setting:?} needs the form key=value")));
        };
        let origin = format!("--set {key}");
        spec.set_from(&format!("law.{}", key.trim()), &origin, &[value.trim()], false)?;
    }
    Ok(spec)
}

/// The mean of a Poisson law; None unless the flags give just that, or just a rate and a time.
fn mean_count(args: &LawArgs) -> Option<f64> {
    if args.flags.given.len() != 1 || !args.settings.is_empty() {
        return None;
    }
    if let Some(mean) = args.flags.for_key("law.mean") {
        return parse_number(mean.value());
    }

    let (rate, rate_has_unit) = parse_rate(args.flags.for_key("law.rate")?.value())?;
    let (time, time_has_unit) = parse_time(args.time.as_deref().unwrap_or("1"))?;
    (rate_has_unit == time_has_unit && time > 0.0).then_some(rate * time)
}

fn fit_by_em(law: &Law) -> Result<Fitted, Failure> {
    let mixture = fit::hyper_erlang_like(law, MIXTURE_PHASES).map_err(Failure::input)?;
    let Some(law) = mixture.phase_type() else {
        return Err(Failure::input("the law has no phase-type fit"));
    };

    let cv = rounded(mixture.cv(), 4);
    let note = format!("the fit is an approximation, by EM; it keeps the mean, and has cv {cv}");
    Ok(Fitted { law, note })
}

fn fit_by_moments(law: &Law) -> Result<Fitted, Failure> {
    let surrogate = fit::stand_in(law, MOMENT_PHASES).map_err(Failure::input)?;
    let matched = match surrogate.moments {
        1 => "the mean only",
        2 => "the mean and the cv",
        _ => "the mean, the cv and the skewness",
    };

    let note = format!("the fit is an approximation that matches {matched}");
    Ok(Fitted { law: surrogate.law, note })
}
