//! One subject's values.

use chronnectome_graph::{WeightedTemporalGraph, raw};
use chronnectome_signal::postprocess;

use super::GroupStudy;
use crate::BoxError;
use crate::cohort::Observation;
use crate::cohort::input::are_binary;
use crate::engine::store::Released;
use crate::engine::{Measured, Outline, Stages};
use crate::methods::Measures;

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
    regions: usize,
    usable_volumes: usize,
    censored_volumes: usize,
    repetition_time: Option<f64>,
    /// Its `lost_regions` are the subject's own.
    observation: Observation,
    undefined_regions: Vec<usize>,
    /// Those, and the regions that other subjects have lost.
    left_out: Vec<usize>,
    /// JSON has no NaN.
    values: Vec<Option<f64>>,
    edges: Vec<Option<f64>>,
}

/// The part of those that the study computes.
pub(crate) struct Values {
    pub(super) values: Vec<Option<f64>>,
    pub(super) edges: Vec<Option<f64>>,
}

impl Released for SubjectValues {
    type Output = Values;

    fn into_measured(self) -> Measured<Values> {
        let outline = Outline {
            regions: self.regions,
            volumes: self.usable_volumes + self.censored_volumes,
            censored_volumes: self.censored_volumes,
            usable_volumes: self.usable_volumes,
            repetition_time: self.repetition_time,
            observation: self.observation,
            undefined_regions: self.undefined_regions,
            left_out: self.left_out,
            ..Outline::default()
        };
        Measured { outline, output: Values { values: self.values, edges: self.edges } }
    }

    fn of_measured(Measured { outline, output }: &Measured<Values>) -> Self {
        Self {
            regions: outline.regions,
            usable_volumes: outline.usable_volumes,
            censored_volumes: outline.censored_volumes,
            repetition_time: outline.repetition_time,
            observation: outline.observation.clone(),
            undefined_regions: outline.undefined_regions.clone(),
            left_out: outline.left_out.clone(),
            values: output.values.clone(),
            edges: output.edges.clone(),
        }
    }
}

fn defined(values: impl IntoIterator<Item = f64>) -> Vec<Option<f64>> {
    values.into_iter().map(|value| value.is_finite().then_some(value)).collect()
}

impl GroupStudy {
    pub(super) fn measure_subject(&self, subject: &Stages) -> Result<Values, BoxError> {
        let mut edges = Vec::new();
        if let Some(summary) = self.edges {
            let weights = subject.weights()?;
            let are_correlations = match subject.signals() {
                Ok(_) => self.pipeline.method().gives_correlations(),
                Err(_) => {
                    !raw::weights(weights).iter().any(|weight| weight.abs() > 1.0)
                        && !are_binary(weights)
                }
            };
            edges = defined(if are_correlations {
                summarise(&postprocess::fisher(weights.clone())?, summary)
            } else {
                summarise(weights, summary)
            });
        }
        let with_areas = self.measures.only(|measure| self.has_area(measure));
        let mut areas = self.areas_of(subject, &with_areas)?.into_iter();
        let mut others =
            self.measures.only(|measure| !self.has_area(measure)).of_subject(subject)?.into_iter();
        let value = |&measure| if self.has_area(measure) { areas.next() } else { others.next() };
        Ok(Values { values: defined(self.measures.list.iter().filter_map(value)), edges })
    }

    /// Each measure's mean over the densities, by the trapezoid rule. A density has one threshold for all steps.
    fn areas_of(&self, subject: &Stages, measures: &Measures) -> Result<Vec<f64>, BoxError> {
        if measures.list.is_empty() {
            return Ok(Vec::new());
        }
        let weights = subject.weights()?;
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
