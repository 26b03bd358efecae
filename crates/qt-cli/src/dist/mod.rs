//! `qt dist`.

mod subject;

use clap::Args;
use qt_model::{parse_number, rounded, time_text};
use rand::SeedableRng;
use serde_json::{Value, json};

use crate::args::{Format, OutputArgs};
use crate::failure::Failure;
use crate::output::Destination;
use crate::render;
use subject::{LawArgs, Subject};

const MAX_SAMPLES: u64 = 10_000_000;

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct DistArgs {
    #[command(flatten)]
    law: LawArgs,
    /// P(A <= X <= B); B may be inf. May be repeated
    #[arg(long, num_args = 2, value_names = ["A", "B"], help_heading = "Question")]
    between: Vec<String>,
    /// The value below which this share lies, such as 0.99 or 99%; may be repeated
    #[arg(long, value_name = "P", help_heading = "Question")]
    quantile: Vec<String>,
    /// Print this many samples, one a line; for poisson-process, arrival times
    #[arg(long, visible_alias = "sample", value_name = "N", value_parser = clap::value_parser!(u64).range(1..=MAX_SAMPLES), help_heading = "Question")]
    samples: Option<u64>,
    /// For poisson-process: print the arrival times up to this time
    #[arg(long, value_name = "TIME", conflicts_with = "samples", help_heading = "Question")]
    until: Option<String>,
    /// The seed of the samples
    #[arg(long, default_value_t = 1, value_name = "N", help_heading = "Question")]
    seed: u64,
    /// Add a phase-type law with the same moments, as the keys of a model file
    #[arg(long, help_heading = "Question")]
    fit: bool,
    #[command(flatten)]
    output: OutputArgs,
}

impl DistArgs {
    fn draw(&self, subject: &Subject) -> Result<Option<Vec<f64>>, Failure> {
        let mut rng = rand_pcg::Pcg64Dxsm::seed_from_u64(self.seed);
        if self.samples.is_some() {
            subject.check_sampling()?;
        }
        let draws = std::iter::repeat_with(|| subject.sample(&mut rng));
        let times = |now: &mut f64, gap: f64| {
            *now += gap;
            Some(*now)
        };
        Ok(match (subject.is_process, self.samples, &self.until) {
            (false, _, Some(_)) => {
                return Err(Failure::input(
                    "--until is for poisson-process; for a law, give --samples",
                ));
            }
            (false, count, _) => count.map(|count| draws.take(count as usize).collect()),
            (true, _, Some(until)) => {
                let until = subject.value("--until", until)?;
                if until / subject.moments()[0] > MAX_SAMPLES as f64 {
                    return Err(Failure::input(format!(
                        "--until gives more than {MAX_SAMPLES} arrivals; shorten it"
                    )));
                }
                Some(draws.scan(0.0, times).take_while(|&time| time <= until).collect())
            }
            (true, count, _) => {
                Some(draws.scan(0.0, times).take(count.unwrap_or(10) as usize).collect())
            }
        })
    }
}

pub fn run(args: &DistArgs) -> Result<(), Failure> {
    let subject = args.law.subject()?;
    let [mean, variance, skewness] = subject.moments();
    let time = |value: f64| {
        if value.is_infinite() {
            "infinite".into()
        } else if subject.timed {
            time_text(value, true)
        } else {
            rounded(value, 6)
        }
    };
    let number = |value: f64| if value.is_finite() { rounded(value, 6) } else { "infinite".into() };
    let cv = variance.sqrt() / mean;
    let mut whole = json!({ "schema": 1, "law": subject.name, "mean": mean, "variance": variance, "sd": variance.sqrt(), "cv": cv, "skewness": skewness });
    if subject.timed {
        whole["time_unit"] = json!("s");
    }
    let moments = [
        ("mean", time(mean)),
        ("sd", time(variance.sqrt())),
        ("variance", number(variance) + if subject.timed { " s²" } else { "" }),
        ("cv", number(cv)),
        ("skewness", number(skewness)),
    ];
    let mut rows: Vec<(String, String, f64)> = moments
        .into_iter()
        .map(|(name, text)| (name.into(), text, whole[name].as_f64().unwrap_or(f64::INFINITY)))
        .collect();
    let (mut chances, mut quantiles) = (Vec::new(), Vec::new());
    for [low, high] in args.between.as_chunks::<2>().0 {
        let (from, to) = (subject.value("--between", low)?, subject.value("--between", high)?);
        if from > to {
            return Err(Failure::input(format!(
                "--between {low} {high} must have the smaller value first"
            )));
        }
        let chance = subject.between(from, to);
        chances.push(json!({ "from": from, "to": to, "probability": chance }));
        rows.push((format!("P({low} <= X <= {high})"), rounded(chance, 6), chance));
    }
    let usual = ["0.5", "0.95", "0.99"].map(String::from);
    for text in if args.quantile.is_empty() && args.between.is_empty() {
        &usual[..]
    } else {
        &args.quantile
    } {
        let p = parse_number(text).filter(|p| (0.0..1.0).contains(p));
        let p = p.ok_or_else(|| {
            Failure::input(format!(
                "--quantile {text} must be a share from 0 to below 1, such as 0.99 or 99%"
            ))
        })?;
        let value = subject.quantile(p)?;
        quantiles.push(json!({ "p": p, "value": value }));
        rows.push((format!("{}% quantile", rounded(100.0 * p, 7)), time(value), value));
    }
    (whole["between"], whole["quantiles"]) = (chances.into(), quantiles.into());
    let (mut notes, mut keys) = (Vec::from_iter(subject.assumed.clone()), String::new());
    if args.fit {
        let (law, note) = subject.fit()?;
        whole["fit"] =
            json!({ "law": "phase-type", "start": law.start(), "generator": law.generator() });
        keys = format!("\n{}", qt_model::phase_type_keys(&law, subject.timed));
        notes.push(note);
    }
    whole["notes"] = json!(notes);
    let samples = args.draw(&subject)?;
    let lines =
        |samples: &[f64]| samples.iter().map(|sample| format!("{sample}\n")).collect::<String>();
    let only_samples = args.between.is_empty() && args.quantile.is_empty() && !args.fit;
    Destination::new(args.output.output.as_deref(), &mut Vec::new())?.write(&match (args.output.format, samples) {
        (Format::Json, samples) => {
            samples.into_iter().for_each(|samples| whole["samples"] = samples.into());
            render::json(&whole)
        }
        (Format::Table, Some(samples)) if only_samples => lines(&samples),
        (Format::Csv, Some(samples)) => format!("{}\n{}", if subject.is_process { "time" } else { "value" }, lines(&samples)),
        (Format::Csv, None) => {
            let row = |(name, _, value): &(String, String, f64)| render::records(&json!({ "quantity": name, "value": Value::from(*value), "time_unit": whole["time_unit"] }));
            render::csv(&rows.iter().flat_map(row).collect::<Vec<_>>())
        }
        (Format::Table, samples) => {
            let table = render::grid(rows.into_iter().map(|(name, text, _)| vec![name, text]), "lr");
            format!("{}\n{table}{}{keys}{}", subject.name, render::notes(&notes), samples.map(|samples| format!("\n{}", lines(&samples))).unwrap_or_default())
        }
    })
}
