//! What the study computes of one subject alone: its steps, and their states if the centres are known.

use chronnectome_internal::{Keyed, TaskKey};
use chronnectome_signal::{Pipeline, StateKind, StateVectors, Synchrony, TimeSeries, synchrony};

use super::centres::{Layout, lost_in};
use super::hidden::Projected;
use super::{StateCentres, StateSearch, StateSequence, SubjectMoments, SubjectStates};
use crate::engine::{Outline, Stages, Task};
use crate::methods::state_search::unlabelled;
use crate::{BoxError, Error};

/// Raise this with any change that gives a subject other steps or states for the same input and settings.
const METHOD_VERSION: u64 = 1;

/// What a [`StateStudy`](super::StateStudy) saves of one subject.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct SubjectSteps {
    pub(super) sequence: StateSequence,
    /// The mean and the metastability.
    pub(super) synchrony: Option<(f64, f64)>,
    /// The length of a step's vector.
    pub(super) length: usize,
    /// Its cleaned signals, if they are small enough to keep for the fit.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(super) signals: Option<TimeSeries>,
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(super) moments: Option<SubjectMoments>,
}

impl SubjectSteps {
    pub(super) fn into_states(self, name: String, outline: &Outline) -> SubjectStates {
        SubjectStates {
            name,
            usable_volumes: outline.usable_volumes,
            censored_volumes: outline.censored_volumes,
            sequence: self.sequence,
            moments: self.moments,
            synchrony: self
                .synchrony
                .map(|(mean, metastability)| Synchrony::new(mean, metastability)),
        }
    }
}

pub(super) struct Stepping<'a> {
    pub(super) search: &'a StateSearch,
    pub(super) pipeline: &'a Pipeline,
    pub(super) centres: Option<&'a StateCentres>,
    pub(super) kept_bytes: usize,
}

impl Task for Stepping<'_> {
    type Output = SubjectSteps;

    fn name(&self) -> &str {
        if self.centres.is_some() { "states" } else { "steps" }
    }

    fn settings(&self) -> String {
        let mut key = self.search.mix_into(TaskKey::new(METHOD_VERSION, "states"));
        if let Some(StateCentres { centres, names, .. }) = self.centres {
            key = key.with_numbers(centres.iter().copied());
            key = names.iter().flatten().fold(key, |key, name| key.with_bytes(name.as_bytes()));
        }
        key.digest().to_string()
    }

    fn pipeline(&self) -> Pipeline {
        self.pipeline.clone()
    }

    fn compute(&self, subject: &Stages) -> Result<SubjectSteps, BoxError> {
        let signals =
            subject.signals().map_err(|_| "it holds weights, but states are found in signals")?;
        let Some(states) = self.centres else {
            let vectors = self.search.kind.vectors(signals)?;
            check_observed(&vectors)?;
            let steps = self.steps(signals, &vectors, unlabelled(&vectors, self.search.states))?;
            let is_small = 8 * signals.values().len() <= self.kept_bytes;
            return Ok(SubjectSteps { signals: is_small.then(|| signals.clone()), ..steps });
        };
        let (centres, regions) = (states.in_order(signals.names())?, signals.region_count());
        let lacking = lost_in(centres.view()).into_iter().filter(|&region| region < regions);
        let signals = signals.clone().with_missing_regions(lacking)?;
        if let Some(hidden) = states.hidden_in_order(signals.names())? {
            return self.label_hidden(&signals, &hidden);
        }
        let centres = Layout::new(self.search.kind, regions, &signals.lost_regions())
            .gather(centres.view())?;
        let vectors = self.search.kind.vectors(&signals)?;
        check_observed(&vectors)?;
        Ok(self.steps(&signals, &vectors, self.search.label(&vectors, centres.view())?)?)
    }
}

impl Stepping<'_> {
    fn label_hidden(
        &self,
        signals: &TimeSeries,
        hidden: &super::HiddenStates,
    ) -> Result<SubjectSteps, BoxError> {
        if hidden.axes.ncols() != signals.region_count() {
            return Err(format!(
                "it has {} regions, but the saved states have {}",
                signals.region_count(),
                hidden.axes.ncols()
            )
            .into());
        } else if let Some(region) =
            signals.lost_regions().into_iter().find(|&region| !hidden.axes[(0, region)].is_nan())
        {
            return Err(format!("region {region} (counted from 0) lacks signal in this cohort, but the saved hidden Markov model needs it").into());
        }
        let vectors = self.search.kind.vectors(signals)?;
        let mut steps =
            self.steps(signals, &vectors, unlabelled(&vectors, hidden.chain.initial().len()))?;
        Projected::new(signals, &hidden.axes).describe(&hidden.chain, &mut steps)?;
        Ok(steps)
    }

    fn steps(
        &self,
        signals: &TimeSeries,
        vectors: &StateVectors,
        sequence: StateSequence,
    ) -> Result<SubjectSteps, Error> {
        let of_phases =
            (self.search.kind == StateKind::LeadingEigenvector).then(|| synchrony(signals));
        let synchrony = of_phases.transpose()?.map(|found| (found.mean, found.metastability));
        Ok(SubjectSteps {
            sequence,
            synchrony,
            length: vectors.length(),
            signals: None,
            moments: None,
        })
    }
}

/// Fails a subject that has no vector, before it can have a part in the fit.
fn check_observed(vectors: &StateVectors) -> Result<(), Error> {
    let mut is_observed = false;
    for step in 0..vectors.step_count() {
        vectors.for_each([step], |_, _| is_observed = true)?;
        if is_observed {
            return Ok(());
        }
    }
    Err(Error::NothingObserved { steps: vectors.step_count() })
}
