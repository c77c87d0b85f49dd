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
