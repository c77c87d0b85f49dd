use chronnectome_graph::ndarray::{Array3, array};
use chronnectome_graph::{Graph, WeightedTemporalGraph};

#[test]
fn thresholds_equal_a_plain_comparison_around_word_borders() {
    for nodes in [2, 63, 64, 65, 129, 511, 512, 513] {
        let array = Array3::from_shape_fn((2, nodes, nodes), |(step, a, b)| match (a, b) {
            _ if a == b => 0.0,
            (1, _) | (_, 1) if step == 1 => f64::NAN,
            _ => ((step + a * b + 7 * (a + b)) as f64).sin(),
        });
        let weights = WeightedTemporalGraph::from_weights(&array).unwrap();
        assert_eq!(weights.threshold(0.3).to_adjacency().unwrap(), array.mapv(|w| w >= 0.3));
        let absolute = weights.threshold_absolute(0.6).to_adjacency().unwrap();
        assert_eq!(absolute, array.mapv(|w| w.abs() >= 0.6));
        assert_eq!(weights.to_weights(0.0).unwrap().mapv(f64::to_bits), array.mapv(f64::to_bits));
        let undefined = if nodes == 2 { vec![(1, 0), (1, 1)] } else { vec![(1, 1)] };
        assert_eq!(weights.undefined_nodes(), undefined);
    }
}

#[test]
fn a_share_rounds_halves_up_and_breaks_ties_by_pair() {
    let mut array = Array3::zeros((1, 10, 10));
    (array[(0, 8, 9)], array[(0, 9, 8)]) = (1.0, 1.0);
    let weights = WeightedTemporalGraph::from_weights(&array).unwrap();
    let kept = |share| weights.threshold_share(share).unwrap().contacts().collect::<Vec<_>>();
    assert_eq!(kept(0.1), [(0, 0, 1), (0, 0, 2), (0, 0, 3), (0, 0, 4), (0, 8, 9)]);
    assert_eq!([0.0, 0.7, 1.0].map(|share| kept(share).len()), [0, 32, 45]);
    assert!(weights.threshold_share(f64::NAN).is_err());
}

#[test]
fn a_single_precision_weight_meets_the_threshold_that_it_was_written_as() {
    let graph = Graph::from_weights(&array![[1.0f32, 0.7], [0.7, 1.0]], 0.7).unwrap();
    assert_eq!(graph.edge_count(), 1);
}
