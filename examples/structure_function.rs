//! Simulated activity on a brain graph and on a random one.

use std::path::PathBuf;

use chronnectome::analysis::structure::{self, MissingLengths, StructureFunctionStudy};
use chronnectome::io::{self, MatrixReader};
use chronnectome::{plot, stats};
use chronnectome_examples::*;

/// Simulates FitzHugh–Nagumo activity and its BOLD signal on an anatomical network and on a random
/// one, and compares their correlations, as Bayrak, Hövel and Vuksanović did.
#[derive(clap::Parser)]
#[command(name = "structure_function", allow_negative_numbers = true)]
struct Flags {
    /// A matrix of connection probabilities [default: a synthetic connectome]
    #[arg(long, value_name = "FILE", requires = "lengths")]
    connectivity: Option<PathBuf>,
    /// A matrix of fibre lengths in mm; entry (i, j) delays what i receives from j
    #[arg(long, value_name = "FILE", requires = "connectivity")]
    lengths: Option<PathBuf>,
    /// The array of lengths in a .mat or .npz file that has several
    #[arg(long, value_name = "NAME")]
    lengths_variable: Option<String>,
    /// The length to give a pair that has 0 or none, which the random graph may join
    #[arg(long, value_name = "RULE")]
    missing_lengths: Option<MissingFlag>,
    /// The least probability that makes an edge; repeat it for more
    #[arg(long, value_name = "P", default_values_t = [0.34, 0.54, 0.82])]
    threshold: Vec<f64>,
    /// The strength of each connection; repeat it for more
    #[arg(long, value_name = "C", default_values_t = [0.01, 0.03, 0.05])]
    coupling: Vec<f64>,
    /// The random graphs at each threshold
    #[arg(long, value_name = "N", default_value_t = 1)]
    graphs: usize,
    /// The simulated time of each run
    #[arg(long, value_name = "M", default_value_t = 7.5)]
    minutes: f64,
    #[command(flatten)]
    common: CommonFlags,
    #[command(flatten)]
    matrix: MatrixFlags,
}

#[derive(clap::ValueEnum, Clone, Copy)]
enum MissingFlag {
    /// The mean of the known lengths
    Mean,
    /// The shortest way along known fibres
    ShortestPath,
    /// 0, so that such an edge has no delay
    Zero,
}

fn main() -> std::process::ExitCode {
    run(|flags: Flags| {
        let results = ["comparison.csv", "distances.svg", "histograms.svg"];
        let mut output =
            flags.common.output_replacing("structure_function", &results, &["correlations/p"])?;
        let ((probabilities, lengths), title) = match flags.connectivity.zip(flags.lengths) {
            Some((connectivity, lengths)) => {
                let mut reader = MatrixReader::new();
                if let Some(name) = &flags.lengths_variable {
                    reader = reader.variable(name);
                }
                let matrix = flags.matrix.read_connectivity(&connectivity)?;
                let lengths = reader.read_both_ways(&lengths)?.matched_to(&matrix, &lengths)?;
                ((matrix.values, lengths.values), "Simulated activity")
            }
            None => {
                say!("No files given: simulating a synthetic connectome of 90 regions.");
                (
                    synthetic::connectome(flags.common.seed),
                    "Simulated activity of a synthetic connectome",
                )
            }
        };
        let mut study = StructureFunctionStudy::new()
            .thresholds(flags.threshold)
            .couplings(flags.coupling)
            .graphs(flags.graphs)
            .duration(60.0 * flags.minutes);
        if let Some(rule) = flags.missing_lengths {
            study = study.missing_lengths(match rule {
                MissingFlag::Mean => MissingLengths::Mean,
                MissingFlag::ShortestPath => MissingLengths::ShortestPath,
                MissingFlag::Zero => MissingLengths::Zero,
            });
        }
        let grid =
            study.seed(flags.common.seed).progress(progress).run(&probabilities, &lengths)?;

        let columns = ["threshold", "coupling", "signal", "distance_to_random", "distance_to_self"];
        let mut shown = Vec::new();
        let folder = output.file("correlations/");
        for point in &grid {
            let (threshold, coupling) = (point.threshold, point.coupling);
            for (signal, found) in [("neural", &point.neural), ("bold", &point.bold)] {
                let distances = &found.distances_to_random;
                let [least, most] = [0.0, 1.0].map(|level| stats::quantile(distances, level));
                let mean = stats::mean(distances);
                shown.push([
                    threshold.to_string(),
                    coupling.to_string(),
                    signal.into(),
                    if flags.graphs == 1 {
                        short(mean)
                    } else {
                        format!("{} ({}-{})", short(mean), short(least), short(most))
                    },
                    short(found.distance_to_self),
                ]);
                for (graph, matrix) in [("brain", &found.brain), ("random", &found.random)] {
                    io::write_npy(
                        folder.join(format!("p{threshold:?}_c{coupling:?}_{signal}_{graph}.npy")),
                        matrix,
                    )?;
                }
            }
        }
        output.result("comparison.csv", &structure::comparison_table(&grid))?;
        output.figure("distances.svg", plot::structure_function_maps(&grid).title(title))?;
        output.figure("histograms.svg", plot::correlation_histograms(&grid).title(title))?;
        print_table(columns, shown);
        if flags.graphs == 1 {
            say!(
                "One random graph shows little: the distance can vary fourfold from one to the next. Give --graphs 8 for a mean and a range."
            );
        }
        output.finish()
    })
}
