use approx::assert_abs_diff_eq;
use chronnectome_graph::{ContactSequence, Convention, Graph, TemporalGraph};
use chronnectome_metrics::*;
use proptest::prelude::*;
use rand::SeedableRng;
use rand::seq::SliceRandom;

use crate::random_network;

/// C, the mean local clustering, L and TC, straight from their definitions.
fn plain(network: &TemporalGraph, published: bool) -> [f64; 4] {
    let (nodes, steps) = (network.node_count(), network.step_count());
    let lists = |graph: &Graph| (0..nodes).map(|a| graph.neighbours(a).collect()).collect();
    let lists: Vec<Vec<Vec<usize>>> = network.snapshots().iter().map(lists).collect();
    let (mut clustering, mut local, mut length, mut overlap) = (0.0, 0.0, 0, 0.0);
    for (graph, lists) in network.snapshots().iter().zip(&lists) {
        let (mut closed, mut all) = (0, 0);
        for list in lists.iter().filter(|list| list.len() > 1) {
            let joined = |&a: &usize| list.iter().filter(|&&b| graph.contains_edge(a, b)).count();
            let (here, pairs) =
                (list.iter().map(joined).sum::<usize>(), list.len() * (list.len() - 1));
            (closed, all) = (closed + here, all + pairs);
            local += here as f64 / pairs as f64;
        }
        clustering += closed as f64 / all.max(1) as f64;
    }
    for source in 0..nodes {
        let mut distance = vec![None; nodes];
        distance[source] = Some(0);
        for (step, lists) in lists.iter().enumerate() {
            for node in 0..nodes {
                if distance[node].is_some_and(|d| d <= step || published && step > 0) {
                    for &other in lists[node].iter() {
                        _ = distance[other].get_or_insert(step + 1);
                    }
                }
            }
        }
        length += distance.iter().map(|d| d.unwrap_or(steps)).sum::<usize>();
    }
    for (before, after) in lists.windows(2).flat_map(|pair| pair[0].iter().zip(&pair[1])) {
        let self_loop = usize::from(published);
        let kept = before.iter().filter(|node| after.contains(node)).count() + self_loop;
        if kept > 0 {
            overlap += kept as f64
                / (((before.len() + self_loop) * (after.len() + self_loop)) as f64).sqrt();
        }
    }
    let (n, t) = (nodes as f64, steps as f64);
    [clustering / t, local / (n * t), length as f64 / (n * (n - 1.0)), overlap / (n * (t - 1.0))]
}

fn measured(network: &impl graph::TemporalNetwork, convention: Convention) -> [f64; 4] {
    let found = small_worldness(network, convention);
    let local = temporal_local_clustering(network);
    [found.clustering, local, found.path_length, found.temporal_correlation.unwrap()]
}

fn assert_both_stores_match_the_definitions(network: &TemporalGraph) {
    for convention in [Convention::Defined, Convention::Published] {
        let expected = plain(network, convention == Convention::Published);
        let sparse = ContactSequence::from(network);
        assert_abs_diff_eq!(measured(network, convention)[..], expected[..], epsilon = 1e-12);
        assert_abs_diff_eq!(measured(&sparse, convention)[..], expected[..], epsilon = 1e-12);
    }
}

proptest! {
    #[test]
    fn small_networks_match_the_definitions(nodes in 2..20usize, steps in 2..9usize, root in 0.0..1.0f64, seed: u64) {
        assert_both_stores_match_the_definitions(&random_network(nodes, steps, root * root, seed));
    }

    #[test]
    fn renumbering_changes_no_measure(nodes in 2..90usize, density in 0.0..0.2, seed: u64) {
        let network = random_network(nodes, 6, density, seed);
        let mut order: Vec<usize> = (0..nodes).collect();
        order.shuffle(&mut rand_chacha::ChaCha8Rng::seed_from_u64(seed));
        let contacts = network.contacts().map(|(step, a, b)| (step, order[a], order[b]));
        let renumbered = TemporalGraph::from_contacts(nodes, 6, contacts)?;
        let [before, after] = [&network, &renumbered].map(|n| measured(n, Convention::Defined));
        assert_abs_diff_eq!(before[..], after[..], epsilon = 1e-12);
    }
}

#[test]
fn sizes_around_word_borders_match_the_definitions() {
    for nodes in [63, 64, 65, 511, 512, 513, 1002] {
        for degree in [2.0, 25.0] {
            assert_both_stores_match_the_definitions(&random_network(
                nodes,
                6,
                degree / nodes as f64,
                1,
            ));
        }
    }
}

#[test]
fn a_fixed_connected_graph_has_its_static_path_length() {
    let ring = Graph::from_edges(9, (0..9).map(|node| (node, (node + 1) % 9))).unwrap();
    let network = TemporalGraph::from_snapshots(vec![ring; 6]).unwrap();
    assert_eq!(temporal_correlation(&network), Some(1.0));
    assert_eq!(temporal_path_length(&network), f64::from(1 + 2 + 3 + 4) / 4.0);
}

#[test]
fn a_fixed_star_keeps_its_neighbours_and_has_no_triangles() {
    let star = Graph::from_edges(5, (1..5).map(|leaf| (0, leaf))).unwrap();
    let found = small_worldness(
        &TemporalGraph::from_snapshots(vec![star; 4]).unwrap(),
        Convention::Defined,
    );
    assert_eq!((found.temporal_correlation, found.clustering), (Some(1.0), 0.0));
    assert_eq!((found.s, found.s_sb), (0.0, Some(1.0 / 1.6)));
}

#[test]
fn the_worked_example_of_five_nodes() {
    let contacts = [(0, 0, 1), (0, 2, 3), (1, 1, 2), (2, 0, 4), (3, 1, 4), (3, 2, 4), (3, 2, 3)];
    let network = ContactSequence::from_contacts(5, 4, contacts).unwrap();
    assert_eq!(temporal_path_length(&network), 57.0 / 20.0);
    assert_eq!(node_temporal_correlation(&network).to_vec(), [0.0; 5]);
}
