use chronnectome::io::{Axes, Columns, TemporalReader};

/// How to read a temporal network.
#[derive(clap::Args)]
#[command(next_help_heading = "Reading networks")]
pub struct NetworkFlags {
    /// The order of a list's columns [default: from its header, or the only one that fits]
    #[arg(long)]
    columns: Option<ColumnsFlag>,
    /// Which axis of an array is time [default: from its shape and symmetry]
    #[arg(long)]
    axes: Option<AxesFlag>,
}

#[derive(clap::ValueEnum, Clone, Copy)]
enum ColumnsFlag {
    Ijt,
    Tij,
    Ijtw,
    Ijwt,
}

#[derive(clap::ValueEnum, Clone, Copy)]
enum AxesFlag {
    StepFirst,
    StepLast,
}

impl NetworkFlags {
    /// Whether they say that the files hold networks.
    pub fn are_given(&self) -> bool {
        self.columns.is_some() || self.axes.is_some()
    }

    pub fn reader(&self) -> TemporalReader {
        let mut reader = TemporalReader::new();
        if let Some(columns) = self.columns {
            reader = reader.columns(match columns {
                ColumnsFlag::Ijt => Columns::TimeLast,
                ColumnsFlag::Tij => Columns::TimeFirst,
                ColumnsFlag::Ijtw => Columns::TimeThenWeight,
                ColumnsFlag::Ijwt => Columns::WeightThenTime,
            });
        }
        if let Some(axes) = self.axes {
            reader = reader.axes(match axes {
                AxesFlag::StepFirst => Axes::StepFirst,
                AxesFlag::StepLast => Axes::StepLast,
            });
        }
        reader
    }
}
