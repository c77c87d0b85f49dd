use chronnectome_graph::Graph;
use chronnectome_graph::raw::{self, BreadthFirst, Ones};
use chronnectome_internal::interrupt;
use ndarray::Array1;

use super::clustering::ordered_pairs;

/// The share of the shortest paths between two other nodes that pass through each node, averaged
/// over all such pairs. By the method of Brandes (2001), it costs O(nodes × edges).
///
/// - Freeman (1977), [A set of measures of centrality based on betweenness](https://doi.org/10.2307/3033543).
/// - Brandes (2001), [A faster algorithm for betweenness centrality](https://doi.org/10.1080/0022250X.2001.9990249).
///
/// ```
/// # use chronnectome_metrics::{graph::Graph, *};
/// assert_eq!(node_betweenness(&Graph::from_edges(3, [(0, 1), (1, 2)])?).to_vec(), [0.0, 1.0, 0.0]);
/// # Ok::<(), Error>(())
/// ```
pub fn node_betweenness(graph: &Graph) -> Array1<f64> {
    let nodes = graph.node_count();
    let (mut betweenness, mut search) = (Array1::zeros(nodes), BreadthFirst::default());
    for source in 0..nodes {
        interrupt::check();
        let (mut order, mut depths) = (Vec::new(), vec![usize::MAX; nodes]);
        depths[source] = 0;
        search.layers(raw::bits(graph), None, source, |depth, layer| {
            order.extend(Ones::new(layer).inspect(|&node| depths[node] = depth));
        });
        let depths = &depths;
        let parents =
            |node: usize| graph.neighbours(node).filter(move |&other| depths[other] < depths[node]);
        let (mut paths, mut dependency) = (vec![1.0; nodes], vec![0.0; nodes]);
        for &node in &order {
            paths[node] = parents(node).map(|parent| paths[parent]).sum();
        }
        for &node in order.iter().rev() {
            let per_path = (1.0 + dependency[node]) / paths[node];
            for parent in parents(node) {
                dependency[parent] += paths[parent] * per_path;
            }
            betweenness[node] += dependency[node];
        }
    }
    betweenness / ordered_pairs(nodes.saturating_sub(1)).max(1.0)
}
