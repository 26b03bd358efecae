//! The results that `vllm bench serve --save-result --save-detailed` writes.
//!
//! They are one object, with a list for each thing that is known of the requests. Every version has
//! `input_lens`, `output_lens`, `ttfts`, `itls` (the gaps between an answer's pieces) and `errors`.
//! Later ones add `start_times`, and then `latencies`.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Refusal;
use super::vllm_message::{BenchFinding, BenchRefusal, TAKEN};
use crate::bytes::Contents;
use crate::format::json::{Halt, Kind, Stream, Value, has_key};
use crate::format::{Findings, Format, Layout, Row};
use crate::limits::MAX_ROWS;
use crate::message::Problem;
use crate::{Error, LogFormat, Options};

const START: &str = "start_time";
const INPUT: &str = "input_tokens";
const OUTPUT: &str = "output_tokens";
const TTFT: &str = "ttft";
const LATENCY: &str = "latency";

/// Which of these a summary has depends on the version and the flags. A log of requests may have one or two.
const OF_A_SUMMARY: [&str; 7] = [
    "num_prompts",
    "request_rate",
    "burstiness",
    "max_concurrency",
    "total_input_tokens",
    "request_throughput",
    "mean_ttft_ms",
];
const LEAST_OF_A_SUMMARY: usize = 3;

pub(super) fn shows_in(start: &[u8]) -> bool {
    let has = |key: &str| has_key(start, key);

    let marks = OF_A_SUMMARY.into_iter().filter(|key| has(key)).count();
    let is_summary = marks >= LEAST_OF_A_SUMMARY && (has("num_prompts") || has("mean_ttft_ms"));
    is_summary || has("input_lens") && (has("output_lens") || has("total_input_tokens"))
}

/// What the file has. A value that is not a number is NaN, which spoils only its own row.
#[derive(Default)]
struct Results {
    inputs: Vec<f64>,
    outputs: Vec<f64>,
    ttfts: Vec<f64>,
    sums_of_gaps: Vec<f64>,
    latencies: Vec<f64>,
    starts: Vec<f64>,
    has_failed: Vec<bool>,
    rate: Option<f64>,
    concurrency: Option<f64>,
}

pub(super) struct Benchmark {
    results: Results,
    next: usize,
    findings: Vec<BenchFinding>,
}

pub(super) fn open(contents: Contents) -> Result<Benchmark, Error> {
    let mut stream = Stream::new(contents);
    let mut results = Results::default();

    stream.entries(|stream, key| results.read(stream, key)).map_err(|halt| match halt {
        Halt::Failed(error) => error,
        Halt::Broken(place) => Refusal::NotJson(place).into(),
    })?;
    if stream.peek()?.is_some() {
        return Err(BenchRefusal::SeveralRuns.into());
    }

    results.check()?;
    let findings = results.complete()?;
    Ok(Benchmark { results, next: 0, findings })
}

impl Results {
    fn read(&mut self, stream: &mut Stream, key: &[u8]) -> Result<(), Halt> {
        let one_number = |stream: &mut Stream| stream.scan(|it| it.value().map(number));

        match key {
            b"input_lens" => self.inputs = list(stream, one_number)?,
            b"output_lens" => self.outputs = list(stream, one_number)?,
            b"ttfts" => self.ttfts = list(stream, one_number)?,
            b"latencies" => self.latencies = list(stream, one_number)?,
            b"start_times" => self.starts = list(stream, one_number)?,
            b"itls" => {
                self.sums_of_gaps = list(stream, |it| Ok(list(it, one_number)?.iter().sum()))?
            }

            b"errors" => {
                let is_said = |value: Value| !value.bytes.is_empty();
                self.has_failed = list(stream, |it| it.scan(|it| it.value().map(is_said)))?;
            }
            // Python writes an endless rate as "inf", or as the `Infinity` that is scanned as a null.
            b"request_rate" => {
                let rate = |value: Value| match value.kind {
                    Kind::Null => f64::INFINITY,
                    _ => number(value),
                };
                self.rate = Some(stream.scan(|it| it.value().map(rate))?);
            }
            b"max_concurrency" => self.concurrency = Some(one_number(stream)?),
            _ => stream.skip()?,
        }
        Ok(())
    }

    fn check(&self) -> Result<(), BenchRefusal> {
        let requests = self.inputs.len();
        let has_ends = !self.latencies.is_empty() || !self.sums_of_gaps.is_empty();
        if requests == 0 || self.outputs.is_empty() || self.ttfts.is_empty() || !has_ends {
            return Err(BenchRefusal::NotDetailed);
        }

        let lengths = [
            ("output_lens", self.outputs.len()),
            ("ttfts", self.ttfts.len()),
            ("itls", self.sums_of_gaps.len()),
            ("latencies", self.latencies.len()),
            ("start_times", self.starts.len()),
            ("errors", self.has_failed.len()),
        ];
        match lengths.into_iter().find(|&(_, length)| length != 0 && length != requests) {
            Some((list, length)) => Err(BenchRefusal::Uneven { list, length, requests }),
            None => Ok(()),
        }
    }

    /// Fills in what older versions do not write.
    fn complete(&mut self) -> Result<Vec<BenchFinding>, BenchRefusal> {
        let mut findings = Vec::new();

        if self.latencies.is_empty() {
            let parts = self.ttfts.iter().zip(&self.sums_of_gaps);
            self.latencies = parts.map(|(ttft, gaps)| ttft + gaps).collect();
        }

        // A request that failed is written with no output, and not always with an error.
        self.has_failed.resize(self.inputs.len(), false);
        for (has_failed, &output) in self.has_failed.iter_mut().zip(&self.outputs) {
            *has_failed |= output == 0.0;
        }
        let failures = self.has_failed.iter().filter(|&&has_failed| has_failed).count();
        findings.extend((failures > 0).then_some(BenchFinding::Failed { requests: failures }));

        if self.starts.is_empty() {
            let rate = self.rate.filter(|&rate| rate > 0.0).ok_or(BenchRefusal::NoTimes)?;
            let concurrency = self.concurrency.filter(|&most| most >= 1.0).map(|it| it as usize);

            self.starts = starts(&self.latencies, rate, concurrency);
            findings.push(match concurrency {
                _ if rate.is_finite() => BenchFinding::EvenlySpaced { rate },
                Some(clients) => BenchFinding::InTurn { clients },
                None => BenchFinding::AllAtOnce,
            });
        }
        Ok(findings)
    }
}

/// Each is sent when it is due, or else when one of the `concurrency` that are under way has ended.
fn starts(latencies: &[f64], rate: f64, concurrency: Option<usize>) -> Vec<f64> {
    // The bits of times that are not negative are in their order.
    let mut ends: BinaryHeap<Reverse<u64>> = BinaryHeap::new();
    let mut starts = Vec::new();

    for (index, latency) in latencies.iter().enumerate() {
        let mut start = index as f64 / rate;
        if Some(ends.len()) == concurrency
            && let Some(Reverse(end)) = ends.pop()
        {
            start = start.max(f64::from_bits(end));
        }

        ends.push(Reverse((start + latency.max(0.0)).to_bits()));
        starts.push(start);
    }
    starts
}

fn list<T>(
    stream: &mut Stream,
    mut read: impl FnMut(&mut Stream) -> Result<T, Halt>,
) -> Result<Vec<T>, Halt> {
    let mut items = Vec::new();

    stream.items(|stream| {
        items.push(read(stream)?);
        if items.len() > MAX_ROWS { Err(Error::from(Problem::TooManyRows).into()) } else { Ok(()) }
    })?;
    Ok(items)
}

fn number(value: Value) -> f64 {
    str::from_utf8(value.bytes).ok().and_then(|text| text.parse().ok()).unwrap_or(f64::NAN)
}

impl Format for Benchmark {
    fn read_row(&mut self, row: &mut Row) -> Result<bool, Error> {
        let Results { inputs, outputs, ttfts, latencies, starts, has_failed, .. } = &self.results;
        let Some(index) = (self.next..inputs.len()).find(|&index| !has_failed[index]) else {
            return Ok(false);
        };

        self.next = index + 1;
        row.line = self.next as u64;
        row.cells.clear();

        // A mark before three digits could be taken for one of thousands.
        let times = |list: &[f64]| format!("{:.9}", list[index]);
        let counts = |list: &[f64]| list[index].to_string();
        for cell in [times(starts), counts(inputs), counts(outputs), times(ttfts), times(latencies)]
        {
            row.cells.push_field(cell.as_bytes());
        }
        Ok(true)
    }

    fn column_names(&self) -> Option<Vec<String>> {
        Some([START, INPUT, OUTPUT, TTFT, LATENCY].map(String::from).into())
    }

    fn layout(&self) -> Option<Layout> {
        let defaults = Options {
            time_columns: vec![START.to_owned()],
            duration_column: Some(LATENCY.to_owned()),
            ..Options::default()
        };

        Some(Layout {
            format: LogFormat::Vllm,
            defaults,
            units: [START, LATENCY].map(|column| (column.to_owned(), 1.0)).into(),
            taken: TAKEN.to_owned(),
            to_add_durations: None,
        })
    }

    fn findings(&self) -> Findings {
        let mut findings = Findings::default();

        for finding in &self.findings {
            let list =
                if finding.is_doubt() { &mut findings.warnings } else { &mut findings.notes };
            list.push(finding.to_string());

            if let BenchFinding::Failed { requests } = *finding {
                findings.skipped += requests as u64;
            }
        }
        findings
    }
}
