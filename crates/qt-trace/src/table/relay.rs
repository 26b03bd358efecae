//! Cutting rows on this thread while another reads their cells: each takes about half the time.
//!
//! A few batches of rows go round between the two. This thread fills one and sends it; the other
//! visits its rows and sends it back to be filled again. So the rows keep their order, and the
//! memory does not grow with the file.

use std::sync::mpsc;
use std::{iter, panic, thread};

use crate::Error;
use crate::format::Row;
use crate::limits::MEGABYTE;

/// The batches that go round, and so how far the cutting may run ahead.
const BATCHES: usize = 6;

/// The rows in a batch: enough that sending it costs little beside reading it.
const BATCH_ROWS: usize = 2048;

/// The bytes at which a batch is full, so that very long rows travel in smaller batches.
const BATCH_BYTES: usize = 4 * MEGABYTE;

/// Calls `read_row` until it says false, and `visit`, on a second thread, with each row that it
/// read.
pub(super) fn relay(
    mut read_row: impl FnMut(&mut Row) -> Result<bool, Error>,
    mut visit: impl FnMut(&Row) -> Result<(), Error> + Send,
) -> Result<(), Error> {
    let (send_filled, filled) = mpsc::channel::<Vec<Row>>();
    let (send_visited, visited) = mpsc::channel();

    thread::scope(|scope| {
        let visitor = thread::Builder::new().spawn_scoped(scope, move || {
            for batch in filled {
                for row in &batch {
                    visit(row)?;
                }
                // This fails only once the reader has hung up, and needs no more batches.
                let _ = send_visited.send(batch);
            }
            Ok(())
        })?;

        let fresh = iter::repeat_with(|| vec![Row::default(); BATCH_ROWS]).take(BATCHES);
        for mut batch in fresh.chain(visited) {
            let may_be_more = fill(&mut batch, &mut read_row)?;
            let visitor_has_stopped = send_filled.send(batch).is_err();
            if visitor_has_stopped || !may_be_more {
                break;
            }
        }

        // Hanging up ends the visitor's loop.
        drop(send_filled);
        visitor.join().unwrap_or_else(|payload| panic::resume_unwind(payload))
    })
}

/// Reads over the rows of a batch, and cuts it to those read. Says false at the end of the file.
#[inline(always)]
fn fill(
    batch: &mut Vec<Row>,
    read_row: &mut impl FnMut(&mut Row) -> Result<bool, Error>,
) -> Result<bool, Error> {
    let mut bytes = 0;
    for (index, row) in batch.iter_mut().enumerate() {
        if !read_row(row)? {
            batch.truncate(index);
            return Ok(false);
        }

        bytes += row.text().len();
        if bytes > BATCH_BYTES {
            batch.truncate(index + 1);
            break;
        }
    }
    Ok(true)
}
