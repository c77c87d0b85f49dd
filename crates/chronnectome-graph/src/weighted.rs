use chronnectome_internal::math::rounded_share;
use chronnectome_internal::{memory, ranking, vectorised};
use ndarray::{Array3, AsArray, Ix3};
use num_traits::Float;

use crate::adjacency::{side, symmetric_weight};
use crate::raw::{
    self, Assembly, BitMatrix, Frame, Parts, limits, pack_bits, pair_count, pair_index,
};
use crate::{Error, TemporalGraph};

/// A weight for each pair of nodes at each step, such as a correlation in a window.
///
/// A weight is NaN where it is undefined, and such a pair never becomes an edge. A step with no
/// weight at all is [unobserved](Self::unobserved_steps), and a node with none is [lost](Self::lost_nodes).
///
/// ```
/// use chronnectome_graph::{WeightedTemporalGraph, ndarray::array};
///
/// let step = array![[[1.0, 0.7, -0.9], [0.7, 1.0, 0.2], [-0.9, 0.2, 1.0]]];
/// let weights = WeightedTemporalGraph::from_weights(&step)?;
/// assert_eq!(weights.threshold(0.7).contacts().collect::<Vec<_>>(), [(0, 0, 1)]);
/// assert_eq!(weights.threshold_absolute(0.8).contacts().collect::<Vec<_>>(), [(0, 0, 2)]);
/// # Ok::<(), chronnectome_graph::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct WeightedTemporalGraph {
    pub(crate) nodes: usize,
    pub(crate) weights: Vec<f64>,
    pub(crate) frame: Frame,
}

/// Undefined weights are equal, so that a network with gaps equals its copy.
impl PartialEq for WeightedTemporalGraph {
    fn eq(&self, other: &Self) -> bool {
        let same = |(a, b): (&f64, &f64)| a == b || a.is_nan() && b.is_nan();
        (self.nodes, self.weights.len(), &self.frame)
            == (other.nodes, other.weights.len(), &other.frame)
            && self.weights.iter().zip(&other.weights).all(same)
    }
}

impl WeightedTemporalGraph {
    /// The weights in a `[step, node, node]` array. Diagonals are ignored.
    ///
    /// # Errors
    /// If a step is not square and symmetric to one part in 10⁶, or for fewer than two nodes, no
    /// steps, or a size beyond the [limits](crate#limits).
    pub fn from_weights<'a, A: Float + 'a>(
        weights: impl AsArray<'a, A, Ix3>,
    ) -> Result<Self, Error> {
        let array = weights.into();
        let (steps, nodes, _) = array.dim();
        limits::check_packed(nodes, steps)?;
        let mut weights = Vec::new();
        for (step, matrix) in array.outer_iter().enumerate() {
            for high in 0..side(&matrix)? {
                for low in 0..high {
                    weights
                        .push(symmetric_weight(&matrix, low, high).map_err(|e| e.at_step(step))?);
                }
            }
        }
        Ok(Self { nodes, weights, frame: Frame::WHOLE }.with_gaps_found())
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.nodes
    }

    /// The number of steps.
    pub fn step_count(&self) -> usize {
        self.weights.len() / pair_count(self.nodes)
    }

    /// The weight of a pair, or `None` if it is NaN, the nodes are equal or an index is too large.
    pub fn weight(&self, step: usize, a: usize, b: usize) -> Option<f64> {
        limits::check_pair(a, b, self.nodes).ok()?;
        Some(self.steps().nth(step)?[pair_index(a.min(b), a.max(b))]).filter(|w| !w.is_nan())
    }

    /// Each `(step, node)` all of whose weights are NaN, in rising order. A region that is
    /// constant or missing in a window shows here.
    pub fn undefined_nodes(&self) -> Vec<(usize, usize)> {
        let cells = (0..self.step_count()).flat_map(|t| (0..self.nodes).map(move |node| (t, node)));
        cells.filter(|&(step, node)| !self.has_weights(step, node)).collect()
    }

    /// The nodes among the [`undefined_nodes`](Self::undefined_nodes), each once. A step with no
    /// weights at all, as at a censored volume, blames no node unless every step is like it.
    pub fn ever_undefined_nodes(&self) -> Vec<usize> {
        let blames = |step| self.frame.is_observed(step) || self.observed_step_count() == 0;
        let is_ever_undefined = |&node: &usize| {
            (0..self.step_count()).any(|step| blames(step) && !self.has_weights(step, node))
        };
        (0..self.nodes).filter(is_ever_undefined).collect()
    }

    /// The `[step, node, node]` array of weights, with `diagonal` on each diagonal: 1 suits
    /// correlations, and 0 suits graph tools.
    ///
    /// # Errors
    /// If it would exceed 8 GiB.
    pub fn to_weights(&self, diagonal: f64) -> Result<Array3<f64>, Error> {
        let shape = (self.step_count(), self.nodes, self.nodes);
        let mut array = memory::array("the array", shape, diagonal)?;
        for (mut matrix, weights) in array.outer_iter_mut().zip(self.steps()) {
            for ((low, high), &weight) in pairs(self.nodes).zip(weights) {
                matrix[(low, high)] = weight;
                matrix[(high, low)] = weight;
            }
        }
        Ok(array)
    }

    /// The network with an edge wherever the weight is at least `threshold`. Nothing is at least
    /// NaN, so that threshold gives no edges, here and in the next method.
    pub fn threshold(&self, threshold: f64) -> TemporalGraph {
        self.keep(|weight| weight >= threshold)
    }

    /// The network with an edge wherever the weight's absolute value is at least `threshold`.
    pub fn threshold_absolute(&self, threshold: f64) -> TemporalGraph {
        self.keep(|weight| weight.abs() >= threshold)
    }

    /// The network that keeps the largest weights of each step, as a `share` of the pairs of nodes
    /// that are not lost.
    ///
    /// The number of edges is rounded, a half upwards, and is smaller only if too few weights are
    /// defined. Among equal weights the pairs `(low, high)` that sort first are kept.
    ///
    /// # Errors
    /// If `share` is not in [0, 1].
    pub fn threshold_share(&self, share: f64) -> Result<TemporalGraph, Error> {
        if !(0.0..=1.0).contains(&share) {
            let name = "the share of edges";
            return Err(Error::Parameter { name, value: share, accepted: "from 0 to 1" });
        }
        let wanted = rounded_share(share, pair_count(self.nodes - self.frame.lost.len()));
        let snapshots = self.steps().map(|weights| self.strongest_in_step(weights, wanted));
        Ok(self.network_of(snapshots.collect()))
    }

    /// The network with one threshold for all steps, which joins this share of the weights that are defined. Weights that
    /// equal the threshold are all joined.
    ///
    /// # Errors
    /// If `density` is not in [0, 1].
    pub fn threshold_density(&self, density: f64) -> Result<TemporalGraph, Error> {
        if !(0.0..=1.0).contains(&density) {
            let name = "the density";
            return Err(Error::Parameter { name, value: density, accepted: "from 0 to 1" });
        }
        Ok(self.threshold(match rounded_share(density, ranking::defined_count(&self.weights)) {
            0 => f64::NAN,
            contacts => ranking::nth_largest(&self.weights, contacts),
        }))
    }

    pub(crate) fn strongest_in_step(&self, weights: &[f64], wanted: usize) -> crate::Graph {
        let mut ranked: Vec<_> =
            weights.iter().zip(pairs(self.nodes)).filter(|(w, _)| !w.is_nan()).collect();
        if wanted < ranked.len() {
            // Adding 0 makes -0 and 0 a tie.
            ranked.select_nth_unstable_by(wanted, |a, b| {
                (b.0 + 0.0).total_cmp(&(a.0 + 0.0)).then(a.1.cmp(&b.1))
            });
        }
        let mut bits = BitMatrix::zeros(self.nodes);
        for &(_, (low, high)) in ranked.iter().take(wanted) {
            bits.set_pair(low, high, true);
        }
        raw::graph_from_bits(bits)
    }

    fn keep(&self, is_edge: impl Fn(f64) -> bool) -> TemporalGraph {
        let snapshots = self.steps().map(|weights| self.keep_in_step(weights, &is_edge));
        self.network_of(snapshots.collect())
    }

    /// Several thresholds at once, which fetches each step's weights from memory only once.
    pub(crate) fn threshold_each(&self, thresholds: &[f64]) -> Vec<TemporalGraph> {
        let mut networks = vec![Vec::new(); thresholds.len()];
        for weights in self.steps() {
            for (snapshots, &threshold) in networks.iter_mut().zip(thresholds) {
                snapshots.push(self.keep_in_step(weights, |weight| weight >= threshold));
            }
        }
        networks.into_iter().map(|snapshots| self.network_of(snapshots)).collect()
    }

    pub(crate) fn keep_in_step(
        &self,
        weights: &[f64],
        is_edge: impl Fn(f64) -> bool,
    ) -> crate::Graph {
        raw::graph_from_bits(vectorised(
            #[inline(always)]
            || {
                BitMatrix::from_lower(
                    self.nodes,
                    #[inline(always)]
                    |row, word| {
                        // Running on into the next row is harmless, and keeps the length fixed.
                        let rest = &weights[pair_index(word * 64, row)..];
                        match rest.first_chunk::<64>() {
                            Some(chunk) => pack_bits(chunk.iter().map(|&w| is_edge(w))),
                            None => pack_bits(rest.iter().map(|&w| is_edge(w))),
                        }
                    },
                )
            },
        ))
    }

    fn network_of(&self, snapshots: Vec<crate::Graph>) -> TemporalGraph {
        TemporalGraph::assemble(Parts::Snapshots(snapshots), self.frame.clone())
    }

    pub(crate) fn has_weights(&self, step: usize, node: usize) -> bool {
        let weights = self.step(step);
        let mut others = (0..self.nodes).filter(|&other| other != node);
        others.any(|other| !weights[pair_index(node.min(other), node.max(other))].is_nan())
    }

    pub(crate) fn step(&self, step: usize) -> &[f64] {
        &self.weights[step * pair_count(self.nodes)..][..pair_count(self.nodes)]
    }

    fn steps(&self) -> std::slice::ChunksExact<'_, f64> {
        self.weights.chunks_exact(pair_count(self.nodes))
    }
}

/// The pairs in the order of their weights.
fn pairs(nodes: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..nodes).flat_map(|high| (0..high).map(move |low| (low, high)))
}
