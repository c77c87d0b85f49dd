use chronnectome_graph::{TemporalGraph, WeightedTemporalGraph};
use chronnectome_internal::{Keyed, TaskKey};

use crate::error::{at_least_one, require};
use crate::{
    Cleaning, Connectivity, Error, Note, Recording, SlidingWindow, TimeSeries, WeightSteps, edges,
};

/// The steps from a recording to its network, as one value: cleaning, connectivity, and a rule for edges.
///
/// Its [surrogates](Self::phase_surrogates) go through the same steps, which is what makes a test
/// against them keep its level.
///
/// ```
/// use chronnectome_signal::{EdgeRule, Pipeline, TimeSeries, ndarray::Array2};
///
/// let values = Array2::from_shape_fn((300, 5), |(t, region)| ((t * t * (region + 1)) as f64).sin());
/// let recording = TimeSeries::new(&values)?.with_repetition_time(2.0)?.into();
/// let network = Pipeline::new().edges(EdgeRule::Share(0.3))?.network(&recording)?;
/// assert_eq!((network.step_count(), network.contact_count()), (19, 19 * 3));
/// # Ok::<(), chronnectome_signal::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct Pipeline {
    pub(crate) cleaning: Cleaning,
    connectivity: Connectivity,
    rule: EdgeRule,
}

/// Which pairs' weights make edges.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum EdgeRule {
    /// Those of at least this value.
    AtLeast(f64),
    /// This share of each step's, the strongest first.
    Share(f64),
    /// Those this many deviations above the pair's own mean. See [`Connectivity::peak_network`].
    Deviations(f64),
    /// Those above one threshold for all of a recording's steps, which joins this share of the pairs on average. Stronger
    /// correlations alone then make no denser network. It needs all the weights in memory.
    Density(f64),
}

impl Default for Pipeline {
    fn default() -> Self {
        Self {
            cleaning: Cleaning::new().detrend().band_pass(0.01, 0.08),
            connectivity: Connectivity::Window(
                SlidingWindow::seconds(60.0, 30.0).expect("both are positive"),
            ),
            rule: EdgeRule::AtLeast(0.5),
        }
    }
}

impl Pipeline {
    /// The steps of Rossi, Deslauriers-Gauthier and Natale (2024), at a threshold of 0.5.
    ///
    /// Rossi, Deslauriers-Gauthier and Natale (2024), [On null models for temporal small-worldness in brain dynamics](https://doi.org/10.1162/netn_a_00357).
    pub fn new() -> Self {
        Self::default()
    }

    /// Replaces detrending and a band-pass from 0.01 to 0.08 Hz. A recording's own confounds are
    /// regressed out in any case.
    pub fn cleaning(self, cleaning: Cleaning) -> Self {
        Self { cleaning, ..self }
    }

    /// Replaces windows of 60 s that start every 30 s.
    pub fn connectivity(self, connectivity: Connectivity) -> Self {
        Self { connectivity, ..self }
    }

    /// Replaces a threshold of 0.5.
    ///
    /// # Errors
    /// If a threshold is NaN, a share is not from 0 to 1, or the deviations are not finite.
    pub fn edges(self, rule: EdgeRule) -> Result<Self, Error> {
        match rule {
            EdgeRule::AtLeast(weight) => {
                require(!weight.is_nan(), "the threshold", weight, "a number")
            }
            EdgeRule::Share(share) | EdgeRule::Density(share) => {
                require((0.0..=1.0).contains(&share), "the share of edges", share, "from 0 to 1")
            }
            EdgeRule::Deviations(count) => {
                require(count.is_finite(), "the threshold", count, "finite")
            }
        }?;
        Ok(Self { rule, ..self })
    }

    /// Refuses settings that suit no recording, so that a cohort's study can do so before it reads one.
    ///
    /// # Errors
    /// If a setting of the cleaning or of the method is out of its range.
    pub fn check(&self) -> Result<(), Error> {
        if let Connectivity::Derivatives(averaged) = self.connectivity {
            at_least_one("the number of derivatives to average", averaged)?;
        }
        self.cleaning.check()
    }

    /// The first step: cleans.
    ///
    /// # Errors
    /// As [`Cleaning::apply`].
    pub fn signals(&self, recording: &Recording) -> Result<TimeSeries, Error> {
        recording.clean(&self.cleaning)
    }

    #[doc(hidden)]
    pub fn cleaning_in_words(&self) -> String {
        self.cleaning.description()
    }

    /// The method of the second step.
    pub fn method(&self) -> Connectivity {
        self.connectivity
    }

    /// The first two steps: cleans and correlates.
    ///
    /// # Errors
    /// As [`Cleaning::apply`] and [`Connectivity::correlate`].
    pub fn weights(&self, recording: &Recording) -> Result<WeightedTemporalGraph, Error> {
        self.connectivity.correlate(&self.signals(recording)?)
    }

    /// The last step: makes edges of weights.
    ///
    /// # Errors
    /// As [`Connectivity::peak_network`], for a rule of deviations.
    pub fn threshold(&self, weights: WeightedTemporalGraph) -> Result<TemporalGraph, Error> {
        match self.rule {
            EdgeRule::Deviations(count) => self.connectivity.peak_network(weights, count),
            _ => self.threshold_of(&weights),
        }
    }

    /// As [`threshold`](Self::threshold), with a copy of the weights only where the rule needs one.
    #[doc(hidden)]
    pub fn threshold_of(&self, weights: &WeightedTemporalGraph) -> Result<TemporalGraph, Error> {
        match self.rule {
            EdgeRule::AtLeast(weight) => Ok(weights.threshold(weight)),
            EdgeRule::Share(share) => Ok(weights.threshold_share(share)?),
            EdgeRule::Density(density) => Ok(weights.threshold_density(density)?),
            EdgeRule::Deviations(_) => self.threshold(weights.clone()),
        }
    }

    /// All three steps. It gives the [`threshold`](Self::threshold) of the [`weights`](Self::weights),
    /// but holds only a few steps of them.
    ///
    /// A rule of deviations holds a block of pairs instead: 256 MiB, or a sixteenth of the weights if
    /// that is more. A rule of density holds all the weights.
    ///
    /// # Errors
    /// As `weights` and `threshold`, except that the weights need not fit in memory.
    pub fn network(&self, recording: &Recording) -> Result<TemporalGraph, Error> {
        self.network_of_steps(self.connectivity.steps(&self.signals(recording)?)?)
    }

    /// The [`network`](Self::network), with the recording's [`notes`](Self::notes), and one more if the network is
    /// empty or complete.
    ///
    /// # Errors
    /// As `network`.
    pub fn network_and_notes(
        &self,
        recording: &Recording,
    ) -> Result<(TemporalGraph, Vec<Note>), Error> {
        let (network, mut notes) = (self.network(recording)?, self.notes(recording));
        notes.extend(Note::of_density(&network));
        Ok((network, notes))
    }

    /// The weights of a null draw's cleaned signals, which may be less exact than observed ones.
    #[doc(hidden)]
    pub fn weights_of_draw(&self, signals: &TimeSeries) -> Result<WeightedTemporalGraph, Error> {
        self.connectivity.steps_of_draw(signals)?.gather()
    }

    pub(crate) fn network_of_steps(&self, steps: WeightSteps) -> Result<TemporalGraph, Error> {
        match self.rule {
            EdgeRule::AtLeast(weight) => edges::at_least(steps, weight, |_| Ok(())),
            EdgeRule::Share(share) => edges::strongest(steps, share, |_| Ok(())),
            EdgeRule::Deviations(count) => edges::peaks(steps, self.connectivity, count),
            EdgeRule::Density(_) => self.threshold(steps.gather()?),
        }
    }

    /// As [`network`](Self::network), and shows each of the [steps](Connectivity::steps) to `inspect`,
    /// once and in order, to write or measure it. A rule of deviations or of density computes the weights twice for this.
    ///
    /// # Errors
    /// As `network`, or the first error of `inspect`, which ends the work.
    pub fn network_with<E: From<Error>>(
        &self,
        recording: &Recording,
        mut inspect: impl FnMut(&WeightedTemporalGraph) -> Result<(), E>,
    ) -> Result<TemporalGraph, E> {
        let signals = self.signals(recording)?;
        let mut steps = self.connectivity.steps(&signals)?;
        match self.rule {
            EdgeRule::AtLeast(weight) => edges::at_least(steps, weight, inspect),
            EdgeRule::Share(share) => edges::strongest(steps, share, inspect),
            EdgeRule::Density(_) => {
                for weights in &mut steps {
                    inspect(&weights)?;
                }
                Ok(self.network_of_steps(steps)?)
            }
            EdgeRule::Deviations(count) => {
                edges::check_size(&steps)?;
                for weights in &mut steps {
                    inspect(&weights)?;
                }
                Ok(edges::peaks(steps, self.connectivity, count)?)
            }
        }
    }
}

#[doc(hidden)]
impl Keyed for Pipeline {
    fn mix_into(&self, key: TaskKey) -> TaskKey {
        let Self { cleaning, connectivity, rule } = self;
        let key = cleaning.mix_into(key);
        let key = match connectivity {
            Connectivity::Window(window) => window.mix_into(key.with_bytes(b"window")),
            Connectivity::DistanceWeighted => key.with_bytes(b"distance"),
            Connectivity::Jackknife => key.with_bytes(b"jackknife"),
            Connectivity::Derivatives(averaged) => {
                key.with_bytes(b"derivatives").with_index(*averaged)
            }
            Connectivity::PhaseSynchrony => key.with_bytes(b"phase"),
            Connectivity::Own(method) => {
                let about = method.0.about();
                let key = key
                    .with_bytes(b"own")
                    .with_bytes(about.name.as_bytes())
                    .with(about.version.into())
                    .with_numbers(method.0.parameters());
                method.0.window().map_or(key, |window| window.mix_into(key))
            }
        };
        match *rule {
            EdgeRule::AtLeast(weight) => key.with_bytes(b"at least").with_number(weight),
            EdgeRule::Share(share) => key.with_bytes(b"share").with_number(share),
            EdgeRule::Density(density) => key.with_bytes(b"density").with_number(density),
            EdgeRule::Deviations(count) => key.with_bytes(b"deviations").with_number(count),
        }
    }
}
