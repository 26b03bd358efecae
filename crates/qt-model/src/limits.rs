//! The largest inputs. Past one of these a question is refused before any work is done.
//!
//! The manual's page on limits lists them.

use std::ops::RangeInclusive;

/// Also of a finite population. Erlang's formulas still take well under a second here.
pub(crate) const SERVERS: usize = 100_000_000;

/// The least part of one server in Erlang's formulas.
pub(crate) const LEAST_FRACTION: f64 = 0.001;

/// The most that the closed forms count.
pub(crate) const CAPACITY: usize = 1_000_000_000;

/// Of a closed network, whose convolution takes a step for each user.
pub(crate) const USERS: usize = 1_000_000;

/// The rotated files of one log, which are all open at once.
pub(crate) const LOG_FILES: usize = 1000;

/// The customers of one batch, whom a simulation may have to hold all at once.
pub(crate) const BATCH: usize = 10_000;

/// Of a fleet. Each takes memory in every run.
pub(crate) const REPLICAS: usize = 1_000_000;

/// Of one replica.
pub(crate) const SLOTS: usize = 1_000_000;

/// The time between two looks of an autoscaler, in seconds. It remembers each look of a window.
pub(crate) const AUTOSCALER_PERIODS: RangeInclusive<f64> = 0.1..=86_400.0;

/// Of a window of an autoscaler, in seconds. Kubernetes and Knative take none that is longer.
pub(crate) const AUTOSCALER_WINDOW: f64 = 3600.0;

/// Of one direction of an HPA, each of which a look may have to work out.
pub(crate) const POLICIES: usize = 100;

/// The tokens of a language-model server's budget, and of its memory.
pub(crate) const TOKENS: u64 = 1_000_000_000_000;

/// The time in which one of them holds, in seconds, as Kubernetes takes it.
pub(crate) const POLICY_PERIODS: RangeInclusive<f64> = 1.0..=1800.0;

/// Of an autoscaler's manifest; and its keys and values, with all that its aliases repeat.
pub(crate) const MANIFEST_BYTES: u64 = 4_000_000;
pub(crate) const MANIFEST_VALUES: usize = 250_000;

/// Of a forecast on which a fleet is sized by simulation. Each size that is tried then takes seconds.
pub(crate) const REQUESTS_TO_SIZE_ON: f64 = 2e7;

/// Of one request. Its backoff doubles with each.
pub(crate) const ATTEMPTS: usize = 100;

pub(crate) const CLASSES: usize = 100;
pub(crate) const STATIONS: usize = 1000;

/// In one question.
pub(crate) const METRICS: usize = 2000;

pub(crate) const SWEEP_POINTS: usize = 100_000;

/// Of a tuning, which holds them all and prints them in one answer.
pub(crate) const TUNED_POINTS: usize = 20_000;

/// The events in all the trials of one shard of a tuning: about a quarter of an hour on one core.
pub(crate) const TUNING_WORK: f64 = 1e10;

/// Of a schedule for a log, whose every trial replays the whole log.
pub(crate) const INTERVALS: usize = 3000;

/// Of a series that `time.every` cuts.
pub(crate) const ROWS: usize = 10_000;

/// Those present at time 0, whom each run of a simulation holds all at once.
pub(crate) const BACKLOG: usize = 1_000_000;

/// The runs of a simulation through time.
pub(crate) const RUNS: usize = 100_000_000;

/// The choices of shift, start and breaks in one day.
pub(crate) const SHIFTS: usize = 2000;

/// Those choices over a whole schedule: a year of 400 a day.
pub(crate) const SHIFT_CHOICES: usize = 150_000;

/// Their sum over the stretches in which the same people are at work, which sets the solver's time.
pub(crate) const SHIFT_TERMS: usize = 3_000_000;

/// The days of a schedule that shifts are to cover.
pub(crate) const SHIFT_DAYS: f64 = 4000.0;

pub(crate) const REPLICATIONS: usize = 1000;

/// In each replication.
pub(crate) const CUSTOMERS: u64 = 1_000_000_000_000;

pub(crate) const MODEL_BYTES: u64 = 8_000_000;

/// Within these, the third moment of a time neither overflows nor vanishes.
pub(crate) const TIMES: RangeInclusive<f64> = 1e-60..=1e60;

/// A factor on a rate.
pub(crate) const FACTORS: RangeInclusive<f64> = 1e-9..=1e9;

/// The mean visits of a job to one station, unless they are 0.
pub(crate) const VISITS: RangeInclusive<f64> = 1e-12..=1e9;

/// The rates of `[birth_death]`, unless they are 0. The ratio of any two is still a valid speed.
pub(crate) const OWN_RATES: RangeInclusive<f64> = 1e-14..=1e14;

/// The `k` of a capacity of `kc`.
pub(crate) const MULTIPLES_OF_SERVERS: RangeInclusive<f64> = 1.0..=1e6;
