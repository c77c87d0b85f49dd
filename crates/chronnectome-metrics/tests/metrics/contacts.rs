use chronnectome_graph::{ContactSequence, TemporalGraph, TemporalNetwork};
use chronnectome_metrics::*;
use ndarray::{Array2, Array3, Axis, s};
use proptest::prelude::*;

use crate::random_network;

#[track_caller]
fn assert_close<'a>(
    found: impl IntoIterator<Item = &'a f64>,
    expected: impl IntoIterator<Item = f64>,
) {
    let (found, expected): (Vec<_>, Vec<_>) =
        (found.into_iter().collect(), expected.into_iter().collect());
    let agrees = |(a, b): (&&f64, &f64)| (*a - b).abs() < 1e-12 || a.is_nan() && b.is_nan();
    assert!(
        found.len() == expected.len() && found.iter().zip(&expected).all(agrees),
        "{found:?} {expected:?}"
    );
}

fn plain_burstiness(times: &[f64]) -> f64 {
    let mean = times.iter().sum::<f64>() / times.len() as f64;
    let deviation =
        (times.iter().map(|time| (time - mean).powi(2)).sum::<f64>() / times.len() as f64).sqrt();
    (deviation - mean) / (deviation + mean)
}

fn check_against_array(network: &impl TemporalNetwork, array: &Array3<f64>) {
    let (steps, nodes, _) = array.dim();
    let (counts, degrees) = (array.sum_axis(Axis(0)), array.sum_axis(Axis(2)));
    assert_eq!(step_degree(network).unwrap().mapv(|degree| degree as f64), degrees);
    assert_eq!(
        map_snapshots(network, |graph| graph.degree(0) as f64).unwrap(),
        degrees.column(0).to_vec()
    );
    assert_eq!(
        node_temporal_degree(network).mapv(|degree| degree as f64),
        counts.sum_axis(Axis(0))
    );
    let ever = counts.mapv(|count| count.min(1.0));
    assert_close(&[fluctuability(network)], [ever.sum() / counts.sum().max(1.0)]);
    assert_close(
        &node_fluctuability(network),
        ever.sum_axis(Axis(0)) / counts.sum_axis(Axis(0)).mapv(|n| n.max(1.0)),
    );

    let changes = (&array.slice(s![1.., .., ..]) - &array.slice(s![..steps - 1, .., ..])).abs();
    let per_pair = changes.sum_axis(Axis(0)) / (steps - 1) as f64;
    assert_close(&pair_volatility(network).unwrap(), per_pair.clone());
    assert_close(&node_volatility(network), per_pair.sum_axis(Axis(0)));
    assert_close(
        &step_volatility(network).mapv(|n| n as f64),
        changes.outer_iter().map(|step| step.sum() / 2.0),
    );
    assert_close(
        &volatility(network),
        (steps > 1).then(|| changes.sum() / 2.0 / (steps - 1) as f64),
    );

    let times = Array2::from_shape_fn((nodes, nodes), |(a, b)| {
        let on: Vec<usize> = (0..steps).filter(|&step| array[(step, a, b)] == 1.0).collect();
        on.windows(2).map(|pair| (pair[1] - pair[0]) as f64).collect::<Vec<_>>()
    });
    let pooled = |is_in: &dyn Fn(usize, usize) -> bool| {
        let chosen = times.indexed_iter().filter(|&((a, b), _)| is_in(a, b));
        plain_burstiness(&chosen.flat_map(|(_, times)| times.clone()).collect::<Vec<_>>())
    };
    assert_close(&pair_burstiness(network).unwrap(), times.map(|times| plain_burstiness(times)));
    assert_close(&node_burstiness(network), (0..nodes).map(|node| pooled(&|a, _| a == node)));
    assert_close(&[burstiness(network).unwrap_or(f64::NAN)], [pooled(&|_, _| true)]);
    let groups: Vec<usize> = (0..nodes).map(|node| node % 2).collect();
    let by_group =
        [(0, 0), (0, 1), (1, 0), (1, 1)].map(|pair| pooled(&|a, b| (a % 2, b % 2) == pair));
    assert_close(&group_burstiness(network, &groups).unwrap(), by_group);
    let [even, odd] = [0, 1].map(|first| (first..nodes).step_by(2).collect::<Vec<_>>());
    let between = burstiness_of(&inter_contact_times_between(network, &odd, &even).unwrap());
    assert_close(&[between.unwrap_or(f64::NAN)], [by_group[1]]);
}

proptest! {
    #[test]
    fn counts_of_contacts_match_a_plain_array(
        nodes in prop_oneof![9 => 2..9usize, 1 => Just(65)], steps in 1..14usize, density in prop_oneof![Just(0.0), 0.0..1.0], seed: u64,
    ) {
        let network = random_network(nodes, steps, density, seed);
        let array = network.to_adjacency()?.mapv(f64::from);
        check_against_array(&network, &array);
        check_against_array(&ContactSequence::from(&network), &array);
    }
}

#[test]
fn regular_and_irregular_contacts() {
    let contacts =
        [2, 4, 6].map(|step| (step, 0, 1)).into_iter().chain([0, 1, 4, 6].map(|step| (step, 1, 2)));
    let network = TemporalGraph::from_contacts(3, 7, contacts).unwrap();
    assert_eq!(inter_contact_times(&network), [2, 2, 1, 3, 2]);
    assert_eq!(pair_burstiness(&network).unwrap()[(0, 1)], -1.0);
    let variation = pair_local_variation(&network).unwrap();
    assert_close(variation.row(1), [0.0, f64::NAN, 1.5 * (0.25 + 0.04)]);
}
