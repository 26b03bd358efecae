//! A measured run, replayed on a server that is being tried.

use crate::fleet::batching::engine::{Engine, Progress};
use crate::fleet::batching::server::Server;
use crate::fleet::batching::tokens::Tokens;
use crate::instant::end_of_instant;

/// An error in a ttft is set against that ttft plus this many mean ones. A short ttft is mostly chance:
/// where in a step the request came.
const MEANS_IN_TTFT_SCALE: f64 = 2.0;

/// And plus this many mean tpots, for the time that a real request spends outside the steps.
const TPOTS_IN_TTFT_SCALE: f64 = 5.0;

/// A relative error counts by its square up to about this, and beyond it by its size. So a stall, or a
/// request that was put back in only one of the two runs, does not decide the fit.
const LARGE_ERROR: f64 = 0.1;

/// No time is taken to be foreseen better than this, or one kind that fits exactly would hide the other.
const LEAST_ERROR: f64 = 1e-3;

/// One request of a run.
#[derive(Debug, Clone, Copy)]
pub struct Row {
    /// Rows are in this order.
    pub arrival: f64,
    /// The server must be able to hold them.
    pub tokens: Tokens,
    /// None if it only adds load.
    pub measured: Option<Timing>,
}

/// The times from a request's arrival to its first token, and to its last.
#[derive(Debug, Clone, Copy, Default)]
pub struct Timing {
    /// To the first.
    pub ttft: f64,
    /// To the last. It is above 0, and no less than the other.
    pub latency: f64,
}

/// A measured request, and its replay.
#[derive(Debug, Clone, Copy)]
pub struct Pair {
    /// What it asked for.
    pub tokens: Tokens,
    /// On the real server.
    pub measured: Timing,
    /// On the model.
    pub replayed: Timing,
}

impl Timing {
    /// The time for each later token; None if there was none.
    pub fn tpot(self, tokens: Tokens) -> Option<f64> {
        (tokens.output > 1).then(|| (self.latency - self.ttft) / f64::from(tokens.output - 1))
    }
}

pub(super) struct Trial {
    rows: Vec<Row>,
    measured: usize,
    pub mean_latency: f64,
    /// What is added to a ttft, to give the scale of its error.
    ttft_scale: f64,
}

impl Trial {
    /// Some row must be measured.
    pub fn new(rows: Vec<Row>) -> Self {
        let timings = || rows.iter().filter_map(|row| row.measured);
        let tpot = mean(rows.iter().filter_map(|row| row.measured?.tpot(row.tokens)));
        let ttft = mean(timings().map(|it| it.ttft));

        Self {
            measured: timings().count(),
            mean_latency: mean(timings().map(|it| it.latency)),
            ttft_scale: MEANS_IN_TTFT_SCALE * ttft + TPOTS_IN_TTFT_SCALE * tpot,
            rows,
        }
    }

    /// Visits each measured request as its replay ends.
    pub fn replay(&self, server: Server, mut visit: impl FnMut(Pair)) {
        let mut engine = Engine::new(server);
        let mut coming = self.rows.iter().enumerate().peekable();
        let mut outstanding = self.measured;

        while outstanding > 0 {
            let now = engine.next_time();
            if let Some((name, row)) = coming.next_if(|(_, row)| end_of_instant(row.arrival) < now)
            {
                engine.take(name, row.tokens, row.arrival);
                continue;
            }
            if now == f64::INFINITY {
                return;
            }

            engine.advance(now);
            for news in engine.news.drain(..) {
                let Progress::Finished { name, first_token } = news else { continue };
                let Row { arrival, tokens, measured: Some(measured) } = self.rows[name] else {
                    continue;
                };

                let replayed = Timing { ttft: first_token - arrival, latency: now - arrival };
                visit(Pair { tokens, measured, replayed });
                outstanding -= 1;
            }
        }
    }

    pub fn replayed_latency(&self, server: Server) -> f64 {
        let mut sum = 0.0;

        self.replay(server, |pair| sum += pair.replayed.latency);
        sum / self.measured as f64
    }

    pub fn errors(&self, server: Server) -> Errors {
        let mut errors = Errors::default();

        self.replay(server, |Pair { tokens, measured, replayed }| {
            errors.ttft.add(replayed.ttft + self.ttft_scale, measured.ttft + self.ttft_scale);
            if tokens.output > 1 {
                errors.tpot.add(replayed.latency - replayed.ttft, measured.latency - measured.ttft);
            }
        });
        errors
    }
}

/// The relative errors of the measured requests.
#[derive(Default)]
pub(super) struct Errors {
    ttft: Squares,
    tpot: Squares,
}

#[derive(Default)]
struct Squares {
    sum: f64,
    count: f64,
}

impl Errors {
    /// About their root mean square.
    pub fn misfit(&self) -> f64 {
        ((self.ttft.sum + self.tpot.sum) / (self.ttft.count + self.tpot.count)).sqrt()
    }

    /// What a fit makes least: the geometric mean of the two kinds' root mean squares. As in a likelihood
    /// with two unknown variances, each kind then counts by how well it can be foreseen.
    pub fn loss(&self) -> f64 {
        let mean = |squares: &Squares| squares.sum / squares.count.max(1.0) + LEAST_ERROR.powi(2);

        (mean(&self.ttft) * mean(&self.tpot)).sqrt().sqrt()
    }
}

impl Squares {
    fn add(&mut self, replayed: f64, measured: f64) {
        // Both are 0 where the steps are too short for the clock.
        let scale = replayed.midpoint(measured).max(f64::MIN_POSITIVE);
        let error = (replayed - measured) / scale / LARGE_ERROR;

        self.sum += 2.0 * LARGE_ERROR.powi(2) * ((1.0 + error * error).sqrt() - 1.0);
        self.count += 1.0;
    }
}

/// 0 if there are none.
fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let values: Vec<f64> = values.collect();

    values.iter().sum::<f64>() / values.len().max(1) as f64
}
