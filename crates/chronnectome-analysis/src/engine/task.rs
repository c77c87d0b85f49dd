use chronnectome_internal::{Keyed, TaskKey};
use chronnectome_signal::Pipeline;

use super::Stages;
use crate::BoxError;

/// What to compute from one subject. See the [module](super) for an example.
pub trait Task: Sync {
    /// One subject's result. To be saved in a `chronnectome_io::SweepDirectory`, it must be `Serialize` and `Deserialize`.
    type Output: Send + Sync;

    /// A name that no other task in the same store has.
    fn name(&self) -> &str;

    /// Text that changes whenever the same subject would get another result: the values of the task's settings, and a
    /// version that you raise when you change its code. The runner adds the pipeline.
    fn settings(&self) -> String;

    /// Computes one subject's result. It must not depend on the other subjects.
    ///
    /// # Errors
    /// Any error fails this subject alone.
    fn compute(&self, subject: &Stages) -> Result<Self::Output, BoxError>;

    /// The steps from signals to a network, which are by default those of [`Pipeline::new`].
    fn pipeline(&self) -> Pipeline {
        Pipeline::new()
    }

    /// The regions that each subject is measured over, which are by default [`Regions::Aligned`].
    fn regions(&self) -> Regions {
        Regions::Aligned
    }

    /// Whether `compute` keeps all threads busy by itself. The runner then takes one subject at a time, which needs less
    /// memory. By default it takes one for each thread.
    fn is_parallel(&self) -> bool {
        false
    }

    /// The key that results are saved under. The studies of release 0.2.0 keep the keys that they had there.
    #[doc(hidden)]
    fn key(&self) -> String {
        let key = self.pipeline().mix_into(TaskKey::new(0, "task")).with(self.regions() as u64);
        format!("{:016x}", key.with_bytes(self.settings().as_bytes()).digest())
    }
}

/// The regions that each subject is measured over. In every case, a subject with another atlas than most fails.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Regions {
    /// All that it has signal for, in its own order. Subjects that are finished networks may differ in their nodes.
    Own,
    /// The same, and [`SubjectRun::order`](super::SubjectRun::order) matches them to the cohort's by name.
    Matched,
    /// Those that all subjects have signal for, in its own order. `SubjectRun::order` matches them too.
    Shared,
    /// Those that all subjects have signal for, in the order of the first subject that names them.
    Aligned,
}
