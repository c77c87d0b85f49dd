//! Ends long work early, by unwinding the threads that do it.
//!
//! Only a thread that [watches](Flag::watch) a flag is ever ended, so work that cannot be cancelled is not touched.
//! A long loop calls [`check`] where it has left nothing half done. Rayon still starts the other
//! tasks after one has unwound, so a parallel task calls it before its work.

use std::cell::OnceCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

thread_local! {
    static WATCHED: OnceCell<Flag> = const { OnceCell::new() };
}

/// A request to stop, which its clones share.
#[derive(Debug, Clone, Default)]
pub struct Flag(Arc<AtomicBool>);

impl Flag {
    /// Has this thread heed the flag for the rest of its life.
    pub fn watch(&self) {
        WATCHED.with(|watched| {
            watched.get_or_init(|| self.clone());
        });
    }

    /// Whether it has been raised.
    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    /// Asks the threads that watch it to stop.
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// Unwinds if this thread has been asked to stop.
pub fn check() {
    if WATCHED.with(|watched| watched.get().is_some_and(Flag::is_raised)) {
        unwind();
    }
}

/// Unlike a panic, this prints nothing.
pub fn unwind() -> ! {
    std::panic::resume_unwind(Box::new("interrupted"))
}
