//! Clocks that run at a speed of their own.

/// At speed 1 from the start it reads the time itself, with no rounding.
#[derive(Debug, Clone, Copy)]
pub(super) struct Clock {
    since: f64,
    reading: f64,
    speed: f64,
}

impl Clock {
    pub const fn new(speed: f64) -> Self {
        Self { since: 0.0, reading: 0.0, speed }
    }

    #[inline]
    pub fn read(&self, now: f64) -> f64 {
        self.reading + (now - self.since) * self.speed
    }

    /// The time at which it will read this, at its present speed.
    #[inline]
    pub fn when(&self, reading: f64) -> f64 {
        match self.speed {
            1.0 => self.since + (reading - self.reading).max(0.0),
            0.0 => f64::INFINITY,
            speed => self.since + (reading - self.reading).max(0.0) / speed,
        }
    }

    #[inline]
    pub fn set_speed(&mut self, now: f64, speed: f64) {
        if speed != self.speed {
            *self = Self { since: now, reading: self.read(now), speed };
        }
    }
}
