//! Clocks that run at a speed of their own.

/// At speed 1 from the start it reads the time itself, with no rounding.
#[derive(Debug, Clone, Copy)]
pub(super) struct Clock {
    since: f64,
    reading: f64,
    speed: f64,
    /// It has always run at speed 1.
    is_plain: bool,
}

impl Clock {
    pub const fn new(speed: f64) -> Self {
        Self { since: 0.0, reading: 0.0, speed, is_plain: speed == 1.0 }
    }

    #[inline]
    pub fn read(&self, now: f64) -> f64 {
        if self.is_plain { now } else { self.reading + (now - self.since) * self.speed }
    }

    /// The time at which it will read this, at its present speed.
    #[inline]
    pub fn when(&self, reading: f64) -> f64 {
        match self.speed {
            _ if self.is_plain => reading,
            0.0 => f64::INFINITY,
            speed => self.since + (reading - self.reading).max(0.0) / speed,
        }
    }

    #[inline]
    pub fn set_speed(&mut self, now: f64, speed: f64) {
        if speed != self.speed {
            *self = Self { since: now, reading: self.read(now), speed, is_plain: false };
        }
    }
}
