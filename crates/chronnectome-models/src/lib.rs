//! Null models of temporal, static and directed networks.
//!
//! A model is a [`Distribution`](rand::distr::Distribution) of graphs. Building one may fail, but
//! drawing from it cannot. Each says what it conserves. `new(&network)` randomises that network
//! itself, `matching(&network)` takes only its counts, and `fit(&network)` estimates parameters.
//!
//! A draw has the network's gaps and names: unobserved steps and lost nodes stay where they are, and
//! get no contacts.
//!
//! | Kind | Models |
//! |---|---|
//! | Moving points, through [`Geometry`] | [`Hyperbolic`] (RTH), [`Square`] (RTS), [`Torus`] (RTT) |
//! | Stationary signals in short windows | [`Spherical`] |
//! | A temporal network, randomised | [`PermutedTimes`] (RTPT), [`RandomisedEdges`] (RTE), [`SnapshotShuffle`], [`ShuffledTimestamps`], [`RewiredSnapshots`], [`MarkovContacts`] |
//! | Static | [`ErdosRenyi`], [`DoubleEdgeSwap`], [`MaslovSneppen`], [`PartialRandomisation`], [`Configuration`] |
//! | Directed | [`RandomDirected`] |
//!
//! ```
//! use chronnectome_models::{Geometry, Hyperbolic, PermutedTimes, rand::prelude::*, seeded_rng};
//!
//! let mut rng = seeded_rng(7);
//! let network = Hyperbolic::new(0.65, 0.6)?.with_degree(302, 27, 50.0)?.sample(&mut rng);
//! let permuted = PermutedTimes::new(&network).sample(&mut rng);
//! assert_eq!(permuted.contact_count(), network.contact_count());
//! # Ok::<(), chronnectome_models::Error>(())
//! ```

#![forbid(unsafe_code)]

mod directed;
mod edge_set;
mod error;
mod geometric;
mod seeded_rng;
mod spherical;
mod statics;
mod swap;
mod temporal;

#[cfg_attr(doc, doc(no_inline))]
#[cfg_attr(not(doc), doc(hidden))]
pub use chronnectome_graph as graph;
pub use directed::RandomDirected;
pub use error::Error;
pub use geometric::{GeometricModel, GeometricStore, Geometry, Hyperbolic, Square, Torus};
#[cfg_attr(doc, doc(no_inline))]
#[cfg_attr(not(doc), doc(hidden))]
pub use ndarray;
#[cfg_attr(doc, doc(no_inline))]
#[cfg_attr(not(doc), doc(hidden))]
pub use rand;
use rand::{Rng, RngExt};
pub use seeded_rng::{SeededRng, seeded_rng};
pub use spherical::{Spherical, SphericalModel};
pub use statics::Rewired;
pub use statics::configuration::Configuration;
pub use statics::double_edge_swap::DoubleEdgeSwap;
pub use statics::erdos_renyi::ErdosRenyi;
pub use statics::maslov_sneppen::{MaslovSneppen, PartialRandomisation};
pub use temporal::markov_contacts::MarkovContacts;
pub use temporal::permuted_times::PermutedTimes;
pub use temporal::randomised_edges::RandomisedEdges;
pub use temporal::rewired_snapshots::RewiredSnapshots;
pub use temporal::shuffled_timestamps::ShuffledTimestamps;
pub use temporal::snapshot_shuffle::SnapshotShuffle;

/// A uniform index below `count`, which must fit 32 bits. It takes half the randomness of a `usize`.
#[inline]
fn index_below<R: Rng + ?Sized>(count: usize, rng: &mut R) -> usize {
    rng.random_range(0..count as u32) as usize
}
