use std::path::{Path, PathBuf};

use chronnectome::io::{
    Atlas, Cohort, CohortFinder, FirstColumn, Header, Layout, RecordingReader, TemporalReader,
};
use chronnectome::prelude::*;
use chronnectome::signal::Recording;

use crate::confounds::ConfoundFlags;
use crate::{AtlasFlags, Result, explain, progress, say, warn};

/// How to read signals.
#[derive(clap::Args, Clone, Debug)]
#[command(next_help_heading = "Reading signals")]
pub struct InputFlags {
    /// The seconds between volumes, or the column of the participants that has them [default: from its BIDS JSON files, or the image]
    #[arg(long, value_name = "SECONDS|COLUMN", allow_negative_numbers = true)]
    tr: Option<String>,
    /// Whether rows are volumes or regions [default: volumes, unless the shape casts doubt]
    #[arg(long)]
    layout: Option<LayoutFlag>,
    /// Whether a table's first row is a header [default: detected]
    #[arg(long)]
    header: Option<YesOrNo>,
    /// Whether a table's first column labels its rows [default: detected]
    #[arg(long)]
    first_column: Option<FirstColumnFlag>,
    /// The array to read from a .mat or .npz file that has several, such as bold, subject.ts or runs{2,4}; with --files also a pattern such as 'runs{{participant},{session_id}}'
    #[arg(long, value_name = "NAME")]
    variable: Option<String>,
    /// Leave out the volumes at which a region has a gap, all regions are 0, or a column of times skips
    #[arg(long)]
    censor_gaps: bool,
    /// Read an image as a signal for each voxel or vertex that this image or dlabel file marks
    #[arg(long, value_name = "FILE", conflicts_with_all = ["atlas", "spheres"])]
    mask: Option<PathBuf>,
    #[command(flatten)]
    atlas: AtlasFlags,
    #[command(flatten)]
    pub(crate) confounds: ConfoundFlags,
}

#[derive(clap::ValueEnum, Clone, Copy, Debug)]
enum LayoutFlag {
    TimeByRegion,
    RegionByTime,
}

#[derive(clap::ValueEnum, Clone, Copy, Debug)]
enum YesOrNo {
    Yes,
    No,
}

#[derive(clap::ValueEnum, Clone, Copy, Debug)]
enum FirstColumnFlag {
    Labels,
    Data,
}

/// How to clean signals. Each example has its own default.
#[derive(clap::Args, Clone, Debug)]
#[command(next_help_heading = "Cleaning")]
pub struct CleaningFlags {
    /// Detrend, and keep the frequencies from LOW to HIGH Hz
    #[arg(long, num_args = 2, value_names = ["LOW", "HIGH"], action = clap::ArgAction::Set)]
    band: Option<Vec<f64>>,
    /// Neither detrend nor filter, for signals that are clean already
    #[arg(long, conflicts_with = "band")]
    no_clean: bool,
}

impl CleaningFlags {
    /// The cleaning to use instead of the default, if any.
    pub fn chosen(&self) -> Option<Cleaning> {
        match &self.band {
            Some(band) => Some(Cleaning::new().detrend().band_pass(band[0], band[1])),
            None if self.no_clean => Some(Cleaning::new()),
            None => None,
        }
    }

    /// The same for a cohort, whose signals may be known to be clean.
    pub fn chosen_for(&self, cohort: Option<&Cohort>) -> Option<Cleaning> {
        if self.chosen().is_none() && cohort.is_some_and(Cohort::is_cleaned) {
            say!("XCP-D or CONN has cleaned these signals, so they are not filtered again.");
            return Some(Cleaning::new());
        }
        self.chosen()
    }
}

impl InputFlags {
    fn reader(&self) -> TimeSeriesReader {
        let mut reader = TimeSeriesReader::new().header(match self.header {
            Some(YesOrNo::Yes) => Header::Present,
            Some(YesOrNo::No) => Header::Absent,
            None => Header::Detect,
        });
        reader = match self.layout {
            Some(LayoutFlag::TimeByRegion) => reader.layout(Layout::TimeByRegion),
            Some(LayoutFlag::RegionByTime) => reader.layout(Layout::RegionByTime),
            None => reader,
        };
        reader = reader.first_column(match self.first_column {
            Some(FirstColumnFlag::Labels) => FirstColumn::Labels,
            Some(FirstColumnFlag::Data) => FirstColumn::Data,
            None => FirstColumn::Detect,
        });
        if let Some(Ok(seconds)) = self.tr.as_deref().map(str::parse) {
            reader = reader.repetition_time(seconds);
        }
        if let Some(name) = &self.variable {
            reader = reader.variable(name);
        }

        if self.censor_gaps { reader.censor_gaps() } else { reader }
    }

    /// The column of the participants that has the repetition time, if `--tr` is no number.
    fn tr_column(&self) -> Option<&String> {
        self.tr.as_ref().filter(|text| text.parse::<f64>().is_err())
    }

    /// Has a search find what these flags name.
    pub(crate) fn search(&self, mut finder: CohortFinder) -> Result<CohortFinder> {
        if let Some(column) = self.tr_column() {
            finder = finder.repetition_time(column);
        }
        if let Some(pattern) = &self.variable {
            finder = finder.variable(pattern);
        }
        if self.atlas.is_given() || self.mask.is_some() {
            finder = finder.images();
        }
        self.confounds.search(finder)
    }

    /// Reads the atlas and masks once, for these files.
    fn recording_reader(&self, cohort: &Cohort) -> Result<RecordingReader> {
        let mut reader = if files_of(cohort).len() == 1 {
            self.reader().progress(progress)
        } else {
            self.reader()
        };
        reader.check()?;
        if let Some(atlas) = self.atlas.read()? {
            reader = reader.atlas(atlas);
        }
        if let Some(mask) = &self.mask {
            reader = reader.mask(Atlas::read_labels(mask)?);
        }
        self.confounds.configure(RecordingReader::new(reader), cohort)
    }

    /// A subject for each file, with the confounds that are given for them.
    pub fn listed(&self, files: &[PathBuf]) -> Result<Cohort> {
        if let Some(text) = self.tr_column() {
            return Err(format!("--tr {text} is no number of seconds, and a column needs --participants with --files or --bids").into());
        }
        self.confounds.attach(Cohort::of_files(files))
    }

    pub fn read(&self, file: &Path, pipeline: &Pipeline) -> Result<Recording> {
        Ok(self.each_run(&self.listed(&[file.to_owned()])?, pipeline)?.remove(0))
    }

    /// For an example without a study, which would keep the warnings with its results.
    fn each_run(&self, cohort: &Cohort, pipeline: &Pipeline) -> Result<Vec<Recording>> {
        let runs: Vec<Recording> = cohort
            .read_runs(&self.recording_reader(cohort)?)
            .collect::<std::result::Result<_, _>>()?;
        for (run, file) in runs.iter().zip(files_of(cohort)) {
            for warning in pipeline.warnings(run) {
                warn(format!("{}: {warning}", file.display()));
            }
        }
        Ok(runs)
    }

    /// One subject's runs, each cleaned by itself, end to end.
    pub fn read_runs(&self, cohort: &Cohort, cleaning: &Cleaning) -> Result<TimeSeries> {
        let runs = self.each_run(cohort, &Pipeline::new().cleaning(cleaning.clone()))?;
        let mut cleaned = Vec::new();
        for (run, file) in runs.iter().zip(files_of(cohort)) {
            let blame = |cause| format!("{}: {}", file.display(), explain(cause));
            cleaned.push(run.clean(cleaning).map_err(blame)?.into());
        }
        let (whole, notes) = cohort.join(cleaned)?;
        for note in notes {
            warn(note.message);
        }
        Ok(whole.series().clone())
    }

    /// `reader` with these flags, or `None` if the files hold signals. `is_known` says that they hold networks.
    pub fn network_reader(
        &self,
        mut reader: TemporalReader,
        cohort: &Cohort,
        cleaning: &CleaningFlags,
        is_known: bool,
    ) -> Result<Option<TemporalReader>> {
        if let Some(name) = &self.variable {
            reader = reader.variable(name);
        }
        if !is_known && !cohort.holds_networks(&reader) {
            return Ok(None);
        } else if cleaning.band.is_some() || self.confounds.are_given() {
            return Err(
                "the files hold networks, which cannot be filtered or have confounds".into()
            );
        }
        Ok(Some(reader))
    }

    /// Subjects whose files hold signals or weighted networks.
    pub fn signals_or_weights(
        &self,
        cohort: &Cohort,
        cleaning: &CleaningFlags,
    ) -> Result<Vec<Subject>> {
        match self.network_reader(TemporalReader::new(), cohort, cleaning, false)? {
            Some(reader) => Ok(cohort.weight_subjects(&reader)?),
            None => self.subjects(cohort),
        }
    }

    /// Subjects that are read when their turn comes. What a search has found is told first.
    pub fn subjects(&self, cohort: &Cohort) -> Result<Vec<Subject>> {
        let reader = self.recording_reader(cohort)?;
        let subjects = if cohort.was_found() {
            let (summary, subjects) = cohort.summary_and_subjects(&reader);
            say!("{summary}");
            subjects
        } else {
            cohort.subjects(&reader)
        };
        Ok(subjects.into_iter().map(|subject| subject.map_load_error(explain)).collect())
    }
}

fn files_of(cohort: &Cohort) -> Vec<&Path> {
    cohort.members().flat_map(|(_, files)| files).collect()
}
