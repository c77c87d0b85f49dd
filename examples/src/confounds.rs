use std::path::PathBuf;

use chronnectome::io::{Cohort, CohortFinder, MotionFormat, RecordingReader, Strategy};
use chronnectome::signal::{MotionSet, Severity};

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
        if let Some(strategy) = self.strategy.as_deref().and_then(Strategy::named) {
            reader = reader.strategy(strategy);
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
            let (with_tissues, note) = reader.comp_cor_of(file)?;
            reader = with_tissues;
            if let Some(note) = note {
                warn(note.message);
            }
        }
        if self.strategy.is_some() || self.motion.is_some() || self.all_confounds {
            return Ok(reader);
        }
        let (reader, note) = cohort.with_usual_confounds(reader);
        match note {
            Some(note) if note.severity == Severity::Notice => {
                say!("Confounds are chosen by --strategy simple, the default.")
            }
            Some(note) => warn(note.message.replace("a strategy", "a --strategy")),
            None => {}
        }
        Ok(reader)
    }
}
