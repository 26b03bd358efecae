//! Multifrontal elimination in the manner of Grassmann, Taksar and Heyman: nothing is subtracted.

use fearless_simd::{Level, Simd, dispatch};
use qt_dist::numeric::Absorbing;

use super::cells::{Cells, Event};
use super::dissection::{Front, Plan};
use crate::matrix::{Matrix, multiply_add};

/// States eliminated by one matrix product.
const PANEL: usize = 40;

/// Smaller entries become 0, so that no product of two is subnormal, and slow.
const TINY: f64 = 1e-150;

/// The unnormalised probability of each cell and arrival phase.
pub(super) fn stationary(cells: &Cells, plan: &Plan) -> Vec<f64> {
    let (phases, last, level) = (cells.rates.arrival_phases, cells.len() - 1, Level::new());
    let root = Front { own: last..last + 1, border: Vec::new(), children: 1 };
    let mut open: Vec<(&Front, Matrix)> = Vec::new();
    let mut slots = vec![0; cells.len()];
    let mut gather = |front: &Front, open: &mut Vec<(&Front, Matrix)>| {
        members(front).zip(0..).for_each(|(rank, slot)| slots[rank] = slot * phases);
        let mut rates = assemble(cells, plan, front, &slots);
        for (child, update) in open.drain(open.len() - front.children..) {
            let targets = states(child.border.iter().map(|&rank| slots[rank] / phases), phases);
            for (row, &from) in targets.iter().enumerate() {
                let entries = &mut rates[from];
                targets.iter().zip(&update[row]).for_each(|(&to, rate)| entries[to] += rate);
            }
        }
        rates
    };
    let mut panels = Vec::with_capacity(plan.fronts.len());
    for front in &plan.fronts {
        let mut rates = gather(front, &mut open);
        let (kept, all) = (front.border.len() * phases, members(front).count() * phases);
        panels.push(dispatch!(level, simd => eliminate(simd, &mut rates, kept, all)));

        open.push((front, rates));
    }
    let (rates, mut anchor) = (gather(&root, &mut open), Absorbing::new(phases));
    anchor.rates = (0..phases).flat_map(|row| rates[row][..phases].to_vec()).collect();
    let mut chances = vec![0.0; cells.len() * phases];
    anchor.stationary(&mut chances[plan.order[last] * phases..][..phases]);
    for (front, panels) in plan.fronts.iter().zip(panels).rev() {
        let states = states(members(front).map(|rank| plan.order[rank]), phases);
        for (start, end, times) in panels.iter().rev() {
            let mut sums = vec![0.0; end - start];
            for (row, &state) in states[..*start].iter().enumerate() {
                sums.iter_mut()
                    .zip(&times[row])
                    .for_each(|(sum, time)| *sum += chances[state] * time);
            }
            states[*start..].iter().zip(sums).for_each(|(&state, sum)| chances[state] = flush(sum));
        }
    }
    chances
}

/// A front's cells by falling rank, so that those to be eliminated come last.
fn members(front: &Front) -> impl Iterator<Item = usize> {
    front.border.iter().copied().chain(front.own.clone().rev())
}

fn states(cells: impl Iterator<Item = usize>, phases: usize) -> Vec<usize> {
    cells.flat_map(|cell| cell * phases..(cell + 1) * phases).collect()
}

#[inline(always)]
fn flush(value: f64) -> f64 {
    if value < TINY { 0.0 } else { value }
}

/// The rates into and out of a front's own cells, per mean service time. The diagonal is ignored.
fn assemble(cells: &Cells, plan: &Plan, front: &Front, slots: &[usize]) -> Matrix {
    let (phases, unit) = (cells.rates.arrival_phases, cells.rates.services[0].mean);
    let size = members(front).count() * phases;
    let mut rates = Matrix::new(size, size);
    let arrivals = |rank: usize| cells.rates.arrivals(cells.place(plan.order[rank])[0] as usize);
    for rank in front.own.clone() {
        let (process, speed) = arrivals(rank);
        for (to, inflows) in process.inflows.iter().enumerate() {
            inflows.iter().for_each(|&(from, rate)| {
                rates[slots[rank] + from][slots[rank] + to] += unit * speed * rate
            });
        }
    }
    for &(from, to, event) in plan.links_of(&front.own) {
        let (row, column) = (slots[from as usize], slots[to as usize]);
        for phase in 0..phases {
            let entries = &mut rates[row + phase][column..][..phases];
            match event {
                Event::Service(rate) => entries[phase] += unit * rate,
                Event::Arrival(chance) => {
                    let (process, speed) = arrivals(from as usize);
                    (0..phases).for_each(|next| {
                        entries[next] += unit * speed * chance * process.d1(phase, next)
                    });
                }
            }
        }
    }
    rates
}

/// Eliminates the states from `kept` to `all`, the last first. Returns for each panel its range,
/// and the time spent in its states for each unit of time in an earlier one.
#[inline(always)]
fn eliminate<S: Simd>(
    simd: S,
    rates: &mut Matrix,
    kept: usize,
    all: usize,
) -> Vec<(usize, usize, Matrix)> {
    let (mut panels, mut end) = (Vec::new(), all);
    while end > kept {
        let start = end.saturating_sub(PANEL).max(kept);
        let size = end - start;
        let mut panel = Absorbing::new(size);
        for row in 0..size {
            let entries = &mut rates[start + row];
            entries[..end].iter_mut().for_each(|rate| *rate = flush(*rate));
            panel.rates[row * size..][..size].copy_from_slice(&entries[start..end]);
            panel.exits[row] = entries[..start].iter().sum::<f64>() + 1e-200;
        }
        panel.factor();
        let mut stays = Matrix::new(size, size);
        for row in 0..size {
            stays[row][row] = 1.0;
            panel.solve_left(&mut stays[row][..size]);
        }
        stays.data.iter_mut().for_each(|time| *time = flush(*time));
        for row in 0..start {
            rates[row][start..end].iter_mut().for_each(|rate| *rate = flush(*rate));
        }
        let mut times = Matrix::new(start, size);
        if start > 0 {
            multiply_add(
                simd,
                [start, size, size],
                rates.view(0, start),
                stays.view(0, 0),
                times.view_mut(0, 0),
            );
            times.data.iter_mut().for_each(|time| *time = flush(*time));
            let (earlier, own) = rates.data.split_at_mut(start * rates.stride);
            multiply_add(
                simd,
                [start, size, start],
                times.view(0, 0),
                (own, rates.stride),
                (earlier, rates.stride),
            );
        }
        panels.push((start, end, times));
        end = start;
    }
    panels
}
