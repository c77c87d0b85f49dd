//! A small chart layout: panels of marks, in a grid, above one legend.

mod axis;
mod figure;
mod mark;
mod panel;
pub(crate) mod style;
mod svg;

pub(crate) use axis::Axis;
pub use figure::Figure;
pub(crate) use mark::Mark;
pub(crate) use panel::Panel;
pub(crate) use style::Style;

pub(crate) type Point = (f64, f64);

/// A user's name for something, short enough for an axis and without the marks of a subscript.
pub(crate) fn label(name: &str) -> String {
    let kept: String =
        name.chars().take(32).map(|c| if c.is_control() { ' ' } else { c }).collect();
    if name.chars().count() > 32 { kept + "…" } else { kept }
}

pub(crate) fn p_text(name: &str, p: f64) -> String {
    if p < 1e-3 { format!("{name} = {p:.1e}") } else { format!("{name} = {p:.3}") }
}
