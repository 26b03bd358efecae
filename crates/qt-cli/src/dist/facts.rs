//! What can be said of a law without drawing from it, as a table, JSON or CSV.

use qt_model::{parse_number, phase_type_keys, rounded, time_text};
use qt_report::internal::{SCHEMA, Side, Table, csv, notes, number, probability, typed};
use serde_json::{Value, json};

use super::FactArgs;
use super::subject::{Fitted, Moments, Subject};
use crate::failure::Failure;

/// The quantiles shown if neither a quantile nor a probability is asked for.
const USUAL_QUANTILES: [&str; 3] = ["0.5", "0.95", "0.99"];

/// The digits of the percentage in a quantile's name.
const NAME_DIGITS: usize = 7;

/// A greater share would round to 100% in that many.
const NEARLY_ALL: f64 = 0.999_999_9;

pub struct Facts<'a> {
    subject: &'a Subject,
    moments: Vec<Row>,
    chances: Vec<Chance>,
    quantiles: Vec<Quantile>,
    fitted: Option<Fitted>,
}

struct Row {
    name: String,
    value: f64,
    /// The value for people.
    text: String,
}

/// The probability of a range of values.
struct Chance {
    from: f64,
    to: f64,
    row: Row,
}

struct Quantile {
    share: f64,
    row: Row,
}

impl<'a> Facts<'a> {
    pub fn new(subject: &'a Subject, args: &FactArgs) -> Result<Self, Failure> {
        let (ranges, _) = args.between.as_chunks::<2>();
        let chances = ranges.iter().map(|[low, high]| Chance::new(subject, low, high));

        let mut shares: Vec<&str> = args.quantile.iter().map(String::as_str).collect();
        if shares.is_empty() && ranges.is_empty() {
            shares.extend(USUAL_QUANTILES);
        }
        let quantiles = shares.into_iter().map(|share| Quantile::new(subject, share));

        Ok(Self {
            subject,
            moments: moments(subject),
            chances: chances.collect::<Result<_, _>>()?,
            quantiles: quantiles.collect::<Result<_, _>>()?,
            fitted: if args.fit { Some(subject.fit()?) } else { None },
        })
    }

    pub fn text(&self) -> String {
        let mut table = Table::new(&[Side::Left, Side::Right]);
        for row in self.rows() {
            table.push(vec![row.name.clone(), row.text.clone()]);
        }

        let mut text = format!("{}\n{}{}", self.subject.name, table.text(), notes(&self.notes()));
        if let Some(fitted) = &self.fitted {
            text += &format!("\n{}", phase_type_keys(&fitted.law, self.subject.timed));
        }
        text
    }

    pub fn csv(&self) -> String {
        let unit = self.subject.timed.then_some("s");
        let mut records = Vec::new();
        for row in self.rows() {
            let mut record = json!({ "quantity": row.name, "value": row.value, "time_unit": unit });
            if let Some(fitted) = &self.fitted {
                record["fit"] = fit_json(fitted);
            }
            records.push(record);
        }
        csv(&records)
    }

    pub fn to_json(&self, samples: Option<&[f64]>) -> Value {
        let mut whole = json!({ "schema": SCHEMA, "law": self.subject.name });
        for name in ["mean", "variance", "sd", "cv", "skewness"] {
            let row = self.moments.iter().find(|row| row.name == name);
            whole[name] = json!(row.map(|row| row.value));
        }
        if self.subject.timed {
            whole["time_unit"] = json!("s");
        }

        whole["between"] = self.chances.iter().map(Chance::to_json).collect();
        whole["quantiles"] = self.quantiles.iter().map(Quantile::to_json).collect();
        if let Some(fitted) = &self.fitted {
            whole["fit"] = fit_json(fitted);
        }

        whole["notes"] = json!(self.notes());
        if let Some(samples) = samples {
            whole["samples"] = json!(samples);
        }
        whole
    }

    fn rows(&self) -> impl Iterator<Item = &Row> {
        let chances = self.chances.iter().map(|chance| &chance.row);
        let quantiles = self.quantiles.iter().map(|quantile| &quantile.row);
        self.moments.iter().chain(chances).chain(quantiles)
    }

    fn notes(&self) -> Vec<String> {
        let of_fit = self.fitted.as_ref().map(|fitted| &fitted.note);
        self.subject.assumed.iter().chain(of_fit).cloned().collect()
    }
}

impl Chance {
    fn new(subject: &Subject, low: &str, high: &str) -> Result<Self, Failure> {
        let from = subject.value("--between", low)?;
        let to = subject.value("--between", high)?;
        if from > to {
            return Err(Failure::input(format!(
                "--between {low} {high} must have the smaller value first"
            )));
        }

        let value = subject.between(from, to);
        let row = Row { name: format!("P({low} <= X <= {high})"), value, text: probability(value) };
        Ok(Self { from, to, row })
    }

    fn to_json(&self) -> Value {
        json!({ "from": self.from, "to": self.to, "probability": self.row.value })
    }
}

impl Quantile {
    fn new(subject: &Subject, text: &str) -> Result<Self, Failure> {
        let Some(share) = parse_number(text).filter(|share| (0.0..1.0).contains(share)) else {
            return Err(Failure::input(format!(
                "--quantile {text} must be a share from 0 to below 1, such as 0.99 or 99%"
            )));
        };

        let percent = 100.0 * share;
        let percent =
            if share > NEARLY_ALL { typed(percent) } else { rounded(percent, NAME_DIGITS) };

        let value = subject.quantile(share)?;
        let text = if subject.is_count() { value.to_string() } else { value_text(subject, value) };
        Ok(Self { share, row: Row { name: format!("{percent}% quantile"), value, text } })
    }

    fn to_json(&self) -> Value {
        json!({ "p": self.share, "value": self.row.value })
    }
}

fn fit_json(Fitted { law, .. }: &Fitted) -> Value {
    json!({ "law": "phase-type", "start": law.start(), "generator": law.generator() })
}

fn moments(subject: &Subject) -> Vec<Row> {
    let Moments { mean, variance, skewness } = subject.moments();
    let sd = variance.sqrt();
    let squared_unit = if subject.timed { " s²" } else { "" };

    let row = |name: &str, value: f64, text: String| Row { name: name.to_owned(), value, text };
    vec![
        row("mean", mean, value_text(subject, mean)),
        row("sd", sd, value_text(subject, sd)),
        row("variance", variance, number_text(variance) + squared_unit),
        row("cv", sd / mean, number_text(sd / mean)),
        row("skewness", skewness, number_text(skewness)),
    ]
}

/// A value of the variable, in a unit if the law has one.
fn value_text(subject: &Subject, value: f64) -> String {
    if subject.timed && value.is_finite() { time_text(value, true) } else { number_text(value) }
}

fn number_text(value: f64) -> String {
    if value.is_finite() { number(value) } else { "infinite".into() }
}
