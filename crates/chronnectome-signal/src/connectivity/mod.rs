//! A weight for each pair of regions at each step.

pub(crate) mod correlator;
mod derivatives;
mod jackknife;
mod phase;
pub(crate) mod steps;
pub(crate) mod user_defined;
pub(crate) mod weighted;
pub(crate) mod window;

use std::ops::Range;

use chronnectome_graph::{TemporalGraph, WeightedTemporalGraph, raw};

use self::user_defined::OwnConnectivity;
use crate::error::require;
use crate::lanes::LANES;
use crate::postprocess::cells;
use crate::{EdgeRule, Error, SlidingWindow, TimeSeries, WeightSteps};

/// A step that rests on a smaller share of its volumes is unobserved.
const LEAST_USABLE: f64 = 0.5;

/// A method of time-varying connectivity.
///
/// The weights have the series' names. A region that is constant or missing is a lost node, and in
/// the methods with a step for each volume, a censored one is an unobserved step. For weights of your own, see
/// [`weighted_correlation`](crate::weighted_correlation).
///
/// ```
/// use chronnectome_signal::{Connectivity, TimeSeries, ndarray::Array2};
///
/// let values = Array2::from_shape_fn((200, 10), |(t, region)| ((t * t * (region + 1)) as f64).sin());
/// let method = Connectivity::DistanceWeighted;
/// let network = method.peak_network(method.correlate(&TimeSeries::new(&values)?)?, 2.0)?;
/// assert_eq!((network.node_count(), network.step_count()), (10, 200));
/// # Ok::<(), chronnectome_signal::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Connectivity {
    /// Pearson correlation in rectangular or tapered windows.
    Window(SlidingWindow),
    /// For each volume, the Pearson correlation that weights every volume by its likeness to that
    /// one (Thompson, Brantefors and Fransson 2017).
    ///
    /// A weight is 1 / the Euclidean distance between the two volumes, rescaled to [0, 1] within
    /// the step. The volume itself, and any identical one, has weight 1 and stays out of the
    /// rescaling. It costs O(volumes² × regions²).
    ///
    /// Thompson, Brantefors and Fransson (2017), [From static to temporal network theory: Applications to functional brain connectivity](https://doi.org/10.1162/NETN_a_00011).
    DistanceWeighted,
    /// For each volume, minus the Pearson correlation of all the others (Richter et al. 2015), so
    /// that a volume that adds to a correlation has a high weight. Only an edge's changes have
    /// meaning, so standardise before thresholding. It costs O(volumes × regions²).
    ///
    /// Richter et al. (2015), [A jackknife approach to quantifying single-trial correlation between covariance-based metrics undefined on a single-trial basis](https://doi.org/10.1016/j.neuroimage.2015.04.040).
    Jackknife,
    /// The multiplication of temporal derivatives (Shine et al. 2015), averaged over this many
    /// consecutive ones.
    ///
    /// A derivative is the change to the next volume over the region's population standard
    /// deviation of such changes. There are as many steps as volumes, less the number averaged, in
    /// each run. One with under half of its derivatives is unobserved. It costs O(steps × averaged × regions²).
    ///
    /// Shine et al. (2015), [Estimation of dynamic functional connectivity using Multiplication of Temporal Derivatives](https://doi.org/10.1016/j.neuroimage.2015.07.064).
    Derivatives(usize),
    /// 1 − |sin(Δφ / 2)|, where Δφ is the difference of two Hilbert phases (Pedersen et al. 2018):
    /// 1 in phase, and 0 in antiphase. A phase has meaning only in a narrow band, so filter first.
    /// It costs O(volumes × regions²).
    ///
    /// Pedersen et al. (2018), as a preprint, [On the relationship between instantaneous phase synchrony and correlation-based sliding windows for time-resolved fMRI connectivity analysis](https://doi.org/10.1101/179820).
    PhaseSynchrony,
    /// A method of your own, from [`own`](Self::own).
    Own(OwnConnectivity),
}

impl Connectivity {
    /// The weights of each step.
    ///
    /// # Errors
    /// If the series has one region or is too short for the method, a window in seconds lacks the
    /// repetition time, or the result is too large.
    pub fn correlate(&self, series: &TimeSeries) -> Result<WeightedTemporalGraph, Error> {
        self.steps(series)?.gather()
    }

    /// The weights of [`correlate`](Self::correlate) one step at a time, in the memory of a few.
    ///
    /// ```
    /// use chronnectome_signal::{Connectivity, TimeSeries, ndarray::Array2};
    ///
    /// let values = Array2::from_shape_fn((200, 10), |(t, region)| ((t * t * (region + 1)) as f64).sin());
    /// let series = TimeSeries::new(&values)?;
    /// let steps = Connectivity::PhaseSynchrony.steps(&series)?;
    /// let course: Vec<f64> = steps.filter_map(|step| step.weight(0, 3, 7)).collect();
    /// assert_eq!(course.len(), 200);
    /// # Ok::<(), chronnectome_signal::Error>(())
    /// ```
    ///
    /// # Errors
    /// As `correlate`, except that only one step must fit in memory.
    pub fn steps<'a>(&self, series: &'a TimeSeries) -> Result<WeightSteps<'a>, Error> {
        match *self {
            Self::Window(window) => window.steps(series),
            Self::DistanceWeighted => weighted::by_distance(series),
            Self::Jackknife => jackknife::correlate(series),
            Self::Derivatives(averaged) => derivatives::multiply(series, averaged),
            Self::PhaseSynchrony => phase::synchrony(series),
            Self::Own(method) => method.steps(series),
        }
    }

    /// The steps that [`correlate`](Self::correlate) would give, to plan for its size.
    ///
    /// # Errors
    /// If a window does not fit the series.
    pub fn step_count(&self, series: &TimeSeries) -> Result<usize, Error> {
        Ok(self.step_volumes(series)?.len())
    }

    /// The volumes that each of those steps spans.
    ///
    /// # Errors
    /// If a window does not fit the series.
    pub fn step_volumes(&self, series: &TimeSeries) -> Result<Vec<Range<usize>>, Error> {
        let (length, stride) = match *self {
            Self::Window(window) => window.in_volumes(series)?,
            Self::Derivatives(averaged) => (averaged.saturating_add(1), 1),
            Self::DistanceWeighted | Self::Jackknife | Self::PhaseSynchrony => (1, 1),
            Self::Own(method) => method.span(series)?,
        };
        Ok(series.spans(length, stride).0.into_iter().map(|start| start..start + length).collect())
    }

    /// The steps of a null draw, whose windows are multiplied in single precision. A draw is a random number, and
    /// rounding it at 10⁻⁶ does not change its distribution.
    pub(crate) fn steps_of_draw<'a>(
        &self,
        series: &'a TimeSeries,
    ) -> Result<WeightSteps<'a>, Error> {
        match self {
            Self::Window(window) => window.steps_in::<f32>(series),
            _ => self.steps(series),
        }
    }

    /// The share of a step's volumes that the next step has too.
    pub fn overlap(&self) -> f64 {
        match *self {
            Self::Window(window) => window.overlap(),
            Self::Derivatives(averaged) => averaged as f64 / (averaged as f64 + 1.0),
            Self::Own(method) => method.0.window().map_or(0.0, SlidingWindow::overlap),
            Self::DistanceWeighted | Self::Jackknife | Self::PhaseSynchrony => 0.0,
        }
    }

    /// Whether its weights are correlations, and so have a Fisher z.
    pub fn gives_correlations(&self) -> bool {
        match self {
            Self::Window(_) | Self::DistanceWeighted | Self::Jackknife => true,
            Self::Derivatives(_) | Self::PhaseSynchrony => false,
            Self::Own(method) => method.0.gives_correlations(),
        }
    }

    /// The rule for edges that suits it: a threshold of 0.5 for windows and of 0.9 for phase synchrony, and otherwise two
    /// deviations above a pair's own mean.
    pub fn usual_rule(&self) -> EdgeRule {
        match self {
            Self::Window(_) => EdgeRule::AtLeast(0.5),
            // Synchrony is bounded, and never lies two deviations above its mean.
            Self::PhaseSynchrony => EdgeRule::AtLeast(0.9),
            _ => EdgeRule::Deviations(2.0),
        }
    }

    /// Joins each pair while this method's weight is unusually high for that pair: after
    /// [`fisher`](crate::postprocess::fisher), [`shift_minimum_to_one`](crate::postprocess::shift_minimum_to_one),
    /// [`box_cox`](crate::postprocess::box_cox) and [`standardise`](crate::postprocess::standardise), while it is above
    /// `deviations`. Thompson, Brantefors and Fransson (2017) use 2.
    ///
    /// Derivatives and phase synchrony are no correlations, and skip the Fisher transform. A pair
    /// whose weight is constant is never joined.
    ///
    /// Thompson, Brantefors and Fransson (2017), [From static to temporal network theory: Applications to functional brain connectivity](https://doi.org/10.1162/NETN_a_00011).
    ///
    /// # Errors
    /// If a correlation is outside [−1, 1], or `deviations` is not finite.
    pub fn peak_network(
        &self,
        mut weights: WeightedTemporalGraph,
        deviations: f64,
    ) -> Result<TemporalGraph, Error> {
        require(deviations.is_finite(), "the threshold", deviations, "finite")?;
        let pairs = raw::pair_count(weights.node_count());
        self.to_deviations(raw::weights_mut(&mut weights), pairs)?;
        Ok(weights.threshold(deviations.next_up()))
    }

    /// Turns `[step, pair]` weights into the deviations that `peak_network` thresholds.
    pub(crate) fn to_deviations(self, weights: &mut [f64], pairs: usize) -> Result<(), Error> {
        if self.gives_correlations() {
            cells::fisher(weights)?;
        }
        cells::shift_minimum_to_one(weights, pairs);
        cells::box_cox(weights, pairs)?;
        cells::standardise(weights, pairs);
        Ok(())
    }
}

/// Appends `weight(low, high)` for each pair whose higher region is among `highs`, in the order of a
/// weighted graph's step.
#[inline]
fn push_pairs(highs: Range<usize>, out: &mut Vec<f64>, weight: impl Fn(usize, usize) -> f64) {
    for high in highs {
        out.extend((0..high).map(|low| weight(low, high)));
    }
}

/// Appends one region's weights with the `count` lower ones, a panel of them at a time.
#[inline(always)]
fn push_panels(count: usize, out: &mut Vec<f64>, weights: impl Fn(usize) -> [f64; LANES]) {
    let end = out.len() + count;
    for panel in 0..count.div_ceil(LANES) {
        let weights = weights(panel);
        // A copy of fixed length needs no call, so the last panel is copied whole if there is room.
        if out.capacity() - out.len() >= LANES {
            out.extend_from_slice(&weights);
        } else {
            out.extend(weights.into_iter().take(end - out.len()));
        }
    }
    out.truncate(end);
}

fn push_unobserved(highs: Range<usize>, out: &mut Vec<f64>) {
    push_pairs(highs, out, |_, _| f64::NAN);
}
