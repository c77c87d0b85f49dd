use chronnectome_graph::raw::{self, Assembly, Store};
use chronnectome_graph::{ContactSequence, Convention, TemporalGraph, TemporalNetwork};
use chronnectome_internal::{InstructionSet, vectorised};
use ndarray::Array1;

use crate::kernels::common_neighbours;
use crate::step_graph::{StepGraph, shared_count};

/// TC: the mean of [`node_temporal_correlation`], or `None` if no two consecutive steps are observed.
///
/// ```
/// # use chronnectome_metrics::{graph::TemporalGraph, *};
/// let fixed_star = (0..4).flat_map(|step| (1..5).map(move |leaf| (step, 0, leaf)));
/// assert_eq!(temporal_correlation(&TemporalGraph::from_contacts(5, 4, fixed_star)?), Some(1.0));
/// # Ok::<(), graph::Error>(())
/// ```
pub fn temporal_correlation(network: &impl TemporalNetwork) -> Option<f64> {
    mean_overlap(network, Convention::Defined)
}

/// How well each node keeps its neighbours (Tang et al. 2010): the mean over consecutive steps of
/// kept neighbours / √(degree before × degree after), which counts as 0 where a degree is 0.
///
/// Every value is NaN if no two consecutive steps are observed. It costs one pass over the network.
///
/// Tang et al. (2010), [Small-world behavior in time-varying graphs](https://doi.org/10.1103/PhysRevE.81.055101).
#[doc(alias = "topological_overlap")]
pub fn node_temporal_correlation(network: &impl TemporalNetwork) -> Array1<f64> {
    node_overlap(network, Convention::Defined)
}

pub(super) fn mean_overlap(network: &impl TemporalNetwork, convention: Convention) -> Option<f64> {
    // Either the lost nodes are NaN, or all are.
    let defined: Array1<f64> =
        node_overlap(network, convention).into_iter().filter(|value| !value.is_nan()).collect();
    defined.mean()
}

fn node_overlap(network: &impl TemporalNetwork, convention: Convention) -> Array1<f64> {
    let self_loop = f64::from(convention == Convention::Published);
    let sums = match network.store() {
        Store::Packed(graph) => packed_sums(graph, self_loop),
        Store::Sparse(sequence) => sparse_sums(sequence, self_loop),
    };
    let frame = network.frame();
    frame.without_lost(Array1::from(sums) / frame.transition_count(network.step_count()) as f64)
}

/// `own` is 1 if a node counts as its own neighbour, and otherwise 0.
#[inline(always)]
fn overlap(kept: f64, before: f64, after: f64, self_loop: f64) -> f64 {
    (kept + self_loop) / ((before + self_loop) * (after + self_loop)).max(1.0).sqrt()
}

fn packed_sums(graph: &TemporalGraph, self_loop: f64) -> Vec<f64> {
    let common = |a, b| common_neighbours(InstructionSet::active(), raw::bits(a), raw::bits(b));
    let snapshots = graph.snapshots();
    let mut sums = vec![0.0; graph.node_count()];
    let mut before = common(&snapshots[0], &snapshots[0]);
    for (step, pair) in snapshots.windows(2).enumerate() {
        let after = common(&pair[1], &pair[1]);
        if !graph.is_transition(step) {
            before = after;
            continue;
        }
        let kept = common(&pair[0], &pair[1]);
        vectorised(
            #[inline(always)]
            || {
                for (((sum, &kept), &before), &after) in
                    sums.iter_mut().zip(&kept).zip(&before).zip(&after)
                {
                    *sum += overlap(kept.into(), before.into(), after.into(), self_loop);
                }
            },
        );
        before = after;
    }
    sums
}

fn sparse_sums(sequence: &ContactSequence, self_loop: f64) -> Vec<f64> {
    let (nodes, steps) = (sequence.node_count(), sequence.step_count());
    // A node that is alone in both steps scores `own`. Start from that, and correct the others.
    let mut sums = vec![self_loop * sequence.frame().transition_count(steps) as f64; nodes];
    let (mut before, mut now) = (StepGraph::new(nodes), StepGraph::new(nodes));
    let mut last_step = None;
    for (step, contacts) in raw::active_steps(sequence) {
        now.load(contacts);
        let has_previous = step > 0 && sequence.is_transition(step - 1);
        let transitions = usize::from(has_previous) + usize::from(sequence.is_transition(step));
        let follows = has_previous && last_step == Some(step - 1);
        last_step = Some(step);
        for member in now.members() {
            let (node, degree) = (now.node(member), now.degree(member) as f64);
            let against_alone = |degree| overlap(0.0, degree, 0.0, self_loop) - self_loop;

            sums[node] += transitions as f64 * against_alone(degree);
            if let Some(earlier) = before.member(node).filter(|_| follows) {
                let kept = shared_count(
                    before.neighbouring_nodes(earlier),
                    now.neighbouring_nodes(member),
                );
                let earlier = before.degree(earlier) as f64;
                let assumed = self_loop + against_alone(earlier) + against_alone(degree);
                sums[node] += overlap(kept as f64, earlier, degree, self_loop) - assumed;
            }
        }
        std::mem::swap(&mut before, &mut now);
    }
    sums
}
