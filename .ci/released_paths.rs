//! The re-exports of the releases. This compiles only while all of them are there.

#![allow(unused_imports)]

use chronnectome::prelude::{
    Alternative, Cleaning, Connectivity, ContactSequence, Convention, DirectedGraph, Distribution,
    DoubleEdgeSwap, Ensemble, ErdosRenyi, Fdr, Geometry, Graph, Hops, Hyperbolic, Layout, NullTest,
    PermutationTest, PermutedTimes, RandomisedEdges, SlidingWindow, SmallWorldMeasure,
    SmallWorldStudy, SnapshotShuffle, Square, Subject, TemporalGraph, TemporalNetwork, TimeSeries,
    TimeSeriesReader, Torus, WeightedTemporalGraph, seeded_rng, small_worldness,
    temporal_clustering, temporal_correlation, temporal_path_length,
};
use chronnectome::{analysis, dynamics, graph, io, metrics, models, plot, signal, stats};
use chronnectome::{ndarray, num_traits, petgraph, rand};
use graph::{ndarray as _, num_traits as _, petgraph as _};
use metrics::{graph as _, ndarray as _};
use models::{graph as _, ndarray as _, rand as _};
use signal::{ndarray as _, rand as _};
use stats::{ndarray as _, num_traits as _};

// Those that 0.2.0 added.
use chronnectome::Error;
use chronnectome::prelude::{EdgeRule, Pipeline};
use dynamics::ndarray as _;
