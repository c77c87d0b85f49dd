use chronnectome_internal::Reporter;
use chronnectome_stats::Progress;

use super::store::Saving;
use super::{Cancel, CohortRun, Measured, Pass, ResultStore, Task};
use crate::Error;
use crate::cohort::Subject;

/// Takes a cohort through a [`Task`]. See the [module](super) for an example.
///
/// It holds one subject for each thread, and up to 128 MiB of inputs that it has looked at and will need again.
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct Runner {
    pub(super) skips_failures: bool,
    pub(super) shard: (usize, usize),
    is_given_a_shard: bool,
    pub(crate) reporter: Reporter,
    pub(super) cancel: Option<Cancel>,
}

impl Default for Runner {
    fn default() -> Self {
        Self {
            skips_failures: false,
            shard: (0, 1),
            is_given_a_shard: false,
            reporter: Reporter::default(),
            cancel: None,
        }
    }
}

impl Runner {
    /// A runner of all subjects, which stops at the first that fails.
    pub fn new() -> Self {
        Self::default()
    }

    /// Lists a subject that fails in the result's `failures` and goes on. The others get the results that they would get
    /// without it. If all subjects of an unsharded cohort fail, the first one's error is still returned.
    pub fn skip_failures(self) -> Self {
        Self { skips_failures: true, ..self }
    }

    /// Takes only every `count`-th subject, starting from `index`, which counts from 0.
    ///
    /// A shard cannot know which regions the other shards have lost, so it leaves none out for the sake of others. Resume
    /// without a shard afterwards: that uses what the shards saved, and measures again only where it must.
    pub fn shard(self, index: usize, count: usize) -> Self {
        Self { shard: (index, count), ..self }
    }

    /// Takes the subjects that it is given for a [shard](Self::shard) that the caller has chosen.
    #[doc(hidden)]
    pub fn given_a_shard(self) -> Self {
        Self { is_given_a_shard: true, ..self }
    }

    /// Calls `callback` as subjects finish.
    pub fn progress(self, callback: impl Fn(Progress<'_>) + Send + Sync + 'static) -> Self {
        Self { reporter: Reporter::new(move |tally| callback(tally.into())), ..self }
    }

    /// Stops the work when this token is cancelled.
    pub fn cancelled_by(self, token: Cancel) -> Self {
        Self { cancel: Some(token), ..self }
    }

    /// Computes each subject's result.
    ///
    /// # Errors
    /// If there are no subjects, the shard does not exist, the pipeline is invalid, the work is cancelled, or a subject
    /// cannot be loaded or computed, or has other regions than most.
    pub fn run<T: Task>(
        &self,
        task: &T,
        subjects: &[Subject],
    ) -> Result<CohortRun<T::Output>, Error> {
        self.cancellable(|| Pass::new(self, task, None).run(subjects))
    }

    /// As [`run`](Self::run), but saves each result when it is ready, and uses a saved one that has the same input,
    /// settings and regions.
    ///
    /// # Errors
    /// As `run`, or if the store fails.
    pub fn resume<T: Task>(
        &self,
        task: &T,
        subjects: &[Subject],
        store: &impl ResultStore<Measured<T::Output>>,
    ) -> Result<CohortRun<T::Output>, Error> {
        self.cancellable(|| Pass::new(self, task, Some(Saving::of(task, store))).run(subjects))
    }

    pub(crate) fn is_shard(&self) -> bool {
        self.shard.1 != 1 || self.is_given_a_shard
    }

    /// Runs a whole study so that the token can end it anywhere.
    #[doc(hidden)]
    pub fn cancellable<T: Send>(
        &self,
        work: impl FnOnce() -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let (mut work, mut outcome) = (Some(work), None);
        let mut once = || outcome = work.take().map(|work| work());
        match &self.cancel {
            Some(token) => token.watch(&mut once)?,
            None => once(),
        }
        outcome.unwrap_or(Err(Error::Cancelled))
    }
}

/// Gives a study with a field `runner` the runner's own builder methods.
macro_rules! runner_settings {
    ($study:ty) => {
        impl $study {
            /// Lists a subject that fails in the result's `failures` and goes on with the others, where by default it
            /// ends the study with an error. See [`Runner::skip_failures`](crate::engine::Runner::skip_failures).
            pub fn skip_failures(self) -> Self {
                Self { runner: self.runner.skip_failures(), ..self }
            }

            /// Takes only every `count`-th subject, starting from `index`, which counts from 0. See
            /// [`Runner::shard`](crate::engine::Runner::shard).
            pub fn shard(self, index: usize, count: usize) -> Self {
                Self { runner: self.runner.shard(index, count), ..self }
            }

            /// Calls `callback` as subjects and the study's other parts finish.
            pub fn progress(
                self,
                callback: impl Fn(chronnectome_stats::Progress<'_>) + Send + Sync + 'static,
            ) -> Self {
                Self { runner: self.runner.progress(callback), ..self }
            }

            /// Stops the study when this token is cancelled.
            pub fn cancelled_by(self, token: crate::engine::Cancel) -> Self {
                Self { runner: self.runner.cancelled_by(token), ..self }
            }

            /// Replaces all four of those settings by a runner's.
            pub fn runner(self, runner: crate::engine::Runner) -> Self {
                Self { runner, ..self }
            }
        }
    };
}
pub(crate) use runner_settings;
