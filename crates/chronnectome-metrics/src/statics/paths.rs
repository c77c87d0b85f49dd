use chronnectome_graph::Graph;
use chronnectome_graph::raw::{self, BreadthFirst, Ones};
use chronnectome_internal::{interrupt, memory};
use ndarray::{Array1, Array2};

use super::clustering::ordered_pairs;
use crate::{Error, share};

/// The pairs of nodes that a [`path_length`] averages over.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Pairs {
    /// All, so that a disconnected graph has no path length.
    #[default]
    All,
    /// Those that have a path.
    Reachable,
    /// Those of the first of the [`connected_components`].
    LargestComponent,
}

/// The nodes of each component, rising. The largest comes first, and of equal ones that with the
/// lowest node. It costs one pass over the bits.
pub fn connected_components(graph: &Graph) -> Vec<Vec<usize>> {
    let (mut search, mut is_placed) = (BreadthFirst::default(), vec![false; graph.node_count()]);
    let mut components = Vec::new();
    for root in 0..graph.node_count() {
        if !is_placed[root] {
            let mut nodes = vec![root];
            search.layers(raw::bits(graph), None, root, |_, layer| nodes.extend(Ones::new(layer)));
            for &node in nodes.iter() {
                is_placed[node] = true;
            }
            nodes.sort_unstable();
            components.push(nodes);
        }
    }
    components.sort_by_key(|nodes| std::cmp::Reverse(nodes.len()));
    components
}

/// The fewest edges between each two nodes, or NaN where there is no path. Like every measure of
/// all paths, it costs a pass over the bits for each node.
///
/// # Errors
/// If the matrix would exceed 8 GiB.
pub fn distances(graph: &Graph) -> Result<Array2<f64>, Error> {
    let mut distances = memory::array("the distances", [graph.node_count(); 2], f64::NAN)?;
    let mut search = BreadthFirst::default();
    for (source, mut row) in distances.outer_iter_mut().enumerate() {
        row[source] = 0.0;
        search.layers(raw::bits(graph), None, source, |depth, layer| {
            for node in Ones::new(layer) {
                row[node] = depth as f64;
            }
        });
    }
    Ok(distances)
}

/// The characteristic path length: the mean distance over `pairs`. It is `None` if there are no
/// such pairs, or one has no path.
///
/// Watts and Strogatz (1998), [Collective dynamics of 'small-world' networks](https://doi.org/10.1038/30918).
///
/// ```
/// # use chronnectome_metrics::{graph::Graph, *};
/// let graph = Graph::from_edges(5, [(0, 1), (1, 2), (3, 4)])?;
/// assert_eq!(path_length(&graph, Pairs::All), None);
/// assert_eq!(path_length(&graph, Pairs::Reachable), Some(5.0 / 4.0));
/// assert_eq!(path_length(&graph, Pairs::LargestComponent), Some(4.0 / 3.0));
/// # Ok::<(), Error>(())
/// ```
pub fn path_length(graph: &Graph, pairs: Pairs) -> Option<f64> {
    let sums = match pairs {
        Pairs::LargestComponent => {
            PathSums::of(graph, None, connected_components(graph).into_iter().next()?)
        }
        Pairs::All | Pairs::Reachable => PathSums::of(graph, None, 0..graph.node_count()),
    };
    let needed = if pairs == Pairs::All { ordered_pairs(graph.node_count()) } else { 0.0 };
    (sums.paths >= needed.max(1.0)).then(|| sums.lengths / sums.paths)
}

/// The mean of 1 / distance over all pairs, with 0 for no path (Latora and Marchiori 2001). It is 0
/// below two nodes.
///
/// Latora and Marchiori (2001), [Efficient behavior of small-world networks](https://doi.org/10.1103/PhysRevLett.87.198701).
pub fn global_efficiency(graph: &Graph) -> f64 {
    share(
        PathSums::of(graph, None, 0..graph.node_count()).inverses,
        ordered_pairs(graph.node_count()),
    )
}

/// The [`global_efficiency`] of the graph among each node's neighbours. It costs O(Σ degree²)
/// passes over a row of bits.
///
/// Latora and Marchiori (2001), [Efficient behavior of small-world networks](https://doi.org/10.1103/PhysRevLett.87.198701).
pub fn node_local_efficiency(graph: &Graph) -> Array1<f64> {
    let among_neighbours =
        |node| PathSums::of(graph, Some(raw::bits(graph).words(node)), graph.neighbours(node));
    (0..graph.node_count())
        .map(|node| share(among_neighbours(node).inverses, ordered_pairs(graph.degree(node))))
        .collect()
}

/// The mean of [`node_local_efficiency`], or 0 without nodes.
pub fn local_efficiency(graph: &Graph) -> f64 {
    node_local_efficiency(graph).mean().unwrap_or(0.0)
}

/// Sums over the shortest paths from some sources.
#[derive(Default)]
pub(crate) struct PathSums {
    pub(crate) paths: f64,
    pub(crate) lengths: f64,
    inverses: f64,
}

impl PathSums {
    pub(crate) fn of(
        graph: &Graph,
        within: Option<&[u64]>,
        sources: impl IntoIterator<Item = usize>,
    ) -> Self {
        let (mut sums, mut search) = (Self::default(), BreadthFirst::default());
        for source in sources {
            interrupt::check();
            search.layers(raw::bits(graph), within, source, |depth, layer| {
                let count = f64::from(layer.iter().map(|word| word.count_ones()).sum::<u32>());
                sums.paths += count;
                sums.lengths += count * depth as f64;
                sums.inverses += count / depth as f64;
            });
        }
        sums
    }
}
