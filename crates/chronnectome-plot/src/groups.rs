use chronnectome_analysis::groups::{EdgeResults, GroupResults};

use crate::Figure;
use crate::chart::style::{BLUE, GREY, VERMILION};
use crate::chart::{Axis, Mark, Panel, p_text};
use crate::values::{Positions, Values, against};

const MOST_PANELS: usize = 36;

/// For each variable, a violin of each group with its subjects and mean, or else the variable against the
/// tested number. Lines join the points of one person. The values are not adjusted for the covariates, but the p-values are.
///
/// Of more than 36 variables, it shows those with the smallest p-values.
pub fn group_values(results: &GroupResults) -> Figure {
    // A variable's first row is its only one, or that of all its contrasts at once.
    let tests: Vec<_> =
        results.effects.chunk_by(|a, b| a.variable == b.variable).map(|rows| &rows[0]).collect();
    let p_value = |variable: usize| tests[variable].p_value.min(2.0);
    let mut shown: Vec<usize> =
        (0..tests.len().min(results.values.ncols()).min(results.variables.len())).collect();
    let mut note =
        String::from("The values are as measured. The p-values allow for the covariates.");
    if shown.len() > MOST_PANELS {
        note += &format!(
            " These are the {MOST_PANELS} of {} variables with the smallest p-values.",
            shown.len()
        );
        shown.sort_by(|&a, &b| p_value(a).total_cmp(&p_value(b)));
        shown.truncate(MOST_PANELS);
    }
    let positions = Positions::of(results);
    let sets = shown.into_iter().map(|variable| Values {
        title: if tests[variable].p_value.is_nan() {
            "Not tested".into()
        } else {
            p_text("Adjusted p", tests[variable].p_adjusted)
        },
        name: results.variables[variable].clone(),
        values: results.values.column(variable).to_vec(),
    });
    against(&positions, &sets.collect::<Vec<_>>()).note(note)
}

/// The components as a matrix of regions. Those with p above 0.05 are grey.
pub fn edge_components(edges: &EdgeResults) -> Figure {
    let regions = edges.pairs.iter().map(|&(a, b)| a.max(b) + 1).max().unwrap_or(1) as f64;
    let axis = Axis::new("Region (from 0)").range(-0.5, regions - 0.5).whole();
    let mut panel = Panel::new("", axis.clone(), axis);
    for (index, component) in edges.result.components.iter().enumerate().rev() {
        let (style, sign) =
            if component.is_positive { (VERMILION, "positive") } else { (BLUE, "negative") };
        let (style, name) = if component.p_value <= 0.05 {
            (
                style,
                format!(
                    "Component {index}: {} {sign} edges, {}",
                    component.pairs.len(),
                    p_text("p", component.p_value)
                ),
            )
        } else {
            (GREY.opacity(0.6), "Not significant".into())
        };
        let ends = component.pairs.iter().filter_map(|&pair| edges.pairs.get(pair));
        let cells = ends.flat_map(|&(a, b)| [(a as f64, b as f64), (b as f64, a as f64)]);
        panel.add_named(
            Mark::Markers(cells.collect()),
            style.weight((90.0 / regions).clamp(0.3, 2.0)),
            name,
        );
    }
    let note =
        if edges.result.components.is_empty() { "No pair has" } else { "Each mark is a pair with" };
    Figure::single(panel, (420.0, 420.0)).note(format!("{note} |t| above {}.", edges.threshold))
}
