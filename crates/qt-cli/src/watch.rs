//! Following a simulation: its progress, Ctrl-C, and the list of its customers.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, OnceLock};
use std::time::Instant;

use indicatif::ProgressBar;
use qt_model::{Customer, Fate, Watch};

use crate::failure::Failure;
use crate::output::Destination;
use crate::{progress, render};

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

pub struct Watcher {
    /// When it began, if it is to show a bar. A quick run shows none.
    began: Option<Instant>,
    bar: OnceLock<ProgressBar>,
    listing: Option<Mutex<Option<Listing>>>,
}

struct Listing {
    destination: Destination,
    classes: Vec<String>,
    written: io::Result<()>,
}

impl Watcher {
    /// If `stoppable`, Ctrl-C ends the run with its figures so far, and a second ends the program.
    pub fn new(stoppable: bool, shows_bar: bool) -> Self {
        let interrupt = || {
            if INTERRUPTED.swap(true, Ordering::Relaxed) {
                std::process::exit(130);
            }
        };
        // Without the handler, Ctrl-C simply ends the program.
        let _ = stoppable.then(|| ctrlc::set_handler(interrupt));
        Self { began: shows_bar.then(Instant::now), bar: OnceLock::new(), listing: None }
    }

    pub fn listing(self, mut destination: Destination, classes: Vec<String>) -> Self {
        let written = destination.write_all(
            b"replication,customer,class,arrival,start,departure,wait,service,outcome\n",
        );
        Self { listing: Some(Mutex::new(Some(Listing { destination, classes, written }))), ..self }
    }

    /// Clears the bar, and puts the list of customers in place if the run `succeeded`.
    pub fn finish(&self, succeeded: bool) -> Result<(), Failure> {
        self.bar.get().inspect(|bar| bar.finish_and_clear());
        let listing = self.listing.as_ref().and_then(|listing| listing.lock().ok()?.take());
        listing
            .filter(|_| succeeded)
            .map_or(Ok(()), |listing| listing.destination.finish(listing.written))
    }
}

impl Watch for Watcher {
    fn progress(&self, done: u64, planned: u64) {
        if self.began.is_some_and(|began| began.elapsed().as_millis() > 500) {
            let bar = self.bar.get_or_init(progress::customers);
            bar.set_length(planned);
            bar.set_position(done);
        }
    }

    fn should_stop(&self) -> bool {
        let unwritable = |listing: &Mutex<Option<Listing>>| {
            listing
                .lock()
                .is_ok_and(|listing| listing.iter().any(|listing| listing.written.is_err()))
        };
        INTERRUPTED.load(Ordering::Relaxed) || self.listing.as_ref().is_some_and(unwritable)
    }

    fn wants_customers(&self) -> bool {
        self.listing.is_some()
    }

    fn list(&self, replication: usize, customers: &[Customer]) {
        if let Some(Ok(mut listing)) = self.listing.as_ref().map(Mutex::lock)
            && let Some(listing) = listing.as_mut().filter(|listing| listing.written.is_ok())
        {
            listing.written = listing.write(replication, customers);
        }
    }
}

impl Listing {
    fn write(&mut self, replication: usize, customers: &[Customer]) -> io::Result<()> {
        let mut rows = csv::Writer::from_writer(Vec::new());
        let classes: Vec<String> = self.classes.iter().map(|name| render::csv_text(name)).collect();
        for one in customers {
            let outcome = match one.fate {
                Fate::Lost => "lost",
                Fate::Abandoned => "abandoned",
                _ => "served",
            };
            let class = classes.get(one.class);
            rows.serialize((
                replication + 1,
                one.number + 1,
                class,
                one.arrival,
                one.start,
                one.departure,
                one.wait,
                one.service,
                outcome,
            ))?;
        }
        self.destination.write_all(&rows.into_inner().map_err(csv::IntoInnerError::into_error)?)
    }
}
