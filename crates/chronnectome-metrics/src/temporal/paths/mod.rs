//! Time-respecting paths from every start.

mod arrivals;
pub(crate) mod distances;
pub(crate) mod hops;
pub(crate) mod latency;
pub(crate) mod route;
pub(crate) mod summary;
