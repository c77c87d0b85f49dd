//! Long work, which releases the interpreter, shows progress and stops on Ctrl-C.
//!
//! It runs in threads of its own, which never touch Python. The calling thread waits, looks for signals,
//! and runs the Python code that they ask for. Rayon's global pool would hang after a fork, and
//! whenever a measure written in Python started work of its own.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use chronnectome::stats::Progress;
use chronnectome_internal::interrupt::{self, Flag};
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;

use crate::error::Result;
use crate::from_python::Object;
use crate::to_python::helper;

const POLL: Duration = Duration::from_millis(50);

enum Message {
    Call(Box<dyn FnOnce(Python<'_>) -> Result<()> + Send>),
    Finished,
}

/// The last count of each stage since they were shown.
type Counts = Mutex<Vec<(String, usize, usize)>>;

/// The way from the workers to the calling thread.
pub(crate) struct Caller {
    messages: Sender<Message>,
    counts: Arc<Counts>,
}

impl Caller {
    /// A callback for a builder. It wakes nobody, so it can be called for every draw.
    pub(crate) fn progress(&self) -> impl Fn(Progress<'_>) + Send + Sync + 'static {
        let counts = self.counts.clone();
        move |progress| {
            let mut counts = counts.lock().unwrap_or_else(PoisonError::into_inner);
            counts.pop_if(|last| last.0 == progress.stage);
            counts.push((progress.stage.to_owned(), progress.done, progress.total));
        }
    }

    /// Runs Python code on the calling thread. Its exception ends the work.
    pub(crate) fn call<T: Send + 'static>(
        &self,
        code: impl FnOnce(Python<'_>) -> Result<T> + Send + 'static,
    ) -> T {
        let (answer, answered) = mpsc::channel();
        let _ = self.messages.send(Message::Call(Box::new(move |py| {
            let _ = answer.send(code(py)?);
            Ok(())
        })));
        answered.recv().unwrap_or_else(|_| interrupt::unwind())
    }
}

/// Runs a job on all cores. `progress` is the user's argument of that name.
pub(crate) fn in_parallel<T: Send>(
    progress: &Object<'_>,
    job: impl FnOnce(&Caller) -> T + Send,
) -> Result<T> {
    let (py, mut outcome) = (progress.py(), None);
    let display = helper(py, "_progress", "Display")?.call1((progress,))?;
    let served = run(py, 0, Some(&display), Box::new(|caller| outcome = Some(job(caller))));
    display.call_method0("close")?;
    served?;
    Ok(outcome.expect("the job has finished"))
}

/// Runs a job that has no parallel part and no progress.
pub(crate) fn serially<T: Send>(py: Python<'_>, job: impl FnOnce() -> T + Send) -> Result<T> {
    let mut outcome = None;
    run(py, 1, None, Box::new(|_| outcome = Some(job())))?;
    Ok(outcome.expect("the job has finished"))
}

/// With 0 `threads`, Rayon chooses.
fn run(
    py: Python<'_>,
    threads: usize,
    display: Option<&Object<'_>>,
    job: Box<dyn FnOnce(&Caller) + Send + '_>,
) -> Result<()> {
    let stop = Flag::default();
    let watched = stop.clone();
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .start_handler(move |_| watched.watch())
        .build()
        .map_err(|error| PyOSError::new_err(format!("no thread can be started: {error}")))?;
    let (messages, mut inbox) = mpsc::channel();
    let caller = Caller { messages, counts: Arc::default() };
    let mut ending = Ok(());
    let served = pool.in_place_scope(|scope| {
        scope.spawn(|_| {
            ending = catch_unwind(AssertUnwindSafe(|| job(&caller)));
            let _ = caller.messages.send(Message::Finished);
        });
        let served = serve(py, &mut inbox, &caller.counts, display);
        if served.is_err() {
            stop.raise();
            // A call that is dropped ends the worker that waits for it.
            py.detach(move || while let Ok(Message::Call(_)) = inbox.recv() {});
        }
        served
    });
    served?;
    ending.unwrap_or_else(|panic| resume_unwind(panic));
    show(&caller.counts, display)
}

/// Returns when the job has finished, or before that with an exception.
fn serve(
    py: Python<'_>,
    inbox: &mut Receiver<Message>,
    counts: &Counts,
    display: Option<&Object<'_>>,
) -> Result<()> {
    let mut shown = Instant::now();
    loop {
        let inbox = &mut *inbox;
        match py.detach(move || inbox.recv_timeout(POLL)) {
            Ok(Message::Finished) => return Ok(()),
            Ok(Message::Call(code)) => code(py)?,
            Err(_) => {}
        }
        py.check_signals()?;
        if shown.elapsed() >= POLL {
            show(counts, display)?;
            shown = Instant::now();
        }
    }
}

fn show(counts: &Counts, display: Option<&Object<'_>>) -> Result<()> {
    let Some(display) = display else { return Ok(()) };
    let counts = std::mem::take(&mut *counts.lock().unwrap_or_else(PoisonError::into_inner));
    for count in counts {
        display.call_method1("update", count)?;
    }
    Ok(())
}
