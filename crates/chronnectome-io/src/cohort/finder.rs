use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Path, PathBuf};

use chronnectome_analysis::Participants;

use super::pattern::{Pattern, filled_variable};
use super::sessions::with_sessions;
use super::tables::invalid;
use super::{Cohort, companions, derivatives, read_participants};
use crate::array::SharedMatrices;
use crate::error::{Outcome, bail, in_file};
use crate::{Error, bids, sidecar};

/// Finds a [`Cohort`]: by a table of participants and a pattern for their files, or in a folder that
/// fMRIPrep or XCP-D wrote. Those who lack a file or a row are left out, and named in its warnings.
///
/// ```no_run
/// use chronnectome_io::{Atlas, CohortFinder, RecordingReader, Strategy, TimeSeriesReader};
///
/// let cohort = CohortFinder::in_bids("derivatives/fmriprep").select("task", "rest").find()?;
/// let signals = TimeSeriesReader::new().atlas(Atlas::read_labels("atlas.nii.gz")?);
/// let subjects = cohort.subjects(&RecordingReader::new(signals).strategy(Strategy::Simple));
/// # Ok::<(), chronnectome_io::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct CohortFinder {
    pub(super) place: PathBuf,
    is_pattern: bool,
    participants: Option<Participants>,
    confounds: Option<String>,
    selection: BTreeMap<String, Vec<String>>,
    pub(super) wants_images: bool,
    needed_columns: Vec<String>,
    repetition_time: Option<String>,
    variable: Option<String>,
}

impl CohortFinder {
    /// Finds each participant's file by a path in which `{participant}` stands for their name, with or
    /// without `sub-`.
    ///
    /// Another column's name in braces stands for its cell, and `*` and `?` for any text and any character.
    /// Each participant must match one file, unless the pattern has `{run}`, which matches any number of runs.
    pub fn by_pattern(participants: Participants, pattern: impl Into<String>) -> Self {
        Self { is_pattern: true, ..Self::in_bids(pattern.into()) }.participants(participants)
    }

    /// Finds fMRIPrep's preprocessed images or XCP-D's regional signals. A person's runs and sessions
    /// count as one subject, unless the table has a row for each session. That table is `participants.tsv`,
    /// here or in the data set that this is a derivative of, if there is one.
    pub fn in_bids(folder: impl Into<PathBuf>) -> Self {
        Self {
            place: folder.into(),
            is_pattern: false,
            participants: None,
            confounds: None,
            selection: BTreeMap::new(),
            wants_images: false,
            needed_columns: Vec::new(),
            repetition_time: None,
            variable: None,
        }
    }

    /// Gives the table of participants.
    pub fn participants(self, participants: Participants) -> Self {
        Self { participants: Some(participants), ..self }
    }

    /// Finds the confounds by a pattern too. Several runs are paired in the order of their names.
    pub fn confounds(self, pattern: impl Into<String>) -> Self {
        Self { confounds: Some(pattern.into()), ..self }
    }

    /// Keeps the rows that have this value in a column of the table, or else the runs that have it as a
    /// BIDS entity, such as `task` and `rest`. Several values of one key are alternatives, and `none` selects
    /// the runs without the entity. People may differ in a selected entity, but one person's runs may not.
    pub fn select(mut self, key: impl Into<String>, value: impl Into<String>) -> Self {
        self.selection.entry(key.into()).or_default().push(value.into());
        self
    }

    /// Takes XCP-D's denoised images, for a reader with an atlas, in place of its regional signals.
    pub fn images(self) -> Self {
        Self { wants_images: true, ..self }
    }

    /// Names a column that the study will need. If only a folder's `sub-*_sessions.tsv` have it, the table of
    /// participants gains their columns and a row for each session. A column that is selected by is needed too.
    pub fn needs_column(mut self, column: impl Into<String>) -> Self {
        self.needed_columns.push(column.into());
        self
    }

    /// Takes each subject's repetition time, in seconds, from this column of the table and not from the reader.
    pub fn repetition_time(self, column: impl Into<String>) -> Self {
        Self { repetition_time: Some(column.into()), ..self }
    }

    /// Names each subject's array by a pattern, such as `runs{{participant},{session_id}}` for a MATLAB cell array of
    /// people by sessions. The pattern of the files may then be one file. A name without such places is left to the reader.
    pub fn variable(self, pattern: impl Into<String>) -> Self {
        Self { variable: Some(pattern.into()), ..self }
    }

    /// Lists the files, and reads the tables of participants.
    ///
    /// # Errors
    /// If nobody has a file, a participant matches several or two match one, a selection leaves nothing, or runs
    /// of several tasks, spaces or atlases are left.
    pub fn find(&self) -> Result<Cohort, Error> {
        in_file(&self.place, || {
            let whole = self.table()?;
            let (mut selected, mut entities) = (whole.clone(), Vec::new());
            for (key, values) in &self.selection {
                // `ses=1` chooses among the rows of a table that has one for each session.
                let repeats = whole.as_ref().and_then(Participants::repeated_by);
                let key = repeats
                    .filter(|free_key| derivatives::entity(free_key) == derivatives::entity(key))
                    .unwrap_or(key);
                match selected
                    .as_ref()
                    .filter(|table| table.column(key).is_some() || self.is_pattern)
                {
                    Some(table) => selected = Some(table.select(key, values).map_err(invalid)?),
                    None => entities.push((key, &values[..])),
                }
            }
            let mut cohort = Cohort {
                participants: selected,
                is_derived: !self.is_pattern,
                has_given_confounds: self.confounds.is_some(),
                ..Cohort::default()
            };
            match &whole {
                Some(whole) if self.is_pattern => self.match_pattern(whole, &mut cohort)?,
                _ => self.search_folder(whole.as_ref(), &entities, &mut cohort)?,
            }
            self.match_confounds(&mut cohort)?;
            self.read_settings_of_rows(&mut cohort)?;
            Ok(cohort.with_missed_companions())
        })
    }

    /// The table that was given or is in the folder, with the sessions' columns if those are needed.
    fn table(&self) -> Outcome<Option<Participants>> {
        let whole = std::path::absolute(&self.place).unwrap_or_default();
        let derivatives = whole.ancestors().take(2).find(|folder| folder.ends_with("derivatives"));
        let folders: Vec<&Path> =
            [&*self.place].into_iter().chain(derivatives.and_then(Path::parent)).collect();
        let mut files = folders.iter().map(|folder| folder.join("participants.tsv"));
        let table = match (&self.participants, files.find(|file| file.symlink_metadata().is_ok())) {
            (Some(table), _) => table.clone(),
            (None, Some(file)) => read_participants(file)?,
            (None, None) => return Ok(None),
        };
        // A session is selected among the runs, whether or not the table has a row for each.
        let selected = self.selection.keys().filter(|key| derivatives::entity(key) != "ses");
        let needed = self.needed_columns.iter().chain(&self.repetition_time).chain(selected);
        let lacking: Vec<&String> = needed.filter(|name| table.column(name).is_none()).collect();
        if self.is_pattern || lacking.is_empty() {
            return Ok(Some(table));
        }
        Ok(with_sessions(&table, &folders, &lacking)?.or(Some(table)))
    }

    fn variable_of(&self, table: &Participants, row: usize) -> Option<String> {
        filled_variable(self.variable.as_ref()?, table, row)
    }

    /// Gives each subject the repetition time and the array that its row names.
    fn read_settings_of_rows(&self, cohort: &mut Cohort) -> Outcome<()> {
        let Some(table) = &cohort.participants else {
            return match &self.repetition_time {
                Some(column) => bail!(
                    "there is no table of participants, to take the repetition time from its column {column}"
                ),
                None => Ok(()),
            };
        };
        let mut sharers = HashMap::<PathBuf, (usize, SharedMatrices)>::new();
        for run in cohort.members.iter().flat_map(|member| &member.runs) {
            sharers.entry(run.signals.clone()).or_default().0 += 1;
        }
        for member in &mut cohort.members {
            let Some(row) = table.row_of(&member.name) else { continue };
            member.variable = self.variable_of(table, row);
            if let [run] = &member.runs[..]
                && let (2.., shared) = &sharers[&run.signals]
            {
                member.shared = Some(shared.clone());
            }
            let Some(column) = &self.repetition_time else { continue };
            let Some(cells) = table.column(column) else {
                bail!(
                    RepetitionTime,
                    "the repetition time {column:?} is neither a number nor a column of the participants"
                );
            };
            let origin = format!("the {column} of {}", member.name);
            member.repetition_time = match cells[row].parse() {
                Ok(seconds) => Some(sidecar::plausible(seconds, &origin)?),
                Err(_) => bail!("{origin} is {:?}, but must be a number of seconds", cells[row]),
            };
        }
        Ok(())
    }

    fn match_pattern(&self, whole: &Participants, cohort: &mut Cohort) -> Outcome<()> {
        let table = cohort.participants.clone().unwrap_or_else(|| whole.clone());
        let text = self.place.to_string_lossy();
        let pattern = match self.variable_of(whole, 0) {
            Some(_) => Pattern::for_anybody(&text, whole)?,
            None => Pattern::new(&text, whole)?,
        };
        let (files, mut owners) = (pattern.files(), BTreeMap::new());
        for (row, person_files) in pattern.files_by_row(&files, &table).into_iter().enumerate() {
            let name = &table.names()[row];
            if person_files.len() > 1 && !pattern.has_runs() {
                bail!(
                    "{} files match for {name}, such as {} and {}: narrow the pattern, or put {{run}} where runs differ",
                    person_files.len(),
                    person_files[0].display(),
                    person_files[1].display()
                );
            }
            for &file in &person_files {
                if let Some(other) = owners.insert((file, self.variable_of(&table, row)), name) {
                    bail!(
                        "{} matches for both {other} and {name}: put the column that tells them apart in braces",
                        file.display()
                    );
                }
            }
            cohort.add(name, person_files.into_iter().cloned().collect());
        }
        let listed: HashSet<&PathBuf> =
            pattern.files_by_row(&files, whole).into_iter().flatten().collect();
        let strays = files
            .iter()
            .filter(|file| !listed.contains(file))
            .map(|file| file.display().to_string());
        cohort.report_absent(strays.collect())
    }

    fn match_confounds(&self, cohort: &mut Cohort) -> Outcome<()> {
        for run in cohort.members.iter_mut().flat_map(|member| &mut member.runs) {
            run.confounds = bids::confounds_beside(&run.signals).filter(|_| {
                bids::Name::of(&run.signals).suffix == "bold"
                    && !companions::is_cleaned(&run.signals)
            });
        }
        let (Some(text), Some(table)) = (&self.confounds, &cohort.participants) else {
            if self.confounds.is_some() {
                bail!("a pattern for the confounds needs a table of participants");
            }
            return Ok(());
        };
        Ok(in_file(Path::new(text), || {
            let pattern = Pattern::new(text, table)?;
            let files = pattern.files();
            let by_row = pattern.files_by_row(&files, table);
            for member in &mut cohort.members {
                let person_files = table.row_of(&member.name).map_or(&[][..], |row| &by_row[row]);
                if person_files.len() != member.runs.len() {
                    bail!(
                        "{} files of confounds match for {}, who has {} of signals",
                        person_files.len(),
                        member.name,
                        member.runs.len()
                    );
                }
                for (run, &file) in member.runs.iter_mut().zip(person_files) {
                    cohort.warnings.extend(companions::mismatch(&run.signals, file));
                    run.confounds = Some(file.clone());
                }
            }
            Ok(())
        })?)
    }
}
