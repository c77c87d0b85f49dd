//! The temporal measures of one network.

use std::path::PathBuf;

use chronnectome::analysis::conditions::NetworkSummary;
use chronnectome::{plot, prelude::*};
use chronnectome_examples::*;

/// Takes the measures of Thompson, Brantefors and Fransson (2017) of a temporal network.
#[derive(clap::Parser)]
#[command(name = "temporal_measures", allow_negative_numbers = true)]
struct Flags {
    /// A contact list, or an array in .npy, .npz or .mat [default: a synthetic network]
    file: Option<PathBuf>,
    /// The edges that a path may take in one step
    #[arg(long, value_name = "1|K|all", default_value = "all", value_parser = parse_hops)]
    hops: Hops,
    /// Make a contact of each weight that is at least W
    #[arg(long, value_name = "W", requires = "file")]
    threshold: Option<f64>,
    /// The time that a list's steps take, in seconds for dates [default: the greatest common divisor of its gaps]
    #[arg(long, value_name = "LENGTH")]
    step: Option<f64>,
    /// The array to read from a .mat or .npz file that has several
    #[arg(long, value_name = "NAME")]
    variable: Option<String>,
    /// Also find each node's betweenness, at a cost of nodes x contacts
    #[arg(long)]
    betweenness: bool,
    #[command(flatten)]
    common: CommonFlags,
    #[command(flatten)]
    network: NetworkFlags,
}

fn main() -> std::process::ExitCode {
    run(|flags: Flags| {
        let mut output = flags
            .common
            .output("temporal_measures", &["network.csv", "nodes.csv", "slices.svg"])?;
        let (network, names) = read(&flags)?;
        let more: &[&str] = if flags.betweenness { &["betweenness"] } else { &[] };
        let summary = NetworkSummary::of(&network, &names, flags.hops, more)?;
        let (size, steps, contacts) =
            (network.node_count(), network.step_count(), network.contact_count());
        say!("{size} nodes, {steps} steps, {contacts} contacts");

        output.result("network.csv", &summary.network)?;
        output.result("nodes.csv", &summary.nodes)?;
        let title =
            if flags.file.is_some() { "Contacts" } else { "Contacts of a synthetic network" };
        output.figure("slices.svg", plot::slice_plot(&network, &names)?.title(title))?;

        print_table(
            ["measure", "value"],
            summary.values.into_iter().map(|(name, value)| [name.into(), short(value)]),
        );
        output.finish()
    })
}

fn read(flags: &Flags) -> Result<(ContactSequence, Vec<String>)> {
    let Some(file) = &flags.file else {
        say!("No file given: measuring a synthetic network.");
        let network = Square::new(0.25)?
            .sparse_with_degree(12, 16, 1.0)?
            .sample(&mut seeded_rng(flags.common.seed));
        return Ok((network, (0..12).map(|node| node.to_string()).collect()));
    };
    let mut reader = flags.network.reader();

    if let Some(length) = flags.step {
        reader = reader.step_length(length);
    }
    if let Some(name) = &flags.variable {
        reader = reader.variable(name);
    }
    if let Some(weight) = flags.threshold {
        reader = reader.threshold(weight);
    }
    let data = reader.read(file)?;
    let (name, network) = (file.display().to_string(), &data.network);
    if network.observed_step_count() == 0 {
        return Err(
            format!("{name}: none of its {} steps is observed", network.step_count()).into()
        );
    }

    say!("Read {}: steps of {} from time {}", file.display(), data.step_length, data.start);
    if data.self_contacts + data.repeated_contacts > 0 {
        say!(
            "Dropped {} and {}.",
            counted(data.self_contacts, "self-contact"),
            counted(data.repeated_contacts, "repeated contact")
        );
    }
    warn_of_list(&data.similar_names, &data.ignored_columns);
    report_gaps(&name, 0, network.unobserved_steps().len());
    warn_of_regions(
        &format!("{name}: left out, without signal"),
        network.lost_nodes(),
        network.names(),
    );

    Ok((data.network, data.names))
}
