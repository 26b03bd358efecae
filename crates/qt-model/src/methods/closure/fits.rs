//! The stand-ins of a queue's laws, from the coarsest to the finest.

use qt_dist::Law;
use qt_dist::signed::{Fitted, Outline, Role};

use crate::error::Error;
use crate::error::obstacle::Obstacle;
use crate::methods::fitting::{
    MOST_GAP_PHASES, MOST_SERVICE_PHASES, own_phases, sharpness, soundest,
};
use crate::methods::phases::{Phases, Sides};
use crate::remark::basis::Times;
use crate::system::process::Process;
use crate::system::queue::Queue;

/// The phases of each stand-in, with those to take if that many have no sound fit. Odd numbers suit a steady
/// law, whose waves come in pairs beside one plain term.
const SIZES: [[usize; 2]; 3] = [[3, 4], [5, 6], [7, 8]];

/// From this cv on, a tail spans more scales of time than five phases can cover.
const LONG_TAIL_CV: f64 = 2.5;

/// The laws of a queue that need a stand-in. At least one does.
pub(in crate::methods) struct Fits<'a> {
    pub queue: &'a Queue,
    gaps: Option<Outline>,
    service: Option<Outline>,
}

impl<'a> Fits<'a> {
    /// How many stand-ins there are, at most.
    pub const COUNT: usize = SIZES.len();

    /// None if the queue's own phases will do.
    pub fn of(queue: &'a Queue) -> Result<Option<Self>, Error> {
        let class = queue.first_class();
        let gaps = match &class.arrivals {
            Process::Gaps(law) => outline(law, Times::Gaps, Role::Gaps)?,
            Process::Map(_) => None,
        };

        let has_losses = queue.capacity.is_some() || queue.rules.abandons();
        let role = if has_losses { Role::ServiceWithLosses } else { Role::Service };
        let service = outline(&class.service, Times::Service, role)?;

        if gaps.is_some() && turns_on_exact_times(queue) {
            return Err(Error::new(Obstacle::ExactTimes));
        }
        Ok((gaps.is_some() || service.is_some()).then_some(Self { queue, gaps, service }))
    }

    /// The queue with the stand-ins of one size, counted from the coarsest; None if a law has no fit.
    pub fn phases(&self, size: usize) -> Option<Result<Phases<'a>, Error>> {
        let fit = |outline: &Option<Outline>| -> Option<Option<Fitted>> {
            let Some(outline) = outline else { return Some(None) };
            soundest(outline, SIZES[size]).map(Some)
        };

        let sides = Sides { gaps: fit(&self.gaps)?, service: fit(&self.service)? };
        Some(Phases::with(self.queue, sides))
    }

    /// How long a tail the stand-ins have to follow: from 0 up to a cv of 1, to 1.
    pub fn tail_length(&self) -> f64 {
        let class = self.queue.first_class();
        let of_gaps = self.gaps.as_ref().map_or(0.0, |_| class.arrivals.gap().cv());
        let of_service = self.service.as_ref().map_or(0.0, |_| class.service.cv());

        ((of_gaps.max(of_service) - 1.0) / (LONG_TAIL_CV - 1.0)).clamp(0.0, 1.0)
    }

    /// How sharp an edge the stand-in of the service has to follow: from 0, to 1 for a constant.
    pub fn sharpness(&self) -> f64 {
        self.service.as_ref().map_or(0.0, |_| sharpness(&self.queue.first_class().service))
    }
}

/// Stand-ins blur each time a little. So they break ties between fixed times, and make some wait where
/// every job is over before its server's next turn, in ways that no change between them shows.
fn turns_on_exact_times(queue: &Queue) -> bool {
    let class = queue.first_class();
    let gap = class.arrivals.gap();
    let (shortest_gap, _) = gap.support();
    let (_, longest_service) = class.service.support();

    let servers = queue.servers.most().unwrap_or(usize::MAX) as f64;
    let may_tie = gap.atoms().is_some() && class.service.atoms().is_some();
    may_tie || longest_service <= servers * shortest_gap
}

/// None if the law has few enough phases of its own.
fn outline(law: &Law, times: Times, role: Role) -> Result<Option<Outline>, Error> {
    let most_phases = match times {
        Times::Gaps => MOST_GAP_PHASES,
        Times::Service => MOST_SERVICE_PHASES,
    };

    if own_phases(law).is_some_and(|phases| phases <= most_phases) {
        return Ok(None);
    }

    let refusal = Obstacle::NoSurrogate { family: law.name(), times: times.name() };
    Outline::of(law, role).map(Some).ok_or_else(|| Error::new(refusal))
}
