//! Communities over time, by multilayer modularity.
//!
//! With A the weights of a step, k a node's strength in it and m half their sum, a [`Partition`] g scores
//!
//! ```text
//! 2μ Q = Σ over steps, and all ordered i, j with one label, of  A(i, j) − γ k(i) k(j) / 2m
//!        + 2ω × the times that a node keeps its label from one step to the next
//! 2μ   = Σ over steps of 2m + 2ω nodes (steps − 1)
//! ```
//!
//! Negative and undefined weights count as 0, and an empty step has no null term. Lost nodes and unobserved
//! steps are left out, so the coupling bridges a gap. A static graph is the case of one step.
//!
//! Mucha et al. (2010), [Community structure in time-dependent, multiscale, and multiplex networks](https://doi.org/10.1126/science.1184819).
//!
//! ```
//! use chronnectome_graph::{WeightedTemporalGraph, ndarray::Array3};
//! use chronnectome_metrics::communities::CommunitySearch;
//!
//! // Two groups of five, of which node 4 changes sides halfway.
//! let side = |step: usize, node: usize| node < 4 || node == 4 && step < 3;
//! let weights = Array3::from_shape_fn((6, 10, 10), |(step, a, b)| f64::from(side(step, a) == side(step, b)));
//! let found = CommunitySearch::new().runs(10).run(&WeightedTemporalGraph::from_weights(&weights)?)?;
//! assert_eq!((found.best.community_count(), found.best.flexibility()[4]), (2, 0.2));
//! # Ok::<(), chronnectome_metrics::Error>(())
//! ```

mod grouping;
mod layers;
mod level;
mod optimise;
mod partition;
mod search;

pub use partition::{Partition, integration, recruitment};
pub use search::{Communities, CommunitySearch};
