use std::ops::Range;

use chronnectome_graph::raw::{self, BLOCK_BITS, Block, Store};
use chronnectome_graph::{ContactSequence, Convention, TemporalGraph, TemporalNetwork};
use chronnectome_internal::{InstructionSet, vectorised};

use crate::kernels;
use crate::statics::clustering::ordered_pairs;
use crate::step_graph::StepGraph;

/// L: the mean over ordered pairs of the steps needed from step 0, taking one edge a step or
/// waiting (Rossi, Deslauriers-Gauthier and Natale 2024).
///
/// An edge at step 0 gives 1, and a pair that is never reached counts as the number of observed steps. It
/// costs at most one pass over the contacts for every 512 nodes.
///
/// Rossi, Deslauriers-Gauthier and Natale (2024), [On null models for temporal small-worldness in brain dynamics](https://doi.org/10.1162/netn_a_00357).
///
/// ```
/// # use chronnectome_metrics::{graph::TemporalGraph, *};
/// let contacts = [(0, 0, 1), (0, 2, 3), (1, 1, 2), (2, 0, 4), (3, 1, 4), (3, 2, 4), (3, 2, 3)];
/// let network = TemporalGraph::from_contacts(5, 4, contacts)?;
/// assert_eq!(temporal_path_length(&network), 57.0 / 20.0);
/// # Ok::<(), graph::Error>(())
/// ```
pub fn temporal_path_length(network: &impl TemporalNetwork) -> f64 {
    path_length(network, Convention::Defined)
}

pub(super) fn path_length(network: &impl TemporalNetwork, convention: Convention) -> f64 {
    let Some(network) = raw::observed_part(network) else { return f64::NAN };
    let nodes = network.node_count();
    let chains = convention == Convention::Published;
    let totals = (0..nodes).step_by(BLOCK_BITS).map(|first| {
        let sources = first..nodes.min(first + BLOCK_BITS);
        match network.store() {
            Store::Packed(graph) => packed_total(graph, sources, chains),
            Store::Sparse(sequence) => sparse_total(sequence, sources, chains),
        }
    });
    totals.sum::<f64>() / ordered_pairs(nodes)
}

/// For each node, the set of `sources` that have reached it at the outset.
fn initial_reach(nodes: usize, sources: Range<usize>) -> Vec<Block> {
    let mut reach = vec![Block::default(); nodes];
    for (bit, source) in sources.enumerate() {
        reach[source].insert(bit);
    }
    reach
}

/// The sum of the lengths from `sources`. A pair adds 1 for each step that it begins unreached.
fn packed_total(graph: &TemporalGraph, sources: Range<usize>, chains: bool) -> f64 {
    let (nodes, snapshots) = (graph.node_count(), graph.snapshots());
    let mut reach = initial_reach(nodes, sources.clone());
    let all = reach.iter().fold(Block::default(), |all, node_reach| all.or(node_reach));
    for (node, reach) in reach.iter_mut().enumerate() {
        *reach = reach.or(&raw::bits(&snapshots[0]).row(node)[sources.start / BLOCK_BITS]);
    }
    let mut next = reach.clone();
    let mut total = (sources.len() * (nodes - 1)) as u64;
    for bits in snapshots[1..].iter().map(raw::bits) {
        let unreached = (sources.len() * nodes) as u64 - raw::count_ones(&reach);
        if unreached == 0 {
            break;
        }
        total += unreached;
        if chains {
            vectorised(
                #[inline(always)]
                || {
                    for node in 0..nodes {
                        pass_on(&mut reach, node, bits.ones(node));
                    }
                },
            );
        } else {
            kernels::spread(InstructionSet::active(), bits, &all, &reach, &mut next);
            std::mem::swap(&mut reach, &mut next);
        }
    }
    total as f64
}

#[inline(always)]
fn pass_on(reach: &mut [Block], node: usize, neighbours: impl Iterator<Item = usize>) {
    let passed = reach[node];
    for other in neighbours {
        reach[other] = reach[other].or(&passed);
    }
}

fn sparse_total(sequence: &ContactSequence, sources: Range<usize>, chains: bool) -> f64 {
    let (nodes, steps) = (sequence.node_count(), sequence.step_count());
    let mut unreached = (sources.len() * (nodes - 1)) as u64;
    let mut reach = initial_reach(nodes, sources);
    let (mut graph, mut before) = (StepGraph::new(nodes), Vec::new());
    let mut total = 0.0;
    for (step, contacts) in raw::active_steps(sequence) {
        graph.load(contacts);
        before.clear();
        before.extend(graph.members().map(|member| reach[graph.node(member)]));
        for member in graph.members() {
            let node = graph.node(member);
            if chains && step > 0 {
                pass_on(&mut reach, node, graph.neighbouring_nodes(member));
            } else {
                reach[node] =
                    graph.neighbours(member).fold(reach[node], |all, m| all.or(&before[m]));
            }
        }
        let count_before = raw::count_ones(&before);
        for (member, slot) in before.iter_mut().enumerate() {
            *slot = reach[graph.node(member)];
        }
        let arrivals = raw::count_ones(&before) - count_before;
        total += arrivals as f64 * (step + 1) as f64;
        unreached -= arrivals;
        if unreached == 0 {
            break;
        }
    }
    total + unreached as f64 * steps as f64
}
