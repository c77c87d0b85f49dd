//! How far each subject's head moved.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use chronnectome_io::{self as io, Confounds};
use chronnectome_signal::Note;
use rayon::prelude::*;

use super::Found;
use crate::error::Result;

#[derive(Debug, Clone, Default)]
pub(super) enum HeadMotion {
    #[default]
    Unknown,
    Mean(f64),
    /// The millimetres in each row of each run's file.
    Runs(Arc<Vec<Vec<f64>>>),
    /// Why the files that the plan names cannot be read.
    Broken(String),
}

impl HeadMotion {
    /// Each volume's displacement, which is NaN at the first of a run.
    pub(super) fn by_volume(
        &self,
        volumes: usize,
        run_starts: &[usize],
    ) -> Result<Vec<f64>, String> {
        let runs = match self {
            Self::Runs(runs) => runs,
            Self::Broken(cause) => return Err(cause.clone()),
            Self::Unknown | Self::Mean(_) => return Err("it has no file of displacements".into()),
        };
        let borders: Vec<usize> = [&[0], run_starts, &[volumes]].concat();
        let mut all = Vec::new();
        for (run, rows) in runs.iter().enumerate() {
            let lacks_first = runs.len() + 1 == borders.len()
                && rows.len() + 1 == borders[run + 1] - borders[run];
            all.push(f64::NAN);
            all.extend(rows.iter().skip(usize::from(!lacks_first)));
        }
        if all.len() != volumes {
            let rows: usize = runs.iter().map(Vec::len).sum();
            return Err(format!("it has {volumes} volumes, but {rows} displacements"));
        }
        Ok(all)
    }

    /// The mean over the first `kept` volumes.
    pub(super) fn mean(&self, kept: usize, volumes: usize, run_starts: &[usize]) -> Option<f64> {
        match self {
            Self::Mean(millimetres) => Some(*millimetres),
            _ => chronnectome_stats::mean(&self.by_volume(volumes, run_starts).ok()?[..kept]),
        }
    }
}

impl Found<'_> {
    pub(super) fn read_motion(&mut self) -> Result<()> {
        let files = match &self.settings.data.motion {
            Some(pattern) if self.has_motion_files() => {
                let files = self.files_of("data.motion", pattern)?;
                let lacking: Vec<&str> = self
                    .names()
                    .into_iter()
                    .zip(&files)
                    .filter(|(_, files)| files.as_ref().is_ok_and(Vec::is_empty))
                    .map(|(name, _)| name)
                    .collect();
                if !lacking.is_empty() {
                    let message = format!(
                        "no file of displacements was found for {}",
                        chronnectome_internal::names::some_of(&lacking)
                    );
                    self.notes.push(Note::warning("unknown_motion", message));
                }
                files
            }
            Some(column) => {
                self.motion = self.motion_in(column)?;
                return Ok(());
            }
            None => {
                let by_subject =
                    self.cohort().map(|cohort| cohort.motion_files()).unwrap_or_default();
                by_subject
                    .into_iter()
                    .map(|runs| Ok(runs.into_iter().collect::<Option<_>>().unwrap_or_default()))
                    .collect()
            }
        };
        let format = self.settings.cleaning.motion_format.map(Into::into);
        let read = |files: &Vec<PathBuf>| match files
            .iter()
            .map(|file| displacements(file, format))
            .collect()
        {
            _ if files.is_empty() => HeadMotion::Unknown,
            Ok(runs) => HeadMotion::Runs(Arc::new(runs)),
            Err(cause) if self.has_motion_files() => HeadMotion::Broken(cause.to_string()),
            // Confounds need not say anything of motion.
            Err(_) => HeadMotion::Unknown,
        };
        self.motion = files
            .par_iter()
            .map(|files| {
                files.as_ref().map_or_else(|cause| HeadMotion::Broken(cause.clone()), read)
            })
            .collect();
        self.motion.resize(self.names().len(), HeadMotion::Unknown);
        self.other_files = files.into_iter().flatten().flatten().collect();
        if self.settings.cleaning.scrub.is_some()
            && self.plan.subjects.is_some()
            && !self.has_motion_files()
        {
            let message = "`scrub` needs each volume's displacement: give `motion` in [data] a pattern of files, or censor the signals yourself";
            return Err(self.plan.mistake("cleaning.scrub", message).into());
        }
        Ok(())
    }

    fn motion_in(&self, column: &str) -> Result<Vec<HeadMotion>> {
        let table = self.participants.as_ref();
        let of_subject = |name: &str| {
            let cell =
                table.and_then(|table| Some(table.column(column)?[table.row_of(name)?].as_str()));
            match cell.map(|cell| (cell, cell.parse::<f64>())) {
                Some((_, Ok(millimetres))) if millimetres >= 0.0 => {
                    Ok(HeadMotion::Mean(millimetres))
                }
                Some((cell, _)) if !chronnectome_analysis::Participants::is_missing(cell) => {
                    let message = format!(
                        "the {column} of {name} is {cell:?}, which is no displacement: if it means no value, add it to `missing`"
                    );
                    Err(self.plan.mistake("data.motion", message).into())
                }
                _ => Ok(HeadMotion::Unknown),
            }
        };
        self.names().into_iter().map(of_subject).collect()
    }
}

fn displacements(file: &Path, format: Option<io::MotionFormat>) -> Result<Vec<f64>, io::Error> {
    let table = Confounds::read(file)?;
    match format.map(|format| table.motion_as(format)) {
        Some(Ok(motion)) => Ok(motion.framewise_displacement().to_vec()),
        _ => table.framewise_displacement(),
    }
}
