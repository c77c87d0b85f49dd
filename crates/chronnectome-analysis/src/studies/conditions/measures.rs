use std::fmt;

use chronnectome_graph::TemporalNetwork;
use chronnectome_metrics::{self as metrics, Hops, Latency, PathSummary};
use ndarray::Array1;

use crate::Error;
use crate::methods::measures::Measuring;

/// A whole-network measure. It displays in snake case, as `reachability_latency`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum NetworkMeasure {
    /// [`PathSummary::efficiency`].
    Efficiency,
    /// [`Latency::mean`], to reach every node.
    ReachabilityLatency,
    /// [`PathSummary::reachability_ratio`].
    ReachabilityRatio,
    /// [`metrics::fluctuability`].
    Fluctuability,
    /// [`metrics::volatility`].
    Volatility,
    /// [`metrics::burstiness`].
    Burstiness,
    /// [`metrics::temporal_correlation`].
    TemporalCorrelation,
}

impl fmt::Display for NetworkMeasure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Efficiency => "efficiency",
            Self::ReachabilityLatency => "reachability_latency",
            Self::ReachabilityRatio => "reachability_ratio",
            Self::Fluctuability => "fluctuability",
            Self::Volatility => "volatility",
            Self::Burstiness => "burstiness",
            Self::TemporalCorrelation => "temporal_correlation",
        })
    }
}

const COMPARED: [NetworkMeasure; 7] = [
    NetworkMeasure::Efficiency,
    NetworkMeasure::ReachabilityLatency,
    NetworkMeasure::ReachabilityRatio,
    NetworkMeasure::Fluctuability,
    NetworkMeasure::Volatility,
    NetworkMeasure::Burstiness,
    NetworkMeasure::TemporalCorrelation,
];

/// The paper's measures of one temporal network.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct NetworkMeasures {
    /// The number of nodes, lost ones included.
    pub nodes: usize,
    /// The number of steps, unobserved ones included.
    pub steps: usize,
    /// The number of contacts.
    pub contacts: usize,
    /// Each whole-network measure, or `None` where it is undefined.
    pub whole: Vec<(NetworkMeasure, Option<f64>)>,
    /// Each node's contacts, which are 0 for a lost one.
    pub node_degree: Array1<usize>,
    /// Efficiency and closeness, also by node.
    pub paths: PathSummary,
    /// The time to reach every node, also by node and group.
    pub latency: Latency,
    /// Each inter-contact time that occurs, rising, with how often it does.
    pub inter_contact_times: Vec<(usize, usize)>,
    /// The steps that were measured.
    pub observed_steps: usize,
    /// The nodes that were left out, rising.
    pub lost_nodes: Vec<usize>,
}

impl NetworkMeasures {
    /// Takes the measures, at about twice the cost of a [`metrics::path_summary`].
    ///
    /// # Errors
    /// If the network has too many nodes for [`metrics::reachability_latency`].
    pub fn of(network: &impl TemporalNetwork, hops: Hops) -> Result<Self, Error> {
        let settings = crate::methods::Measures::new([]).hops(hops);
        let measuring = Measuring::new(network, &settings);
        let (latency, paths) = (measuring.checked_latency()?.clone(), measuring.paths().clone());
        let mut times = metrics::inter_contact_times(network);
        times.sort_unstable();
        let mut whole = Vec::new();
        for measure in COMPARED {
            whole.push((measure, measuring.whole(measure.to_string().parse()?)));
        }

        Ok(Self {
            observed_steps: network.observed_step_count(),
            lost_nodes: network.lost_nodes().to_vec(),
            nodes: network.node_count(),
            steps: network.step_count(),
            contacts: network.contact_count(),
            whole,
            node_degree: metrics::node_temporal_degree(network),
            paths,
            latency,
            inter_contact_times: times
                .chunk_by(PartialEq::eq)
                .map(|run| (run[0], run.len()))
                .collect(),
        })
    }

    /// One of the [`whole`](Self::whole) measures.
    pub fn get(&self, measure: NetworkMeasure) -> Option<f64> {
        self.whole.iter().find(|(taken, _)| *taken == measure)?.1
    }
}
