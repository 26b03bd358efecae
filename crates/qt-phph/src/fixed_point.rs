//! The fixed point of Atmaca, Begin, Brandwajn and Castel-Taleb (2016), and its two halves.

use crate::closure::{Cumulants, Rule, afford};
use crate::levels::Levels;
use crate::mixer::Mixer;
use crate::rates::Rates;
use crate::waiting::Busy;
use crate::window::{Reach, plain_levels};
use crate::{Budget, Closure, Error, Queue, Solution};

/// The Ph/M/c/N queue, exactly. Service must be exponential; its speed may depend on the level.
pub fn recurrence(queue: &Queue) -> Result<Solution, Error> {
    let rates = Rates::new(queue)?;
    if rates.service_phases > 1 {
        return Err(Error::Unsupported("the recurrence needs exponential service"));
    }
    Solution::new(queue, &rates, &plain_levels(&rates, Reach::EXACT, &Budget::default())?, None)
}

/// The M/Ph/c/N queue by the reduced state of Brandwajn and Begin (2014), which follows the phase of
/// one server. Arrivals must be Poisson; their speed may depend on the level.
///
/// It is exact for one server and for exponential service, and an approximation otherwise.
pub fn reduced_state(queue: &Queue) -> Result<Solution, Error> {
    if Rates::new(queue)?.arrival_phases > 1 {
        return Err(Error::Unsupported("the reduced state needs Poisson arrivals"));
    }
    Ok(Closure::default().with_order(1)?.solve(queue)?.solution().clone())
}

/// Solves an M/Ph/c/N queue for the departure rates and a Ph/M/c/N queue for the arrival rates, in
/// turn, until they agree. It drops the link between the two sides' phases, and has no error estimate.
///
/// Once the rates move by less than 1% a round, each round starts from an extrapolation of the last
/// few. That leads to the same point in fewer rounds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct FixedPoint {
    tolerance: f64,
    budget: Budget,
}

/// The state of the fixed point after one round.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Round {
    /// The number of the round, from 1.
    pub number: usize,
    /// The mean number present in the M/Ph/c/N queue.
    pub service_side: f64,
    /// The mean number present in the Ph/M/c/N queue.
    pub arrival_side: f64,
    /// The largest relative change of an arrival rate.
    pub change: f64,
}

impl Default for FixedPoint {
    fn default() -> Self {
        Self { tolerance: 1e-9, budget: Budget::default() }
    }
}

impl FixedPoint {
    /// Stops when the two queues' mean numbers present differ by less than this share, and no
    /// arrival rate moves by more than a hundred times it. The default is 1e-9.
    pub fn with_tolerance(self, tolerance: f64) -> Result<Self, Error> {
        if !(1e-12..1.0).contains(&tolerance) {
            return Err(Error::range("tolerance", tolerance, "from 1e-12 to below 1"));
        }
        Ok(Self { tolerance, ..self })
    }

    /// With this limit on the cost of one round.
    #[must_use]
    pub fn with_budget(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }

    /// The solution at the fixed point.
    pub fn solve(&self, queue: &Queue) -> Result<Solution, Error> {
        self.solve_reporting(queue, |_| ())
    }

    /// The same, calling `report` after each round.
    pub fn solve_reporting(
        &self,
        queue: &Queue,
        mut report: impl FnMut(Round),
    ) -> Result<Solution, Error> {
        let (rates, reach) = (Rates::new(queue)?, Reach::APPROXIMATE);
        let mut window = plain_levels(&rates, reach, &self.budget)?.narrower(&rates, reach)?;
        let mean_rate = |level| rates.arrivals(level).0.mean_rate * rates.arrivals(level).1;
        let mut arrivals: Vec<f64> = window.levels().map(mean_rate).collect();
        let mut guess: Option<Cumulants> = None;
        let mut mixer = Mixer::default();
        for number in 1..=2000 {
            let poisson = rates.with_poisson(window.lowest, &arrivals);
            afford(&poisson, window, 1, Rule::Normal, &self.budget)?;
            let warm = guess.take().and_then(|guess| {
                let mut guess = guess.resized(1, window);
                guess.converge(&poisson, window.levels()).map(|levels| (guess, levels))
            });
            let (cumulants, served) =
                warm.map_or_else(|| Cumulants::first(&poisson, window), Ok)?;
            let departures = |level: usize| {
                *crate::rates::by_level(&served.departures, level.saturating_sub(window.lowest))
            };
            let levels = Levels::plain(&rates, window, departures)?;
            let moves =
                levels.arrivals.iter().zip(&arrivals).map(|(new, old)| (new / old - 1.0).abs());
            let (service_side, arrival_side) = (served.law()?.mean(), levels.law()?.mean());
            let round =
                Round { number, service_side, arrival_side, change: moves.fold(0.0, f64::max) };
            report(round);
            // A geometric top is judged by rates that have nearly settled.
            let wider = if round.change < 1e-6 || number % 8 == 0 {
                levels.wider(&rates, reach)?
            } else {
                None
            };
            let agree = (service_side - arrival_side).abs() < self.tolerance * arrival_side;
            if wider.is_none() && agree && round.change < 100.0 * self.tolerance {
                let busy = (rates.service_phases > 1)
                    .then(|| Busy::from_cumulants(&poisson, &cumulants, &served));
                return Solution::new(queue, &rates, &levels, busy);
            }
            if wider.is_none() && round.change < 0.01 {
                mixer.advance(&mut arrivals, &levels.arrivals);
                guess = Some(cumulants);
                continue;
            }
            mixer = Mixer::default();
            let lowest = window.lowest;
            window = wider.unwrap_or(window);
            let known = |level: usize| {
                *crate::rates::by_level(&levels.arrivals, level.saturating_sub(lowest))
            };
            arrivals = window.levels().map(known).collect();
            guess = Some(cumulants);
        }
        Err(Error::NoConvergence("the fixed point".into()))
    }
}
