//! Closed hours, told from hours that were empty by chance.

use crate::units::text::HOUR;

/// Nobody closes for less than this. A shorter gap is a lull between bursts.
const SHORTEST_CLOSURE: f64 = HOUR;

/// The rate on either side of a gap is taken over this long.
const FLANK: f64 = HOUR;

/// A gap is no chance if the lower of those rates would have put this many arrivals in it.
const MISSING_ARRIVALS: f64 = 10.0;

/// Whether each window is open, given its arrivals over all days.
pub(super) fn open_windows(arrivals: &[f64], window: f64) -> Vec<bool> {
    let flank = (FLANK / window).ceil() as usize;
    let mean = |windows: &[f64]| windows.iter().sum::<f64>() / windows.len() as f64;
    let mut is_open = Vec::new();

    for run in arrivals.chunk_by(|one, next| (*one == 0.0) == (*next == 0.0)) {
        let start = is_open.len();
        let end = start + run.len();

        // At an end of the day, one side has no windows. Its mean is NaN, which `min` passes over.
        let before = mean(&arrivals[start.saturating_sub(flank)..start]);
        let after = mean(&arrivals[end..arrivals.len().min(end + flank)]);
        let missing = before.min(after) * run.len() as f64;

        let is_long = run.len() as f64 * window >= SHORTEST_CLOSURE;
        let is_closed = run[0] == 0.0 && is_long && missing >= MISSING_ARRIVALS;
        is_open.resize(end, !is_closed);
    }
    is_open
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gap_between_busy_hours_is_closed_and_one_between_quiet_hours_is_not() {
        let is_open = open_windows(&[0.0, 40.0, 0.0, 30.0, 2.0, 0.0, 0.0, 1.0], HOUR);
        assert_eq!(is_open, [false, true, false, true, true, true, true, true]);
    }
}
