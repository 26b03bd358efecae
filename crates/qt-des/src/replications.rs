//! Running the replications side by side, batch by batch.
//!
//! Batches are cut into pieces, and the threads meet after every few pieces, to report progress and
//! to look at whether to stop. The cuts depend only on the lengths, never on the threads or the
//! clock, so a seed gives the same figures however it is run.

use qt_dist::parallel;

use crate::batch_means::Means;
use crate::engine::Run;
use crate::needs::Needs;
use crate::plan::Plan;
use crate::random::Seed;
use crate::tally::{Tally, WHOLE, ratio};
use crate::{Error, Ledger, Watch};

/// The most customers in a piece, for each copy of the system.
const PIECE: u64 = 1 << 18;

/// Lanes are so fast that waking the threads for each plain piece would show. Theirs are this many
/// times as long.
const MOST_PIECES_IN_ONE: u64 = 16;

/// The threads meet after this many full pieces, so that one seldom waits for another.
const PIECES_BETWEEN_MEETINGS: u64 = 2;

/// A batch, or a part of one.
#[derive(Debug, Clone, Copy)]
struct Piece {
    batch: usize,
    customers: u64,
}

/// The sums from which a batch's mean number present follows.
#[derive(Debug, Clone, Copy, Default)]
struct BatchSums {
    present: f64,
    time: f64,
}

struct Replication {
    index: usize,
    run: Box<dyn Run>,
    /// The batches that are being run.
    batches: Vec<BatchSums>,
}

impl Replication {
    /// Runs the pieces in turn, and hands their customers to a `listener`.
    fn run_pieces(&mut self, pieces: &[Piece], listener: Option<&dyn Watch>) -> Result<(), Error> {
        for piece in pieces {
            let before = self.sums();
            let mut list = Vec::new();
            self.run.advance(piece.customers, listener.is_some().then_some(&mut list))?;
            let after = self.sums();

            let batch = &mut self.batches[piece.batch];
            batch.present += after.present - before.present;
            batch.time += after.time - before.time;

            if let Some(listener) = listener {
                listener.list(self.index, &list);
            }
        }
        Ok(())
    }

    fn sums(&mut self) -> BatchSums {
        let whole = &self.run.tallies()[WHOLE];

        BatchSums { present: whole.present, time: whole.time }
    }

    fn means(&self) -> Vec<f64> {
        self.batches.iter().map(|batch| ratio(batch.present, batch.time)).collect()
    }
}

pub(crate) struct Replications<'a> {
    all: Vec<Replication>,
    watch: &'a dyn Watch,
    /// The watch, if it wants the customers.
    listener: Option<&'a dyn Watch>,
    /// The customers asked of each replication so far.
    done: u64,
    /// And in all, as far as is known.
    planned: u64,
}

impl<'a> Replications<'a> {
    pub fn start(plan: &Plan, watch: &'a dyn Watch) -> Result<Self, Error> {
        let mut all = Vec::new();
        for index in 0..plan.replications() {
            let seed = Seed { seed: plan.settings.seed, replication: index };
            let run = plan.engine.start(plan.system, &plan.needs, seed)?;
            all.push(Replication { index, run, batches: Vec::new() });
        }

        let listener = watch.wants_customers().then_some(watch);
        Ok(Self { all, watch, listener, done: 0, planned: plan.first_length() })
    }

    /// The copies of the system in each replication.
    pub fn copies(&self) -> u64 {
        self.all[0].run.copies()
    }

    /// Adds to the customers that progress is reported against.
    pub fn expect_more(&mut self, customers: u64) {
        self.planned += customers;
    }

    /// Runs each replication for `customers` more, in `batches` equal parts.
    pub fn advance(&mut self, customers: u64, batches: u64) -> Result<Means, Error> {
        self.run_batches(customers, batches, None)
    }

    /// The same, and lists the customers if the watch wants them.
    pub fn measure(&mut self, customers: u64, batches: u64) -> Result<Means, Error> {
        self.run_batches(customers, batches, self.listener)
    }

    /// Forgets what was measured, but not the state.
    pub fn reset(&mut self, needs: &Needs) {
        for replication in &mut self.all {
            replication.run.tallies().fill(Tally::new(needs));
        }
    }

    pub fn tallies(&mut self) -> Vec<Vec<Tally>> {
        self.all.iter_mut().map(|replication| replication.run.tallies().to_vec()).collect()
    }

    pub fn ledgers(&self) -> Vec<Ledger> {
        self.all.iter().map(|replication| replication.run.ledger()).collect()
    }

    fn run_batches(
        &mut self,
        customers: u64,
        batches: u64,
        listener: Option<&dyn Watch>,
    ) -> Result<Means, Error> {
        self.planned = self.planned.max(self.done + customers);
        for replication in &mut self.all {
            replication.batches = vec![BatchSums::default(); batches as usize];
        }

        let full_piece = PIECE * self.copies().min(MOST_PIECES_IN_ONE);
        let mut pieces = cut(customers, batches, full_piece).peekable();

        // Even a run that is stopped at once does a little, so that it has figures to give.
        while pieces.peek().is_some() && !(self.watch.should_stop() && self.done > 0) {
            let mut until_meeting = Vec::new();
            let mut length = 0;
            while length < PIECES_BETWEEN_MEETINGS * full_piece
                && let Some(piece) = pieces.next()
            {
                length += piece.customers;
                until_meeting.push(piece);
            }

            self.run_pieces(&until_meeting, listener)?;
            self.done += length;
            self.watch.progress(self.done, self.planned);
        }

        Ok(self.all.iter().map(Replication::means).collect())
    }

    /// Runs the pieces in every replication: side by side, unless a listener must hear them in
    /// order.
    fn run_pieces(&mut self, pieces: &[Piece], listener: Option<&dyn Watch>) -> Result<(), Error> {
        let run = |replication: &mut Replication| replication.run_pieces(pieces, listener);

        if listener.is_some() {
            self.all.iter_mut().try_for_each(run)
        } else {
            parallel::map(&mut self.all, run).into_iter().collect()
        }
    }
}

/// Cuts customers into equal batches, and each batch into pieces of at most `full_piece`.
fn cut(customers: u64, batches: u64, full_piece: u64) -> impl Iterator<Item = Piece> {
    (0..batches).flat_map(move |batch| {
        let length = customers * (batch + 1) / batches - customers * batch / batches;

        (0..length.div_ceil(full_piece)).map(move |piece| Piece {
            batch: batch as usize,
            customers: full_piece.min(length - piece * full_piece),
        })
    })
}
