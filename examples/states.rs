//! Recurring states.

use std::path::PathBuf;

use chronnectome::analysis::states::{StateResults, StateSearch, StateStudy};
use chronnectome::signal::StateKind;
use chronnectome::stats::Distance;
use chronnectome::{io, plot, prelude::*};
use chronnectome_examples::*;

/// Clusters the steps of a cohort into recurring states by k-means. Signals are detrended and band-passed
/// from 0.01 to 0.08 Hz.
#[derive(clap::Parser)]
#[command(name = "states", allow_negative_numbers = true)]
struct Flags {
    /// Each subject's signals or image [default: a synthetic cohort]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// What stands for a step
    #[arg(long, default_value = "window")]
    kind: Kind,
    /// The number of states
    #[arg(long, value_name = "K", default_value_t = 5)]
    states: usize,
    /// Also write the inertia and the silhouette of each number of states in this range
    #[arg(long, num_args = 2, value_names = ["LEAST", "MOST"], action = clap::ArgAction::Set)]
    compare: Option<Vec<usize>>,
    /// The distance between steps [default: cosine for leida, and otherwise euclidean]
    #[arg(long)]
    distance: Option<DistanceFlag>,
    /// The starts of k-means, of which the best is kept
    #[arg(long, value_name = "N", default_value_t = 10)]
    starts: usize,
    /// Label these subjects by the centres.npy of an earlier run, and fit none
    #[arg(long, value_name = "FILE", conflicts_with_all = ["states", "compare", "starts"])]
    centres: Option<PathBuf>,
    /// The vectors to hold; beyond it, the centres are fitted on an even sample
    #[arg(long, value_name = "MIB", default_value_t = 512)]
    memory: u32,
    #[command(flatten)]
    shards: ShardFlags,
    #[command(flatten)]
    common: CommonFlags,
    #[command(flatten)]
    cohort: CohortFlags,
    #[command(flatten)]
    weights: WeightFlags,
    #[command(flatten)]
    input: InputFlags,
    #[command(flatten)]
    cleaning: CleaningFlags,
}

#[derive(clap::ValueEnum, Clone, Copy)]
enum Kind {
    /// The Fisher z of each pair in a window
    Window,
    /// The standardised volume, for co-activation patterns
    Cap,
    /// The leading eigenvector of the phases
    Leida,
}

#[derive(clap::ValueEnum, Clone, Copy)]
enum DistanceFlag {
    Euclidean,
    #[value(alias = "cityblock")]
    CityBlock,
    Cosine,
}

const RESULTS: [&str; 8] = [
    "centres.npy",
    "centres.json",
    "values.csv",
    "sequence.csv",
    "transitions.csv",
    "centres.svg",
    "sequences.svg",
    "occupancies.svg",
];

fn main() -> std::process::ExitCode {
    run(|flags: Flags| {
        let comparison = flags.compare.is_some().then_some("comparison.csv");
        let results: Vec<&str> = RESULTS.into_iter().chain(comparison).collect();
        let start_output = || flags.common.output("states", &results);
        let run = flags.shards.start(flags.common.folder("states"), start_output)?;
        let cohort = run.keeping_signals(flags.cohort.find(&flags.files, &flags.input)?);
        let mut study = StateStudy::new(search(&flags)?)
            .memory((flags.memory as usize) << 20)
            .runner(run.runner());
        if let Some(cleaning) = flags.cleaning.chosen_for(cohort.as_ref()) {
            study = study.cleaning(cleaning);
        }
        match flags.compare.as_deref() {
            Some(&[least, most]) if (1..=most).contains(&least) => {
                study = study.compare(least..=most)
            }
            Some(_) => return Err("--compare takes two numbers that rise from at least 1".into()),
            None => {}
        }
        let subjects = match &cohort {
            Some(cohort) => flags.input.subjects(cohort)?,
            None => {
                say!("No files given: analysing a synthetic cohort.");
                synthetic::short_runs(60, flags.common.seed)?.cohort(0..20)
            }
        };
        let results = match flags.centres.as_ref().map(io::read_states).transpose()? {
            Some(states) => study.resume_labelling(&subjects, &states, &run.store)?,
            None => study.resume(&subjects, &run.store)?,
        };
        report_resumed(results.resumed, results.outdated);
        let Some(mut output) = run.into_output(&results.failures) else {
            return skipped(&results.failures);
        };

        io::write_centres(output.file("centres.npy"), &results)?;
        output.result("values.csv", &results.values().table())?;
        output.result("sequence.csv", &results.sequence_table())?;
        output.result("transitions.csv", &results.transitions_table())?;
        if flags.compare.is_some() {
            output.result("comparison.csv", &results.counts_table())?;
        }
        let title = counted(
            results.subjects.len(),
            if cohort.is_none() { "synthetic subject" } else { "subject" },
        );
        output.figure("centres.svg", plot::state_centres(&results).title(&title))?;
        output.figure("sequences.svg", plot::state_sequences(&results).title(&title))?;
        output.figure("occupancies.svg", plot::state_occupancies(&results).title(&title))?;
        report(&results);
        output.finish()?;
        skipped(&results.failures)
    })
}

fn search(flags: &Flags) -> Result<StateSearch> {
    let kind = match (flags.kind, flags.weights.connectivity("window")?) {
        (Kind::Window, Connectivity::Window(window)) => StateKind::Window(window),
        (Kind::Cap, Connectivity::Window(_)) => StateKind::Coactivation,
        (Kind::Leida, Connectivity::Window(_)) => StateKind::LeadingEigenvector,
        _ => {
            return Err(
                "--method must be window or tapered here: choose other vectors with --kind".into(),
            );
        }
    };
    let search =
        StateSearch::new(flags.states).kind(kind).starts(flags.starts).seed(flags.common.seed);
    Ok(match flags.distance {
        Some(DistanceFlag::Euclidean) => search.distance(Distance::Euclidean),
        Some(DistanceFlag::CityBlock) => search.distance(Distance::CityBlock),
        Some(DistanceFlag::Cosine) => search.distance(Distance::Cosine),
        None => search,
    })
}

fn report(results: &StateResults) {
    let regions = results.centres.shape()[1];
    report_shapes(
        "subject",
        results.subjects.iter().map(|of_subject| {
            format!("{regions} regions x {} steps", of_subject.sequence.states().len())
        }),
    );
    let mut labelled = 0;
    for of_subject in &results.subjects {
        let observed = of_subject.sequence.states().iter().flatten().count();
        report_gaps(
            &of_subject.name,
            of_subject.censored_volumes,
            of_subject.sequence.states().len() - observed,
        );
        labelled += observed;
    }
    if (1..labelled).contains(&results.fitted_steps) {
        say!(
            "The centres were fitted on an even sample of {} of the {labelled} steps, and all are labelled.",
            results.fitted_steps
        );
    }
    results.warnings.iter().for_each(warn);
    print_values(&results.values());
    say!(
        "k-means finds states in noise too: test them with null_test --measure switching_rate dwell_time."
    );
}
