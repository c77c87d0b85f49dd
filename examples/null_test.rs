//! Any built-in measure against any built-in null model.

use std::path::PathBuf;

use chronnectome::analysis::nulls::{MeasureTest, NullResults, NullStudy};
use chronnectome::analysis::small_world::JointTarget;
use chronnectome::analysis::{Measure, NullModel};
use chronnectome::{io, plot, prelude::*};
use chronnectome_examples::*;

/// Tests whether measures of temporal networks are more than chance, in each subject and in the
/// cohort. Signals are detrended, band-passed from 0.01 to 0.08 Hz, correlated in windows, and
/// thresholded at 0.5.
#[derive(clap::Parser)]
#[command(name = "null_test", allow_negative_numbers = true)]
struct Flags {
    /// Each subject's signals, image or network [default: a synthetic cohort]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    measures: MeasureFlags,
    #[arg(long, value_name = "NAME", default_value = "phase", help = choices("The null model", NullModel::names()))]
    null: String,
    /// The draws of the null model for each subject
    #[arg(long, value_name = "N", default_value_t = 999)]
    draws: usize,
    /// Also test each node, and control the false discovery rate over the nodes
    #[arg(long, alias = "per-node")]
    nodes: bool,
    /// The side of the tests
    #[arg(long, default_value = "two-sided")]
    alternative: Side,
    /// The α of rth
    #[arg(long)]
    alpha: Option<f64>,
    /// The speed of rth, rts or rtt
    #[arg(long)]
    speed: Option<f64>,
    /// Take those from the joint_fit.csv of small_worldness
    #[arg(long, value_name = "FILE", conflicts_with_all = ["alpha", "speed"])]
    fit: Option<PathBuf>,
    /// Which of its fits to take
    #[arg(long, default_value = "c_l", requires = "fit")]
    target: Target,
    /// The order of the autoregression [default: 1]
    #[arg(long, value_name = "P")]
    order: Option<usize>,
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
    #[command(flatten)]
    network: NetworkFlags,
}

#[derive(clap::ValueEnum, Clone, Copy)]
enum Side {
    TwoSided,
    Greater,
    Less,
}

#[derive(clap::ValueEnum, Clone, Copy)]
enum Target {
    #[value(name = "c_l")]
    CL,
    #[value(name = "c_l_tc")]
    CLTc,
}

fn main() -> std::process::ExitCode {
    run(|flags: Flags| {
        let mut results = vec!["tests.csv", "cohort.csv", "null_histograms.svg"];
        if flags.nodes {
            results.extend(["node_tests.csv", "node_cohort.csv"]);
        }
        let start_output = || flags.common.output("null_test", &results);
        let run = flags.shards.start(flags.common.folder("null_test"), start_output)?;
        let mut pipeline = flags.steps.pipeline(flags.steps.connectivity("window")?)?;
        let (measures, null) = (
            flags.measures.measures(flags.steps.weights.window()?, flags.common.seed)?,
            null_model(&flags)?,
        );
        let cohort = run.keeping_signals(flags.cohort.find(&flags.files, &flags.input)?);
        if let Some(cleaning) = flags.cleaning.chosen_for(cohort.as_ref()) {
            pipeline = pipeline.cleaning(cleaning);
        }
        let test = NullTest::new(flags.draws).seed(flags.common.seed).alternative(
            match flags.alternative {
                Side::TwoSided => Alternative::TwoSided,
                Side::Greater => Alternative::Greater,
                Side::Less => Alternative::Less,
            },
        );
        let subjects = subjects(&flags, cohort.as_ref(), &pipeline)?;
        let mut study =
            NullStudy::new(measures, null, test).pipeline(pipeline).runner(run.runner());
        if flags.nodes {
            study = study.each_node();
        }
        let results = study.resume(&subjects, &run.store)?;
        report_resumed(results.resumed, results.outdated);
        let Some(mut output) = run.into_output(&results.failures) else {
            return skipped(&results.failures);
        };

        output.result("tests.csv", &results.table())?;
        output.result("cohort.csv", &results.cohort_table())?;
        if flags.nodes {
            output.result("node_tests.csv", &results.nodes_table())?;
            output.result("node_cohort.csv", &results.cohort_nodes_table())?;
        }
        let noun = if cohort.is_none() { "synthetic subject" } else { "subject" };
        let title = format!(
            "The mean of {} against {}",
            counted(results.subjects.len(), noun),
            results.null
        );
        let defined = results.cohort.iter().filter_map(|measure_test| {
            Some((measure_test.measure.name(), measure_test.test.as_ref()?))
        });
        output.figure("null_histograms.svg", plot::null_distributions(defined).title(&title))?;
        report(&results, &title);
        output.finish()?;
        skipped(&results.failures)
    })
}

fn null_model(flags: &Flags) -> Result<NullModel> {
    let target = match flags.target {
        Target::CL => JointTarget::CL,
        Target::CLTc => JointTarget::CLTc,
    };
    let model = match &flags.fit {
        Some(file) => io::read_fitted_model(file, target, &flags.null)?,
        None => NullModel::named(&flags.null, flags.alpha, flags.speed).map_err(
            |error| match error {
                chronnectome::analysis::Error::Choice { .. } => {
                    format!("{error} (--alpha and --speed, or --fit joint_fit.csv)")
                }
                _ => error.to_string(),
            },
        )?,
    };
    match (model, flags.order) {
        (NullModel::Autoregression(_), Some(order)) => Ok(NullModel::Autoregression(order)),
        (_, Some(_)) => Err("--order is for --null autoregression".into()),
        _ if flags.measures.published => Ok(model.convention(Convention::Published)),
        _ => Ok(model),
    }
}

fn subjects(
    flags: &Flags,
    cohort: Option<&io::Cohort>,
    pipeline: &Pipeline,
) -> Result<Vec<Subject>> {
    let Some(cohort) = cohort else {
        say!("No files given: testing a synthetic cohort.");
        return Ok(synthetic::short_runs(90, flags.common.seed)?.cohort(0..5));
    };
    let known = flags.network.are_given();
    let needs_weights =
        |name: &String| name.parse().is_ok_and(|measure: Measure| !measure.is_of_edges());
    let Some(mut reader) =
        flags.input.network_reader(flags.network.reader(), cohort, &flags.cleaning, known)?
    else {
        return flags.input.subjects(cohort);
    };
    if let Some(length) = flags.steps.weights.step {
        reader = reader.step_length(length);
    }
    if flags.measures.measure.iter().any(needs_weights) {
        return Ok(cohort.weight_subjects(&reader)?);
    }
    say!(
        "The files hold networks. Any that is weighted gets its edges by --threshold, which is 0.5 by default."
    );
    let subjects =
        cohort.network_subjects(&reader, (pipeline, flags.steps.given_rule()), |data| {
            warn_of_list(&data.similar_names, &data.ignored_columns)
        })?;
    Ok(subjects.into_iter().map(|subject| subject.map_load_error(explain)).collect())
}

fn report(results: &NullResults, title: &str) {
    report_shapes(
        "network",
        results.subjects.iter().map(|at| format!("{} nodes x {} steps", at.regions, at.steps)),
    );
    for at in &results.subjects {
        report_gaps(&at.name, at.censored_volumes, at.observation.unobserved_steps.len());
    }
    say!("{title}:");
    let row = |measure_test: &MeasureTest| {
        let test = measure_test.test.as_ref();
        let numbers = test.map_or([None; 4], |test| {
            [Some(test.observed), Some(test.null_mean), test.z_score, Some(test.p_value)]
        });
        let [observed, mean, z, p] = numbers.map(short);
        [measure_test.measure.to_string(), observed, mean, z, p, short(measure_test.p_adjusted)]
    };
    print_table(
        ["measure", "observed", "null_mean", "z", "p", "p_adjusted"],
        results.cohort.iter().map(row),
    );
    for nodes in results.cohort_nodes.chunk_by(|a, b| a.measure == b.measure) {
        let found = nodes.iter().filter(|node| node.p_adjusted <= 0.05).count();
        say!(
            "{}: {found} of {} nodes differ from the null, at a false discovery rate of 5 %.",
            nodes[0].measure,
            nodes.len()
        );
    }
    for warning in results.warnings() {
        warn(warning);
    }
}
