//! One search for the labels with the highest modularity.
//!
//! Moving single cells is not enough, since a cell is tied to its own past and future. So a round also moves
//! a node over a stretch of time, a community within a layer, and pieces of communities as in Leiden's method.

use std::collections::BTreeMap;

use chronnectome_internal::interrupt;
use rand::{Rng, RngExt};

use super::layers::{Layers, renumbered};
use super::level::Level;

/// A round that gains less modularity is the last.
const TOLERANCE: f64 = 1e-5;

pub(super) fn optimise(network: &Layers, rng: &mut impl Rng) -> (f64, Vec<usize>) {
    let (nodes, cells): (usize, Vec<usize>) = (network.nodes, (0..network.cell_count()).collect());
    // Runs start from stretches of different lengths, so that they reach different optima.
    let length = (network.matrices.len() as f64 + 1.0).powf(rng.random()) as usize;
    let offset = rng.random_range(0..length);
    let mut labels = renumbered(
        cells.iter().map(|cell| (cell / nodes + offset) / length * nodes + cell % nodes),
    );
    let start = labels.clone();
    move_groups(network, &start, &mut labels, rng);
    let mut reached = f64::NEG_INFINITY;
    loop {
        interrupt::check();
        while move_groups(network, &labels.clone(), &mut labels, rng) {}
        move_groups(network, &cells, &mut labels, rng);
        move_groups(network, &stretches(&labels, nodes), &mut labels, rng);
        move_groups(network, &slices(&labels, nodes), &mut labels, rng);
        match_layers(&mut labels, nodes);
        let mut pieces = stretches(&labels, nodes);
        while refine(network, &mut pieces, &labels, rng) {
            let before = pieces.clone();
            move_groups(network, &before, &mut labels, rng);
        }
        let modularity = network.modularity(&labels);
        if modularity - reached < TOLERANCE {
            return (modularity, labels);
        }
        reached = modularity;
    }
}

fn move_groups(
    network: &Layers,
    groups: &[usize],
    labels: &mut Vec<usize>,
    rng: &mut impl Rng,
) -> bool {
    let mut level = Level::new(network, groups, labels);
    let has_moved = level.settle(None, rng);
    *labels = renumbered(groups.iter().map(|&group| level.communities[group]));
    has_moved
}

/// Joins pieces within their communities, and tells whether there are now fewer.
fn refine(network: &Layers, pieces: &mut Vec<usize>, labels: &[usize], rng: &mut impl Rng) -> bool {
    let mut level = Level::new(network, pieces, pieces);
    let mut walls = vec![0; level.communities.len()];
    for (&piece, &label) in pieces.iter().zip(labels) {
        walls[piece] = label;
    }
    level.settle(Some(&walls), rng);
    *pieces = renumbered(pieces.iter().map(|&piece| level.communities[piece]));
    pieces.iter().all(|&piece| piece + 1 < walls.len())
}

/// A group for each community in each layer.
fn slices(labels: &[usize], nodes: usize) -> Vec<usize> {
    let mut groups = Vec::new();
    for layer in labels.chunks_exact(nodes) {
        let first = groups.len();
        groups.extend(renumbered(layer.iter().copied()).into_iter().map(|own| first + own));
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
