//! A weight for each pair of regions at each step.

pub(crate) mod correlator;
pub(crate) mod window;
