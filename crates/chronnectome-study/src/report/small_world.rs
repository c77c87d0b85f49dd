//! The small-worldness study's findings, section and methods.

use std::ops::RangeInclusive;

use chronnectome_analysis::methods::papers;
use chronnectome_analysis::small_world::{CurvePoint, Fit, JointTarget, Source};
use chronnectome_analysis::{NullModel, TableOf};
use chronnectome_plot::sketch::{self, Scale, Sketch};
use chronnectome_plot::{small_world_curves, small_world_joint_fit};

use super::Output;
use super::page::Grid;
use super::words::{counted, number, percent, span};
use crate::error::Result;
use crate::run::Study;
use crate::run::small_world::{MOST_WITH_YARDSTICKS, SmallWorld};

pub(super) fn write(
    study: &Study,
    SmallWorld { sweep, fit, spherical }: &SmallWorld,
    output: &mut Output,
) -> Result<()> {
    let Some(section) = &study.settings().small_worldness else { return Ok(()) };
    output.table("small_world_subjects", sweep.table())?;
    output.table("small_world_surrogates", sweep.surrogates_table())?;
    output.notes(&sweep.notes());
    output.failures("the study of small-worldness", &sweep.failures);
    output.section("small-worldness", "Temporal small-worldness");
    output.paragraph(
        "Each subject's networks are measured at every threshold, for their clustering C, their temporal path length L, and their temporal correlation TC. Small-worldness S is C / L. In the models RTH, RTS and RTT, nodes move in a hyperbolic disc, a square and a torus. RTPT permutes the times of a subject's own contacts, and RTE moves its edges.",
    );
    match fit {
        Some(fit) => write_fit(fit, output)?,
        None => {
            let rows = sweep.curve(Source::Data).into_iter().map(|at| {
                [at.average_degree, at.clustering.median, at.path_length.median, at.s.median]
                    .map(number)
            });
            let header = ["Average degree", "C", "L", "S"];
            output.grid(
                Grid::new(
                    "The medians over the subjects at each threshold.",
                    "small_world_subjects",
                    0,
                    &header,
                )
                .rows(rows),
            );
        }
    }

    if let Some((fit, (model, curve))) = fit.as_ref().zip(spherical.as_ref()) {
        write_spherical(fit, *model, curve, study.settings().models.is_some(), output)?;
    }
    let network = &study.settings().network;
    let windows = match network.window.zip(network.step) {
        Some((window, step)) => {
            format!("the correlations in windows of {window} s that started every {step} s")
        }
        None => "the weights".into(),
    };
    let mut paragraph = format!(
        "To study temporal small-worldness ({}), we cut {windows} at {} ({}). At each threshold we measured clustering, temporal path length and temporal correlation{}.",
        output.cite(papers::ROSSI),
        counted(section.threshold.len(), "threshold"),
        span(section.threshold.iter().copied()).unwrap_or_default(),
        if section.published { ", by the conventions of that paper's figures" } else { "" }
    );
    if let Some(fit) = fit {
        paragraph += &format!(
            " The hyperbolic, square and torus models were fitted to the median curves of those measures against the average degree, from {:.1} to {:.1}, by the least mean relative error. They were compared with networks whose contact times were permuted or whose edges were randomised.",
            fit.degrees.start(),
            fit.degrees.end()
        );
        if fit.subjects > 1 {
            paragraph += " Intervals came from 400 resamples of the subjects.";
        }
    }
    if study.found.names().len() > MOST_WITH_YARDSTICKS {
        paragraph += &format!(
            " The permuted networks, the randomised networks and the surrogates were drawn for a random sample of at most {MOST_WITH_YARDSTICKS} subjects."
        );
    }
    output.method(paragraph);
    Ok(())
}

fn write_fit(fit: &Fit, output: &mut Output) -> Result<()> {
    output.table("joint_fit", fit.joint_table())?;
    output.table("joint_curves", fit.joint_curves_table())?;
    output.table("small_world_fit", fit.table())?;
    output.table("small_world_curves", fit.curves_table())?;
    output.table("small_world_per_degree", fit.per_degree_table())?;
    let verdict = fit.verdict();
    if let Some(first) = verdict.first() {
        let is_decided = first.contains("is the best model");
        let of_surrogates = verdict
            .iter()
            .filter(|sentence| sentence.starts_with("Phase-randomised signals come closer"));
        let text = format!(
            "Five null models were compared with the networks' clustering C and temporal path length L. {first}"
        );
        output.finding(text, is_decided, of_surrogates.cloned().collect());
    }
    output.paragraph(verdict.join(" "));
    output.figure(
        "small_world_joint_fit",
        small_world_joint_fit(fit),
        "C, L and TC of the data and of each fitted model, and each model's error.",
    )?;
    let with_interval =
        |value: Option<f64>, interval: Option<RangeInclusive<f64>>| match (value, interval) {
            (Some(value), Some(interval)) => {
                format!("{value:.2} ({:.2} to {:.2})", interval.start(), interval.end())
            }
            (value, _) => number(value.unwrap_or(f64::NAN)),
        };
    let ranked = [(JointTarget::CL, "C and L"), (JointTarget::CLTc, "C, L and TC")].into_iter();
    let rows = ranked
        .flat_map(|(target, name)| {
            fit.joint_ranking(target).into_iter().map(move |model| (name, model))
        })
        .map(|(target, model)| {
            let uncertainty = model.uncertainty.as_ref();
            [
                target.into(),
                model.model.to_string().to_uppercase(),
                with_interval(model.alpha, uncertainty.and_then(|known| known.alpha.clone())),
                with_interval(model.speed, uncertainty.and_then(|known| known.speed.clone())),
                percent(model.error),
                uncertainty.and_then(|known| known.wins).map_or("–".into(), percent),
            ]
        });
    let caption = "Each model's fit, with 95 % intervals, and the share of resampled cohorts in which it fits best.";
    output.grid(
        Grid::new(caption, "joint_fit", 2, &["Fitted to", "Model", "α", "Speed", "Error", "Wins"])
            .rows(rows),
    );
    let caption = "The paper's own fit, to small-worldness alone. A model whose C and L are both wrong can still match their ratio.";
    output.figure("small_world_curves", small_world_curves(fit), caption)
}

fn write_spherical(
    fit: &Fit,
    model: NullModel,
    curve: &[CurvePoint],
    is_of_profile: bool,
    output: &mut Output,
) -> Result<()> {
    type Median = fn(&CurvePoint) -> f64;
    let measures: [(&str, &str, Median); 3] = [
        ("clustering", "C", |at| at.clustering.median),
        ("path_length", "L (steps)", |at| at.path_length.median),
        ("temporal_correlation", "TC", |at| {
            at.temporal_correlation.map_or(f64::NAN, |found| found.median)
        }),
    ];
    let (mut table, mut panels) =
        (TableOf::new(curve).numbers("average_degree", |at| at.average_degree), Vec::new());
    let rth = fit
        .joint
        .iter()
        .find(|model| model.model == Source::Rth && model.target == JointTarget::CLTc)
        .map_or(&[][..], |model| &model.curve);
    for (column, axis, median) in measures {
        table = table.numbers(column, |at| median(at));
        let mut panel = Sketch::new(
            "",
            Scale::between("Average degree", 0.0, *fit.degrees.end()),
            Scale::linear(axis),
        );
        for (series, name, points) in
            [(Sketch::BLACK, "Data", &fit.data[..]), (1, "RTH", rth), (0, "Spherical", curve)]
        {
            panel.series(
                series,
                name,
                points.iter().map(|at| (at.average_degree, median(at))).collect(),
            );
        }
        panels.push(panel);
    }
    output.table("small_world_spherical", table.finish())?;
    let origin = if is_of_profile {
        "as [models] fitted it"
    } else {
        "fitted roughly to these curves. [models] compares the two fairly"
    };
    let caption = format!(
        "The spherical model beside RTH, both with their medians. It is no model of the paper, and is shown {origin}.{}",
        super::nulls::parameters(model)
    );
    output.figure("small_world_spherical", sketch::figure(panels, 3, (220.0, 180.0)), caption)
}
