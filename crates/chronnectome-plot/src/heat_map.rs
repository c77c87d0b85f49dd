//! Panels of many small cells.

use ndarray::{ArrayView2, Axis as ArrayAxis};

use crate::chart::style::{BLUE, GREEN, GREY, ORANGE, PURPLE, VERMILION};
use crate::chart::{Axis, Mark, Panel, Style};

/// The cells along a side, beyond which neighbours are merged.
const MOST_CELLS: usize = 100;

/// A square matrix of regions in colours from `low` to `high`. A NaN stays white.
pub(crate) fn matrix_panel(
    title: &str,
    matrix: ArrayView2<f64>,
    regions: &str,
    scale: &str,
    (low, high): (f64, f64),
) -> Panel {
    let (count, size) = (matrix.nrows(), matrix.nrows().div_ceil(MOST_CELLS).max(1));
    let axis = Axis::categories(regions, (0..count).step_by(size).map(|first| first.to_string()))
        .at_most_ticks(8);
    let mut panel =
        Panel::new(title, axis.clone(), axis).colour_bar(Axis::new(scale).range(low, high));
    panel.add(cells(matrix, size, (low, high)), GREY);
    panel
}

/// The means of blocks of `size` × `size` values, as shares of the way from `low` to `high`.
pub(crate) fn cells(matrix: ArrayView2<f64>, size: usize, (low, high): (f64, f64)) -> Mark {
    let share = |block: ArrayView2<f64>| {
        let mean = chronnectome_stats::mean(&block.iter().copied().collect::<Vec<_>>());
        mean.map_or(f64::NAN, |mean| (mean - low) / (high - low))
    };
    let row =
        |band: ArrayView2<f64>| band.axis_chunks_iter(ArrayAxis(1), size).map(share).collect();
    Mark::Cells(matrix.axis_chunks_iter(ArrayAxis(0), size).map(row).collect())
}

/// Five colours, the same again but paler, and then grey.
pub(crate) fn category(noun: &str, number: usize) -> (Style, String) {
    match number {
        0..10 => (
            [BLUE, ORANGE, GREEN, PURPLE, VERMILION][number % 5].opacity(if number < 5 {
                1.0
            } else {
                0.45
            }),
            format!("{noun} {number}"),
        ),
        _ => (GREY, "Others".into()),
    }
}

/// Puts the categories into the legend in the order of their numbers.
pub(crate) fn add_keys(panel: &mut Panel, noun: &str, numbers: impl Iterator<Item = usize>) {
    for (style, name) in numbers
        .collect::<std::collections::BTreeSet<_>>()
        .into_iter()
        .map(|number| category(noun, number))
    {
        panel.add_named(Mark::Area(Vec::new()), style, name);
    }
}

/// Adds a row at height `y`, with a bar for each stretch of steps in one category.
pub(crate) fn add_strip(panel: &mut Panel, noun: &str, y: f64, steps: &[Option<usize>]) {
    let mut start = -0.5;
    for stretch in steps.chunk_by(PartialEq::eq) {
        let end = start + stretch.len() as f64;
        if let Some((style, name)) = stretch[0].map(|number| category(noun, number)) {
            panel.add_named(
                Mark::Area(vec![
                    (start, y - 0.5),
                    (start, y + 0.5),
                    (end, y + 0.5),
                    (end, y - 0.5),
                ]),
                style,
                name,
            );
        }
        start = end;
    }
}
