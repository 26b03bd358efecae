//! Who is served next.

use qt_des::Discipline::{self, *};

use super::names::{Name, Names};

/// A discipline as the model file names it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Order {
    /// None for round robin, which is no discipline until it has its quantum.
    pub discipline: Option<Discipline>,
    in_words: &'static str,
}

/// The first is the default.
pub(crate) const DISCIPLINES: Names<Order> = Names {
    rows: &[
        row("fcfs", &["fifo"], Some(Fcfs), "first come first served"),
        row("lcfs", &["lifo"], Some(Lcfs), "last come first served"),
        row(
            "lcfs-preemptive",
            &["lcfs-pr", "lifo-pr", "plcfs"],
            Some(LcfsPreemptive),
            "last come first served with pre-emption",
        ),
        row("siro", &["ros", "rss", "random", "rand"], Some(Siro), "random order"),
        row("spt", &["sjf", "sjn"], Some(Spt), "shortest job first"),
        row("srpt", &["srt", "srtf"], Some(Srpt), "shortest remaining time first"),
        row("round-robin", &["rr"], None, "round robin"),
        row("ps", &["processor-sharing"], Some(Ps), "processor sharing"),
        row("priority", &["prio", "pq", "hol", "nprp", "pnpn"], Some(Priority), "priorities"),
        row(
            "priority-preemptive",
            &["prio-pr", "prp", "pprio"],
            Some(PriorityPreemptive),
            "priorities with pre-emption",
        ),
    ],
};

const fn row(
    name: &'static str,
    aliases: &'static [&'static str],
    discipline: Option<Discipline>,
    in_words: &'static str,
) -> Name<Order> {
    Name { name, aliases, value: Order { discipline, in_words } }
}

fn row_of(discipline: Discipline) -> Option<&'static Name<Order>> {
    let listed = if matches!(discipline, RoundRobin(_)) { None } else { Some(discipline) };
    DISCIPLINES.rows.iter().find(|row| row.value.discipline == listed)
}

/// What the model file calls a discipline.
pub(crate) fn name_of(discipline: Discipline) -> Option<&'static str> {
    row_of(discipline).map(|row| row.name)
}

/// What a sentence calls it.
pub(crate) fn in_words(discipline: Discipline) -> Option<&'static str> {
    row_of(discipline).map(|row| row.value.in_words)
}
