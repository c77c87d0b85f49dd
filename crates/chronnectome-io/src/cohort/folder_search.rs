//! Gives the runs in a folder of derivatives to the rows of a table, and names whoever is left over.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use chronnectome_analysis::Participants;
use chronnectome_internal::names::{lost_zeros, some_of};

use super::derivatives::{self, Found};
use super::joined::without_joins;
use super::{Cohort, CohortFinder, Member, Run};
use crate::bids;
use crate::error::{Outcome, bail};

impl CohortFinder {
    pub(super) fn search_folder(
        &self,
        whole: Option<&Participants>,
        entities: &[(&str, &[String])],
        cohort: &mut Cohort,
    ) -> Outcome<()> {
        let mut runs = derivatives::runs(&self.place, self.wants_images)?;
        let everybody: BTreeSet<String> =
            derivatives::values(&runs, "sub").into_iter().map(Into::into).collect();
        for &(key, wanted) in entities {
            let known = derivatives::values(&runs, key).join(", ");
            runs.retain(|run| wanted.iter().any(|value| run.has(key, value)));
            if runs.is_empty() {
                bail!(Selection, "no run has {key}={}: they have {known}", wanted.join("|"));
            }
        }
        let table = cohort.participants.clone();
        let repeats = table.as_ref().and_then(Participants::repeated_by);
        let selected = entities.iter().map(|&(key, _)| key);
        let free: Vec<&str> = selected
            .filter(|key| derivatives::is_one_for_each_person(&runs, key))
            .chain(repeats)
            .collect();
        derivatives::check_one_kind(&runs, &free)?;
        let mut by_person = BTreeMap::<&str, Vec<&Found>>::new();
        for run in &runs {
            by_person.entry(run.value("sub")).or_default().push(run);
        }
        let mut strays = Vec::new();
        match (&table, whole) {
            (Some(table), Some(whole)) => {
                for (row, name) in table.names().iter().enumerate() {
                    let mut person_files =
                        by_person.get(table.label(row)).cloned().unwrap_or_default();
                    if let Some((key, cells)) =
                        repeats.and_then(|key| Some((key, table.column(key)?)))
                    {
                        person_files.retain(|run| run.has(key, &cells[row]));
                    }
                    // Those whom a selection of people left out are not missed.
                    if !person_files.is_empty()
                        || !everybody.contains(table.label(row))
                        || !entities.iter().any(|(key, _)| key.starts_with("sub"))
                    {
                        cohort.add_without_joins(name, &person_files);
                    }
                }
                let listed: BTreeSet<&str> =
                    (0..whole.names().len()).map(|row| whole.label(row)).collect();
                strays.extend(
                    by_person
                        .keys()
                        .filter(|label| !listed.contains(*label))
                        .map(|label| format!("sub-{label}")),
                );
            }
            _ => {
                for (label, person_files) in &by_person {
                    cohort.add_without_joins(&format!("sub-{label}"), person_files);
                }
            }
        }
        cohort.report_absent(strays)?;
        cohort.report_sessions();
        Ok(())
    }
}

impl Cohort {
    pub(super) fn add(&mut self, name: &str, files: Vec<PathBuf>) {
        self.members.push(Member {
            name: name.into(),
            runs: files.into_iter().map(|signals| Run { signals, confounds: None }).collect(),
            ..Member::default()
        });
    }

    fn add_without_joins(&mut self, name: &str, runs: &[&Found]) {
        let (files, warnings) = without_joins(runs);
        self.add(name, files);
        self.warnings.extend(warnings);
    }

    /// Leaves out those without a file, and names them and the `strays` without a row.
    pub(super) fn report_absent(&mut self, strays: Vec<String>) -> Outcome<()> {
        let absent: Vec<String> = self
            .members
            .extract_if(.., |member| member.runs.is_empty())
            .map(|member| member.name)
            .collect();
        if let Some(problem) = lost_zeros(&absent, &strays) {
            bail!("{problem}");
        } else if self.members.is_empty() {
            let found = if strays.is_empty() {
                String::new()
            } else {
                format!(", and there is no row for {}", some_of(&strays))
            };
            bail!("no file matches for any of the participants, {}{found}", some_of(&absent));
        }
        if !absent.is_empty() {
            self.warnings.push(format!("left out, since no file was found: {}", some_of(&absent)));
        }
        if !strays.is_empty() {
            self.warnings.push(format!(
                "left out, since the table of participants has no row for them: {}",
                some_of(&strays)
            ));
        }
        Ok(())
    }

    fn report_sessions(&mut self) {
        let session = |run: &Run| bids::Name::of(&run.signals).get("ses").map(str::to_owned);
        let joined: Vec<String> = self
            .members
            .iter()
            .filter(|member| member.runs.iter().any(|run| session(run) != session(&member.runs[0])))
            .map(|member| member.name.clone())
            .collect();
        if !joined.is_empty() {
            self.warnings.push(format!(
                "several sessions count as one subject for {}: to keep them apart, select one, or give the table a row for each with a column session_id",
                some_of(&joined)
            ));
        }
    }
}
