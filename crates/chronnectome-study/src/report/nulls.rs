//! The null test's findings, section and methods.

use chronnectome_analysis::adequacy::FITTED;
use chronnectome_analysis::methods::papers;
use chronnectome_analysis::{NullModel, TableOf};
use chronnectome_plot::{RegionValues, null_distributions, region_values};
use chronnectome_signal::Note;

use super::Output;
use super::methods::as_clause;
use super::output::sentence;
use super::page::Grid;
use super::words::{counted, leading_measure_name, listed, measure_name, number, p_value, whole};
use crate::error::Result;
use crate::plan::choices::{Alternative, CohortTest};
use crate::plan::sections::NullTest;
use crate::run::Study;
use crate::run::nulls::{Nulls, PICKS};

pub(super) fn write(study: &Study, nulls: &Nulls, output: &mut Output) -> Result<()> {
    let Some(section) = &study.settings().null_test else { return Ok(()) };
    let (results, mut notes) = (&nulls.results, nulls.results.notes());
    let was_fitted = |name: &&str| {
        study.settings().tests_fitted_model()
            && (FITTED.contains(name) || ["s", "s_sb"].contains(name))
    };
    for name in nulls.cohort.iter().map(|(measure, ..)| measure.name()).filter(was_fitted) {
        notes.push(Note::warning("fitted_measure", format!("the model was fitted to {name}, or to its parts, so it is no fair null for that measure")).of_measure(name));
    }
    let table = TableOf::new(&nulls.cohort)
        .text("measure", |(measure, ..)| *measure)
        .text("model", |_| results.null)
        .numbers("observed", |(_, test, _)| test.observed)
        .numbers("null_mean", |(_, test, _)| test.null_mean)
        .numbers("z", |(_, test, _)| test.z_score)
        .numbers("p", |(_, test, _)| test.p_value)
        .numbers("p_adjusted", |(.., adjusted)| *adjusted);
    output.table("null_tests", table.finish())?;
    output.table("null_subjects", results.table())?;
    output.notes(&notes);
    output.failures("the null test", &results.failures);

    let name = match results.null {
        NullModel::Phase => "phase-randomised signals".into(),
        NullModel::Autoregression(_) => "autoregressive surrogates".into(),
        model => format!("the null model {model}"),
    };
    output.section("null-test", "Null test");
    output.paragraph(format!(
        "Each measure's mean over {} is compared with its mean in {name}. A small p-value says that these subjects do not all follow that model. It does not say that every subject departs from the model.",
        counted(results.subjects.len(), "subject")
    ));
    for (measure, test, adjusted) in &nulls.cohort {
        let z = test.z_score.map(|z| format!(", z = {}", number(z))).unwrap_or_default();
        let numbers = format!(
            "{} against {}{z}, corrected p = {}",
            number(test.observed),
            number(test.null_mean),
            p_value(*adjusted)
        );
        let text = match *adjusted <= 0.05 {
            true => {
                let side = if test.observed > test.null_mean { "higher" } else { "lower" };
                format!(
                    "{} is {side} than in {name} ({numbers}).",
                    leading_measure_name(measure.name())
                )
            }
            false => format!(
                "No difference from {name} was found in {} ({numbers}).",
                measure_name(measure.name())
            ),
        };
        let about_it = notes.iter().filter(|note| {
            note.measure.as_deref() == Some(measure.name()) || note.code.ends_with("_surrogates")
        });
        output.finding(
            text,
            *adjusted <= 0.05,
            about_it.take(3).map(|note| sentence(&note.message)).collect(),
        );
    }
    if !nulls.cohort.is_empty() {
        let figure = null_distributions(
            nulls.cohort.iter().map(|(measure, test, _)| (measure.name(), test)),
        );
        output.figure("null_test", figure, "The cohort's mean, beside the means that the null model allows. These p-values are not corrected.")?;
    }
    let rows = nulls.cohort.iter().map(|(measure, test, adjusted)| {
        let numbers = [test.observed, test.null_mean, test.z_score.unwrap_or(f64::NAN)].map(number);
        [measure.to_string()]
            .into_iter()
            .chain(numbers)
            .chain([test.p_value, *adjusted].map(p_value))
    });
    let caption = "The corrected p controls the false discovery rate over the measures.";
    output.grid(
        Grid::new(
            caption,
            "null_tests",
            1,
            &["Measure", "Observed", "Null mean", "z", "p", "Corrected p"],
        )
        .rows(rows),
    );
    if section.nodes {
        nodes(study, nulls, &name, output)?;
    }
    methods(section, results.null, output);
    Ok(())
}

fn nodes(
    study: &Study,
    Nulls { results, .. }: &Nulls,
    model: &str,
    output: &mut Output,
) -> Result<()> {
    output.table("null_nodes", results.cohort_nodes_table())?;
    output.table("null_subject_nodes", results.nodes_table())?;
    let (mut maps, mut count) = (Vec::new(), 0);
    for nodes in results.cohort_nodes.chunk_by(|a, b| a.measure == b.measure) {
        let found: Vec<usize> =
            nodes.iter().filter(|node| node.p_adjusted <= 0.05).map(|node| node.node).collect();
        let (measure, regions) = (nodes[0].measure.name(), counted(nodes.len(), "region"));
        let text = format!(
            "{} differs from {model} in {} of {regions}, at a false discovery rate of 5 %.",
            leading_measure_name(measure),
            found.len()
        );
        output.finding(text, !found.is_empty(), Vec::new());
        maps.push(
            RegionValues::new(measure, nodes.iter().map(|node| node.z_score))
                .marking(found, "Corrected p ≤ 0.05"),
        );
        count = nodes.len();
    }
    let regions = study.found.regions.table(count, results.names.as_deref())?;
    output.figure(
        "null_test_regions",
        region_values(&regions, &maps, "z"),
        "Each region's mean over the subjects, as a z against the null model.",
    )
}

fn methods(section: &NullTest, model: NullModel, output: &mut Output) {
    let Some(about) = NullModel::all().find(|about| about.name == section.model.0) else { return };
    let parameters = parameters(model);
    let measures = listed(section.measures.iter().flatten().map(|name| measure_name(&name.0)));
    let side = match section.alternative {
        Alternative::TwoSided => "two-sided",
        Alternative::Greater => "one-sided, for a larger value",
        Alternative::Less => "one-sided, for a smaller value",
    };
    let cohort = match section.cohort_test {
        CohortTest::Pooled => format!(
            "{} means that each took, for every subject, either its own value or one of its draws at random",
            whole(PICKS)
        ),
        CohortTest::ByDraw => {
            "the means of the subjects' first draws, their second draws, and so on".into()
        }
    };
    let paragraph = format!(
        "We tested {measures} against a null model in which {}{}.{parameters} Each subject had {}. The cohort's mean was compared with {cohort}. The tests were {side}, and controlled the false discovery rate ({}).",
        as_clause(about.definition),
        output.cite_method(about),
        counted(section.draws.unwrap_or(0), "draw"),
        output.cite(papers::BENJAMINI)
    );
    output.method(paragraph);
}

/// A sentence after a space, or nothing for a model without parameters.
pub(super) fn parameters(model: NullModel) -> String {
    match model {
        NullModel::Rth(space) => {
            format!(" Its α was {} and its speed {}.", number(space.alpha()), number(space.speed()))
        }
        NullModel::Rts(space) => format!(" Its speed was {}.", number(space.speed())),
        NullModel::Rtt(space) => format!(" Its speed was {}.", number(space.speed())),
        NullModel::Spherical(sphere) => {
            let [shared, decay, noise, samples] = sphere.parameters().map(number);
            format!(
                " Its shared variance was {shared}, its decay {decay} and its noise {noise}, with {samples} samples in a window."
            )
        }
        NullModel::Autoregression(order) => format!(" Its order was {order}."),
        _ => String::new(),
    }
}
