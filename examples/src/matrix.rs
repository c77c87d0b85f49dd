use std::path::Path;

use chronnectome::io::{Matrix, MatrixReader, Symmetrise};

use crate::{Result, say, warn, warn_of_regions};

/// How to read matrices.
#[derive(clap::Args)]
#[command(next_help_heading = "Reading matrices")]
pub struct MatrixFlags {
    /// How to make one value of a pair's two, if the connectivity is not symmetric
    #[arg(long)]
    symmetrise: Option<SymmetriseFlag>,
    /// The array of connectivity in a .mat or .npz file that has several
    #[arg(long, value_name = "NAME")]
    variable: Option<String>,
}

#[derive(clap::ValueEnum, Clone, Copy)]
enum SymmetriseFlag {
    Mean,
    Max,
    Min,
}

impl MatrixFlags {
    pub fn read_connectivity(&self, file: &Path) -> Result<Matrix> {
        let mut reader = MatrixReader::new();
        if let Some(rule) = self.symmetrise {
            reader = reader.symmetrise(match rule {
                SymmetriseFlag::Mean => Symmetrise::Mean,
                SymmetriseFlag::Max => Symmetrise::Max,
                SymmetriseFlag::Min => Symmetrise::Min,
            });
        }
        if let Some(name) = &self.variable {
            reader = reader.variable(name);
        }
        let matrix = reader.read_undirected(file)?;
        let (name, values) = (file.display(), &matrix.values);
        say!("{name}: {} regions", values.nrows());
        let (lost, missing) = matrix.gaps();
        warn_of_regions(
            &format!("{name}: left out, without values"),
            &lost,
            matrix.names.as_deref(),
        );
        if missing > 0 {
            warn(format!("{name}: {missing} pairs have no value, and get no edge"));
        }
        Ok(matrix)
    }
}
