//! Other views of one subject, which a check or a condition measures like the subject itself.

use std::cell::{Cell, OnceCell};
use std::sync::Arc;

use chronnectome_graph::{TemporalNetwork, WeightedTemporalGraph};
use chronnectome_internal::TaskKey;
use chronnectome_signal::{Pipeline, TimeSeries};

use super::{Stages, unfit};
use crate::Error;

#[doc(hidden)]
#[allow(missing_docs, clippy::missing_errors_doc, reason = "only siblings use these")]
impl Stages<'_> {
    fn derived<'b>(
        &'b self,
        pipeline: &'b Pipeline,
        signals: Option<Arc<TimeSeries>>,
        weights: Option<Arc<WeightedTemporalGraph>>,
    ) -> Stages<'b> {
        Stages {
            name: self.name,
            pipeline,
            hashes: self.hashes,
            placement: self.placement.clone(),
            outline: crate::engine::Outline { regions: self.outline.regions, ..Default::default() },
            recording: None,
            contacts: None,
            signals,
            weights: weights.map(OnceCell::from).unwrap_or_default(),
            network: OnceCell::new(),
            gaps: OnceCell::new(),
            is_network_measured: Cell::new(false),
            is_draw: self.is_draw,
        }
    }

    /// The same cleaned signals under another method or rule for edges. Weights that were made already are shared.
    pub fn through<'b>(&'b self, pipeline: &'b Pipeline) -> Stages<'b> {
        let is_alike = self.signals.is_none() || pipeline.method() == self.pipeline.method();
        self.derived(
            pipeline,
            self.signals.clone(),
            self.weights.get().filter(|_| is_alike).cloned(),
        )
    }

    /// Shows phase-randomised copies to `visit`, and returns why they may not fit the signals, if they may not.
    pub fn each_copy(
        &self,
        count: usize,
        seed: u64,
        visit: &mut dyn FnMut(&Stages),
    ) -> Result<Option<String>, Error> {
        let Some(recording) = &self.recording else {
            return unfit("it has no signals to randomise");
        };
        let surrogates = self.pipeline.phase_copies(recording)?;
        for copy in 0..count {
            chronnectome_internal::interrupt::check();
            let key =
                TaskKey::new(seed, "stationary copies").with(self.hashes.observed).with_index(copy);
            let signals = self.in_place(surrogates.sample_signals(&mut key.stream())?)?;
            visit(&Stages {
                is_draw: true,
                ..self.derived(self.pipeline, Some(signals.into()), None)
            });
        }
        Ok(surrogates.warning().map(Into::into))
    }

    /// The first half (0) or the second (1) as a recording of its own, which is cleaned and thresholded by itself.
    pub fn half(&self, which: usize) -> Result<Stages<'_>, Error> {
        let part = |count: usize| which * (count / 2)..(which + 1) * (count / 2);
        let Some(recording) = &self.recording else {
            let weights = self.weights()?;
            return Ok(self.derived(
                self.pipeline,
                None,
                Some(weights.select_steps(part(weights.step_count()))?.into()),
            ));
        };
        let mut half = self.derived(self.pipeline, None, None);
        half.hashes.observed =
            TaskKey::new(self.hashes.observed, "half").with_index(which).digest();
        let recording = recording.select_volumes(part(recording.series().volume_count()))?;
        half.signals = Some(self.in_place(self.pipeline.signals(&recording)?)?.into());
        half.recording = Some(recording);
        Ok(half)
    }

    /// The subject with only these rising steps observed, and only these rising volumes uncensored. It keeps the edges that
    /// the whole recording's threshold gave it.
    pub fn during(&self, steps: &[usize], volumes: &[usize]) -> Result<Stages<'_>, Error> {
        let others = |kept: &[usize], count: usize| {
            (0..count).filter(|at| kept.binary_search(at).is_err()).collect::<Vec<_>>()
        };
        let (weights, signals) = (self.weights()?, self.signals()?);
        let unobserved = others(steps, weights.step_count());
        let signals = signals.clone().censor(others(volumes, signals.volume_count()))?;
        let weights = weights.clone().with_unobserved_steps(unobserved.clone())?;
        let network = self.unmeasured_network()?.clone().with_unobserved_steps(unobserved)?;
        Ok(Stages {
            network: network.into(),
            ..self.derived(self.pipeline, Some(signals.into()), Some(weights.into()))
        })
    }
}
