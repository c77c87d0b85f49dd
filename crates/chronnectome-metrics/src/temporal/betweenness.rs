use chronnectome_graph::TemporalNetwork;
use chronnectome_graph::raw::{self, Contact};
use chronnectome_internal::interrupt;
use ndarray::Array1;

use crate::statics::clustering::ordered_pairs;

/// The share of the best paths between two other nodes that pass through each node, averaged over
/// the (N − 1)(N − 2) ordered pairs. A pair with no path adds 0.
///
/// Paths leave at step 0 and take one edge a step or wait. The best arrive earliest, and then have
/// the fewest edges. Two that take the same edges at different steps count as two. The method is
/// that of Brandes (2001), over the moments at which a node is reached. It costs O(nodes × contacts).
///
/// Brandes (2001), [A faster algorithm for betweenness centrality](https://doi.org/10.1080/0022250X.2001.9990249).
///
/// ```
/// # use chronnectome_metrics::{graph::TemporalGraph, *};
/// // Node 1 carries 0 to 2, but too late to carry 2 to 0.
/// let network = TemporalGraph::from_contacts(3, 2, [(0, 0, 1), (1, 1, 2)])?;
/// assert_eq!(node_temporal_betweenness(&network).to_vec(), [0.0, 0.5, 0.0]);
/// # Ok::<(), Error>(())
/// ```
pub fn node_temporal_betweenness(network: &impl TemporalNetwork) -> Array1<f64> {
    match raw::observed_part(network) {
        Some(part) => network.frame().spread(of_complete(&*part)),
        None => Array1::from_elem(network.node_count(), f64::NAN),
    }
}

fn of_complete(network: &impl TemporalNetwork) -> Array1<f64> {
    let nodes = network.node_count();
    let contacts: Vec<_> =
        network.contacts().map(|(step, a, b)| Contact::new(step, a, b)).collect();
    let mut betweenness = Array1::zeros(nodes);
    for source in 0..nodes {
        interrupt::check();
        Search::from_source(nodes, source, &contacts).credit(&mut betweenness);
    }
    betweenness / ordered_pairs(nodes - 1).max(1.0)
}

/// The paths with the fewest edges that have reached a node by the end of some step.
#[derive(Clone, Copy)]
struct State {
    node: usize,
    edges: u32,
    /// Paths can outnumber what an `f64` holds.
    log_paths: f64,
    /// The best paths to any target that use this state, each as a share of its target's.
    flow: f64,
}

struct Search {
    states: Vec<State>,
    /// The states that each state extends, in the order of time.
    links: Vec<(usize, usize)>,
}

impl Search {
    fn from_source(nodes: usize, source: usize, contacts: &[Contact]) -> Self {
        let mut search = Self {
            states: vec![State { node: source, edges: 0, log_paths: 0.0, flow: 0.0 }],
            links: Vec::new(),
        };
        // Each node's fewest edges so far, and the state that has them.
        let mut latest = vec![(u32::MAX, 0); nodes];
        latest[source] = (0, 0);
        let (mut unreached, mut offers) = (nodes - 1, Vec::new());
        for run in contacts.chunk_by(|a, b| a.step == b.step) {
            offers.clear();
            for (a, b) in run.iter().map(|contact| contact.pair()) {
                let (from, to) = if latest[a].0 < latest[b].0 { (a, b) } else { (b, a) };
                if latest[from].0 < latest[to].0 {
                    offers.push((to, latest[from].0 + 1, latest[from].1));
                }
            }
            offers.sort_unstable();
            for offers in offers.chunk_by(|a, b| a.0 == b.0) {
                let (node, edges, _) = offers[0];
                let (before, earlier) = latest[node];
                let best = offers.iter().take_while(|offer| offer.1 == edges).map(|offer| offer.2);
                let is_first = before == u32::MAX;
                latest[node] = (edges, search.states.len());
                search.push(
                    State { node, edges, log_paths: 0.0, flow: f64::from(is_first) },
                    best.chain((before == edges).then_some(earlier)),
                );
                unreached -= usize::from(is_first);
            }
            if unreached == 0 {
                break;
            }
        }
        search
    }

    fn push(&mut self, mut state: State, parents: impl Iterator<Item = usize> + Clone) {
        let logs = parents.clone().map(|parent| self.states[parent].log_paths);
        let largest = logs.clone().fold(0.0, f64::max);
        state.log_paths = largest + logs.map(|log| (log - largest).exp()).sum::<f64>().ln();
        self.links.extend(parents.map(|parent| (parent, self.states.len())));
        self.states.push(state);
    }

    fn credit(mut self, betweenness: &mut Array1<f64>) {
        for &(parent, child) in self.links.iter().rev() {
            let (from, to) = (self.states[parent], self.states[child]);
            let flow = to.flow * (from.log_paths - to.log_paths).exp();
            self.states[parent].flow += flow;
            if from.node != to.node && from.edges > 0 {
                betweenness[from.node] += flow;
            }
        }
    }
}
