//! The measurements of one run through a span of time.
//!
//! A customer is booked to the row in which it arrived, whenever it leaves. Time is booked to the
//! row in which it passes. Everything is added to the [`Sheets`] that a group of runs shares.

use std::ops::Range;

use super::books::{State, customer, whole_stay};
use super::features::Everything;
use super::jobs::Job;
use super::keeper::Keeper;
use super::station::StationState;
use crate::instant::end_of_instant;
use crate::span::sheet::{Occupancy, Sheets};
use crate::tally::{WHOLE, tally_of_part};
use crate::{Customer, Fate, Statistic};

pub(super) struct SpanBooks<'a> {
    sheets: &'a mut Sheets,
    /// The rows that have not ended.
    rows: &'a [Range<f64>],
    /// The sheet of the first of them.
    next_sheet: usize,
    /// When that row begins; or when it ends, once it has begun.
    edge: f64,
    /// The sheet of those who arrive now; None if they are not measured.
    open: Option<u32>,
    /// How many times a customer is counted.
    copies: u32,
    /// Of the whole, and of each class.
    states: Vec<State>,
    /// The same since the last edge.
    stretches: Vec<Occupancy>,
    /// The statistics that take the time at some numbers present.
    of_levels: &'a [Statistic],
    /// The time up to which all is booked.
    since: f64,
    arrivals: u64,
    /// The measured customers who are still present.
    pub outstanding: u64,
    /// When first nobody waited.
    pub cleared: Option<f64>,
    /// The measured customers who have left, if a list is wanted.
    pub list: Option<Vec<Customer>>,
}

impl<'a> SpanBooks<'a> {
    pub fn new(sheets: &'a mut Sheets, rows: &'a [Range<f64>], of_levels: &'a [Statistic]) -> Self {
        let scopes = 1 + sheets.classes;

        Self {
            sheets,
            rows,
            next_sheet: scopes,
            edge: rows.first().map_or(f64::INFINITY, |row| row.start),
            open: None,
            copies: 1,
            states: vec![State::default(); scopes],
            stretches: vec![Occupancy::new(of_levels); scopes],
            of_levels,
            since: 0.0,
            arrivals: 0,
            outstanding: 0,
            cleared: None,
            list: None,
        }
    }

    /// Books the time until `now`, in which nothing has changed.
    #[inline(always)]
    pub fn advance(&mut self, now: f64) {
        if self.cleared.is_none() && self.states[WHOLE].waiting <= 0.0 {
            self.cleared = Some(self.since);
        }

        while self.edge <= end_of_instant(now) {
            self.pass_edge();
        }
        self.spend_until(now);
    }

    /// Books the present state as that of an instant, with these rates of completion by class. Those
    /// who arrive from now on are counted this many times, until [`close`](Self::close).
    pub fn open_instant(&mut self, completion_rates: &[f64], copies: u32) {
        self.spend(1.0);

        for (class, rate) in completion_rates.iter().enumerate() {
            self.complete(class, *rate);
        }
        self.file_stretches();

        self.open = Some(WHOLE as u32);
        self.copies = copies;
    }

    /// Measures no later arrivals.
    pub fn close(&mut self) {
        self.open = None;
    }

    /// A row begins or ends.
    #[cold]
    fn pass_edge(&mut self) {
        self.spend_until(self.edge);

        if self.open.is_none() {
            self.stretches.iter_mut().for_each(Occupancy::clear);
            self.open = Some(self.next_sheet as u32);
            self.edge = self.rows[0].end;
            return;
        }

        self.sheets.all[self.next_sheet].occupancy.add(&self.stretches[WHOLE]);
        self.file_stretches();

        self.open = None;
        self.next_sheet += 1;
        self.rows = &self.rows[1..];
        self.edge = self.rows.first().map_or(f64::INFINITY, |row| row.start);
    }

    fn file_stretches(&mut self) {
        for (sheet, stretch) in self.sheets.all.iter_mut().zip(&self.stretches) {
            sheet.occupancy.add(stretch);
        }
    }

    #[inline(always)]
    fn spend_until(&mut self, now: f64) {
        if now > self.since {
            if self.open.is_some() {
                self.spend(now - self.since);
            }
            self.since = now;
        }
    }

    #[inline(always)]
    fn spend(&mut self, time: f64) {
        for (stretch, state) in self.stretches.iter_mut().zip(&self.states) {
            let present = state.present as i64 as f64;

            stretch.time += time;
            stretch.present += time * present;
            stretch.present_squares += time * present * present;
            stretch.waiting += time * state.waiting;
            stretch.busy += time * state.busy;
            stretch.servers += time * state.servers;

            if !self.of_levels.is_empty() {
                stretch.spend_at_level(state.present, time, self.of_levels);
            }
        }

        if self.sheets.law.keeps_levels() {
            self.sheets.law.spend(self.states[WHOLE].present, time);
        }
    }

    #[inline(always)]
    fn complete(&mut self, class: usize, count: f64) {
        self.stretches[WHOLE].completions += count;

        if let Some(own) = self.stretches.get_mut(tally_of_part(class)) {
            own.completions += count;
        }
    }
}

impl Keeper<Everything> for SpanBooks<'_> {
    #[inline(always)]
    fn count_arrival(&mut self) -> u64 {
        self.outstanding += u64::from(self.open.is_some());
        self.arrivals += 1;

        self.arrivals - 1
    }

    #[inline(always)]
    fn step_tally(&self) -> Option<u32> {
        self.open
    }

    #[inline(always)]
    fn observe(&mut self, _: usize, station: &StationState<Everything>, _: f64) {
        self.states[WHOLE] = State::of(station.headcount(), station);

        for class in 0..self.sheets.classes {
            self.states[tally_of_part(class)] = State::of(station.headcount_of(class), station);
        }
    }

    #[inline(always)]
    fn record_departure(&mut self, job: &Job, fate: Fate, now: f64) {
        if fate == Fate::Served && self.open.is_some() {
            self.complete(job.class, 1.0);
        }

        let Some(own) = job.step_tally.map(|sheet| sheet as usize) else { return };
        let stay = whole_stay::<Everything>(job, fate, now);
        self.outstanding -= 1;

        let Sheets { all, classes, .. } = &mut *self.sheets;
        for _ in 0..self.copies {
            all[WHOLE].customers.record_as(fate, stay);
            if *classes > 0 {
                all[tally_of_part(job.class)].customers.record_as(fate, stay);
            }
            if own != WHOLE {
                all[own].customers.record_as(fate, stay);
            }
        }

        if let Some(list) = &mut self.list {
            list.push(customer::<Everything>(job, fate, now));
        }
    }
}
