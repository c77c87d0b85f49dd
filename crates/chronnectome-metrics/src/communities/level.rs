//! Louvain's moves, of any groups of cells.
//!
//! A group has a *part* in each layer that it reaches. Each layer keeps, for every community in it, the
//! sum of its parts' rows of the modularity matrix. Trying a group then costs one look for each community,
//! and only moving it costs a pass over rows.

use std::borrow::Cow;

use chronnectome_internal::vectorised;
use rand::Rng;
use rand::seq::SliceRandom;

use super::layers::Layers;

struct Layer<'a> {
    parts: usize,
    /// The modularity between each two parts, with a diagonal of 0.
    matrix: Cow<'a, [f64]>,
    /// A row like the matrix's for each slot.
    sums: Vec<f64>,
    /// The parts in each slot.
    sizes: Vec<usize>,
    /// The slots in use, each with its community.
    used: Vec<(usize, usize)>,
    free: Vec<usize>,
}

#[derive(Clone, Copy)]
struct Part {
    layer: usize,
    index: usize,
}

pub(super) struct Level<'a> {
    layers: Vec<Layer<'a>>,
    /// Each group's parts.
    parts: Vec<Vec<Part>>,
    /// Each group's neighbours in time, with their coupling.
    links: Vec<Vec<(usize, f64)>>,
    /// Each group's community, which is below the number of groups.
    pub(super) communities: Vec<usize>,
    sizes: Vec<usize>,
    unused: Vec<usize>,
    tolerance: f64,
}

#[inline(always)]
fn add_scaled(sums: &mut [f64], sign: f64, row: &[f64]) {
    for (sum, entry) in sums.iter_mut().zip(row) {
        *sum += sign * entry;
    }
}

/// Neighbouring groups stay together, since their sums share a line of the cache.
fn random_order(groups: usize, rng: &mut impl Rng) -> Vec<usize> {
    let mut order: Vec<usize> = (0..groups).collect();
    let mut batches: Vec<&mut [usize]> = order.chunks_mut(16).collect();
    batches.shuffle(rng);
    for batch in &mut batches {
        batch.shuffle(rng);
    }
    batches.into_iter().flatten().map(|group| *group).collect()
}

impl<'a> Layer<'a> {
    /// `part_of` has each node's part, numbered in the order of their first nodes.
    fn new(matrix: &'a [f64], part_of: &[usize], parts: usize) -> Self {
        let nodes = part_of.len();
        let mut merged = Cow::Borrowed(matrix);
        if parts < nodes {
            let (mut rows, mut small) = (vec![0.0; parts * nodes], vec![0.0; parts * parts]);
            vectorised(
                #[inline(always)]
                || {
                    for (&part, row) in part_of.iter().zip(matrix.chunks_exact(nodes)) {
                        add_scaled(&mut rows[part * nodes..], 1.0, row);
                    }
                },
            );
            for (part, row) in rows.chunks_exact(nodes).enumerate() {
                for (&other, entry) in part_of.iter().zip(row) {
                    small[part * parts + other] += entry;
                }
                small[part * parts + part] = 0.0;
            }
            merged = Cow::Owned(small);
        }
        Self {
            parts,
            matrix: merged,
            sums: Vec::new(),
            sizes: Vec::new(),
            used: Vec::new(),
            free: Vec::new(),
        }
    }

    #[inline(always)]
    fn enter(&mut self, part: usize, community: usize) {
        let slot = match self.used.iter().find(|own| own.1 == community) {
            Some(&(slot, _)) => slot,
            None => self.open(community),
        };
        self.sizes[slot] += 1;
        add_scaled(
            &mut self.sums[slot * self.parts..],
            1.0,
            &self.matrix[part * self.parts..][..self.parts],
        );
    }

    fn open(&mut self, community: usize) -> usize {
        let slot = self.free.pop().unwrap_or(self.sizes.len());
        if slot == self.sizes.len() {
            self.sizes.push(0);
            self.sums.resize(self.sums.len() + self.parts, 0.0);
        } else {
            self.sums[slot * self.parts..][..self.parts].fill(0.0);
        }
        self.used.push((slot, community));
        slot
    }

    #[inline(always)]
    fn leave(&mut self, part: usize, community: usize) {
        let place = self.used.iter().position(|own| own.1 == community).expect("the part is in it");
        let slot = self.used[place].0;
        self.sizes[slot] -= 1;
        if self.sizes[slot] == 0 {
            self.used.swap_remove(place);
            self.free.push(slot);
        } else {
            add_scaled(
                &mut self.sums[slot * self.parts..],
                -1.0,
                &self.matrix[part * self.parts..][..self.parts],
            );
        }
    }
}

impl<'a> Level<'a> {
    /// Each cell's group and its community, both numbered from 0. A group lies within one community.
    pub(super) fn new(network: &'a Layers, groups: &[usize], labels: &[usize]) -> Self {
        let count = groups.iter().max().map_or(0, |last| last + 1);
        let (mut parts, mut links) =
            (vec![Vec::<Part>::new(); count], vec![Vec::<(usize, f64)>::new(); count]);
        let (mut communities, mut layers) = (vec![0; count], Vec::new());
        for (&group, &label) in groups.iter().zip(labels) {
            communities[group] = label;
        }
        for (layer, (matrix, own)) in
            network.matrices.iter().zip(groups.chunks_exact(network.nodes)).enumerate()
        {
            let (mut members, mut part_of) = (Vec::new(), Vec::new());
            for &group in own {
                if parts[group].last().is_none_or(|part| part.layer != layer) {
                    parts[group].push(Part { layer, index: members.len() });
                    members.push(group);
                }
                part_of.extend(parts[group].last().map(|part| part.index));
            }
            let mut new = Layer::new(matrix, &part_of, members.len());
            vectorised(
                #[inline(always)]
                || {
                    for (part, &group) in members.iter().enumerate() {
                        new.enter(part, communities[group]);
                    }
                },
            );
            layers.push(new);
        }
        for (&now, &next) in
            groups.iter().zip(&groups[network.nodes..]).filter(|(now, next)| now != next)
        {
            links[now].push((next, network.omega));
            links[next].push((now, network.omega));
        }
        let mut sizes = vec![0; count];
        for &community in &communities {
            sizes[community] += 1;
        }
        let unused = (0..count).filter(|&community| sizes[community] == 0).collect();
        Self { layers, parts, links, communities, sizes, unused, tolerance: network.rounding }
    }

    /// Moves each group in a random order to where it gains most, until none gains, and tells whether any
    /// did. With `walls`, a group stays among those that have its own value there.
    pub(super) fn settle(&mut self, walls: Option<&[usize]>, rng: &mut impl Rng) -> bool {
        let order = random_order(self.parts.len(), rng);
        let (mut gains, mut tried, mut has_moved) = (vec![0.0; order.len()], Vec::new(), false);
        loop {
            let mut moves = 0;
            vectorised(
                #[inline(always)]
                || {
                    for &group in &order {
                        if let Some(target) = self.best_move(group, walls, &mut gains, &mut tried) {
                            self.shift(group, target);
                            moves += 1;
                        }
                    }
                },
            );
            has_moved |= moves > 0;
            // Behind walls the aim is small pieces, which one pass gives.
            if moves == 0 || walls.is_some() {
                return has_moved;
            }
        }
    }

    /// `gains` is 0 for every community before and after.
    #[inline(always)]
    fn best_move(
        &self,
        group: usize,
        walls: Option<&[usize]>,
        gains: &mut [f64],
        tried: &mut Vec<usize>,
    ) -> Option<usize> {
        let own = self.communities[group];
        tried.clear();
        // Most communities come up in every layer, but are listed once.
        let mut add = |community: usize, gain: f64| {
            if gains[community] == 0.0 {
                tried.push(community);
            }
            gains[community] += gain;
        };
        for part in &self.parts[group] {
            let layer = &self.layers[part.layer];
            for &(slot, community) in &layer.used {
                add(community, layer.sums[slot * layer.parts + part.index]);
            }
        }
        for &(other, coupling) in &self.links[group] {
            add(self.communities[other], coupling);
        }
        let least = gains[own] + self.tolerance;
        // A community of its own gains 0.
        let mut best = match self.unused.last() {
            Some(&empty) if least < 0.0 && self.sizes[own] > 1 && walls.is_none() => {
                (0.0, Some(empty))
            }
            _ => (least, None),
        };
        for &community in tried.iter() {
            if gains[community] > best.0
                && walls.is_none_or(|walls| walls[community] == walls[group])
            {
                best = (gains[community], Some(community));
            }
        }
        for &community in tried.iter() {
            gains[community] = 0.0;
        }
        best.1
    }

    #[inline(always)]
    fn shift(&mut self, group: usize, target: usize) {
        let own = std::mem::replace(&mut self.communities[group], target);
        for part in &self.parts[group] {
            self.layers[part.layer].leave(part.index, own);
            self.layers[part.layer].enter(part.index, target);
        }
        if self.sizes[target] == 0 {
            self.unused.pop();
        }
        self.sizes[target] += 1;
        self.sizes[own] -= 1;
        if self.sizes[own] == 0 {
            self.unused.push(own);
        }
    }
}
