//! The chances of so many ticks of a Poisson clock.

/// The chances that count, which add up to 1.
#[derive(Debug, Default)]
pub(crate) struct Poisson {
    /// The fewest ticks that count.
    pub first: usize,
    pub chances: Vec<f64>,
}

impl Poisson {
    /// Leaves out the chances below `negligible` times the greatest.
    pub fn new(mean: f64, negligible: f64) -> Self {
        // Within a short time all that happens is one tick, so that must not count as nothing.
        let least = negligible * mean.min(1.0);
        let mode = mean as usize;

        // From the mode outwards, so that nothing underflows.
        let mut chances = Vec::new();
        let mut first = mode;
        let mut chance = 1.0;
        while first > 0 && chance > least {
            chance *= first as f64 / mean;
            chances.push(chance);
            first -= 1;
        }
        chances.reverse();

        let mut ticks = mode;
        let mut chance = 1.0;
        while chance > least {
            chances.push(chance);
            ticks += 1;
            chance *= mean / ticks as f64;
        }

        let scale = 1.0 / chances.iter().sum::<f64>();
        for chance in &mut chances {
            *chance *= scale;
        }
        Self { first, chances }
    }

    /// The most ticks that count.
    pub fn last(&self) -> usize {
        self.first + self.chances.len() - 1
    }

    pub fn chance(&self, ticks: usize) -> f64 {
        ticks.checked_sub(self.first).map_or(0.0, |index| self.chances[index])
    }

    /// For each number of ticks from 0, the chance of more. Over the clock's rate, that is the mean
    /// time for which the count stands at that number.
    pub fn chances_of_more(&self) -> Vec<f64> {
        let mut more = vec![0.0; self.last() + 1];

        for ticks in (0..self.last()).rev() {
            more[ticks] = more[ticks + 1] + self.chance(ticks + 1);
        }
        more
    }

    /// The mean of a function of the ticks.
    pub fn mean_of(&self, value: impl Fn(usize) -> f64) -> f64 {
        self.chances.iter().zip(self.first..).map(|(chance, ticks)| chance * value(ticks)).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_mean_and_the_time_are_kept_at_any_size() {
        for mean in [0.0, 1e-20, 0.3, 1.0, 17.5, 4096.0] {
            let poisson = Poisson::new(mean, 1e-14);
            let time: f64 = poisson.chances_of_more().iter().sum();

            assert!((poisson.mean_of(|ticks| ticks as f64) - mean).abs() <= 1e-12 * mean);
            assert!((time - mean).abs() <= 1e-12 * mean);
        }
    }
}
