//! The servers that a log shows at work, for a question that gives none.

use std::borrow::Cow;

use crate::log::prepare::LONGEST_IDLE;
use crate::remark::of_log::LogNote;
use crate::scenario::queue::DraftQueue;
use crate::scenario::{Scenario, Subject};
use crate::system::rules::Servers;
use crate::vocabulary::rules::ShiftEnd;

/// The scenario, with its log's servers if it has none of its own.
pub(crate) fn staffed(scenario: &Scenario) -> Cow<'_, Scenario> {
    let Some(queue) = with_logged_servers(scenario) else { return Cow::Borrowed(scenario) };

    let mut staffed = Scenario { subject: queue.into(), ..scenario.clone() };
    staffed.remarks.note(LogNote::OnDuty { longest_idle: LONGEST_IDLE }.into());
    Cow::Owned(staffed)
}

/// Whether the subject's servers are its log's, and so on no schedule that the user wrote.
pub(super) fn is_staffed_by_log(subject: &Subject) -> bool {
    let Ok(queue) = subject.queue() else { return false };
    let Some(Servers::Scheduled { shifts, .. }) = &queue.servers else { return false };

    queue.traffic.replayable().is_some_and(|log| log.data.on_duty.as_ref() == Some(shifts))
}

fn with_logged_servers(scenario: &Scenario) -> Option<DraftQueue> {
    let has_replicas = scenario.fleet.as_ref().is_some_and(|fleet| fleet.replicas.is_some());
    let queue = scenario.subject.queue().ok().filter(|it| it.servers.is_none() && !has_replicas)?;

    // The servers of the recorded hours say nothing of traffic that runs on another clock.
    let log = queue.traffic.replayable().filter(|log| !log.is_scaled())?;
    let shifts = log.data.on_duty.clone()?;

    let servers = Servers::Scheduled { shifts, at_end: ShiftEnd::Finish };
    Some(DraftQueue { servers: Some(servers), ..queue.clone() })
}
