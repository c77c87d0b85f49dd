//! Saved results, and the key that tells whether one still holds.

use chronnectome_graph::Convention;
use chronnectome_internal::{Keyed, TaskKey};

use super::{SmallWorldStudy, SubjectSweep};
use crate::BoxError;
use crate::engine::store::Released;
use crate::engine::{Measured, Outline, ResultStore, Saved};

/// Raise this with any change that gives a subject other rows for the same input and settings,
/// such as a corrected measure or a new way to draw RTE, and say so in the changelog.
const METHOD_VERSION: u64 = 3;

/// Where each subject's result is kept, so that a sweep can resume or be shared among machines.
/// `chronnectome_io::SweepDirectory` keeps them in files.
pub trait SweepStore: Sync {
    /// What was last saved under this subject's name, if anything.
    ///
    /// # Errors
    /// If the store cannot be read.
    fn load(&self, name: &str) -> Result<Option<SavedSweep>, BoxError>;

    /// Keeps a result under its subject's name, whole or not at all.
    ///
    /// # Errors
    /// If the store cannot be written.
    fn save(&self, saved: &SavedSweep) -> Result<(), BoxError>;

    /// A place for the results that `save` replaces, so that earlier settings need not be computed again. By default
    /// there is none.
    fn earlier(&self) -> Option<&dyn ResultStore<SubjectSweep>> {
        None
    }
}

/// A subject's result with what it was computed from.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct SavedSweep {
    /// A hash of the values of the study's settings, and of the version of its method.
    pub settings: String,
    /// The subject's [fingerprint](crate::Subject::with_fingerprint), or else a hash of its recording.
    pub input: String,
    /// The result.
    pub result: SubjectSweep,
}

/// A store of sweeps as one of any result.
pub(super) struct Sweeps<'a>(pub(super) &'a dyn SweepStore);

impl ResultStore<SubjectSweep> for Sweeps<'_> {
    fn fetch(&self, name: &str) -> Result<Option<Saved<SubjectSweep>>, BoxError> {
        Ok(self.0.load(name)?.map(|SavedSweep { settings, input, result }| Saved {
            settings,
            input,
            result,
        }))
    }

    fn keep(&self, _: &str, saved: &Saved<SubjectSweep>) -> Result<(), BoxError> {
        let Saved { settings, input, result } = saved.clone();
        self.0.save(&SavedSweep { settings, input, result })
    }
}

impl Released for SubjectSweep {
    type Output = Self;

    fn into_measured(self) -> Measured<Self> {
        let outline = Outline {
            regions: self.regions,
            repetition_time: self.repetition_time,
            observation: self.observation.clone(),
            ..Outline::default()
        };
        Measured { outline, output: self }
    }

    fn of_measured(measured: &Measured<Self>) -> Self {
        measured.output.clone()
    }
}

impl SmallWorldStudy {
    /// The key of everything but its input that a subject's result depends on.
    pub(super) fn settings_key(&self) -> String {
        let Self {
            cleaning,
            window,
            thresholds,
            convention,
            seed,
            // The task adds this to the key, so that keys without a sample stay as they were.
            sample: _,
            // These change the fit, or which subjects are done, but no subject's result.
            search_draws: _,
            report_draws: _,
            runner: _,
        } = self;
        let key = TaskKey::new(*seed, "small-world sweep").with(METHOD_VERSION);
        let key = window.mix_into(cleaning.mix_into(key));
        let key = key
            .with_numbers(thresholds.iter().copied())
            .with(u64::from(*convention == Convention::Published));
        format!("{:016x}", key.digest())
    }
}
