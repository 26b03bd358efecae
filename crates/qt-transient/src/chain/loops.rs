//! The inner loops of a tick, written so that the compiler makes vector code of them.
//!
//! All is `#[inline(always)]`, since only code that is inlined into the burst gets its vector unit.

use std::array;
use std::ops::Range;

use super::sheet::Sheet;
use crate::service::LONGEST_MEMORY;

/// Keeps a division by an empty cell's chance finite.
const TINY: f64 = 1e-200;

/// Calls a function in the version that is unrolled for as many weights as it is given.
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

/// One step of a birth-death chain.
pub(super) struct Moves<'a> {
    pub cells: Range<usize>,
    pub rise: &'a [f64],
    pub fall: &'a [f64],
    /// The share that is kept of what does not move.
    pub stay: f64,
    /// The mean time that the law before the step lasts.
    pub time: f64,
}

/// What a plane of the memory gains in a tick, besides what moves.
pub(super) struct Gain<'a> {
    pub plane: usize,
    pub fresh: f64,
    pub surplus: &'a [f64],
}

#[inline(always)]
pub(super) fn move_chances(sheet: &mut Sheet, moves: &Moves) {
    move_plane::<0>(&[], sheet, moves, &Gain { plane: 0, fresh: 0.0, surplus: moves.rise });
}

#[inline(always)]
pub(super) fn move_memory(fading: &[f64], sheet: &mut Sheet, moves: &Moves, gain: &Gain) {
    by_length!(move_plane(fading, sheet, moves, gain));
}

/// Adds to the chances of a completion what the memory does to them. The planes begin at the first cell.
///
/// Signed phases may ask for a chance below 0. They get 0, and `early` the completions that are too many.
#[inline(always)]
pub(super) fn add_haste(
    haste: &[f64],
    planes: &[f64],
    width: usize,
    most: &[f64],
    finish: &mut [f64],
    early: &mut [f64],
) {
    by_length!(hasten(haste, planes, width, most, finish, early));
}

#[inline(always)]
fn move_plane<const LENGTH: usize>(fading: &[f64], sheet: &mut Sheet, moves: &Moves, gain: &Gain) {
    let width = moves.rise.len();
    let count = moves.cells.len();
    let first = moves.cells.start;
    let start = gain.plane * width + first;

    let lower = &sheet.now[start - 1..][..count];
    let own = &sheet.now[start..][..count];
    let higher = &sheet.now[start + 1..][..count];
    let rise_in = &moves.rise[first - 1..][..count];
    let rise_out = &moves.rise[first..][..count];
    let fall_in = &moves.fall[first + 1..][..count];
    let fall_out = &moves.fall[first..][..count];

    let fading: [f64; LENGTH] = array::from_fn(|entry| fading[entry]);
    let memory = memory_of::<LENGTH>(&sheet.now[first..], width, count);
    let surplus = &gain.surplus[first..][..count];
    let Moves { stay, time, .. } = *moves;
    let fresh = gain.fresh;

    let next = &mut sheet.next[start..][..count];
    let time_in = &mut sheet.time_in[start..][..count];

    write_both(
        next,
        time_in,
        #[inline(always)]
        |cell| {
            let kept = (stay - rise_out[cell] - fall_out[cell]) * own[cell];
            let mut next = kept + rise_in[cell] * lower[cell] + fall_in[cell] * higher[cell];

            if LENGTH > 0 {
                let mut gained = fresh * surplus[cell];
                for entry in 0..LENGTH {
                    gained += fading[entry] * memory[entry][cell];
                }
                next += gained;
            }
            [next, time * own[cell]]
        },
    );
}

/// Sets one and adds to the other. As arguments they are known not to overlap with what is read.
#[inline(always)]
fn write_both(next: &mut [f64], time_in: &mut [f64], of_cell: impl Fn(usize) -> [f64; 2]) {
    for cell in 0..next.len().min(time_in.len()) {
        let [value, time] = of_cell(cell);

        next[cell] = value;
        time_in[cell] += time;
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
    early: &mut [f64],
) {
    let count = finish.len();
    let haste: [f64; LENGTH] = array::from_fn(|entry| haste[entry]);
    let memory = memory_of::<LENGTH>(planes, width, count);
    let chances = &planes[..count];
    let most = &most[..count];
    let early = &mut early[..count];

    for cell in 0..count {
        let mut extra = 0.0;
        for entry in 0..LENGTH {
            extra += haste[entry] * memory[entry][cell];
        }

        let wanted = finish[cell] + extra / (chances[cell] + TINY);
        let allowed = if wanted < most[cell] { wanted } else { most[cell] };
        finish[cell] = if allowed > 0.0 { allowed } else { 0.0 };
        early[cell] = (finish[cell] - allowed) * chances[cell];
    }
}
