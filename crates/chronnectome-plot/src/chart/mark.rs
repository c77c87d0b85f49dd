use super::Point;
use super::style::{Palette, Style};
use super::svg::{Font, Svg, path};

/// Something drawn in a panel, in the units of its axes.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Mark {
    /// A point that is not finite breaks the line.
    Line(Vec<Point>),
    Markers(Vec<Point>),
    /// A line with a marker at each point.
    Series(Vec<Point>),
    Area(Vec<Point>),
    /// Quadratic curves by their start, control point and end.
    Curves(Vec<[Point; 3]>),
    /// Rows of unit squares from `(0, 0)`, each coloured by a share from 0 to 1. A NaN stays white.
    Cells(Vec<Vec<f64>>),
    /// A disc that is coloured by a share. It has a ring if its style is opaque.
    Dot(Point, f64),
    /// Text that starts at a point, and runs at an angle in degrees.
    Label(Point, f64, String),
}

impl Mark {
    pub(crate) fn bar(from: f64, to: f64, height: f64) -> Self {
        Self::Area(vec![(from, 0.0), (from, height), (to, height), (to, 0.0)])
    }

    /// Separate straight lines.
    pub(crate) fn segments(ends: impl IntoIterator<Item = [Point; 2]>) -> Self {
        Self::Line(
            ends.into_iter().flat_map(|[from, to]| [from, to, (f64::NAN, f64::NAN)]).collect(),
        )
    }

    pub(super) fn points(&self) -> &[Point] {
        match self {
            Self::Line(points)
            | Self::Markers(points)
            | Self::Series(points)
            | Self::Area(points) => points,
            Self::Curves(curves) => curves.as_flattened(),
            Self::Cells(_) => &[],
            Self::Dot(at, _) | Self::Label(at, ..) => std::slice::from_ref(at),
        }
    }

    pub(super) fn draw(
        &self,
        svg: &mut Svg,
        style: Style,
        palette: Palette,
        place: impl Fn(Point) -> Point,
    ) {
        let placed = || self.points().iter().map(|&point| place(point));
        let finite = || placed().filter(|(x, y)| x.is_finite() && y.is_finite());
        match self {
            Self::Line(_) => svg.stroke(&path(placed()), style),
            Self::Markers(_) => finite().for_each(|at| svg.marker(at, style)),
            Self::Series(_) => {
                svg.stroke(&path(placed()), style);
                for at in finite() {
                    svg.marker(at, style);
                }
            }
            Self::Area(_) if finite().next().is_none() => {}
            Self::Area(_) => svg.fill(finite(), style.colour, style.opacity),
            Self::Curves(curves) => {
                for [from, via, to] in curves.iter().map(|curve| curve.map(&place)) {
                    if (from.0 + from.1 + via.0 + via.1 + to.0 + to.1).is_finite() {
                        svg.stroke(
                            &format!(
                                "{}Q{:.1} {:.1} {:.1} {:.1}",
                                path([from]),
                                via.0,
                                via.1,
                                to.0,
                                to.1
                            ),
                            style,
                        );
                    }
                }
            }
            Self::Cells(rows) => svg.cells(rows, palette, [place((-0.5, -0.5)), place((0.5, 0.5))]),
            &Self::Dot(at, share) => svg.dot(place(at), &palette.colour(share), style),
            Self::Label(at, angle, text) => {
                // Text that runs leftwards is turned over, so that it is never upside down.
                let (anchor, turn) =
                    if angle.to_radians().cos() < 0.0 { ("end", 180.0) } else { ("start", 0.0) };
                svg.text(
                    place(*at),
                    text,
                    Font { angle: turn - angle, ..Font::new(10.0 * style.weight, anchor) },
                );
            }
        }
    }

    /// Draws a sample for the legend, 24 pixels wide from `(x, y)`.
    pub(super) fn draw_key(&self, svg: &mut Svg, style: Style, (x, y): Point) {
        let style = style.weight(style.weight.max(0.8));
        let (line, middle) = (path([(x, y), (x + 24.0, y)]), (x + 12.0, y));
        match self {
            Self::Markers(_) => svg.marker(middle, style),
            Self::Dot(..) => svg.dot(middle, "white", style),
            Self::Area(_) => {
                let corners = [
                    (x + 4.0, y - 5.0),
                    (x + 20.0, y - 5.0),
                    (x + 20.0, y + 5.0),
                    (x + 4.0, y + 5.0),
                ];
                svg.fill(corners, style.colour, style.opacity);
            }
            Self::Series(_) => {
                svg.stroke(&line, style);
                svg.marker(middle, style);
            }
            _ => svg.stroke(&line, style.opacity(style.opacity.max(0.6))),
        }
    }
}
