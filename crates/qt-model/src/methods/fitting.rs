//! When a law needs a few phases to stand in for it, and which fit to take.

use qt_dist::Law;
use qt_dist::signed::{Fitted, Outline};

/// A law with more phases than this is dearer as it is than by its stand-ins. The closure's cost grows
/// fast with the phases of service, and only in step with those of the gaps.
pub(super) const MOST_SERVICE_PHASES: usize = 5;
pub(super) const MOST_GAP_PHASES: usize = 8;

/// A law with a smaller cv than this falls steeply enough for a few waves to ring at its edge.
const SMOOTH_CV: f64 = 0.3;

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

/// How sharp an edge a law has for a stand-in to follow: from 0, to 1 for a constant.
pub(super) fn sharpness(law: &Law) -> f64 {
    let jumps = law.atoms().unwrap_or_default();
    let squared_jumps: f64 = jumps.iter().map(|(_, chance)| chance * chance).sum();

    squared_jumps.sqrt().max(1.0 - law.cv() / SMOOTH_CV)
}
