//! How much more traffic a fleet bears: the headroom of a size, and the greatest arrival rate.

use super::occasion::{Occasion, meets};
use super::storm;
use crate::error::of_fleet::FleetProblem;
use crate::error::question::Unanswerable;
use crate::error::{Error, ErrorKind};
use crate::questions::finding::Finding;
use crate::questions::miss::miss;
use crate::questions::size::{doubts, sizing};
use crate::remark::of_fleet::FleetNote;
use crate::remark::of_size::Headroom;
use crate::request::{Request, Watcher};
use crate::scenario::Scenario;
use crate::scenario::fleet::DraftFleet;
use crate::scenario::queue::DraftQueue;
use crate::target::Target;
use crate::units::text::rounded;
use crate::vocabulary::vary::{Size, Vary};

/// The first growth that is tried. Each next factor is the square of the last.
const FIRST_FACTOR: f64 = 1.1;

/// No traffic is tried that is this many times the first, or the first this many times it.
const WIDEST_FACTOR: f64 = 1000.0;

/// A headroom is found to this share of itself, and a rate to this share of the traffic.
const GRAIN_OF_HEADROOM: f64 = 0.02;
const GRAIN_OF_TRAFFIC: f64 = 0.002;

/// A search for a rate begins at this load.
const FIRST_LOAD: f64 = 0.5;

/// Those of a rate that is found to that grain.
const DIGITS: usize = 3;

/// Factors on the traffic: one at which the targets hold, and a greater one at which they do not.
struct Bracket {
    holds: f64,
    misses: f64,
}

struct Growth<'a> {
    occasion: &'a Occasion<'a>,
    fleet: &'a DraftFleet,
    request: &'a Request,
}

/// Of a fleet that meets the request's targets on this occasion.
pub(super) fn headroom(occasion: &Occasion, fleet: &DraftFleet, request: &Request) -> Headroom {
    let mut settings = request.settings.clone();
    settings.watcher = Watcher::default();

    let request = &Request::verdict(settings, &request.targets);
    let growth = Growth { occasion, fleet, request };
    let grain = |holds: f64| GRAIN_OF_TRAFFIC.max(GRAIN_OF_HEADROOM * (holds - 1.0));

    let found = growth.upwards().and_then(|it| it.map(|it| growth.narrow(it, grain)).transpose());
    match found {
        Ok(Some(factor)) => {
            Headroom::Share { share: factor - 1.0, is_simulated: true, with_one_more: None }
        }
        Ok(None) => Headroom::Unbounded { times: WIDEST_FACTOR },
        Err(_) => Headroom::Unsolved,
    }
}

/// The answer to `qt size --vary arrival-rate`.
pub(super) fn greatest_rate(
    scenario: &Scenario,
    queue: &DraftQueue,
    fleet: &DraftFleet,
) -> Result<Finding, Error> {
    if scenario.forecast.is_some() {
        return Err(Error::new(FleetProblem::Sizing));
    }
    let at = |rate: f64| {
        Occasion::new(scenario, &queue.with_traffic(queue.traffic.at_rate(rate)?), fleet)
    };
    let size = |rate: f64| Size { vary: Vary::ArrivalRate, value: rate, timed: scenario.timed };

    let first_rate = match queue.traffic.arrival_rate() {
        Ok(rate) => rate,
        Err(_) => {
            let system = at(1.0)?.system(fleet)?;
            FIRST_LOAD * system.replicas.max(1) as f64 * system.slots as f64
                / system.front.offered()
        }
    };
    let occasion = &at(first_rate)?;
    let request = &Request::verdict(scenario.settings.clone(), &scenario.goal.targets);
    let growth = Growth { occasion, fleet, request };

    let bracket = if growth.holds(1.0)? {
        growth.upwards()?.ok_or(Error::new(Unanswerable::AnyRateWillDo))?
    } else {
        growth.downwards()?
    };
    let rate = first_rate * growth.narrow(bracket, |holds| GRAIN_OF_TRAFFIC * holds)?;

    // Rounding must not carry it past what was tried.
    let tidy: f64 = rounded(rate, DIGITS).parse().unwrap_or(rate);
    let last_digit = 10.0_f64.powf(rate.log10().floor() + 1.0 - DIGITS as f64);
    let rate =
        if tidy > rate { rounded(tidy - last_digit, DIGITS).parse().unwrap_or(rate) } else { tidy };

    let occasion = at(rate)?;
    let request = occasion.request(fleet, &scenario.settings).aiming_at(&scenario.goal.targets);
    let mut finding = occasion.find(fleet, &request)?;

    let is_out_of_reach = |it: &&Target| {
        let is_clear = |figure| !it.is_within_the_error(figure);
        !meets(&finding.solved, it) && finding.solved.find(it.metric.statistic).is_none_or(is_clear)
    };
    if let Some(target) = request.targets.iter().find(is_out_of_reach) {
        let misses =
            vec![miss(target, finding.solved.find(target.metric.statistic), scenario.timed)];
        return Err(Error::new(Unanswerable::OutOfReach { misses, size: size(rate) }));
    }

    doubts::add_losses(&mut finding.solved, &scenario.goal);
    if !finding.solved.exact {
        finding.solved.remarks.note(FleetNote::RateAtTheBound.into());
    }
    storm::add(&mut finding, &occasion, fleet)?;
    Ok(Finding { sizing: Some(sizing(&scenario.goal, size(rate))), ..finding })
}

impl Growth<'_> {
    /// Whether the targets that more traffic harms still hold at this many times the traffic.
    fn holds(&self, factor: f64) -> Result<bool, Error> {
        let occasion = self.occasion.faster_by(factor, self.fleet)?;
        let request = Request { span: occasion.span.clone(), ..self.request.clone() };
        let mut harmed = request.targets.iter().filter(|target| target.is_harmed_by_traffic());

        match occasion.solve(&occasion.system(self.fleet)?, &request) {
            Err(why) if why.kind() == ErrorKind::Unstable => Ok(false),
            solved => solved.map(|solved| harmed.all(|target| meets(&solved, target))),
        }
    }

    /// From a factor of 1 that holds. None if all hold.
    fn upwards(&self) -> Result<Option<Bracket>, Error> {
        let mut holds = 1.0;
        let mut factor = FIRST_FACTOR;

        while self.holds(factor)? {
            if factor == WIDEST_FACTOR {
                return Ok(None);
            }
            holds = factor;
            factor = (factor * factor).min(WIDEST_FACTOR);
        }
        Ok(Some(Bracket { holds, misses: factor }))
    }

    /// From a factor of 1 that misses. If all miss, the least is given as if it held.
    fn downwards(&self) -> Result<Bracket, Error> {
        let mut misses = 1.0;
        let mut factor = FIRST_FACTOR.recip();

        while !self.holds(factor)? {
            misses = factor;
            if factor == WIDEST_FACTOR.recip() {
                break;
            }
            factor = (factor * factor).max(WIDEST_FACTOR.recip());
        }
        Ok(Bracket { holds: factor, misses })
    }

    /// The greatest factor that holds, to within the `grain` at that factor.
    fn narrow(&self, mut bracket: Bracket, grain: impl Fn(f64) -> f64) -> Result<f64, Error> {
        while bracket.misses - bracket.holds > grain(bracket.holds) {
            let factor = (bracket.holds * bracket.misses).sqrt();

            if self.holds(factor)? {
                bracket.holds = factor;
            } else {
                bracket.misses = factor;
            }
        }
        Ok(bracket.holds)
    }
}
