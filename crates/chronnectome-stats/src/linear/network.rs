use std::collections::BTreeMap;
use std::ops::Range;

use chronnectome_internal::{Reporter, TaskKey, interrupt, vectorised};
use ndarray::{Array1, Array2, ArrayView2, AsArray, Axis, Ix2};
use num_traits::Float;
use rayon::prelude::*;

use super::Design;
use super::basis::Basis;
use super::components::Components;
use crate::error::{check_count, require, same_length};
use crate::{Error, Progress};

/// The rows and the columns of one product of matrices, which then stays in the cache.
const BATCH_ROWS: usize = 512;
const PIECE: usize = 256;

/// The network-based statistic (Zalesky, Fornito and Bullmore 2010), for any [`Design`].
///
/// The pairs whose t is beyond a threshold form connected components, positive and negative ones
/// apart. Each is scored by its edges, against the largest of either sign under the permutations of a
/// [`LinearTest`](crate::LinearTest). A small p-value says that a component holds an effect somewhere, and not that
/// each of its edges does. A test costs O(permutations × rows × pairs × columns).
///
/// Zalesky, Fornito and Bullmore (2010), [Network-based statistic: Identifying differences in brain networks](https://doi.org/10.1016/j.neuroimage.2010.06.041).
///
/// ```
/// use chronnectome_stats::{Design, NetworkBasedStatistic, ndarray::Array2};
///
/// // 20 people and four pairs of regions. The first three pairs are stronger in the last ten people.
/// let (design, pairs) = (Design::new((0..20).map(|person| f64::from(person >= 10))), [(0, 1), (1, 2), (2, 3), (4, 5)]);
/// let noise = |person: usize, pair: usize| ((person * person * (pair + 1)) as f64).sin();
/// let weights = Array2::from_shape_fn((20, 4), |(person, pair)| noise(person, pair) + 3.0 * f64::from(person >= 10 && pair < 3));
/// let found = NetworkBasedStatistic::new(999).run(&design, &weights, &pairs)?;
/// assert!(found.components[0].pairs.len() == 3 && found.components[0].p_value < 0.01);
/// # Ok::<(), chronnectome_stats::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct NetworkBasedStatistic {
    pub(crate) permutations: usize,
    pub(crate) threshold: f64,
    pub(crate) seed: u64,
    pub(crate) reporter: Reporter,
    is_robust: bool,
}

/// The outcome of a [`NetworkBasedStatistic`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct NetworkResult {
    /// Each pair's effect, or NaN if it is constant or lacks a value.
    pub effects: Vec<f64>,
    /// Each pair's t, likewise.
    pub t: Vec<f64>,
    /// The components, the largest first. There are none if no pair passes the threshold.
    pub components: Vec<Component>,
    /// The edges of each permutation's largest component.
    pub null: Vec<usize>,
}

/// Pairs that are joined through their nodes, with t of one sign.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Component {
    /// Whether its effects are positive.
    pub is_positive: bool,
    /// Its pairs, by their places in the list that was tested.
    pub pairs: Vec<usize>,
    /// (b + 1) / (m + 1), where b of the m permutations have a component at least as large. It allows for all the others.
    pub p_value: f64,
}

/// The residuals of some neighbouring pairs, in both precisions.
struct Piece {
    first: usize,
    exact: Array2<f64>,
    rough: Array2<f32>,
    lengths: Array1<f64>,
}

impl NetworkBasedStatistic {
    /// A test with this many permutations, a threshold of 3, and seed 0.
    pub fn new(permutations: usize) -> Self {
        Self {
            permutations,
            threshold: 3.0,
            seed: 0,
            reporter: Reporter::default(),
            is_robust: false,
        }
    }

    /// Takes t and the draws from a [`RobustTest`](crate::RobustTest), and so accepts all its designs.
    ///
    /// With several tested columns, each pair's F is given as the positive t that is as unlikely, and it has no effect.
    /// The result's `null` is that of the random signs.
    pub fn robust(self) -> Self {
        Self { is_robust: true, ..self }
    }

    /// Sets the |t| that a pair must exceed. Choose it before you look.
    pub fn threshold(self, threshold: f64) -> Self {
        Self { threshold, ..self }
    }

    /// Sets the seed of all random numbers.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Calls `callback` as permutations finish.
    pub fn progress(self, callback: impl Fn(Progress<'_>) + Send + Sync + 'static) -> Self {
        Self { reporter: Reporter::new(move |tally| callback(tally.into())), ..self }
    }

    /// Tests `[row, pair]` values, where `pairs` has the two nodes of each column.
    ///
    /// # Errors
    /// As [`Design::overlap`], or if the values have other rows or columns, a node is not below 2²⁴, the
    /// threshold is not positive, or the permutations are not from 1 to 10⁸.
    pub fn run<'a, A: Float + 'a>(
        &self,
        design: &Design,
        values: impl AsArray<'a, A, Ix2>,
        pairs: &[(usize, usize)],
    ) -> Result<NetworkResult, Error> {
        let (values, basis) = (values.into(), design.basis()?);
        check_count("the number of permutations", self.permutations)?;
        require(
            self.threshold > 0.0 && self.threshold < 1e6,
            "the threshold of t",
            self.threshold,
            "positive and finite",
        )?;
        same_length("the rows of the design and of the values", basis.rows.len(), values.nrows())?;
        same_length("the pairs and the columns of the values", pairs.len(), values.ncols())?;
        let last = pairs.iter().map(|&(a, b)| a.max(b)).max().unwrap_or(0);
        require(last < 1 << 24, "a node", last as f64, "below 16,777,216")?;

        if self.is_robust {
            return self.run_robust(
                design,
                values.mapv(|value| value.to_f64().unwrap_or(f64::NAN)),
                pairs,
                last + 1,
            );
        }
        design.basis_for_permutations()?;
        let (mut pieces, mut effects, mut t) = (Vec::new(), Vec::new(), Vec::new());
        for (index, piece_values) in values.axis_chunks_iter(Axis(1), PIECE).enumerate() {
            let piece = Piece::new(&basis, piece_values, index * PIECE);
            let products = basis.columns.dot(&piece.exact);
            for (place, &length) in piece.lengths.iter().enumerate() {
                let defined = if length > 0.0 { 1.0 } else { f64::NAN };
                effects.push(defined * products[(0, place)] * length / basis.tested_length);
                t.push(defined * basis.t(products.view(), place));
            }
            pieces.push(piece);
        }

        let batch = BATCH_ROWS.div_ceil(basis.columns.nrows());
        let stage = self.reporter.stage("permutations", self.permutations);
        let null = (0..self.permutations.div_ceil(batch)).into_par_iter().flat_map_iter(|index| {
            interrupt::check();
            let largest = self.largest(
                &basis,
                &pieces,
                pairs,
                last + 1,
                index * batch..self.permutations.min((index + 1) * batch),
            );
            stage.advance(largest.len());
            largest
        });
        let null: Vec<usize> = null.collect();
        Ok(NetworkResult {
            components: self.components(&t, pairs, last + 1, std::slice::from_ref(&null)),
            effects,
            t,
            null,
        })
    }

    /// Each component gets the largest of its p-values in the `nulls`.
    pub(crate) fn components(
        &self,
        t: &[f64],
        pairs: &[(usize, usize)],
        nodes: usize,
        nulls: &[Vec<usize>],
    ) -> Vec<Component> {
        let mut found = Vec::new();
        for sign in [1.0, -1.0] {
            let beyond: Vec<usize> =
                (0..t.len()).filter(|&pair| sign * t[pair] > self.threshold).collect();
            let (mut joined, mut by_root) =
                (Components::new(nodes), BTreeMap::<usize, Vec<usize>>::new());
            for &pair in &beyond {
                joined.join(pairs[pair]);
            }
            for pair in beyond {
                by_root.entry(joined.root(pairs[pair].0)).or_default().push(pair);
            }
            found.extend(by_root.into_values().map(|pairs| {
                let p_value = |null: &Vec<usize>| {
                    let as_large = null.iter().filter(|&&edges| edges >= pairs.len()).count();
                    (as_large + 1) as f64 / (null.len() + 1) as f64
                };
                let p_value = nulls.iter().map(p_value).fold(0.0, f64::max);
                Component { is_positive: sign > 0.0, pairs, p_value }
            }));
        }
        found.sort_by_key(|component| {
            (std::cmp::Reverse(component.pairs.len()), component.pairs[0])
        });
        found
    }

    /// The edges of the largest component under each permutation.
    ///
    /// Single precision, which is twice as fast, tells which pairs pass. The few that it leaves in doubt are
    /// computed again in double, so the result is that of double precision.
    fn largest(
        &self,
        basis: &Basis,
        pieces: &[Piece],
        pairs: &[(usize, usize)],
        nodes: usize,
        permutations: Range<usize>,
    ) -> Vec<usize> {
        let exact = basis.permuted(TaskKey::new(self.seed, "linear model"), permutations.clone());
        let (rough, width) = (exact.mapv(|value| value as f32), basis.columns.nrows());
        // |t| passes the threshold τ where a² (1 + df / τ²) + s > 1.
        let gain = (1.0 + basis.degrees_of_freedom as f64 / self.threshold.powi(2)) as f32;
        // A product of unit vectors is off by under (rows + 2) ε / 2, and matters only where a² < 1 / gain and s < 1.
        let doubt =
            2.0 * (basis.rows.len() + 8) as f32 * f32::EPSILON * (gain.sqrt() + width as f32);
        let mut joined = vec![[Components::new(nodes), Components::new(nodes)]; permutations.len()];
        let (mut products, mut near) = (Array2::zeros((0, 0)), Vec::new());
        for piece in pieces {
            if products.ncols() != piece.rough.ncols() {
                products = Array2::zeros((rough.nrows(), piece.rough.ncols()));
            }
            ndarray::linalg::general_mat_mul(1.0, &rough, &piece.rough, 0.0, &mut products);
            let cells = products
                .as_slice()
                .expect("it is in row-major order")
                .chunks_exact(width * piece.rough.ncols());
            for ((scores, joined), columns) in
                cells.zip(&mut joined).zip(exact.axis_chunks_iter(Axis(0), width))
            {
                scores_above(scores, piece.rough.ncols(), gain, 1.0 - doubt, &mut near);
                for &(place, score) in &near {
                    let t = || {
                        basis.t(
                            columns.dot(&piece.exact.column(place)).insert_axis(Axis(1)).view(),
                            0,
                        )
                    };
                    if score > 1.0 + doubt || t().abs() > self.threshold {
                        joined[usize::from(scores[place] > 0.0)].join(pairs[piece.first + place]);
                    }
                }
            }
        }
        joined.iter().map(|[negative, positive]| negative.largest.max(positive.largest)).collect()
    }
}

impl Piece {
    fn new<A: Float>(basis: &Basis, values: ArrayView2<A>, first: usize) -> Self {
        let mut exact = Array2::zeros(values.dim());
        exact.zip_mut_with(&values, |exact_value, value| {
            *exact_value = value.to_f64().unwrap_or(f64::NAN)
        });
        let lengths = basis.to_residuals(&mut exact);
        Self { first, rough: exact.mapv(|value| value as f32), exact, lengths }
    }
}

/// Lists the pairs whose `gain` a² + s is above `least`, from rows of products with a first.
fn scores_above(
    products: &[f32],
    count: usize,
    gain: f32,
    least: f32,
    found: &mut Vec<(usize, f32)>,
) {
    found.clear();
    vectorised(
        #[inline(always)]
        || {
            let mut scores = [0.0; PIECE];
            for (index, row) in products.chunks_exact(count).enumerate() {
                let weight = if index == 0 { gain } else { 1.0 };
                for (score, product) in scores.iter_mut().zip(row) {
                    *score += weight * product * product;
                }
            }
            // Few pass, so whole groups are ruled out at once.
            for (group, scores) in scores.as_chunks::<32>().0.iter().enumerate() {
                if scores.iter().fold(false, |any, &score| any | (score > least)) {
                    found.extend(
                        (32 * group..count).zip(*scores).filter(|&(_, score)| score > least),
                    );
                }
            }
        },
    );
}
