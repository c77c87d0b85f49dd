//! The stores against plain arrays, and against petgraph's own graph.

mod stores;
mod thresholds;
