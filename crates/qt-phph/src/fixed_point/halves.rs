//! The two queues of the fixed point, each solved alone.

use crate::rates::Rates;
use crate::window::{Reach, exponential_levels};
use crate::{Budget, Closure, Error, Queue, Solution};

/// The Ph/M/c/N queue, exactly. Service must be exponential; its speed may depend on the level.
pub fn recurrence(queue: &Queue) -> Result<Solution, Error> {
    let rates = Rates::new(queue)?;
    if rates.service_phases > 1 {
        return Err(Error::Unsupported("the recurrence needs exponential service"));
    }

    let levels = exponential_levels(&rates, Reach::EXACT, &Budget::default())?;
    Solution::new(queue, &rates, &levels, None)
}

/// The M/Ph/c/N queue by the reduced state of Brandwajn and Begin (2014), which follows the phase of
/// one server. Arrivals must be Poisson; their speed may depend on the level.
///
/// It is exact for one server and for exponential service, and an approximation otherwise.
pub fn reduced_state(queue: &Queue) -> Result<Solution, Error> {
    if Rates::new(queue)?.arrival_phases > 1 {
        return Err(Error::Unsupported("the reduced state needs Poisson arrivals"));
    }

    // Under Poisson arrivals, its equations are those of the closure at order 1.
    Ok(Closure::default().with_order(1)?.solve(queue)?.solution().clone())
}
