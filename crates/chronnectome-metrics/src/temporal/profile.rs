//! How lasting a network's edges and hubs are, and how uneven its degrees. Standard deviations divide by n.

use chronnectome_graph::TemporalNetwork;
use chronnectome_graph::raw::{self, Contact, Store};
use chronnectome_internal::InstructionSet;

use super::histories::Histories;
use crate::kernels::common_neighbours;
use crate::statics::degree::{assortativity, correlation_of_ends};

/// A step that has edges.
struct Step<'a> {
    index: usize,
    /// The nodes with an edge, rising, each with its degree.
    degrees: Vec<(u32, u32)>,
    /// Its contacts, if the store lists them.
    contacts: &'a [Contact],
}

fn counted(mut ends: Vec<u32>) -> Vec<(u32, u32)> {
    ends.sort_unstable();
    ends.chunk_by(|a, b| a == b).map(|same| (same[0], same.len() as u32)).collect()
}

fn nonzero(counts: Vec<u32>) -> Vec<(u32, u32)> {
    (0..).zip(counts).filter(|&(_, count)| count > 0).collect()
}

fn active_steps(network: &impl TemporalNetwork) -> Vec<Step<'_>> {
    let mut steps: Vec<Step> = match network.store() {
        Store::Packed(graph) => {
            let degrees = |bits| nonzero(common_neighbours(InstructionSet::active(), bits, bits));
            graph
                .snapshots()
                .iter()
                .enumerate()
                .map(|(index, snapshot)| Step {
                    index,
                    degrees: degrees(raw::bits(snapshot)),
                    contacts: &[],
                })
                .collect()
        }
        Store::Sparse(list) => {
            let degrees = |contacts: &[Contact]| {
                counted(contacts.iter().flat_map(|contact| [contact.low, contact.high]).collect())
            };
            raw::active_steps(list)
                .map(|(index, contacts)| Step { index, degrees: degrees(contacts), contacts })
                .collect()
        }
    };
    steps.retain(|step| !step.degrees.is_empty());
    steps
}

impl Step<'_> {
    fn degree(&self, node: u32) -> f64 {
        self.degrees
            .binary_search_by_key(&node, |&(other, _)| other)
            .map_or(0.0, |place| self.degrees[place].1.into())
    }

    fn sum_of(&self, power: i32) -> f64 {
        self.degrees.iter().map(|&(_, degree)| f64::from(degree).powi(power)).sum()
    }

    /// The variance of the degrees, times the square of the number of nodes.
    fn spread(&self, nodes: f64) -> f64 {
        nodes * self.sum_of(2) - self.sum_of(1).powi(2)
    }
}

fn present_nodes(network: &impl TemporalNetwork) -> f64 {
    (network.node_count() - network.lost_nodes().len()) as f64
}

fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    (count > 0.0).then(|| sum / count)
}

/// Whether a step and the one `lag` later are both observed, and in one run.
fn are_comparable(network: &impl TemporalNetwork, step: usize, lag: usize) -> bool {
    let (frame, run_of) = (network.frame(), |step: usize| {
        network.run_starts().partition_point(|&start| start <= step)
    });
    let later = step.saturating_add(lag);
    later < network.step_count()
        && frame.is_observed(step)
        && frame.is_observed(later)
        && run_of(step) == run_of(later)
}

fn lagged<'a, 'b>(
    network: &impl TemporalNetwork,
    steps: &'a [Step<'b>],
    lag: usize,
) -> Vec<[&'a Step<'b>; 2]> {
    let later =
        |step: &Step| steps.binary_search_by_key(&(step.index + lag), |other| other.index).ok();
    steps
        .iter()
        .filter(|step| are_comparable(network, step.index, lag))
        .filter_map(|step| Some([step, &steps[later(step)?]]))
        .collect()
}

/// The [`temporal_correlation`](crate::temporal_correlation) between steps that lie `lag` apart, or `None` if no two such
/// steps are observed in one run. With a lag beyond the overlap of windows, it tells how much of a network lasts.
pub fn edge_persistence(network: &impl TemporalNetwork, lag: usize) -> Option<f64> {
    let (steps, mut sum) = (active_steps(network), 0.0);
    for [first, second] in lagged(network, &steps, lag) {
        let kept = match network.store() {
            Store::Packed(graph) => {
                let [a, b] = [first, second].map(|step| raw::bits(&graph.snapshots()[step.index]));
                nonzero(common_neighbours(InstructionSet::active(), a, b))
            }
            Store::Sparse(_) => {
                let stays = |contact: &&Contact| {
                    second
                        .contacts
                        .binary_search_by_key(&contact.pair(), |other| other.pair())
                        .is_ok()
                };
                counted(
                    first
                        .contacts
                        .iter()
                        .filter(stays)
                        .flat_map(|contact| [contact.low, contact.high])
                        .collect(),
                )
            }
        };
        sum += kept
            .into_iter()
            .map(|(node, count)| {
                f64::from(count) / (first.degree(node) * second.degree(node)).sqrt()
            })
            .sum::<f64>();
    }
    let comparisons =
        (0..network.step_count()).filter(|&step| are_comparable(network, step, lag)).count();
    (comparisons > 0).then(|| sum / (comparisons as f64 * present_nodes(network)))
}

/// The mean Pearson correlation of the nodes' degrees between steps that lie `lag` apart, over those where it is defined.
pub fn hub_persistence(network: &impl TemporalNetwork, lag: usize) -> Option<f64> {
    let (steps, nodes) = (active_steps(network), present_nodes(network));
    mean(lagged(network, &steps, lag).into_iter().filter_map(|[first, second]| {
        let products: f64 = first
            .degrees
            .iter()
            .map(|&(node, degree)| f64::from(degree) * second.degree(node))
            .sum();
        let spreads = first.spread(nodes) * second.spread(nodes);
        (spreads > 0.0)
            .then(|| (nodes * products - first.sum_of(1) * second.sum_of(1)) / spreads.sqrt())
    }))
}

/// The share of the contacts that belong to pairs joined in at least three quarters of the observed steps, or `None` without
/// contacts.
pub fn core_share(network: &impl TemporalNetwork) -> Option<f64> {
    let of_core = |counts: &mut dyn Iterator<Item = usize>| {
        counts.filter(|count| 4 * count >= 3 * network.observed_step_count()).sum::<usize>()
    };
    let core = match network.store() {
        Store::Packed(graph) => {
            let mut counts = vec![0u32; raw::pair_count(graph.node_count())];
            for (low, high) in graph.snapshots().iter().flat_map(|snapshot| snapshot.edges()) {
                counts[raw::pair_index(low, high)] += 1;
            }
            of_core(&mut counts.into_iter().map(|count| count as usize))
        }
        Store::Sparse(_) => {
            of_core(&mut Histories::of(network).iter().map(|(_, history)| history.len()))
        }
    };
    (network.contact_count() > 0).then(|| core as f64 / network.contact_count() as f64)
}

/// The standard deviation of the steps' numbers of edges over their mean, or `None` without contacts.
pub fn density_variation(network: &impl TemporalNetwork) -> Option<f64> {
    let squares: f64 =
        active_steps(network).iter().map(|step| (step.sum_of(1) / 2.0).powi(2)).sum();
    let (steps, contacts) = (network.observed_step_count() as f64, network.contact_count() as f64);
    (contacts > 0.0).then(|| (steps * squares - contacts * contacts).max(0.0).sqrt() / contacts)
}

/// A step's standard deviation of degrees over its mean degree, averaged over the steps that have edges.
pub fn degree_variation(network: &impl TemporalNetwork) -> Option<f64> {
    mean(
        active_steps(network)
            .iter()
            .map(|step| step.spread(present_nodes(network)).sqrt() / step.sum_of(1)),
    )
}

/// A step's largest degree over its mean degree, averaged over the steps that have edges.
pub fn peak_degree(network: &impl TemporalNetwork) -> Option<f64> {
    let largest =
        |step: &Step| step.degrees.iter().map(|&(_, degree)| f64::from(degree)).fold(0.0, f64::max);
    mean(
        active_steps(network)
            .iter()
            .map(|step| largest(step) * present_nodes(network) / step.sum_of(1)),
    )
}

/// The share of nodes and steps without an edge, or `None` if no step is observed.
pub fn isolated_share(network: &impl TemporalNetwork) -> Option<f64> {
    let (joined, cells) = (
        active_steps(network).iter().map(|step| step.degrees.len()).sum::<usize>(),
        present_nodes(network) * network.observed_step_count() as f64,
    );
    (cells > 0.0).then(|| 1.0 - joined as f64 / cells)
}

/// The mean of the steps' [`assortativity`], over those where it is defined.
pub fn temporal_assortativity(network: &impl TemporalNetwork) -> Option<f64> {
    if let Store::Packed(graph) = network.store() {
        return mean(graph.snapshots().iter().filter_map(assortativity));
    }
    mean(active_steps(network).iter().filter_map(|step| {
        let ends = step
            .contacts
            .iter()
            .map(|contact| [contact.low, contact.high].map(|node| step.degree(node) as i128));
        correlation_of_ends(step.degrees.iter().map(|&(_, degree)| degree.into()), ends)
    }))
}
