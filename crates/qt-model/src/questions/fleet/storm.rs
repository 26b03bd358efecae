//! What retries do: whether a system that has fallen over gets up again.
//!
//! A server that works on attempts whose clients have left answers none in time, so each request comes
//! as often as it may. If that is more than the server can do, the backlog keeps itself alive. A series
//! shows this. The long run may never meet it, so there the fleet is also started with a backlog.

use qt_des::Statistic;
use qt_des::fleet::{Balance, Client, FleetStatistic};

use super::occasion::Occasion;
use crate::answer::figures::{Figure, find};
use crate::answer::recovery::Recovery;
use crate::answer::series::Row;
use crate::error::{Error, ErrorKind};
use crate::limits;
use crate::metric::Metric;
use crate::questions::finding::Finding;
use crate::remark::of_fleet::FleetWarning;
use crate::request::{Purpose, Request, Settings};
use crate::scenario::fleet::DraftFleet;
use crate::system::fleet::{Fleet, Front};
use crate::system::span::Span;
use crate::units::text::{percent, time_text};
use crate::vocabulary::method::Choice;

const FAILURES: Statistic = Statistic::Fleet(FleetStatistic::Fail);

/// A row is down if this much more of its requests fail than of the best row's, or half of them, and as many wait.
const NOTABLE_RISE: f64 = 0.05;
const HALF: f64 = 0.5;

/// Of a share in a sentence.
const DIGITS: usize = 3;

/// The backlog of a probe is the work of this many timeouts.
const BACKLOG_IN_TIMEOUTS: f64 = 4.0;

/// A probe lasts this many times as long as its backlog should take to clear. Its last fifth counts.
const LENGTH_IN_CLEARINGS: f64 = 5.0;

/// The fleet is taken to have at least this share of its speed to spare, for that.
const LEAST_SPARE: f64 = 0.1;

/// A probe of more requests would take over some seconds, and is not made.
const MOST_PROBED: f64 = 1e7;

/// A state is another one if this much more of the requests fail in it.
const OTHER_STATE: f64 = 0.2;

/// The long run has met that state if this much more of its requests fail than in the calm one.
const TRACE_OF_COLLAPSE: f64 = 0.01;

/// Says what the figures show of a storm, if the fleet has clients.
pub(super) fn add(
    finding: &mut Finding,
    occasion: &Occasion,
    fleet: &DraftFleet,
) -> Result<(), Error> {
    let Some(client) = fleet.client else { return Ok(()) };

    if occasion.span.is_some() {
        add_recovery(finding, client, occasion.scenario.timed);
    } else if client.attempts > 1 {
        let warning = second_state(finding, occasion, occasion.system(fleet)?, client)?;
        finding.solved.remarks.warnings.extend(warning.map(Into::into));
    }
    Ok(())
}

/// A row in which some were sent, and the share of them that failed.
struct Failures<'a> {
    row: &'a Row,
    share: f64,
    /// The share of its attempts that waited or were refused.
    crowded: f64,
}

impl<'a> Failures<'a> {
    fn of(row: &'a Row, figures: &[Figure]) -> Option<Self> {
        let value = |statistic| find(figures, statistic).map(|figure| figure.value);

        Some(Self { row, share: value(FAILURES)?, crowded: 1.0 - value(Statistic::NoWait)? })
    }
}

fn add_recovery(finding: &mut Finding, client: Client, timed: bool) {
    let rows = finding.series.iter().zip(&finding.solved.rows);
    let all: Vec<Failures> = rows.filter_map(|(row, figures)| Failures::of(row, figures)).collect();

    // A request that starts at once, and is longer than the timeout, fails in any fleet.
    let best = all.iter().map(|it| it.share).fold(1.0, f64::min);
    let is_down = |it: &Failures| {
        it.crowded.min(it.share - best) > NOTABLE_RISE || it.crowded.min(it.share) > HALF
    };

    // Of equally long stretches the last is taken, since it may be one that does not end.
    let stretches = all.chunk_by(|one, next| is_down(one) == is_down(next));
    let longest = stretches.filter(|it| is_down(&it[0])).max_by_key(|it| it.len());
    let Some(stretch @ ([first, .., last] | [first @ last])) = longest else { return };

    let next = all.iter().find(|it| it.row.from >= last.row.to).map(|it| it.row);
    let when = |row: &Row| row.label.clone().unwrap_or_else(|| time_text(row.from, timed));
    let from = when(first.row);

    let worst = percent(stretch.iter().map(|it| it.share).fold(0.0, f64::max), DIGITS);
    let sentence = match next {
        Some(next) => format!(
            "Failures rise at {from} and reach {worst}. The system has recovered by {}.",
            when(next)
        ),
        None => format!(
            "Failures rise at {from}, and the system does not recover: in the last row {} of requests fail.",
            percent(last.share, DIGITS)
        ),
    };

    finding.recovery =
        Some(Recovery { from: first.row.from, to: next.map(|_| last.row.to), sentence });
    if next.is_none() && client.attempts > 1 {
        finding.solved.remarks.warn(FleetWarning::StaysDown.into());
    }
}

/// Runs the fleet from empty and from a backlog, and warns if the two end in different states.
fn second_state(
    finding: &Finding,
    occasion: &Occasion,
    fleet: Fleet,
    client: Client,
) -> Result<Option<FleetWarning>, Error> {
    let replicas = finding.solved.value(Statistic::Fleet(FleetStatistic::Replicas));
    let fleet =
        Fleet { replicas: replicas.map_or(fleet.replicas, |it| it.round() as usize), ..fleet };
    let Some(Probe { backlog, length }) = Probe::of(&fleet, client) else { return Ok(None) };

    // None if the backlog passed all limits.
    let failures_from = |start_with: usize| {
        let last = length * (1.0 - LENGTH_IN_CLEARINGS.recip())..length;
        let mut settings = Settings::aside(Choice::Auto);
        settings.simulation.seed = occasion.scenario.settings.simulation.seed;

        let request = Request::new(settings, Purpose::Figures, Metric::of([FAILURES]));
        let span = Some(Span { rows: vec![last], at: None, start_with });
        match occasion.solve(&fleet, &Request { span, ..request }) {
            Err(why) if why.kind() == ErrorKind::Unstable => Ok(None),
            solved => solved.map(|it| Some(it.value(FAILURES).unwrap_or(0.0))),
        }
    };

    let Some(calm) = failures_from(0)? else { return Ok(None) };
    let collapsed = failures_from(backlog)?;
    let is_mixed =
        finding.solved.value(FAILURES).is_some_and(|share| share > calm + TRACE_OF_COLLAPSE);

    let has_two = collapsed.is_none_or(|share| share > calm + OTHER_STATE);
    Ok(has_two.then_some(FleetWarning::SecondState { backlog, collapsed, is_mixed }))
}

struct Probe {
    backlog: usize,
    length: f64,
}

impl Probe {
    /// None if no backlog can form, or if following it would take too long.
    fn of(fleet: &Fleet, client: Client) -> Option<Self> {
        let Front::Laws(queue) = &fleet.front else { return None };
        let slots = fleet.replicas.max(1) as f64 * fleet.slots as f64;
        let speed = slots / queue.service_mean();
        let rate = queue.offered() / queue.service_mean();

        // Those who are refused come back, so a short line is filled as often as there are attempts.
        let attempts = f64::from(client.attempts);
        let queues =
            if fleet.balance == Balance::Shared { 1.0 } else { fleet.replicas.max(1) as f64 };
        let room = fleet.room.map_or(f64::INFINITY, |it| queues * it.capacity(slots / queues));
        let backlog = (slots + BACKLOG_IN_TIMEOUTS * client.timeout * speed).min(room).ceil();

        let pauses = client.backoff * (attempts - 1.0).exp2();
        let of_autoscaler = fleet.autoscaler.as_ref().map_or(0.0, |it| it.outline().memory);
        let clearing = backlog * attempts / (speed - rate).max(LEAST_SPARE * speed);
        let length = LENGTH_IN_CLEARINGS * (clearing + pauses + of_autoscaler);

        let is_affordable = backlog <= limits::BACKLOG as f64 && rate * length <= MOST_PROBED;
        is_affordable.then_some(Self { backlog: backlog as usize, length })
    }
}
