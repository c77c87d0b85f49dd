use std::path::{Path, PathBuf};

use chronnectome::io::{
    self, Atlas, Cohort, CohortFinder, MotionFormat, RecordingReader, Setting, Strategy,
};
use chronnectome::signal::MotionSet;

use crate::{Result, say, warn};

/// What to regress out, and what to scrub.
#[derive(clap::Args, Clone, Debug)]
#[command(next_help_heading = "Confounds")]
pub struct ConfoundFlags {
    /// fMRIPrep's confounds, a motion file, or displacements to scrub by; give it once for each input, in the same order, or as a pattern with {participant} [default: fMRIPrep's beside the input, if any are chosen]. Volumes that it flags as non-steady are censored.
    #[arg(long, value_name = "FILE")]
    confounds: Vec<PathBuf>,
    /// A usual choice among fMRIPrep's confounds [default: simple, for a cohort that is found in its folder]
    #[arg(long, value_name = "NAME", value_parser = clap::builder::PossibleValuesParser::new(Strategy::names().chain(["none"])), ignore_case = true, conflicts_with_all = ["motion", "all_confounds"])]
    strategy: Option<String>,
    /// The array of confounds in a .mat or .npz file that has several
    #[arg(long, value_name = "NAME")]
    confounds_variable: Option<String>,
    /// The motion regressors: the parameters, with their changes, and with the squares of both [default: 6 with --confounds]
    #[arg(long)]
    motion: Option<MotionFlag>,
    /// The program that wrote a motion file, which gives its units [default: from its header, JSON file or name]
    #[arg(long)]
    motion_format: Option<FormatFlag>,
    /// Also regress out this column; repeat it for more
    #[arg(long, value_name = "NAME")]
    confound_column: Vec<String>,
    /// Regress out every column as it is, instead of the motion regressors
    #[arg(long, conflicts_with_all = ["motion", "confound_column"])]
    all_confounds: bool,
    /// Scrub the volumes whose framewise displacement exceeds this
    #[arg(long, value_name = "MM")]
    scrub: Option<f64>,
    /// How to scrub
    #[arg(long, default_value = "censor", requires = "scrub")]
    scrub_by: ScrubFlag,
    /// Regress out five components of white matter and of CSF, from a mask, a dseg or a probseg; repeat it for more
    #[arg(long, value_name = "MASK")]
    compcor: Vec<PathBuf>,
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
    /// Whether any is chosen from a file of confounds.
    fn are_chosen(&self) -> bool {
        self.strategy.is_some()
            || self.motion.is_some()
            || self.all_confounds
            || !self.confound_column.is_empty()
            || self.scrub.is_some()
    }

    pub fn are_given(&self) -> bool {
        !self.confounds.is_empty() || !self.compcor.is_empty() || self.are_chosen()
    }

    /// Gives a list of files its confounds.
    pub fn attach(&self, mut cohort: Cohort) -> Result<Cohort> {
        let (given, inputs) = (self.confounds.len(), cohort.members().len());
        if given != 0 && given != inputs {
            return Err(format!(
                "give --confounds once for each of the {inputs} inputs, not {given} times"
            )
            .into());
        } else if given != 0 {
            cohort = cohort.with_confounds(&self.confounds)?;
        }
        cohort.warnings().iter().for_each(warn);
        Ok(cohort)
    }

    /// Has a search find the confounds too.
    pub fn search(&self, finder: CohortFinder) -> Result<CohortFinder> {
        match &self.confounds[..] {
            [] => Ok(finder),
            [pattern] => Ok(finder.confounds(pattern.to_string_lossy())),
            _ => Err("for a cohort that is found, give --confounds once, as a pattern with {participant}".into()),
        }
    }

    pub fn configure(
        &self,
        mut reader: RecordingReader,
        cohort: &Cohort,
    ) -> Result<RecordingReader> {
        let is_found = cohort.members().any(|(name, files)| Path::new(name) != files[0]);
        let takes_default = self.strategy.is_none() && self.motion.is_none() && !self.all_confounds;
        if let Some(strategy) = self.strategy.as_deref().and_then(Strategy::named) {
            reader = reader.strategy(strategy);
        } else if takes_default && self.confounds.is_empty() && is_found && cohort.is_preprocessed()
        {
            say!("Confounds are chosen by --strategy simple, the default.");
            reader = reader.strategy(Strategy::Simple);
        } else if takes_default && (!self.confounds.is_empty() || self.are_chosen()) {
            reader = reader.usual_motion();
        } else if takes_default && self.compcor.is_empty() && cohort.is_preprocessed() {
            warn(
                "none of fMRIPrep's confounds are regressed out: give a --strategy, such as simple, or none to keep them in",
            );
        }
        reader = match self.motion {
            None | Some(MotionFlag::None) => reader,
            Some(MotionFlag::Six) => reader.motion(MotionSet::Six),
            Some(MotionFlag::Twelve) => reader.motion(MotionSet::Twelve),
            Some(MotionFlag::TwentyFour) => reader.motion(MotionSet::TwentyFour),
        };
        reader = match self.motion_format {
            None => reader,
            Some(FormatFlag::Hcp) => reader.motion_format(MotionFormat::Hcp),
            Some(FormatFlag::Fsl) => reader.motion_format(MotionFormat::Fsl),
            Some(FormatFlag::Spm) => reader.motion_format(MotionFormat::Spm),
            Some(FormatFlag::Afni) => reader.motion_format(MotionFormat::Afni),
        };
        reader = match (self.scrub, self.scrub_by) {
            (None, _) => reader,
            (Some(limit), _) if limit.is_nan() || limit <= 0.0 => {
                return Err("--scrub must be a positive number of mm".into());
            }
            (Some(limit), ScrubFlag::Censor) => reader.scrub(limit),
            (Some(limit), ScrubFlag::Spikes) => reader.scrub_by_spikes(limit),
        };
        if let Some(name) = &self.confounds_variable {
            reader = reader.confounds_variable(name);
        }
        if self.all_confounds {
            reader = reader.all_columns();
        }
        for name in &self.confound_column {
            reader = reader.column(name);
        }
        for file in &self.compcor {
            for mask in read_tissues(file)? {
                reader = reader.comp_cor(mask);
            }
        }
        Ok(reader)
    }
}

/// An image of many unknown labels may be a mask made of parts, so it is used, with a warning.
fn read_tissues(mask: &Path) -> Result<Vec<Atlas>> {
    match Atlas::read_tissues(mask) {
        Err(io::Error::NeedsSetting { setting: Setting::Tissues, .. }) => {
            warn(format!(
                "{}: all its labels are taken as one mask for CompCor: if any is grey matter, its signal is regressed out",
                mask.display()
            ));
            Ok(vec![Atlas::read_labels(mask)?])
        }
        tissues => Ok(tissues?),
    }
}
