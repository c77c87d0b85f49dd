mod lockstep;

use chronnectome_graph::TemporalNetwork;
use chronnectome_graph::raw::{BLOCK_BITS, Parts, Store};
use rand::Rng;
use rand::distr::Distribution;

use crate::edge_set::{Edge, EdgeSet, Rewiring, rewire_steps};
use crate::index_below;
use crate::temporal::draw_observed;

/// RTE, the random temporal edges model (Sizemore and Bassett 2018).
///
/// In each step, each edge in turn keeps a random end, and moves the other to a uniformly chosen
/// node that is not yet a neighbour of the kept one. It stays if there is none.
///
/// **Conserves** the number of edges of each step. A draw costs O(contacts).
///
/// Sizemore and Bassett (2018), [Dynamic graph metrics: Tutorial, toolbox, and tale](https://doi.org/10.1016/j.neuroimage.2017.06.081).
///
/// ```
/// use chronnectome_models::{Geometry, RandomisedEdges, Square, rand::prelude::*, seeded_rng};
///
/// let network = Square::new(0.1)?.with_degree(30, 8, 4.0)?.sample(&mut seeded_rng(1));
/// let draw = RandomisedEdges::new(&network).sample(&mut seeded_rng(2));
/// assert_eq!(draw.snapshots()[3].edge_count(), network.snapshots()[3].edge_count());
/// # Ok::<(), chronnectome_models::Error>(())
/// ```
#[doc(alias = "RTE")]
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct RandomisedEdges<'a, G> {
    network: &'a G,
}

impl<'a, G: TemporalNetwork> RandomisedEdges<'a, G> {
    /// The model of this network.
    pub fn new(network: &'a G) -> Self {
        Self { network }
    }
}

impl<G: TemporalNetwork> Distribution<G> for RandomisedEdges<'_, G> {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> G {
        draw_observed(self.network, |network| match network.store() {
            Store::Packed(graph) if graph.node_count() <= BLOCK_BITS => {
                Parts::Snapshots(lockstep::move_ends(graph.snapshots(), rng))
            }
            _ => rewire_steps(network, &MoveOneEnd, rng),
        })
    }
}

struct MoveOneEnd;

impl Rewiring for MoveOneEnd {
    fn rewire<R: Rng + ?Sized>(&self, edges: &mut [Edge], set: &mut impl EdgeSet, rng: &mut R) {
        // Guessing is quick unless the kept end is joined to nearly every node.
        const GUESSES: usize = 6;
        for edges in edges.chunks_mut(64) {
            let sides = rng.next_u64();
            for (index, edge) in edges.iter_mut().enumerate() {
                let kept = edge[(sides >> index & 1) as usize];
                let guess = (0..GUESSES)
                    .map(|_| index_below(set.node_count(), rng) as u32)
                    .find(|&other| other != kept && !set.contains(kept, other));
                if let Some(other) = guess.or_else(|| set.pick_stranger(kept, rng)) {
                    set.set(edge[0], edge[1], false);
                    set.set(kept, other, true);
                    *edge = [kept, other];
                }
            }
        }
    }
}
