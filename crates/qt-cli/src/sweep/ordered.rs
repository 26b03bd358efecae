//! Numbered tasks done on several threads, with their results given in order.
//!
//! Each thread takes the next task as soon as it is free, so one slow task idles no other thread.
//! Results that are ahead of their turn wait in a buffer. Only when that is full, behind a very
//! slow task or a slow reader, do the threads pause.
//!
//! The threads are not those of rayon's pool. A task may spread its own work over that pool, and
//! pool threads that paused here would be lost to it.

use std::collections::BTreeMap;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::{io, thread};

/// The size of the buffer: little for any machine, yet room for some 15,000 plain answers.
const BUFFER_BYTES: usize = 64 << 20;

/// The most results given at once. It bounds the text that is made of them.
const MOST_IN_BATCH: usize = 256;

/// An iterator over batches of results. Dropping it stops it, and waits for no task.
pub struct Ordered<T> {
    shared: Arc<Shared<T>>,
}

struct Shared<T> {
    state: Mutex<State<T>>,
    /// Signalled when the task that is due has finished.
    ready: Condvar,
    /// Signalled when results have left the buffer, or no more are wanted.
    room: Condvar,
}

struct State<T> {
    /// The tasks to do. A stop lowers it to those that have started.
    count: usize,
    next_to_start: usize,
    next_to_give: usize,
    buffer: BTreeMap<usize, Finished<T>>,
    buffered_bytes: usize,
}

struct Finished<T> {
    /// A task's panic is passed on in its turn, since the reader would else wait for ever.
    result: thread::Result<T>,
    bytes: usize,
}

impl<T: Send + 'static> Ordered<T> {
    /// Starts the tasks from 0 to below `count`. `bytes_of` says what a result takes in the buffer.
    pub fn start(
        count: usize,
        threads: usize,
        work: impl Fn(usize) -> T + Send + Sync + 'static,
        bytes_of: fn(&T) -> usize,
    ) -> io::Result<Self> {
        let ordered = Self { shared: Arc::new(Shared::new(count)) };
        let work = Arc::new(work);

        for _ in 0..threads.min(count) {
            let shared = Arc::clone(&ordered.shared);
            let work = Arc::clone(&work);

            thread::Builder::new().spawn(move || {
                while let Some(task) = shared.take_task() {
                    let result = panic::catch_unwind(AssertUnwindSafe(|| work(task)));
                    let bytes = result.as_ref().map_or(0, bytes_of);
                    shared.hand_in(task, Finished { result, bytes });
                }
            })?;
        }
        Ok(ordered)
    }
}

impl<T> Ordered<T> {
    /// Lets no further task start. Those that have started still give their results.
    pub fn stop(&self) {
        let mut state = self.shared.lock();
        state.count = state.next_to_start;
        self.shared.room.notify_all();
    }
}

impl<T> Shared<T> {
    fn new(count: usize) -> Self {
        let state = State {
            count,
            next_to_start: 0,
            next_to_give: 0,
            buffer: BTreeMap::new(),
            buffered_bytes: 0,
        };
        Self { state: Mutex::new(state), ready: Condvar::new(), room: Condvar::new() }
    }

    fn lock(&self) -> MutexGuard<'_, State<T>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Waits for room in the buffer. Tasks start in order, so the one that is due is then already
    /// running or finished, and room will come.
    fn take_task(&self) -> Option<usize> {
        let is_full = |state: &mut State<T>| {
            state.buffered_bytes >= BUFFER_BYTES && state.next_to_start < state.count
        };
        let mut state = self.room.wait_while(self.lock(), is_full).ok()?;
        if state.next_to_start == state.count {
            return None;
        }

        let task = state.next_to_start;
        state.next_to_start += 1;
        Some(task)
    }

    fn hand_in(&self, task: usize, finished: Finished<T>) {
        let mut state = self.lock();
        state.buffered_bytes += finished.bytes;
        state.buffer.insert(task, finished);

        if task == state.next_to_give {
            self.ready.notify_one();
        }
    }

    /// Waits for the result that is due, and takes it with those that follow it without a gap.
    fn take_due(&self) -> Option<Vec<Finished<T>>> {
        let is_pending = |state: &mut State<T>| {
            state.next_to_give < state.count && !state.buffer.contains_key(&state.next_to_give)
        };
        let mut state = self.ready.wait_while(self.lock(), is_pending).ok()?;

        let mut batch = Vec::new();
        while batch.len() < MOST_IN_BATCH {
            let due = state.next_to_give;
            let Some(finished) = state.buffer.remove(&due) else { break };
            state.next_to_give += 1;
            state.buffered_bytes -= finished.bytes;
            batch.push(finished);
        }

        self.room.notify_all();
        (!batch.is_empty()).then_some(batch)
    }
}

impl<T> Iterator for Ordered<T> {
    type Item = Vec<T>;

    fn next(&mut self) -> Option<Vec<T>> {
        let result = |finished: Finished<T>| {
            finished.result.unwrap_or_else(|cause| panic::resume_unwind(cause))
        };
        Some(self.shared.take_due()?.into_iter().map(result).collect())
    }
}

impl<T> Drop for Ordered<T> {
    fn drop(&mut self) {
        self.stop();
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};
    use std::time::{Duration, Instant};

    use super::*;

    /// Whether a count gets to `goal` within a time that only a hang exceeds.
    fn reaches(count: &AtomicUsize, goal: usize) -> bool {
        let start = Instant::now();
        while count.load(Ordering::SeqCst) < goal && start.elapsed() < Duration::from_secs(30) {
            thread::sleep(Duration::from_millis(1));
        }
        count.load(Ordering::SeqCst) >= goal
    }

    #[test]
    fn a_slow_task_keeps_its_place_and_holds_up_no_other() {
        let done = AtomicUsize::new(0);
        let work = move |task: usize| {
            assert!(task > 0 || reaches(&done, 999), "the first task is the last to end");
            done.fetch_add(1, Ordering::SeqCst);
            task
        };

        let results = Ordered::start(1000, 2, work, |_| 1).unwrap().flatten();
        assert!(results.eq(0..1000));
    }

    #[test]
    fn a_full_buffer_pauses_the_work() {
        static STARTED: AtomicUsize = AtomicUsize::new(0);
        let work = |_| STARTED.fetch_add(1, Ordering::SeqCst);
        let ordered = Ordered::start(100, 1, work, |_| BUFFER_BYTES / 4).unwrap();

        assert!(reaches(&STARTED, 4));
        thread::sleep(Duration::from_millis(50));
        assert_eq!(STARTED.load(Ordering::SeqCst), 4);
        assert_eq!(ordered.flatten().count(), 100);
    }

    #[test]
    fn a_stop_keeps_the_results_of_the_tasks_that_have_started() {
        static STARTED: AtomicUsize = AtomicUsize::new(0);
        let work = |_| STARTED.fetch_add(1, Ordering::SeqCst);
        let ordered = Ordered::start(100, 1, work, |_| BUFFER_BYTES / 4).unwrap();

        assert!(reaches(&STARTED, 4));
        ordered.stop();
        assert!(ordered.flatten().eq(0..4));
    }

    #[test]
    #[should_panic(expected = "task 3")]
    fn a_panic_reaches_the_reader() {
        let work = |task: usize| assert!(task != 3, "task 3");
        Ordered::start(10, 2, work, |()| 1).unwrap().count();
    }
}
