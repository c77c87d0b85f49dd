//! The double-edge swap, behind every degree-preserving model.

use rand::Rng;

use crate::edge_set::{Edge, EdgeSet};
use crate::index_below;

/// Enough for the measures of brain graphs to forget where they began.
pub(crate) const ATTEMPTS_PER_EDGE: u32 = 10;
/// A handful of edges needs more attempts each, and they cost nothing.
const FEWEST_EDGES: u64 = 20;

pub(crate) fn attempts(per_edge: u32, edges: usize) -> u64 {
    if edges < 2 { 0 } else { u64::from(per_edge) * FEWEST_EDGES.max(edges as u64) }
}

/// Turning a–b and c–d into a–d and c–b. Swapping the same edges again undoes it.
#[derive(Clone, Copy)]
pub(crate) struct Swap {
    first: usize,
    second: usize,
    /// Which end of the second edge is d.
    side: usize,
}

impl Swap {
    /// A proposal that is as likely as its reverse, so that in the long run all graphs are too.
    #[inline]
    pub(crate) fn propose<R: Rng + ?Sized>(edges: usize, rng: &mut R) -> Self {
        let (first, end) = (index_below(edges, rng), index_below(2 * edges, rng));
        Self { first, second: end / 2, side: end % 2 }
    }

    /// The edges that it would make.
    #[inline]
    pub(crate) fn outcome(self, edges: &[Edge]) -> [Edge; 2] {
        let ([a, b], second) = (edges[self.first], edges[self.second]);
        [[a, second[self.side]], [second[1 - self.side], b]]
    }

    /// Whether the graph would stay simple.
    #[inline]
    pub(crate) fn is_valid(self, edges: &[Edge], set: &impl EdgeSet) -> bool {
        let [[a, d], [c, b]] = self.outcome(edges);
        // One branch on all four is mispredicted less often than one on each.
        (a != d) & (c != b) & !set.contains(a, d) & !set.contains(c, b)
    }

    #[inline]
    pub(crate) fn apply(self, edges: &mut [Edge], set: &mut impl EdgeSet) {
        let [[a, d], [c, b]] = self.outcome(edges);
        set.set(a, b, false);
        set.set(c, d, false);
        set.set(a, d, true);
        set.set(c, b, true);
        edges[self.first][1] = d;
        edges[self.second][self.side] = b;
    }
}

/// Makes up to `attempts` proposals, stopping early at `wanted` swaps, and returns those achieved.
#[inline]
pub(crate) fn swap_edges<R: Rng + ?Sized>(
    edges: &mut [Edge],
    set: &mut impl EdgeSet,
    (attempts, wanted): (u64, u64),
    is_allowed: impl Fn(Edge) -> bool,
    rng: &mut R,
) -> u64 {
    let mut achieved = 0;
    for _ in 0..attempts {
        let swap = Swap::propose(edges.len(), rng);
        if swap.is_valid(edges, set) && swap.outcome(edges).into_iter().all(&is_allowed) {
            swap.apply(edges, set);
            achieved += 1;
            if achieved == wanted {
                break;
            }
        }
    }
    achieved
}
