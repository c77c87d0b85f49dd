//! From a study's folder to its group statistics.

use std::path::PathBuf;

use chronnectome::analysis::Participants;
use chronnectome::analysis::groups::{
    CohortValues, EdgeSummary, GroupResults, GroupStudy, GroupTest,
};
use chronnectome::{io, plot};
use chronnectome_examples::*;

/// Tests whether groups differ in their temporal networks, with covariates. Signals are detrended,
/// band-passed from 0.01 to 0.08 Hz, correlated in windows, and thresholded at 0.5. A second run into
/// the same folder resumes, and a subject that fails is reported and skipped.
#[derive(clap::Parser)]
#[command(name = "group_test", allow_negative_numbers = true)]
struct Flags {
    /// The column of the participants to test: a number, or two levels [default: the group of a synthetic cohort]
    #[arg(long, value_name = "COLUMN")]
    test: Option<String>,
    /// A column to adjust for; repeat it for more
    #[arg(long, value_name = "COLUMN", num_args = 1.., value_delimiter = ',')]
    covariate: Vec<String>,
    /// A column whose numbers stand for categories, such as sites; repeat it for more
    #[arg(long, value_name = "COLUMN", num_args = 1.., value_delimiter = ',')]
    factor: Vec<String>,
    /// A code that means no value in the participants or the values, such as -9999; repeat it for more
    #[arg(long, value_name = "CODE", value_delimiter = ',', allow_hyphen_values = true)]
    missing: Vec<String>,
    /// Do not adjust for the numbers of usable and of censored volumes
    #[arg(long)]
    ignore_usable_volumes: bool,
    #[command(flatten)]
    measures: MeasureFlags,
    /// Take each measure's area over thresholds that join 5 to 30 % of the pairs, in place of one threshold
    #[arg(long, conflicts_with = "rule")]
    area: bool,
    /// Also test each pair's weights over time, by the network-based statistic
    #[arg(long)]
    edges: Option<Edges>,
    /// The |t| that a pair must exceed to join a component
    #[arg(long, value_name = "T", default_value_t = 3.0, requires = "edges")]
    edge_threshold: f64,
    /// A table with a row for each subject, in place of recordings; --measure then chooses among its columns
    #[arg(long, value_name = "FILE", requires = "participants", conflicts_with_all = ["pattern", "bids", "edges", "area", "shard"])]
    values: Option<PathBuf>,
    /// Test by the wild cluster bootstrap, which allows unequal spread, three or more levels, and groups with several sessions
    #[arg(long)]
    bootstrap: bool,
    /// The column that tells who is related, such as a family's identifier
    #[arg(long, value_name = "COLUMN", requires = "bootstrap")]
    clusters: Option<String>,
    /// The number of permutations
    #[arg(long, value_name = "N", default_value_t = 9999)]
    permutations: usize,
    #[command(flatten)]
    shards: ShardFlags,
    #[command(flatten)]
    common: CommonFlags,
    #[command(flatten)]
    cohort: CohortFlags,
    #[command(flatten)]
    steps: PipelineFlags,
    #[command(flatten)]
    input: InputFlags,
    #[command(flatten)]
    cleaning: CleaningFlags,
}

#[derive(clap::ValueEnum, Clone, Copy)]
enum Edges {
    /// Their mean Fisher z
    Mean,
    /// Its standard deviation
    Variability,
}

fn main() -> std::process::ExitCode {
    run(|mut flags: Flags| {
        let mut results = vec!["values.csv", "tests.csv", "groups.svg"];
        if flags.edges.is_some() {
            results.extend(["components.csv", "edges.csv", "components.svg"]);
        }
        let start_output = || flags.common.output("group_test", &results);
        let run = flags.shards.start(flags.common.folder("group_test"), start_output)?;
        let is_synthetic = flags.values.is_none() && !flags.cohort.are_searching();
        if is_synthetic && flags.test.is_none() {
            flags.test = Some("group".into());
            flags.covariate.push("age".into());
        }
        flags.cohort.needed_columns = flags.test.iter().chain(&flags.covariate).cloned().collect();
        let test = group_test(&flags)?;
        let (participants, values) = match &flags.values {
            Some(file) => ready_values(&flags, file)?,
            None => measured_values(&flags, &test, &run)?,
        };
        report_resumed(values.resumed, values.outdated);
        values.warnings.iter().for_each(warn);
        let Some(mut output) = run.into_output(&values.failures) else {
            return skipped(&values.failures);
        };

        output.result("values.csv", &values.table())?;
        output.check()?;
        let results = test.run(&participants, &values)?;
        output.result("tests.csv", &results.table())?;
        let kind = if is_synthetic { " (synthetic)" } else { "" };
        let title = format!("{}{kind}: {}", results.head_count(), results.contrast());
        output.figure("groups.svg", plot::group_values(&results).title(&title))?;
        if let Some(edges) = &results.edges {
            output.result("components.csv", &edges.components_table())?;
            output.result("edges.csv", &edges.edges_table())?;
            output.figure("components.svg", plot::edge_components(edges).title(&title))?;
        }
        report(&results);
        output.finish()?;
        skipped(&values.failures)
    })
}

fn group_test(flags: &Flags) -> Result<GroupTest> {
    let column = flags
        .test
        .as_ref()
        .ok_or("say which column of the participants to test, with --test COLUMN")?;
    let mut test = GroupTest::new(column)
        .permutations(flags.permutations)
        .edge_threshold(flags.edge_threshold)
        .seed(flags.common.seed)
        .progress(progress);
    if flags.bootstrap {
        test = test.bootstrap();
    }
    if let Some(column) = &flags.clusters {
        test = test.clusters(column);
    }
    for column in &flags.covariate {
        test = test.covariate(column);
    }
    for column in &flags.factor {
        test = test.factor(column);
    }
    Ok(if flags.ignore_usable_volumes { test.ignore_usable_volumes() } else { test })
}

fn ready_values(flags: &Flags, file: &PathBuf) -> Result<(Participants, CohortValues)> {
    let table = io::read_participants(file)?.with_missing(&flags.missing);
    let mut values =
        CohortValues::from_table(&table).map_err(|cause| format!("{}: {cause}", file.display()))?;
    if !flags.measures.measure.is_empty() {
        values = values.select(&flags.measures.measure)?;
    }
    say!(
        "{}: {} of {}",
        file.display(),
        counted(values.variables.len(), "variable"),
        counted(values.subjects.len(), "subject")
    );
    let participants = flags.cohort.table()?.ok_or("--values needs --participants FILE")?;
    Ok((participants.with_missing(&flags.missing), values))
}

fn measured_values(
    flags: &Flags,
    test: &GroupTest,
    run: &Resumable,
) -> Result<(Participants, CohortValues)> {
    let mut pipeline = flags.steps.pipeline(flags.steps.connectivity("window")?)?;
    let measures = flags.measures.measures(flags.steps.weights.window()?, flags.common.seed)?;
    let cohort = run.keeping_signals(flags.cohort.find(&[], &flags.input)?);
    if let Some(cleaning) = flags.cleaning.chosen_for(cohort.as_ref()) {
        pipeline = pipeline.cleaning(cleaning);
    }
    let (participants, subjects) = match &cohort {
        Some(cohort) => {
            let table = cohort
                .participants()
                .ok_or("the folder has no participants.tsv: give --participants FILE")?;
            (table.clone(), flags.input.signals_or_weights(cohort, &flags.cleaning)?)
        }
        None => {
            say!(
                "No cohort given: analysing a synthetic one. In its patients, who are older, regions 0 to 14 are more strongly tied. Age adds noise."
            );
            synthetic::two_groups(flags.common.seed)?
        }
    };
    let participants = participants.with_missing(&flags.missing);
    test.check(&participants, &subjects.iter().map(|subject| subject.name()).collect::<Vec<_>>())?;
    let mut study = GroupStudy::new(measures).pipeline(pipeline).runner(run.runner());
    if flags.area {
        study = study.areas();
    }
    study = match flags.edges {
        Some(Edges::Mean) => study.edges(EdgeSummary::Mean),
        Some(Edges::Variability) => study.edges(EdgeSummary::Variability),
        None => study,
    };
    Ok((participants, study.resume(&subjects, &run.store)?))
}

fn report(results: &GroupResults) {
    results.warnings.iter().for_each(warn);
    say!("{}", results.description());
    let rows = results.effects.iter().map(|row| {
        let mut name = results.variables[row.variable].clone();
        if results.contrasts.len() > 1 {
            name += &format!(": {}", results.contrast_name(row.contrast));
        }
        let interval =
            if row.effect.is_nan() { "-".into() } else { row.interval.map(short).join(" to ") };
        let [effect, t, p, adjusted, familywise] =
            [row.effect, row.t, row.p_value, row.p_adjusted, row.p_familywise].map(short);
        [name, effect, interval, t, p, adjusted, familywise]
    });
    print_table(
        ["variable", "effect", "95 % interval", "t", "p", "p_adjusted", "p_familywise"],
        rows,
    );
    let Some(edges) = &results.edges else { return };
    let components = &edges.result.components;
    say!(
        "\nThe pairs with |t| above {} form {}.",
        edges.threshold,
        counted(components.len(), "component")
    );
    if !components.is_empty() {
        let rows = components.iter().enumerate().take(5).map(|(index, component)| {
            [
                index.to_string(),
                if component.is_positive { "1" } else { "-1" }.into(),
                component.pairs.len().to_string(),
                short(component.p_value),
            ]
        });
        print_table(["component", "sign", "edges", "p"], rows);
    }
}
