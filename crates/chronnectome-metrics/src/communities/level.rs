//! Louvain's moves, of any groups of cells.
//!
//! Each layer keeps, for every community in it, the sum of its parts' rows of the modularity matrix. Trying a group
//! then costs one look for each community, and only moving it costs a pass over rows.

use chronnectome_internal::vectorised;
use rand::Rng;
use rand::seq::SliceRandom;

use super::grouping::{Grouping, Parts, add_scaled};

struct Layer<'a> {
    parts: &'a Parts<'a>,
    /// A row like the matrix's for each slot.
    sums: Vec<f64>,
    /// The parts in each slot.
    sizes: Vec<usize>,
    /// The slots in use, each with its community.
    used: Vec<(usize, usize)>,
    free: Vec<usize>,
    /// The number of the last move that changed its sums.
    last_move: usize,
}

pub(super) struct Level<'a> {
    grouping: &'a Grouping<'a>,
    layers: Vec<Layer<'a>>,
    /// Each group's community, which is below the number of groups.
    pub(super) communities: Vec<usize>,
    sizes: Vec<usize>,
    unused: Vec<usize>,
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
    fn new(parts: &'a Parts, communities: &[usize]) -> Self {
        let mut layer = Self {
            parts,
            sums: Vec::new(),
            sizes: Vec::new(),
            used: Vec::new(),
            free: Vec::new(),
            last_move: 0,
        };
        vectorised(
            #[inline(always)]
            || {
                for (part, &group) in parts.groups.iter().enumerate() {
                    layer.enter(part, communities[group]);
                }
            },
        );
        layer
    }

    #[inline(always)]
    fn width(&self) -> usize {
        self.parts.groups.len()
    }

    #[inline(always)]
    fn enter(&mut self, part: usize, community: usize) {
        let slot = match self.used.iter().find(|used| used.1 == community) {
            Some(&(slot, _)) => slot,
            None => self.open(community),
        };
        self.sizes[slot] += 1;
        let start = slot * self.width();
        add_scaled(&mut self.sums[start..], 1.0, self.parts.row(part));
    }

    fn open(&mut self, community: usize) -> usize {
        let (slot, width) = (self.free.pop().unwrap_or(self.sizes.len()), self.width());
        if slot == self.sizes.len() {
            self.sizes.push(0);
            self.sums.resize(self.sums.len() + width, 0.0);
        } else {
            self.sums[slot * width..][..width].fill(0.0);
        }
        self.used.push((slot, community));
        slot
    }

    #[inline(always)]
    fn leave(&mut self, part: usize, community: usize) {
        let place =
            self.used.iter().position(|used| used.1 == community).expect("the part is in it");
        let slot = self.used[place].0;
        self.sizes[slot] -= 1;
        if self.sizes[slot] == 0 {
            self.used.swap_remove(place);
            self.free.push(slot);
        } else {
            let start = slot * self.width();
            add_scaled(&mut self.sums[start..], -1.0, self.parts.row(part));
        }
    }
}

impl<'a> Level<'a> {
    /// `communities` has each group's, numbered from 0.
    pub(super) fn new(grouping: &'a Grouping, communities: Vec<usize>) -> Self {
        let layers = grouping.layers.iter().map(|parts| Layer::new(parts, &communities)).collect();
        let mut sizes = vec![0; grouping.count()];
        for &community in &communities {
            sizes[community] += 1;
        }
        let unused = (0..sizes.len()).filter(|&community| sizes[community] == 0).collect();
        Self { grouping, layers, communities, sizes, unused }
    }

    /// Moves each group in a random order to where it gains most, until none gains, and tells whether any
    /// did. With `walls`, a group stays among those that have its own value there.
    pub(super) fn settle(&mut self, walls: Option<&[usize]>, rng: &mut impl Rng) -> bool {
        let order = random_order(self.grouping.count(), rng);
        let (mut gains, mut tried) = (vec![0.0; order.len()], Vec::new());
        // A group is tried again only after a move in one of its layers, or of a neighbour in time.
        let (mut moves, mut tried_after) = (0, vec![None; order.len()]);
        loop {
            let moves_before = moves;
            vectorised(
                #[inline(always)]
                || {
                    for &group in &order {
                        let is_unchanged = |since: usize| {
                            self.grouping.parts[group]
                                .iter()
                                .all(|part| self.layers[part.layer].last_move <= since)
                        };
                        if tried_after[group].is_some_and(is_unchanged) {
                            continue;
                        }
                        if let Some(target) = self.best_move(group, walls, &mut gains, &mut tried) {
                            moves += 1;
                            self.shift(group, target, moves);
                            for &(neighbour, _) in &self.grouping.links[group] {
                                tried_after[neighbour] = None;
                            }
                        }
                        tried_after[group] = Some(moves);
                    }
                },
            );
            // Behind walls the aim is small pieces, which one pass gives.
            if moves == moves_before || walls.is_some() {
                return moves > 0;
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
        let current = self.communities[group];
        tried.clear();
        // Most communities come up in every layer, but are listed once.
        let mut add = |community: usize, gain: f64| {
            if gains[community] == 0.0 {
                tried.push(community);
            }
            gains[community] += gain;
        };
        for part in &self.grouping.parts[group] {
            let layer = &self.layers[part.layer];
            for &(slot, community) in &layer.used {
                add(community, layer.sums[slot * layer.width() + part.index]);
            }
        }
        for &(other, coupling) in &self.grouping.links[group] {
            add(self.communities[other], coupling);
        }
        let least = gains[current] + self.grouping.tolerance;
        // A community of its own gains 0.
        let mut best = match self.unused.last() {
            Some(&empty) if least < 0.0 && self.sizes[current] > 1 && walls.is_none() => {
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
    fn shift(&mut self, group: usize, target: usize, number: usize) {
        let current = std::mem::replace(&mut self.communities[group], target);
        for part in &self.grouping.parts[group] {
            self.layers[part.layer].leave(part.index, current);
            self.layers[part.layer].enter(part.index, target);
            self.layers[part.layer].last_move = number;
        }
        if self.sizes[target] == 0 {
            self.unused.pop();
        }
        self.sizes[target] += 1;
        self.sizes[current] -= 1;
        if self.sizes[current] == 0 {
            self.unused.push(current);
        }
    }
}
