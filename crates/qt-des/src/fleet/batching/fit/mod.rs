//! Learning a server from a measured run.
//!
//! `costs` finds the time of a step for given limits, by replays (`trial`) and a search (`simplex`).
//! Here the limits themselves are put in doubt, one at a time. A change is believed only if it removes
//! much of the loss, since a limit that the run barely touches would be learnt from noise.

mod costs;
mod simplex;
mod trial;

use self::costs::{Fitted, Search};
use self::trial::Trial;
pub use self::trial::{Pair, Row, Timing};
use super::server::{Given, Server};

/// A change must bring the loss down to this share.
const CLEAR_GAIN: f64 = 0.65;

/// Less will do for traffic that went on, since that makes the fit of a whole run worse.
const GAIN_OF_GOING_ON: f64 = 0.85;

/// Any small change of a limit puts other requests back, and may fit better by luck. So a limit that was
/// given is doubted only for one that is this many times as large, or as small.
const OTHER_LIMIT: f64 = 1.1;

/// Below this misfit there is nothing left to explain.
const NEGLIGIBLE_MISFIT: f64 = 0.002;

/// A limit must bring the loss down to this share of a smaller one's, or of a round one's.
const GAIN_OVER_SIMPLER: f64 = 0.9;

/// The factors by which the best round limit is then moved, either way.
const REFINEMENTS: [f64; 5] = [1.18, 1.09, 1.04, 1.02, 1.01];

/// How often a run's traffic may have come again after its last row.
const REPEATS: [usize; 4] = [1, 2, 4, 8];

/// The budgets that are tried. Servers have some hundreds or thousands, and a small one is slow to replay.
const LEAST_BUDGET: u64 = 128;
const MOST_BUDGET: u64 = 32_768;

/// What a run shows of its server.
#[derive(Debug, Clone)]
pub struct Learnt {
    /// It has all that was given.
    pub server: Server,
    /// About the root mean square of the requests' relative errors.
    pub misfit: f64,
    /// The measured requests, each beside its replay.
    pub pairs: Vec<Pair>,
    /// What was not given, and fits clearly better than what is usual.
    pub changes: Vec<Change>,
    /// What clearly fits better than what was given, or than the usual budget.
    pub advice: Option<Change>,
}

/// One thing about a run that may be other than it was taken to be.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Change {
    /// The server has this many.
    Slots(usize),
    /// A step has at most this many tokens.
    Budget(u64),
    /// It holds this many tokens.
    Memory(u64),
    /// The rows are only the start of the run: like traffic went on for this many times as long.
    WentOn(usize),
}

/// A change, and the loss that it would leave.
#[derive(Clone, Copy)]
struct Tried {
    change: Change,
    loss: f64,
}

/// Some row must be measured, and a memory that is given must hold each.
pub fn learn(rows: &[Row], given: &Given) -> Learnt {
    let mut belief = Belief::first(rows, given);
    let mut changes: Vec<Change> = Vec::new();
    let mut advice = None;

    while let Some(tried @ Tried { change, .. }) = belief.best_change(&changes) {
        let contradicts = match change {
            Change::Slots(slots) => given.slots.map(|own| is_far(own as f64, slots as f64)),
            Change::Memory(tokens) => {
                given.memory.map(|own| own.is_none_or(|own| is_far(own as f64, tokens as f64)))
            }
            Change::Budget(_) | Change::WentOn(_) => None,
        };
        if let Some(is_far) = contradicts {
            advice = is_far.then_some(tried);
            break;
        }

        belief = belief.with(change, |search| search.thorough(Some(search.quick().server.costs)));
        changes.push(change);
    }

    let advice = best(advice.into_iter().chain(belief.other_budget())).map(|it| it.change);

    let Fitted { server, misfit, .. } = belief.fitted;
    let mut pairs = Vec::new();
    trial(rows, belief.repeats).replay(server, |pair| pairs.push(pair));

    Learnt { server, misfit, pairs, changes, advice }
}

fn is_far(one: f64, other: f64) -> bool {
    one.max(other) > OTHER_LIMIT * one.min(other)
}

/// A run, and the server that it is so far taken to be of.
#[derive(Clone, Copy)]
struct Belief<'a> {
    rows: &'a [Row],
    given: &'a Given,
    repeats: usize,
    fitted: Fitted,
}

impl<'a> Belief<'a> {
    fn first(rows: &'a [Row], given: &'a Given) -> Self {
        let fitted = Search::new(&trial(rows, 0), given.or_usual(), given).thorough(None);

        Self { rows, given, repeats: 0, fitted }
    }

    /// The same after a change, with the costs that `find` gives it.
    fn with(self, change: Change, find: impl Fn(&Search) -> Fitted) -> Self {
        let Self { rows, given, mut repeats, fitted: Fitted { mut server, .. } } = self;

        match change {
            Change::Slots(slots) => server.slots = slots,
            Change::Budget(tokens) => server.budget = tokens,
            Change::Memory(tokens) => server.memory = Some(tokens),
            Change::WentOn(times) => repeats = times,
        }
        Self { repeats, fitted: find(&Search::new(&trial(rows, repeats), server, given)), ..self }
    }

    fn tried(&self, change: Change) -> Tried {
        Tried { change, loss: self.with(change, |search| search.quick()).fitted.loss }
    }

    /// None if none is a clear gain. Each kind is `made` once at most.
    fn best_change(&self, made: &[Change]) -> Option<Tried> {
        if self.fitted.misfit < NEGLIGIBLE_MISFIT {
            return None;
        }

        let is_open = |kind: Change| {
            made.iter().all(|it| std::mem::discriminant(it) != std::mem::discriminant(&kind))
        };
        let of_each_kind = [
            is_open(Change::WentOn(0)).then(|| self.best_repeats()),
            is_open(Change::Slots(0)).then(|| self.best_slots()),
            is_open(Change::Memory(0)).then(|| self.best_memory()),
        ];

        let is_clear = |it: &Tried| {
            let gain =
                if matches!(it.change, Change::WentOn(_)) { GAIN_OF_GOING_ON } else { CLEAR_GAIN };
            it.loss < gain * self.fitted.loss
        };
        best(of_each_kind.into_iter().flatten().flatten().filter(is_clear))
    }

    /// A run that ends in rows with no measurements has said what came later.
    fn best_repeats(&self) -> Option<Tried> {
        let last = self.rows.last().filter(|row| row.measured.is_some())?;
        let ends = self.rows.iter().filter_map(|row| Some(row.arrival + row.measured?.latency));
        let overhang = ends.fold(0.0, f64::max) - last.arrival;

        // Traffic that comes after every measured request has ended changes nothing.
        let span = last.arrival - self.rows[0].arrival;
        let matters = |&times: &usize| span > 0.0 && (times / 2) as f64 * span < overhang;
        best(REPEATS.into_iter().filter(matters).map(|times| self.tried(Change::WentOn(times))))
    }

    fn best_slots(&self) -> Option<Tried> {
        let present = self.most_present(|_| 1);

        self.best_limit(1, present, |slots| Change::Slots(slots as usize))
    }

    /// One that is a clear gain. It is only ever advised: a small budget slows the first tokens much as an
    /// overhead outside the steps does.
    fn other_budget(&self) -> Option<Tried> {
        let Fitted { server, loss, misfit } = self.fitted;
        if misfit < NEGLIGIBLE_MISFIT {
            return None;
        }

        let ample = self.most_present(|row| row.tokens.input.into()).min(MOST_BUDGET);
        let best = self.best_limit(LEAST_BUDGET, ample, Change::Budget)?;
        let Change::Budget(budget) = best.change else { return None };

        let is_clear = best.loss < CLEAR_GAIN * loss;
        (is_clear && is_far(budget as f64, server.budget as f64)).then_some(best)
    }

    fn best_memory(&self) -> Option<Tried> {
        let largest = self.rows.iter().map(|row| row.tokens.total()).max()?;

        self.best_limit(largest, self.most_present(|row| row.tokens.total()), Change::Memory)
    }

    /// The greatest sum of a `weight` over the requests that were present together. One that was not
    /// measured is taken to stay as long as any that was.
    fn most_present(&self, weight: impl Fn(&Row) -> u64) -> u64 {
        let latency = |row: &Row| row.measured.map(|it| it.latency);
        let longest = self.rows.iter().filter_map(latency).fold(0.0, f64::max);

        let mut moves: Vec<(f64, i64)> = Vec::new();
        for row in self.rows {
            moves.push((row.arrival, weight(row) as i64));
            moves.push((row.arrival + latency(row).unwrap_or(longest), -(weight(row) as i64)));
        }
        moves.sort_by(|(one, _), (other, _)| one.total_cmp(other));

        let sums = moves.iter().scan(0, |sum, (_, change)| {
            *sum += change;
            Some(*sum)
        });
        sums.max().unwrap_or(0) as u64 * (1 + self.repeats as u64)
    }

    /// Among the round numbers from `least` to the first that binds nothing, and then near the best.
    fn best_limit(&self, least: u64, ample: u64, change: fn(u64) -> Change) -> Option<Tried> {
        let mut limit = least;
        let mut round: Option<Tried> = None;

        for value in round_numbers(least, ample) {
            let tried = self.tried(change(value));
            if round.is_none_or(|best| tried.loss < GAIN_OVER_SIMPLER * best.loss) {
                limit = value;
                round = Some(tried);
            }
        }

        let round = round?;
        let mut refined = round;
        for factor in REFINEMENTS {
            let near = [limit as f64 / factor, limit as f64 * factor].map(|it| it.round() as u64);

            for value in near.into_iter().filter(move |&value| value >= least && value != limit) {
                let tried = self.tried(change(value));
                if tried.loss < refined.loss {
                    limit = value;
                    refined = tried;
                }
            }
        }
        Some(if refined.loss < GAIN_OVER_SIMPLER * round.loss { refined } else { round })
    }
}

/// Of equally good ones, the first.
fn best(all: impl Iterator<Item = Tried>) -> Option<Tried> {
    all.min_by(|one, other| one.loss.total_cmp(&other.loss))
}

/// Those of 1, 2, 3, 4, 6, 8, 12, … from `least` to the first that is `ample`.
fn round_numbers(least: u64, ample: u64) -> Vec<u64> {
    let next = |&it: &u64| Some(it + if it.is_power_of_two() { it.div_ceil(2) } else { it / 3 });
    let mut numbers = Vec::new();

    for number in std::iter::successors(Some(1), next).filter(|&number| number >= least) {
        numbers.push(number);
        if number >= ample {
            break;
        }
    }
    numbers
}

/// The rows, and after them the same again with no measurements.
fn trial(rows: &[Row], repeats: usize) -> Trial {
    let span = rows[rows.len() - 1].arrival - rows[0].arrival;
    let period = span + span / rows.len() as f64;

    let mut all = rows.to_vec();
    for round in 1..=repeats {
        let delay = round as f64 * period;
        all.extend(rows.iter().map(|row| Row {
            arrival: row.arrival + delay,
            measured: None,
            ..*row
        }));
    }
    Trial::new(all)
}
