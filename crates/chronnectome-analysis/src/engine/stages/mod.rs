mod derived;

use std::cell::{Cell, OnceCell};
use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

use chronnectome_graph::{
    ContactSequence, TemporalGraph, TemporalNetwork, WeightedTemporalGraph, raw,
};
use chronnectome_signal::{self as signal, Cleaning, Note, Pipeline, Recording, TimeSeries};

use super::{Outline, Regions};
use crate::Error;
use crate::cohort::Observation;
use crate::cohort::input::{Hashes, Input, Loaded};
use crate::cohort::regions::Placement;

/// Weights that were made only for the network are kept up to this size, in case the task asks for them too.
const KEPT_BYTES: usize = 16 << 20;
/// Beyond this size they are never held whole for it, though a rule of deviations then computes them twice.
const STREAMED_BYTES: usize = 1 << 30;

/// One subject on its way through the pipeline: read, cleaned, weighed and thresholded.
///
/// A stage runs when it is first asked for, and only once. Large weights are the exception, since they are not kept
/// just for the network: if you need both, ask for the weights first.
pub struct Stages<'a> {
    name: &'a str,
    pipeline: &'a Pipeline,
    pub(crate) hashes: Hashes,
    placement: Placement,
    outline: Outline,
    /// As it was read.
    pub(crate) recording: Option<Recording>,
    /// The network that it came as, if it did.
    pub(crate) contacts: Option<ContactSequence>,
    signals: Option<Arc<TimeSeries>>,
    weights: OnceCell<Arc<WeightedTemporalGraph>>,
    network: OnceCell<TemporalGraph>,
    gaps: OnceCell<Gaps>,
    is_network_measured: Cell<bool>,
    /// Whether it is a random copy of a subject, whose weights need less precision.
    is_draw: bool,
}

/// What the weights lack, counted as they were measured.
struct Gaps {
    unobserved_steps: Vec<usize>,
    lost_regions: Vec<usize>,
    undefined_regions: Vec<usize>,
}

fn unfit<T>(problem: &str) -> Result<T, Error> {
    Err(Error::Choice { problem: problem.into() })
}

const IS_BINARY: &str = "it is a binary network, but this study needs weights or signals";

impl<'a> Stages<'a> {
    /// Cleans the input, and puts its regions in place.
    pub(crate) fn new(
        name: &'a str,
        Loaded { input, hashes }: Loaded,
        (pipeline, regions): (&'a Pipeline, Regions),
        placement: Placement,
    ) -> Result<Self, Error> {
        let glance = input.glance();
        let observation = Observation {
            names: glance.names,
            lost_regions: glance.lost,
            data_hash: format!("{:016x}", hashes.values),
            ..Observation::default()
        };
        let outline = Outline {
            regions: glance.regions,
            observation,
            is_network: glance.is_network,
            ..Outline::default()
        };
        let mut stages = Self {
            name,
            pipeline,
            hashes,
            placement,
            outline,
            recording: None,
            contacts: None,
            signals: None,
            weights: OnceCell::new(),
            network: OnceCell::new(),
            gaps: OnceCell::new(),
            is_network_measured: Cell::new(false),
            is_draw: false,
        };
        match input {
            Input::Signals(recording) => stages.take_signals(recording)?,
            Input::Weights(weights) => stages.take_weights(weights)?,
            Input::Network(_) if regions >= Regions::Shared => return unfit(IS_BINARY),
            Input::Network(network) => stages.take_network(network)?,
        }
        Ok(stages)
    }

    /// The regions in the order wanted and the places to leave out, unless the input can stay as it is.
    fn rearrangement(&self) -> Result<Option<[Vec<usize>; 2]>, Error> {
        let (Placement { order, others }, regions) = (&self.placement, self.outline.regions);
        if !order.is_empty() && order.len() != regions
            || others.iter().any(|&region| region >= regions)
        {
            return unfit("its regions changed while the study ran");
        }
        let all = || (0..regions).map(|place| self.placement.region_in_subject(place)).collect();
        Ok((self.placement != Placement::default()).then(|| [all(), self.placement.places(others)]))
    }

    fn take_signals(&mut self, recording: Recording) -> Result<(), Error> {
        let (signals, outline) = (self.pipeline.signals(&recording)?, &mut self.outline);
        outline.observation.add(self.pipeline.notes(&recording));
        // Cleaning can leave a region flat.
        outline.observation.lost_regions = signals.lost_regions();
        (outline.volumes, outline.repetition_time) =
            (signals.volume_count(), signals.repetition_time());
        outline.censored_volumes = signals.censored_volumes().len();
        outline.usable_volumes = outline.volumes - outline.censored_volumes;
        (self.recording, self.signals) = (Some(recording), Some(self.in_place(signals)?.into()));
        Ok(())
    }

    fn in_place(&self, signals: TimeSeries) -> Result<TimeSeries, Error> {
        Ok(match self.rearrangement()? {
            Some([order, left_out]) => {
                signals.select_regions(order)?.with_missing_regions(left_out)?
            }
            None => signals,
        })
    }

    fn take_weights(&mut self, mut weights: WeightedTemporalGraph) -> Result<(), Error> {
        if let Some([order, left_out]) = self.rearrangement()? {
            weights = weights.select_nodes(order)?.with_lost_nodes(left_out)?;
        }
        self.outline.usable_volumes = weights.observed_step_count();
        self.weights = Arc::new(self.observed(weights)?).into();
        Ok(())
    }

    fn take_network(&mut self, network: ContactSequence) -> Result<(), Error> {
        if network.observed_step_count() == 0 {
            return Err(Error::NothingObserved { steps: network.step_count() });
        }
        self.outline.usable_volumes = network.observed_step_count();
        self.outline.observation.unobserved_steps = network.unobserved_steps().to_vec();
        self.contacts = Some(network);
        Ok(())
    }

    /// The subject's name.
    pub fn name(&self) -> &str {
        self.name
    }

    /// The method that makes its weights, unless it came without signals.
    pub(crate) fn method(&self) -> Option<signal::Connectivity> {
        self.signals.as_ref().map(|_| self.pipeline.method())
    }

    /// Its cleaned signals, in which a region that is left out is missing.
    ///
    /// # Errors
    /// If it came as weights or as a network.
    pub fn signals(&self) -> Result<&TimeSeries, Error> {
        match &self.signals {
            Some(signals) => Ok(signals),
            None if self.contacts.is_some() => unfit(IS_BINARY),
            None => unfit("it holds weights, but this study needs signals"),
        }
    }

    /// Its signals as they were read, unless it came without any.
    #[doc(hidden)]
    pub fn uncleaned_signals(&self) -> Option<&TimeSeries> {
        self.recording.as_ref().map(Recording::series)
    }

    /// Its weights.
    ///
    /// # Errors
    /// If it came as a network, the method of connectivity fails, or no step is observed.
    pub fn weights(&self) -> Result<&WeightedTemporalGraph, Error> {
        match self.weights.get() {
            Some(weights) => Ok(weights),
            None => self.weigh().map(|weights| &**self.weights.get_or_init(|| weights.into())),
        }
    }

    /// Its network. If that is empty or complete, the run has a note of it.
    ///
    /// # Errors
    /// If the method of connectivity or the rule for edges fails, or no step is observed.
    pub fn network(&self) -> Result<&TemporalGraph, Error> {
        self.is_network_measured.set(self.contacts.is_none());
        self.unmeasured_network()
    }

    /// The network for a task whose results do not depend on it, so that its density is not worth a note.
    pub(crate) fn unmeasured_network(&self) -> Result<&TemporalGraph, Error> {
        match self.network.get() {
            Some(network) => Ok(network),
            None => self.threshold().map(|network| self.network.get_or_init(|| network)),
        }
    }

    fn weigh(&self) -> Result<WeightedTemporalGraph, Error> {
        self.observed(match self.is_draw {
            true => self.pipeline.weights_of_draw(self.signals()?)?,
            false => self.pipeline.method().correlate(self.signals()?)?,
        })
    }

    fn observed(&self, weights: WeightedTemporalGraph) -> Result<WeightedTemporalGraph, Error> {
        if weights.observed_step_count() == 0 {
            return Err(Error::NothingObserved { steps: weights.step_count() });
        }
        self.gaps.get_or_init(|| Gaps {
            unobserved_steps: weights.unobserved_steps().to_vec(),
            lost_regions: weights.lost_nodes().to_vec(),
            undefined_regions: weights.ever_undefined_nodes(),
        });
        Ok(weights)
    }

    fn threshold(&self) -> Result<TemporalGraph, Error> {
        if let Some(contacts) = &self.contacts {
            return Ok(contacts.try_into()?);
        }
        let bytes = match (&self.signals, self.weights.get()) {
            (Some(signals), None) => {
                let steps = self.pipeline.method().step_count(signals)?;
                steps.saturating_mul(8 * raw::pair_count(signals.region_count()))
            }
            _ => 0,
        };
        match bytes {
            ..=KEPT_BYTES => Ok(self.pipeline.threshold_of(self.weights()?)?),
            STREAMED_BYTES.. => self.stream(),
            _ => Ok(self.pipeline.threshold(self.weigh()?)?),
        }
    }

    fn stream(&self) -> Result<TemporalGraph, Error> {
        let (cleaned, mut undefined) = (self.signals()?.clone().into(), BTreeSet::new());
        let network =
            self.pipeline.clone().cleaning(Cleaning::new()).network_with(&cleaned, |step| {
                if step.observed_step_count() > 0 {
                    undefined.extend(step.ever_undefined_nodes());
                }
                Ok::<_, signal::Error>(())
            })?;
        if network.observed_step_count() == 0 {
            return Err(Error::NothingObserved { steps: network.step_count() });
        }
        self.gaps.get_or_init(|| Gaps {
            unobserved_steps: network.unobserved_steps().to_vec(),
            lost_regions: network.lost_nodes().to_vec(),
            undefined_regions: undefined.into_iter().collect(),
        });
        Ok(network)
    }

    /// What the stages have shown so far.
    pub(crate) fn outline(&self, regions: Regions) -> Outline {
        let (mut outline, Placement { order, others }) = (self.outline.clone(), &self.placement);
        let observation = &mut outline.observation;
        if let Some(gaps) = self.gaps.get() {
            if regions < Regions::Shared {
                observation.lost_regions.clone_from(&gaps.lost_regions);
            }
            observation.unobserved_steps.clone_from(&gaps.unobserved_steps);
            let undefined =
                gaps.undefined_regions.iter().map(|&place| self.placement.region_in_subject(place));
            let is_subjects_fault = |region: &usize| {
                !others.contains(region) || observation.lost_regions.contains(region)
            };
            outline.undefined_regions = undefined.filter(is_subjects_fault).collect();
            outline.undefined_regions.sort_unstable();
        }
        observation.add(
            self.network
                .get()
                .filter(|_| self.is_network_measured.get())
                .and_then(Note::of_density),
        );
        let is_left_out =
            |region: &usize| others.contains(region) || observation.lost_regions.contains(region);
        outline.left_out = (0..outline.regions).filter(is_left_out).collect();
        outline.order.clone_from(order);
        outline
    }
}

impl fmt::Debug for Stages<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stages").field("name", &self.name).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use ndarray::{Array2, Axis};

    use super::*;
    use crate::cohort::Subject;

    /// Only weights of over a gibibyte take this way, so it is called directly.
    #[test]
    fn streaming_gives_the_network_and_the_gaps_of_weights_that_are_held() {
        let mut values =
            Array2::from_shape_fn((300, 9), |(t, region)| ((t * t * (region + 1)) as f64).sin());
        values.column_mut(8).fill(2.0);
        values.column_mut(3).slice_axis_mut(Axis(0), (..70).into()).fill(1.0);
        let series = TimeSeries::new(&values).unwrap().with_repetition_time(2.0).unwrap();
        let subject = Subject::new("one", series.censor(120..170).unwrap());
        for rule in [signal::EdgeRule::AtLeast(0.1), signal::EdgeRule::Deviations(1.0)] {
            let pipeline = Pipeline::new().cleaning(Cleaning::new()).edges(rule).unwrap();
            let [held, streamed] = [(); 2].map(|()| {
                let loaded = subject.load(false).unwrap();
                Stages::new("one", loaded, (&pipeline, Regions::Own), Placement::default()).unwrap()
            });
            assert!(*held.unmeasured_network().unwrap() == streamed.stream().unwrap());
            let outline = streamed.outline(Regions::Own);
            assert_eq!(outline, held.outline(Regions::Own));
            assert_eq!(outline.undefined_regions, [3, 8]);
            assert!(!outline.observation.unobserved_steps.is_empty());
        }
    }
}
