use chronnectome_graph::Convention;

use super::sampler::{Networks, curve_of};
use super::store::Sweeps;
use super::{CurvePoint, SmallWorldStudy, Source, SubjectSweep, SweepStore};
use crate::error::finite_list;
use crate::observation::{mixed_repetition_times, repeated_data, repeated_people};
use crate::streaming::{Origin, Regional, Resuming, resume_or_compute};
use crate::{Error, Subject, SubjectFailure};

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
            let own = subject
                .rows
                .iter()
                .chain(&subject.surrogate_rows)
                .filter(|row| row.source == source);
            rows.extend(own.map(|row| (index, row)));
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
        let own = |subject: &SubjectSweep| {
            subject.observation.warnings(&subject.name, &subject.undefined_regions)
        };
        let mut warnings: Vec<String> = self.subjects.iter().flat_map(own).collect();
        warnings.extend(repeated_data(
            self.subjects.iter().map(|subject| (subject.name.as_str(), &subject.observation)),
        ));
        warnings.extend(mixed_repetition_times(
            self.subjects.iter().map(|subject| subject.repetition_time),
        ));
        warnings.extend(repeated_people(self.subjects.iter().map(|subject| subject.name.as_str())));
        let steps = self.subjects.iter().map(SubjectSweep::observed_step_count);
        if let (Some(least), Some(most)) = (steps.clone().min(), steps.max())
            && 2 * least < most
        {
            warnings.push(format!("the subjects have from {least} to {most} observed steps, and a pair that is never reached counts as that number in L: S is not comparable between them"));
        }
        warnings
    }
}

impl Regional for SubjectSweep {
    fn region_count(&self) -> usize {
        self.regions
    }

    fn region_names(&self) -> Option<&[String]> {
        self.observation.names.as_deref()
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
        self.sweep_with(
            subjects,
            Some(&Resuming { store: &Sweeps(store), settings: self.settings_key(), prefix: "" }),
        )
    }

    fn sweep_with(
        &self,
        subjects: &[Subject],
        resuming: Option<&Resuming<SubjectSweep>>,
    ) -> Result<Sweep, Error> {
        finite_list("a threshold", "the number of thresholds", &self.thresholds)?;
        chronnectome_signal::Pipeline::new().cleaning(self.cleaning.clone()).check()?;
        let streamed = self.streaming.run(subjects, &self.reporter, |subject| {
            resume_or_compute(
                subject,
                resuming,
                |_| true,
                |input, hashes| self.sweep_subject(subject.name(), input, hashes),
            )
        })?;
        Ok(Sweep {
            convention: self.convention,
            resumed: streamed.count(Origin::Resumed),
            outdated: streamed.count(Origin::Replaced),
            subjects: streamed.results.into_iter().map(|(_, result, _)| result).collect(),
            failures: streamed.failures,
        })
    }
}
