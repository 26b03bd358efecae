//! The whole law of the wait.
//!
//! A piece is cut into slices, which are finest just before its end. The arrivals of a slice are followed
//! together, as if all came at its middle. Slices twice as wide, on a grid half as fine, tell the error.

use std::ops::Range;

use super::{Piece, next_change};
use crate::chain::{Chain, Follow};
use crate::curve::Curve;
use crate::error::Error;
use crate::state::State;
use crate::table::{Grid, Table};

/// An even number.
const SLICES: i32 = 16;

/// The last slice is about this share of the mean wait of those who wait, or else all are alike.
const FINEST: f64 = 1.0 / 6.0;

/// A mean wait below this share of a piece is short.
const SHORT: f64 = 1.0 / 6.0;

/// A sketch is only for a change that lengthens the mean wait by less than this factor.
const SLIGHT_CHANGE: f64 = 6.0;

/// No slice is more than this many times as wide as the next.
const MOST_GROWTH: f64 = 3.0;

/// The mean number who wait longer than each time before their first start, or giving up.
#[derive(Debug, Clone)]
pub(crate) struct Waiting {
    pub fine: Table,
    pub rough: Table,
}

/// Those who arrive in a time, and what they find.
struct Slice {
    time: Range<f64>,
    found: State,
}

impl Waiting {
    pub fn empty(grid: Grid) -> Self {
        Self { fine: Table::empty(grid), rough: Table::empty(grid.rough()) }
    }

    /// `self += weight · other`.
    pub fn add(&mut self, weight: f64, other: &Self) {
        self.fine.add(weight, &other.fine);
        self.rough.add(weight, &other.rough);
    }

    fn of_curve(curve: &Curve, start: f64, grid: Grid) -> Self {
        let longest = curve.end().map_or(0.0, |end| end - start);
        let table = |grid| Table::of(grid, longest, |wait| curve.at(start + wait));

        Self { fine: table(grid), rough: table(grid.rough()) }
    }
}

/// Of one who arrives at a time, and finds a state.
pub(crate) fn of_one(
    chain: &Chain,
    found: &State,
    time: f64,
    grid: Grid,
) -> Result<Waiting, Error> {
    Ok(Waiting::of_curve(&follow(chain, found, time)?, time, grid))
}

/// Of all who arrive in a piece. A sketch is several times as fast, where the waits are short.
pub(crate) fn of_piece(
    chain: &Chain,
    piece: &Piece,
    grid: Grid,
    is_sketch: bool,
) -> Result<Waiting, Error> {
    let mut all = Waiting::empty(grid);
    let start = piece.time.start;
    let change = next_change(chain.queue, start);

    let of_first = follow(chain, &piece.mean, start)?;
    let Some(end) = of_first.end() else { return Ok(all) };
    let mean_wait = of_first.area(end) / of_first.at(start);

    all.add(piece.arrivals(), &Waiting::of_curve(&of_first, start, grid));
    if piece.time.end + (end - start) <= change {
        return Ok(all);
    }

    if is_sketch && mean_wait < SHORT * piece.length() {
        let changed = follow(chain, &piece.mean, change)?;

        if changed.area(f64::INFINITY) < SLIGHT_CHANGE * of_first.area(end) {
            let effect = effect_of_change(piece, change, &of_first, &changed, grid);
            all.fine.add(piece.regime.arrival_rate, &effect);
            return Ok(all);
        }
    }
    by_slices(chain, piece, FINEST * mean_wait, grid)
}

/// What the change does to the number who wait longer than each time, for each unit of the arrival rate.
/// Those whom it meets by then fare between one who never meets it and one who does so at once. We take
/// the middle. The rough table leaves this out, so the error spans both ends.
fn effect_of_change(
    piece: &Piece,
    change: f64,
    unchanged: &Curve,
    changed: &Curve,
    grid: Grid,
) -> Table {
    let start = piece.time.start;
    let longest = |curve: &Curve, from: f64| curve.end().map_or(0.0, |end| end - from);

    Table::of(grid, longest(changed, change).max(longest(unchanged, start)), |wait| {
        let arriving_for = (piece.time.end + wait - change).clamp(0.0, piece.length());
        arriving_for * (changed.at(change + wait) - unchanged.at(start + wait)) / 2.0
    })
}

fn by_slices(chain: &Chain, piece: &Piece, finest: f64, grid: Grid) -> Result<Waiting, Error> {
    let mut all = Waiting::empty(grid);
    let change = next_change(chain.queue, piece.time.start);
    let slices = slices(chain, piece, finest)?;

    let mut add = |is_fine: bool, slice: &Slice| -> Result<(), Error> {
        let table = if is_fine { &mut all.fine } else { &mut all.rough };
        let arrivals = piece.regime.arrival_rate * slice.width();

        table.add(arrivals, &slice.table(chain, change, table.grid())?);
        Ok(())
    };

    for [earlier, later] in slices.as_chunks().0 {
        add(true, earlier)?;
        add(true, later)?;
        add(false, &earlier.with(later))?;
    }
    Ok(all)
}

/// The chance that one who comes at a time still waits, at each time after.
fn follow(chain: &Chain, found: &State, time: f64) -> Result<Curve, Error> {
    let mut curve = Curve::default();
    let waiter = found.found_by_waiters(chain.queue);

    chain.run(waiter, time..f64::INFINITY, Follow::Customer, |leg| curve.record(&leg))?;
    Ok(curve)
}

/// Their widths fall by one factor, to about `finest`.
fn slices(chain: &Chain, piece: &Piece, finest: f64) -> Result<Vec<Slice>, Error> {
    let even = piece.length() / f64::from(SLICES);
    let growth = (even / finest).powf(1.5 / f64::from(SLICES)).clamp(1.0, MOST_GROWTH);
    let growth = if growth.is_nan() { 1.0 } else { growth };
    let total: f64 = (0..SLICES).map(|power| growth.powi(power)).sum();

    let mut slices = Vec::new();
    let mut state = piece.first.clone();
    let mut start = piece.time.start;

    for power in (0..SLICES).rev() {
        let end = (start + piece.length() * growth.powi(power) / total).min(piece.time.end);
        let passed = chain.run_and_average(state, start..end)?;

        slices.push(Slice { time: start..end, found: passed.mean });
        state = passed.end;
        start = end;
    }
    Ok(slices)
}

impl Slice {
    fn width(&self) -> f64 {
        self.time.end - self.time.start
    }

    fn with(&self, later: &Self) -> Self {
        let mut both = Self { time: self.time.start..later.time.end, found: self.found.blank() };

        for part in [self, later] {
            both.found.add(part.width() / both.width(), &part.found);
        }
        both
    }

    /// Up to the change, what counts is how long one has waited. After it, what counts is the time of
    /// day: all who wait for the doors to open start together, however early in the slice they came.
    fn table(&self, chain: &Chain, change: f64, grid: Grid) -> Result<Table, Error> {
        let Range { start, end } = self.time;
        let middle = start.midpoint(end);
        let curve = follow(chain, &self.found, middle)?;
        let Some(last) = curve.end().filter(|_| end > start) else { return Ok(Table::empty(grid)) };

        let before_change = curve.before(change);
        Ok(Table::of(grid, last - start, |wait| {
            let early = (change - wait - start).clamp(0.0, self.width());
            let unchanged =
                if middle + wait < change { curve.at(middle + wait) } else { before_change };
            let changed = curve.area(end + wait) - curve.area(start + early + wait);

            (early * unchanged + changed.max(0.0)) / self.width()
        }))
    }
}
