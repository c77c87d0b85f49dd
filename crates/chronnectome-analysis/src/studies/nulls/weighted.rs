//! Tests of measures that need more than a binary network.

use chronnectome_graph::{WeightedTemporalGraph, raw};
use chronnectome_internal::TaskKey;
use chronnectome_signal::Needs;
use chronnectome_signal::surrogate::SurrogateNetworks;
use rand::Rng;
use rand::seq::SliceRandom;

use super::NullStudy;
use super::testing::Tests;
use crate::Error;
use crate::engine::Stages;
use crate::methods::NullModel;
use crate::methods::measures::Evidence;
use crate::methods::null_model::AnyModel;

impl NullStudy {
    /// Refuses a measure that the null model's draws do not have.
    pub(super) fn check_null(&self) -> Result<(), Error> {
        let drawn = match self.null {
            NullModel::Phase | NullModel::Autoregression(_) => Needs::Signals,
            NullModel::SnapshotShuffle => Needs::Weights,
            _ => Needs::Network,
        };
        if let Some(measure) = self.measures.list.iter().find(|measure| measure.needs() > drawn) {
            let (what, more) = if measure.needs() == Needs::Signals {
                ("signals", "")
            } else {
                ("weights", ", snapshot_shuffle")
            };
            let problem = format!(
                "{measure} is a measure of {what}, which the null model {} does not draw: choose phase{more} or autoregression",
                self.null
            );
            return Err(Error::Choice { problem });
        }
        self.measures.check(drawn)
    }

    pub(super) fn test_weights(
        &self,
        subject: &Stages,
        surrogates: Option<SurrogateNetworks>,
    ) -> Result<Tests, Error> {
        let data = Evidence {
            weights: Some(subject.weights()?.clone()),
            network: subject.unmeasured_network()?.clone(),
            signals: subject.signals().ok().cloned(),
        };
        // The network's contacts would make the draws depend on a threshold that these measures do not use.
        let key =
            TaskKey::new(self.test.ensemble.seed, "test of weights").with(subject.hashes.observed);
        let test = self.test.clone().seed(key.digest());
        let count = self.measures.list.len()
            * (1 + if self.tests_nodes { data.network.node_count() } else { 0 });
        // A draw that the pipeline fails on has no values, so the test leaves it out.
        let model = match (surrogates, data.weights.clone()) {
            (Some(surrogates), _) => AnyModel::from_fn(move |rng| {
                Evidence::of_cleaned(surrogates.sample_signals(rng).ok()?, &self.pipeline).ok()
            }),
            (None, Some(weights)) if self.null == NullModel::SnapshotShuffle => {
                AnyModel::from_fn(move |rng| {
                    Evidence::of_weights(shuffled(&weights, rng), None, &self.pipeline).ok()
                })
            }
            _ => return self.null.of(&data.network).map(|_| Vec::new()),
        };
        test.run_each(&Some(data), &model, |evidence| {
            let Some(evidence) = evidence else { return Ok(vec![f64::NAN; count]) };
            let (mut values, of_nodes) = self.measures.of_evidence(evidence, self.tests_nodes)?;
            values.extend(of_nodes);
            Ok::<_, Error>(values)
        })
    }
}

/// The observed steps in a random order, among the same gaps.
fn shuffled(weights: &WeightedTemporalGraph, rng: &mut impl Rng) -> WeightedTemporalGraph {
    let (pairs, mut draw) = (raw::pair_count(weights.node_count()), weights.clone());
    let observed: Vec<usize> = (0..weights.step_count())
        .filter(|&step| raw::weights_frame(weights).is_observed(step))
        .collect();
    let mut order = observed.clone();
    order.shuffle(rng);
    for (to, from) in observed.into_iter().zip(order) {
        raw::weights_mut(&mut draw)[to * pairs..][..pairs]
            .copy_from_slice(&raw::weights(weights)[from * pairs..][..pairs]);
    }
    draw
}
