//! A directed network from lagged correlations.

use std::path::PathBuf;

use chronnectome::analysis::lagged::{self, LaggedNetwork, LaggedStudy};
use chronnectome::io::{self, EdgeListReader};
use chronnectome::signal::Ica;
use chronnectome::{plot, prelude::*};
use chronnectome_examples::*;

/// Finds which signals lead which, and tests the resulting network, as Dablander (2017) did. Each
/// run is despiked, freed of trends up to cubic, and scaled.
#[derive(clap::Parser)]
#[command(name = "lagged_network", allow_negative_numbers = true)]
struct Flags {
    /// One subject's runs, as signals or images [default: synthetic signals with planted couplings]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Use this many independent components of the signals as the nodes
    #[arg(long, value_name = "K")]
    components: Option<usize>,
    /// The volumes by which a signal leads
    #[arg(long, default_value_t = 3)]
    lag: usize,
    /// The volumes in a block of the bootstrap
    #[arg(long, default_value_t = 100)]
    block: usize,
    /// The rounds of the bootstrap
    #[arg(long, default_value_t = 300)]
    rounds: usize,
    /// The level of the false discovery rate, by Benjamini and Yekutieli
    #[arg(long, value_name = "LEVEL", default_value_t = 0.05)]
    fdr: f64,
    /// The random graphs that the descriptors are tested against
    #[arg(long, default_value_t = 100_000)]
    draws: usize,
    /// Start from this list of source, target and weight instead of signals
    #[arg(long, value_name = "FILE", conflicts_with_all = ["files", "components", "pattern", "bids"])]
    edges: Option<PathBuf>,
    /// The number of nodes for --edges, isolated ones included
    #[arg(long, value_name = "N", requires = "edges")]
    nodes: Option<usize>,
    /// The indices of --edges count from 1, as in MATLAB and R
    #[arg(long, requires = "edges")]
    count_from_one: bool,
    #[command(flatten)]
    common: CommonFlags,
    #[command(flatten)]
    cohort: CohortFlags,
    #[command(flatten)]
    input: InputFlags,
    #[command(flatten)]
    cleaning: CleaningFlags,
}

const COMPONENTS: [&str; 2] = ["sources.npy", "maps.npy"];

fn main() -> std::process::ExitCode {
    run(|flags: Flags| {
        let mut results = vec![
            "edges.csv",
            "descriptors.csv",
            "network.svg",
            "network.dot",
            "null_histograms.svg",
        ];
        if flags.components.is_some() {
            results.extend(COMPONENTS);
        }
        let mut output = flags.common.output_replacing("lagged_network", &results, &COMPONENTS)?;
        // The draws come last, so a number that cannot work is refused now. Each holds seven values twice.
        if !(1..=100_000_000).contains(&flags.draws) {
            return Err(format!(
                "the number of draws is {}, but must be from 1 to 100,000,000",
                flags.draws
            )
            .into());
        }
        need_memory("the null distribution", 200.0 * flags.draws as f64)?;
        let study = LaggedStudy::new()
            .lag(flags.lag)
            .block(flags.block)
            .rounds(flags.rounds)
            .draws(flags.draws);
        let study = study
            .fdr(Fdr::benjamini_yekutieli().level(flags.fdr)?)
            .seed(flags.common.seed)
            .progress(progress);
        let (graph, lost, names, tests) = if let Some(file) = &flags.edges {
            let mut reader = EdgeListReader::new();
            if let Some(nodes) = flags.nodes {
                reader = reader.nodes(nodes);
            }
            if flags.count_from_one {
                reader = reader.count_from_one();
            }
            let list = reader.read(file)?;
            warn_of_list(&list.similar_names, &list.ignored_columns);
            if list.may_count_from_one {
                warn(
                    "no edge has node 0, so it was added as an isolated one: if the indices count from 1, give --count-from-one",
                );
            }

            (list.graph, Vec::new(), list.names, None)
        } else {
            let (network, names) = find_network(&flags, &study, &mut output)?;
            (network.graph.clone(), network.lost_regions.clone(), names, Some(network))
        };
        let present = (0..graph.node_count()).filter(|node| !lost.contains(node));
        let measured = graph.select_nodes(present.clone())?;
        let measured_names: Vec<&String> = present.map(|node| &names[node]).collect();
        say!(
            "The network has {} and {}.",
            counted(measured.node_count(), "node"),
            counted(graph.edge_count(), "edge")
        );
        let described = study.describe(&measured)?;
        output.result("edges.csv", &lagged::edges_table(&graph, &names, tests.as_ref()))?;
        output.result("descriptors.csv", &lagged::descriptors_table(&described))?;
        let descriptors: Vec<_> = described
            .into_iter()
            .map(|(descriptor, test)| (descriptor.to_string(), test))
            .collect();

        let title =
            if flags.files.is_empty() && !flags.cohort.are_searching() && flags.edges.is_none() {
                "Lagged network of synthetic signals"
            } else {
                "Lagged network"
            };
        output.figure(
            "network.svg",
            plot::directed_network(&measured, &measured_names)?.title(title),
        )?;
        io::write_text(
            output.file("network.dot"),
            plot::directed_network_dot(&measured, &measured_names)?,
        )?;
        let defined =
            descriptors.iter().filter_map(|(name, test)| Some((name.as_str(), test.as_ref()?)));
        output.figure("null_histograms.svg", plot::null_distributions(defined).title(title))?;
        let shown = descriptors.iter().map(|(name, test)| {
            let values = test
                .as_ref()
                .map_or([f64::NAN; 3], |test| [test.observed, test.null_mean, test.p_value]);
            [name.clone(), short(values[0]), short(values[1]), short(values[2])]
        });
        print_table(["descriptor", "observed", "null_mean", "p"], shown);
        output.finish()
    })
}

fn find_network(
    flags: &Flags,
    study: &LaggedStudy,
    output: &mut Output,
) -> Result<(LaggedNetwork, Vec<String>)> {
    let (mut series, planted) = match flags.cohort.find(&flags.files, &flags.input)? {
        None => {
            say!("No file given: analysing synthetic signals with planted couplings.");
            synthetic::coupled_signals(flags.lag, flags.common.seed)?
        }
        Some(cohort) if flags.cohort.are_searching() && cohort.members().len() > 1 => {
            let count = cohort.members().len();
            return Err(format!("{count} subjects were found, but the runs must be one's: narrow them with --select, as in sub=01").into());
        }
        Some(cohort) => {
            let cleaning = flags.cleaning.chosen().unwrap_or_else(LaggedStudy::preparation);
            (flags.input.read_runs(&cohort, &cleaning)?, Vec::new())
        }
    };
    say!("{}", describe(series.volume_count(), series.region_count(), series.repetition_time()));
    if let Some(count) = flags.components {
        let components = Ica::new(count).seed(flags.common.seed).progress(progress).fit(&series)?;
        if !components.unconverged.is_empty() {
            warn(format!(
                "components {:?} did not converge, and may be close to Gaussian",
                components.unconverged
            ));
        }
        output.array("sources.npy", &components.sources.values().to_owned())?;
        output.array("maps.npy", &components.maps)?;
        series = components.sources;
    } else if series.region_count() > 2000 {
        return Err(format!(
            "{} signals are too many to test in pairs: give --components K or an atlas",
            series.region_count()
        )
        .into());
    }
    let network = study.network(&series)?;
    report_gaps("signals", series.censored_volumes().len(), 0);
    warn_of_regions("left out, without signal", &network.lost_regions, series.names());

    if let Some(needed) = network.rounds_needed {
        warn(format!(
            "{} rounds are too few for any single edge to pass the FDR level: give --rounds {needed} or more",
            flags.rounds
        ));
    }
    let long_lag = series.volume_count() / 4;
    let check = study.clone().rounds(flags.rounds.min(50)).check_null(&series, long_lag)?;
    say!(
        "The null against the correlations at lag {long_lag}: Kolmogorov–Smirnov p = {}",
        short(check.p_value)
    );
    if !planted.is_empty() && flags.components.is_none() {
        let found = planted
            .iter()
            .filter(|&&(source, target)| network.graph.weight(source, target).is_some())
            .count();
        say!(
            "Recovered {found} of {} planted couplings, with {}.",
            planted.len(),
            counted(network.graph.edge_count() - found, "other edge")
        );
    }
    let indices = || (0..series.region_count()).map(|node| node.to_string()).collect();
    Ok((network, series.names().map_or_else(indices, <[String]>::to_vec)))
}
