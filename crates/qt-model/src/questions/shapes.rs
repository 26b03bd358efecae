//! How does an answer move with the skewness that two moments leave open?

use qt_dist::{Law, fit, parallel};

use super::finding::Finding;
use crate::answer::Answer;
use crate::answer::details::Shape;
use crate::error::Error;
use crate::remark::warning::Warning;
use crate::scenario::queue::DraftQueue;
use crate::scenario::traffic::Traffic;
use crate::scenario::{Scenario, Subject};
use crate::system::process::Process;
use crate::vocabulary::rules::Side;

/// Multiples of the skewness of a gamma law, which is about the least seen in practice. The largest
/// lies beyond the lognormal's for any cv up to 4.
const FACTORS: [f64; 4] = [1.0, 2.0, 5.0, 10.0];

/// One side of the queue, with another skewness.
struct Variant {
    side: Side,
    skewness: f64,
    /// None if no law has these three moments.
    traffic: Option<Traffic>,
}

/// Adds what `question` finds under each other shape, if the scenario asks for that.
pub(super) fn add(
    answer: &mut Answer,
    scenario: &Scenario,
    question: impl Fn(DraftQueue) -> Result<Finding, Error> + Sync + Send,
) {
    let Some(sides) = &scenario.output.open_shapes else { return };
    if sides.is_empty() {
        answer.warnings.push(Warning::NoOpenShape.to_string());
        return;
    }
    let Subject::Queue(queue) = &scenario.subject else {
        answer.warnings.push(Warning::ShapesOfNetwork.to_string());
        return;
    };

    let variants = sides.iter().flat_map(|&side| variants(&queue.traffic, side));

    answer.shapes = parallel::map(variants, |Variant { side, skewness, traffic }| {
        let ask = |traffic| question(queue.with_traffic(traffic))?.into_answer(scenario);
        let other = traffic.and_then(|traffic| ask(traffic).ok());

        Shape {
            side: side.name(),
            skewness,
            value: other.as_ref().and_then(|other| Some(other.sizing.as_ref()?.value)),
            metrics: other.map(|other| other.metrics).unwrap_or_default(),
        }
    });
}

fn variants(traffic: &Traffic, side: Side) -> Vec<Variant> {
    let Traffic::Single { arrivals, service } = traffic else { return Vec::new() };
    let given = match side {
        Side::Arrivals => arrivals.given().map(Process::gap),
        Side::Service => service.given().cloned(),
    };
    let Some(given) = given else { return Vec::new() };

    let with_law = |law: Law| match side {
        Side::Arrivals => Traffic::Single {
            arrivals: arrivals.reshaped(Process::Gaps(law)),
            service: service.clone(),
        },
        Side::Service => {
            Traffic::Single { arrivals: arrivals.clone(), service: service.reshaped(law) }
        }
    };

    let variant = |factor: f64| {
        let gamma_skewness = 2.0 * given.cv();
        let skewness = gamma_skewness * factor;
        let law = fit::three_moments(given.mean(), given.cv(), skewness).ok();

        Variant { side, skewness, traffic: law.map(|law| with_law(law.into())) }
    };
    FACTORS.into_iter().map(variant).collect()
}
