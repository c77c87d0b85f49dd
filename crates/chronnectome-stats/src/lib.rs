//! Statistics on plain slices.

#![forbid(unsafe_code)]

mod alternative;
mod curve;
mod descriptive;
mod error;
mod progress;
#[doc(hidden)]
pub mod raw;

pub use alternative::Alternative;
pub use curve::{Curve, CurveDistances};
pub use descriptive::{Quartiles, mean, quantile, quartiles, standard_deviation};
pub use error::Error;
pub use progress::Progress;
