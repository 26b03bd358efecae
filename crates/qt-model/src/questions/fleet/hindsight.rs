//! The least replicas that each window needed, for one who knew the traffic and started them in time.

use std::ops::Range;

use qt_des::fleet::policy::Timetable;
use qt_des::{Schedule, Statistic};

use super::occasion::Occasion;
use super::size;
use crate::answer::costs::Hindsight;
use crate::answer::figures::{Figure, find as figure_of};
use crate::error::Error;
use crate::error::question::Unanswerable;
use crate::limits;
use crate::methods::{self, solved::Solved};
use crate::questions::schedule::least::{Tries, least};
use crate::questions::series;
use crate::request::Request;
use crate::scenario::fleet::DraftFleet;
use crate::scenario::queue::DraftQueue;
use crate::system::autoscaler::Autoscaler;
use crate::system::fleet::Fleet;
use crate::system::rules::Servers;
use crate::system::span::Span;
use crate::units::text::{HOUR, MINUTE, time_text};
use crate::vocabulary::rules::ShiftEnd;

/// A window is as long as schedules usually have them, unless that gives too few or too many: a week
/// still has quarter-hours.
const USUAL_WINDOW: f64 = 15.0 * MINUTE;
const WINDOWS: Range<f64> = 12.0..700.0;

/// A window that had fewer replicas than this share of its load would only pass its work on to the next.
const LEAST_SHARE_OF_THE_LOAD: f64 = 0.98;

/// A window that misses with this many times the fixed fleet would with any.
const MOST_TIMES_FIXED: usize = 64;

/// The length of the step after the last window: so long that the schedule never begins again.
const FOR_EVER: f64 = 1e50;

/// `fleet` is a fixed one, of which `enough` replicas meet the request's targets over the whole span.
/// None in the long run.
pub(super) fn find(
    occasion: &Occasion,
    fleet: &DraftFleet,
    enough: usize,
    request: &Request,
) -> Result<Option<Hindsight>, Error> {
    let Some(span) = &occasion.span else { return Ok(None) };
    let end = span.end();

    let wanted = USUAL_WINDOW.clamp(end / WINDOWS.end, end / WINDOWS.start);
    let window = series::round_length(wanted, occasion.scenario.timed);
    let rows = series::windows(end, window);

    let request =
        Request { span: Some(Span { rows: rows.clone(), ..span.clone() }), ..request.clone() };
    let fixed = occasion.system(&fleet.fixed_at(enough))?;
    let with_enough = occasion.solve(&fixed, &request)?;

    // The replicas that each window's requests keep busy; None if it has none, and so needs none.
    let busy = |row: &Vec<Figure>| {
        figure_of(row, Statistic::Wait)?;
        Some(figure_of(row, Statistic::Utilization)?.value * enough as f64)
    };
    let loads = || with_enough.rows.iter().map(busy);
    let guess = |load: f64| enough.min(size::ample(load * fixed.slots as f64, fixed.slots));
    let first_guess = loads().map(|load| load.map_or(0, guess)).collect();
    let fewest =
        loads().map(|load| (LEAST_SHARE_OF_THE_LOAD * load.unwrap_or(0.0)).ceil() as usize);

    let trial = Trial { occasion, fleet, fixed, request, window };
    let replicas = least(&trial, first_guess, fewest)?;

    let replica_time: f64 =
        replicas.iter().zip(&rows).map(|(&count, row)| count as f64 * (row.end - row.start)).sum();
    Ok(Some(Hindsight { window, replicas, replica_hours: replica_time / HOUR }))
}

struct Trial<'a> {
    occasion: &'a Occasion<'a>,
    fleet: &'a DraftFleet,
    fixed: Fleet,
    request: Request,
    window: f64,
}

impl Trial<'_> {
    /// Replicas that share a queue are so many servers on a schedule, which the solvers know.
    fn solve(&self, replicas: &[usize]) -> Result<Solved, Error> {
        let queue = &self.occasion.queue;

        if self.fleet.is_one_queue() && queue.room.is_unlimited() && !self.asks_of_the_fleet() {
            let shifts = self.schedule(replicas, self.fixed.slots)?;
            let mut system =
                DraftQueue { servers: Some(Servers::Unlimited), ..queue.clone() }.system()?;

            system.set_servers(Servers::Scheduled { shifts, at_end: ShiftEnd::Finish });
            return methods::solve(&system, &self.request);
        }

        let autoscaler =
            Some(Autoscaler::Timetable(Timetable { replicas: self.schedule(replicas, 1)? }));
        let fleet =
            Fleet { autoscaler, startup: None, replicas: replicas[0], ..self.fixed.clone() };
        self.occasion.solve(&fleet, &self.request)
    }

    fn asks_of_the_fleet(&self) -> bool {
        self.request.metrics.iter().any(|metric| metric.is_of_fleets())
    }

    /// With `each` for a replica. The last replicas stay on to finish.
    fn schedule(&self, replicas: &[usize], each: usize) -> Result<Schedule, Error> {
        let last = replicas.iter().copied().rfind(|&count| count > 0).unwrap_or(1);
        let steps = replicas.iter().map(|&count| (self.window, count)).chain([(FOR_EVER, last)]);

        Ok(Schedule::new(&Vec::from_iter(
            steps.map(|(length, count)| (length, (count * each) as f64)),
        ))?)
    }
}

impl Tries for Trial<'_> {
    fn missed(&self, replicas: &[usize]) -> Result<Vec<bool>, Error> {
        let most = (MOST_TIMES_FIXED * self.fixed.replicas).min(limits::REPLICAS);
        if let Some(window) = replicas.iter().position(|&count| count > most) {
            return Err(self.out_of_reach(window));
        }

        let misses = |row: &Vec<Figure>| {
            self.request.targets.iter().any(|target| {
                figure_of(row, target.metric.statistic)
                    .is_some_and(|it| target.margin(it.value) < 0.0)
            })
        };
        Ok(self.solve(replicas)?.rows.iter().map(misses).collect())
    }

    fn out_of_reach(&self, window: usize) -> Error {
        let interval = time_text(window as f64 * self.window, self.occasion.scenario.timed);

        Error::new(Unanswerable::IntervalOutOfReach { interval })
    }
}
