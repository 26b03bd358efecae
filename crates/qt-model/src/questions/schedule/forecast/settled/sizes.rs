//! The steady size of each of very many loads.
//!
//! More traffic never needs fewer servers. So the loads are put in order, and all those between two
//! that have the same size have it too. If the sizings allowed run out first, those between two others
//! get the greater size.

use std::collections::{BTreeSet, BinaryHeap};

use super::super::steady::Steady;
use super::super::timeline::{Load, Setting};
use super::lag;
use crate::error::{Error, Problem};
use crate::remark::of_forecast::ForecastNote;

/// The sizings by a formula, and by a solver, that take some seconds.
const SIZINGS_BY_FORMULA: usize = 30_000;
const SIZINGS_BY_SOLVER: usize = 120;

/// After a fall in traffic, the backlog from shedding servers may last this share of an interval.
const MOST_BACKLOG: f64 = 0.005;

pub(in super::super) struct Sizes {
    /// For each interval; 0 where nobody arrives.
    pub servers: Vec<usize>,
    pub steady: Vec<usize>,
    pub note: Option<ForecastNote>,
}

/// Two places in the order of loads, whose sizes differ. The greatest is halved first: that
/// with most servers at stake, where a wide one counts for more than a crowded one.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Bracket {
    stake: usize,
    low: usize,
    high: usize,
}

struct Search<'a, 'b> {
    setting: Setting<'a>,
    sizer: &'a mut Steady<'b>,
    /// The open intervals, by handling time and then by rate.
    order: Vec<(usize, Load)>,
    /// By the place in that order.
    sizes: Vec<Option<usize>>,
    open: BinaryHeap<Bracket>,
}

pub(in super::super) fn sizes<'a>(
    setting: Setting<'a>,
    sizer: &'a mut Steady,
) -> Result<Sizes, Error> {
    let slots = setting.timeline.slots.iter().enumerate();
    let mut order: Vec<_> = slots.filter_map(|(index, slot)| Some((index, slot.load?))).collect();
    order.sort_by(|(_, one), (_, other)| one.order(other));

    let sizes = vec![None; order.len()];
    let mut search = Search { setting, sizer, order, sizes, open: BinaryHeap::new() };
    search.run()?;

    let mut steady = vec![0; setting.timeline.slots.len()];
    let mut size = 0;
    for (&(slot, _), known) in search.order.iter().zip(&search.sizes).rev() {
        size = known.unwrap_or(size);
        steady[slot] = size;
    }

    let widest = search.open.iter().map(|bracket| search.spread(bracket.low, bracket.high)).max();
    let note = widest.map(|most| ForecastNote::SizedInBands { most });
    Ok(Sizes { servers: with_gentle_falls(setting, &steady), steady, note })
}

impl Search<'_, '_> {
    fn run(&mut self) -> Result<(), Error> {
        let kinds =
            self.order.chunk_by(|(_, one), (_, next)| one.service_mean == next.service_mean);
        let mut low = 0;

        for count in kinds.map(<[_]>::len).collect::<Vec<_>>() {
            let high = low + count - 1;
            self.size(high)?;
            self.size(low)?;
            self.keep_open(low, high);
            low += count;
        }

        let mut sizings = 0;
        while sizings < self.sizings_allowed()
            && let Some(Bracket { low, high, .. }) = self.open.pop()
        {
            let middle = low.midpoint(high);
            self.size(middle)?;
            self.keep_open(low, middle);
            self.keep_open(middle, high);
            sizings += 1;
        }
        Ok(())
    }

    fn sizings_allowed(&self) -> usize {
        if self.sizer.has_solved() { SIZINGS_BY_SOLVER } else { SIZINGS_BY_FORMULA }
    }

    fn size(&mut self, place: usize) -> Result<(), Error> {
        let (slot, load) = self.order[place];
        let size = self.sizer.of_load(load, 0).map_err(|why| {
            let interval = self.setting.timeline.slots[slot].row.label.clone();
            Error::new(Problem::InInterval { interval, why })
        })?;

        self.sizes[place] = Some(size);
        Ok(())
    }

    fn keep_open(&mut self, low: usize, high: usize) {
        let stake = (high - low).saturating_sub(1).isqrt().saturating_mul(self.spread(low, high));
        self.open.extend((stake > 0).then_some(Bracket { stake, low, high }));
    }

    fn spread(&self, low: usize, high: usize) -> usize {
        self.sizes[high].unwrap_or(0).saturating_sub(self.sizes[low].unwrap_or(0))
    }
}

/// Servers who leave finish their requests first, and meanwhile none starts. So after a sharp fall an
/// interval keeps more of them: the least of the other intervals' sizes that will do.
fn with_gentle_falls(setting: Setting, steady: &[usize]) -> Vec<usize> {
    let timeline = setting.timeline;
    let sizes: BTreeSet<usize> = steady.iter().copied().collect();
    let mut servers = steady.to_vec();

    for (before, [earlier, slot]) in timeline.slots.array_windows().enumerate() {
        let Some((last, load)) = earlier.load.zip(slot.load).filter(|_| slot.follows(earlier))
        else {
            continue;
        };
        let busy = last.erlangs().min(steady[before] as f64);
        let will_do = |size: &&usize| {
            lag::Shedding::of(busy, load, **size as f64).lasts <= MOST_BACKLOG * timeline.length
        };

        let least = sizes.range(steady[before + 1]..).find(will_do);
        servers[before + 1] = least.copied().unwrap_or(steady[before + 1]);
    }
    servers
}
