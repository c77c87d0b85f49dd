//! Surrogates of a whole recording, taken through a pipeline.

use std::borrow::Cow;

use chronnectome_graph::{TemporalGraph, TemporalNetwork, WeightedTemporalGraph};
use ndarray::Axis;
use rand::Rng;
use rand::distr::Distribution;

use super::{Autoregression, PhaseRandomisation};
use crate::cleaning::PanelSteps;
use crate::{Cleaning, Error, Pipeline, Recording, TimeSeries, to_matrix};

/// The networks that a [`Pipeline`] makes of a recording's surrogates: a null model of its network.
///
/// The signals are randomised before they are filtered, since a filter's ends are not stationary and
/// its output is no autoregression. Only a trend that the pipeline removes is removed beforehand.
/// Confounds are randomised together with the signals. Censored volumes and spike regressors stay
/// where they are. A draw that the pipeline fails on has no observed step, so a test leaves it out.
#[derive(Debug, Clone)]
pub struct SurrogateNetworks {
    signals: SurrogateSignals,
    unobserved: TemporalGraph,
}

/// The same without a network, which saves making the recording's own.
#[doc(hidden)]
#[derive(Debug, Clone)]
pub struct SurrogateSignals {
    /// Its cleaning is what the model leaves to do.
    pipeline: Pipeline,
    layout: Layout,
    model: Model,
    warning: Option<String>,
}

#[derive(Debug, Clone)]
enum Model {
    /// With the first steps of the cleaning, if a draw can take them as it is made.
    Phase(PhaseRandomisation<'static>, Box<PanelSteps>),
    Autoregression(Box<Autoregression<'static>>),
}

impl Model {
    /// Takes those steps out of `cleaning`.
    fn phases(joined: TimeSeries, cleaning: &mut Cleaning) -> Result<Self, Error> {
        let (steps, rest) = cleaning
            .split_for(&joined)
            .unwrap_or_else(|| (PanelSteps::default(), cleaning.clone()));
        *cleaning = rest;
        Ok(Self::Phase(PhaseRandomisation::owning(joined), steps.into()))
    }
}

impl Pipeline {
    /// The null model of stationary signals with the recording's spectra and correlations. See
    /// [`PhaseRandomisation`].
    ///
    /// # Errors
    /// If the pipeline fails on the recording itself.
    pub fn phase_surrogates(&self, recording: &Recording) -> Result<SurrogateNetworks, Error> {
        self.surrogates(recording, Model::phases)
    }

    #[doc(hidden)]
    pub fn phase_copies(&self, recording: &Recording) -> Result<SurrogateSignals, Error> {
        self.surrogate_signals(recording, Model::phases)
    }

    /// The null model of an [`Autoregression`] of the signals and their confounds.
    ///
    /// # Errors
    /// If the pipeline fails on the recording itself, or as [`Autoregression::fit`].
    pub fn autoregressive_surrogates(
        &self,
        recording: &Recording,
        order: usize,
    ) -> Result<SurrogateNetworks, Error> {
        self.surrogates(recording, |joined, _| {
            Ok(Model::Autoregression(Box::new(Autoregression::owning(joined, order)?)))
        })
    }

    /// One draw, for a study that thresholds it many times.
    #[doc(hidden)]
    pub fn phase_randomised_weights(
        &self,
        recording: &Recording,
        rng: &mut impl Rng,
    ) -> Result<WeightedTemporalGraph, Error> {
        let (mut pipeline, layout, joined) = self.taken_apart(recording)?;
        let model = Model::phases(joined, &mut pipeline.cleaning)?;
        let signals =
            SurrogateSignals { pipeline, layout, model, warning: None }.sample_signals(rng)?;
        self.weights_of_draw(&signals)
    }

    fn surrogates(
        &self,
        recording: &Recording,
        fit: impl FnOnce(TimeSeries, &mut Cleaning) -> Result<Model, Error>,
    ) -> Result<SurrogateNetworks, Error> {
        let network = self.network(recording)?;
        let (steps, signals) = (network.step_count(), self.surrogate_signals(recording, fit)?);
        Ok(SurrogateNetworks { signals, unobserved: network.with_unobserved_steps(0..steps)? })
    }

    fn surrogate_signals(
        &self,
        recording: &Recording,
        fit: impl FnOnce(TimeSeries, &mut Cleaning) -> Result<Model, Error>,
    ) -> Result<SurrogateSignals, Error> {
        let (mut pipeline, layout, joined) = self.taken_apart(recording)?;
        let model = fit(joined, &mut pipeline.cleaning)?;
        let warning = match &model {
            Model::Autoregression(model) if !model.has_white_residuals() => Some(format!(
                "the autoregression's residuals are far from white, with an autocorrelation of {:.2}, so its test rejects too often: give unfiltered signals, raise the order, or randomise the phases",
                model.residual_autocorrelation()
            )),
            _ if crate::doubts::looks_filtered(recording.series()) => Some(
                "the signals look filtered already, and surrogates of filtered signals can reject too often: give unfiltered ones if you have them".into(),
            ),
            _ => None,
        };
        Ok(SurrogateSignals { pipeline, layout, model, warning })
    }

    /// The pipeline without confounds of its own, and the signals with all confounds beside them as one series.
    fn taken_apart(&self, recording: &Recording) -> Result<(Self, Layout, TimeSeries), Error> {
        let (mut pipeline, mut recording) = (self.clone(), Cow::Borrowed(recording));
        if let Some(shared) = pipeline.cleaning.confounds.take() {
            recording = Cow::Owned(recording.into_owned().with_confounds(&shared)?);
        }
        let (series, confounds) = (recording.series(), recording.confounds());
        let (mut continuous, mut spikes) = (Vec::new(), Vec::new());
        for (index, column) in confounds.columns().into_iter().enumerate() {
            let marked: Vec<usize> =
                series.kept.iter().copied().filter(|&volume| column[volume] != 0.0).collect();
            match marked[..] {
                [] => {}
                [volume] => spikes.push(volume),
                _ => continuous.push(index),
            }
        }
        let values = match continuous.is_empty() {
            true => series.values.clone(),
            false => to_matrix(
                ndarray::concatenate![
                    Axis(1),
                    series.values(),
                    confounds.select(Axis(1), &continuous)
                ]
                .view(),
            ),
        };
        // What a spike regressor removes from the data must not be spread over the surrogates.
        let left_out = series.censored_volumes().into_iter().chain(spikes.iter().copied());
        let joined = series.with_other_regions(values).censor(left_out)?;
        // A trend's two ends meet in a jump, whose harmonics would pass the filter as shared signal.
        let joined = pipeline.cleaning.trend_alone().apply_in_place(joined)?;
        let layout = Layout { series: series.clone(), spikes };
        Ok((pipeline, layout, joined))
    }
}

impl SurrogateNetworks {
    /// Why a test against these surrogates may reject too often, if anything shows that it may.
    pub fn warning(&self) -> Option<&str> {
        self.signals.warning()
    }

    /// The cleaned signals of one draw, for a measure that needs more than its network.
    ///
    /// # Errors
    /// If the pipeline's cleaning fails on the draw.
    pub fn sample_signals<R: Rng + ?Sized>(&self, rng: &mut R) -> Result<TimeSeries, Error> {
        self.signals.sample_signals(rng)
    }
}

#[allow(missing_docs, clippy::missing_errors_doc, reason = "as for the networks")]
impl SurrogateSignals {
    pub fn warning(&self) -> Option<&str> {
        self.warning.as_deref()
    }

    pub fn sample_signals<R: Rng + ?Sized>(&self, rng: &mut R) -> Result<TimeSeries, Error> {
        self.sample_recording(rng)?.into_clean(&self.pipeline.cleaning)
    }

    fn sample_recording<R: Rng + ?Sized>(&self, rng: &mut R) -> Result<Recording, Error> {
        self.layout.recording(match &self.model {
            Model::Phase(model, steps) => model.sample_through(steps, rng),
            Model::Autoregression(model) => model.sample(rng),
        })
    }
}

impl Distribution<TemporalGraph> for SurrogateNetworks {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> TemporalGraph {
        let pipeline = &self.signals.pipeline;
        let network = self.sample_signals(rng).and_then(|signals| {
            pipeline.network_of_steps(pipeline.method().steps_of_draw(&signals)?)
        });
        network.unwrap_or_else(|_| self.unobserved.clone())
    }
}

/// What a draw takes over from the recording.
#[derive(Debug, Clone)]
struct Layout {
    series: TimeSeries,
    spikes: Vec<usize>,
}

impl Layout {
    fn recording(&self, joined: TimeSeries) -> Result<Recording, Error> {
        let (mut values, regions) = (joined.values, self.series.region_count());
        // Any value will do where it is regressed out, but a lost region must stay lost.
        let filler = values.row(joined.kept[0]).to_owned();
        for &volume in &self.spikes {
            values.row_mut(volume).assign(&filler);
        }
        let (signals, confounds) = values.view().split_at(Axis(1), regions);
        let confounds = to_matrix(confounds);
        let signals = if confounds.is_empty() { values } else { to_matrix(signals) };
        let signals = self.series.with_values(signals);
        Recording::from(signals)
            .with_confounds(&confounds)?
            .with_spikes(self.spikes.iter().copied())
    }
}
