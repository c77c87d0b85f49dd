//! One subject's runs as one recording.

use std::collections::BTreeSet;
use std::path::Path;

use chronnectome_analysis::Participants;
use chronnectome_signal::{self as signal, Note, Recording};

use super::{Cohort, Member};
use crate::error::{bail, in_file};
use crate::{Error, RecordingReader};

impl Cohort {
    /// Joins all of this cohort's runs, as [`read_runs`](Self::read_runs) gave them, for an analysis of one person. The notes
    /// name the runs that stand twice, or that are named for someone else.
    ///
    /// # Errors
    /// If the runs differ in their regions or repetition times, or a region has signal in only some of them.
    #[doc(hidden)]
    pub fn join(&self, runs: Vec<Recording>) -> Result<(Recording, Vec<Note>), Error> {
        let files: Vec<&Path> = self.runs().map(|run| run.signals.as_path()).collect();
        let mut notes = Vec::new();
        for (index, (run, file)) in runs.iter().zip(&files).enumerate() {
            if let Some(earlier) = runs[..index].iter().position(|earlier| earlier == run) {
                let (file, earlier) = (file.display(), files[earlier].display());
                let message = format!("{file} holds the same data as {earlier}");
                notes.push(Note::warning("repeated_data", message));
            }
            notes.extend(Self::note_of_two_people(file, "is joined to", files[0]));
        }
        let first = files.first().copied().unwrap_or(Path::new("the runs"));
        Ok((joined(runs, &files, first)?, notes))
    }

    /// A warning if two files that should be one person's name different subjects.
    #[doc(hidden)]
    pub fn note_of_two_people(first: &Path, relation: &str, second: &Path) -> Option<Note> {
        let [first, second] = [first, second].map(Path::to_string_lossy);
        let (a, b) = Participants::label_in(&first).zip(Participants::label_in(&second))?;
        let message = format!("{first} {relation} {second}, but they name sub-{a} and sub-{b}");
        (a != b).then(|| Note::warning("different_people", message))
    }
}

impl Member {
    /// A region that one run has no signal for is lost in all.
    pub(super) fn read(&self, reader: &RecordingReader) -> Result<Recording, Error> {
        let mut runs: Vec<Recording> =
            self.runs.iter().map(|run| run.read(reader)).collect::<Result<_, _>>()?;
        if runs.len() > 1 {
            runs = in_file(Path::new(&self.name), || Ok(without_any_lost(runs)?))?;
        }
        let files: Vec<&Path> = self.runs.iter().map(|run| run.signals.as_path()).collect();
        joined(runs, &files, Path::new(&self.name))
    }
}

fn without_any_lost(runs: Vec<Recording>) -> Result<Vec<Recording>, signal::Error> {
    let label = |run: &Recording, region: usize| {
        run.series().names().map_or(region.to_string(), |names| names[region].clone())
    };
    let mut lost = BTreeSet::new();
    for run in &runs {
        lost.extend(run.series().lost_regions().into_iter().map(|region| label(run, region)));
    }
    let without_those = |run: Recording| {
        let regions = 0..run.series().region_count();
        let places: Vec<usize> =
            regions.filter(|&region| lost.contains(&label(&run, region))).collect();
        run.with_missing_regions(places)
    };
    runs.into_iter().map(without_those).collect()
}

/// An error names the run's file where one run is to blame, and otherwise `whole`.
fn joined(mut runs: Vec<Recording>, files: &[&Path], whole: &Path) -> Result<Recording, Error> {
    if runs.len() == 1 {
        return Ok(runs.remove(0));
    }
    let file = |run: usize| files.get(run).copied().unwrap_or(whole);
    match Recording::concatenate(&runs) {
        Err(signal::Error::RunNames { run, problem, .. }) => {
            in_file(file(run), || bail!("it {problem}"))
        }
        Err(signal::Error::LostInRun { run, region, .. }) => in_file(file(run), || {
            bail!(
                "region {region} has no signal in this run, but has in another: remove its column from all runs, or leave this run out"
            )
        }),
        outcome => in_file(whole, || Ok(outcome?)),
    }
}
