//! RTE for snapshots whose rows fit one block, as brain networks' do.
//!
//! These are often so dense that guessing a stranger mostly fails, so one is picked by its rank.
//! A move waits for the one before it, and two snapshots in lockstep fill that wait.

use chronnectome_graph::Graph;
use chronnectome_graph::raw::{self, BLOCK_BITS, BitMatrix, Block};
use chronnectome_internal::InstructionSet;
use rand::Rng;

use crate::edge_set::{Edge, edge_list};
use crate::index_below;

const TOGETHER: usize = 2;

pub(super) fn move_ends<R: Rng + ?Sized>(snapshots: &[Graph], rng: &mut R) -> Vec<Graph> {
    // Each move counts the bits of a whole row, so rows are no longer than they must be.
    match snapshots.first().map_or(0, Graph::node_count).div_ceil(64) {
        ..=2 => move_ends_in::<2, R>(snapshots, rng),
        3..=5 => move_ends_in::<5, R>(snapshots, rng),
        _ => move_ends_in::<8, R>(snapshots, rng),
    }
}

fn move_ends_in<const WORDS: usize, R: Rng + ?Sized>(
    snapshots: &[Graph],
    rng: &mut R,
) -> Vec<Graph> {
    let set = InstructionSet::active();
    let mut rewired = Vec::with_capacity(snapshots.len());
    let mut lanes: [Lane<WORDS>; TOGETHER] = std::array::from_fn(|_| Lane::new());
    for snapshots in snapshots.chunks(TOGETHER) {
        set.run(
            #[inline(always)]
            || {
                for lane in lanes.iter_mut() {
                    lane.edges.clear();
                }
                for (lane, snapshot) in lanes.iter_mut().zip(snapshots) {
                    lane.load(snapshot, rng);
                }
                for edge in 0..lanes.iter().map(|lane| lane.edges.len()).max().unwrap_or(0) {
                    // Every lane chooses before any writes, since a read waits for a write whose place is not yet known.
                    let mut moves = [[0; 3]; TOGETHER];
                    for (lane, chosen) in lanes.iter().zip(&mut moves) {
                        *chosen = lane.choose(edge, set, rng);
                    }
                    for (lane, chosen) in lanes.iter_mut().zip(moves) {
                        lane.apply(chosen);
                    }
                }
                for (lane, snapshot) in lanes.iter().zip(snapshots) {
                    rewired.push(lane.to_graph(snapshot.node_count()));
                }
            },
        );
    }
    rewired
}

/// One snapshot under rewiring.
struct Lane<const WORDS: usize> {
    /// Each edge with the end that it keeps first.
    edges: Vec<Edge>,
    /// For each node, the bits of the other nodes that it is not joined to. Every row has room for a whole block, and there
    /// are rows for a whole block of nodes, so that no index needs a check.
    strangers: Box<[Block; BLOCK_BITS]>,
}

impl<const WORDS: usize> Lane<WORDS> {
    fn new() -> Self {
        Self { edges: Vec::new(), strangers: Box::new([Block::default(); BLOCK_BITS]) }
    }

    #[inline(always)]
    fn load<R: Rng + ?Sized>(&mut self, snapshot: &Graph, rng: &mut R) {
        let everyone = everyone(snapshot.node_count());
        for (node, row) in raw::bits(snapshot).blocks().iter().enumerate() {
            self.strangers[node].0 = others(&row.0, node, &everyone);
        }
        self.edges = edge_list(snapshot);
        for edges in self.edges.chunks_mut(64) {
            let sides = rng.next_u64();
            for (index, edge) in edges.iter_mut().enumerate() {
                // Swaps the ends if the random bit is 1, without a branch that is a coin toss.
                let swapped = (edge[0] ^ edge[1]) * (sides >> index & 1) as u32;
                *edge = [edge[0] ^ swapped, edge[1] ^ swapped];
            }
        }
    }

    /// The kept, the old and the new end of an edge. If there is no such edge or it cannot move, all are 0, which changes nothing.
    ///
    /// The new end is picked by its rank among the strangers. With 3 strangers in word 0 and 2 in word 2:
    ///
    /// ```text
    /// word               0  1  2  3  4
    /// running count      3  3  5  5  5    the last is the total
    /// count <= rank 4    1  1  0  0  0    two words are passed, so rank 4 is in word 2
    /// ```
    #[inline(always)]
    fn choose<R: Rng + ?Sized>(&self, edge: usize, set: InstructionSet, rng: &mut R) -> [u32; 3] {
        let Some(&[kept, old]) = self.edges.get(edge) else { return [0; 3] };
        let Block(words) = &self.strangers[kept as usize % BLOCK_BITS];
        let (mut counts, mut total) = ([0; 8], 0);
        for word in 0..WORDS {
            total += words[word].count_ones();
            counts[word] = total;
        }
        if total == 0 {
            return [0; 3];
        }
        let rank = index_below(total as usize, rng) as u32;
        let word =
            counts[..WORDS - 1].iter().map(|&count| usize::from(count <= rank)).sum::<usize>();
        // The ranks within a word are reversed, which saves looking up the count before it.
        [kept, old, 64 * word as u32 + set.nth_one(words[word], counts[word] - 1 - rank)]
    }

    #[inline(always)]
    fn apply(&mut self, [kept, old, new]: [u32; 3]) {
        for (node, other) in [(kept, old), (old, kept), (kept, new), (new, kept)] {
            self.strangers[node as usize % BLOCK_BITS].0[other as usize / 64 % 8] ^=
                1 << (other % 64);
        }
    }

    #[inline(always)]
    fn to_graph(&self, nodes: usize) -> Graph {
        let (mut bits, everyone) = (BitMatrix::zeros(nodes), everyone(nodes));
        for (node, Block(strangers)) in self.strangers[..nodes].iter().enumerate() {
            let neighbours = others(strangers, node, &everyone);
            bits.words_mut(node).copy_from_slice(&neighbours[..nodes.div_ceil(64)]);
        }
        raw::graph_from_bits(bits)
    }
}

fn everyone(nodes: usize) -> [u64; 8] {
    std::array::from_fn(|word| !u64::MAX.unbounded_shl(nodes.saturating_sub(64 * word) as u32))
}

/// The nodes that are neither `node` nor in `row`.
#[inline(always)]
fn others(row: &[u64; 8], node: usize, everyone: &[u64; 8]) -> [u64; 8] {
    std::array::from_fn(|word| {
        everyone[word] & !row[word] & !(u64::from(word == node / 64) << (node % 64))
    })
}
