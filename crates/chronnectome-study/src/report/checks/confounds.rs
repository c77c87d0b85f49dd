//! Motion, length and site.

use chronnectome_analysis::TableOf;
use chronnectome_analysis::methods::papers;
use chronnectome_plot::sketch::{self, Scale, Sketch};
use chronnectome_plot::values::{Positions, Values as Panel, against};
use chronnectome_stats::mean;

use super::MOST_PANELS;
use crate::error::Result;
use crate::report::page::Grid;
use crate::report::verdicts::Judge;
use crate::report::words::{axis_name, listed, p_value, percent, rounded};
use crate::report::{Output, Results};
use crate::run::Study;
use crate::run::checks::confounds::{Confound, Rival};
use crate::run::checks::motion::{EdgeMotion, StepMotion};
use crate::run::testing::naming;

/// Returns the sentences of the methods.
pub(super) fn write(study: &Study, results: &Results, output: &mut Output) -> Result<Vec<String>> {
    let (values, all, mut sentences) = (&results.values, &results.checks.associations, Vec::new());
    let table = TableOf::new(all)
        .text("measure", |found| &values.variables[found.variable].measure)
        .text("confound", |found| found.confound.name())
        .numbers("r", |found| found.r)
        .numbers("r_squared", |found| found.r_squared)
        .numbers("p", |found| found.p)
        .numbers("r_given_covariates", |found| found.r_given_covariates);
    output.table("confounds", table.finish())?;
    retests(study, results, output)?;

    let mut checked = Vec::new();
    for confound in Confound::ALL {
        match confound.values(study, values) {
            Ok(known) if all.iter().any(|found| found.confound == confound) => {
                draw(study, results, confound, known, output)?;
                checked.push(match confound {
                    Confound::Motion => "mean framewise displacement",
                    Confound::Length => "usable length",
                    Confound::Site => "site",
                });
            }
            Ok(_) => {}
            Err(lack) => {
                output.paragraph(format!("The {} was not checked, since {lack}.", confound.name()))
            }
        }
    }
    let mut strongest: Vec<_> = all.iter().collect();
    strongest.sort_by(|a, b| b.r_squared.total_cmp(&a.r_squared));
    let rows = strongest.into_iter().map(|found| {
        let measure = values.variables[found.variable].measure.clone();
        [
            measure,
            found.confound.name().into(),
            percent(found.r_squared),
            rounded(found.r),
            rounded(found.r_given_covariates),
            p_value(found.p),
        ]
    });
    let header = ["Measure", "Confound", "Variance explained", "r", "r given the covariates", "p"];
    output.grid(Grid::new("How much of each measure the confounds explain. The covariates are those of the first test.", "confounds", 2, &header).rows(rows));
    if !checked.is_empty() {
        let again = if results.tests.is_empty() {
            ""
        } else {
            ". Each test was repeated with every such confound that its model lacked, one at a time, as a covariate"
        };
        sentences.push(format!("We related each measure to {}{again}.", listed(checked)));
    }
    if let Some(edges) = &results.checks.edge_motion {
        of_edges(edges, output)?;
        sentences.push(format!("For each edge we took its correlation with mean displacement across subjects (QC-FC; {}).", output.cite(papers::CIRIC)));
    }
    if !results.checks.step_motion.is_empty() {
        of_steps(&results.checks.step_motion, output)?;
        sentences.push(format!("Within each person we correlated each step's measures with the displacement in that step ({}).", output.cite(papers::LAUMANN)));
    }
    Ok(sentences)
}

/// Each effect again with each confound as a covariate.
fn retests(study: &Study, results: &Results, output: &mut Output) -> Result<()> {
    let mut rows = Vec::new();
    for (index, (test, checks)) in results.tests.iter().zip(&results.checks.tests).enumerate() {
        let judge = Judge::new(study, results, index);
        for (place, (confound, rival)) in
            checks.rivals.iter().enumerate().filter(|(_, (_, rival))| rival.is_ok())
        {
            for line in test.lines(&results.values).filter(|line| !line.effect.p_value.is_nan()) {
                let again = match rival {
                    Ok(Rival::Retested(again)) => Some(&again[line.place]),
                    Ok(Rival::Inseparable) => None,
                    _ => Some(line.effect),
                };
                let verdict =
                    if line.effect.p_value <= 0.05 { judge.of_confound(place, line).1 } else { "" };
                rows.push((line, confound.name(), judge.difference(place), again, verdict));
            }
        }
    }
    let table = naming(TableOf::new(rows), |row| row.0)
        .text("contrast", |row| row.0.contrast())
        .text("confound", |row| row.1)
        .numbers("p_confound", |row| row.2)
        .numbers("t", |row| row.0.effect.t)
        .numbers("t_with_confound", |row| row.3.map(|again| again.t))
        .numbers("p_with_confound", |row| row.3.map(|again| again.p_value))
        .text("verdict", |row| row.4.to_lowercase());
    output.table("confound_tests", table.finish())
}

fn draw(
    study: &Study,
    results: &Results,
    confound: Confound,
    known: Vec<f64>,
    output: &mut Output,
) -> Result<()> {
    let mut found: Vec<_> =
        results.checks.associations.iter().filter(|found| found.confound == confound).collect();
    found.sort_by(|a, b| b.r_squared.total_cmp(&a.r_squared));
    let panels = found.iter().take(MOST_PANELS).map(|found| {
        let variable = &results.values.variables[found.variable];
        Panel {
            title: format!("{} of the variance", percent(found.r_squared)),
            name: axis_name(&variable.measure),
            values: variable.values.clone(),
        }
    });
    let has_tr = results.values.rows.iter().any(|row| row.tr.is_some());
    let (name, levels) = match confound {
        Confound::Motion => ("Mean displacement (mm)", Vec::new()),
        Confound::Length => {
            (if has_tr { "Usable length (s)" } else { "Usable volumes" }, Vec::new())
        }
        Confound::Site => {
            ("Site", Confound::sites(study, &results.values).into_iter().cloned().collect())
        }
    };
    let positions = Positions { name: name.into(), levels, values: known, ..Positions::default() };
    let caption = format!("The measures that depend most on the {}.", confound.name());
    output.figure(
        &format!("check_{}", confound.name()),
        against(&positions, &panels.collect::<Vec<_>>()),
        caption,
    )
}

fn of_edges(edges: &EdgeMotion, output: &mut Output) -> Result<()> {
    let table = TableOf::new([edges])
        .numbers("median_absolute_r", |edges| edges.median_size)
        .numbers("significant", |edges| edges.share)
        .numbers("rank_correlation_with_distance", |edges| edges.with_distance);
    output.table("edge_motion", table.finish())?;
    let has_lengths = !edges.with_distance.is_nan();
    let distance = if has_lengths {
        format!(
            " Their rank correlation with the distance between the regions is {}, and a negative one is typical of motion.",
            rounded(edges.with_distance)
        )
    } else {
        String::new()
    };
    output.paragraph(format!(
        "Head motion correlates with {} of the edges at p ≤ 0.05, where chance would give 5 %. The median size of those correlations is {}.{distance}",
        percent(edges.share),
        rounded(edges.median_size)
    ));
    let mut points = edges.pairs.clone();
    if !has_lengths {
        points.sort_by(|a, b| a.1.total_cmp(&b.1));
        for (point, rank) in points.iter_mut().zip(1..) {
            point.0 = f64::from(rank);
        }
    }
    let mut panel = Sketch::new(
        "",
        Scale::linear(if has_lengths { "Distance (mm)" } else { "Edges in rising order" }),
        Scale::linear("Correlation with motion"),
    );
    panel.guide("", [(0.0, 0.0), (points.iter().map(|point| point.0).fold(0.0, f64::max), 0.0)]);
    panel.points(0, "", points);
    output.figure(
        "check_edge_motion",
        sketch::figure(vec![panel], 1, (340.0, 190.0)),
        "The correlation of an even sample of the edges with mean displacement, across subjects.",
    )
}

fn of_steps(all: &[StepMotion], output: &mut Output) -> Result<()> {
    let table = TableOf::new(all)
        .text("measure", |&found| &found.measure)
        .numbers("mean_r", |found| mean(&found.correlations))
        .numbers("p", |found| found.p)
        .counts("people", |found| found.correlations.len());
    output.table("step_motion", table.finish())?;
    let everyone = Positions {
        levels: vec!["All".into()],
        values: vec![0.0; all.iter().map(|found| found.correlations.len()).max().unwrap_or(0)],
        ..Positions::default()
    };
    let panels = all.iter().take(MOST_PANELS).map(|found| Panel {
        title: format!("{}, p = {}", found.measure, p_value(found.p)),
        name: "Correlation with motion".into(),
        values: found.correlations.clone(),
    });
    let caption = "Each person's correlation between a step's measure and the displacement in that step. If the mean is not 0, some of the measure's changes are head motion.";
    output.figure("check_step_motion", against(&everyone, &panels.collect::<Vec<_>>()), caption)
}
