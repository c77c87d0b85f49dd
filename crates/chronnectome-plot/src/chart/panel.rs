use super::axis::Scale;
use super::style::{BLACK, GREY, Palette, Style};
use super::svg::{Font, Svg, path};
use super::{Axis, Mark, Point};

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Panel {
    title: String,
    x: Axis,
    y: Axis,
    has_frame: bool,
    colour_bar: Option<Axis>,
    palette: Palette,
    /// Each with its entry in the legend, or an empty one.
    pub(super) marks: Vec<(Mark, Style, String)>,
}

impl Panel {
    pub(crate) fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self {
            title: title.into(),
            x,
            y,
            has_frame: true,
            colour_bar: None,
            palette: Palette::Rising,
            marks: Vec::new(),
        }
    }

    /// A drawing without axes, from −`reach` to `reach` both ways.
    pub(crate) fn canvas(reach: f64) -> Self {
        let axis = Axis::new("").range(-reach, reach);
        Self { has_frame: false, ..Self::new("", axis.clone(), axis) }
    }

    pub(crate) fn colour_bar(self, axis: Axis) -> Self {
        Self { colour_bar: Some(axis), ..self }
    }

    pub(crate) fn palette(self, palette: Palette) -> Self {
        Self { palette, ..self }
    }

    /// Draws the title and the colour bar, but not the axes.
    pub(crate) fn without_frame(self) -> Self {
        Self { has_frame: false, ..self }
    }

    pub(crate) fn add(&mut self, mark: Mark, style: Style) {
        self.add_named(mark, style, "");
    }

    pub(crate) fn add_named(&mut self, mark: Mark, style: Style, name: impl Into<String>) {
        self.marks.push((mark, style, name.into()));
    }

    /// The room that the labels take: left, top, right, bottom.
    pub(super) fn margins(&self) -> [f64; 4] {
        let right = if self.colour_bar.is_some() { 84.0 } else { 18.0 };
        if !self.has_frame {
            return if self.title.is_empty() { [10.0; 4] } else { [18.0, 28.0, right, 10.0] };
        }
        let widest =
            self.scales().1.ticks.iter().map(|tick| TICK.width(&tick.1)).fold(20.0, f64::max);
        [widest + 38.0, 28.0, right, 48.0 + self.slant()]
    }

    /// The height that slanted ticks take beyond level ones.
    fn slant(&self) -> f64 {
        if !self.x.is_slanted {
            return 0.0;
        }
        0.7 * self.scales().0.ticks.iter().map(|tick| TICK.width(&tick.1)).fold(0.0, f64::max)
    }

    fn scales(&self) -> (Scale, Scale) {
        let points = || self.marks.iter().flat_map(|(mark, ..)| mark.points());
        let x = self.x.scale(points().map(|point| point.0));
        let shown = points().filter(|point| (0.0..=1.0).contains(&x.share(point.0)));
        let y = self.y.scale(shown.map(|point| point.1));
        (x, y)
    }

    /// Draws the plotting area at `(left, top)`, and the labels around it.
    pub(super) fn draw(
        &self,
        svg: &mut Svg,
        (left, top): Point,
        (width, height): Point,
        letter: Option<char>,
    ) {
        let (x, y) = self.scales();
        let (right, bottom) = (left + width, top + height);
        let place = |at: Point| (left + width * x.share(at.0), bottom - height * y.share(at.1));
        // An inner viewport clips the marks.
        let view =
            [left - 4.0, top - 4.0, width + 8.0, height + 8.0].map(|number| format!("{number:.1}"));
        let [view_x, view_y, view_width, view_height] = &view;
        svg.element(format_args!(
            r#"<svg x="{view_x}" y="{view_y}" width="{view_width}" height="{view_height}" viewBox="{}">"#,
            view.join(" ")
        ));
        if self.has_frame && self.colour_bar.is_none() {
            let levels = y.ticks.iter().map(|tick| place((0.0, tick.0)).1);
            svg.stroke(
                &levels.map(|at| path([(left, at), (right, at)])).collect::<String>(),
                GREY.weight(0.4).opacity(0.3),
            );
        }
        for (mark, style, _) in self.marks.iter() {
            mark.draw(svg, *style, self.palette, place);
        }
        svg.element(format_args!("</svg>"));
        if !self.title.is_empty() {
            svg.text((left + width / 2.0, top - 14.0), &self.title, LABEL);
        }
        if let Some(axis) = &self.colour_bar {
            draw_colour_bar(svg, axis, self.palette, (right + 12.0, bottom), height);
        }
        if !self.has_frame {
            return;
        }
        let mut frame = path([(left, top), (left, bottom), (right, bottom)]);
        for (value, text) in &x.ticks {
            let at = place((*value, 1.0)).0;
            frame += &path([(at, bottom), (at, bottom + 4.0)]);
            if self.x.is_slanted {
                svg.text((at, bottom + 8.0), text, Font { anchor: "end", angle: -45.0, ..TICK });
            } else {
                svg.text((at, bottom + 13.0), text, TICK);
            }
        }
        for (value, text) in &y.ticks {
            let at = place((1.0, *value)).1;
            frame += &path([(left - 4.0, at), (left, at)]);
            svg.text((left - 7.0, at), text, Font { anchor: "end", ..TICK });
        }
        svg.stroke(&frame, BLACK.weight(0.6));
        let outer = left - self.margins()[0];
        svg.text((left + width / 2.0, bottom + 32.0 + self.slant()), &self.x.label, LABEL);
        svg.text((outer + 16.0, top + height / 2.0), &self.y.label, Font { angle: -90.0, ..LABEL });
        if let Some(letter) = letter {
            svg.text(
                (outer + 10.0, top - 14.0),
                &letter.to_string(),
                Font { is_bold: true, ..Font::new(14.0, "start") },
            );
        }
    }
}

const TICK: Font = Font { size: 11.0, anchor: "middle", angle: 0.0, is_bold: false };
const LABEL: Font = Font { size: 12.0, ..TICK };

fn draw_colour_bar(
    svg: &mut Svg,
    axis: &Axis,
    palette: Palette,
    (left, bottom): Point,
    height: f64,
) {
    for slice in (0..50).map(f64::from) {
        let (low, high) = (bottom - height * slice / 50.0, bottom - height);
        svg.fill(
            [(left, low), (left + 12.0, low), (left + 12.0, high), (left, high)],
            &palette.colour(slice / 49.0),
            1.0,
        );
    }
    let scale = axis.scale(std::iter::empty());
    for (value, text) in &scale.ticks {
        svg.text(
            (left + 16.0, bottom - height * scale.share(*value)),
            text,
            Font { anchor: "start", ..TICK },
        );
    }
    svg.text((left + 56.0, bottom - height / 2.0), &axis.label, Font { angle: -90.0, ..LABEL });
}
