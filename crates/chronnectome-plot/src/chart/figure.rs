use super::svg::{Font, Svg};
use super::{Mark, Panel, Point, Style};

/// A finished drawing.
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct Figure {
    title: Option<String>,
    panels: Vec<Panel>,
    columns: usize,
    /// Of one panel's plotting area.
    size: Point,
    notes: Vec<String>,
}

impl Figure {
    pub(crate) fn grid(panels: Vec<Panel>, columns: usize) -> Self {
        let columns = columns.min(panels.len()).max(1);
        Self { title: None, panels, columns, size: (270.0, 200.0), notes: Vec::new() }
    }

    pub(crate) fn single(panel: Panel, size: Point) -> Self {
        Self { size, ..Self::grid(vec![panel], 1) }
    }

    /// Sets the size of each panel's plotting area.
    pub(crate) fn sized(self, size: Point) -> Self {
        Self { size, ..self }
    }

    /// Adds a line below the legend.
    pub(crate) fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    /// Puts a title above the figure.
    pub fn title(self, title: impl Into<String>) -> Self {
        Self { title: Some(title.into()), ..self }
    }

    /// The figure as an SVG document, with its text as text.
    pub fn to_svg(&self) -> String {
        let margins = self.panels.iter().map(Panel::margins);
        let [left, top, right, bottom] =
            margins.fold([0.0; 4], |a, b| std::array::from_fn(|side| f64::max(a[side], b[side])));
        let cell = (left + self.size.0 + right, top + self.size.1 + bottom);
        let (heading, small) =
            (Font { is_bold: true, ..Font::new(14.0, "middle") }, Font::new(11.0, "start"));
        let lines = self
            .notes
            .iter()
            .map(|note| small.width(note))
            .chain(self.title.iter().map(|title| heading.width(title)));
        let width = lines.map(|line| line + 32.0).fold(cell.0 * self.columns as f64, f64::max);

        let mut svg = Svg::default();
        let mut height = 6.0;
        if let Some(title) = &self.title {
            svg.text((width / 2.0, 18.0), title, heading);
            height += 26.0;
        }
        let indent = (width - cell.0 * self.columns as f64) / 2.0;
        for (index, panel) in self.panels.iter().enumerate() {
            let (row, column) = ((index / self.columns) as f64, (index % self.columns) as f64);
            let letter = ('a'..='z').nth(index).filter(|_| self.panels.len() > 1);
            panel.draw(
                &mut svg,
                (indent + column * cell.0 + left, height + row * cell.1 + top),
                self.size,
                letter,
            );
        }
        height += cell.1 * self.panels.len().div_ceil(self.columns) as f64;
        height += self.draw_legend(&mut svg, height, width);
        for note in &self.notes {
            svg.text((16.0, height + 8.0), note, small);
            height += 16.0;
        }
        let (width, height) = (width.ceil(), (height + 8.0).ceil());
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
             font-family=\"Helvetica, Arial, sans-serif\" stroke-linejoin=\"round\" xml:space=\"preserve\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{}</svg>\n",
            svg.0
        )
    }

    /// Draws each name once, in as many columns as fit, and returns the height taken.
    fn draw_legend(&self, svg: &mut Svg, top: f64, width: f64) -> f64 {
        let mut entries: Vec<&(Mark, Style, String)> = Vec::new();
        for entry in self.panels.iter().flat_map(|panel| &panel.marks) {
            if !entry.2.is_empty() && entries.iter().all(|known| known.2 != entry.2) {
                entries.push(entry);
            }
        }
        let font = Font::new(11.5, "start");
        let slot = entries.iter().map(|entry| font.width(&entry.2)).fold(0.0, f64::max) + 44.0;
        let rows = entries.len().div_ceil((((width - 32.0) / slot) as usize).max(1));
        let left = (width - slot * entries.len().div_ceil(rows.max(1)) as f64).max(0.0) / 2.0;
        for (index, (mark, style, name)) in entries.iter().enumerate() {
            let (x, y) =
                (left + slot * (index / rows) as f64, top + 10.0 + 18.0 * (index % rows) as f64);
            mark.draw_key(svg, *style, (x, y));
            svg.text((x + 30.0, y), name, font);
        }
        18.0 * rows as f64 + 6.0
    }
}
