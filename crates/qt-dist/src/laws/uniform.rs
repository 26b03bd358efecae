//! The uniform law.

use rand::{Rng, RngExt};

use super::{Family, Tails};
use crate::Law;
use crate::error::{self, Error};
use crate::numeric::brief;

#[derive(Debug)]
struct Uniform {
    min: f64,
    max: f64,
}

impl Law {
    /// The uniform law between `min` and `max`.
    pub fn uniform(min: f64, max: f64) -> Result<Self, Error> {
        if error::non_negative("min", min)? >= error::positive("max", max)? {
            return Err(Error::range("max", max, format!("above min, which is {}", brief(min))));
        }
        Ok(Self::new("uniform", Uniform { min, max }))
    }
}

impl Family for Uniform {
    fn moment(&self, order: u8) -> f64 {
        let (order, ratio) = (i32::from(order), self.min / self.max);
        let sum: f64 = (0..=order).map(|power| ratio.powi(power)).sum();
        sum * self.max.powi(order) / f64::from(order + 1)
    }

    fn central(&self) -> (f64, f64) {
        ((self.max - self.min).powi(2) / 12.0, 0.0)
    }

    fn tails(&self, x: f64) -> Tails {
        let (x, width) = (x.clamp(self.min, self.max), self.max - self.min);
        Tails { below: (x - self.min) / width, above: (self.max - x) / width }
    }

    fn support(&self) -> (f64, f64) {
        (self.min, self.max)
    }

    fn quantile(&self, p: f64) -> Option<f64> {
        Some(self.min + p * (self.max - self.min))
    }

    fn sample(&self, rng: &mut dyn Rng) -> f64 {
        self.min + rng.random::<f64>() * (self.max - self.min)
    }
}
