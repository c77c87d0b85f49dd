//! The one list of built-in measures, by the names of their columns.

use chronnectome_graph::TemporalNetwork;
use chronnectome_metrics::weighted::{self, over_time};
use chronnectome_metrics::{self as metrics, Latency};
use chronnectome_signal::{About, Needs};
use chronnectome_stats::standard_deviation;
use ndarray::Array1;

use super::measuring::{Measuring, mean_of};
use crate::methods::papers::*;

/// What a measure says of itself, and how to take it of the whole network and of each node.
pub(super) type Entry<G> = (About, Option<OfNetwork<G>>, Option<OfNodes<G>>);
type OfNetwork<G> = fn(&Measuring<G>) -> Option<f64>;
type OfNodes<G> = fn(&Measuring<G>) -> Array1<f64>;

/// The version of the search for communities, on which several measures rest.
const SEARCH_VERSION: u32 = 2;

/// The entry of a measure of weights whose value for the network is the mean of its nodes'.
macro_rules! of_nodes {
    ($about:expr, |$of:ident| $nodes:expr) => {
        (
            $about.needs(Needs::Weights),
            Some(|$of| mean_of(&$nodes?)),
            Some(|$of| (|| $nodes)().unwrap_or_default()),
        )
    };
}

/// A new measure is a new entry here.
#[rustfmt::skip]
#[allow(clippy::redundant_closure_call, reason = "the closure catches the `?`")]
pub(super) const fn list<G: TemporalNetwork>() -> [Entry<G>; 46] {
    use Needs::{Signals, Weights};
    [
        (about("s", ROSSI, "Temporal small-worldness: the clustering over the path length.").changing_with_length(),
            Some(|of| Some(of.small_world().s)), None),
        (about("s_sb", SIZEMORE, "The temporal correlation over the path length.").changing_with_length(),
            Some(|of| of.small_world().s_sb), None),
        (about("clustering", ROSSI, "The mean over the steps of the share of triplets that are closed."),
            Some(|of| Some(metrics::temporal_clustering(of.network))), None),
        (about("local_clustering", WATTS, "The mean over the steps and nodes of the share of a node's pairs of neighbours that are joined."),
            Some(|of| Some(metrics::temporal_local_clustering(of.network))), None),
        (about("path_length", ROSSI, "The mean number of steps that the earliest path between two nodes takes, at one edge a step.").unit("steps").changing_with_length(),
            Some(|of| Some(of.small_world().path_length)), None),
        (about("average_degree", ROSSI, "The mean number of neighbours that a node has at a step.").unit("neighbours").changing_with_length(),
            Some(|of| Some(of.network.average_degree())), None),
        (about("temporal_correlation", TANG, "The overlap of a node's neighbours from one step to the next."),
            Some(|of| of.temporal_correlation()), Some(|of| metrics::node_temporal_correlation(of.network))),
        (about("efficiency", THOMPSON, "The mean of 1 / distance over all pairs and starts.").unit("1 / steps").changing_with_length(),
            Some(|of| Some(of.paths().efficiency)), Some(|of| of.paths().node_efficiency.clone())),
        (about("inverse_mean_distance", THOMPSON, "1 / the mean distance of the pairs and starts that have a path.").unit("1 / steps").changing_with_length(),
            Some(|of| of.paths().inverse_mean_distance), None),
        (about("reachability_ratio", HOLME, "The share of pairs and starts that have a path.").changing_with_length(),
            Some(|of| Some(of.paths().reachability_ratio)), None),
        (about("reachability_latency", THOMPSON, "The mean time to reach every node, where a start that never does counts as 0.").unit("steps").changing_with_length(),
            Some(|of| Some(of.latency()?.mean())), Some(|of| of.latency().map(Latency::node_means).unwrap_or_default())),
        (about("reachability_latency_reached", THOMPSON, "The mean time to reach every node, over the starts that do.").unit("steps").changing_with_length(),
            Some(|of| of.latency()?.mean_reached()), None),
        (about("fluctuability", THOMPSON, "The pairs that are ever joined, over the contacts.").changing_with_length(),
            Some(|of| Some(metrics::fluctuability(of.network))), Some(|of| metrics::node_fluctuability(of.network))),
        (about("volatility", THOMPSON, "The mean number of pairs that change from one step to the next.").unit("pairs").changing_with_length(),
            Some(|of| metrics::volatility(of.network)), Some(|of| metrics::node_volatility(of.network))),
        (about("burstiness", GOH, "(σ − μ) / (σ + μ) of the times between a pair's contacts.").changing_with_length(),
            Some(|of| metrics::burstiness(of.network)), Some(|of| metrics::node_burstiness(of.network))),
        (About::new("edge_persistence", "The overlap of a node's neighbours between steps whose windows lie well apart."),
            Some(|of| metrics::edge_persistence(of.network, of.lag())), None),
        (About::new("hub_persistence", "The correlation of the nodes' degrees between steps whose windows lie well apart."),
            Some(|of| metrics::hub_persistence(of.network, of.lag())), None),
        (About::new("core_share", "The share of the contacts that belong to pairs joined in at least three quarters of the steps.").changing_with_length(),
            Some(|of| metrics::core_share(of.network)), None),
        (About::new("density_variation", "The standard deviation of the steps' numbers of edges, over their mean."),
            Some(|of| metrics::density_variation(of.network)), None),
        (About::new("degree_variation", "A step's standard deviation of degrees over its mean degree, averaged over the steps."),
            Some(|of| metrics::degree_variation(of.network)), None),
        (About::new("peak_degree", "A step's largest degree over its mean degree, averaged over the steps."),
            Some(|of| metrics::peak_degree(of.network)), None),
        (About::new("isolated_share", "The share of nodes and steps without an edge."),
            Some(|of| metrics::isolated_share(of.network)), None),
        (about("assortativity", RUBINOV, "The correlation between the degrees at the two ends of an edge, averaged over the steps."),
            Some(|of| metrics::temporal_assortativity(of.network)), None),
        (about("degree", THOMPSON, "A node's contacts over all steps.").unit("contacts").changing_with_length(),
            None, Some(|of| of.degrees())),
        (about("closeness", THOMPSON, "The mean of 1 / a node's mean distance to each other node.").unit("1 / steps").changing_with_length(),
            None, Some(|of| of.paths().node_closeness.clone())),
        (about("betweenness", SIZEMORE, "The share of the earliest paths from the first step that pass through a node.").changing_with_length(),
            None, Some(|of| metrics::node_temporal_betweenness(of.network))),
        of_nodes!(about("strength", RUBINOV, "The sum of a node's positive weights, averaged over the steps.").unit("weight"),
            |of| Some(over_time(&weighted::step_strength(of.weights?)))),
        of_nodes!(about("negative_strength", RUBINOV, "The size of the sum of a node's negative weights, averaged over the steps.").unit("weight"),
            |of| Some(over_time(&weighted::step_negative_strength(of.weights?)))),
        of_nodes!(about("weighted_clustering", ONNELA, "The mean geometric weight of a node's triangles, averaged over the steps.").unit("weight").changing_with_length(),
            |of| Some(over_time(&weighted::step_clustering(of.weights?)))),
        (about("weighted_efficiency", RUBINOV, "The mean of 1 / distance within a step, where an edge is 1 / its weight long.").unit("weight").needs(Weights),
            Some(|of| mean_of(&weighted::step_efficiency(of.weights?))), None),
        (about("segregation", CHAN, "How much stronger the weights are within systems than between them, as a share of those within.").needs(Weights),
            Some(|of| mean_of(&of.checked(weighted::step_segregation(of.weights?, of.systems()?))?)), None),
        of_nodes!(about("variability", ALLEN, "The standard deviation of a pair's weight over the steps, averaged over the pairs.").unit("weight").changing_with_length(),
            |of| Some(over_time(&weighted::pair_variability(of.weights?)))),
        (about("recurrence", HANSEN, "The mean correlation between the weights of two steps.").needs(Weights).changing_with_length(),
            Some(|of| mean_of(of.recurrences()?)), None),
        (about("recurrence_deviation", HANSEN, "The standard deviation of the correlations between the weights of two steps.").needs(Weights).changing_with_length(),
            Some(|of| standard_deviation(of.recurrences()?)), None),
        (about("modularity", MUCHA, "The multilayer modularity of the communities that the search finds.").version(SEARCH_VERSION).needs(Weights),
            Some(|of| mean_of(&of.communities()?.run_modularities)), None),
        (about("community_count", MUCHA, "The number of communities that the search finds.").version(SEARCH_VERSION).unit("communities").needs(Weights).changing_with_length(),
            Some(|of| Some(of.communities()?.community_count)), None),
        of_nodes!(about("flexibility", BASSETT, "The share of steps at which a node changes its community.").version(SEARCH_VERSION),
            |of| Some(of.communities()?.flexibility.clone())),
        of_nodes!(about("promiscuity", SIZEMORE, "How many of the communities a node ever belongs to, as a share.").version(SEARCH_VERSION).changing_with_length(),
            |of| Some(of.communities()?.promiscuity.clone())),
        of_nodes!(about("participation", GUIMERA, "How evenly a node's strength is spread over the communities.").version(SEARCH_VERSION).changing_with_length(),
            |of| Some(of.communities()?.participation.clone())),
        (about("within_module_z", GUIMERA, "A node's strength within its community, standardised over that community.").version(SEARCH_VERSION).unit("deviations").needs(Weights).changing_with_length(),
            None, Some(|of| of.communities().map(|found| found.within_module_z.clone()).unwrap_or_default())),
        of_nodes!(about("recruitment", MATTAR, "How often a node shares a community with the nodes of its own system.").version(SEARCH_VERSION),
            |of| of.checked(metrics::communities::recruitment(of.communities()?.allegiance.view(), of.systems()?))),
        of_nodes!(about("integration", MATTAR, "How often a node shares a community with the nodes of other systems.").version(SEARCH_VERSION).changing_with_length(),
            |of| of.checked(metrics::communities::integration(of.communities()?.allegiance.view(), of.systems()?))),
        (about("switching_rate", ALLEN, "How often the state changes, among a recording's own states.").unit("1 / seconds").needs(Signals),
            Some(|of| of.states()?.switching_rate()), None),
        (about("dwell_time", ALLEN, "The mean length of a visit to one of a recording's own states.").unit("seconds").needs(Signals).changing_with_length(),
            Some(|of| of.states()?.mean_dwell_time()), None),
        (about("synchrony", CABRAL, "The mean over time of the order parameter of the regions' phases.").needs(Signals),
            Some(|of| Some(of.synchrony()?.mean)), None),
        (about("metastability", DECO, "The standard deviation of the phases' order parameter over time.").needs(Signals),
            Some(|of| Some(of.synchrony()?.metastability)), None),
    ]
}
