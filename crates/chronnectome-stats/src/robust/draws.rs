//! How each draw makes new values of the residuals.

use std::collections::BTreeMap;

use chronnectome_internal::TaskKey;

use super::model::Model;
use crate::Design;

/// With more different rows of the tested columns, those are numbers and not groups.
const MOST_GROUPS: usize = 16;
/// Clusters trade places only with others of their size. If size explains more of the tested columns than this share, a
/// permutation would keep the effect.
const MOST_EXPLAINED_BY_SIZE: f64 = 0.25;

/// Each kind assumes something else, so a test reports the largest of their p-values.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// A random sign for each cluster. It assumes symmetric errors.
    Signs,
    /// Every pattern of signs but the data's own. The last cluster keeps its sign, since turning all changes no |t|.
    Patterns,
    /// It assumes errors of one distribution.
    Permutation,
    /// Draws with replacement from residuals that are divided by their group's spread, and gives them the spread of the group that they land
    /// in. It assumes errors of one shape.
    Resampling,
}

/// For each row, the row whose residual it takes, and the place of the factor that it multiplies it by.
pub(super) type Moves = Vec<(u32, u32)>;

/// What may trade places in one model.
pub(super) struct Exchange {
    /// The group of each row, or nothing if the tested columns are no groups.
    pub(super) groups: Vec<u32>,
    /// The clusters of each size.
    classes: Vec<Vec<usize>>,
}

impl Exchange {
    pub(super) fn of(design: &Design, model: &Model) -> Self {
        let mut known = BTreeMap::<Vec<u64>, u32>::new();
        let group_of = |&row: &usize| {
            let next = known.len() as u32;
            *known
                .entry(design.tested_columns().map(|column| column[row].to_bits()).collect())
                .or_insert(next)
        };
        let groups: Vec<u32> = model.basis.rows.iter().map(group_of).collect();
        let mut classes = BTreeMap::<usize, Vec<usize>>::new();
        for (place, cluster) in model.clusters.iter().enumerate() {
            classes.entry(cluster.rows.len()).or_default().push(place);
        }
        let are_groups = known.len() <= MOST_GROUPS && 3 * known.len() <= groups.len();
        Self {
            groups: if are_groups { groups } else { Vec::new() },
            classes: classes.into_values().collect(),
        }
    }

    /// The kinds of draws that suit the model, each with its number.
    pub(super) fn kinds(&self, model: &Model, draws: usize) -> Vec<(Kind, usize)> {
        let patterns =
            1usize.checked_shl(model.clusters.len() as u32 - 1).filter(|count| count - 1 <= draws);
        let mut kinds =
            vec![patterns.map_or((Kind::Signs, draws), |count| (Kind::Patterns, count - 1))];
        if model.is_within {
            // With two rows, swapping them is turning their signs.
            if model.basis.blocks.iter().any(|rows| rows.len() > 2) {
                kinds.push((Kind::Permutation, draws));
            }
        } else if self.explained_by_size(model) <= MOST_EXPLAINED_BY_SIZE {
            kinds.push((Kind::Permutation, draws));
            if !self.groups.is_empty() {
                kinds.push((Kind::Resampling, draws));
            }
        }
        kinds
    }

    fn explained_by_size(&self, model: &Model) -> f64 {
        let explained = |column: usize| {
            let of_class = |class: &Vec<usize>| {
                let rows = class.iter().flat_map(|&cluster| model.clusters[cluster].rows.clone());
                rows.clone().map(|row| model.columns[(row, column)]).sum::<f64>().powi(2)
                    / rows.count() as f64
            };
            self.classes.iter().map(of_class).sum()
        };
        (0..model.tested_count()).map(explained).fold(0.0, f64::max)
    }

    /// The moves of one draw. Its random numbers follow from the clusters' names, so models of different rows get the same
    /// draw as far as they can. `all` has the keys of the whole design's clusters, rising.
    pub(super) fn moves(
        &self,
        model: &Model,
        (kind, seed, draw): (Kind, u64, usize),
        all: &[u64],
    ) -> Moves {
        let key = TaskKey::new(seed, "wild bootstrap").with_index(draw);
        let mut moves = unmoved(model);
        match kind {
            Kind::Signs | Kind::Patterns => {
                for cluster in &model.clusters {
                    let sign = match kind {
                        Kind::Signs => key.with(cluster.key).digest() >> 63,
                        _ => {
                            (draw as u64 + 1) >> all.partition_point(|&other| other < cluster.key)
                                & 1
                        }
                    };
                    for (_, factor) in moves[cluster.rows.clone()].iter_mut() {
                        *factor = sign as u32;
                    }
                }
            }
            _ if model.is_within => {
                for rows in &model.basis.blocks {
                    let cluster = &model.clusters
                        [model.clusters.partition_point(|cluster| cluster.rows.end <= rows[0])];
                    let mut order = rows.clone();
                    order.sort_unstable_by_key(|row| {
                        key.with(cluster.key).with_index(row - cluster.rows.start).digest()
                    });
                    for (&to, from) in rows.iter().zip(order) {
                        moves[to].0 = from as u32;
                    }
                }
            }
            _ => self.move_clusters(model, kind, key.with(kind as u64), &mut moves),
        }
        if kind == Kind::Resampling {
            for ((_, factor), &group) in moves.iter_mut().zip(&self.groups) {
                *factor = group;
            }
        }
        moves
    }

    fn move_clusters(&self, model: &Model, kind: Kind, key: TaskKey, moves: &mut Moves) {
        for class in &self.classes {
            // A random rank in the upper half of a word sorts the cluster in its lower half.
            let ranked = |&cluster: &usize| {
                key.with(model.clusters[cluster].key).digest() << 32 | cluster as u64
            };
            let mut order: Vec<u64> = class.iter().map(ranked).collect();
            if kind == Kind::Resampling {
                for word in order.iter_mut() {
                    *word = class[(((*word >> 32) * class.len() as u64) >> 32) as usize] as u64;
                }
            } else {
                order.sort_unstable();
            }
            for (&to, word) in class.iter().zip(order) {
                let from = &model.clusters[word as u32 as usize];
                let taking = &mut moves[model.clusters[to].rows.clone()];
                for ((source, _), row) in taking.iter_mut().zip(from.rows.clone()) {
                    *source = row as u32;
                }
                // Twins may differ in the tested column, so they trade places too.
                taking.sort_unstable_by_key(|&(row, _)| {
                    key.with(from.key).with_index(row as usize - from.rows.start).digest()
                });
            }
        }
    }
}

pub(super) fn unmoved(model: &Model) -> Moves {
    (0..model.basis.rows.len() as u32).map(|row| (row, 0)).collect()
}
