//! The JSON file beside a saved network, which holds what its list or array cannot.

use std::path::Path;

use chronnectome_graph::raw::Frame;
use chronnectome_graph::{TemporalNetwork, WeightedTemporalGraph};
use serde::{Deserialize, Serialize};

use crate::error::{Outcome, bail, in_file};
use crate::table::text;
use crate::{Error, sidecar};

/// Tells this file from another program's of the same name.
const FORMAT: &str = "chronnectome-network";
const FORMAT_VERSION: u64 = 1;
const STALE: &str = "remove that file if it is another network's";

#[derive(Serialize, Deserialize)]
pub(crate) struct NetworkSidecar {
    format: String,
    format_version: u64,
    pub(crate) nodes: usize,
    pub(crate) steps: usize,
    #[serde(default)]
    unobserved_steps: Vec<usize>,
    #[serde(default)]
    run_starts: Vec<usize>,
    #[serde(default)]
    lost_nodes: Vec<usize>,
    #[serde(default)]
    names: Option<Vec<String>>,
    /// Whether a list gives its nodes by name, and not by index.
    #[serde(default)]
    pub(crate) lists_names: bool,
}

impl NetworkSidecar {
    pub(crate) fn new(nodes: usize, steps: usize, frame: &Frame) -> Self {
        let Frame { unobserved, run_starts, lost, names } = frame.clone();
        Self {
            format: FORMAT.into(),
            format_version: FORMAT_VERSION,
            nodes,
            steps,
            unobserved_steps: unobserved,
            run_starts,
            lost_nodes: lost,
            names: names.map(|names| names.to_vec()),
            lists_names: false,
        }
    }

    pub(crate) fn of(network: &impl TemporalNetwork) -> Self {
        Self::new(network.node_count(), network.step_count(), network.frame())
    }

    pub(crate) fn listed_names(&self) -> Option<&[String]> {
        self.names.as_deref().filter(|_| self.lists_names)
    }

    /// The network with these gaps and names. One that they do not fit is not the one that was saved.
    pub(crate) fn mark<G: TemporalNetwork>(&self, network: G) -> Outcome<G> {
        self.check_size(network.node_count(), network.step_count())?;
        let contacts = network.contact_count();
        let network = network
            .with_unobserved_steps(self.unobserved_steps.iter().copied())?
            .with_run_starts(self.run_starts.iter().copied())?
            .with_lost_nodes(self.lost_nodes.iter().copied())?;
        if network.contact_count() < contacts {
            bail!("it has contacts where the JSON file beside it has gaps: {STALE}");
        }
        Ok(match &self.names {
            Some(names) => network.with_names(names)?,
            None => network,
        })
    }

    /// The same for weights, which show their own unobserved steps and lost nodes.
    pub(crate) fn mark_weights(
        &self,
        mut weights: WeightedTemporalGraph,
    ) -> Outcome<WeightedTemporalGraph> {
        self.check_size(weights.node_count(), weights.step_count())?;
        // A binary network has 0 in its gaps, where weights have NaN.
        if chronnectome_graph::raw::weights(&weights)
            .iter()
            .all(|&weight| weight == 0.0 || weight == 1.0)
        {
            self.mark(weights.threshold(1.0))?;
            weights = weights
                .with_unobserved_steps(self.unobserved_steps.iter().copied())?
                .with_lost_nodes(self.lost_nodes.iter().copied())?;
        }
        let shows = |found: &[usize], saved: &[usize]| {
            saved.iter().all(|index| found.binary_search(index).is_ok())
        };
        let is_blank = weights.observed_step_count() == 0;
        if !shows(weights.unobserved_steps(), &self.unobserved_steps)
            || !is_blank && !shows(weights.lost_nodes(), &self.lost_nodes)
        {
            bail!("it has weights where the JSON file beside it has gaps: {STALE}");
        }
        let weights = weights.with_run_starts(self.run_starts.iter().copied())?;
        Ok(match &self.names {
            Some(names) => weights.with_names(names)?,
            None => weights,
        })
    }

    fn check_size(&self, nodes: usize, steps: usize) -> Outcome<()> {
        if (nodes, steps) != (self.nodes, self.steps) {
            bail!(
                "it has {nodes} nodes and {steps} steps, but the JSON file beside it has {} and {}: {STALE}",
                self.nodes,
                self.steps
            );
        }
        Ok(())
    }

    pub(crate) fn beside(data: &Path) -> Result<Option<Self>, Error> {
        let path = sidecar::path_for(data);
        if !path.is_file() || path == data {
            return Ok(None);
        }
        in_file(&path, || {
            let text = text::read(&path).unwrap_or_default();
            if !text.contains(FORMAT) {
                return Ok(None);
            }
            let fields: serde_json::Value = match serde_json::from_str(&text) {
                Ok(fields) => fields,
                Err(cause) => bail!("it is not valid JSON: {cause}"),
            };
            if let Some(version) = fields["format_version"]
                .as_u64()
                .filter(|&saved_version| saved_version > FORMAT_VERSION)
            {
                bail!("it has format version {version}, from a later release than this one");
            }
            match serde_json::from_value(fields) {
                Ok(described) => Ok(Some(described)),
                Err(cause) => bail!("it does not describe a network: {cause}"),
            }
        })
    }

    pub(crate) fn write_beside(&self, data: &Path) -> Result<(), Error> {
        sidecar::update(data, &[], serde_json::json!(self))
    }
}
