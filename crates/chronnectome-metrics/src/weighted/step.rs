use chronnectome_graph::{WeightedTemporalGraph, raw};
use chronnectome_internal::interrupt;
use ndarray::{Array1, Array2};

/// One step as a whole matrix of the nodes that have weights in it. Its diagonal and any undefined weight are 0.
pub(crate) struct Step {
    pub(crate) index: usize,
    pub(crate) nodes: Vec<usize>,
    pub(crate) matrix: Array2<f64>,
}

impl Step {
    /// The observed steps, with each weight passed through `keep`.
    pub(crate) fn each(
        weights: &WeightedTemporalGraph,
        keep: impl Fn(f64) -> f64,
    ) -> impl Iterator<Item = Self> {
        let count = weights.node_count();
        let steps = raw::weights(weights).chunks_exact(raw::pair_count(count)).enumerate();
        steps.filter(|(index, _)| raw::weights_frame(weights).is_observed(*index)).map(
            move |(index, step)| {
                let nodes = nodes_with_weights(step, count);
                let (mut cells, size) = (vec![0.0; nodes.len().pow(2)], nodes.len());
                for (high, &node) in nodes.iter().enumerate() {
                    cells[high * size + high] = keep(f64::NAN);
                    let row = &step[raw::pair_count(node)..];
                    for (low, &other) in nodes[..high].iter().enumerate() {
                        let weight = keep(row[other]);
                        (cells[high * size + low], cells[low * size + high]) = (weight, weight);
                    }
                }
                let matrix = Array2::from_shape_vec((size, size), cells).expect("it is square");
                Self { index, nodes, matrix }
            },
        )
    }
}

fn nodes_with_weights(step: &[f64], count: usize) -> Vec<usize> {
    let has_weight =
        |a: usize, b: usize| a != b && !step[raw::pair_index(a.min(b), a.max(b))].is_nan();
    (0..count).filter(|&node| (0..count).any(|other| has_weight(node, other))).collect()
}

/// The larger of a number and NaN is the number, so this makes NaN 0 too.
pub(crate) fn positive(weight: f64) -> f64 {
    weight.max(0.0)
}

pub(super) fn by_node(
    weights: &WeightedTemporalGraph,
    keep: impl Fn(f64) -> f64,
    measure: impl Fn(Step) -> Array1<f64>,
) -> Array2<f64> {
    let mut values = Array2::from_elem((weights.step_count(), weights.node_count()), f64::NAN);
    for step in Step::each(weights, keep) {
        interrupt::check();
        let (index, nodes) = (step.index, step.nodes.clone());
        for (node, value) in nodes.into_iter().zip(measure(step)) {
            values[(index, node)] = value;
        }
    }
    values
}

pub(super) fn by_step(
    weights: &WeightedTemporalGraph,
    measure: impl Fn(Step) -> f64,
) -> Array1<f64> {
    let mut values = Array1::from_elem(weights.step_count(), f64::NAN);
    for step in Step::each(weights, positive) {
        let index = step.index;
        values[index] = measure(step);
    }
    values
}
