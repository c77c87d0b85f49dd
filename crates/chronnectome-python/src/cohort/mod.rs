//! Reading signals, and finding a cohort's.

mod atlas;
mod participants;
mod subject;

use std::path::PathBuf;

use chronnectome::analysis;
use chronnectome::io::{self, CohortFinder, RecordingReader, TimeSeriesReader};
use pyo3::prelude::*;

use self::participants::Participants;
use self::subject::Subject;
pub(crate) use self::subject::Subjects;
use crate::error::{Result, warn};
use crate::from_python::{FromPython, Given, Object, field, is_a};
use crate::series::{Recording, TimeSeries};
use crate::work::{in_parallel, serially};

pub(crate) fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Cohort>()?;
    atlas::register(module)?;
    participants::register(module)?;
    subject::register(module)?;
    crate::add_functions!(module: read_series, read_recording, find_cohort, write_text)
}

#[pyfunction]
fn read_series(settings: &Object<'_>, path: PathBuf) -> Result<TimeSeries> {
    let (reader, progress) =
        (TimeSeriesReader::from_python(settings)?, settings.getattr("progress")?);
    let (series, warnings) = in_parallel(&progress, |caller| {
        reader.progress(caller.progress()).read_with_warnings(path)
    })??;
    warn(settings.py(), warnings)?;
    Ok(TimeSeries(series))
}

#[pyfunction]
fn read_recording(
    settings: &Object<'_>,
    signals: PathBuf,
    confounds: Option<PathBuf>,
) -> Result<Recording> {
    let reader = reader_for(settings, &io::Cohort::of_files([&signals]))?;
    let recording = serially(settings.py(), || match confounds {
        Some(confounds) => reader.read_with(signals, confounds),
        None => reader.read(signals),
    })?;
    Ok(Recording(recording?))
}

/// Warns if fMRIPrep's confounds would go unused though nobody chose that.
fn reader_for(settings: &Object<'_>, cohort: &io::Cohort) -> Result<RecordingReader> {
    let reader = RecordingReader::from_python(settings)?;
    let has_no_choice = is_a(settings, "TimeSeriesReader")?
        || settings.getattr("strategy")?.is_none() && reader == field(settings, "signals")?;
    let text = "none of fMRIPrep's confounds are regressed out: give a RecordingReader a strategy, such as 'simple', or 'none' to keep them in";
    warn(settings.py(), (has_no_choice && cohort.is_preprocessed()).then_some(text))?;
    Ok(reader)
}

#[pyfunction]
fn write_text(path: PathBuf, text: &str) -> Result<()> {
    Ok(io::write_text(path, text)?)
}

#[pyfunction]
fn find_cohort(settings: &Object<'_>, selections: Vec<(String, String)>) -> Result<Cohort> {
    let mut finder = match field::<Option<PathBuf>>(settings, "_folder")? {
        Some(folder) => match field(settings, "participants")? {
            Some(table) => CohortFinder::in_bids(folder).participants(table),
            None => CohortFinder::in_bids(folder),
        },
        None => {
            let table: analysis::Participants = field(settings, "participants")?;
            CohortFinder::by_pattern(table, field::<String>(settings, "_pattern")?)
        }
    };
    crate::settings::set!(finder.confounds(settings.confounds: String));
    crate::settings::set!(finder.repetition_time(settings.repetition_time: String));
    crate::settings::set!(finder.variable(settings.variable: String));
    crate::settings::switch!(finder.images(settings));
    for column in field::<Vec<String>>(settings, "needs_columns")? {
        finder = finder.needs_column(column);
    }
    for (key, value) in selections {
        finder = finder.select(key, value);
    }
    Cohort::new(settings.py(), serially(settings.py(), || finder.find())??)
}

/// The subjects of a study with their files, from `Cohort.of_files` or a `CohortFinder`.
#[pyclass(frozen, module = "chronnectome")]
struct Cohort(io::Cohort);

impl Cohort {
    fn new(py: Python<'_>, cohort: io::Cohort) -> Result<Self> {
        warn(py, cohort.warnings())?;
        Ok(Self(cohort))
    }
}

#[pymethods]
impl Cohort {
    /// A subject for each file, named by its path. `confounds` has a file for each, in the same order.
    #[staticmethod]
    #[pyo3(signature = (files, *, confounds=None))]
    fn of_files(
        py: Python<'_>,
        files: Given<Vec<PathBuf>>,
        confounds: Option<Given<Vec<PathBuf>>>,
    ) -> Result<Self> {
        let cohort = io::Cohort::of_files(files.0);
        Self::new(
            py,
            match confounds {
                Some(Given(files)) => cohort.with_confounds(files)?,
                None => cohort,
            },
        )
    }

    /// Subjects that this reader reads when their turn comes, so that a study holds only a few at a time.
    fn subjects(&self, reader: &Object<'_>) -> Result<Vec<Subject>> {
        let (py, reader) = (reader.py(), reader_for(reader, &self.0)?);
        let subjects = serially(py, || self.0.subjects(&reader))?;
        let is_cleaned = self.0.is_cleaned();
        Ok(subjects.into_iter().map(|subject| Subject { subject, is_cleaned }).collect())
    }

    /// Each subject's name, and the files of its signals.
    fn members(&self) -> Vec<(&str, Vec<&std::path::Path>)> {
        self.0.members().collect()
    }

    /// The table of participants that was given or found, with the rows that were selected.
    fn participants(&self) -> Option<Participants> {
        self.0.participants().cloned().map(Participants)
    }

    /// Who lacks a file or a row, and files that seem not to belong together.
    fn warnings(&self) -> &[String] {
        self.0.warnings()
    }

    /// Whether the signals are XCP-D's or CONN's, which are detrended and filtered already.
    fn is_cleaned(&self) -> bool {
        self.0.is_cleaned()
    }

    /// The people and runs, with their lengths and censored shares, in words.
    fn summary(&self, py: Python<'_>, reader: Given<RecordingReader>) -> Result<String> {
        serially(py, || self.0.summary(&reader.0))
    }

    fn __len__(&self) -> usize {
        self.0.members().len()
    }

    fn __repr__(&self) -> String {
        format!("<Cohort of {} subjects>", self.__len__())
    }
}
