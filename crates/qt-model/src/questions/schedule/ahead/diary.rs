//! A log day by day, with the crowd that each window would have held if nobody had to wait.
//!
//! With a server for everyone, the number in service follows from the rows alone. It shows all that
//! a plan must cover: the rate, the bursts, the widths, and the jobs that linger from hours before.

use std::ops::Range;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;

use super::room::Room;
use crate::error::Error;
use crate::questions::schedule::windows::{Fold, Windows};
use crate::scenario::traffic::Service;
use crate::units::text::DAY;

/// Of a longer log only the latest days count: as many as have this many windows, within limits.
/// That is over a year of half-hours, and bounds the time taken.
const MOST_CELLS: usize = 19_200;
const FEWEST_DAYS_KEPT: usize = 14;
const MOST_DAYS_KEPT: usize = 400;

/// What this many arrivals find counts for as much as the average over the window. A few arrivals
/// say little, but many show bursts that the average hides.
const ARRIVALS_WORTH_THE_AVERAGE: f64 = 20.0;

/// A day is whole if the log covers the times at which this share of all arrivals come.
const WHOLE: f64 = 0.9;

/// Durations that the log lacks are drawn, and always in the same way.
const SEED: u64 = 1;

pub(super) struct Diary {
    /// The seconds of a window.
    pub window: f64,
    /// The windows of a day. A log that is not folded is one day, however long.
    pub windows: usize,
    pub fold: Fold,
    pub jobs: Vec<Job>,
    /// Those with arrivals.
    pub days: Vec<Day>,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Job {
    /// From the start of its day.
    pub time: f64,
    pub duration: f64,
    pub width: u32,
    /// As the log numbers them.
    pub class: u32,
}

pub(super) struct Day {
    /// Counted from the log's first.
    pub number: usize,
    pub jobs: Range<usize>,
    pub cells: Vec<Cell>,
    /// Whether the log has nearly all of it.
    pub is_whole: bool,
}

/// One window of one day.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Cell {
    /// The share of it that lies within the log.
    pub cover: f64,
    pub arrivals: f64,
    pub widest: usize,
    /// The servers held, on average over time.
    pub load: f64,
    /// The servers that an arrival finds held, with those that it needs beyond one.
    found: f64,
    found_squared: f64,
}

impl Cell {
    /// The mean number of servers that an arrival finds held.
    pub fn crowd(&self) -> f64 {
        (self.found + ARRIVALS_WORTH_THE_AVERAGE * self.load)
            / (self.arrivals + ARRIVALS_WORTH_THE_AVERAGE)
    }

    /// The variance of that number within the window.
    pub fn scatter(&self) -> f64 {
        let count = self.arrivals.max(1.0);
        (self.found_squared / count - (self.found / count).powi(2)).max(0.0)
    }
}

impl Diary {
    pub fn of(windows: &Windows, service: &Service) -> Result<Self, Error> {
        let mut diary = Self {
            window: windows.length,
            windows: windows.in_a_day(),
            fold: windows.fold,
            jobs: jobs(windows, service)?,
            days: Vec::new(),
        };

        diary.cut_into_days(windows.offset..windows.offset + windows.log.span());
        diary.count_crowds();
        diary.mark_whole_days();
        Ok(diary)
    }

    pub fn day_length(&self) -> f64 {
        self.windows as f64 * self.window
    }

    /// Which of the plan's days stands for this one.
    pub fn kind(&self, day: &Day) -> usize {
        day.number % self.fold.days()
    }

    /// `span` is from the first arrival to the last.
    fn cut_into_days(&mut self, span: Range<f64>) {
        let length = self.day_length();
        let most = (MOST_CELLS / self.windows).clamp(FEWEST_DAYS_KEPT, MOST_DAYS_KEPT);
        let number_of = |job: &Job| (job.time / self.window) as usize / self.windows;

        let mut end = self.jobs.len();
        while end > 0 && self.days.len() < most {
            let number = number_of(&self.jobs[end - 1]);
            let first = self.jobs[..end].partition_point(|job| number_of(job) < number);

            let cell = |index: usize| {
                let start = number as f64 * length + index as f64 * self.window;
                let covered = span.end.min(start + self.window) - span.start.max(start);
                Cell { cover: covered.max(0.0) / self.window, ..Cell::default() }
            };
            let cells = (0..self.windows).map(cell).collect();

            self.days.push(Day { number, jobs: first..end, cells, is_whole: false });
            end = first;
        }
        self.days.reverse();

        for day in &self.days {
            for job in &mut self.jobs[day.jobs.clone()] {
                job.time = (job.time - day.number as f64 * length).max(0.0);
            }
        }
    }

    /// The days follow each other, and the first follows the last. So a job that lasts for days
    /// weighs on every hour, as it will when more such days have come.
    fn count_crowds(&mut self) {
        let length = self.day_length();
        let mut room = Room::default();
        let cycle = (self.days.len() as f64 * length).max(DAY);

        for (slot, day) in self.days.iter().enumerate() {
            for job in &self.jobs[day.jobs.clone()] {
                room.wrap_around(slot as f64 * length + job.time + job.duration, cycle, job.width);
            }
        }

        for (slot, day) in self.days.iter_mut().enumerate() {
            let midnight = slot as f64 * length;
            let mut jobs = self.jobs[day.jobs.clone()].iter().peekable();

            for (index, cell) in day.cells.iter_mut().enumerate() {
                let is_last = index + 1 == self.windows;
                let is_within = |job: &&Job| is_last || (job.time / self.window) as usize <= index;

                while let Some(job) = jobs.next_if(is_within) {
                    let held = room.admit(midnight + job.time, job.duration, job.width);
                    let found = held + f64::from(job.width) - 1.0;

                    cell.arrivals += 1.0;
                    cell.widest = cell.widest.max(job.width as usize);
                    cell.found += found;
                    cell.found_squared += found * found;
                }
                cell.load = room.work_until(midnight + (index + 1) as f64 * self.window);
            }
        }
        self.average_the_work();
    }

    /// Turns each cell's server-seconds into servers.
    fn average_the_work(&mut self) {
        for cell in self.days.iter_mut().flat_map(|day| &mut day.cells) {
            cell.load /= self.window;

            // At an end of the log, most of the work is that of the part that it covers. But the
            // rest may hold lingering jobs, which no arrival found more of.
            if cell.cover < 1.0 && cell.arrivals > 0.0 {
                let most = (cell.found / cell.arrivals).max(cell.load);
                cell.load = (cell.load / cell.cover).min(most);
            }
        }
    }

    fn mark_whole_days(&mut self) {
        let usual: Vec<f64> = (0..self.windows)
            .map(|index| self.days.iter().map(|day| day.cells[index].arrivals).sum())
            .collect();
        let total: f64 = usual.iter().sum();

        for day in &mut self.days {
            let covered: f64 = day.cells.iter().zip(&usual).map(|(cell, n)| cell.cover * n).sum();
            day.is_whole = covered >= WHOLE * total;
        }
    }
}

/// Timed from the start of the first window.
fn jobs(windows: &Windows, service: &Service) -> Result<Vec<Job>, Error> {
    let durations: Box<dyn Iterator<Item = f64>> = match service.log() {
        Some(log) => Box::new(log.data.log.durations()),
        None => Box::new(Pcg64Dxsm::seed_from_u64(SEED).sample_iter(service.law()?)),
    };

    let details = windows.log.data.log.details();
    let job = |(row, (arrival, duration)): (usize, (f64, f64))| Job {
        time: windows.offset + arrival,
        duration,
        width: details.get(row).map_or(1, |detail| detail.width),
        class: details.get(row).map_or(0, |detail| detail.class),
    };
    Ok(windows.log.arrivals().zip(durations).enumerate().map(job).collect())
}
