//! When a law needs a few phases to stand in for it, and which fit to take.

use qt_dist::Law;
use qt_dist::signed::{Fitted, Outline};

/// A law with more phases than this is dearer as it is than by its stand-ins. The closure's cost grows
/// fast with the phases of service, and only in step with those of the gaps.
pub(super) const MOST_SERVICE_PHASES: usize = 5;
pub(super) const MOST_GAP_PHASES: usize = 8;

/// At this share of the slowest term's rate, the transform has the sign of that term.
const NEARLY_ALL: f64 = 1.0 - 1e-9;

/// The first fit whose tail ends above 0, or else the first. A law with corners may draw a term that
/// is slower than all the rest and slightly negative, which then rules the far end of the line.
pub(super) fn soundest(outline: &Outline, phases: [usize; 2]) -> Option<Fitted> {
    let mut unsound = None;

    for fitted in phases.into_iter().filter_map(|phases| outline.fit(phases)) {
        match &fitted {
            Fitted::Signed(law) if law.survival_transform(-NEARLY_ALL * law.decay()) < 0.0 => {
                unsound = unsound.or(Some(fitted));
            }
            Fitted::Signed(_) | Fitted::True(_) => return Some(fitted),
        }
    }
    unsound
}

/// At most this many. A long Erlang law is counted without building its matrix.
pub(super) fn own_phases(law: &Law) -> Option<usize> {
    let longest =
        law.erlang_branches().and_then(|all| all.iter().map(|branch| branch.phases).max());

    match longest {
        Some(phases) if phases > MOST_GAP_PHASES => Some(phases),
        _ => law.phase_type().map(|own| own.phases()),
    }
}
