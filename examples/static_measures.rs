//! A structural graph against five static null models.

use std::path::PathBuf;

use chronnectome::analysis::structure::{self, StaticRow, StaticSource, StaticStudy};
use chronnectome::io::MatrixReader;
use chronnectome::metrics::Pairs;
use chronnectome::{plot, prelude::*};
use chronnectome_examples::*;

/// Measures an anatomical network and its null models at each threshold, as Bayrak, Hövel and
/// Vuksanović did.
#[derive(clap::Parser)]
#[command(name = "static_measures", allow_negative_numbers = true)]
struct Flags {
    /// A matrix of connection probabilities or weights [default: a synthetic connectome]
    file: Option<PathBuf>,
    /// The least value that makes an edge; repeat it for more [default: 0.02 to 0.98 by 0.04]
    #[arg(long, value_name = "P")]
    threshold: Vec<f64>,
    /// The draws of each model at each threshold
    #[arg(long, value_name = "D", default_value_t = 20)]
    draws: usize,
    /// The pairs that the path length averages over
    #[arg(long, default_value = "all")]
    pairs: PairsFlag,
    /// A matrix that is not 0 where partial randomisation may make no edge [default: the graph itself]
    #[arg(long, value_name = "FILE")]
    forbidden: Option<PathBuf>,
    #[command(flatten)]
    common: CommonFlags,
    #[command(flatten)]
    matrix: MatrixFlags,
}

#[derive(clap::ValueEnum, Clone, Copy)]
enum PairsFlag {
    /// All, so that a disconnected graph has none
    All,
    /// Those that have a path
    Reachable,
    /// Those of the largest component
    Largest,
}

fn main() -> std::process::ExitCode {
    run(|flags: Flags| {
        let results = ["measures.csv", "null_models.csv", "measures.svg", "null_models.svg"];
        let mut output = flags.common.output("static_measures", &results)?;
        let matrix =
            flags.file.as_ref().map(|file| flags.matrix.read_connectivity(file)).transpose()?;
        let (probabilities, title) = match &matrix {
            Some(matrix) => (matrix.values.clone(), "Structural network"),
            None => {
                say!("No file given: measuring a synthetic connectome of 90 regions.");
                (synthetic::connectome(flags.common.seed).0, "Synthetic connectome")
            }
        };
        let pairs = match flags.pairs {
            PairsFlag::All => Pairs::All,
            PairsFlag::Reachable => Pairs::Reachable,
            PairsFlag::Largest => Pairs::LargestComponent,
        };
        let mut study = StaticStudy::new()
            .draws(flags.draws)
            .pairs(pairs)
            .seed(flags.common.seed)
            .progress(progress);
        if !flags.threshold.is_empty() {
            study = study.thresholds(flags.threshold);
        }
        if let Some(file) = &flags.forbidden {
            let mut mask = MatrixReader::new().read_undirected(file)?;
            if let Some(matrix) = &matrix {
                mask = mask.matched_to(matrix, file)?;
            }
            study = study
                .forbidden(Graph::from_adjacency(&mask.values.mapv(|value| value.abs() > 0.0))?);
        }
        let rows = study.run(&probabilities)?;

        let data: Vec<&StaticRow> =
            rows.iter().filter(|row| row.source == StaticSource::Data).collect();

        output.result("measures.csv", &structure::static_table(&rows))?;
        output.result("null_models.csv", &structure::null_models_table(&rows))?;
        output.figure("measures.svg", plot::static_measures(&rows).title(title))?;
        output.figure("null_models.svg", plot::static_null_models(&rows).title(title))?;

        let shown = data.iter().step_by(data.len().div_ceil(9)).map(
            |&&StaticRow { threshold, measures, small_world_index, .. }| {
                [
                    Some(threshold),
                    Some(measures.edges as f64),
                    Some(measures.clustering),
                    measures.path_length,
                    small_world_index,
                ]
                .map(short)
            },
        );
        print_table(
            ["threshold", "edges", "clustering", "path_length", "small_world_index"],
            shown,
        );
        output.finish()
    })
}
