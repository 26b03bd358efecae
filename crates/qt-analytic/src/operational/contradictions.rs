//! The ways in which measurements cannot all be right: a law is broken, or a part exceeds its
//! whole.

use qt_dist::numeric::brief;

use super::Quantity::*;
use super::known::Known;
use super::laws::{LAWS, ProductLaw};

/// Measurements are rounded, so two that agree to this share do not contradict each other.
const SLACK: f64 = 0.005;

/// Any limit may be passed by this share, through the rounding of arithmetic.
const ROUNDING: f64 = 1e-9;

/// Each contradiction, in a sentence. One broken law breaks others, so only the first is named.
pub(super) fn find(known: &Known) -> Vec<String> {
    let broken = LAWS.iter().find_map(|law| breach(law, known));
    let exceeded = limits(known).into_iter().filter_map(Limit::breach);
    broken.into_iter().chain(exceeded).collect()
}

fn breach(law: &ProductLaw, known: &Known) -> Option<String> {
    let left = known.product(law.left)?;
    let right = known.product(law.right)?;

    let larger = left.value.abs().max(right.value.abs());
    let is_broken = (left.value - right.value).abs() > SLACK * larger;
    is_broken.then(|| {
        format!(
            "by {law} {left} = {right}, but {left} is {} and {right} is {}",
            brief(left.value),
            brief(right.value),
            law = law.name,
            left = left.formula(),
            right = right.formula(),
        )
    })
}

/// `value ≤ most`, where both are known.
struct Limit {
    what: &'static str,
    value: Option<f64>,
    most: Option<f64>,
    why: &'static str,
    /// The share by which the measurements' own rounding may pass it.
    slack: f64,
}

impl Limit {
    fn new(what: &'static str, value: Option<f64>, most: Option<f64>, why: &'static str) -> Self {
        Self { what, value, most, why, slack: 0.0 }
    }

    /// For one side of an equation, which has the same slack as the other laws.
    fn with_slack(self) -> Self {
        Self { slack: SLACK, ..self }
    }

    fn breach(self) -> Option<String> {
        let Self { what, why, slack, .. } = self;
        let value = self.value?;
        let most = self.most?;

        let is_exceeded = value > most + ROUNDING * most.abs() + slack * most;
        is_exceeded.then(|| {
            format!("{what} is {}, but can be at most {}: {why}", brief(value), brief(most))
        })
    }
}

fn limits(known: &Known) -> [Limit; 8] {
    let cycle = known.get(Cycle);
    let response = known.get(Response);
    let think = known.get(Think);
    let present = known.get(InSystem);
    let response_and_think = response.zip(think).map(|(response, think)| response + think);
    let in_service = known.product(&[Utilization, Servers]).map(|product| product.value);

    let all_the_time = "a device is never busy more than all the time; a share in percent takes \
                        its sign, as in 50%";
    let whole_cycle = "that is a user's whole cycle, M/X";
    [
        Limit::new("the utilization", known.get(Utilization), Some(1.0), all_the_time),
        Limit::new("the service", known.get(Demand), response, "that is the whole response time"),
        Limit::new("the think time", think, cycle, whole_cycle),
        Limit::new("the response time", response, cycle, whole_cycle),
        Limit::new("R + Z", response_and_think, cycle, "that is M/X").with_slack(),
        Limit::new("M/X", cycle, response_and_think, "that is R + Z").with_slack(),
        Limit::new("the number present", present, known.get(Users), "that is all the users"),
        Limit::new("the number in service", in_service, present, "that is the number present"),
    ]
}
