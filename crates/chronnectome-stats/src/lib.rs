//! Statistics on plain slices.

#![forbid(unsafe_code)]

mod alternative;
mod bootstrap;
mod correlation;
mod curve;
mod descriptive;
mod error;
mod fdr;
mod histogram;
mod kolmogorov_smirnov;
mod permutation;
mod progress;
#[doc(hidden)]
pub mod raw;

pub use alternative::Alternative;
pub use bootstrap::{Bootstrap, BootstrapResult, Interval};
pub use correlation::{Correlation, pearson, spearman};
pub use curve::{Curve, CurveDistances};
pub use descriptive::{Quartiles, mean, quantile, quartiles, standard_deviation};
pub use error::Error;
pub use fdr::Fdr;
pub use histogram::Histogram;
pub use kolmogorov_smirnov::{KsResult, ks_one_sample, ks_two_sample};
pub use ndarray;
pub use permutation::{PermutationResult, PermutationTest};
pub use progress::Progress;
