//! One run of a fleet: its events in order, until the last measured request has ended.

use super::attempts::{Agenda, Attempt, Request};
use super::books::Books;
use super::clients::Clients;
use super::floor::{Batches, Floor, News, Slots};
use super::policy::{Decision, Policy, Seen};
use super::sheet::FleetSheet;
use super::site::Site;
use super::stage::Stage;
use super::traffic::Traffic;
use super::work::Draws;
use crate::Error;
use crate::error::require;
use crate::instant::end_of_instant;
use crate::random::Seed;

/// A run stops with an error once this many requests wait or pause. They take 400 MB.
pub const MOST_PRESENT: usize = 5_000_000;

/// That limit is looked at once in this many events.
const EVENTS_BETWEEN_CHECKS: u64 = 1 << 12;

/// After the span, requests keep coming for at most as many events again, and this many more.
const LEAST_OVERTIME: u64 = 100_000;

/// With no arrivals, only the looks of a policy can take this many more events: some seconds' work.
const MOST_IDLE_EVENTS: u64 = 100_000_000;

/// What a run leaves beside its sums.
pub(super) struct Ended {
    pub events: u64,
    /// Those who waited when the span ended.
    pub backlog: u32,
    /// Arrivals were stopped for the last requests to end.
    pub was_cut: bool,
    pub was_stranded: bool,
}

/// Runs the stage once, and adds what it measures to the sheets.
pub(super) fn run(stage: &Stage, seed: Seed, sheets: &mut [FleetSheet]) -> Result<Ended, Error> {
    match &stage.fleet.batching {
        Some(batching) => Run::new(stage, Batches::new(batching.server), seed, sheets).run(),
        None => Run::new(stage, Slots::default(), seed, sheets).run(),
    }
}

/// What can happen, in the order that it does within one instant.
#[derive(Debug, Clone, Copy)]
enum Event {
    Work,
    Ready,
    /// The policy looks, or a shift ends. No fleet has both.
    Look,
    Timeout,
    Abandon,
    Retry,
    Arrive,
}

struct Due {
    time: f64,
    event: Event,
}

struct Run<'a, F> {
    stage: &'a Stage<'a>,
    now: f64,
    events: u64,
    traffic: Traffic<'a>,
    draws: Draws<'a>,
    clients: Option<Clients>,
    site: Site<'a, F>,
    /// When those who wait give up.
    deadlines: Agenda,
    policy: Option<Box<dyn Policy + 'a>>,
    decision: Decision,
    shifts_begun: u64,
    /// From this time on, those who wait get a replica whatever the policy says.
    rescue_at: f64,
    was_stranded: bool,
    books: Books<'a>,
}

impl<'a, F: Floor> Run<'a, F> {
    fn new(stage: &'a Stage, floor: F, seed: Seed, sheets: &'a mut [FleetSheet]) -> Self {
        let fleet = stage.fleet;

        Self {
            stage,
            now: 0.0,
            events: 0,
            traffic: Traffic::new(stage, seed),
            draws: Draws::new(stage, seed),
            clients: fleet.client.map(|client| Clients::new(client, seed)),
            site: Site::new(stage, floor, seed),
            deadlines: Agenda::default(),
            policy: fleet.autoscaler.as_ref().map(|autoscaler| autoscaler.policy()),
            decision: Decision {
                wanted: fleet.replicas,
                next_look: f64::INFINITY,
                is_alert: false,
            },
            shifts_begun: 0,
            rescue_at: f64::INFINITY,
            was_stranded: false,
            books: Books::new(stage, sheets),
        }
    }

    fn run(mut self) -> Result<Ended, Error> {
        self.look();
        self.let_backlog_in();

        let end = self.stage.end();
        self.run_while(|_, time| end_of_instant(time) < end)?;
        self.books.advance(end, &self.site.census);
        let backlog = self.site.census.waiting();

        // Later requests still slow a replica down, crowd out retries, and bring more replicas.
        let overtime = 2 * self.events + LEAST_OVERTIME;
        self.rescue_at = end + self.stage.patience_with_the_policy();
        self.run_while(|run, _| run.books.outstanding > 0 && run.events < overtime)?;

        let was_cut = self.books.outstanding > 0 && self.traffic.next_time.is_finite();
        self.traffic.stop();

        let limit = self.events + MOST_IDLE_EVENTS;
        self.run_while(|run, _| run.books.outstanding > 0 && run.events < limit)?;
        require!(
            self.books.outstanding == 0,
            "the last requests outlast the span by too far for the replicas to be followed; \
             shorten their service or their backoff"
        );
        Ok(Ended { events: self.events, backlog, was_cut, was_stranded: self.was_stranded })
    }

    /// They belong to no row, and none balks.
    fn let_backlog_in(&mut self) {
        let balk = self.draws.demands.replace_balk(0.0);

        for _ in 0..self.stage.span.start_with {
            self.arrive();
            if self.decision.is_alert {
                self.look();
            }
        }
        self.draws.demands.replace_balk(balk);
    }

    #[inline(always)]
    fn run_while(&mut self, goes_on: impl Fn(&Self, f64) -> bool) -> Result<(), Error> {
        while let Some(due) = self.next_due()
            && goes_on(self, due.time)
        {
            self.handle(due);

            self.events += 1;
            if self.events.is_multiple_of(EVENTS_BETWEEN_CHECKS) {
                self.check_crowd()?;
            }
        }
        Ok(())
    }

    /// None if nothing will ever happen.
    #[inline(always)]
    fn next_due(&mut self) -> Option<Due> {
        let earlier = |one: f64, other: f64| if one < other { one } else { other };

        let work = self.site.floor.next_time();
        let ready = self.site.replicas.next_ready_at();
        let look = self.decision.next_look;
        let abandon = self.deadlines.next_time();
        let (timeout, retry) = match &mut self.clients {
            Some(clients) => (clients.next_timeout(&mut self.site.attempts), clients.next_retry()),
            None => (f64::INFINITY, f64::INFINITY),
        };

        let rare = earlier(earlier(ready, look), earlier(abandon, earlier(timeout, retry)));
        let first = earlier(rare, earlier(work, self.traffic.next_time));
        if first == f64::INFINITY {
            return None;
        }

        // Rounding may put an event just before the present, but the time never runs back.
        let time = if first > self.now { first } else { self.now };
        let is_due = |own: f64| own <= end_of_instant(time);

        let event = match () {
            () if is_due(work) => Event::Work,
            () if !is_due(rare) => Event::Arrive,
            () if is_due(ready) => Event::Ready,
            () if is_due(look) => Event::Look,
            () if is_due(timeout) => Event::Timeout,
            () if is_due(abandon) => Event::Abandon,
            () => Event::Retry,
        };
        Some(Due { time, event })
    }

    fn handle(&mut self, Due { time, event }: Due) {
        self.books.advance(time, &self.site.census);
        self.now = time;

        match event {
            Event::Work => self.work(),
            Event::Ready => self.site.open_next(time),
            Event::Look => return self.look(),
            Event::Timeout => self.time_out(),
            Event::Abandon => self.abandon(),
            Event::Retry => self.retry(),
            Event::Arrive if self.traffic.pass() => self.arrive(),
            Event::Arrive => (),
        }

        if self.decision.is_alert {
            self.look();
        }
    }

    fn check_crowd(&self) -> Result<(), Error> {
        let pausing = self.clients.as_ref().map_or(0, Clients::pausing);
        let millions = MOST_PRESENT / 1_000_000;

        if self.site.census.present as usize + pausing > MOST_PRESENT {
            return Err(Error::Diverged { millions, time: self.now });
        }
        Ok(())
    }
}

/// Each kind of event.
impl<F: Floor> Run<'_, F> {
    #[inline(always)]
    fn arrive(&mut self) {
        let work = self.draws.first_attempt(self.now);
        if let Some(clients) = &mut self.clients {
            clients.note_request();
        }

        let sheet = self.books.open_request();
        self.send(Request { work, sheet, attempts: 1 });
    }

    fn retry(&mut self) {
        let Some(request) = self.clients.as_mut().and_then(Clients::take_retry) else { return };
        let work = self.draws.retry(request.work, self.now);

        self.send(Request { work, attempts: request.attempts + 1, ..request });
    }

    #[inline(always)]
    fn send(&mut self, request: Request) {
        let attempt = Attempt::new(request, self.books.open_attempt(), self.now);
        let patience = self.draws.demands.patience();

        let Some(ticket) = self.site.admit(attempt, self.now) else {
            self.books.close_refused(&attempt);
            return self.fail(request);
        };

        if let Some(clients) = &mut self.clients {
            clients.wait_for(ticket, self.now);
        }
        if let Some(patience) = patience
            && self.site.attempts.get(ticket).is_some_and(|it| !it.has_started())
        {
            self.deadlines.push(self.now + patience, ticket);
        }
    }

    #[inline(always)]
    fn work(&mut self) {
        match self.site.floor.step(self.now) {
            Some(News::Finished { ticket, first_token }) => {
                let Some(attempt) = self.site.release(ticket, self.now) else { return };

                self.books.close_finished(&attempt, first_token, self.now);
                if attempt.is_awaited {
                    self.books.close_request(&attempt.request, true);
                }
            }
            Some(News::Started(ticket)) => self.site.note_start(ticket, self.now),
            None => (),
        }
    }

    /// Unless the server is told, it goes on with work that nobody waits for.
    fn time_out(&mut self) {
        let Some(clients) = &mut self.clients else { return };
        let Some(ticket) = clients.take_timeout() else { return };
        let Some(attempt) = self.site.attempts.get(ticket) else { return };

        attempt.is_awaited = false;
        let request = attempt.request;

        if clients.client.cancels
            && let Some(attempt) = self.site.withdraw(ticket, self.now)
        {
            self.books.close_admitted(&attempt, self.now);
        }
        self.fail(request);
    }

    fn abandon(&mut self) {
        let Some(ticket) = self.deadlines.pop() else { return };
        if self.site.attempts.get(ticket).is_none_or(|it| it.has_started()) {
            return;
        }
        let Some(attempt) = self.site.withdraw(ticket, self.now) else { return };

        self.books.close_admitted(&attempt, self.now);
        if attempt.is_awaited {
            self.fail(attempt.request);
        }
    }

    /// An attempt has failed, and so has its request unless there is to be another.
    fn fail(&mut self, request: Request) {
        if !self.clients.as_mut().is_some_and(|clients| clients.try_again(request, self.now)) {
            self.books.close_request(&request, false);
        }
    }

    fn change_shift(&mut self) {
        let Some(shifts) = &self.stage.fleet.shifts else { return };
        let step = shifts.step(shifts.first_step() + self.shifts_begun);

        self.shifts_begun += 1;
        self.decision.next_look = step.end;
        self.site.set_slots(step.value as usize, self.now);
        self.books.set_slots(step.value as usize);
    }

    fn look(&mut self) {
        let Some(policy) = &mut self.policy else { return self.change_shift() };

        self.decision = policy.look(&Seen {
            now: self.now,
            slots: self.stage.fleet.slots,
            census: self.site.census,
            totals: self.books.totals,
            idle_since: self.site.replicas.idle_since(),
        });

        let is_stranded = self.now >= self.rescue_at
            && self.decision.wanted == 0
            && self.site.census.waiting() > 0;
        self.was_stranded |= is_stranded;

        self.site.resize(self.decision.wanted.max(usize::from(is_stranded)), self.now);
    }
}
