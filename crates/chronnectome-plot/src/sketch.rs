//! Plain charts of points, lines, bands and intervals. The report draws its checks and its comparisons with these.
#![allow(missing_docs, reason = "only siblings use this module")]

use crate::Figure;
use crate::chart::style::{BLACK, BLUE, GREEN, GREY, ORANGE, PURPLE, VERMILION};
use crate::chart::{Axis, Mark, Panel, Point, Style, label};

/// Beyond this many points in a series, an even sample of them is drawn.
const MOST_POINTS: usize = 600;

#[derive(Debug, Clone)]
pub struct Scale(Axis);

impl Scale {
    pub fn linear(name: &str) -> Self {
        Self(Axis::new(name))
    }

    pub fn whole(name: &str) -> Self {
        Self(Axis::new(name).whole())
    }

    pub fn between(name: &str, from: f64, to: f64) -> Self {
        Self(Axis::new(name).range(from, to))
    }

    pub fn logarithmic(name: &str) -> Self {
        Self(Axis::new(name).logarithmic())
    }

    /// A slot at 0, 1, 2, … for each name.
    pub fn names(names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        Self(Axis::categories("", names.into_iter().map(|name| label(name.as_ref()))))
    }

    pub fn slanted(self) -> Self {
        Self(self.0.slanted())
    }
}

/// One panel. Each of its methods takes the number of a series, which chooses the colour, and a name for the legend.
#[derive(Debug, Clone)]
pub struct Sketch(Panel);

fn style(series: usize) -> Style {
    let style = [BLUE, VERMILION, GREEN, ORANGE, PURPLE, BLACK, GREY][series % 7];
    if series < 7 { style } else { style.dashed() }
}

impl Sketch {
    pub const BLACK: usize = 5;
    pub const GREY: usize = 6;

    pub fn new(title: &str, x: Scale, y: Scale) -> Self {
        Self(Panel::new(label(title), x.0, y.0))
    }

    pub fn points(&mut self, series: usize, name: &str, points: Vec<Point>) {
        let style =
            if points.len() > 40 { style(series).weight(0.6).opacity(0.6) } else { style(series) };
        let sample = points.iter().copied().step_by(points.len().div_ceil(MOST_POINTS).max(1));
        self.0.add_named(Mark::Markers(sample.collect()), style, label(name));
    }

    pub fn line(&mut self, series: usize, name: &str, points: Vec<Point>) {
        self.0.add_named(Mark::Line(points), style(series), label(name));
    }

    /// A line with a marker at each point.
    pub fn series(&mut self, series: usize, name: &str, points: Vec<Point>) {
        self.0.add_named(Mark::Series(points), style(series), label(name));
    }

    /// A line in a band, from each x with its middle, its low end and its high end.
    pub fn band(&mut self, series: usize, name: &str, places: &[[f64; 4]]) {
        let edge = |end: usize| places.iter().map(move |place| (place[0], place[end]));
        self.0.add(Mark::Area(edge(2).chain(edge(3).rev()).collect()), style(series).opacity(0.2));
        self.line(series, name, edge(1).collect());
    }

    pub fn segments(&mut self, series: usize, ends: impl IntoIterator<Item = [Point; 2]>) {
        self.0.add(Mark::segments(ends), style(series).weight(0.7));
    }

    /// A thin dashed line to compare with.
    pub fn guide(&mut self, name: &str, ends: [Point; 2]) {
        self.0.add_named(Mark::segments([ends]), GREY.dashed().weight(0.6), name);
    }
}

/// Panels in rows of this many, each with a plotting area of this size.
pub fn figure(sketches: Vec<Sketch>, columns: usize, size: Point) -> Figure {
    Figure::grid(sketches.into_iter().map(|sketch| sketch.0).collect(), columns).sized(size)
}

/// A named row and column for each cell, in colours from 0 to `most`, with each value written in its cell.
pub fn shaded_table(
    rows: &[String],
    columns: &[String],
    cells: &[Vec<f64>],
    scale: &str,
    most: f64,
) -> Figure {
    let (x, y) = (Scale::names(columns).slanted(), Scale::names(rows.iter().rev()));
    let mut panel = Panel::new("", x.0, y.0)
        .colour_bar(Axis::new(scale).range(0.0, most))
        .palette(crate::chart::style::Palette::Reddening);
    panel.add(
        Mark::Cells(
            cells.iter().rev().map(|row| row.iter().map(|value| value / most).collect()).collect(),
        ),
        GREY,
    );
    for (y, row) in cells.iter().rev().enumerate() {
        for (x, value) in row.iter().enumerate().filter(|(_, value)| value.is_finite()) {
            let text = if *value < 9.95 { format!("{value:.1}") } else { format!("{value:.0}") };
            panel.add(Mark::Label((x as f64 - 0.2, y as f64), 0.0, text), BLACK);
        }
    }
    Figure::single(panel, (38.0 * columns.len() as f64, 28.0 * rows.len() as f64))
}
