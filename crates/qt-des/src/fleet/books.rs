//! The measurements of one run of a fleet.
//!
//! An attempt is booked to the row in which it was sent, and a request to that of its first attempt,
//! however much later they end. Time, and the answers that come in it, are booked where they pass.

use std::ops::Range;

use super::attempts::{Attempt, Request};
use super::policy::{Census, Totals};
use super::sheet::FleetSheet;
use super::stage::Stage;
use crate::Statistic;
use crate::instant::{end_of_instant, rounding_at};
use crate::tally::{Stay, WHOLE};

/// Where a row began, and what has happened in it.
#[derive(Default)]
struct Opening {
    time: f64,
    totals: Totals,
    slot_time: f64,
    completions: u64,
    answers: u64,
    peak: u32,
}

pub(super) struct Books<'a> {
    /// The whole, and then the rows. A single row is the whole, and has no sheet of its own.
    sheets: &'a mut [FleetSheet],
    of_levels: &'a [Statistic],
    /// Of each replica; None if they are unlimited.
    slots: Option<f64>,
    /// The integral of all slots over time, with those that finish a request after their shift.
    slot_time: f64,
    /// The rows that have not ended, and the sheet of the first of them.
    rows: &'a [Range<f64>],
    next_sheet: usize,
    /// When that row begins; or when it ends, once it has begun.
    edge: f64,
    /// The sheet of those who are sent now; None if they are not measured.
    open: Option<u32>,
    row: Opening,
    /// The most replicas in any row so far.
    peak: u32,
    /// The time up to which all is booked.
    since: f64,
    pub totals: Totals,
    /// The measured attempts and requests that have not ended.
    pub outstanding: u64,
}

impl<'a> Books<'a> {
    pub fn new(stage: &'a Stage, sheets: &'a mut [FleetSheet]) -> Self {
        let rows = &stage.span.rows[..];

        Self {
            next_sheet: sheets.len() - rows.len(),
            sheets,
            of_levels: &stage.of_levels,
            slots: limited(stage.fleet.slots),
            slot_time: 0.0,
            rows,
            edge: rows[0].start,
            open: None,
            row: Opening::default(),
            peak: 0,
            since: 0.0,
            totals: Totals::default(),
            outstanding: 0,
        }
    }

    /// Books the time until `now`, in which the census has not changed.
    #[inline(always)]
    pub fn advance(&mut self, now: f64, census: &Census) {
        while self.edge <= end_of_instant(now) {
            self.pass_edge(census);
        }
        self.spend_until(now, census);
    }

    pub fn set_slots(&mut self, slots: usize) {
        self.slots = limited(slots);
    }

    /// Counts a new request, and returns its sheet.
    #[inline(always)]
    pub fn open_request(&mut self) -> Option<u32> {
        self.outstanding += u64::from(self.open.is_some());
        self.open
    }

    /// The same for an attempt.
    #[inline(always)]
    pub fn open_attempt(&mut self) -> Option<u32> {
        self.totals.sent += 1.0;
        self.open_request()
    }

    #[inline(always)]
    pub fn close_request(&mut self, request: &Request, is_answered: bool) {
        self.row.answers += u64::from(is_answered);

        self.close(request.sheet, |sheet| {
            sheet.requests += 1;
            sheet.failures += u64::from(!is_answered);
            sheet.attempts += u64::from(request.attempts);
        });
    }

    pub fn close_refused(&mut self, attempt: &Attempt) {
        self.close(attempt.sheet, |sheet| sheet.queue.customers.lost += 1);
    }

    /// Books an attempt that was served to its end.
    #[inline(always)]
    pub fn close_finished(&mut self, attempt: &Attempt, first_token: Option<f64>, now: f64) {
        self.row.completions += 1;

        if let Some(first_token) = first_token {
            let later_tokens = attempt.request.work.tokens.output.saturating_sub(1);

            self.write(attempt.sheet, |sheet| {
                sheet.ttft.record(first_token - attempt.sent);
                if later_tokens > 0 {
                    sheet.tpot.record((now - first_token) / f64::from(later_tokens));
                }
            });
        }
        self.close_admitted(attempt, now);
    }

    /// Books the stay of any attempt that was let in. One that never started has given up.
    #[inline(always)]
    pub fn close_admitted(&mut self, attempt: &Attempt, now: f64) {
        let response = now - attempt.sent;
        let delay = attempt.started - attempt.sent;
        let wait = if delay < response { delay } else { response };
        let stay =
            Stay { wait, response, service: response - wait, delay, slack: rounding_at(now) };

        self.close(
            attempt.sheet,
            #[inline(always)]
            |sheet| {
                sheet.queue.customers.record(stay);
                sheet.cold += u64::from(attempt.is_cold);
            },
        );
    }

    #[inline(always)]
    fn close(&mut self, sheet: Option<u32>, entry: impl Fn(&mut FleetSheet)) {
        self.outstanding -= u64::from(sheet.is_some());
        self.write(sheet, entry);
    }

    /// Makes an entry in a row's sheet, and in that of the whole.
    #[inline(always)]
    fn write(&mut self, sheet: Option<u32>, entry: impl Fn(&mut FleetSheet)) {
        let Some(own) = sheet.map(|sheet| sheet as usize) else { return };

        entry(&mut self.sheets[WHOLE]);
        if own != WHOLE {
            entry(&mut self.sheets[own]);
        }
    }
}

/// Time.
impl Books<'_> {
    #[inline(always)]
    fn spend_until(&mut self, now: f64, census: &Census) {
        let time = now - self.since;
        if time <= 0.0 {
            return;
        }

        self.totals.spend(census, time);
        if let Some(each) = self.slots {
            let all = each * f64::from(census.replicas());
            let busy = f64::from(census.in_service);
            self.slot_time += time * if all > busy { all } else { busy };
        }
        self.row.peak = self.row.peak.max(census.replicas());
        self.since = now;

        let of_levels = self.of_levels;
        if !of_levels.is_empty() {
            let present = census.present as usize;
            self.write(self.open, |it| it.queue.occupancy.spend_at_level(present, time, of_levels));
        }
    }

    /// A row begins or ends.
    #[cold]
    fn pass_edge(&mut self, census: &Census) {
        self.spend_until(self.edge, census);

        if self.open.is_none() {
            self.row = Opening {
                time: self.since,
                totals: self.totals,
                slot_time: self.slot_time,
                ..Opening::default()
            };
            self.open = Some(self.next_sheet as u32);
            self.edge = self.rows[0].end;
            return;
        }

        self.file_row();
        self.open = None;
        self.next_sheet += 1;
        self.rows = &self.rows[1..];
        self.edge = self.rows.first().map_or(f64::INFINITY, |row| row.start);
    }

    fn file_row(&mut self) {
        let Opening { time, totals: before, completions, answers, peak, .. } = self.row;
        let Self { totals, since, .. } = *self;
        let slot_time = self.slot_time - self.row.slot_time;

        self.write(self.open, |sheet| {
            let own = &mut sheet.queue.occupancy;
            own.time += since - time;
            own.present += totals.present - before.present;
            own.present_squares += totals.present_squares - before.present_squares;
            own.waiting += totals.waiting - before.waiting;
            own.busy += totals.in_service - before.in_service;
            own.servers += slot_time;
            own.completions += completions as f64;

            sheet.replica_time += totals.replicas - before.replicas;
            sheet.answers += answers;
        });

        self.peak = self.peak.max(peak);
        if self.next_sheet != WHOLE {
            self.file_peak(self.next_sheet, peak);
        }
        if self.rows.len() == 1 {
            self.file_peak(WHOLE, self.peak);
        }
    }

    fn file_peak(&mut self, sheet: usize, peak: u32) {
        self.sheets[sheet].runs += 1.0;
        self.sheets[sheet].peaks += f64::from(peak);
    }
}

fn limited(slots: usize) -> Option<f64> {
    (slots < usize::MAX).then_some(slots as f64)
}
