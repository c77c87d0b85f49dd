//! A network whose cells are joined into groups that move as one.
//!
//! A group has a *part* in each layer that it reaches. A coarser grouping is made from a finer one, so the higher levels
//! of a search never read the whole network again.

use std::borrow::Cow;

use chronnectome_internal::vectorised;

use super::layers::Layers;

pub(super) struct Grouping<'a> {
    pub(super) layers: Vec<Parts<'a>>,
    /// Each group's parts.
    pub(super) parts: Vec<Vec<Part>>,
    /// Each group's neighbours in time, with their coupling.
    pub(super) links: Vec<Vec<(usize, f64)>>,
    /// Each cell's group.
    pub(super) of_cells: Vec<usize>,
    /// A gain below this may be rounding.
    pub(super) tolerance: f64,
}

/// The parts of one layer.
pub(super) struct Parts<'a> {
    /// Each part's group.
    pub(super) groups: Vec<usize>,
    /// The modularity between each two parts, with a diagonal of 0.
    matrix: Cow<'a, [f64]>,
}

#[derive(Clone, Copy)]
pub(super) struct Part {
    pub(super) layer: usize,
    pub(super) index: usize,
}

#[inline(always)]
pub(super) fn add_scaled(sums: &mut [f64], sign: f64, row: &[f64]) {
    for (sum, entry) in sums.iter_mut().zip(row) {
        *sum += sign * entry;
    }
}

impl Parts<'_> {
    #[inline(always)]
    pub(super) fn row(&self, part: usize) -> &[f64] {
        &self.matrix[part * self.groups.len()..][..self.groups.len()]
    }

    /// The matrix of `count` larger parts. `joined` has each part's larger one, numbered in the order of their first parts.
    fn matrix_of(&self, joined: &[usize], count: usize) -> Cow<'_, [f64]> {
        let before = joined.len();
        if count == before {
            return Cow::Borrowed(&self.matrix);
        }
        let (mut rows, mut matrix) = (vec![0.0; count * before], vec![0.0; count * count]);
        vectorised(
            #[inline(always)]
            || {
                for (part, &larger) in joined.iter().enumerate() {
                    add_scaled(&mut rows[larger * before..], 1.0, self.row(part));
                }
            },
        );
        for (larger, row) in rows.chunks_exact(before).enumerate() {
            for (&other, entry) in joined.iter().zip(row) {
                matrix[larger * count + other] += entry;
            }
            matrix[larger * count + larger] = 0.0;
        }
        Cow::Owned(matrix)
    }
}

impl<'a> Grouping<'a> {
    /// A group for each cell of `matrices`, which are the network's or a section of them.
    pub(super) fn of_cells(network: &Layers, matrices: &'a [Vec<f64>]) -> Self {
        let (nodes, cells) = (network.nodes, 0..network.nodes * matrices.len());
        let layers = matrices.iter().enumerate().map(|(layer, matrix)| Parts {
            groups: (layer * nodes..(layer + 1) * nodes).collect(),
            matrix: Cow::Borrowed(matrix),
        });
        let links = cells.clone().map(|cell| {
            let neighbours =
                [cell.checked_sub(nodes), Some(cell + nodes).filter(|next| cells.contains(next))];
            neighbours.into_iter().flatten().map(|neighbour| (neighbour, network.omega)).collect()
        });
        Self {
            layers: layers.collect(),
            parts: cells
                .clone()
                .map(|cell| vec![Part { layer: cell / nodes, index: cell % nodes }])
                .collect(),
            links: links.collect(),
            of_cells: cells.collect(),
            tolerance: network.rounding,
        }
    }

    pub(super) fn count(&self) -> usize {
        self.parts.len()
    }

    /// `larger_of` has each group's larger group, numbered from 0.
    pub(super) fn joined(&self, larger_of: &[usize]) -> Grouping<'_> {
        let count = larger_of.iter().max().map_or(0, |last| last + 1);
        let (mut parts, mut layers) = (vec![Vec::<Part>::new(); count], Vec::new());
        for (layer, before) in self.layers.iter().enumerate() {
            let (mut groups, mut joined) = (Vec::new(), Vec::with_capacity(before.groups.len()));
            for larger in before.groups.iter().map(|&group| larger_of[group]) {
                if parts[larger].last().is_none_or(|part| part.layer != layer) {
                    parts[larger].push(Part { layer, index: groups.len() });
                    groups.push(larger);
                }
                joined.extend(parts[larger].last().map(|part| part.index));
            }
            layers.push(Parts { matrix: before.matrix_of(&joined, groups.len()), groups });
        }
        let mut links = vec![Vec::<(usize, f64)>::new(); count];
        for (&larger, neighbours) in larger_of.iter().zip(&self.links) {
            for &(neighbour, coupling) in
                neighbours.iter().filter(|link| larger_of[link.0] != larger)
            {
                // Links to one neighbour mostly come together, so only the latest few are searched.
                match links[larger]
                    .iter_mut()
                    .rev()
                    .take(8)
                    .find(|link| link.0 == larger_of[neighbour])
                {
                    Some(link) => link.1 += coupling,
                    None => links[larger].push((larger_of[neighbour], coupling)),
                }
            }
        }
        let of_cells = self.of_cells.iter().map(|&group| larger_of[group]).collect();
        Grouping { layers, parts, links, of_cells, tolerance: self.tolerance }
    }

    /// Each group's label, which all of its cells have.
    pub(super) fn labels(&self, of_cells: &[usize]) -> Vec<usize> {
        let mut labels = vec![0; self.count()];
        for (&group, &label) in self.of_cells.iter().zip(of_cells) {
            labels[group] = label;
        }
        labels
    }
}
