//! SVG elements, in pixels.

use std::fmt::Write;

use super::Point;
use super::style::{Palette, Shape, Style};

#[derive(Default)]
pub(super) struct Svg(pub(super) String);

#[derive(Clone, Copy)]
pub(super) struct Font {
    pub(super) size: f64,
    pub(super) anchor: &'static str,
    pub(super) angle: f64,
    pub(super) is_bold: bool,
}

impl Font {
    pub(super) fn new(size: f64, anchor: &'static str) -> Self {
        Self { size, anchor, angle: 0.0, is_bold: false }
    }

    /// An estimate, since the viewer chooses the typeface.
    pub(super) fn width(self, text: &str) -> f64 {
        0.53 * self.size * text.chars().filter(|&c| c != SUBSCRIPT).count() as f64
    }
}

/// Stands on both sides of a subscript. As a control character, it is in nobody's name.
const SUBSCRIPT: char = '\x0e';

impl Svg {
    pub(super) fn element(&mut self, element: std::fmt::Arguments) {
        writeln!(self.0, "{element}").expect("a string accepts any text");
    }

    pub(super) fn stroke(&mut self, path: &str, style: Style) {
        let Style { colour, opacity, .. } = style;
        let dashes = if style.is_dashed { r#" stroke-dasharray="5 3""# } else { "" };
        self.element(format_args!(
            r#"<path d="{path}" fill="none" stroke="{colour}" stroke-width="{:.2}" opacity="{opacity}"{dashes}/>"#,
            1.5 * style.weight
        ));
    }

    pub(super) fn fill(
        &mut self,
        corners: impl IntoIterator<Item = Point>,
        colour: &str,
        opacity: f64,
    ) {
        self.element(format_args!(
            r#"<path d="{}Z" fill="{colour}" opacity="{opacity}"/>"#,
            path(corners)
        ));
    }

    pub(super) fn marker(&mut self, (x, y): Point, style: Style) {
        let (size, Style { colour, opacity, .. }) = (2.6 * style.weight, style);
        let scaled = |corners: &'static [Point]| {
            corners.iter().map(move |at| (x + size * at.0, y + size * at.1))
        };
        let corners: &[Point] = match style.shape {
            Shape::Circle => {
                return self.element(format_args!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="{size:.1}" fill="{colour}" opacity="{opacity}"/>"#));
            }
            Shape::Cross => {
                let strokes =
                    path(scaled(&[(-1., -1.), (1., 1.)])) + &path(scaled(&[(-1., 1.), (1., -1.)]));
                return self.stroke(&strokes, Style { is_dashed: false, ..style });
            }
            Shape::Square => &[(-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)],
            Shape::Diamond => &[(0., -1.3), (1.3, 0.), (0., 1.3), (-1.3, 0.)],
            Shape::Up => &[(0., -1.3), (1.2, 0.9), (-1.2, 0.9)],
            Shape::Down => &[(0., 1.3), (1.2, -0.9), (-1.2, -0.9)],
        };
        self.fill(scaled(corners), colour, opacity);
    }

    pub(super) fn dot(&mut self, (x, y): Point, colour: &str, style: Style) {
        let (ring, width) = if style.opacity < 1.0 { ("#999999", 0.4) } else { ("#000000", 1.6) };
        self.element(format_args!(
            r#"<circle cx="{x:.1}" cy="{y:.1}" r="{:.1}" fill="{colour}" stroke="{ring}" stroke-width="{width}"/>"#,
            4.5 * style.weight
        ));
    }

    /// Rows of cells, of which the first has these two corners. Those of one shade share a path, which keeps the file small.
    pub(super) fn cells(&mut self, rows: &[Vec<f64>], palette: Palette, [from, to]: [Point; 2]) {
        const SHADES: usize = 63;
        let mut paths = vec![String::new(); SHADES];
        for (row, shares) in rows.iter().enumerate() {
            for (column, share) in shares.iter().enumerate().filter(|(_, share)| !share.is_nan()) {
                let shade = (share.clamp(0.0, 1.0) * (SHADES - 1) as f64).round() as usize;
                paths[shade] += &format!("M{column} {row}h1v1h-1z");
            }
        }
        self.element(format_args!(
            r#"<g transform="translate({:.2} {:.2}) scale({:.4} {:.4})" shape-rendering="crispEdges">"#,
            from.0, from.1, to.0 - from.0, to.1 - from.1
        ));
        for (shade, path) in paths.iter().enumerate().filter(|(_, path)| !path.is_empty()) {
            let colour = palette.colour(shade as f64 / (SHADES - 1) as f64);
            self.element(format_args!(r#"<path d="{path}" fill="{colour}"/>"#));
        }
        self.element(format_args!("</g>"));
    }

    /// Text whose middle height is at `y`.
    pub(super) fn text(
        &mut self,
        (x, y): Point,
        text: &str,
        Font { size, anchor, angle, is_bold }: Font,
    ) {
        let spans = text.split(SUBSCRIPT).enumerate().map(|(index, part)| match index {
            0 => escaped(part),
            _ if index % 2 == 1 => {
                format!(r#"<tspan dy="3" font-size="75%">{}</tspan>"#, escaped(part))
            }
            _ => format!(r#"<tspan dy="-3">{}</tspan>"#, escaped(part)),
        });
        let bold = if is_bold { r#" font-weight="bold""# } else { "" };
        self.element(format_args!(
            r#"<text transform="translate({x:.1} {y:.1}) rotate({angle:.0})" y="{:.1}" font-size="{size}" text-anchor="{anchor}"{bold}>{}</text>"#,
            0.35 * size,
            spans.collect::<String>()
        ));
    }
}

/// Straight lines through the points, broken where one is not finite.
pub(super) fn path(points: impl IntoIterator<Item = Point>) -> String {
    let (mut path, mut command) = (String::new(), 'M');
    for (x, y) in points {
        let is_finite = x.is_finite() && y.is_finite();
        if is_finite {
            path += &format!("{command}{x:.1} {y:.1}");
        }
        command = if is_finite { 'L' } else { 'M' };
    }
    path
}

fn escaped(text: &str) -> String {
    let allowed =
        text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ");
    allowed.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
