//! Independent pieces of work: on all cores with the `threads` feature, and else in turn.
//!
//! This is the libraries' one use of a thread pool, so that they also build where there is none.

/// The result of `work` on each item, in the items' order.
#[cfg(feature = "threads")]
pub fn map<T: Send, R: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> R + Sync + Send,
) -> Vec<R> {
    use rayon::prelude::*;

    let items: Vec<T> = items.into_iter().collect();

    // The pieces are few and of unequal cost, so each is a job of its own.
    items.into_par_iter().with_max_len(1).map(work).collect()
}

/// The result of `work` on each item, in the items' order.
#[cfg(not(feature = "threads"))]
pub fn map<T: Send, R: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> R + Sync + Send,
) -> Vec<R> {
    items.into_iter().map(work).collect()
}
