//! How the plan for a day not yet seen did on days that it had not seen.

use qt_model::{Figure, LeftOut, Plan};

use crate::notation::Notation;
use crate::page::Block;

pub(super) fn blocks(plan: &Plan, notation: Notation) -> Vec<Block> {
    let Some(ahead) = &plan.ahead else { return Vec::new() };
    let mut texts = Vec::from_iter(ahead.left_out.as_ref().map(|days| sentence(days, notation)));

    if plan.cover.is_none() {
        texts.push(
            "The figures in the tables are those of hindsight's schedule, on this log.".into(),
        );
    }
    texts.into_iter().map(Block::Text).collect()
}

fn sentence(left_out: &LeftOut, notation: Notation) -> String {
    let listed = |figures: &[Figure]| {
        let named = |figure: &Figure| format!("{} {}", figure.metric, notation.rough(figure));
        figures.iter().map(named).collect::<Vec<_>>().join(" and ")
    };
    let days = if left_out.days == 1 { "day" } else { "days" };

    let mut sentence = format!(
        "On {} {days} of the log that {} left out of its making, such a plan gave {}",
        left_out.days,
        if left_out.days == 1 { "was" } else { "were" },
        listed(&left_out.metrics)
    );
    if let Some(worst) = &left_out.worst {
        sentence += &format!("; on the worst, {}, it gave {}", worst.day, listed(&worst.metrics));
    }
    if !left_out.hindsight.is_empty() {
        sentence +=
            &format!(". Hindsight's schedule gave {} over them all", listed(&left_out.hindsight));
    }
    sentence + "."
}
