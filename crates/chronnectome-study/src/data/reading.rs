//! Finds a plan's recordings, and sets up their readers.

use std::path::Path;

use chronnectome_analysis::BoxError;
use chronnectome_io::{
    self as io, Atlas, AtlasReader, Cohort, CohortFinder, Confounds, Header, RecordingReader,
    Setting, Strategy, TemporalReader, TimeSeriesReader,
};
use chronnectome_signal::{MotionSet, Note};

use super::{Found, Input, files};
use crate::error::{Error, Result};
use crate::plan::Plan;
use crate::plan::choices::*;
use crate::plan::sections::{Data, Settings};

/// A subject's error that a key of the plan would settle.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub(super) struct NeedsKey {
    pub(super) key: &'static str,
    pub(super) message: String,
}

impl NeedsKey {
    fn of(error: &io::Error) -> Option<Self> {
        let io::Error::NeedsSetting { setting, .. } = error else { return None };
        let (key, advice) = match setting {
            Setting::RepetitionTime => ("data.tr", "give tr = SECONDS in [data]"),
            Setting::Layout => {
                ("data.layout", "give layout = \"time-by-region\" or \"region-by-time\" in [data]")
            }
            Setting::Header => ("data.header", "give header = true or false in [data]"),
            Setting::Variable => (
                "data.variable",
                "give `variable` in [data], or `confounds_variable` in [cleaning]",
            ),
            Setting::CensorGaps => ("data.censor_gaps", "give censor_gaps = true in [data]"),
            Setting::Axes => ("data.axes", "give `axes` in [data]"),
            Setting::Columns => ("data.columns", "give `columns` in [data]"),
            Setting::StepLength => ("network.step", "give `step` in [network]"),
            Setting::Atlas => ("data.atlas", "give `atlas`, `spheres` or `mask` in [data]"),
            Setting::MotionFormat | Setting::MotionUnit => {
                ("cleaning.motion_format", "give `motion_format` in [cleaning]")
            }
            Setting::FirstColumn => {
                ("data.first_column", "give first_column = \"labels\" or \"data\" in [data]")
            }
            Setting::Maps => ("data.map", "give `map` or `probabilistic` in [data]"),
            Setting::Selection => {
                ("data.select", "give `select` in [data], as in select = { task = \"rest\" }")
            }
            _ => return None,
        };
        Some(Self { key, message: format!("{error} ({advice})") })
    }
}

fn with_advice(error: BoxError) -> BoxError {
    error.downcast_ref().and_then(NeedsKey::of).map_or(error, BoxError::from)
}

/// A reader's error as a mistake in the key that would settle it, or else in `key`.
fn blame(plan: &Plan, key: &str, error: io::Error) -> Error {
    match NeedsKey::of(&error) {
        Some(needs) => plan.mistake(needs.key, needs.message).into(),
        None => plan.mistake(key, error).into(),
    }
}

pub(super) fn atlas(plan: &Plan, settings: &Settings) -> Result<Option<Atlas>> {
    let data = &settings.data;
    if let Some((file, radius)) = data.spheres.as_ref().zip(data.radius) {
        return Ok(Some(Atlas::read_spheres(plan.path(file), radius)?));
    }
    let mut reader = AtlasReader::new();
    if let Some(map) = data.map {
        reader = reader.map(map);
    }
    if let Some(table) = &data.labels {
        reader = reader.labels(plan.path(table));
    }
    if let Some(right) = &data.atlas_right {
        reader = reader.right_hemisphere(plan.path(right));
    }
    if data.probabilistic == Some(true) {
        reader = reader.probabilistic();
    }
    let atlas = data.atlas.as_ref().map(|file| reader.read(plan.path(file)));
    atlas.transpose().map_err(|cause| blame(plan, "data.atlas", cause))
}

impl Found<'_> {
    pub(super) fn find_files(&mut self, atlas: Option<Atlas>) -> Result<()> {
        let plan = self.plan;
        let key = if plan.settings.data.bids.is_some() { "data.bids" } else { "data.files" };
        let cohort =
            self.finder(atlas.is_some())?.find().map_err(|cause| blame(plan, key, cause))?;
        self.notes.extend(cohort.warnings().iter().map(|text| Note::warning("cohort_files", text)));
        self.participants = cohort.participants().cloned();

        let (data, weights) = (&self.settings.data, self.weights_reader());
        let holds_weights =
            data.axes.is_some() || data.columns.is_some() || cohort.holds_networks(&weights);
        Error::unless_any(plan.unsuited_keys(holds_weights))?;
        if holds_weights {
            self.subjects = cohort.weight_subjects(&weights)?;
            self.input = Input::Weights(cohort);
        } else {
            let are_images = atlas.is_some() || data.mask.is_some();
            let mut signals = signals_reader(data);
            signals.check().map_err(|cause| blame(plan, "data.tr", cause))?;
            if let Some(atlas) = atlas {
                signals = signals.atlas(atlas);
            }
            if let Some(mask) = &data.mask {
                signals = signals.mask(Atlas::read_labels(plan.path(mask))?);
            }
            let reader = Box::new(self.with_confounds(RecordingReader::new(signals), &cohort)?);
            self.subjects = cohort.subjects(&reader);
            self.input = Input::Signals { cohort, reader, are_images };
        }
        self.subjects =
            self.subjects.drain(..).map(|subject| subject.map_load_error(with_advice)).collect();
        Ok(())
    }

    /// Keeps the regional signals of images in this folder, so that no scan is inflated twice.
    pub(crate) fn keep_signals_in(&mut self, folder: &Path) {
        if let Input::Signals { cohort, reader, are_images: true } = &self.input {
            let subjects = cohort.clone().keeping_signals(folder).subjects(reader);
            self.subjects =
                subjects.into_iter().map(|subject| subject.map_load_error(with_advice)).collect();
        }
    }

    fn finder(&self, has_atlas: bool) -> Result<CohortFinder> {
        let (plan, data) = (self.plan, &self.settings.data);
        let mut finder = match (&data.files, &data.bids, self.participants.clone()) {
            (Some(pattern), _, table) => {
                let pattern = plan.path(pattern);
                let advice = "no file was found by this pattern alone: give `participants`, or a pattern with {participant} in the file's name and no other braces or stars";
                let table = table.or_else(|| files::participants_of_files(&pattern));
                let table = table.ok_or_else(|| plan.mistake("data.files", advice))?;
                CohortFinder::by_pattern(table, pattern.to_string_lossy())
            }
            (_, Some(folder), Some(table)) => {
                CohortFinder::in_bids(plan.path(folder)).participants(table)
            }
            (_, Some(folder), None) => CohortFinder::in_bids(plan.path(folder)),
            _ => {
                let advice = "[data] must say where the recordings are: give `files`, as in files = \"{participant}.tsv\", or `bids`";
                return Err(plan.mistake("data", advice).into());
            }
        };
        for (key, kept) in &data.select {
            for value in kept.values() {
                finder = finder.select(key, value);
            }
        }
        for (_, column) in files::named_columns(plan) {
            finder = finder.needs_column(column);
        }
        if let Some(RepetitionTime::Column(column)) = &data.tr {
            finder = finder.repetition_time(column);
        }
        if let Some(pattern) = &data.variable {
            finder = finder.variable(pattern);
        }
        if let Some(pattern) = &self.settings.cleaning.confounds {
            finder = finder.confounds(plan.path(pattern).to_string_lossy());
        }
        Ok(if has_atlas || data.mask.is_some() { finder.images() } else { finder })
    }

    fn weights_reader(&self) -> TemporalReader {
        let (data, mut reader) = (&self.settings.data, TemporalReader::new());
        if let Some(name) = &data.variable {
            reader = reader.variable(name);
        }
        if let Some(length) = self.settings.network.step {
            reader = reader.step_length(length);
        }
        reader = match data.axes {
            Some(Axes::StepFirst) => reader.axes(io::Axes::StepFirst),
            Some(Axes::StepLast) => reader.axes(io::Axes::StepLast),
            None => reader,
        };
        match data.columns {
            Some(Columns::Ijt) => reader.columns(io::Columns::TimeLast),
            Some(Columns::Tij) => reader.columns(io::Columns::TimeFirst),
            Some(Columns::Ijtw) => reader.columns(io::Columns::TimeThenWeight),
            Some(Columns::Ijwt) => reader.columns(io::Columns::WeightThenTime),
            None => reader,
        }
    }

    /// Whether the displacements to scrub by are in files of their own, and not among the confounds.
    pub(super) fn has_motion_files(&self) -> bool {
        self.settings.data.motion.as_ref().is_some_and(|text| text.contains('{'))
    }

    fn with_confounds(
        &mut self,
        mut reader: RecordingReader,
        cohort: &Cohort,
    ) -> Result<RecordingReader> {
        let cleaning = &self.settings.cleaning;
        if let Some(strategy) = cleaning.strategy.as_ref().and_then(|name| Strategy::named(&name.0))
        {
            reader = reader.strategy(strategy);
        }
        reader = match cleaning.motion {
            Some(6) => reader.motion(MotionSet::Six),
            Some(12) => reader.motion(MotionSet::Twelve),
            Some(24) => reader.motion(MotionSet::TwentyFour),
            _ => reader,
        };
        if let Some(format) = cleaning.motion_format {
            reader = reader.motion_format(format.into());
        }
        reader = match (cleaning.scrub.filter(|_| !self.has_motion_files()), cleaning.scrub_by) {
            (Some(limit), Some(ScrubBy::Spikes)) => reader.scrub_by_spikes(limit),
            (Some(limit), _) => reader.scrub(limit),
            (None, _) => reader,
        };
        if let Some(name) = &cleaning.confounds_variable {
            reader = reader.confounds_variable(name);
        }
        for name in &cleaning.confound_column {
            reader = reader.column(name);
        }
        for mask in &cleaning.compcor {
            let (with_mask, note) = reader.comp_cor_of(self.plan.path(mask))?;
            reader = with_mask;
            self.notes.extend(note);
        }
        if cleaning.all_confounds == Some(true) {
            return Ok(reader.all_columns());
        } else if cleaning.strategy.is_some() || cleaning.motion.is_some() {
            return Ok(reader);
        }
        let (usual, note) = cohort.with_usual_confounds(reader.clone());
        match note {
            Some(note) if note.code == "default_confounds" => {
                self.settings.cleaning.strategy = Some(StrategyName("simple".into()));
            }
            Some(note) => self.notes.push(note),
            None if usual != reader && has_motion_parameters(cohort) => {
                self.settings.cleaning.motion = Some(6)
            }
            None => {}
        }
        Ok(usual)
    }
}

/// A file of displacements alone has none.
fn has_motion_parameters(cohort: &Cohort) -> bool {
    let first = cohort.motion_files().into_iter().flatten().flatten().next();
    let table = first.and_then(|file| Confounds::read(file).ok());
    table.is_some_and(|table| table.all_columns().map_or(true, |columns| columns.ncols() > 1))
}

fn signals_reader(data: &Data) -> TimeSeriesReader {
    let mut reader = TimeSeriesReader::new()
        .header(match data.header {
            Some(true) => Header::Present,
            Some(false) => Header::Absent,
            None => Header::Detect,
        })
        .first_column(match data.first_column {
            Some(FirstColumn::Labels) => io::FirstColumn::Labels,
            Some(FirstColumn::Data) => io::FirstColumn::Data,
            None => io::FirstColumn::Detect,
        });
    reader = match data.layout {
        Some(Layout::TimeByRegion) => reader.layout(io::Layout::TimeByRegion),
        Some(Layout::RegionByTime) => reader.layout(io::Layout::RegionByTime),
        None => reader,
    };
    if let Some(RepetitionTime::Seconds(seconds)) = data.tr {
        reader = reader.repetition_time(seconds);
    }
    if let Some(name) = &data.variable {
        reader = reader.variable(name);
    }
    if data.censor_gaps { reader.censor_gaps() } else { reader }
}

impl From<MotionFormat> for io::MotionFormat {
    fn from(format: MotionFormat) -> Self {
        match format {
            MotionFormat::Hcp => Self::Hcp,
            MotionFormat::Fsl => Self::Fsl,
            MotionFormat::Spm => Self::Spm,
            MotionFormat::Afni => Self::Afni,
        }
    }
}
