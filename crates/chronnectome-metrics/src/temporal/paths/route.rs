use chronnectome_graph::TemporalNetwork;
use chronnectome_graph::raw::limits;

use crate::temporal::steps::ActiveSteps;
use crate::{Error, Hops};

/// An edge of a path: `(step, from, to)`.
type Move = (usize, usize, usize);

/// A path that leaves `source` at step `start` or later and reaches `target` as early as any, as
/// `(step, from, to)` moves. It is `None` if there is no path, and empty from a node to itself. It
/// costs one pass over the contacts up to its arrival.
///
/// # Errors
/// If the network lacks the step or a node.
///
/// ```
/// # use chronnectome_metrics::{graph::TemporalGraph, *};
/// let network = TemporalGraph::from_contacts(3, 3, [(0, 0, 1), (2, 1, 2)])?;
/// assert_eq!(temporal_path(&network, Hops::ONE, 0, 0, 2)?, Some(vec![(0, 0, 1), (2, 1, 2)]));
/// assert_eq!(temporal_path(&network, Hops::ONE, 0, 2, 0)?, None);
/// # Ok::<(), Error>(())
/// ```
pub fn temporal_path(
    network: &impl TemporalNetwork,
    hops: Hops,
    start: usize,
    source: usize,
    target: usize,
) -> Result<Option<Vec<Move>>, Error> {
    limits::check_index("step", start, network.step_count())?;
    limits::check_index("node", source.max(target), network.node_count())?;
    let mut reached_by: Vec<Option<Move>> = vec![None; network.node_count()];
    let is_reached =
        |reached_by: &[Option<Move>], node: usize| node == source || reached_by[node].is_some();
    let mut steps = ActiveSteps::starting_at(network, start);
    for index in steps.indices() {
        if is_reached(&reached_by, target) {
            break;
        }
        let (step, graph) = steps.load(index);
        let mut frontier: Vec<usize> =
            graph.members().filter(|&m| is_reached(&reached_by, graph.node(m))).collect();
        for _ in 0..hops.0.min(graph.members().len()) {
            for from in std::mem::take(&mut frontier) {
                for to in graph.neighbours(from) {
                    if !is_reached(&reached_by, graph.node(to)) {
                        reached_by[graph.node(to)] = Some((step, graph.node(from), graph.node(to)));
                        frontier.push(to);
                    }
                }
            }
        }
    }
    let mut moves: Vec<Move> =
        std::iter::successors(reached_by[target], |&(_, from, _)| reached_by[from]).collect();
    moves.reverse();
    Ok(is_reached(&reached_by, target).then_some(moves))
}
