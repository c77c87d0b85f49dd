//! Temporal small-worldness of a cohort against five null models.

use std::path::PathBuf;

use chronnectome::analysis::SyntheticBold;
use chronnectome::analysis::small_world::{Fit, JointTarget, Source, Sweep, Uncertainty};
use chronnectome::{io, plot, prelude::*};
use chronnectome_examples::*;

/// Finds which null model reproduces the temporal small-worldness of fMRI signals, as Rossi,
/// Deslauriers-Gauthier and Natale (2024) did. Signals are detrended and band-passed from 0.01 to 0.08 Hz. A second run into the
/// same folder resumes, and a subject that fails is reported and skipped.
#[derive(clap::Parser)]
#[command(name = "small_worldness")]
struct Flags {
    /// Each subject's signals, image or weighted network [default: a synthetic cohort]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The size of the synthetic cohort
    #[arg(long, value_name = "N", default_value_t = 20, conflicts_with_all = ["files", "pattern", "bids"], value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    subjects: u32,
    #[command(flatten)]
    shards: ShardFlags,
    /// The length of a window
    #[arg(long, value_name = "SECONDS", default_value_t = 60.0)]
    window: f64,
    /// The time from one window's start to the next
    #[arg(long, value_name = "SECONDS", default_value_t = 30.0)]
    step: f64,
    /// The least correlation that makes an edge; repeat it for more [default: 0.2 to 0.9 by 0.05, and on to 0.98 by 0.02]
    #[arg(long, value_name = "W", allow_negative_numbers = true)]
    threshold: Vec<f64>,
    /// Stop after subjects.csv
    #[arg(long)]
    no_fit: bool,
    /// Measure and draw as the paper's figures were made, and not as its text defines
    #[arg(long)]
    published: bool,
    #[command(flatten)]
    common: CommonFlags,
    #[command(flatten)]
    cohort: CohortFlags,
    #[command(flatten)]
    input: InputFlags,
    #[command(flatten)]
    cleaning: CleaningFlags,
}

const FIT: [&str; 9] = [
    "joint_fit.csv",
    "joint_curves.csv",
    "fit.csv",
    "curves.csv",
    "per_degree.csv",
    "joint_fit.svg",
    "curves.svg",
    "per_degree.svg",
    "verdict.txt",
];

fn main() -> std::process::ExitCode {
    run(|flags: Flags| {
        let mut results = vec!["subjects.csv", "surrogates.csv"];
        if !flags.no_fit {
            results.extend(FIT);
        }
        let start_output = || flags.common.output_replacing("small_worldness", &results, &FIT);
        let run = flags.shards.start(flags.common.folder("small_worldness"), start_output)?;
        let cohort = run.keeping_signals(flags.cohort.find(&flags.files, &flags.input)?);
        let seed = flags.common.seed;
        let mut study = SmallWorldStudy::new()
            .window(SlidingWindow::seconds(flags.window, flags.step)?)
            .convention(convention(flags.published))
            .seed(seed)
            .runner(run.runner());
        if let Some(cleaning) = flags.cleaning.chosen_for(cohort.as_ref()) {
            study = study.cleaning(cleaning);
        }
        if flags.threshold.len() == 1 && !flags.no_fit && flags.shards.shard.is_none() {
            return Err("a fit needs a curve: give --threshold at least twice, or --no-fit".into());
        } else if !flags.threshold.is_empty() {
            study = study.thresholds(flags.threshold.iter().copied());
        }
        let subjects = if let Some(cohort) = &cohort {
            flags.input.signals_or_weights(cohort, &flags.cleaning)?
        } else {
            say!("No files given: analysing a synthetic cohort.");
            // The size of a subject in the paper.
            let runs = SyntheticBold::new(302, 1200, 0.72)?.autocorrelation(0.8)?;
            runs.seed(seed).cohort(0..flags.subjects as usize)
        };
        let sweep = study.resume(&subjects, &run.store)?;
        describe_cohort(&sweep);
        let Some(mut output) = run.into_output(&sweep.failures) else {
            return skipped(&sweep.failures);
        };

        output.result("subjects.csv", &sweep.table())?;
        if sweep.subjects.iter().any(|subject| !subject.surrogate_rows.is_empty()) {
            output.result("surrogates.csv", &sweep.surrogates_table())?;
        }
        let mut verdict = Vec::new();
        if flags.no_fit {
            let points = sweep.curve(Source::Data).into_iter().step_by(3);
            let rows = points.map(|at| {
                [short(at.average_degree), short(at.s.median), short(at.s_sb.map(|s| s.median))]
            });
            print_table(["average_degree", "s", "s_sb"], rows);
        } else {
            let fit = study.fit(&sweep)?;
            output.result("joint_fit.csv", &fit.joint_table())?;
            output.result("joint_curves.csv", &fit.joint_curves_table())?;
            output.result("fit.csv", &fit.table())?;
            output.result("curves.csv", &fit.curves_table())?;
            output.result("per_degree.csv", &fit.per_degree_table())?;
            let noun = if cohort.is_none() { "synthetic subject" } else { "subject" };
            let title = format!(
                "{}, {} regions",
                counted(sweep.subjects.len(), noun),
                sweep.subjects[0].regions
            );
            output.figure("joint_fit.svg", plot::small_world_joint_fit(&fit).title(&title))?;
            output.figure("curves.svg", plot::small_world_curves(&fit).title(&title))?;
            output.figure("per_degree.svg", plot::small_world_per_degree(&fit).title(&title))?;
            print_ranking(&fit);
            verdict = fit.verdict();
            io::write_text(output.file("verdict.txt"), verdict.join("\n") + "\n")?;
        }
        output.finish()?;
        if !verdict.is_empty() {
            say!("\n{}", verdict.join("\n"));
        }
        skipped(&sweep.failures)
    })
}

fn describe_cohort(sweep: &Sweep) {
    let shapes = sweep.subjects.iter().map(|at| match at.volumes {
        0 => format!("weights, {} regions x {} steps", at.regions, at.steps),
        volumes => {
            format!("{}, {} windows", describe(volumes, at.regions, at.repetition_time), at.steps)
        }
    });
    report_shapes("subject", shapes);
    report_resumed(sweep.resumed, sweep.outdated);
    for at in sweep.subjects.iter() {
        report_gaps(&at.name, at.censored_volumes, at.observation.unobserved_steps.len());
    }
    for warning in sweep.warnings() {
        warn(warning);
    }
}

fn print_ranking(fit: &Fit) {
    let mut rows = Vec::new();
    for measure in [SmallWorldMeasure::S, SmallWorldMeasure::SSb] {
        for at in fit.ranking(measure) {
            let values = [at.alpha, at.speed, Some(at.distances.area)];
            rows.push(ranking_row(
                measure,
                at.model,
                values,
                at.uncertainty.as_ref(),
                at.on_boundary,
            ));
        }
    }
    print_table(["measure", "model", "alpha", "speed", "area", "wins", ""], rows);
    let mut rows = Vec::new();
    for target in [JointTarget::CL, JointTarget::CLTc] {
        let surrogates =
            fit.joint.iter().filter(|at| at.target == target && at.model == Source::Phase);
        for at in fit.joint_ranking(target).into_iter().chain(surrogates) {
            let values = [at.alpha, at.speed, Some(at.error)];
            rows.push(ranking_row(
                target,
                at.model,
                values,
                at.uncertainty.as_ref(),
                at.on_boundary,
            ));
        }
    }
    print_table(["target", "model", "alpha", "speed", "error", "wins", ""], rows);
    say!(
        "Curves are compared over average degrees {:.1} to {:.1}. The smallest area or error fits best.",
        fit.degrees.start(),
        fit.degrees.end()
    );
}

/// α, the speed and the distance, each with its 95 % interval.
fn ranking_row(
    fitted: impl ToString,
    model: Source,
    values: [Option<f64>; 3],
    uncertainty: Option<&Uncertainty>,
    on_boundary: bool,
) -> [String; 7] {
    let intervals = uncertainty
        .map(|known| [known.alpha.clone(), known.speed.clone(), Some(known.error.clone())])
        .unwrap_or_default();
    let [alpha, speed, distance] =
        [(0, 2), (1, 2), (2, 3)].map(|(place, digits)| match (values[place], &intervals[place]) {
            (Some(value), Some(range)) => {
                format!("{value:.digits$} ({:.digits$}-{:.digits$})", range.start(), range.end())
            }
            (Some(value), None) => format!("{value:.digits$}"),
            (None, _) => "-".into(),
        });
    let wins = uncertainty
        .and_then(|known| known.wins)
        .map_or("-".into(), |wins| format!("{:.0} %", 100.0 * wins));
    let remark = if on_boundary { "at the edge of the range" } else { "" };
    [fitted.to_string(), model.to_string(), alpha, speed, distance, wins, remark.into()]
}
