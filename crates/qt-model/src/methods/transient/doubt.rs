//! The error of the solver through time, where the service is not exponential.

use super::services::Services;
use super::survey::{Seen, Survey};
use crate::methods::solved::Solved;
use crate::request::Request;
use crate::system::queue::Queue;

pub(super) struct Surveys {
    pub best: Survey,
    pub coarser: Option<Survey>,
    pub exponential: Option<Survey>,
}

impl Surveys {
    pub fn with_errors(self, _: &Queue, _: &Services) -> Survey {
        let Self { mut best, coarser, exponential } = self;
        for (other, share) in [(coarser, 0.5), (exponential, 0.1)] {
            let Some(other) = other else { continue };
            let widen = |own: &mut Seen, other: &Seen| {
                for (own, other) in own.figures.iter_mut().zip(&other.figures) {
                    own.error =
                        own.error.map(|error| error + share * (own.value - other.value).abs());
                }
            };
            widen(&mut best.whole, &other.whole);
            for (own, other) in best.rows.iter_mut().zip(&other.rows) {
                widen(own, other);
            }
        }
        best
    }
}

pub(in crate::methods) fn suffices(solved: &Solved, _: &Request) -> bool {
    solved.has_errors()
}
