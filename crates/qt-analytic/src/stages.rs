//! The wait for exponential servers: one exponential stage for each customer ahead.

use std::sync::Arc;

use qt_dist::Law;

use crate::error::{self, Error};
use crate::{BirthDeath, WaitingTime};

impl BirthDeath {
    /// The law of the wait, first come first served, where `service` is exponential.
    ///
    /// Arrivals may be of any kind. Each waiting customer leaves at `patience_rate`.
    pub fn waiting_time(
        &self,
        servers: usize,
        service: &Law,
        patience_rate: f64,
    ) -> Result<WaitingTime, Error> {
        if !service.is_exponential() && self.admitted_from(servers) > 0.0 {
            return Err(Error::Unsupported("this law of the wait needs exponential service"));
        }
        let leaving = error::non_negative("the rate of abandonment", patience_rate)?;
        let (rate, admitted) = (servers as f64 / service.mean(), self.admitted_from(0));
        let found = |level| self.admitted_at(level) / admitted;
        let ahead = Arc::new(Ahead::new(self, servers, found));
        let scale = (1.0 + self.mean_over(servers)) / (rate + leaving);
        if leaving == 0.0 {
            let over = move |time: f64| ahead.outlast(rate * time, 0.0);
            return Ok(WaitingTime::new(over, scale, 1e-12, service.clone()));
        }
        // With `m` ahead, `exp(−θ V)` of the wait `V` of one who never leaves is Beta(cμ/θ, m + 1).
        let stays = |level: usize| rate / (rate + leaving * (level - servers + 1) as f64);
        let served = Ahead::new(self, servers, |level| found(level) * stays(level));
        let gone = move |time: f64| (leaving * time).min(600.0).exp_m1();
        let over = move |time: f64| {
            (-leaving * time).exp() * ahead.outlast(rate / leaving * gone(time), gone(time))
        };
        let served_after =
            move |time: f64| served.outlast((rate / leaving + 1.0) * gone(time), gone(time));
        Ok(WaitingTime::new(over, scale, 1e-12, service.clone()).with_abandonment(served_after))
    }

    fn admitted_at(&self, level: usize) -> f64 {
        let blocked = self.top() == crate::Top::Full && level == self.highest();
        if blocked { 0.0 } else { self.found(level) }
    }
}

/// The weight of the arrivals who must wait and find at least so many waiting.
struct Ahead {
    /// The fewest that anyone finds.
    fewest: usize,
    tails: Vec<f64>,
    /// `ln η` of the geometric tail that follows `tails`.
    log_decay: f64,
}

impl Ahead {
    fn new(levels: &BirthDeath, servers: usize, weight: impl Fn(usize) -> f64) -> Self {
        let first = servers.max(*levels.levels().start());
        let last = levels.highest().max(first);
        let mut tails: Vec<f64> = (first..=last).map(weight).collect();
        let mut sum = tails[last - first] * levels.excess();
        for tail in tails.iter_mut().rev() {
            sum += *tail;
            *tail = sum;
        }
        Self { fewest: first - servers, tails, log_decay: -levels.excess().recip().ln_1p() }
    }

    fn at_least(&self, count: f64) -> f64 {
        let (index, last) = ((count - self.fewest as f64).max(0.0), self.tails.len() - 1);
        if index <= last as f64 {
            self.tails[index as usize]
        } else {
            self.tails[last] * (self.log_decay * (index - last as f64)).exp()
        }
    }

    /// The weight of those who find at least `D` waiting, where the number of departures `D` has
    /// this `mean` and the variance `mean (1 + spread)`: Poisson or negative binomial.
    fn outlast(&self, mean: f64, spread: f64) -> f64 {
        if self.tails[0] == 0.0 || mean == 0.0 {
            return self.tails[0];
        }
        let geometric = self.log_decay.is_finite();
        if geometric && self.fewest == 0 && self.tails.len() == 1 && spread == 0.0 {
            return self.tails[0] * (mean * self.log_decay.exp_m1()).exp();
        }
        let most = (self.fewest + self.tails.len()) as f64 - 700.0 / self.log_decay;
        let peak = (mean - spread).floor().clamp(0.0, most.floor());
        // P(D = count + 1) / P(D = count)
        let ratio = |count: f64| (mean + count * spread) / ((1.0 + spread) * (count + 1.0));
        let at_peak = log_chance(peak, mean, spread).exp();
        let mut sum = at_peak * self.at_least(peak);
        let (mut chance, mut count) = (at_peak, peak);
        while count > 0.0 && chance * self.tails[0] > 1e-18 * sum + 1e-300 {
            count -= 1.0;
            chance /= ratio(count);
            sum += chance * self.at_least(count);
        }
        (chance, count) = (at_peak, peak);
        while count < most && chance * self.at_least(count) > 1e-18 * sum + 1e-300 {
            chance *= ratio(count);
            count += 1.0;
            sum += chance * self.at_least(count);
        }
        sum
    }
}

/// `ln P(D = count)` for the `D` of [`Ahead::outlast`].
fn log_chance(count: f64, mean: f64, spread: f64) -> f64 {
    use qt_dist::numeric::log_poisson;
    if spread == 0.0 {
        return log_poisson(count, mean);
    }
    // A binomial term as a quotient of Poisson terms, which are free of cancellation.
    let (shape, share) = (mean / spread, 1.0 / (1.0 + spread));
    let trials = shape + count;
    log_poisson(count, trials * share * spread) + log_poisson(shape, trials * share)
        - log_poisson(trials, trials)
        + (shape / trials).ln()
}
