//! From a plan's section `[data]` to the subjects that take part.

mod companions;
mod events;
mod exclusion;
mod files;
mod motion;
mod reading;
mod regions;
mod roster;

use std::path::PathBuf;
use std::sync::Arc;

use chronnectome_analysis::groups::CohortValues;
use chronnectome_analysis::{Participants, Subject};
use chronnectome_io::{self as io, Cohort, RecordingReader};
use chronnectome_signal::Note;

pub(crate) use self::events::{TaskEvents, Timeline};
pub(crate) use self::exclusion::Cause;
pub(crate) use self::files::mistakes_in_files;
use self::motion::HeadMotion;
pub(crate) use self::regions::KnownRegions;
pub(crate) use self::roster::{Entry, Roster};
use crate::error::{Error, Result};
use crate::plan::Plan;
use crate::plan::choices::Cell;
use crate::plan::sections::Settings;

/// What a plan's data turn out to be, before any recording is read.
pub(crate) struct Found<'a> {
    pub(crate) plan: &'a Plan,
    /// The plan's, with every default filled in.
    pub(crate) settings: Settings,
    pub(crate) participants: Option<Participants>,
    pub(crate) input: Input,
    pub(crate) regions: Arc<KnownRegions>,
    pub(crate) notes: Vec<Note>,
    subjects: Vec<Subject>,
    /// For each subject.
    motion: Vec<HeadMotion>,
    /// The files of motion and of events.
    other_files: Vec<PathBuf>,
    pub(crate) task: Option<Arc<TaskEvents>>,
}

pub(crate) enum Input {
    Signals { cohort: Cohort, reader: Box<RecordingReader>, are_images: bool },
    Weights(Cohort),
    Memory,
    Values(Box<CohortValues>),
}

impl<'a> Found<'a> {
    pub(crate) fn of(plan: &'a Plan) -> Result<Self> {
        Error::unless_any(mistakes_in_files(plan))?;
        let mut found = Self {
            plan,
            settings: plan.settings.clone(),
            participants: files::participants(plan)?,
            input: Input::Memory,
            regions: Arc::default(),
            notes: Vec::new(),
            subjects: Vec::new(),
            motion: Vec::new(),
            other_files: Vec::new(),
            task: None,
        };
        found.settings.fill_reading();
        found.settings.title.get_or_insert_with(|| plan.usual_title());
        let atlas = reading::atlas(plan, &found.settings)?;
        found.regions = Arc::new(KnownRegions::read(plan, atlas.as_ref())?);
        match (&plan.subjects, &plan.settings.data.values) {
            (Some(subjects), _) => {
                Error::unless_any(plan.unsuited_keys(false))?;
                found.subjects.clone_from(subjects);
            }
            (None, Some(file)) => found.read_values(file)?,
            (None, None) => found.find_files(atlas)?,
        }
        let codes = found.missing_codes();
        found.participants = found.participants.map(|table| table.with_missing(&codes));
        Error::unless_any(files::mistakes_in_columns(plan, found.participants.as_ref()))?;
        found.learn_first_order();
        found.read_motion()?;
        found.read_events()?;
        found.settle(found.settings.clone());
        Ok(found)
    }

    /// Takes these settings, with the defaults that suit the data.
    pub(crate) fn settle(&mut self, mut settings: Settings) {
        if !matches!(self.input, Input::Values(_)) {
            let is_cleaned = self.cohort().is_some_and(Cohort::is_cleaned);
            settings.fill_analyses(
                self.subjects.len(),
                matches!(self.input, Input::Weights(_)),
                is_cleaned,
            );
        }
        self.settings = settings;
    }

    pub(crate) fn has_signals(&self) -> bool {
        matches!(self.input, Input::Signals { .. } | Input::Memory)
    }

    fn missing_codes(&self) -> Vec<String> {
        self.settings.data.missing.iter().map(Cell::to_string).collect()
    }

    fn read_values(&mut self, file: &str) -> Result<()> {
        let plan = self.plan;
        let table = io::read_participants(plan.path(file))?.with_missing(&self.missing_codes());
        let mut values =
            CohortValues::from_table(&table).map_err(|cause| plan.mistake("data.values", cause))?;
        if let Some(names) = &self.settings.measures.network {
            let names: Vec<&str> = names.iter().map(|name| name.0.as_str()).collect();
            values =
                values.select(&names).map_err(|cause| plan.mistake("measures.network", cause))?;
        }
        for (column, kept) in &self.settings.data.select {
            let selected =
                self.participants.as_ref().map(|table| table.select(column, &kept.values()));
            self.participants =
                selected.transpose().map_err(|cause| plan.mistake("data.select", cause))?;
        }
        self.notes.extend(values.notes.iter().cloned());
        self.input = Input::Values(Box::new(values));
        Ok(())
    }

    pub(crate) fn cohort(&self) -> Option<&Cohort> {
        match &self.input {
            Input::Signals { cohort, .. } | Input::Weights(cohort) => Some(cohort),
            Input::Memory | Input::Values(_) => None,
        }
    }

    pub(crate) fn has_images(&self) -> bool {
        matches!(self.input, Input::Signals { are_images: true, .. })
    }

    pub(crate) fn names(&self) -> Vec<&str> {
        match &self.input {
            Input::Values(values) => values.subjects.iter().map(String::as_str).collect(),
            _ => self.subjects.iter().map(Subject::name).collect(),
        }
    }

    /// Every file that the run reads, the plan's own included.
    pub(crate) fn input_files(&self) -> Vec<PathBuf> {
        let mut files: Vec<PathBuf> =
            self.plan.file().and_then(|file| file.canonicalize().ok()).into_iter().collect();
        files.extend(
            self.settings.clone().paths().into_iter().map(|(_, path)| self.plan.path(path)),
        );
        files.extend(
            self.settings
                .data
                .bids
                .iter()
                .map(|folder| self.plan.path(folder).join("participants.tsv")),
        );
        files.extend(self.other_files.iter().cloned());
        match &self.input {
            Input::Signals { cohort, reader, .. } => files.extend(cohort.input_files(reader)),
            Input::Weights(cohort) => files.extend(cohort.input_files(&RecordingReader::default())),
            Input::Memory | Input::Values(_) => {}
        }
        files.retain(|file| file.is_file());
        files.sort();
        files.dedup();
        files
    }

    /// A message without the folder of the data, so that tables are the same wherever the data are.
    pub(crate) fn without_folder(&self, message: &str) -> String {
        let data = &self.settings.data;
        let Some(place) =
            data.bids.as_ref().map(|folder| format!("{folder}/")).or(data.files.clone())
        else {
            return message.into();
        };
        let fixed = place.split(['{', '*', '?']).next().unwrap_or_default();
        let folder = self.plan.path(fixed.rsplit_once('/').map_or("", |(folder, _)| folder));
        match folder.parent() {
            Some(_) => {
                message.replace(&format!("{}{}", folder.display(), std::path::MAIN_SEPARATOR), "")
            }
            None => message.into(),
        }
    }
}
