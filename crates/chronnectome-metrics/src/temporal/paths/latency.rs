use chronnectome_graph::TemporalNetwork;
use chronnectome_graph::raw::{self, limits};
use chronnectome_internal::math::rounded_share;
use chronnectome_internal::memory;
use ndarray::Array1;

use super::arrivals::{NEVER, distance_sum, for_each_run};
use crate::error::require;
use crate::{Error, Hops};

/// How long the sources take to reach a share of the network, from each start.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Latency {
    steps: usize,
    /// For each source that is not lost, the sum of its latencies and the number of starts that have one.
    sources: Vec<Option<(f64, f64)>>,
}

/// The reachability latency of Thompson, Brantefors and Fransson (2017): the temporal distance to
/// the round(`ratio` × N)-th nearest node, where the source is the first and a half rounds up.
///
/// It costs as much as a [`path_summary`](crate::path_summary), and takes 4 bytes for each pair.
///
/// Thompson, Brantefors and Fransson (2017), [From static to temporal network theory: Applications to functional brain connectivity](https://doi.org/10.1162/NETN_a_00011).
///
/// # Errors
/// If `ratio` is not above 0 and at most 1, or the pairs would take more than 8 GiB.
///
/// ```
/// # use chronnectome_metrics::{graph::TemporalGraph, *};
/// let network = TemporalGraph::from_contacts(2, 3, [(1, 0, 1)])?;
/// let latency = reachability_latency(&network, Hops::ONE, 1.0)?;
/// assert_eq!((latency.mean(), latency.mean_reached()), (1.0, Some(1.5)));
/// # Ok::<(), Error>(())
/// ```
pub fn reachability_latency(
    network: &impl TemporalNetwork,
    hops: Hops,
    ratio: f64,
) -> Result<Latency, Error> {
    require(ratio > 0.0 && ratio <= 1.0, "the ratio", ratio, "above 0 and at most 1")?;
    let mut sources = vec![None; network.node_count()];
    if let Some(part) = raw::observed_part(network) {
        let present = (0..sources.len()).filter(|&node| !network.frame().is_lost(node));
        for (node, sums) in present.zip(sums_of_complete(&*part, hops, ratio)?) {
            sources[node] = Some(sums);
        }
    }
    Ok(Latency { steps: network.observed_step_count(), sources })
}

fn sums_of_complete(
    network: &impl TemporalNetwork,
    hops: Hops,
    ratio: f64,
) -> Result<Vec<(f64, f64)>, Error> {
    let (nodes, steps) = (network.node_count(), network.step_count());
    memory::check_bytes("the arrivals of all pairs", 4.0 * (nodes as f64).powi(2))?;
    let rank = rounded_share(ratio, nodes);
    if rank <= 1 {
        return Ok(vec![(0.0, steps as f64); nodes]);
    }
    let (mut sources, mut ranked) = (vec![(0.0, 0.0); nodes], vec![0; nodes]);
    for_each_run(
        network,
        hops,
        0,
        0..nodes,
        #[inline(always)]
        |source, starts, arrivals| {
            ranked.copy_from_slice(arrivals);
            ranked[source] = 0;
            let arrival = if rank == nodes {
                ranked.iter().copied().fold(0, u32::max)
            } else {
                *ranked.select_nth_unstable(rank - 1).1
            };
            if arrival != NEVER {
                sources[source].0 += distance_sum(arrival, &starts);
                sources[source].1 += starts.len() as f64;
            }
        },
    );
    Ok(sources)
}

impl Latency {
    /// The mean over all sources and starts. One that never gets that far adds 0, as in the paper,
    /// so a network that reaches little has a *small* mean.
    pub fn mean(&self) -> f64 {
        let means: Array1<f64> =
            self.sources.iter().flatten().map(|(sum, _)| sum / self.steps as f64).collect();
        means.mean().unwrap_or(f64::NAN)
    }

    /// The mean over the sources and starts that get that far, or `None` if none does.
    pub fn mean_reached(&self) -> Option<f64> {
        let (sum, count) = self
            .sources
            .iter()
            .flatten()
            .fold((0.0, 0.0), |all, of_source| (all.0 + of_source.0, all.1 + of_source.1));
        (count > 0.0).then(|| sum / count)
    }

    /// The [`mean`](Self::mean) of each source.
    pub fn node_means(&self) -> Array1<f64> {
        self.sources
            .iter()
            .map(|of_source| of_source.map_or(f64::NAN, |(sum, _)| sum / self.steps as f64))
            .collect()
    }

    /// The [`mean_reached`](Self::mean_reached) of each source, or NaN.
    pub fn node_means_reached(&self) -> Array1<f64> {
        self.sources
            .iter()
            .map(|of_source| of_source.map_or(f64::NAN, |(sum, count)| sum / count))
            .collect()
    }

    /// The latency of these sources alone. Their paths still cross the whole network.
    ///
    /// # Errors
    /// If the group is empty, or has a node that is not here.
    pub fn group(&self, nodes: &[usize]) -> Result<Self, Error> {
        require(!nodes.is_empty(), "the size of the group", 0.0, "at least 1")?;
        nodes.iter().try_for_each(|&node| limits::check_index("node", node, self.sources.len()))?;
        Ok(Self {
            steps: self.steps,
            sources: nodes.iter().map(|&node| self.sources[node]).collect(),
        })
    }
}
