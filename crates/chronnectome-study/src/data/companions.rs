//! The files of events or of motion that go with each subject's runs.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use chronnectome_analysis::Participants;
use chronnectome_io::CohortFinder;

use super::Found;
use crate::error::Result;
use crate::report::words::listed;

/// One subject's files in the order of its runs, or why they are not those of its runs.
pub(super) type Companions = std::result::Result<Vec<PathBuf>, String>;

impl Found<'_> {
    /// Each subject's files by a pattern.
    pub(super) fn files_of(&self, key: &str, pattern: &str) -> Result<Vec<Companions>> {
        let plan = self.plan;
        let table = match &self.participants {
            Some(table) => table.clone(),
            None => Participants::new([("participant_id", self.names())])?,
        };
        let found =
            CohortFinder::by_pattern(table.clone(), plan.path(pattern).to_string_lossy()).find();
        let found = found.map_err(|cause| plan.mistake(key, cause))?;
        let by_row: HashMap<_, _> =
            found.members().map(|(name, files)| (table.row_of(name), files)).collect();
        let signals: HashMap<_, _> =
            self.cohort().iter().flat_map(|cohort| cohort.members()).collect();
        let pattern_of_signals = self.settings.data.files.as_deref().unwrap_or("_run-{run}_");
        let files_of = |name: &&str| {
            let files = by_row.get(&table.row_of(name)).cloned().unwrap_or_default();
            let recorded = signals.get(name).and_then(|runs| run_numbers(pattern_of_signals, runs));
            // Runs are paired in order, so a missing file would shift the others.
            match recorded.zip(run_numbers(pattern, &files)) {
                Some((recorded, given)) if recorded != given && !given.is_empty() => Err(format!(
                    "it has signals of the runs {}, but `{}` finds files for the runs {}: give each run its file",
                    listed(recorded),
                    key.trim_start_matches("data."),
                    listed(given)
                )),
                _ => Ok(files.into_iter().map(PathBuf::from).collect()),
            }
        };
        Ok(self.names().iter().map(files_of).collect())
    }
}

/// The number that stands for `{run}` in each file's path, if each has one.
fn run_numbers(pattern: &str, files: &[&Path]) -> Option<Vec<u64>> {
    let (start, end) = pattern.split_once("{run}")?;
    let before = start.rsplit(['}', '*', '?']).next()?;
    let after = end.split(['{', '*', '?']).next()?;
    let number = |file: &&Path| {
        let path = file.to_str()?;
        path.rmatch_indices(before).find_map(|(place, _)| {
            let rest = &path[place + before.len()..];
            let digits = rest.find(|letter: char| !letter.is_ascii_digit()).unwrap_or(rest.len());
            rest[..digits].parse().ok().filter(|_| rest[digits..].starts_with(after))
        })
    };
    files.iter().map(number).collect::<Option<_>>().filter(|_| !before.is_empty())
}
