use std::path::{Path, PathBuf};

use chronnectome::io::{Header, Layout, TimeSeriesReader};
use chronnectome::prelude::*;

use crate::{Result, explain};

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

    /// Subjects that are read when their turn comes, and must have a repetition time.
    pub fn subjects(&self, files: &[PathBuf]) -> Vec<Subject> {
        let subject = |file: &PathBuf| {
            let (reader, path) = (self.reader(), file.clone());
            Subject::lazy(file.display().to_string(), move || {
                timed(&path, reader.read(&path).map_err(explain)?)
            })
        };
        files.iter().map(subject).collect()
    }
}

fn timed(file: &Path, series: TimeSeries) -> Result<TimeSeries> {
    if series.repetition_time().is_none() {
        let advice = "give --tr SECONDS, or put RepetitionTime in a JSON file of the same name";
        return Err(
            format!("{}: the repetition time (TR) is missing: {advice}", file.display()).into()
        );
    }
    Ok(series)
}
