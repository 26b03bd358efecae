//! The arrivals in each step, summed over the series.
//!
//! A series becomes *stretches* of time, each with a known rate. A short hole between two of them is
//! filled in that series. A long one is the absence of, say, one pod; but where no series has a stretch,
//! the hole is in the monitoring, and is filled in the sum.

use std::ops::Range;

use super::meaning::Guess;
use super::message::{Doubt, Found, Moment, Refusal, Tally};
use super::series::{Sample, Series, Source};
use super::steps::{Steps, usual_step};
use crate::cell::MINUTE;
use crate::limits::{MAX_INTERVALS, MAX_SAMPLES, MAX_VOLUME};
use crate::message::Remarks;
use crate::options::{Gaps, Monitoring, Values};

/// Samples further apart than this many steps have a gap between them.
const GAP: f64 = 1.5;

/// A hole in one series is short up to this many steps, or seconds: a restart, or some failed scrapes.
const SHORT_HOLE_STEPS: f64 = 5.0;
const SHORT_HOLE: f64 = (15 * MINUTE) as f64;

/// After a true reset, a counter holds no more than this many times what it gains in a busy step: the
/// last, or one that only this share of its steps pass.
const MOST_AFTER_RESET: f64 = 5.0;
const BUSY_SHARE: f64 = 0.1;

/// Chance does not put a step with no arrivals before one with this many.
const SURELY_BUSY: f64 = 30.0;

/// A counter that stalls before one step in this many was read more often than it was scraped.
const STEPS_FOR_A_STALL: usize = 10;

/// The arrivals in intervals of one length, none of which is missing.
pub(crate) struct Traffic {
    /// In seconds since 1970.
    pub start: f64,
    pub length: f64,
    pub volumes: Vec<f64>,
}

struct Stretch {
    time: Range<f64>,
    /// In a second.
    rate: f64,
}

/// Turns samples into stretches, and counts what it had to mend.
struct Reader {
    values: Values,
    step: f64,
    /// Whether a sample tells of the step after it, and not of that before.
    looks_ahead: bool,
    resets: Tally,
    falls: Tally,
    bridged: Tally,
    stalls: Tally,
}

/// The sum so far.
struct Sum {
    steps: Steps,
    gaps: Gaps,
    rates: Vec<f64>,
    /// Whether some series has a stretch in each step.
    is_seen: Vec<bool>,
    /// Whether a hole of some series was filled there.
    is_mended: Vec<bool>,
    /// The series that are absent for some time.
    partial: usize,
}

impl Traffic {
    pub(super) fn of(
        series: &[Series],
        guess: Guess,
        source: Source,
        options: &Monitoring,
        remarks: &mut Remarks,
    ) -> Result<Self, Refusal> {
        let step = usual_step(series.iter().map(|one| &one.samples[..])).ok_or(Refusal::Instant)?;
        let mut reader = Reader::new(guess.values, step, source);
        let stretches: Vec<Vec<Stretch>> =
            series.iter().map(|one| reader.stretches(one)).collect::<Result<_, _>>()?;

        let mut sum = Sum::new(steps_of(&stretches, step)?, options.gaps);
        for own in &stretches {
            sum.add(own, series.len() == 1);
        }
        let holes = sum.fill();

        let count = sum.rates.len() as f64;
        let found = Found::Traffic {
            source,
            guess,
            steps: sum.steps,
            mean: sum.rates.iter().sum::<f64>() / count,
            peak: sum.rates.iter().copied().fold(0.0, f64::max),
        };
        remarks.note(found.into());
        remarks.warnings.extend(guess.is_doubtful().then(|| Doubt::Meaning { guess }.into()));
        reader.remark(sum.steps.count * series.len(), remarks);
        sum.remark(holes, series, remarks);

        Self::in_windows(&sum, options.window, remarks)?.checked()
    }

    /// Windows keep to the clock. One at either end counts if half of it was measured, at that rate.
    fn in_windows(sum: &Sum, window: Option<f64>, remarks: &mut Remarks) -> Result<Self, Refusal> {
        let Sum { steps, rates, .. } = sum;
        let Some(length) = window.filter(|&window| window != steps.length) else {
            let volumes = rates.iter().map(|rate| tidied(rate * steps.length)).collect();
            return Ok(Self { start: steps.start, length: steps.length, volumes });
        };
        if length < steps.length {
            return Err(Refusal::ShortWindow { window: length, step: steps.length });
        }

        let nearest = |time: f64| (time / length).round() * length;
        let is_inside_one = nearest(steps.start) == nearest(steps.end());
        let start = if is_inside_one { steps.start } else { nearest(steps.start) };
        let windows = Steps::over(start..nearest(steps.end()), length)?;

        let volume = |window| {
            let time = windows.start_of(window)..windows.start_of(window + 1);
            let measured: f64 = steps.overlaps(time.clone()).map(|(_, share)| share).sum();
            let total: f64 = steps.overlaps(time).map(|(step, share)| share * rates[step]).sum();
            if measured > 0.0 { tidied(length * total / measured) } else { 0.0 }
        };
        remarks.note(Found::Merged { window: length }.into());
        Ok(Self { start, length, volumes: (0..windows.count).map(volume).collect() })
    }

    fn checked(self) -> Result<Self, Refusal> {
        if self.volumes.len() > MAX_INTERVALS {
            return Err(Refusal::ManyIntervals { count: self.volumes.len(), length: self.length });
        }
        match self.volumes.iter().position(|volume| !(0.0..MAX_VOLUME).contains(volume)) {
            Some(step) => Err(Refusal::Huge { at: Moment(self.start + step as f64 * self.length) }),
            None => Ok(self),
        }
    }
}

/// A whole count again, after its way through a rate.
fn tidied(volume: f64) -> f64 {
    const ROUNDING: f64 = 1e-13;

    if (volume - volume.round()).abs() <= ROUNDING * volume { volume.round() } else { volume }
}

/// From the first stretch to the last.
fn steps_of(stretches: &[Vec<Stretch>], step: f64) -> Result<Steps, Refusal> {
    let spans =
        stretches.iter().filter_map(|own| Some(own.first()?.time.start..own.last()?.time.end));
    let samples: f64 = spans.clone().map(|span| (span.end - span.start) / step).sum();

    let all = spans.reduce(|all, own| all.start.min(own.start)..all.end.max(own.end));
    let steps = Steps::over(all.ok_or(Refusal::NoNumbers)?, step)?;
    if samples > MAX_SAMPLES as f64 { Err(Refusal::Large) } else { Ok(steps) }
}

/// The rate at which a counter gains in its busy steps.
fn busy_rate(samples: &[Sample]) -> f64 {
    let rate = |[one, next]: &[Sample; 2]| (next.value - one.value) / (next.time - one.time);
    let mut rates: Vec<f64> = samples.array_windows().map(rate).filter(|&it| it > 0.0).collect();

    rates.sort_by(|one, other| other.total_cmp(one));
    rates.get((BUSY_SHARE * rates.len() as f64) as usize).copied().unwrap_or(0.0)
}

impl Reader {
    fn new(values: Values, step: f64, source: Source) -> Self {
        Self {
            values,
            step,
            // PromQL looks back. SQL and the stores of logs name a count by the start of its time.
            looks_ahead: values == Values::Counts && source != Source::Reply,
            resets: Tally::default(),
            falls: Tally::default(),
            bridged: Tally::default(),
            stalls: Tally::default(),
        }
    }

    fn stretches(&mut self, series: &Series) -> Result<Vec<Stretch>, Refusal> {
        let known = series.known();
        if let Some(&Sample { time, value }) = known.iter().find(|sample| sample.value < 0.0) {
            return Err(Refusal::Negative { series: series.title(), value, at: Moment(time) });
        }

        Ok(match self.values {
            Values::Counter => self.of_counter(&known),
            Values::Rate { per } => self.of_rates(&known, per),
            Values::Counts => self.of_rates(&known, self.step),
        })
    }

    fn of_rates(&self, samples: &[Sample], per: f64) -> Vec<Stretch> {
        let shift = if self.looks_ahead { self.step } else { 0.0 };
        let mut stretches: Vec<Stretch> = Vec::with_capacity(samples.len());

        for sample in samples {
            let end = sample.time + shift;
            let last = stretches.last().map(|last| last.time.end);
            let start =
                last.filter(|last| end - last <= GAP * self.step).unwrap_or(end - self.step);
            stretches.push(Stretch { time: start..end, rate: sample.value / per });
        }
        stretches
    }

    /// As in Prometheus, a counter that falls has begun again from 0. Where that cannot be, or would
    /// leave out most of a gap, there is a hole.
    fn of_counter(&mut self, samples: &[Sample]) -> Vec<Stretch> {
        let busy = busy_rate(samples);
        let mut stretches: Vec<Stretch> = Vec::with_capacity(samples.len());
        let mut is_a_sum = false;

        for [one, next] in samples.array_windows() {
            let length = next.time - one.time;
            let is_gap = length > GAP * self.step;
            let has_fallen = next.value < one.value;
            let gain = if has_fallen { next.value } else { next.value - one.value };

            // A sum falls when one of its counters is missing, and leaps when that is back.
            let usual = stretches.last().map_or(busy, |last| last.rate.max(busy));
            let is_leap = gain > (MOST_AFTER_RESET * usual * length).max(SURELY_BUSY);
            is_a_sum |= has_fallen && is_leap;
            if is_a_sum && is_leap {
                self.falls.add(next.time);
                continue;
            }

            if has_fallen {
                self.resets.add(next.time);
            }
            match (is_gap, has_fallen) {
                (true, true) => continue,
                (true, false) => self.bridged.add(one.time),
                (false, _) => (),
            }

            if gain >= SURELY_BUSY && stretches.last().is_some_and(|last| last.rate == 0.0) {
                self.stalls.add(one.time);
            }
            stretches.push(Stretch { time: one.time..next.time, rate: gain / length });
        }
        stretches
    }

    fn remark(&self, samples: usize, remarks: &mut Remarks) {
        remarks.notes.extend(self.resets.any().map(|tally| Found::Resets(tally).into()));

        let stalls =
            self.stalls.any().filter(|it| it.count > 1 && STEPS_FOR_A_STALL * it.count > samples);
        let doubts = [
            self.falls.any().map(Doubt::SummedCounters),
            self.bridged.any().map(Doubt::Bridged),
            stalls.map(Doubt::Stalls),
        ];
        remarks.warnings.extend(doubts.into_iter().flatten().map(Into::into));
    }
}

impl Sum {
    fn new(steps: Steps, gaps: Gaps) -> Self {
        let flags = vec![false; steps.count];
        let rates = vec![0.0; steps.count];
        Self { steps, gaps, rates, is_seen: flags.clone(), is_mended: flags, partial: 0 }
    }

    /// The holes of a series that `is_alone` are those of the sum.
    fn add(&mut self, stretches: &[Stretch], is_alone: bool) {
        let length = self.steps.length;
        let mut covered = 0.0;

        for Stretch { time, rate } in stretches {
            covered += time.end - time.start;
            for (step, share) in self.steps.overlaps(time.clone()) {
                self.rates[step] += share * rate;
                self.is_seen[step] = true;
            }
        }

        for [before, after] in stretches.array_windows() {
            let hole = before.time.end..after.time.start;
            let width = hole.end - hole.start;
            if width <= 0.0 || (width > SHORT_HOLE.max(SHORT_HOLE_STEPS * length) && !is_alone) {
                continue;
            }

            covered += width;
            for (step, share) in self.steps.overlaps(hole.clone()) {
                let way = (self.steps.start_of(step + 1) - hole.start) / (width + length);
                self.rates[step] += share * self.filling(before.rate, after.rate, way.min(1.0));
                self.is_mended[step] = true;
            }
        }
        self.partial +=
            usize::from(covered < self.steps.end() - self.steps.start - GAP / 2.0 * length);
    }

    /// The rate at some share of the way through a hole.
    fn filling(&self, before: f64, after: f64, way: f64) -> f64 {
        match self.gaps {
            Gaps::Line => before + way * (after - before),
            Gaps::Zero => 0.0,
        }
    }

    /// Fills the steps in which no series has a stretch, and counts all that were filled. What some
    /// series had filled in there is dropped, since it may lack the others.
    fn fill(&mut self) -> Tally {
        let seen: Vec<usize> = (0..self.steps.count).filter(|&step| self.is_seen[step]).collect();

        for &[before, after] in seen.array_windows() {
            for step in before + 1..after {
                let way = (step - before) as f64 / (after - before) as f64;
                self.rates[step] = self.filling(self.rates[before], self.rates[after], way);
                self.is_mended[step] = true;
            }
        }

        let mut holes = Tally::default();
        for step in (0..self.steps.count).filter(|&step| self.is_mended[step]) {
            holes.add(self.steps.start_of(step));
        }
        holes
    }

    fn remark(&self, holes: Tally, series: &[Series], remarks: &mut Remarks) {
        let Self { steps, gaps, partial, .. } = *self;
        remarks
            .warnings
            .extend(holes.any().map(|holes| Doubt::Holes { holes, of: steps.count, gaps }.into()));

        if partial > 0 {
            remarks.warn(Doubt::Partial { count: partial, of: series.len() }.into());
        }

        let samples = series.iter().flat_map(|one| [one.samples.first(), one.samples.last()]);
        let measured = steps.start - steps.length / 2.0..steps.end() + steps.length / 2.0;
        let is_cut = |sample: &Sample| {
            !sample.value.is_finite()
                && (sample.time <= steps.start || !measured.contains(&sample.time))
        };
        if samples.flatten().any(is_cut) {
            remarks.note(Found::EmptyEnds.into());
        }
    }
}
