//! Following a simulation: its progress, Ctrl-C, and the list of its customers.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use indicatif::ProgressBar;
use qt_model::{Customer, Watch};

use super::events::Events;
use crate::failure::Failure;
use crate::progress;

/// A run that ends sooner shows no bar, which would only flicker.
const BAR_DELAY: Duration = Duration::from_millis(500);

/// The exit status that shells give a program ended by Ctrl-C.
const INTERRUPTED_STATUS: i32 = 130;

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// Makes Ctrl-C end a run with its figures so far, and a second one end the program.
pub fn stop_on_ctrl_c() {
    let interrupt = || {
        let is_second = INTERRUPTED.swap(true, Ordering::Relaxed);
        if is_second {
            std::process::exit(INTERRUPTED_STATUS);
        }
    };

    // Without the handler, Ctrl-C simply ends the program.
    let _ = ctrlc::set_handler(interrupt);
}

/// Whether Ctrl-C has asked for the figures so far.
pub fn is_interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}

/// Follows one run. The default shows no bar and lists no customers: it only listens for Ctrl-C.
#[derive(Default)]
pub struct Watcher {
    /// When the run began, if it is to show a bar.
    began: Option<Instant>,
    bar: OnceLock<ProgressBar>,
    /// Emptied when the list is finished.
    events: Option<Mutex<Option<Events>>>,
}

impl Watcher {
    pub fn with_bar(events: Option<Events>) -> Self {
        Self {
            began: Some(Instant::now()),
            bar: OnceLock::new(),
            events: events.map(|events| Mutex::new(Some(events))),
        }
    }

    pub fn clear_bar(&self) {
        if let Some(bar) = self.bar.get() {
            bar.finish_and_clear();
        }
    }

    /// Puts the list of customers in its place.
    pub fn finish_events(&self) -> Result<(), Failure> {
        match self.lock_events().and_then(|mut events| events.take()) {
            Some(events) => events.finish(),
            None => Ok(()),
        }
    }

    fn lock_events(&self) -> Option<MutexGuard<'_, Option<Events>>> {
        Some(self.events.as_ref()?.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

impl Watch for Watcher {
    fn progress(&self, done: u64, planned: u64) {
        if self.began.is_some_and(|began| began.elapsed() > BAR_DELAY) {
            let bar = self.bar.get_or_init(progress::customers);
            bar.set_length(planned);
            bar.set_position(done);
        }
    }

    fn should_stop(&self) -> bool {
        let cannot_list =
            self.lock_events().is_some_and(|events| events.as_ref().is_some_and(Events::is_closed));
        cannot_list || is_interrupted()
    }

    fn wants_customers(&self) -> bool {
        self.events.is_some()
    }

    fn list(&self, replication: usize, customers: &[Customer]) {
        if let Some(mut events) = self.lock_events()
            && let Some(events) = events.as_mut()
        {
            events.list(replication, customers);
        }
    }
}
