use std::path::PathBuf;

use chronnectome::analysis::Participants;
use chronnectome::io::{self, Cohort, CohortFinder};

use crate::{InputFlags, Result, warn};

/// Where to find a cohort's recordings, in place of a list of files.
#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Finding a cohort")]
pub struct CohortFlags {
    /// A table with a row for each participant, who is named by a column such as participant_id or subject, or else by its first
    #[arg(long, value_name = "FILE")]
    participants: Option<PathBuf>,
    /// Each participant's file, such as 'data/{participant}.tsv'. It may have * and, for several runs, {run}.
    #[arg(long = "files", value_name = "PATTERN", requires = "participants")]
    pattern: Option<String>,
    /// A folder that fMRIPrep or XCP-D wrote
    #[arg(long, value_name = "DIR", conflicts_with = "pattern")]
    bids: Option<PathBuf>,
    /// Keep the runs with this BIDS entity, such as task=rest, or the participants with this value in a column; repeat it for more
    #[arg(long, value_name = "KEY=VALUE")]
    select: Vec<String>,
    /// The columns that the example will use.
    #[arg(skip)]
    pub needed_columns: Vec<String>,
}

impl CohortFlags {
    pub fn are_searching(&self) -> bool {
        self.pattern.is_some() || self.bids.is_some()
    }

    /// These flags with one more `--select`.
    pub fn selecting(&self, selection: &str) -> Self {
        Self { select: [&self.select[..], &[selection.into()]].concat(), ..self.clone() }
    }

    /// The cohort of these `files` or of the flags, or `None` if neither is given.
    pub fn find(&self, files: &[PathBuf], input: &InputFlags) -> Result<Option<Cohort>> {
        if !self.are_searching() {
            if self.participants.is_some() || !self.select.is_empty() {
                return Err(
                    "--participants and --select go with --files PATTERN or --bids DIR".into()
                );
            }
            return (!files.is_empty()).then(|| input.listed(files)).transpose();
        } else if let Some(file) = files.first() {
            return Err(format!("give either files, such as {}, or --files or --bids: a pattern must stand in quotes", file.display()).into());
        }
        let table = self.participants.as_ref().map(io::read_participants).transpose()?;
        let mut finder = match (&self.pattern, table) {
            (Some(pattern), Some(table)) => CohortFinder::by_pattern(table, pattern),
            (_, table) => {
                let finder = CohortFinder::in_bids(self.bids.clone().unwrap_or_default());
                match table {
                    Some(table) => finder.participants(table),
                    None => finder,
                }
            }
        };
        for (key, value) in self.selections()? {
            finder = finder.select(key, value);
        }
        for column in &self.needed_columns {
            finder = finder.needs_column(column);
        }
        let cohort = input.search(finder)?.find()?;
        cohort.warnings().iter().for_each(warn);
        Ok(Some(cohort))
    }

    /// The rows of `--participants` that are selected, where no recordings are searched for.
    pub fn table(&self) -> Result<Option<Participants>> {
        let Some(file) = &self.participants else { return Ok(None) };
        let (mut table, selections) = (io::read_participants(file)?, self.selections()?);
        for (key, _) in &selections {
            let values: Vec<&str> = selections
                .iter()
                .filter(|(selected, _)| selected == key)
                .map(|(_, value)| *value)
                .collect();
            table = table.select(key, &values)?;
        }
        Ok(Some(table))
    }

    fn selections(&self) -> Result<Vec<(&str, &str)>> {
        let advice =
            |text: &String| format!("{text:?} is no selection: write KEY=VALUE, such as task=rest");
        self.select
            .iter()
            .map(|text| Ok(text.split_once('=').ok_or_else(|| advice(text))?))
            .collect()
    }
}
