use std::path::{Path, PathBuf};

use chronnectome::io::{Header, Layout, TimeSeriesReader};
use chronnectome::prelude::*;

use chronnectome::signal::Recording;

use crate::{Error, Result, explain};

/// How to read signals.
#[derive(clap::Args, Clone, Debug)]
#[command(next_help_heading = "Reading signals")]
pub struct InputFlags {
    /// The seconds between volumes [default: from a JSON file of the same name, or the image]
    #[arg(long, value_name = "SECONDS", allow_negative_numbers = true)]
    tr: Option<f64>,
    /// Whether rows are volumes or regions [default: volumes, unless the shape casts doubt]
    #[arg(long)]
    layout: Option<LayoutFlag>,
    /// Whether a table's first row is a header [default: detected]
    #[arg(long)]
    header: Option<YesOrNo>,
    /// The array to read from a .mat or .npz file that has several
    #[arg(long, value_name = "NAME")]
    variable: Option<String>,
    /// Leave out the volumes at which a region has a gap
    #[arg(long)]
    censor_gaps: bool,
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
        let band =
            self.band.as_ref().map(|band| Cleaning::new().detrend().band_pass(band[0], band[1]));
        band.or(self.no_clean.then(Cleaning::new))
    }
}

impl InputFlags {
    pub fn reader(&self) -> TimeSeriesReader {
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
        reader = self.tr.into_iter().fold(reader, TimeSeriesReader::repetition_time);
        reader = self.variable.iter().fold(reader, TimeSeriesReader::variable);
        if self.censor_gaps { reader.censor_gaps() } else { reader }
    }

    pub fn read(&self, file: &Path) -> Result<Recording> {
        Ok(self.reader().read(file).map_err(explain)?.into())
    }

    /// One subject's runs, each cleaned by itself, end to end.
    pub fn read_runs(&self, files: &[PathBuf], cleaning: &Cleaning) -> Result<TimeSeries> {
        let clean = |file: &PathBuf| {
            let cleaned = self.read(file)?.clean(cleaning);
            cleaned.map_err(|cause| Error::from(format!("{}: {}", file.display(), explain(cause))))
        };
        match files {
            [only] => clean(only),
            _ => {
                Ok(TimeSeries::concatenate(&files.iter().map(clean).collect::<Result<Vec<_>>>()?)?)
            }
        }
    }

    /// Subjects that are read when their turn comes.
    pub fn subjects(&self, files: &[PathBuf]) -> Vec<Subject> {
        let subject = |file: &PathBuf| {
            let (flags, path) = (self.clone(), file.clone());
            Subject::lazy(file.display().to_string(), move || flags.read(&path))
        };
        files.iter().map(subject).collect()
    }
}
