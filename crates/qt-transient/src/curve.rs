//! The chance that is left in a run, at any time.

use crate::chain::{Leg, at_most};
use crate::poisson::Poisson;

/// Nothing changes faster than the spread of the ticks. Cubics over this share of that are right to 1e-5.
const SPACING: f64 = 0.16;

const NEGLIGIBLE: f64 = 1e-13;

/// Cubics between knots. Where servers join, two knots have one time. After the last it is 0.
#[derive(Debug, Clone, Default)]
pub(crate) struct Curve {
    knots: Vec<Knot>,
}

#[derive(Debug, Clone, Copy)]
struct Knot {
    time: f64,
    value: f64,
    slope: f64,
    /// The integral up to here.
    area: f64,
}

/// `value + slope·x + square·x² + cube·x³`, from a knot to the next.
struct Cubic {
    from: Knot,
    square: f64,
    cube: f64,
}

impl Curve {
    pub fn record(&mut self, leg: &Leg) {
        let all_ticks = leg.rate * leg.length;
        let moving_ticks = all_ticks.min(at_most(leg.masses.len() as f64) as f64);

        let mut ticks = 0.0;
        while ticks < moving_ticks {
            self.push(leg.start + ticks / leg.rate, leg, ticks);
            ticks += SPACING * (ticks + 1.0).sqrt();
        }
        self.push(leg.start + moving_ticks / leg.rate, leg, moving_ticks);

        if moving_ticks < all_ticks && leg.masses.last() != Some(&0.0) {
            self.push(leg.start + leg.length, leg, moving_ticks);
        }
    }

    fn push(&mut self, time: f64, leg: &Leg, ticks: f64) {
        let mass = |tick: usize| leg.masses[tick.min(leg.masses.len() - 1)];
        let poisson = Poisson::new(ticks, NEGLIGIBLE);
        let slope = leg.rate * poisson.mean_of(|tick| mass(tick + 1) - mass(tick));

        let mut knot = Knot { time, value: poisson.mean_of(mass), slope, area: 0.0 };
        if let Some(&last) = self.knots.last() {
            knot.time = time.max(last.time);
            knot.area = Cubic::new(last, knot).area(knot.time);
        }
        self.knots.push(knot);
    }

    /// From then on it is 0.
    pub fn end(&self) -> Option<f64> {
        self.knots.last().map(|knot| knot.time)
    }

    /// The value just after a time.
    pub fn at(&self, time: f64) -> f64 {
        let next = self.knots.partition_point(|knot| knot.time <= time);
        self.cubic(next).map_or(0.0, |cubic| cubic.value(time))
    }

    /// The value just before a time that is after the start.
    pub fn before(&self, time: f64) -> f64 {
        let next = self.knots.partition_point(|knot| knot.time < time);
        self.cubic(next).map_or(0.0, |cubic| cubic.value(time))
    }

    /// The integral from the start up to a time.
    pub fn area(&self, time: f64) -> f64 {
        let next = self.knots.partition_point(|knot| knot.time <= time);
        let whole = self.knots.last().map_or(0.0, |knot| knot.area);

        self.cubic(next).map_or(whole, |cubic| cubic.area(time))
    }

    /// The one that ends at this knot.
    fn cubic(&self, next: usize) -> Option<Cubic> {
        let next = next.max(1);
        self.knots.get(next).map(|&to| Cubic::new(self.knots[next - 1], to))
    }
}

impl Cubic {
    fn new(from: Knot, to: Knot) -> Self {
        let width = to.time - from.time;
        if width <= 0.0 {
            return Self { from, square: 0.0, cube: 0.0 };
        }

        let chord = (to.value - from.value) / width;
        let square = (3.0 * chord - 2.0 * from.slope - to.slope) / width;
        let cube = (from.slope + to.slope - 2.0 * chord) / width / width;
        Self { from, square, cube }
    }

    fn value(&self, time: f64) -> f64 {
        let x = (time - self.from.time).max(0.0);
        let value = self.from.value + x * (self.from.slope + x * (self.square + x * self.cube));
        value.max(0.0)
    }

    fn area(&self, time: f64) -> f64 {
        let x = (time - self.from.time).max(0.0);
        let bend = self.square / 3.0 + x * self.cube / 4.0;
        self.from.area + x * (self.from.value + x * (self.from.slope / 2.0 + x * bend))
    }
}
