use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

/// How far a stage has come. Users see it as `chronnectome_stats::Progress`, which is defined there
/// because it is permanent and nothing here is.
#[derive(Debug, Clone, Copy)]
pub struct Tally<'a> {
    /// What is being counted.
    pub stage: &'a str,
    /// The tasks that are finished.
    pub done: usize,
    /// All tasks.
    pub total: usize,
}

type Callback = dyn Fn(Tally<'_>) + Send + Sync;

/// A builder's optional progress callback. It is no setting, so all reporters compare equal.
#[derive(Clone, Default)]
pub struct Reporter(Option<Arc<Callback>>);

impl Reporter {
    /// A reporter that calls `callback`, one call at a time.
    pub fn new(callback: impl Fn(Tally<'_>) + Send + Sync + 'static) -> Self {
        Self(Some(Arc::new(callback)))
    }

    /// Passes on the progress of another builder.
    pub fn report(&self, tally: Tally<'_>) {
        if let Some(callback) = &self.0 {
            callback(tally);
        }
    }

    /// Announces `total` tasks, of which none is done.
    pub fn stage<'a>(&'a self, name: &'a str, total: usize) -> Stage<'a> {
        let stage = Stage { reporter: self, name, done: Mutex::new(0), total };
        stage.advance(0);
        stage
    }
}

impl PartialEq for Reporter {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl fmt::Debug for Reporter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}

/// A count of tasks that any thread can add to.
#[derive(Debug)]
pub struct Stage<'a> {
    reporter: &'a Reporter,
    name: &'a str,
    done: Mutex<usize>,
    total: usize,
}

impl Stage<'_> {
    /// Reports that more tasks are finished. The work may be [interrupted](crate::interrupt) here.
    pub fn advance(&self, tasks: usize) {
        crate::interrupt::check();
        if let Some(callback) = &self.reporter.0 {
            // The lock is held through the call, so that the callback sees the count rise.
            let mut done = self.done.lock().unwrap_or_else(PoisonError::into_inner);
            *done += tasks;
            callback(Tally { stage: self.name, done: *done, total: self.total });
        }
    }
}
