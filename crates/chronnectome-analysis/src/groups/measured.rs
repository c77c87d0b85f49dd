//! One subject's values.

use chronnectome_graph::{WeightedTemporalGraph, raw};
use chronnectome_signal::{Connectivity, postprocess};

use super::GroupStudy;
use crate::input::{Hashes, Input};
use crate::measures::Evidence;
use crate::streaming::Regional;
use crate::{BoxError, Measure, Measures, Observation};

/// The densities that an area runs over, in per cent.
const DENSITIES: [usize; 6] = [5, 10, 15, 20, 25, 30];

/// What stands for a pair of regions over all steps. Correlations are taken as their Fisher z.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EdgeSummary {
    /// The mean of its weights.
    Mean,
    /// Their standard deviation.
    Variability,
}

/// What a [`GroupStudy`] saves of one subject.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct SubjectValues {
    pub(super) regions: usize,
    pub(super) usable_volumes: usize,
    pub(super) censored_volumes: usize,
    pub(super) repetition_time: Option<f64>,
    /// Its `lost_regions` are the subject's own.
    pub(super) observation: Observation,
    pub(super) undefined_regions: Vec<usize>,
    /// Those, and the regions that other subjects have lost.
    pub(super) left_out: Vec<usize>,
    /// JSON has no NaN.
    pub(super) values: Vec<Option<f64>>,
    pub(super) edges: Vec<Option<f64>>,
}

impl Regional for SubjectValues {
    fn region_count(&self) -> usize {
        self.regions
    }

    fn region_names(&self) -> Option<&[String]> {
        self.observation.names.as_deref()
    }
}

fn defined(values: impl IntoIterator<Item = f64>) -> Vec<Option<f64>> {
    values.into_iter().map(|value| value.is_finite().then_some(value)).collect()
}

impl GroupStudy {
    /// Measures a subject without the regions that it or `others` have lost.
    pub(super) fn measure_subject(
        &self,
        input: Input,
        hashes: Hashes,
        others: &[usize],
    ) -> Result<SubjectValues, BoxError> {
        let (doubts, (volumes, censored, repetition_time), regions) =
            (input.doubts(&self.pipeline), input.timing(), input.region_count());
        let are_correlations = match (&input, self.pipeline.method()) {
            (Input::Weights(weights), _) => {
                !raw::weights(weights).iter().any(|weight| weight.abs() > 1.0) && !input.is_binary()
            }
            (_, method) => {
                !matches!(method, Connectivity::Derivatives(_) | Connectivity::PhaseSynchrony)
            }
        };
        let cleaned = input.cleaned(&self.pipeline)?;
        let own_lost = cleaned.lost_regions();
        let order: Vec<usize> = (0..regions).collect();
        let aligned = cleaned.aligned(&order, others)?;
        let signals = aligned.series().cloned();
        let weights = aligned.into_weights(&self.pipeline.clone().cleaning(Default::default()))?;
        let mut undefined_regions = weights.ever_undefined_nodes();
        undefined_regions.retain(|region| !others.contains(region) || own_lost.contains(region));
        let mut measured = SubjectValues {
            regions,
            usable_volumes: if volumes > 0 {
                volumes - censored
            } else {
                weights.observed_step_count()
            },
            censored_volumes: censored,
            repetition_time,
            left_out: order
                .into_iter()
                .filter(|region| own_lost.contains(region) || others.contains(region))
                .collect(),
            observation: Observation {
                lost_regions: own_lost,
                ..Observation::of(&weights, hashes.values, doubts)
            },
            undefined_regions,
            values: Vec::new(),
            edges: Vec::new(),
        };
        if let Some(summary) = self.edges {
            let unbounded = if are_correlations {
                postprocess::fisher(weights.clone())?
            } else {
                weights.clone()
            };
            measured.edges = defined(summarise(&unbounded, summary));
        }
        let has_area = |measure: Measure| self.takes_areas && measure.is_of_edges();
        let mut areas = self.areas_of(&weights, &self.measures.only(has_area))?.into_iter();
        let others = self.measures.only(|measure| !has_area(measure));
        let (values, network) = if others.list.iter().all(|measure| measure.is_of_edges()) {
            let network = self.pipeline.threshold(weights)?;
            (others.of_network(&network)?, network)
        } else {
            let evidence = Evidence::of_weights(weights, signals, &self.pipeline)?;
            (others.of_evidence(&evidence, false)?.0, evidence.network)
        };
        if others.list.iter().any(|measure| measure.is_of_edges()) {
            measured.observation.check_density(&network);
        }
        let mut values = values.into_iter();
        measured.values =
            defined(self.measures.list.iter().filter_map(|&measure| {
                if has_area(measure) { areas.next() } else { values.next() }
            }));
        Ok(measured)
    }

    /// Each measure's mean over the densities, by the trapezoid rule. A density has one threshold for all steps.
    fn areas_of(
        &self,
        weights: &WeightedTemporalGraph,
        measures: &Measures,
    ) -> Result<Vec<f64>, BoxError> {
        if measures.list.is_empty() {
            return Ok(Vec::new());
        }
        let mut ranked: Vec<f64> =
            raw::weights(weights).iter().copied().filter(|weight| !weight.is_nan()).collect();
        let (mut areas, count) = (vec![0.0; measures.list.len()], ranked.len());
        for (place, percent) in DENSITIES.into_iter().enumerate().rev() {
            let contacts = (count * percent).div_ceil(100);
            let threshold = *ranked.select_nth_unstable_by(contacts - 1, |a, b| b.total_cmp(a)).1;
            ranked.truncate(contacts);
            let share = if place == 0 || place + 1 == DENSITIES.len() { 0.5 } else { 1.0 }
                / (DENSITIES.len() - 1) as f64;
            for (area, value) in
                areas.iter_mut().zip(measures.of_network(&weights.threshold(threshold))?)
            {
                *area += share * value;
            }
        }
        Ok(areas)
    }
}

fn summarise(weights: &WeightedTemporalGraph, summary: EdgeSummary) -> Vec<f64> {
    let (means, deviations) = raw::pair_moments(weights);
    match summary {
        EdgeSummary::Mean => means,
        EdgeSummary::Variability => deviations,
    }
}
