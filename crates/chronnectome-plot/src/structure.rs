use chronnectome_analysis::structure::{GridPoint, SignalComparison, StaticRow, StaticSource};
use chronnectome_stats::Histogram;

use crate::Figure;
use crate::chart::style::{BLACK, BLUE, GREEN, ORANGE, PURPLE, VERMILION};
use crate::chart::{Axis, Mark, Panel, Style};

type Quantity = (&'static str, fn(&StaticRow) -> Option<f64>);
type Signal = (&'static str, fn(&GridPoint) -> &SignalComparison);

const DENSITY: Quantity = ("Density", |row| Some(row.measures.density));
const CLUSTERING: Quantity = ("Average clustering", |row| Some(row.measures.clustering));
const INDEX: Quantity = ("Small-world index", |row| row.small_world_index);
const SIGNALS: [Signal; 2] = [("Neural", |point| &point.neural), ("BOLD", |point| &point.bold)];
const SOURCES: [(StaticSource, &str, Style); 6] = [
    (StaticSource::Data, "Brain graph", BLACK),
    (StaticSource::ErdosRenyi, "Erdős–Rényi", VERMILION),
    (StaticSource::DoubleEdgeSwap, "Double-edge swap", BLUE),
    (StaticSource::MaslovSneppen, "Maslov–Sneppen", GREEN),
    (StaticSource::Configuration, "Configuration model", ORANGE),
    (StaticSource::PartialRandomisation, "Partial randomisation", PURPLE),
];

/// Density, clustering and the small-world index against the threshold, for the brain graph and
/// Erdős–Rényi. After Figure 4 of Bayrak, Hövel and Vuksanović.
pub fn static_measures(rows: &[StaticRow]) -> Figure {
    over_thresholds(rows, &[DENSITY, CLUSTERING, INDEX], &SOURCES[..2])
}

/// Clustering and the small-world index against the threshold, for the brain graph and every null
/// model. After Figure 8 of Bayrak, Hövel and Vuksanović.
pub fn static_null_models(rows: &[StaticRow]) -> Figure {
    over_thresholds(rows, &[CLUSTERING, INDEX], &SOURCES)
}

fn over_thresholds(
    rows: &[StaticRow],
    quantities: &[Quantity],
    sources: &[(StaticSource, &str, Style)],
) -> Figure {
    let mut rows = rows.to_vec();
    rows.sort_by(|a, b| a.threshold.total_cmp(&b.threshold));
    let panels = quantities.iter().map(|&(name, value)| {
        let mut panel = Panel::new("", Axis::new("Threshold p"), Axis::new(name).starting_at(0.0));
        for &(source, name, style) in sources {
            let points = rows
                .iter()
                .filter(|row| row.source == source)
                .map(|row| (row.threshold, value(row).unwrap_or(f64::NAN)));
            let style = if source == StaticSource::Data { style } else { style.weight(0.7) };
            panel.add_named(Mark::Series(points.collect()), style, name);
        }
        panel
    });
    Figure::grid(panels.collect(), 3).note("Models are means over draws. The index is relative to Erdős–Rényi, where the path length is defined.")
}

/// The distance between the correlations on the brain graph and on a random one, over the grid, and
/// below it that between two runs on the brain graph. After Figure 5 of Bayrak, Hövel and Vuksanović.
pub fn structure_function_maps(grid: &[GridPoint]) -> Figure {
    let levels = |value: fn(&GridPoint) -> f64| {
        let mut levels: Vec<f64> = grid.iter().map(value).collect();
        levels.sort_by(f64::total_cmp);
        levels.dedup();
        levels
    };
    let (thresholds, couplings) = (levels(|point| point.threshold), levels(|point| point.coupling));
    let slot = |levels: &[f64], value| levels.partition_point(|&level| level < value) as f64;
    let axis = |label, levels: &[f64]| {
        Axis::categories(label, levels.iter().map(f64::to_string)).at_most_ticks(8)
    };
    let all = grid.iter().flat_map(|point| [&point.neural, &point.bold]);
    let top = all
        .map(|signal| signal.distance_to_random.max(signal.distance_to_self))
        .fold(0.01, f64::max);
    let panels =
        [("random graph", true), ("itself", false)].into_iter().flat_map(|(other, is_random)| {
            SIGNALS.map(|(name, signal)| {
                let mut panel = Panel::new(
                    format!("{name}: brain graph against {other}"),
                    axis("Threshold p", &thresholds),
                    axis("Coupling c", &couplings),
                )
                .colour_bar(Axis::new("Hellinger distance").range(0.0, top));
                let mut shares = vec![vec![f64::NAN; thresholds.len()]; couplings.len()];
                for point in grid {
                    let distance = if is_random {
                        signal(point).distance_to_random
                    } else {
                        signal(point).distance_to_self
                    };
                    let row = slot(&couplings, point.coupling) as usize;
                    shares[row][slot(&thresholds, point.threshold) as usize] = distance / top;
                }
                panel.add(Mark::Cells(shares), BLACK);
                panel
            })
        });
    Figure::grid(panels.collect(), 2)
}

/// The distributions of correlations on both graphs, at the points of the grid where their BOLD
/// differs most and least. After Figure 6 of Bayrak, Hövel and Vuksanović.
pub fn correlation_histograms(grid: &[GridPoint]) -> Figure {
    let mut points: Vec<&GridPoint> = grid.iter().collect();
    points.sort_by(|a, b| b.bold.distance_to_random.total_cmp(&a.bold.distance_to_random));
    if points.len() > 2 {
        points.drain(1..points.len() - 1);
    }
    let panels = points.into_iter().flat_map(|point| {
        SIGNALS.map(|(name, signal)| {
            let (found, GridPoint { threshold, coupling, .. }) = (signal(point), point);
            let title = format!(
                "{name}, p = {threshold}, c = {coupling}: distance {:.2}",
                found.distance_to_random
            );
            let mut panel = Panel::new(
                title,
                Axis::new("Correlation").range(-1.0, 1.0),
                Axis::new("Entries of the matrix").starting_at(0.0),
            );
            panel.add_named(
                Mark::Area(outline(&found.brain_histogram)),
                BLUE.opacity(0.5),
                "Brain graph",
            );
            panel.add_named(
                Mark::Line(outline(&found.random_histogram)),
                VERMILION.weight(0.8),
                "Erdős–Rényi",
            );
            panel
        })
    });
    Figure::grid(panels.collect(), 2)
}

fn outline(histogram: &Histogram) -> Vec<(f64, f64)> {
    let heights: Vec<f64> =
        [0].iter().chain(histogram.counts()).chain(&[0]).map(|&count| count as f64).collect();
    histogram
        .edges()
        .into_iter()
        .zip(heights.windows(2))
        .flat_map(|(edge, sides)| [(edge, sides[0]), (edge, sides[1])])
        .collect()
}
