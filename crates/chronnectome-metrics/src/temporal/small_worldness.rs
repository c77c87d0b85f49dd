use chronnectome_graph::{Convention, TemporalNetwork};

use super::{correlation, path_length};
use crate::temporal_clustering;

/// Temporal small-worldness and its parts.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct SmallWorldness {
    /// The mean number of neighbours of a node in a step.
    pub average_degree: f64,
    /// C, the [`temporal_clustering`].
    pub clustering: f64,
    /// L, the [`temporal_path_length`](crate::temporal_path_length).
    pub path_length: f64,
    /// TC, the [`temporal_correlation`](crate::temporal_correlation). `None` if no two consecutive steps are observed.
    pub temporal_correlation: Option<f64>,
    /// S = C / L.
    pub s: f64,
    /// S_SB = TC / L, after Sizemore and Bassett (2018). `None` if no two consecutive steps are observed.
    pub s_sb: Option<f64>,
}

/// The two kinds of temporal small-worldness of Rossi, Deslauriers-Gauthier and Natale (2024),
/// neither of them normalised. It costs as much as its parts.
///
/// - Rossi, Deslauriers-Gauthier and Natale (2024), [On null models for temporal small-worldness in brain dynamics](https://doi.org/10.1162/netn_a_00357).
/// - Sizemore and Bassett (2018), [Dynamic graph metrics: Tutorial, toolbox, and tale](https://doi.org/10.1016/j.neuroimage.2017.06.081).
///
/// ```
/// # use chronnectome_metrics::{graph::{Convention, TemporalGraph}, *};
/// let triangle = TemporalGraph::from_contacts(3, 1, [(0, 0, 1), (0, 1, 2), (0, 0, 2)])?;
/// let found = small_worldness(&triangle, Convention::Defined);
/// assert_eq!((found.s, found.s_sb), (1.0, None));
/// # Ok::<(), graph::Error>(())
/// ```
pub fn small_worldness(network: &impl TemporalNetwork, convention: Convention) -> SmallWorldness {
    small_worldness_given(temporal_clustering(network), network, convention)
}

/// The same with a C that is known already.
#[doc(hidden)]
pub fn small_worldness_given(
    clustering: f64,
    network: &impl TemporalNetwork,
    convention: Convention,
) -> SmallWorldness {
    let path_length = path_length::path_length(network, convention);
    let temporal_correlation = correlation::mean_overlap(network, convention);
    SmallWorldness {
        average_degree: network.average_degree(),
        clustering,
        path_length,
        temporal_correlation,
        s: clustering / path_length,
        s_sb: temporal_correlation.map(|correlation| correlation / path_length),
    }
}
