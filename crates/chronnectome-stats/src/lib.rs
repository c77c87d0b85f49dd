//! Statistics on plain slices.

#![forbid(unsafe_code)]

mod alternative;
mod correlation;
mod curve;
mod descriptive;
mod error;
mod fdr;
mod histogram;
mod permutation;
mod progress;
#[doc(hidden)]
pub mod raw;

pub use alternative::Alternative;
pub use correlation::{Correlation, pearson, spearman};
pub use curve::{Curve, CurveDistances};
pub use descriptive::{Quartiles, mean, quantile, quartiles, standard_deviation};
pub use error::Error;
pub use fdr::Fdr;
pub use histogram::Histogram;
pub use ndarray;
pub use permutation::{PermutationResult, PermutationTest};
pub use progress::Progress;
