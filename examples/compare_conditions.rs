//! Temporal measures in two conditions.

use std::collections::HashMap;
use std::path::PathBuf;

use chronnectome::analysis::conditions::ConditionStudy;

use chronnectome::io::Cohort;
use chronnectome::{plot, prelude::*};
use chronnectome_examples::*;

/// Compares the temporal networks of two conditions, as Thompson, Brantefors and Fransson (2017)
/// did. Signals are detrended and band-passed from 0.008 to 0.1 Hz.
#[derive(clap::Parser)]
#[command(name = "compare_conditions")]
struct Flags {
    /// The recordings of condition A, or with --files or --bids a selection such as task=rest [default: a synthetic cohort]
    #[arg(long, value_name = "FILE", num_args = 1.., requires = "b")]
    a: Vec<PathBuf>,
    /// Those of condition B
    #[arg(long, value_name = "FILE", num_args = 1.., requires = "a")]
    b: Vec<PathBuf>,
    /// The two lists are the same subjects, in the same order
    #[arg(long)]
    paired: bool,
    /// The edges that a path may take in one step
    #[arg(long, value_name = "1|K|all", default_value = "all", value_parser = parse_hops)]
    hops: Hops,
    /// The most relabellings that a test tries
    #[arg(long, value_name = "N", default_value_t = 100_000)]
    permutations: usize,
    #[command(flatten)]
    shards: ShardFlags,
    #[command(flatten)]
    common: CommonFlags,
    #[command(flatten)]
    cohort: CohortFlags,
    #[command(flatten)]
    input: InputFlags,
    #[command(flatten)]
    cleaning: CleaningFlags,
}

const RESULTS: [&str; 6] = [
    "comparison.csv",
    "subjects.csv",
    "nodes.csv",
    "violins.svg",
    "scatter.svg",
    "inter_contact_times.svg",
];

fn main() -> std::process::ExitCode {
    run(|flags: Flags| {
        let start_output = || flags.common.output("compare_conditions", &RESULTS);
        let run = flags.shards.start(flags.common.folder("compare_conditions"), start_output)?;
        let seed = flags.common.seed;
        let mut study = ConditionStudy::new()
            .hops(flags.hops)
            .permutations(flags.permutations)
            .seed(seed)
            .runner(run.runner());
        if flags.paired {
            study = study.paired();
        }
        let (subjects, first_of_b, title) = if flags.a.is_empty() && !flags.cohort.are_searching() {
            flags.cohort.find(&[], &flags.input)?;
            if let Some(cleaning) = flags.cleaning.chosen() {
                study = study.cleaning(cleaning);
            }
            say!(
                "No files given: analysing a synthetic cohort. Its planted difference is slower signals in B, which lower the volatility."
            );
            let runs = synthetic::short_runs(264, seed)?;
            let (faster, slower) = (runs.autocorrelation(0.1)?, runs.autocorrelation(0.95)?);
            ([faster.cohort(0..12), slower.cohort(12..24)].concat(), 12, "Two synthetic conditions")
        } else {
            let ([a, b], cohort) = conditions(&flags, &run)?;
            if let Some(cleaning) = flags.cleaning.chosen_for(cohort.as_ref()) {
                study = study.cleaning(cleaning);
            }
            ([&a[..], &b[..]].concat(), a.len(), "Two conditions")
        };
        let comparison =
            study.resume(&subjects[..first_of_b], &subjects[first_of_b..], &run.store)?;
        report_resumed(comparison.resumed, comparison.outdated);
        let Some(mut output) = run.into_output(&comparison.failures) else {
            return skipped(&comparison.failures);
        };
        let all = comparison.a.iter().chain(&comparison.b);
        report_shapes(
            "recording",
            all.clone().map(|at| describe(at.volumes, at.measures.nodes, at.repetition_time)),
        );
        for at in all {
            report_gaps(&at.name, at.censored_volumes, at.observation.unobserved_steps.len());
        }

        output.result("comparison.csv", &comparison.table())?;
        output.result("subjects.csv", &comparison.subjects_table())?;
        output.result("nodes.csv", &comparison.nodes_table())?;
        output.figure("violins.svg", plot::condition_violins(&comparison).title(title))?;
        output.figure("scatter.svg", plot::condition_scatter(&comparison).title(title))?;
        output.figure(
            "inter_contact_times.svg",
            plot::condition_inter_contact_times(&comparison).title(title),
        )?;
        let rows = comparison.measures.iter().map(|row| {
            let numbers = row
                .difference
                .map_or([f64::NAN; 4], |at| [at.mean_a, at.mean_b, at.p_value, at.p_adjusted]);
            let [a, b, p, adjusted] = numbers.map(short);
            [row.measure.to_string(), a, b, p, adjusted]
        });
        print_table(["measure", "mean_a", "mean_b", "p", "p_adjusted"], rows);
        for warning in comparison.warnings() {
            warn(warning);
        }
        output.finish()?;
        skipped(&comparison.failures)
    })
}

/// The subjects of each condition, and a cohort that tells what kind of files they have.
fn conditions(flags: &Flags, run: &Resumable) -> Result<([Vec<Subject>; 2], Option<Cohort>)> {
    let subjects = |cohort: &Option<Cohort>| {
        run.keeping_signals(cohort.clone())
            .map_or(Ok(Vec::new()), |cohort| flags.input.subjects(&cohort))
    };
    if !flags.cohort.are_searching() {
        for (a, b) in flags.a.iter().zip(&flags.b).filter(|_| flags.paired) {
            if let Some(note) = Cohort::note_of_two_people(a, "is paired with", b) {
                warn(note.message);
            }
        }
        let cohort = flags.cohort.find(&[&flags.a[..], &flags.b[..]].concat(), &flags.input)?;
        let mut a = subjects(&cohort)?;
        let b = a.split_off(flags.a.len());
        return Ok(([a, b], cohort));
    } else if flags.a.is_empty() {
        return Err("say which are the two conditions, as in --a task=rest --b task=motor or --a group=control --b group=patient".into());
    }
    let find = |selections: &[PathBuf]| {
        let narrowed = selections.iter().fold(flags.cohort.clone(), |cohort, selection| {
            cohort.selecting(&selection.to_string_lossy())
        });
        narrowed.find(&[], &flags.input)
    };
    let (first, second) = (find(&flags.a)?, find(&flags.b)?);
    let (a, b) = (subjects(&first)?, subjects(&second)?);
    let mut partners = HashMap::new();
    for (person, subject) in people(&b, &second).into_iter().zip(&b) {
        partners.entry(person).or_insert(subject);
    }
    let with_partner = |(person, subject): (String, &Subject)| {
        Some((subject.clone(), (*partners.get(&person)?).clone()))
    };
    let pairs: (Vec<Subject>, Vec<Subject>) =
        people(&a, &first).into_iter().zip(&a).filter_map(with_partner).unzip();
    match (flags.paired, pairs.0.len()) {
        (false, 0) => Ok(([a, b], first)),
        (false, _) => {
            Err(format!("{} is in both conditions: give --paired", pairs.0[0].name()).into())
        }
        (true, count) => {
            if count < a.len().max(b.len()) {
                warn(format!(
                    "left out {} without a partner in the other condition",
                    counted(a.len() + b.len() - 2 * count, "recording")
                ));
            }
            Ok((pairs.into(), first))
        }
    }
}

/// Each subject's person, by the table of participants if there is one.
fn people(subjects: &[Subject], cohort: &Option<Cohort>) -> Vec<String> {
    let table = cohort.as_ref().and_then(Cohort::participants);
    let people = table.map(|table| table.people()).unwrap_or_default();
    let row = |subject: &Subject| table?.row_of(subject.name());
    subjects
        .iter()
        .map(|subject| row(subject).map_or(subject.name(), |row| people[row]).to_owned())
        .collect()
}
