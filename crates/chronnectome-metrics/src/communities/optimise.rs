//! One search for the labels with the highest modularity.
//!
//! Moving single cells is not enough, since a cell is tied to its own past and future. So a round also moves
//! a node over a stretch of time, a community within a layer, and pieces of communities as in Leiden's method.
//!
//! A long recording would need more rounds than a short one, and would not stay in the cache. So it is first searched in
//! sections, which also reaches a higher modularity.

use std::collections::BTreeMap;

use chronnectome_internal::interrupt;
use rand::{Rng, RngExt};

use super::grouping::Grouping;
use super::layers::{Layers, renumbered};
use super::level::Level;

/// A round that gains less modularity is the last.
const TOLERANCE: f64 = 1e-5;
/// The same after the sections. They have made the small gains, so these rounds only mend their joins.
const TOLERANCE_OF_JOINS: f64 = 2e-3;
/// Further rounds of a section gain nothing that lasts once it is joined to its neighbours.
const ROUNDS_OF_A_SECTION: usize = 2;

pub(super) fn optimise(network: &Layers, rng: &mut impl Rng) -> (f64, Vec<usize>) {
    let length = section_length(network);
    if network.matrices.len() / 2 <= length {
        return as_a_whole(network, rng);
    }
    let labels = by_sections(network, length, rng);
    let cells = Grouping::of_cells(network, &network.matrices);
    converge(network, &cells, (network.modularity(&labels), labels), TOLERANCE_OF_JOINS, rng)
}

/// The layers of a section. Its two ends are not coupled to their neighbours, which matters little only if the section has
/// far more weight than one coupling.
fn section_length(network: &Layers) -> usize {
    ((400.0 * network.omega / network.mean_strength) as usize).max(20)
}

fn as_a_whole(network: &Layers, rng: &mut impl Rng) -> (f64, Vec<usize>) {
    let cells = Grouping::of_cells(network, &network.matrices);
    let labels = first_labels(&cells, network.nodes, rng);
    converge(network, &cells, (f64::NEG_INFINITY, labels), TOLERANCE, rng)
}

/// Searches each section by itself, and names its communities after those of the section before.
fn by_sections(network: &Layers, length: usize, rng: &mut impl Rng) -> Vec<usize> {
    // Each run has its joins elsewhere, so that no step shows more changes on average.
    let (first, rest) = network.matrices.split_at(rng.random_range(1..=length));
    let mut all = Vec::with_capacity(network.cell_count());
    for section in std::iter::once(first).chain(rest.chunks(length)) {
        let cells = Grouping::of_cells(network, section);
        let mut labels = first_labels(&cells, network.nodes, rng);
        for _ in 0..ROUNDS_OF_A_SECTION {
            round(&cells, &mut labels, network.nodes, rng);
        }
        let unused = all.len();
        all.extend(labels.into_iter().map(|label| unused + label));
    }
    match_layers(&mut all, network.nodes);
    all
}

fn first_labels(cells: &Grouping, nodes: usize, rng: &mut impl Rng) -> Vec<usize> {
    // Runs start from stretches of different lengths, so that they reach different optima.
    let length = (cells.layers.len() as f64 + 1.0).powf(rng.random()) as usize;
    let offset = rng.random_range(0..length);
    let mut labels = renumbered(
        (0..cells.count()).map(|cell| (cell / nodes + offset) / length * nodes + cell % nodes),
    );
    move_groups(&cells.joined(&labels), &mut labels, rng);
    labels
}

fn converge(
    network: &Layers,
    cells: &Grouping,
    (mut reached, mut labels): (f64, Vec<usize>),
    tolerance: f64,
    rng: &mut impl Rng,
) -> (f64, Vec<usize>) {
    loop {
        round(cells, &mut labels, network.nodes, rng);
        let modularity = network.modularity(&labels);
        if modularity - reached < tolerance {
            return (modularity, labels);
        }
        reached = modularity;
    }
}

fn round(cells: &Grouping, labels: &mut Vec<usize>, nodes: usize, rng: &mut impl Rng) {
    interrupt::check();
    merge_communities(cells, labels, rng);
    move_groups(cells, labels, rng);
    move_groups(&cells.joined(&stretches(labels, nodes)), labels, rng);
    move_groups(&cells.joined(&slices(labels, nodes)), labels, rng);
    match_layers(labels, nodes);
    refine(&cells.joined(&stretches(labels, nodes)), labels, rng);
}

/// Tells whether any group moved.
fn move_groups(grouping: &Grouping, labels: &mut Vec<usize>, rng: &mut impl Rng) -> bool {
    let mut level = Level::new(grouping, grouping.labels(labels));
    let has_moved = level.settle(None, rng);
    *labels = renumbered(grouping.of_cells.iter().map(|&group| level.communities[group]));
    has_moved
}

/// Moves whole communities, again and again until none gains.
fn merge_communities(grouping: &Grouping, labels: &mut Vec<usize>, rng: &mut impl Rng) {
    let communities = grouping.joined(&grouping.labels(labels));
    if move_groups(&communities, labels, rng) {
        merge_communities(&communities, labels, rng);
    }
}

/// Joins pieces within their communities and moves the larger pieces, again and again until none can be joined.
fn refine(pieces: &Grouping, labels: &mut Vec<usize>, rng: &mut impl Rng) {
    let mut level = Level::new(pieces, (0..pieces.count()).collect());
    level.settle(Some(&pieces.labels(labels)), rng);
    let larger_of = renumbered(level.communities.iter().copied());
    drop(level);
    if larger_of.iter().all(|&larger| larger + 1 < pieces.count()) {
        let larger = pieces.joined(&larger_of);
        move_groups(&larger, labels, rng);
        refine(&larger, labels, rng);
    }
}

/// A group for each community in each layer.
fn slices(labels: &[usize], nodes: usize) -> Vec<usize> {
    let mut groups = Vec::new();
    for layer in labels.chunks_exact(nodes) {
        let first = groups.len();
        groups.extend(renumbered(layer.iter().copied()).into_iter().map(|slice| first + slice));
    }
    renumbered(groups.into_iter())
}

/// A group for each stretch of layers through which a node keeps its label.
fn stretches(labels: &[usize], nodes: usize) -> Vec<usize> {
    let (mut groups, mut count) = (Vec::new(), 0);
    for cell in 0..labels.len() {
        if cell >= nodes && labels[cell] == labels[cell - nodes] {
            groups.push(groups[cell - nodes]);
        } else {
            groups.push(count);
            count += 1;
        }
    }
    groups
}

/// Names each layer's communities after those of the layer before that they overlap most, where more nodes
/// then keep their label. That changes nothing within a layer.
fn match_layers(labels: &mut Vec<usize>, nodes: usize) {
    let (old, mut fresh) = (labels.clone(), labels.len()..);
    for start in (nodes..old.len()).step_by(nodes) {
        let mut overlaps = BTreeMap::<(usize, usize), usize>::new();
        for cell in start..start + nodes {
            *overlaps.entry((old[cell - nodes], old[cell])).or_default() += 1;
        }
        let mut ranked: Vec<_> = overlaps.into_iter().collect();
        ranked.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        let (mut heirs, mut kept) = (BTreeMap::new(), 0);
        for &((before, now), count) in &ranked {
            if !heirs.contains_key(&now) && heirs.values().all(|&taken| taken != before) {
                heirs.insert(now, before);
                kept += count;
            }
        }
        let unchanged = ranked.iter().filter(|((before, now), _)| before == now);
        if kept <= unchanged.clone().map(|(_, count)| count).sum() {
            heirs = unchanged.map(|&(pair, _)| pair).collect();
        }
        let new_before: BTreeMap<usize, usize> =
            (start - nodes..start).map(|cell| (old[cell], labels[cell])).collect();
        let mut new_now: BTreeMap<usize, usize> =
            heirs.into_iter().map(|(now, before)| (now, new_before[&before])).collect();
        for cell in start..start + nodes {
            labels[cell] =
                *new_now.entry(old[cell]).or_insert_with(|| fresh.next().unwrap_or_default());
        }
    }
    *labels = renumbered(labels.iter().copied());
}

#[cfg(test)]
mod tests {
    use chronnectome_graph::WeightedTemporalGraph;
    use ndarray::Array3;
    use rand::SeedableRng;
    use rand_chacha::ChaCha8Rng;

    use super::*;

    const NODES: usize = 40;

    /// Four modules in noise. Every 30 steps, two more nodes have changed theirs.
    fn drifting(steps: usize, rng: &mut ChaCha8Rng) -> (WeightedTemporalGraph, Vec<usize>) {
        let module = |step: usize, node: usize| (node + usize::from(node < step / 30 * 2)) % 4;
        let half = Array3::from_shape_fn((steps, NODES, NODES), |(step, a, b)| {
            0.2 * f64::from(module(step, a) == module(step, b)) + rng.random_range(-0.2..0.4)
        });
        let weights = &half + &half.view().permuted_axes([0, 2, 1]);
        let planted = (0..steps * NODES).map(|cell| module(cell / NODES, cell % NODES)).collect();
        (WeightedTemporalGraph::from_weights(&weights).unwrap(), planted)
    }

    #[test]
    fn sections_reach_the_planted_modularity_and_that_of_a_search_of_the_whole() {
        let rng = &mut ChaCha8Rng::seed_from_u64(0);
        let (weights, planted) = drifting(150, rng);
        for omega in [0.0, 0.3, 1.0] {
            let network = Layers::of(&weights, 1.0, omega).unwrap();
            assert!(section_length(&network) < 75);
            let [mut in_sections, mut whole] = [0.0; 2];
            for _ in 0..5 {
                let (modularity, labels) = optimise(&network, rng);
                assert_eq!(modularity, network.modularity(&labels));
                in_sections += modularity / 5.0;
                whole += as_a_whole(&network, rng).0 / 5.0;
            }
            let best_known = whole.max(network.modularity(&planted));
            assert!(in_sections > best_known - 1e-3, "{omega}: {in_sections} and {best_known}");
        }
    }
}
