use crate::temporal::draw_observed;

use chronnectome_graph::TemporalNetwork;
use chronnectome_graph::raw::{self, Contact, Parts, Store};
use rand::Rng;
use rand::distr::Distribution;
use rand::seq::{SliceRandom, index};

/// The snapshots in a uniformly random order.
///
/// This is the formula for RTPT in Rossi, Deslauriers-Gauthier and Natale (2024) read literally,
/// with one permutation for all pairs. See [`PermutedTimes`](crate::PermutedTimes) for RTPT itself.
///
/// **Conserves** every snapshot. A draw costs a copy of the network.
///
/// Rossi, Deslauriers-Gauthier and Natale (2024), [On null models for temporal small-worldness in brain dynamics](https://doi.org/10.1162/netn_a_00357).
///
/// ```
/// use chronnectome_models::{Geometry, SnapshotShuffle, Square, rand::prelude::*, seeded_rng};
///
/// let network = Square::new(0.1)?.with_degree(30, 8, 4.0)?.sample(&mut seeded_rng(1));
/// let draw = SnapshotShuffle::new(&network).sample(&mut seeded_rng(2));
/// assert!(draw.snapshots().iter().all(|snapshot| network.snapshots().contains(snapshot)));
/// # Ok::<(), chronnectome_models::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SnapshotShuffle<'a, G> {
    network: &'a G,
}

impl<'a, G: TemporalNetwork> SnapshotShuffle<'a, G> {
    /// The model of this network.
    pub fn new(network: &'a G) -> Self {
        Self { network }
    }
}

impl<G: TemporalNetwork> Distribution<G> for SnapshotShuffle<'_, G> {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> G {
        draw_observed(self.network, |network| match network.store() {
            Store::Packed(graph) => {
                let mut snapshots = graph.snapshots().to_vec();
                snapshots.shuffle(rng);
                Parts::Snapshots(snapshots)
            }
            Store::Sparse(sequence) => {
                let steps =
                    index::sample(rng, sequence.step_count(), raw::active_steps(sequence).count());
                let moved = raw::active_steps(sequence).zip(steps).flat_map(|((_, run), step)| {
                    run.iter().map(move |&contact| Contact { step: step as u32, ..contact })
                });
                Parts::Contacts {
                    nodes: sequence.node_count(),
                    steps: sequence.step_count(),
                    contacts: moved.collect(),
                }
            }
        })
    }
}
