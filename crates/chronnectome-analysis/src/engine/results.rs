use chronnectome_signal::Note;

use super::Outline;
use crate::cohort::{CohortValues, SubjectFailure};

/// A task's results for a cohort.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct CohortRun<O> {
    /// The subjects that succeeded, in the order given.
    pub subjects: Vec<SubjectRun<O>>,
    /// The regions' names in the cohort's order, which is that of the first subject that has any.
    pub names: Option<Vec<String>>,
    /// The regions that were left out of all subjects, rising in that order.
    pub left_out: Vec<usize>,
    /// The subjects that were [skipped](super::Runner::skip_failures).
    pub failures: Vec<SubjectFailure>,
    /// The subjects whose saved result was used.
    pub resumed: usize,
    /// The subjects that were computed again, since their saved results were for other settings or input.
    pub outdated: usize,
    /// What a reader of the results should know.
    pub notes: Vec<Note>,
}

/// A task's result for one subject.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SubjectRun<O> {
    /// The subject's name.
    pub name: String,
    /// Its place among the subjects that were given.
    pub index: usize,
    /// Where each of the cohort's regions stands in the subject's input. It is empty under [`Regions::Own`](super::Regions::Own).
    pub order: Vec<usize>,
    /// What the runner saw.
    pub outline: Outline,
    /// What the task computed.
    pub output: O,
}

impl<O> CohortRun<O> {
    /// Named numbers of each subject's result, ready for a [`GroupTest`](crate::groups::GroupTest). A name for which
    /// `numbers` gives no value is NaN.
    pub fn values<N: IntoIterator<Item = f64>>(
        &self,
        names: impl IntoIterator<Item = impl Into<String>>,
        numbers: impl Fn(&O) -> N,
    ) -> CohortValues {
        let mut columns: Vec<(String, Vec<f64>)> =
            names.into_iter().map(|name| (name.into(), Vec::new())).collect();
        for subject in &self.subjects {
            let mut of_subject = numbers(&subject.output).into_iter();
            for (_, column) in columns.iter_mut() {
                column.push(of_subject.next().unwrap_or(f64::NAN));
            }
        }
        let volumes = self.subjects.iter().map(|measured| {
            (
                measured.name.as_str(),
                measured.outline.usable_volumes,
                measured.outline.censored_volumes,
            )
        });
        CohortValues {
            names: self.names.clone(),
            failures: self.failures.clone(),
            resumed: self.resumed,
            outdated: self.outdated,
            warnings: Note::messages(&self.notes),
            notes: self.notes.clone(),
            ..CohortValues::of_columns(volumes, columns)
        }
    }
}
