//! The order of elimination: cut the grid of cells by a plane, and do each side before the plane.

use super::cells::{Cells, Event};

/// Cells that are eliminated together. Cells are named by their rank in the order of elimination.
pub(super) struct Front {
    pub own: std::ops::Range<usize>,
    /// The later cells that these are linked to, from the last to the first.
    pub border: Vec<usize>,
    /// How many of the fronts that are still open feed this one.
    pub children: usize,
}

pub(super) struct Plan {
    /// The cell of each rank. The last is never eliminated.
    pub order: Vec<usize>,
    /// Children come before their parent.
    pub fronts: Vec<Front>,
    /// Each event as (from, to, event), sorted by the earlier of its two ranks.
    pub links: Vec<(u32, u32, Event)>,
    /// The first link of each rank, and the number of links.
    pub first_links: Vec<usize>,
}

impl Plan {
    /// `anchor` should be a likely cell, so that no probability overflows beside it.
    pub fn new(cells: &Cells, anchor: usize) -> Self {
        let mut plan = Self {
            order: Vec::new(),
            fronts: Vec::new(),
            links: Vec::new(),
            first_links: Vec::new(),
        };
        plan.dissect(cells, (0..cells.len()).filter(|&cell| cell != anchor).collect());
        plan.order.push(anchor);
        let mut ranks = vec![0; cells.len()];
        plan.order.iter().zip(0..).for_each(|(&cell, rank)| ranks[cell] = rank);
        let mut counts = Vec::new();
        for cell in 0..cells.len() {
            cells.events(cell, &mut counts, |to, event| {
                plan.links.push((ranks[cell], ranks[to], event))
            });
        }
        plan.links.sort_unstable_by_key(|link| link.0.min(link.1));
        let mut at = 0;
        for rank in 0..=cells.len() {
            at += plan.links[at..]
                .iter()
                .take_while(|link| (link.0.min(link.1) as usize) < rank)
                .count();
            plan.first_links.push(at);
        }
        plan.find_borders();
        plan
    }

    fn dissect(&mut self, cells: &Cells, mut part: Vec<usize>) {
        let mut children = 0;
        if part.len() * cells.rates.arrival_phases > 24 && part.len() > 2 {
            let (axis, at) = best_plane(cells, &part);
            for side in [std::cmp::Ordering::Less, std::cmp::Ordering::Greater] {
                let half: Vec<usize> =
                    part.extract_if(.., |cell| cells.place(*cell)[axis].cmp(&at) == side).collect();
                if !half.is_empty() {
                    self.dissect(cells, half);
                    children += 1;
                }
            }
        }
        let own = self.order.len()..self.order.len() + part.len();
        self.order.append(&mut part);
        self.fronts.push(Front { own, border: Vec::new(), children });
    }

    pub fn links_of(&self, ranks: &std::ops::Range<usize>) -> &[(u32, u32, Event)] {
        &self.links[self.first_links[ranks.start]..self.first_links[ranks.end]]
    }

    fn find_borders(&mut self) {
        let mut open: Vec<usize> = Vec::new();
        for index in 0..self.fronts.len() {
            let Front { own, children, .. } = &self.fronts[index];
            let mut border: Vec<usize> =
                self.links_of(own).iter().map(|link| link.0.max(link.1) as usize).collect();
            for child in open.drain(open.len() - children..) {
                border.extend(&self.fronts[child].border);
            }
            border.retain(|&rank| rank >= own.end);
            border.sort_unstable_by(|a, b| b.cmp(a));
            border.dedup();
            border.shrink_to_fit();
            self.fronts[index].border = border;
            open.push(index);
        }
    }

    /// The multiplications and the bytes that the elimination takes.
    pub fn cost(&self, phases: usize) -> (f64, f64) {
        let (mut operations, mut kept, mut widest) = (0.0, 0.0, 0.0_f64);
        for front in &self.fronts {
            let border = (front.border.len() * phases) as f64;
            let all = border + (front.own.len() * phases) as f64;
            operations += (all.powi(3) - border.powi(3)) / 3.0 + 30.0 * all * all;
            kept += (all * all - border * border) / 2.0;
            widest = widest.max(all);
        }
        (operations, 8.0 * (kept + 3.0 * widest * widest) + 24.0 * self.links.len() as f64)
    }
}

/// The axis and the place on it where few cells part many from many.
fn best_plane(cells: &Cells, part: &[usize]) -> (usize, u32) {
    let mut best = (f64::INFINITY, 0, cells.place(part[0])[0]);
    for axis in 0..=cells.rates.service_phases {
        let values = || part.iter().map(|&cell| cells.place(cell)[axis]);
        let (least, most) = values()
            .fold((u32::MAX, 0), |(least, most), value| (least.min(value), most.max(value)));
        let mut counts = vec![0_usize; (most - least) as usize + 1];
        values().for_each(|value| counts[(value - least) as usize] += 1);
        let mut before = 0;
        for (&count, at) in counts.iter().zip(least..) {
            let smaller = before.min(part.len() - before - count);
            let score = count as f64 / (smaller as f64 + 1e-3);
            if count > 0 && score < best.0 {
                best = (score, axis, at);
            }
            before += count;
        }
    }
    (best.1, best.2)
}
