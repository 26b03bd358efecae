//! Laying requests out in time, wherever they came from.

use std::ops::RangeInclusive;

use crate::Request;
use crate::message::{Note, Remarks, StrayGap, Warning};

/// With fewer rows than this, one gap can be most of a log by chance.
const MIN_ROWS_FOR_STRAY_GAP: usize = 30;

/// Turns times of completion into times of arrival.
pub(super) fn move_to_starts(requests: &mut [Request]) {
    for request in requests {
        request.arrival -= request.duration;
    }
}

/// Puts requests in order of arrival. Those with equal times keep their order.
pub(super) fn sort(requests: &mut [Request], remarks: &mut Remarks) {
    if !requests.is_sorted_by_key(|request| request.arrival) {
        requests.sort_by(|a, b| a.arrival.total_cmp(&b.arrival));
        remarks.note(Note::Sorted);
    }
}

/// From the first arrival of sorted requests to the last.
pub(super) fn span(requests: &[Request]) -> Option<RangeInclusive<f64>> {
    Some(requests.first()?.arrival..=requests.last()?.arrival)
}

/// Moves sorted requests so that the first arrives at 0, and gives the time that it had.
pub(super) fn count_from_first(requests: &mut [Request]) -> f64 {
    let first = requests.first().map_or(0.0, |request| request.arrival);
    for request in requests {
        request.arrival -= first;
    }
    first
}

/// Warns if one gap is most of a log, as when a row's clock was not set. The first arrival is at 0.
pub(super) fn warn_of_stray_gap(requests: &[Request], clock: Option<f64>, remarks: &mut Remarks) {
    let rows = requests.len();
    if rows < MIN_ROWS_FOR_STRAY_GAP {
        return;
    }

    let span = requests[rows - 1].arrival;
    let is_stray = |pair: &[Request]| pair[1].arrival - pair[0].arrival > span / 2.0;
    let Some(last_before) = requests.windows(2).position(is_stray) else { return };

    remarks.warn(Warning::StrayGap(StrayGap {
        start: requests[last_before].arrival,
        end: requests[last_before + 1].arrival,
        span,
        clock,
        rows_before: last_before + 1,
        rows,
    }));
}
