use std::collections::BTreeSet;

use approx::assert_abs_diff_eq;
use chronnectome_graph::WeightedTemporalGraph;
use chronnectome_metrics::Error;
use chronnectome_metrics::communities::{CommunitySearch, Partition, integration, recruitment};
use ndarray::{Array2, Array3, Axis, array};
use rand::{RngExt, SeedableRng};

fn symmetric(
    steps: usize,
    nodes: usize,
    seed: u64,
    centre: impl Fn(usize, usize, usize) -> f64,
) -> Array3<f64> {
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(seed);
    let half = Array3::from_shape_fn((steps, nodes, nodes), |(step, a, b)| {
        centre(step, a, b) / 2.0 + rng.random_range(-0.3..0.3)
    });
    &half + &half.view().permuted_axes([0, 2, 1])
}

fn graph(weights: &Array3<f64>) -> WeightedTemporalGraph {
    WeightedTemporalGraph::from_weights(weights).unwrap()
}

/// The definition, term by term.
fn plain_modularity(weights: &Array3<f64>, labels: &[i32], gamma: f64, omega: f64) -> f64 {
    let (steps, nodes, _) = weights.dim();
    let (mut sum, mut total) = (0.0, 2.0 * omega * (nodes * (steps - 1)) as f64);
    for step in 0..steps {
        let weight = |a, b| if a == b { 0.0 } else { weights[(step, a, b)].max(0.0) };
        let strengths: Vec<f64> =
            (0..nodes).map(|a| (0..nodes).map(|b| weight(a, b)).sum()).collect();
        let (all, step_labels): (f64, _) = (strengths.iter().sum(), &labels[step * nodes..]);
        total += all;
        for (a, b) in ndarray::indices((nodes, nodes))
            .into_iter()
            .filter(|&(a, b)| step_labels[a] == step_labels[b] && all > 0.0)
        {
            sum += weight(a, b) - gamma * strengths[a] * strengths[b] / all;
        }
        sum += 2.0
            * omega
            * (0..nodes)
                .filter(|&node| step_labels.get(node + nodes) == Some(&step_labels[node]))
                .count() as f64;
    }
    sum / total
}

fn best_of_all(labels: &mut Vec<i32>, cells: usize, score: &impl Fn(&[i32]) -> f64) -> f64 {
    if labels.len() == cells {
        return score(labels);
    }
    let mut best = f64::NEG_INFINITY;
    for label in 0..=labels.iter().max().map_or(0, |last| last + 1) {
        labels.push(label);
        best = best.max(best_of_all(labels, cells, score));
        labels.pop();
    }
    best
}

#[test]
fn modularity_is_the_optimum_of_every_partition_of_a_tiny_network() {
    for seed in 0..36 {
        let (steps, nodes) = [(1, 8), (2, 4), (3, 3)][seed % 3];
        let (gamma, omega) = ([1.0, 1.4][seed % 2], [0.0, 0.05, 0.3, 1.0][seed / 9]);
        let mut weights = symmetric(steps, nodes, seed as u64, |_, _, _| 0.15);
        if seed % 9 == 8 {
            weights.index_axis_mut(Axis(0), 1).fill(0.0);
        }
        let search = CommunitySearch::new().gamma(gamma).omega(omega);
        let (found, score) = (search.run(&graph(&weights)).unwrap(), |labels: &[i32]| {
            plain_modularity(&weights, labels, gamma, omega)
        });
        assert_abs_diff_eq!(
            found.modularity,
            best_of_all(&mut Vec::new(), steps * nodes, &score),
            epsilon = 1e-12
        );
        assert_abs_diff_eq!(
            found.modularity,
            score(found.best.labels().as_slice().unwrap()),
            epsilon = 1e-12
        );
        assert_eq!(search.modularity(&graph(&weights), &found.best).unwrap(), found.modularity);
    }
}

#[test]
fn planted_communities_and_their_changes_are_recovered() {
    let planted =
        |step: usize, node: usize| if node >= 54 && step >= 5 { 0 } else { node as i32 / 15 };
    let weights =
        symmetric(
            12,
            60,
            1,
            |step, a, b| if planted(step, a) == planted(step, b) { 0.5 } else { 0.0 },
        );
    let found = CommunitySearch::new().runs(10).run(&graph(&weights)).unwrap();
    let expected = Array2::from_shape_fn((12, 60), |(step, node)| planted(step, node));
    assert!(found.best.labels() == expected && found.consensus.labels() == expected);
    assert_abs_diff_eq!(found.flexibility[59], 1.0 / 11.0, epsilon = 1e-12);
    assert_abs_diff_eq!(found.allegiance[(0, 59)], 7.0 / 12.0, epsilon = 1e-12);
}

#[test]
fn the_search_ends_at_any_resolution_and_coupling() {
    let weights = graph(&symmetric(4, 8, 2, |_, _, _| 0.7));
    for huge in [1e6, 1e13, 1e21, 1e99] {
        let alone = CommunitySearch::new().runs(5).gamma(huge).run(&weights).unwrap().best;
        for step in alone.labels().rows() {
            assert_eq!(step.iter().collect::<BTreeSet<_>>().len(), 8, "{huge}");
        }
        let fixed = CommunitySearch::new().runs(5).omega(huge).run(&weights).unwrap();
        assert_eq!(fixed.flexibility.sum(), 0.0, "{huge}");
    }
}

#[test]
fn gaps_are_left_out_and_bridged() {
    let weights = symmetric(4, 12, 2, |_, _, _| 0.1);
    let nodes: Vec<usize> = (0..12).chain([0]).collect();
    let wider =
        weights.select(Axis(0), &[0, 1, 1, 2, 3]).select(Axis(1), &nodes).select(Axis(2), &nodes);
    let gapped = graph(&wider).with_unobserved_steps([2]).unwrap().with_lost_nodes([12]).unwrap();
    let search = CommunitySearch::new().omega(0.1).runs(5);
    let (whole, found) = (search.run(&graph(&weights)).unwrap(), search.run(&gapped).unwrap());
    assert_eq!(found.run_modularities, whole.run_modularities);
    assert!(
        found
            .best
            .labels()
            .row(2)
            .iter()
            .chain(found.best.labels().column(12))
            .all(|&label| label == -1)
    );
    assert!(
        found.flexibility[12].is_nan()
            && found.participation[12].is_nan()
            && found.allegiance[(0, 12)].is_nan()
    );
    assert_eq!(
        search.run(&graph(&Array3::from_elem((2, 3, 3), -0.5))),
        Err(Error::NoPositiveWeight)
    );
}

#[test]
fn the_measures_of_a_partition_follow_their_definitions() {
    let partition =
        Partition::new(array![[0, 0, 1], [0, 1, 1], [-1, -1, -1], [2, 1, 1], [0, 1, 1]].view());
    assert_eq!(partition.flexibility(), array![0.5, 0.5, 0.0]);
    assert_eq!(partition.clone().with_run_starts([4]).flexibility(), array![0.0, 1.0, 0.0]);
    assert_eq!(partition.promiscuity(), array![0.5, 0.5, 0.0]);
    let allegiance = partition.allegiance();
    assert_eq!(allegiance, array![[1.0, 0.25, 0.0], [0.25, 1.0, 0.75], [0.0, 0.75, 1.0]]);
    assert_eq!(recruitment(allegiance.view(), &[0, 1, 1]).unwrap().to_vec()[1..], [0.75, 0.75]);
    assert_eq!(integration(allegiance.view(), &[0, 1, 1]).unwrap(), array![0.125, 0.25, 0.0]);
}
