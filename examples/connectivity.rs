//! From signals to time-varying weights and a binary network.

use std::collections::BTreeSet;
use std::path::PathBuf;

use chronnectome::graph::MeanWeights;
use chronnectome::{io, plot, prelude::*};
use chronnectome_examples::*;

/// Computes time-varying connectivity, and thresholds it. Signals are taken as they are, unless
/// --band or --confounds is given.
#[derive(clap::Parser)]
#[command(name = "connectivity", allow_negative_numbers = true)]
struct Flags {
    /// Regional signals, or an image [default: synthetic signals]
    file: Option<PathBuf>,
    /// Do not write weights.npy, which takes 8 bytes x regions² a step
    #[arg(long)]
    no_weights: bool,
    #[command(flatten)]
    common: CommonFlags,
    #[command(flatten)]
    steps: PipelineFlags,
    #[command(flatten)]
    input: InputFlags,
    #[command(flatten)]
    cleaning: CleaningFlags,
}

const WEIGHTS: [&str; 2] = ["weights.npy", "weights.json"];

fn main() -> std::process::ExitCode {
    run(|flags: Flags| {
        let mut results = vec!["graph.npy", "graph.json", "connectivity.svg"];
        if !flags.no_weights {
            results.extend(WEIGHTS);
        }
        let mut output = flags.common.output_replacing("connectivity", &results, &WEIGHTS)?;
        let method = flags.steps.connectivity("distance")?;
        let pipeline =
            flags.steps.pipeline(method)?.cleaning(flags.cleaning.chosen().unwrap_or_default());

        let (name, recording) = match &flags.file {
            Some(file) => (file.display().to_string(), flags.input.read(file, &pipeline)?),
            None => (
                "Synthetic signals".into(),
                synthetic::short_runs(90, flags.common.seed)?.series(0)?.into(),
            ),
        };
        let series = recording.series();
        say!(
            "{name}: {}",
            describe(series.volume_count(), series.region_count(), series.repetition_time())
        );
        let (regions, steps) = (series.region_count(), method.steps(series)?.len());
        check_size("the network", 1.0, regions, steps, "take fewer regions, or windows")?;
        if !flags.no_weights {
            check_size(
                "the weights",
                8.0,
                regions,
                steps,
                "give --no-weights, or take fewer regions, or windows",
            )?;
        }

        let diagonal = if matches!(method, Connectivity::Jackknife | Connectivity::Derivatives(_)) {
            0.0
        } else {
            1.0
        };
        let mut writer = if flags.no_weights {
            None
        } else {
            Some(io::WeightsWriter::create(output.file("weights.npy"), regions, steps, diagonal)?)
        };
        let (mut mean, mut ever_flat) = (MeanWeights::new(regions)?, BTreeSet::new());
        let network = pipeline.network_with(&recording, |weights| -> Result {
            if let Some(writer) = &mut writer {
                writer.push(weights)?;
            }
            ever_flat.extend(weights.lost_nodes());
            Ok(mean.add(weights)?)
        })?;
        report(&name, series, &network, ever_flat)?;
        if let Some(note) = chronnectome::signal::Note::of_density(&network) {
            warn(format!("{name}: {note}"));
        }

        if let Some(writer) = writer {
            writer.finish(network.run_starts())?;
        }
        io::write_network(output.file("graph.npy"), &network)?;
        output.figure(
            "connectivity.svg",
            plot::connectivity_overview(&mean.to_matrix(diagonal)?, &network)?,
        )?;
        let counts = [
            network.node_count(),
            network.step_count(),
            network.observed_step_count(),
            network.contact_count(),
        ];
        let [nodes, steps, observed, contacts] = counts.map(|count| count.to_string());
        print_table(
            ["nodes", "steps", "contacts", "average_degree", "observed_steps"],
            [[nodes, steps, contacts, short(network.average_degree()), observed]],
        );
        output.finish()
    })
}

/// Refuses before the work what its writer would refuse after it.
fn check_size(what: &str, cell_bytes: f64, regions: usize, steps: usize, advice: &str) -> Result {
    let gib = cell_bytes * (regions as f64).powi(2) * steps as f64 / f64::from(1 << 30);
    if gib > 8.0 {
        return Err(format!("{what} of {regions} regions x {steps} steps would take {gib:.1} GiB, which is more than the limit of 8 GiB: {advice}").into());
    }
    Ok(())
}

fn report(
    name: &str,
    series: &TimeSeries,
    network: &TemporalGraph,
    ever_flat: BTreeSet<usize>,
) -> Result {
    if network.observed_step_count() == 0 {
        return Err(format!("{name}: none of its {} steps is observed: too many volumes are censored, or under two regions have signal", network.step_count()).into());
    }
    report_gaps(name, series.censored_volumes().len(), network.unobserved_steps().len());
    let partly: Vec<usize> =
        ever_flat.into_iter().filter(|region| !network.lost_nodes().contains(region)).collect();
    warn_of_regions(
        &format!("{name}: left out, without signal"),
        network.lost_nodes(),
        series.names(),
    );
    warn_of_regions(
        &format!("{name}: flat in some steps, and without edges there"),
        &partly,
        series.names(),
    );
    Ok(())
}
