use chronnectome_analysis::groups::{EdgeResults, GroupResults};
use chronnectome_stats::mean;

use crate::Figure;
use crate::chart::style::{BLACK, BLUE, GREY, VERMILION};
use crate::chart::{Axis, Mark, Panel, Point, label, p_text};
use crate::violin::violin;

const MOST_PANELS: usize = 36;

/// For each variable, a violin of each group with its subjects and mean, or else the variable against the
/// tested number. The values are not adjusted for the covariates, but the p-values are.
///
/// Of more than 36 variables, it shows those with the smallest p-values.
pub fn group_values(results: &GroupResults) -> Figure {
    let p_value =
        |variable: usize| results.tests[variable].1.as_ref().map_or(2.0, |test| test.p_value);
    let mut shown: Vec<usize> = (0..results.tests.len().min(results.values.ncols())).collect();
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
    let panels = shown.into_iter().map(|variable| {
        let ((name, test), values) = (&results.tests[variable], results.values.column(variable));
        let title =
            test.as_ref().map_or("Not tested".into(), |test| p_text("Adjusted p", test.p_adjusted));
        let points: Vec<Point> =
            results.tested.iter().copied().zip(values.iter().copied()).collect();
        let Some(levels) = &results.levels else {
            let mut panel =
                Panel::new(title, Axis::new(label(&results.column)), Axis::new(label(name)));
            panel.add_named(
                Mark::Markers(points),
                BLUE.round().weight(0.7).opacity(0.6),
                "Subject",
            );
            return panel;
        };
        let mut panel = Panel::new(
            title,
            Axis::categories(label(&results.column), levels.iter().map(|level| label(level))),
            Axis::new(label(name)),
        );
        for ((slot, level), style) in [0.0, 1.0].into_iter().zip(levels).zip([BLUE, VERMILION]) {
            let own: Vec<f64> =
                points.iter().filter(|point| point.0 == slot).map(|point| point.1).collect();
            // Steps of the golden ratio spread the subjects evenly, with no random numbers.
            let spread = own.iter().zip(0..).map(|(&value, place)| {
                (slot + 0.2 * ((0.618 * f64::from(place)).fract() - 0.5), value)
            });
            panel.add(Mark::Area(violin(&own, slot)), style.opacity(0.25));
            panel.add_named(
                Mark::Markers(spread.collect()),
                style.weight(0.6).opacity(0.8),
                label(level),
            );
            panel.add_named(
                Mark::segments(mean(&own).map(|mean| [(slot - 0.2, mean), (slot + 0.2, mean)])),
                BLACK,
                "Mean",
            );
        }
        panel
    });
    Figure::grid(panels.collect(), 3).note(note)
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
