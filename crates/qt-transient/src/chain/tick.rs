//! One tick of one layer.
//!
//! The chances move as in a birth-death chain, at a rate of completions that the memory corrects. The
//! memory of `B` busy servers moves along with them, and changes in three ways:
//!
//! - it fades, as each server goes through its phases;
//! - each service that starts adds `σ − ū`, against `B μ` starts that would keep it at 0;
//! - a completion takes the other `B − 1` servers to the state below. **This is the closure**: they are
//!   taken to have the same phase law as any server of their state, whichever one it was that finished.

use std::ops::Range;

use super::frame::Frame;
use super::loops::{self, Gain, Moves};
use super::sheet::Sheet;
use crate::layer::add_scaled;
use crate::service::Service;

/// A tick of servers with no memory, in layer 0. The law before it lasts for `time`, on average.
#[inline(always)]
pub(super) fn plain(sheet: &mut Sheet, time: f64, frame: &Frame) {
    let moves = moves(sheet, &frame.fall, time, frame);

    loops::move_chances(sheet, &moves);
    sheet.window = moves.cells;
}

/// The same with an excess, where a completion leads to the layer `below`.
#[inline(always)]
pub(super) fn plain_in_excess(
    sheet: &mut Sheet,
    below: &mut Sheet,
    serving: usize,
    time: f64,
    frame: &Frame,
) {
    let finish = serving as f64 * frame.service;
    let held = sheet.window.clone();
    let moves = Moves { stay: frame.stay - finish, ..moves(sheet, &frame.quit, time, frame) };

    loops::move_chances(sheet, &moves);
    sheet.window = moves.cells;

    below.open(&held, 1, frame.width());
    add_scaled(finish, &sheet.now[held.clone()], &mut below.next[held]);
}

/// The service law in the chances of one tick, and room to work in. Vectors of cells are the frame's.
pub(super) struct Memory {
    fresh: Vec<f64>,
    haste: Vec<f64>,
    fading: Vec<f64>,
    amends: f64,

    /// The most that the chance of a completion may be, if the tick's chances are to add up.
    most: Vec<f64>,
    /// In layer 0: `(B − 1)/B`; the chance of an arrival who starts; and 1 if a freed server starts anew.
    others: Vec<f64>,
    joins: Vec<f64>,
    restarts: Vec<f64>,

    finish: Vec<f64>,
    fall: Vec<f64>,
    /// The starts, less those that would keep the memory at 0. At first, the completions that came early.
    surplus: Vec<f64>,
}

impl Memory {
    pub fn new(service: &Service, pace: f64, servers: usize, frame: &Frame) -> Self {
        let per_tick = pace / frame.rate;
        let scaled = |rates: &[f64]| rates.iter().map(|rate| rate * per_tick).collect();
        let by_cell = |value: &dyn Fn(usize) -> f64| (0..frame.width()).map(value).collect();

        let spare = frame.stay - service.stiffness * per_tick;
        let full = frame.cell(servers);

        Self {
            fresh: service.fresh.clone(),
            haste: scaled(&service.haste),
            fading: scaled(&service.fading),
            amends: service.amends(),
            most: by_cell(&|cell| spare - frame.rise[cell] - frame.quit[cell]),
            others: by_cell(&|cell| 1.0 - frame.service / frame.finish[cell].max(frame.service)),
            joins: by_cell(&|cell| if cell < full { frame.rise[cell] } else { 0.0 }),
            restarts: by_cell(&|cell| f64::from(u8::from(cell > full))),
            finish: vec![0.0; frame.width()],
            fall: vec![0.0; frame.width()],
            surplus: vec![0.0; frame.width()],
        }
    }

    /// A tick of layer 0.
    #[inline(always)]
    pub fn tick(&mut self, sheet: &mut Sheet, time: f64, frame: &Frame) {
        let width = frame.width();
        let cells = widened(&sheet.window);
        let read = widened(&cells);

        self.finish[read.clone()].copy_from_slice(&frame.finish[read.clone()]);
        self.correct(sheet, &read, width);
        self.count_starts(&sheet.now, &cells, frame);

        sum_into(
            &mut self.fall[read.clone()],
            &frame.quit[read.clone()],
            &self.finish[read.clone()],
        );
        loops::move_chances(sheet, &moves(sheet, &self.fall, time, frame));

        let falls = self.fall[read.clone()].iter_mut().zip(&frame.quit[read.clone()]);
        let carried = self.finish[read.clone()].iter().zip(&self.others[read]);
        for ((fall, quit), (finish, others)) in falls.zip(carried) {
            *fall = quit + finish * others;
        }

        self.move_memory(sheet, &moves(sheet, &self.fall, time, frame));
        sheet.window = cells;
    }

    /// A tick of a layer with an excess. Nobody starts there, and one who resumes has no memory.
    #[inline(always)]
    pub fn tick_in_excess(
        &mut self,
        sheet: &mut Sheet,
        below: &mut Sheet,
        serving: usize,
        time: f64,
        frame: &Frame,
    ) {
        let width = frame.width();
        let held = sheet.window.clone();
        let cells = widened(&held);
        let long_busy = serving as f64 * frame.service;

        self.finish[cells.clone()].fill(long_busy);
        self.correct(sheet, &cells, width);
        for (surplus, chance) in
            self.surplus[cells.clone()].iter_mut().zip(&sheet.now[cells.clone()])
        {
            *surplus = self.amends * *surplus - long_busy * chance;
        }

        let moves = moves(sheet, &frame.quit, time, frame);
        loops::move_chances(sheet, &moves);
        self.move_memory(sheet, &moves);
        sheet.window = cells;

        below.open(&held, 1 + self.fresh.len(), width);
        let others = 1.0 - 1.0 / serving.max(1) as f64;

        for plane in 0..=self.fresh.len() {
            let start = plane * width;
            let share = if plane == 0 { 1.0 } else { others };
            let own = start + held.start..start + held.end;
            let flows = sheet.now[own.clone()].iter().zip(&self.finish[held.clone()]);
            let ends = sheet.next[own.clone()].iter_mut().zip(&mut below.next[own]);

            for ((now, finish), (from, to)) in flows.zip(ends) {
                let flow = share * finish * now;
                *from -= flow;
                *to += flow;
            }
        }
    }

    /// The chance of the completions that a tick of this layer has no room for. `serving` is None in layer 0.
    pub fn overrun(&self, sheet: &Sheet, serving: Option<usize>, frame: &Frame) -> f64 {
        let of_cell = |cell: usize| {
            let long_busy =
                serving.map_or(frame.finish[cell], |count| count as f64 * frame.service);
            let memory = sheet.now[cell..].iter().step_by(frame.width()).skip(1);
            let haste: f64 = memory.zip(&self.haste).map(|(entry, haste)| entry * haste).sum();

            (haste + (long_busy - self.most[cell]) * sheet.now[cell]).max(0.0)
        };
        sheet.window.clone().map(of_cell).sum()
    }

    /// Adds what the memory does to the chance of a completion.
    #[inline(always)]
    fn correct(&mut self, sheet: &Sheet, cells: &Range<usize>, width: usize) {
        let finish = &mut self.finish[cells.clone()];
        let most = &self.most[cells.clone()];
        let early = &mut self.surplus[cells.clone()];

        loops::add_haste(&self.haste, &sheet.now[cells.start..], width, most, finish, early);
    }

    #[inline(always)]
    fn count_starts(&mut self, chances: &[f64], cells: &Range<usize>, frame: &Frame) {
        let amends = self.amends;
        let count = cells.len();
        let before = cells.start - 1;
        let after = cells.start + 1;

        let surplus = &mut self.surplus[cells.start..][..count];
        let joins = &self.joins[before..][..count];
        let lower = &chances[before..][..count];
        let restarts = &self.restarts[after..][..count];
        let finish = &self.finish[after..][..count];
        let higher = &chances[after..][..count];
        let long_busy = &frame.finish[cells.start..][..count];
        let own = &chances[cells.start..][..count];

        for cell in 0..count {
            let starts = joins[cell] * lower[cell] + restarts[cell] * finish[cell] * higher[cell];
            surplus[cell] = amends * surplus[cell] + starts - long_busy[cell] * own[cell];
        }
    }

    #[inline(always)]
    fn move_memory(&self, sheet: &mut Sheet, moves: &Moves) {
        let length = self.fresh.len();

        for (entry, &fresh) in self.fresh.iter().enumerate() {
            let gain = Gain { plane: 1 + entry, fresh, surplus: &self.surplus };
            loops::move_memory(&self.fading[entry * length..][..length], sheet, moves, &gain);
        }
    }
}

#[inline(always)]
fn moves<'a>(sheet: &Sheet, fall: &'a [f64], time: f64, frame: &'a Frame) -> Moves<'a> {
    Moves { cells: widened(&sheet.window), rise: &frame.rise, fall, stay: frame.stay, time }
}

#[inline(always)]
fn widened(cells: &Range<usize>) -> Range<usize> {
    cells.start - 1..cells.end + 1
}

#[inline(always)]
fn sum_into(sum: &mut [f64], one: &[f64], other: &[f64]) {
    for ((sum, one), other) in sum.iter_mut().zip(one).zip(other) {
        *sum = one + other;
    }
}
