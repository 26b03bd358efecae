//! Clocks that run at a speed of their own.
//!
//! When many things slow down together, such as all the jobs that share a processor, it is enough
//! to slow the clock that they are timed on. Each keeps the reading at which it is due.

/// At speed 1 from the start it reads the time itself, with no rounding.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Clock {
    /// The time at which its speed last changed.
    since: f64,
    /// What it read then.
    reading: f64,
    speed: f64,
    /// It has always run at speed 1.
    is_plain: bool,
}

impl Clock {
    /// A clock that reads 0 at time 0.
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
        if self.is_plain {
            reading
        } else if self.speed == 0.0 {
            f64::INFINITY
        } else {
            self.since + (reading - self.reading).max(0.0) / self.speed
        }
    }

    pub fn speed(&self) -> f64 {
        self.speed
    }

    #[inline]
    pub fn set_speed(&mut self, now: f64, speed: f64) {
        if speed != self.speed {
            *self = Self { since: now, reading: self.read(now), speed, is_plain: false };
        }
    }
}
