use chronnectome_graph::Convention;
use chronnectome_signal::Note;

use super::sampler::{Networks, curve_of};
use super::store::Sweeps;
use super::sweep::Sweeping;
use super::{CurvePoint, SmallWorldStudy, Source, SubjectSweep, SweepStore};
use crate::Error;
use crate::cohort::notes::{self, Seen};
use crate::cohort::{Subject, SubjectFailure};
use crate::engine::store::{Converted, Saving};
use crate::engine::{Measured, Pass, ResultStore, Task};
use crate::error::finite_list;

/// A cohort's measures at every threshold.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Sweep {
    /// The convention of the measures.
    pub convention: Convention,
    /// The subjects that were analysed, in the order given. All have the same regions, of which
    /// each is measured over those that it has signal for.
    pub subjects: Vec<SubjectSweep>,
    /// The subjects that were [skipped](SmallWorldStudy::skip_failures).
    pub failures: Vec<SubjectFailure>,
    /// The subjects whose saved result was used.
    pub resumed: usize,
    /// The subjects whose saved result was for other settings or input, and was replaced.
    pub outdated: usize,
}

impl Sweep {
    /// For each threshold, the median and quartiles over subjects, by rising degree. It is empty
    /// for a geometric model, whose curve comes from the [fit](SmallWorldStudy::fit).
    pub fn curve(&self, source: Source) -> Vec<CurvePoint> {
        curve_of(&self.by_threshold(source))
    }

    /// For each threshold from the highest, each subject's index and measures.
    pub(super) fn by_threshold(&self, source: Source) -> Vec<Networks> {
        let mut rows = Vec::new();
        for (index, subject) in self.subjects.iter().enumerate() {
            let of_source = subject
                .rows
                .iter()
                .chain(&subject.surrogate_rows)
                .filter(|row| row.source == source);
            rows.extend(of_source.map(|row| (index, row)));
        }
        rows.sort_by(|a, b| b.1.threshold.total_cmp(&a.1.threshold));
        let groups = rows.chunk_by(|a, b| a.1.threshold == b.1.threshold);
        groups
            .map(|rows| rows.iter().map(|&(index, row)| (index, row.measures)).collect())
            .collect()
    }

    /// What a reader of the results should know, in plain words: the regions that were left out, and
    /// subjects that hold the same data or differ much in length.
    pub fn warnings(&self) -> Vec<String> {
        Note::messages(&self.notes())
    }

    /// The same with their codes.
    pub fn notes(&self) -> Vec<Note> {
        let mut notes = notes::of_cohort(self.subjects.iter().map(|swept| Seen {
            name: &swept.name,
            observation: &swept.observation,
            undefined_regions: &swept.undefined_regions,
            repetition_time: swept.repetition_time,
        }));
        notes.extend(notes::repeated_people(
            self.subjects.iter().map(|subject| subject.name.as_str()),
        ));
        let steps = self.subjects.iter().map(SubjectSweep::observed_step_count);
        if let (Some(least), Some(most)) = (steps.clone().min(), steps.max())
            && 2 * least < most
        {
            notes.push(Note::warning("unequal_lengths", format!("the subjects have from {least} to {most} observed steps, and a pair that is never reached counts as that number in L: S is not comparable between them")));
        }
        notes
    }
}

impl SmallWorldStudy {
    /// Cleans, correlates and thresholds each subject, and measures the data, RTPT, RTE and a phase surrogate at each
    /// threshold. Subjects run in parallel, and no result depends on the rest of the cohort.
    ///
    /// # Errors
    /// If there are no subjects or thresholds, the shard does not exist, or a subject cannot be
    /// loaded or analysed, has no observed step, or has other regions than most. With
    /// [`skip_failures`](Self::skip_failures), a subject's error is returned only if all of an
    /// unsharded cohort fail.
    pub fn sweep(&self, subjects: &[Subject]) -> Result<Sweep, Error> {
        self.sweep_with(subjects, None)
    }

    /// As [`sweep`](Self::sweep), but saves each result when it is ready, and uses a saved one if
    /// both its settings and its input are unchanged.
    ///
    /// # Errors
    /// As `sweep`, or if the store fails.
    pub fn resume(&self, subjects: &[Subject], store: &impl SweepStore) -> Result<Sweep, Error> {
        self.sweep_with(subjects, Some(store))
    }

    fn sweep_with(
        &self,
        subjects: &[Subject],
        store: Option<&dyn SweepStore>,
    ) -> Result<Sweep, Error> {
        finite_list("a threshold", "the number of thresholds", &self.thresholds)?;
        let (task, sweeps) = (Sweeping(self), store.map(Sweeps));
        let latest = sweeps.as_ref().map(|sweeps| Converted(sweeps));
        let earlier = store.and_then(SweepStore::earlier).map(Converted);
        let saving = latest.as_ref().map(|latest| Saving {
            latest,
            earlier: earlier
                .as_ref()
                .map(|store| store as &dyn ResultStore<Measured<SubjectSweep>>),
            prefix: String::new(),
            settings: task.settings(),
        });
        let run =
            self.runner.cancellable(|| Pass::new(&self.runner, &task, saving).run(subjects))?;
        Ok(Sweep {
            convention: self.convention,
            subjects: run.subjects.into_iter().map(|subject_run| subject_run.output).collect(),
            failures: run.failures,
            resumed: run.resumed,
            outdated: run.outdated,
        })
    }
}
