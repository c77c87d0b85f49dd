use approx::assert_abs_diff_eq;
use chronnectome_graph::Graph;
use chronnectome_metrics::*;
use serde_json::{Map, Value};

/// The numbers in a value, however nested, with −9 for `null`.
fn flattened(value: &Value) -> Vec<f64> {
    value.as_array().map_or_else(
        || vec![value.as_f64().unwrap_or(-9.0)],
        |items| items.iter().flat_map(flattened).collect(),
    )
}

#[test]
fn static_measures_equal_networkx() {
    let cases: Map<String, Value> = serde_json::from_str(include_str!("networkx.json")).unwrap();
    assert!(cases.len() >= 8);
    for case in cases.values() {
        let edges: Vec<(usize, usize)> = serde_json::from_value(case["edges"].clone()).unwrap();
        let graph = Graph::from_edges(case["nodes"].as_u64().unwrap() as usize, edges).unwrap();
        let counts =
            |counts: Vec<usize>| counts.into_iter().map(|count| count as f64).collect::<Vec<_>>();
        let defined = |value: Option<f64>| vec![value.unwrap_or(-9.0)];
        let found = [
            ("degree_distribution", counts(degree_distribution(&graph).to_vec())),
            ("density", vec![density(&graph)]),
            ("components", counts(connected_components(&graph).concat())),
            ("triangles", counts(node_triangle_count(&graph).to_vec())),
            ("clustering", node_clustering(&graph).to_vec()),
            ("average_clustering", vec![average_clustering(&graph)]),
            ("transitivity", vec![transitivity(&graph)]),
            (
                "distances_from_first",
                distances(&graph).unwrap().row(0).iter().map(|d| d.max(-9.0)).collect(),
            ),
            ("path_length", defined(path_length(&graph, Pairs::All))),
            ("reachable_path_length", defined(path_length(&graph, Pairs::Reachable))),
            ("largest_path_length", defined(path_length(&graph, Pairs::LargestComponent))),
            ("global_efficiency", vec![global_efficiency(&graph)]),
            ("local_efficiency", vec![local_efficiency(&graph)]),
            ("assortativity", defined(assortativity(&graph))),
            ("betweenness", node_betweenness(&graph).to_vec()),
        ];
        for (name, values) in found {
            assert_abs_diff_eq!(
                values[..],
                flattened(case.get(name).unwrap())[..],
                epsilon = 1e-12
            );
        }
    }
}

#[test]
fn a_graph_without_nodes_has_documented_values() {
    let graph = Graph::new(0).unwrap();
    assert_eq!(
        [density, transitivity, average_clustering, global_efficiency, local_efficiency]
            .map(|measure| measure(&graph)),
        [0.0; 5]
    );
    assert_eq!((path_length(&graph, Pairs::LargestComponent), assortativity(&graph)), (None, None));
    assert!(node_betweenness(&graph).is_empty() && degree_distribution(&graph).is_empty());
}

proptest::proptest! {
    #[test]
    fn directed_descriptors_match_matrix_algebra(cells in proptest::collection::vec(proptest::bool::weighted(0.3), 49)) {
        use ndarray::{Array2, Axis};

        let with_loops = Array2::from_shape_vec((7, 7), cells)?.mapv(f64::from);
        let graph = chronnectome_graph::DirectedGraph::from_weights(&with_loops)?;
        let arcs = &with_loops * &(1.0 - Array2::<f64>::eye(7));
        let either = (&arcs + &arcs.t()).mapv(|count| count.min(1.0));
        let (squared, degrees) = (arcs.dot(&arcs), either.sum_axis(Axis(0)));
        let possible = arcs.sum_axis(Axis(0)) * arcs.sum_axis(Axis(1)) - squared.diag();
        let cycles = &squared.dot(&arcs).diag() / &possible.mapv(|count| count.max(1.0));
        let among = &either.dot(&arcs).dot(&either).diag() / &degrees.mapv(|k| (k * (k - 1.0)).max(1.0));
        assert_eq!((directed::node_cycle_clustering(&graph), directed::node_neighbour_clustering(&graph)), (cycles, among));
        assert_eq!(directed::feedback_loop_count(&graph) as f64, squared.diag().sum() / 2.0);
        assert_eq!(directed::self_loop_count(&graph) as f64, with_loops.diag().sum());
        let totals = with_loops.sum_axis(Axis(0)) + with_loops.sum_axis(Axis(1));
        assert_eq!(directed::hub_count(&graph, 5), totals.iter().filter(|&&total| total >= 5.0).count());
    }
}
