//! Tasks on all threads, with their results in order.
//!
//! rayon compiles its whole machinery again for each closure. Here all share one copy, at the cost of a lock and an
//! indirect call for each task, which suits any that takes more than microseconds.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

/// The result of `task` for each index below `count`.
pub(crate) fn map<T: Send>(count: usize, task: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let Ok(results) = try_map(count, |index| Ok::<T, std::convert::Infallible>(task(index)));
    results
}

/// The same, or the error of the earliest task that fails, whichever thread meets it. Later tasks may not start.
pub(crate) fn try_map<T: Send, E: Send>(
    count: usize,
    task: impl Fn(usize) -> Result<T, E> + Sync,
) -> Result<Vec<T>, E> {
    let slots = Mutex::new((0..count).map(|_| None).collect::<Vec<_>>());
    for_each_until_failure(count, &|index| {
        let outcome = task(index);
        let has_failed = outcome.is_err();
        slots.lock().unwrap_or_else(PoisonError::into_inner)[index] = Some(outcome);
        has_failed
    });
    slots.into_inner().unwrap_or_else(PoisonError::into_inner).into_iter().flatten().collect()
}

fn for_each_until_failure(count: usize, fails: &(dyn Fn(usize) -> bool + Sync)) {
    let earliest_failure = AtomicUsize::new(usize::MAX);
    // Without the fuse, interrupted work would start each task that is left, only to unwind it.
    (0..count).into_par_iter().with_max_len(1).panic_fuse().for_each(|index| {
        if index < earliest_failure.load(Relaxed) && fails(index) {
            earliest_failure.fetch_min(index, Relaxed);
        }
    });
}
