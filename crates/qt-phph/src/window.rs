//! The range of levels that hold enough probability to be worth solving for.

use std::ops::RangeInclusive;

use qt_analytic::{MAX_LEVELS, Top};
use qt_dist::numeric::Absorbing;

use crate::levels::Levels;
use crate::rates::Rates;
use crate::{Budget, Error};

/// A departure from the lowest level is replaced at once. Arrivals at the highest are turned away,
/// or, under a geometric top, that level stands for itself and all above it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Window {
    pub lowest: usize,
    pub highest: usize,
    pub top: Top,
}

/// How much a window may leave out.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Reach {
    /// The greatest probability of a level at which the window is cut.
    pub rarity: f64,
    /// The greatest relative error that a geometric top may cause.
    pub tail: f64,
}

impl Reach {
    pub const APPROXIMATE: Self = Self { rarity: 1e-15, tail: 1e-4 };
    pub const EXACT: Self = Self { rarity: 1e-30, tail: 1e-11 };
}

impl Window {
    pub fn new(rates: &Rates, lowest: usize, highest: usize) -> Self {
        let changes = rates.last_change();
        // Rates that change may make a second peak beyond any valley, so those levels all stay.
        let lowest = if changes > 0 { 0 } else { lowest.min(rates.capacity - 1) };
        let highest = highest.max(changes).max(lowest + 1).min(rates.capacity);
        let top = if highest == rates.capacity {
            Top::Full
        } else if rates.is_endless() && highest > rates.servers.max(changes) {
            Top::Geometric(tail_excess(rates))
        } else {
            Top::Cut
        };
        Self { lowest, highest, top }
    }

    pub fn levels(&self) -> RangeInclusive<usize> {
        self.lowest..=self.highest
    }

    pub fn len(&self) -> usize {
        self.highest - self.lowest + 1
    }

    /// The share of the departures from `level` that reach the level below.
    #[inline]
    pub fn falls(&self, level: usize) -> f64 {
        match self.top {
            _ if level == self.lowest => 0.0,
            Top::Geometric(excess) if level == self.highest => 1.0 / (1.0 + excess),
            _ => 1.0,
        }
    }
}

/// The solution under exponential service of the same mean, on a window that fits it.
pub(crate) fn plain_levels(rates: &Rates, reach: Reach, budget: &Budget) -> Result<Levels, Error> {
    let rates = &rates.blended(0.0);
    let rises = |level: usize| {
        let (process, speed) = rates.arrivals(level - 1);
        process.mean_rate * speed >= rates.plain_departures(level)
    };
    let (mut peak, mut beyond) = (0, rates.capacity.min(2_000_000_000));
    while peak < beyond {
        let middle = (peak + beyond).div_ceil(2);
        (peak, beyond) = if rises(middle) { (middle, beyond) } else { (peak, middle - 1) };
    }
    let margin = 32 + 12 * rates.busy(peak).isqrt();
    let mut window = Window::new(rates, peak.saturating_sub(margin), peak + margin);
    loop {
        if window.len() > MAX_LEVELS {
            return Err(qt_analytic::Error::TooManyLevels.into());
        }
        let (states, phases) =
            ((window.len() * rates.arrival_phases) as f64, rates.arrival_phases as f64);
        let each = if rates.acyclic && rates.channels == 1 {
            100.0
        } else {
            100.0 + 10.0 * phases * phases
        };
        budget.allow(states * each, states * 8.0 * (rates.channels + 6) as f64)?;
        let levels = Levels::plain(rates, window, |level| rates.plain_departures(level))?;
        match levels.wider(rates, reach)? {
            Some(wider) => window = wider,
            None => return Ok(levels),
        }
    }
}

impl Levels {
    /// A wider window, if this one leaves out too much.
    pub fn wider(&self, rates: &Rates, reach: Reach) -> Result<Option<Window>, Error> {
        let (law, window) = (self.law()?, self.window);
        let Window { mut lowest, mut highest, top } = window;
        // Edges distort the levels next to them, so the rate of decay is read further in.
        let span = (window.len() / 8).max(1);
        let steps = |edge: usize, inner: usize| {
            let (edge, inner) = (law.probability(edge), law.probability(inner));
            let needed = span as f64 * (1e3 * edge / reach.rarity).ln() / (inner / edge).ln();
            8 + if needed > 0.0 { (needed as usize).min(2 * window.len()) } else { window.len() }
        };
        if lowest > 0 && law.probability(lowest) > reach.rarity {
            lowest = lowest.saturating_sub(steps(lowest, lowest + span));
        }
        if top != Top::Full && law.at_least(highest) > reach.rarity {
            let decayed = highest + steps(highest, highest - span);
            let Top::Geometric(excess) = top else {
                let queue =
                    if rates.is_endless() { rates.servers.max(highest) + 32 } else { usize::MAX };
                return Ok(Some(Window::new(rates, lowest, decayed.min(queue))));
            };
            let steady = rates.servers.max(rates.last_change()).max(window.lowest);
            let deviation = |level: usize| {
                let at = level - window.lowest;
                (self.arrivals[at - 1] / self.departures[at] * (1.0 + 1.0 / excess) - 1.0).abs()
            };
            let queue = highest - steady;
            let worst = deviation(highest).max(deviation(highest - queue / 8));
            let share = law.at_least(highest) / law.at_least(steady);
            if worst > 1e-13 && worst * (1.0 + excess).min(queue as f64) * share > reach.tail {
                highest = decayed.min(highest + queue + 8);
            }
        }
        let grown = (lowest, highest) != (window.lowest, window.highest);
        Ok(grown.then(|| Window::new(rates, lowest, highest)))
    }

    /// The levels from the first to the last whose probability is above `rarity`.
    pub fn likely(&self, rarity: f64) -> Result<RangeInclusive<usize>, Error> {
        let (law, window) = (self.law()?, self.window);
        let likely = |level: &usize| law.probability(*level) > rarity;
        let lowest = window.levels().find(likely).unwrap_or(window.lowest);
        Ok(lowest..=window.levels().rfind(likely).unwrap_or(window.highest))
    }

    /// The window without the levels that are far rarer than `reach` asks for.
    pub fn narrower(&self, rates: &Rates, reach: Reach) -> Result<Window, Error> {
        let (lowest, highest) = self.likely(reach.rarity * 1e-4)?.into_inner();
        let Window { lowest: first, highest: last, .. } = self.window;
        Ok(Window::new(rates, lowest.saturating_sub(2).max(first), (highest + 2).min(last)))
    }
}

/// `η / (1 − η)`, where `η` is the limit of `p(n + 1) / p(n)` in an endless queue.
///
/// With `1/η = E[exp(θ S)]` for a service time `S`, the largest eigenvalue of `D0 + D1/η` is `c θ`.
/// It is less for any smaller `θ`, which shows as an elimination whose pivots are all positive.
fn tail_excess(rates: &Rates) -> f64 {
    let ((process, arrival_speed), (service, speed)) =
        (rates.arrivals(usize::MAX), rates.service(usize::MAX));
    let (phases, servers) = (rates.arrival_phases, rates.servers as f64);
    // `1/η − 1`, if `θ` is not too large.
    let growth = |theta: f64| {
        let mut work = Absorbing::new(rates.service_phases);
        work.rates.copy_from_slice(&service.moves);
        for (phase, exit) in work.exits.iter_mut().enumerate() {
            *exit =
                service.exits[phase] - if service.equilibrium[phase] > 0.0 { theta } else { 0.0 };
        }
        work.factor().then_some(())?;
        let mut times = service.start.clone();
        work.solve_left(&mut times);
        let growth = theta * times.iter().sum::<f64>();
        let mut chain = Absorbing::new(phases);
        for to in 0..phases {
            (0..phases).for_each(|from| {
                chain.rates[from * phases + to] = (1.0 + growth) * process.d1(from, to)
            });
            process.inflows[to]
                .iter()
                .for_each(|&(from, rate)| chain.rates[from * phases + to] += rate);
            chain.exits[to] = servers * theta * speed / arrival_speed - growth * process.rates[to];
        }
        chain.factor().then_some(growth)
    };
    let mut high =
        (0..rates.service_phases).map(|phase| -service.generator(phase, phase)).fold(0.0, f64::max);
    let mut low = 1e-30 / service.mean;
    let mut best = 1e-30;
    for _ in 0..62 {
        let middle = low.sqrt() * high.sqrt();
        match growth(middle) {
            Some(growth) => (low, best) = (middle, growth),
            None => high = middle,
        }
    }
    1.0 / best
}
