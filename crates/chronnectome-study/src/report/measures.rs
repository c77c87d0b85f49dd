//! What was measured, before anything is tested.

use chronnectome_plot::values::{Positions, Values as Panel, against};
use chronnectome_plot::{RegionValues, region_values};
use chronnectome_stats::{mean, quantile, standard_deviation};

use super::Output;
use super::methods::as_clause;
use super::page::Grid;
use super::words::{axis_name, capitalised, listed, measure_name, number, whole};
use crate::data::Input;
use crate::error::Result;
use crate::plan::choices::Hops;
use crate::run::Study;
use crate::run::values::{Level, Values};

/// The panels of one figure.
pub(super) const MOST_PANELS: usize = 9;

pub(super) fn write(study: &Study, values: &Values, output: &mut Output) -> Result<()> {
    if !matches!(study.found.input, Input::Values(_)) {
        definitions(study, output);
    }
    if values.variables.is_empty() {
        return Ok(());
    }
    output.section("measures", "Measures");
    let of_network = values.at(Level::Network);
    let rows = of_network.clone().map(|variable| {
        let column = &variable.values;
        let numbers = [
            mean(column),
            standard_deviation(column),
            quantile(column, 0.0),
            quantile(column, 1.0),
        ];
        let defined = whole(column.iter().filter(|value| !value.is_nan()).count());
        [axis_name(&variable.measure), defined]
            .into_iter()
            .chain(numbers.map(|value| number(value.unwrap_or(f64::NAN))))
    });
    let header = ["Measure", "Subjects", "Mean", "SD", "Least", "Largest"];
    output.grid(
        Grid::new(
            "The measures of the whole network, over all included subjects.",
            "values",
            1,
            &header,
        )
        .rows(rows),
    );
    // A test's figure shows the same values by group.
    if study.settings().tests.is_empty() && of_network.clone().next().is_some() {
        let everyone = Positions {
            levels: vec!["All".into()],
            values: vec![0.0; values.rows.len()],
            ..Positions::default()
        };
        let panels = of_network.take(MOST_PANELS).map(|variable| Panel {
            title: String::new(),
            name: axis_name(&variable.measure),
            values: variable.values.clone(),
        });
        output.figure(
            "measures",
            against(&everyone, &panels.collect::<Vec<_>>()),
            "Each point is a subject. The black line is the mean.",
        )?;
    }
    let of_nodes: Vec<_> = values.at(Level::Node).collect();
    for variables in of_nodes.chunk_by(|a, b| a.measure == b.measure) {
        let (measure, mut means) =
            (&variables[0].measure, vec![f64::NAN; values.regions.names().len()]);
        for (region, variable) in variables.iter().map(|variable| (variable.places[0], variable)) {
            means[region] = mean(&variable.values).unwrap_or(f64::NAN);
        }
        let figure = region_values(
            &values.regions,
            &[RegionValues::new(measure, means)],
            &axis_name(measure),
        );
        let caption =
            format!("The {} of each region, averaged over the subjects.", measure_name(measure));
        output.figure(&format!("regions_{measure}"), figure, caption)?;
    }
    Ok(())
}

fn definitions(study: &Study, output: &mut Output) {
    let (settings, mut sentences, mut defined) = (study.settings(), Vec::new(), Vec::new());
    let names = |measures: Vec<chronnectome_analysis::Measure>| {
        listed(measures.iter().map(|measure| measure_name(measure.name())))
    };
    for (measures, of_what) in [
        (settings.network_measures(), "each subject's network"),
        (settings.node_measures(), "each region"),
        (settings.system_measures(), "each system, as the mean of its regions,"),
    ] {
        if !measures.is_empty() {
            sentences.push(format!("For {of_what} we measured {}.", names(measures)));
        }
    }
    for measure in settings.all_measures() {
        if !defined.contains(&measure) {
            let (name, about) = (capitalised(&measure_name(measure.name())), measure.about());
            let definition = about
                .definition
                .strip_prefix("Temporal small-worldness: ")
                .unwrap_or(about.definition);
            sentences.push(format!(
                "{name} is {}{}.",
                as_clause(definition),
                output.cite_method(about)
            ));
            defined.push(measure);
        }
    }
    if settings
        .system_measures()
        .iter()
        .any(|measure| ["strength", "variability"].contains(&measure.name()))
    {
        sentences.push("Within and between systems, strength was the mean positive weight of the pairs of regions, and variability the mean of their standard deviations over time.".into());
    }
    if let Hops::AtMost(edges) = settings.measures.hops {
        sentences.push(format!("A path could take at most {edges} of a step's edges."));
    }
    if settings.measures.published {
        sentences.push("Path length and temporal correlation followed the conventions of the figures of Rossi et al.".into());
    }
    if let Some(count) = settings.measures.states {
        sentences.push(format!("Switching rate and dwell time came from {count} k-means states of each recording's own windows."));
    }
    let needs_search = [
        "modularity",
        "community_count",
        "flexibility",
        "promiscuity",
        "participation",
        "within_module_z",
        "recruitment",
        "integration",
    ];
    if settings.communities.is_none()
        && defined.iter().any(|measure| needs_search.contains(&measure.name()))
    {
        sentences.push("Measures of communities were averaged over 10 runs of the search, with a resolution and a coupling of 1.".into());
    }
    output.method(sentences.join(" "));
}
