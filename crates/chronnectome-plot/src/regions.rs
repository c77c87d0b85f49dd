//! Values of regions and of pairs, drawn where the regions lie and sorted by their systems.

use std::f64::consts::TAU;

use chronnectome_analysis::RegionTable;
use ndarray::{ArrayView2, Axis as ArrayAxis};

use crate::Figure;
use crate::chart::style::{BLACK, BLUE, GREY, Palette, VERMILION};
use crate::chart::{Axis, Mark, Panel, Point, label};
use crate::heat_map::cells;

/// The cells along a matrix's side, beyond which neighbours are merged.
const MOST_CELLS: usize = 150;
/// More edges would only blacken the brain.
const MOST_EDGES: usize = 600;
/// Each view's name, and the coordinates that run to the right and upwards in it.
const VIEWS: [(&str, [usize; 2]); 2] = [("from above", [0, 1]), ("from the right", [1, 2])];
const VIEW_SIZE: Point = (230.0, 230.0);

/// A value for each region, for [`region_values`].
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct RegionValues {
    title: String,
    values: Vec<f64>,
    marked: Vec<usize>,
    marking: String,
}

impl RegionValues {
    /// Values in the order of the regions. A NaN is not drawn.
    pub fn new(title: impl Into<String>, values: impl IntoIterator<Item = f64>) -> Self {
        let (title, values) = (title.into(), values.into_iter().collect());
        Self { title, values, marked: Vec::new(), marking: String::new() }
    }

    /// Makes these regions stand out. The legend gives the `meaning`.
    pub fn marking(
        self,
        regions: impl IntoIterator<Item = usize>,
        meaning: impl Into<String>,
    ) -> Self {
        Self { marked: regions.into_iter().collect(), marking: meaning.into(), ..self }
    }
}

/// Each set of values on one `scale`: on the brain from above and from the side if the regions have centres, and otherwise as
/// bars that are sorted by system.
pub fn region_values(regions: &RegionTable, sets: &[RegionValues], scale: &str) -> Figure {
    let (range, palette) = range_of(sets.iter().flat_map(|set| &set.values));
    if !has_centres(regions) {
        let panels = sets.iter().map(|set| bars(regions, set, scale, range)).collect();
        return Figure::grid(panels, 2).sized((340.0, 190.0));
    }
    let mut panels = Vec::new();
    for set in sets {
        for (place, (view, axes)) in VIEWS.into_iter().enumerate() {
            let mut panel =
                brain(regions, format!("{}, {view}", label(&set.title)), axes).palette(palette);
            if place == 1 {
                panel = panel.colour_bar(Axis::new(scale).range(range.0, range.1));
            }
            // The regions that matter most are drawn last, and so in front.
            let mut order: Vec<usize> =
                (0..set.values.len()).filter(|&at| set.values[at].is_finite()).collect();
            order.sort_by(|&a, &b| set.values[a].abs().total_cmp(&set.values[b].abs()));
            order.sort_by_key(|region| set.marked.contains(region));
            let size = (11.0 / (order.len() as f64).sqrt()).clamp(0.55, 1.5);
            for region in order {
                let Some(at) = seen(regions, region, axes) else { continue };
                let dot = Mark::Dot(at, (set.values[region] - range.0) / (range.1 - range.0));
                if set.marked.contains(&region) {
                    panel.add_named(dot, BLACK.weight(1.15 * size), &set.marking);
                } else {
                    panel.add(dot, BLACK.weight(size).opacity(0.9));
                }
            }
            panels.push(panel);
        }
    }
    Figure::grid(panels, 2).sized(VIEW_SIZE)
}

/// Matrices of regions on one `scale`, sorted into labelled blocks if the regions have systems. A NaN stays white, and so
/// does a matrix that lacks a row and a column for each region.
pub fn region_matrices(
    regions: &RegionTable,
    matrices: &[(String, ArrayView2<f64>)],
    scale: &str,
) -> Figure {
    let (range, palette) = range_of(matrices.iter().flat_map(|(_, matrix)| matrix.iter()));
    let blocks = Blocks::of(regions);
    let count = blocks.order.len();
    let size = count.div_ceil(MOST_CELLS).max(1);
    let panels = matrices.iter().map(|(title, matrix)| {
        let axis = blocks.axis(size);
        let x = if blocks.named.is_empty() { axis.clone() } else { axis.clone().slanted() };
        let mut panel = Panel::new(label(title), x, axis)
            .palette(palette)
            .colour_bar(Axis::new(scale).range(range.0, range.1));
        if matrix.dim() == (count, count) {
            let sorted =
                matrix.select(ArrayAxis(0), &blocks.order).select(ArrayAxis(1), &blocks.order);
            panel.add(cells(sorted.view(), size, range), GREY);
        }
        let end = count.div_ceil(size) as f64 - 0.5;
        let lines =
            blocks.borders(size).flat_map(|at| [[(at, -0.5), (at, end)], [(-0.5, at), (end, at)]]);
        panel.add(Mark::segments(lines), BLACK.weight(0.4));
        panel
    });
    let side = if matrices.len() == 1 { 360.0 } else { 240.0 };
    Figure::grid(panels.collect(), 2).sized((side, side))
}

/// Edges on the brain from above and from the side, or `None` if the regions have no centres. Each edge is its two regions
/// and a signed value. Of over 600 edges, those with the largest values are drawn.
pub fn component_map(regions: &RegionTable, edges: &[(usize, usize, f64)]) -> Option<Figure> {
    let mut shown = edges.to_vec();
    shown.sort_by(|a, b| b.2.abs().total_cmp(&a.2.abs()));
    shown.truncate(MOST_EDGES);
    let opacity = (12.0 / (shown.len() as f64).sqrt()).clamp(0.45, 0.9);
    let panels = VIEWS.map(|(view, axes)| {
        let mut panel = brain(regions, format!("Seen {view}"), axes);
        let all = (0..regions.names().len()).filter_map(|region| seen(regions, region, axes));
        panel.add_named(Mark::Markers(all.collect()), GREY.weight(0.7), "Region");
        for (is_positive, style, name) in
            [(true, VERMILION, "Positive effect"), (false, BLUE, "Negative effect")]
        {
            let of_sign = shown.iter().filter(|edge| (edge.2 > 0.0) == is_positive);
            let lines: Vec<[Point; 2]> = of_sign
                .filter_map(|&(a, b, _)| Some([seen(regions, a, axes)?, seen(regions, b, axes)?]))
                .collect();
            if !lines.is_empty() {
                panel.add_named(Mark::segments(lines), style.weight(0.6).opacity(opacity), name);
            }
        }
        panel
    });
    let figure = Figure::grid(panels.into(), 2).sized((280.0, 280.0));
    has_centres(regions).then(|| match edges.len() {
        ..=MOST_EDGES => figure,
        all => figure.note(format!("The {MOST_EDGES} strongest of {all} edges.")),
    })
}

fn has_centres(regions: &RegionTable) -> bool {
    let known = (0..regions.names().len()).filter(|&region| regions.centre(region).is_some());
    2 * known.count() > regions.names().len()
}

fn seen(regions: &RegionTable, region: usize, [across, up]: [usize; 2]) -> Option<Point> {
    regions.centre(region).map(|centre| (centre[across], centre[up]))
}

/// Values on both sides of 0 get a scale with 0 in its middle.
fn range_of<'a>(values: impl Iterator<Item = &'a f64>) -> (Point, Palette) {
    let finite = values.filter(|value| value.is_finite());
    let (low, high) =
        finite.fold((f64::NAN, f64::NAN), |(low, high), value| (value.min(low), value.max(high)));
    if low.is_nan() || low == high {
        ((low.min(0.0), high.max(1.0)), Palette::Rising)
    } else if low < 0.0 {
        ((-high.max(-low), high.max(-low)), Palette::Signed)
    } else {
        ((low, high), Palette::Rising)
    }
}

/// An empty view. Its outline only wraps the centres, and shows no anatomy.
fn brain(regions: &RegionTable, title: String, axes: [usize; 2]) -> Panel {
    let all = 0..regions.names().len();
    let span = |axis: usize| {
        let values = all.clone().filter_map(|region| Some(regions.centre(region)?[axis]));
        values.fold((f64::NAN, f64::NAN), |(low, high), value| (value.min(low), value.max(high)))
    };
    // Both views have one scale, in both directions.
    let reach = 0.62 * (0..3).map(|axis| span(axis).1 - span(axis).0).fold(1e-6, f64::max);
    let [x, y] = axes.map(|axis| (span(axis).0 + span(axis).1) / 2.0);
    let axis = |middle: f64| Axis::new("").range(middle - reach, middle + reach);
    let mut panel = Panel::new(title, axis(x), axis(y)).without_frame();

    let points: Vec<Point> = all.clone().filter_map(|region| seen(regions, region, axes)).collect();
    let outline: Vec<Point> =
        (0..=72).map(|step| outermost(&points, TAU * f64::from(step) / 72.0, reach)).collect();
    panel.add(Mark::Area(outline.clone()), GREY.opacity(0.08));
    panel.add(Mark::Line(outline), GREY.weight(0.6));
    let (left, right) = if axes[0] == 0 { ("Left", "Right") } else { ("Back", "Front") };
    panel.add(Mark::Label((x - reach, y - 0.92 * reach), 0.0, left.into()), BLACK);
    panel.add(Mark::Label((x + reach, y - 0.92 * reach), 180.0, right.into()), BLACK);
    panel
}

/// A point a little beyond those that lie furthest in a direction. Taking their weighted mean rounds the corners.
fn outermost(points: &[Point], angle: f64, reach: f64) -> Point {
    let (sin, cos) = angle.sin_cos();
    let along = |point: &Point| point.0 * cos + point.1 * sin;
    let furthest = points.iter().map(along).fold(f64::NEG_INFINITY, f64::max);
    let (mut x, mut y, mut total) = (0.0, 0.0, 0.0);
    for point in points {
        let weight = ((along(point) - furthest) / (0.03 * reach)).exp();
        (x, y, total) = (x + weight * point.0, y + weight * point.1, total + weight);
    }
    (x / total + 0.13 * reach * cos, y / total + 0.13 * reach * sin)
}

fn bars(regions: &RegionTable, set: &RegionValues, scale: &str, (low, high): Point) -> Panel {
    let blocks = Blocks::of(regions);
    let x = if blocks.named.is_empty() { blocks.axis(1) } else { blocks.axis(1).slanted() };
    let mut panel = Panel::new(label(&set.title), x, Axis::new(scale).range(low.min(0.0), high));
    for (place, region) in blocks.order.iter().enumerate() {
        let Some(&value) = set.values.get(*region).filter(|value| value.is_finite()) else {
            continue;
        };
        let bar = Mark::bar(place as f64 - 0.45, place as f64 + 0.45, value);
        if set.marked.contains(region) {
            panel.add_named(bar, VERMILION, &set.marking);
        } else {
            panel.add(bar, BLUE.opacity(0.6));
        }
    }
    let lines = blocks.borders(1).map(|at| [(at, low.min(0.0)), (at, high)]);
    panel.add(Mark::segments(lines), GREY.weight(0.4));
    panel
}

/// The regions in the order of their systems.
struct Blocks {
    order: Vec<usize>,
    /// Each system with its first place and the place after its last.
    named: Vec<(String, usize, usize)>,
}

impl Blocks {
    fn of(regions: &RegionTable) -> Self {
        let (mut members, all) = (regions.members(), 0..regions.names().len());
        if members.is_empty() {
            return Self { order: all.collect(), named: Vec::new() };
        }
        members.push(("None", all.filter(|&region| regions.system(region).is_none()).collect()));
        let mut blocks = Self { order: Vec::new(), named: Vec::new() };
        for (name, regions) in members.into_iter().filter(|(_, regions)| !regions.is_empty()) {
            blocks.named.push((
                label(name),
                blocks.order.len(),
                blocks.order.len() + regions.len(),
            ));
            blocks.order.extend(regions);
        }
        blocks
    }

    /// An axis on which `size` regions make one unit.
    fn axis(&self, size: usize) -> Axis {
        if self.named.is_empty() {
            let firsts = (0..self.order.len()).step_by(size).map(|first| first.to_string());
            return Axis::categories("Region (from 0)", firsts).at_most_ticks(8);
        }
        let middle = |(name, from, to): &(String, usize, usize)| {
            ((from + to) as f64 / 2.0 / size as f64 - 0.5, name.clone())
        };
        let end = self.order.len().div_ceil(size) as f64 - 0.5;
        Axis::new("")
            .range(-0.5, end)
            .ticks(self.named.iter().map(middle).collect())
            .at_most_ticks(24)
    }

    fn borders(&self, size: usize) -> impl Iterator<Item = f64> {
        self.named.iter().skip(1).map(move |&(_, from, _)| from as f64 / size as f64 - 0.5)
    }
}
