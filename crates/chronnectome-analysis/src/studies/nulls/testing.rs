//! One subject against its null model.

use chronnectome_graph::{ContactSequence, TemporalNetwork};
use chronnectome_internal::{Keyed, TaskKey};
use chronnectome_signal::Pipeline;
use chronnectome_signal::surrogate::SurrogateNetworks;

use super::{NodeTest, NullStudy};
use crate::engine::{NullTestResult, Regions, Stages, Task};
use crate::methods::NullModel;
use crate::methods::null_model::AnyModel;
use crate::{BoxError, Error};

/// Raise this with any change that gives a subject other draws for the same input and settings.
const METHOD_VERSION: u64 = 1;

/// Below this size, bits are quicker than a list however few the contacts.
const SMALL_BITS: usize = 1 << 25;

/// For each measure the whole network's test, and then, if asked for, each node's.
pub(super) type Tests = Vec<Option<NullTestResult>>;

/// What a [`NullStudy`] saves of one subject.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct SubjectDraws {
    pub(super) tests: Tests,
    pub(super) steps: usize,
    /// Why the surrogates may not fit the signals.
    pub(super) warning: Option<String>,
    /// It takes the place of the nodes' draws once those are in the cohort's sums.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(super) nodes: Vec<NodeTest>,
}

pub(super) struct Testing<'a>(pub(super) &'a NullStudy);

impl Task for Testing<'_> {
    type Output = SubjectDraws;

    fn name(&self) -> &str {
        "draws"
    }

    fn settings(&self) -> String {
        let NullStudy { measures, null, test, tests_nodes, .. } = self.0;
        let measures = measures.mix_into(TaskKey::new(METHOD_VERSION, "null tests")).digest();
        format!("{measures} {null:?} {test:?} {tests_nodes}")
    }

    fn pipeline(&self) -> Pipeline {
        self.0.pipeline.clone()
    }

    fn regions(&self) -> Regions {
        if self.0.tests_nodes { Regions::Matched } else { Regions::Own }
    }

    fn is_parallel(&self) -> bool {
        true
    }

    fn compute(&self, subject: &Stages) -> Result<SubjectDraws, BoxError> {
        let (study, surrogates) = (self.0, self.0.surrogates(subject));
        let is_of_edges = study.measures.list.iter().all(|measure| measure.is_of_edges());
        if let Some(list) = subject.contacts.as_ref().filter(|list| {
            is_of_edges && !packs_well(list) && !matches!(study.null, NullModel::Own(_))
        }) {
            let tests = study.test_network(list, &study.null.of(list)?)?;
            return Ok(SubjectDraws {
                tests,
                steps: list.step_count(),
                warning: None,
                nodes: Vec::new(),
            });
        }
        // If both fail, it is the data's error that tells the place.
        let network = study.measures.network_of(subject)?;
        let surrogates = surrogates?;
        let warning = surrogates.as_ref().and_then(|drawn| drawn.warning()).map(Into::into);
        let tests = match surrogates {
            surrogates if !is_of_edges => study.test_weights(subject, surrogates)?,
            Some(surrogates) => study.test_network(network, &AnyModel::new(surrogates))?,
            None => study.test_network(network, &study.null.of_packed(network)?)?,
        };
        Ok(SubjectDraws { tests, steps: network.step_count(), warning, nodes: Vec::new() })
    }
}

fn packs_well(network: &ContactSequence) -> bool {
    let nodes = network.node_count();
    let bits =
        nodes.saturating_mul(nodes.next_multiple_of(512)).saturating_mul(network.step_count());
    // A listed contact takes about 100 bits.
    bits <= SMALL_BITS.max(1000 * network.contact_count())
}

impl NullStudy {
    /// The null model, if it is one of signals and the subject has them.
    fn surrogates(&self, subject: &Stages) -> Result<Option<SurrogateNetworks>, Error> {
        Ok(match (self.null, &subject.recording) {
            (NullModel::Phase, Some(recording)) => Some(self.pipeline.phase_surrogates(recording)?),
            (NullModel::Autoregression(order), Some(recording)) => {
                Some(self.pipeline.autoregressive_surrogates(recording, order)?)
            }
            _ => None,
        })
    }

    fn test_network<G: TemporalNetwork>(
        &self,
        network: &G,
        model: &AnyModel<G>,
    ) -> Result<Tests, Error> {
        self.test.keyed_by(network).run_each(network, model, |network| {
            if !self.tests_nodes {
                return self.measures.of_network(network);
            }
            let (mut values, of_nodes) = self.measures.of_network_and_nodes(network)?;
            values.extend(of_nodes);
            Ok::<_, Error>(values)
        })
    }
}
