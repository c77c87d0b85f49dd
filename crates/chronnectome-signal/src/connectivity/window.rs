use std::f64::consts::TAU;

use chronnectome_graph::WeightedTemporalGraph;
use chronnectome_internal::{Keyed, TaskKey};

use super::correlator::{Correlator, FEWEST_VOLUMES};
use super::{LEAST_USABLE, push_unobserved};
use crate::error::{at_least_one, long_enough, positive, require};
use crate::lanes::Real;
use crate::{Error, TimeSeries, WeightSteps};

/// Windows that overlap more would hold too many blocks, each as large as a step.
const MOST_SHARING: usize = 8;

/// Pearson correlation in a window that slides over the series, one step of the network a window.
///
/// A partial last window is dropped, and none spans two runs. A window with fewer than half of its
/// volumes uncensored, or fewer than three, is an unobserved step. A region that is constant or
/// missing in a window has NaN weights there, and [`WeightedTemporalGraph::undefined_nodes`] lists it.
///
/// Allen et al. (2014), [Tracking whole-brain connectivity dynamics in the resting state](https://doi.org/10.1093/cercor/bhs352).
///
/// ```
/// use chronnectome_signal::{SlidingWindow, TimeSeries, ndarray::Array2};
///
/// let values = Array2::from_shape_fn((1200, 3), |(t, region)| (t as f64).sin() * region as f64);
/// let series = TimeSeries::new(&values)?.with_repetition_time(0.72)?;
/// let weights = SlidingWindow::seconds(60.0, 30.0)?.correlate(&series)?;
/// assert_eq!(weights.threshold(0.99).contact_count(), 27); // regions 1 and 2, in every window
/// assert_eq!(weights.undefined_nodes().len(), 27); // region 0 is constant
/// # Ok::<(), chronnectome_signal::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SlidingWindow {
    extent: Extent,
    taper: Taper,
    pub(super) least_usable: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Extent {
    Seconds(f64, f64),
    Volumes(usize, usize),
}

/// The weights of the volumes within a window.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub enum Taper {
    /// All equal.
    #[default]
    Rectangular,
    /// 0.54 − 0.46 cos(2πk / (length − 1)).
    Hamming,
    /// A bell around the middle, with this standard deviation as a share of the window's length.
    Gaussian(f64),
}

impl SlidingWindow {
    /// Windows of `length` seconds that start every `stride` seconds, both rounded to whole volumes.
    ///
    /// # Errors
    /// If either is not positive and finite.
    pub fn seconds(length: f64, stride: f64) -> Result<Self, Error> {
        let extent = Extent::Seconds(
            positive("the window's length", length)?,
            positive("the window's stride", stride)?,
        );
        Ok(Self { extent, taper: Taper::Rectangular, least_usable: LEAST_USABLE })
    }

    /// Windows of `length` volumes that start every `stride` volumes.
    ///
    /// # Errors
    /// If `length` is below 3 or `stride` is 0.
    pub fn volumes(length: usize, stride: usize) -> Result<Self, Error> {
        check_volumes(length, stride)?;
        Ok(Self {
            extent: Extent::Volumes(length, stride),
            taper: Taper::Rectangular,
            least_usable: LEAST_USABLE,
        })
    }

    /// Weights the volumes of each window.
    ///
    /// # Errors
    /// If a Gaussian's deviation is not positive and finite.
    pub fn taper(self, taper: Taper) -> Result<Self, Error> {
        if let Taper::Gaussian(deviation) = taper {
            positive("the taper's deviation", deviation)?;
        }
        Ok(Self { taper, ..self })
    }

    /// Sets the share of a window's volumes that must be uncensored for its step to be observed,
    /// which is 0.5 by default.
    ///
    /// # Errors
    /// If it is not from 0 to 1.
    pub fn least_usable(self, share: f64) -> Result<Self, Error> {
        require(
            (0.0..=1.0).contains(&share),
            "the least usable share of a window",
            share,
            "from 0 to 1",
        )?;
        Ok(Self { least_usable: share, ..self })
    }

    /// The correlations in each window, in O(windows × length × regions²).
    ///
    /// # Errors
    /// If the window is in seconds and the repetition time is missing or rounds it to under three
    /// volumes, the series is shorter than a window or has one region, or the result is too large.
    pub fn correlate(&self, series: &TimeSeries) -> Result<WeightedTemporalGraph, Error> {
        self.steps(series)?.gather()
    }

    pub(crate) fn steps(self, series: &TimeSeries) -> Result<WeightSteps<'_>, Error> {
        self.steps_in::<f64>(series)
    }

    pub(super) fn steps_in<T: Real>(self, series: &TimeSeries) -> Result<WeightSteps<'_>, Error> {
        let (length, stride) = self.in_volumes(series)?;
        let taper: Vec<f64> = (0..length).map(|at| self.taper.weight(at, length)).collect();
        let (starts, frame) = series.spans(length, stride);
        let mut correlator = Correlator::<T>::new(series);
        WeightSteps::new(series.region_count(), starts.len(), frame, move |window, highs, out| {
            let start = starts[window];
            let usable = series.usable_count(start..start + length) as f64 / length as f64;
            if usable < self.least_usable {
                push_unobserved(highs, out);
            } else if self.taper == Taper::Rectangular && stride < length {
                let run_start = series.run_starts.iter().rfind(|&&first| first <= start);
                let place = (start - run_start.unwrap_or(&0)) / stride;
                let cuts: Vec<usize> =
                    cuts(length, stride, place).iter().map(|cut| start + cut).collect();
                correlator.push_blocks(&cuts, highs, out);
            } else {
                correlator.push((start..).zip(taper.iter().copied()), highs, out);
            }
        })
    }

    pub(super) fn overlap(self) -> f64 {
        let share = match self.extent {
            Extent::Seconds(length, stride) => stride / length,
            Extent::Volumes(length, stride) => stride as f64 / length as f64,
        };
        (1.0 - share).max(0.0)
    }

    /// The length and the stride, of which at least one window fits the series.
    pub(crate) fn in_volumes(&self, series: &TimeSeries) -> Result<(usize, usize), Error> {
        let (length, stride) = match self.extent {
            Extent::Volumes(length, stride) => (length, stride),
            Extent::Seconds(length, stride) => {
                let interval = series.seconds_per_volume("a window in seconds")?;
                ((length / interval).round() as usize, (stride / interval).round() as usize)
            }
        };
        check_volumes(length, stride)?;
        long_enough(series.longest_run(), length, "one window")?;
        Ok((length, stride))
    }
}

/// Where to cut the window at this `place` in its run, so that other windows have the same blocks.
fn cuts(length: usize, stride: usize, place: usize) -> Vec<usize> {
    let overlapping = length.div_ceil(stride);
    if overlapping <= MOST_SHARING {
        // Wherever another starts or ends. A length of 83 and a stride of 42 give 0, 41, 42 and 83.
        return (0..=length)
            .filter(|at| at.is_multiple_of(stride) || (length - at).is_multiple_of(stride))
            .collect();
    }
    // Around the core that a group of windows has in common. The root balances its cost and the ends'.
    let group = overlapping.isqrt();
    let (before, after) = (place % group, group - 1 - place % group);
    vec![0, after * stride, length - before * stride, length]
}

fn check_volumes(length: usize, stride: usize) -> Result<(), Error> {
    at_least_one("the window's stride in volumes", stride)?;
    require(length >= FEWEST_VOLUMES, "the window's length in volumes", length as f64, "at least 3")
}

impl Taper {
    fn weight(self, at: usize, length: usize) -> f64 {
        let (at, last) = (at as f64, (length - 1) as f64);
        match self {
            Self::Rectangular => 1.0,
            Self::Hamming => 0.54 - 0.46 * (TAU * at / last).cos(),
            Self::Gaussian(share) => {
                (-0.5 * ((at - last / 2.0) / (share * length as f64)).powi(2)).exp()
            }
        }
    }
}

#[doc(hidden)]
impl Keyed for SlidingWindow {
    fn mix_into(&self, key: TaskKey) -> TaskKey {
        let Self { extent, taper, least_usable } = *self;
        let key = key.with_number(least_usable);
        let key = match extent {
            Extent::Seconds(length, stride) => {
                key.with_bytes(b"seconds").with_numbers([length, stride])
            }
            Extent::Volumes(length, stride) => {
                key.with_bytes(b"volumes").with_index(length).with_index(stride)
            }
        };
        match taper {
            Taper::Rectangular => key.with_bytes(b"rectangular"),
            Taper::Hamming => key.with_bytes(b"hamming"),
            Taper::Gaussian(deviation) => key.with_bytes(b"gaussian").with_number(deviation),
        }
    }
}
