//! A reply of Prometheus's HTTP API, or several that were saved one after another.
//!
//! Thanos, Mimir and VictoriaMetrics answer in the same form. `promtool query range -o json` prints only
//! the list of results, and `jq` may have cut any part out, so every level is read as one kind of object.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::LazyLock;

use regex::bytes::Regex;
use serde::Deserialize;
use serde::de::{self, Deserializer, IgnoredAny, Visitor};

use super::message::{Doubt, Refusal};
use super::series::{Labels, Recording, Sample, Series, Source};
use crate::Error;
use crate::bytes::Contents;
use crate::limits::{MAX_SAMPLE_TIME, MAX_WHOLE_BYTES};
use crate::message::Remarks;

/// The first key is one of a reply's, and one that only a reply has is there too.
static OPENING: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r#"^[\s\[]*\{\s*"(status|data|error|errorType|warnings|infos|isPartial|result|resultType|metric)""#,
    )
});
static OWN_KEY: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r#""(resultType|errorType)"\s*:|"metric"\s*:\s*\{|"status"\s*:\s*"error"\s*,\s*"error""#,
    )
});

/// The results of other types are no lists of series.
static OTHER_TYPE: LazyLock<Regex> =
    LazyLock::new(|| pattern(r#""resultType"\s*:\s*"(scalar|string|streams)""#));

/// A reply, its `data`, or one of its results.
#[derive(Deserialize, Default)]
#[serde(default)]
struct Part {
    status: String,
    error: String,
    warnings: Option<Vec<String>>,
    data: Option<Box<Part>>,
    result: Option<Vec<Part>>,

    metric: Labels,
    values: Vec<(f64, Value)>,
    value: Option<(f64, Value)>,
    #[serde(alias = "histograms")]
    histogram: Option<IgnoredAny>,
}

/// A number, which Prometheus writes as text so that it may be `NaN` or `+Inf`.
struct Value(f64);

#[derive(Default)]
struct Gathered {
    series: BTreeMap<Labels, Vec<Sample>>,
    warnings: Vec<String>,
}

fn pattern(text: &str) -> Regex {
    Regex::new(text).expect("the pattern is valid")
}

pub(super) fn is_reply(start: &[u8]) -> bool {
    OPENING.is_match(start) && OWN_KEY.is_match(start)
}

pub(super) fn read(contents: Contents, remarks: &mut Remarks) -> Result<Recording, Error> {
    if let Some(found) = OTHER_TYPE.captures(&contents.start) {
        let kind = String::from_utf8_lossy(&found[1]).into_owned();
        return Err(Refusal::NoSeriesType { kind }.into());
    }
    let bytes = contents.into_bytes(MAX_WHOLE_BYTES)?.ok_or(Refusal::Large)?;

    let mut gathered = Gathered::default();
    for part in parts(&bytes).map_err(Refusal::Json)? {
        gathered.add(part)?;
    }
    if gathered.series.is_empty() {
        return Err(Refusal::NoResult.into());
    }
    if let Some(text) = gathered.warnings.into_iter().next() {
        remarks.warn(Doubt::OfServer { text }.into());
    }

    let series = |(labels, samples)| Series { labels, samples, has_rate_unit: false };
    Ok(Recording::new(gathered.series.into_iter().map(series).collect(), Source::Reply)?)
}

fn parts(bytes: &[u8]) -> Result<Vec<Part>, serde_json::Error> {
    let values = serde_json::Deserializer::from_slice(bytes);
    if !bytes.trim_ascii_start().starts_with(b"[") {
        return values.into_iter().collect();
    }

    let lists: Vec<Vec<Part>> = values.into_iter().collect::<Result<_, _>>()?;
    Ok(lists.into_iter().flatten().collect())
}

impl Gathered {
    fn add(&mut self, part: Part) -> Result<(), Refusal> {
        if part.status == "error" {
            return Err(Refusal::Failed { why: part.error });
        }
        if part.histogram.is_some() {
            return Err(Refusal::NativeHistogram);
        }
        self.warnings.extend(part.warnings.into_iter().flatten());

        let mut samples = Vec::with_capacity(part.values.len());
        for (time, Value(value)) in part.values.into_iter().chain(part.value) {
            if !(0.0..MAX_SAMPLE_TIME).contains(&time) {
                return Err(Refusal::FarTime { time });
            }
            samples.push(Sample { time, value });
        }
        if !samples.is_empty() {
            self.series.entry(part.metric).or_default().append(&mut samples);
        }

        let data = part.data.map(|data| *data);
        data.into_iter().chain(part.result.into_iter().flatten()).try_for_each(|it| self.add(it))
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(ValueVisitor).map(Self)
    }
}

struct ValueVisitor;

impl Visitor<'_> for ValueVisitor {
    type Value = f64;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a number")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<f64, E> {
        /// Of a text that is quoted in a message.
        const SHOWN_LETTERS: usize = 40;

        text.parse().map_err(|_| {
            let start: String = text.chars().take(SHOWN_LETTERS).collect();
            E::invalid_value(de::Unexpected::Str(&start), &self)
        })
    }

    fn visit_f64<E>(self, number: f64) -> Result<f64, E> {
        Ok(number)
    }

    fn visit_u64<E>(self, number: u64) -> Result<f64, E> {
        Ok(number as f64)
    }

    fn visit_i64<E>(self, number: i64) -> Result<f64, E> {
        Ok(number as f64)
    }

    fn visit_unit<E>(self) -> Result<f64, E> {
        Ok(f64::NAN)
    }
}
