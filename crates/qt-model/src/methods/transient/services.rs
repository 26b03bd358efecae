//! The phases that the solver through time takes for a service law.

use qt_dist::Law;
use qt_dist::signed::{Fitted, Outline, Role};
use qt_transient::Service;

use crate::error::Error;
use crate::error::obstacle::Obstacle;
use crate::methods::fitting::{MOST_SERVICE_PHASES, own_phases, sharpness, soundest};
use crate::remark::basis::{StandIn, Times};
use crate::system::queue::Queue;

/// The phases of the stand-ins from the best down, each with those to take if that many have no sound fit.
/// Five follow a smooth law about as well as the closure can tell, and three say how much the fit matters.
const FOR_SMOOTH: [[usize; 2]; 3] = [[5, 6], [3, 4], [7, 8]];
const FOR_SHARP: [[usize; 2]; 3] = [[7, 8], [5, 6], [3, 4]];

/// From this sharpness on, two more phases pay for themselves.
const SHARP: f64 = 0.2;

pub(super) struct Services {
    pub best: Service,
    /// None if the best are the law's own phases.
    pub stand_in: Option<StandIn>,
    /// Another stand-in, where the fit may matter.
    pub coarser: Option<Service>,
    /// The law that has only the same mean; None if it is the law itself.
    pub exponential: Option<Service>,
}

struct Fit {
    service: Service,
    phases: usize,
}

impl Services {
    pub fn of(queue: &Queue) -> Result<Self, Error> {
        let law = &queue.first_class().service;
        let plain = Service::exponential(law.mean())?;
        if law.is_exponential() {
            return Ok(Self { best: plain, stand_in: None, coarser: None, exponential: None });
        }

        let exponential = Some(plain);
        let own = own_phases(law).filter(|&phases| phases <= MOST_SERVICE_PHASES);
        if let Some(phases) = own.and_then(|_| law.phase_type()) {
            let best = Service::in_phases(&phases)?.standing_for(law);
            return Ok(Self { best, stand_in: None, coarser: None, exponential });
        }

        let family = law.name();
        let refusal = || Error::new(Obstacle::NoSurrogate { family, times: Times::Service.name() });
        let outline = Outline::of(law, Role::ServiceWithLosses).ok_or_else(refusal)?;

        let sizes = if sharpness(law) < SHARP { FOR_SMOOTH } else { FOR_SHARP };
        let mut fits = sizes.into_iter().filter_map(|size| fit(law, &outline, size));
        let best = fits.next().ok_or_else(refusal)?;
        let needs_second = !is_gentle(law) || best.phases < FOR_SMOOTH[0][0];
        let coarser = needs_second.then(|| fits.next().ok_or_else(refusal)).transpose()?;
        let coarser = coarser.map(|fit| fit.service);

        let stand_in = Some(StandIn { phases: best.phases, family, times: Times::Service });
        Ok(Self { best: best.service, stand_in, coarser, exponential })
    }
}

/// Whether it has one smooth hump and a short tail. Five phases follow such a law so closely that a second
/// stand-in would take a third of the time, and add nothing to the error.
fn is_gentle(law: &Law) -> bool {
    const ONE_HUMP: [&str; 3] = ["lognormal", "gamma", "weibull"];

    ONE_HUMP.contains(&law.name().to_lowercase().as_str())
        && sharpness(law) == 0.0
        && law.cv() <= 1.0
}

fn fit(law: &Law, outline: &Outline, sizes: [usize; 2]) -> Option<Fit> {
    Some(match soundest(outline, sizes)? {
        Fitted::True(own) => {
            Fit { service: Service::in_phases(&own).ok()?.standing_for(law), phases: own.phases() }
        }
        Fitted::Signed(own) => {
            Fit { service: Service::signed(law, &own).ok()?, phases: own.phases() }
        }
    })
}
