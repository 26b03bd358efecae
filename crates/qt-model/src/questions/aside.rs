//! A size by another method, with little time spent on it, to stand beside the answer.

use super::sizer::{Least, Sizer};
use crate::answer::sizing::Alternative;
use crate::request::Effort;
use crate::scenario::Scenario;
use crate::scenario::queue::DraftQueue;
use crate::vocabulary::method::{Choice, Method};

pub(super) fn erlang(scenario: &Scenario, queue: &DraftQueue) -> Alternative {
    let least = roughly(scenario, queue, Choice::Only(Method::Erlang));

    Alternative {
        method: Method::Erlang,
        value: least.map(|least| least.size.value),
        label: "Erlang's formula: Poisson arrivals, exponential service".into(),
    }
}

/// None if the log cannot be fitted.
pub(super) fn fitted(scenario: &Scenario, queue: &DraftQueue) -> Option<Alternative> {
    let fitted = queue.fitted().ok()?;
    let least = roughly(scenario, &fitted, Choice::Auto);

    // Where `auto` finds no size, it has come to its last resort.
    let method = least.as_ref().map_or(Method::Simulation, |least| least.probed.method);

    Some(Alternative {
        method,
        value: least.map(|least| least.size.value),
        label: format!("a model fitted to the log ({method})"),
    })
}

fn roughly(scenario: &Scenario, queue: &DraftQueue, choice: Choice) -> Option<Least> {
    let settings = scenario.settings.choosing(choice).with_effort(Effort::Aside);
    Sizer::new(scenario, queue, settings).ok()?.size().ok()
}
