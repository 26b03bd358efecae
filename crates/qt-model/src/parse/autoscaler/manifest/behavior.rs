//! The `behavior` of an HPA, in its own manifest or in a ScaledObject.

use super::reader::{Reader, quantity};
use crate::error::Error;
use crate::limits;
use crate::parse::autoscaler::hpa::{DOWN, Direction, UP};
use crate::parse::field::Field;
use crate::spec::keys::autoscaler::BEHAVIOR;
use crate::spec::tree::{Node, Value};

const WINDOW: &str = "stabilizationWindowSeconds";

pub(super) fn read(behavior: &Field, reader: &mut Reader) -> Result<(), Error> {
    reader.expect(behavior, &["scaleUp", "scaleDown"])?;
    reader.give_as(BEHAVIOR, behavior, Value::Switch(true));

    for (name, keys) in [("scaleUp", &UP), ("scaleDown", &DOWN)] {
        if let Some(own) = behavior.named(name) {
            rules(&own, keys, reader)?;
        }
    }
    Ok(())
}

fn rules(rules: &Field, keys: &Direction, reader: &mut Reader) -> Result<(), Error> {
    reader.expect(rules, &[WINDOW, "selectPolicy", "policies", "tolerance"])?;
    reader.give(keys.window, rules.named(WINDOW));
    reader.give(keys.select, rules.named("selectPolicy"));

    if let Some(tolerance) = rules.named("tolerance") {
        reader.give_as(keys.tolerance, &tolerance, quantity(&tolerance)?);
    }
    if let Some(policies) = rules.named("policies") {
        reader.give_as(keys.policies, &policies, Value::List(policies.each(policy)?));
    }
    Ok(())
}

fn policy(policy: &Field) -> Result<Node, Error> {
    let kind = policy.need_named("type")?;
    let sign = match kind.text()?.as_str() {
        "Pods" => "",
        "Percent" => "%",
        _ => return Err(kind.must("Pods or Percent")),
    };

    let value = policy.need_named("value")?.count(1, i32::MAX as usize)?;
    let longest = *limits::POLICY_PERIODS.end() as usize;
    let period = policy.need_named("periodSeconds")?.count(1, longest)?;

    Ok(Node::text(&format!("{value}{sign} per {period}s"), policy.place()))
}
