//! What most programs need, for `use chronnectome::prelude::*`.

#[cfg(feature = "analysis")]
pub use crate::analysis::{
    Ensemble, NullTest, Subject,
    small_world::{SmallWorldMeasure, SmallWorldStudy},
};
#[cfg(feature = "graph")]
pub use crate::graph::{
    ContactSequence, Convention, DirectedGraph, Graph, TemporalGraph, TemporalNetwork,
    WeightedTemporalGraph,
};
#[cfg(feature = "io")]
pub use crate::io::{Layout, TimeSeriesReader};
#[cfg(feature = "metrics")]
pub use crate::metrics::{
    Hops, small_worldness, temporal_clustering, temporal_correlation, temporal_path_length,
};
#[cfg(feature = "models")]
pub use crate::models::{
    DoubleEdgeSwap, ErdosRenyi, Geometry, Hyperbolic, PermutedTimes, RandomisedEdges,
    SnapshotShuffle, Spherical, Square, Torus, rand::distr::Distribution, seeded_rng,
};
#[cfg(feature = "signal")]
pub use crate::signal::{Cleaning, Connectivity, EdgeRule, Pipeline, SlidingWindow, TimeSeries};
#[cfg(feature = "stats")]
pub use crate::stats::{Alternative, Fdr, PermutationTest};
