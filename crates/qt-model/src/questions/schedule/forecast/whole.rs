//! A whole forecast as one queue that has no servers yet.

use super::check::Opened;
use crate::answer::series::{Row, Timeline};
use crate::error::Error;
use crate::error::of_fleet::FleetProblem;
use crate::remark::Remarks;
use crate::scenario::Scenario;
use crate::scenario::queue::{DraftQueue, Room};
use crate::scenario::traffic::Traffic;
use crate::system::rules::Servers;
use crate::units::text::{counted, time_text};

pub(in crate::questions) struct Whole {
    /// Its schedules give the forecast's traffic.
    pub queue: DraftQueue,
    /// One for each interval, and one for each pause between two.
    pub rows: Vec<Row>,
    pub timeline: Timeline,
    /// The traffic in a few words.
    pub words: String,
    pub remarks: Remarks,
}

pub(in crate::questions) fn whole(scenario: &Scenario, draft: &DraftQueue) -> Result<Whole, Error> {
    let Opened { timeline, laws } = Opened::new(scenario, draft)?;
    if timeline.slots.iter().any(|slot| slot.row.staff.is_some()) {
        return Err(Error::new(FleetProblem::Roster));
    }

    let open = DraftQueue { room: Room::Unlimited, ..draft.clone() };
    let queue = timeline.queue(&open, &laws, Servers::Unlimited)?;

    let class = queue.first_class().clone();
    let traffic = Traffic::known(class.arrivals, class.service);

    let mut rows: Vec<Row> = Vec::new();
    for slot in &timeline.slots {
        let pause = rows.last().map_or(0.0, |row| row.to)..slot.time.start;
        rows.extend((!pause.is_empty()).then(|| Row::new(&pause)));

        let label = Some(slot.row.label.clone());
        rows.push(Row { label, arrivals: Some(slot.row.volume), ..Row::new(&slot.time) });
    }

    let forecast = timeline.forecast;
    let intervals = counted(timeline.slots.len(), "interval");
    Ok(Whole {
        queue: DraftQueue { rules: queue.rules, ..draft.with_traffic(traffic) },
        rows,
        timeline: Timeline {
            clock: forecast.clock,
            has_weekdays: forecast.has_weekdays,
            ..Timeline::default()
        },
        words: format!("through {intervals} of {}", time_text(timeline.length, true)),
        remarks: timeline.remarks(),
    })
}
