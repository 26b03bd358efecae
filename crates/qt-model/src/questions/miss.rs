//! A target that a search could not meet, in the words of its error.

use crate::answer::figures::Figure;
use crate::error::question::Miss;
use crate::target::Target;

/// `best` is the figure that came nearest.
pub(super) fn miss(target: &Target, best: Option<&Figure>, timed: bool) -> Miss {
    let (best, _) = best.map(|figure| figure.texts(timed)).unwrap_or_default();

    Miss {
        target: target.to_string(),
        metric: target.metric.to_string(),
        best,
        for_the_others: !target.asks_for_more(),
    }
}
