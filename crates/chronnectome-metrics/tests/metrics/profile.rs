//! The measures of lasting edges and uneven degrees against plain versions, with gaps and lost nodes.

use chronnectome_graph::{ContactSequence, TemporalGraph, TemporalNetwork};
use chronnectome_metrics::*;
use ndarray::{Array1, Array3, Axis};

use crate::random_network;

fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    values.filter(|value| value.is_finite()).collect::<Array1<f64>>().mean()
}

fn correlation(a: &Array1<f64>, b: &Array1<f64>) -> f64 {
    let Some((a, b)) = a.mean().zip(b.mean()).map(|means| (a - means.0, b - means.1)) else {
        return f64::NAN;
    };
    a.dot(&b) / (a.dot(&a) * b.dot(&b)).sqrt()
}

/// Steps 2 and 7 are unobserved, a run starts at step 9, and the last node is lost.
fn plain(network: &TemporalGraph, lag: usize) -> [Option<f64>; 8] {
    let (nodes, steps) = (
        network.node_count() - 1,
        (0..14).filter(|step| ![2, 7].contains(step)).collect::<Vec<usize>>(),
    );
    let mut joined = Array3::<f64>::zeros((14, nodes, nodes));
    for (step, a, b) in network.contacts() {
        (joined[(step, a, b)], joined[(step, b, a)]) = (1.0, 1.0);
    }
    let at = |step: usize| joined.index_axis(Axis(0), step);
    let degrees = |step: usize| at(step).sum_axis(Axis(0));
    let earlier = || {
        steps
            .iter()
            .copied()
            .filter(|step| steps.contains(&(step + lag)) && (*step < 9) == (step + lag < 9))
    };
    let overlap = |step: usize| {
        (&at(step) * &at(step + lag)).sum_axis(Axis(0))
            / (degrees(step) * degrees(step + lag)).mapv(|product| product.max(1.0).sqrt())
    };
    let (counts, edges) = (
        joined.sum_axis(Axis(0)),
        steps.iter().map(|&step| at(step).sum()).collect::<Array1<f64>>(),
    );
    let ends = |step: usize, side: usize| {
        at(step)
            .indexed_iter()
            .filter(|(_, cell)| **cell == 1.0)
            .map(|(pair, _)| degrees(step)[[pair.0, pair.1][side]])
            .collect()
    };
    let each = |value: &dyn Fn(usize) -> f64| mean(steps.iter().map(|&step| value(step)));
    [
        mean(earlier().flat_map(overlap)),
        mean(earlier().map(|step| correlation(&degrees(step), &degrees(step + lag)))),
        mean(
            [counts.iter().filter(|&&count| count >= 9.0).sum::<f64>() / counts.sum()].into_iter(),
        ),
        mean([edges.std(0.0) / edges.mean().unwrap()].into_iter()),
        each(&|step| degrees(step).std(0.0) / degrees(step).mean().unwrap()),
        each(&|step| {
            degrees(step).fold(0.0, |most, &degree| degree.max(most))
                / degrees(step).mean().unwrap()
        }),
        each(&|step| degrees(step).mapv(|degree| f64::from(degree == 0.0)).mean().unwrap()),
        each(&|step| correlation(&ends(step, 0), &ends(step, 1))),
    ]
}

fn ours(network: &impl TemporalNetwork, lag: usize) -> [Option<f64>; 8] {
    [
        edge_persistence(network, lag),
        hub_persistence(network, lag),
        core_share(network),
        density_variation(network),
        degree_variation(network),
        peak_degree(network),
        isolated_share(network),
        temporal_assortativity(network),
    ]
}

#[test]
fn each_measure_equals_its_plain_version_on_both_stores() {
    for seed in 0..60 {
        let (nodes, density, lag) =
            ([4, 9, 17][seed % 3], [0.0, 0.05, 0.3, 0.9, 1.0][seed % 5], [1, 4, 3, 20][seed % 4]);
        let network =
            random_network(nodes, 14, density, seed as u64).with_unobserved_steps([2, 7]).unwrap();
        let network = network.with_run_starts([9]).unwrap().with_lost_nodes([nodes - 1]).unwrap();
        for found in [ours(&network, lag), ours(&ContactSequence::from(&network), lag)] {
            for (measure, (found, expected)) in
                found.into_iter().zip(plain(&network, lag)).enumerate()
            {
                let agree =
                    found.zip(expected).map_or(found == expected, |(a, b)| (a - b).abs() < 1e-9);
                assert!(agree, "measure {measure} with seed {seed}: {found:?} and {expected:?}");
            }
        }
    }
}
