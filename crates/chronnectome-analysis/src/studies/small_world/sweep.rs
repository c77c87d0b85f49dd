use chronnectome_graph::TemporalGraph;
use chronnectome_graph::raw::threshold_each;
use chronnectome_internal::{TaskKey, interrupt};
use chronnectome_metrics::{SmallWorldness, small_worldness};
use chronnectome_models::{PermutedTimes, RandomisedEdges};
use chronnectome_signal::{Connectivity, Pipeline, Recording};
use rand::distr::Distribution;

use super::{SmallWorldStudy, Source};
use crate::BoxError;
use crate::cohort::Observation;
use crate::cohort::input::are_binary;
use crate::engine::{Regions, Stages, Task};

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

pub(super) struct Sweeping<'a>(pub(super) &'a SmallWorldStudy);

impl Task for Sweeping<'_> {
    type Output = SubjectSweep;

    fn name(&self) -> &str {
        "sweep"
    }

    fn settings(&self) -> String {
        let key = self.0.settings_key();
        self.0.sample.as_ref().map_or(key.clone(), |names| {
            format!("{key} {:016x}", TaskKey::new(0, &format!("{names:?}")).digest())
        })
    }

    fn pipeline(&self) -> Pipeline {
        Pipeline::new()
            .cleaning(self.0.cleaning.clone())
            .connectivity(Connectivity::Window(self.0.window))
    }

    fn regions(&self) -> Regions {
        Regions::Own
    }

    fn compute(&self, subject: &Stages) -> Result<SubjectSweep, BoxError> {
        self.0.sweep_subject(subject, &self.pipeline())
    }
}

impl SmallWorldStudy {
    fn sweep_subject(
        &self,
        subject: &Stages,
        pipeline: &Pipeline,
    ) -> Result<SubjectSweep, BoxError> {
        let key = TaskKey::new(self.seed, "sweep").with(subject.hashes.observed);
        let has_yardsticks =
            self.sample.as_ref().is_none_or(|names| names.contains(subject.name()));
        // The surrogate comes first, so that its weights are gone before the data's are made.
        let surrogate_rows = subject
            .recording
            .as_ref()
            .filter(|_| has_yardsticks)
            .map(|recording| self.surrogate_rows(pipeline, recording, key));
        let mut weights = subject.weights()?;
        // If both fail, it is the data's error that tells the place.
        let surrogate_rows = surrogate_rows.transpose()?.unwrap_or_default();
        if subject.recording.is_none() && are_binary(weights) {
            return Err("it is a binary network, which no threshold changes: give its weights or its signals".into());
        }
        let (outline, lost) = (subject.outline(Regions::Own), weights.lost_nodes());
        // Each measure and draw would leave the lost regions out anew. Doing it once is quicker.
        let selected;
        if !lost.is_empty() {
            selected = weights
                .select_nodes((0..outline.regions).filter(|region| !lost.contains(region)))?;
            weights = &selected;
        }

        let networks = threshold_each(weights, &self.thresholds);
        let rows = self.thresholds.iter().zip(networks).flat_map(|(&threshold, network)| {
            interrupt::check();
            let stream =
                |model: &str| key.with_number(threshold).with_bytes(model.as_bytes()).stream();
            let row = |source, network: &TemporalGraph| SweepRow {
                source,
                threshold,
                measures: small_worldness(network, self.convention),
            };
            let mut rows = vec![row(Source::Data, &network)];
            if has_yardsticks {
                rows.push(row(
                    Source::Rtpt,
                    &PermutedTimes::new(&network).sample(&mut stream("rtpt")),
                ));
                rows.push(row(
                    Source::Rte,
                    &RandomisedEdges::new(&network).sample(&mut stream("rte")),
                ));
            }
            rows
        });
        Ok(SubjectSweep {
            name: subject.name().to_owned(),
            volumes: outline.volumes,
            censored_volumes: outline.censored_volumes,
            regions: outline.regions,
            repetition_time: outline.repetition_time,
            steps: weights.step_count(),
            undefined_regions: outline.undefined_regions,
            rows: rows.collect(),
            observation: outline.observation,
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
