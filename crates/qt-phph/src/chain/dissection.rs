//! The order of elimination, by nested dissection.
//!
//! No event jumps over a plane of the grid of cells. So if each side of a plane is eliminated before
//! the plane itself, the two sides never become linked, and the matrices stay small. Each side is cut
//! in the same way. A cell's *rank* is its place in the order that results.

use std::cmp::{Ordering, Reverse};
use std::ops::Range;

use super::cells::{Cells, Event};
use crate::budget::{BYTES_PER_NUMBER, Cost};

/// A part with no more states than this is not cut further.
const LEAF_STATES: usize = 24;

/// Stands in for an empty side of a plane, so that its score is poor and not infinite.
const EMPTY_SIDE: f64 = 1e-3;

/// The operations that it takes to gather one entry of a front, roughly.
const ENTRY_OPERATIONS: f64 = 30.0;

/// How many matrices of the widest front's size are alive at once, roughly.
const LIVE_FRONTS: f64 = 3.0;

/// The bytes of a [`Link`].
const LINK_BYTES: f64 = 24.0;

/// Cells that are eliminated together, by their ranks.
pub(super) struct Front {
    pub own: Range<usize>,
    /// The later cells that these are linked to, from the last to the first.
    pub border: Vec<usize>,
    /// How many of the fronts that are still open feed this one.
    pub children: usize,
}

impl Front {
    /// The border and the front's own cells by falling rank, so that those to be eliminated come last.
    pub fn members(&self) -> impl Iterator<Item = usize> {
        self.border.iter().copied().chain(self.own.clone().rev())
    }

    pub fn member_count(&self) -> usize {
        self.border.len() + self.own.len()
    }
}

/// An event between the cells of two ranks.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub from: u32,
    pub to: u32,
    pub event: Event,
}

impl Link {
    fn earlier(&self) -> u32 {
        self.from.min(self.to)
    }

    fn later(&self) -> u32 {
        self.from.max(self.to)
    }
}

#[derive(Default)]
pub(super) struct Plan {
    /// The cell of each rank. The last is never eliminated.
    pub order: Vec<usize>,
    /// Children come before their parent.
    pub fronts: Vec<Front>,
    /// Every event, sorted by the earlier of its two ranks.
    links: Vec<Link>,
    /// The first link of each rank, and then the number of links.
    first_links: Vec<usize>,
}

impl Plan {
    /// `anchor` comes last. It should be a likely cell, so that no probability overflows beside it.
    pub fn new(cells: &Cells, anchor: usize) -> Self {
        let mut plan = Self::default();
        plan.dissect(cells, (0..cells.len()).filter(|&cell| cell != anchor).collect());
        plan.order.push(anchor);

        plan.list_links(cells);
        plan.find_borders();
        plan
    }

    /// Ranks the cells of `part`: first each side of a plane through it, and then the plane.
    fn dissect(&mut self, cells: &Cells, mut part: Vec<usize>) {
        let mut children = 0;
        if part.len() * cells.rates.arrival_phases > LEAF_STATES && part.len() > 2 {
            let plane = Plane::best(cells, &part);
            for side in [Ordering::Less, Ordering::Greater] {
                let half: Vec<usize> =
                    part.extract_if(.., |cell| plane.side(cells, *cell) == side).collect();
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

    fn list_links(&mut self, cells: &Cells) {
        let mut ranks = vec![0; cells.len()];
        for (&cell, rank) in self.order.iter().zip(0..) {
            ranks[cell] = rank;
        }

        let mut counts = Vec::new();
        for cell in 0..cells.len() {
            cells.events(cell, &mut counts, |target, event| {
                self.links.push(Link { from: ranks[cell], to: ranks[target], event });
            });
        }
        self.links.sort_unstable_by_key(Link::earlier);

        let mut first = 0;
        for rank in 0..=cells.len() {
            let is_before = |link: &&Link| (link.earlier() as usize) < rank;
            first += self.links[first..].iter().take_while(is_before).count();
            self.first_links.push(first);
        }
    }

    /// The links whose earlier end is one of these ranks.
    pub fn links_of(&self, ranks: &Range<usize>) -> &[Link] {
        &self.links[self.first_links[ranks.start]..self.first_links[ranks.end]]
    }

    /// A front borders on the later cells that its own are linked to, and on its children's borders.
    fn find_borders(&mut self) {
        let mut open: Vec<usize> = Vec::new();

        for index in 0..self.fronts.len() {
            let Front { own, children, .. } = &self.fronts[index];
            let mut border: Vec<usize> =
                self.links_of(own).iter().map(|link| link.later() as usize).collect();
            for child in open.drain(open.len() - children..) {
                border.extend(&self.fronts[child].border);
            }

            border.retain(|&rank| rank >= own.end);
            border.sort_unstable_by_key(|&rank| Reverse(rank));
            border.dedup();
            border.shrink_to_fit();

            self.fronts[index].border = border;
            open.push(index);
        }
    }

    /// What the elimination takes, with this many arrival phases in each cell.
    pub fn cost(&self, phases: usize) -> Cost {
        let mut operations = 0.0;
        let mut kept = 0.0;
        let mut widest = 0.0_f64;

        for front in &self.fronts {
            let border = (front.border.len() * phases) as f64;
            let all = border + (front.own.len() * phases) as f64;
            operations += (all.powi(3) - border.powi(3)) / 3.0 + ENTRY_OPERATIONS * all * all;
            kept += (all * all - border * border) / 2.0;
            widest = widest.max(all);
        }

        let numbers = kept + LIVE_FRONTS * widest * widest;
        let bytes = BYTES_PER_NUMBER * numbers + LINK_BYTES * self.links.len() as f64;
        Cost { operations, bytes }
    }
}

/// The cells that have this value on this axis.
#[derive(Clone, Copy)]
struct Plane {
    axis: usize,
    value: u32,
}

impl Plane {
    /// The plane where few cells part many from many.
    fn best(cells: &Cells, part: &[usize]) -> Self {
        let mut best = Self { axis: 0, value: cells.coordinates(part[0])[0] };
        let mut best_score = f64::INFINITY;

        for axis in 0..=cells.rates.service_phases {
            let values = || part.iter().map(|&cell| cells.coordinates(cell)[axis]);
            let mut least = u32::MAX;
            let mut most = 0;
            for value in values() {
                least = least.min(value);
                most = most.max(value);
            }

            let mut plane_sizes = vec![0_usize; (most - least) as usize + 1];
            for value in values() {
                plane_sizes[(value - least) as usize] += 1;
            }

            let mut before = 0;
            for (&size, value) in plane_sizes.iter().zip(least..) {
                let smaller_side = before.min(part.len() - before - size);
                let score = size as f64 / (smaller_side as f64 + EMPTY_SIDE);
                if size > 0 && score < best_score {
                    best = Self { axis, value };
                    best_score = score;
                }
                before += size;
            }
        }
        best
    }

    fn side(self, cells: &Cells, cell: usize) -> Ordering {
        cells.coordinates(cell)[self.axis].cmp(&self.value)
    }
}
