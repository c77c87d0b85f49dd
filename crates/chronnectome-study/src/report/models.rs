//! The contest of null models, and scale-freeness.

use chronnectome_analysis::TableOf;
use chronnectome_analysis::adequacy::{
    Contest, FITTED, GroupFit, HELD_OUT, ModelScore, Parameter, Shape,
};
use chronnectome_analysis::methods::papers;
use chronnectome_plot::sketch::{self, Scale, Sketch};

use super::Output;
use super::page::Grid;
use super::words::{listed, number, p_value, percent, rounded};
use crate::error::Result;
use crate::run::Study;
use crate::run::models::Models;

fn name(model: &str) -> String {
    match model {
        "spherical" => "the spherical model".into(),
        _ => model.to_uppercase(),
    }
}

pub(super) fn write(
    study: &Study,
    Models { profiles, contest }: &Models,
    output: &mut Output,
) -> Result<()> {
    let Some(contest) = contest else { return Ok(()) };
    output.notes(&profiles.notes);
    output.failures("the fit of models", &profiles.failures);
    output.table("models", contest.table())?;
    output.table("profile", contest.profile_table())?;
    output.section("models", "Null models");
    output.paragraph(
        "Each model was fitted to five measures, and is judged by eight others. A misfit is the distance between the model's mean and the subjects' mean, in the subjects' standard deviations. RTPT, RTE and the phase surrogates are made from the data, so they do not compete. They show how close a copy gets.",
    );
    best(&contest.groups[0], output);
    let everyone = &contest.groups[0].models;
    let rows: Vec<String> = everyone.iter().map(|score| score.model.into()).collect();
    let columns: Vec<String> = FITTED
        .iter()
        .map(|name| format!("{name} (fitted)"))
        .chain(HELD_OUT.map(String::from))
        .collect();
    let figure = sketch::shaded_table(
        &rows,
        &columns,
        &everyone.iter().map(ModelScore::misfits).collect::<Vec<_>>(),
        "Misfit",
        4.0,
    );
    output.figure(
        "model_misfits",
        figure,
        "Each model's misfit on each measure, averaged over the densities of 5, 10 and 20 %.",
    )?;
    let with_interval = |found: &Parameter| {
        format!(
            "{} {} ({} to {})",
            found.name,
            number(found.value),
            number(*found.interval.start()),
            number(*found.interval.end())
        )
    };
    let rows = contest
        .groups
        .iter()
        .flat_map(|group| group.models.iter().map(move |score| (group, score)))
        .map(|(group, score)| {
            let parameters =
                score.parameters.iter().map(with_interval).collect::<Vec<_>>().join(", ");
            [
                group.name.clone(),
                score.model.into(),
                parameters,
                rounded(score.fitted_misfit),
                rounded(score.held_out_misfit),
                score.wins.map_or("–".into(), percent),
            ]
        });
    let caption = "Each model's fit with 95 % intervals, and the share of resampled cohorts in which it has the least held-out misfit.";
    output.grid(
        Grid::new(
            caption,
            "models",
            3,
            &["Group", "Model", "Parameters", "Fitted misfit", "Held-out misfit", "Wins"],
        )
        .rows(rows),
    );
    let by = study.settings().models.as_ref().and_then(|section| section.by.as_deref());
    if let Some(column) = by {
        groups(contest, column, output)?;
    }
    tails(contest, profiles.subjects.iter().map(|(name, _)| name).collect(), output)?;
    let compared = by.map(|column| format!(" Each group of {column} was also fitted, and the parameters were compared by 499 relabellings of the subjects, without covariates.")).unwrap_or_default();
    let paragraph = format!(
        "To compare null models, we cut each subject's weights at densities of 5, 10 and 20 %. A spherical model of stationary signals in short windows, and the hyperbolic, square and torus models ({}), were fitted by least squares to the standardised means of {}. They were judged by {}, in fresh draws. Intervals came from 400 resamples of the subjects.{compared} At an average degree of 4, we fitted a discrete power law to each subject's degrees within steps and summed over steps ({}).",
        output.cite(papers::ROSSI),
        listed(FITTED).replace('_', " "),
        listed(HELD_OUT).replace('_', " "),
        output.cite(papers::CLAUSET)
    );
    output.method(paragraph);
    Ok(())
}

fn best(fit: &GroupFit, output: &mut Output) {
    let (best, others) = (fit.best(), fit.models[1..].iter().filter(|score| score.wins.is_some()));
    let text = format!(
        "Of four null models, {} comes closest on the measures that it was not fitted to. It misses them by {} standard deviations, against {}, and wins in {} of resampled cohorts.",
        name(best.model),
        rounded(best.held_out_misfit),
        listed(others.map(|score| format!(
            "{} for {}",
            rounded(score.held_out_misfit),
            name(score.model)
        ))),
        percent(best.wins.unwrap_or(f64::NAN))
    );
    let (unsettled, mut doubts): (Vec<&str>, _) = (
        best.parameters.iter().filter(|found| !found.is_settled).map(|found| found.name).collect(),
        Vec::new(),
    );
    if !unsettled.is_empty() {
        doubts.push(format!("The data do not settle its {}: the interval is wide, or reaches an end of the range that was searched.", listed(unsettled)));
    }
    if best.held_out_misfit > 1.0 {
        doubts.push("Even this model misses by more than one standard deviation, so it is no good description of these networks.".into());
    } else if best.model == "spherical" {
        doubts.push(
            "That model is stationary, so these measures need no dynamics beyond short windows."
                .into(),
        );
    }
    output.finding(text, best.wins.is_some_and(|wins| wins >= 0.95), doubts);
}

fn groups(contest: &Contest, column: &str, output: &mut Output) -> Result<()> {
    output.table("model_differences", contest.differences_table())?;
    let (groups, model) = (&contest.groups[1..], contest.groups[0].best().model);
    let winners = match groups.iter().all(|group| group.best().model == groups[0].best().model) {
        true => format!(
            "The best model is {} in every group of {column}.",
            name(groups[0].best().model)
        ),
        false => format!(
            "The best model differs: it is {}.",
            listed(groups.iter().map(|group| format!(
                "{} for {column} {}",
                name(group.best().model),
                group.name
            )))
        ),
    };
    let tests: Vec<_> = contest.differences.iter().filter(|test| test.model == model).collect();
    let corrected = |p: f64| (p * tests.len() as f64).min(1.0);
    let found: Vec<String> = tests
        .iter()
        .filter(|test| corrected(test.p_value) <= 0.05)
        .map(|test| {
            format!("{} (corrected p = {})", test.parameter, p_value(corrected(test.p_value)))
        })
        .collect();
    let text = match found.is_empty() {
        true => format!(
            "{winners} No parameter of {} clearly differs between the groups (the smallest corrected p is {}).",
            name(model),
            p_value(corrected(tests.iter().map(|test| test.p_value).fold(1.0, f64::min)))
        ),
        false => format!(
            "{winners} In {}, the groups differ in the parameter {}.",
            name(model),
            listed(&found)
        ),
    };
    output.finding(text, !found.is_empty(), vec!["This test has no covariates, so a difference may come from age, head motion or the length of the scans. Its correction is Bonferroni's.".into()]);
    Ok(())
}

fn tails(contest: &Contest, subjects: Vec<&String>, output: &mut Output) -> Result<()> {
    let [instant, sustained, ..] = &contest.tails[..] else { return Ok(()) };
    output.table("tails", contest.tails_table())?;
    let fits = [instant, sustained].into_iter().flat_map(|tails| {
        subjects.iter().zip(&tails.fits).filter_map(|(name, fit)| Some((name, tails.kind, (*fit)?)))
    });
    let table = TableOf::new(fits)
        .text("subject", |row| row.0)
        .text("kind", |row| row.1)
        .numbers("exponent", |row| row.2.exponent)
        .counts("start", |row| row.2.start)
        .numbers("share", |row| row.2.share)
        .numbers("decades", |row| row.2.decades)
        .numbers("against_exponential", |row| row.2.against_exponential)
        .numbers("against_log_normal", |row| row.2.against_log_normal)
        .flags("too_short", |row| row.2.is_too_short());
    output.table("tail_subjects", table.finish())?;
    let shapes = [instant.shape(), sustained.shape()];
    let answer = match shapes {
        [Shape::PowerLaw, Shape::PowerLaw] => {
            "The networks are consistent with temporal scale-freeness."
        }
        _ if shapes.contains(&Shape::Other) => "The networks are not temporally scale-free.",
        _ => "These data cannot tell whether the networks are temporally scale-free.",
    };
    let [within, summed] = [instant, sustained].map(|tails| {
        format!(
            "{} (it spans {} decades on average)",
            tails.shape(),
            rounded(tails.mean(|fit| fit.decades)[0])
        )
    });
    output.finding(format!("{answer} The tail of the degrees within steps is {within}, and that of their sums over the steps is {summed}."), shapes == [Shape::PowerLaw; 2], Vec::new());
    let panel = |kind: &str, title: &str| {
        let mut panel = Sketch::new(
            title,
            Scale::logarithmic("Degree"),
            Scale::logarithmic("Share at least as large"),
        );
        for (series, tails) in [Sketch::BLACK, 0, 1, 2, 3]
            .into_iter()
            .zip(contest.tails.iter().filter(|tails| tails.kind == kind))
        {
            panel.line(
                series,
                tails.model,
                tails
                    .survival
                    .iter()
                    .filter(|(degree, _)| *degree > 0)
                    .map(|&(degree, share)| (degree as f64, share))
                    .collect(),
            );
        }
        panel
    };
    let figure = sketch::figure(
        vec![panel("instant", "Within steps"), panel("sustained", "Summed over steps")],
        2,
        (280.0, 210.0),
    );
    output.figure("tails", figure, "The degrees of the data and of each fitted model, at an average degree of 4. A power law would be a straight line.")
}
