//! One tick of one layer.
//!
//! The chances move as in a birth-death chain, at a rate of completions that the memory corrects. The
//! memory of `B` busy servers moves along with them, and changes in three ways:
//!
//! - it fades, as each server goes through its phases;
//! - each service that starts adds `σ − ū`, against `B μ` starts that would keep it at 0;
//! - a completion takes the other `B − 1` servers to the state below. **This is the closure**: they are
//!   taken to have the same phase law as any server of their state, whichever one it was that finished.
//!
//! All is `#[inline(always)]`, since only code that is inlined into the burst gets its vector unit.

use std::array;
use std::ops::Range;

use super::frame::Frame;
use super::sheet::Sheet;
use crate::layer::add_scaled;
use crate::service::{LONGEST_MEMORY, Service};

/// Keeps a division by an empty cell's chance finite.
const TINY: f64 = 1e-200;

/// Takes the sum of `planes` with `weights` for any length of memory, in a loop that is unrolled for it.
macro_rules! by_length {
    ($function:ident($weights:expr, $($argument:expr),+)) => {
        match $weights.len() {
            1 => $function::<1>($weights, $($argument),+),
            2 => $function::<2>($weights, $($argument),+),
            3 => $function::<3>($weights, $($argument),+),
            4 => $function::<4>($weights, $($argument),+),
            5 => $function::<5>($weights, $($argument),+),
            6 => $function::<6>($weights, $($argument),+),
            _ => $function::<LONGEST_MEMORY>($weights, $($argument),+),
        }
    };
}

/// A tick of servers with no memory, in layer 0.
#[inline(always)]
pub(super) fn plain(sheet: &mut Sheet, frame: &Frame) {
    let cells = widened(&sheet.window);

    spread(&sheet.now, &mut sheet.next, &cells, &frame.rise, &frame.fall, frame.stay);
    sheet.window = cells;
}

/// The same with an excess, where a completion leads to the layer `below`.
#[inline(always)]
pub(super) fn plain_in_excess(sheet: &mut Sheet, below: &mut Sheet, serving: usize, frame: &Frame) {
    let finish = serving as f64 * frame.service;
    let held = sheet.window.clone();
    let cells = widened(&held);

    spread(&sheet.now, &mut sheet.next, &cells, &frame.rise, &frame.quit, frame.stay - finish);
    sheet.window = cells;

    below.open(&held, 1, frame.width());
    add_scaled(finish, &sheet.now[held.clone()], &mut below.next[held]);
}

/// The service law in the chances of one tick, and room to work in. Vectors of cells are the frame's.
pub(super) struct Memory {
    fresh: Vec<f64>,
    haste: Vec<f64>,
    fading: Vec<f64>,

    /// The most that the chance of a completion may be, if the tick's chances are to add up.
    most: Vec<f64>,
    /// In layer 0: `(B − 1)/B`; the chance of an arrival who starts; and 1 if a freed server starts anew.
    others: Vec<f64>,
    joins: Vec<f64>,
    restarts: Vec<f64>,

    finish: Vec<f64>,
    fall: Vec<f64>,
    /// The starts, less those that would keep the memory at 0.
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
    pub fn tick(&mut self, sheet: &mut Sheet, frame: &Frame) {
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
        spread(&sheet.now, &mut sheet.next, &cells, &frame.rise, &self.fall, frame.stay);

        let falls = self.fall[read.clone()].iter_mut().zip(&frame.quit[read.clone()]);
        let carried = self.finish[read.clone()].iter().zip(&self.others[read]);
        for ((fall, quit), (finish, others)) in falls.zip(carried) {
            *fall = quit + finish * others;
        }

        self.move_memory(sheet, &cells, &self.fall, frame);
        sheet.window = cells;
    }

    /// A tick of a layer with an excess. Nobody starts there, and one who resumes has no memory.
    #[inline(always)]
    pub fn tick_in_excess(
        &mut self,
        sheet: &mut Sheet,
        below: &mut Sheet,
        serving: usize,
        frame: &Frame,
    ) {
        let width = frame.width();
        let held = sheet.window.clone();
        let cells = widened(&held);
        let long_busy = serving as f64 * frame.service;

        self.finish[held.clone()].fill(long_busy);
        self.correct(sheet, &held, width);
        self.surplus[cells.clone()].fill(0.0);
        add_scaled(-long_busy, &sheet.now[cells.clone()], &mut self.surplus[cells.clone()]);

        spread(&sheet.now, &mut sheet.next, &cells, &frame.rise, &frame.quit, frame.stay);
        self.move_memory(sheet, &cells, &frame.quit, frame);
        sheet.window = cells;

        below.open(&held, 1 + self.fresh.len(), width);
        let others = 1.0 - 1.0 / serving.max(1) as f64;

        for start in (0..sheet.now.len()).step_by(width) {
            let share = if start == 0 { 1.0 } else { others };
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

        by_length!(hasten(&self.haste, &sheet.now[cells.start..], width, most, finish));
    }

    #[inline(always)]
    fn count_starts(&mut self, chances: &[f64], cells: &Range<usize>, frame: &Frame) {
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
            surplus[cell] = starts - long_busy[cell] * own[cell];
        }
    }

    #[inline(always)]
    fn move_memory(&self, sheet: &mut Sheet, cells: &Range<usize>, fall: &[f64], frame: &Frame) {
        let width = frame.width();
        let surplus = &self.surplus[cells.clone()];
        let all = &sheet.now[cells.start..];

        for (entry, fading) in self.fading.chunks_exact(self.fresh.len()).enumerate() {
            let start = (1 + entry) * width;
            let next = &mut sheet.next[start..];
            spread(&sheet.now[start..], next, cells, &frame.rise, fall, frame.stay);

            let fresh = self.fresh[entry];
            by_length!(fade(fading, all, width, fresh, surplus, &mut next[cells.clone()]));
        }
    }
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

/// One step of a birth-death chain, in which only `stay` of what does not move is kept.
#[inline(always)]
fn spread(
    now: &[f64],
    next: &mut [f64],
    cells: &Range<usize>,
    rise: &[f64],
    fall: &[f64],
    stay: f64,
) {
    let count = cells.len();
    let before = cells.start - 1;
    let after = cells.start + 1;

    let next = &mut next[cells.start..][..count];
    let lower = &now[before..][..count];
    let own = &now[cells.start..][..count];
    let higher = &now[after..][..count];
    let rise_in = &rise[before..][..count];
    let rise_out = &rise[cells.start..][..count];
    let fall_in = &fall[after..][..count];
    let fall_out = &fall[cells.start..][..count];

    for cell in 0..count {
        let kept = (stay - rise_out[cell] - fall_out[cell]) * own[cell];
        next[cell] = kept + rise_in[cell] * lower[cell] + fall_in[cell] * higher[cell];
    }
}

/// The first `count` cells of each plane of the memory.
#[inline(always)]
fn memory_of<const LENGTH: usize>(planes: &[f64], width: usize, count: usize) -> [&[f64]; LENGTH] {
    array::from_fn(|entry| &planes[(1 + entry) * width..][..count])
}

/// A state with next to no chance may have any memory, so the result is kept within what a tick allows.
#[inline(always)]
fn hasten<const LENGTH: usize>(
    haste: &[f64],
    planes: &[f64],
    width: usize,
    most: &[f64],
    finish: &mut [f64],
) {
    let count = finish.len();
    let haste: [f64; LENGTH] = array::from_fn(|entry| haste[entry]);
    let memory = memory_of::<LENGTH>(planes, width, count);
    let chances = &planes[..count];
    let most = &most[..count];

    for cell in 0..count {
        let mut extra = 0.0;
        for entry in 0..LENGTH {
            extra += haste[entry] * memory[entry][cell];
        }

        let wanted = finish[cell] + extra / (chances[cell] + TINY);
        let allowed = if wanted < most[cell] { wanted } else { most[cell] };
        finish[cell] = if allowed > 0.0 { allowed } else { 0.0 };
    }
}

/// Adds to one plane what the fading and the starts do to it.
#[inline(always)]
fn fade<const LENGTH: usize>(
    fading: &[f64],
    planes: &[f64],
    width: usize,
    fresh: f64,
    surplus: &[f64],
    next: &mut [f64],
) {
    let count = next.len();
    let fading: [f64; LENGTH] = array::from_fn(|entry| fading[entry]);
    let memory = memory_of::<LENGTH>(planes, width, count);
    let surplus = &surplus[..count];

    for cell in 0..count {
        let mut change = fresh * surplus[cell];
        for entry in 0..LENGTH {
            change += fading[entry] * memory[entry][cell];
        }
        next[cell] += change;
    }
}
