//! Least squares with a jackknife's standard errors, and p-values by the wild cluster bootstrap.
//!
//! `model` turns a design into orthonormal columns, `draws` says how each draw rearranges the residuals, and `kernel` fits
//! the model to a draw. `fitted` joins those for a table of values, which `test`, `edges` and `median` count.

mod draws;
mod edges;
mod fitted;
mod kernel;
mod median;
mod model;
mod tally;
mod test;

pub use median::{Analysis, MedianResult};
pub use test::{JointResult, RobustResult, RobustTest};
