//! What the examples that save each subject share.

use std::path::PathBuf;

use chronnectome::analysis::SubjectFailure;
use chronnectome::analysis::engine::Runner;
use chronnectome::io::{Cohort, SweepDirectory};

use crate::output::unwritable;
use crate::{Output, Result, counted, progress, say, warn};

#[derive(clap::Args)]
pub struct ShardFlags {
    /// Do only share I of N of the subjects, from 0, and save it for a last run without this flag
    #[arg(long, value_name = "I/N", value_parser = parse_shard)]
    pub shard: Option<(usize, usize)>,
}

fn parse_shard(text: &str) -> Result<(usize, usize)> {
    let parts = text
        .split_once('/')
        .and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)));
    Ok(parts.filter(|(index, count)| index < count).ok_or("give I/N, with I from 0 to N - 1")?)
}

/// A run whose subjects are saved as they finish.
pub struct Resumable {
    pub store: SweepDirectory,
    index: usize,
    shards: usize,
    folder: PathBuf,
    output: Option<Output>,
}

impl ShardFlags {
    /// `start_output` is called unless this is a shard. Shards run side by side, and write nothing but their subjects.
    pub fn start(
        &self,
        folder: PathBuf,
        start_output: impl FnOnce() -> Result<Output>,
    ) -> Result<Resumable> {
        let output = self.shard.is_none().then(start_output).transpose()?;
        let store = SweepDirectory::create(folder.join("subjects")).map_err(unwritable)?;
        if output.is_some() {
            store.tidy()?;
        }
        let (index, shards) = self.shard.unwrap_or((0, 1));
        Ok(Resumable { store, index, shards, folder, output })
    }
}

impl Resumable {
    pub fn runner(&self) -> Runner {
        Runner::new().skip_failures().shard(self.index, self.shards).progress(progress)
    }

    /// Has a cohort of images keep their signals beside the saved subjects.
    pub fn keeping_signals(&self, cohort: Option<Cohort>) -> Option<Cohort> {
        cohort.map(|cohort| cohort.keeping_signals(self.folder.join("subjects").join("signals")))
    }

    /// Where the results go, or `None` for a shard, whose work is then done.
    pub fn into_output(self, failures: &[SubjectFailure]) -> Option<Output> {
        if self.output.is_none() {
            say!(
                "Shard {} of {} is saved in {}. Run once without --shard to finish.",
                self.index,
                self.shards,
                self.folder.display()
            );
            return None;
        }
        for failure in failures {
            warn(format!("skipped {failure}"));
        }
        self.output
    }
}

pub fn report_resumed(resumed: usize, outdated: usize) {
    if resumed > 0 {
        say!("Resumed {} from an earlier run.", counted(resumed, "subject"));
    }
    if outdated > 0 {
        say!(
            "Computed {} again, since the settings, the method or the input changed.",
            counted(outdated, "subject")
        );
    }
}

/// The others' results stand, but the exit status must show that they are not the whole cohort's.
pub fn skipped(failures: &[SubjectFailure]) -> Result {
    let causes: String = failures.iter().map(|failure| format!("\n  {failure}")).collect();
    if causes.is_empty() {
        Ok(())
    } else {
        Err(format!("{} skipped:{causes}", counted(failures.len(), "subject")).into())
    }
}
