//! One subject's values.

use chronnectome_graph::raw;
use chronnectome_signal::postprocess;

use super::GroupStudy;
use crate::cohort::Observation;
use crate::cohort::input::are_binary;
use crate::engine::store::Released;
use crate::engine::{Measured, Outline, Stages};
use crate::{BoxError, Error};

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
        let edges = self.edges.map(|summary| summary.of(subject)).transpose()?;
        let (values, _) = self.measures.of_stages(subject, self.takes_areas, false)?;
        Ok(Values { values: defined(values), edges: defined(edges.unwrap_or_default()) })
    }
}

impl EdgeSummary {
    /// Each pair's value, in the order of a step's weights.
    #[doc(hidden)]
    pub fn of(self, subject: &Stages) -> Result<Vec<f64>, Error> {
        let weights = subject.weights()?;
        let are_correlations = match subject.method() {
            Some(method) => method.gives_correlations(),
            None => {
                !raw::weights(weights).iter().any(|weight| weight.abs() > 1.0)
                    && !are_binary(weights)
            }
        };
        let (means, deviations) = if are_correlations {
            raw::pair_moments(&postprocess::fisher(weights.clone())?)
        } else {
            raw::pair_moments(weights)
        };
        Ok(match self {
            Self::Mean => means,
            Self::Variability => deviations,
        })
    }
}
