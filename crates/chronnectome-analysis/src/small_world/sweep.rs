use chronnectome_graph::raw::threshold_each;
use chronnectome_internal::{TaskKey, interrupt};
use chronnectome_metrics::{SmallWorldness, small_worldness};
use chronnectome_models::{PermutedTimes, RandomisedEdges};
use chronnectome_signal::{Connectivity, Pipeline, Recording};
use rand::distr::Distribution;

use super::{SmallWorldStudy, Source};
use crate::input::{Hashes, Input};
use crate::{BoxError, Observation};

/// One subject's measures at every threshold.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct SubjectSweep {
    /// The subject's name.
    pub name: String,
    /// The volumes of its series, censored ones included, or 0 if it came as weights.
    pub volumes: usize,
    /// The volumes that were censored.
    pub censored_volumes: usize,
    /// The regions, lost ones included.
    pub regions: usize,
    /// The seconds between volumes.
    pub repetition_time: Option<f64>,
    /// The windows, which are the steps, unobserved ones included.
    pub steps: usize,
    /// The regions that are constant or missing in some window, lost ones included.
    pub undefined_regions: Vec<usize>,
    /// For each threshold, the data and one draw each of RTPT and RTE.
    pub rows: Vec<SweepRow>,
    /// What was left out of the measures. It is empty for a subject that release 0.1.0 saved.
    #[cfg_attr(feature = "serde", serde(default))]
    pub observation: Observation,
    /// For each threshold, one phase-randomised copy of its signals. There are none if it came as weights.
    #[cfg_attr(feature = "serde", serde(default))]
    pub surrogate_rows: Vec<SweepRow>,
}

impl SubjectSweep {
    /// The regions that were measured, which are those that are not lost.
    pub fn node_count(&self) -> usize {
        self.regions.saturating_sub(self.observation.lost_regions.len())
    }

    /// The steps that were measured.
    pub fn observed_step_count(&self) -> usize {
        self.steps.saturating_sub(self.observation.unobserved_steps.len())
    }
}

/// The measures of one network.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct SweepRow {
    /// The data, or the model that was drawn from them.
    pub source: Source,
    /// The least correlation that makes an edge.
    pub threshold: f64,
    /// The measures.
    pub measures: SmallWorldness,
}

impl SmallWorldStudy {
    pub(super) fn sweep_subject(
        &self,
        name: &str,
        input: Input,
        hashes: Hashes,
    ) -> Result<SubjectSweep, BoxError> {
        if input.is_binary() {
            return Err("it is a binary network, which no threshold changes: give its weights or its signals".into());
        }
        let (volumes, censored_volumes, repetition_time) = input.timing();
        let pipeline = Pipeline::new()
            .cleaning(self.cleaning.clone())
            .connectivity(Connectivity::Window(self.window));
        let doubts = input.doubts(&pipeline);
        let key = TaskKey::new(self.seed, "sweep").with(hashes.observed);
        let surrogate_rows = match &input {
            Input::Signals(recording) => self.surrogate_rows(&pipeline, recording, key),
            Input::Weights(_) => Ok(Vec::new()),
        };
        let mut weights = input.into_weights(&pipeline)?;
        // If both fail, it is the data's error that tells the place.
        let surrogate_rows = surrogate_rows?;
        let (regions, undefined_regions) = (weights.node_count(), weights.ever_undefined_nodes());
        let observation = Observation::of(&weights, hashes.values, doubts);
        // Each measure and draw would leave the lost regions out anew. Doing it once is quicker.
        if !observation.lost_regions.is_empty() {
            weights = weights.select_nodes(
                (0..regions).filter(|region| !observation.lost_regions.contains(region)),
            )?;
        }

        let networks = threshold_each(&weights, &self.thresholds);
        let rows = self.thresholds.iter().zip(networks).flat_map(|(&threshold, network)| {
            interrupt::check();
            let stream =
                |model: &str| key.with_number(threshold).with_bytes(model.as_bytes()).stream();
            let permuted = PermutedTimes::new(&network).sample(&mut stream("rtpt"));
            let rewired = RandomisedEdges::new(&network).sample(&mut stream("rte"));
            [(Source::Data, network), (Source::Rtpt, permuted), (Source::Rte, rewired)].map(
                |(source, network)| SweepRow {
                    source,
                    threshold,
                    measures: small_worldness(&network, self.convention),
                },
            )
        });

        Ok(SubjectSweep {
            name: name.to_owned(),
            volumes,
            censored_volumes,
            regions,
            repetition_time,
            steps: weights.step_count(),
            undefined_regions,
            rows: rows.collect(),
            observation,
            surrogate_rows,
        })
    }

    fn surrogate_rows(
        &self,
        pipeline: &Pipeline,
        recording: &Recording,
        key: TaskKey,
    ) -> Result<Vec<SweepRow>, BoxError> {
        let weights =
            pipeline.phase_randomised_weights(recording, &mut key.with_bytes(b"phase").stream())?;
        let networks = self.thresholds.iter().zip(threshold_each(&weights, &self.thresholds));
        let row = |(&threshold, network)| SweepRow {
            source: Source::Phase,
            threshold,
            measures: small_worldness(&network, self.convention),
        };
        Ok(networks.map(row).collect())
    }
}
