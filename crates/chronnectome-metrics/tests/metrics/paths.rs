use approx::assert_abs_diff_eq;
use chronnectome_graph::{ContactSequence, TemporalGraph, TemporalNetwork};
use chronnectome_metrics::*;
use proptest::prelude::*;

use crate::random_network;

/// A breadth-first search through time from one source and start.
fn search(network: &TemporalGraph, hops: usize, start: usize, source: usize) -> Vec<Option<usize>> {
    let mut distances = vec![None; network.node_count()];
    distances[source] = Some(0);
    for (step, graph) in network.snapshots().iter().enumerate().skip(start) {
        for _ in 0..hops.min(distances.len()) {
            let reached: Vec<usize> =
                (0..distances.len()).filter(|&node| distances[node].is_some()).collect();
            for other in reached.iter().flat_map(|&node| graph.neighbours(node)) {
                distances[other].get_or_insert(step - start + 1);
            }
            if distances.iter().flatten().count() == reached.len() {
                break;
            }
        }
    }
    distances
}

/// A network in both stores, with every distance by [`search`] as `[source][start][target]`.
#[derive(Debug)]
struct Case {
    packed: TemporalGraph,
    sparse: ContactSequence,
    hops: Hops,
    searched: Vec<Vec<Vec<Option<usize>>>>,
}

impl Case {
    fn new(packed: TemporalGraph, limit: usize) -> Self {
        let from = |source| {
            (0..packed.step_count()).map(|start| search(&packed, limit, start, source)).collect()
        };
        let searched = (0..packed.node_count()).map(from).collect();
        Self {
            sparse: ContactSequence::from(&packed),
            hops: Hops::at_most(limit).unwrap(),
            searched,
            packed,
        }
    }

    /// The distances from a source to one other node, over the starts that reach it.
    fn reached(&self, source: usize, target: usize) -> Vec<f64> {
        let distances = self.searched[source].iter().filter_map(|row| row[target]);
        distances.filter(|&d| d > 0).map(|d| d as f64).collect()
    }

    fn check_distances(&self, network: &impl TemporalNetwork) {
        let distances = temporal_distances(network, self.hops).unwrap();
        let array = distances.to_array().unwrap();
        for start in 0..network.step_count() {
            let from_start = temporal_distances_from(network, self.hops, start).unwrap();
            for ((source, target), &found) in from_start.indexed_iter() {
                let expected = self.searched[source][start][target];
                assert_eq!(distances.get(start, source, target), expected);
                for value in [array[(start, source, target)], found] {
                    assert_eq!((!value.is_nan()).then_some(value as usize), expected);
                }
            }
        }
    }

    fn check_summary(&self, network: &impl TemporalNetwork) {
        let (nodes, steps) = (network.node_count(), network.step_count());
        let (paths, mut all) = (path_summary(network, self.hops), Vec::new());
        for source in 0..nodes {
            let (mut inverses, mut closeness) = (0.0, 0.0);
            for reached in (0..nodes).map(|target| self.reached(source, target)) {
                inverses += reached.iter().map(|d| d.recip()).sum::<f64>();
                closeness += reached.len() as f64 / reached.iter().sum::<f64>().max(1.0);
                all.extend(reached);
            }
            assert_abs_diff_eq!(
                paths.node_efficiency[source],
                inverses / (steps * (nodes - 1)) as f64,
                epsilon = 1e-12
            );
            assert_abs_diff_eq!(
                paths.node_closeness[source],
                closeness / (nodes - 1) as f64,
                epsilon = 1e-12
            );
        }
        let journeys = (steps * nodes * (nodes - 1)) as f64;
        assert_eq!(paths.reachability_ratio, all.len() as f64 / journeys);
        assert_abs_diff_eq!(
            paths.efficiency,
            all.iter().map(|d| d.recip()).sum::<f64>() / journeys,
            epsilon = 1e-12
        );
        assert_abs_diff_eq!(
            paths.inverse_mean_distance.map_or(-1.0, f64::recip),
            mean(&all).unwrap_or(-1.0),
            epsilon = 1e-12
        );
    }

    fn check_latency(&self, network: &impl TemporalNetwork, ratio: f64) {
        let rank = ((ratio * network.node_count() as f64).round() as usize).max(1);
        let (latency, mut all) =
            (reachability_latency(network, self.hops, ratio).unwrap(), Vec::new());
        for (source, rows) in self.searched.iter().enumerate() {
            let of_starts = rows.iter().filter_map(|row| {
                let mut sorted: Vec<usize> = row.iter().flatten().copied().collect();
                sorted.sort();
                sorted.get(rank - 1).map(|&d| d as f64)
            });
            assert_eq!(
                latency.group(&[source]).unwrap().mean(),
                of_starts.clone().sum::<f64>() / rows.len() as f64
            );
            all.extend(of_starts);
        }
        assert_eq!(latency.mean_reached(), mean(&all));
    }
}

fn mean(values: &[f64]) -> Option<f64> {
    (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
}

fn cases() -> impl Strategy<Value = Case> {
    (2..14usize, 1..10usize, prop_oneof![Just(0.0), 0.0..0.4], limits(), any::<u64>()).prop_map(
        |(nodes, steps, density, hops, seed)| {
            Case::new(random_network(nodes, steps, density, seed), hops)
        },
    )
}

/// Every path from step 0 that visits no node twice, as its arrival step and its nodes.
fn all_paths(
    network: &TemporalGraph,
    step: usize,
    path: Vec<usize>,
    found: &mut Vec<(usize, Vec<usize>)>,
) {
    for (at, graph) in network.snapshots().iter().enumerate().skip(step) {
        for next in graph.neighbours(path[path.len() - 1]).filter(|next| !path.contains(next)) {
            let longer = [&path[..], &[next]].concat();
            found.push((at, longer.clone()));
            all_paths(network, at + 1, longer, found);
        }
    }
}

fn limits() -> impl Strategy<Value = usize> {
    prop_oneof![1..5usize, Just(usize::MAX)]
}

proptest! {
    #[test]
    fn distances_match_a_plain_search(case in cases()) {
        case.check_distances(&case.packed);
        case.check_distances(&case.sparse);
    }

    #[test]
    fn efficiency_and_closeness_average_the_searched_distances(case in cases()) {
        case.check_summary(&case.packed);
        case.check_summary(&case.sparse);
    }

    #[test]
    fn latency_is_the_searched_distance_of_its_rank(case in cases(), ratio in prop_oneof![Just(1.0), 0.01..1.0]) {
        case.check_latency(&case.packed, ratio);
        case.check_latency(&case.sparse, ratio);
    }

    #[test]
    fn a_path_is_walkable_and_arrives_first(start in 0..6usize, target in 0..10usize, hops in limits(), seed: u64) {
        let network = random_network(10, 6, 0.15, seed);
        let path = temporal_path(&network, Hops::at_most(hops)?, start, 0, target)?;
        prop_assert_eq!(&path, &temporal_path(&ContactSequence::from(&network), Hops::at_most(hops)?, start, 0, target)?);
        let length = path.as_ref().map(|moves| moves.last().map_or(0, |last| last.0 + 1 - start));
        prop_assert_eq!(length, search(&network, hops, start, 0)[target]);
        if let Some(moves) = path {
            let end = moves.iter().try_fold((start, 0), |(now, at), &(step, from, to)| {
                (step >= now && from == at && network.snapshots()[step].contains_edge(from, to)).then_some((step, to))
            });
            prop_assert_eq!(end.map(|(_, at)| at), Some(target));
            prop_assert!(moves.chunk_by(|a, b| a.0 == b.0).all(|within| within.len() <= hops));
        }
    }

    #[test]
    fn betweenness_matches_an_enumeration(nodes in 2..8usize, steps in 1..8usize, density in 0.0..0.5, seed: u64) {
        let network = random_network(nodes, steps, density, seed);
        let mut expected = vec![0.0; nodes];
        for source in 0..nodes {
            let mut paths = Vec::new();
            all_paths(&network, 0, vec![source], &mut paths);
            for target in 0..nodes {
                let arriving = paths.iter().filter(|(_, path)| path.last() == Some(&target));
                let least = arriving.clone().map(|(step, path)| (step, path.len())).min();
                let best: Vec<_> = arriving.filter(|(step, path)| Some((step, path.len())) == least).collect();
                for &node in best.iter().flat_map(|(_, path)| &path[1..path.len() - 1]) {
                    expected[node] += 1.0 / (best.len() * (nodes - 1) * (nodes - 2)) as f64;
                }
            }
        }
        assert_abs_diff_eq!(node_temporal_betweenness(&network).to_vec()[..], expected[..], epsilon = 1e-12);
    }
}

#[test]
fn more_targets_than_are_done_together() {
    let network = random_network(260, 4, 0.008, 1);
    for hops in [1, 3, usize::MAX] {
        let case = Case::new(network.clone(), hops);
        case.check_distances(&network);
        case.check_summary(&network);
        case.check_latency(&network, 0.3);
    }
}

#[test]
fn a_very_long_wait_costs_nothing_and_sums_correctly() {
    let steps = 50_000_000;
    let network = ContactSequence::from_contacts(2, steps, [(steps - 1, 0, 1)]).unwrap();
    let harmonic = (steps as f64).ln() + 0.577_215_664_901_532_9 + 0.5 / steps as f64;
    assert_abs_diff_eq!(
        temporal_efficiency(&network, Hops::ONE) * steps as f64,
        harmonic,
        epsilon = 1e-10
    );
}

#[test]
fn betweenness_survives_more_paths_than_a_float_can_count() {
    // Each link of a chain is there for 100 steps in turn, which gives 100^199 paths.
    let contacts = (0..199 * 100).map(|step| (step, step / 100, step / 100 + 1));
    let betweenness =
        node_temporal_betweenness(&ContactSequence::from_contacts(200, 19_900, contacts).unwrap());
    assert_abs_diff_eq!(betweenness[50], 50.0 * 149.0 / (199.0 * 198.0), epsilon = 1e-9);
}
