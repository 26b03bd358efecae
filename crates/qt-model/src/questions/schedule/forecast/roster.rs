//! How does a roster that the planner already has perform on a forecast?

use super::check::{Opened, performance};
use super::misses::Outcome;
use super::timeline::{Setting, Timeline};
use crate::answer::series::{self, Row};
use crate::error::Error;
use crate::error::of_forecast::ForecastProblem;
use crate::limits;
use crate::questions::finding::Finding;
use crate::remark::Remarks;
use crate::remark::note::Note;
use crate::remark::of_forecast::{ForecastNote, ForecastWarning, Labels};
use crate::remark::warning::Warning;
use crate::request::Settings;
use crate::scenario::Scenario;
use crate::scenario::queue::{DraftQueue, Room};
use crate::system::rules::Servers;
use crate::units::text::{DAY, counted, time_text};

/// Staff is counted to this many parts of a server, so that 70% of 20 is 14 and no less.
const PARTS: f64 = 1e6;

/// Who is at work.
struct Roster {
    servers: Servers,
    /// In each interval; None where the servers follow a schedule of their own, or have no limit.
    staff: Option<Vec<f64>>,
    remarks: Remarks,
}

pub(in crate::questions) fn perform(
    scenario: &Scenario,
    queue: &DraftQueue,
    settings: &Settings,
) -> Result<Finding, Error> {
    let Opened { timeline, laws } = Opened::new(scenario, queue)?;
    let Roster { servers, staff, remarks } = Roster::of(scenario, queue, &timeline)?;

    let targets = &scenario.goal.targets;
    let request = scenario.output.request(settings.clone()).aiming_at(targets);
    let setting = Setting { timeline: &timeline, queue, laws: &laws };
    let mut solved = performance(scenario, setting, servers, staff.as_deref(), request)?;

    let mut remarks = timeline.remarks().then(remarks);
    for target in targets {
        let outcome = Outcome::of(target, &timeline, &solved.rows);
        let doubts = Vec::from_iter(outcome.missed().into_iter().chain(outcome.too_close()));

        if doubts.is_empty() {
            remarks.note(Note::OfSchedule(ForecastNote::Kept { target: target.to_string() }));
        }
        remarks.warnings.extend(doubts.into_iter().map(Warning::OfSchedule));
    }
    solved.remarks = remarks.then(solved.remarks);

    let intervals = counted(timeline.slots.len(), "interval");
    let system = format!("a roster through {intervals} of {}", time_text(timeline.length, true));
    let forecast = timeline.forecast;
    Ok(Finding {
        series: rows(&timeline, staff.as_deref()),
        timeline: series::Timeline {
            clock: forecast.clock,
            has_weekdays: forecast.has_weekdays,
            ..Default::default()
        },
        ..Finding::new(queue.clone().into(), system, solved)
    })
}

fn rows(timeline: &Timeline, staff: Option<&[f64]>) -> Vec<Row> {
    let mut rows = Vec::new();

    for (index, slot) in timeline.slots.iter().enumerate() {
        rows.push(Row {
            label: Some(slot.row.label.clone()),
            arrivals: Some(slot.row.volume),
            servers: staff.map(|staff| staff[index] as _),
            ..Row::new(&slot.time)
        });
    }
    rows
}

impl Roster {
    fn of(scenario: &Scenario, queue: &DraftQueue, timeline: &Timeline) -> Result<Self, Error> {
        let shrinkage = scenario.goal.shrinkage;
        let column: Option<Vec<f64>> = timeline.slots.iter().map(|slot| slot.row.staff).collect();
        let while_open = |count: f64| {
            timeline.slots.iter().map(|slot| slot.load.map_or(0.0, |_| count)).collect()
        };

        let staff = match (column, &queue.servers) {
            (None, None) => Err(ForecastProblem::NoRoster),
            (Some(_), Some(_)) => Err(ForecastProblem::TwoRosters),
            (Some(column), None) => Ok(column),
            (None, Some(Servers::Fixed(count))) => Ok(while_open(*count as f64)),
            (None, Some(Servers::Fractional(count))) => Ok(while_open(*count)),

            (None, Some(Servers::Scheduled { .. })) if shrinkage.is_some() => {
                Err(ForecastProblem::ShrinkageOfSchedule)
            }
            (None, Some(_)) if matches!(queue.room, Room::Follows { .. }) => {
                Err(ForecastProblem::CapacityFollowsRoster)
            }
            (None, Some(servers)) => return Self::on_the_clock(servers.clone(), timeline),
        };
        Self::of_staff(staff.map_err(Error::new)?, shrinkage, queue, timeline)
    }

    /// The staff are those who are paid. Shrinkage leaves fewer at work.
    fn of_staff(
        mut staff: Vec<f64>,
        shrinkage: Option<f64>,
        queue: &DraftQueue,
        timeline: &Timeline,
    ) -> Result<Self, Error> {
        for (slot, count) in timeline.slots.iter().zip(&mut staff) {
            if *count > limits::SERVERS as f64 {
                let interval = slot.row.label.clone();
                return Err(Error::new(ForecastProblem::HugeStaff { interval, staff: *count }));
            }
            *count = (*count * (1.0 - shrinkage.unwrap_or(0.0)) * PARTS).round() / PARTS;
        }

        let mut counts = timeline.in_use(&staff).map(|(_, &count)| count);
        let first = counts.next().unwrap_or(0.0).floor();
        let is_constant =
            staff.iter().all(|count| count.fract() == 0.0) && counts.all(|count| count == first);
        drop(counts);
        if !is_constant && matches!(queue.room, Room::Follows { .. }) {
            return Err(Error::new(ForecastProblem::CapacityFollowsRoster));
        }

        let shrunk = shrinkage.map(|shrinkage| ForecastNote::Shrunk { shrinkage });
        let fractions =
            staff.iter().any(|count| count.fract() > 0.0).then_some(ForecastNote::Fractions);
        let remarks = Remarks {
            notes: shrunk.into_iter().chain(fractions).map(Note::OfSchedule).collect(),
            warnings: Vec::from_iter(unstaffed(timeline, &staff).map(Warning::OfSchedule)),
        };
        Ok(Self { servers: timeline.servers(&staff)?, staff: Some(staff), remarks })
    }

    /// A schedule of whole days, or with a start of its own, keeps to the forecast's clock. Any other
    /// begins with the first interval.
    fn on_the_clock(mut servers: Servers, timeline: &Timeline) -> Result<Self, Error> {
        let mut remarks = Remarks::default();

        if let Servers::Scheduled { shifts, .. } = &mut servers {
            let has_clock = shifts.start() != 0.0 || shifts.period() % DAY == 0.0;
            let clock = timeline.forecast.clock.filter(|_| has_clock);

            let offset = clock.map_or(0.0, |clock| clock % DAY) - shifts.start();
            *shifts = shifts.clone().starting_at(offset)?;
            remarks.note(Note::OfSchedule(ForecastNote::ScheduleStarts {
                at_midnight: clock.is_some(),
            }));
        }
        Ok(Self { servers, staff: None, remarks })
    }
}

fn unstaffed(timeline: &Timeline, staff: &[f64]) -> Option<ForecastWarning> {
    let empty = timeline.in_use(staff).filter(|&(_, &count)| count == 0.0);
    let unstaffed = Labels::of(empty.map(|(slot, _)| slot.row.label.as_str()))?;

    let is_last = timeline.in_use(staff).last().is_some_and(|(_, &count)| count == 0.0);
    Some(ForecastWarning::Unstaffed { unstaffed, is_last })
}
