//! Phase-type queues as a jump chain on the number of servers in each phase, many copies at a time.
//!
//! A step takes its mean time, `1 / total rate`, which leaves every time average as it is. So there
//! is no calendar, no logarithm and no branch, and the cost does not grow with the servers.

mod kernel;
mod table;

use fearless_simd::{Level, dispatch};

use crate::engine::Run;
use crate::random::{Chance, Doubles, Seed, Singles, VectorSeed};
use crate::tally::{Needs, Tally};
use crate::{Customer, Discipline, Error, Ledger, System};
use kernel::{Any, Sums, UpTo};
use table::Table;

/// The copies of the queue in one replication.
pub(crate) const COPIES: usize = 32;
/// Two copies share a generator, whatever the width of the processor's vectors.
const PAIRS: usize = COPIES / 2;

/// The work for each customer, in phases looked at; or what this engine cannot do.
pub(crate) fn cost(system: &System, needs: &Needs) -> Result<f64, &'static str> {
    system.plain_servers()?;
    if !matches!(
        system.stations[0].discipline,
        Discipline::Fcfs | Discipline::Lcfs | Discipline::Siro
    ) {
        return Err("this discipline");
    }
    let table = Table::new(system)?;
    if needs.customers {
        return Err("percentiles, or other figures of single customers");
    }
    Ok(table.steps * table.size() as f64 * if table.precise { 2.0 } else { 1.0 })
}

pub(crate) struct Lanes {
    table: Table,
    seed: VectorSeed<PAIRS>,
    /// For every copy: the number present, the arrival phase, and the count in each service phase.
    state: Vec<[f64; COPIES]>,
    counts: Ledger,
    tally: [Tally; 1],
}

impl Lanes {
    pub fn new(system: &System, needs: &Needs, seed: Seed) -> Result<Self, Error> {
        let table = Table::new(system).map_err(|what| Error::Invalid(what.into()))?;
        let mut rng = seed.stream(Chance::Lanes);
        let mut state = vec![[0.0; COPIES]; 2 + table.phases.len() - table.arrival_phases];
        state[1].fill_with(|| table.first_phase(&mut rng) as f64);
        Ok(Self {
            table,
            seed: VectorSeed::new(&mut rng),
            state,
            counts: Ledger::default(),
            tally: [Tally::new(needs)],
        })
    }

    fn book(&mut self, sums: Sums) {
        let (tally, unit) = (&mut self.tally[0], self.table.unit);
        let admitted = (sums.arrivals - sums.lost) as u64;
        tally.time += unit * sums.time;
        tally.present += unit * sums.present;
        tally.waiting += unit * sums.waiting;
        tally.busy += unit * (sums.present - sums.waiting);
        tally.servers = self.table.servers * tally.time;
        // Customers are booked when they are admitted, and their times follow by Little's law.
        tally.lost += sums.lost as u64;
        tally.left += admitted;
        tally.waited += sums.waited as u64;
        tally.abandoned = (tally.abandoned + sums.abandoned as u64).min(tally.left);
        (tally.response, tally.wait, tally.service) =
            (tally.present, tally.waiting, unit * tally.left as f64);
        self.counts.arrivals += sums.arrivals as u64;
        self.counts.lost += sums.lost as u64;
        self.counts.abandoned += sums.abandoned as u64;
        self.counts.served += sums.served as u64;
    }
}

impl Run for Lanes {
    fn advance(&mut self, customers: u64, _: Option<&mut Vec<Customer>>) -> Result<(), Error> {
        // A fixed number of steps: stopping on a count of arrivals would favour bursts.
        let steps = (customers as f64 * self.table.steps / COPIES as f64).ceil() as u64;
        let (table, state, seed, tally) =
            (&self.table, &mut self.state, &mut self.seed, &mut self.tally[0]);
        let plain = table.is_plain() && tally.levels.is_empty();
        macro_rules! run {
            ($uniforms:ident, $gaps:ty, $services:ty, $plain:literal) => {
                dispatch!(Level::new(), simd => kernel::run::<_, $uniforms<_>, $gaps, $services, $plain>(simd, table, state, seed, tally, steps))
            };
        }
        let sums = match (table.arrival_phases, table.phases.len() - table.arrival_phases) {
            _ if table.precise => run!(Doubles, Any, Any, false),
            (..=2, ..=2) if plain => run!(Singles, UpTo<2>, UpTo<2>, true),
            (..=6, ..=2) if plain => run!(Singles, UpTo<6>, UpTo<2>, true),
            (..=4, ..=4) if plain => run!(Singles, UpTo<4>, UpTo<4>, true),
            (..=2, ..=6) if plain => run!(Singles, UpTo<2>, UpTo<6>, true),
            (..=6, ..=6) if plain => run!(Singles, UpTo<6>, UpTo<6>, true),
            _ => run!(Singles, Any, Any, false),
        };
        self.book(sums);
        // Single precision tells whole numbers apart up to 2^24.
        self.table.precise |= self.state[0].iter().any(|&present| present > 4e6);
        Ok(())
    }

    fn tallies(&mut self) -> &mut [Tally] {
        &mut self.tally
    }

    fn ledger(&self) -> Ledger {
        Ledger { present: self.state[0].iter().sum::<f64>() as u64, ..self.counts }
    }

    fn copies(&self) -> u64 {
        COPIES as u64
    }
}
