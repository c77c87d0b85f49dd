use std::path::{Path, PathBuf};

use chronnectome::io::{Confounds, MotionFormat};
use chronnectome::signal::{MotionSet, Recording};

use crate::{Result, explain};

/// What to regress out, and what to scrub.
#[derive(clap::Args, Clone, Debug)]
#[command(next_help_heading = "Confounds")]
pub struct ConfoundFlags {
    /// fMRIPrep's confounds or a motion file; give it once for each input, in the same order
    #[arg(long, value_name = "FILE")]
    confounds: Vec<PathBuf>,
    /// The array of confounds in a .mat or .npz file that has several
    #[arg(long, value_name = "NAME", requires = "confounds")]
    confounds_variable: Option<String>,
    /// The motion regressors: the parameters, with their changes, and with the squares of both
    #[arg(long, default_value = "6", requires = "confounds")]
    motion: MotionFlag,
    /// The program that wrote a motion file [default: from its header or name]
    #[arg(long, requires = "confounds")]
    motion_format: Option<FormatFlag>,
    /// Also regress out this column; repeat it for more
    #[arg(long, value_name = "NAME", requires = "confounds")]
    confound_column: Vec<String>,
    /// Regress out every column as it is, instead of the motion regressors
    #[arg(long, requires = "confounds", conflicts_with_all = ["motion", "confound_column"])]
    all_confounds: bool,
    /// Scrub the volumes whose framewise displacement exceeds this
    #[arg(long, value_name = "MM", requires = "confounds")]
    scrub: Option<f64>,
    /// How to scrub
    #[arg(long, default_value = "censor", requires = "scrub")]
    scrub_by: ScrubFlag,
    /// Regress out five components of an image's voxels in this tissue mask; repeat it for more
    #[arg(long, value_name = "MASK")]
    pub(crate) compcor: Vec<PathBuf>,
}

#[derive(clap::ValueEnum, Clone, Copy, Debug)]
enum MotionFlag {
    #[value(name = "0")]
    None,
    #[value(name = "6")]
    Six,
    #[value(name = "12")]
    Twelve,
    #[value(name = "24")]
    TwentyFour,
}

#[derive(clap::ValueEnum, Clone, Copy, Debug)]
enum FormatFlag {
    Hcp,
    Fsl,
    Spm,
    Afni,
}

#[derive(clap::ValueEnum, Clone, Copy, Debug)]
enum ScrubFlag {
    /// Leave them out of the correlations
    Censor,
    /// Regress each one out
    Spikes,
}

impl ConfoundFlags {
    pub fn check_count(&self, inputs: usize) -> Result {
        match self.confounds.len() {
            given if given != 0 && given != inputs => Err(format!(
                "give --confounds once for each of the {inputs} inputs, not {given} times"
            )
            .into()),
            _ if self.scrub.is_some_and(|limit| limit.is_nan() || limit <= 0.0) => {
                Err("--scrub must be a positive number of mm".into())
            }
            _ => Ok(()),
        }
    }

    /// These flags without the other inputs' files.
    pub fn only_for(&self, input: usize) -> Self {
        Self { confounds: self.confounds.get(input).cloned().into_iter().collect(), ..self.clone() }
    }

    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.confounds.iter().chain(&self.compcor)
    }

    pub fn apply(&self, recording: Recording, signals: &Path, input: usize) -> Result<Recording> {
        let Some(file) = self.confounds.get(input) else { return Ok(recording) };
        let table = self
            .confounds_variable
            .as_ref()
            .map_or_else(|| Confounds::read(file), |name| Confounds::read_variable(file, name))?;
        let (rows, volumes) = (table.volume_count(), recording.series().volume_count());
        if rows != volumes {
            return Err(format!(
                "{}: it has {volumes} volumes, but {} has {rows} rows",
                signals.display(),
                file.display()
            )
            .into());
        }
        let format = self.motion_format.map(|flag| {
            [MotionFormat::Hcp, MotionFormat::Fsl, MotionFormat::Spm, MotionFormat::Afni]
                [flag as usize]
        });
        let motion = || {
            format.map_or_else(|| table.motion(), |format| table.motion_as(format)).map_err(explain)
        };
        let recording = match [
            None,
            Some(MotionSet::Six),
            Some(MotionSet::Twelve),
            Some(MotionSet::TwentyFour),
        ][self.motion as usize]
        {
            _ if self.all_confounds => recording.with_confounds(&table.all_columns()?)?,
            Some(set) => recording.with_confounds(&motion()?.regressors(set))?,
            None => recording,
        };
        let recording = recording.with_confounds(&table.columns(&self.confound_column)?)?;
        Ok(match (self.scrub, self.scrub_by) {
            (Some(limit), ScrubFlag::Censor) => recording.censor(motion()?.volumes_above(limit))?,
            (Some(limit), ScrubFlag::Spikes) => {
                recording.with_spikes(motion()?.volumes_above(limit))?
            }
            (None, _) => recording,
        })
    }
}
