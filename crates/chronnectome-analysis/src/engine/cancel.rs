use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use chronnectome_internal::interrupt::Flag;

use crate::Error;

/// Stops a study from another thread. Its clones share one request.
///
/// The study soon returns [`Error::Cancelled`], and the subjects that it has saved stay. A study that can be cancelled
/// runs on threads of its own. In a program that is built with `panic = "abort"`, it stops only between subjects.
///
/// ```
/// use chronnectome_analysis::engine::Cancel;
/// use chronnectome_analysis::{Error, SyntheticBold, small_world::SmallWorldStudy};
///
/// let cancel = Cancel::new();
/// let study = SmallWorldStudy::new().cancelled_by(cancel.clone());
/// cancel.cancel();
/// assert!(matches!(study.sweep(&SyntheticBold::new(20, 200, 2.0)?.cohort(0..4)), Err(Error::Cancelled)));
/// # Ok::<(), Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Cancel(Flag);

impl Cancel {
    /// A token that has not been cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks the work to stop. It cannot be undone.
    pub fn cancel(&self) {
        self.0.raise();
    }

    /// Whether that has been asked.
    pub fn is_cancelled(&self) -> bool {
        self.0.is_raised()
    }

    /// Runs `work` on threads that unwind when they are cancelled.
    pub(super) fn watch(&self, work: &mut (dyn FnMut() + Send)) -> Result<(), Error> {
        let flag = self.0.clone();
        let pool = cfg!(panic = "unwind").then(|| {
            let threads = rayon::ThreadPoolBuilder::new().num_threads(rayon::current_num_threads());
            threads.start_handler(move |_| flag.watch()).build()
        });
        // Without such threads, the runner still looks at the token between subjects.
        let Some(Ok(pool)) = pool else {
            work();
            return Ok(());
        };
        match catch_unwind(AssertUnwindSafe(|| pool.install(work))) {
            Ok(()) => Ok(()),
            Err(_) if self.is_cancelled() => Err(Error::Cancelled),
            Err(panic) => resume_unwind(panic),
        }
    }
}

/// A token is no setting, and does not make two studies differ.
impl PartialEq for Cancel {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}
