use std::ops::Range;

use chronnectome_graph::{TemporalNetwork, raw};
use ndarray::Array1;

use super::arrivals::{NEVER, distance_sum, for_each_run};
use crate::Hops;

/// Targets done together: few enough that their sums stay in cache.
const TARGETS: usize = 128;

/// The measures of Thompson, Brantefors and Fransson (2017) that average the temporal distance d,
/// as [`Hops`] defines it, over targets and starts.
///
/// Thompson, Brantefors and Fransson (2017), [From static to temporal network theory: Applications to functional brain connectivity](https://doi.org/10.1162/NETN_a_00011).
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct PathSummary {
    /// The mean of 1 / d over ordered pairs and starts, with 0 for no path.
    pub efficiency: f64,
    /// 1 / the mean of d over the paths that exist, which Teneto calls efficiency. `None` if there
    /// are none.
    pub inverse_mean_distance: Option<f64>,
    /// The share of ordered pairs and starts that have a path.
    pub reachability_ratio: f64,
    /// The efficiency of the paths from each node.
    pub node_efficiency: Array1<f64>,
    /// For each node, the mean over the other nodes of 1 / (the mean of d over the starts that
    /// reach it). A node that is never reached adds 0.
    pub node_closeness: Array1<f64>,
}

/// Efficiency, closeness and reachability from one backward pass over time.
///
/// It costs O(contacts × nodes × hops), or O(contacts × nodes) without a limit on hops, and takes
/// about 2 KB for each node.
///
/// ```
/// # use chronnectome_metrics::{graph::TemporalGraph, *};
/// // Both ways, d is 2 from step 0 and 1 from step 1. From step 2 there is no path.
/// let paths = path_summary(&TemporalGraph::from_contacts(2, 3, [(1, 0, 1)])?, Hops::ONE);
/// assert_eq!((paths.efficiency, paths.reachability_ratio), (0.5, 2.0 / 3.0));
/// assert_eq!(paths.node_closeness[0], 1.0 / 1.5);
/// # Ok::<(), Error>(())
/// ```
pub fn path_summary(network: &impl TemporalNetwork, hops: Hops) -> PathSummary {
    let Some(part) = raw::observed_part(network) else {
        let undefined = Array1::from_elem(network.node_count(), f64::NAN);
        return PathSummary {
            efficiency: f64::NAN,
            inverse_mean_distance: None,
            reachability_ratio: f64::NAN,
            node_efficiency: undefined.clone(),
            node_closeness: undefined,
        };
    };
    let found = of_complete(&*part, hops);
    PathSummary {
        node_efficiency: network.frame().spread(found.node_efficiency),
        node_closeness: network.frame().spread(found.node_closeness),
        ..found
    }
}

fn of_complete(network: &impl TemporalNetwork, hops: Hops) -> PathSummary {
    let (nodes, steps) = (network.node_count(), network.step_count());
    let harmonic = Harmonic::new(steps);
    let (mut node_efficiency, mut node_closeness) = (Array1::zeros(nodes), Array1::zeros(nodes));
    let (mut all_distances, mut all_paths) = (0.0, 0.0);
    for first in (0..nodes).step_by(TARGETS) {
        let targets = first..nodes.min(first + TARGETS);
        let (mut sums, mut counts) = (vec![[0.0; TARGETS]; nodes], vec![[0; TARGETS]; nodes]);
        let mut others = [NEVER; TARGETS];
        for_each_run(
            network,
            hops,
            0,
            targets.clone(),
            #[inline(always)]
            |source, starts, arrivals| {
                others[..arrivals.len()].copy_from_slice(arrivals);
                if targets.contains(&source) {
                    others[source - first] = NEVER;
                }
                for ((sum, count), &arrival) in
                    sums[source].iter_mut().zip(&mut counts[source]).zip(&others)
                {
                    *sum += if arrival == NEVER { 0.0 } else { distance_sum(arrival, &starts) };
                    *count += if arrival == NEVER { 0 } else { starts.len() as u32 };
                }
                node_efficiency[source] += harmonic.inverse_distances(&others, &starts);
            },
        );
        for (source, (sums, counts)) in sums.iter().zip(&counts).enumerate() {
            for (sum, count) in
                sums.iter().zip(counts.map(f64::from)).filter(|&(_, count)| count > 0.0)
            {
                node_closeness[source] += count / sum;
                (all_distances, all_paths) = (all_distances + sum, all_paths + count);
            }
        }
    }
    let journeys = (nodes - 1) as f64 * steps as f64;
    PathSummary {
        efficiency: node_efficiency.sum() / (journeys * nodes as f64),
        inverse_mean_distance: (all_paths > 0.0).then(|| all_paths / all_distances),
        reachability_ratio: all_paths / (journeys * nodes as f64),
        node_efficiency: node_efficiency / journeys,
        node_closeness: node_closeness / (nodes - 1) as f64,
    }
}

/// The [efficiency](PathSummary::efficiency) alone, at the cost of a [`path_summary`].
pub fn temporal_efficiency(network: &impl TemporalNetwork, hops: Hops) -> f64 {
    path_summary(network, hops).efficiency
}

/// The sums 1 + 1/2 + … + 1/n, whose differences add 1 / d over a whole run of starts at once.
struct Harmonic {
    sums: Vec<f64>,
    covers_all_steps: bool,
}

impl Harmonic {
    fn new(steps: usize) -> Self {
        let terms = steps.min(1 << 20);
        let sums = (1..=terms).scan(0.0, |sum, n| {
            *sum += 1.0 / n as f64;
            Some(*sum)
        });
        Self { sums: [0.0].into_iter().chain(sums).collect(), covers_all_steps: terms == steps }
    }

    #[inline(always)]
    fn inverse_distances(&self, arrivals: &[u32; TARGETS], starts: &Range<usize>) -> f64 {
        let Some(last) = self.sums.len().checked_sub(1) else { return 0.0 };
        // Both ends of a run that never arrives fall beyond the table, and so cancel.
        let listed = |n: usize| self.sums[n.min(last)];
        let mut lanes = [0.0; 4];
        for arrivals in arrivals.as_chunks::<4>().0 {
            for (sum, end) in
                lanes.iter_mut().zip(arrivals.map(|arrival| arrival.saturating_add(1) as usize))
            {
                *sum += listed(end - starts.start) - listed(end - starts.end);
            }
        }
        if !self.covers_all_steps {
            // Beyond the table the sum grows as ln(n + 1/2), to within 1 / (24 n²).
            let unlisted = |n: usize| {
                if n > last { ((n as f64 + 0.5) / (last as f64 + 0.5)).ln() } else { 0.0 }
            };
            let ends = arrivals
                .iter()
                .filter(|&&arrival| arrival != NEVER)
                .map(|&arrival| arrival as usize + 1);
            lanes[0] += ends
                .map(|end| unlisted(end - starts.start) - unlisted(end - starts.end))
                .sum::<f64>();
        }
        lanes.iter().sum()
    }
}
