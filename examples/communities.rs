//! Communities over time.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use chronnectome::analysis::communities::{CommunityResults, CommunityStudy, SubjectCommunities};
use chronnectome::{plot, prelude::*, stats};
use chronnectome_examples::*;

/// Finds which regions work together at each step, by the multilayer modularity of Mucha et al. (2010).
/// Signals are detrended, band-passed from 0.01 to 0.08 Hz, and correlated in windows.
#[derive(clap::Parser)]
#[command(name = "communities", allow_negative_numbers = true)]
struct Flags {
    /// Each subject's signals, image or weighted network [default: a synthetic subject]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    search: CommunityFlags,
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

/// With several subjects, the last three stand in a folder for each.
const RESULTS: [&str; 8] = [
    "values.csv",
    "nodes.csv",
    "runs.csv",
    "allegiance.npy",
    "allegiance.svg",
    "labels.npy",
    "consensus.npy",
    "labels.svg",
];

fn main() -> std::process::ExitCode {
    run(|flags: Flags| {
        let start_output = || flags.common.output("communities", &RESULTS);
        let run = flags.shards.start(flags.common.folder("communities"), start_output)?;
        let cohort = run.keeping_signals(flags.cohort.find(&flags.files, &flags.input)?);
        let mut pipeline = Pipeline::new().connectivity(flags.weights.connectivity("window")?);
        if let Some(cleaning) = flags.cleaning.chosen_for(cohort.as_ref()) {
            pipeline = pipeline.cleaning(cleaning);
        }
        let mut study = CommunityStudy::new(flags.search.search(100, flags.common.seed))
            .pipeline(pipeline)
            .runner(run.runner());
        if let Some(systems) = flags.search.systems()? {
            study = study.systems(systems);
        }
        let subjects = match &cohort {
            Some(cohort) => flags.input.signals_or_weights(cohort, &flags.cleaning)?,
            None => {
                say!("No files given: analysing a synthetic subject.");
                synthetic::short_runs(90, flags.common.seed)?.cohort(0..1)
            }
        };
        let results = study.resume(&subjects, &run.store)?;
        report_resumed(results.resumed, results.outdated);
        let Some(mut output) = run.into_output(&results.failures) else {
            return skipped(&results.failures);
        };

        output.result("values.csv", &results.values().table())?;
        output.result("nodes.csv", &results.nodes_table())?;
        output.result("runs.csv", &results.runs_table())?;
        let mut folders = vec![String::new()];
        if results.subjects.len() > 1 {
            folders = subject_folders(&results.subjects);
            output.array("allegiance.npy", &results.allegiance())?;
            let title = format!("The mean of {} subjects", results.subjects.len());
            output.figure(
                "allegiance.svg",
                plot::allegiance_matrix(results.allegiance().view())?.title(title),
            )?;
        }
        for (of_subject, folder) in results.subjects.iter().zip(folders) {
            let found = &of_subject.communities;
            output.array(&format!("{folder}labels.npy"), &found.best.labels().to_owned())?;
            output
                .array(&format!("{folder}consensus.npy"), &found.consensus.labels().to_owned())?;
            output.array(&format!("{folder}allegiance.npy"), &found.allegiance)?;
            output.figure(
                &format!("{folder}labels.svg"),
                plot::community_labels(&found.best).title(&of_subject.name),
            )?;
            if results.subjects.len() == 1 {
                output.figure(
                    "allegiance.svg",
                    plot::allegiance_matrix(found.allegiance.view())?.title(&of_subject.name),
                )?;
            }
        }
        report(&results);
        output.finish()?;
        skipped(&results.failures)
    })
}

/// A folder for each subject, named by its file's stem, and by its place too if two share one.
fn subject_folders(subjects: &[SubjectCommunities]) -> Vec<String> {
    let stem = |subject: &SubjectCommunities| {
        let name = Path::new(&subject.name).file_name().unwrap_or_default().to_string_lossy();
        name.split('.')
            .next()
            .unwrap_or_default()
            .replace(|c: char| !c.is_alphanumeric() && c != '-', "_")
    };
    let stems: Vec<String> = subjects.iter().map(stem).collect();
    let different: HashSet<String> = stems.iter().map(|stem| stem.to_ascii_lowercase()).collect();
    let are_unique = different.len() == stems.len() && !different.contains("");
    stems
        .iter()
        .enumerate()
        .map(
            |(place, stem)| {
                if are_unique { format!("{stem}/") } else { format!("{place}_{stem}/") }
            },
        )
        .collect()
}

fn report(results: &CommunityResults) {
    let shape = |labels: &[usize]| format!("{} nodes x {} steps", labels[1], labels[0]);
    report_shapes(
        "network",
        results
            .subjects
            .iter()
            .map(|of_subject| shape(of_subject.communities.best.labels().shape())),
    );
    for of_subject in &results.subjects {
        let unobserved = of_subject
            .communities
            .best
            .labels()
            .outer_iter()
            .filter(|step| step.iter().all(|&label| label < 0))
            .count();
        report_gaps(&of_subject.name, of_subject.censored_volumes, unobserved);
    }
    results.warnings.iter().for_each(warn);
    print_values(&results.values());
    let spreads: Vec<f64> = results
        .subjects
        .iter()
        .filter_map(|of_subject| {
            stats::standard_deviation(&of_subject.communities.run_flexibilities)
        })
        .collect();
    if let Some(spread) = stats::mean(&spreads) {
        say!(
            "Between one subject's runs, flexibility has a standard deviation of {}.",
            short(spread)
        );
    }
}
