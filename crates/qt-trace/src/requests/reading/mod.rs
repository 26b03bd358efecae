//! From one row to one request, or to a reason why not.

mod midnights;

use super::{details, timeline};
use crate::axis::{Axis, Form, Outcome, is_placeholder_day};
use crate::cell::{DateOrder, StampReader};
use crate::columns::{Arrivals, Columns, Durations, Lengths, Times, TokenColumns};
use crate::format::Row;
use crate::limits::{MAX_SECONDS, is_length};
use crate::message::{Quoted, Reason, Rejects, Warning};
use crate::{Detail, Request, Rows};
use midnights::Midnights;

/// The rows so far, under one order of day and month.
pub(super) struct Reading {
    pub axis: Axis,
    pub rows: Rows,
    pub rejects: Rejects,
    /// In a log of gaps, their sum so far.
    elapsed: f64,
    midnights: Midnights,
    /// Whether a measurement that cannot be read has been warned of.
    has_spoilt: bool,
}

impl Reading {
    pub fn new(form: Form, order: DateOrder) -> Self {
        Self {
            axis: Axis::new(form, order),
            rows: Rows::default(),
            rejects: Rejects::default(),
            elapsed: 0.0,
            midnights: Midnights::default(),
            has_spoilt: false,
        }
    }

    /// Takes or rejects a row. Says whether its times could be read, even if it was then rejected
    /// for its duration: only a time can show that the order of day and month is wrong.
    #[inline(always)]
    pub fn add(&mut self, row: &Row, columns: &Columns, detail: Option<&Detail>) -> bool {
        let Some(arrival) = self.arrival(row, columns) else { return false };

        match &columns.details.tokens {
            Some(tokens) => self.add_with_tokens(row, columns, tokens, arrival, detail),
            None => self.add_at(row, columns, arrival, detail),
        }
    }

    #[inline(never)]
    fn add_with_tokens(
        &mut self,
        row: &Row,
        columns: &Columns,
        tokens: &TokenColumns,
        arrival: f64,
        detail: Option<&Detail>,
    ) -> bool {
        let usage = match tokens.read(row) {
            Ok(usage) => usage,
            Err(fault) => {
                self.reject(fault.reason, row, fault.column);
                return true;
            }
        };

        let has_times = self.add_at(row, columns, arrival, detail);
        self.rows.usages.resize(self.rows.requests.len(), usage);

        if let Some(column) = tokens.spoilt_measurement(row).filter(|_| !self.has_spoilt) {
            let cell = Quoted::new(row.cell(column));
            self.rejects.remarks.warn(Warning::SpoiltMeasurement { line: row.line, cell });
            self.has_spoilt = true;
        }
        has_times
    }

    #[inline(always)]
    fn add_at(
        &mut self,
        row: &Row,
        columns: &Columns,
        arrival: f64,
        detail: Option<&Detail>,
    ) -> bool {
        // The column is for a message, so it is not used where there are no durations.
        let (duration, column) = match columns.durations {
            None => (Some(0.0), 0),
            Some(Durations::Lengths(lengths)) => (lengths.seconds(row), lengths.column),
            Some(Durations::Ends { column, date_column }) => {
                let date = date_column.map(|column| row.cell(column));
                (self.axis.duration_to_dated(arrival, date, row.cell(column)), column)
            }
        };

        // One who gave up was never served, so needs no duration.
        let is_abandoned = detail.is_some_and(|detail| detail.abandoned);
        match (duration.filter(|&duration| is_length(duration)), detail) {
            (Some(duration), None) => self.push(row, Request { arrival, duration }),
            (duration, Some(detail)) if duration.is_some() || is_abandoned => {
                self.add_with_detail(row, columns, arrival, duration, *detail);
            }
            _ if duration.is_some_and(|duration| duration < 0.0) => {
                self.reject(Reason::NegativeDuration, row, column);
            }
            _ => self.reject(Reason::UnreadableDuration, row, column),
        }

        // An end is a time too.
        duration.is_some() || is_abandoned || !columns.has_ends()
    }

    #[inline(always)]
    fn push(&mut self, row: &Row, request: Request) {
        if self.axis.is_at_midnight() {
            self.midnights.add(self.rows.requests.len(), row.line, self.rejects.file());
        }
        self.rows.requests.push(request);
    }

    pub fn outcome(&self) -> Outcome {
        Outcome::of(self.rows.requests.iter().map(|request| request.arrival))
    }

    /// Judges what only the rows together show, while they are still in the order of the file.
    pub fn finish(&mut self) {
        self.midnights.sift(&mut self.rows, &mut self.rejects);

        if let Some(clock) = self.axis.clock().filter(|_| self.axis.is_local()) {
            timeline::warn_of_clock_set_back(&self.rows.requests, clock, &mut self.rejects.remarks);
        }
    }

    /// `length` is the row's duration; or, with a column of ends, all its time from arrival to end.
    fn add_with_detail(
        &mut self,
        row: &Row,
        columns: &Columns,
        arrival: f64,
        length: Option<f64>,
        mut detail: Detail,
    ) {
        if let Some(widths) = columns.details.width.filter(|_| detail.width == 0) {
            return self.reject(Reason::UnreadableWidth, row, widths.column);
        }
        if let Some(waits) = columns.details.waits {
            detail.wait = details::wait(row, waits, detail.abandoned, arrival, &mut self.axis);
        }

        // A start or an end that a row can do without is no fault of it.
        self.axis.fault = None;

        let mut duration = length.unwrap_or(0.0);
        if let Some(Durations::Ends { column, .. }) = columns.durations {
            if detail.abandoned {
                detail.wait = detail.wait.or(length);
                duration = 0.0;
            } else if columns.details.waits.is_some() {
                let Some(service) = details::service_within(duration, detail.wait) else {
                    return self.reject(Reason::NoStartBeforeEnd, row, column);
                };
                duration = service;
            }
        }

        self.push(row, Request { arrival, duration });
        self.rows.details.push(detail);
    }

    /// Leaves a row out. Its gap still passes, so that the other rows keep their times.
    pub fn pass_over(&mut self, row: &Row, columns: &Columns) {
        if let Some(Arrivals::Gaps(gaps)) = columns.arrivals {
            self.elapsed += gap(row, gaps).unwrap_or(0.0);
        }
    }

    /// The row's arrival, or None once the row is rejected.
    #[inline(always)]
    fn arrival(&mut self, row: &Row, columns: &Columns) -> Option<f64> {
        match columns.arrivals {
            None => Some(0.0),
            Some(Arrivals::Times(times)) => {
                let date = times.date_column.map(|column| row.cell(column));
                let time = self.axis.read(date, row.cell(times.column));
                let Some(time) = time.filter(|time| time.abs() < MAX_SECONDS) else {
                    self.reject_time(row, times);
                    return None;
                };
                Some(time)
            }
            Some(Arrivals::Gaps(gaps)) => {
                let Some(gap) = gap(row, gaps) else {
                    self.reject(Reason::UnreadableGap, row, gaps.column);
                    return None;
                };
                self.elapsed += gap;
                Some(self.elapsed)
            }
        }
    }

    /// The message shows the cell that is at fault.
    #[cold]
    fn reject_time(&mut self, row: &Row, times: Times) {
        let is_bad = |&column: &usize| {
            let day =
                StampReader::new(self.axis.order()).read(row.cell(column)).and_then(|it| it.day);
            day.is_none_or(is_placeholder_day)
        };
        let column = times.date_column.filter(is_bad).unwrap_or(times.column);
        self.reject(Reason::UnreadableTime, row, column);
    }

    #[cold]
    fn reject(&mut self, reason: Reason, row: &Row, column: usize) {
        let reason = self.axis.fault.take().unwrap_or(reason);
        self.rejects.add(reason, row.line, row.cell(column));
    }
}

#[inline(always)]
fn gap(row: &Row, gaps: Lengths) -> Option<f64> {
    gaps.seconds(row).filter(|&gap| is_length(gap))
}
