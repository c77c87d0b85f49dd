//! Least squares with one tested column, and p-values by the permutations of Freedman and Lane.

pub(crate) mod basis;
pub(crate) mod components;
mod design;
mod network;
pub(crate) mod test;

pub use design::Design;
pub use network::{Component, NetworkBasedStatistic, NetworkResult};
pub use test::{LinearResult, LinearTest};
