use chronnectome_graph::TemporalNetwork;
use rand::Rng;
use rand::distr::Distribution;

use crate::edge_set::{Edge, EdgeSet, Rewiring, rewire_steps};
use crate::uniform::four_indices_below;

/// RTE, the random temporal edges model (Sizemore and Bassett 2018).
///
/// In each step, each edge in turn keeps a random end, and moves the other to a uniformly chosen
/// node that is not yet a neighbour of the kept one. It stays if there is none.
///
/// **Conserves** the number of edges of each step. A draw costs O(contacts).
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
        rewire_steps(self.network, &MoveOneEnd, rng)
    }
}

struct MoveOneEnd;

impl Rewiring for MoveOneEnd {
    fn rewire<R: Rng + ?Sized>(&self, edges: &mut [Edge], set: &mut impl EdgeSet, rng: &mut R) {
        // Guessing is quick unless the kept end is joined to nearly every node.
        const ROUNDS: usize = 8;
        let nodes = set.node_count();
        for edges in edges.chunks_mut(64) {
            let sides = rng.next_u64();
            for (index, edge) in edges.iter_mut().enumerate() {
                let kept = edge[(sides >> index & 1) as usize];
                let guess = (0..ROUNDS)
                    .find_map(|_| set.first_stranger(kept, four_indices_below(nodes, rng)));
                if let Some(other) = guess.or_else(|| set.pick_stranger(kept, rng)) {
                    set.set(edge[0], edge[1], false);
                    set.set(kept, other, true);
                    *edge = [kept, other];
                }
            }
        }
    }
}
