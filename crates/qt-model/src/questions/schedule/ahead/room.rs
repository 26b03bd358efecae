//! A system with a server for everyone, which jobs enter in order of time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

#[derive(Default)]
pub(super) struct Room {
    leaving: BinaryHeap<Reverse<Departure>>,
    held: f64,
    now: f64,
    work: f64,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Departure {
    /// The bits of a time, which is not negative, and so sorts as they do.
    time: u64,
    width: u32,
}

impl Room {
    /// Puts in at time 0 what is left of a job when the cycle ends, once for each round.
    pub fn wrap_around(&mut self, end: f64, cycle: f64, width: u32) {
        if end > cycle {
            self.held += f64::from(width) * (end / cycle).floor();
            self.leaving.push(Reverse(Departure { time: (end % cycle).to_bits(), width }));
        }
    }

    fn advance(&mut self, time: f64) {
        while let Some(&Reverse(next)) = self.leaving.peek()
            && f64::from_bits(next.time) <= time
        {
            self.pass(f64::from_bits(next.time));
            self.held -= f64::from(next.width);
            self.leaving.pop();
        }
        self.pass(time);
    }

    fn pass(&mut self, time: f64) {
        self.work += self.held * (time - self.now).max(0.0);
        self.now = self.now.max(time);
    }

    /// Gives the servers that were held as it came.
    pub fn admit(&mut self, time: f64, duration: f64, width: u32) -> f64 {
        self.advance(time);
        let found = self.held;

        self.held += f64::from(width);
        let end = time + duration;
        self.leaving.push(Reverse(Departure { time: end.to_bits(), width }));
        found
    }

    /// The server-seconds since the last call.
    pub fn work_until(&mut self, time: f64) -> f64 {
        self.advance(time);
        std::mem::take(&mut self.work)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_job_of_two_and_a_half_cycles_holds_two_and_a_half_times_its_width() {
        let mut room = Room::default();
        room.wrap_around(4.0 + 25.0, 10.0, 3);

        // Its two earlier copies are there as it comes.
        assert_eq!(room.admit(4.0, 25.0, 3), 6.0);
        assert_eq!(room.work_until(10.0), 3.0 * 25.0);
    }
}
