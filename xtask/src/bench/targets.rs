//! The ratios that qt is held to, in one table. Each is of two times from the same run.

use qt_model::rounded;

use crate::pages::{cell, table};

/// What a part of the benchmark found.
pub struct Measured {
    pub table: String,
    pub readings: Vec<Reading>,
}

pub struct Reading {
    pub goal: Goal,
    pub value: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Goal {
    Percentile,
    /// Against the faster peer, at this many servers.
    Peers(usize),
    Yardstick,
    GrowthInTime,
    GrowthInMemory,
    Sizing,
    RegularService,
    Events,
    Autoscaled,
    Tuning,
    ModelServer,
}

enum Bound {
    AtMost(f64),
    AtLeast(f64),
}

struct Target {
    goal: Goal,
    work: String,
    bound: Bound,
}

impl From<String> for Measured {
    fn from(table: String) -> Self {
        Self { table, readings: Vec::new() }
    }
}

fn targets() -> Vec<Target> {
    let most =
        |goal, work: &str, most| Target { goal, work: work.to_owned(), bound: Bound::AtMost(most) };
    let race = |servers, least| Target {
        goal: Goal::Peers(servers),
        work: format!("H2/H2 at {servers} servers, times faster than the faster peer"),
        bound: Bound::AtLeast(least),
    };
    let large = "512 servers, four phases a side, order 2, in millions of yardstick customers";
    let regular = "200 servers with lognormal service of cv 0.2, over the same with H2 service";
    let events = "the `events` engine's speed on a plain queue, over the yardstick's";

    vec![
        most(Goal::Percentile, "`cloud.toml` with `wait_p99`, over the same without", 1.5),
        race(8, 20.0),
        race(16, 50.0),
        race(32, 100.0),
        most(Goal::Yardstick, large, 0.25),
        most(Goal::GrowthInTime, "51,200 servers over 512, in time", 10.0),
        most(Goal::GrowthInMemory, "51,200 servers, in MB of memory", 100.0),
        most(Goal::Sizing, "sizing `cloud.toml`, over one solve at its answer", 2.5),
        most(Goal::RegularService, regular, 10.0),
        Target { goal: Goal::Events, work: events.to_owned(), bound: Bound::AtLeast(0.8) },
        most(Goal::Autoscaled, "a replay under an HPA, over a plain one by `events`", 2.0),
        most(Goal::Tuning, "tuning 500 settings, in millions of yardstick customers", 160.0),
        most(Goal::ModelServer, "sizing a model server, in the same", 80.0),
    ]
}

/// Every target, with a dash for one that was not measured.
pub fn compare(readings: &[Reading]) -> String {
    let row = |Target { goal, work, bound }| {
        let value = readings.iter().find(|reading| reading.goal == goal).map(|found| found.value);
        let (target, is_met) = match bound {
            Bound::AtMost(most) => (format!("at most {most}"), value.map(|value| value <= most)),
            Bound::AtLeast(least) => {
                (format!("at least {least}"), value.map(|value| value >= least))
            }
        };

        let verdict = cell(is_met, |is_met| if is_met { "yes" } else { "no" }.to_owned());
        vec![work, cell(value, |value| rounded(value, 3)), target, verdict]
    };
    table(&["work", "measured", "target", "met"], targets().into_iter().map(row))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_bound_is_read_in_its_own_direction() {
        let reading = |goal, value| Reading { goal, value };
        let text = compare(&[
            reading(Goal::Peers(8), 25.5),
            reading(Goal::Peers(16), 25.5),
            reading(Goal::Sizing, 25.5),
        ]);

        assert!(text.contains("| 25.5 | at least 20 | yes |"), "{text}");
        assert!(text.contains("| 25.5 | at least 50 | no |"), "{text}");
        assert!(text.contains("| 25.5 | at most 2.5 | no |"), "{text}");
        assert!(text.contains("| – | at most 1.5 | – |"), "{text}");
    }
}
