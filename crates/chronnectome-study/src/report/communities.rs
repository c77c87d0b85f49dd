//! The communities' section and methods.

use chronnectome_analysis::communities::CommunityResults;
use chronnectome_analysis::methods::papers;
use chronnectome_plot::{RegionValues, region_matrices, region_values};
use chronnectome_stats::{mean, standard_deviation};

use super::Output;
use super::words::{counted, number};
use crate::error::Result;
use crate::run::Study;

pub(super) fn write(study: &Study, results: &CommunityResults, output: &mut Output) -> Result<()> {
    let (Some(section), Some(first)) = (&study.settings().communities, results.subjects.first())
    else {
        return Ok(());
    };
    let allegiance = results.allegiance();
    chronnectome_io::write_npy(output.file("tables/allegiance.npy"), &allegiance)?;
    output.table("community_nodes", results.nodes_table())?;
    output.table("community_runs", results.runs_table())?;
    output.notes(&results.notes);
    output.failures("the communities", &results.failures);

    let over_subjects =
        |value: &dyn Fn(&chronnectome_metrics::communities::Communities) -> Option<f64>| {
            mean(
                &results
                    .subjects
                    .iter()
                    .filter_map(|subject| value(&subject.communities))
                    .collect::<Vec<_>>(),
            )
        };
    let shown = |value: Option<f64>| number(value.unwrap_or(f64::NAN));
    output.section("communities", "Communities");
    let mut text = format!(
        "On average a subject has {} communities, and a region changes its community at {} of the steps, which is its flexibility.",
        shown(over_subjects(&|found| Some(found.community_count))),
        shown(over_subjects(&|found| mean(&found.run_flexibilities))),
    );
    if let Some(spread) = over_subjects(&|found| standard_deviation(&found.run_flexibilities)) {
        text += &format!(
            " The search is random: between the runs on one subject, flexibility has a standard deviation of {}. Raise the number of runs if that is large beside your effects.",
            number(spread)
        );
    }
    output.paragraph(text);
    let names = results.subjects.iter().find_map(|subject| subject.names.as_deref());
    let regions = study.found.regions.table(first.communities.flexibility.len(), names)?;
    let flexibility = (0..regions.names().len())
        .map(|region| over_subjects(&|found| Some(found.flexibility[region])).unwrap_or(f64::NAN));
    let figure =
        region_values(&regions, &[RegionValues::new("flexibility", flexibility)], "Share of steps");
    output.figure(
        "community_flexibility",
        figure,
        "Each region's flexibility, averaged over the subjects.",
    )?;
    let figure = region_matrices(&regions, &[(String::new(), allegiance.view())], "Share of steps");
    output.figure(
        "community_allegiance",
        figure,
        "The share of steps that two regions spend in one community, averaged over the subjects.",
    )?;

    let with_systems = match first.systems {
        Some(_) => format!(
            ", and recruitment and integration of the systems ({})",
            output.cite(papers::MATTAR)
        ),
        None => String::new(),
    };
    let paragraph = format!(
        "We found each subject's communities over time by maximising multilayer modularity ({}), with a resolution of {} and a coupling of {} between neighbouring steps. These measures were averaged over {} of the search: modularity, the number of communities, flexibility ({}), promiscuity, participation{with_systems}.",
        output.cite(papers::MUCHA),
        section.gamma,
        section.omega,
        counted(section.runs, "run"),
        output.cite(papers::BASSETT)
    );
    output.method(paragraph);
    Ok(())
}
