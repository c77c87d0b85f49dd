//! A subject as its network, with the signals that surrogates need.

use chronnectome_graph::{ContactSequence, TemporalGraph, WeightedTemporalGraph};
use chronnectome_signal::{Pipeline, Recording};

use crate::input::Input;
use crate::subject::Content;
use crate::{BoxError, Error, Observation, Subject};

/// Below this size, bits are quicker than a list however few the contacts.
const SMALL_BITS: usize = 1 << 25;

pub(super) enum Network {
    Packed(TemporalGraph),
    Listed(ContactSequence),
}

pub(super) struct Prepared {
    pub(super) network: Network,
    pub(super) recording: Option<Recording>,
    /// Those that it came as, if it did.
    pub(super) weights: Option<WeightedTemporalGraph>,
    pub(super) observation: Observation,
    /// The regions that lack weights in some step.
    pub(super) undefined_regions: Vec<usize>,
    pub(super) nodes: usize,
    pub(super) steps: usize,
    /// Whether it came as a network, whose nodes need not be an atlas's.
    pub(super) is_finished: bool,
}

impl Prepared {
    pub(super) fn of(subject: &Subject, pipeline: &Pipeline) -> Result<Self, Error> {
        let prepared = match subject.content()? {
            Content::Input(input) => Self::of_input(input, pipeline),
            Content::Network(network) => Self::of_network(network),
        };
        let prepared = prepared.map_err(|cause| subject.blame(cause))?;
        if prepared.observation.unobserved_steps.len() == prepared.steps {
            return Err(subject.blame(Error::NothingObserved { steps: prepared.steps }));
        }
        Ok(prepared)
    }

    /// Warns if the pipeline made an empty or a complete network.
    pub(super) fn check_density(&mut self) {
        if let (Network::Packed(network), false) = (&self.network, self.is_finished) {
            self.observation.check_density(network);
        }
    }

    fn of_input(input: Input, pipeline: &Pipeline) -> Result<Self, BoxError> {
        let (data_hash, doubts) = (input.hashes().values, input.doubts(pipeline));
        let (weights, recording) = match input {
            Input::Signals(recording) => (pipeline.weights(&recording)?, Some(recording)),
            Input::Weights(weights) => (weights, None),
        };
        Ok(Self {
            weights: recording.is_none().then(|| weights.clone()),
            recording,
            observation: Observation::of(&weights, data_hash, doubts),
            undefined_regions: weights.ever_undefined_nodes(),
            nodes: weights.node_count(),
            steps: weights.step_count(),
            is_finished: false,
            network: Network::Packed(pipeline.threshold(weights)?),
        })
    }

    fn of_network(network: ContactSequence) -> Result<Self, BoxError> {
        let (nodes, steps) = (network.node_count(), network.step_count());
        let bits = nodes.saturating_mul(nodes.next_multiple_of(512)).saturating_mul(steps);
        // A listed contact takes about 100 bits.
        let packs_well = bits <= SMALL_BITS.max(1000 * network.contact_count());
        Ok(Self {
            recording: None,
            weights: None,
            observation: Observation::of_network(&network),
            undefined_regions: Vec::new(),
            nodes,
            steps,
            is_finished: true,
            network: if packs_well {
                Network::Packed((&network).try_into()?)
            } else {
                Network::Listed(network)
            },
        })
    }
}
