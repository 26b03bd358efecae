//! Closed hours, told from hours that were empty by chance.

use crate::units::text::HOUR;

/// Nobody closes for less than this. A shorter gap is a lull between bursts.
const SHORTEST_CLOSURE: f64 = HOUR;

/// On a single day, a gap between open hours is taken for an outage unless it is this long.
const LONGEST_OUTAGE: f64 = 3.0 * HOUR;

/// The rate on either side of a gap is taken over this long.
const FLANK: f64 = HOUR;

/// A gap is no chance if the lower of those rates would have put this many arrivals in it.
const MISSING_ARRIVALS: f64 = 10.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum State {
    Open,
    Closed,
    /// It is open on other days, but the log says nothing of its traffic.
    Outage,
}

/// That of each window, given its arrivals over all days. `is_single` if there is one day.
pub(super) fn states(arrivals: &[f64], window: f64, is_single: bool) -> Vec<State> {
    let flank = (FLANK / window).ceil() as usize;
    let mean = |windows: &[f64]| windows.iter().sum::<f64>() / windows.len() as f64;
    let mut states = Vec::new();

    for run in arrivals.chunk_by(|one, next| (*one == 0.0) == (*next == 0.0)) {
        let start = states.len();
        let end = start + run.len();

        // At an end of the day, one side has no windows. Its mean is NaN, which `min` passes over.
        let before = mean(&arrivals[start.saturating_sub(flank)..start]);
        let after = mean(&arrivals[end..arrivals.len().min(end + flank)]);
        let missing = before.min(after) * run.len() as f64;

        let length = run.len() as f64 * window;
        let is_gap = run[0] == 0.0 && length >= SHORTEST_CLOSURE && missing >= MISSING_ARRIVALS;

        let state = match is_gap {
            true if is_single && length < LONGEST_OUTAGE => State::Outage,
            true => State::Closed,
            false => State::Open,
        };
        states.resize(end, state);
    }
    states
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gap_between_busy_hours_is_closed_and_one_between_quiet_hours_is_not() {
        use State::*;
        let arrivals = [40.0, 0.0, 30.0, 2.0, 0.0, 0.0, 1.0];

        assert_eq!(states(&arrivals, HOUR, false), [Open, Closed, Open, Open, Open, Open, Open]);
        assert_eq!(states(&arrivals, HOUR, true)[1], Outage);
    }
}
